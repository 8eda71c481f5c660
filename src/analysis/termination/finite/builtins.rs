//! Built-ins are run where no input can change their outcome. Elsewhere the case decides it.
//! An error that goes unseen only ends the query sooner.

use super::case::Case;
use crate::analysis::Scope;
use crate::analysis::builtins::comparison;
use crate::analysis::symbolic::{Checker, Goal, Id, Node, Run, Snapshot, Task, Value, evaluate};
use crate::program::grammar::translate_body;
use crate::program::{Record, Solutions, formatted_goals};
use crate::term::{Atom, FlatTerm, Indicator, Symbol, atom};

impl<'a> Run<'a, Case> {
    pub fn builtin(&mut self, mut goal: Goal<'a>, record: &Record, args: &[Id]) -> Option<bool> {
        let name = record.indicator.name.as_str();
        if let ("format", &[.., text, given]) = (name, args) {
            let (text, given) = (self.snapshot(text)?.term, self.snapshot(given)?.term);
            formatted_goals(text.view(), Some(given.view())).filter(Vec::is_empty)?;
        }
        match (name, args) {
            _ if record.traits.never_fails => Some(true),
            _ if record.solutions() == Solutions::None => match record.traits.errorless {
                true => Some(false),
                false => self.raise(),
            },
            ("=" | "unify_with_occurs_check", &[left, right]) => self.unify(left, right),
            ("==", &[left, right]) => self.equate(left, right, false),
            ("copy_term", &[original, result]) => {
                let original = self.snapshot(original)?;
                let copy = original.copy(&mut self.terms)?;
                self.unify(copy, result)
            }
            ("is", &[result, expression]) if let Some(value) = self.integer(expression) => {
                let value = self.terms.add(Node::Constant(Symbol::Int(value)));
                self.unify(result, value)
            }
            (_, &[left, right])
                if let Some(holds) = comparison(name)
                    && let Some((left, right)) = self.integer(left).zip(self.integer(right)) =>
            {
                Some(holds(left.cmp(&right)))
            }
            (_, &[left, right])
                if let Some((name, sides)) = self.terms.as_arithmetic(name, [left, right]) =>
            {
                self.decide(name, sides)
            }
            ("dif", [_, _]) => {
                let call = self.snapshot(goal.term)?;
                let [left, right] = call.term.view().split(record.indicator.name)?;
                let unbound = call.unbound().count();
                self.own.has_waiting |= unbound > 0;
                let has_inputs = unbound < call.leaves.len();
                Some(left != right && (!has_inputs || self.own.passes(self.choices.len())))
            }
            (_, &[term]) if let Some(holds) = self.terms.node(term).has_type(name) => Some(holds),
            ("call", [closure, extra @ ..]) => self.enter(goal, *closure, extra),
            ("^", &[_, inner]) => self.enter(goal, inner, &[]),
            (":", &[module, inner, ref extra @ ..]) => {
                let (name, given) = self.terms.callable(inner)?;
                let called = Indicator::new(name, (given.len() + extra.len()) as u32);
                goal.scope = self
                    .problem
                    .qualified(self.terms.callable(module)?.0, called)?;
                self.enter(goal, self.terms.resolve(inner), extra)
            }
            ("phrase", &[body, list, ref rest @ ..]) => {
                let empty = self.terms.compound(Atom::NIL, Vec::new());
                self.phrase(goal, body, [list, *rest.first().unwrap_or(&empty)])
            }
            ("findall", &[template, inner, result]) => {
                self.find_all(goal, [template, inner, result])
            }
            ("between", &[low, high, value])
                if self.terms.callable(high).is_some()
                    && *self.terms.node(value) == Node::Unbound =>
            {
                (goal.term, goal.scope) = (
                    self.terms.compound(atom!("$from"), vec![low, value]),
                    Scope::Library,
                );
                self.push(Task::Solve(goal));
                Some(true)
            }
            _ => {
                let call = self.snapshot(goal.term)?;
                self.compute(&call, record.indicator)
                    .or_else(|| self.suppose(&call, record, args))
            }
        }
    }

    fn integer(&self, expression: Id) -> Option<i64> {
        match evaluate(&self.terms, expression)? {
            Value::Line(value, 0) => Some(value),
            _ => None,
        }
    }

    /// A constraint, as plain arithmetic. Unlike that, it fails where a function has no value.
    fn decide(&mut self, name: &str, [left, right]: [Id; 2]) -> Option<bool> {
        let value = self.integer(right);
        let (holds, is_sure) = match (comparison(name), self.integer(left).zip(value)) {
            (Some(holds), Some((left, right))) => (holds(left.cmp(&right)), true),
            (Some(_), None) => (true, false),
            (None, _) => {
                let result = match value {
                    Some(value) => self.terms.add(Node::Constant(Symbol::Int(value))),
                    None => self.new_input(),
                };
                (self.unify(left, result)?, value.is_some())
            }
        };
        Some(holds && (is_sure || self.own.passes(self.choices.len())))
    }

    fn phrase(&mut self, mut goal: Goal<'a>, body: Id, lists: [Id; 2]) -> Option<bool> {
        self.terms.callable(body)?;
        let body = self.snapshot(body)?;
        let mut cells = [&body.cells()[..], &lists].concat();
        let [before, after] = [2, 1].map(|it| FlatTerm::leaf(Symbol::Var(cells.len() as u32 - it)));
        let translated = translate_body(body.term.view(), before.view(), after.view()).ok()?;
        cells.extend(self.terms.variables(translated.view().var_bound()));
        let term = self.terms.import(translated.view(), &cells)?;
        goal.scope = Scope::User;
        self.enter(goal, term, &[])
    }

    /// Follows an outcome that is not known, if all that it binds becomes ground.
    fn suppose(&mut self, call: &Snapshot, record: &Record, args: &[Id]) -> Option<bool> {
        let is_ground = call.unbound().next().is_none();
        let is_finite = match (record.indicator.name.as_str(), args) {
            ("is", &[result, expression]) => {
                if self.snapshot(expression)?.unbound().next().is_some() {
                    return self.raise();
                }
                let value = self.new_input();
                return self.unify(result, value);
            }
            (name, _) if comparison(name).is_some() && !is_ground => return self.raise(),
            _ if record.is_test() => return Some(self.own.passes(self.choices.len())),
            // An unknown limit might be `inf`.
            ("between", &[_, high, _]) => is_ground || self.integer(high).is_some(),
            ("format", _) => is_ground,
            _ => {
                record.is_finite() && record.goals.is_empty() && (is_ground || record.grounds_all())
            }
        };
        // One answer stands for any number of them, unless they are counted.
        (is_finite && self.bags.is_empty()).then_some(())?;
        for var in call.unbound() {
            let value = self.new_input();
            self.terms.bind(var, value)?;
        }
        Some(self.own.passes(self.choices.len()))
    }
}
