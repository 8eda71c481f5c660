//! What is known once a built-in has succeeded.

use super::exclusion::Exclusion;
use super::executor::{Executor, Goal, Successes};
use super::kind::gives_integer;
use super::state::{Ref, State};
use super::{Claim, Comparison, Gap, Kind, Obstacle};
use crate::analysis::constraints::plain_name;
use crate::program::{Record, Solutions, formatted_goals};
use crate::term::{Atom, Indicator, Symbol, Term};

static ZERO: [Symbol; 1] = [Symbol::Int(0)];

impl<'a> Executor<'a> {
    /// Runs the goal if it is one of the built-ins whose effect is modelled.
    pub fn builtin(
        &mut self,
        goal: &Goal<'a>,
        before: &State<'a>,
    ) -> Result<Option<Vec<State<'a>>>, Obstacle> {
        use Kind::{Any, Ground, Integer, Spine};
        let mut after = before.clone();
        let state = &mut after;
        let zero = Ref::new(Term::starting(&ZERO));
        let succeeds = match (goal.predicate.name.as_str(), &goal.args[..]) {
            ("=" | "==" | "unify_with_occurs_check", &[left, right]) => {
                self.unify(state, &[left], &[right])?
            }
            ("\\=", &[left, right]) => self.differ(left, right, state)?,
            ("\\==", &[left, right]) => {
                let is_ground = state.kind(left)?.min(state.kind(right)?) >= Ground;
                !is_ground || self.differ(left, right, state)?
            }
            ("is", &[result, expression]) => self.evaluate(result, expression, state)?,
            _ if let Some(holds) = self.constraint(goal, state)? => holds,
            (name, [_, _]) if plain_name(name).is_some() => return Ok(None),
            (_, &[left, right]) if let Some(comparison) = Comparison::of(goal.predicate) => {
                self.compare(left, comparison, right, state)?
            }
            (name, &[term]) if let Some(kind) = kind_after_test(name) => {
                decide_type(name, term, state) != Some(false) && state.impose(kind, term)?
            }
            ("succ", &[low, high]) => {
                impose_all(state, goal, &[Integer, Integer])?
                    && self.compare(zero, Comparison::AtMost, low, state)?
                    && self.compare(low, Comparison::Less, high, state)?
            }
            ("between", &[low, high, value]) => {
                self.require_bound(
                    goal,
                    state.kind(high)? >= Kind::Exact || state.kind(value)? >= Ground,
                )?;
                impose_all(state, goal, &[Integer, Ground, Integer])?
                    && self.compare(low, Comparison::AtMost, value, state)?
                    && self.compare(value, Comparison::AtMost, high, state)?
            }
            ("length", &[list, length]) => {
                self.require_bound(goal, state.kind(list)?.max(state.kind(length)?) >= Spine)?;
                state.record(Claim::Length, &[list, length])?;
                impose_all(state, goal, &[Spine, Integer])?
                    && self.compare(zero, Comparison::AtMost, length, state)?
            }
            ("sort" | "msort" | "keysort", &[list, sorted]) | ("sort", &[_, _, list, sorted]) => {
                state.impose(Spine, list)?;
                state.record(Claim::Selection, &[sorted, list])?;
                state.impose(state.kind(list)?, sorted)?
            }
            ("memberchk", &[_, list]) => {
                let kind = state.kind(list)?.part(1);
                impose_all(state, goal, &[kind, Any])?
            }
            ("$must_be_count", &[count]) => {
                state.impose(Integer, count)?
                    && self.compare(zero, Comparison::AtMost, count, state)?
            }
            ("must_be", &[expected, term]) => {
                let kind = match state.deref(expected).term.as_atom().map(Atom::as_str) {
                    Some("integer" | "nonneg" | "positive_integer") => Integer,
                    Some("list") => Spine,
                    _ => Any,
                };
                state.impose(kind, term)?
            }
            ("arg", &[_, term, argument]) => {
                let kind = state.kind(term)?.part(usize::MAX);
                state.record(Claim::Argument, &[argument, term])?;
                impose_all(state, goal, &[Integer, Any, kind])?
            }
            ("=..", &[term, list]) if state.kind(term)?.max(state.kind(list)?) >= Ground => {
                impose_all(state, goal, &[Ground, Ground])?
            }
            ("=..", [_, _]) => impose_all(state, goal, &[Any, Spine])?,
            ("functor", [_, _, _]) => impose_all(state, goal, &[Any, Ground, Integer])?,
            ("copy_term", &[original, copy]) => {
                state.impose(state.kind(original)?.max(Any), copy)?
            }
            ("atom_length" | "string_length" | "char_code", [_, _]) => {
                impose_all(state, goal, &[Ground, Integer])?
            }
            ("sub_atom" | "sub_string", [_, _, _, _, _]) => {
                impose_all(state, goal, &[Ground, Integer, Integer, Integer, Ground])?
            }
            ("assert" | "asserta" | "assertz" | "retract" | "retractall", &[clause]) => {
                self.change(goal, clause, state)?
            }
            ("format", &[.., text, given]) => {
                let (text, given) = (state.resolve(text)?, state.resolve(given)?);
                let goals = formatted_goals(text.view(), Some(given.view()));
                goals.filter(Vec::is_empty).ok_or(Obstacle::UnknownGoal)?;
                goal.args.len() == 2 || state.impose(Any, goal.args[0])?
            }
            ("sleep", &[seconds]) => {
                let number = state.deref(seconds).term.root().number();
                let is_finite = number.is_some_and(|it| it.to_f64().is_finite());
                if !is_finite && state.kind(seconds)? < Kind::Exact {
                    return Err(Obstacle::Unmodelled(goal.predicate));
                }
                true
            }
            _ => return Ok(None),
        };
        Ok(Some(Vec::from_iter(succeeds.then_some(after))))
    }

    /// Any other built-in does whatever its record allows, and must have finitely many answers.
    pub fn other_builtin(
        &mut self,
        goal: &Goal<'a>,
        record: &Record,
        mut state: State<'a>,
    ) -> Successes<'a> {
        match record.solutions() {
            Solutions::None => return Ok(Vec::new()),
            Solutions::Endless { .. } => return Err(Obstacle::Endless(goal.predicate)),
            _ if record.is_finite() && record.goals.is_empty() => {}
            _ => return Err(Obstacle::Unmodelled(goal.predicate)),
        }
        for (position, &arg) in goal.args.iter().enumerate() {
            let kind = match record.grounds.contains(position) {
                true => Kind::Ground,
                false if record.traits.binds_nothing => continue,
                false => Kind::Any,
            };
            if !state.impose(kind, arg)? {
                return Ok(Vec::new());
            }
        }
        Ok(vec![state])
    }

    pub fn succeed_anyhow(&mut self, goal: &Goal<'a>, mut state: State<'a>) -> Successes<'a> {
        for &arg in &goal.args {
            state.impose(Kind::Any, arg)?;
        }
        Ok(vec![state])
    }

    fn require_bound(&mut self, goal: &Goal, is_bounded: bool) -> Result<(), Obstacle> {
        is_bounded
            .then_some(())
            .ok_or(Obstacle::Endless(goal.predicate))
    }

    pub fn differ(
        &mut self,
        left: Ref<'a>,
        right: Ref<'a>,
        state: &mut State<'a>,
    ) -> Result<bool, Obstacle> {
        let mut unified = self.fork(state)?;
        if self.unify(&mut unified, &[left], &[right])? {
            let exclusion = Exclusion::new(&[left, right], state, &unified, &[])?;
            Exclusion::add(Vec::from_iter(exclusion), state);
        }
        Ok(true)
    }

    fn evaluate(
        &mut self,
        result: Ref<'a>,
        expression: Ref<'a>,
        state: &mut State<'a>,
    ) -> Result<bool, Obstacle> {
        let Some(is_exact) = self.operand(expression, state)? else {
            return Ok(false);
        };
        if is_exact {
            state.record(Claim::AnyOf(vec![Comparison::Equal]), &[result, expression])?;
        }
        let function = state.deref(expression).term.indicator();
        let is_integer = is_exact || function.is_some_and(gives_integer);
        state.impose(
            if is_integer {
                Kind::Integer
            } else {
                Kind::Ground
            },
            result,
        )
    }

    /// Floats are left alone: `X - 1` need not be less than `X`.
    pub fn compare(
        &mut self,
        left: Ref<'a>,
        comparison: Comparison,
        right: Ref<'a>,
        state: &mut State<'a>,
    ) -> Result<bool, Obstacle> {
        let exactness = self.operand(left, state)?.zip(self.operand(right, state)?);
        if exactness == Some((true, true)) {
            state.record(Claim::AnyOf(vec![comparison]), &[left, right])?;
        }
        Ok(exactness.is_some())
    }

    /// Whether an expression that was evaluated is an exact integer; `None` for a sure error.
    fn operand(
        &mut self,
        expression: Ref<'a>,
        state: &mut State<'a>,
    ) -> Result<Option<bool>, Obstacle> {
        let resolved = state.resolve(expression)?;
        if resolved
            .view()
            .vars()
            .any(|var| state.var_kind(var) == Kind::Fresh)
        {
            self.outcome.unbound_arithmetic = self.location();
            return Ok(None);
        }
        let is_exact = state.resolved_kind(resolved.view()) >= Kind::Exact;
        state.impose(Kind::Ground, expression)?;
        Ok(Some(is_exact))
    }

    /// Under the logical update view a call sees finitely many clauses, so facts may come and go.
    fn change(
        &mut self,
        goal: &Goal<'a>,
        clause: Ref<'a>,
        state: &mut State<'a>,
    ) -> Result<bool, Obstacle> {
        let is_plain = |functor: &Indicator| !matches!(functor.parts(), (":-" | ":", 2));
        let Some(predicate) = state.deref(clause).term.indicator().filter(is_plain) else {
            return Err(match goal.predicate.name.as_str().starts_with("assert") {
                true => Obstacle::NewRule(goal.predicate),
                false => Obstacle::Unmodelled(goal.predicate),
            });
        };
        if !self.may_change(predicate) {
            self.outcome.gaps.push(Gap::Change(predicate));
        }
        state.impose(Kind::Any, clause)
    }
}

fn impose_all(state: &mut State, goal: &Goal, kinds: &[Kind]) -> Result<bool, Obstacle> {
    let mut pairs = goal.args.iter().zip(kinds);
    pairs.try_fold(true, |holds, (&arg, &kind)| {
        Ok(holds && state.impose(kind, arg)?)
    })
}

/// If this is a type test, the least kind of a term that passes it.
fn kind_after_test(name: &str) -> Option<Kind> {
    Some(match name {
        "var" | "nonvar" | "compound" | "callable" => Kind::Fresh,
        "is_list" => Kind::Spine,
        "atom" | "atomic" | "number" | "float" | "ground" => Kind::Ground,
        "integer" => Kind::Integer,
        _ => return None,
    })
}

/// The result of a type test, if it is the same for all that the term stands for.
pub fn decide_type(name: &str, term: Ref, state: &State) -> Option<bool> {
    let term = state.deref(term);
    let root = match term.var().map(|var| state.var_kind(var)) {
        Some(Kind::Fresh) => return kind_after_test(name).map(|_| name == "var"),
        Some(Kind::Any) => return None,
        Some(Kind::Integer) => Some(&ZERO[0]),
        Some(_) => None,
        None => Some(term.term.root()),
    };
    Some(match name {
        "var" => false,
        "nonvar" => true,
        "atom" => matches!(root?, Symbol::Atom(_)),
        "atomic" => !matches!(root?, Symbol::Struct { .. }),
        "compound" => matches!(root?, Symbol::Struct { .. }),
        "callable" => root?.indicator().is_some(),
        "number" => root?.number().is_some(),
        "integer" => matches!(root?, Symbol::Int(_) | Symbol::Big(_)),
        "float" => matches!(root?, Symbol::Float(_)),
        _ => return None,
    })
}
