//! Loops in which no goal repeats, and each round needs an induction of its own.
//!
//! The problem is that of Emmes, Enger and Giesl, "Proving non-looping non-termination
//! automatically" (2012), and of Payet, "Non-termination of logic programs using patterns" (2025).
//! They unfold rules into patterns with one counter. Here a `lemma` has a size for each tower, list
//! and integer, and polynomial relations among them. `search` guesses lemmas from a run, and `check`
//! proves them in Prolog's own order, so cuts, negations and errors are accounted for.

mod check;
mod explain;
mod lemma;
mod polynomial;
mod search;
#[cfg(test)]
mod tests;

use super::check::Harmless;
use crate::analysis::fuel::Fuel;
use crate::analysis::prediction::{Logged, log_of_long_run};
use crate::analysis::{Attempt, Budget, Problem, Query};
use crate::loops::Link;
use crate::term::{FlatTerm, Term};
use lemma::Lemma;

/// The most queries that are run, and the most of those that may go on for long.
const MAX_QUERIES: usize = 600;
const MAX_LONG_RUNS: usize = 8;
/// The fuel for one run.
const RUN: usize = 300_000;

/// A proof that the search for all the answers of a goal never ends.
pub struct Endless {
    pub may_answer: bool,
    pub may_write: bool,
}

/// Whether a query that has no input provably never ends. If its own run is too slow to show much,
/// smaller goals of its kind suggest the lemmas.
pub fn never_ends(problem: &Problem, query: &Query, fuel: &Fuel) -> Option<Endless> {
    let (goal, run) = (query.goal.view(), RUN.min(fuel.left() / 10));
    let log = fuel.lend(run, |fuel| log_of_long_run(problem, query, fuel))?;
    let own = fuel.lend(fuel.left() / 2, |fuel| {
        search::find_lemmas(problem, query, &log, fuel)
    });
    let (lemmas, _) = own.or_else(|| {
        let given: Vec<bool> = goal.args().map(Term::is_ground).collect();
        let mode = Query::of(goal.indicator()?, |it| given[it as usize]);
        let harmless = Harmless::new(problem, mode.predicate(), fuel)?;
        let mut logs = long_runs(problem, &harmless, &mode, run, fuel);
        logs.find_map(|log| search::find_lemmas(problem, query, &log, fuel))
    })?;
    Some(Endless {
        may_answer: !lemmas[0].answers.is_empty(),
        may_write: check::review(problem, &lemmas, fuel)?.may_write,
    })
}

pub fn refute(
    problem: &Problem,
    harmless: &Harmless,
    query: &Query,
    units: usize,
    budget: &Budget,
) -> Option<Attempt> {
    let (mut lemmas, chain) = prove(problem, harmless, query, &Fuel::new(units, budget))?;
    search::simplify(problem, query, &mut lemmas, &Fuel::new(units / 4, budget));
    Some(Attempt::NonTerminating {
        method: "induction",
        explanation: explain::lemmas(&lemmas, &problem.operators),
        witness: lemmas[0].goal.term.clone(),
        chain,
    })
}

fn prove(
    problem: &Problem,
    harmless: &Harmless,
    query: &Query,
    fuel: &Fuel,
) -> Option<(Vec<Lemma>, Vec<Link>)> {
    long_runs(problem, harmless, query, RUN, fuel)
        .find_map(|log| search::find_lemmas(problem, query, &log, fuel))
}

/// The logs of small queries of the mode that do not end within so much fuel.
fn long_runs(
    problem: &Problem,
    harmless: &Harmless,
    mode: &Query,
    run: usize,
    fuel: &Fuel,
) -> impl Iterator<Item = Vec<Logged>> {
    let goals = search::queries(harmless, mode).take(MAX_QUERIES);
    let log = move |goal: FlatTerm| {
        fuel.lend(run, |fuel| {
            log_of_long_run(problem, &Query::concrete(goal.view()), fuel)
        })
    };
    goals
        .take_while(|_| fuel.spend(200).is_some())
        .filter_map(log)
        .take(MAX_LONG_RUNS)
}
