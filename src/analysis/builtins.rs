//! What the provers share of the meaning of comparisons and grammar bodies.

use std::cmp::Ordering;

use crate::term::Indicator;

/// If this is an arithmetic comparison, the orders of its two sides for which it succeeds.
pub fn comparison(name: &str) -> Option<fn(Ordering) -> bool> {
    Some(match name {
        "<" => Ordering::is_lt,
        ">" => Ordering::is_gt,
        "=<" => Ordering::is_le,
        ">=" => Ordering::is_ge,
        "=:=" => Ordering::is_eq,
        "=\\=" => Ordering::is_ne,
        _ => return None,
    })
}

/// Whether a grammar body is a plain call, which takes the two lists as extra arguments.
pub fn is_nonterminal(body: Indicator) -> bool {
    !matches!(
        body.name.as_str(),
        "," | ";" | "|" | "->" | "*->" | "\\+" | "!" | "{}" | "." | "[]" | ":"
    )
}
