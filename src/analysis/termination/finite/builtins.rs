//! Built-ins are run where no input can change their outcome. Elsewhere the case decides it.
//! An error that goes unseen only ends the query sooner.

use super::inputs::Snapshot;
use super::run::{Goal, Run, Task};
use crate::analysis::builtins::{
    comparison, is_computable, is_test, makes_constants, may_call_goal,
};
use crate::analysis::oracle::{self, Computed};
use crate::analysis::symbolic::{Id, Node, Value, evaluate};
use crate::analysis::{BuiltinClass, Scope};
use crate::program::grammar::translate_body;
use crate::term::{Atom, FlatTerm, Indicator, Symbol, atom};

impl Run<'_> {
    pub fn builtin(
        &mut self,
        mut goal: Goal,
        called: Indicator,
        args: &[Id],
        class: BuiltinClass,
    ) -> Option<bool> {
        let name = called.name.as_str();
        match (name, args) {
            ("true" | "otherwise" | "nl" | "flush_output", [])
            | ("write" | "writeq" | "writeln" | "print" | "tab" | "put_char", [_])
            | ("$must_be_count" | "$must_be_partial_list" | "$must_be_callable", [_])
            | ("must_be", [_, _]) => Some(true),
            ("fail" | "false", []) => Some(false),
            ("throw", [_]) | ("halt", [] | [_]) => self.raise(),
            ("format", &[text] | &[text, _] | &[_, text, _])
                if may_call_goal(self.snapshot(text)?.term.view()) =>
            {
                None
            }
            ("format", [_] | [_, _]) => Some(true),
            ("=" | "unify_with_occurs_check", &[left, right]) => self.unify(left, right, true),
            ("==", &[left, right]) => self.unify(left, right, false),
            ("copy_term", &[original, result]) => {
                let original = self.snapshot(original)?;
                let copy = self.copy(&original)?;
                self.unify(copy, result, true)
            }
            ("is", &[result, expression]) if let Some(value) = self.integer(expression) => {
                let value = self.terms.add(Node::Constant(Symbol::Int(value)));
                self.unify(result, value, true)
            }
            (_, &[left, right])
                if let Some(holds) = comparison(name)
                    && let Some((left, right)) = self.integer(left).zip(self.integer(right)) =>
            {
                Some(holds(left.cmp(&right)))
            }
            (_, &[term]) if let Some(holds) = self.terms.node(term).has_type(name) => Some(holds),
            ("call", [closure, extra @ ..]) => self.enter(goal, *closure, extra),
            ("^", &[_, inner]) => self.enter(goal, inner, &[]),
            (":", &[module, mut inner]) => {
                if self.terms.callable(module)?.0 == Atom::SYSTEM {
                    (goal.scope, inner) = (Scope::Library, self.terms.resolve(inner));
                }
                self.enter(goal, inner, &[])
            }
            ("phrase", &[body, list, ref rest @ ..]) => {
                let empty = self.terms.compound(Atom::NIL, Vec::new());
                self.phrase(goal, body, [list, *rest.first().unwrap_or(&empty)])
            }
            ("findall", &[template, inner, result]) => {
                let choice = self.choices.len();
                self.bags.push(Vec::new());
                self.offer(Task::Gather(result));
                self.push(Task::Collect(template, choice));
                self.enter(goal, inner, &[])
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
                self.compute(&call, called)
                    .or_else(|| self.suppose(&call, called, args, class))
            }
        }
    }

    fn integer(&self, expression: Id) -> Option<i64> {
        match evaluate(&self.terms, expression)? {
            Value::Line(value, 0) => Some(value),
            _ => None,
        }
    }

    fn phrase(&mut self, mut goal: Goal, body: Id, lists: [Id; 2]) -> Option<bool> {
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

    /// Offers the machine's own answers, and fails into the first.
    fn compute(&mut self, call: &Snapshot, called: Indicator) -> Option<bool> {
        (is_computable(called) && call.unbound().count() == call.leaves.len()).then_some(())?;
        let computed = oracle::compute(&call.term);
        self.terms.fuel.spend(oracle::work(&computed))?;
        let Computed::Answers(answers) = computed? else {
            return self.raise();
        };
        let tuple = self.terms.compound(Atom::COMMA, call.cells());
        for answer in self.terms.import_all(&answers)?.into_iter().rev() {
            self.offer(Task::Unify(answer, tuple));
        }
        Some(false)
    }

    /// Follows an outcome that is not known, if all that it binds becomes ground.
    fn suppose(
        &mut self,
        call: &Snapshot,
        called: Indicator,
        args: &[Id],
        class: BuiltinClass,
    ) -> Option<bool> {
        let is_ground = call.unbound().next().is_none();
        let is_finite = match (called.name.as_str(), args) {
            ("is", &[result, expression]) => {
                if self.snapshot(expression)?.unbound().next().is_some() {
                    return self.raise();
                }
                let value = self.new_input();
                return self.unify(result, value, true);
            }
            (name, _) if comparison(name).is_some() && !is_ground => return self.raise(),
            _ if is_test(called) => return Some(self.case.passes(self.choices.len())),
            // An unknown limit might be `inf`.
            ("between", &[_, high, _]) => is_ground || self.integer(high).is_some(),
            _ => makes_constants(called) || is_ground && class == BuiltinClass::Finite,
        };
        // One answer stands for any number of them, unless they are counted.
        (is_finite && self.bags.is_empty()).then_some(())?;
        for var in call.unbound() {
            let value = self.new_input();
            self.terms.bind(var, value)?;
        }
        Some(self.case.passes(self.choices.len()))
    }
}
