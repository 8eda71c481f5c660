//! The looser tests that Poole and Goebel refute: each of them can prune the only proof.

use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::{Action, Likeness};
use crate::relation::{are_unifiable, is_instance};
use crate::term::Term;

pub const INSTANCE: CheckInfo = CheckInfo {
    name: "instance",
    catches: "a goal that is an instance of an ancestor",
    may_lose: "answers that need the special case",
    costs: "a comparison with each ancestor of its predicate",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: Some(|_| Box::new(Matching(Likeness::Instance, is_instance))),
};

pub const GENERAL: CheckInfo = CheckInfo {
    name: "general",
    catches: "a goal that is at least as general as an ancestor",
    may_lose: "answers that need the general case",
    make: Some(|_| {
        Box::new(Matching(Likeness::MoreGeneral, |goal, ancestor| {
            is_instance(ancestor, goal)
        }))
    }),
    ..INSTANCE
};

pub const UNIFY: CheckInfo = CheckInfo {
    name: "unify",
    catches: "a goal that unifies with an ancestor",
    may_lose: "most answers of a recursion with unbound arguments",
    make: Some(|_| Box::new(Matching(Likeness::Unifiable, are_unifiable))),
    ..INSTANCE
};

/// A relation from a goal to its ancestor.
struct Matching(Likeness, fn(Term, Term) -> bool);

impl Check for Matching {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let goal = scene.step().goal();
        scene.find(self.0, scene.kin(), |scene, ancestor| {
            let ancestor = scene.branch[ancestor].goal();
            goal.whole && ancestor.whole && self.1(goal.term.view(), ancestor.term.view())
        })
    }
}
