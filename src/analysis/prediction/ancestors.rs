//! LP-check (Definition 7), term-size decrease (Definition 8) and the two prunings.

use std::hash::{BuildHasher, Hash};
use std::iter::successors;
use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::progress::{Guard, nears_a_bound};
use super::stop::Stop;
use super::task::Goal;
use crate::analysis::Scope;
use crate::analysis::store::{Cell, Id, Mark, Store, TooLarge};
use crate::program::Clause;
use crate::relation::is_projection;
use crate::term::FlatTerm;

/// With no check, a recursion that has assumed something of an input is followed this deep.
const MAX_UNCHECKED_DEPTH: usize = 200;

/// At which ancestors a clause is skipped, once it has been applied to a goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pruning {
    /// At those with the same symbol string
    #[default]
    Variants,
    /// At none
    None,
    /// At those that loop into the goal
    LoopGoals,
}

/// The settings of LP-check.
#[derive(Clone, Copy)]
pub struct Check {
    pub repetitions: usize,
    pub pruning: Pruning,
}

/// The calls on the branch, the oldest first.
#[derive(Default)]
pub struct Calls<'a> {
    /// With none, every branch is followed to its end.
    pub check: Option<Check>,
    calls: Vec<Call<'a>>,
    /// The symbol strings of the calls, one after another.
    pub strings: Vec<u64>,
    /// No call so far has had more ancestors, in the subtrees that were saved either.
    pub depth: usize,
}

impl<'a> Deref for Calls<'a> {
    type Target = [Call<'a>];

    fn deref(&self) -> &[Call<'a>] {
        &self.calls
    }
}

impl DerefMut for Calls<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.calls
    }
}

/// A selected goal that has clauses.
pub struct Call<'a> {
    pub goal: Goal<'a>,
    pub clauses: &'a [Arc<Clause>],
    pub scope: Scope,
    pub selected: Mark,
    /// How many ancestors it has.
    pub depth: usize,
    /// Its answers so far, if they are to be a lemma.
    pub answers: Option<Vec<FlatTerm>>,
    string: Range<usize>,
    string_hash: u64,
    /// The latest step at which an input in the goal got smaller.
    stamp: u32,
    /// The nearest ancestor with the same clauses.
    kin: Option<usize>,
    pub clause: usize,
    /// The longest chain that ends here with this clause, and the longest of those that have a link
    /// without decrease.
    longest: Chain,
    stalled: Chain,
    /// The clauses that pruning skips here.
    skipped: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Chain {
    goals: usize,
    /// The call before, and whether its stalled chain is the one continued.
    previous: Option<(usize, bool)>,
}

impl Chain {
    fn extend(&mut self, earlier: Chain, previous: (usize, bool)) {
        if earlier.goals > 0 && earlier.goals >= self.goals {
            (self.goals, self.previous) = (earlier.goals + 1, Some(previous));
        }
    }
}

impl<'a> Call<'a> {
    pub fn applied(&self) -> Option<&'a Clause> {
        self.clauses.get(self.clause).map(Arc::as_ref)
    }

    /// All that LP-check reads of it when it is an ancestor.
    pub fn likeness(&self) -> impl Hash {
        let chains = (self.longest.goals, self.stalled.goals);
        (self.clauses.as_ptr(), self.clause, self.string_hash, chains)
    }
}

impl<'a> Calls<'a> {
    /// Records a goal as it is now, and gives its place.
    pub fn select(
        &mut self,
        store: &mut Store,
        goal: Goal<'a>,
        clauses: &'a [Arc<Clause>],
        scope: Scope,
    ) -> Result<usize, TooLarge> {
        let depth = self.depth_of(&goal);
        self.depth = self.depth.max(depth);
        let (start, mut stamp, mut kin) = (self.strings.len(), 0, None);
        if self.check.is_some() {
            stamp = self.spell(store, goal.term)?;
            let is_kin = |&it: &usize| std::ptr::eq(self.calls[it].clauses, clauses);
            kin = self.ancestors(goal.parent).find(is_kin);
            store
                .fuel
                .spend(depth - kin.map_or(0, |it| self.calls[it].depth));
        } else if depth > MAX_UNCHECKED_DEPTH && store.narrowings > 0 {
            return Err(TooLarge);
        }
        self.calls.push(Call {
            goal,
            clauses,
            scope,
            selected: store.mark(),
            depth,
            answers: None,
            string: start..self.strings.len(),
            string_hash: FxBuildHasher.hash_one(&self.strings[start..]),
            stamp,
            kin,
            clause: 0,
            longest: Chain::default(),
            stalled: Chain::default(),
            skipped: Vec::new(),
        });
        Ok(self.calls.len() - 1)
    }

    pub fn depth_of(&self, goal: &Goal) -> usize {
        goal.parent.map_or(0, |it| self.calls[it].depth + 1)
    }

    /// Adds the goal's symbol string, and gives the latest step at which a part of it got smaller.
    fn spell(&mut self, store: &mut Store, goal: Id) -> Result<u32, TooLarge> {
        let mut stamp = 0;
        store.walk(goal, |store, id| {
            self.strings.push(match store.get(id).1 {
                Cell::Functor(it) => u64::from(it.name.index()) << 32 | u64::from(it.arity),
                Cell::Constant(constant) => FxBuildHasher.hash_one(constant) | 1 << 63,
                Cell::Input(input) => {
                    stamp = stamp.max(input.stamp);
                    0
                }
                _ => 0,
            });
        })?;
        Ok(stamp)
    }

    /// A call and its ancestors, the newest first.
    pub fn ancestors(&self, call: Option<usize>) -> impl Iterator<Item = usize> {
        successors(call, |&it| self.calls[it].goal.parent)
    }

    pub fn truncate(&mut self, keep: usize) {
        self.calls.truncate(keep);
        self.strings
            .truncate(self.calls.last().map_or(0, |it| it.string.end));
    }

    /// Whether a clause whose head has unified is applied to the call, and not skipped.
    pub fn admit(
        &mut self,
        place: usize,
        clause: usize,
        store: &Store,
        guards: &[Guard],
    ) -> Result<bool, Stop> {
        if self.calls[place].skipped.contains(&clause) {
            return Ok(false);
        }
        self.calls[place].clause = clause;
        let Some(Check {
            repetitions,
            pruning,
        }) = self.check
        else {
            return Ok(true);
        };
        (self.calls[place].longest, self.calls[place].stalled) = self.chains(place, store, guards);
        if self.calls[place].stalled.goals >= repetitions {
            let before = |&(place, stalled): &(usize, bool)| match stalled {
                true => self.calls[place].stalled.previous,
                false => self.calls[place].longest.previous,
            };
            let chain = successors(Some((place, true)), before);
            return Err(Stop::Loop(chain.map(|it| it.0).collect()));
        }
        if self.calls[place].longest.goals >= repetitions {
            return Ok(false);
        }
        self.prune_ancestors(place, clause, pruning);
        Ok(true)
    }

    fn string(&self, place: usize) -> &[u64] {
        &self.strings[self.calls[place].string.clone()]
    }

    fn chains(&self, place: usize, store: &Store, guards: &[Guard]) -> (Chain, Chain) {
        let (mut longest, mut stalled) = (Chain::default(), Chain::default());
        longest.goals = 1;
        let Call {
            clause,
            stamp,
            mut kin,
            ..
        } = self.calls[place];
        while let Some(earlier) = kin {
            let ancestor = &self.calls[earlier];
            kin = ancestor.kin;
            store.fuel.spend(1 + self.calls[place].string.len());
            if ancestor.clause != clause || !is_projection(self.string(earlier), self.string(place))
            {
                continue;
            }
            let chain = ancestor.longest;
            longest.extend(chain, (earlier, false));
            stalled.extend(ancestor.stalled, (earlier, true));
            let passed = &guards[guards.partition_point(|it| it.step as usize <= earlier)..];
            let goals = [earlier, place].map(|it| self.calls[it].goal.term);
            if stamp as usize <= earlier
                && !nears_a_bound(store, goals, passed, ancestor.selected.cells)
            {
                stalled.extend(chain, (earlier, false));
            }
        }
        (longest, stalled)
    }

    fn prune_ancestors(&mut self, place: usize, clause: usize, pruning: Pruning) {
        let mut kin = self.calls[place].kin;
        while let Some(earlier) = kin {
            let ancestor = &self.calls[earlier];
            kin = ancestor.kin;
            let is_open = ancestor.clause < clause && !ancestor.skipped.contains(&clause);
            let is_alike = || match pruning {
                Pruning::Variants => self.string(earlier) == self.string(place),
                Pruning::LoopGoals => is_projection(self.string(earlier), self.string(place)),
                Pruning::None => false,
            };
            if is_open && is_alike() {
                self.calls[earlier].skipped.push(clause);
            }
        }
    }
}
