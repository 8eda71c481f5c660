//! Streams, and every built-in that reads or writes text.

mod access;
mod characters;
mod columns;
mod files;
mod format;
mod listing;
mod notation;
mod numerals;
mod open;
mod properties;
mod read;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod write;

pub use access::{Writing, flush_standard_output, write_line};
pub use format::deliver;
pub use notation::{char_conversion, set_char_conversion};
pub use table::Streams;

use crate::machine::Builtin;

pub const TOPICS: &[(&str, &[Builtin])] = &[
    ("streams", open::BUILTINS),
    ("streams", properties::BUILTINS),
    ("files", files::BUILTINS),
    ("characters", characters::BUILTINS),
    ("reading", read::BUILTINS),
    ("reading", notation::BUILTINS),
    ("writing", write::BUILTINS),
    ("writing", format::BUILTINS),
    ("writing", listing::BUILTINS),
];
