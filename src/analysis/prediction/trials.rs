//! A second opinion on a chain that passes tests whose outcome the moded tree could only guess,
//! such as `X > Y`. Sample queries are followed exactly, to see whether real inputs stay in it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::explorer::Explorer;
use super::sampler::Sampler;
use super::stop::{Obstacle, Stop};
use crate::analysis::fuel::Fuel;
use crate::analysis::{Budget, Outcome, Problem, Query, Verdict};
use crate::program::Clause;
use crate::term::FlatTerm;

const MAX_TRIALS: usize = 2000;
/// The work for one trial, and for all.
const FUEL: usize = 600_000;
const TOTAL_FUEL: usize = 20_000_000;
/// A trial that runs out of fuel with fewer ancestors is taken to be in a large finite search.
const DEEP: usize = 100;
/// A trial has tested the chain if it applied the chain's clause this often.
const ROUNDS: usize = 3;

/// A chain that no real input may be able to follow: the queries that lead to it, and its clause.
pub struct Suspect(pub Query, pub Arc<Clause>);

enum Finding {
    /// This query went ever deeper.
    Runaway(FlatTerm),
    /// None did, and so many of them went round the chain and ended.
    Ended(usize),
}

/// Lets sample queries confirm or overturn a prediction of non-termination.
pub fn reconsider(
    verdict: Verdict,
    Suspect(shape, clause): &Suspect,
    problem: &Problem,
    budget: &Budget,
) -> Verdict {
    match try_samples(problem, [&verdict.query, shape], clause, budget) {
        None => verdict,
        Some(Finding::Runaway(query)) => Verdict {
            witness: Some(query),
            ..verdict
        },
        Some(Finding::Ended(count)) => Verdict {
            outcome: Outcome::PredictedTerminating,
            method: Some("trials"),
            explanation: vec![
                format!(
                    "nothing was seen to shrink in the recursion of {},",
                    clause.indicator()
                ),
                format!(
                    "but no sample query ran away, and {count} went round it and came to an end"
                ),
            ],
            ..Verdict::unknown(&verdict.query)
        },
    }
}

/// Tries queries of the mode, every other one with the shape that leads into the chain.
fn try_samples(
    problem: &Problem,
    [mode, shape]: [&Query; 2],
    clause: &Clause,
    budget: &Budget,
) -> Option<Finding> {
    let mut sampler = Sampler::new(problem, mode);
    let (mut ended, mut work, mut tried) = (0, 0, FxHashSet::default());
    for (count, template) in (0..MAX_TRIALS).zip([shape, mode].into_iter().cycle()) {
        let goal = sampler.instance(template, count * 4 / MAX_TRIALS + 1);
        if budget.is_spent() {
            return None;
        } else if work > TOTAL_FUEL {
            break;
        } else if !tried.insert(goal.clone()) {
            continue;
        }
        let inputs = Vec::new();
        let query = Query { goal, inputs };
        let fuel = Fuel::new(FUEL, budget);
        let mut explorer = Explorer::new(problem, &query, None, &fuel);
        explorer.counted = Some((clause, 0));
        let stop = explorer.walk();
        work += FUEL - fuel.left();
        let depth = explorer.branch.calls.iter().map(|it| it.depth).max();
        match stop {
            Ok(()) | Err(Stop::Ends) => {
                ended += usize::from(explorer.counted.is_some_and(|it| it.1 >= ROUNDS))
            }
            Err(Stop::GiveUp(Obstacle::OutOfFuel, _)) if depth < Some(DEEP) => {}
            Err(Stop::GiveUp(Obstacle::OutOfFuel | Obstacle::TooLarge, _))
                if explorer.branch.doubts == 0 =>
            {
                return Some(Finding::Runaway(query.goal.clone()));
            }
            Err(_) => return None,
        }
    }
    (ended > 0).then_some(Finding::Ended(ended))
}
