//! Whose predicate a name means.

use super::Record;
use crate::term::Indicator;

/// Whose clause makes a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Scope {
    User,
    Library,
}

/// Whether a program may not define it.
pub fn is_standard(predicate: Indicator) -> bool {
    Record::of(predicate).is_some_and(|record| record.traits.is_standard)
}
