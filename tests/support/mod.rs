//! The reference solver and the random programs that property tests share, and the machine's own tests.

mod agreement;
mod misuse;
pub mod plain;
pub mod random;
pub mod reference;
