//! Making a clause out of parts of another, so that the parts keep their places and names.

use rustc_hash::FxHashMap;

use super::Clause;
use crate::syntax::Span;
use crate::term::{Atom, Builder, FlatTerm, Symbol, Term};

/// A [`Builder`] that keeps a span for each symbol. A new symbol takes that of the part it is `from`.
pub struct Rewrite<'a> {
    original: &'a Clause,
    builder: Builder,
    spans: Vec<Span>,
}

impl<'a> Rewrite<'a> {
    pub fn new(original: &'a Clause) -> Rewrite<'a> {
        Rewrite {
            original,
            builder: Builder::new(),
            spans: Vec::new(),
        }
    }

    pub fn open(&mut self, name: Atom, arity: u32, from: Term) {
        self.builder.open(name, arity);
        self.copy_spans(from, 1);
    }

    pub fn var(&mut self, number: u32, from: Term) {
        self.leaf(Symbol::Var(number), from);
    }

    pub fn leaf(&mut self, symbol: Symbol, from: Term) {
        self.builder.leaf(symbol);
        self.copy_spans(from, 1);
    }

    /// Writes only the root of a part. Its arguments must follow.
    pub fn symbol(&mut self, part: Term) {
        match *part.root() {
            Symbol::Struct {
                name,
                arity: arity @ 1..,
                ..
            } => self.open(name, arity, part),
            _ => self.copy(part),
        }
    }

    pub fn copy(&mut self, part: Term) {
        self.builder.term(part);
        self.copy_spans(part, part.size());
    }

    /// What was written, its variables numbered as they were.
    pub fn into_term(self) -> FlatTerm {
        self.builder.finish()
    }

    /// The new clause, its variables numbered by first occurrence. `name` names them by their old numbers.
    pub fn finish(self, mut name: impl FnMut(u32) -> Option<Atom>) -> Clause {
        let (mut numbers, mut names) = (FxHashMap::default(), Vec::new());
        let term = self.builder.finish().view().rename(|old| {
            *numbers.entry(old).or_insert_with(|| {
                names.push(name(old));
                names.len() as u32 - 1
            })
        });
        let spans = if self.spans.len() == term.symbols().len() {
            self.spans.into()
        } else {
            Box::default()
        };
        Clause {
            term,
            var_names: names.into(),
            location: self.original.location.clone(),
            spans,
        }
    }

    fn copy_spans(&mut self, part: Term, count: usize) {
        let position = self.original.term.view().position_of(part);
        let spans = position.and_then(|first| self.original.spans.get(first..first + count));
        self.spans.extend(spans.unwrap_or_default());
    }
}
