//! Proofs of termination.
//!
//! `ordered` is Stroetmann's test, `tabled` is for finite tables, and `finite` checks the finite
//! trees that the prediction finds. The general prover has a trusted part, `semantics`, `measure`
//! and `check`, and an untrusted one, `search`, which proposes proofs as data. `ledger` shares its
//! work among the queries of a whole program.

mod check;
mod explain;
mod finite;
mod graph;
mod ledger;
mod measure;
mod ordered;
mod search;
mod semantics;
mod solver;
mod tabled;
#[cfg(test)]
mod tests;

pub use finite::FiniteTree;
pub use ledger::{Doubt, Ledger};
pub(super) use measure::{Constraint, Dimension, Linear, Norm};
pub use ordered::{Ordered, stability_warnings};
pub use search::Hints;
pub use tabled::Tabled;
#[cfg(test)]
pub use tests::random::Writer;

use super::{Attempt, Budget, Problem, Query, Technique};

/// Finds, for each recursion that the query reaches, a measure of the arguments that falls.
pub struct Ranking;

impl Technique for Ranking {
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt {
        Hints::new(problem, query.goal.view()).attempt(problem, query, budget)
    }
}

/// The same, for many queries of one program.
impl Technique for Hints {
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt {
        match search::prove_with(self, problem, query, budget) {
            Ok(found) => Attempt::Terminating {
                method: "ranking",
                explanation: explain::proof(&found, problem, budget),
                assumes_integers: found.proof.integer_inputs,
                stable: None,
                ordered: None,
            },
            Err(failure) => {
                let (reason, location) = explain::failure(failure, problem);
                Attempt::failed(reason, location)
            }
        }
    }
}
