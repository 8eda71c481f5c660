//! The explicit checks. To add one, write a file that implements [`Check`] and give it a row in
//! [`CHECKS`].

mod constants;
mod equality;
mod expanded;
mod identical;
mod lists;
mod lp;
mod matching;
mod resultant;
mod rule;
mod size;
mod subsumption;
mod variant;

use std::iter::successors;

pub(super) use constants::Constants;
pub(super) use variant::VARIANT;

use super::branch::{Branch, Step, StepId};
use super::{Action, Likeness, LoopSettings};
use crate::machine::{Application, Cell, Machine};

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
    /// Finished subproofs stay on the branch.
    Subproofs,
    /// The goals still to be proved.
    PendingGoals,
}

pub(super) trait Check {
    /// Looks at a goal that has just been selected.
    fn goal(&mut self, _scene: &mut Scene) -> Option<Flag> {
        None
    }

    /// Looks at a clause whose head has just unified with the goal.
    fn clause(&mut self, _scene: &mut Scene, _clause: &Application) -> Option<Flag> {
        None
    }

    fn bytes(&self) -> usize {
        0
    }
}

/// A goal that a check takes for a loop.
pub(super) struct Flag {
    pub likeness: Likeness,
    /// The goals that it matched, oldest first and the flagged one last.
    pub steps: Vec<StepId>,
}

impl Flag {
    pub fn goal(&self) -> StepId {
        self.steps[self.steps.len() - 1]
    }
}

/// What a check can see.
pub(super) struct Scene<'a> {
    pub machine: &'a mut Machine,
    pub branch: &'a Branch,
    /// The goal in question.
    pub id: StepId,
    pub query: &'a [Cell],
    pub constants: &'a Constants,
    /// Each check adds the comparisons that it makes.
    pub comparisons: u64,
}

impl<'a> Scene<'a> {
    fn step(&self) -> &'a Step {
        &self.branch[self.id]
    }

    /// The ancestors that the goal may be said to repeat, nearest first: those of its predicate,
    /// but in the library only variants.
    fn kin(&self) -> impl Iterator<Item = StepId> + use<'a> {
        let (branch, library) = (self.branch, self.step().library);
        let next = move |&id: &StepId| {
            if library {
                branch[id].twin
            } else {
                branch[id].kin
            }
        };
        successors(next(&self.id), next)
    }

    /// Flags the goal with the first of these ancestors that passes a test.
    fn find(
        &mut self,
        likeness: Likeness,
        ancestors: impl IntoIterator<Item = StepId>,
        mut test: impl FnMut(&Scene, StepId) -> bool,
    ) -> Option<Flag> {
        let ancestor = ancestors.into_iter().find(|&ancestor| {
            self.comparisons += 1;
            test(self, ancestor)
        })?;
        Some(Flag {
            likeness,
            steps: vec![ancestor, self.id],
        })
    }
}

/// A check's own note on each step of the branch.
#[derive(Default)]
struct Notes<T>(Vec<T>);

impl<T: Default> Notes<T> {
    /// Sets the note of the newest step.
    fn set(&mut self, id: StepId, note: T) {
        self.0.resize_with(id.index(), T::default);
        self.0.push(note);
    }

    /// The note of a step for which one was set.
    fn get(&self, id: StepId) -> &T {
        &self.0[id.index()]
    }
}
