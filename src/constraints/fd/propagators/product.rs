//! `X * Y = Z`

use super::function::Flip::{Keep, Negate};
use super::function::by_signs;
use super::power::LONGEST_BOUND;
use crate::constraints::fd::int::{Int, ONE, Span, ZERO};
use crate::constraints::fd::store::{Status, Step, Store};
use crate::constraints::fd::sum::{Relation, Sum};
use crate::constraints::fd::variable::Var;

impl Store<'_> {
    /// Whether it is not negative, and the product of two such fits in a word.
    #[inline(always)]
    pub fn is_modest(&self, x: Var) -> bool {
        self.is_small(x) && self.min(x) >= 0 && self.max(x) < 1 << 31
    }
}

pub fn run(s: &mut Store, vars @ [x, y, z]: [Var; 3]) -> Step<Status> {
    let is_modest = s.is_modest(x) && s.is_modest(y) && s.is_small(z);
    // In a search, a new propagator would cost more than it saves.
    if !(is_modest && s.is_labeling)
        && let Some((factor, other)) = s.value(x).zip(Some(y)).or(s.value(y).zip(Some(x)))
    {
        let mut sum = Sum::new(&[(0, other), (-1, z)], ZERO);
        sum.terms[0].0 = factor;
        return sum.post(s, Relation::Equal).map(|()| Status::Entailed);
    }
    if is_modest {
        return in_words(s, vars);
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

#[inline(always)]
fn in_words(s: &mut Store, [x, y, z]: [Var; 3]) -> Step<Status> {
    s.set_bounds(z, s.min(x) * s.min(y), s.max(x) * s.max(y))?;
    let changes = s.agenda.changes;
    for (x, y) in [(x, y), (y, x)] {
        if s.min(x) * s.max(y) < s.min(z) {
            s.set_min(x, (s.min(z) - 1) / s.max(y).max(1) + 1)?;
        }
        if s.max(x) * s.min(y) > s.max(z) {
            s.set_max(x, s.max(z) / s.min(y))?;
        }
    }
    let is_stable = changes == s.agenda.changes && z != x && z != y;
    Ok(if is_stable {
        Status::Stable
    } else {
        Status::Unstable
    })
}

/// The same for a fixed factor that is not zero. A hole in either side makes one in the other.
pub fn scale(s: &mut Store, [factor, x, z]: [Var; 3]) -> Step<Status> {
    let factor = s.low(factor);
    let (sign, size) = (Int::Small(factor.sign()), factor.abs());
    let divided =
        |span: &Span| Span::new(span.low.div_ceil(&size), span.high.div_floor(&size)).times(&sign);
    s.narrow(x, divided(&s.bounds(z)))?;
    s.narrow(z, s.bounds(x).times(&factor))?;
    if s.may_have_holes(z) {
        s.restrict(x, &s.domain(z).map(divided))?;
    }
    if s.may_have_holes(x) {
        s.restrict(z, &s.domain(x).map(|span| span.times(&factor)))?;
    }
    Ok(
        match (s.is_fixed(x), s.may_have_holes(x) || s.may_have_holes(z)) {
            (_, true) => Status::Unstable,
            (true, false) => Status::Entailed,
            (false, false) => Status::Stable,
        },
    )
}
