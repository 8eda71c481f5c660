//! Dereferenced integers of any size: reading them, and the arithmetic that is done in place.

use std::cmp::Ordering;

use dashu_int::{IBig, Sign, Word};

use super::Terms;
use super::build::{NEGATIVE, big_header, push_big};
use super::limbs::{self, Digit, PER_WORD};
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine};

impl<'a> Terms<'a> {
    #[inline(always)]
    pub(in crate::machine) fn big(self, integer: Cell) -> IBig {
        match integer.as_small() {
            Some(value) => value.into(),
            None => IBig::from_parts(self.sign(integer), limbs::join(self.parts(integer))),
        }
    }

    /// The value, if it fits.
    #[inline(always)]
    pub(in crate::machine) fn wide(self, integer: Cell) -> Option<i128> {
        if let Some(value) = integer.as_small() {
            return Some(value.into());
        }
        let limbs = Some(self.parts(integer)).filter(|limbs| limbs.len() <= 4)?;
        let magnitude = i128::try_from(limbs::join_few(limbs)).ok()?;
        Some(match self.sign(integer) {
            Sign::Positive => magnitude,
            Sign::Negative => -magnitude,
        })
    }

    /// The size in 32 bits, or zero for a small one.
    #[inline(always)]
    pub(in crate::machine) fn limb_count(self, integer: Cell) -> usize {
        match integer.is(Tag::Boxed) {
            true => self.parts(integer).len(),
            false => 0,
        }
    }

    /// The order of two integers that are not both small.
    pub(in crate::machine) fn compare_big(self, a: Cell, b: Cell) -> Ordering {
        let signed = |sign: Sign, order: Ordering| match sign {
            Sign::Positive => order,
            Sign::Negative => order.reverse(),
        };
        match (a.is(Tag::Boxed), b.is(Tag::Boxed)) {
            (false, _) => signed(self.sign(b), Ordering::Less),
            (true, true) if self.sign(a) == self.sign(b) => {
                signed(self.sign(a), limbs::compare(self.digits(a), self.digits(b)))
            }
            (true, _) => signed(self.sign(a), Ordering::Greater),
        }
    }

    #[inline(always)]
    fn sign(self, boxed: Cell) -> Sign {
        (self.0[boxed.address()].high() == NEGATIVE).into()
    }

    #[inline(always)]
    fn digits(self, boxed: Cell) -> &'a [Digit] {
        self.parts(boxed).as_chunks().0
    }
}

impl Machine {
    #[inline(always)]
    pub(in crate::machine) fn new_big(&mut self, value: &IBig) -> Cell {
        let small = i64::try_from(value).ok().and_then(Cell::try_small);
        small.unwrap_or_else(|| push_big(&mut self.heap, value))
    }

    /// `a + b`, or `a - b` for the negative sign.
    pub(in crate::machine) fn new_sum(&mut self, a: Cell, sign: Sign, b: Cell) -> Cell {
        let (a, b) = (self.in_box(a), self.in_box(b));
        let terms = self.terms();
        let (mut larger, mut smaller) = ((a, terms.sign(a)), (b, sign * terms.sign(b)));
        if limbs::compare(terms.digits(a), terms.digits(b)).is_lt() {
            std::mem::swap(&mut larger, &mut smaller);
        }
        let length = terms.digits(larger.0).len() + 1;
        self.new_computed(larger.1, length, |terms, out| {
            let (long, short) = (terms.digits(larger.0), terms.digits(smaller.0));
            match larger.1 == smaller.1 {
                true => limbs::ripple(long, short, out, Word::carrying_add),
                false => limbs::ripple(long, short, out, Word::borrowing_sub),
            }
        })
    }

    /// Takes time by the product of the lengths, and least if `short` is the shorter.
    pub(in crate::machine) fn new_product(&mut self, long: Cell, short: Cell) -> Cell {
        let (long, short) = (self.in_box(long), self.in_box(short));
        let terms = self.terms();
        let length = terms.digits(long).len() + terms.digits(short).len();
        self.new_computed(
            terms.sign(long) * terms.sign(short),
            length,
            |terms, out| limbs::multiply(terms.digits(long), terms.digits(short), out),
        )
    }

    /// Gives a small integer limbs too. Such a box is no term.
    #[inline(always)]
    fn in_box(&mut self, integer: Cell) -> Cell {
        match integer.as_small() {
            Some(value) => push_big(&mut self.heap, &value.into()),
            None => integer,
        }
    }

    /// The integer whose `length` digits, zero at first, `compute` fills in.
    #[inline(always)]
    fn new_computed(
        &mut self,
        sign: Sign,
        mut length: usize,
        compute: impl FnOnce(Terms, &mut [Digit]),
    ) -> Cell {
        let header = self.heap.len();
        self.heap.resize(header + 1 + length * PER_WORD, Cell::ZERO);
        let (old, new) = self.heap.split_at_mut(header);
        let digits = new[1..].as_chunks_mut().0;
        compute(Terms(old), digits);
        while length > 0 && digits[length - 1] == [Cell::ZERO; PER_WORD] {
            length -= 1;
        }
        self.heap.truncate(header + 1 + length * PER_WORD);
        self.heap[header] = big_header(sign, length * PER_WORD);
        let boxed = Cell::pointer(Tag::Boxed, header);
        let word = self
            .terms()
            .wide(boxed)
            .and_then(|wide| wide.try_into().ok());
        word.and_then(Cell::try_small).unwrap_or(boxed)
    }
}
