//! What an embedding program keeps while the interpreter is busy.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops a query, a load or an analysis from any thread. The interpreter stays usable.
///
/// ```
/// use lariat::{Error, Interpreter};
///
/// let mut prolog = Interpreter::new();
/// let interrupter = prolog.interrupter();
/// let mut answers = prolog.query("repeat, sleep(0.01), fail")?;
/// std::thread::spawn(move || interrupter.interrupt());
/// assert!(matches!(answers.next(), Some(Err(Error::Interrupted(_)))));
/// drop(answers);
///
/// assert!(prolog.query("sleep(0.01)")?.next().unwrap().is_ok());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Interrupter(pub(super) Arc<AtomicBool>);

impl Interrupter {
    /// Makes the work in hand end with [`Error::Interrupted`](crate::Error::Interrupted), which no
    /// `catch/3` can stop. It has no effect on what is begun later, and cannot end a blocked read.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// A stream that keeps what is written to it, or to any of its clones. See
/// [`Interpreter::with_streams`](crate::Interpreter::with_streams).
#[derive(Clone, Debug, Default)]
pub struct Capture(Rc<RefCell<Vec<u8>>>);

impl Capture {
    /// Takes the text written since the last call.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
