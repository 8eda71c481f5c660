//! `X #\= Y + C`

use super::{Kind, Rule};
use crate::constraints::fd::int::Int;
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store};
use crate::constraints::fd::sum::{Relation, Sum};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::Cell;

pub const RULE: Rule = Rule {
    priority: Priority::Immediate,
    run,
    goal,
};

/// Neither variable is fixed.
pub fn post(s: &mut Store, x: Var, y: Var, offset: i64) -> Step {
    s.post(Kind::Unequal, &[Cell::small(offset)], &[x, y], Event::Fix)
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    let (offset, [x, y]) = (s.word(p, 0), s.vars(p, 1));
    let (known, other, offset) = match s.is_fixed(y) {
        true => (y, x, offset),
        false if s.is_fixed(x) => (x, y, -offset),
        false => return Ok(Status::Stable),
    };
    match s.is_small(known) {
        true => s.remove(other, s.min(known) + offset)?,
        false => s.exclude_value(other, &s.low(known) + &Int::Small(offset))?,
    }
    Ok(Status::Entailed)
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let (offset, [x, y]) = (s.int(p, 0), s.vars(p, 1));
    let may_meet = !s.bounds(x).meet(s.bounds(y).plus(&offset)).is_empty();
    may_meet.then(|| Sum::new(&[(1, x), (-1, y)], -&offset).goal(s, Relation::Unequal))
}
