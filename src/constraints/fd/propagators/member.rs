//! Whether a variable has a certain value, or one of a set.

use super::{Kind, Rule};
use crate::constraints::fd::int::Int;
use crate::constraints::fd::set::Set;
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::Cell;

pub const VALUE: Rule = Rule {
    priority: Priority::Cheap,
    run: run_value,
    goal: |s, p| {
        let name = if s.word(p, 1) == 1 { "#=" } else { "#\\=" };
        goal(s, p, name, 2)
    },
};

pub const SET: Rule = Rule {
    priority: Priority::Linear,
    run: run_set,
    goal: |s, p| goal(s, p, "in", 1),
};

/// `truth` is `when_equal` if `x` is `value`, and else the opposite.
pub fn post_value(s: &mut Store, x: Var, value: &Int, when_equal: bool, truth: Var) -> Step {
    let fields = [value.cell(s.m), Cell::small(when_equal.into())];
    s.post(Kind::IsValue, &fields, &[x, truth], Event::Domain)
}

fn run_value(s: &mut Store, p: Propagator) -> Step<Status> {
    let (value, when_equal, [x, truth]) = (s.int(p, 0), s.word(p, 1) == 1, s.vars(p, 2));
    match s.truth(truth) {
        Some(known) if known == when_equal => s.fix(x, value)?,
        Some(_) => s.exclude_value(x, value)?,
        None if !s.contains(x, &value) => s.decide(truth, !when_equal)?,
        None if s.is_fixed(x) => s.decide(truth, when_equal)?,
        None => return Ok(Status::Stable),
    }
    Ok(Status::Entailed)
}

pub fn post_set(s: &mut Store, x: Var, set: &Set, truth: Var) -> Step {
    if settle(s, x, set, truth)? == Status::Entailed {
        return Ok(());
    }
    let domain = set.term(s.m);
    s.post(Kind::InSet, &[domain], &[x, truth], Event::Domain)
}

fn run_set(s: &mut Store, p: Propagator) -> Step<Status> {
    let (set, [x, truth]) = (Set::read(s.m, s.get(p, 0)), s.vars(p, 1));
    let set = s.check(set)?;
    settle(s, x, &set, truth)
}

fn settle(s: &mut Store, x: Var, set: &Set, truth: Var) -> Step<Status> {
    match s.truth(truth) {
        Some(true) => s.restrict(x, set)?,
        Some(false) => s.restrict(x, &set.complement())?,
        None => {
            let domain = s.domain(x);
            match domain.intersection(set) {
                common if common == domain => s.decide(truth, true)?,
                common if common.spans().is_empty() => s.decide(truth, false)?,
                _ => return Ok(Status::Stable),
            }
        }
    }
    Ok(Status::Entailed)
}

fn goal(s: &mut Store, p: Propagator, name: &str, first: usize) -> Option<Cell> {
    let [x, truth] = s.vars(p, first);
    let args = [s.term(x), s.get(p, 0)];
    let formula = s.compound(name, &args);
    Some(s.reified(formula, truth))
}
