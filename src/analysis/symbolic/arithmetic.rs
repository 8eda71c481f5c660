//! Exact integer arithmetic for all rounds of a loop at once.

use std::cmp::Ordering;

use super::terms::{Id, Node, Terms};
use crate::analysis::constraints::{Decided, Part};
use crate::term::Symbol;

/// Expressions may nest this deep, so evaluation may recurse.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// `Line(start, step)` is `start + step * n` in round `n`, counted from 0.
    Line(i64, i64),
    /// Some integer.
    Unknown,
}

use Value::{Line, Unknown};

impl Value {
    pub fn of(node: &Node) -> Option<Value> {
        match *node {
            Node::Constant(Symbol::Int(value)) => Some(Line(value, 0)),
            Node::Varying(value) => Some(value),
            _ => None,
        }
    }

    pub fn node(self) -> Node {
        match self {
            Line(value, 0) => Node::Constant(Symbol::Int(value)),
            _ => Node::Varying(self),
        }
    }

    /// The outcome of a comparison, if it is the same in every round.
    pub fn compare(self, other: Value, test: impl Fn(Ordering) -> bool) -> Option<bool> {
        let Line(start, step) = self.plus(other.times(Line(-1, 0))) else {
            return None;
        };
        let first = start.cmp(&0);
        let last = step.cmp(&0).then(first);
        let meets_zero = first != last && start.checked_rem(step)? == 0;
        let between = if meets_zero { Ordering::Equal } else { first };
        let outcome = test(first);
        (test(between) == outcome && test(last) == outcome).then_some(outcome)
    }

    fn plus(self, other: Value) -> Value {
        match (self, other) {
            (Line(a, b), Line(c, d)) => line(a.checked_add(c), b.checked_add(d)),
            _ => Unknown,
        }
    }

    fn times(self, other: Value) -> Value {
        match (self, other) {
            (Line(a, b), Line(factor, 0)) | (Line(factor, 0), Line(a, b)) => {
                line(a.checked_mul(factor), b.checked_mul(factor))
            }
            _ => Unknown,
        }
    }
}

/// What overflows is still an integer.
fn line(start: Option<i64>, step: Option<i64>) -> Value {
    start.zip(step).map_or(Unknown, |(a, b)| Line(a, b))
}

impl Terms<'_> {
    /// The plain goal that does what a comparison of `library(clpfd)` does, if all its operands are
    /// integers. The checkers evaluate no function that means something else there.
    pub fn as_arithmetic(&mut self, name: &str, sides: [Id; 2]) -> Option<(&'static str, [Id; 2])> {
        let decided = Decided::read(name, sides, |id| match self.node(id) {
            Node::Unbound => Part::Unbound,
            Node::Compound(name, args) => Part::Function(*name, args.clone()),
            Node::Rigid(_) => Part::Other,
            _ => Part::Known,
        })?;
        Some(decided.as_arithmetic(|name, args| self.compound(name, args.to_vec())))
    }
}

/// `None` if the evaluation might raise an error or give a float.
pub fn evaluate(terms: &Terms, expression: Id) -> Option<Value> {
    nested(terms, expression, MAX_DEPTH)
}

fn nested(terms: &Terms, expression: Id, depth: usize) -> Option<Value> {
    terms.fuel.spend(1)?;
    let Node::Compound(name, args) = terms.node(expression) else {
        return Value::of(terms.node(expression));
    };
    let values = args
        .iter()
        .map(|&it| nested(terms, it, depth.checked_sub(1)?));
    Some(
        match (name.as_str(), &values.collect::<Option<Vec<_>>>()?[..]) {
            ("+", &[left, right]) => left.plus(right),
            ("-", &[left, right]) => left.plus(right.times(Line(-1, 0))),
            ("*", &[left, right]) => left.times(right),
            ("-", &[value]) => value.times(Line(-1, 0)),
            ("abs", &[Line(value, 0)]) => line(value.checked_abs(), Some(0)),
            ("min", &[Line(left, 0), Line(right, 0)]) => Line(left.min(right), 0),
            ("max", &[Line(left, 0), Line(right, 0)]) => Line(left.max(right), 0),
            ("//", &[Line(left, 0), Line(right @ 1.., 0)]) => Line(left / right, 0),
            ("mod", &[Line(start, step), Line(modulus @ 1.., 0)]) if step % modulus == 0 => {
                Line(start.rem_euclid(modulus), 0)
            }
            ("//" | "mod" | "rem", &[_, divisor])
                if divisor.compare(Line(0, 0), Ordering::is_ne)? =>
            {
                Unknown
            }
            ("abs", [_]) | ("min" | "max", [_, _]) => Unknown,
            _ => return None,
        },
    )
}
