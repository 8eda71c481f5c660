//! Control constructs, and finding out what a goal means.

use super::exclusion::Exclusion;
use super::executor::{Context, Executor, Goal, Successes, conjuncts, first_cut};
use super::state::{Ref, State};
use super::{Kind, Obstacle};
use crate::analysis::{Definition, Scope};
use crate::term::Atom;

/// Bounds the recursion over nested goals.
const MAX_DEPTH: usize = 100;
/// The most states at one point of a body.
const MAX_STATES: usize = 400;

impl<'a> Executor<'a> {
    /// Records the calls that the goal makes, and gives every state in which it may succeed.
    pub fn solve(
        &mut self,
        body: Ref<'a>,
        context: Context<'a>,
        state: State<'a>,
    ) -> Successes<'a> {
        let goals = conjuncts(body);
        let (mut states, mut rest) = (vec![state], &goals[..]);
        if let Some(cut @ 1..) = first_cut(&goals)
            && let Some(committed) =
                self.first_solution(&goals[..cut], context.scope, &states[0])?
        {
            (states, rest) = (vec![committed], &goals[cut..]);
        }
        for &goal in rest {
            let mut next = Vec::new();
            let is_crowded = self.table.max_paths.is_some_and(|it| states.len() >= it);
            for state in states {
                if let Some(clause) = context.clause.filter(|_| context.scope == Scope::User) {
                    self.site = Some((clause, goal.term));
                }
                let before = is_crowded.then(|| state.clone());
                let mut successes = self.apply(goal, &[], context, state)?;
                if let Some(before) = before.filter(|_| successes.len() > 1) {
                    successes = vec![before.merged(goal, &successes)?];
                }
                for mut success in successes {
                    success.follow_dependencies()?;
                    if success.apply_exclusions()? {
                        next.push(success);
                    }
                }
            }
            if next.len() > MAX_STATES {
                return Err(Obstacle::TooManyPaths);
            }
            states = next;
        }
        Ok(states)
    }

    pub fn solve_once(
        &mut self,
        goal: Ref<'a>,
        context: Context<'a>,
        state: State<'a>,
    ) -> Successes<'a> {
        match self.first_solution(&[goal], context.scope, &state)? {
            Some(first) => Ok(vec![first]),
            None => self.solve(goal, context, state),
        }
    }

    /// Calls a term with extra arguments.
    pub fn apply(
        &mut self,
        term: Ref<'a>,
        extra: &[Ref<'a>],
        mut context: Context<'a>,
        state: State<'a>,
    ) -> Successes<'a> {
        self.spend(state.exclusions.len() + 1)?;
        context.depth += 1;
        if context.depth > MAX_DEPTH {
            return Err(Obstacle::TooLarge);
        }
        if term.var().is_some() {
            // A goal that is passed to the library means what it means to the user.
            (context.scope, context.clause) = (Scope::User, None);
        }
        let term = state.deref(term);
        if term
            .var()
            .is_some_and(|var| state.var_kind(var) != Kind::Fresh)
        {
            return Err(Obstacle::UnknownGoal);
        }
        // Calling a variable or a number is an error.
        let Some(goal) = Goal::new(term, extra) else {
            return Ok(Vec::new());
        };
        match (goal.predicate.parts(), &goal.args[..]) {
            (("!", 0), _) => Ok(vec![state]),
            ((",", 2), _) if extra.is_empty() => self.solve(term, context, state),
            ((",", 2), &[first, second]) => self.branch(first, Some(second), None, context, state),
            ((";" | "|", 2), &[left, right]) => self.disjoin(left, right, context, state),
            (("->" | "*->", 2), &[test, then]) => {
                self.branch(test, Some(then), None, context, state)
            }
            _ => self.dispatch(&goal, context, state),
        }
    }

    fn dispatch(
        &mut self,
        goal: &Goal<'a>,
        context: Context<'a>,
        state: State<'a>,
    ) -> Successes<'a> {
        let mut asserted = Vec::new();
        if self.may_change(goal.predicate) {
            asserted = self.succeed_anyhow(goal, state.clone())?;
        }
        let definition = self.problem.definition(goal.predicate, context.scope);
        let mut modelled = None;
        if !matches!(definition, Definition::User(_)) {
            modelled = self.meta_call(goal, context, &state)?;
            if modelled.is_none() {
                modelled = self.builtin(goal, &state)?;
            }
        }
        let procedure = self.procedure(goal.predicate, context.scope);
        let successes = match (modelled, procedure, definition) {
            (Some(successes), ..) => successes,
            (_, Some(procedure), _) => self.call(goal, procedure, context, state)?,
            (.., Definition::Builtin(record)) => self.other_builtin(goal, record, state)?,
            // The library may have passed one of its private helpers as a goal.
            _ if self.procedure(goal.predicate, Scope::Library).is_some() => {
                return Err(Obstacle::Unmodelled(goal.predicate));
            }
            _ => {
                self.outcome
                    .undefined
                    .extend(asserted.is_empty().then_some(goal.predicate));
                Vec::new()
            }
        };
        asserted.extend(successes);
        Ok(asserted)
    }

    fn disjoin(
        &mut self,
        left: Ref<'a>,
        right: Ref<'a>,
        context: Context<'a>,
        state: State<'a>,
    ) -> Successes<'a> {
        if let Some([test, then]) = left
            .term
            .split(Atom::ARROW)
            .or(left.term.split(Atom::SOFT_ARROW))
        {
            return self.branch(
                left.part(test),
                Some(left.part(then)),
                Some(right),
                context,
                state,
            );
        }
        let copy = self.fork(&state)?;
        let mut successes = self.solve(left, context, copy)?;
        successes.extend(self.solve(right, context, state)?);
        Ok(successes)
    }

    /// If-then-else. A branch that is missing fails.
    pub fn branch(
        &mut self,
        test: Ref<'a>,
        then: Option<Ref<'a>>,
        otherwise: Option<Ref<'a>>,
        context: Context<'a>,
        state: State<'a>,
    ) -> Successes<'a> {
        let mut successes = Vec::new();
        let copy = self.fork(&state)?;
        for passed in self.solve(test, context, copy)? {
            if let Some(then) = then {
                successes.extend(self.solve(then, context, passed)?);
            }
        }
        if let Some(otherwise) = otherwise {
            for failed in self.failed(test, context, state)? {
                successes.extend(self.solve(otherwise, context, failed)?);
            }
        }
        Ok(successes)
    }

    /// The state once the goal has failed, unless it cannot fail.
    pub fn failed(
        &mut self,
        goal: Ref<'a>,
        context: Context<'a>,
        mut state: State<'a>,
    ) -> Successes<'a> {
        let exclusions = self.exclusions(&[goal], &state, &[goal], context.scope, &state)?;
        Exclusion::add(exclusions, &mut state);
        Ok(Vec::from_iter(state.apply_exclusions()?.then_some(state)))
    }
}
