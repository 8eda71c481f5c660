//! The explicit checks. To add one, write a file that implements [`Check`] and give it a row in
//! [`CHECKS`].

mod constants;
mod descent;
mod equality;
mod expanded;
mod identical;
mod lists;
mod lp;
mod matching;
mod notes;
mod resultant;
mod rule;
mod scene;
mod sieve;
mod size;
mod subsumption;
mod table;
mod twins;
mod variant;

pub(super) use notes::Notes;
pub(super) use scene::{Knowledge, Scene};
pub(super) use variant::VARIANT;

use super::{Action, Likeness, LoopSettings};
use crate::machine::{Application, CallId};

/// Every check, in the order in which they look at a goal.
pub static CHECKS: &[CheckInfo] = &[
    AUTO,
    identical::IDENTICAL,
    VARIANT,
    matching::INSTANCE,
    matching::GENERAL,
    matching::UNIFY,
    rule::RULE,
    equality::EQUALITY,
    subsumption::SUBSUMPTION,
    size::SIZE,
    expanded::EXPANDED,
    lp::LP,
];

const AUTO: CheckInfo = CheckInfo {
    name: "auto",
    catches: "a goal that provably replays its ancestor; any other loop is only suspected",
    may_lose: "nothing: it never changes what a terminating program does",
    costs: "about 2% of the time",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: None,
};

type Make = fn(&LoopSettings) -> Box<dyn Check>;

/// A check's name and help.
#[derive(Clone, Copy)]
pub struct CheckInfo {
    pub name: &'static str,
    pub catches: &'static str,
    /// What pruning by it may lose.
    pub may_lose: &'static str,
    pub costs: &'static str,
    pub(super) needs: Needs,
    pub(super) default_action: Action,
    /// `auto` has none: it is no test of one goal.
    pub(super) make: Option<Make>,
}

/// What a check must be able to see. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Needs {
    Ancestors,
    /// The clauses that finished subproofs applied.
    Subproofs,
    /// The goals still to be proved, and all that were selected on the way here.
    PendingGoals,
}

pub(super) trait Check {
    /// Looks at a goal that has just been selected. To hear of its clauses, it calls
    /// [`Machine::watch_clauses`](crate::machine::Machine::watch_clauses).
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag>;

    /// Looks at a clause whose head has just unified with the goal, if any check has asked for that.
    fn clause(&mut self, _scene: &mut Scene, _clause: &Application) -> Option<Flag> {
        None
    }

    /// Whether it must see a goal that has no ancestor of its predicate.
    fn sees_every_goal(&self) -> bool {
        false
    }

    /// Whether it can do without the goals of a place that has had its warning.
    fn may_rest(&self) -> bool {
        !self.sees_every_goal()
    }

    fn bytes(&self) -> usize {
        0
    }
}

/// A goal that a check takes for a loop.
pub(super) struct Flag {
    pub likeness: Likeness,
    /// The goals that it matched, oldest first and the flagged one last.
    pub calls: Vec<CallId>,
}

impl Flag {
    fn of(likeness: Likeness, ancestor: CallId, goal: CallId) -> Flag {
        let calls = vec![ancestor, goal];
        Flag { likeness, calls }
    }

    /// A chain of at most so many goals, from its last to the ones before.
    fn chain(last: CallId, length: usize, before: impl FnMut(&CallId) -> Option<CallId>) -> Flag {
        let mut calls: Vec<_> = (std::iter::successors(Some(last), before).take(length)).collect();
        calls.reverse();
        let likeness = Likeness::Expanded;
        Flag { likeness, calls }
    }

    pub fn goal(&self) -> CallId {
        self.calls[self.calls.len() - 1]
    }
}

impl Scene<'_> {
    /// Counts a comparison.
    fn compare(&mut self, test: impl FnOnce(&mut Scene) -> bool) -> bool {
        self.comparisons += 1;
        test(self)
    }

    /// Flags the goal with the first of these earlier ones that passes a test.
    fn find(
        &mut self,
        likeness: Likeness,
        earlier: impl IntoIterator<Item = CallId>,
        mut test: impl FnMut(&mut Scene, CallId) -> bool,
    ) -> Option<Flag> {
        let found = (earlier.into_iter()).find(|&id| self.compare(|scene| test(scene, id)))?;
        Some(Flag::of(likeness, found, self.id))
    }
}
