//! Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static REPEATED: AtomicBool = AtomicBool::new(false);

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::new(AtomicBool::new(false));
    let raised = flag.clone();
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        REPEATED.store(raised.swap(true, Ordering::Relaxed), Ordering::Relaxed)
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
