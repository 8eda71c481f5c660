//! The magnitude of a big integer as small integers, lowest first, which every walk can pass over.

use dashu_int::{UBig, Word};

use crate::machine::Cell;

const PER_WORD: usize = (Word::BITS / u32::BITS) as usize;

pub(super) fn split(words: &[Word], cells: &mut Vec<Cell>) {
    let limb = |word: Word, index: usize| Cell::small(((word >> (32 * index)) as u32).into());
    let limbs = |&word| std::array::from_fn::<_, PER_WORD, _>(|index| limb(word, index));
    cells.extend(words.iter().flat_map(limbs));
}

pub(super) fn join(limbs: &[Cell]) -> UBig {
    let value = |limbs: &[Cell]| {
        let limbs = limbs.iter().rev();
        limbs.fold(0, |high, limb| high << 32 | u128::from(limb.value() as u32))
    };
    if limbs.len() <= 4 {
        return value(limbs).into();
    }
    let words = limbs.as_chunks::<PER_WORD>().0.iter();
    UBig::from_words(&words.map(|word| value(word) as Word).collect::<Vec<_>>())
}
