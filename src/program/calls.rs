//! The calls that a body makes, through control constructs and the goals that records declare.

use super::record::{GoalUse, Record, formatted_goals};
use crate::term::{Atom, Indicator, Symbol, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call<'a> {
    /// The goal, closure or non-terminal as it is written.
    pub goal: Term<'a>,
    /// The predicate called, with any arguments that are added. `None` if the text does not tell.
    pub indicator: Option<Indicator>,
}

/// A term that is called, and how many arguments are added to it: none are for a grammar body.
pub(super) type Called<'a> = (Term<'a>, Option<u32>);

/// Every call from left to right: a meta-predicate comes before the goals that it is given.
/// Conjunction, disjunction, if-then-else, negation and cut are no calls.
pub fn calls(body: Term) -> Vec<Call> {
    let (mut calls, mut pending) = (Vec::new(), vec![(body, Some(0))]);
    while let Some((goal, added)) = pending.pop() {
        let first_new = pending.len();
        if let Some(parts) = parts(goal, added) {
            pending.extend(parts);
        } else {
            let added = added.unwrap_or(2);
            let indicator = (goal.indicator()).map(|it| Indicator::new(it.name, it.arity + added));
            calls.push(Call { goal, indicator });
            let record = indicator.and_then(Record::of);
            for &(position, usage) in record.iter().flat_map(|it| &it.goals) {
                match given(goal, added, position, usage) {
                    Some(called) => pending.extend(called),
                    None => calls.push(Call {
                        goal,
                        indicator: None,
                    }),
                }
            }
        }
        pending[first_new..].reverse();
    }
    calls
}

/// What is called inside a control construct, or inside a part of a grammar body that is no non-terminal.
pub(super) fn parts(goal: Term, added: Option<u32>) -> Option<Vec<Called>> {
    let args = goal.args();
    Some(
        match (goal.indicator().map_or(("", 0), Indicator::parts), added) {
            (("," | ";" | "|" | "->" | "*->", 2) | ("\\+", 1) | ("!", 0), Some(0) | None) => {
                args.map(|arg| (arg, added)).collect()
            }
            ((":", 2), _) | (("^", 2), Some(0)) => args.skip(1).map(|arg| (arg, added)).collect(),
            (("[]", 0) | (".", 2), None) => Vec::new(),
            (_, None) if matches!(goal.root(), Symbol::Str(_)) => Vec::new(),
            (("{}", 0 | 1), None) => args.map(|arg| (arg, Some(0))).collect(),
            _ => return None,
        },
    )
}

/// What a goal calls of one argument, unless that depends on a variable or on the arguments `added`.
pub(super) fn given(
    goal: Term,
    added: u32,
    position: usize,
    usage: GoalUse,
) -> Option<Vec<Called>> {
    let arg = |position| goal.args().nth(position);
    let length = |list: Term| {
        let (items, tail) = list.list();
        (tail.as_atom() == Some(Atom::NIL)).then_some(items.len() as u32)
    };
    let extra = match usage {
        GoalUse::Closure(extra) => Some(extra),
        GoalUse::Existential => Some(0),
        GoalUse::GrammarBody => None,
        GoalUse::Applied => Some(length(arg(position + 1)?)?),
        GoalUse::Lambda => {
            let left = arg(position - 1)?;
            let parameters = length(left.split(Atom::SLASH).map_or(left, |[_, list]| list))?;
            let later = goal.args().skip(position + 1).count() as u32 + added;
            Some(later.saturating_sub(parameters))
        }
        GoalUse::Formatted => {
            let goals = formatted_goals(arg(position - 1)?, arg(position))?;
            return Some(goals.into_iter().map(|goal| (goal, Some(0))).collect());
        }
    };
    Some(vec![(arg(position)?, extra)])
}
