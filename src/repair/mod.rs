//! Where a loop must be mended, and the edits that mend it.
//!
//! Everything here is learnt by running copies of the program. `slice` finds what a fix has to change.
//! A `case` holds those clauses as they are `written`, with the `values` that their variables had. Each
//! file in `edits` proposes candidates, as replacements of source text. `search` takes them from the
//! `agenda` to the `judge` and offers the best, and `file` writes the one that the user picks.

mod agenda;
mod case;
mod conduct;
mod diagnosis;
mod edits;
mod file;
mod judge;
mod layout;
mod lengths;
mod points;
mod proof;
mod search;
mod slice;
#[cfg(test)]
mod tests;
mod values;
mod written;

pub use diagnosis::diagnose;
pub use file::{Change, Undo};
pub use search::{Effort, Fix, Fixes, find_fixes};
pub use slice::{Slice, SlicedClause};
