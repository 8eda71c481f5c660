//! The hook through which a tracer follows and steers a query, beside any monitor.
//!
//! Each goal that the tracer admits runs in a box (Byrd, *Understanding the control flow of Prolog
//! programs*): a choice point under it, to which it fails and from which it can be retried, and a frame
//! through which it exits. The level of that choice point names the box. As in SWI-Prolog, and unlike
//! the paper, only the goal whose choice is taken up passes a Redo port, and not its ancestors.

use std::sync::Arc;

use super::builtin::Action;
use super::database::MAX_PROCEDURE_ARITY;
use super::instr::{Address, FAIL, Routine};
use super::{Call, Cell, Machine, ProcedureId, Result, Root, Scope, SiteId, Stored};
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, Indicator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    Call,
    Exit,
    Redo,
    Fail,
    Exception,
}

/// What becomes of a goal after a port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steer {
    Go,
    /// Undoes its bindings, and calls it again.
    Retry,
    Fail,
}

/// A goal that is running, or may be redone.
#[derive(Clone, Copy)]
pub struct GoalBox {
    pub level: usize,
    pub parent: Option<usize>,
    pub goal: Cell,
    pub procedure: ProcedureId,
    pub site: Option<SiteId>,
}

pub struct Stepper {
    /// Whether to put a call in a box, given whether the user wrote or passed its goal. Its first
    /// port follows at once: Call, or Redo for a generator that was called with no box.
    pub admits: fn(&mut Machine, &Call, bool) -> bool,
    /// One of the user's clauses is tried. Returns whether to run it goal by goal.
    pub tries: fn(&mut Machine, ProcedureId, Tried) -> bool,
    /// The Exception port comes with the ball.
    pub passes: fn(&mut Machine, Port, GoalBox, Option<Cell>) -> Result<Steer>,
}

/// A clause, as far as it is known how it was written.
#[derive(Clone)]
pub struct Tried {
    pub location: Option<Location>,
    pub source: Option<Arc<Clause>>,
}

impl Machine {
    /// While a person `is_steering`, who may fail any goal, the query counts as [limited](Machine::is_limited).
    pub fn set_stepper(&mut self, stepper: Option<&'static Stepper>, is_steering: bool) {
        (self.stepper, self.is_steered) = (stepper, is_steering);
        if stepper.is_some() {
            self.meter.ration(true);
        }
    }

    /// Like [`Machine::globals`], for the tracer.
    pub fn notes(&self) -> Cell {
        self.heap[Root::Notes as usize]
    }

    pub fn set_notes(&mut self, term: Cell) {
        self.assign(Root::Notes as usize, term);
    }

    /// The box of the innermost goal that is running in one.
    pub fn running_box(&self) -> Option<GoalBox> {
        self.box_at(self.heap[Root::Box as usize].as_small()? as usize)
    }

    pub fn box_at(&self, level: usize) -> Option<GoalBox> {
        let choice = self.choices.get(level)?;
        match *self.saved_by(choice) {
            [goal, parent, origin] if choice.is(Routine::BoxFail) => Some(GoalBox {
                level,
                parent: parent.as_small().map(|parent| parent as usize),
                goal,
                procedure: ProcedureId(origin.low()),
                site: SiteId(origin.high()).known(),
            }),
            _ => None,
        }
    }

    /// Passes the Call port, if the tracer wants that. Gives an address if the call is not to go on.
    pub(super) fn step_in(&mut self, called: ProcedureId) -> Result<Option<Address>> {
        // A goal of the user's is linked in the user's scope, whoever defines it.
        let is_users = self.procedure(called).scope == Scope::User;
        let procedure = self.meaning(called);
        if !self.admits(procedure, is_users || self.procedure(procedure).is_tnot()) {
            return Ok(None);
        }
        let opened = self.open_box(procedure);
        let diverted = self.pass(Port::Call, opened)?;
        if diverted.is_none() {
            self.load_arguments(opened.goal);
        }
        Ok(diverted)
    }

    /// While a tracer is on, a goal that nothing defines is called too, so that it has ports.
    #[cold]
    pub(super) fn link_unknown(&mut self, unknown: Indicator) -> Option<ProcedureId> {
        (self.stepper.is_some() && unknown.arity <= MAX_PROCEDURE_ARITY)
            .then(|| self.link(unknown, Scope::User))
    }

    /// Whether the clauses of the procedure that is being called are to be tried one by one.
    pub(super) fn is_stepped(&self, procedure: ProcedureId) -> bool {
        self.stepper.is_some()
            && self.procedure(procedure).scope == Scope::User
            && (self.running_box()).is_some_and(|running| running.procedure == procedure)
    }

    /// Tells the tracer of a clause. Returns whether to run it goal by goal.
    #[cold]
    pub(super) fn step_through(&mut self, id: ProcedureId, clause: usize) -> bool {
        let procedure = self.procedure(id);
        let Some(stepper) = self.stepper.filter(|_| procedure.scope == Scope::User) else {
            return false;
        };
        let entry = &procedure.clauses.entries[clause];
        let (location, source) = (entry.location.clone(), entry.source.clone());
        (stepper.tries)(self, id, Tried { location, source })
    }

    /// Passes a Redo port if this routine takes up a choice of a goal in a box.
    #[cold]
    pub(super) fn step_back(&mut self, routine: Routine) -> Result<Option<Address>> {
        match routine {
            Routine::NextClause | Routine::Otherwise => {}
            Routine::NextSolution => {
                let choice = *self.newest_choice();
                let count = self.saved_by(&choice).len();
                let origin = self.x[count - 1];
                if !self.procedure(ProcedureId(origin.low())).is_hidden() {
                    return self.box_generator(choice.alternative, count, origin);
                }
            }
            _ => return Ok(None),
        }
        // A box of the library's has a choice point of its own for this port.
        let is_users = |it: &GoalBox| self.procedure(it.procedure).scope == Scope::User;
        match self.running_box().filter(is_users) {
            Some(running) => self.pass(Port::Redo, running),
            None => Ok(None),
        }
    }

    /// Slips a box under the newest choice point, if its generator has none. The rounds of a loop
    /// that began before the tracing might otherwise have no port at all.
    fn box_generator(
        &mut self,
        alternative: Address,
        count: usize,
        origin: Cell,
    ) -> Result<Option<Address>> {
        let (procedure, registers) = (ProcedureId(origin.low()), self.x);
        self.site = SiteId(origin.high());
        let is_users = (self.site.known()).is_some_and(|it| self.site(it).scope == Scope::User);
        let has_box = (self.running_box()).is_some_and(|it| it.procedure == procedure);
        if has_box || !self.admits(procedure, is_users) {
            return Ok(None);
        }
        self.pop_choice();
        let opened = self.open_box(procedure);
        self.x = registers;
        self.push_choice(alternative, count);
        self.pass(Port::Redo, opened)
    }

    pub(super) fn exit_box(&mut self) -> Result<Address> {
        let [level] = self.pop_frame();
        let Some(exited) = self.box_at(level.address()) else {
            return Ok(self.continuation);
        };
        if let Some(diverted) = self.pass(Port::Exit, exited)? {
            return Ok(diverted);
        }
        if self.choices.len() == exited.level + 1 {
            self.pop_choice();
        } else if self.procedure(exited.procedure).scope == Scope::Library {
            self.push_routine(Routine::BoxRedo, [level]);
        }
        let parent = exited.parent.map(|parent| Cell::small(parent as i64));
        self.assign(Root::Box as usize, parent.unwrap_or(Cell::NIL));
        Ok(self.continuation)
    }

    pub(super) fn redo_box(&mut self) -> Result<Address> {
        self.pop_choice();
        let redone = self.box_at(self.x[0].address());
        let diverted = redone.map_or(Ok(None), |redone| self.pass(Port::Redo, redone))?;
        Ok(diverted.unwrap_or(FAIL))
    }

    pub(super) fn fail_box(&mut self) -> Result<Address> {
        if let Some(failed) = self.box_at(self.choices.len() - 1)
            && self.consult_stepper(Port::Fail, failed, None)? == Steer::Retry
        {
            let goal = self.divert(Steer::Retry, failed);
            return self.call_term(goal);
        }
        self.pop_choice();
        Ok(FAIL)
    }

    /// Takes a ball out of the running box, if that is at this level. Gives a goal to call instead.
    pub(super) fn step_out(&mut self, level: usize, ball: &Stored) -> Result<Option<Cell>> {
        let Some(left) = self.running_box().filter(|it| it.level == level) else {
            return Ok(None);
        };
        self.return_to(level);
        let (left, ball) = (self.box_at(level).unwrap_or(left), self.restore(ball));
        Ok(
            match self.consult_stepper(Port::Exception, left, Some(ball))? {
                Steer::Go => None,
                steer => Some(self.divert(steer, left)),
            },
        )
    }

    fn admits(&mut self, procedure: ProcedureId, is_users: bool) -> bool {
        let definition = self.procedure(procedure);
        let is_construct = matches!(
            definition.builtin.map(|builtin| builtin.action),
            Some(Action::Control(_))
        ) && matches!(
            definition.indicator.parts().0,
            "call" | "," | ";" | "->" | "*->" | "\\+" | ":"
        );
        let call = Call {
            procedure,
            site: self.site.known(),
            state: None,
        };
        let stepper = (self.stepper).filter(|_| !is_construct && !definition.is_hidden());
        stepper.is_some_and(|stepper| (stepper.admits)(self, &call, is_users))
    }

    /// Loses the registers.
    fn open_box(&mut self, procedure: ProcedureId) -> GoalBox {
        let (name, arguments) = (
            self.procedure(procedure).indicator.name,
            self.arguments(procedure).to_vec(),
        );
        let (level, goal) = (self.choices.len(), self.new_compound(name, &arguments));
        let (parent, origin) = (
            self.heap[Root::Box as usize],
            Cell::pair(self.site.0, procedure.0),
        );
        self.push_routine(Routine::BoxFail, [goal, parent, origin]);
        self.push_frame(Routine::BoxExit, [Cell::control(level)]);
        self.assign(Root::Box as usize, Cell::small(level as i64));
        self.box_at(level).expect("it has just been made")
    }

    fn pass(&mut self, port: Port, passing: GoalBox) -> Result<Option<Address>> {
        match self.consult_stepper(port, passing, None)? {
            Steer::Go => Ok(None),
            steer => {
                let goal = self.divert(steer, passing);
                self.call_term(goal).map(Some)
            }
        }
    }

    fn consult_stepper(&mut self, port: Port, at: GoalBox, ball: Option<Cell>) -> Result<Steer> {
        let Some(stepper) = self.stepper else {
            return Ok(Steer::Go);
        };
        let steer = (stepper.passes)(self, port, at, ball)?;
        // A built-in that is running a goal cannot be left in the middle.
        Ok(match at.level > self.barrier_level() {
            true => steer,
            false => Steer::Go,
        })
    }

    /// Goes back to where a box was opened. Returns the goal that retries it, or fails it.
    fn divert(&mut self, steer: Steer, from: GoalBox) -> Cell {
        self.touch_outside_state();
        self.return_to(from.level);
        if steer == Steer::Fail {
            self.note_cutoff();
            return Atom::FAIL.into();
        }
        let goal = self.x[0];
        self.pop_choice();
        self.site = from.site.unwrap_or(SiteId::NONE);
        let procedure = self.procedure(from.procedure);
        match procedure.shown_as == procedure.indicator {
            true => goal,
            false => self.in_library(goal),
        }
    }
}
