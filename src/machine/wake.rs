//! Running the goals that a binding has woken, before anything else can see that binding.
//!
//! The compiler notes each place in a clause that follows a possible binding, and what is live
//! there, but writes no instruction for it. Only when a variable first gets an attribute are those
//! places patched, as a debugger sets breakpoints. So a program without attributes pays nothing, and
//! the clauses that are running at that moment are served too.

use super::cell::Tag;
use super::code::Code;
use super::instr::{Address, FAIL, Instr, Reg, Routine};
use super::{Cell, Machine, ProcedureId, Result, Root, SiteId};
use crate::term::{Atom, atom};

pub(super) struct WakePoint {
    /// The instruction that the woken goals come before; once armed, its displaced copy.
    pub address: Address,
    pub registers: Box<[Reg]>,
    /// What the clause's frame holds, if it has one.
    pub frame: Option<SiteId>,
    /// Whether it follows only a comparison such as `#>`. Those seldom wake a goal, so they say when
    /// they first do, and until then their points stay unpatched.
    pub is_dormant: bool,
}

impl Code {
    pub fn add_wake_points(&mut self, points: Vec<WakePoint>) {
        for point in points {
            match &mut self.dormant {
                Some(dormant) if point.is_dormant => dormant.push(point),
                _ => self.wake_points.push(point),
            }
        }
        if self.armed.is_some() {
            self.arm();
        }
    }

    pub fn arm_dormant(&mut self) {
        self.wake_points
            .extend(self.dormant.take().into_iter().flatten());
        self.arm();
    }

    /// Patches every wake point, those of later code included.
    pub fn arm(&mut self) {
        let first = self.armed.replace(self.wake_points.len()).unwrap_or(0);
        for point in first..self.wake_points.len() {
            let WakePoint { address, frame, .. } = self.wake_points[point];
            if let Some(site) = frame {
                // It never runs: it tells what is in a frame that continues just after it.
                let (moves, procedure) = (Default::default(), ProcedureId(0));
                self.push(Instr::Call {
                    moves,
                    procedure,
                    site,
                });
            }
            self.places.push((self.end(), self.place_of(address)));
            let displaced = self.push(self.instrs[address as usize]);
            self.push(Instr::Jump {
                target: address + 1,
            });
            self.instrs[address as usize] = Instr::Wake {
                point: point as u32,
                displaced,
            };
            self.wake_points[point].address = displaced;
        }
    }
}

impl Machine {
    #[inline(always)]
    pub fn has_pending(&self) -> bool {
        self.heap[Root::Pending as usize] != Cell::NIL
    }

    /// Has a goal run with the woken ones, which is straight after the running built-in or hook.
    pub fn schedule(&mut self, goal: Cell) {
        self.code.arm();
        self.prepend(Root::Pending, goal);
    }

    /// Lets the solvers react to the bindings so far. Unless one fails, gives what is left for Prolog.
    pub fn take_woken(&mut self) -> Result<Option<Cell>> {
        let mut goals = Vec::new();
        let mut batch = smallvec::SmallVec::<[Cell; 8]>::new();
        while self.has_pending() {
            let mut list = self.heap[Root::Pending as usize];
            self.assign(Root::Pending as usize, Cell::NIL);
            while list.is(Tag::List) {
                batch.push(self.heap[list.address()]);
                list = self.heap[list.address() + 1];
            }
            while let Some(item) = batch.pop() {
                let Some([other, mut chain]) = self.terms().split(item, Atom::ATTRIBUTED) else {
                    goals.push(item);
                    continue;
                };
                while let &[name, value, rest] = self.terms().args(chain) {
                    chain = rest;
                    match self.solver(name.name()) {
                        Some(solver) if (solver.bound)(self, value, self.deref(other))? => {}
                        Some(_) => return Ok(None),
                        None => {
                            let hook = self.new_compound(atom!("attr_unify_hook"), &[value, other]);
                            let hook = self.new_compound(Atom::COLON, &[name, hook]);
                            self.schedule(hook);
                        }
                    }
                }
            }
            self.work(1)?;
        }
        // A cut in one must not reach the others.
        if goals.len() > 1 {
            (goals.iter_mut()).for_each(|goal| *goal = self.new_compound(Atom::CALL, &[*goal]));
        }
        Ok(Some(self.conjunction(goals)))
    }

    /// Goes on after a built-in or a fact.
    #[inline(always)]
    pub(super) fn proceed(&mut self) -> Result<Address> {
        match self.has_pending() {
            false => Ok(self.continuation),
            true => self.wake(),
        }
    }

    #[cold]
    #[inline(never)]
    fn wake(&mut self) -> Result<Address> {
        match self.take_woken()? {
            None => Ok(FAIL),
            Some(Cell::TRUE) => Ok(self.continuation),
            Some(goal) => self.call_term(goal),
        }
    }

    /// The same in the middle of a compiled clause, whose registers must outlast the goals.
    #[inline(never)]
    pub(super) fn wake_at(&mut self, index: u32) -> Result<Address> {
        let Some(goal) = self.take_woken()? else {
            return Ok(FAIL);
        };
        let point = &self.code.wake_points[index as usize];
        if goal == Cell::TRUE {
            return Ok(point.address);
        }
        let mut state = vec![Cell::small(index.into()), Cell::control(self.cut_level)];
        state.extend(point.registers.iter().map(|&reg| self.reg(reg)));
        if point.frame.is_some() {
            self.continuation = point.address;
        }
        let state = self.new_compound(atom!("$registers"), &state);
        // The other branch of a condition may count on the registers too.
        self.push_routine(Routine::Unwoken, [state]);
        self.push_frame(Routine::Woken, [state, Cell::control(self.choices.len())]);
        self.call_term(goal)
    }

    pub(super) fn after_woken(&mut self) -> Address {
        let [state, level] = self.pop_frame();
        if self.choices.len() == level.address() {
            self.pop_choice();
        }
        self.restore_registers(state)
    }

    /// Returns where the clause goes on.
    pub(super) fn restore_registers(&mut self, state: Cell) -> Address {
        let saved = super::Terms(&self.heap).args(state);
        let point = &self.code.wake_points[saved[0].value() as usize];
        self.cut_level = saved[1].address();
        for (&reg, &value) in point.registers.iter().zip(&saved[2..]) {
            self.x[reg as usize] = value;
        }
        point.address
    }

    /// Runs the woken goals to their first solution, for a built-in that commits to a unification.
    pub fn run_woken(&mut self) -> Result<bool> {
        match self.take_woken()? {
            None => Ok(false),
            Some(Cell::TRUE) => Ok(true),
            Some(goal) => self.solve_once(goal),
        }
    }

    /// Keeps the bindings of `action` only if it succeeds. Unlike [`Machine::tentatively`], it may run goals.
    pub fn attempt(&mut self, action: impl FnOnce(&mut Machine) -> Result<bool>) -> Result<bool> {
        let level = self.choices.len();
        self.push_choice(Routine::Discard.address(), 0);
        let result = action(self);
        if let Ok(false) = result {
            self.backtrack();
        }
        self.drop_choices(level);
        result
    }

    /// Unifies and runs the woken goals, or else changes nothing.
    pub fn try_unify(&mut self, a: Cell, b: Cell) -> Result<bool> {
        match self.has_attributes() {
            false => Ok(self.unifiable(a, b) && self.unify(a, b)),
            true => self.attempt(|machine| Ok(machine.unify(a, b) && machine.run_woken()?)),
        }
    }

    /// Whether two terms unify, the woken goals included.
    #[inline]
    pub fn can_unify(&mut self, a: Cell, b: Cell) -> Result<bool> {
        if !self.has_attributes() {
            return Ok(self.unifiable(a, b));
        }
        let mut unifies = false;
        self.attempt(|machine| {
            unifies = machine.unify(a, b) && machine.run_woken()?;
            Ok(false)
        })?;
        Ok(unifies)
    }

    /// Runs `action`, which may run goals, and then takes back its bindings and the terms that it made.
    pub fn apart<T>(&mut self, action: impl FnOnce(&mut Machine) -> T) -> T {
        self.push_choice(Routine::Discard.address(), 0);
        let result = action(self);
        self.backtrack();
        self.pop_choice();
        result
    }
}
