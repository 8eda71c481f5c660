//! Sets of terms, each of which binding a variable never leaves.

use std::rc::Rc;

use super::limits::Limits;
use crate::term::{Atom, Symbol};

/// A larger set of constants is not listed.
const MAX_CONSTANTS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Only in a pattern: an unbound variable, which occurs just where the pattern shows it.
    Free,
    OneOf(Rc<[Symbol]>),
    Integer,
    /// A float within these finite bounds.
    Float(f64, f64),
    Shape(Atom, Rc<[Kind]>),
    /// Any term, perhaps unbound, that holds no variable which is known to be free.
    Any,
    /// Any term at all, even a variable with a goal waiting on it. Nothing may look into it.
    Hidden,
}

/// A functor and one of its arguments, along which terms nest as a list does along its tails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axis {
    pub name: Atom,
    pub arity: usize,
    pub hole: usize,
}

/// One level of such a nest, with the kinds of the other arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub axis: Axis,
    pub others: Rc<[Kind]>,
    /// On the integers in them, if any are known.
    pub limits: Limits,
}

impl Axis {
    pub const LIST: Axis = Axis {
        name: Atom::DOT,
        arity: 2,
        hole: 1,
    };
}

impl Link {
    pub fn list(item: Kind) -> Link {
        Link {
            axis: Axis::LIST,
            others: Rc::new([item]),
            limits: Vec::new(),
        }
    }
}

impl Kind {
    /// Whether it or a part of it is this kind.
    pub fn mentions(&self, part: &Kind) -> bool {
        match self {
            Kind::Shape(_, parts) => parts.iter().any(|it| it.mentions(part)),
            _ => self == part,
        }
    }

    pub fn includes(&self, other: &Kind) -> bool {
        match (self, other) {
            (Kind::Free, _) | (_, Kind::Free) => false,
            (Kind::Hidden, _) => true,
            (Kind::Any, _) => !other.mentions(&Kind::Hidden),
            (Kind::OneOf(own), Kind::OneOf(others)) => others.iter().all(|it| own.contains(it)),
            (Kind::Integer, _) => other.is_integer(),
            (Kind::Float(low, high), _) => other.floats().is_some_and(|(least, most)| {
                low.total_cmp(&least).is_le() && most.total_cmp(high).is_le()
            }),
            (Kind::Shape(name, own), Kind::Shape(same, others)) => {
                name == same && Kind::include(own, others)
            }
            _ => false,
        }
    }

    pub fn include(own: &[Kind], others: &[Kind]) -> bool {
        own.len() == others.len() && own.iter().zip(others).all(|(a, b)| a.includes(b))
    }

    /// A kind that includes both. Repeated unions come to an end.
    pub fn union(&self, other: &Kind) -> Kind {
        if self.includes(other) {
            return self.clone();
        }
        if let Some(((low, high), (least, most))) = self.floats().zip(other.floats()) {
            let low = [low, 0.0]
                .into_iter()
                .find(|it| [low, least].iter().all(|own| it.total_cmp(own).is_le()));
            let high = [high, -0.0]
                .into_iter()
                .find(|it| [high, most].iter().all(|own| it.total_cmp(own).is_ge()));
            return Kind::Float(low.unwrap_or(f64::MIN), high.unwrap_or(f64::MAX));
        }
        match (self, other) {
            (Kind::OneOf(own), Kind::OneOf(others)) => {
                let new = others.iter().filter(|it| !own.contains(it));
                let all: Rc<[_]> = own.iter().chain(new).cloned().collect();
                if all.len() <= MAX_CONSTANTS {
                    return Kind::OneOf(all);
                }
            }
            (Kind::Shape(name, own), Kind::Shape(same, others))
                if name == same && own.len() == others.len() =>
            {
                return Kind::Shape(*name, Kind::unions(own, others));
            }
            _ => {}
        }
        let mut wider = [Kind::Integer, Kind::Any].into_iter();
        (wider.find(|it| it.includes(self) && it.includes(other))).unwrap_or(Kind::Hidden)
    }

    pub fn unions(own: &[Kind], others: &[Kind]) -> Rc<[Kind]> {
        own.iter().zip(others).map(|(a, b)| a.union(b)).collect()
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Kind::OneOf(all) => all
                .iter()
                .all(|it| matches!(it, Symbol::Int(_) | Symbol::Big(_))),
            _ => *self == Kind::Integer,
        }
    }

    /// The bounds, if it has only finite floats.
    fn floats(&self) -> Option<(f64, f64)> {
        match self {
            Kind::Float(low, high) => Some((*low, *high)),
            Kind::OneOf(all) => {
                let floats = all.iter().map(|it| match *it {
                    Symbol::Float(bits) => Some(f64::from_bits(bits)).filter(|it| it.is_finite()),
                    _ => None,
                });
                let floats = floats.collect::<Option<Vec<_>>>()?.into_iter();
                floats
                    .clone()
                    .min_by(f64::total_cmp)
                    .zip(floats.max_by(f64::total_cmp))
            }
            _ => None,
        }
    }
}
