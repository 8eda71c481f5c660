//! Whose predicate a name means.

use super::{Record, library};
use crate::term::{Atom, Indicator};

/// Whose clause makes a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Scope {
    User,
    Library,
}

impl Scope {
    /// That of a goal with this qualifier. The library's own `system` is an atom apart, which alone
    /// reaches its internal predicates.
    pub fn of(module: Atom) -> Scope {
        match module {
            Atom::SYSTEM | Atom::LIBRARY => Scope::Library,
            _ => Scope::User,
        }
    }
}

/// Whether a program may not define it.
pub fn is_standard(predicate: Indicator) -> bool {
    Record::of(predicate).is_some_and(|record| record.traits.is_standard)
}

/// Whose predicate a call in a scope means, given whether the program defines one of that name.
/// Each side sees its own first, and the program sees only what is public of the library's.
pub fn resolve(called: Indicator, scope: Scope, is_own: bool) -> Option<Scope> {
    let is_provided = || match Record::of(called) {
        Some(record) => scope == Scope::Library || record.is_public(),
        None => scope == Scope::Library && library::clauses(called).is_some(),
    };
    match is_own {
        true if scope == Scope::User || !is_provided() => Some(Scope::User),
        _ => is_provided().then_some(Scope::Library),
    }
}
