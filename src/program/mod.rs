//! Programs as data: clauses with their places, predicates, declarations and the call graph.

mod body;
mod clause;
mod predicates;

pub use body::{Body, BodyError};
pub use clause::Clause;
pub use predicates::{ArgMode, Predicate, Program};
