//! Most-likely non-termination (Shen, Yuan and You, Definition 4.3 and Algorithm 4.1).
//!
//! A chain is any subsequence of the ancestors. Each goal keeps the longest that ends there for each
//! kind of link, so none is enumerated. Those of an ancestor are worked out when they are needed.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashSet;

use super::sieve::{Relation, Sieve};
use super::{Check, CheckInfo, Flag, Needs, Notes, Scene};
use crate::loops::Action;
use crate::machine::{Ancestry, CallId};
use crate::relation::is_embedded;

pub const EXPANDED: CheckInfo = CheckInfo {
    name: "expanded",
    catches: "d+1 goals that each embed the one before, by the same clauses: every endless recursion",
    may_lose: "answers that need more than d rounds of a growing or repeating goal",
    costs: "a search for an embedding in each ancestor of its predicate that is no larger",
    needs: Needs::Subproofs,
    default_action: Action::Stop,
    make: Some(|settings| {
        Box::new(Expanded {
            depth_bound: settings.depth_bound,
            sieve: Sieve::new(Relation::Embedding),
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
    previous: CallId,
}

struct Expanded {
    depth_bound: usize,
    sieve: Sieve,
    chains: Notes<Vec<Chain>>,
}

impl Check for Expanded {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let goal = scene.id;
        self.sieve.next(scene, goal, goal)?;
        let mut pending = vec![goal];
        while let Some(&next) = pending.last() {
            match self.extend(scene, next) {
                Ok(chains) => {
                    self.chains.set(scene.machine, next, chains);
                    pending.pop();
                }
                Err(needed) => pending.push(needed),
            }
        }
        let chains = |id| self.chains.get(scene.machine, id);
        let kind = (chains(goal)?.iter())
            .find(|it| it.links >= self.depth_bound)?
            .kind;
        Some(Flag::chain(goal, self.depth_bound + 1, |&id| {
            Some(chains(id)?.iter().find(|it| it.kind == kind)?.previous)
        }))
    }

    fn bytes(&self) -> usize {
        self.sieve.bytes() + self.chains.bytes()
    }
}

impl Expanded {
    /// The chains that end at a goal, or else an ancestor whose own must be known first.
    fn extend(&mut self, scene: &mut Scene, goal: CallId) -> Result<Vec<Chain>, CallId> {
        let (mut applied, mut chains) = (ClauseSet::before(goal), Vec::<Chain>::new());
        let mut previous = goal;
        while let Some(ancestor) = self.sieve.next(scene, goal, previous) {
            previous = ancestor;
            let Some(grows) = growth(scene, ancestor, goal) else {
                continue;
            };
            let above = self.chains.get(scene.machine, ancestor).ok_or(ancestor)?;
            let clauses = applied.since(scene.ancestry(), ancestor);
            let kind = Kind { grows, clauses };
            let links = 1 + (above.iter().find(|it| it.kind == kind)).map_or(0, |it| it.links);
            if chains.iter().all(|it| it.kind != kind || it.links < links) {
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
        Ok(chains)
    }
}

/// If a goal is an expanded variant of its ancestor, whether it is larger.
fn growth(scene: &mut Scene, ancestor: CallId, goal: CallId) -> Option<bool> {
    let mut arguments = 0..scene.arity(goal);
    let fits = |index| {
        let [small, large] = [ancestor, goal].map(|id| scene.argument(id, index).1);
        !small.is_regular() || !large.is_regular() || small.surplus(&large).is_none()
    };
    if !arguments.all(fits) || !scene.may_match_by_constants(ancestor, goal) {
        return None;
    }
    let (earlier, later) = (scene.goal(ancestor), scene.goal(goal));
    let alike = |a: &_, b: &_| scene.known.constants.alike(scene.machine, a, b);
    scene.machine.charge(later.size());
    (earlier.size() <= later.size() && is_embedded(earlier.term.view(), later.term.view(), alike))
        .then(|| earlier.size() < later.size())
}

/// The program's clauses applied on a stretch of the derivation, which grows backwards.
struct ClauseSet {
    start: CallId,
    members: FxHashSet<u64>,
    hash: u64,
}

impl ClauseSet {
    fn before(start: CallId) -> ClauseSet {
        ClauseSet {
            start,
            members: FxHashSet::default(),
            hash: 0,
        }
    }

    fn since(&mut self, ancestry: &Ancestry, start: CallId) -> u64 {
        for clause in ancestry.clauses_between(start, self.start) {
            if self.members.insert(clause) {
                self.hash ^= BuildHasherDefault::<DefaultHasher>::default().hash_one(clause);
            }
        }
        self.start = start;
        self.hash
    }
}
