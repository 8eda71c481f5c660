//! Constraints in the moded tree. `dif/2` waits as it does in a run. An arithmetic constraint is
//! followed only if it is decided at once.

use super::branch::Branch;
use super::stop::Stop;
use super::task::Goal;
use crate::analysis::builtins::comparison;
use crate::analysis::constraints::{Decided, Part};
use crate::analysis::store::{Cell, Id};
use crate::program::Record;
use crate::term::Atom;

impl<'a> Branch<'a> {
    pub fn post(&mut self, goal: Goal<'a>, record: &Record, args: &[Id]) -> Result<bool, Stop> {
        let name = record.indicator.name.as_str();
        let is_unbound = |&side: &Id| matches!(self.store.get(side).1, Cell::Free);
        let is_definition = name == "#=" && args.iter().any(is_unbound);
        match (name, args) {
            ("dif", &[left, right]) => return Ok(self.differ([left, right])?),
            (_, &[left, right])
                if let Some(decided) =
                    Decided::read(name, [left, right], |it| self.operand(it)) =>
            {
                let (name, sides) =
                    decided.as_arithmetic(|name, args| self.store.compound(name, args));
                let plain = self.store.compound(Atom::new(name), &sides);
                return match comparison(name) {
                    Some(holds) => self.compare(plain, sides, holds),
                    None => self.is(plain, sides[0], sides[1]),
                };
            }
            _ => self.doubts += 1,
        }
        let mut waits = false;
        (self.store).walk(goal.term, |store, id| {
            waits |= matches!(store.get(id).1, Cell::Free)
        })?;
        self.incomplete |= waits;
        if waits && !is_definition && self.bound.is_none() {
            self.bound = Some((record.indicator, self.location(&goal)));
        }
        Ok(true)
    }

    fn operand(&self, term: Id) -> Part<Id> {
        match (self.store.get(term).1, self.store.callable(term)) {
            (Cell::Free, _) => Part::Unbound,
            (Cell::Functor(_), Some((function, args))) => {
                Part::Function(function.name, args.collect())
            }
            _ => Part::Known,
        }
    }
}
