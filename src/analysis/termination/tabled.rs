//! Tabling over finitely many terms. If no clause builds a term, there are finitely many calls and
//! answers up to renaming. If every recursion also passes through a table, the query ends.

use rustc_hash::FxHashSet;

use super::graph::components;
use crate::analysis::builtins::is_test;
use crate::analysis::{Attempt, Budget, Definition, Problem, Query, Scope, Technique};
use crate::program::Predicate;
use crate::term::{Indicator, Term};

pub struct Tabled;

impl Technique for Tabled {
    fn attempt(&self, problem: &Problem, query: &Query, _: &Budget) -> Attempt {
        let Some(tabled) = tables(problem, query.goal.view()).filter(|it| !it.is_empty()) else {
            return Attempt::nothing();
        };
        let names: Vec<_> = tabled.iter().map(Indicator::to_string).collect();
        let explanation = vec![
            format!(
                "every recursion passes through the table of {},",
                names.join(" or ")
            ),
            "and no clause builds a term, so there are finitely many calls and answers".into(),
        ];
        Attempt::terminating("tabling", explanation)
    }
}

/// The tabled predicates that the query reaches, if they make it end.
fn tables(problem: &Problem, query: Term) -> Option<Vec<Indicator>> {
    let mut reached = vec![callee(problem, query)??];
    let mut seen = FxHashSet::from_iter([reached[0].indicator]);
    let (mut untabled_calls, mut next) = (Vec::new(), 0);
    while let Some(&caller) = reached.get(next) {
        for clause in &caller.clauses {
            builds_nothing(clause.head()).then_some(())?;
            for goal in clause.body().ok()?.goals() {
                let Some(called) = callee(problem, goal)? else {
                    continue;
                };
                let call = (caller.indicator, called.indicator);
                untabled_calls.extend((!called.tabled).then_some(call));
                reached.extend(seen.insert(called.indicator).then_some(called));
            }
        }
        next += 1;
    }
    let is_acyclic = untabled_calls.iter().all(|(from, to)| from != to)
        && components(untabled_calls.into_iter())
            .iter()
            .all(|it| it.len() == 1);
    let tabled = reached.iter().filter(|it| it.tabled).map(|it| it.indicator);
    is_acyclic.then(|| tabled.collect())
}

/// The predicate that a goal calls, if it has clauses. `None` if the goal may make a new term.
fn callee<'a>(problem: &'a Problem, goal: Term) -> Option<Option<&'a Predicate>> {
    let called = goal.indicator()?;
    match (problem.definition(called, Scope::User), called.parts()) {
        (Definition::User(own), _) => builds_nothing(goal).then_some(Some(own)),
        (_, ("tnot", 1)) => {
            let negated = goal
                .args()
                .next()
                .filter(|it| it.indicator() != Some(called));
            callee(problem, negated?)
        }
        (_, ("=", 2) | ("true" | "fail" | "false" | "!", 0)) => {
            builds_nothing(goal).then_some(None)
        }
        _ => is_test(called).then_some(None),
    }
}

/// A ground argument is as good as a constant, since no clause takes it apart.
fn builds_nothing(goal: Term) -> bool {
    goal.args()
        .all(|it| it.as_var().is_some() || it.is_ground())
}
