//! Cures for loops that change the program: safe loops, and the choice of what to table.
//!
//! The transformation is that of Wong and Bic's paper on safe loops, section 4. `horn` decides
//! which predicates it applies to, and `rewrite` takes each recursive component through its steps.
//! The paper claims that goal termination then finds every answer. That is false in general, so
//! `ending` proves it where it can and has the other predicates tabled.

mod callers;
mod ending;
mod finite;
mod grammar;
mod horn;
mod left_recursion;
mod plan;
mod purity;
mod rewrite;
mod rule;
mod tautology;
#[cfg(test)]
pub(crate) mod tests;

pub use callers::tabling_keeps_answers;
pub use finite::tabling_cure;
pub use plan::{Ending, Entry, Plan, plan, plan_to_run};
pub use purity::auto_tabled;
