//! Proofs of termination.
//!
//! `ordered` is Stroetmann's test. The general prover has a trusted part, `semantics`, `measure`
//! and `check`, and an untrusted one, `search`, which proposes proofs as data.

mod check;
mod explain;
mod graph;
mod measure;
mod ordered;
mod search;
mod semantics;
mod solver;
#[cfg(test)]
mod tests;

pub use ordered::stability_warnings;

use super::{Attempt, Budget, Problem, Query, Technique};

pub const TECHNIQUES: &[&dyn Technique] = &[&ordered::Ordered, &Ranking];

/// Finds, for each recursion that the query reaches, a measure of the arguments that falls.
struct Ranking;

impl Technique for Ranking {
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt {
        match search::prove(problem, query, budget) {
            Ok(found) => Attempt::Terminating {
                method: "ranking",
                explanation: explain::proof(&found, problem, budget),
                stable: None,
                ordered: None,
            },
            Err(failure) => {
                let (reason, location) = explain::failure(failure, problem);
                Attempt::Failed {
                    reason,
                    location,
                    stable: None,
                    ordered: None,
                }
            }
        }
    }
}
