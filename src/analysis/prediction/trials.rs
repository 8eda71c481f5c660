//! A second opinion on a chain that passes tests whose outcome the moded tree could only guess,
//! such as `X > Y`. Sample queries are followed exactly, to see whether real inputs stay in it.

use std::hash::Hasher;

use rustc_hash::FxHashSet;

use super::explorer::Explorer;
use super::memo::Digest;
use super::{Obstacle, Stop};
use crate::analysis::example::substitute;
use crate::analysis::{Budget, Problem, Query};
use crate::program::{CallGraph, Clause};
use crate::term::{Atom, FlatTerm, Symbol, Term, atom};

const MAX_TRIALS: usize = 2000;
/// The work for one trial, and for all.
const FUEL: usize = 600_000;
const TOTAL_FUEL: usize = 20_000_000;
/// A trial that runs out of fuel with fewer ancestors is taken to be in a large finite search.
const DEEP: usize = 100;
/// A trial has tested the chain if it applied the chain's clause this often.
const ROUNDS: usize = 3;
const NUMBERS: [i64; 10] = [0, 1, 2, 3, 4, 7, 12, 30, -1, -6];

pub enum Finding {
    /// This query went ever deeper.
    Runaway(FlatTerm),
    /// None did, and so many of them went round the chain and ended.
    Ended(usize),
}

/// Tries queries of the mode, every other one with the shape that leads into the chain.
pub fn try_samples(
    problem: &Problem,
    [mode, shape]: [&Query; 2],
    clause: &Clause,
    budget: &Budget,
) -> Option<Finding> {
    let mut sampler = Sampler::new(problem, mode);
    let (mut ended, mut work, mut tried) = (0, 0, FxHashSet::default());
    for (count, template) in (0..MAX_TRIALS).zip([shape, mode].into_iter().cycle()) {
        let goal = sampler.instance(template, count * 4 / MAX_TRIALS + 1);
        if work > TOTAL_FUEL || !tried.insert(goal.clone()) {
            continue;
        }
        let inputs = Vec::new();
        let query = Query { goal, inputs };
        let mut explorer = Explorer::new(problem, &query, None, budget);
        (explorer.fuel, explorer.counted) = (FUEL, Some((clause, 0)));
        let stop = explorer.walk();
        work += explorer.store.work;
        let depth = explorer.calls.iter().map(|it| it.depth).max();
        match stop {
            Ok(()) | Err(Stop::Ends) => {
                ended += usize::from(explorer.counted.is_some_and(|it| it.1 >= ROUNDS))
            }
            Err(Stop::GiveUp(Obstacle::OutOfFuel, _)) if depth < Some(DEEP) => {}
            Err(Stop::GiveUp(Obstacle::OutOfFuel | Obstacle::TooLarge, _))
                if explorer.doubts == 0 =>
            {
                return Some(Finding::Runaway(query.goal.clone()));
            }
            Err(_) => return None,
        }
    }
    (ended > 0).then_some(Finding::Ended(ended))
}

/// Makes ground terms from numbers, lists, and what the program's clauses mention.
struct Sampler<'a> {
    numbers: Vec<i64>,
    shapes: Vec<Term<'a>>,
    random: Digest,
}

impl<'a> Sampler<'a> {
    fn new(problem: &'a Problem, query: &Query) -> Sampler<'a> {
        let program = &problem.program;
        let reached = CallGraph::new(program).reachable(query.predicate());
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

    fn instance(&mut self, query: &Query, depth: usize) -> FlatTerm {
        let goal = query.goal.view();
        let value = |var| query.is_input(var).then(|| self.term(depth));
        let values: Vec<_> = (0..goal.var_bound()).map(value).collect();
        let value = |var: u32| values[var as usize].as_ref().map(FlatTerm::view);
        substitute(goal, value).view().canonical()
    }

    fn term(&mut self, depth: usize) -> FlatTerm {
        match self.below(8) {
            0..3 => self.number(),
            3 | 4 => (0..self.below(6)).fold(FlatTerm::atom(Atom::NIL), |rest, _| {
                let item = match self.below(depth + 1) {
                    0 | 1 => self.number(),
                    _ => self.term(1),
                };
                FlatTerm::compound(Atom::DOT, &[item.view(), rest.view()])
            }),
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

    fn number(&mut self) -> FlatTerm {
        let place = self.below(self.numbers.len());
        FlatTerm::leaf(Symbol::Int(self.numbers[place]))
    }
}
