//! Characters, codes and bytes as terms.

use std::sync::LazyLock;

use crate::machine::{Cell, Machine, Representation, Result, Type};
use crate::term::{Atom, atom};
use Unit::{Byte, Char, Code};

/// How a program sees one item of a text or a stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Char,
    Code,
    Byte,
}

impl Unit {
    /// The term for an item, or for the end of the stream.
    pub fn term(self, item: Option<char>) -> Cell {
        match (self, item) {
            (Char, Some(character)) => character_atom(character).into(),
            (Char, None) => atom!("end_of_file").into(),
            (Code | Byte, _) => Cell::small(item.map_or(-1, |character| character as i64)),
        }
    }

    /// The items of a text, before `tail`.
    pub fn list(self, m: &mut Machine, text: &str, tail: Cell) -> Result<Cell> {
        m.reserve(2 * text.len())?;
        Ok(m.new_partial_list(text.chars().map(|item| self.term(Some(item))), tail))
    }

    /// The text that a list of items spells.
    pub fn expect_text(self, m: &mut Machine, list: Cell) -> Result<String> {
        let (length, tail) = m.terms().skip_list(list);
        let mut text = String::with_capacity(length);
        let spelled = m.terms().items(list, length).try_for_each(|item| {
            text.push(self.item(m, item)?);
            Some(())
        });
        if spelled.is_some() && tail == Cell::NIL {
            m.charge(length);
            return Ok(text);
        }
        let items = m.expect_list(list)?;
        if items.iter().any(|&item| m.terms().is_var(item)) {
            return Err(m.instantiation_error());
        }
        items
            .into_iter()
            .map(|item| self.expect_item(m, item))
            .collect()
    }

    #[inline]
    pub fn item(self, m: &Machine, term: Cell) -> Option<char> {
        match self {
            Char => m.terms().as_atom(term)?.as_str().parse().ok(),
            Code => char::from_u32(m.terms().as_int(term)?.try_into().ok()?),
            Byte => u8::try_from(m.terms().as_int(term)?).ok().map(char::from),
        }
    }

    pub fn expect_item(self, m: &mut Machine, term: Cell) -> Result<char> {
        match (self.item(m, term), self) {
            (Some(item), _) => Ok(item),
            (None, Char) => (m.terms().as_string(term))
                .and_then(|text| text.decode().parse().ok())
                .ok_or_else(|| m.expected(Type::Character, term)),
            (None, Byte) => Err(m.expected(Type::Byte, term)),
            (None, Code) => m
                .expect_int(term)
                .and_then(|_| Err(m.representation_error(Representation::CharacterCode))),
        }
    }

    /// Refuses a term that reading could never give.
    pub fn expect_readable(self, m: &mut Machine, term: Cell) -> Result<()> {
        match self {
            _ if m.terms().is_var(term)
                || term == self.term(None)
                || self.item(m, term).is_some() =>
            {
                Ok(())
            }
            Char => Err(m.type_error(Type::InCharacter, term)),
            Byte => Err(m.type_error(Type::InByte, term)),
            Code => m
                .expect_int(term)
                .and_then(|_| Err(m.representation_error(Representation::InCharacterCode))),
        }
    }
}

fn character_atom(character: char) -> Atom {
    let intern = |character: char| Atom::new(character.encode_utf8(&mut [0; 4]));
    static ASCII: LazyLock<Vec<Atom>> =
        LazyLock::new(|| ('\0'..='\x7f').map(|c| Atom::new(&c.to_string())).collect());
    ASCII
        .get(character as usize)
        .copied()
        .unwrap_or_else(|| intern(character))
}
