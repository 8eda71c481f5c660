//! Turns steps of the branch into reports in the user's terms.

mod bounds;
mod chain;
mod consumer;
mod hint;
mod labeling;
mod recursion;
mod trend;

pub use chain::{KEPT, chain, lone_link};
pub use consumer::{Written, consumer};
pub use labeling::explain_labeling;
pub use trend::{Sight, Trends};

use super::branch::{Branch, StepId};
use super::{Action, Certainty, Likeness, Link, LoopReport, Symptom};
use crate::machine::{Machine, Scope, SiteId, Waiting};
use crate::program::library::is_library;
use crate::syntax::Location;
use crate::term::Indicator;

const MOST_SYMPTOMS: usize = 3;

/// A report of `auto`'s suspected grade, which the other kinds amend.
pub fn report(
    machine: &Machine,
    predicate: Indicator,
    mut symptoms: Vec<Symptom>,
    chain: Vec<Link>,
) -> LoopReport {
    let hint = hint::hint(machine, predicate, &symptoms, &chain);
    symptoms.truncate(MOST_SYMPTOMS);
    let written = |link: &Link| link.call.clone().filter(|at| !is_library(&at.source));
    // A private helper of the library may serve several predicates.
    let named = |link: &Link| link.goal.view().indicator().filter(|_| link.library);
    let is_private = chain
        .last()
        .and_then(named)
        .is_some_and(|last| last != predicate);
    let called = chain.iter().rfind(|link| written(link).is_some());
    LoopReport {
        check: "auto",
        certainty: Certainty::Suspected,
        predicate: called
            .and_then(named)
            .filter(|_| is_private)
            .unwrap_or(predicate),
        action: Action::Warn,
        obstacle: None,
        lossy: false,
        times: 1,
        symptoms,
        reason: None,
        was_shown: false,
        query: None,
        hint,
        location: super::blame::blame(&chain, &machine.operators),
        chain,
    }
}

pub fn flagged(
    machine: &Machine,
    branch: &Branch,
    check: &'static str,
    mut likeness: Likeness,
    steps: &[StepId],
) -> LoopReport {
    let goal = steps[steps.len() - 1];
    let (first, last) = (&branch[steps[0]], &branch[goal]);
    let mut symptoms = Vec::new();
    if matches!(likeness, Likeness::Expanded | Likeness::NoSmaller) {
        match first.is_variant_of(last) {
            true => likeness = Likeness::Variant,
            false => symptoms = Trends::new(machine, branch, steps, Sight::Copies).symptoms,
        }
    }
    symptoms.push(Symptom::Repeats(likeness));
    if last.twin == Some(steps[0]) {
        symptoms.extend(round_trip(machine, branch, steps[0], goal));
    }
    let predicate = machine.procedure(last.procedure).shown_as;
    LoopReport {
        check,
        ..report(machine, predicate, symptoms, chain(machine, branch, steps))
    }
}

pub fn proved(machine: &Machine, branch: &Branch, ancestor: StepId, goal: StepId) -> LoopReport {
    LoopReport {
        certainty: Certainty::Proved,
        action: Action::Stop,
        ..flagged(
            machine,
            branch,
            "auto",
            Likeness::Variant,
            &[ancestor, goal],
        )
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
