//! Prolog's own order of search, one call at a time. It stops at anything that might raise an error,
//! and at any built-in whose outcome is not sure.

use std::sync::Arc;

use super::Harmless;
use super::definite::has_cut;
use crate::analysis::builtins::comparison;
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::meaning::{Meaning, Procedure, meaning};
use crate::analysis::symbolic::{self, Checker, Goal, Id, Node, Origin, Task, Terms, evaluate};
use crate::analysis::{Problem, Scope};
use crate::program::{Body, Clause};
use crate::term::{FlatTerm, Indicator};

/// It keeps every call so far. The last is the selected one.
pub type Run<'a> = symbolic::Run<'a, Vec<Call<'a>>>;

pub struct Call<'a> {
    pub goal: Id,
    pub procedure: Procedure,
    pub clauses: &'a [Arc<Clause>],
    pub origin: Option<Origin<'a>>,
}

impl<'a> Run<'a> {
    /// A run of the user's query.
    pub fn of(problem: &'a Problem, query: &FlatTerm, fuel: &'a Fuel<'a>) -> Option<Run<'a>> {
        let mut terms = Terms::new(fuel);
        let variables = terms.variables(query.view().var_bound());
        let goal = terms.import(query.view(), &variables)?;
        Run::start(problem, terms, goal, Scope::User)
    }

    /// A run with the goal selected, if it has clauses.
    pub fn start(
        problem: &'a Problem,
        terms: Terms<'a>,
        goal: Id,
        scope: Scope,
    ) -> Option<Run<'a>> {
        let mut run = Run::new(problem, terms, Vec::new());
        run.push(Task::Solve(Goal::first(goal, scope)));
        run.step()?;
        (!run.own.is_empty()).then_some(run)
    }

    pub fn selected(&self) -> &Call<'a> {
        &self.own[self.own.len() - 1]
    }

    /// Runs on to the next call, through any answers. `None` if there is none, or none is sure.
    pub fn advance(&mut self) -> Option<()> {
        let calls = self.own.len();
        while self.own.len() == calls {
            self.step()?.then_some(())?;
        }
        Some(())
    }

    /// Whether nothing that waits for the selected goal can cut its choices away or end the query.
    pub fn is_sure_to_backtrack(&self, harmless: &Harmless) -> bool {
        self.waiting().skip(1).all(|task| match task {
            Task::Solve(Goal {
                origin: Some(origin),
                ..
            }) => {
                let owner = self.own[origin.call].procedure;
                Body::new(origin.written).is_ok_and(|body| {
                    !has_cut(&body) && (harmless.contains(owner) || harmless.allows(&body, owner.1))
                })
            }
            _ => false,
        })
    }

    fn builtin(&mut self, name: &str, args: &[Id]) -> Option<bool> {
        let terms = &mut self.terms;
        match (name, args) {
            ("is", &[result, expression]) => {
                let value = terms.add(evaluate(terms, expression)?.node());
                terms.unify(result, value)
            }
            (_, &[left, right]) if let Some(holds) = comparison(name) => {
                evaluate(terms, left)?.compare(evaluate(terms, right)?, holds)
            }
            (_, &[left, right])
                if let Some((name, sides)) = terms.as_arithmetic(name, [left, right]) =>
            {
                self.builtin(name, &sides)
            }
            ("==", &[left, right]) => terms.identical(left, right),
            // One that is left waiting may end the loop.
            ("dif", &[left, right]) if terms.identical(left, right)? => Some(false),
            ("dif", &[left, right]) => {
                let mark = terms.mark();
                let unifies = terms.unify(left, right);
                terms.undo(mark);
                (!unifies?).then_some(true)
            }
            ("ground", &[term]) => terms.is_ground(term),
            (_, &[term]) => terms.node(term).has_type(name),
            _ => None,
        }
    }
}

impl<'a> Checker<'a> for Run<'a> {
    fn call(&mut self, mut goal: Goal<'a>, called: Indicator, args: &[Id]) -> Option<bool> {
        match (
            meaning(self.problem, called, goal.scope),
            called.name.as_str(),
            args,
        ) {
            (Meaning::Clauses(procedure, clauses), ..) => {
                goal.scope = procedure.1;
                self.push(Task::Try(goal, clauses, self.own.len(), 0));
                let (goal, origin) = (goal.term, goal.origin);
                self.own.push(Call {
                    goal,
                    procedure,
                    clauses,
                    origin,
                });
                Some(true)
            }
            (Meaning::Unknown, ..) => None,
            (_, "call", [closure, extra @ ..]) => self.enter(goal, *closure, extra),
            (_, "phrase", [_, _, ..]) => self.call_nonterminal(goal, args),
            (_, "findall", &[template, inner, result])
                if *self.terms.node(result) == Node::Unbound =>
            {
                self.find_all(goal, [template, inner, result])
            }
            (_, name, _) => self.builtin(name, args).or_else(|| {
                let call = self.snapshot(goal.term)?;
                self.compute(&call, called)
            }),
        }
    }

    fn unify(&mut self, left: Id, right: Id) -> Option<bool> {
        self.terms.unify(left, right)
    }
}
