//! What a call means to a proof of non-termination.

use std::sync::Arc;

use crate::analysis::{Definition, Problem, Scope};
use crate::program::Clause;
use crate::term::Indicator;

/// A predicate, and whether its clauses are the user's or the library's.
pub type Procedure = (Indicator, Scope);

pub enum Meaning<'a> {
    Clauses(Procedure, &'a [Arc<Clause>]),
    Builtin,
    /// Undefined or tabled: it may end any loop.
    Unknown,
}

pub fn meaning(problem: &Problem, called: Indicator, scope: Scope) -> Meaning<'_> {
    let provided = |clauses| Meaning::Clauses((called, Scope::Library), clauses);
    match problem.definition(called, scope) {
        Definition::User(own) if own.tabled => Meaning::Unknown,
        Definition::User(own) => Meaning::Clauses((called, Scope::User), &own.clauses),
        Definition::Library(clauses) => provided(clauses),
        // Output changes nothing that a proof rests on.
        Definition::Builtin(record) => record.exact_model().map_or(Meaning::Builtin, provided),
        Definition::Undefined => Meaning::Unknown,
    }
}
