//! Ground terms made of numbers, lists, and what a program's clauses mention. They look random,
//! and are the same at every run.

use std::hash::Hasher;

use super::digest::Digest;
use crate::analysis::example::substitute;
use crate::analysis::{Problem, Query};
use crate::program::CallGraph;
use crate::term::{Atom, FlatTerm, Symbol, Term, atom};

/// The clauses of about so many predicates are read.
const MAX_PREDICATES: usize = 60;
const NUMBERS: [i64; 10] = [0, 1, 2, 3, 4, 7, 12, 30, -1, -6];

pub struct Sampler<'a> {
    numbers: Vec<i64>,
    shapes: Vec<Term<'a>>,
    random: Digest,
}

impl<'a> Sampler<'a> {
    pub fn new(problem: &'a Problem, query: &Query) -> Sampler<'a> {
        let program = &problem.program;
        let reached = CallGraph::nearest_in(program, query.predicate(), MAX_PREDICATES);
        let predicates = reached.into_iter().filter_map(|it| program.get(it));
        let (mut numbers, mut shapes) = (NUMBERS.to_vec(), Vec::new());
        for clause in predicates.flat_map(|it| &it.clauses) {
            shapes.extend(clause.head().args().filter(|arg| arg.as_var().is_none()));
            for symbol in clause.term.symbols() {
                if let Symbol::Int(number) = *symbol {
                    numbers.extend([-1, 0, 1].map(|it| number.saturating_add(it)));
                }
            }
        }
        let random = Digest::default();
        Sampler {
            numbers,
            shapes,
            random,
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.write_u64(0);
        (self.random.finish() >> 32) as usize % bound
    }

    /// A query of the mode, whose inputs nest the program's terms this deep at most.
    pub fn instance(&mut self, query: &Query, depth: usize) -> FlatTerm {
        let goal = query.goal.view();
        let value = |var| query.is_input(var).then(|| self.term(depth));
        let values: Vec<_> = (0..goal.var_bound()).map(value).collect();
        let value = |var: u32| values[var as usize].as_ref().map(FlatTerm::view);
        substitute(goal, value).view().canonical()
    }

    fn term(&mut self, depth: usize) -> FlatTerm {
        match self.below(8) {
            0..3 => self.number(),
            3 | 4 => self.list(depth),
            5..8 if depth > 0 && self.below(self.shapes.len() + 1) > 0 => {
                let place = self.below(self.shapes.len());
                let shape = self.shapes[place].canonical();
                let count = shape.view().var_bound();
                let parts: Vec<_> = (0..count).map(|_| self.term(depth - 1)).collect();
                substitute(shape.view(), |var| Some(parts[var as usize].view()))
            }
            _ => FlatTerm::atom(atom!("abcd")),
        }
    }

    /// Of numbers, of pairs, or of anything.
    fn list(&mut self, depth: usize) -> FlatTerm {
        let kind = self.below(if depth > 1 { 4 } else { 2 });
        (0..self.below(6)).fold(FlatTerm::atom(Atom::NIL), |rest, _| {
            let item = match kind {
                0 | 1 => self.number(),
                2 => FlatTerm::compound(Atom::MINUS, &[self.number().view(), self.term(1).view()]),
                _ => self.term(1),
            };
            FlatTerm::compound(Atom::DOT, &[item.view(), rest.view()])
        })
    }

    fn number(&mut self) -> FlatTerm {
        let place = self.below(self.numbers.len());
        FlatTerm::leaf(Symbol::Int(self.numbers[place]))
    }
}
