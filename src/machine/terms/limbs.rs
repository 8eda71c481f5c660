//! The magnitude of a big integer as small integers, lowest first, which every walk can pass over.
//!
//! Sums and short products are computed on the limbs as they lie: converting them for `dashu`
//! would take several times as long as the arithmetic.

use std::cmp::Ordering;

use dashu_int::{DoubleWord, UBig, Word};
use smallvec::SmallVec;

use crate::machine::Cell;

pub(super) const PER_WORD: usize = (Word::BITS / u32::BITS) as usize;

/// The limbs of one machine word. The highest of a magnitude is not zero.
pub(super) type Digit = [Cell; PER_WORD];

#[inline(always)]
fn digit(word: Word) -> Digit {
    std::array::from_fn(|index| Cell::small(((word >> (32 * index)) as u32).into()))
}

#[inline(always)]
fn word(digit: &Digit) -> Word {
    join_few(digit) as Word
}

#[inline]
pub(super) fn split(words: &[Word], cells: &mut Vec<Cell>) {
    cells.extend(words.iter().copied().flat_map(digit));
}

/// The value of at most four limbs.
#[inline(always)]
pub(super) fn join_few(limbs: &[Cell]) -> u128 {
    let limbs = limbs.iter().rev();
    limbs.fold(0, |high, limb| high << 32 | u128::from(limb.value() as u32))
}

#[inline]
pub(super) fn join(limbs: &[Cell]) -> UBig {
    if limbs.len() <= 4 {
        return join_few(limbs).into();
    }
    let digits = limbs.as_chunks().0;
    let mut words = SmallVec::<[Word; 32]>::from_elem(0, digits.len());
    (words.iter_mut().zip(digits)).for_each(|(place, digit)| *place = word(digit));
    UBig::from_words(&words)
}

pub(super) fn compare(a: &[Digit], b: &[Digit]) -> Ordering {
    let by_digits = || a.iter().rev().map(word).cmp(b.iter().rev().map(word));
    a.len().cmp(&b.len()).then_with(by_digits)
}

/// Adds or subtracts by `step`, which takes a carry and gives the next. `out` is longer than either.
#[inline(always)]
pub(super) fn ripple(
    long: &[Digit],
    short: &[Digit],
    out: &mut [Digit],
    step: impl Fn(Word, Word, bool) -> (Word, bool),
) {
    let mut carry = false;
    let mut next = |a: Word, b: Word| {
        let result;
        (result, carry) = step(a, b, carry);
        digit(result)
    };
    for ((place, a), b) in out.iter_mut().zip(long).zip(short) {
        *place = next(word(a), word(b));
    }
    for (place, a) in out.iter_mut().zip(long).skip(short.len()) {
        *place = next(word(a), 0);
    }
    out[long.len()] = next(0, 0);
}

/// `out` is zero, and as long as both together.
pub(super) fn multiply(long: &[Digit], short: &[Digit], out: &mut [Digit]) {
    for (row, factor) in short.iter().map(word).enumerate() {
        let mut carry: Word = 0;
        for (place, a) in out[row..].iter_mut().zip(long) {
            let earlier = if row == 0 { 0 } else { word(place) };
            let product = DoubleWord::from(word(a)) * DoubleWord::from(factor);
            let sum = product + DoubleWord::from(earlier) + DoubleWord::from(carry);
            (*place, carry) = (digit(sum as Word), (sum >> Word::BITS) as Word);
        }
        out[row + long.len()] = digit(carry);
    }
}
