//! Built-in predicates on terms that hold unknown inputs.

use super::branch::Branch;
use super::stop::{Obstacle, Stop};
use super::task::{Goal, Task};
use crate::analysis::Scope;
use crate::analysis::builtins::comparison;
use crate::analysis::store::{Cell, Detached, Id, TooLarge};
use crate::program::{Record, Solutions, formatted_goals};
use crate::term::{Atom, Symbol, atom};

impl<'a> Branch<'a> {
    pub fn builtin(&mut self, goal: Goal<'a>, record: &Record) -> Result<bool, Stop> {
        let args: Vec<Id> = self
            .store
            .callable(goal.term)
            .into_iter()
            .flat_map(|it| it.1)
            .collect();
        let name = record.indicator.name.as_str();
        // New constants without end would escape LP-check.
        let is_computed = record.is_native
            && record.is_pure()
            && (self.calls.check.is_none() || !record.makes_constants());
        match (name, &args[..]) {
            ("format", &[text, given]) => self.format(goal, text, given)?,
            ("format", &[sink, text, given]) => {
                self.guess(sink, 0, false)?;
                self.format(goal, text, given)?
            }
            // An error only ends the query sooner.
            _ if record.traits.never_fails => {}
            _ if record.solutions() == Solutions::None => {
                return if record.traits.errorless {
                    Ok(false)
                } else {
                    self.raise()
                };
            }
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
            _ if record.is_constraint() => return self.post(goal, record, &args),
            (_, &[term]) if let Some(holds) = self.has_type(name, term) => return Ok(holds),
            _ if let Some(holds) = self.meta_call(goal, name, &args)? => return Ok(holds),
            _ if is_computed && let Some(holds) = self.compute(goal.term)? => {
                return Ok(holds);
            }
            _ if record.is_test() => self.doubts += 1,
            ("between", &[low, high, value]) => self.between(goal, [low, high, value])?,
            ("=..", [_, _]) | ("arg", [_, _, _]) => self.guess(goal.term, self.step(), false)?,
            _ if record.is_finite() && record.goals.is_empty() => {
                self.guess(goal.term, 0, record.grounds_all())?
            }
            _ => {
                let obstacle = match name {
                    "freeze" | "when" | "put_attr" => Obstacle::Wakes(record.indicator),
                    _ => Obstacle::Unmodelled(record.indicator),
                };
                return Err(Stop::GiveUp(obstacle, self.location(&goal)));
            }
        }
        Ok(true)
    }

    /// Calls the goals of the directive `~@`, each for its first solution if it has one.
    fn format(&mut self, goal: Goal<'a>, text: Id, given: Id) -> Result<(), TooLarge> {
        let pair = self.store.compound(Atom::COMMA, &[text, given]);
        let (pair, cells) = self.store.export(pair)?;
        let parts = pair.view().split(Atom::COMMA);
        let goals = parts.and_then(|[text, given]| formatted_goals(text, Some(given)));
        if goals.as_ref().is_none_or(|it| !it.is_empty()) {
            (self.doubts, self.incomplete) = (self.doubts + 1, true);
        }
        let cells: Vec<_> = cells.into_iter().map(Some).collect();
        for called in goals.into_iter().flatten().rev() {
            let called = self.store.import(called, &cells)?;
            let term = self.store.compound(atom!("ignore"), &[called]);
            self.solve_in_library(term, goal);
        }
        Ok(())
    }

    fn solve_in_library(&mut self, term: Id, instead_of: Goal<'a>) {
        self.push(Task::Solve(Goal {
            term,
            scope: Scope::Library,
            literal: false,
            ..instead_of
        }));
    }

    fn between(&mut self, goal: Goal<'a>, [low, high, value]: [Id; 3]) -> Result<(), TooLarge> {
        let is_open = matches!(self.store.get(value).1, Cell::Free);
        match self.store.get(high).1 {
            Cell::Constant(Symbol::Atom(_)) if is_open => {
                let term = self.store.compound(atom!("$from"), &[low, value]);
                self.solve_in_library(term, goal);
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
            "number" => matches!(cell, Cell::Constant(it) if it.number().is_some()),
            "integer" => matches!(cell, Cell::Constant(Symbol::Int(_) | Symbol::Big(_))),
            "float" => matches!(cell, Cell::Constant(Symbol::Float(_))),
            _ => return None,
        };
        let is_unknown = matches!(cell, Cell::Input(_));
        self.doubts += usize::from(is_unknown);
        Some(holds || is_unknown)
    }
}
