//! A fault in a prover costs one verdict, and not the session.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

#[derive(Debug, thiserror::Error)]
#[error("the analysis met an internal error: {0}")]
pub struct Fault(String);

/// Runs a job that changes nothing which outlives it. A panic in it prints nothing.
pub fn guarded<T>(job: impl FnOnce() -> T) -> Result<T, Fault> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_GUARDED.get() {
                usual(info);
            }
        }));
    });
    let outer = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(job));
    IS_GUARDED.set(outer);
    result.map_err(|payload| {
        let fixed = payload.downcast_ref::<&str>().map(ToString::to_string);
        Fault(
            fixed
                .or_else(|| payload.downcast_ref().cloned())
                .unwrap_or_default(),
        )
    })
}

#[test]
fn a_panic_costs_only_the_innermost_job() {
    let inner = guarded(|| guarded(|| Vec::<u8>::new()[0])).unwrap();
    assert!(inner.unwrap_err().to_string().contains("out of bounds"));
    assert!(!IS_GUARDED.get());
}
