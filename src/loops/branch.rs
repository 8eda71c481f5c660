//! The recorded goals on the current branch of the derivation, and which of them are ancestors.
//!
//! Calls and exits go into an undo log whose length is the machine's mark, so backtracking restores
//! the ancestors exactly. They form a stack, and so each can hide the previous ancestor of its
//! predicate, or with its hash, and uncover it again: both are found in constant time.

use std::iter::successors;
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::AppliedClause;
use super::goal::Goal;
use crate::machine::{Application, Call, Cell, Machine, ProcedureId, Scope, SiteId};
use crate::term::Atom;

/// A place on the branch. Ancestors come before their descendants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StepId(pub u32);

impl StepId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What is noted of a goal when it is selected, apart from its place among the others.
pub struct Entry {
    pub goal: Goal,
    /// The query's names for some of the goal's variables.
    pub names: Box<[(u32, Atom)]>,
    pub negated: bool,
    /// The watch's clock. No two steps have the same.
    pub born: u64,
}

pub struct Step {
    pub entry: Entry,
    pub procedure: ProcedureId,
    pub site: Option<SiteId>,
    pub library: bool,
    /// The machine's outside state when it was called.
    pub outside: u64,
    pub exits: u64,
    /// Whether it is an ancestor of what runs now, or runs itself.
    pub active: bool,
    /// The latest clause applied to it.
    pub clause: Option<AppliedClause>,
    pub depth: u32,
    pub parent: Option<StepId>,
    /// The nearest ancestor of the same predicate.
    pub kin: Option<StepId>,
    /// The nearest ancestor that is a variant.
    pub twin: Option<StepId>,
    /// The nearest user's goal, of itself and its ancestors.
    user: Option<StepId>,
    hidden_by_procedure: Option<StepId>,
    hidden_by_hash: Option<StepId>,
    first_argument: usize,
    arity: u32,
    /// The length of the log before its call.
    mark: u32,
}

impl Step {
    pub fn goal(&self) -> &Goal {
        &self.entry.goal
    }

    /// Whether an ancestor counts for this goal. A library goal sees none beyond a user's goal: a
    /// recursion through `maplist/2` is the user's, and is named so.
    fn sees(&self, ancestor: StepId) -> bool {
        !self.library || self.user < Some(ancestor)
    }

    pub fn is_variant_of(&self, other: &Step) -> bool {
        let (a, b) = (self.goal(), other.goal());
        a.hash == b.hash
            && self.procedure == other.procedure
            && a.is_exact()
            && b.is_exact()
            && (&a.term, &a.constraints) == (&b.term, &b.constraints)
    }
}

impl From<&Application> for AppliedClause {
    fn from(clause: &Application) -> AppliedClause {
        AppliedClause {
            number: clause.number,
            location: clause.location.clone(),
            source: clause.source.clone(),
        }
    }
}

enum Event {
    Call,
    Exit(StepId),
}

#[derive(Default)]
pub struct Branch {
    steps: Vec<Step>,
    log: Vec<Event>,
    arguments: Vec<Cell>,
    current: Option<StepId>,
    by_procedure: FxHashMap<ProcedureId, StepId>,
    by_hash: FxHashMap<u64, StepId>,
    goal_bytes: usize,
}

impl Index<StepId> for Branch {
    type Output = Step;

    fn index(&self, id: StepId) -> &Step {
        &self.steps[id.index()]
    }
}

impl Branch {
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The innermost goal that is running.
    pub fn current(&self) -> Option<StepId> {
        self.current
    }

    pub fn mark(&self) -> u32 {
        self.log.len() as u32
    }

    /// The innermost running goal of a predicate.
    pub fn running(&self, procedure: ProcedureId) -> Option<StepId> {
        self.by_procedure.get(&procedure).copied()
    }

    /// Whether an ancestor looks like this goal, as far as the two were recorded.
    pub fn has_lookalike(&self, goal: &Goal) -> bool {
        self.by_hash.contains_key(&goal.hash)
    }

    /// A step and its ancestors, from the nearest outwards.
    pub fn lineage(&self, id: StepId) -> impl Iterator<Item = StepId> {
        successors(Some(id), |&id| self[id].parent)
    }

    /// A step's arguments under the current bindings.
    pub fn arguments(&self, id: StepId) -> &[Cell] {
        &self.arguments[self[id].first_argument..][..self[id].arity as usize]
    }

    /// The depth of the next call.
    pub fn depth(&self) -> u32 {
        self.current.map_or(0, |parent| self[parent].depth + 1)
    }

    pub fn call(&mut self, machine: &Machine, call: &Call, entry: Entry) -> StepId {
        let arguments = machine.arguments(call.procedure);
        self.call_at(machine, call, arguments, self.depth(), entry)
    }

    /// Adds a call that may lie further down than just under the current one.
    pub fn call_at(
        &mut self,
        machine: &Machine,
        call: &Call,
        arguments: &[Cell],
        depth: u32,
        entry: Entry,
    ) -> StepId {
        let id = StepId(self.steps.len() as u32);
        let parent = self.current.map(|parent| &self[parent]);
        let library = machine.procedure(call.procedure).scope == Scope::Library;
        let mut step = Step {
            procedure: call.procedure,
            site: call.site,
            library,
            outside: machine.outside_state(),
            exits: 0,
            active: true,
            clause: None,
            depth,
            parent: self.current,
            kin: None,
            twin: None,
            user: (!library)
                .then_some(id)
                .or(parent.and_then(|parent| parent.user)),
            hidden_by_procedure: self.by_procedure.insert(call.procedure, id),
            hidden_by_hash: self.by_hash.insert(entry.goal.hash, id),
            first_argument: self.arguments.len(),
            arity: arguments.len() as u32,
            mark: self.mark(),
            entry,
        };
        step.kin = step.hidden_by_procedure.filter(|&kin| step.sees(kin));
        if step.goal().is_exact() {
            let lookalikes = successors(step.hidden_by_hash, |&id| self[id].hidden_by_hash);
            step.twin = lookalikes
                .take_while(|&id| step.sees(id))
                .find(|&id| step.is_variant_of(&self[id]));
        }
        self.goal_bytes += step.goal().bytes();
        self.arguments.extend_from_slice(arguments);
        self.steps.push(step);
        self.log.push(Event::Call);
        self.current = Some(id);
        id
    }

    pub fn apply(&mut self, id: StepId, applied: AppliedClause) {
        self.steps[id.index()].clause = Some(applied);
    }

    pub fn count_exits(&mut self, id: StepId, exits: u64) {
        self.steps[id.index()].exits += exits;
    }

    /// Notes an exit. With `forget`, the step and its subproof leave the branch.
    pub fn exit(&mut self, id: StepId, forget: bool) {
        while let Some(inner) = self.current.filter(|&inner| inner >= id) {
            self.steps[inner.index()].exits += 1;
            self.leave(inner);
            self.log.push(Event::Exit(inner));
        }
        if forget {
            self.log.truncate(self[id].mark as usize);
            self.truncate(id);
        }
    }

    /// Goes back to a mark. Returns the outermost goal that this enters again, if any: all from
    /// there to the current one are redone.
    pub fn backtrack(&mut self, mark: u32) -> Option<StepId> {
        let mut redone: Option<StepId> = None;
        while self.log.len() > mark as usize {
            if let Some(Event::Exit(id)) = self.log.pop() {
                self.enter(id);
                redone = Some(redone.map_or(id, |outer| outer.min(id)));
            } else {
                let id = StepId(self.steps.len() as u32 - 1);
                self.leave(id);
                self.truncate(id);
            }
        }
        redone.filter(|id| id.index() < self.steps.len())
    }

    pub fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell)) {
        self.arguments.iter_mut().for_each(visit);
    }

    pub fn bytes(&self) -> usize {
        self.goal_bytes
            + size_of_val(&self.steps[..])
            + size_of_val(&self.log[..])
            + size_of_val(&self.arguments[..])
            + self.by_hash.capacity() * size_of::<(u64, StepId)>()
    }

    fn enter(&mut self, id: StepId) {
        let step = &mut self.steps[id.index()];
        (step.active, self.current) = (true, Some(id));
        self.by_procedure.insert(step.procedure, id);
        self.by_hash.insert(step.entry.goal.hash, id);
    }

    fn leave(&mut self, id: StepId) {
        let step = &mut self.steps[id.index()];
        (step.active, self.current) = (false, step.parent);
        match step.hidden_by_procedure {
            Some(hidden) => self.by_procedure.insert(step.procedure, hidden),
            None => self.by_procedure.remove(&step.procedure),
        };
        match step.hidden_by_hash {
            Some(hidden) => self.by_hash.insert(step.entry.goal.hash, hidden),
            None => self.by_hash.remove(&step.entry.goal.hash),
        };
    }

    fn truncate(&mut self, first: StepId) {
        self.arguments.truncate(self[first].first_argument);
        for step in self.steps.drain(first.index()..) {
            self.goal_bytes -= step.goal().bytes();
        }
    }
}
