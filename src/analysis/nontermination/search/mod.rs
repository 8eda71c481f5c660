//! The search for proofs. It only proposes them, and keeps looking until the checker accepts one.

mod derivation;
mod descent;
mod narrowing;
mod neutral;
mod towers;
mod trials;

pub use descent::{Derived, Lemmas, derive, repeat};
pub use narrowing::chain;
pub use neutral::find_neutral_loop;
pub use towers::find_tower_loop;
pub use trials::{find_endless_run, likely_values, tuples};
