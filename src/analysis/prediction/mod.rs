//! Termination prediction: Algorithm 1 of Shen, De Schreye and Voets, "Termination prediction for
//! general logic programs" (2009).
//!
//! `explorer` walks the moded tree, in which an input variable stands for any ground term, and
//! `ancestors` applies LP-check and the prunings. The paper has no cut and no built-in. Here the
//! tree holds every branch that any input could take: see `choices`, `builtins` and `arithmetic`.

mod ancestors;
mod arithmetic;
mod builtins;
mod choices;
mod explorer;
mod sketch;
mod store;
#[cfg(test)]
mod tests;

use std::time::Duration;

use super::{Budget, Outcome, Problem, Query, Verdict};
use crate::loops::tree::Tree;
use crate::syntax::Location;
use crate::term::Indicator;
use explorer::Explorer;

/// How long the last and dearest repetition number may take when none was named.
const SECOND_OPINION: Duration = Duration::from_millis(200);

/// At which ancestors a clause is skipped, once it has been applied to a goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Pruning {
    /// At those with the same symbol string
    #[default]
    Variants,
    /// At none
    None,
    /// At those that loop into the goal
    LoopGoals,
}

/// Why the walk ends before the tree is exhausted.
enum Stop {
    /// A chain without decrease, by the places of its calls.
    Loop(Vec<usize>),
    /// Every query of the mode raises an error or halts here.
    Ends,
    GiveUp(Obstacle, Option<Location>),
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
enum Obstacle {
    #[error("the time ran out")]
    OutOfTime,
    #[error("the tree grows too large to follow")]
    TooLarge,
    #[error("what {0} does cannot be foreseen")]
    Unmodelled(Indicator),
    #[error("an input is called as a goal")]
    UnknownGoal,
    #[error("{0} is tabled, and the prediction follows untabled calls only")]
    Tabled(Indicator),
}

impl From<Obstacle> for Stop {
    fn from(obstacle: Obstacle) -> Stop {
        Stop::GiveUp(obstacle, None)
    }
}

/// The tree that a prediction with this repetition number walks, or the beginning of it.
pub fn moded_tree(
    problem: &Problem,
    query: &Query,
    repetitions: usize,
    pruning: Pruning,
    budget: &Budget,
) -> Tree {
    Explorer::new(problem, query, repetitions, pruning, budget).tree()
}

/// Without a repetition number, climbs from 2 to 4 and reports the highest that finished.
pub fn predict(
    problem: &Problem,
    query: &Query,
    repetitions: Option<usize>,
    pruning: Pruning,
    budget: &Budget,
) -> Verdict {
    let with = |repetitions, budget: &Budget| {
        Explorer::new(problem, query, repetitions, pruning, budget).verdict()
    };
    if let Some(repetitions) = repetitions {
        return with(repetitions, budget);
    }
    let mut best = with(2, budget);
    for repetitions in [3, 4] {
        if matches!(best.outcome, Outcome::Terminating | Outcome::Unknown) {
            break;
        }
        let budget = if repetitions < 4 {
            budget
        } else {
            &budget.at_most(SECOND_OPINION)
        };
        match with(repetitions, budget) {
            next if next.outcome == Outcome::Unknown => break,
            next => best = next,
        }
    }
    best
}
