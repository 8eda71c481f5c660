//! Turns steps of the branch into reports in the user's terms.

mod chain;
mod consumer;
mod trend;

use std::sync::Arc;

pub use chain::{chain, lone_link};
pub use consumer::{Written, consumer};
pub use trend::{Sight, Trends};

use super::branch::{Branch, StepId};
use super::checks::Flag;
use super::{Action, Certainty, Hint, Likeness, Link, LoopReport, Symptom};
use crate::machine::{Machine, Scope, SiteId, Waiting};
use crate::program::library::is_library;
use crate::syntax::Location;
use crate::term::Indicator;

const MOST_SYMPTOMS: usize = 3;

/// A report of `auto`'s suspected grade, which the other kinds amend.
pub fn report(predicate: Indicator, mut symptoms: Vec<Symptom>, chain: Vec<Link>) -> LoopReport {
    let hint = hint(&symptoms, &chain);
    symptoms.truncate(MOST_SYMPTOMS);
    let written = |link: &Link| link.call.clone().filter(|at| !is_library(&at.source));
    LoopReport {
        check: "auto",
        certainty: Certainty::Suspected,
        predicate,
        action: Action::Warn,
        obstacle: None,
        lossy: false,
        times: 1,
        symptoms,
        hint,
        location: chain.iter().rev().find_map(written),
        chain,
    }
}

pub fn flagged(machine: &Machine, branch: &Branch, check: &'static str, flag: &Flag) -> LoopReport {
    let (first, last) = (&branch[flag.steps[0]], &branch[flag.goal()]);
    let (mut symptoms, mut likeness) = (Vec::new(), flag.likeness);
    if matches!(likeness, Likeness::Expanded | Likeness::NoSmaller) {
        match first.is_variant_of(last) {
            true => likeness = Likeness::Variant,
            false => symptoms = Trends::new(machine, branch, &flag.steps, Sight::Copies).symptoms,
        }
    }
    symptoms.push(Symptom::Repeats(likeness));
    if last.twin == Some(flag.steps[0]) {
        symptoms.extend(round_trip(machine, branch, flag.steps[0], flag.goal()));
    }
    let predicate = machine.procedure(last.procedure).shown_as;
    LoopReport {
        check,
        ..report(predicate, symptoms, chain(machine, branch, &flag.steps))
    }
}

pub fn proved(machine: &Machine, branch: &Branch, ancestor: StepId, goal: StepId) -> LoopReport {
    let flag = Flag {
        likeness: Likeness::Variant,
        steps: vec![ancestor, goal],
    };
    LoopReport {
        certainty: Certainty::Proved,
        action: Action::Stop,
        ..flagged(machine, branch, "auto", &flag)
    }
}

/// What happens to the arguments on the way from a goal to its variant.
fn round_trip(machine: &Machine, branch: &Branch, ancestor: StepId, goal: StepId) -> Vec<Symptom> {
    let kin = std::iter::successors(Some(goal), |&id| branch[id].kin);
    let mut round: Vec<_> = kin.take_while(|&id| id > ancestor).collect();
    round.reverse();
    // Three rounds show what a single one cannot: that the values come back.
    let mut symptoms = Trends::new(
        machine,
        branch,
        &[&[ancestor], &round.repeat(3)[..]].concat(),
        Sight::Copies,
    )
    .symptoms;
    symptoms.retain(|symptom| {
        matches!(
            symptom,
            Symptom::Circles { .. } | Symptom::CyclicTerm { .. }
        )
    });
    symptoms
}

/// The next step that the most specific symptom calls for.
fn hint(symptoms: &[Symptom], chain: &[Link]) -> Option<Hint> {
    let last = chain.last()?;
    let in_recursion = |at: &Location| {
        let mut clauses = chain
            .iter()
            .skip_while(|link| !link.repeats)
            .flat_map(|link| &link.clause);
        clauses.any(|clause| {
            clause
                .location
                .as_ref()
                .is_some_and(|whole| encloses(whole, at))
        })
    };
    let ranked = symptoms.iter().filter_map(|symptom| {
        Some(match symptom {
            Symptom::CyclicTerm { .. } => (0, Some(Hint::OccursCheck)),
            Symptom::Circles { .. } => (2, Some(Hint::Visited)),
            Symptom::RepeatedAnswers { .. } | Symptom::TableGrows { .. } => (3, None),
            Symptom::Falls { argument, .. } => (
                1,
                Some(Hint::Guard {
                    argument: *argument,
                }),
            ),
            Symptom::EndlessAnswers | Symptom::Collected { .. } => (4, Some(Hint::LimitSolutions)),
            Symptom::Rejected { by: Some(at), .. } if in_recursion(at) => {
                (0, Some(Hint::TestEarlier))
            }
            Symptom::Rejected { .. } => (4, Some(Hint::BoundGenerator)),
            Symptom::StateChanges => (5, Some(Hint::StateNeverSettles)),
            _ if last.library
                || chain
                    .iter()
                    .skip_while(|link| !link.repeats)
                    .skip(1)
                    .any(|link| link.negated) =>
            {
                return None;
            }
            Symptom::Rises { argument, .. } => (
                7,
                Some(Hint::Guard {
                    argument: *argument,
                }),
            ),
            Symptom::Grows { .. } => (6, Some(Hint::NoProgress)),
            Symptom::Repeats(Likeness::Variant | Likeness::Identical)
                if is_left_recursive(chain) =>
            {
                (8, Some(Hint::LeftRecursion))
            }
            Symptom::Repeats(Likeness::Variant | Likeness::Identical) => {
                (8, Some(Hint::NoProgress))
            }
            _ => return None,
        })
    });
    ranked.min_by_key(|&(rank, _)| rank)?.1
}

fn encloses(whole: &Location, part: &Location) -> bool {
    Arc::ptr_eq(&whole.source, &part.source)
        && (whole.span.start..whole.span.end).contains(&part.span.start)
}

/// Whether each call of the loop is the first goal of its clause, and some are not the last.
fn is_left_recursive(chain: &[Link]) -> bool {
    let first = chain.iter().position(|link| link.repeats).unwrap_or(0);
    let lengths = chain[first..].windows(2).map(|pair| {
        let clause = pair[0].clause.as_ref()?.source.as_ref()?;
        let goals = clause.body().ok()?.goals();
        (clause.locate(*goals.first()?) == pair[1].call).then_some(goals.len())
    });
    lengths
        .collect::<Option<Vec<_>>>()
        .is_some_and(|lengths| lengths.iter().any(|&goals| goals > 1))
}

/// Where a goal was written.
pub fn place(machine: &Machine, site: Option<SiteId>) -> Option<Location> {
    machine.site(site?).location()
}

/// The compiled goals that wait for the selected one, nearest first, as far as is quick to see.
pub fn waiting_sites(machine: &Machine, farthest: usize) -> impl Iterator<Item = SiteId> {
    machine
        .continuation()
        .take(farthest)
        .filter_map(|waiting| match waiting {
            Waiting::Code(site) => Some(site),
            _ => None,
        })
}

/// A few of the user's running goals, innermost first.
pub fn whereabouts(machine: &Machine, latest: Option<SiteId>) -> Vec<Location> {
    const MOST: usize = 8;
    let sites = latest
        .into_iter()
        .chain(waiting_sites(machine, 1 << 16))
        .map(|site| machine.site(site));
    let mut places = Vec::new();
    for at in sites
        .filter(|site| site.scope == Scope::User)
        .filter_map(|site| site.location())
    {
        if places.len() < MOST && !places.contains(&at) {
            places.push(at);
        }
    }
    places
}
