//! Pure relations between flat terms.
//!
//! Two need no function: with variables numbered by first occurrence, variants are equal, and the
//! size of a term is its length.

mod embedding;
mod matching;
mod projection;
#[cfg(test)]
mod tests;
mod unifiable;

pub use embedding::is_embedded;
pub use matching::{Matcher, is_instance};
pub use projection::is_projection;
pub use unifiable::are_unifiable;
