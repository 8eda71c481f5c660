//! Control constructs, and the built-ins that call a goal.

use super::exclusion::Exclusion;
use super::executor::{Context, Executor, Goal, Successes, conjuncts, first_cut};
use super::state::{Ref, State};
use super::{Kind, Obstacle};
use crate::analysis::{Definition, Scope};
use crate::term::{Atom, Symbol, Term};

/// Bounds the recursion over nested goals.
const MAX_DEPTH: usize = 100;
/// The most states at one point of a body.
const MAX_STATES: usize = 400;

static NIL: [Symbol; 1] = [Symbol::Atom(Atom::NIL)];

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
            for state in states {
                if let Some(clause) = context.clause.filter(|_| context.scope == Scope::User) {
                    self.site = Some((clause, goal.term));
                }
                for mut success in self.apply(goal, &[], context, state)? {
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

    fn solve_once(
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
    fn apply(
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
            (.., Definition::Builtin(class)) => self.other_builtin(goal, class, state)?,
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
    fn branch(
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
    fn failed(
        &mut self,
        goal: Ref<'a>,
        context: Context<'a>,
        mut state: State<'a>,
    ) -> Successes<'a> {
        let exclusions = self.exclusions(&[goal], &state, &[goal], context.scope, &state)?;
        Exclusion::add(exclusions, &mut state);
        Ok(Vec::from_iter(state.apply_exclusions()?.then_some(state)))
    }

    /// Runs the goal if it is one of the built-ins that call another.
    fn meta_call(
        &mut self,
        goal: &Goal<'a>,
        context: Context<'a>,
        state: &State<'a>,
    ) -> Result<Option<Vec<State<'a>>>, Obstacle> {
        let copy = || state.clone();
        let successes = match (goal.predicate.name.as_str(), &goal.args[..]) {
            ("call", &[closure, ref extra @ ..]) => self.apply(closure, extra, context, copy())?,
            (":", &[module, closure, ref extra @ ..]) => {
                let scope = match state
                    .deref(module)
                    .term
                    .as_atom()
                    .ok_or(Obstacle::UnknownGoal)?
                {
                    Atom::SYSTEM => Scope::Library,
                    _ => Scope::User,
                };
                let mut inner = context;
                (inner.scope, inner.clause) = (scope, None);
                self.apply(state.deref(closure), extra, inner, copy())?
            }
            ("time", &[inner]) | ("^", &[_, inner]) => self.solve(inner, context, copy())?,
            ("once", &[inner]) => self.solve_once(inner, context, copy())?,
            ("\\+" | "not", &[inner]) => {
                self.solve_once(inner, context, copy())?;
                self.failed(inner, context, copy())?
            }
            ("ignore", &[inner]) => [self.solve(inner, context, copy())?, vec![copy()]].concat(),
            ("forall", &[generator, test]) => {
                self.branch(generator, Some(test), None, context, copy())?;
                vec![copy()]
            }
            ("catch", &[inner, catcher, recovery]) => {
                let mut caught = copy();
                caught.impose(Kind::Any, catcher)?;
                [
                    self.solve(inner, context, copy())?,
                    self.solve(recovery, context, caught)?,
                ]
                .concat()
            }
            ("findall", &[template, inner, list]) => {
                self.collect(template, inner, list, context, copy())?
            }
            ("bagof" | "setof", &[template, inner, list]) => {
                let mut successes = self.collect(template, inner, list, context, copy())?;
                for success in &mut successes {
                    success.impose(Kind::Any, inner)?;
                }
                successes
            }
            ("aggregate_all", &[operation, inner, result]) => {
                self.solve(inner, context, copy())?;
                let kind = match state.deref(operation).term.indicator().map(|it| it.parts()) {
                    Some(("count", 0)) => Kind::Integer,
                    Some(("bag" | "set", 1)) => Kind::Spine,
                    _ => Kind::Any,
                };
                let mut after = copy();
                Vec::from_iter(after.impose(kind, result)?.then_some(after))
            }
            ("phrase", &[rule, list, ref rest @ ..])
                if rest.len() <= 1 && is_nonterminal(state.deref(rule).term) =>
            {
                let rest = rest
                    .first()
                    .copied()
                    .unwrap_or(Ref::new(Term::starting(&NIL)));
                self.apply(rule, &[list, rest], context, copy())?
            }
            _ => return Ok(None),
        };
        Ok(Some(successes))
    }

    fn collect(
        &mut self,
        template: Ref<'a>,
        goal: Ref<'a>,
        list: Ref<'a>,
        context: Context<'a>,
        mut state: State<'a>,
    ) -> Successes<'a> {
        let mut kind = Kind::Exact;
        for solved in self.solve(goal, context, state.clone())? {
            kind = kind.min(solved.kind(template)?.enclosed(1));
        }
        state.impose(kind, list)?;
        Ok(vec![state])
    }
}

/// Whether a grammar body is a plain call, which takes the two lists as extra arguments.
fn is_nonterminal(body: Term) -> bool {
    let is_control = |name| {
        matches!(
            name,
            "," | ";" | "|" | "->" | "*->" | "\\+" | "!" | "{}" | "." | "[]" | ":"
        )
    };
    body.indicator()
        .is_some_and(|functor| !is_control(functor.name.as_str()))
}
