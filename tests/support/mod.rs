//! The reference solver and the random programs that property tests share, and the machine's own test.

mod agreement;
pub mod random;
pub mod reference;
