//! A clause as its author wrote it: grammar rules untranslated, and each goal with its text.

use std::sync::Arc;

use super::values::Samples;
use crate::program::{Clause, Record, calls};
use crate::syntax::{
    Location, Operators, ReadFlags, Source, Span, TokenClass, WriteOptions, highlight, read_term,
    write_term,
};
use crate::term::{Atom, Indicator, Symbol, Term, atom};

/// Goals that nest deeper are left as they are.
const DEEPEST: usize = 16;

/// A clause, a grammar rule or the query.
pub struct Rule {
    pub clause: Clause,
    pub place: Location,
    /// The query has none.
    pub predicate: Option<Indicator>,
    pub is_grammar: bool,
    /// Outer ones first.
    pub sequences: Vec<Sequence>,
    pub calls: Vec<Call>,
    pub samples: Samples,
    /// Where the last of its goals in the failure slice ends, if any of it is in the slice.
    pub sliced: Option<u32>,
}

/// Goals that are joined by commas.
pub struct Sequence {
    /// The position of each, and its text with any parentheses.
    pub goals: Vec<(usize, Span)>,
    /// Whether a plain goal needs braces here.
    pub is_grammar: bool,
    pub is_body: bool,
    /// Whether it is a condition or the argument of another goal, or lies inside one.
    pub is_observed: bool,
}

/// A goal, closure or non-terminal that names a predicate.
#[derive(Clone, Copy)]
pub struct Call {
    pub position: usize,
    pub callee: Indicator,
    pub is_recursive: bool,
}

/// A goal in its sequence.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub rule: &'a Rule,
    pub sequence: &'a Sequence,
    pub index: usize,
}

impl Rule {
    /// Reads a loaded clause again. `None` if its text does not show what it is.
    pub fn read(
        loaded: &Clause,
        predicate: Option<Indicator>,
        operators: &Operators,
        flags: &ReadFlags,
    ) -> Option<Rule> {
        let place = loaded.location.clone()?;
        let read = read_term(place.text(), operators, flags).ok()?;
        let shift = |span: &Span| Span {
            start: span.start + place.span.start,
            end: span.end + place.span.start,
        };
        let clause = Clause {
            term: read.term,
            var_names: read.var_names,
            location: Some(place.clone()),
            spans: read.spans.iter().map(shift).collect(),
        };
        let whole = clause.term.view();
        let is_grammar = whole.split::<2>(Atom::GRAMMAR_NECK).is_some();
        let is_expanded = loaded.spans.is_empty() && !loaded.term.view().is_ground();
        if is_expanded || whole.split::<2>(atom!("=>")).is_some() || !flags.conversions.is_empty() {
            return None;
        }
        let mut parser = Sequences {
            clause: &clause,
            text: &place.source.text,
            tokens: (highlight(place.text()).iter())
                .filter(|token| token.0 != TokenClass::Comment)
                .map(|token| (token.0, shift(&token.1)))
                .collect(),
            found: Vec::new(),
        };
        let body = match predicate {
            None => Some(whole),
            Some(_) => neck(whole).map(|[_, body]| body),
        };
        body.inspect(|&body| parser.add(body, is_grammar, false, 0));
        let written = |call: crate::program::Call| {
            let span = loaded
                .spans
                .get(loaded.term.view().position_of(call.goal)?)?;
            let is_it =
                |&at: &usize| clause.spans[at] == *span && whole.at(at).indicator().is_some();
            Some(Call {
                position: (0..whole.size()).find(is_it)?,
                callee: call.indicator?,
                is_recursive: false,
            })
        };
        let loaded_body = predicate.map_or(loaded.term.view(), |_| loaded.body_term());
        Some(Rule {
            calls: calls(loaded_body).into_iter().filter_map(written).collect(),
            sequences: parser.found,
            samples: Samples::default(),
            sliced: None,
            clause,
            place,
            predicate,
            is_grammar,
        })
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.place.source
    }

    pub fn whole(&self) -> Term<'_> {
        self.clause.term.view()
    }

    /// That of the query is `true`.
    pub fn head(&self) -> Term<'_> {
        static TRUE: [Symbol; 1] = [Symbol::Atom(Atom::TRUE)];
        let left = match self.predicate {
            Some(_) => neck(self.whole()).map_or(self.whole(), |[left, _]| left),
            None => Term::starting(&TRUE),
        };
        let head = left.split(Atom::COMMA).map_or(left, |[head, _]| head);
        head.spine(Atom::COLON).1
    }

    pub fn is_fact(&self) -> bool {
        self.predicate.is_some() && neck(self.whole()).is_none()
    }

    /// Whether it is a fact about named things, and so no case of a recursion.
    pub fn is_data(&self) -> bool {
        let is_name = |it: Term| it.as_atom().is_some_and(|it| it != Atom::NIL);
        self.is_fact() && self.head().args().count() > 1 && self.head().args().all(is_name)
    }

    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.sequences.iter().flat_map(|it| it.sites(self))
    }

    /// The goals of the body's own conjunction.
    pub fn body(&self) -> Vec<Site<'_>> {
        self.sites().filter(|it| it.sequence.is_body).collect()
    }

    /// The innermost goal that holds a part.
    pub fn site_of(&self, part: Term) -> Option<Site<'_>> {
        self.sites()
            .filter(|it| it.term().position_of(part).is_some())
            .last()
    }

    /// Each call that may lead back here, with the goal that holds it.
    pub fn recursions(&self) -> impl Iterator<Item = (Term<'_>, Site<'_>)> {
        let recursive = self.calls.iter().filter(|it| it.is_recursive);
        let terms = recursive.map(|it| self.whole().at(it.position));
        terms.filter_map(|term| Some((term, self.site_of(term)?)))
    }

    /// Those that call its own predicate.
    pub fn self_calls(&self) -> impl Iterator<Item = (Term<'_>, Site<'_>)> {
        self.recursions()
            .filter(|it| it.0.indicator() == self.head().indicator())
    }

    pub fn is_recursive(&self) -> bool {
        self.calls.iter().any(|it| it.is_recursive)
    }

    pub fn has_cut(&self) -> bool {
        self.sites().any(|it| it.is_cut())
    }

    pub fn span(&self, part: Term) -> Span {
        self.clause
            .locate(part)
            .map_or(self.place.span, |it| it.span)
    }

    /// A part in the author's own spelling, where it has one.
    pub fn spell(&self, part: Term) -> String {
        let whole = self.whole();
        let is_tail_of = |at: usize| {
            let tail = whole.at(at).split(Atom::DOT).map(|[_, tail]| tail);
            tail.is_some_and(|tail| std::ptr::eq(tail.root(), part.root()))
        };
        if part.as_var().is_some() || !(0..whole.size()).any(is_tail_of) {
            return self.source().text[self.span(part).range()].into();
        }
        let options = WriteOptions {
            var_name: Some(&|var| self.name(var).into()),
            ..WriteOptions::SPACED
        };
        write_term(part, Operators::standard(), &options)
    }

    pub fn name(&self, var: u32) -> &'static str {
        self.clause.var_name(var).map_or("_", Atom::as_str)
    }

    /// The variables that have names.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        (0..self.whole().var_bound()).filter(|&var| self.clause.var_name(var).is_some())
    }

    pub fn uses(&self, var: u32) -> usize {
        self.whole().vars().filter(|&it| it == var).count()
    }

    /// A name that it does not use: the wanted one, or that with a number.
    pub fn fresh(&self, wanted: &str) -> String {
        let stem = wanted.trim_end_matches(|it: char| it.is_ascii_digit());
        let mut names = [wanted.into()]
            .into_iter()
            .chain((1..).map(|it| format!("{stem}{it}")));
        let is_free = |name: &String| self.variables().all(|var| self.name(var) != name);
        names.find(is_free).unwrap_or_default()
    }

    /// `name/2`, or `name//0` for a non-terminal.
    pub fn indicator(&self) -> String {
        let Indicator { name, arity } = self
            .head()
            .indicator()
            .unwrap_or(Indicator::new(Atom::NIL, 0));
        let slashes = if self.is_grammar { "//" } else { "/" };
        format!("{}{slashes}{arity}", crate::syntax::quote_atom(name))
    }
}

fn neck(clause: Term) -> Option<[Term; 2]> {
    clause
        .split(Atom::NECK)
        .or(clause.split(Atom::GRAMMAR_NECK))
}

impl Sequence {
    pub fn sites<'a>(
        &'a self,
        rule: &'a Rule,
    ) -> impl DoubleEndedIterator<Item = Site<'a>> + Clone {
        (0..self.goals.len()).map(move |index| Site {
            rule,
            sequence: self,
            index,
        })
    }
}

impl<'a> Site<'a> {
    pub fn term(self) -> Term<'a> {
        self.rule.whole().at(self.sequence.goals[self.index].0)
    }

    /// The same without the braces of a grammar rule.
    pub fn goal(self) -> Term<'a> {
        let inner = self
            .term()
            .split(Atom::CURLY)
            .filter(|_| self.sequence.is_grammar);
        inner.map_or(self.term(), |[goal]| goal)
    }

    /// The name and arity of the goal.
    pub fn parts(self) -> (&'static str, u32) {
        self.goal().indicator().map_or(("", 0), Indicator::parts)
    }

    pub fn is_cut(self) -> bool {
        self.goal().as_atom() == Some(Atom::CUT)
    }

    pub fn span(self) -> Span {
        self.sequence.goals[self.index].1
    }

    pub fn text(self) -> &'a str {
        &self.rule.source().text[self.span().range()]
    }

    /// For a title: its text in backquotes if that is short, and else its predicate.
    pub fn label(self) -> String {
        let (text, (name, arity)) = (self.rule.spell(self.goal()), self.parts());
        match name {
            "!" => "the cut".into(),
            _ if text.len() <= 40 && !text.contains('\n') => format!("`{text}`"),
            ";" | "->" | "|" | "," => format!("the goals at line {}", self.line()),
            _ if self
                .rule
                .sites()
                .filter(|it| it.parts() == (name, arity))
                .count()
                > 1 =>
            {
                format!("{name}/{arity} at line {}", self.line())
            }
            _ => format!("{name}/{arity}"),
        }
    }

    pub fn line(self) -> usize {
        self.rule.source().line_and_column(self.span().start).0
    }

    pub fn earlier(self) -> impl DoubleEndedIterator<Item = Site<'a>> + Clone {
        (0..self.index).map(move |index| Site { index, ..self })
    }

    pub fn later(self) -> impl DoubleEndedIterator<Item = Site<'a>> + Clone {
        (self.index + 1..self.sequence.goals.len()).map(move |index| Site { index, ..self })
    }

    pub fn mentions(self, var: u32) -> bool {
        self.term().vars().any(|it| it == var)
    }

    /// Whether it is left in the failure slice.
    pub fn is_sliced(self) -> bool {
        self.rule.sliced.is_some_and(|end| self.span().start < end)
    }
}

/// Finds the sequences of a body.
struct Sequences<'a> {
    clause: &'a Clause,
    text: &'a str,
    tokens: Vec<(TokenClass, Span)>,
    found: Vec<Sequence>,
}

impl Sequences<'_> {
    fn add(&mut self, term: Term, is_grammar: bool, is_observed: bool, depth: usize) {
        let is_bare = |it: Term| self.with_parentheses(it) == self.own_span(it);
        let (mut goals, mut rest) = (Vec::new(), term);
        while let Some([first, others]) = rest.split(Atom::COMMA)
            && (goals.is_empty() || is_bare(rest))
        {
            goals.push(first);
            rest = others;
        }
        goals.push(rest);
        let is_branching = |it: Term| {
            let connectives = [Atom::SEMICOLON, Atom::BAR, Atom::ARROW, Atom::SOFT_ARROW];
            connectives
                .into_iter()
                .any(|name| it.split::<2>(name).is_some())
        };
        // A goal that is put beside bare branches would become part of one.
        if !(is_branching(term) && is_bare(term)) {
            let whole = self.clause.term.view();
            let place = |&goal: &Term| {
                (
                    whole.position_of(goal).unwrap_or(0),
                    self.with_parentheses(goal),
                )
            };
            self.found.push(Sequence {
                goals: goals.iter().map(place).collect(),
                is_grammar,
                is_body: depth == 0,
                is_observed,
            });
        }
        for goal in goals.into_iter().filter(|_| depth < DEEPEST) {
            let called = goal.indicator().unwrap_or(Indicator::new(Atom::NIL, 0));
            let is_meta = || {
                called.name == Atom::NOT
                    || Record::of(called).is_some_and(|it| !it.goals.is_empty())
            };
            for (index, arg) in goal.args().enumerate() {
                match called.parts() {
                    (",", 2) if index == 0 => self.add(goal, is_grammar, is_observed, depth + 1),
                    (";" | "|", 2) => self.add(arg, is_grammar, is_observed, depth + 1),
                    ("->" | "*->", 2) => {
                        self.add(arg, is_grammar, is_observed || index == 0, depth + 1)
                    }
                    ("{}", 1) if is_grammar => self.add(arg, false, is_observed, depth + 1),
                    _ if arg.split::<2>(Atom::COMMA).is_some() && is_meta() => {
                        self.add(arg, is_grammar, true, depth + 1)
                    }
                    _ => {}
                }
            }
        }
    }

    fn own_span(&self, part: Term) -> Span {
        self.clause
            .locate(part)
            .map(|it| it.span)
            .unwrap_or_default()
    }

    fn with_parentheses(&self, part: Term) -> Span {
        let (mut span, tokens) = (self.own_span(part), &self.tokens);
        loop {
            let before = tokens.partition_point(|it| it.1.end <= span.start);
            let after = tokens.get(tokens.partition_point(|it| it.1.start < span.end));
            let (Some(&(_, open)), Some(&(_, close))) = (tokens[..before].last(), after) else {
                return span;
            };
            let is_functor = |it: &(TokenClass, Span)| {
                it.1.end == open.start && matches!(it.0, TokenClass::Name | TokenClass::Quoted)
            };
            let is_pair = &self.text[open.range()] == "(" && &self.text[close.range()] == ")";
            if !is_pair || tokens[..before - 1].last().is_some_and(is_functor) {
                return span;
            }
            span = open.to(close);
        }
    }
}
