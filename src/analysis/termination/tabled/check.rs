//! The checker of a proof by tabling.

use std::collections::BTreeMap;

use crate::analysis::{Definition, Problem, Query, Scope};
use crate::program::Clause;
use crate::term::{Indicator, Term};

/// A level for each predicate that the query can reach. Only a call of a table may fail to go down.
#[derive(Clone, Debug)]
pub struct Levels(pub BTreeMap<Indicator, usize>);

impl Levels {
    pub fn proves(&self, problem: &Problem, query: &Query) -> bool {
        let holds = |(&predicate, &level)| {
            let allows = |goal: Term| self.allows(problem, goal, level);
            let is_allowed = |clause: &Clause| {
                builds_nothing(clause.head())
                    && clause
                        .body()
                        .is_ok_and(|it| it.goals().into_iter().all(allows))
            };
            let own = problem.program.get(predicate);
            own.is_some_and(|own| own.clauses.iter().all(|it| is_allowed(it)))
        };
        self.allows(problem, query.goal.view(), usize::MAX) && self.0.iter().all(holds)
    }

    /// Whether a clause of this level may hold the goal.
    fn allows(&self, problem: &Problem, goal: Term, level: usize) -> bool {
        let Some(called) = goal.indicator() else {
            return false;
        };
        match (problem.definition(called, Scope::User), called.parts()) {
            (Definition::User(own), _) => {
                let is_in_order = |&lower: &usize| own.tabled || lower < level;
                builds_nothing(goal) && self.0.get(&called).is_some_and(is_in_order)
            }
            (_, ("tnot", 1)) => goal
                .args()
                .all(|it| it.indicator() != Some(called) && self.allows(problem, it, level)),
            (_, ("=", 2) | ("!", 0)) => builds_nothing(goal),
            (Definition::Builtin(record), called) => record.is_test() || called == ("dif", 2),
            _ => false,
        }
    }
}

/// A ground argument is as good as a constant, since no clause takes it apart.
fn builds_nothing(goal: Term) -> bool {
    goal.args()
        .all(|it| it.as_var().is_some() || it.is_ground())
}
