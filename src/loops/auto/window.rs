//! A stretch of a query in which `auto` sees the calls, and its budget.
//!
//! Costs are in units of about one inference of an unwatched program.

use std::iter::successors;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::recomputation::Recomputations;
use super::review::counted;
use crate::loops::branch::Branch;
use crate::loops::describe::{Sight, Trends};
use crate::loops::goal::{Goal, Selected};
use crate::machine::{Call, Machine, ProcedureId, SiteId};

/// The cost of any event, and what recording a goal, each of its symbols and a clause add to it.
pub const EVENT: u64 = 8;
pub const GOAL: u64 = 70;
pub const SYMBOL: u64 = 4;
pub const CLAUSE: u64 = 30;

/// The cost of looking at a constraint. They have a budget of their own, as large as the window's,
/// of which one goal may take one part in so many.
const CONSTRAINT: u64 = 30;
const CONSTRAINED_GOALS: usize = 48;

/// A predicate that has been entered afresh this often is a helper, and is no longer recorded. That
/// lets the window reach further, and if it does loop later, the next window sees it.
const ROUNDS: u32 = 32;
/// The calls by which a recursion is seen to head for its end.
const STRETCH: usize = 64;
/// The most symbols that whole copies may take in a look against the clock.
const HURRIED_ALLOWANCE: usize = 1 << 15;
/// Memory may grow under a window by this many bytes, or by a share of the limit if that is less.
const MOST_GROWTH: usize = 16 << 20;
const GROWTH_SHARE: usize = 32;

/// The time for which a look against the clock may linger.
const LINGERING: Duration = Duration::from_millis(5);

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub calls: u32,
    /// The calls with no ancestor of the same predicate.
    entries: u32,
    /// The birth of a call below which it heads for its end, and is no longer recorded.
    pub left_at: Option<u64>,
}

/// A built-in generator that has been retried since it was last called.
pub struct Retried {
    pub goal: Selected,
    pub times: u64,
    /// The clock at the first and at the latest time.
    pub during: (u64, u64),
}

pub struct Window {
    /// From 1.
    pub number: u64,
    /// The clock when it opened, and when it must close.
    pub start: u64,
    end: u64,
    /// Unwatched inferences also count, since a window may see no event at all.
    last_inference: u64,
    deadline: Option<Instant>,
    /// The symbols left for whole copies of large goals.
    allowance: usize,
    /// How many constraints may still be looked at.
    constraints: usize,
    /// The least memory in use at any poll, and whether the latest asked for a collection.
    least_memory: usize,
    collecting: bool,
    pub is_hoarding: bool,
    /// Whether it is a long look, after which a report may be shown.
    pub is_close: bool,
    /// Whether its suspect has been found, and it stays open only for a proof.
    pub is_reviewed: bool,
    /// Counted only in a close look.
    pub recomputations: Recomputations,
    pub usage: FxHashMap<ProcedureId, Usage>,
    pub retried: FxHashMap<(ProcedureId, Option<SiteId>), Retried>,
}

impl Window {
    pub fn new(number: u64, clock: u64) -> Window {
        Window {
            number,
            start: clock,
            end: clock,
            last_inference: 0,
            deadline: None,
            allowance: 0,
            constraints: 0,
            least_memory: usize::MAX,
            collecting: false,
            is_hoarding: false,
            is_close: false,
            is_reviewed: false,
            recomputations: Recomputations::default(),
            usage: FxHashMap::default(),
            retried: FxHashMap::default(),
        }
    }

    /// Keeps it open for a budget from now, or until a deadline if that comes first.
    pub fn extend(
        &mut self,
        machine: &Machine,
        clock: u64,
        budget: u64,
        deadline: Option<Instant>,
    ) {
        // Watched calls lose last-call optimisation, which must not bring a small stack to its limit.
        let budget = budget.min(machine.limits.memory as u64 / 4);
        (self.end, self.is_reviewed) = (self.end.max(clock + budget), false);
        self.last_inference = self
            .last_inference
            .max(machine.inferences() + budget / EVENT);
        self.allowance = self.allowance.max((budget / SYMBOL / 2) as usize);
        self.constraints = self.constraints.max((budget / CONSTRAINT) as usize);
        self.deadline = deadline.or(self.deadline);
        if self.deadline.is_some() {
            self.allowance = self.allowance.min(HURRIED_ALLOWANCE);
        }
    }

    /// Keeps it open a little longer, for a part of its budget so far.
    pub fn linger(&mut self, machine: &Machine, clock: u64, least: u64) {
        let deadline = self.deadline.map(|_| Instant::now() + LINGERING);
        self.extend(
            machine,
            clock,
            least.max((clock - self.start) / 4),
            deadline,
        );
    }

    /// Has it closed at the next event.
    pub fn exhaust(&mut self) {
        self.end = self.start;
    }

    pub fn is_spent(&self, clock: u64) -> bool {
        clock >= self.end
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether it is a look against the clock, which is a long one.
    pub fn is_hurried(&self) -> bool {
        self.deadline.is_some()
    }

    pub fn is_outrun(&self, machine: &Machine) -> bool {
        machine.inferences() > self.last_inference
    }

    /// Whether memory has grown too far under it, garbage aside. Watched calls keep their arguments
    /// alive, which must not bring a program that runs in constant space to its limit.
    pub fn hoards(&mut self, machine: &mut Machine) -> bool {
        let memory = machine.memory();
        self.least_memory = self.least_memory.min(memory);
        let growth = memory - self.least_memory;
        // Collecting takes as long as all that is live, so a large heap is given more room.
        let room = (machine.limits.memory / GROWTH_SHARE)
            .min(MOST_GROWTH)
            .max(self.least_memory / GROWTH_SHARE);
        let has_collected = std::mem::take(&mut self.collecting);
        if growth <= if has_collected { room / 2 } else { room } {
            return false;
        }
        if self.is_hurried() && self.least_memory >= MOST_GROWTH {
            return true;
        }
        // The first collection tells garbage from what is kept, and the second frees what was kept.
        machine.collect_soon();
        self.collecting = !has_collected;
        has_collected
    }

    pub fn called(&mut self, call: &Call) {
        self.usage.entry(call.procedure).or_default().calls += 1;
        if !self.retried.is_empty() {
            self.retried.remove(&(call.procedure, call.site));
        }
    }

    pub fn retry(&mut self, machine: &Machine, call: &Call, clock: u64) {
        let offered = counted(
            machine,
            call.procedure,
            machine.arguments(call.procedure),
            call.state,
        );
        let retried = self
            .retried
            .entry((call.procedure, call.site))
            .or_insert_with(|| Retried {
                goal: Selected::sketch(machine, call.procedure),
                times: 0,
                during: (clock, clock),
            });
        (retried.times, retried.during.1) = (offered.max(retried.times + 1), clock);
    }

    /// The selected goal, unless it is a helper's.
    pub fn select(
        &mut self,
        machine: &Machine,
        branch: &Branch,
        procedure: ProcedureId,
    ) -> Option<Selected> {
        if self.is_helper(machine, branch, procedure) {
            return None;
        }
        let sketch = Selected::sketch(machine, procedure);
        // Only a whole copy proves anything, and it is worth its cost once the sketch repeats.
        if sketch.goal.has_all_parts
            || self.allowance / 2 <= sketch.goal.size()
            || !branch.has_lookalike(&sketch.goal)
        {
            return Some(sketch);
        }
        let copy = Selected::new(
            machine,
            procedure,
            machine.largest_goal().min(self.allowance / 2),
        );
        if copy.goal.has_all_parts {
            self.allowance = self.allowance.saturating_sub(copy.goal.weight);
            return Some(copy);
        }
        self.end -= (SYMBOL * copy.goal.weight as u64).min(self.end - self.start);
        self.allowance = 0;
        Some(sketch)
    }

    /// Gives a goal its constraints, as far as their budget goes.
    pub fn constrain(&mut self, machine: &mut Machine, selected: &mut Selected) {
        if self.constraints > 0 {
            let most = (self.constraints / CONSTRAINED_GOALS).max(8);
            self.constraints = (self.constraints).saturating_sub(selected.constrain(machine, most));
        }
    }

    fn is_helper(&mut self, machine: &Machine, branch: &Branch, procedure: ProcedureId) -> bool {
        let usage = self.usage.entry(procedure).or_default();
        let Some(caller) = branch.running(procedure) else {
            usage.entries += 1;
            return usage.entries > ROUNDS;
        };
        // A look against the clock is for a suspect rather than a proof, and needs all its reach.
        if self.deadline.is_some()
            && usage.left_at != Some(branch[caller].entry.born)
            && usage.calls.is_multiple_of(2 * STRETCH as u32)
        {
            let mut calls: Vec<_> = successors(Some(caller), |&id| branch[id].kin)
                .take(STRETCH)
                .collect();
            calls.reverse();
            let trends = (calls.len() == STRETCH)
                .then(|| Trends::new(machine, branch, &calls, Sight::Heap(0)));
            if trends.is_some_and(|trends| trends.shrinks || trends.bounded) {
                usage.left_at = Some(branch[caller].entry.born);
            }
        }
        usage.left_at == Some(branch[caller].entry.born)
    }
}

pub fn cost(goal: &Goal) -> u64 {
    GOAL + SYMBOL * goal.weight as u64
}
