//! The predicates that `table auto` may table.

use rustc_hash::FxHashSet;

use crate::program::{Body, CallGraph, Clause, Effect, Logic, Program, Record, Solutions};
use crate::term::{Indicator, Term};

/// The record of a goal that the program does not define, if it does not matter how often it is called.
pub fn repeatable(goal: Term) -> Option<&'static Record> {
    let record = Record::of(goal.indicator()?)?;
    let is_inert = record.is_pure() && record.effect_of(goal) == Effect::None;
    // A table is left half filled by `throw/1`, and never filled from `repeat/0`.
    let is_control = match record.solutions() {
        Solutions::None => !record.traits.errorless,
        Solutions::Endless { unless } => unless == Default::default(),
        _ => false,
    };
    (is_inert && !is_control && record.logic() < Logic::Meta).then_some(record)
}

/// The recursive predicates that reach no side effect, cut, negation or test such as `var/1`, and the others.
pub fn auto_tabled(program: &Program) -> (Vec<Indicator>, Vec<Indicator>) {
    let graph = CallGraph::new(program);
    let mut pure = FxHashSet::default();
    for component in graph.components() {
        pure.extend(component.iter().copied());
        let allowed = |goal: Term| match goal.indicator().and_then(|it| program.get(it)) {
            Some(own) => pure.contains(&own.indicator),
            None => repeatable(goal).is_some(),
        };
        let is_pure = |clause: &Clause| clause.body().is_ok_and(|body| calls_only(&body, &allowed));
        let members = component.iter().filter_map(|&member| program.get(member));
        if !members.flat_map(|it| &it.clauses).all(|it| is_pure(it)) {
            for member in component {
                pure.remove(member);
            }
        }
    }
    let all = program.predicates().iter().map(|it| it.indicator);
    all.filter(|&it| graph.is_recursive(it))
        .partition(|it| pure.contains(it))
}

fn calls_only(body: &Body, allowed: &impl Fn(Term) -> bool) -> bool {
    match body {
        Body::Goal(goal) => allowed(*goal),
        Body::And(_) | Body::Or(..) => body.parts().iter().all(|it| calls_only(it, allowed)),
        Body::Cut(_) | Body::If { .. } | Body::Not(..) => false,
    }
}
