//! A short cut for `between/3`, which drives most failure-driven loops.

use super::{Cell, Machine, ProcedureId};

impl Machine {
    /// As [`Machine::retry_with`], for a generator whose arguments are a first integer, a last one and
    /// an unbound variable. The machine may then give those from `next` on by itself.
    pub fn retry_counting(&mut self, next: Cell) {
        self.counter = Some(self.running);
        self.retry_with(next);
    }

    /// Retries that generator and keeps its choice point, unless this is its last or a poll is due.
    #[inline(always)]
    pub(super) fn next_integer(&mut self) -> bool {
        let end = self.newest_choice().saved.1 as usize;
        if Some(ProcedureId(self.saved[end - 1].low())) != self.counter {
            return false;
        }
        let (last, var, next) = (self.deref(self.x[1]), self.deref(self.x[2]), self.x[3]);
        if !next.are_small(last) || next.rank() >= last.rank() || !self.meter.tick_if_free() {
            return false;
        }
        self.saved[end - 2] = Cell::small(next.value() + 1);
        self.bind(var, next);
        true
    }
}
