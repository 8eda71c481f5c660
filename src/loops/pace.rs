//! Keeps polls a few milliseconds apart, so that Ctrl-C and time-outs are prompt.
//!
//! The machine polls after a fixed number of calls, but one call can lead to any amount of other
//! work: each solution of a left recursion returns through all the levels before it.

use std::time::{Duration, Instant};

use crate::machine::Machine;

const TARGET: Duration = Duration::from_millis(5);
/// More calls than the machine would allow anyway.
const MOST_CALLS: u64 = 1 << 12;
/// A longer gap was spent waiting, for input perhaps.
const LONGEST_GAP: Duration = Duration::from_millis(250);

pub struct Pace {
    polled_at: Option<Instant>,
    calls: u64,
}

impl Pace {
    pub fn new() -> Pace {
        Pace {
            polled_at: None,
            calls: MOST_CALLS,
        }
    }

    /// Arranges the next poll, and returns the running time since the last.
    pub fn polled(&mut self, machine: &mut Machine) -> Duration {
        let now = Instant::now();
        let gap = self
            .polled_at
            .replace(now)
            .map_or(Duration::ZERO, |then| now - then);
        self.calls = if gap > TARGET {
            self.calls / 2
        } else {
            MOST_CALLS.min(2 * self.calls + 1)
        };
        machine.poll_within(self.calls);
        gap.min(LONGEST_GAP)
    }

    /// The query waits for its caller.
    pub fn pause(&mut self) {
        self.polled_at = None;
    }
}
