//! The command line and the toplevel: the only code that touches the terminal.

mod analyze;
mod cli;
mod commands;
mod console;
mod editor;
mod fix;
mod help;
mod input;
mod interrupt;
mod options;
mod session;
mod study;
mod terminal;
#[cfg(unix)]
mod termination;
mod tracing;
mod transform;

pub use cli::command_line;

/// Elsewhere no signal asks a process to end.
#[cfg(not(unix))]
mod termination {
    pub fn hold_up() {}

    pub fn is_requested() -> bool {
        false
    }

    pub fn comply() {}

    pub fn while_idle<T>(action: impl FnOnce() -> T) -> T {
        action()
    }
}

/// The exit status for an error.
const ERROR: u8 = 2;
const INTERRUPTED: u8 = 130;
