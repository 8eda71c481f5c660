//! `X ^ Y = Z`. A negative exponent has a value only for the bases 1 and -1.

use super::member;
use super::offset::equate;
use crate::constraints::fd::int::{Int, ONE, Span, ZERO};
use crate::constraints::fd::store::{Status, Step, Store};
use crate::constraints::fd::variable::Var;

/// A bound of more bits is not worth computing, and each could double the length of the next.
pub const LONGEST_BOUND: usize = 1 << 16;

const TWO: Int = Int::Small(2);
const UNITS: Span = Span::new(Int::Small(-1), ONE);

pub fn run(s: &mut Store, vars @ [x, y, z]: [Var; 3]) -> Step<Status> {
    if s.is_modest(x) && s.is_small(z) && s.value(y) == Some(TWO) {
        return square(s, x, z);
    }
    match (s.value(x), s.value(y)) {
        (Some(Int::Small(1)), _) | (_, Some(Int::Small(0))) => s.fix(z, ONE)?,
        (_, Some(Int::Small(1))) => equate(s, x, z)?,
        (Some(Int::Small(0)), _) => {
            s.narrow(y, Span::NATURAL)?;
            s.narrow(z, Span::BOOLEAN)?;
            member::post_value(s, y, &ZERO, true, z)?
        }
        (_, Some(exponent)) if exponent.sign() < 0 => {
            s.narrow(x, UNITS)?;
            s.remove(x, 0)?;
            match exponent.is_odd() {
                true => equate(s, x, z)?,
                false => s.fix(z, ONE)?,
            }
        }
        (_, Some(exponent)) if exponent.bits() < 32 => return fixed_exponent(s, x, exponent, z),
        _ => return open_exponent(s, vars).map(|()| Status::Unstable),
    }
    Ok(Status::Entailed)
}

#[inline(always)]
fn square(s: &mut Store, x: Var, z: Var) -> Step<Status> {
    if s.min(x).pow(2) < s.min(z) {
        s.set_min(x, (s.min(z) - 1).isqrt() + 1)?;
    }
    if s.max(x).pow(2) > s.max(z) {
        s.set_max(x, s.max(z).checked_isqrt().unwrap_or(-1))?;
    }
    s.set_bounds(z, s.min(x).pow(2), s.max(x).pow(2))?;
    Ok(match (x == z || s.may_have_holes(z), s.is_fixed(x)) {
        (true, _) => Status::Unstable,
        (false, true) => Status::Entailed,
        (false, false) => Status::Stable,
    })
}

/// The bounds of the powers of natural numbers. They are loose where they would be too long.
#[inline]
fn powers(base: &Span, exponent: &Span) -> Span {
    let power = |base: &Int, exponent: &Int| match exponent.clamped() {
        0 => Some(ONE),
        _ if *base <= ONE => Some(base.clone()),
        count => ((count as usize).saturating_mul(base.bits().max(1)) <= LONGEST_BOUND)
            .then(|| base.pow(count as u32)),
    };
    let low = match base.low.sign() {
        0 => ZERO,
        _ => power(&base.low, &exponent.low).unwrap_or(base.low.clone()),
    };
    let high = power(&base.high.clone().max(ONE), &exponent.high).unwrap_or(Int::Sup);
    Span::new(low, high)
}

/// The natural numbers whose powers lie in a span of natural numbers.
#[inline]
fn roots(span: &Span, degree: u32) -> Span {
    let least = match span.low.sign() {
        0 => ZERO,
        _ => &(&span.low - &ONE).root(degree) + &ONE,
    };
    Span::new(least, span.high.root(degree))
}

fn fixed_exponent(s: &mut Store, x: Var, exponent: Int, z: Var) -> Step<Status> {
    let (degree, is_range) = (exponent.clamped() as u32, s.is_fixed(z));
    let exponent = Span::point(exponent);
    if degree % 2 == 1 {
        let image = |span: Span, map: &dyn Fn(&Span) -> Span| {
            let side = |span: Span| {
                Some(span.meet(Span::NATURAL))
                    .filter(|it| !it.is_empty())
                    .map(|it| map(&it))
                    .filter(|it| !it.is_empty())
            };
            let negative = side(span.negated()).map_or(Span::NONE, |it| it.negated());
            negative.hull(side(span).unwrap_or(Span::NONE))
        };
        s.narrow(z, image(s.bounds(x), &|it| powers(it, &exponent)))?;
        s.narrow(x, image(s.bounds(z), &|it| roots(it, degree)))?;
    } else {
        s.narrow(z, powers(&s.bounds(x).magnitudes(), &exponent))?;
        let Span { low, high } = roots(&s.bounds(z), degree);
        s.narrow(x, Span::new(-&high, high))?;
        s.exclude(x, Span::new(&ONE - &low, &low - &ONE))?;
    }
    Ok(if is_range {
        Status::Entailed
    } else {
        Status::Unstable
    })
}

fn open_exponent(s: &mut Store, [x, y, z]: [Var; 3]) -> Step {
    if !(-1..=1).any(|value| s.contains(z, &Int::Small(value))) {
        s.exclude(x, UNITS)?;
        s.narrow(y, Span::new(ONE, Int::Sup))?;
    }
    if !s.contains(x, &ONE) && !s.contains(x, &-&ONE) {
        s.narrow(y, Span::NATURAL)?;
    }
    if !s.contains(x, &ZERO) {
        s.remove(z, 0)?;
    }
    let mut base = s.bounds(x).magnitudes();
    if !(-1..=1).any(|value| s.contains(x, &Int::Small(value))) {
        base.at_least(TWO);
    }
    let exponent = Span::new(s.low(y).max(ZERO), s.high(y).max(ZERO));
    match (powers(&base, &exponent), s.low(x).sign() >= 0) {
        (range, true) => s.narrow(z, range)?,
        (Span { high, .. }, false) => s.narrow(z, Span::new(-&high, high))?,
    }
    let result = s.bounds(z).magnitudes();
    if base.low >= TWO && result.high >= ONE {
        s.narrow(y, Span::new(Int::Inf, result.high.log(&base.low)))?;
    }
    if result.low >= TWO && base.high >= TWO && base.high.is_finite() {
        s.narrow(
            y,
            Span::new(&(&result.low - &ONE).log(&base.high) + &ONE, Int::Sup),
        )?;
    }
    if s.low(y) >= ONE {
        let most = result
            .high
            .root(s.low(y).clamped().min(u32::MAX.into()) as u32);
        s.narrow(x, Span::new(-&most, most))?;
    }
    Ok(())
}
