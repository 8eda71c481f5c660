//! Between terms that stand for text and Rust's strings.

use std::borrow::Cow;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::unit::Unit;
use crate::machine::{Cell, Machine, Result, Type, View};
use crate::syntax::{Dialect, DoubleQuotes, ReadFlags};
use crate::term::{Atom, Number};

const SHORT_ATOM: usize = 256;

impl Machine {
    /// The text of an atom, a string, a number, or a list of codes or characters. `[]` is taken as an atom.
    pub fn expect_text(&mut self, term: Cell) -> Result<Cow<'static, str>> {
        Ok(match self.view(term) {
            View::Atom(name) => name.as_str().into(),
            View::Str(text) => text.decode().into(),
            View::Number(Number::Int(value)) => value.to_string().into(),
            View::Number(Number::Big(value)) => self.digits(value, 10)?.into(),
            View::Number(Number::Float(value)) => self.flags.dialect.float(value).into(),
            View::Compound(Atom::DOT, [_, _]) => {
                let items = self.expect_list(term)?.into_iter();
                items
                    .map(|item| self.expect_code_or_char(item))
                    .collect::<Result<String>>()?
                    .into()
            }
            _ => return Err(self.expected(Type::Text, term)),
        })
    }

    pub fn digits(&mut self, value: IBig, radix: u32) -> Result<String> {
        self.interruptibly(value.bit_len() as u128, move || {
            value.in_radix(radix as _).to_string()
        })
    }

    /// As [`Machine::expect_text`], but what `""` is read as is the empty text.
    pub fn expect_string(&mut self, term: Cell) -> Result<Cow<'static, str>> {
        if self.deref(term) == Cell::NIL && !self.strings_are_atoms() {
            Ok("".into())
        } else {
            self.expect_text(term)
        }
    }

    /// As [`Machine::expect_text`], where a list is expected.
    pub fn expect_spelling(&mut self, list: Cell) -> Result<Cow<'static, str>> {
        match self.deref(list) {
            Cell::NIL => Ok("".into()),
            _ => self.expect_text(list),
        }
    }

    pub fn strings_are_atoms(&mut self) -> bool {
        !self.is_swi() && self.state::<ReadFlags>().double_quotes == DoubleQuotes::String
    }

    pub fn is_swi(&self) -> bool {
        self.flags.dialect == Dialect::Swi
    }

    /// What the string predicates give: a string in the dialect `swi`, else an atom.
    pub fn new_text(&mut self, text: &str) -> Result<Cell> {
        match self.is_swi() {
            true => self.new_string(text),
            false => self.new_atom(text),
        }
    }

    /// The name of an atom. Unless the flag `iso` is set, any text will do.
    pub fn expect_name(&mut self, term: Cell) -> Result<Cow<'static, str>> {
        match self.view(term) {
            View::Atom(name) => Ok(name.as_str().into()),
            View::Number(_) | View::Str(_) | View::Compound(Atom::DOT, _) if !self.flags.iso => {
                self.expect_text(term)
                    .map_err(|_| self.type_error(Type::Atom, term))
            }
            _ => Err(self.expected(Type::Atom, term)),
        }
    }

    pub fn new_atom(&mut self, text: &str) -> Result<Cell> {
        if let &[byte] = text.as_bytes() {
            return Ok(Unit::Char.term(Some(byte.into())));
        }
        // Atoms are never freed. Short ones get more room, so that work can go on after an overflow.
        let held = Atom::table_bytes() + text.len();
        if held / if text.len() > SHORT_ATOM { 1 } else { 2 } > self.limits.memory {
            self.reserve(usize::MAX)?;
        }
        self.keep(text.len())?;
        self.charge(text.len() / 16);
        Ok(Atom::new(text).into())
    }

    /// Unifies a term with the atom for a text, or tests that the term already spells it.
    pub fn unify_text(&mut self, term: Cell, text: &str) -> Result<bool> {
        if !self.terms().is_var(term) {
            let is_empty =
                text.is_empty() && self.deref(term) == Cell::NIL && !self.strings_are_atoms();
            return Ok(is_empty || self.expect_name(term)? == text);
        }
        let atom = self.new_atom(text)?;
        Ok(self.unify(term, atom))
    }

    /// The same for what [`Machine::new_text`] makes.
    pub fn unify_string(&mut self, term: Cell, text: &str) -> Result<bool> {
        if !self.terms().is_var(term) {
            return self.unify_text(term, text);
        }
        let string = self.new_text(text)?;
        Ok(self.unify(term, string))
    }

    /// Refuses to keep more bytes outside the heap than either limit on memory allows.
    pub fn hold(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.limits.memory {
            self.reserve(usize::MAX)
        } else {
            self.keep(bytes)
        }
    }

    fn expect_code_or_char(&mut self, item: Cell) -> Result<char> {
        let character = match self.view(item) {
            View::Atom(name) => name.as_str().parse().ok(),
            View::Number(Number::Int(code)) => code.try_into().ok().and_then(char::from_u32),
            _ => None,
        };
        character.ok_or_else(|| self.expected(Type::Character, item))
    }
}
