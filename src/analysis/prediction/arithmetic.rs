//! Arithmetic on unknown numbers. A comparison may go either way, and `is` yields a new input.
//! Both leave notes, from which `progress` tells whether a number has moved towards a bound.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::branch::Branch;
use super::digest::Digest;
use super::progress::{Guard, MAX_DEPTH};
use super::stop::Stop;
use crate::analysis::store::{Cell, Id, Input, Quantity, TooLarge};
use crate::term::Symbol;

/// Larger results become unknown, which keeps the alphabet of symbol strings finite.
const LARGEST_KNOWN: u64 = 300;

impl Branch<'_> {
    pub fn is(&mut self, goal: Id, result: Id, expression: Id) -> Result<bool, Stop> {
        let Some(recipe) = self.read(expression, |_| ())? else {
            return self.raise();
        };
        // Once an input has had a say, a counter may be in a loop of any length.
        let is_exact = self.doubts == 0 && self.store.narrowings == 0;
        let is_unchecked = self.calls.check.is_none();
        let cell = match self.value(expression, MAX_DEPTH) {
            Some(known) if is_unchecked || is_exact && known.unsigned_abs() <= LARGEST_KNOWN => {
                Cell::Constant(Symbol::Int(known))
            }
            None if is_unchecked && let Some(holds) = self.compute(goal)? => return Ok(holds),
            _ => {
                self.doubts += 1;
                let (tested, source) = ([0, 0], Some(expression as u32));
                let quantity = Some(Quantity {
                    tested,
                    source,
                    recipe,
                });
                Cell::Input(Input { stamp: 0, quantity })
            }
        };
        let value = self.store.add(cell);
        Ok(self.unify(result, value)?)
    }

    /// `holds` tells for which orders of the two sides the comparison succeeds.
    pub fn compare(
        &mut self,
        goal: Id,
        [left, right]: [Id; 2],
        holds: fn(Ordering) -> bool,
    ) -> Result<bool, Stop> {
        let is_bound = holds(Ordering::Less) != holds(Ordering::Greater);
        let [high, low] = if holds(Ordering::Greater) {
            [left, right]
        } else {
            [right, left]
        };
        let step = if is_bound { self.step() } else { 0 };
        for (side, expression) in [high, low].into_iter().enumerate() {
            let note = |it: &mut Quantity| it.tested[side] = it.tested[side].max(step);
            if self.read(expression, note)?.is_none() {
                return self.raise();
            }
        }
        if is_bound && self.calls.check.is_some() {
            let is_strict = !holds(Ordering::Equal);
            self.guards.push(Guard {
                step,
                low,
                high,
                is_strict,
            });
        }
        if let [Some(left), Some(right)] = [left, right].map(|it| self.value(it, MAX_DEPTH)) {
            return Ok(holds(left.cmp(&right)));
        }
        let computed = self.compute(goal)?;
        self.doubts += usize::from(computed.is_none());
        Ok(computed.unwrap_or(true))
    }

    /// Makes a note on each input of an expression, and gives the recipe for its value. `None` if a
    /// variable in it is unbound, which is an error.
    fn read(
        &mut self,
        expression: Id,
        note: impl Fn(&mut Quantity),
    ) -> Result<Option<u32>, TooLarge> {
        let (mut recipe, mut is_bound) = (Digest::default(), true);
        self.store
            .walk(expression, |store, id| match *store.get(id).1 {
                Cell::Input(mut input) => {
                    let quantity = input.quantity.get_or_insert_default();
                    note(quantity);
                    quantity.recipe.hash(&mut recipe);
                    store.set(id, Cell::Input(input));
                }
                Cell::Functor(function) => function.hash(&mut recipe),
                Cell::Constant(ref constant) => constant.hash(&mut recipe),
                _ => is_bound = false,
            })?;
        Ok(is_bound.then(|| recipe.finish() as u32))
    }

    /// The common cases of an expression with no input.
    fn value(&self, expression: Id, depth: usize) -> Option<i64> {
        let (id, function) = match self.store.get(expression) {
            (_, &Cell::Constant(Symbol::Int(known))) => return Some(known),
            (id, Cell::Functor(function)) => (id, function.parts()),
            _ => return None,
        };
        let arg = |place| self.value(id + place, depth.checked_sub(1)?);
        match function {
            ("-", 1) => arg(1)?.checked_neg(),
            ("+", 2) => arg(1)?.checked_add(arg(2)?),
            ("-", 2) => arg(1)?.checked_sub(arg(2)?),
            ("*", 2) => arg(1)?.checked_mul(arg(2)?),
            ("//", 2) => arg(1)?.checked_div(arg(2)?),
            ("mod", 2) => Some(arg(1)?.rem_euclid(arg(2).filter(|&it| it > 0)?)),
            _ => None,
        }
    }
}
