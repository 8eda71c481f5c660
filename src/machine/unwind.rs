//! Throwing, catching and cleaning up.

use super::instr::{Address, Routine};
use super::{Cell, Exception, Machine, Next, Resource, Result, Scope, SiteId, Uncaught, Waiting};
use crate::syntax::Location;
use crate::term::{Atom, Indicator, atom};

/// The symbols of an uncaught ball that are kept for its report.
const REPORTED_SIZE: usize = 1 << 20;

impl Machine {
    /// Sets what to call when an exception or the end of a query has removed choice points. It gets
    /// the index of the one that was returned to.
    pub fn on_unwind(&mut self, hook: fn(&mut Machine, usize)) {
        self.unwind_hook = hook;
    }

    /// Begins `catch/3`.
    pub fn catch(&mut self, goal: Cell, catcher: Cell, recovery: Cell) -> Next {
        self.enter_catch([catcher, recovery, Cell::small(self.site.0.into())]);
        Next::Call(goal)
    }

    pub(super) fn enter_catch(&mut self, [catcher, recovery, site]: [Cell; 3]) {
        let exited = self.new_var();
        self.push_routine(Routine::Catch, [catcher, recovery, exited, site]);
        self.push_frame(Routine::CatchExit, [exited]);
    }

    /// What [`Machine::enter_catch`] was given for the frame that holds `exited`.
    pub(super) fn handler(&self, exited: Cell) -> Option<[Cell; 3]> {
        let mut catches = self
            .choices
            .iter()
            .rev()
            .filter(|choice| choice.is(Routine::Catch));
        catches.find_map(|choice| match *self.saved_by(choice) {
            [catcher, recovery, own, site] if own == exited => Some([catcher, recovery, site]),
            _ => None,
        })
    }

    pub(super) fn exit_catch(&mut self) -> Address {
        let [exited] = self.pop_frame();
        let newest = self.newest_choice();
        if newest.is(Routine::Catch) && self.saved_by(newest)[2] == exited {
            self.pop_choice();
        } else {
            // The catch is inactive until backtracking returns into its goal.
            self.unify(exited, Cell::TRUE);
        }
        self.continuation
    }

    /// Leaves a choice point whose removal, in any way, runs `goal`. Returns the level under it.
    pub fn push_cleanup(&mut self, goal: Cell) -> usize {
        let older = Cell::control(self.cleanup_level);
        self.push_routine(Routine::Cleanup, [goal, older]);
        self.cleanup_level = self.choices.len();
        self.cleanup_level - 1
    }

    /// Runs the cleanup goal left at `level` if no choice point lies above it.
    pub fn finish_cleanup(&mut self, level: usize) -> Result<()> {
        match level + 1 == self.choices.len() && level + 1 == self.cleanup_level {
            true => self.cut(level),
            false => Ok(()),
        }
    }

    #[cold]
    pub(super) fn cut_with_cleanup(&mut self, level: usize) -> Result<()> {
        let mut failure = None;
        while level < self.cleanup_level {
            let index = self.cleanup_level - 1;
            let saved = self.saved_by(&self.choices[index]);
            let goal = saved[0];
            self.cleanup_level = saved[1].address();
            self.drop_choices(index);
            self.touch_outside_state();
            failure = failure.or(self.solve_once(goal).err());
        }
        self.drop_choices(level);
        failure.map_or(Ok(()), Err)
    }

    /// Completes an error with the predicate that raised it.
    #[cold]
    pub(super) fn with_context(
        &mut self,
        exception: Exception,
        culprit: Option<Indicator>,
    ) -> Exception {
        let Exception::Error(formal) = exception else {
            return exception;
        };
        let mut context = self.new_var();
        if let Some(culprit) = culprit.filter(|culprit| !culprit.name.as_str().starts_with('$')) {
            let culprit = self.new_indicator(culprit);
            context = self.new_compound(atom!("context"), &[culprit, context]);
        }
        Exception::Ball(self.new_compound(Atom::ERROR, &[formal, context]))
    }

    /// Unwinds to the catch that takes an exception, and returns where to go on.
    #[cold]
    #[inline(never)]
    pub(super) fn raise(&mut self, mut exception: Exception) -> Address {
        let location = self.user_location();
        while let Exception::Ball(ball) = self.with_context(exception, None) {
            let ball = self.store(&[ball]);
            let Some(recovery) = self.find_catch(&ball).transpose() else {
                exception = Exception::Ball(self.restore(&ball));
                break;
            };
            match recovery.and_then(|recovery| self.call_term(recovery)) {
                Ok(address) => return address,
                Err(next) => exception = next,
            }
        }
        self.uncaught = Some((exception, location));
        Routine::Stop.address()
    }

    /// Goes back to the newest active catch whose catcher unifies, and returns its recovery.
    fn find_catch(&mut self, ball: &super::Stored) -> Result<Option<Cell>> {
        for index in (self.barrier_level() + 1..self.choices.len()).rev() {
            if self.stepper.is_some()
                && let Some(instead) = self.step_out(index, ball)?
            {
                return Ok(Some(instead));
            }
            let choice = &self.choices[index];
            if !choice.is(Routine::Catch) || !self.terms().is_var(self.saved_by(choice)[2]) {
                continue;
            }
            self.return_to(index);
            self.pop_choice();
            let (catcher, recovery, ball) = (self.x[0], self.x[1], self.restore(ball));
            if self.unifiable(catcher, ball) && self.unify(catcher, ball) {
                self.site = SiteId(self.x[3].value() as u32);
                return Ok(Some(recovery));
            }
        }
        Ok(None)
    }

    /// Gives up all that was begun since a choice point was made.
    pub(super) fn return_to(&mut self, index: usize) {
        // The reason for that outranks an error in a cleanup goal.
        let _ = self.cut(index + 1);
        self.backtrack();
        self.bags
            .truncate(self.bags.partition_point(|bag| bag.level <= index));
        (self.unwind_hook)(self, index);
    }

    /// The innermost goal now running that the user wrote.
    pub fn user_location(&self) -> Option<Location> {
        let waiting = self
            .continuation()
            .take(64)
            .filter_map(|waiting| match waiting {
                Waiting::Code(site) => Some(site),
                _ => None,
            });
        let sites = self
            .site
            .known()
            .into_iter()
            .chain(waiting)
            .map(|site| self.site(site));
        sites
            .filter(|site| site.scope == Scope::User)
            .find_map(|site| site.location())
    }

    /// An exception as data that does not depend on the heap.
    pub fn uncaught(&mut self, exception: Exception) -> Uncaught {
        self.uncaught_at(exception, None)
    }

    pub(super) fn uncaught_at(
        &mut self,
        exception: Exception,
        location: Option<Location>,
    ) -> Uncaught {
        match self.with_context(exception, None) {
            Exception::Abort(abort) => Uncaught::Abort(abort),
            Exception::Ball(ball) | Exception::Error(ball) => {
                let ball = self.terms().snapshot(ball, REPORTED_SIZE).term;
                Uncaught::Ball { ball, location }
            }
        }
    }

    pub(super) fn overflow(&mut self) -> Exception {
        self.resource_error(Resource::Memory)
    }
}
