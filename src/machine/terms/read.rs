//! Looking at terms.

use super::Text;
use super::build::{FLOAT, unbox_float};
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine};
use crate::term::{Atom, Indicator, Number};

/// What a cell holds, after following its bindings.
#[derive(Clone, Debug, PartialEq)]
pub enum View<'a> {
    /// An unbound variable. The cell identifies it.
    Var(Cell),
    Atom(Atom),
    Number(Number),
    Str(Text<'a>),
    /// A compound term; a list is `'.'/2`.
    Compound(Atom, &'a [Cell]),
}

/// A block of cells that point into it: the heap, or a stored term.
#[derive(Clone, Copy)]
pub struct Terms<'a>(pub(in crate::machine) &'a [Cell]);

impl<'a> Terms<'a> {
    /// Follows bindings. Two results are equal for the same variable, atom or small integer.
    #[inline]
    pub fn deref(self, mut cell: Cell) -> Cell {
        while cell.is(Tag::Ref) && self.0[cell.address()] != cell {
            cell = self.0[cell.address()];
        }
        cell
    }

    #[inline]
    pub fn view(self, cell: Cell) -> View<'a> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Ref => View::Var(cell),
            Tag::Atom => View::Atom(cell.name()),
            Tag::List => View::Compound(Atom::DOT, self.parts(cell)),
            Tag::Struct => View::Compound(self.0[cell.address()].name(), self.parts(cell)),
            Tag::Boxed if self.0[cell.address()].begins_string() => {
                View::Str(Text(self.parts(cell)))
            }
            Tag::Boxed | Tag::Int | Tag::Control | Tag::Functor => View::Number(self.number(cell)),
        }
    }

    /// The value of a dereferenced number.
    #[inline]
    pub(super) fn number(self, cell: Cell) -> Number {
        match cell.is(Tag::Boxed) {
            true => self.unbox(cell),
            false => Number::Int(cell.value()),
        }
    }

    pub fn is_var(self, cell: Cell) -> bool {
        self.deref(cell).is(Tag::Ref)
    }

    pub fn as_atom(self, cell: Cell) -> Option<Atom> {
        let cell = self.deref(cell);
        cell.is(Tag::Atom).then_some(cell.name())
    }

    /// An integer that fits in 64 bits.
    #[inline]
    pub fn as_int(self, cell: Cell) -> Option<i64> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Int => Some(cell.value()),
            Tag::Boxed => match self.view(cell) {
                View::Number(Number::Int(value)) => Some(value),
                _ => None,
            },
            _ => None,
        }
    }

    /// The name and arity of an atom or a compound term.
    #[inline]
    pub fn indicator(self, cell: Cell) -> Option<Indicator> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Atom => Some(Indicator::new(cell.name(), 0)),
            Tag::List => Some(Indicator::new(Atom::DOT, 2)),
            Tag::Struct => Some(self.0[cell.address()].indicator()),
            _ => None,
        }
    }

    /// The arguments of a compound term; none for anything else.
    #[inline]
    pub fn args(self, cell: Cell) -> &'a [Cell] {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::List | Tag::Struct => self.parts(cell),
            _ => &[],
        }
    }

    /// The arguments, if this is `name/N`.
    #[inline]
    pub fn split<const N: usize>(self, cell: Cell, name: Atom) -> Option<[Cell; N]> {
        if self.indicator(cell)?.name != name {
            return None;
        }
        self.args(cell).try_into().ok()
    }

    /// The number of list cells from here, and what follows them: `[]`, a variable or something
    /// else. For a cyclic list that is a list cell.
    pub fn skip_list(self, list: Cell) -> (usize, Cell) {
        let (mut length, mut rest) = (0, self.deref(list));
        let (mut checkpoint, mut next_checkpoint) = (rest, 1);
        while rest.is(Tag::List) {
            rest = self.deref(self.0[rest.address() + 1]);
            length += 1;
            if rest == checkpoint {
                break;
            }
            if length == next_checkpoint {
                std::hint::cold_path();
                (checkpoint, next_checkpoint) = (rest, 2 * length);
            }
        }
        (length, rest)
    }

    /// The elements that [`Terms::skip_list`] counts, dereferenced, and what follows them.
    pub fn list(self, list: Cell) -> (Vec<Cell>, Cell) {
        let (length, tail) = self.skip_list(list);
        (self.items(list, length).collect(), tail)
    }

    /// The first elements, dereferenced, of a list that has at least `count`.
    #[inline]
    pub fn items(self, mut list: Cell, count: usize) -> impl Iterator<Item = Cell> {
        (0..count).map(move |_| {
            let address = self.deref(list).address();
            list = self.0[address + 1];
            self.deref(self.0[address])
        })
    }

    /// The cells under a structure, a list cell or a box.
    #[inline]
    pub(in crate::machine) fn parts(self, cell: Cell) -> &'a [Cell] {
        let address = cell.address();
        match cell.tag() {
            Tag::List => &self.0[address..address + 2],
            _ => &self.0[address + 1..][..self.0[address].arity()],
        }
    }

    pub(in crate::machine) fn is_float(self, boxed: Cell) -> bool {
        self.0[boxed.address()].high() == FLOAT
    }

    #[inline]
    pub(in crate::machine) fn unbox(self, cell: Cell) -> Number {
        match *self.parts(cell) {
            [high, low] if self.is_float(cell) => Number::Float(unbox_float(high, low)),
            _ => self.big(cell).into(),
        }
    }
}

impl Machine {
    /// The heap, for reading.
    #[inline]
    pub fn terms(&self) -> Terms<'_> {
        Terms(&self.heap)
    }

    /// Follows bindings. Two results are equal for the same variable, atom or small integer.
    #[inline(always)]
    pub fn deref(&self, cell: Cell) -> Cell {
        if !cell.is(Tag::Ref) {
            return cell;
        }
        // Nearly every chain has one link at most, and that case gets no loop.
        let (mut cell, mut next) = (cell, self.heap[cell.address()]);
        while next != cell && next.is(Tag::Ref) {
            std::hint::cold_path();
            (cell, next) = (next, self.heap[next.address()]);
        }
        next
    }

    /// The value of a dereferenced float or small integer.
    #[inline(always)]
    pub(in crate::machine) fn as_real(&self, cell: Cell) -> Option<f64> {
        let part = |offset: usize| self.heap[cell.address() + offset];
        match cell.tag() {
            Tag::Boxed if part(0).high() == FLOAT => Some(unbox_float(part(1), part(2))),
            Tag::Int => Some(cell.value() as f64),
            _ => None,
        }
    }

    #[inline]
    pub fn view(&self, cell: Cell) -> View<'_> {
        self.terms().view(cell)
    }
}
