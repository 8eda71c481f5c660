//! Rule termination (Brough and Walker, as in Wong and Bic, section 1).

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::lists::Lists;
use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::{Action, Likeness};
use crate::machine::Application;
use crate::term::Atom;

pub const RULE: CheckInfo = CheckInfo {
    name: "rule",
    catches: "a clause applied with the same bindings as at an ancestor",
    may_lose: "answers that need the same rule twice over",
    costs: "a copy of each rule that is applied",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: Some(|_| Box::new(RuleCheck::default())),
};

#[derive(Default)]
struct RuleCheck {
    instances: Lists,
}

impl Check for RuleCheck {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        scene.machine.watch_clauses();
        None
    }

    fn clause(&mut self, scene: &mut Scene, clause: &Application) -> Option<Flag> {
        if clause.is_fact {
            return None;
        }
        let parts = [scene.ancestry().arguments(scene.id), &[clause.body]].concat();
        let instance =
            scene
                .machine
                .terms()
                .snapshot_of(Atom::NECK, &parts, scene.machine.largest_goal());
        let key = FxBuildHasher.hash_one((clause.id, &instance.term));
        let instances = &mut self.instances;
        instances.file(
            scene.ancestry(),
            scene.id,
            key,
            instance.whole.then_some(instance.term),
        );
        let instance = instances.term(scene.id)?;
        let ancestor =
            instances.find_ancestor(scene, |_, id| instances.term(id) == Some(instance))?;
        Some(Flag::of(Likeness::SameRule, ancestor, scene.id))
    }

    fn sees_every_goal(&self) -> bool {
        true
    }

    fn bytes(&self) -> usize {
        self.instances.bytes()
    }
}
