//! Sets of a clause's variables.

use std::ops::{BitAnd, BitOr};

pub(super) type Var = u32;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct VarSet([u64; 8]);

impl VarSet {
    pub const CAPACITY: Var = 512;

    pub fn with(mut self, var: Var) -> VarSet {
        self.0[var as usize / 64] |= 1 << (var % 64);
        self
    }

    pub fn contains(self, var: Var) -> bool {
        self.0[var as usize / 64] >> (var % 64) & 1 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Var> {
        (0..).zip(self.0).flat_map(|(index, word): (Var, u64)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| 64 * index + rest.trailing_zeros())
        })
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> VarSet {
        vars.into_iter().fold(VarSet::default(), VarSet::with)
    }
}

impl BitOr for VarSet {
    type Output = VarSet;

    fn bitor(self, other: VarSet) -> VarSet {
        VarSet(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitAnd for VarSet {
    type Output = VarSet;

    fn bitand(self, other: VarSet) -> VarSet {
        VarSet(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}
