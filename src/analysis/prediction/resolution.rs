//! Calling a predicate, and applying its clauses.

use std::sync::Arc;

use super::ancestors::Call;
use super::explorer::{Explorer, Goal, Task};
use super::store::{Cell, Id, Store};
use super::{Obstacle, Stop};
use crate::analysis::models::modelled;
use crate::analysis::{Definition, Scope};
use crate::program::Clause;
use crate::term::{Indicator, Term};

impl<'a> Explorer<'a> {
    pub(super) fn call(&mut self, goal: Goal<'a>, called: Indicator) -> Result<bool, Stop> {
        self.visit(&goal)?;
        let problem = self.problem;
        let definition = self
            .definitions
            .entry((called, goal.scope))
            .or_insert_with(|| modelled(problem, called, goal.scope));
        let (clauses, scope): (&[Arc<Clause>], _) = match *definition {
            Definition::User(own) if own.tabled => {
                return Err(Stop::GiveUp(Obstacle::Tabled(called), self.location(&goal)));
            }
            Definition::User(own) => (&own.clauses, Scope::User),
            Definition::Library(clauses) => (clauses, Scope::Library),
            Definition::Builtin(class) => return self.builtin(goal, called, class),
            Definition::Undefined => {
                self.undefined.get_or_insert(called);
                return self.raise();
            }
        };
        let lemma = self.lemma_key(&goal);
        if let Some((digest, variables)) = lemma
            && self.recall(&goal, digest, variables)?
        {
            return Ok(false);
        }
        if self.is_explored(&goal) {
            return Ok(false);
        }
        let call = self.select(goal, clauses, scope)?;
        if let Some((digest, variables)) = lemma {
            self.begin_lemma(digest, variables, call);
        }
        self.try_clauses(call, 0)
    }

    /// Applies the first clause from `first` on that fits and is not skipped.
    pub(super) fn try_clauses(&mut self, call: usize, first: usize) -> Result<bool, Stop> {
        let Call {
            goal,
            clauses,
            scope,
            ..
        } = self.calls[call];
        let mut fitting =
            (first..clauses.len()).filter(|&it| !self.clashes(goal.term, clauses[it].head()));
        let (Some(index), later) = (fitting.next(), fitting.next()) else {
            self.store.work += clauses.len() - first;
            return Ok(false);
        };
        self.store.work += later.unwrap_or(clauses.len()) - first;
        let cut = self.choices.len();
        if let Some(clause) = later {
            self.offer(Task::Try { call, clause }, false);
        }
        let clause = &clauses[index];
        let variables = self.store.variables(clause.term.view().var_bound());
        let unify =
            |store: &mut Store, step| store.unify_head(clause.head(), variables, goal.term, step);
        if !self.narrow(unify)? || !self.admit(call, index)? {
            return Ok(false);
        }
        if let Some((counted, count)) = &mut self.counted {
            *count += usize::from(std::ptr::eq(*counted, &**clause));
        }
        if !clause.is_fact() {
            let (written, parent) = (clause.body_term(), Some(call));
            let term = self.store.build(written, variables)?;
            let (literal, negated) = (true, false);
            self.push(Task::Solve(Goal {
                term,
                written,
                literal,
                parent,
                scope,
                cut,
                negated,
            }));
        }
        Ok(true)
    }

    /// Whether some argument's first symbol already rules the head out.
    fn clashes(&self, goal: Id, head: Term) -> bool {
        let mut args = head.args().zip(self.store.get(goal).0 + 1..);
        args.any(|(written, arg)| match self.store.get(arg).1 {
            _ if written.as_var().is_some() => false,
            Cell::Constant(constant) => constant != written.root(),
            Cell::Functor(functor) => written.indicator() != Some(*functor),
            _ => false,
        })
    }
}
