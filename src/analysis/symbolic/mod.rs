//! Terms and integers with unknown parts, on which the checkers replay a program.

mod arithmetic;
mod terms;

pub use arithmetic::{Value, evaluate};
pub use terms::{Id, Mark, Node, Terms};
