//! What the crate's property tests share.

pub mod random;
pub mod reference;
