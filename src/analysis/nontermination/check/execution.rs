//! Replaying an [`Execution`].
//!
//! Until a goal exits, what it does cannot depend on its caller. So a goal that calls another of
//! its pattern before any exit never comes back. If it does exit first, the goals that wait for it
//! must be sure to backtrack into it.

use rustc_hash::FxHashSet;

use super::{Harmless, Run};
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::proof::{Execution, Kind, Pattern};
use crate::analysis::symbolic::{Id, Node, Terms, Value};
use crate::analysis::{Problem, Query};
use crate::term::{Indicator, Symbol};

/// The stem and the cycle may each make this many calls.
const MAX_CALLS: usize = 500;

pub fn check_execution(
    problem: &Problem,
    harmless: &Harmless,
    query: &Query,
    proof: &Execution,
    fuel: &Fuel,
) -> bool {
    let replay = || {
        let pattern = &proof.pattern;
        let mut stem = Run::of(problem, &proof.witness, fuel)?;
        let witness = stem.selected().goal;
        has_mode(&mut stem.terms, witness, query).then_some(())?;
        advance_to(&mut stem, pattern, 0)?;
        let procedure = stem.selected().procedure;

        let mut terms = Terms::new(fuel);
        let node = |(var, kind): (usize, &Kind)| match *kind {
            Kind::Free => Some(terms.add(Node::Unbound)),
            Kind::Any => Some(terms.add(Node::Parameter(var))),
            Kind::Counter { start, step } => Some(terms.add(Value::Line(start, step).node())),
            Kind::Integer => Some(terms.add(Value::Unknown.node())),
            Kind::Tower { .. } => None,
        };
        let variables: Option<Vec<Id>> = pattern.kinds.iter().enumerate().map(node).collect();
        let goal = terms.import(pattern.goal.view(), &variables?)?;
        let mut cycle = Run::start(problem, terms, goal, procedure.1)?;
        cycle.advance()?;
        advance_to(&mut cycle, pattern, 1)?;

        let resumed =
            || stem.is_sure_to_backtrack(harmless) && cycle.is_sure_to_backtrack(harmless);
        Some(cycle.selected().procedure == procedure && (!cycle.has_exited || resumed()))
    };
    replay() == Some(true)
}

/// Runs until a goal of the pattern is selected: that of the first round, or that of the next.
fn advance_to(run: &mut Run, pattern: &Pattern, round: i64) -> Option<()> {
    for _ in 0..MAX_CALLS {
        let goal = run.selected().goal;
        if is_member(&mut run.terms, goal, pattern, round) == Some(true) {
            return Some(());
        }
        run.advance()?;
    }
    None
}

/// Whether the goal is the query with a ground term for each input.
pub fn has_mode(terms: &mut Terms, goal: Id, query: &Query) -> bool {
    let kind = |var| {
        if query.is_input(var) {
            Kind::Any
        } else {
            Kind::Free
        }
    };
    let mode = Pattern {
        goal: query.goal.clone(),
        kinds: (0..query.goal.view().var_bound()).map(kind).collect(),
    };
    is_member(terms, goal, &mode, 0) == Some(true)
}

fn is_member(terms: &mut Terms, goal: Id, pattern: &Pattern, round: i64) -> Option<bool> {
    let mut values = vec![None; pattern.kinds.len()];
    let mut pending = vec![goal];
    for symbol in pattern.goal.symbols() {
        let part = pending.pop()?;
        let agrees = match (symbol, terms.node(part)) {
            (&Symbol::Var(var), _) => {
                let first = *values.get_mut(var as usize)?.get_or_insert(part);
                terms.identical(first, part)?
            }
            (_, Node::Compound(name, args)) => {
                pending.extend(args.iter().rev());
                symbol.indicator() == Some(Indicator::new(*name, args.len() as u32))
            }
            (_, node) => *node == Node::Constant(symbol.clone()),
        };
        if !agrees {
            return Some(false);
        }
    }
    let mut free = FxHashSet::default();
    let mut fits = |kind: &Kind, value: Id| match *kind {
        Kind::Free => {
            Some(*terms.node(value) == Node::Unbound && free.insert(terms.resolve(value)))
        }
        Kind::Any => terms.is_ground(value),
        Kind::Counter { start, step } => {
            let step = step * round;
            Some(Value::of(terms.node(value))? == Value::Line(start.checked_add(step)?, step))
        }
        Kind::Integer => Value::of(terms.node(value)).map(|_| true),
        Kind::Tower { .. } => None,
    };
    let mut values = pattern.kinds.iter().zip(values);
    Some(values.all(|(kind, value)| value.is_none_or(|value| fits(kind, value) == Some(true))))
}
