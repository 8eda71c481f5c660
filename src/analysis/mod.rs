//! Whether the queries of a mode terminate: proofs either way, and a prediction where there is none.

mod budget;
mod problem;
mod query;
mod technique;
mod termination;

pub use budget::Budget;
pub use problem::{BuiltinClass, Definition, Problem, Scope};
pub use query::{ModeError, Query};
pub use technique::{Attempt, Technique};
pub use termination::stability_warnings;
