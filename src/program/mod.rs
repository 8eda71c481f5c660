//! Programs as data: clauses with their places, predicates, declarations and the call graph.

mod body;
mod call_graph;
mod calls;
mod clause;
pub mod declarations;
mod delay;
mod diagnostic;
mod effects;
mod files;
pub mod grammar;
mod item;
pub mod library;
mod load;
mod predicates;
#[allow(dead_code)]
mod record;
mod rewrite;
mod scope;
mod spelling;
#[cfg(test)]
mod tests;

pub use body::{Body, BodyError};
pub use call_graph::CallGraph;
pub use calls::{Call, calls};
pub use clause::Clause;
pub use delay::delay_negations;
pub use diagnostic::{Diagnostic, Severity};
pub use files::{DEEPEST_FILE, read_source, resolve_file, spelled_path};
pub use item::{Directive, Item, singleton_warning};
pub use load::load;
#[cfg(test)]
pub use load::load_text;
pub use predicates::{ArgMode, Predicate, Program};
pub use record::{Effect, Logic, Record, Solutions};
pub use scope::{Scope, is_standard};
pub use spelling::nearest;
