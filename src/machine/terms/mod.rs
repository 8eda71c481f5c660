//! Terms as cells: reading, building, unifying, comparing, copying and flattening them.

mod build;
mod compare;
mod flatten;
mod inspect;
mod integers;
mod limbs;
mod read;
mod revisits;
mod stored;
mod strings;
mod unify;
mod variables;

pub use flatten::Snapshot;
pub use read::{Terms, View};
pub(super) use stored::Scratch;
pub use stored::Stored;
use strings::Text;

/// What a walk has still to visit. That of a small term allocates nothing.
type Stack<T> = smallvec::SmallVec<[T; 8]>;
