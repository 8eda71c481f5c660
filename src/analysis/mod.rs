//! Whether the queries of a mode terminate: proofs either way, and a prediction where there is none.
//!
//! [`analyze`] takes one [`Query`] through the techniques of `termination` and `nontermination`, and
//! then through `prediction`. [`survey()`] covers all the modes of all predicates, and shares work among them.

mod assumptions;
mod budget;
mod builtins;
mod constraints;
mod example;
mod fuel;
mod guard;
mod hang;
mod nontermination;
mod oracle;
mod prediction;
mod problem;
mod query;
mod store;
mod strategy;
mod summary;
mod survey;
mod symbolic;
mod technique;
mod termination;
mod verdict;

pub use budget::Budget;
pub use guard::guarded;
pub use hang::HangProver;
pub use prediction::{Pruning, moded_tree};
pub use problem::{Definition, Problem, Scope};
pub use query::{ModeError, Query};
pub use strategy::{Method, Strategy, analyze};
pub use summary::{Condition, Finding, Mode, Summary};
pub use survey::{Entry, Extent, Hazard, Memory, News, Plan, survey};
pub use technique::{Attempt, Technique};
pub use termination::stability_warnings;
pub use verdict::{Outcome, Verdict};
