//! Proofs of non-termination: a witness query, and a set of goals that it reaches and never leaves.
//!
//! `search` proposes a `proof`, and `check` replays it. `meaning` tells both what a call means.

mod check;
mod explain;
mod meaning;
mod proof;
mod search;
#[cfg(test)]
mod tests;

use super::fuel::Fuel;
use super::{Attempt, Budget, Problem, Query, Technique};
use crate::syntax::parse;
use crate::term::FlatTerm;
use check::{Definite, Harmless};
use proof::Recurrence;

/// A glance that costs about a millisecond, and a search some hundred times as long.
pub const TECHNIQUES: [&dyn Technique; 2] = [&Witnesses(&[30_000]), &Witnesses(&[LOOK, 6_000_000])];

const LOOK: usize = 400_000;

/// The fuel for reading the program, or for showing a proof that has been found.
const AMPLE: usize = 50_000_000;

/// The fuel that each kind of search gets, round by round.
struct Witnesses<'a>(&'a [usize]);

impl Technique for Witnesses<'_> {
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt {
        self.0
            .iter()
            .find_map(|&units| refute(problem, query, units, budget))
            .unwrap_or_else(Attempt::nothing)
    }
}

/// A query with small fractions for its inputs that does not end. A proof for integers may lean on
/// there being no number between 0 and 1.
pub fn fractional_witness(problem: &Problem, query: &Query, budget: &Budget) -> Option<FlatTerm> {
    let harmless = Harmless::new(problem, query.predicate(), &Fuel::new(AMPLE, budget))?;
    let values: Vec<_> = ["0.5", "-0.5", "1.5", "0", "1"]
        .into_iter()
        .flat_map(parse)
        .collect();
    let (proof, _) =
        search::find_endless_run(problem, &harmless, query, &values, &Fuel::new(LOOK, budget))?;
    Some(proof.witness)
}

fn refute(problem: &Problem, query: &Query, units: usize, budget: &Budget) -> Option<Attempt> {
    let (ample, fuel) = (Fuel::new(AMPLE, budget), || Fuel::new(units, budget));
    let harmless = Harmless::new(problem, query.predicate(), &ample)?;
    let in_definite_part = || {
        let program = Definite::new(problem, &harmless)?;
        let proof: Recurrence = search::find_neutral_loop(&program, query, &fuel())
            .or_else(|| search::find_tower_loop(&program, query, &fuel()))?;
        Some(Attempt::NonTerminating {
            method: if proof.pattern.towers() > 0 {
                "recurrent-set"
            } else {
                "loop"
            },
            explanation: explain::recurrence(&proof.pattern, &problem.operators),
            chain: search::chain(&program, &proof, &ample).unwrap_or_default(),
            witness: proof.witness,
            needs_unbounded_integers: false,
        })
    };
    in_definite_part().or_else(|| {
        let (proof, chain) = search::find_endless_run(
            problem,
            &harmless,
            query,
            &search::likely_values(&harmless),
            &fuel(),
        )?;
        Some(Attempt::NonTerminating {
            method: "execution",
            needs_unbounded_integers: proof.pattern.counts(),
            explanation: explain::execution(&proof.pattern, &problem.operators),
            witness: proof.witness,
            chain,
        })
    })
}
