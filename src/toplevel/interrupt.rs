//! Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

/// How long a third Ctrl-C waits to be dealt with before it ends the process.
const LAST_RESORT: Duration = Duration::from_secs(2);

static REPEATED: AtomicBool = AtomicBool::new(false);

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::new(AtomicBool::new(false));
    let raised = flag.clone();
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        let is_repeated = raised.swap(true, Ordering::Relaxed);
        // The last resort, for a step that never looks at the flag: printing an enormous answer, say.
        if REPEATED.swap(is_repeated, Ordering::Relaxed) && is_repeated {
            let _ = std::thread::Builder::new().spawn(super::console::flush_stdout);
            std::thread::sleep(LAST_RESORT);
            if REPEATED.load(Ordering::Relaxed) {
                std::process::exit(super::INTERRUPTED.into());
            }
        }
    });
    flag
});

/// The flag that Ctrl-C raises, from the first call on.
pub fn flag() -> Arc<AtomicBool> {
    FLAG.clone()
}

pub fn is_raised() -> bool {
    FLAG.load(Ordering::Relaxed)
}

/// Whether Ctrl-C came again before the first was dealt with.
pub fn is_repeated() -> bool {
    REPEATED.load(Ordering::Relaxed)
}

pub fn clear() {
    FLAG.store(false, Ordering::Relaxed);
    REPEATED.store(false, Ordering::Relaxed);
}
