//! Source text, the reader, operators and the writer.
//!
//! Reading goes from bytes (`encoding`) to tokens (`tokens`, by `grammar.pest`), to their values
//! (`literal`), to a term (`parser`, `tree`); `reader` is the way in. Writing spells single tokens
//! (`spelling`), joins them into terms (`writer`), and lays clauses out on lines (`portray`).

mod encoding;
mod literal;
mod operators;
mod parser;
mod plain_tokens;
mod portray;
mod reader;
mod source;
mod spelling;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;
mod writer;

pub use encoding::{Encoding, decode, decode_text, is_broken_utf16, splice};
pub use operators::{MAX_PRIORITY, Operator, OperatorError, Operators, Specifier};
pub use portray::{clause_source, name_variables, portray_clause};
pub use reader::{
    Dialect, DoubleQuotes, ReadFlags, ReadTerm, Reader, Scanned, SyntaxError, parse, parse_number,
    read_term,
};
pub use source::{Location, Source, Span};
pub use spelling::{end_clause, format_float, letter_name, quote_atom};
pub use tokens::{TokenClass, clause_end, highlight, is_blank};
pub use writer::{WriteOptions, write_term, writeq};
