//! Where a loop must be mended, and the edits that mend it.

mod conduct;
mod points;
mod slice;

pub use slice::{Slice, SlicedClause};
