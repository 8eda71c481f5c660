//! Proofs of non-termination: a witness query, and a set of goals that it reaches and never leaves.
//!
//! `search` proposes a `proof`, and `check` replays it. `meaning` tells both what a call means.

mod check;
mod explain;
mod induction;
mod meaning;
mod proof;
mod refuter;
mod search;
#[cfg(test)]
mod tests;

use super::fuel::Fuel;
use super::{Attempt, Budget, Problem, Query, Scope, Technique};
use crate::syntax::parse;
use crate::term::FlatTerm;
use check::{Definite, Harmless};
use proof::Recurrence;

pub use check::Diverges;
pub use induction::never_ends;
pub use refuter::Refuter;

/// A glance that costs about a millisecond, and a search some hundred times as long.
pub const TECHNIQUES: [&dyn Technique; 2] = [
    &Witnesses(&[(refute, 30_000)]),
    &Witnesses(&[
        (refute, LOOK),
        (induction::refute, 10_000_000),
        (refute, 6_000_000),
    ]),
];

const LOOK: usize = 400_000;

/// The fuel for reading the program, or for showing a proof that has been found.
const AMPLE: usize = 50_000_000;

type Search = fn(&Problem, &Harmless, &Query, usize, &Budget) -> Option<Attempt>;

/// The searches in turn, each with its fuel.
struct Witnesses<'a>(&'a [(Search, usize)]);

impl Technique for Witnesses<'_> {
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt {
        let harmless = Harmless::new(problem, query.predicate(), &Fuel::new(AMPLE, budget));
        let search = |&(search, units): &(Search, _)| {
            search(problem, harmless.as_ref()?, query, units, budget)
        };
        self.0
            .iter()
            .find_map(search)
            .unwrap_or_else(Attempt::nothing)
    }
}

/// A query with small fractions for its inputs that does not end. A proof for integers may lean on
/// there being no number between 0 and 1.
pub fn fractional_witness(problem: &Problem, query: &Query, budget: &Budget) -> Option<FlatTerm> {
    let harmless = Harmless::new(problem, query.predicate(), &Fuel::new(AMPLE, budget))?;
    fractions(problem, &harmless, query, budget)
}

fn fractions(
    problem: &Problem,
    harmless: &Harmless,
    query: &Query,
    budget: &Budget,
) -> Option<FlatTerm> {
    let values: Vec<_> = ["0.5", "-0.5", "1.5", "0", "1"]
        .into_iter()
        .flat_map(parse)
        .collect();
    let (proof, _) =
        search::find_endless_run(problem, harmless, query, &values, &Fuel::new(LOOK, budget))?;
    Some(proof.witness)
}

/// Each kind of search for a set of goals gets this much fuel.
fn refute(
    problem: &Problem,
    harmless: &Harmless,
    query: &Query,
    units: usize,
    budget: &Budget,
) -> Option<Attempt> {
    let (ample, fuel) = (Fuel::new(AMPLE, budget), || Fuel::new(units, budget));
    let in_definite_part = || {
        let program = Definite::new(problem, harmless)?;
        let proof = search::find_neutral_loop(&program, query, &fuel())
            .or_else(|| search::find_tower_loop(&program, query, &fuel()))?;
        Some(recurrence(problem, &program, proof, &ample))
    };
    in_definite_part().or_else(|| {
        let own = harmless.reached.iter().filter(|it| it.0.1 == Scope::User);
        let values = search::likely_values(own.map(|it| it.1));
        execution(problem, harmless, query, &values, &fuel())
    })
}

fn recurrence(problem: &Problem, program: &Definite, proof: Recurrence, fuel: &Fuel) -> Attempt {
    Attempt::NonTerminating {
        method: if proof.pattern.towers() > 0 {
            "recurrent-set"
        } else {
            "loop"
        },
        explanation: explain::recurrence(&proof.pattern, &problem.operators),
        chain: search::chain(program, &proof, fuel).unwrap_or_default(),
        witness: proof.witness,
    }
}

fn execution(
    problem: &Problem,
    harmless: &Harmless,
    query: &Query,
    values: &[FlatTerm],
    fuel: &Fuel,
) -> Option<Attempt> {
    let (proof, chain) = search::find_endless_run(problem, harmless, query, values, fuel)?;
    Some(Attempt::NonTerminating {
        method: "execution",
        explanation: explain::execution(&proof.pattern, &problem.operators),
        witness: proof.witness,
        chain,
    })
}
