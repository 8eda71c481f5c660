//! A recursion that takes exponential time, because it solves the same call again and again.

use rustc_hash::FxHashMap;

use super::review::{Grade, Suspect};
use crate::arrange::Arrange;
use crate::loops::Symptom;
use crate::loops::branch::{Branch, StepId};
use crate::loops::describe::{Written, lone_link, place};
use crate::machine::{Machine, ProcedureId, SiteId};
use crate::term::FlatTerm;

/// The distinct goals that are counted.
const MOST_GOALS: usize = 1 << 10;
/// On average, each must have been solved this often.
const OFTEN: u64 = 4;
const LEAST_CALLS: u64 = 64;

/// The calls of a predicate under its latest outermost one.
#[derive(Default)]
struct Calls {
    count: u64,
    goals: FxHashMap<u64, (u64, FlatTerm)>,
    sites: Vec<SiteId>,
}

#[derive(Default)]
pub struct Recomputations(FxHashMap<ProcedureId, Calls>);

impl Recomputations {
    pub fn called(&mut self, branch: &Branch, id: StepId) {
        let (step, goal) = (&branch[id], branch[id].goal());
        if step.library || step.twin.is_some() {
            return;
        }
        let calls = self.0.entry(step.procedure).or_default();
        // A window that opens in the middle of the recursion sees it entered from its own clauses.
        if step.kin.is_none()
            && step.site.is_none_or(|site| !calls.sites.contains(&site))
            && step.parent.is_some()
        {
            *calls = Calls::default();
            return;
        }
        calls.sites.extend(
            step.site
                .filter(|it| step.kin.is_some() && !calls.sites.contains(it)),
        );
        if goal.whole && calls.goals.len() < MOST_GOALS {
            calls.count += 1;
            calls
                .goals
                .entry(goal.hash)
                .or_insert_with(|| (0, goal.term.clone()))
                .0 += 1;
        }
    }

    /// The predicate with the most such calls, if they come from two places or more.
    pub fn suspect(&self, machine: &Machine) -> Option<Suspect> {
        let repeats =
            |it: &(_, &Calls)| it.1.count >= LEAST_CALLS.max(OFTEN * it.1.goals.len() as u64);
        let (&procedure, calls) = self.0.iter().filter(repeats).max_by_key(|it| it.1.count)?;
        let mut places: Vec<_> = calls
            .sites
            .iter()
            .filter_map(|&site| place(machine, Some(site)))
            .collect();
        places.arrange_by_key(|it| it.span.start);
        places.dedup();
        // The largest that repeats says more than a base case.
        let (times, goal) =
            (calls.goals.values().filter(|it| it.0 >= OFTEN)).min_by_key(|it| it.0)?;
        let written = calls
            .sites
            .iter()
            .filter_map(|&site| Written::at(machine, site));
        let written = written.max_by_key(|it| it.clause.locate(it.goal()).map(|at| at.span.start));
        (places.len() > 1).then(|| Suspect {
            predicate: machine.procedure(procedure).shown_as,
            grade: Grade::Bounded,
            consumer: None,
            symptoms: vec![Symptom::Recomputes {
                times: *times,
                places,
            }],
            chain: vec![lone_link(goal.clone(), false, written.as_ref())],
            trail: None,
        })
    }
}
