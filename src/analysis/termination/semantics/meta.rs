//! The built-ins and library predicates that call a goal.

use super::executor::{Context, Executor, Goal, Successes};
use super::state::{Ref, State};
use super::{Kind, Obstacle};
use crate::analysis::Scope;
use crate::analysis::builtins::is_nonterminal;
use crate::term::{Atom, Symbol, Term};

static NIL: [Symbol; 1] = [Symbol::Atom(Atom::NIL)];

impl<'a> Executor<'a> {
    /// Runs the goal if it is one of the built-ins that call another.
    pub fn meta_call(
        &mut self,
        goal: &Goal<'a>,
        context: Context<'a>,
        state: &State<'a>,
    ) -> Result<Option<Vec<State<'a>>>, Obstacle> {
        let copy = || state.clone();
        let successes = match (goal.predicate.name.as_str(), &goal.args[..]) {
            ("call", &[closure, ref extra @ ..]) => self.apply(closure, extra, context, copy())?,
            (":", &[module, closure, ref extra @ ..]) => {
                let module = state.deref(module).term.as_atom();
                let called = Goal::new(state.deref(closure), extra).map(|it| it.predicate);
                let scope = module
                    .zip(called)
                    .and_then(|(module, called)| self.problem.qualified(module, called));
                let scope = scope.ok_or(Obstacle::UnknownGoal)?;
                let mut inner = context;
                (inner.scope, inner.clause) = (scope, None);
                self.apply(state.deref(closure), extra, inner, copy())?
            }
            ("time" | "distinct", &[inner])
            | ("^" | "distinct" | "limit" | "offset", &[_, inner]) => {
                self.solve(inner, context, copy())?
            }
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
            ("findall", &[_, inner, list, tail]) => {
                self.solve(inner, context, copy())?;
                let mut after = copy();
                after.impose(Kind::Any, list)?;
                after.impose(Kind::Any, tail)?;
                vec![after]
            }
            (">>", &[parameters, body, ref args @ ..]) => {
                self.lambda(parameters, body, args, context, copy())?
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
                if rest.len() <= 1
                    && state
                        .deref(rule)
                        .term
                        .indicator()
                        .is_some_and(is_nonterminal) =>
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

    /// Calls a copy of `Parameters>>Body`.
    fn lambda(
        &mut self,
        parameters: Ref<'a>,
        body: Ref<'a>,
        args: &[Ref<'a>],
        mut context: Context<'a>,
        mut state: State<'a>,
    ) -> Successes<'a> {
        let [parameters, body] = state.copy([parameters, body])?;
        let (names, end) = parameters.term.list();
        if end.as_atom() != Some(Atom::NIL) || names.len() > args.len() {
            return Err(Obstacle::UnknownGoal);
        }
        let names: Vec<_> = names
            .into_iter()
            .map(|name| parameters.part(name))
            .collect();
        let (bound, extra) = args.split_at(names.len());
        if !self.unify(&mut state, bound, &names)? {
            return Ok(Vec::new());
        }
        (context.scope, context.clause) = (Scope::User, None);
        self.apply(body, extra, context, state)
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
