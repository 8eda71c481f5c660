//! A proof by following every branch to its end, with no check. Terms may grow on the way, as a
//! list of visited states does.

use super::explorer::Explorer;
use super::stop::{RAISES, Stop};
use crate::analysis::fuel::Fuel;
use crate::analysis::{Attempt, Budget, Problem, Query, Technique};

pub struct Exhaustion {
    /// The work that it may take.
    pub fuel: usize,
}

pub const EXHAUSTION: Exhaustion = Exhaustion { fuel: 30_000_000 };

impl Technique for Exhaustion {
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt {
        let fuel = Fuel::new(self.fuel, budget);
        let mut explorer = Explorer::new(problem, query, None, &fuel);
        let ending = match explorer.walk() {
            _ if explorer.branch.incomplete => return Attempt::nothing(),
            Ok(()) => "every branch of the search was followed to its end",
            Err(Stop::Ends) => RAISES,
            Err(_) => return Attempt::nothing(),
        };
        if !explorer.finite_tree().proves(problem, query, budget) {
            return Attempt::nothing();
        }
        let explanation = [ending.into()].into_iter().chain(explorer.caveats());
        Attempt::terminating("exhaustion", explanation.collect())
    }
}
