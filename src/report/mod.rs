//! Rendering.

pub mod transformed;
