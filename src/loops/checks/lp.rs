//! LP-check (Shen, De Schreye and Voets, Definition 7).
//!
//! The test is of a clause, but most goals have no ancestor that loops into them at all, and their
//! clauses are never looked at. The longest chain that ends at an ancestor is worked out when it is needed.

use super::sieve::{Relation, Sieve};
use super::{Check, CheckInfo, Flag, Needs, Notes, Scene};
use crate::loops::Action;
use crate::machine::{Application, CallId};

pub const LP: CheckInfo = CheckInfo {
    name: "lp",
    catches: "r goals that each loop into the next by the same clause: every endless recursion",
    may_lose: "answers that need more than r rounds of a growing or repeating goal",
    costs: "a comparison with each ancestor of its predicate that is no larger",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: Some(|settings| {
        Box::new(Lp {
            repetitions: settings.repetitions,
            sieve: Sieve::new(Relation::Subsequence),
            chains: Notes::default(),
        })
    }),
};

/// The longest chain that ends at a goal, for a clause that runs there.
#[derive(Clone, Copy, Default)]
struct Chain {
    clause: u64,
    links: usize,
    previous: Option<CallId>,
}

struct Lp {
    repetitions: usize,
    sieve: Sieve,
    chains: Notes<Chain>,
}

impl Check for Lp {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (goal, mut ancestor) = (scene.id, scene.id);
        let repetitions = self.repetitions;
        let ends_long_chain = |chain: Chain| chain.links + 2 >= repetitions;
        loop {
            ancestor = self.sieve.next(scene, goal, ancestor)?;
            if self.known(scene, ancestor).is_none_or(ends_long_chain)
                && loops_into(scene, ancestor, goal)
                && ends_long_chain(self.chain(scene, ancestor))
            {
                scene.machine.watch_clauses();
                return None;
            }
        }
    }

    fn clause(&mut self, scene: &mut Scene, clause: &Application) -> Option<Flag> {
        let goal = scene.id;
        let is_complete = !clause.is_fact && self.chain(scene, goal).links + 1 >= self.repetitions;
        is_complete.then(|| {
            Flag::chain(goal, self.repetitions, |&id| {
                self.known(scene, id)?.previous
            })
        })
    }

    fn bytes(&self) -> usize {
        self.sieve.bytes() + self.chains.bytes()
    }
}

impl Lp {
    fn known(&self, scene: &Scene, id: CallId) -> Option<Chain> {
        let chain = self.chains.get(scene.machine, id).copied();
        chain.filter(|chain| chain.clause == scene.call(id).clause)
    }

    fn chain(&mut self, scene: &mut Scene, id: CallId) -> Chain {
        let mut pending = vec![id];
        while let Some(&next) = pending.last() {
            match self
                .known(scene, next)
                .map_or_else(|| self.extend(scene, next), Ok)
            {
                Ok(chain) => self.chains.set(scene.machine, next, chain),
                Err(needed) => {
                    pending.push(needed);
                    continue;
                }
            }
            pending.pop();
        }
        self.known(scene, id).unwrap_or_default()
    }

    /// The chain of a goal, or else an ancestor whose own must be known first.
    fn extend(&mut self, scene: &mut Scene, goal: CallId) -> Result<Chain, CallId> {
        let mut best = Chain {
            clause: scene.call(goal).clause,
            ..Chain::default()
        };
        let mut ancestor = goal;
        while best.links + 1 < self.repetitions
            && let Some(next) = self.sieve.next(scene, goal, ancestor)
        {
            ancestor = next;
            let known = self.known(scene, ancestor);
            if scene.call(ancestor).clause == best.clause
                && known.is_none_or(|chain| chain.links >= best.links)
                && loops_into(scene, ancestor, goal)
            {
                (best.links, best.previous) = (known.ok_or(ancestor)?.links + 1, Some(ancestor));
            }
        }
        Ok(best)
    }
}

/// Whether the ancestor's symbol string is a projection of the goal's.
fn loops_into(scene: &mut Scene, ancestor: CallId, goal: CallId) -> bool {
    if scene.size(ancestor) == scene.size(goal) && !scene.may_match_by_constants(ancestor, goal) {
        return false;
    }
    let (earlier, later) = (scene.goal(ancestor), scene.goal(goal));
    let alike = |a, b| scene.known.constants.alike(scene.machine, a, b);
    let mut rest = later.term.symbols().iter();
    scene.machine.charge(later.size() / 8);
    earlier.size() <= later.size()
        && (earlier.term.symbols().iter()).all(|a| rest.any(|b| alike(a, b)))
}
