//! Arithmetic on unknown numbers.
//!
//! A comparison may go either way, and notes which of its variables it bounds. `is` yields a new
//! input, which counts as smaller only if it has moved towards a bound tested on the same link.

use std::cmp::Ordering;
use std::hash::Hash;

use super::explorer::Explorer;
use super::store::{Cell, Id, Input, Store};
use super::{Obstacle, Stop};
use crate::term::{Atom, Indicator, Symbol};

/// Larger results become unknown, which keeps the alphabet of symbol strings finite.
const LARGEST_KNOWN: u64 = 300;
/// Expressions may nest this deep, so evaluation may recurse.
const MAX_DEPTH: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Down,
    Up,
}

/// What is known of an input that has been used as a number.
#[derive(Clone, Copy, Default)]
pub struct Quantity {
    /// The latest step at which it was tested against a bound in each direction.
    bounds: [u32; 2],
    /// The step at which `is` made it, the input that it was made from, and which way it went.
    origin: Option<(u32, Option<u32>, Direction)>,
}

impl Quantity {
    /// All that decides when it counts as smaller, with each step told by its rank.
    pub fn steps(self, store: &Store, rank: impl Fn(u32) -> usize) -> impl Hash {
        let origin = self.origin.map(|(step, from, way)| {
            let earlier = from.map(|from| rank(bound(store, from as Id, way)));
            (rank(step), earlier, way as usize)
        });
        (self.bounds.map(rank), origin)
    }

    /// A small number that may well pass its tests.
    pub fn example(self) -> i64 {
        i64::from(self.bounds[0] > 0) - i64::from(self.bounds[1] > 0)
    }
}

/// What an expression comes to.
#[derive(Default)]
struct Value {
    known: Option<i64>,
    /// The inputs that it rises with (`true`) or falls with.
    inputs: Vec<(Id, bool)>,
    /// Which way it lies from the first of them, or from the number that it was computed from.
    moves: Option<Direction>,
}

/// The latest step at which this symbol of a goal got smaller, or nearer to a bound.
pub fn progress(store: &Store, id: Id) -> u32 {
    match *store.get(id).1 {
        Cell::Input(Input {
            stamp,
            quantity:
                Some(Quantity {
                    origin: Some((step, from, way)),
                    ..
                }),
        }) => {
            let earlier = from.map_or(0, |from| bound(store, from as Id, way));
            stamp.max(step.min(bound(store, id, way).max(earlier)))
        }
        Cell::Input(input) => input.stamp,
        // An expression such as `N - 1` may be passed on without being evaluated.
        Cell::Functor(Indicator {
            name: Atom::MINUS,
            arity: 2,
        }) => bound(store, id + 1, Direction::Down),
        Cell::Functor(Indicator {
            name: Atom::PLUS,
            arity: 2,
        }) => bound(store, id + 1, Direction::Up),
        _ => 0,
    }
}

fn bound(store: &Store, id: Id, way: Direction) -> u32 {
    match store.get(id).1 {
        Cell::Input(Input {
            quantity: Some(it), ..
        }) => it.bounds[way as usize],
        _ => 0,
    }
}

impl Explorer<'_> {
    pub(super) fn is(&mut self, goal: Id, result: Id, expression: Id) -> Result<bool, Stop> {
        let Some(value) = self.evaluate(expression)? else {
            return self.raise();
        };
        // Once an input has had a say, a counter may be in a loop of any length.
        let is_exact = self.doubts == 0 && self.store.narrowings == 0;
        let is_unchecked = self.check.is_none();
        let cell = match value.known {
            Some(known) if is_unchecked || is_exact && known.unsigned_abs() <= LARGEST_KNOWN => {
                Cell::Constant(Symbol::Int(known))
            }
            None if is_unchecked && let Some(holds) = self.compute(goal)? => return Ok(holds),
            _ => {
                self.doubts += 1;
                Cell::Input(self.result(&value))
            }
        };
        let value = self.store.add(cell);
        Ok(self.unify(result, value)?)
    }

    fn result(&self, value: &Value) -> Input {
        let from = value.inputs.first().map(|it| it.0);
        let mut quantity = Quantity::default();
        if let Some(way) = value.moves {
            quantity.origin = Some((self.step(), from.map(|it| it as u32), way));
            quantity.bounds[way as usize] = from.map_or(0, |from| bound(&self.store, from, way));
        }
        Input {
            stamp: 0,
            quantity: Some(quantity),
        }
    }

    /// `holds` tells for which orders of the two sides the comparison succeeds.
    pub(super) fn compare(
        &mut self,
        goal: Id,
        [left, right]: [Id; 2],
        holds: fn(Ordering) -> bool,
    ) -> Result<bool, Stop> {
        let (Some(left), Some(right)) = (self.evaluate(left)?, self.evaluate(right)?) else {
            return self.raise();
        };
        if let (Some(left), Some(right)) = (left.known, right.known) {
            return Ok(holds(left.cmp(&right)));
        }
        if let Some(holds) = self.compute(goal)? {
            return Ok(holds);
        }
        self.doubts += 1;
        let (less, greater) = (holds(Ordering::Less), holds(Ordering::Greater));
        let right = right
            .inputs
            .into_iter()
            .map(|(input, rises)| (input, !rises));
        for (input, rises) in left
            .inputs
            .into_iter()
            .chain(right)
            .filter(|_| less != greater)
        {
            let (way, step) = (
                if rises == greater {
                    Direction::Down
                } else {
                    Direction::Up
                },
                self.step(),
            );
            self.update(input, |quantity| quantity.bounds[way as usize] = step);
        }
        Ok(true)
    }

    fn update(&mut self, id: Id, change: impl FnOnce(&mut Quantity)) {
        if let Cell::Input(mut input) = *self.store.get(id).1 {
            change(input.quantity.get_or_insert_default());
            self.store.set(id, Cell::Input(input));
        }
    }

    /// `None` if a variable in it is unbound, which is an error.
    fn evaluate(&mut self, expression: Id) -> Result<Option<Value>, Obstacle> {
        let mut unbound = false;
        self.store.walk(expression, |store, id| {
            unbound |= matches!(store.get(id).1, Cell::Ordinary)
        })?;
        Ok((!unbound).then(|| self.value(expression, MAX_DEPTH)))
    }

    fn value(&mut self, expression: Id, depth: usize) -> Value {
        match self.store.get(expression) {
            (_, &Cell::Constant(Symbol::Int(known))) => Value {
                known: Some(known),
                ..Value::default()
            },
            (id, Cell::Input(_)) => {
                self.update(id, |_| ());
                Value {
                    inputs: vec![(id, true)],
                    ..Value::default()
                }
            }
            (
                id,
                &Cell::Functor(Indicator {
                    name,
                    arity: arity @ (1 | 2),
                }),
            ) if depth > 0 => {
                let last = self.value(id + arity as usize, depth - 1);
                match (name, arity) {
                    (Atom::MINUS, 1) => apply(
                        "-",
                        Value {
                            known: Some(0),
                            ..Value::default()
                        },
                        last,
                    ),
                    (_, 1) => Value::default(),
                    _ => apply(name.as_str(), self.value(id + 1, depth - 1), last),
                }
            }
            _ => Value::default(),
        }
    }
}

/// A step of unknown size may be zero or negative, so it moves no way, and the trials must decide.
fn apply(operator: &str, mut left: Value, mut right: Value) -> Value {
    use Direction::{Down, Up};
    let known = left
        .known
        .zip(right.known)
        .and_then(|(left, right)| match operator {
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "//" => left.checked_div(right),
            "mod" if right > 0 => Some(left.rem_euclid(right)),
            _ => None,
        });
    if matches!(operator, "+" | "*") && left.inputs.is_empty() && !right.inputs.is_empty() {
        std::mem::swap(&mut left, &mut right);
    }
    let moves = match (operator, right.known) {
        ("+", Some(1..)) | ("*", Some(2..)) | ("-", Some(..=-1)) => Some(Up),
        ("+", Some(..=-1)) | ("-" | ">>", Some(1..)) | ("//" | "/" | "div", Some(2..)) => {
            Some(Down)
        }
        ("mod" | "rem", None | Some(1..)) => Some(Down),
        _ => None,
    };
    let right_rises = !matches!(operator, "-" | ">>" | "mod" | "rem" | "//" | "/" | "div");
    let added = right
        .inputs
        .into_iter()
        .map(|(input, rises)| (input, rises == right_rises));
    left.inputs.extend(added);
    let rises_with_first = left.inputs.first().is_none_or(|it| it.1);
    Value {
        known,
        moves: moves.filter(|_| rises_with_first),
        inputs: left.inputs,
    }
}
