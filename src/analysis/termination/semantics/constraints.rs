//! What is known once a constraint has been posted.
//!
//! One that waits can only make a later step fail or bind its variables, so those become `Any` and
//! it is forgotten. A goal that waits could do anything, and stays unmodelled.

use super::executor::{Executor, Goal};
use super::state::{Ref, State};
use super::{Comparison, Kind, Obstacle, ROOT};
use crate::analysis::constraints::{Decided, Part};
use crate::program::calls;
use crate::term::{Atom, Indicator, Symbol, Term, atom};

impl<'a> Executor<'a> {
    /// Whether the goal may succeed, if it is a constraint of which more is known than its record says.
    pub fn constraint(
        &mut self,
        goal: &Goal<'a>,
        state: &mut State<'a>,
    ) -> Result<Option<bool>, Obstacle> {
        let (name, args) = (goal.predicate.name.as_str(), &goal.args[..]);
        let (term, kind) = match (name, args) {
            (_, &[left, right]) if let Some(decided) = decided(name, [left, right], state) => {
                return self.decide(goal, decided.unknown, state).map(Some);
            }
            ("dif", &[left, right]) => {
                state.impose(Kind::Any, left)?;
                state.impose(Kind::Any, right)?;
                return self.differ(left, right, state).map(Some);
            }
            ("in", &[value, domain]) if state.kind(value)? >= Kind::Ground => {
                return self.confine(value, domain, state).map(Some);
            }
            ("ins", &[list, _])
            | ("all_different" | "all_distinct", &[list])
            | ("sum", &[list, _, _]) => (list, Kind::Spine),
            ("label", &[list]) | ("labeling", &[_, list]) => (list, Kind::Exact),
            ("indomain", &[value]) => (value, Kind::Integer),
            _ => return Ok(None),
        };
        for &arg in args {
            state.impose(Kind::Any, arg)?;
        }
        state.impose(kind, term).map(Some)
    }

    fn decide(
        &mut self,
        goal: &Goal<'a>,
        unknown: Option<Ref<'a>>,
        state: &mut State<'a>,
    ) -> Result<bool, Obstacle> {
        let (Some(comparison), &[left, right]) = (Comparison::of(goal.predicate), &goal.args[..])
        else {
            return Err(Obstacle::Unmodelled(goal.predicate));
        };
        if let Some(unknown) = unknown {
            state.impose(Kind::Integer, unknown)?;
        }
        // It has refused all but integers. Under the flag `iso`, `is/2` may make a float of them.
        if !self.problem.program.iso {
            state.impose(Kind::Exact, left)?;
            state.impose(Kind::Exact, right)?;
        }
        self.compare(left, comparison, right, state)
    }

    /// `Value in Low..High` for a known value. A bound such as `sup` says nothing.
    fn confine(
        &mut self,
        value: Ref<'a>,
        domain: Ref<'a>,
        state: &mut State<'a>,
    ) -> Result<bool, Obstacle> {
        let domain = state.deref(domain);
        let mut holds =
            state.impose(Kind::Integer, value)? && state.impose(Kind::Ground, domain)?;
        let bounds = domain.term.split::<2>(atom!("..")).into_iter().flatten();
        for (bound, comparison) in bounds.zip([Comparison::AtLeast, Comparison::AtMost]) {
            let bound = domain.part(bound);
            if state.kind(bound)? == Kind::Integer {
                holds = holds && self.compare(value, comparison, bound, state)?;
            }
        }
        Ok(holds)
    }

    /// Whether a comparison of `library(clpfd)` can fail only where the plain one would. It also
    /// fails where a side has no value, as `1 // 0` has none.
    pub fn is_plain_test(&self, sides: [Ref; 2], state: &State) -> Result<bool, Obstacle> {
        let both = state.compound(Atom::PLUS, &sides)?;
        let both = both.view();
        Ok(state.resolved_kind(both) >= Kind::Exact
            && partial_functions(both) == 0
            && (both.vars().all(|var| state.var_kind(var) == Kind::Integer)
                || !self.passes_partial_functions()))
    }

    /// Whether an expression that may have no value is written anywhere as data.
    fn passes_partial_functions(&self) -> bool {
        let program = &self.problem.program;
        let evaluates = |called: Indicator| {
            let is_arithmetic = called.parts() == ("is", 2) || Comparison::of(called).is_some();
            is_arithmetic && program.get(called).is_none()
        };
        let mut clauses = program.predicates().iter().flat_map(|it| &it.clauses);
        partial_functions(self.table.nodes[ROOT].call.pattern.term.view()) > 0
            || clauses.any(|clause| {
                let goals = calls(clause.body_term()).into_iter();
                let arithmetic = goals.filter(|it| it.indicator.is_some_and(evaluates));
                let evaluated: usize = arithmetic.map(|it| partial_functions(it.goal)).sum();
                partial_functions(clause.term.view()) > evaluated
            })
    }
}

fn decided<'a>(name: &str, sides: [Ref<'a>; 2], state: &State<'a>) -> Option<Decided<Ref<'a>>> {
    Decided::read(name, sides, |term| {
        let term = state.deref(term);
        match (state.kind(term), term.term.indicator()) {
            (Ok(Kind::Fresh), _) => Part::Unbound,
            (Ok(kind), _) if kind >= Kind::Ground => Part::Known,
            (Ok(_), Some(function)) => Part::Function(function.name, term.args().collect()),
            _ => Part::Other,
        }
    })
}

/// How many functions in a term have no value for some integers.
fn partial_functions(term: Term) -> usize {
    let is_partial = |part: &Term| match part.indicator().map(Indicator::parts) {
        Some(("//" | "div" | "mod" | "rem" | "rdiv", 2)) => {
            !matches!(part.args().last().map(Term::root), Some(Symbol::Int(1..)))
        }
        Some(("msb" | "lsb" | "popcount", 1)) => true,
        _ => false,
    };
    let parts = (0..term.size()).map(|position| term.at(position));
    parts.filter(is_partial).count()
}
