//! The string predicates of SWI-Prolog. There is no string type: they take any text, and give atoms.

use super::atoms::{number_text, read_number, unify_items, unify_length, unify_parts};
use super::io::deliver;
use super::unit::Unit;
use crate::machine::{Builtin, Cell, Machine, Result};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new("string(@Term)", "Always false: no term is a string.", |_, _| Ok(false)).stateless(),
    Builtin::new("string_length(+Text, ?Length)", "Text has Length characters.", |m, a| {
        let text = m.expect_string(a[0])?;
        unify_length(m, &text, a[1])
    })
    .stateless(),
    Builtin::new("string_chars(?Text, ?Chars)", "Chars lists the characters of Text.", |m, a| spell(m, a[0], a[1], Unit::Char)).stateless(),
    Builtin::new("string_codes(?Text, ?Codes)", "Codes lists the character codes of Text.", |m, a| spell(m, a[0], a[1], Unit::Code)).stateless(),
    Builtin::new("string_code(+Index, +Text, ?Code)", "Code is that of the character of Text at Index, counted from 1.", |m, a| {
        let index = m.expect_count(a[0])?.checked_sub(1);
        let text = m.expect_string(a[1])?;
        let character = index.and_then(|index| text.chars().nth(index));
        Ok(character.is_some() && m.unify(a[2], Unit::Code.term(character)))
    })
    .stateless(),
    Builtin::new("atom_string(?Atom, ?Text)", "Atom and Text have the same characters.", |m, a| same_text(m, a[0], a[1])).stateless(),
    Builtin::new("string_to_atom(?Text, ?Atom)", "Text and Atom have the same characters.", |m, a| same_text(m, a[1], a[0])).stateless(),
    Builtin::new("text_to_string(+Text, ?Atom)", "Atom has the characters of Text.", |m, a| convert(m, a, str::to_owned)).stateless(),
    Builtin::new("string_upper(+Text, ?Upper)", "Upper is Text in capital letters.", |m, a| convert(m, a, str::to_uppercase)).stateless(),
    Builtin::new("string_lower(+Text, ?Lower)", "Lower is Text in small letters.", |m, a| convert(m, a, str::to_lowercase)).stateless(),
    Builtin::new("number_string(?Number, ?Text)", "Text, with any white space around it, reads as Number.", |m, a| {
        if m.terms().is_var(a[1]) {
            let text = number_text(m, a[0])?;
            return m.unify_text(a[1], &text);
        }
        let text = m.expect_string(a[1])?;
        Ok(read_number(m, text.trim()).is_some_and(|number| m.unify(a[0], number)))
    })
    .stateless(),
    Builtin::new(
        "split_string(+Text, +Separators, +Padding, ?Parts)",
        "Splits Text at each character of Separators, and strips the characters of Padding from the ends of each part.",
        split,
    )
    .stateless(),
    Builtin::new(
        "normalize_space(+Sink, +Text)",
        "Puts Text into atom(A), codes(Cs) or chars(Cs), with single spaces between its words and none around them.",
        |m, a| {
            let text = m.expect_string(a[1])?;
            deliver(m, &text.split_whitespace().collect::<Vec<_>>().join(" "), a[0])
        },
    )
    .stateless(),
];

fn spell(m: &mut Machine, text: Cell, list: Cell, unit: Unit) -> Result<bool> {
    if m.terms().is_var(text) {
        let spelled = m.expect_spelling(list)?;
        return m.unify_text(text, &spelled);
    }
    let text = m.expect_string(text)?;
    unify_items(m, &text, list, unit)
}

fn convert(m: &mut Machine, args: &[Cell], change: fn(&str) -> String) -> Result<bool> {
    let text = m.expect_string(args[0])?;
    m.unify_text(args[1], &change(&text))
}

fn same_text(m: &mut Machine, atom: Cell, text: Cell) -> Result<bool> {
    if m.terms().is_var(atom) {
        return convert(m, &[text, atom], str::to_owned);
    }
    let name = m.expect_text(atom)?;
    m.unify_text(text, &name)
}

/// Padding is stripped before a part's end is sought, so a separator that is also padding joins with its neighbours.
fn split(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (text, separators, padding) = (
        m.expect_string(args[0])?,
        m.expect_string(args[1])?,
        m.expect_string(args[2])?,
    );
    let pads = |character| padding.contains(character);
    let mut rest = Some(text.trim_matches(pads));
    let parts = std::iter::from_fn(|| {
        let text = rest?.trim_start_matches(pads);
        let split = text.split_once(|character| separators.contains(character));
        rest = split.map(|(_, rest)| rest);
        Some(split.map_or(text, |(part, _)| part).trim_end_matches(pads))
    });
    unify_parts(m, parts, args[3])
}
