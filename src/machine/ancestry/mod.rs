//! A record of every call and its ancestors, cheap enough to keep for a whole query.
//!
//! A call leaves only its argument cells. Every later binding is trailed, so the goal as it was when
//! selected can be measured (`measure`) or looked at (`past`) on demand.
//!
//! A call and the last calls under it form a *run*. They exit together, by one marker, so an answer
//! costs nothing for the ancestors that only pass it on. Nothing is told of backtracking either: the
//! first event after a new choice point leaves a trail entry, whose undoing the next event notices.

mod applied;
mod measure;
mod memo;
mod past;
mod recording;

use std::num::NonZero;
use std::ops::Index;

pub use measure::Measure;

use super::cell::Tag;
use super::{Cell, ProcedureId, SiteId};
use applied::Applied;
use memo::Memo;

/// A place in the record. Ancestors come before their descendants. The place of a call that is over
/// is used again, so whoever keeps one must compare [`Invocation::born`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CallId(NonZero<u32>);

impl CallId {
    /// The number of calls before it.
    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    #[inline]
    pub fn at(index: usize) -> CallId {
        CallId(NonZero::<u32>::MIN.saturating_add(index as u32))
    }
}

/// What to record, and when to tell the monitor. It always hears of a call that has kin.
#[derive(Clone, Default)]
pub struct Recording {
    /// The only procedures whose calls are recorded. All others run at full speed.
    pub only: Option<Vec<ProcedureId>>,
    pub reports_every_call: bool,
    pub reports_answers: bool,
    pub keeps: Keeps,
}

/// What stays of a subproof that has finished and left no choice point.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Keeps {
    #[default]
    Nothing,
    Clauses,
    Calls,
}

/// A recorded call.
#[derive(Clone, Copy)]
pub struct Invocation {
    /// Its number among all calls ever recorded.
    pub born: u64,
    /// The id of the latest clause that was entered for it, or zero.
    pub clause: u64,
    /// The touches of outside state before it, prunings aside.
    outside: u64,
    /// For the first call of a run, the clock when that last exited.
    answered: u64,
    pub procedure: ProcedureId,
    site: SiteId,
    pub parent: Option<CallId>,
    /// The nearest ancestor of the same predicate that it sees.
    pub kin: Option<CallId>,
    /// The nearest user's goal, of itself and its ancestors.
    user: Option<CallId>,
    /// The first call of its run.
    pub run: CallId,
    /// The nearest ancestor of its predicate in an earlier run.
    outer: Option<CallId>,
    /// The latest call of its predicate before it.
    previous: Option<CallId>,
    pub depth: u32,
    first_argument: u32,
    /// The lengths of the trail and the heap when it was selected.
    trail: u32,
    heap: u32,
    /// The frame of its run's marker.
    marker: u32,
    arity: u8,
    pub is_library: bool,
    /// Whether the run that it begins has exited.
    has_exited: bool,
    /// Whether the monitor hears of its clauses.
    is_close: bool,
}

impl Invocation {
    #[inline]
    pub fn site(&self) -> Option<SiteId> {
        self.site.known()
    }

    /// Whether an ancestor counts for this goal. A library goal sees none beyond a user's goal: a
    /// recursion through `maplist/2` is the user's, and is named so.
    #[inline]
    pub fn sees(&self, ancestor: CallId) -> bool {
        !self.is_library || self.user < Some(ancestor)
    }

    /// Whether a variable was made after this call.
    #[inline]
    pub fn precedes(&self, var: Cell) -> bool {
        self.heap as usize <= var.address()
    }

    /// A place for each argument, which no other call in the record has.
    #[inline]
    pub fn places(&self) -> std::ops::Range<usize> {
        self.first_argument as usize..self.first_argument as usize + self.arity as usize
    }

    fn users_clause(&self) -> Option<u64> {
        (!self.is_library && self.clause != 0).then_some(self.clause)
    }
}

/// The record and the machine as they were when a choice point was made.
#[derive(Clone, Copy, Default)]
struct Mark {
    clock: u64,
    calls: u32,
    current: Option<CallId>,
    heap: u32,
    trail: u32,
}

#[derive(Default)]
pub struct Ancestry {
    is_on: bool,
    recording: Recording,
    /// For each procedure whether it is recorded, unless all are.
    chosen: Vec<bool>,
    calls: Vec<Invocation>,
    arguments: Vec<Cell>,
    /// The innermost goal that is running.
    current: Option<CallId>,
    /// For each procedure, its latest call.
    latest: Vec<Option<CallId>>,
    /// One for each choice point, but for those whose trail begins at `marked` or later.
    marks: Vec<Mark>,
    marked: u32,
    /// The latest birth, and the latest before this recording.
    clock: u64,
    began: u64,
    deepest: u32,
    prunings: u64,
    pub(super) has_overwritten: bool,
    applied: Applied,
    memo: Memo,
    kept: past::Kept,
}

impl Index<CallId> for Ancestry {
    type Output = Invocation;

    #[inline]
    fn index(&self, id: CallId) -> &Invocation {
        &self.calls[id.index()]
    }
}

impl Ancestry {
    /// Whether the calls of a procedure are recorded.
    #[inline]
    pub fn covers(&self, procedure: ProcedureId) -> bool {
        self.is_on && (self.chosen.is_empty() || self.chosen.get(procedure.index()) == Some(&true))
    }

    pub fn current(&self) -> Option<CallId> {
        self.current
    }

    /// Whether a place still holds the call that was born then.
    #[inline]
    pub fn holds(&self, id: CallId, born: u64) -> bool {
        (self.calls.get(id.index())).is_some_and(|call| call.born == born)
    }

    /// Whether a call is an ancestor of what runs now, or runs itself.
    #[inline]
    pub fn is_active(&self, id: CallId) -> bool {
        !self[self[id].run].has_exited
    }

    /// Whether a call has ever exited.
    pub fn has_answered(&self, id: CallId) -> bool {
        self[self[id].run].answered >= self[id].born
    }

    /// A call and its ancestors, from the nearest outwards.
    pub fn lineage(&self, id: CallId) -> impl Iterator<Item = CallId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    /// A call's arguments, dereferenced when it was selected.
    #[inline]
    pub fn arguments(&self, id: CallId) -> &[Cell] {
        &self.arguments[self[id].places()]
    }

    /// The youngest of the arguments that were variables.
    #[inline]
    pub fn youngest_variable(&self, id: CallId) -> Option<Cell> {
        let variables = self.arguments(id).iter().filter(|it| it.is(Tag::Ref));
        variables.copied().max_by_key(|it| it.address())
    }

    /// False if every goal in the record is still an instance of what it was when selected.
    pub fn has_overwritten(&self) -> bool {
        self.has_overwritten
    }

    /// The user's clauses that were applied from one ancestor on, and before another. Those of
    /// finished subproofs are among them unless the record [`Keeps::Nothing`].
    pub fn clauses_between(&self, from: CallId, to: CallId) -> impl Iterator<Item = u64> {
        let kept = self.calls[from.index()..to.index()].iter();
        (kept.filter_map(Invocation::users_clause))
            .chain(self.applied.between(self[from].born, self[to].born))
    }

    /// How many calls the latest recording has seen, and its longest chain of ancestors.
    pub fn tally(&self) -> (u64, usize) {
        (self.clock - self.began, self.deepest as usize)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.calls[..])
            + size_of_val(&self.arguments[..])
            + size_of_val(&self.marks[..])
            + self.applied.bytes()
            + self.memo.bytes()
            + self.kept.bytes()
    }

    /// Forgets all but the first calls.
    #[inline]
    fn truncate(&mut self, count: usize) {
        let Some(first) = self.calls.get(count) else {
            return;
        };
        self.arguments.truncate(first.first_argument as usize);
        for call in self.calls[count..].iter().rev() {
            self.latest[call.procedure.index()] = call.previous;
        }
        self.calls.truncate(count);
        self.kept.truncate(count);
    }

    /// Forgets the finished calls that none of so many choice points can enter again.
    #[inline]
    fn release(&mut self, choices: usize) {
        let running = self.current.map_or(0, |id| id.index() + 1);
        if self.calls.len() == running {
            return;
        }
        let needed = running.max(self.marks[choices - 1].calls as usize);
        match self.recording.keeps {
            Keeps::Nothing => {}
            Keeps::Clauses => self.applied.take_over(&self.calls, needed),
            Keeps::Calls => return,
        }
        self.truncate(needed);
    }

    fn go_back(&mut self, level: usize) {
        let mark = self.marks.get(level).copied().unwrap_or_default();
        self.truncate(mark.calls as usize);
        self.applied.go_back(mark.clock);
        self.memo.go_back(mark.heap, mark.trail);
        (self.current, self.marked) = (mark.current, mark.trail);
        // The runs that are entered again were paid for by their exits.
        let mut inner = self.current;
        while let Some(id) = inner {
            let run = self[id].run;
            let first = &mut self.calls[run.index()];
            let had_exited = std::mem::take(&mut first.has_exited);
            inner = first.parent.filter(|_| had_exited);
        }
    }
}
