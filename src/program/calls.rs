//! The calls that a body makes, through control constructs and the known meta-predicates.

use crate::term::{Atom, FlatTerm, Indicator, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call<'a> {
    /// The goal, closure or non-terminal as it is written.
    pub goal: Term<'a>,
    /// The predicate called, with any arguments that are added. `None` if the text does not tell.
    pub indicator: Option<Indicator>,
}

/// How an argument is called.
#[derive(Clone, Copy)]
enum Use {
    /// With this many arguments added.
    Closure(u32),
    GrammarBody,
}

/// Every call from left to right: a meta-predicate comes before the goals that it is given.
/// Conjunction, disjunction, if-then-else, negation and cut are no calls.
pub fn calls(body: Term) -> Vec<Call> {
    let (mut calls, mut pending) = (Vec::new(), vec![(body, Use::Closure(0))]);
    while let Some((goal, usage)) = pending.pop() {
        let first_new = pending.len();
        let indicator = goal.indicator();
        match (indicator.map_or(("", 0), Indicator::parts), usage) {
            (
                ("," | ";" | "|" | "->" | "*->", 2) | ("\\+", 1) | ("!", 0),
                Use::Closure(0) | Use::GrammarBody,
            ) => {
                pending.extend(goal.args().map(|arg| (arg, usage)));
            }
            ((":", 2), _) | (("^", 2), Use::Closure(0)) => {
                pending.extend(goal.args().last().map(|arg| (arg, usage)))
            }
            (("[]", 0) | (".", 2), Use::GrammarBody) => {}
            (("{}", 0 | 1), Use::GrammarBody) => {
                pending.extend(goal.args().map(|arg| (arg, Use::Closure(0))))
            }
            _ => {
                let added = if let Use::Closure(added) = usage {
                    added
                } else {
                    2
                };
                let indicator =
                    indicator.map(|written| Indicator::new(written.name, written.arity + added));
                calls.push(Call { goal, indicator });
                if formats_goal(goal) {
                    calls.push(Call {
                        goal,
                        indicator: None,
                    });
                }
                for (position, usage) in
                    indicator.map_or(Vec::new(), |called| meta_arguments(called, goal))
                {
                    match goal.args().nth(position) {
                        Some(arg) => pending.push((arg, usage)),
                        None => calls.push(Call {
                            goal,
                            indicator: None,
                        }),
                    }
                }
            }
        }
        pending[first_new..].reverse();
    }
    calls
}

/// Whether it is a `format` whose text has the directive `~@`.
fn formats_goal(goal: Term) -> bool {
    let text = match goal.indicator().map(Indicator::parts) {
        Some(("format", arity @ (2 | 3))) => goal.args().nth(arity as usize - 2),
        _ => None,
    };
    text.is_some_and(|text| {
        let codes: Vec<_> = text.list().0.into_iter().map(Term::as_int).collect();
        codes
            .windows(2)
            .any(|pair| pair == [b'~', b'@'].map(|code| Some(code.into())))
            || text
                .as_atom()
                .is_some_and(|text| text.as_str().contains("~@"))
    })
}

/// Whether [`calls`] follows the goals that this predicate is given.
pub fn is_followed(predicate: Indicator) -> bool {
    !meta_arguments(predicate, FlatTerm::atom(predicate.name).view()).is_empty()
}

/// The positions of the arguments that a predicate calls, and how it calls them.
fn meta_arguments(called: Indicator, goal: Term) -> Vec<(usize, Use)> {
    let goals = |positions: &[usize]| {
        positions
            .iter()
            .map(|&position| (position, Use::Closure(0)))
            .collect()
    };
    let closure = |added| vec![(0, Use::Closure(added))];
    match called.parts() {
        ("call" | "maplist" | "foldl" | "scanl" | "map_assoc" | "mapargs", arity @ 1..) => {
            closure(arity - 1)
        }
        (
            "once" | "ignore" | "not" | "\\+" | "tnot" | "time" | "distinct" | "initialization"
            | "assertion",
            1,
        )
        | ("call_with_depth_limit" | "call_with_inference_limit", 3) => goals(&[0]),
        ("findall", 3 | 4)
        | ("bagof" | "setof" | "aggregate_all" | "aggregate", 3)
        | (
            "limit"
            | "offset"
            | "distinct"
            | "order_by"
            | "with_output_to"
            | "call_with_time_limit",
            2,
        ) => goals(&[1]),
        ("aggregate_all" | "aggregate" | "findnsols", 4) => goals(&[2]),
        ("call_nth", 2) => goals(&[0]),
        ("," | ";" | "->" | "*->" | "forall" | "foreach" | "call_cleanup", 2) => goals(&[0, 1]),
        ("catch", 3) => goals(&[0, 2]),
        ("setup_call_cleanup", 3) => goals(&[0, 1, 2]),
        ("include" | "exclude", 3) | ("partition", 4) => closure(1),
        ("partition", 5) | ("convlist" | "map_list_to_pairs" | "max_member" | "min_member", 3) => {
            closure(2)
        }
        ("predsort", 3) => closure(3),
        ("phrase", 2 | 3) => vec![(0, Use::GrammarBody)],
        (">>", arity @ 2..) => vec![(
            1,
            Use::Closure((arity - 2).saturating_sub(lambda_parameters(goal))),
        )],
        _ => Vec::new(),
    }
}

/// How many parameters `Free/[X, Y]>>Body` or `[X, Y]>>Body` has.
fn lambda_parameters(lambda: Term) -> u32 {
    let Some(left) = lambda.args().next() else {
        return 0;
    };
    let parameters = left
        .split(Atom::SLASH)
        .map_or(left, |[_, parameters]| parameters);
    parameters.list().0.len() as u32
}
