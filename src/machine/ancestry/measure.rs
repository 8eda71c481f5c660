//! What can be told of a term's symbols, in pre-order, without writing them out.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::CallId;
use crate::machine::cell::Tag;
use crate::machine::database::LIST_KEY;
use crate::machine::{Cell, Machine, ProcedureId};

/// A compound term with more arguments is an array. What it holds is left out of hash and weight,
/// so that filling it with constants changes neither.
pub(super) const WIDE: usize = 64;

/// Symbols fall into classes: variables, numbers and strings, atoms, list cells, and other functors
/// by their hashes.
const CLASSES: usize = 16;
const ONE_OF: [[u8; CLASSES]; CLASSES] = {
    let (mut rows, mut class) = ([[0; CLASSES]; CLASSES], 0);
    while class < CLASSES {
        (rows[class][class], class) = (1, class + 1);
    }
    rows
};

#[derive(Clone, Copy, Debug, Default)]
pub struct Measure {
    /// The number of symbols.
    pub size: u32,
    /// How many of them are `[]`.
    pub nils: u32,
    /// The sum of the magnitudes of its integers.
    weight: u32,
    pub is_ground: bool,
    pub ends_with_nil: bool,
    /// All variables count as the same.
    pub hash: u64,
    /// How many symbols it has of each class, up to 255. An array has that many of all.
    pub census: [u8; CLASSES],
}

impl Measure {
    pub(super) const VARIABLE: Measure = Measure::leaf(0, 1, 0);
    /// That of a cyclic term, or of one that sharing makes enormous.
    pub(super) const IRREGULAR: Measure = Measure {
        size: 1 << 30,
        ..Measure::leaf(0, 2, 0)
    };

    #[inline]
    const fn leaf(class: usize, hash: u64, weight: u32) -> Measure {
        Measure {
            size: 1,
            nils: 0,
            weight,
            is_ground: class > 0,
            ends_with_nil: false,
            hash,
            census: ONE_OF[class],
        }
    }

    /// An atom, a small integer or a functor.
    #[inline]
    pub(super) fn symbol(cell: Cell) -> Measure {
        let magnitude = cell.as_small().map_or(0, i64::unsigned_abs);
        let class = match cell.tag() {
            Tag::Functor if cell == LIST_KEY => 3,
            Tag::Functor => 4 + (cell.high() + cell.low()) as usize % (CLASSES - 4),
            Tag::Atom => 2,
            _ => 1,
        };
        Measure {
            nils: u32::from(cell == Cell::NIL),
            ends_with_nil: cell == Cell::NIL,
            ..Measure::leaf(class, cell.bits(), magnitude.min(u32::MAX.into()) as u32)
        }
    }

    /// The first symbol of a goal.
    #[inline]
    pub fn of_procedure(procedure: ProcedureId) -> Measure {
        Measure::leaf(2, Measure::mix(3, procedure.index() as u64), 0)
    }

    /// A box, given its header and its parts.
    pub(super) fn boxed(cells: &[Cell]) -> Measure {
        Measure::leaf(1, FxBuildHasher.hash_one(cells), u32::MAX)
    }

    #[inline]
    pub fn is_regular(&self) -> bool {
        self.size < Measure::IRREGULAR.size
    }

    /// Puts another term's symbols after its own.
    #[inline]
    pub fn append(&mut self, next: &Measure) {
        self.size = self.size.saturating_add(next.size);
        self.nils = self.nils.saturating_add(next.nils);
        self.weight = self.weight.saturating_add(next.weight);
        self.is_ground &= next.is_ground;
        self.ends_with_nil = next.ends_with_nil;
        self.hash = Measure::mix(self.hash, next.hash);
        self.census = std::array::from_fn(|it| self.census[it].saturating_add(next.census[it]));
    }

    /// A class of which it has more symbols than another term, so that it is no subsequence of that.
    #[inline]
    pub fn surplus(&self, other: &Measure) -> Option<usize> {
        let excess = std::array::from_fn(|it| self.census[it].saturating_sub(other.census[it]));
        let excess = u128::from_le_bytes(excess);
        (excess != 0).then(|| excess.trailing_zeros() as usize / 8)
    }

    #[inline]
    pub fn mix(hash: u64, next: u64) -> u64 {
        let product = (hash.rotate_left(23) ^ next).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        product ^ product >> 29
    }

    pub(super) fn as_array(self) -> Measure {
        Measure {
            weight: 0,
            hash: self.size.into(),
            census: [u8::MAX; CLASSES],
            ..self
        }
    }

    /// Orders regular terms by size, and those of one size by the magnitudes of their integers. So
    /// a term ranks no higher than its instances, nor than those in which it is embedded.
    #[inline]
    pub fn rank(&self, term: Cell) -> u64 {
        match term.as_small() {
            Some(value) => value.unsigned_abs(),
            None if self.size == 1 => u64::from(self.weight) << 29,
            None => 1 << 62 | u64::from(self.size) << 32 | u64::from(self.weight),
        }
    }

    /// That of a dereferenced cell, if it points to no parts.
    #[inline]
    pub fn of_leaf(cell: Cell) -> Option<Measure> {
        match cell.is_pointer() {
            false => Some(Measure::symbol(cell)),
            true => cell.is(Tag::Ref).then_some(Measure::VARIABLE),
        }
    }
}

impl Machine {
    /// An argument of a call, as it was when selected. Call this only from the monitor's hooks.
    #[inline]
    pub fn measure_argument(&mut self, id: CallId, index: usize) -> Measure {
        let (term, time) = (self.ancestry.arguments(id)[index], self.ancestry[id].trail);
        if let Some(known) = Measure::of_leaf(term).or(self.ancestry.kept.measure(id, index)) {
            return known;
        }
        if !self.ancestry.has_overwritten
            && let Some(known) = self.ancestry.memo.ground(term, time)
        {
            return known;
        }
        self.update_memo();
        match self.ancestry.memo.measure(&self.heap, term, u32::MAX) {
            (measure, changed) if changed <= time => measure,
            _ => self.measure_past(term, time),
        }
    }

    #[inline(never)]
    fn measure_past(&mut self, term: Cell, time: u32) -> Measure {
        let mut rewound = self.rewound();
        self.rewind(&mut rewound, time);
        let (measure, _) = self.ancestry.memo.measure(&self.heap, term, time);
        self.wind_forward(rewound);
        measure
    }

    /// A term under the current bindings. Call this only from the monitor's hooks.
    #[inline]
    pub fn measure(&mut self, term: Cell) -> Measure {
        let term = self.deref(term);
        Measure::of_leaf(term).unwrap_or_else(|| {
            self.update_memo();
            self.ancestry.memo.measure(&self.heap, term, u32::MAX).0
        })
    }

    #[inline]
    pub(super) fn update_memo(&mut self) {
        self.trail_everything();
        self.ancestry.memo.update(&self.heap, &self.trail);
    }
}
