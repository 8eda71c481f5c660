//! Two variables whose difference lies outside a span: `abs(X - Y) #> C`, and each pair of `serialized/2`.

use super::{Kind, Rule};
use crate::constraints::fd::int::{Int, ONE, Span};
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::Cell;

pub const RULE: Rule = Rule {
    priority: Priority::Cheap,
    run,
    goal,
};

/// True for a distance, which makes a hole once one side is fixed. Tasks only move bounds.
const IS_DISTANCE: usize = 0;
const NEAR: usize = 1;
const PAIR: usize = 3;

pub fn post_distance(s: &mut Store, x: Var, y: Var, near: Span) -> Step {
    post(s, x, y, near, true)
}

pub fn serialize(s: &mut Store, starts: Cell, durations: Cell) -> Step {
    let (starts, durations) = (s.variables(starts)?, s.list(durations)?);
    let durations: Vec<_> = (durations.into_iter().map(|it| s.integer(it))).collect::<Step<_>>()?;
    require(starts.len() == durations.len() && durations.iter().all(|it| it.sign() >= 0))?;
    for (index, (&x, own)) in starts.iter().zip(&durations).enumerate() {
        s.work(starts.len())?;
        for (&y, other) in starts.iter().zip(&durations).skip(index + 1) {
            post(s, x, y, Span::new(&ONE - own, other - &ONE), false)?;
        }
    }
    Ok(())
}

fn post(s: &mut Store, x: Var, y: Var, near: Span, is_distance: bool) -> Step {
    if near.is_empty() || x == y {
        return require(!near.contains(&Int::Small(0)));
    }
    let fields = [
        Cell::small(is_distance.into()),
        near.low.cell(s.m),
        near.high.cell(s.m),
    ];
    s.post(Kind::Spacing, &fields, &[x, y], Event::Bounds)
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    let [x, y] = s.vars(p, PAIR);
    if s.word(p, IS_DISTANCE) == 1 && (s.is_fixed(x) || s.is_fixed(y)) {
        let (known, other) = if s.is_fixed(x) { (x, y) } else { (y, x) };
        let near = Span::new(s.int(p, NEAR), s.int(p, NEAR + 1));
        return s
            .exclude(other, near.plus(&s.low(known)))
            .map(|()| Status::Entailed);
    }
    let (low, high) = (s.int(p, NEAR), s.int(p, NEAR + 1));
    let (least, most) = (&s.low(x) - &s.high(y), &s.high(x) - &s.low(y));
    if most < low || least > high {
        return Ok(Status::Entailed);
    } else if least >= low {
        precede(s, y, &high + &ONE, x)?;
    } else if most <= high {
        precede(s, x, &ONE - &low, y)?;
    }
    Ok(Status::Unstable)
}

#[inline(always)]
fn precede(s: &mut Store, first: Var, gap: Int, second: Var) -> Step {
    s.narrow(second, Span::new(&s.low(first) + &gap, Int::Sup))?;
    s.narrow(first, Span::new(Int::Inf, &s.high(second) - &gap))
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let pair = s.vars(p, PAIR).map(|x| s.term(x));
    let durations = [&ONE - &s.int(p, NEAR), &s.int(p, NEAR + 1) + &ONE].map(|it| it.cell(s.m));
    if s.word(p, IS_DISTANCE) == 0 {
        let lists = [pair, durations].map(|items| s.m.new_list(items));
        return Some(s.compound("serialized", &lists));
    }
    let difference = s.compound("-", &pair);
    let distance = s.compound("abs", &[difference]);
    Some(s.compound("#>=", &[distance, durations[0]]))
}
