//! Terms as cells: reading, building, unifying, comparing, copying and flattening them.

mod build;
mod compare;
mod flatten;
mod read;
mod revisits;
mod stored;
mod unify;
mod variables;

pub use flatten::Snapshot;
pub use read::{Terms, View};
pub(super) use stored::Scratch;
pub use stored::Stored;
