//! Between atoms, numbers, characters and codes.

use super::unit::Unit::{self, Char, Code};
use crate::machine::{Builtin, Cell, Domain, Machine, Result, Type, View, builtins};
use crate::syntax::parse_number;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Atom has Length characters.
    "atom_length(+Atom, ?Length) is pure moded det grounds iso" => |m, a| {
        let text = m.expect_name(a[0])?;
        unify_length(m, &text, a[1])
    };
    /// Chars lists the characters of Atom.
    "atom_chars(?Atom, ?Chars) is pure moded det grounds iso" => |m, a| spell_atom(m, a[0], a[1], Char);
    /// Codes lists the character codes of Atom.
    "atom_codes(?Atom, ?Codes) is pure moded det grounds iso" => |m, a| spell_atom(m, a[0], a[1], Code);
    /// The characters Chars read as Number.
    "number_chars(?Number, ?Chars) is pure moded det grounds iso" => |m, a| spell_number(m, a[0], a[1], Char);
    /// The character codes Codes read as Number.
    "number_codes(?Number, ?Codes) is pure moded det grounds iso" => |m, a| spell_number(m, a[0], a[1], Code);
    /// Code is the Unicode code of Char.
    "char_code(?Char, ?Code) is pure moded det grounds iso" => |m, a| char_code(m, a[0], a[1]);
    /// Atom reads as Number. Fails if it is no number.
    "atom_number(?Atom, ?Number) is pure moded det grounds" => |m, a| {
        if m.terms().is_var(a[0]) {
            let text = number_text(m, a[1])?;
            return m.unify_text(a[0], &text);
        }
        let number = m.expect_name(a[0])?;
        let number = bare_number(m, &number);
        Ok(number.is_some_and(|number| m.unify(a[1], number)))
    };
    /// As atom_codes/2, but codes that read as a number give that number.
    "name(?Atomic, ?Codes) is pure moded det grounds" => |m, a| {
        if !m.terms().is_var(a[0]) {
            return spell_atom(m, a[0], a[1], Code);
        }
        let text = spelled(m, a[1], Code)?;
        let value = bare_number(m, &text).map_or_else(|| m.new_atom(&text), Ok)?;
        Ok(m.unify(a[0], value))
    };
    /// Upper is Atom in capital letters.
    "upcase_atom(+Atom, ?Upper) is pure moded det grounds" => |m, a| {
        let text = m.expect_name(a[0])?;
        m.unify_text(a[1], &text.to_uppercase())
    };
    /// Lower is Atom in small letters.
    "downcase_atom(+Atom, ?Lower) is pure moded det grounds" => |m, a| {
        let text = m.expect_name(a[0])?;
        m.unify_text(a[1], &text.to_lowercase())
    };
    /// Atom is the atoms and numbers in Parts, joined.
    "atomic_list_concat(+Parts, ?Atom) is pure moded det grounds" => |m, a| {
        let text = join(m, a[0], "")?;
        m.unify_text(a[1], &text)
    };
    /// Atom is Parts with Separator between them. If Parts is not all known, Atom is split.
    "atomic_list_concat(?Parts, +Separator, ?Atom) is pure moded det grounds" =>
        |m, a| join_or_split(m, a[0], a[1], a[2]);
};

pub fn unify_length(m: &mut Machine, text: &str, length: Cell) -> Result<bool> {
    if !m.terms().is_var(length) {
        m.expect_count(length)?;
    }
    m.charge(text.len() / 64);
    Ok(m.unify(length, Cell::small(text.chars().count() as i64)))
}

/// The text of a list of `unit`s. Unless the flag `iso` is set, the other unit will do.
fn spelled(m: &mut Machine, list: Cell, unit: Unit) -> Result<String> {
    if m.terms().as_string(list).is_some()
        || m.terms().as_atom(list).is_some() && m.strings_are_atoms()
    {
        return Ok(m.expect_spelling(list)?.into());
    }
    let other = if unit == Char { Code } else { Char };
    let starts_as_other = m
        .terms()
        .args(list)
        .first()
        .is_some_and(|&first| other.item(m, first).is_some());
    if starts_as_other
        && !m.flags.iso
        && let Ok(text) = other.expect_text(m, list)
    {
        return Ok(text);
    }
    unit.expect_text(m, list)
}

/// Unifies a list with the items of a text.
pub fn unify_items(m: &mut Machine, text: &str, list: Cell, unit: Unit) -> Result<bool> {
    if let Some(string) = m.terms().as_string(list) {
        return Ok(string.bytes().eq(text.bytes()));
    }
    m.expect_partial_list(list)?;
    let items = unit.list(m, text, Cell::NIL)?;
    Ok(m.unify(list, items))
}

fn spell_atom(m: &mut Machine, atom: Cell, list: Cell, unit: Unit) -> Result<bool> {
    if m.terms().is_var(atom) {
        let text = spelled(m, list, unit)?;
        return m.unify_text(atom, &text);
    }
    let text = m.expect_name(atom)?;
    unify_items(m, &text, list, unit)
}

pub fn number_text(m: &mut Machine, number: Cell) -> Result<String> {
    match m.view(number) {
        View::Number(_) => Ok(m.expect_text(number)?.into()),
        _ => Err(m.expected(Type::Number, number)),
    }
}

pub fn read_number(m: &mut Machine, text: &str) -> Option<Cell> {
    m.charge(text.len());
    parse_number(text).ok().map(|number| m.new_number(&number))
}

/// The same with no layout before the number or after its sign.
fn bare_number(m: &mut Machine, text: &str) -> Option<Cell> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    unsigned
        .starts_with(|first: char| first.is_ascii_digit())
        .then(|| read_number(m, text))?
}

fn spell_number(m: &mut Machine, number: Cell, list: Cell, unit: Unit) -> Result<bool> {
    if !m.terms().is_var(number) {
        let text = number_text(m, number)?;
        if !m.is_ground(list) {
            return unify_items(m, &text, list, unit);
        }
    }
    let text = spelled(m, list, unit)?;
    let value = read_number(m, &text).ok_or_else(|| m.syntax_error("illegal_number"))?;
    Ok(m.unify(number, value))
}

fn char_code(m: &mut Machine, character: Cell, code: Cell) -> Result<bool> {
    if m.terms().is_var(character) {
        let item = Code.expect_item(m, code)?;
        return Ok(m.unify(character, Char.term(Some(item))));
    }
    let item = Char.expect_item(m, character)?;
    if !m.terms().is_var(code) {
        Code.expect_item(m, code)?;
    }
    Ok(m.unify(code, Code.term(Some(item))))
}

fn join(m: &mut Machine, parts: Cell, separator: &str) -> Result<String> {
    let mut text = String::new();
    for (index, part) in m.expect_list(parts)?.into_iter().enumerate() {
        let part = m
            .expect_text(part)
            .map_err(|_| m.expected(Type::Atomic, part))?;
        m.hold(text.len() + separator.len() + part.len())?;
        text.extend([if index == 0 { "" } else { separator }, &part]);
    }
    Ok(text)
}

fn join_or_split(m: &mut Machine, parts: Cell, separator: Cell, whole: Cell) -> Result<bool> {
    let between = m.expect_string(separator)?;
    if m.terms().is_var(whole) || m.is_ground(parts) {
        let text = join(m, parts, &between)?;
        return m.unify_text(whole, &text);
    }
    if between.is_empty() {
        return Err(m.domain_error(Domain::NonEmptyAtom, separator));
    }
    let text = m.expect_name(whole)?;
    unify_parts(m, text.split(&*between), parts, Machine::new_atom)
}

/// Unifies a list with what `make` makes of some texts. Outside the dialect `swi`, an element that
/// is already bound need only spell its text.
pub fn unify_parts<'a>(
    m: &mut Machine,
    texts: impl Iterator<Item = &'a str>,
    list: Cell,
    make: fn(&mut Machine, &str) -> Result<Cell>,
) -> Result<bool> {
    let texts: Vec<&str> = texts.collect();
    m.reserve(2 * texts.len())?;
    let places = m.new_var_list(texts.len());
    if !m.unify(list, places) {
        return Ok(false);
    }
    for (place, text) in m.expect_list(places)?.into_iter().zip(texts) {
        m.work(1)?;
        let fits = match m.is_swi() {
            true => make(m, text).map(|part| m.unify(place, part))?,
            false => m.unify_text(place, text)?,
        };
        if !fits {
            return Ok(false);
        }
    }
    Ok(true)
}
