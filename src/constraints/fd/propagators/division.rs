//! The quotients `//` and `div`, and the remainders `rem` and `mod`. The divisor is never zero.

use super::function::Flip::{Invert, Keep, Negate};
use super::function::by_signs;
use crate::constraints::fd::int::{Int, ONE, Span, ZERO};
use crate::constraints::fd::store::{Status, Step, Store};
use crate::constraints::fd::variable::Var;

pub fn quotient(s: &mut Store, vars @ [_, y, z]: [Var; 3], rounds_down: bool) -> Step<Status> {
    let is_range = s.is_fixed(y) && s.is_fixed(z);
    let flip = if rounds_down { Invert } else { Negate };
    let cases = [
        [Keep, Keep, Keep],
        [flip, Keep, flip],
        [Keep, Negate, flip],
        [Negate, Negate, Keep],
    ];
    by_signs(s, vars, &cases, |&flips, [x, y, z]| {
        // Here the inverted quotient is that of one less, and 0 has a case of its own.
        let shift = Int::Small((flips == [Keep, Negate, Invert]).into());
        *x = x.plus(&-&shift).meet(Span::NATURAL);
        y.at_least(ONE);
        if !x.is_empty() && !y.is_empty() {
            z.at_least(x.low.div_floor(&y.high));
            z.at_most(x.high.div_floor(&y.low));
        }
        if !z.is_empty() {
            x.at_least(&z.low * &y.low);
            x.at_most(&(&(&z.high + &ONE) * &y.high) - &ONE);
            y.at_least(&x.low.div_floor(&(&z.high + &ONE)) + &ONE);
            if z.low.sign() > 0 {
                y.at_most(x.high.div_floor(&z.low));
            }
        }
        *x = x.plus(&shift);
    })?;
    Ok(if is_range {
        Status::Entailed
    } else {
        Status::Unstable
    })
}

pub fn remainder(s: &mut Store, vars @ [_, y, z]: [Var; 3], follows_divisor: bool) -> Step<Status> {
    let is_trivial = s.value(y).is_some_and(|it| it.is_unit()) && s.value(z) == Some(ZERO);
    let cases = match follows_divisor {
        true => [
            [Keep; 3],
            [Negate, Keep, Keep],
            [Negate; 3],
            [Keep, Negate, Negate],
        ],
        false => [
            [Keep; 3],
            [Keep, Negate, Keep],
            [Negate; 3],
            [Negate, Keep, Negate],
        ],
    };
    by_signs(s, vars, &cases, |flips, [x, y, z]| {
        y.at_least(&z.low + &ONE);
        z.at_most(&y.high - &ONE);
        if y.is_empty() || z.is_empty() {
            return;
        }
        // Under `mod`, a dividend of the other sign than the remainder stays negative.
        let back = if flips[0] == flips[2] { Keep } else { Negate };
        if back == Keep {
            z.at_most(x.high.clone());
            x.at_least(z.low.clone());
            if x.high < y.low {
                z.at_least(x.low.clone());
                x.at_most(z.high.clone());
            } else if x.low > z.high {
                y.at_most(&x.high - &z.low);
            }
        }
        if y.low == y.high && !x.is_empty() && !z.is_empty() {
            *x = back.apply(&align(back.apply(x), &y.low, z));
        }
    })?;
    Ok(if is_trivial {
        Status::Entailed
    } else {
        Status::Unstable
    })
}

/// Moves the bounds of a dividend to where its residue is allowed.
fn align(mut x: Span, modulus: &Int, residues: &mut Span) -> Span {
    let base = |bound: &Int| &bound.div_floor(modulus) * modulus;
    if x.low.is_finite() {
        let start = base(&(&(&x.low - &residues.high) + &(modulus - &ONE)));
        x.at_least(&start + &residues.low);
    }
    if x.high.is_finite() {
        x.at_most(&base(&(&x.high - &residues.low)) + &residues.high);
    }
    if x.low.is_finite() && base(&x.low) == base(&x.high) {
        *residues = x.plus(&-&base(&x.low)).meet(residues.clone());
    }
    x
}
