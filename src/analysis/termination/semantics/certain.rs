//! Derivations that Prolog is certain to find. The rest of the semantics errs towards more paths;
//! this errs towards fewer, and so tells when a cut is reached.

use super::builtins::decide_type;
use super::exclusion::Exclusion;
use super::executor::{Executor, Goal, conjuncts};
use super::state::{Ref, State};
use super::{Comparison, Kind, Obstacle};
use crate::analysis::constraints::plain_name;
use crate::analysis::{Definition, Scope};
use crate::term::{Atom, Symbol};

/// Bounds on the search for derivations. Finding fewer is always sound.
const MAX_STEPS: usize = 40;
const MAX_DEPTH: usize = 4;

/// A derivation under way. Each goal has its scope and its depth, and the last comes first.
#[derive(Clone)]
struct Derivation<'a> {
    goals: Vec<(Ref<'a>, Scope, usize)>,
    state: State<'a>,
    tests: Vec<(Comparison, [Ref<'a>; 2])>,
}

impl<'a> Derivation<'a> {
    fn new(goals: &[Ref<'a>], scope: Scope, state: State<'a>) -> Derivation<'a> {
        let goals = goals.iter().rev().map(|&goal| (goal, scope, 0)).collect();
        Derivation {
            goals,
            state,
            tests: Vec::new(),
        }
    }
}

impl<'a> Executor<'a> {
    /// What is ruled out for the terms, as they are in `before`, if the goals fail from `start`.
    pub fn exclusions(
        &mut self,
        terms: &[Ref],
        before: &State,
        goals: &[Ref<'a>],
        scope: Scope,
        start: &State<'a>,
    ) -> Result<Vec<Exclusion>, Obstacle> {
        let mut pending = vec![Derivation::new(goals, scope, self.fork(start)?)];
        let mut found = Vec::new();
        for _ in 0..MAX_STEPS {
            let Some(mut derivation) = pending.pop() else {
                break;
            };
            match derivation.goals.pop() {
                Some(next) => pending.extend(self.sure_steps(next, derivation)?.into_iter().rev()),
                None => found.extend(Exclusion::new(
                    terms,
                    before,
                    &derivation.state,
                    &derivation.tests,
                )?),
            }
        }
        Ok(found)
    }

    /// The first solution of the goals, if Prolog finds it without backtracking, whatever the
    /// state's variables stand for. A cut that follows then leaves no other path.
    pub fn first_solution(
        &mut self,
        goals: &[Ref<'a>],
        scope: Scope,
        start: &State<'a>,
    ) -> Result<Option<State<'a>>, Obstacle> {
        let mut derivation = Derivation::new(goals, scope, self.fork(start)?);
        for _ in 0..MAX_STEPS {
            let Some(next) = derivation.goals.pop() else {
                let exclusion = Exclusion::new(goals, start, &derivation.state, &derivation.tests)?;
                return Ok(exclusion
                    .is_some_and(|it| it.is_total())
                    .then_some(derivation.state));
            };
            match self.sure_steps(next, derivation)?.into_iter().next() {
                Some(first) => derivation = first,
                None => break,
            }
        }
        Ok(None)
    }

    /// Steps that Prolog is sure to try, in this order, unless it has succeeded before.
    fn sure_steps(
        &mut self,
        (term, scope, depth): (Ref<'a>, Scope, usize),
        mut rest: Derivation<'a>,
    ) -> Result<Vec<Derivation<'a>>, Obstacle> {
        let scope = if term.var().is_some() {
            Scope::User
        } else {
            scope
        };
        let Some(goal) = Goal::new(rest.state.deref(term), &[]) else {
            return Ok(Vec::new());
        };
        let is_own = matches!(
            self.problem.definition(goal.predicate, scope),
            Definition::User(_)
        );
        let state = &mut rest.state;
        let passes = match (goal.predicate.name.as_str(), &goal.args[..]) {
            (",", [_, _]) | ("call", [_]) if !is_own => {
                rest.goals
                    .extend(goal.args.iter().rev().map(|&inner| (inner, scope, depth)));
                true
            }
            _ if is_own => return self.sure_clauses(&goal, scope, depth, &rest),
            ("true", []) => true,
            ("=", &[left, right]) => self.unify(state, &[left], &[right])?,
            ("==", &[left, right]) => {
                state.kind(left)?.min(state.kind(right)?) >= Kind::Ground
                    && self.unify(state, &[left], &[right])?
            }
            (name, &[left, right]) if let Some(comparison) = Comparison::of(goal.predicate) => {
                rest.tests.push((comparison, [left, right]));
                plain_name(name).is_none() || self.is_plain_test([left, right], state)?
            }
            (name, &[term]) => decide_type(name, term, state) == Some(true),
            _ => false,
        };
        Ok(Vec::from_iter(passes.then_some(rest)))
    }

    /// Resolves with the clauses before the first that may cut.
    fn sure_clauses(
        &mut self,
        goal: &Goal<'a>,
        scope: Scope,
        depth: usize,
        rest: &Derivation<'a>,
    ) -> Result<Vec<Derivation<'a>>, Obstacle> {
        let procedure = self.procedure(goal.predicate, scope);
        let Some(procedure) = procedure.filter(|it| it.is_fixed && depth < MAX_DEPTH) else {
            return Ok(Vec::new());
        };
        let mut steps = Vec::new();
        for clause in procedure.clauses.iter().take(MAX_STEPS) {
            if clause
                .body_term()
                .symbols()
                .contains(&Symbol::Atom(Atom::CUT))
            {
                break;
            }
            if let Some((body, state)) = self.enter(goal, clause, &rest.state)? {
                let body = conjuncts(body).into_iter().rev();
                let body = body.map(|inner| (inner, procedure.scope, depth + 1));
                steps.push(Derivation {
                    goals: rest.goals.iter().copied().chain(body).collect(),
                    state,
                    tests: rest.tests.clone(),
                });
            }
        }
        Ok(steps)
    }
}
