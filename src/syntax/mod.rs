//! Source text, the reader, operators and the writer.

mod source;

pub use source::{Location, Source, Span};
