//! `global_cardinality/2`: counting for the counts, and a matching for the variables.

use super::{Kind, Rule, Scratch};
use crate::constraints::fd::int::{Int, Span, ZERO};
use crate::constraints::fd::set::Set;
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::{Cell, Domain};
use crate::term::atom;

pub const RULE: Rule = Rule {
    priority: Priority::Costly,
    run: |s, p| s.with_scratch(|s, scratch| run(s, p, scratch)),
    goal,
};

/// The number of keys. Each key and its count follow, in increasing order, and then the variables.
const KEYS: usize = 0;

fn key(index: usize) -> usize {
    1 + 2 * index
}

fn count(s: &Store, p: Propagator, index: usize) -> Var {
    s.var(p, key(index) + 1)
}

pub fn post(s: &mut Store, list: Cell, given: Cell) -> Step {
    let (vars, mut pairs) = (s.variables(list)?, Vec::new());
    for pair in s.list(given)? {
        let Some([key, count]) = s.m.terms().split(pair, atom!("-")) else {
            return Err(s.raise(|m| match m.terms().is_var(pair) {
                true => m.instantiation_error(),
                false => m.domain_error(Domain::GccPair, pair),
            }));
        };
        pairs.push((s.integer(key)?, s.variable(count)?));
    }
    pairs.sort_unstable();
    if !pairs.is_sorted_by(|a, b| a.0 < b.0) {
        return Err(s.raise(|m| m.domain_error(Domain::GccUniqueKeyPairs, given)));
    }
    let keys: Set = pairs
        .iter()
        .map(|pair| Span::point(pair.0.clone()))
        .collect();
    let mut fields = vec![Cell::small(pairs.len() as i64)];
    for (key, count) in &pairs {
        s.narrow(*count, Span::new(ZERO, Int::Small(vars.len() as i64)))?;
        fields.extend([key.cell(s.m), count.cell()]);
    }
    let p = s.spawn(
        Kind::Cardinality,
        fields.into_iter().chain(vars.iter().map(|x| x.cell())),
    );
    pairs
        .iter()
        .for_each(|pair| s.watch(pair.1, Event::Bounds, p));
    for x in vars {
        s.restrict(x, &keys)?;
        s.watch(x, Event::Domain, p);
    }
    s.start(p)
}

fn run(s: &mut Store, p: Propagator, scratch: &mut Scratch) -> Step<Status> {
    let Scratch {
        vars,
        values,
        pairs,
        matching,
        ..
    } = scratch;
    let (keys, changes) = (s.word(p, KEYS) as usize, s.agenda.changes);
    values.extend((0..keys).map(|index| s.int(p, key(index)).clamped()));
    // For each key, how many variables have it and how many more may.
    pairs.resize(keys, (0, 0));
    matching.clear();
    for x in s.each_var(p, key(keys)) {
        let is_fixed = s.is_fixed(x);
        let mut note = |index: usize| match is_fixed {
            true => pairs[index].0 += 1,
            false => {
                pairs[index].1 += 1;
                matching.choices.edge(index);
            }
        };
        if s.is_small(x) {
            let mut index = 0;
            s.each_value(x, |value| {
                if values[index] != value {
                    index += values[index..].partition_point(|&it| it < value);
                }
                note(index);
                index += 1;
            });
        } else {
            (0..keys)
                .filter(|&it| s.contains(x, &s.int(p, key(it))))
                .for_each(note);
        }
        if !is_fixed {
            vars.push(x);
            matching.choices.end_node();
        }
    }
    s.m.charge(keys + matching.choices.size() / 4);
    let total = s.rest(p, key(keys)).len() as i64;
    let (mut least, mut most) = (0, 0);
    for (index, &(sure, possible)) in pairs.iter().enumerate() {
        let count = count(s, p, index);
        s.set_bounds(count, sure, sure + possible)?;
        (least, most) = (least + s.min(count), most + s.max(count));
    }
    require(least <= total && total <= most)?;
    for (index, &(sure, _)) in pairs.iter().enumerate() {
        let count = count(s, p, index);
        s.set_bounds(
            count,
            s.max(count) - (most - total),
            s.min(count) + (total - least),
        )?;
        matching.add_value((s.min(count) - sure) as u32, (s.max(count) - sure) as u32);
    }
    // The counts may be among the variables, and cheaper propagators should hear of them first.
    if changes == s.agenda.changes {
        require(matching.solve())?;
        for (index, &x) in vars.iter().enumerate() {
            (matching.impossible(index))
                .try_for_each(|it| s.exclude_value(x, s.int(p, key(it))))?;
        }
    }
    Ok(Status::Unstable)
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let keys = s.word(p, KEYS) as usize;
    let pair = |index| {
        let args = [s.get(p, key(index)), s.term(count(s, p, index))];
        s.compound("-", &args)
    };
    let pairs: Vec<_> = (0..keys).map(pair).collect();
    let args = [s.terms_from(p, key(keys)), s.m.new_list(pairs)];
    Some(s.compound("global_cardinality", &args))
}
