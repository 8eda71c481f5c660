//! A bound on work, so that a verdict does not depend on the speed of the machine.

use std::cell::Cell;

use crate::analysis::Budget;

/// The budget is polled once in this many units of work.
const POLL_INTERVAL: usize = 1 << 14;

pub struct Fuel<'a> {
    left: Cell<usize>,
    budget: &'a Budget,
}

impl<'a> Fuel<'a> {
    /// A unit is about one symbol read or written.
    pub fn new(units: usize, budget: &'a Budget) -> Fuel<'a> {
        let left = Cell::new(units);
        Fuel { left, budget }
    }

    pub fn left(&self) -> usize {
        self.left.get()
    }

    pub fn is_out_of_time(&self) -> bool {
        self.budget.is_late()
    }

    /// Runs a job on at most this much of the fuel.
    pub fn lend<T>(&self, units: usize, job: impl FnOnce(&Fuel) -> T) -> T {
        let units = units.min(self.left.get());
        let part = Fuel::new(units, self.budget);
        let result = job(&part);
        self.left
            .set(self.left.get().saturating_sub(units - part.left.get()));
        result
    }

    /// `None` once the fuel or the budget is spent.
    pub fn spend(&self, units: usize) -> Option<()> {
        let (before, after) = (self.left.get(), self.left.get().saturating_sub(units));
        let stop = !self.budget.charge(before - after)
            || before / POLL_INTERVAL != after / POLL_INTERVAL && self.budget.is_late();
        self.left.set(if stop { 0 } else { after });
        (self.left.get() > 0).then_some(())
    }
}
