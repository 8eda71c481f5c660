//! Tabling over finitely many terms. If no clause builds a term, there are finitely many calls and
//! answers up to renaming. If every recursion also passes through a table, the query ends.

mod check;
#[cfg(test)]
mod tests;

use super::graph::{components, positions};
use crate::analysis::{Attempt, Budget, Problem, Query, Technique};
use crate::program::{CallGraph, Predicate};
use check::Levels;

pub struct Tabled;

impl Technique for Tabled {
    fn attempt(&self, problem: &Problem, query: &Query, _: &Budget) -> Attempt {
        let program = &problem.program;
        if !program.predicates().iter().any(|it| it.tabled) {
            return Attempt::nothing();
        }
        let levels = propose(problem, query);
        let tabled = program
            .predicates()
            .iter()
            .filter(|it| it.tabled && levels.0.contains_key(&it.indicator));
        let names: Vec<_> = tabled.map(|it| it.indicator.to_string()).collect();
        if names.is_empty() || !levels.proves(problem, query) {
            return Attempt::nothing();
        }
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

/// Orders the predicates that the query reaches by their untabled calls.
fn propose(problem: &Problem, query: &Query) -> Levels {
    let graph = CallGraph::new(&problem.program);
    let own = |&it: &_| problem.program.get(it);
    let mut calls = Vec::new();
    for caller in graph.reachable(query.predicate()).iter().filter_map(own) {
        let callees = graph.callees(caller.indicator).iter().filter_map(own);
        let untabled = callees.filter(|it| !it.tabled).chain([caller]);
        calls.extend(untabled.map(|it: &Predicate| (caller.indicator, it.indicator)));
    }
    Levels(positions(&components(calls.into_iter())))
}
