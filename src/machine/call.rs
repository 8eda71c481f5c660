//! Calling a predicate: the fast way, past the monitor, and into built-ins.

use super::builtin::{Action, MAX_BUILTIN_ARITY};
use super::cell::Tag;
use super::instr::{Address, FAIL, Instr, Routine};
use super::{
    Admission, Call, Cell, Detail, Machine, Monitor, Next, Object, ProcedureId, Purpose, Result,
    Root, Scope, SiteId, Unknown, Waiting,
};
use crate::program::Diagnostic;
use crate::term::{Atom, Indicator, atom};

/// The token of a goal that is recorded, and that no attachment watches.
pub(super) const RECORDED: Cell = Cell::TRUE;

/// How the monitor is attached.
#[derive(Default)]
pub(super) struct Attachment {
    pub detail: Option<Detail>,
    /// Tells this attachment's markers, tokens and marks from those of earlier ones.
    number: u32,
    /// The mark that the monitor believes to be current.
    mark: u32,
    chosen: Vec<ProcedureId>,
}

impl Attachment {
    pub fn hears_every_call(&self) -> bool {
        self.detail.is_some_and(|detail| detail != Detail::Chosen)
    }

    #[inline]
    pub fn has_chosen(&self, procedure: ProcedureId) -> bool {
        self.chosen.contains(&procedure)
    }

    pub fn seal(&self, value: u32) -> Cell {
        Cell::pair(value, self.number)
    }

    /// The value in a cell that this attachment sealed.
    pub fn unseal(&self, cell: Cell) -> Option<u32> {
        (self.detail.is_some() && cell == self.seal(cell.high())).then_some(cell.high())
    }
}

impl Machine {
    /// Swaps the monitor, which starts detached.
    pub fn set_monitor(&mut self, monitor: Option<Box<dyn Monitor>>) -> Option<Box<dyn Monitor>> {
        self.detach();
        self.stop_recording();
        self.poll_within(0);
        std::mem::replace(&mut self.monitor, monitor)
    }

    pub fn monitor<T: Monitor>(&mut self) -> Option<&mut T> {
        let monitor: &mut dyn std::any::Any = self.monitor.as_deref_mut()?;
        monitor.downcast_mut()
    }

    /// Begins a new attachment.
    pub fn attach(&mut self, detail: Detail) {
        self.attachment = Attachment {
            detail: Some(detail),
            number: self.attachment.number % (1 << 28) + 1,
            mark: 0,
            chosen: Vec::new(),
        };
        self.meter.ration(true);
    }

    pub fn detach(&mut self) {
        self.attachment.detail = None;
        self.attachment.chosen.clear();
    }

    /// Says whether to report an untabled predicate that has clauses, under [`Detail::Chosen`].
    pub fn choose(&mut self, procedure: ProcedureId, is_chosen: bool) {
        self.attachment.chosen.retain(|&other| other != procedure);
        if is_chosen && self.attachment.detail == Some(Detail::Chosen) {
            self.attachment.chosen.push(procedure);
            self.code.unlink(procedure);
        }
    }

    /// Sets a number that backtracking restores: see [`Monitor::backtracked`].
    pub fn set_mark(&mut self, mark: u32) {
        self.attachment.mark = mark;
        self.assign(Root::Mark as usize, self.attachment.seal(mark));
    }

    /// The arguments of the goal that a monitor's hook is about.
    pub fn arguments(&self, procedure: ProcedureId) -> &[Cell] {
        &self.x[..self.procedure(procedure).indicator.arity as usize]
    }

    /// Runs a hook of the monitor, if there is one, after telling it of any backtracking.
    pub(super) fn notify<T>(
        &mut self,
        hook: impl FnOnce(&mut dyn Monitor, &mut Machine) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(mut monitor) = self.monitor.take() else {
            return Ok(None);
        };
        let mark = self
            .attachment
            .unseal(self.heap[Root::Mark as usize])
            .unwrap_or(0);
        let mut result = Ok(());
        let attachment = self.attachment.detail.map(|_| self.attachment.number);
        if attachment.is_some() && mark != self.attachment.mark {
            self.attachment.mark = mark;
            result = monitor.backtracked(self, mark);
        }
        // The event is void if that ended the attachment to which it belongs.
        let current = attachment == self.attachment.detail.map(|_| self.attachment.number);
        let result = result.and_then(|()| current.then(|| hook(&mut *monitor, self)).transpose());
        self.monitor = Some(monitor);
        result
    }

    /// Counts a call and gives its entry, unless the counter has run out.
    #[inline(always)]
    pub(super) fn fast_call(&mut self, procedure: ProcedureId) -> Option<Address> {
        self.meter.tick().then(|| self.entry(procedure))
    }

    #[inline(always)]
    fn entry(&mut self, procedure: ProcedureId) -> Address {
        self.cut_level = self.choices.len();
        self.x[0] = self.deref(self.x[0]);
        self.code.entries[procedure.index()][self.x[0].tag() as usize]
    }

    pub(super) fn call(&mut self, procedure: ProcedureId) -> Result<Address> {
        self.fast_call(procedure)
            .map_or_else(|| self.slow_call(procedure), Ok)
    }

    /// A call at which the counter ran out: for a poll, the monitor or a depth limit.
    #[inline(never)]
    pub(super) fn slow_call(&mut self, procedure: ProcedureId) -> Result<Address> {
        let arity = self.procedure(procedure).indicator.arity as usize;
        if !self.checkpoint(arity.max(1))? {
            return Ok(self.entry(procedure));
        }
        if self.stepper.is_some()
            && let Some(diverted) = self.step_in(procedure)?
        {
            return Ok(diverted);
        }
        let procedure = self.meaning(procedure);
        let definition = self.procedure(procedure);
        let (reported, has_clauses) = match definition.builtin.map(|builtin| builtin.action) {
            _ if definition.is_hidden() => return Ok(self.entry(procedure)),
            Some(Action::Control(_)) => return Ok(self.entry(procedure)),
            Some(Action::Deterministic(_)) => {
                (self.attachment.detail == Some(Detail::Goals), false)
            }
            Some(Action::Generator(_)) => (true, false),
            None => (true, definition.is_defined() && !definition.tabled),
        };
        if !self.descend(has_clauses) {
            return Ok(FAIL);
        }
        let is_recorded = reported && self.ancestry.covers(procedure);
        if is_recorded && !self.record(procedure)? {
            return Ok(FAIL);
        }
        let token = match reported && self.attachment.hears_every_call() {
            true => self.admit(procedure)?,
            false => Some(Cell::NIL),
        };
        let Some(token) = token else {
            return Ok(FAIL);
        };
        let traced = match self.attachment.detail {
            _ if self.is_stepped(procedure) => true,
            Some(Detail::Goals) => true,
            Some(Detail::BareCalls) => false,
            _ => token != Cell::NIL,
        };
        if has_clauses && traced {
            let token = self.clause_token(procedure, token);
            return self.first_clause(procedure, Purpose::Run, token);
        }
        let entry = self.entry(procedure);
        match is_recorded {
            true => self.run_recorded(procedure),
            false => Ok(entry),
        }
    }

    /// What the cursor of a goal that has been called carries, given what [`Machine::admit`] gave.
    fn clause_token(&self, procedure: ProcedureId, admitted: Cell) -> Cell {
        match admitted == Cell::NIL && self.ancestry.covers(procedure) {
            true => RECORDED,
            false => admitted,
        }
    }

    /// Reports a call. Gives its sealed token, `[]` if it is not watched, or none if it is to fail.
    pub(super) fn admit(&mut self, procedure: ProcedureId) -> Result<Option<Cell>> {
        let call = Call {
            procedure,
            site: self.site.known(),
            state: None,
        };
        Ok(
            match self.notify(|monitor, machine| monitor.call(machine, &call))? {
                Some(Admission::Fail) => None,
                Some(Admission::Ignore) if self.procedure(procedure).tabled => {
                    // A blank marker, lest its caller's be taken for its own.
                    self.push_frame(Routine::Marker, [Cell::NIL, Cell::NIL, self.waiting_run()]);
                    Some(Cell::NIL)
                }
                Some(Admission::Ignore) | None => Some(Cell::NIL),
                Some(Admission::Watch(token)) => {
                    let token = self.attachment.seal(token);
                    let level = Cell::control(self.choices.len());
                    self.push_frame(Routine::Marker, [token, level, self.waiting_run()]);
                    Some(token)
                }
            },
        )
    }

    /// A watched call exits.
    pub(super) fn pass_marker(&mut self) -> Result<Address> {
        let marker = self.frame;
        let [token, level, run] = self.pop_frame();
        if let Some(born) = run.as_small() {
            self.leave_run(born as u64)?;
        }
        if let Some(token) = self.attachment.unseal(token) {
            let last = self.choices.len() <= level.address();
            self.notify(|monitor, machine| monitor.exit(machine, token, last))?;
            return Ok(self.continuation);
        }
        // Splice out a run of stale markers, which every later answer would otherwise pass.
        while self.continuation == Routine::Marker.address()
            && self.attachment.unseal(self.stack[self.frame - 1]).is_none()
        {
            self.deallocate();
        }
        self.stack[marker] = Cell::pair(self.frame as u32, self.continuation);
        Ok(self.continuation)
    }

    /// Enters a predicate that has no compiled selection code, or none yet, or whose calls are recorded.
    #[inline(always)]
    pub(super) fn enter(&mut self, called: ProcedureId) -> Result<Address> {
        match self.ancestry.covers(called) {
            true => self.enter_recorded(called),
            false => self.begin(called),
        }
    }

    /// The same once any record has been made.
    #[inline(never)]
    pub(super) fn begin(&mut self, called: ProcedureId) -> Result<Address> {
        let procedure = self.meaning(called);
        let definition = self.procedure(procedure);
        if definition.builtin.is_some() {
            if let Indicator {
                name: Atom::CALL,
                arity,
            } = definition.indicator
                && self.code.entries[called.index()][0] == self.code.stub(called)
            {
                let apply = self.code.push(Instr::Apply {
                    extra: arity as u8 - 1,
                    procedure,
                });
                self.code.entries[called.index()] = [apply; 8];
            }
            return self.run_builtin(procedure, None);
        }
        if definition.tabled {
            let Indicator { name, arity } = definition.indicator;
            let driver = match definition.aggregation {
                None => atom!("$tabled"),
                Some(_) => atom!("$tabled_by_modes"),
            };
            let args = self.x;
            self.x[0] = self.new_compound(name, &args[..arity as usize]);
            let driver = self.link(Indicator::new(driver, 1), Scope::Library);
            return Ok(self.entry(driver));
        }
        if !definition.is_defined() {
            return self.undefined(definition.indicator);
        }
        let is_chosen = self.attachment.has_chosen(procedure);
        if is_chosen && self.admit(procedure)?.is_none() {
            return Ok(FAIL);
        }
        match self.selection(procedure) {
            // The next call must come here too.
            Some(entries) if is_chosen => Ok(entries[self.x[0].tag() as usize]),
            Some(entries) => {
                self.code.entries[called.index()] = entries;
                Ok(self.entry(called))
            }
            None => self.first_clause(procedure, Purpose::Run, Cell::NIL),
        }
    }

    /// Turns the arguments of `call/N` into those of its goal, if that is of a procedure already linked.
    #[inline]
    pub(super) fn open_closure(&mut self, extra: usize) -> Option<ProcedureId> {
        let closure = self.x[0];
        let (functor, first) = match closure.tag() {
            Tag::Atom => (closure, 0),
            Tag::Struct => (self.heap[closure.address()], closure.address() + 1),
            _ => return None,
        };
        let given = functor.arity();
        let procedure = self.known(
            Indicator::new(functor.name(), (given + extra) as u32),
            Scope::User,
        )?;
        let extras: [Cell; MAX_BUILTIN_ARITY] = std::array::from_fn(|index| self.x[1 + index]);
        (0..given).for_each(|index| self.x[index] = self.heap[first + index]);
        self.x[given..][..MAX_BUILTIN_ARITY].copy_from_slice(&extras);
        if given + extra == 0 {
            self.x[0] = Cell::NIL;
        }
        Some(procedure)
    }

    /// Runs the clauses for a goal although its predicate is tabled.
    fn run_clauses(&mut self, goal: Cell) -> Result<Address> {
        let indicator = self.expect_callable(goal)?;
        let procedure = self.link(indicator, Scope::User);
        self.load_arguments(goal);
        if self.stepper.is_some()
            || self.attachment.hears_every_call()
            || self.ancestry.covers(procedure)
        {
            return match self.tabled_token(procedure)? {
                Some(token) => self.first_clause(procedure, Purpose::Run, token),
                None => Ok(FAIL),
            };
        }
        self.cut_level = self.choices.len();
        match self.selection(procedure) {
            Some(entries) => Ok(entries[self.deref(self.x[0]).tag() as usize]),
            None => self.first_clause(procedure, Purpose::Run, Cell::NIL),
        }
    }

    /// As [`Machine::admit`], for a tabled goal whose clauses are about to run. The marker of its
    /// call lies under two frames of the driver. Under `tnot/1` it has had no call, and gets one now.
    fn tabled_token(&mut self, procedure: ProcedureId) -> Result<Option<Cell>> {
        let mut under = self.continuation().skip(1);
        let (driver, marker) = (under.next(), under.next());
        drop(under);
        let Some(Waiting::Code(driver)) = driver.filter(|_| self.is_marker(2)) else {
            return Ok(Some(Cell::NIL));
        };
        let (is_recorded, mut token) = (
            self.ancestry.covers(procedure),
            match marker {
                Some(Waiting::Exit(token)) => self.attachment.seal(token),
                _ => Cell::NIL,
            },
        );
        if self.site(driver).clause.indicator().name == atom!("$tnot") {
            if is_recorded && !self.record(procedure)? {
                return Ok(None);
            }
            let admitted = (token != Cell::NIL).then(|| self.admit(procedure));
            // As after any other tabled call, a variant will now find a table and not run the clauses.
            self.touch_outside_state();
            match admitted.unwrap_or(Ok(Some(token)))? {
                Some(admitted) => token = admitted,
                None => return Ok(None),
            }
        }
        if is_recorded {
            // Suspended calls go on under it, and so under the last clause that really applied.
            self.watch_clauses();
        }
        Ok(Some(self.clause_token(procedure, token)))
    }

    #[cold]
    pub(super) fn undefined(&mut self, indicator: Indicator) -> Result<Address> {
        match self.flags.unknown {
            Unknown::Error => {
                let culprit = self.new_indicator(indicator);
                return Err(self.existence_error(Object::Procedure, culprit));
            }
            Unknown::Warning => {
                let message = format!("unknown predicate {indicator}");
                self.warn(Diagnostic::warning("unknown", message).at(self.user_location()));
            }
            Unknown::Fail => {}
        }
        Ok(FAIL)
    }

    /// Leaves a choice point at which the running generator is retried with `state`.
    pub fn retry_with(&mut self, state: Cell) {
        let arity = self.procedure(self.running).indicator.arity as usize;
        self.x[arity] = state;
        self.x[arity + 1] = Cell::pair(self.site.0, self.running.0);
        self.push_choice(Routine::NextSolution.address(), arity + 2);
    }

    pub(super) fn next_solution(&mut self) -> Result<Address> {
        let (start, end) = self.newest_choice().saved;
        let arity = (end - start) as usize - 2;
        let origin = self.x[arity + 1];
        let procedure = ProcedureId(origin.low());
        self.site = SiteId(origin.high());
        self.pop_choice();
        if !self.meter.tick() && self.checkpoint(arity + 1)? {
            let site = self.site.known();
            if self.attachment.hears_every_call() && !self.procedure(procedure).is_hidden() {
                self.notify(|monitor, machine| {
                    monitor.retry(
                        machine,
                        &Call {
                            procedure,
                            site,
                            state: Some(machine.x[arity]),
                        },
                    )
                })?;
            }
        }
        self.run_builtin(procedure, Some(self.x[arity]))
    }

    pub(super) fn run_builtin(
        &mut self,
        procedure: ProcedureId,
        state: Option<Cell>,
    ) -> Result<Address> {
        let definition = self.procedure(procedure);
        let (Some(builtin), indicator) = (definition.builtin, definition.indicator) else {
            return Ok(FAIL);
        };
        let mut args = [Cell::NIL; MAX_BUILTIN_ARITY];
        let args = &mut args[..indicator.arity as usize];
        for (index, arg) in args.iter_mut().enumerate() {
            *arg = self.deref(self.x[index]);
        }
        if !builtin.stateless {
            self.touch_outside_state();
        }
        self.running = procedure;
        let next = match builtin.action {
            Action::Deterministic(run) => run(self, args).map(Next::from),
            Action::Generator(run) => run(self, args, state).map(Next::from),
            Action::Control(run) => run(self, args),
        };
        match next.map_err(|exception| self.with_context(exception, Some(indicator)))? {
            Next::Succeed => self.proceed(),
            Next::Fail => Ok(FAIL),
            Next::Call(goal) => self.call_term(goal),
            Next::Clauses(goal) => self.run_clauses(goal),
            Next::Resume(frames) => Ok(self.resume(frames)),
            Next::Match {
                head,
                body,
                purpose,
            } => self.match_clauses(head, body, purpose),
        }
    }
}
