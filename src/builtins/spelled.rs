//! Between terms that stand for text and Rust's strings.

use std::borrow::Cow;

use crate::machine::{Cell, Machine, Result, Type, View};
use crate::syntax::format_float;
use crate::term::{Atom, Number};

impl Machine {
    /// The text of an atom, a number, or a list of codes or characters. `[]` is taken as an atom.
    pub fn expect_text(&mut self, term: Cell) -> Result<Cow<'static, str>> {
        Ok(match self.view(term) {
            View::Atom(name) => name.as_str().into(),
            View::Number(Number::Int(value)) => value.to_string().into(),
            View::Number(Number::Big(value)) => value.to_string().into(),
            View::Number(Number::Float(value)) => format_float(value).into(),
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

    pub fn new_atom(&mut self, text: &str) -> Result<Cell> {
        self.reserve(text.len() / size_of::<Cell>())?;
        Ok(Atom::new(text).into())
    }

    pub fn new_codes(&mut self, text: &str) -> Result<Cell> {
        self.reserve(2 * text.len())?;
        Ok(self.new_list(text.chars().map(|character| Cell::small(character as i64))))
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
