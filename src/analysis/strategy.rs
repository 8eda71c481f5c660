//! Prove termination, else prove non-termination, else predict (Shen et al., Figure 1).

use std::time::Instant;

use super::assumptions::Reach;
use super::prediction::{EXHAUSTION, Pruning, predict};
use super::termination::{Ordered, Ranking, Tabled};
use super::{
    Attempt, Budget, Outcome, Problem, Query, Technique, Verdict, guarded, nontermination,
};
use crate::syntax::writeq;
use crate::term::FlatTerm;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Prove if possible, else predict
    #[default]
    Auto,
    /// Only predict
    Predict,
    /// Only Stroetmann's test for stable and ordered programs
    Ordered,
    /// Only prove
    Prove,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strategy {
    pub method: Method,
    pub repetitions: Option<usize>,
    pub pruning: Pruning,
}

pub fn analyze(problem: &Problem, query: &Query, strategy: Strategy, budget: &Budget) -> Verdict {
    let decide = || {
        let reach = Reach::new(problem, query);
        vetted(&reach, query, |verdict| {
            search(problem, strategy, budget, reach.is_unsettled(), verdict)
        })
    };
    guarded(decide).unwrap_or_else(|fault| Verdict {
        reason: Some(fault.to_string()),
        ..Verdict::unknown(query)
    })
}

/// What a search finds, as far as the program's flags and directives let it stand, and what it assumes.
/// If the facts are unsettled, only the general prover's proof counts: it allows for any.
pub(super) fn vetted(reach: &Reach, query: &Query, search: impl FnOnce(&mut Verdict)) -> Verdict {
    let (start, mut verdict) = (Instant::now(), Verdict::unknown(query));
    if reach.objection(Outcome::Unknown).is_none() {
        search(&mut verdict);
    }
    if reach.is_unsettled() && verdict.method != Some("ranking") {
        verdict.outcome = verdict.outcome.as_prediction();
    }
    if let Some((reason, location)) = reach.objection(verdict.outcome) {
        verdict = Verdict::unknown(query);
        (verdict.reason, verdict.location) = (Some(reason), location);
    } else if verdict.outcome != Outcome::Unknown {
        reach.list_assumptions(&mut verdict);
    }
    let time = start.elapsed();
    Verdict { time, ..verdict }
}

fn search(
    problem: &Problem,
    strategy: Strategy,
    budget: &Budget,
    unsettled: bool,
    verdict: &mut Verdict,
) {
    if prove(
        problem,
        &schedule(strategy.method, unsettled),
        budget,
        verdict,
    ) {
        return;
    }
    if matches!(strategy.method, Method::Auto | Method::Predict) {
        *verdict = Verdict {
            stable: verdict.stable,
            ordered: verdict.ordered,
            ..predict(problem, &verdict.query, strategy, budget)
        };
    }
    if verdict.outcome == Outcome::Unknown && budget.is_interrupted() {
        (verdict.reason, verdict.location) = (Some("interrupted".into()), None);
    }
}

/// Tries the techniques on the verdict's query, each with its share of what is left. True once one
/// has had the last word.
pub(super) fn prove(
    problem: &Problem,
    steps: &[(&dyn Technique, f64)],
    budget: &Budget,
    verdict: &mut Verdict,
) -> bool {
    let query = verdict.query.clone();
    steps.iter().any(|&(technique, share)| {
        let attempt = technique.attempt(problem, &query, &budget.share(share));
        let fractions = || nontermination::fractional_witness(problem, &query, budget);
        accept(attempt, fractions, verdict)
    })
}

/// Records an attempt, unless it assumes integers and `fractions` finds a loop. True if that is the last word.
pub(super) fn accept(
    attempt: Attempt,
    fractions: impl FnOnce() -> Option<FlatTerm>,
    verdict: &mut Verdict,
) -> bool {
    if matches!(
        attempt,
        Attempt::Terminating {
            assumes_integers: true,
            ..
        }
    ) && let Some(witness) = fractions()
    {
        let witness = writeq(witness.view());
        let reason = format!("it ends when the inputs are integers, but {witness} does not end");
        (verdict.reason, verdict.location) = (Some(reason), None);
        return true;
    }
    record(attempt, verdict);
    verdict.outcome != Outcome::Unknown
}

/// The techniques in turn, each with its share of the time that is then left. At most one kind of
/// proof can succeed, so a glance for a loop may come before the long search for a measure.
fn schedule(method: Method, unsettled: bool) -> Vec<(&'static dyn Technique, f64)> {
    let [glance, thorough] = nontermination::TECHNIQUES;
    let first: [(&dyn Technique, f64); 3] = [(&Ordered, 0.2), (glance, 0.2), (&Tabled, 0.2)];
    let then: &[(&dyn Technique, f64)] = match method {
        Method::Predict => return Vec::new(),
        Method::Ordered => return vec![(&Ordered, 1.0)],
        _ if unsettled => return vec![(&Ranking, 0.5)],
        Method::Prove => &[(&Ranking, 0.7), (thorough, 1.0)],
        Method::Auto => &[(&Ranking, 0.5), (thorough, 0.4), (&EXHAUSTION, 0.4)],
    };
    [&first, then].concat()
}

fn record(attempt: Attempt, verdict: &mut Verdict) {
    let (stable, ordered) = match attempt {
        Attempt::Terminating {
            method,
            explanation,
            stable,
            ordered,
            ..
        } => {
            (verdict.outcome, verdict.method, verdict.explanation) =
                (Outcome::Terminating, Some(method), explanation);
            (verdict.reason, verdict.location) = (None, None);
            (stable, ordered)
        }
        Attempt::NonTerminating {
            method,
            explanation,
            witness,
            chain,
        } => {
            (verdict.outcome, verdict.method, verdict.explanation) =
                (Outcome::NonTerminating, Some(method), explanation);
            (verdict.witness, verdict.chain) = (Some(witness), chain);
            (verdict.reason, verdict.location) = (None, None);
            (None, None)
        }
        Attempt::Failed {
            reason,
            location,
            stable,
            ordered,
        } => {
            if !reason.is_empty() {
                (verdict.reason, verdict.location) = (Some(reason), location);
            }
            (stable, ordered)
        }
    };
    verdict.stable = verdict.stable.or(stable);
    verdict.ordered = verdict.ordered.or(ordered);
}
