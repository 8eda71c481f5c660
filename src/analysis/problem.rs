//! The program under analysis, and what its calls mean.

use std::sync::{Arc, LazyLock};

use super::ModeError;
use super::builtins::{BuiltinClass, classify, depends_on_iso, is_native};
pub use crate::program::Scope;
use crate::program::{CallGraph, Clause, Predicate, Program, is_standard, library};
use crate::syntax::Operators;
use crate::term::{Indicator, Symbol, Term};

pub struct Problem {
    pub program: Program,
    pub operators: Operators,
}

#[derive(Clone, Copy)]
pub enum Definition<'a> {
    User(&'a Predicate),
    Library(&'a [Arc<Clause>]),
    Builtin(BuiltinClass),
    /// Calling it raises an existence error.
    Undefined,
}

/// The whole library, private helpers included.
static LIBRARY: LazyLock<Program> = LazyLock::new(|| {
    let mut program = Program::default();
    let clauses = library::all().iter().flat_map(library::Section::clauses);
    clauses.for_each(|clause| program.add(clause.clone()));
    program
});

impl Problem {
    /// Refuses a predicate that a query could not call, and names the likeliest one that it could.
    pub fn require(&self, predicate: Indicator) -> Result<(), ModeError> {
        let own = || self.program.predicates().iter().map(|it| it.indicator);
        // With a name of the program's, another arity is a slip, even if the library has it.
        let is_own_name = own().any(|it| it.name == predicate.name);
        let is_provided = !matches!(
            self.definition(predicate, Scope::User),
            Definition::Undefined | Definition::Library([])
        );
        if self.program.get(predicate).is_some() || is_provided && !is_own_name {
            return Ok(());
        }
        let name =
            crate::program::nearest(predicate.name.as_str(), own().map(|it| it.name.as_str()));
        Err(ModeError::Undefined(
            predicate,
            own().find(|it| Some(it.name.as_str()) == name),
        ))
    }

    /// A dynamic predicate that a call of this one may lead to.
    pub fn dynamic_callee(&self, caller: Indicator) -> Option<Indicator> {
        self.program.predicates().iter().find(|it| it.dynamic)?;
        let mut reached = CallGraph::new(&self.program).reachable(caller).into_iter();
        reached.find(|&it| self.program.get(it).is_some_and(|own| own.dynamic))
    }

    /// Something in the program or the query that the flag `iso`, if it is set, gives another meaning.
    pub fn changed_by_iso(&self, query: Term) -> Option<Indicator> {
        if !self.program.iso {
            return None;
        }
        let clauses = self.program.predicates().iter().flat_map(|it| &it.clauses);
        let terms = clauses.map(|it| it.term.view()).chain([query]);
        terms
            .flat_map(Term::symbols)
            .filter_map(Symbol::indicator)
            .find(|&used| depends_on_iso(used) && self.program.get(used).is_none())
    }

    /// The program's own clauses win, even for `=/2`.
    pub fn definition(&self, called: Indicator, scope: Scope) -> Definition<'_> {
        // A run refuses to declare one of the standard's predicates.
        let counts = |own: &&Predicate| !own.clauses.is_empty() || !is_standard(called);
        let own = self.program.get(called).filter(counts);
        if let Some(own) = own.filter(|_| scope == Scope::User) {
            Definition::User(own)
        } else if let Some(class) = classify(called) {
            Definition::Builtin(class)
        } else if (scope == Scope::Library || library::find(called).is_some())
            && !is_native(called)
            && let Some(predicate) = LIBRARY.get(called)
        {
            Definition::Library(&predicate.clauses)
        } else if is_native(called) {
            Definition::Builtin(BuiltinClass::Other)
        } else if self.program.unknown_fails {
            Definition::Library(&[])
        } else {
            Definition::Undefined
        }
    }
}
