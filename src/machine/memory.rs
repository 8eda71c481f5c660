//! The two limits on memory: one for a query's stacks, and one for what outlasts the query.

use std::sync::LazyLock;

use super::poll::QUANTUM;
use super::stacks::Choice;
use super::{Cell, Limit, Machine, Result};
use crate::term::Atom;

/// Heap addresses are kept in 32 bits, with room for what is built between two polls.
const MOST_MEMORY: usize = 16 << 30;

/// What keeps memory outside the machine that counts against the stack limit.
#[derive(Clone, Copy)]
pub enum Holder {
    Tables,
}

/// The bytes that the process may really have: the least of the machine's memory, its control
/// group's and its own limits. Only Linux tells; elsewhere 8 GB are assumed.
static AVAILABLE: LazyLock<usize> = LazyLock::new(|| {
    let read = |file: &str| std::fs::read_to_string(file).unwrap_or_default();
    let after = |text: &str, label: &str| {
        let (_, rest) = text.split_once(label)?;
        rest.split_whitespace().next()?.parse::<usize>().ok()
    };
    let (limits, group) = (read("/proc/self/limits"), read("/proc/self/cgroup"));
    let group = group.lines().find_map(|line| line.strip_prefix("0::"));
    let in_group = |file: &str| after(&read(&format!("/sys/fs/cgroup{file}")), "");
    let bounds = [
        after(&read("/proc/meminfo"), "MemTotal:").map(|kilobytes| kilobytes << 10),
        after(&limits, "Max address space"),
        after(&limits, "Max data size"),
        in_group(&format!("{}/memory.max", group.unwrap_or_default())),
        in_group("/memory/memory.limit_in_bytes"),
    ];
    bounds.into_iter().flatten().min().unwrap_or(8 << 30)
});

impl Machine {
    /// The bytes in use that count against the stack limit.
    pub fn memory(&self) -> usize {
        let bags = self
            .bags
            .last()
            .map_or(0, |bag| bag.older + bag.cells.len());
        let saved = self.newest_choice().saved.1 as usize;
        (self.heap.len() + self.stack_top() + self.trail.len() + saved + bags) * size_of::<Cell>()
            + self.choices.len() * size_of::<Choice>()
            + self.monitor.as_ref().map_or(0, |monitor| monitor.bytes())
            + self.external_bytes.iter().sum::<usize>()
    }

    pub fn set_external_bytes(&mut self, holder: Holder, bytes: usize) {
        self.external_bytes[holder as usize] = bytes;
    }

    /// Refuses a term of this many cells if it cannot fit in the limit.
    pub fn reserve(&mut self, cells: usize) -> Result<()> {
        // Part of the heap may be garbage, so the next poll has the last word.
        self.charge((cells / 8).min(QUANTUM as usize));
        let (bytes, limit) = (cells.saturating_mul(size_of::<Cell>()), self.memory_limit());
        match bytes > limit || bytes > 1 << 16 && self.memory() + bytes > limit + limit / 2 {
            true => Err(self.overflow()),
            false => Ok(()),
        }
    }

    pub(super) fn check_memory(&mut self, live: usize) -> Result<()> {
        let limit = self.memory_limit();
        let full = self.memory() > limit;
        // Collecting is futile when little has been made since the last time.
        let grown = self.heap.len() + self.trail.len();
        let is_due =
            grown >= self.collect_at || full && grown > self.survivors + self.survivors / 16;
        if is_due && self.collects {
            self.notify(|_, _| Ok(()))?;
            self.collect(live);
        }
        let used = self.memory();
        if used > limit + limit / 4
            || full && used > limit - limit / 8 && self.enforces(Limit::Memory)?
        {
            self.survivors = 0;
            return Err(self.overflow());
        }
        Ok(())
    }

    /// A vector doubles as it grows, and the limit may be passed by a quarter, so the stacks can
    /// take well over twice their limit.
    pub(super) fn memory_limit(&self) -> usize {
        self.limits.memory.min(MOST_MEMORY).min(*AVAILABLE / 5)
    }

    /// Refuses to keep this many more bytes beside the database and the atoms, if they do not fit.
    #[inline]
    pub fn keep(&mut self, bytes: usize) -> Result<()> {
        match self.lasting_bytes() + bytes > self.lasting_limit() {
            true => self.make_room(bytes),
            false => Ok(()),
        }
    }

    /// Whether the database and the atoms have next to no room left.
    pub fn is_full(&self) -> bool {
        self.lasting_bytes() > self.lasting_limit() / 16 * 15
    }

    #[inline]
    fn lasting_bytes(&self) -> usize {
        self.database.bytes + Atom::table_bytes()
    }

    #[inline]
    fn lasting_limit(&self) -> usize {
        let rest = || (*AVAILABLE - *AVAILABLE / 8).saturating_sub(self.memory_limit() / 2 * 5);
        self.limits.lasting.unwrap_or_else(rest)
    }

    #[cold]
    fn make_room(&mut self, bytes: usize) -> Result<()> {
        self.drop_erased_clauses();
        let (needed, limit) = (self.lasting_bytes() + bytes, self.lasting_limit());
        match needed > limit + limit / 16 || needed > limit && self.enforces(Limit::Memory)? {
            true => Err(self.overflow()),
            false => Ok(()),
        }
    }
}
