//! A query's whole search in one case of its inputs. `None` means that the proof is rejected.

use super::case::Case;
use crate::analysis::fuel::Fuel;
use crate::analysis::symbolic::{Checker, Goal, Id, Node, Run, Task, Terms};
use crate::analysis::{Definition, Problem, Query, Scope};
use crate::term::Indicator;

/// Asks for all answers, and gives the case back if that comes to an end.
pub fn finish(problem: &Problem, query: &Query, case: Case, fuel: &Fuel) -> Option<Case> {
    let (mut run, goal) = (Run::new(problem, Terms::new(fuel), case), query.goal.view());
    let cell = |var| match query.is_input(var) {
        true => run.new_input(),
        false => run.terms.add(Node::Unbound),
    };
    let cells: Vec<_> = (0..goal.var_bound()).map(cell).collect();
    let term = run.terms.import(goal, &cells)?;
    run.push(Task::Solve(Goal::first(term, Scope::User)));
    while run.step()? {}
    Some(run.own)
}

/// A call's number is one more than its caller's.
impl<'a> Checker<'a> for Run<'a, Case> {
    fn call(&mut self, mut goal: Goal<'a>, called: Indicator, args: &[Id]) -> Option<bool> {
        let (clauses, scope) = match self.problem.modelled(called, goal.scope) {
            Definition::User(own) if own.tabled => return None,
            Definition::User(own) => (&own.clauses[..], Scope::User),
            Definition::Library(clauses) => (clauses, Scope::Library),
            Definition::Builtin(record) => return self.builtin(goal, record, args),
            Definition::Undefined => return self.raise(),
        };
        let depth = goal.origin.map_or(0, |it| it.call + 1);
        goal.scope = scope;
        self.push(Task::Try(goal, clauses, depth, 0));
        (depth <= self.own.max_depth).then_some(true)
    }

    fn unify(&mut self, left: Id, right: Id) -> Option<bool> {
        self.equate(left, right, true)
    }

    /// No `catch/3` is followed, so an error ends the query.
    fn raise(&mut self) -> Option<bool> {
        self.cut(0);
        Some(false)
    }

    fn open(&mut self, id: Id) -> Id {
        self.shaped(id)
    }

    fn settle(&mut self, choices: usize) {
        self.own.settle(choices);
    }

    fn retract(&mut self, choices: usize) {
        self.own.retract(choices);
    }
}
