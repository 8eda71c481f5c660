//! The search for proofs. It only proposes them, and keeps looking until the checker accepts one.

mod derivation;
mod narrowing;
mod neutral;
mod towers;
mod trials;

pub use narrowing::chain;
pub use neutral::find_neutral_loop;
pub use towers::find_tower_loop;
pub use trials::{find_endless_run, likely_values, tuples};
