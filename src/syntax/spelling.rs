//! How single atoms, floats and variables are written.

use std::borrow::Cow;

use super::literal::CONTROL_ESCAPES;
use super::tokens::{TokenClass, first_clause};
use crate::term::Atom;

/// The atom as it must be written to be read back.
pub fn quote_atom(atom: Atom) -> Cow<'static, str> {
    let name = atom.as_str();
    match reads_bare(name) {
        true => name.into(),
        false => quote(name, '\'').into(),
    }
}

/// A text between two such marks, with escapes where it needs them.
pub fn quote(text: &str, mark: char) -> String {
    let mut quoted = String::from(mark);
    for character in text.chars() {
        match CONTROL_ESCAPES.iter().find(|escape| escape.1 == character) {
            Some(&(letter, _)) => quoted.extend(['\\', letter]),
            None if character == '\\' || character == mark => quoted.extend(['\\', character]),
            None if character.is_control() => quoted += &format!("\\x{:x}\\", character as u32),
            None => quoted.push(character),
        }
    }
    quoted.push(mark);
    quoted
}

fn reads_bare(name: &str) -> bool {
    match name.chars().next() {
        None => false,
        _ if !name.is_ascii() => {
            matches!(first_clause(name)[..], [(TokenClass::Name | TokenClass::Symbol, span)] if span.range() == (0..name.len()))
        }
        Some('a'..='z') => name.chars().all(is_alphanumeric),
        _ if name.chars().all(is_graphic) => name != "." && !name.starts_with("/*"),
        _ => matches!(name, "[]" | "{}" | "!" | ";"),
    }
}

fn is_alphanumeric(character: char) -> bool {
    match character.is_ascii() {
        true => character.is_ascii_alphanumeric() || character == '_',
        false => pest::unicode::XID_CONTINUE(character),
    }
}

fn is_graphic(character: char) -> bool {
    match character {
        '<'..='@' | '-'..='/' | ':' | '+' | '*' | '\\' | '^' | '~' | '#' | '$' | '&' => true,
        _ => !character.is_ascii() && pest::unicode::SYMBOL(character),
    }
}

/// Whether a token that ends with `last` would run into one that begins with `first`.
pub fn would_merge(last: char, first: char) -> bool {
    (is_alphanumeric(last) && is_alphanumeric(first))
        || (is_graphic(last) && is_graphic(first))
        || (first == '\'' && (last == '\'' || last.is_ascii_digit()))
}

/// Adds the dot that ends a clause.
pub fn end_clause(text: &mut String) {
    let merges = text.ends_with(is_graphic);
    text.push_str(if merges { " ." } else { "." });
}

/// The shortest text that reads back as this float.
pub fn format_float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    }
    if value.is_infinite() {
        return if value < 0.0 { "-1.0Inf" } else { "1.0Inf" }.into();
    }
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        return format!("{value:?}");
    }
    let text = format!("{value:e}");
    if text.contains('.') {
        text
    } else {
        text.replace('e', ".0e")
    }
}

/// `A` to `Z`, then `A1` and so on: the name of `'$VAR'(number)`.
pub fn letter_name(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    match number / 26 {
        0 => letter.into(),
        round => format!("{letter}{round}"),
    }
}
