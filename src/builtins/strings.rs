//! The string predicates of SWI-Prolog. They take any text, and give strings in the dialect `swi`
//! and atoms otherwise.

use super::atoms::{number_text, read_number, unify_items, unify_length, unify_parts};
use super::io::deliver;
use super::subtext::Indexed;
use super::unit::Unit;
use crate::machine::{Builtin, Cell, Machine, Result, builtins};

pub const BUILTINS: &[Builtin] = builtins! {
    /// True if Term is a string. Only the dialect swi has any.
    "string(@Term) is test sensitive grounds errorless" => |m, a| Ok(m.terms().as_string(a[0]).is_some());
    /// Text has Length characters.
    "string_length(+Text, ?Length) is pure moded det grounds" => |m, a| {
        let text = m.expect_string(a[0])?;
        unify_length(m, &text, a[1])
    };
    /// Chars lists the characters of Text.
    "string_chars(?Text, ?Chars) is pure moded det grounds" => |m, a| spell(m, a[0], a[1], Unit::Char);
    /// Codes lists the character codes of Text.
    "string_codes(?Text, ?Codes) is pure moded det grounds" => |m, a| spell(m, a[0], a[1], Unit::Code);
    /// Code is that of the character of Text at Index, counted from 1.
    "string_code(+Index, +Text, ?Code) is pure moded det grounds" => |m, a| {
        let index = m.expect_count(a[0])?.checked_sub(1);
        let text = Indexed::of(m, a[1], Machine::expect_string)?;
        let character = index.and_then(|index| text.character(index));
        Ok(character.is_some() && m.unify(a[2], Unit::Code.term(character)))
    };
    /// Atom and Text have the same characters.
    "atom_string(?Atom, ?Text) is pure moded det grounds" => |m, a| same_text(m, a[0], a[1]);
    /// Text and Atom have the same characters.
    "string_to_atom(?Text, ?Atom) is pure moded det grounds" => |m, a| same_text(m, a[1], a[0]);
    /// String has the characters of Text.
    "text_to_string(+Text, ?String) is pure moded det grounds" => |m, a| convert(m, a, str::to_owned);
    /// Upper is Text in capital letters.
    "string_upper(+Text, ?Upper) is pure moded det grounds" => |m, a| convert(m, a, str::to_uppercase);
    /// Lower is Text in small letters.
    "string_lower(+Text, ?Lower) is pure moded det grounds" => |m, a| convert(m, a, str::to_lowercase);
    /// Text, with any white space around it, reads as Number.
    "number_string(?Number, ?Text) is pure moded det grounds" => |m, a| {
        if m.terms().is_var(a[1]) {
            let text = number_text(m, a[0])?;
            return m.unify_string(a[1], &text);
        }
        let text = m.expect_string(a[1])?;
        Ok(read_number(m, text.trim()).is_some_and(|number| m.unify(a[0], number)))
    };
    /// Splits Text at each character of Separators, and strips the characters of Padding from the ends of each
    /// part.
    "split_string(+Text, +Separators, +Padding, ?Parts) is pure moded det grounds" => split;
    /// Puts Text into atom(A), string(S), codes(Cs) or chars(Cs), with single spaces between its words and none
    /// around them.
    "normalize_space(+Sink, +Text) is pure moded det grounds(Text)" => |m, a| {
        let text = m.expect_string(a[1])?;
        deliver(m, &text.split_whitespace().collect::<Vec<_>>().join(" "), a[0])
    };
    /// Hash is the MD5 digest of Text in UTF-8, as an atom of hexadecimal digits. Options are ignored.
    "md5_hash(+Text, ?Hash, +Options) is pure moded det grounds(Text,Hash)" => |m, a| {
        let text = m.expect_string(a[0])?;
        m.unify_text(a[1], &format!("{:x}", md5::compute(text.as_bytes())))
    };
    "$swi is test logical errorless" => |m, _| Ok(m.is_swi());
};

fn spell(m: &mut Machine, text: Cell, list: Cell, unit: Unit) -> Result<bool> {
    if m.terms().is_var(text) {
        let spelled = m.expect_spelling(list)?;
        return m.unify_string(text, &spelled);
    }
    let text = m.expect_string(text)?;
    unify_items(m, &text, list, unit)
}

fn convert(m: &mut Machine, args: &[Cell], change: fn(&str) -> String) -> Result<bool> {
    let text = m.expect_string(args[0])?;
    m.unify_string(args[1], &change(&text))
}

fn same_text(m: &mut Machine, atom: Cell, text: Cell) -> Result<bool> {
    if m.terms().is_var(atom) {
        let text = m.expect_string(text)?;
        return m.unify_text(atom, &text);
    }
    let name = m.expect_text(atom)?;
    m.unify_string(text, &name)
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
    unify_parts(m, parts, args[3], Machine::new_text)
}
