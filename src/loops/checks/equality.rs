//! The equality check of Bol, Apt and Klop, on resultants (Shen, Yuan and You, section 5.2).

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::lists::Lists;
use super::resultant::resultant;
use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::{Action, Likeness};

pub const EQUALITY: CheckInfo = CheckInfo {
    name: "equality",
    catches: "a derivation that is back where it was: the same pending goals for the same answer",
    may_lose: "nothing, if the program is pure",
    costs: "a copy of all the pending goals at each step, and bodies are interpreted",
    needs: Needs::PendingGoals,
    default_action: Action::Stop,
    make: Some(|_| Box::new(Equality::default())),
};

#[derive(Default)]
struct Equality {
    nodes: Lists,
}

impl Check for Equality {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (node, nodes) = (resultant(scene), &mut self.nodes);
        nodes.file(
            scene.ancestry(),
            scene.id,
            FxBuildHasher.hash_one(&node),
            node,
        );
        let node = nodes.term(scene.id)?;
        scene.find(Likeness::SameGoals, nodes.earlier(), |_, earlier| {
            nodes.term(earlier) == Some(node)
        })
    }

    fn sees_every_goal(&self) -> bool {
        true
    }

    fn bytes(&self) -> usize {
        self.nodes.bytes()
    }
}
