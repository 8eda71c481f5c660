//! Most-likely non-termination (Shen, Yuan and You, Definition 4.3 and Algorithm 4.1).
//!
//! A chain is any subsequence of the ancestors. Each goal keeps the longest that ends there for each
//! kind of link, so none is enumerated.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::iter::successors;

use rustc_hash::FxHashSet;

use super::{Check, CheckInfo, Flag, Needs, Notes, Scene};
use crate::loops::branch::{Branch, StepId};
use crate::loops::{Action, Likeness};
use crate::relation::is_embedded;

pub const EXPANDED: CheckInfo = CheckInfo {
    name: "expanded",
    catches: "d+1 goals that each embed the one before, by the same clauses: every endless recursion",
    may_lose: "answers that need more than d rounds of a growing or repeating goal",
    costs: "a search for an embedding in each ancestor of its predicate",
    needs: Needs::Subproofs,
    default_action: Action::Stop,
    make: Some(|settings| {
        Box::new(Expanded {
            depth_bound: settings.depth_bound,
            chains: Notes::default(),
        })
    }),
};

/// What all the links of a chain must share.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Kind {
    grows: bool,
    /// A hash of the set of clauses applied between the two goals.
    clauses: u64,
}

#[derive(Clone, Copy)]
struct Chain {
    kind: Kind,
    links: usize,
    previous: StepId,
}

struct Expanded {
    depth_bound: usize,
    chains: Notes<Vec<Chain>>,
}

impl Check for Expanded {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (branch, goal) = (scene.branch, scene.step().goal());
        let (mut applied, mut chains) = (ClauseSet::before(scene.id), Vec::<Chain>::new());
        for previous in scene.kin() {
            scene.comparisons += 1;
            let ancestor = branch[previous].goal();
            let alike = |a: &_, b: &_| scene.constants.alike(scene.machine, a, b);
            if ancestor.size() > goal.size()
                || !is_embedded(ancestor.term.view(), goal.term.view(), alike)
            {
                continue;
            }
            scene.machine.charge(goal.size());
            let kind = Kind {
                grows: ancestor.size() < goal.size(),
                clauses: applied.since(branch, previous),
            };
            let links = 1 + self.chain(previous, kind).map_or(0, |chain| chain.links);
            if chains
                .iter()
                .all(|chain| chain.kind != kind || chain.links < links)
            {
                chains.retain(|chain| chain.kind != kind);
                chains.push(Chain {
                    kind,
                    links,
                    previous,
                });
            }
            if links >= self.depth_bound {
                break;
            }
        }
        let complete = chains
            .iter()
            .find(|chain| chain.links >= self.depth_bound)
            .map(|chain| chain.kind);
        self.chains.set(scene.id, chains);
        let kind = complete?;
        let chain = successors(Some(scene.id), |&id| Some(self.chain(id, kind)?.previous));
        let mut steps: Vec<_> = chain.take(self.depth_bound + 1).collect();
        steps.reverse();
        Some(Flag {
            likeness: Likeness::Expanded,
            steps,
        })
    }
}

impl Expanded {
    fn chain(&self, id: StepId, kind: Kind) -> Option<&Chain> {
        self.chains.get(id).iter().find(|chain| chain.kind == kind)
    }
}

/// The program's clauses applied on a stretch of the branch, which grows backwards.
struct ClauseSet {
    start: StepId,
    members: FxHashSet<u64>,
    hash: u64,
}

impl ClauseSet {
    fn before(start: StepId) -> ClauseSet {
        ClauseSet {
            start,
            members: FxHashSet::default(),
            hash: 0,
        }
    }

    fn since(&mut self, branch: &Branch, start: StepId) -> u64 {
        let steps = branch.steps()[start.index()..self.start.index()].iter();
        for (id, _) in steps
            .filter(|step| !step.library)
            .flat_map(|step| &step.clause)
        {
            if self.members.insert(*id) {
                self.hash ^= BuildHasherDefault::<DefaultHasher>::default().hash_one(id);
            }
        }
        self.start = start;
        self.hash
    }
}
