//! Two ways to avoid exploring a subtree twice. Each leaves a choice that records the subtree once
//! it is exhausted. A cut or an error that reaches out of the subtree removes or doubts that
//! choice, so only subtrees with no effect on the rest of the tree are recorded.
//!
//! - A *state* is all the goals that wait, and the ancestors that LP-check would compare them with.
//!   Answers that differ only in what no later goal reads lead to the same state.
//! - A *lemma* lists the values that a goal with no input gives its variables.

use std::hash::{Hash, Hasher};
use std::iter::successors;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Obstacle;
use super::explorer::{Explorer, Goal, Task};
use super::store::{Cell, Id, Input, Store};
use crate::term::{Atom, FlatTerm};

/// A table starts again when it has this many states, or this many symbols in its lemmas.
const CAPACITY: usize = 1 << 20;
/// The most symbols in a goal of a state, in the goal of a lemma, and in all of its answers.
const MAX_GOAL: usize = 1000;
const MAX_LEMMA: usize = 48;
const MAX_ANSWERS: usize = 400;
/// The most goals in a state.
const MAX_WAITING: usize = 100;

#[derive(Default)]
pub struct Memo {
    states: FxHashSet<Digest>,
    lemmas: FxHashMap<Digest, Lemma>,
    symbols: usize,
    /// The numbers of the variables in what is being digested.
    variables: FxHashMap<Id, usize>,
}

struct Lemma {
    answers: Vec<FlatTerm>,
    /// How far below the goal its calls may lie.
    height: usize,
}

/// A hash that is wide enough to stand for what was hashed.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Digest(u64, u64);

impl Hasher for Digest {
    fn write_u64(&mut self, word: u64) {
        const ODD: u128 = 0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645;
        let state = u128::from(self.0) << 64 | u128::from(self.1 ^ word);
        let mixed = state.wrapping_add(1).wrapping_mul(ODD);
        (self.0, self.1) = (mixed as u64, (mixed >> 64) as u64);
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&it| self.write_u64(it.into()));
    }

    fn finish(&self) -> u64 {
        self.1
    }
}

/// A subtree that is being explored, and the doubts at its root.
#[derive(Clone, Copy)]
pub struct Subtree {
    digest: Digest,
    doubts: usize,
    /// The call whose answers are gathered, if it is to be a lemma.
    call: Option<usize>,
}

impl Memo {
    /// Digests a term but for the names of its variables, unless it is too large.
    fn digest(
        &mut self,
        store: &mut Store,
        (term, limit): (Id, usize),
        digest: &mut Digest,
        mut input: impl FnMut(&Input, &mut Digest),
    ) -> Option<()> {
        let visit = |store: &mut Store, id| match store.get(id).1 {
            Cell::Functor(functor) => (0_u32, functor).hash(digest),
            Cell::Constant(constant) => (1_u32, constant).hash(digest),
            cell => {
                let next = self.variables.len();
                (2_u32, self.variables.entry(id).or_insert(next)).hash(digest);
                if let Cell::Input(it) = cell {
                    3_u32.hash(digest);
                    input(it, digest);
                }
            }
        };
        store.walk_within(limit, term, visit).ok()
    }
}

impl<'a> Explorer<'a> {
    /// Whether selecting the goal gives a state that has been explored.
    pub(super) fn is_explored(&mut self, goal: &Goal<'a>) -> bool {
        let follows_exit = goal.parent.map_or(0, |it| it + 1) < self.calls.len();
        if !follows_exit || self.store.narrowings == 0 || self.sketch.is_some() {
            return false;
        }
        let Some(digest) = self.state(goal) else {
            return false;
        };
        let is_explored = self.memo.states.contains(&digest);
        // An exclusion hides branches that the same goals may have elsewhere.
        if !is_explored && self.exclusions.is_empty() {
            self.watch(digest, None);
        }
        is_explored
    }

    fn state(&mut self, selected: &Goal<'a>) -> Option<Digest> {
        let mut digest = Digest::default();
        let ancestors: Vec<usize> = self.ancestors(selected.parent).collect();
        self.store.work += ancestors.len();
        for &place in &ancestors {
            self.calls[place].likeness().hash(&mut digest);
        }
        // All that matters of a step is which ancestors came after it.
        let rank = |step: u32| ancestors.partition_point(|&it| it >= step as usize);
        let places = successors(self.next, |&it| self.tasks[it].1);
        let waiting = places.map(|it| self.tasks[it].0);
        self.memo.variables.clear();
        for (count, task) in (0..).zip([Task::Solve(*selected)].into_iter().chain(waiting)) {
            match task {
                Task::Solve(goal) if count < MAX_WAITING => {
                    let depth = goal.parent.map(|it| self.calls[it].depth);
                    let written = goal.literal.then(|| goal.written.symbols().as_ptr());
                    (depth, written, goal.scope).hash(&mut digest);
                    let term = (goal.term, MAX_GOAL);
                    self.memo
                        .digest(&mut self.store, term, &mut digest, |input, digest| {
                            (
                                rank(input.stamp),
                                input.quantity.map(|it| it.likeness(rank)),
                            )
                                .hash(digest)
                        })?;
                }
                // What follows is of no account: a subtree that comes this far is not recorded.
                Task::Cut(_) => {
                    "cut".hash(&mut digest);
                    break;
                }
                _ => return None,
            }
        }
        Some(digest)
    }

    /// The digest of a goal that may have a lemma, and a tuple of its variables. A last call has
    /// none: its caller has.
    pub(super) fn lemma_key(&mut self, goal: &Goal<'a>) -> Option<(Digest, Id)> {
        let is_followed = matches!(self.tasks[self.next?].0, Task::Solve(_));
        (is_followed && self.sketch.is_none()).then_some(())?;
        let (mut digest, mut has_input) = (Digest::default(), false);
        goal.scope.hash(&mut digest);
        self.memo.variables.clear();
        let term = (goal.term, MAX_LEMMA);
        self.memo
            .digest(&mut self.store, term, &mut digest, |_, _| has_input = true)?;
        (!has_input).then_some(())?;
        let mut cells = [0; MAX_LEMMA];
        let numbered = self.memo.variables.iter();
        numbered.for_each(|(&cell, &number)| cells[number] = cell);
        let cells = &cells[..self.memo.variables.len()];
        Some((digest, self.store.compound(Atom::COMMA, cells)))
    }

    /// Offers the answers of the lemma, if there is one.
    pub(super) fn recall(
        &mut self,
        goal: &Goal,
        digest: Digest,
        variables: Id,
    ) -> Result<bool, Obstacle> {
        let Some(Lemma { answers, height }) = self.memo.lemmas.get(&digest) else {
            return Ok(false);
        };
        self.depth = self.depth.max(self.depth_of(goal) + height);
        let built = answers.iter().map(|it| self.store.import(it.view(), &[]));
        let built = built.collect::<Result<_, _>>()?;
        self.offer_answers(variables, built);
        Ok(true)
    }

    /// Begins a subtree that is to be recorded.
    fn watch(&mut self, digest: Digest, call: Option<usize>) {
        let doubts = self.doubts;
        self.offer(
            Task::Record(Subtree {
                digest,
                doubts,
                call,
            }),
            false,
        );
    }

    pub(super) fn begin_lemma(&mut self, digest: Digest, variables: Id, call: usize) {
        self.watch(digest, Some(call));
        self.calls[call].answers = Some(Vec::new());
        let doubts = self.doubts;
        self.push(Task::Exit {
            call,
            variables,
            doubts,
        });
    }

    /// Notes an answer. One that may be false, or too many, and there will be no lemma.
    pub(super) fn exit(
        &mut self,
        call: usize,
        variables: Id,
        doubts: usize,
    ) -> Result<(), Obstacle> {
        if let Some(mut answers) = self.calls[call].answers.take()
            && self.doubts == doubts
            && let room = MAX_ANSWERS - symbols(&answers)
            && self.store.walk_within(room, variables, |_, _| ()).is_ok()
        {
            answers.push(self.store.export(variables)?.0);
            self.calls[call].answers = Some(answers);
        }
        // With no choice left this was the last answer, and the lemma is of use at once.
        if let Some(Task::Record(subtree)) = self.choices.last().map(|it| it.alternative)
            && subtree.call == Some(call)
        {
            self.choices.pop();
            self.record(subtree);
        }
        Ok(())
    }

    pub(super) fn record(&mut self, subtree: Subtree) {
        if self.memo.states.len().max(self.memo.symbols) >= CAPACITY {
            self.memo = Memo::default();
        }
        match subtree
            .call
            .map(|it| (self.calls[it].answers.take(), self.calls[it].depth))
        {
            _ if self.doubts != subtree.doubts => {}
            None => drop(self.memo.states.insert(subtree.digest)),
            Some((Some(answers), depth)) => {
                let height = self.depth - depth;
                self.memo.symbols += 4 + symbols(&answers);
                self.memo
                    .lemmas
                    .insert(subtree.digest, Lemma { answers, height });
            }
            Some((None, _)) => {}
        }
    }
}

fn symbols(terms: &[FlatTerm]) -> usize {
    terms.iter().map(|it| it.symbols().len()).sum()
}
