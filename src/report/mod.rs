//! Text and JSON for answers, errors, loops, trees and verdicts. Nothing here prints.

pub mod chain;
pub mod compare;
pub mod exception;
pub mod excerpt;
pub mod fixes;
mod hints;
pub mod json;
pub mod looping;
pub mod outcome;
mod paint;
mod reasons;
pub mod summary;
mod symptoms;
pub mod transformed;
pub mod tree;
pub mod verdict;
pub mod why;

pub use paint::{Paint, grouped, plural, visible, wrapped};
