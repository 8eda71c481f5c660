//! The events that keep the record: calls, clauses, exits and backtracking.

use super::{Ancestry, CallId, Invocation, Mark, Recording};
use crate::machine::builtin::Action;
use crate::machine::instr::{Address, FAIL, Routine};
use crate::machine::{
    Cell, Machine, Monitor, ProcedureId, Purpose, Result, Root, Scope, Terms, call::RECORDED,
};

impl Machine {
    #[inline]
    pub fn ancestry(&self) -> &Ancestry {
        &self.ancestry
    }

    /// Records calls from now on, until the monitor is swapped.
    pub fn record_calls(&mut self, recording: Recording) {
        let (mut chosen, count) = (Vec::new(), self.database.procedures.len());
        if let Some(only) = &recording.only {
            chosen.resize(count, false);
            only.iter().for_each(|id| chosen[id.index()] = true);
        }
        self.ancestry = Ancestry {
            is_on: true,
            recording,
            chosen,
            clock: self.ancestry.clock,
            began: self.ancestry.clock,
            ..Ancestry::default()
        };
        self.heap[Root::Undone as usize] = Cell::NIL;
        for procedure in (0..count as u32).map(ProcedureId) {
            if self.ancestry.covers(procedure) {
                self.code.unlink(procedure);
            }
        }
    }

    pub(in crate::machine) fn stop_recording(&mut self) {
        if self.ancestry.is_on {
            let Ancestry {
                clock,
                began,
                deepest,
                ..
            } = std::mem::take(&mut self.ancestry);
            let ancestry = &mut self.ancestry;
            (ancestry.clock, ancestry.began, ancestry.deepest) = (clock, began, deepest);
        }
    }

    /// Has the monitor hear of each clause of the selected goal whose head unifies.
    pub fn watch_clauses(&mut self) {
        self.notice_backtracking();
        if let Some(id) = self.ancestry.current {
            self.ancestry.calls[id.index()].is_close = true;
        }
    }

    /// Notes that the monitor has failed a goal, which is a touch of outside state to all but
    /// [`Machine::has_touched_outside_state`].
    pub fn note_pruning(&mut self) {
        self.touch_outside_state();
        self.ancestry.prunings += 1;
    }

    pub fn has_touched_outside_state(&self, since: CallId) -> bool {
        self.outside_state() - self.ancestry.prunings != self.ancestry[since].outside
    }

    /// Enters a procedure that the record covers.
    #[inline(never)]
    pub(in crate::machine) fn enter_recorded(&mut self, called: ProcedureId) -> Result<Address> {
        let procedure = self.meaning(called);
        let definition = self.procedure(procedure);
        let is_generator = |action| matches!(action, Action::Generator(_));
        if definition.is_hidden() || (definition.builtin).is_some_and(|it| !is_generator(it.action))
        {
            return self.begin(called);
        }
        match self.record(procedure)? {
            true => self.run_recorded(procedure),
            false => Ok(FAIL),
        }
    }

    /// Runs the goal that has just been recorded.
    #[inline(always)]
    pub(in crate::machine) fn run_recorded(&mut self, procedure: ProcedureId) -> Result<Address> {
        let definition = self.procedure(procedure);
        if definition.builtin.is_some() || definition.tabled || !definition.is_defined() {
            return self.begin(procedure);
        }
        if self.attachment.has_chosen(procedure) && self.admit(procedure)?.is_none() {
            return Ok(FAIL);
        }
        let is_close = (self.ancestry.calls.last()).is_some_and(|call| call.is_close);
        match (!is_close).then(|| self.noted_entry(procedure)).flatten() {
            Some(entry) => Ok(entry),
            None => self.first_clause(procedure, Purpose::Run, RECORDED),
        }
    }

    /// Records the goal in the registers. Returns whether to run it.
    #[inline(always)]
    pub(in crate::machine) fn record(&mut self, procedure: ProcedureId) -> Result<bool> {
        self.catch_up();
        self.ancestry.release(self.choices.len());
        let definition = self.procedure(procedure);
        let (arity, is_library) = (
            definition.indicator.arity as usize,
            definition.scope == Scope::Library,
        );
        let (id, born) = (
            CallId::at(self.ancestry.calls.len()),
            self.ancestry.clock + 1,
        );
        let parent = self.ancestry.current.map(|id| &self.ancestry[id]);
        let (depth, user) = parent.map_or((0, None), |it| (it.depth + 1, it.user));
        let run = (parent.map(|parent| parent.run))
            .filter(|&run| self.waiting_run() == Cell::small(self.ancestry[run].born as i64));
        if run.is_none() {
            let slots = [Cell::NIL, Cell::NIL, Cell::small(born as i64)];
            self.push_frame(Routine::Marker, slots);
        }
        self.trail_everything();

        let (ancestry, run) = (&mut self.ancestry, run.unwrap_or(id));
        if ancestry.latest.len() <= procedure.index() {
            ancestry.latest.resize(self.database.procedures.len(), None);
        }
        let previous = ancestry.latest[procedure.index()].replace(id);
        // An ancestor of this call that is older than the latest is an ancestor of that too.
        let mut nearest = previous;
        while let Some(exited) = nearest.filter(|&it| !ancestry.is_active(it)) {
            nearest = ancestry[exited].outer;
        }
        let kin = nearest.filter(|_| !is_library || user < nearest);
        let call = Invocation {
            born,
            clause: 0,
            answered: 0,
            outside: self.outside_state.get() - ancestry.prunings,
            procedure,
            site: self.site,
            parent: ancestry.current,
            kin,
            user: if is_library { user } else { Some(id) },
            run,
            outer: nearest.and_then(|it| {
                if it >= run {
                    ancestry[it].outer
                } else {
                    nearest
                }
            }),
            previous,
            depth,
            first_argument: ancestry.arguments.len() as u32,
            trail: self.trail.len() as u32,
            heap: self.heap.len() as u32,
            marker: self.frame as u32,
            arity: arity as u8,
            is_library,
            has_exited: false,
            is_close: false,
        };
        ancestry.calls.push(call);
        let terms = Terms(&self.heap);
        (ancestry.arguments).extend(self.x[..arity].iter().map(|&arg| terms.deref(arg)));
        (ancestry.clock, ancestry.current) = (born, Some(id));
        ancestry.deepest = ancestry.deepest.max(depth + 1);
        match kin.is_some() || ancestry.recording.reports_every_call {
            true => self.consult_monitor(|monitor, machine| monitor.selected(machine, id)),
            false => Ok(true),
        }
    }

    /// The birth of the run that exits when the selected goal does, or `[]`.
    #[inline(always)]
    pub(in crate::machine) fn waiting_run(&self) -> Cell {
        match self.continuation == Routine::Marker.address() {
            true => self.stack[self.frame - 3],
            false => Cell::NIL,
        }
    }

    /// Lets no cell that exists now change without a trail entry.
    #[inline(always)]
    pub(in crate::machine) fn trail_everything(&mut self) {
        (self.trailed_below, self.heap_mark) = (self.heap.len(), self.heap.len());
    }

    #[inline(always)]
    pub(in crate::machine) fn consult_monitor(
        &mut self,
        hook: impl FnOnce(&mut dyn Monitor, &mut Machine) -> Result<bool>,
    ) -> Result<bool> {
        let Some(mut monitor) = self.monitor.take() else {
            return Ok(true);
        };
        let verdict = hook(&mut *monitor, self);
        self.monitor = Some(monitor);
        verdict
    }

    /// Notes the clause that is entered for the innermost running goal.
    #[inline(never)]
    pub(in crate::machine) fn note_clause(&mut self, clause: u64) {
        self.notice_backtracking();
        if let Some(id) = self.ancestry.current {
            self.ancestry.calls[id.index()].clause = clause;
        }
    }

    /// The innermost running goal, if the monitor hears of its clauses.
    pub(in crate::machine) fn closely_watched(&mut self) -> Option<CallId> {
        self.catch_up();
        (self.ancestry.current).filter(|&id| self.ancestry[id].is_close)
    }

    /// The run that was born then exits. It may have several markers.
    #[inline]
    pub(in crate::machine) fn leave_run(&mut self, born: u64) -> Result<()> {
        if !self.ancestry.is_on {
            return Ok(());
        }
        self.catch_up();
        while let Some(last) = self.ancestry.current {
            let run = self.ancestry[last].run;
            if self.ancestry[run].born < born {
                break;
            }
            if self.ancestry.recording.reports_answers {
                self.report_answer(last)?;
            }
            let first = &mut self.ancestry.calls[run.index()];
            (first.has_exited, first.answered) = (true, self.ancestry.clock);
            self.ancestry.current = first.parent;
        }
        Ok(())
    }

    #[inline(never)]
    fn report_answer(&mut self, last: CallId) -> Result<bool> {
        let ancestry = &self.ancestry;
        let (run, older) = (
            ancestry[last].run,
            ancestry.marks[self.choices.len() - 1].calls as usize,
        );
        let redoable = (run.index() < older)
            .then(|| ancestry.lineage(last).find(|id| id.index() < older))
            .flatten();
        redoable.map_or(Ok(true), |id| {
            self.consult_monitor(|monitor, machine| {
                monitor.succeeded(machine, id);
                Ok(true)
            })
        })
    }

    /// Brings the record up to date with the choice points.
    #[inline(always)]
    pub(super) fn catch_up(&mut self) {
        self.notice_backtracking();
        if self.newest_choice().trail >= self.ancestry.marked {
            self.mark_choices();
        }
    }

    #[inline(always)]
    fn notice_backtracking(&mut self) {
        let level = self.heap[Root::Undone as usize];
        if level != Cell::NIL {
            self.heap[Root::Undone as usize] = Cell::NIL;
            self.ancestry.go_back(level.value() as usize);
        }
    }

    /// No event lies between the new choice points, so going back to any is like going to the oldest.
    fn mark_choices(&mut self) {
        let (ancestry, choices) = (&mut self.ancestry, self.choices.as_slice());
        if ancestry.marks.len() < choices.len() {
            ancestry.marks.resize(choices.len(), Mark::default());
        }
        let mut level = choices.len();
        while level > 0 && choices[level - 1].trail >= ancestry.marked {
            level -= 1;
            ancestry.marks[level] = Mark {
                clock: ancestry.clock,
                calls: ancestry.calls.len() as u32,
                current: ancestry.current,
                heap: choices[level].heap,
                trail: choices[level].trail,
            };
        }
        let undone = Cell::control(Root::Undone as usize);
        self.trail.push_all([Cell::small(level as i64), undone]);
        ancestry.marked = self.trail.len() as u32;
    }
}
