//! What the library's clauses say of a predicate.

use super::{Effect, Logic, Record, Solutions};
use crate::program::library::{self, Section};
use crate::program::{Body, calls};
use crate::term::Indicator;

type Derived = (Effect, Logic, Solutions);

const CAUTIOUS: Derived = (Effect::Edits, Logic::Meta, Solutions::Unknown);

pub fn from_clauses(record: &Record) -> Derived {
    match library::find(record.indicator) {
        Some(section) => visit(record.indicator, section, false, &mut Vec::new()),
        None => CAUTIOUS,
    }
}

/// The worst of a predicate's clauses. A variable goal counts unless the caller `has_goals` of its own.
fn visit(
    predicate: Indicator,
    section: &Section,
    mut has_goals: bool,
    path: &mut Vec<Indicator>,
) -> Derived {
    if path.contains(&predicate) {
        return (Effect::None, Logic::Logical, Solutions::Unknown);
    }
    if let Some(record) = section.record(predicate).filter(|it| it.is_public()) {
        has_goals = !record.goals.is_empty();
    }
    path.push(predicate);
    let mut worst = (Effect::None, Logic::Logical, Solutions::AtMostOne);
    let clauses = section.clauses().iter();
    for (index, clause) in clauses.filter(|it| it.indicator() == predicate).enumerate() {
        if index > 0 {
            worst.2 = worst.2.max(Solutions::Finite);
        }
        worst = join(worst, clause.body().map_or(CAUTIOUS, |it| control(&it)));
        for call in calls(clause.body_term()) {
            let called = match call.indicator {
                None if has_goals => continue,
                None => CAUTIOUS,
                Some(callee) => match Record::of(callee) {
                    Some(record) if record.is_native => (
                        record.effect_of(call.goal),
                        record.logic(),
                        record.solutions(),
                    ),
                    record => written(callee, record, section, has_goals, path),
                },
            };
            worst = join(worst, called);
        }
    }
    path.pop();
    worst
}

/// What is known of a callee that has no row: its header's words, and then its clauses.
fn written(
    callee: Indicator,
    record: Option<&Record>,
    caller: &Section,
    has_goals: bool,
    path: &mut Vec<Indicator>,
) -> Derived {
    let section = library::find(callee).unwrap_or(caller);
    // The library may call a hook of the program's.
    if !section.clauses().iter().any(|it| it.indicator() == callee) {
        return CAUTIOUS;
    }
    let stated = record.map(|it| it.stated).unwrap_or_default();
    if let (Some(effect), Some(logic), Some(solutions)) =
        (stated.effect, stated.logic, stated.solutions)
    {
        return (effect, logic, solutions);
    }
    let (effect, logic, solutions) = visit(callee, section, has_goals, path);
    (
        stated.effect.unwrap_or(effect),
        stated.logic.unwrap_or(logic),
        stated.solutions.unwrap_or(solutions),
    )
}

/// What the control constructs of a body add.
fn control(body: &Body) -> Derived {
    let (logic, solutions) = match body {
        Body::Goal(_) | Body::And(_) => (Logic::Logical, Solutions::AtMostOne),
        Body::Or(..) => (Logic::Logical, Solutions::Finite),
        Body::Cut(_) | Body::If { .. } | Body::Not(..) => (Logic::Sensitive, Solutions::AtMostOne),
    };
    let parts = body.parts().into_iter().map(control);
    parts.fold((Effect::None, logic, solutions), join)
}

fn join(left: Derived, right: Derived) -> Derived {
    // The arguments that bound a callee are not the caller's.
    let solutions = match left.2.max(right.2) {
        Solutions::Endless { .. } => Solutions::Unknown,
        solutions => solutions,
    };
    (left.0.max(right.0), left.1.max(right.1), solutions)
}
