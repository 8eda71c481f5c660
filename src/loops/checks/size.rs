//! Sahlin's OS-check (Shen, Yuan and You, section 5.2). The size of a goal is its number of symbols.

use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::{Action, Likeness};

pub const SIZE: CheckInfo = CheckInfo {
    name: "size",
    catches: "a goal with d ancestors of its predicate that are no larger: every endless recursion",
    may_lose: "answers of any recursion that does not shrink a term, such as a counter",
    costs: "a look at each ancestor of its predicate",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: Some(|settings| Box::new(Size(settings.depth_bound))),
};

struct Size(usize);

impl Check for Size {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (branch, size) = (scene.branch, scene.step().goal().size());
        let ancestors = scene.kin().inspect(|_| scene.comparisons += 1);
        let mut steps: Vec<_> = ancestors
            .filter(|&id| branch[id].goal().size() <= size)
            .take(self.0)
            .collect();
        (steps.len() == self.0).then(|| {
            steps.reverse();
            steps.push(scene.id);
            Flag {
                likeness: Likeness::NoSmaller,
                steps,
            }
        })
    }
}
