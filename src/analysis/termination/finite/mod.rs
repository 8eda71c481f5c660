//! The checker of a finite tree. It uses nothing from the walk that found the tree.
//!
//! That walk follows all inputs at once, and has to reason about what a cut may remove. The checker
//! splits the inputs into cases instead (`case`), and in each runs the query in Prolog's own order
//! (`run`, `builtins`, `inputs`), where a cut simply cuts.

mod builtins;
mod case;
mod inputs;
mod run;
#[cfg(test)]
mod tests;

use crate::analysis::fuel::Fuel;
use crate::analysis::{Budget, Problem, Query};
use case::Case;

/// The work for all the cases together.
const FUEL: usize = 100_000_000;

/// The claim that no call has more ancestors than this, whatever the inputs. Each goal has finitely
/// many children, so the tree is then finite.
#[derive(Clone, Copy, Debug)]
pub struct FiniteTree {
    pub depth: usize,
}

impl FiniteTree {
    pub fn proves(&self, problem: &Problem, query: &Query, budget: &Budget) -> bool {
        let (fuel, mut next) = (Fuel::new(FUEL, budget), Some(Case::first(self.depth)));
        while let Some(case) = next {
            match run::finish(problem, query, case, &fuel) {
                Some(case) => next = case.next(),
                None => return false,
            }
        }
        true
    }
}
