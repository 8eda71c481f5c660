//! The program under analysis, and what its calls mean.

use std::sync::Arc;

use super::ModeError;
pub use crate::program::Scope;
use crate::program::{Clause, Predicate, Program, Record, library, resolve};
use crate::syntax::Operators;
use crate::term::{Atom, Indicator, atom};

pub struct Problem {
    pub program: Program,
    pub operators: Operators,
}

#[derive(Clone, Copy)]
pub enum Definition<'a> {
    User(&'a Predicate),
    Library(&'a [Arc<Clause>]),
    /// Known by its record, and not by clauses.
    Builtin(&'static Record),
    /// Calling it raises an existence error.
    Undefined,
}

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

    /// What a call means, by the rule that a run follows. The program's own clauses win, even for `=/2`.
    pub fn definition(&self, mut called: Indicator, scope: Scope) -> Definition<'_> {
        let own = self.program.get(called);
        // `call/N` adds its arguments to the goal behind a module's name.
        if called.name == Atom::COLON && called.arity > 2 && own.is_none() {
            called.arity = 2;
        }
        match (
            resolve(called, scope, own.is_some()),
            own,
            Record::of(called),
        ) {
            // The driver of such a table promises nothing.
            (Some(Scope::User), Some(own), _) if own.aggregation.is_some() => {
                let driver = Record::of(Indicator::new(atom!("$tabled_by_modes"), 1));
                driver.map_or(Definition::Undefined, Definition::Builtin)
            }
            (Some(Scope::User), Some(own), _) => Definition::User(own),
            (Some(_), _, Some(it)) if it.is_native || it.traits.is_opaque => {
                Definition::Builtin(it)
            }
            (Some(_), ..) => Definition::Library(library::clauses(called).unwrap_or_default()),
            (None, ..) if self.program.unknown_fails => Definition::Library(&[]),
            (None, ..) => Definition::Undefined,
        }
    }

    /// The same with its model in place of a built-in. What a fact describes is no more than a step.
    pub fn modelled(&self, called: Indicator, scope: Scope) -> Definition<'_> {
        let model = library::model(called).filter(|it| !it.iter().all(|clause| clause.is_fact()));
        match (self.definition(called, scope), model) {
            (_, Some(model)) if scope == Scope::Library => Definition::Library(model),
            (Definition::Builtin(_), Some(model)) => Definition::Library(model),
            (definition, _) => definition,
        }
    }

    /// The scope in which to follow `Module:Goal`. Behind `system` the goal's name is the library's,
    /// but any goals that it is given stay the program's: none if no one scope does for both.
    pub fn qualified(&self, module: Atom, called: Indicator) -> Option<Scope> {
        let has_goals = |it: &Record| it.is_public() && !it.goals.is_empty();
        let modules = &self.program.modules;
        let is_control = matches!(
            called.parts(),
            ("," | ";" | "|" | "->" | "*->", 2) | ("\\+", 1)
        );
        let passes_module_on = is_control || !modules.sensitive_arguments(called).is_empty();
        match () {
            _ if modules.has_own_view(module) && passes_module_on => None,
            _ if modules.resolve(module, called) != called => None,
            _ if Scope::of(module) == Scope::User => Some(Scope::User),
            _ if is_control => None,
            _ if Record::of(called).is_some_and(has_goals) => {
                self.program.get(called).is_none().then_some(Scope::User)
            }
            // The program cannot reach the library's own helpers.
            _ if module == Atom::SYSTEM && resolve(called, Scope::User, false).is_none() => {
                Some(Scope::User)
            }
            _ => Some(Scope::Library),
        }
    }
}
