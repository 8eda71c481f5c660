//! `X = Y + C` and `X = -Y + C`, which carry holes over as well as bounds.

use super::{Kind, Rule};
use crate::constraints::fd::int::{Int, Span, ZERO};
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::sum::{Relation, Sum};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::Cell;

pub const RULE: Rule = Rule {
    priority: Priority::Cheap,
    run,
    goal,
};

/// `x = sign * y + offset`, of two different variables.
pub fn post(s: &mut Store, x: Var, sign: i64, y: Var, offset: Int) -> Step {
    // An answer should show equal variables as one, but in a search that would only cost time.
    if sign == 1 && offset == ZERO && !s.is_labeling && s.has_term(x) && s.has_term(y) {
        let (x, y) = (s.term(x), s.term(y));
        return require(s.m.unify(x, y));
    }
    let fields = [Cell::small(sign), offset.cell(s.m)];
    s.post(Kind::Offset, &fields, &[x, y], Event::Domain)
}

pub fn equate(s: &mut Store, x: Var, y: Var) -> Step {
    match (s.value(x), s.value(y)) {
        (Some(value), _) => s.fix(y, value),
        (_, Some(value)) => s.fix(x, value),
        _ if x == y => Ok(()),
        _ => post(s, x, 1, y, ZERO),
    }
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    let (sign, [x, y]) = (s.word(p, 0), s.vars(p, 2));
    match s.get(p, 1).as_small() {
        Some(offset) if s.is_small(x) && s.is_small(y) => {
            follow(s, x, sign, y, offset)?;
            follow(s, y, sign, x, -sign * offset)?;
        }
        _ => {
            let (sign, offset) = (Int::Small(sign), s.int(p, 1));
            follow_wide(s, x, &sign, y, &offset)?;
            follow_wide(s, y, &sign, x, &-&(&sign * &offset))?;
        }
    }
    Ok(if s.is_fixed(x) {
        Status::Entailed
    } else {
        Status::Stable
    })
}

/// Keeps those values of `x` that one of `y` gives.
#[inline(always)]
fn follow(s: &mut Store, x: Var, sign: i64, y: Var, offset: i64) -> Step {
    match sign {
        1 => s.set_bounds(x, s.min(y) + offset, s.max(y) + offset)?,
        _ => s.set_bounds(x, offset - s.max(y), offset - s.min(y))?,
    }
    match sign {
        _ if !s.may_have_holes(y) || s.is_fixed(y) => Ok(()),
        _ if !s.is_narrow(x) => follow_wide(s, x, &Int::Small(sign), y, &Int::Small(offset)),
        1 => s.retain(x, |s, start| s.window(y, start - offset)),
        _ => s.retain(x, |s, start| {
            s.window(y, offset - start - 31).reverse_bits()
        }),
    }
}

#[inline(never)]
fn follow_wide(s: &mut Store, x: Var, sign: &Int, y: Var, offset: &Int) -> Step {
    let image = |span: &Span| span.times(sign).plus(offset);
    match s.may_have_holes(y) {
        true => s.restrict(x, &s.domain(y).map(image)),
        false => s.narrow(x, image(&s.bounds(y))),
    }
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let (sign, [x, y]) = (s.word(p, 0), s.vars(p, 2));
    let sum = Sum::new(&[(1, x), (-sign, y)], -&s.int(p, 1));
    Some(sum.goal(s, Relation::Equal))
}
