//! The time and the work that an analysis may take.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    interrupt: Arc<AtomicBool>,
    /// The work that one thread has done, in units of fuel, and the reading at which it must stop.
    meter: Option<(Arc<AtomicUsize>, usize)>,
}

impl Budget {
    /// Spent after `time`, or as soon as `interrupt` is set. The default is never spent.
    pub fn new(time: Duration, interrupt: Arc<AtomicBool>) -> Budget {
        Budget {
            deadline: Instant::now().checked_add(time),
            interrupt,
            meter: None,
        }
    }

    /// Reads the clock, so poll it about once in a thousand small steps.
    pub fn is_spent(&self) -> bool {
        self.work_left() == Some(0) || self.is_late()
    }

    /// Whether it is spent for a reason that may differ from run to run.
    pub fn is_late(&self) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|it| Instant::now() >= it)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Relaxed)
    }

    pub fn time_left(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    pub fn work_left(&self) -> Option<usize> {
        let (done, limit) = self.meter.as_ref()?;
        Some(limit.saturating_sub(done.load(Relaxed)))
    }

    /// Counts work. False if there was no more to be had.
    #[inline]
    pub fn charge(&self, units: usize) -> bool {
        self.meter.as_ref().is_none_or(|(done, limit)| {
            let total = done.load(Relaxed).saturating_add(units);
            done.store(total, Relaxed);
            total < *limit
        })
    }

    /// This fraction of the time and the work that are left.
    pub fn share(&self, fraction: f64) -> Budget {
        let (time, work) = (self.time_left(), self.work_left());
        let part = time.map_or_else(|| self.clone(), |it| self.at_most(it.mul_f64(fraction)));
        match work {
            Some(work) => part.working((work as f64 * fraction) as usize),
            None => part,
        }
    }

    pub fn at_most(&self, time: Duration) -> Budget {
        let deadline = Instant::now().checked_add(time);
        Budget {
            deadline: deadline.into_iter().chain(self.deadline).min(),
            ..self.clone()
        }
    }

    /// At most this much more work, which counts against this budget too.
    pub fn working(&self, units: usize) -> Budget {
        let (done, limit) = self.meter.clone().unwrap_or((Arc::default(), usize::MAX));
        let limit = limit.min(done.load(Relaxed).saturating_add(units));
        Budget {
            meter: Some((done, limit)),
            ..self.clone()
        }
    }

    /// Work that is counted apart, and that only an interrupt cuts short.
    pub fn apart(&self, units: usize) -> Budget {
        Budget::new(Duration::MAX, self.interrupt.clone()).working(units)
    }
}
