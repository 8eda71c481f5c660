//! Programs as data: clauses with their places, predicates, declarations and the call graph.

mod absent;
mod body;
mod call_graph;
mod calls;
mod clause;
pub mod declarations;
mod delay;
mod diagnostic;
mod files;
pub mod grammar;
mod item;
pub mod library;
mod link;
pub mod matching_rule;
mod modules;
mod predicates;
mod record;
mod rewrite;
mod scope;
mod spelling;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub(crate) use crate::interpreter::load_text;
pub use absent::Absent;
pub use body::{Body, BodyError};
pub use call_graph::CallGraph;
pub use calls::{Call, calls};
pub use clause::Clause;
pub use delay::delay_negations;
pub use diagnostic::{Diagnostic, Severity};
pub use files::{DEEPEST_FILE, read_source, resolve_file, spelled_path};
pub use item::{Directive, Item, qualifier, singleton_warning};
pub use link::Linker;
pub use modules::{Imports, Modules, Renaming};
pub use predicates::{ArgMode, Predicate, Program, Unsettled};
pub use record::{Effect, GoalUse, Logic, Record, Solutions, formatted_goals};
pub use rewrite::Rewrite;
pub use scope::{Scope, is_standard, resolve};
pub use spelling::nearest;
