//! Terms and integers with unknown parts, and the interpreter on which the checkers replay a
//! program with them.

mod arithmetic;
mod run;
mod snapshot;
mod terms;

pub use arithmetic::{Value, evaluate};
pub use run::{Checker, Goal, Origin, Run, Task};
pub use snapshot::Snapshot;
pub use terms::{Id, Node, Terms};
