//! What a call means to a proof of non-termination.

use std::sync::{Arc, LazyLock};

use crate::analysis::{Definition, Problem, Scope};
use crate::program::{Clause, Program};
use crate::syntax::parse;
use crate::term::{Atom, Indicator};

/// A predicate, and whether its clauses are the user's or the library's.
pub type Procedure = (Indicator, Scope);

pub enum Meaning<'a> {
    Clauses(Procedure, &'a [Arc<Clause>]),
    Builtin,
    /// Undefined or tabled: it may end any loop.
    Unknown,
}

/// The built-ins that behave as these clauses do. Output changes nothing that a proof rests on.
static MODELS: LazyLock<Program> = LazyLock::new(|| {
    let mut models = Program::default();
    let clauses = [
        "true",
        "X = X",
        "X \\= Y :- \\+ X = Y",
        "repeat",
        "repeat :- repeat",
        "nl",
        "write(_)",
        "writeq(_)",
        "writeln(_)",
    ];
    for clause in clauses.into_iter().flat_map(parse) {
        models.add(Arc::new(Clause::bare(clause)));
    }
    models.declare(Indicator::new(Atom::FAIL, 0));
    models.declare(Indicator::new(Atom::FALSE, 0));
    models
});

pub fn meaning(problem: &Problem, called: Indicator, scope: Scope) -> Meaning<'_> {
    match (problem.definition(called, scope), MODELS.get(called)) {
        (Definition::User(own), _) if own.tabled => Meaning::Unknown,
        (Definition::User(own), _) => Meaning::Clauses((called, Scope::User), &own.clauses),
        (_, Some(model)) => Meaning::Clauses((called, Scope::Library), &model.clauses),
        (Definition::Library(clauses), _) => Meaning::Clauses((called, Scope::Library), clauses),
        (Definition::Builtin(_), _) => Meaning::Builtin,
        (Definition::Undefined, _) => Meaning::Unknown,
    }
}
