//! SIGTERM and SIGHUP. They interrupt the query, so that its output is written, and then end the process.
//!
//! The signals are blocked, and one thread waits for them. Their own action is never replaced, so to
//! let one through is to end just as if it had not been held up.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::signal::{SigSet, Signal, raise};

use super::{console, interrupt};

/// How long the query has to notice. One step, such as a huge multiplication, may take longer.
const GRACE: Duration = Duration::from_secs(1);

static RECEIVED: OnceLock<Signal> = OnceLock::new();
static IS_IDLE: AtomicBool = AtomicBool::new(false);

/// Call it before any other thread is started.
pub fn hold_up() {
    let signals = Signal::SIGTERM | Signal::SIGHUP;
    if signals.thread_block().is_ok()
        && thread::Builder::new().spawn(move || wait(signals)).is_err()
    {
        let _ = signals.thread_unblock();
    }
}

pub fn is_requested() -> bool {
    RECEIVED.get().is_some()
}

/// Ends the process if a signal has asked for that.
pub fn comply() {
    if let Some(&signal) = RECEIVED.get() {
        let _ = SigSet::from(signal).thread_unblock();
        let _ = raise(signal);
    }
}

/// Does something during which no output waits to be written, and a signal need not wait either.
pub fn while_idle<T>(action: impl FnOnce() -> T) -> T {
    IS_IDLE.store(true, Ordering::Relaxed);
    let result = action();
    IS_IDLE.store(false, Ordering::Relaxed);
    result
}

fn wait(signals: SigSet) {
    let Some(signal) = std::iter::from_fn(|| signals.wait().ok()).find(|&it| !is_ignored(it))
    else {
        return;
    };
    RECEIVED.get_or_init(|| signal);
    // This may block for ever, on a pipe that nobody reads.
    let _ = thread::Builder::new().spawn(console::flush_stdout);
    let start = Instant::now();
    while start.elapsed() < GRACE && !IS_IDLE.load(Ordering::Relaxed) {
        interrupt::flag().store(true, Ordering::Relaxed);
        thread::sleep(Duration::from_millis(5));
    }
    comply();
}

/// As under `nohup`. Other systems drop an ignored signal even while it is blocked, but Linux keeps it.
fn is_ignored(signal: Signal) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as u32 - 1) & 1 == 1)
}
