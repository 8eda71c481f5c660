//! Built-in predicates on terms that hold unknown inputs.

use super::branch::Branch;
use super::stop::{Obstacle, Stop};
use super::task::{Goal, Task};
use crate::analysis::builtins::{
    comparison, is_native, is_test, makes_constants, may_call_goal, works_on_terms,
};
use crate::analysis::store::{Cell, Detached, Id, TooLarge};
use crate::analysis::{BuiltinClass, Scope};
use crate::term::{Indicator, Symbol, atom};

impl<'a> Branch<'a> {
    pub fn builtin(
        &mut self,
        goal: Goal<'a>,
        called: Indicator,
        class: BuiltinClass,
    ) -> Result<bool, Stop> {
        let args: Vec<Id> = self
            .store
            .callable(goal.term)
            .into_iter()
            .flat_map(|it| it.1)
            .collect();
        let name = called.name.as_str();
        // New constants without end would escape LP-check.
        let is_computed = works_on_terms(called)
            || self.calls.check.is_none() && (makes_constants(called) || name == "between");
        match (name, &args[..]) {
            // An error only ends the query sooner.
            ("true" | "otherwise" | "nl" | "flush_output", [])
            | ("write" | "writeq" | "writeln" | "print" | "tab" | "put_char", [_])
            | ("$must_be_count" | "$must_be_partial_list" | "$must_be_callable", [_])
            | ("must_be", [_, _]) => {}
            ("fail" | "false", []) => return Ok(false),
            ("throw", [_]) | ("halt", [] | [_]) => return self.raise(),
            ("=" | "unify_with_occurs_check", &[left, right]) => {
                return Ok(self.unify(left, right)?);
            }
            ("==", &[left, right]) => return Ok(self.identical(left, right)?),
            ("copy_term", &[original, copy]) => {
                let Detached { term, inputs } = self.store.detach(original)?;
                let made = self.store.import(term.view(), &inputs)?;
                return Ok(self.unify(made, copy)?);
            }
            ("is", &[result, expression]) => return self.is(goal.term, result, expression),
            (_, &[left, right]) if let Some(holds) = comparison(name) => {
                return self.compare(goal.term, [left, right], holds);
            }
            (_, &[term]) if let Some(holds) = self.has_type(name, term) => return Ok(holds),
            _ if let Some(holds) = self.meta_call(goal, name, &args)? => return Ok(holds),
            _ if is_computed
                && is_native(called)
                && let Some(holds) = self.compute(goal.term)? =>
            {
                return Ok(holds);
            }
            _ if is_test(called) => self.doubts += 1,
            ("format", &[text] | &[text, _]) => self.format(text)?,
            ("format", &[sink, text, _]) => {
                self.format(text)?;
                self.guess(sink, 0, false)?
            }
            ("between", &[low, high, value]) => self.between(goal, [low, high, value])?,
            ("=..", [_, _]) | ("arg", [_, _, _]) => self.guess(goal.term, self.step(), false)?,
            _ if class == BuiltinClass::Finite => {
                self.guess(goal.term, 0, makes_constants(called))?
            }
            _ => {
                return Err(Stop::GiveUp(
                    Obstacle::Unmodelled(called),
                    self.location(&goal),
                ));
            }
        }
        Ok(true)
    }

    fn format(&mut self, text: Id) -> Result<(), TooLarge> {
        if may_call_goal(self.store.export(text)?.0.view()) {
            (self.doubts, self.incomplete) = (self.doubts + 1, true);
        }
        Ok(())
    }

    fn between(&mut self, goal: Goal<'a>, [low, high, value]: [Id; 3]) -> Result<(), TooLarge> {
        let is_open = matches!(self.store.get(value).1, Cell::Free);
        match self.store.get(high).1 {
            Cell::Constant(Symbol::Atom(_)) if is_open => {
                let term = self.store.compound(atom!("$from"), &[low, value]);
                let (scope, literal) = (Scope::Library, false);
                self.push(Task::Solve(Goal {
                    term,
                    scope,
                    literal,
                    ..goal
                }));
                Ok(())
            }
            // An unknown limit might be `inf`.
            limit => self.guess(value, 0, matches!(limit, Cell::Constant(_))),
        }
    }

    /// An ordinary variable is identical to nothing else, but inputs may be.
    fn identical(&mut self, left: Id, right: Id) -> Result<bool, TooLarge> {
        let mark = self.store.mark();
        let unified = self.unify(left, right)?;
        let mut changes = self.store.changes(mark).iter();
        Ok(unified && changes.all(|(_, old)| matches!(old, Cell::Input(_))))
    }

    /// `None` if the name is no type test.
    fn has_type(&mut self, test: &str, term: Id) -> Option<bool> {
        let cell = self.store.get(term).1;
        let (is_atom, is_compound) = (
            matches!(cell, Cell::Constant(Symbol::Atom(_))),
            matches!(cell, Cell::Functor(_)),
        );
        let holds = match test {
            "var" => return Some(matches!(cell, Cell::Free)),
            "nonvar" => return Some(!matches!(cell, Cell::Free)),
            "atom" => is_atom,
            "compound" => is_compound,
            "callable" => is_atom || is_compound,
            "atomic" => matches!(cell, Cell::Constant(_)),
            "number" => matches!(cell, Cell::Constant(_)) && !is_atom,
            "integer" => matches!(cell, Cell::Constant(Symbol::Int(_) | Symbol::Big(_))),
            "float" => matches!(cell, Cell::Constant(Symbol::Float(_))),
            _ => return None,
        };
        let is_unknown = matches!(cell, Cell::Input(_));
        self.doubts += usize::from(is_unknown);
        Some(holds || is_unknown)
    }
}
