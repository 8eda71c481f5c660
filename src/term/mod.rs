//! Atoms, numbers and owned terms. Nothing here recurses on the size of a term.

mod atom;
mod builder;
mod flat;
mod number;

pub(crate) use atom::atom;
pub use atom::{Atom, Indicator};
pub use builder::Builder;
pub use flat::{FlatTerm, Symbol, Term};
pub use number::Number;
