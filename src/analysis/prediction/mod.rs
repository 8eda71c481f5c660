//! Termination prediction: Algorithm 1 of Shen, De Schreye and Voets, "Termination prediction for
//! general logic programs" (2009).
//!
//! `explorer` walks the moded tree, in which an input variable stands for any ground term, and
//! `ancestors` applies LP-check and the prunings. The paper has no cut and no built-in. Here the
//! tree holds every branch that any input could take: see `branch`, `builtins`, `meta`,
//! `arithmetic` and `progress`. The same walk with no check gives `exhaustion` and the `trials`.
//!
//! The files point one way. `branch` holds the state that `ancestors`, `exclusion` and `sketch`
//! describe; the built-ins and `memo` act on a branch; `explorer` drives them.

mod ancestors;
mod arithmetic;
mod branch;
mod builtins;
mod constraints;
mod digest;
mod evidence;
mod exclusion;
mod exhaustion;
mod explorer;
mod log;
mod memo;
mod meta;
mod progress;
mod sampler;
mod sketch;
mod stop;
mod task;
#[cfg(test)]
mod tests;
mod trials;

use std::time::Duration;

use super::fuel::Fuel;
use super::termination::FiniteTree;
use super::{Budget, Outcome, Problem, Query, Strategy, Verdict, guarded};
use crate::loops::tree::Tree;
use ancestors::Check;
use explorer::Explorer;
use stop::{RAISES, Stop};
use trials::{Suspect, reconsider};

pub use ancestors::Pruning;
pub use exhaustion::EXHAUSTION;
pub use log::Logged;
pub use trials::{by_samples, log_of_long_run};

/// How long the last and dearest repetition number may take when none was named.
const SECOND_OPINION: Duration = Duration::from_millis(200);

/// What a verdict from the tree still depends on.
enum Pending {
    Nothing,
    Checker(FiniteTree),
    Trials(Suspect),
}

/// The tree that a prediction with this repetition number walks, or the beginning of it.
pub fn moded_tree(
    problem: &Problem,
    query: &Query,
    repetitions: usize,
    pruning: Pruning,
    budget: &Budget,
) -> Tree {
    let check = Check {
        repetitions,
        pruning,
    };
    let fuel = Fuel::new(usize::MAX, budget);
    guarded(|| Explorer::new(problem, query, Some(check), &fuel).tree()).unwrap_or_default()
}

/// Without a repetition number, climbs from 2 to 4 and reports the highest that finished.
pub fn predict(problem: &Problem, query: &Query, strategy: Strategy, budget: &Budget) -> Verdict {
    let with = |repetitions, budget: &Budget| {
        let pruning = strategy.pruning;
        walk(
            problem,
            query,
            Check {
                repetitions,
                pruning,
            },
            budget,
        )
    };
    let mut best = with(strategy.repetitions.unwrap_or(2), budget);
    let higher = [3, 4]
        .into_iter()
        .filter(|_| strategy.repetitions.is_none());
    for repetitions in higher {
        if matches!(best.0.outcome, Outcome::Terminating | Outcome::Unknown) {
            break;
        }
        let time = if repetitions < 4 {
            Duration::MAX
        } else {
            SECOND_OPINION
        };
        // The trials need some time too.
        let share = match &best.1 {
            Pending::Trials(suspect) if suspect.is_doubtful => 0.5,
            _ => 0.9,
        };
        match with(repetitions, &budget.share(share).at_most(time)) {
            next if next.0.outcome == Outcome::Unknown => break,
            next => best = next,
        }
    }
    match best {
        (verdict, Pending::Trials(suspect)) => reconsider(verdict, &suspect, problem, budget),
        (mut verdict, Pending::Checker(tree)) if !tree.proves(problem, query, budget) => {
            verdict.outcome = Outcome::PredictedTerminating;
            verdict.explanation[0] += ", but the checker could not confirm that";
            verdict
        }
        (verdict, _) => verdict,
    }
}

fn walk(problem: &Problem, query: &Query, check: Check, budget: &Budget) -> (Verdict, Pending) {
    let fuel = Fuel::new(usize::MAX, budget);
    let mut explorer = Explorer::new(problem, query, Some(check), &fuel);
    let (mut verdict, mut pending) = (Verdict::unknown(query), Pending::Nothing);
    let repetitions = check.repetitions;
    let (outcome, explanation) = match explorer.walk() {
        Ok(()) | Err(Stop::Ends) if explorer.branch.incomplete => (
            Outcome::PredictedTerminating,
            format!("wherever a goal recurs {repetitions} times, an input shrinks at each round"),
        ),
        Ok(()) => (Outcome::Terminating, "the moded tree is finite".into()),
        Err(Stop::Ends) => (Outcome::Terminating, RAISES.into()),
        Err(Stop::Loop(repeating)) => {
            let (example, branch) = (explorer.example().ok(), &explorer.branch);
            if let Some(((shape, example), call)) = example.zip(branch.calls.last()) {
                let (clause, is_doubtful) = (call.clauses[call.clause].clone(), branch.doubts > 0);
                pending = Pending::Trials(Suspect {
                    shape,
                    example,
                    clause,
                    is_doubtful,
                });
            }
            verdict.chain = explorer.chain(&repeating).unwrap_or_default();
            let words =
                "goals in a chain apply the same clause, and no input shrinks from one to the next";
            (
                Outcome::PredictedNonTerminating,
                format!("{repetitions} {words}"),
            )
        }
        Err(Stop::GiveUp(obstacle, location)) => {
            (verdict.reason, verdict.location) = (Some(obstacle.to_string()), location);
            (Outcome::Unknown, String::new())
        }
    };
    if outcome == Outcome::Terminating {
        pending = Pending::Checker(explorer.finite_tree());
    }
    if outcome != Outcome::Unknown {
        verdict.explanation.push(explanation);
        verdict.explanation.extend(explorer.caveats());
    }
    (verdict.outcome, verdict.method) = (outcome, Some("predict"));
    (verdict.repetitions, verdict.nodes) = (Some(repetitions), Some(explorer.nodes));
    (verdict, pending)
}
