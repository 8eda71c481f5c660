//! The term that the parser is building. Operands come before their operator, so it grows in
//! post-order and is turned into pre-order at the end.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::{ReadTerm, Span};
use crate::term::{Atom, FlatTerm, Symbol};

/// A finished subterm that is not yet an argument of another.
#[derive(Clone, Copy)]
pub struct Operand {
    first_node: usize,
    pub priority: u16,
    /// Its text, with any parentheses around it.
    pub span: Span,
}

/// It is kept from clause to clause, for its buffers.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<(Symbol, Span)>,
    pub operands: Vec<Operand>,
    numbers: FxHashMap<Atom, u32>,
    /// For each variable, its name and whether it has occurred again.
    variables: Vec<(Option<Atom>, bool)>,
    ancestors: Vec<usize>,
}

impl Tree {
    /// Lends one whose buffers have been used before, for a single term.
    pub fn lend<T>(user: impl FnOnce(&mut Tree) -> T) -> T {
        const KEPT_NODES: usize = 1 << 10;
        thread_local!(static SPARE: Cell<Option<Box<Tree>>> = const { Cell::new(None) });
        let mut tree = SPARE.take().unwrap_or_default();
        let result = user(&mut tree);
        SPARE.set(Some(tree).filter(|tree| tree.nodes.capacity() <= KEPT_NODES));
        result
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.operands.clear();
        self.variables.clear();
        self.numbers.clear();
        // Clearing costs the capacity, which one huge clause must not raise for all the rest.
        self.numbers.shrink_to(64);
    }

    pub fn leaf(&mut self, symbol: Symbol, span: Span) {
        self.operands.push(Operand {
            first_node: self.nodes.len(),
            priority: 0,
            span,
        });
        self.nodes.push((symbol, span));
    }

    pub fn variable(&mut self, name: &str, span: Span) {
        let name = (name != "_").then(|| Atom::new(name));
        let fresh = self.variables.len() as u32;
        let number = name.map_or(fresh, |name| *self.numbers.entry(name).or_insert(fresh));
        match self.variables.get_mut(number as usize) {
            Some((_, again)) => *again = true,
            None => self.variables.push((name, false)),
        }
        self.leaf(Symbol::Var(number), span);
    }

    /// Makes the last `arity` operands the arguments of a new one.
    pub fn compound(&mut self, name: Atom, arity: usize, priority: u16, span: Span) {
        let first = self.operands.len() - arity;
        let first_node = self.operands[first].first_node;
        self.operands.truncate(first);
        self.operands.push(Operand {
            first_node,
            priority,
            span,
        });
        let (arity, len) = (arity as u32, (self.nodes.len() + 1 - first_node) as u32);
        self.nodes.push((Symbol::Struct { name, arity, len }, span));
    }

    /// Makes a list of the operands from `first` on, of which the last is the tail.
    pub fn list(&mut self, first: usize, whole: Span) {
        for element in (first..self.operands.len() - 1).rev() {
            let span = if element == first {
                whole
            } else {
                self.operands[element].span.to(whole)
            };
            self.compound(Atom::DOT, 2, 0, span);
        }
    }

    /// The one operand that is left, as the term of a clause that spans `span`.
    pub fn finish(&mut self, span: Span) -> ReadTerm {
        let mut symbols: Vec<_> = self.nodes.iter().map(|_| Symbol::Var(0)).collect();
        let mut spans = vec![span; self.nodes.len()];
        self.ancestors.clear();
        while let Some((symbol, span)) = self.nodes.pop() {
            let index = self.nodes.len();
            while self.ancestors.pop_if(|first| *first > index).is_some() {}
            // In pre-order a node follows its ancestors and all that is wholly to its left.
            let first = index + 1 - symbol.extent();
            let position = first + self.ancestors.len();
            self.ancestors.push(first);
            (symbols[position], spans[position]) = (symbol, span);
        }
        let numbered = (0..).zip(&self.variables);
        let singletons = numbered.filter(|(_, (name, again))| name.is_some() && !again);
        ReadTerm {
            term: FlatTerm::from_symbols(symbols),
            var_names: self.variables.iter().map(|&(name, _)| name).collect(),
            singletons: singletons.map(|(number, _)| number).collect(),
            spans: spans.into(),
            span,
        }
    }
}
