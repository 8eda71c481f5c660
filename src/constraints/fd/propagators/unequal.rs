//! `X #\= Y + C`. Those that are posted in a row on one pair, as for two queens, share a propagator.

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

/// The offsets come before the pair. Those not in use are `[]`.
const PAIR: usize = 3;

/// The two are different variables, and neither is fixed.
pub fn post(s: &mut Store, x: Var, y: Var, offset: i64) -> Step {
    if let Some(p) = s.watchers(x, Event::Fix).next(s.m)
        && s.kind(p) == Kind::Unequal
        && !s.is_dead(p)
        && let Some(sign) = [([x, y], 1), ([y, x], -1)]
            .iter()
            .find(|it| it.0 == s.vars(p, PAIR))
        && let Some(offset) = Int::Small(sign.1 * offset).small()
        && let Some(free) = (0..PAIR).find(|&field| s.get(p, field) == Cell::NIL)
    {
        s.set(p, free, Cell::small(offset));
        return Ok(());
    }
    let p = s.spawn(
        Kind::Unequal,
        [
            Cell::small(offset),
            Cell::NIL,
            Cell::NIL,
            x.cell(),
            y.cell(),
        ],
    );
    s.watch(x, Event::Fix, p);
    s.watch(y, Event::Fix, p);
    Ok(())
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    let [x, y] = s.vars(p, PAIR);
    let (known, other, sign) = if s.is_fixed(y) { (y, x, 1) } else { (x, y, -1) };
    for field in 0..PAIR {
        match s.get(p, field).as_small() {
            Some(offset) if s.is_small(known) => s.remove(other, s.min(known) + sign * offset)?,
            Some(offset) => s.exclude_value(other, &s.low(known) + &Int::Small(sign * offset))?,
            None => break,
        }
    }
    Ok(Status::Entailed)
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let ([x, y], mut goals) = (s.vars(p, PAIR), Vec::new());
    for field in 0..PAIR {
        if let Some(offset) = s.get(p, field).as_small().map(Int::Small)
            && !s.bounds(x).meet(s.bounds(y).plus(&offset)).is_empty()
        {
            goals.push(Sum::new(&[(1, x), (-1, y)], -&offset).goal(s, Relation::Unequal));
        }
    }
    (!goals.is_empty()).then(|| s.m.conjunction(goals))
}
