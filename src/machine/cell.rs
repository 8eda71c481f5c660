//! The machine's word: a three-bit tag and a payload.

use crate::term::{Atom, Indicator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Tag {
    /// A variable, which is unbound when it points at itself. Every variable is on the heap.
    Ref,
    /// Points at a functor, which the arguments follow.
    Struct,
    /// Points at a head and a tail.
    List,
    /// Points at a float, a big integer or a string, laid out as a structure of small integers.
    Boxed,
    Atom,
    Int,
    /// Not a term: a cut level, or a note that the machine leaves for itself.
    Control,
    Functor,
}

impl Tag {
    /// What [`Machine::kind`](super::Machine::kind) gives for a string.
    pub const STRING: Tag = Tag::Control;
}

/// A term on the machine's heap. It is valid until the built-in or the hook that got it returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell(u64);

impl Cell {
    pub const NIL: Cell = Cell::atom(Atom::NIL);
    pub const TRUE: Cell = Cell::atom(Atom::TRUE);
    pub(super) const ZERO: Cell = Cell::small(0);
    /// The highest arity of a compound term.
    pub const MAX_ARITY: u32 = (1 << 28) - 1;

    pub const fn atom(name: Atom) -> Cell {
        Cell((name.index() as u64) << 32 | Tag::Atom as u64)
    }

    /// A count or a code: an integer known to fit in 61 bits.
    pub const fn small(value: i64) -> Cell {
        Cell((value << 3) as u64 | Tag::Int as u64)
    }

    /// The value of a dereferenced cell that is a small integer.
    #[inline]
    pub fn as_small(self) -> Option<i64> {
        self.is(Tag::Int).then_some(self.value())
    }

    /// Whether a dereferenced cell is an atom or a small integer, which equal only themselves.
    #[inline]
    pub const fn is_constant(self) -> bool {
        !self.is_pointer()
    }

    pub(super) fn try_small(value: i64) -> Option<Cell> {
        ((value << 3) >> 3 == value).then_some(Cell::small(value))
    }

    pub(super) const fn pointer(tag: Tag, address: usize) -> Cell {
        Cell((address as u64) << 3 | tag as u64)
    }

    pub(super) const fn reference(address: usize) -> Cell {
        Cell::pointer(Tag::Ref, address)
    }

    pub(super) const fn control(value: usize) -> Cell {
        Cell::pointer(Tag::Control, value)
    }

    /// Two numbers in a word that is no pointer. `low` must fit in 29 bits.
    pub(super) const fn pair(high: u32, low: u32) -> Cell {
        Cell((high as u64) << 32 | (low as u64) << 3 | Tag::Functor as u64)
    }

    pub(super) const fn functor(name: Atom, arity: u32) -> Cell {
        Cell::pair(name.index(), arity)
    }

    #[inline(always)]
    pub(super) const fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Ref,
            1 => Tag::Struct,
            2 => Tag::List,
            3 => Tag::Boxed,
            4 => Tag::Atom,
            5 => Tag::Int,
            6 => Tag::Control,
            _ => Tag::Functor,
        }
    }

    #[inline(always)]
    pub(super) const fn is(self, tag: Tag) -> bool {
        self.0 & 7 == tag as u64
    }

    /// Whether this and another are both small integers.
    #[inline(always)]
    pub const fn are_small(self, other: Cell) -> bool {
        ((self.0 ^ Tag::Int as u64) | (other.0 ^ Tag::Int as u64)) & 7 == 0
    }

    #[inline(always)]
    pub(super) const fn is_pointer(self) -> bool {
        self.0 & 4 == 0
    }

    #[inline(always)]
    pub(super) const fn address(self) -> usize {
        (self.0 >> 3) as usize
    }

    pub(super) const fn high(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub(super) const fn low(self) -> u32 {
        self.0 as u32 >> 3
    }

    pub(super) const fn bits(self) -> u64 {
        self.0
    }

    /// The name of an atom or a functor.
    pub(super) const fn name(self) -> Atom {
        Atom::from_index(self.high())
    }

    pub(super) const fn arity(self) -> usize {
        self.low() as usize
    }

    pub(super) const fn indicator(self) -> Indicator {
        Indicator::new(self.name(), self.low())
    }

    /// The value of a small integer.
    #[inline(always)]
    pub const fn value(self) -> i64 {
        self.0 as i64 >> 3
    }

    /// This cell in a copy of its block that lies `distance` further up.
    #[inline(always)]
    pub(super) const fn shifted(self, distance: usize) -> Cell {
        let shift = if self.is_pointer() { distance << 3 } else { 0 };
        Cell(self.0.wrapping_add(shift as u64))
    }

    /// Orders small integers by value and variables by age.
    #[inline(always)]
    pub(super) const fn rank(self) -> i64 {
        self.0 as i64
    }

    /// The sum of two small integers, if it is one.
    #[inline(always)]
    pub(super) fn add(self, other: Cell) -> Option<Cell> {
        let sum = self.rank().checked_add(other.rank() - Tag::Int as i64)?;
        Some(Cell(sum as u64))
    }

    #[inline(always)]
    pub(super) fn subtract(self, other: Cell) -> Option<Cell> {
        let difference = self.rank().checked_sub(other.rank() - Tag::Int as i64)?;
        Some(Cell(difference as u64))
    }

    #[inline(always)]
    pub(super) fn multiply(self, other: Cell) -> Option<Cell> {
        let product = self.value().checked_mul(other.rank() - Tag::Int as i64)?;
        Some(Cell(product as u64 | Tag::Int as u64))
    }
}

impl From<Atom> for Cell {
    fn from(name: Atom) -> Cell {
        Cell::atom(name)
    }
}
