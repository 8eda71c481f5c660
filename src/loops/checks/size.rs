//! Sahlin's OS-check (Shen, Yuan and You, section 5.2). The size of a goal is its number of symbols.

use super::sieve::{Relation, Sieve};
use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::{Action, Likeness};

pub const SIZE: CheckInfo = CheckInfo {
    name: "size",
    catches: "a goal with d ancestors of its predicate that are no larger: every endless recursion",
    may_lose: "answers of any recursion that does not shrink a term, such as a counter",
    costs: "a measure of each recursive goal",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: Some(|settings| {
        Box::new(Size {
            depth_bound: settings.depth_bound,
            sieve: Sieve::new(Relation::Size),
        })
    }),
};

struct Size {
    depth_bound: usize,
    sieve: Sieve,
}

impl Check for Size {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (goal, mut calls) = (scene.id, Vec::new());
        let mut ancestor = goal;
        while calls.len() < self.depth_bound {
            ancestor = self.sieve.next(scene, goal, ancestor)?;
            if scene.size(ancestor) <= scene.size(goal) {
                calls.push(ancestor);
            }
        }
        calls.reverse();
        calls.push(goal);
        let likeness = Likeness::NoSmaller;
        Some(Flag { likeness, calls })
    }

    fn bytes(&self) -> usize {
        self.sieve.bytes()
    }
}
