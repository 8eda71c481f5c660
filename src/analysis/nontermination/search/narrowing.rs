//! Derivations from a moded query, in which the clauses applied decide what the inputs must be.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derivation::Derivation;
use crate::analysis::Query;
use crate::analysis::example::{fill_inputs, link};
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::check::{Definite, check_recurrence};
use crate::analysis::nontermination::proof::{Kind, Pattern, Recurrence};
use crate::analysis::store::{Cell, Id, NOW, Store};
use crate::loops::Link;
use crate::term::{Builder, FlatTerm, Indicator, Symbol};

/// Larger goals are passed over.
const MAX_SYMBOLS: usize = 2000;

/// Calls `visit` on the derivations from the query, the short ones first.
pub fn narrow<T>(
    program: &Definite,
    query: &Query,
    fuel: &Fuel,
    mut visit: impl FnMut(Narrowing) -> Option<T>,
) -> Option<T> {
    let (mut derivation, inputs) = start(program, query, fuel)?;
    let inputs = &inputs;
    derivation.search(usize::MAX, |derivation| {
        visit(Narrowing {
            derivation,
            query,
            inputs,
        })
    })
}

/// The derivation with no step yet, and the cells of the inputs.
pub fn start<'a>(
    program: &'a Definite<'a>,
    query: &'a Query,
    fuel: &'a Fuel<'a>,
) -> Option<(Derivation<'a>, Vec<Id>)> {
    let (goal, mut inputs) = (query.goal.view(), Vec::new());
    let derivation = Derivation::new(program, (program.entry(goal)?, goal), fuel, |store, var| {
        let cell = store.add(Cell::Free);
        inputs.extend(query.is_input(var as u32).then_some(cell));
        Some(cell)
    })?;
    Some((derivation, inputs))
}

#[derive(Clone, Copy)]
pub struct Narrowing<'a> {
    pub derivation: &'a Derivation<'a>,
    pub query: &'a Query,
    pub inputs: &'a [Id],
}

impl Narrowing<'_> {
    /// The goal selected at a step, had the inputs been from the start what they are now.
    pub fn goal(&self, step: usize) -> Option<Pattern> {
        pattern(
            self.derivation,
            self.derivation.steps[step].goal.term,
            step,
            self.inputs,
        )
    }

    /// The proof that the goal selected at a step is in a pattern that it never leaves, if the
    /// checker agrees.
    pub fn prove(
        &self,
        step: usize,
        pattern: Pattern,
        cases: Vec<Vec<usize>>,
    ) -> Option<Recurrence> {
        let derivation = self.derivation;
        let proof = Recurrence {
            witness: self.witness()?,
            stem: derivation.choices()[..step].to_vec(),
            pattern,
            cases,
        };
        let (program, fuel) = (derivation.program, derivation.store.fuel);
        check_recurrence(program, self.query, &proof, fuel).then_some(proof)
    }

    pub fn witness(&self) -> Option<FlatTerm> {
        let query = pattern(self.derivation, self.derivation.root(), 0, self.inputs)?;
        let is_input = |var| query.kinds[var as usize] == Kind::Any;
        Some(fill_inputs(query.goal.view(), is_input))
    }
}

/// The ancestors in the witness's own derivation, through the stem and once round the loop.
pub fn chain(program: &Definite, proof: &Recurrence, fuel: &Fuel) -> Option<Vec<Link>> {
    let witness = proof.witness.view();
    let derivation = proof.cases.iter().find_map(|case| {
        let mut derivation =
            Derivation::new(program, (program.entry(witness)?, witness), fuel, |_, _| {
                None
            })?;
        derivation.follow(&proof.stem)?;
        derivation.follow(case)?;
        Some(derivation)
    })?;
    let steps = &derivation.steps;
    let mut ancestors: Vec<usize> = derivation.ancestors().collect();
    ancestors.reverse();
    ancestors.push(steps.len());
    let link = |(depth, step): (usize, usize)| {
        let applied = steps.get(step);
        let goal = applied.map(|it| it.goal).or(derivation.selected())?;
        let call = goal
            .parent
            .and_then(|it| steps[it].rule.clause.locate(goal.written.term));
        let term = pattern(&derivation, goal.term, step, &[])?.goal;
        let clause = applied.map(|it| (it.rule.number, it.rule.clause));
        Some(Link {
            repeats: step == proof.stem.len() || applied.is_none(),
            ..link(depth, term, call, clause)
        })
    };
    ancestors.into_iter().enumerate().map(link).collect()
}

/// A term as it was after some steps, but with the parts of the inputs in it as they are now.
pub fn pattern(derivation: &Derivation, term: Id, steps: usize, inputs: &[Id]) -> Option<Pattern> {
    let (store, steps) = (&derivation.store, steps as u32);
    let given = variables_at(store, inputs, steps)?;
    let (mut builder, mut pending) = (Builder::new(), vec![(term, steps)]);
    let (mut numbers, mut kinds) = (FxHashMap::default(), Vec::new());
    while let Some((id, time)) = pending.pop() {
        store
            .fuel
            .spend(1)
            .filter(|()| builder.position() < MAX_SYMBOLS)?;
        match store.at(id, time) {
            (_, Cell::Constant(constant)) => builder.leaf(constant.clone()),
            (functor, &Cell::Functor(Indicator { name, arity })) => {
                builder.open(name, arity);
                pending.extend((1..=arity as usize).rev().map(|arg| (functor + arg, time)));
            }
            (var, _) if time != NOW && given.contains(&var) => pending.push((var, NOW)),
            (var, _) => builder.leaf(Symbol::Var(*numbers.entry((var, time)).or_insert_with(
                || {
                    kinds.push(if time == NOW { Kind::Any } else { Kind::Free });
                    kinds.len() as u32 - 1
                },
            ))),
        }
    }
    let goal = builder.finish();
    Some(Pattern { goal, kinds })
}

/// The variables that the terms had after so many steps.
fn variables_at(store: &Store, terms: &[Id], steps: u32) -> Option<FxHashSet<Id>> {
    let (mut found, mut pending) = (FxHashSet::default(), terms.to_vec());
    for _ in 0..MAX_SYMBOLS {
        let Some(id) = pending.pop() else {
            return Some(found);
        };
        store.fuel.spend(1)?;
        match store.at(id, steps) {
            (var, Cell::Free) => drop(found.insert(var)),
            (id, Cell::Functor(functor)) => pending.extend(id + 1..=id + functor.arity as usize),
            _ => {}
        }
    }
    None
}
