//! The command line and the toplevel: the only code that touches the terminal.

mod analyze;
mod cli;
mod commands;
mod console;
mod editor;
mod help;
mod input;
mod interrupt;
mod session;
mod study;
mod transform;

pub use cli::command_line;

/// The exit status for an error.
const ERROR: u8 = 2;
const INTERRUPTED: u8 = 130;
