//! Telling the user what the mistake probably was.

use super::Group;
use crate::syntax::{Dialect, Span, SyntaxError};
use crate::term::Atom;

pub(super) fn clash(name: Atom, span: Span) -> SyntaxError {
    let advice = match name {
        Atom::NECK | Atom::GRAMMAR_NECK => "does the clause before it end with a dot?",
        _ => "add parentheses",
    };
    SyntaxError::new(
        format!("operator priority clash at `{name}`: {advice}"),
        span,
    )
}

pub(super) fn explain_wrong_closer(group: Group, found: &str, span: Span) -> SyntaxError {
    let message = match (group.closer(), found) {
        (".", _) => format!("this `{found}` closes no bracket"),
        (closer, ".") => format!("`{closer}` is missing before the end of the clause"),
        (closer, _) => format!("`{closer}` is expected before `{found}`"),
    };
    SyntaxError::new(message, span)
}

/// Whether two tokens begin `Tag{key: Value}` or `Dict.key`.
pub(super) fn is_dict_syntax(text: &str, before: Span, span: Span, dialect: Dialect) -> bool {
    let (previous, is_swi) = (&text[before.range()], dialect == Dialect::Swi);
    let is_variable = previous.starts_with(|c: char| c.is_uppercase() || c == '_');
    before.end == span.start
        && match &text[span.range()] {
            "{" => is_variable || is_swi && previous.starts_with(char::is_alphabetic),
            "." => is_variable && is_swi,
            _ => false,
        }
}

pub(super) fn explain_missing_operator(
    text: &str,
    before: Span,
    span: Span,
    outermost: bool,
) -> SyntaxError {
    let (previous, found) = (&text[before.range()], &text[span.range()]);
    let starts_line = text[before.end as usize..span.start as usize].contains('\n');
    let message = match found {
        _ if starts_line && outermost => {
            return SyntaxError::new("a comma or a dot is missing after this", before);
        }
        "(" if previous.starts_with(|c: char| c.is_uppercase() || c == '_') => {
            let message = "a variable cannot take arguments: a name begins with a small letter";
            return SyntaxError::new(message, before);
        }
        "(" if previous.starts_with(char::is_alphabetic) => {
            "no space may stand between a name and its `(`".into()
        }
        "=>" if outermost && previous == ")" => {
            "`=>` is not an operator: a rule is written with `:-`, and a comparison with `>=`"
                .into()
        }
        "<=" | "=>" => format!("`{found}` is not an operator: the comparisons are `=<` and `>=`"),
        "!" if text[span.end as usize..].starts_with('=') => {
            "`!=` is not an operator: write `\\=` or `=\\=`".into()
        }
        _ if found.starts_with('.') => {
            "a dot ends a clause only before a space or a new line".into()
        }
        _ if found.len() > 40 => "an operator or a comma is missing before this".into(),
        _ => format!("an operator or a comma is missing before `{found}`"),
    };
    SyntaxError::new(message, span)
}
