//! Whose predicate a name means.

use super::Record;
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
