//! Modes, variables and terms as the user wrote them.

use crate::program::{ArgMode, Clause};
use crate::syntax::{Operators, WriteOptions, quote_atom, write_term};
use crate::term::{Indicator, Term};

/// `append(+, +, -)`
pub fn mode_text(predicate: Indicator, mode: &[ArgMode]) -> String {
    let signs: Vec<_> = mode
        .iter()
        .map(|&it| if it == ArgMode::Input { "+" } else { "-" })
        .collect();
    match signs.is_empty() {
        true => quote_atom(predicate.name).into(),
        false => format!("{}({})", quote_atom(predicate.name), signs.join(", ")),
    }
}

pub fn var_text(clause: &Clause, var: u32) -> String {
    clause
        .var_name(var)
        .map_or("_", |name| name.as_str())
        .into()
}

pub fn term_text(clause: &Clause, term: Term, operators: &Operators) -> String {
    let options = WriteOptions {
        var_name: Some(&|var| var_text(clause, var)),
        max_length: Some(40),
        ..WriteOptions::SPACED
    };
    write_term(term, operators, &options)
}
