//! Rule termination (Brough and Walker, as in Wong and Bic, section 1).

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::lists::Lists;
use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::goal::largest;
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
    fn clause(&mut self, scene: &mut Scene, clause: &Application) -> Option<Flag> {
        if clause.is_fact {
            return None;
        }
        let parts = [scene.branch.arguments(scene.id), &[clause.body]].concat();
        let instance =
            scene
                .machine
                .terms()
                .snapshot_of(Atom::NECK, &parts, largest(scene.machine));
        let key = FxBuildHasher.hash_one((clause.id, &instance.term));
        let instances = &mut self.instances;
        instances.file(
            scene.branch,
            scene.id,
            key,
            instance.whole.then_some(instance.term),
        );
        let instance = instances.term(scene.id)?;
        scene.find(
            Likeness::SameRule,
            instances.ancestors(scene.branch),
            |_, ancestor| instances.term(ancestor) == Some(instance),
        )
    }

    fn bytes(&self) -> usize {
        self.instances.bytes()
    }
}
