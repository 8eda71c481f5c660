//! Poole and Goebel's rule: a goal that is identical to an ancestor, under the current bindings, is
//! never needed for a proof.

use std::iter::successors;

use super::{Check, CheckInfo, Flag, Needs, Notes, Scene};
use crate::loops::branch::StepId;
use crate::loops::{Action, Likeness};

pub const IDENTICAL: CheckInfo = CheckInfo {
    name: "identical",
    catches: "a goal that is == to an ancestor under the current bindings",
    may_lose: "nothing, if the program is pure",
    costs: "a comparison with each ancestor of its predicate that had variables",
    needs: Needs::Ancestors,
    default_action: Action::Prune,
    make: Some(|_| Box::new(Identical::default())),
};

#[derive(Default)]
struct Identical {
    /// The nearest goal that had variables, of each step and its kin. Only those can have changed.
    open: Notes<Option<StepId>>,
}

impl Check for Identical {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (branch, ground) = (scene.branch, scene.step().goal().is_ground());
        let above = |open: &Notes<_>, id: StepId| *open.get(branch[id].kin?);
        let nearest = above(&self.open, scene.id);
        self.open
            .set(scene.id, if ground { nearest } else { Some(scene.id) });
        let unchanged = scene.step().twin.filter(|_| ground);
        let candidates = unchanged
            .into_iter()
            .chain(successors(nearest, |&id| above(&self.open, id)));
        scene.find(Likeness::Identical, candidates, |scene, ancestor| {
            branch.are_identical(scene.machine, ancestor, scene.id)
        })
    }
}
