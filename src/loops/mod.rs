//! Loop checks at run time.
//!
//! A [`Watch`] puts a monitor (`monitor`) on one query. The monitor records goals and their ancestors
//! (`branch`). The explicit `checks` look at every goal, and `enforcer` acts on what they flag. `auto`
//! looks only now and then. Both end in a [`LoopReport`], which `describe` fills in.

mod answers;
mod auto;
mod blame;
mod branch;
mod checks;
mod constraints;
mod describe;
mod enforcer;
mod evidence;
mod goal;
mod hint;
mod listener;
mod loss;
mod monitor;
mod pace;
mod replay;
mod report;
mod report_log;
mod settings;
#[cfg(test)]
mod tests;
pub mod tree;
mod watch;
mod whole_query;

pub use checks::{CHECKS, CheckInfo};
pub use evidence::{Aim, Evidence, Prover, Waiter};
pub use hint::Hint;
pub use listener::{Listener, StepListener};
pub use report::*;
pub use settings::{Action, Checks, History, LoopSettings, UnknownCheck};
pub use watch::{Ending, Plan, Watch};
pub use whole_query::Endless;
