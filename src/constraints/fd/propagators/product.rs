//! `X * Y = Z`

use super::function::Flip::{Keep, Negate};
use super::function::by_signs;
use super::power::LONGEST_BOUND;
use crate::constraints::fd::int::{Int, ONE, ZERO};
use crate::constraints::fd::store::{Status, Step, Store};
use crate::constraints::fd::sum::{Relation, Sum};
use crate::constraints::fd::variable::Var;

pub fn run(s: &mut Store, vars @ [x, y, z]: [Var; 3]) -> Step<Status> {
    if let Some((factor, other)) = s.value(x).zip(Some(y)).or(s.value(y).zip(Some(x))) {
        let mut sum = Sum::new(&[(0, other), (-1, z)], ZERO);
        sum.terms[0].0 = factor;
        return sum.post(s, Relation::Equal).map(|()| Status::Entailed);
    }
    if !s.contains(z, &ZERO) {
        s.remove(x, 0)?;
        s.remove(y, 0)?;
    }
    let cases = [
        [Keep, Keep, Keep],
        [Keep, Negate, Negate],
        [Negate, Keep, Negate],
        [Negate, Negate, Keep],
    ];
    by_signs(s, vars, &cases, |_, [x, y, z]| {
        let is_short = |a: &Int, b: &Int| a.bits() + b.bits() <= LONGEST_BOUND;
        if is_short(&x.low, &y.low) {
            z.at_least(&x.low * &y.low);
        }
        if is_short(&x.high, &y.high) {
            z.at_most(&x.high * &y.high);
        }
        for _ in 0..2 {
            if z.low.sign() > 0 && y.high.sign() > 0 {
                y.at_least(ONE);
                x.at_least(z.low.div_ceil(&y.high).max(ONE));
            }
            if y.low.sign() > 0 {
                x.at_most(z.high.div_floor(&y.low));
            }
            std::mem::swap(x, y);
        }
    })?;
    Ok(Status::Unstable)
}
