//! Queries with no input, followed exactly. They find the query that a prediction says to try. They
//! are also a second opinion on a chain that passes tests whose outcome the moded tree could only
//! guess, such as `X > Y`, since real inputs may not stay in it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::explorer::Explorer;
use super::log::{Log, Logged};
use super::sampler::Sampler;
use super::stop::{Obstacle, Stop};
use crate::analysis::fuel::Fuel;
use crate::analysis::{Budget, Outcome, Problem, Query, Verdict};
use crate::program::Clause;
use crate::term::FlatTerm;

const MAX_TRIALS: usize = 2000;
/// The trials when there is no chain to test.
const SAMPLES: usize = 24;
/// The work for one trial, and for all.
const FUEL: usize = 600_000;
const TOTAL_FUEL: usize = 20_000_000;
/// A trial that runs out of fuel with fewer ancestors is taken to be in a large finite search.
const DEEP: usize = 100;
/// A trial has tested the chain if it applied the chain's clause this often.
const ROUNDS: usize = 3;

const NO_QUERY: &str = "no query to try was found: none of the samples was seen to run on";

/// A chain without decrease.
pub struct Suspect {
    /// The queries that lead to it, and one of them.
    pub shape: Query,
    pub example: FlatTerm,
    pub clause: Arc<Clause>,
    /// Whether it may be that no real input can follow it.
    pub is_doubtful: bool,
}

enum Trial {
    /// It still ran, ever deeper, when its fuel was spent.
    Runaway,
    /// It applied the chain's clause so often.
    Ended(usize),
    /// It was in a large search that may well be finite.
    Wide,
    Unsure,
}

/// Lets sample queries confirm or overturn a prediction of non-termination. Every other one has the
/// shape that leads into the chain.
pub fn reconsider(
    mut verdict: Verdict,
    suspect: &Suspect,
    problem: &Problem,
    budget: &Budget,
) -> Verdict {
    let (mode, mut sampler) = (verdict.query.clone(), Sampler::new(problem, &verdict.query));
    let trials = if suspect.is_doubtful {
        MAX_TRIALS
    } else {
        MAX_TRIALS / 10
    };
    let templates = (0..trials).zip([&suspect.shape, &mode].into_iter().cycle());
    let samples =
        templates.map(|(count, template)| sampler.instance(template, count * 4 / trials + 1));
    let (mut rounds, mut is_sure, mut work, mut tried) = (0, true, 0, FxHashSet::default());
    for goal in [suspect.example.clone()].into_iter().chain(samples) {
        if work > TOTAL_FUEL / if is_sure && suspect.is_doubtful { 1 } else { 5 }
            || budget.is_spent()
        {
            break;
        } else if !tried.insert(goal.clone()) {
            continue;
        }
        let fuel = Fuel::new(FUEL, budget);
        match follow(problem, &goal, Some(&suspect.clause), &fuel) {
            Trial::Runaway => {
                verdict.witness = Some(goal);
                return verdict;
            }
            Trial::Ended(applied) => rounds += usize::from(applied >= ROUNDS),
            Trial::Wide => {}
            Trial::Unsure => is_sure = false,
        }
        work += FUEL - fuel.left();
    }
    if rounds == 0 || !is_sure || !suspect.is_doubtful || budget.is_late() {
        verdict.explanation.push(NO_QUERY.into());
        return verdict;
    }
    Verdict {
        outcome: Outcome::PredictedTerminating,
        method: Some("trials"),
        explanation: vec![
            format!(
                "nothing was seen to shrink in the recursion of {},",
                suspect.clause.indicator()
            ),
            format!("but no sample query ran away, and {rounds} went round it and came to an end"),
        ],
        ..Verdict::unknown(&verdict.query)
    }
}

/// A prediction for a query whose moded tree was too large, and had no chain as far as it was walked.
pub fn by_samples(problem: &Problem, walked: &Verdict, budget: &Budget) -> Option<Verdict> {
    let (query, mut tried) = (&walked.query, FxHashSet::default());
    let (mut sampler, mut verdict) = (Sampler::new(problem, query), Verdict::unknown(query));
    verdict.method = Some("samples");
    for count in (0..SAMPLES).take_while(|&it| it == 0 || !budget.is_spent()) {
        let goal = sampler.instance(query, count * 4 / SAMPLES + 1);
        if !tried.insert(goal.clone()) {
            continue;
        }
        match follow(problem, &goal, None, &Fuel::new(FUEL, budget)) {
            Trial::Runaway => {
                (verdict.outcome, verdict.witness) = (Outcome::PredictedNonTerminating, Some(goal));
                verdict
                    .explanation
                    .push("a sample query recursed ever deeper".into());
                return Some(verdict);
            }
            Trial::Unsure => return None,
            Trial::Ended(_) | Trial::Wide => {}
        }
    }
    let (nodes, samples) = (walked.nodes?, tried.len());
    verdict.outcome = Outcome::PredictedTerminating;
    verdict.explanation.push(format!(
        "the first {nodes} goals of the moded tree show no loop, and of {samples} sample queries none ran away"
    ));
    Some(verdict).filter(|_| !budget.is_late())
}

fn follow(problem: &Problem, goal: &FlatTerm, clause: Option<&Clause>, fuel: &Fuel) -> Trial {
    let query = Query::concrete(goal.view());
    let mut explorer = Explorer::new(problem, &query, None, fuel);
    explorer.counted = clause.map(|it| (it, 0));
    let (stop, branch) = (explorer.walk(), &explorer.branch);
    let depth = branch.calls.iter().map(|it| it.depth).max();
    match stop {
        Ok(()) | Err(Stop::Ends) => Trial::Ended(explorer.counted.map_or(0, |it| it.1)),
        Err(Stop::GiveUp(Obstacle::OutOfFuel, _)) if depth < Some(DEEP) => Trial::Wide,
        // A run has no occurs check, and might have gone another way.
        Err(Stop::GiveUp(Obstacle::OutOfFuel | Obstacle::TooLarge, _))
            if branch.doubts == 0 && !branch.store.occurs_check_failed =>
        {
            Trial::Runaway
        }
        Err(_) => Trial::Unsure,
    }
}

/// The calls of a query, unless it ends within the fuel.
pub fn log_of_long_run(problem: &Problem, query: &Query, fuel: &Fuel) -> Option<Vec<Logged>> {
    let mut explorer = Explorer::new(problem, query, None, fuel);
    explorer.log = Some(Log::default());
    let stop = explorer.walk();
    let is_long = matches!(
        stop,
        Err(Stop::GiveUp(Obstacle::OutOfFuel | Obstacle::TooLarge, _))
    );
    Some(explorer.log?.calls)
        .filter(|calls| is_long && calls.len() > if fuel.left() == 0 { 0 } else { ROUNDS })
}
