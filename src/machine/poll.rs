//! The counter that every call tests, and what happens when it runs out: interrupts, limits,
//! garbage collection and the monitor's poll.

use std::cell::Cell as Shared;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Instant, SystemTime};

use super::instr::{Address, Routine};
use super::{Abort, Cell, Exception, Limit, Machine, Result, Root};
use crate::term::atom;

/// The calls between two polls.
pub(super) const QUANTUM: i64 = 2048;

pub struct Limits {
    /// In bytes, for the heap, the stacks, tables and the monitor.
    pub memory: usize,
    /// In bytes, for the database, atoms and all else that outlasts a query. By default, most of
    /// what the process may have.
    pub lasting: Option<usize>,
    pub deadline: Option<Instant>,
    /// Set from any thread to stop the query. Whoever sets it clears it.
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            memory: 1 << 30,
            lasting: None,
            deadline: None,
            interrupt: Arc::default(),
        }
    }
}

/// Counts calls down to the next poll. When every call must take the slow path, the rest of the
/// count waits in `banked`.
#[derive(Default)]
pub(super) struct Meter {
    fuel: Shared<i64>,
    banked: i64,
    /// The number of inferences at the next poll.
    horizon: Shared<i64>,
}

impl Meter {
    /// Counts a call. False if it must take the slow path.
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        *self.fuel.get_mut() -= 1;
        self.fuel.get() >= 0
    }

    /// Counts a call only if it need not take the slow path.
    #[inline(always)]
    pub fn tick_if_free(&mut self) -> bool {
        self.fuel.get() > 0 && self.tick()
    }

    /// Brings the poll nearer without counting an inference.
    #[inline(always)]
    pub fn charge(&self, work: usize) {
        self.fuel.update(|fuel| fuel - work as i64);
        self.horizon.update(|horizon| horizon - work as i64);
    }

    pub fn is_overdrawn(&self) -> bool {
        self.remaining() < -QUANTUM
    }

    /// Chooses whether every call takes the slow path.
    pub fn ration(&mut self, every_call: bool) {
        let remaining = self.remaining();
        self.banked = if every_call { remaining.max(0) } else { 0 };
        self.fuel.set(remaining - self.banked);
    }

    fn remaining(&self) -> i64 {
        self.fuel.get() + self.banked
    }

    fn inferences(&self) -> i64 {
        self.horizon.get() - self.remaining()
    }

    fn schedule(&mut self, calls: i64) {
        self.horizon.set(self.inferences() + calls);
        (self.fuel, self.banked) = (0.into(), calls);
    }
}

impl Machine {
    /// The calls made so far, by all queries. Inline built-ins do not count.
    pub fn inferences(&self) -> u64 {
        self.meter.inferences() as u64
    }

    /// Brings the next poll nearer after work that is worth this many calls.
    #[inline]
    pub fn charge(&self, work: usize) {
        self.meter.charge(work);
    }

    /// Makes sure of a poll after at most this many more calls.
    pub fn poll_within(&mut self, calls: u64) {
        let calls = calls.min(QUANTUM as u64) as i64;
        self.meter.schedule(calls.min(self.meter.remaining()));
    }

    /// Collects garbage at the next call.
    pub fn collect_soon(&mut self) {
        self.collect_at = 0;
        self.poll_within(0);
    }

    /// Keeps every cell where it is from now on.
    pub fn stop_collecting(&mut self) {
        self.collects = false;
    }

    /// Notes work inside a long built-in, and now and then calls [`Machine::keep_going`].
    #[inline]
    pub fn work(&mut self, amount: usize) -> Result<()> {
        self.charge(amount);
        if !self.meter.is_overdrawn() {
            return Ok(());
        }
        self.meter.schedule(0);
        self.keep_going()
    }

    /// Lets an interrupt or a time limit end a long built-in.
    pub fn keep_going(&mut self) -> Result<()> {
        if self.limits.interrupt.load(Ordering::Relaxed) && self.enforces(Limit::Interrupt)? {
            return Err(Exception::Abort(Abort::Interrupted));
        }
        let late = self
            .limits
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline);
        if late && self.enforces(Limit::Time)? {
            return Err(Exception::Abort(Abort::Timeout));
        }
        if self.memory() / 2 > self.memory_limit() {
            return Err(self.overflow());
        }
        self.check_scoped_limits()
    }

    /// The slow path of a call with `live` argument registers. Returns whether every call takes it.
    pub(super) fn checkpoint(&mut self, live: usize) -> Result<bool> {
        if self.meter.remaining() < 0 {
            self.meter.schedule(QUANTUM);
            self.check_memory(live)?;
            self.keep_going()?;
            self.notify(|monitor, machine| monitor.poll(machine))?;
        }
        let every_call = self.attachment.hears_every_call()
            || self.stepper.is_some()
            || self.depth_limit().is_some();
        self.meter.ration(every_call);
        Ok(every_call)
    }

    pub(super) fn enforces(&mut self, limit: Limit) -> Result<bool> {
        let verdict = self.notify(|monitor, machine| Ok(monitor.limit(machine, limit)))?;
        Ok(verdict.unwrap_or(self.monitor.is_none()))
    }

    /// Replaces the list of limits that `call_with_*_limit` have set, until backtracking. Its
    /// items are `time(Seconds)` since 1970, `inferences(Count)` and `depth(Now, Limit, Deepest)`.
    pub fn swap_limits(&mut self, limits: Cell) -> Cell {
        let old = self.heap[Root::Limits as usize];
        self.assign(Root::Limits as usize, limits);
        self.poll_within(0);
        old
    }

    /// Whether the goal runs inside one of the `call_with_*_limit` predicates, or under the keys of
    /// the tracer. Either may end a search that would not end by itself.
    pub fn is_limited(&self) -> bool {
        self.is_steered || self.deref(self.heap[Root::Limits as usize]) != Cell::NIL
    }

    fn scoped_limits(&self) -> Vec<Cell> {
        self.terms().list(self.heap[Root::Limits as usize]).0
    }

    fn check_scoped_limits(&mut self) -> Result<()> {
        for limit in self.scoped_limits() {
            if let Some([deadline]) = self.terms().split(limit, atom!("time")) {
                let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
                if now.as_secs_f64() >= self.evaluate(deadline)?.to_f64() {
                    return Err(Exception::Ball(atom!("time_limit_exceeded").into()));
                }
            } else if let Some([last]) = self.terms().split(limit, atom!("inferences")) {
                match (self.expect_count(last)? as u64).checked_sub(self.inferences()) {
                    Some(left) => self.poll_within(left),
                    None => {
                        let ball = self.new_compound(atom!("inference_limit_exceeded"), &[last]);
                        return Err(Exception::Ball(ball));
                    }
                }
            }
        }
        Ok(())
    }

    fn depth_limit(&self) -> Option<(Cell, [i64; 3])> {
        self.scoped_limits().into_iter().find_map(|limit| {
            let fields = self.terms().split(limit, atom!("depth"))?;
            Some((
                limit,
                fields.map(|field| self.terms().as_int(field).unwrap_or(0)),
            ))
        })
    }

    /// Takes a call one level down under a depth limit. False if that is too deep.
    pub(super) fn descend(&mut self, has_clauses: bool) -> bool {
        let Some((limit, [now, most, deepest])) = self.depth_limit() else {
            return true;
        };
        self.set_arg_for_good(limit, 2, Cell::small(deepest.max(now + 1)));
        if now >= most {
            self.note_cutoff();
        } else if has_clauses {
            self.push_frame(Routine::DepthExit, [limit, Cell::small(now)]);
            self.set_private_arg(limit, 0, Cell::small(now + 1));
        }
        now < most
    }

    pub(super) fn ascend(&mut self) -> Address {
        let [limit, depth] = self.pop_frame();
        self.set_private_arg(limit, 0, depth);
        self.continuation
    }
}
