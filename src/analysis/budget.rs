//! The time that an analysis may take.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    interrupt: Arc<AtomicBool>,
}

impl Budget {
    /// Spent after `time`, or as soon as `interrupt` is set. The default is never spent.
    pub fn new(time: Duration, interrupt: Arc<AtomicBool>) -> Budget {
        let deadline = Instant::now().checked_add(time);
        Budget {
            deadline,
            interrupt,
        }
    }

    /// Reads the clock, so poll it about once in a thousand small steps.
    pub fn is_spent(&self) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|it| Instant::now() >= it)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub fn time_left(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    /// This fraction of the time that is left.
    pub fn share(&self, fraction: f64) -> Budget {
        let left = self.time_left();
        left.map_or_else(|| self.clone(), |left| self.at_most(left.mul_f64(fraction)))
    }

    pub fn at_most(&self, time: Duration) -> Budget {
        let mut budget = Budget::new(time, self.interrupt.clone());
        budget.deadline = budget.deadline.into_iter().chain(self.deadline).min();
        budget
    }
}
