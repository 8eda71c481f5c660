//! Short cuts for integers too large for a cell, but too small to need a look at any limit.
//!
//! Hashes and modular arithmetic live here. Whatever is declined takes the full path in `binary`.

use dashu_int::{IBig, Sign};

use super::Binary;
use crate::machine::{Cell, Machine};

const MOST_LIMBS: usize = 1 << 12;
/// The limbs of a factor up to which long multiplication in place is fastest.
const SHORT: usize = 8;

impl Machine {
    /// The result for two dereferenced integers, if it is a plain case.
    #[inline(always)]
    pub(super) fn on_boxed(&mut self, function: Binary, a: Cell, b: Cell) -> Option<Cell> {
        let terms = self.terms();
        let wide = terms.wide(a).zip(terms.wide(b));
        if let Some(result) = wide.and_then(|(a, b)| on_wide(function, a, b)) {
            return Some(self.new_big(&result.into()));
        }
        let (a_limbs, b_limbs) = (terms.limb_count(a), terms.limb_count(b));
        if a_limbs + b_limbs > MOST_LIMBS {
            return None;
        }
        self.charge((a_limbs + b_limbs) / 16);
        match function {
            Binary::Add => Some(self.new_sum(a, Sign::Positive, b)),
            Binary::Subtract => Some(self.new_sum(a, Sign::Negative, b)),
            Binary::Multiply if b_limbs <= SHORT.min(a_limbs) => Some(self.new_product(a, b)),
            Binary::Multiply if a_limbs <= SHORT => Some(self.new_product(b, a)),
            _ if a_limbs + b_limbs > MOST_LIMBS / 16 => None,
            _ => on_big(function, terms.big(a), terms.big(b)).map(|result| self.new_big(&result)),
        }
    }
}

#[inline(always)]
fn on_wide(function: Binary, a: i128, b: i128) -> Option<i128> {
    match function {
        Binary::Add => a.checked_add(b),
        Binary::Subtract => a.checked_sub(b),
        Binary::Multiply => a.checked_mul(b),
        Binary::Quotient => a.checked_div(b),
        Binary::Rem => a.checked_rem(b),
        Binary::Mod if b > 0 => Some(a.rem_euclid(b)),
        Binary::ShiftLeft if (0..127).contains(&b) => a.checked_mul(1 << b),
        Binary::ShiftRight if b >= 0 => Some(a >> b.min(127)),
        Binary::And => Some(a & b),
        Binary::Or => Some(a | b),
        Binary::Xor => Some(a ^ b),
        _ => None,
    }
}

#[inline(always)]
fn on_big(function: Binary, a: IBig, b: IBig) -> Option<IBig> {
    match function {
        Binary::Multiply => Some(a * b),
        Binary::Quotient if !b.is_zero() => Some(a / b),
        Binary::Mod if a >= IBig::ZERO && b > IBig::ZERO => Some(a % b),
        _ => None,
    }
}
