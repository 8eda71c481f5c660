//! Two ways to avoid exploring a subtree twice. Each leaves a choice that records the subtree once
//! it is exhausted. A cut or an error that reaches out of the subtree removes or doubts that
//! choice, so only subtrees with no effect on the rest of the tree are recorded.
//!
//! - A *state* is all the goals that wait, and the ancestors that LP-check would compare them with.
//!   Answers that differ only in what no later goal reads lead to the same state.
//! - A *lemma* lists the values that a goal with no input gives its variables.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::branch::Branch;
use super::digest::Digest;
use super::task::{Goal, Subtree, Task};
use crate::analysis::store::{Cell, Id, Input, Store, TooLarge};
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

    /// Whether selecting the goal gives a state that has been explored.
    pub fn is_explored(&mut self, branch: &mut Branch, goal: &Goal) -> bool {
        let follows_exit = goal.parent.map_or(0, |it| it + 1) < branch.calls.len();
        if !follows_exit || branch.store.narrowings == 0 || branch.sketch.is_some() {
            return false;
        }
        let Some(digest) = self.state(branch, goal) else {
            return false;
        };
        let is_explored = self.states.contains(&digest);
        // An exclusion hides branches that the same goals may have elsewhere.
        if !is_explored && branch.exclusions.is_empty() {
            watch(branch, digest, None);
        }
        is_explored
    }

    fn state(&mut self, branch: &mut Branch, selected: &Goal) -> Option<Digest> {
        let mut digest = Digest::default();
        let ancestors: Vec<usize> = branch.calls.ancestors(selected.parent).collect();
        branch.store.fuel.spend(ancestors.len());
        for &place in &ancestors {
            branch.calls[place].likeness().hash(&mut digest);
        }
        // All that matters of a step is which ancestors came after it.
        let rank = |step: u32| ancestors.partition_point(|&it| it >= step as usize);
        let waiting: Vec<Task> = branch.waiting().take(MAX_WAITING).collect();
        self.variables.clear();
        for (count, task) in (0..).zip([Task::Solve(*selected)].into_iter().chain(waiting)) {
            match task {
                Task::Solve(goal) if count < MAX_WAITING => {
                    let depth = goal.parent.map(|it| branch.calls[it].depth);
                    let written = goal.literal.then(|| goal.written.symbols().as_ptr());
                    (depth, written, goal.scope).hash(&mut digest);
                    let term = (goal.term, MAX_GOAL);
                    self.digest(&mut branch.store, term, &mut digest, |input, digest| {
                        (
                            rank(input.stamp),
                            input.quantity.map(|it| (it.tested.map(rank), it.recipe)),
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
    pub fn lemma_key(&mut self, branch: &mut Branch, goal: &Goal) -> Option<(Digest, Id)> {
        let is_followed = matches!(branch.waiting().next()?, Task::Solve(_));
        (is_followed && branch.sketch.is_none()).then_some(())?;
        let (mut digest, mut has_input) = (Digest::default(), false);
        goal.scope.hash(&mut digest);
        self.variables.clear();
        let term = (goal.term, MAX_LEMMA);
        self.digest(&mut branch.store, term, &mut digest, |_, _| {
            has_input = true
        })?;
        (!has_input).then_some(())?;
        let mut cells = [0; MAX_LEMMA];
        let numbered = self.variables.iter();
        numbered.for_each(|(&cell, &number)| cells[number] = cell);
        let cells = &cells[..self.variables.len()];
        Some((digest, branch.store.compound(Atom::COMMA, cells)))
    }

    /// Offers the answers of the lemma, if there is one.
    pub fn recall(
        &mut self,
        branch: &mut Branch,
        goal: &Goal,
        digest: Digest,
        variables: Id,
    ) -> Result<bool, TooLarge> {
        let Some(Lemma { answers, height }) = self.lemmas.get(&digest) else {
            return Ok(false);
        };
        branch.calls.depth = branch.calls.depth.max(branch.calls.depth_of(goal) + height);
        branch.offer_answers(variables, answers)?;
        Ok(true)
    }

    /// Notes an answer. One that may be false, or too many, and there will be no lemma.
    pub fn exit(
        &mut self,
        branch: &mut Branch,
        call: usize,
        variables: Id,
        doubts: usize,
    ) -> Result<(), TooLarge> {
        if let Some(mut answers) = branch.calls[call].answers.take()
            && branch.doubts == doubts
            && let room = MAX_ANSWERS - symbols(&answers)
            && branch.store.walk_within(room, variables, |_, _| ()).is_ok()
        {
            answers.push(branch.store.export(variables)?.0);
            branch.calls[call].answers = Some(answers);
        }
        // With no choice left this was the last answer, and the lemma is of use at once.
        if let Some(Task::Record(subtree)) = branch.choices.last().map(|it| it.alternative)
            && subtree.call == Some(call)
        {
            branch.choices.pop();
            self.record(branch, subtree);
        }
        Ok(())
    }

    pub fn record(&mut self, branch: &mut Branch, subtree: Subtree) {
        if self.states.len().max(self.symbols) >= CAPACITY {
            *self = Memo::default();
        }
        match subtree
            .call
            .map(|it| (branch.calls[it].answers.take(), branch.calls[it].depth))
        {
            _ if branch.doubts != subtree.doubts => {}
            None => drop(self.states.insert(subtree.digest)),
            Some((Some(answers), depth)) => {
                let height = branch.calls.depth - depth;
                self.symbols += 4 + symbols(&answers);
                self.lemmas
                    .insert(subtree.digest, Lemma { answers, height });
            }
            Some((None, _)) => {}
        }
    }
}

/// Begins a subtree that is to be recorded.
fn watch(branch: &mut Branch, digest: Digest, call: Option<usize>) {
    let doubts = branch.doubts;
    branch.offer(
        Task::Record(Subtree {
            digest,
            doubts,
            call,
        }),
        false,
    );
}

pub fn begin_lemma(branch: &mut Branch, digest: Digest, variables: Id, call: usize) {
    watch(branch, digest, Some(call));
    branch.calls[call].answers = Some(Vec::new());
    let doubts = branch.doubts;
    branch.push(Task::Exit {
        call,
        variables,
        doubts,
    });
}

fn symbols(terms: &[FlatTerm]) -> usize {
    terms.iter().map(|it| it.symbols().len()).sum()
}
