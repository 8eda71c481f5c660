//! Stable and ordered programs: Stroetmann, "A completeness result for SLDNF-resolution".
//!
//! Departures: a call to a lower level is always in order, even from a head with no input;
//! disjunctions, conditions, cuts and simple built-ins are allowed, though a cut or a condition
//! forfeits the claim that the answers are complete.

mod check;
mod moded;
mod stability;
#[cfg(test)]
mod tests;
mod weights;
mod words;

use std::collections::{BTreeMap, BTreeSet};

pub use stability::stability_warnings;

use super::graph::{components, positions};
use crate::analysis::{Attempt, Budget, Problem, Query, Technique};
use crate::arrange::Arrange;
use crate::program::Clause;
use crate::syntax::{Location, writeq};
use crate::term::{FlatTerm, Symbol};
use check::Certificate;
use moded::{Moded, Name};
use words::mode_text;

/// How many modes, levels or weights the explanation lists.
const MAX_LISTED: usize = 12;

pub struct Ordered;

/// Why the test fails, and where.
pub struct Refusal {
    reason: String,
    location: Option<Location>,
}

impl Refusal {
    fn new(reason: &str) -> Refusal {
        Refusal {
            reason: reason.into(),
            location: None,
        }
    }

    fn out_of_time() -> Refusal {
        Refusal::new("the time ran out")
    }
}

/// How far the test came.
enum Finding {
    Inapplicable(Refusal),
    Unstable(Refusal),
    Unordered(Refusal),
    /// With whether all its answers are found.
    Consistent(Certificate, bool),
}

impl Technique for Ordered {
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt {
        let (prefix, refusal, stable, ordered) = match test(problem, query, budget) {
            Finding::Inapplicable(refusal) => ("", refusal, None, None),
            Finding::Unstable(refusal) => ("not stable: ", refusal, Some(false), None),
            Finding::Unordered(refusal) => {
                ("stable but not ordered: ", refusal, Some(true), Some(false))
            }
            Finding::Consistent(certificate, is_complete) => {
                return Attempt::Terminating {
                    assumes_integers: false,
                    method: "ordered",
                    explanation: explain(&certificate, is_complete),
                    stable: Some(true),
                    ordered: Some(true),
                };
            }
        };
        Attempt::Failed {
            reason: format!("{prefix}{}", refusal.reason),
            location: refusal.location,
            stable,
            ordered,
        }
    }
}

fn test(problem: &Problem, query: &Query, budget: &Budget) -> Finding {
    let holder = Clause::bare(query.goal.clone());
    let start =
        Moded::of_query(query, &holder, problem).ok_or(Refusal::new("the query is not callable"));
    let (modes, program) = match start.and_then(|start| moded::infer(start, problem, budget)) {
        Ok(inferred) => inferred,
        Err(refusal) => return Finding::Inapplicable(refusal),
    };
    if let Some(refusal) = program
        .iter()
        .find_map(|moded| moded.instability(&modes, problem))
    {
        return Finding::Unstable(refusal);
    }
    let levels = levels(modes.keys().copied(), &program, problem);
    let certificate = match weights::solve(&program, &modes, &levels, problem, budget) {
        Ok(weights) => Certificate {
            modes,
            levels,
            weights,
        },
        Err(refusal) if budget.is_spent() => return Finding::Inapplicable(refusal),
        Err(refusal) => return Finding::Unordered(refusal),
    };
    if !certificate.proves(problem, query) {
        return Finding::Inapplicable(Refusal::new(
            "the checker could not confirm the weights that were found",
        ));
    }
    Finding::Consistent(certificate, program.iter().all(|moded| !moded.flow.commits))
}

/// The lowest levels under which only recursive calls stay on their level.
fn levels(
    names: impl Iterator<Item = Name>,
    program: &[Moded],
    problem: &Problem,
) -> BTreeMap<Name, usize> {
    let mut edges: BTreeSet<_> = names.map(|name| (name, name)).collect();
    for moded in program {
        edges.extend(
            moded
                .calls(problem)
                .filter_map(|(_, callee)| Some((moded.owner?, callee))),
        );
    }
    let groups = components(edges.iter().copied());
    let group_of = positions(&groups);
    let steps: BTreeSet<_> = edges
        .iter()
        .map(|(from, to)| (group_of[from], group_of[to]))
        .collect();
    let mut heights = vec![0; groups.len()];
    for (from, to) in steps.into_iter().filter(|(from, to)| from != to) {
        heights[from] = heights[from].max(heights[to] + 1);
    }
    group_of
        .into_iter()
        .map(|(name, group)| (name, heights[group]))
        .collect()
}

fn explain(
    Certificate {
        modes,
        levels,
        weights,
    }: &Certificate,
    is_complete: bool,
) -> Vec<String> {
    let mut names: Vec<_> = modes.keys().collect();
    names.arrange_by_key(|&name| (std::cmp::Reverse(levels[name]), name.1.parts()));
    let heavy = weights.iter().filter(|&(_, &weight)| weight > 1);
    let mut heavy: Vec<_> = heavy
        .map(|(symbol, weight)| format!("{} = {weight}", symbol_text(symbol)))
        .collect();
    heavy.arrange();
    let weights = match heavy.is_empty() {
        true => "every symbol weighs 1".into(),
        false => format!("{}; any other symbol weighs 1", listed(heavy)),
    };
    let promise = match is_complete {
        true => "the query cannot flounder, and its answers are complete",
        false => "the query cannot flounder (a cut or a condition may still discard answers)",
    };
    let modes = names.iter().map(|&it| mode_text(it.1, &modes[it]));
    let levels = names.iter().map(|&it| format!("{} = {}", it.1, levels[it]));
    vec![
        "stable and ordered: each recursive call has ground inputs, lighter than the head's".into(),
        format!("modes: {}", listed(modes.collect())),
        format!("levels: {}", listed(levels.collect())),
        format!("weights: {weights}"),
        promise.into(),
    ]
}

fn symbol_text(symbol: &Symbol) -> String {
    match symbol.indicator().filter(|functor| functor.arity > 0) {
        Some(functor) => writeq(FlatTerm::from(functor).view()),
        None => writeq(FlatTerm::leaf(symbol.clone()).view()),
    }
}

fn listed(mut items: Vec<String>) -> String {
    if items.len() > MAX_LISTED {
        let more = items.split_off(MAX_LISTED).len();
        items.push(format!("and {more} more"));
    }
    if items.is_empty() {
        "none".into()
    } else {
        items.join(", ")
    }
}
