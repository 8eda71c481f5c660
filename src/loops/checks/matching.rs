//! The looser tests that Poole and Goebel refute: each of them can prune the only proof.

use super::sieve::{Relation, Sieve};
use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::{Action, Likeness};
use crate::relation::{are_unifiable, is_instance};
use crate::term::Term;

pub const INSTANCE: CheckInfo = CheckInfo {
    name: "instance",
    catches: "a goal that is an instance of an ancestor",
    may_lose: "answers that need the special case",
    costs: "a comparison with each ancestor of its predicate that is no larger",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: Some(|_| Matching::boxed(Likeness::Instance, Relation::Instance, is_instance)),
};

pub const GENERAL: CheckInfo = CheckInfo {
    name: "general",
    catches: "a goal that is at least as general as an ancestor",
    may_lose: "answers that need the general case",
    costs: "a copy of each recursive goal, and a comparison with each ancestor of its predicate",
    make: Some(|_| {
        Matching::boxed(Likeness::MoreGeneral, Relation::Any, |goal, ancestor| {
            is_instance(ancestor, goal)
        })
    }),
    ..INSTANCE
};

pub const UNIFY: CheckInfo = CheckInfo {
    name: "unify",
    catches: "a goal that unifies with an ancestor",
    may_lose: "most answers of a recursion with unbound arguments",
    make: Some(|_| Matching::boxed(Likeness::Unifiable, Relation::Any, are_unifiable)),
    ..GENERAL
};

/// A relation from a goal to its ancestor.
type Test = fn(Term, Term) -> bool;

struct Matching {
    likeness: Likeness,
    sieve: Sieve,
    test: Test,
}

impl Matching {
    fn boxed(likeness: Likeness, relation: Relation, test: Test) -> Box<dyn Check> {
        let sieve = Sieve::new(relation);
        Box::new(Matching {
            likeness,
            sieve,
            test,
        })
    }
}

impl Check for Matching {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let mut id = self.sieve.next(scene, scene.id, scene.id)?;
        let goal = Some(scene.goal(scene.id)).filter(|goal| goal.whole)?;
        loop {
            let ancestor = scene.goal(id);
            if ancestor.whole && (self.test)(goal.term.view(), ancestor.term.view()) {
                return Some(Flag::of(self.likeness, id, scene.id));
            }
            id = self.sieve.next(scene, scene.id, id)?;
        }
    }

    fn bytes(&self) -> usize {
        self.sieve.bytes()
    }
}
