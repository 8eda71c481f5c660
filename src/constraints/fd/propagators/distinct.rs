//! `all_different/1`, which takes each value from the others, and `all_distinct/1`, which adds a matching.

use super::{Kind, Rule, Scratch};
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::Cell;
use crate::term::atom;

pub const BY_VALUE: Rule = Rule {
    priority: Priority::Immediate,
    run: take_value,
    goal,
};

pub const BY_MATCHING: Rule = Rule {
    priority: Priority::Costly,
    run: |s, p| s.with_scratch(|s, scratch| match_values(s, p, scratch)),
    goal,
};

/// The name of its goal, or `[]` if it is part of another constraint.
const NAME: usize = 0;
const VARIABLES: usize = 1;

pub fn all_different(s: &mut Store, list: Cell) -> Step {
    let vars = s.variables(list)?;
    post_by_value(s, &vars, atom!("all_different").into()).map(drop)
}

pub fn all_distinct(s: &mut Store, list: Cell) -> Step {
    let vars = s.variables(list)?;
    post_by_matching(s, &vars, atom!("all_distinct").into())
}

pub fn post_by_matching(s: &mut Store, vars: &[Var], name: Cell) -> Step {
    let open = post_by_value(s, vars, Cell::NIL)?;
    s.post(Kind::Distinct, &[name], &open, Event::Domain)
}

/// Gives the variables that are left to it.
fn post_by_value(s: &mut Store, vars: &[Var], name: Cell) -> Step<Vec<Var>> {
    let (fixed, open): (Vec<Var>, Vec<Var>) = vars.iter().partition(|&&x| s.is_fixed(x));
    let (mut values, mut sorted): (Vec<_>, _) =
        (fixed.iter().map(|&x| s.low(x)).collect(), open.clone());
    values.sort_unstable();
    sorted.sort_unstable();
    require(values.is_sorted_by(|a, b| a < b) && sorted.is_sorted_by(|a, b| a < b))?;
    let p = s.spawn(
        Kind::Different,
        [name].into_iter().chain(open.iter().map(|x| x.cell())),
    );
    for &x in &open {
        s.watch(x, Event::Fix, p);
        s.work(values.len() / 8)?;
        values
            .iter()
            .try_for_each(|value| s.exclude_value(x, value.clone()))?;
    }
    Ok(open)
}

fn take_value(s: &mut Store, p: Propagator) -> Step<Status> {
    let Some(known) = s.trigger else {
        return Ok(Status::Stable);
    };
    let (value, count) = (s.low(known), s.rest(p, VARIABLES).len());
    for field in VARIABLES..VARIABLES + count {
        match (s.var(p, field), value.small()) {
            (x, _) if x == known => {}
            (x, Some(value)) => s.remove(x, value)?,
            (x, None) => s.exclude_value(x, value.clone())?,
        }
    }
    s.m.charge(count / 8);
    Ok(Status::Stable)
}

/// Only `k` variables with at most `k` values each can use up a set of values, so no others are matched.
fn match_values(s: &mut Store, p: Propagator, scratch: &mut Scratch) -> Step<Status> {
    let Scratch {
        vars,
        values,
        pairs,
        matching,
        ..
    } = scratch;
    vars.extend(s.each_var(p, VARIABLES).filter(|&x| !s.is_fixed(x)));
    // For each variable its size, and for each size the number of variables.
    pairs.resize(vars.len() + 1, (0, 0));
    for (index, &x) in vars.iter().enumerate() {
        let size = if s.is_small(x) { s.size(x) } else { i64::MAX };
        pairs[index].0 = size;
        pairs[size.min(vars.len() as i64) as usize].1 += 1;
    }
    let (mut within, mut largest) = (0, 0);
    for size in 2..vars.len() as i64 {
        within += pairs[size as usize].1;
        largest = if within >= size { size } else { largest };
    }
    if largest == 0 {
        return Ok(Status::Stable);
    }
    let sized = || vars.iter().zip(pairs.iter());
    let tight = || sized().filter(|(_, it)| it.0 <= largest).map(|(&x, _)| x);
    let least = tight().map(|x| s.min(x)).min().unwrap_or(0);
    let most = tight().map(|x| s.max(x)).max().unwrap_or(0);
    let is_dense = most - least <= 8 * vars.len() as i64;
    if is_dense {
        values.extend(least..=most);
    } else {
        tight().for_each(|x| s.each_value(x, |value| values.push(value)));
        values.sort_unstable();
        values.dedup();
    }
    matching.clear();
    values.iter().for_each(|_| matching.add_value(0, 1));
    for x in tight() {
        s.each_value(x, |value| match is_dense {
            true => matching.choices.edge((value - least) as usize),
            false => matching
                .choices
                .edge(values.partition_point(|&it| it < value)),
        });
        matching.choices.end_node();
    }
    s.m.charge(matching.choices.size() / 4);
    require(matching.solve())?;
    for (index, x) in tight().enumerate() {
        matching
            .impossible(index)
            .try_for_each(|value| s.remove(x, values[value]))?;
    }
    for value in matching.vital() {
        let mut loose = sized().filter(|(_, it)| it.0 > largest);
        loose.try_for_each(|(&x, _)| s.remove(x, values[value]))?;
    }
    Ok(Status::Stable)
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let name =
        s.m.terms()
            .as_atom(Some(s.get(p, NAME)).filter(|&it| it != Cell::NIL)?)?;
    s.each_var(p, VARIABLES)
        .filter(|&x| !s.is_fixed(x))
        .nth(1)?;
    let list = s.terms_from(p, VARIABLES);
    Some(s.m.new_compound(name, &[list]))
}
