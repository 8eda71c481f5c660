//! The built-ins whose outcome the sizes settle. Any chance of an error rejects the proof.

use std::cmp::Ordering::{Equal, Greater, Less};

use dashu_int::IBig;

use super::case::Case;
use crate::analysis::builtins::comparison;
use crate::analysis::nontermination::induction::lemma::{Relation, Sort, Tower};
use crate::analysis::nontermination::induction::polynomial::Polynomial;
use crate::analysis::symbolic::{Checker, Id, Node, Run, Value};
use crate::term::{Atom, FlatTerm, Symbol};

/// Expressions may nest this deep, so evaluation may recurse.
const MAX_DEPTH: usize = 50;

impl<'a> Run<'a, Case<'a>> {
    pub fn builtin(&mut self, name: &str, args: &[Id]) -> Option<bool> {
        match (name, args) {
            ("is", &[result, expression]) => {
                let value = self.evaluate(expression, MAX_DEPTH)?;
                self.give(result, value)
            }
            (_, &[left, right]) if let Some(holds) = comparison(name) => {
                let gap = self
                    .evaluate(left, MAX_DEPTH)?
                    .minus(&self.evaluate(right, MAX_DEPTH)?);
                // Only a border at which the outcome changes is worth a case.
                if holds(Less) != holds(Equal) && !self.own.is_at_least_zero(gap.clone())? {
                    return Some(holds(Less));
                }
                let is_greater =
                    holds(Greater) != holds(Equal) && self.own.is_at_least_zero(gap.plus(-1))?;
                Some(holds(if is_greater { Greater } else { Equal }))
            }
            (_, &[left, right])
                if let Some((name, sides)) = self.terms.as_arithmetic(name, [left, right]) =>
            {
                self.builtin(name, &sides)
            }
            ("dif", &[left, right])
                if self.terms.is_ground(left)? && self.terms.is_ground(right)? =>
            {
                self.builtin("\\==", args)
            }
            ("==" | "\\==", &[left, right]) => {
                Some(self.equate(left, right, false)?? == (name == "=="))
            }
            ("length", &[list, length]) if *self.terms.node(length) == Node::Unbound => {
                let value = self.length(list)?;
                self.give(length, value)
            }
            ("succ", &[number, next]) if *self.terms.node(next) == Node::Unbound => {
                let value = self.integer(number)?;
                self.own.is_at_least_zero(value.clone())?.then_some(())?;
                self.give(next, value.plus(1))
            }
            ("is_list", &[list]) => self.length(list).map(|_| true),
            ("ground", &[term]) => self.terms.is_ground(term),
            (_, &[term]) => {
                let term = self.expose(term)?;
                match self.integer(term) {
                    Some(_) => Value::Unknown.node().has_type(name),
                    None => self.terms.node(term).has_type(name),
                }
            }
            _ => None,
        }
    }

    /// Unifies the term with an integer.
    fn give(&mut self, result: Id, value: Polynomial) -> Option<bool> {
        let node = match value.as_constant().and_then(|it| i64::try_from(it).ok()) {
            Some(known) => Node::Constant(Symbol::Int(known)),
            None => Node::Parameter(self.own.add(&Sort::Integer, Some(value))),
        };
        let value = self.terms.add(node);
        self.unify(result, value)
    }

    fn length(&mut self, list: Id) -> Option<Polynomial> {
        let [head, tail] = [1, 0].map(|it| FlatTerm::leaf(Symbol::Var(it)));
        let lists = Sort::Tower(Tower {
            layer: FlatTerm::compound(Atom::DOT, &[head.view(), tail.view()]),
            elements: vec![Sort::Any],
            base: FlatTerm::atom(Atom::NIL),
        });
        self.size(&lists, list)?
    }

    fn evaluate(&mut self, expression: Id, depth: usize) -> Option<Polynomial> {
        self.terms.fuel.spend(20)?;
        let expression = self.expose(expression)?;
        let Node::Compound(name, args) = self.terms.node(expression).clone() else {
            return self.integer(expression);
        };
        let values = args
            .iter()
            .map(|&it| self.evaluate(it, depth.checked_sub(1)?));
        let value = match (name.as_str(), &values.collect::<Option<Vec<_>>>()?[..]) {
            ("+", [left, right]) => left.plus_times(1, right),
            ("-", [left, right]) => left.minus(right),
            ("*", [left, right]) => left.times(right),
            ("-", [value]) => value.scaled(-1),
            ("abs", [value]) => value.scaled(self.sign(value)?),
            (name @ ("min" | "max"), [left, right]) => {
                let is_left = self.own.is_at_least_zero(left.minus(right))? == (name == "max");
                if is_left { left } else { right }.clone()
            }
            (name @ ("div" | "mod" | "//" | "rem"), [dividend, divisor]) => {
                let divisor = divisor.as_constant().filter(|&it| *it > IBig::ZERO)?;
                // The last two round towards zero.
                let sign = if matches!(name, "div" | "mod") {
                    1
                } else {
                    self.sign(dividend)?
                };
                let quotient = self.own.facts.new_unknown();
                let rest = dividend.scaled(sign).plus_times(-divisor, &quotient);
                for bound in [rest.plus(-divisor).complement(), rest.clone()] {
                    self.own.facts.assume(&Relation::AtLeastZero(bound));
                }
                if matches!(name, "div" | "//") {
                    quotient
                } else {
                    rest
                }
                .scaled(sign)
            }
            _ => return None,
        };
        value.is_small().then_some(value)
    }

    fn sign(&mut self, value: &Polynomial) -> Option<i8> {
        Some(if self.own.is_at_least_zero(value.clone())? {
            1
        } else {
            -1
        })
    }
}
