//! Arithmetic on unknown numbers. It gives up wherever there may be an error, an overflow included.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

use super::database::Database;
use super::facts::{Linear, quotient};
use super::interpreter::Interpreter;
use super::kind::{Kind, Link};
use super::terms::{Id, Node, Step, Stuck, Terms};
use super::unify::Truth;
use crate::arrange::Arrange;
use crate::term::{Atom, Builder, Number, Symbol, atom};

#[derive(Clone)]
pub enum Value {
    Integer(Linear),
    /// Its bounds, which are infinite only if they are equal.
    Float(f64, f64),
}

use Value::{Float, Integer};

impl Value {
    fn of(number: Number) -> Step<Value> {
        match number {
            Number::Float(value) if value.is_nan() => Err(Stuck::Unknown),
            Number::Float(value) => Ok(Float(value, value)),
            _ => Ok(Integer(Linear::constant(
                number.to_big().unwrap_or_default(),
            ))),
        }
    }

    fn constant(&self) -> Option<Number> {
        match self {
            Integer(value) => Some(value.as_constant()?.clone().into()),
            Float(low, high) => (low.to_bits() == high.to_bits()).then_some(Number::Float(*low)),
        }
    }
}

impl Interpreter<'_, '_> {
    pub fn evaluate(&mut self, expression: Id) -> Step<Value> {
        let (mut order, mut pending) = (Vec::new(), vec![expression]);
        while let Some(id) = pending.pop() {
            self.terms.spend(8)?;
            let mut id = self.terms.peek(id);
            match self.terms.node(id) {
                Node::Compound(_, args) => pending.extend(args.iter().rev()),
                Node::Run(.., last) => pending.push(*last),
                Node::Unknown(Kind::OneOf(_)) => id = self.terms.view(id)?,
                _ => {}
            }
            order.push(id);
        }
        let mut values = Vec::new();
        for id in order.into_iter().rev() {
            let value = match self.terms.node(id).clone() {
                Node::Constant(Symbol::Atom(name)) => self.function(name, &[])?,
                Node::Constant(constant) => Value::of(constant.number().ok_or(Stuck::Unknown)?)?,
                Node::Integer(value) => Integer(self.terms.facts().simplified(&value)),
                Node::Unknown(Kind::Float(low, high)) => Float(low, high),
                Node::Compound(name, args) => {
                    let operands: Vec<_> =
                        values.drain(values.len() - args.len()..).rev().collect();
                    self.function(name, &operands)?
                }
                Node::Run(link, count, _) if let Some(Integer(last)) = values.pop() => Integer(
                    self.terms
                        .repeated(id, &link, &count, last)
                        .ok_or(Stuck::Unknown)?,
                ),
                _ => return Err(Stuck::Unknown),
            };
            values.push(value);
        }
        values.pop().ok_or(Stuck::Unknown)
    }

    pub fn number(&mut self, value: Value) -> Id {
        match (value.constant(), value) {
            (_, Integer(value)) => self.terms.abridged(value),
            (Some(constant), _) => self.terms.add(Node::Constant(constant.into())),
            (None, Float(low, high)) => self.terms.some(&Kind::Float(low, high)),
        }
    }

    pub fn compare(&mut self, a: Id, b: Id, holds: fn(Ordering) -> bool) -> Step<Truth> {
        use Ordering::*;
        let (a, b, terms) = (self.evaluate(a)?, self.evaluate(b)?, &mut self.terms);
        if let (Integer(a), Integer(b)) = (&a, &b) {
            let excess = a.minus(b);
            let order = match [Less, Equal, Greater].map(holds) {
                [less, _, greater] if less == greater => {
                    if terms.is_zero(excess)? {
                        Equal
                    } else {
                        Less
                    }
                }
                [less, equal, _] if less == equal => {
                    if terms.decide(&excess.plus(-1))? {
                        Greater
                    } else {
                        Less
                    }
                }
                _ => {
                    if terms.decide(&excess)? {
                        Greater
                    } else {
                        Less
                    }
                }
            };
            return Ok(holds(order).into());
        }
        let ((low, high), (least, most)) = (terms.bounds(&a), terms.bounds(&b));
        let orders = [
            (Less, low < most),
            (Equal, low <= most && least <= high),
            (Greater, high > least),
        ];
        let outcomes = orders
            .into_iter()
            .filter(|it| it.1)
            .map(|it| Truth::from(holds(it.0)));
        Ok(outcomes
            .reduce(|a, b| if a == b { a } else { Truth::Maybe })
            .unwrap_or(Truth::Maybe))
    }

    fn function(&mut self, name: Atom, operands: &[Value]) -> Step<Value> {
        let (terms, is_iso) = (&mut self.terms, self.database.machine.flags.iso);
        let constants: Option<Vec<_>> = operands.iter().map(Value::constant).collect();
        let is_plain = matches!(
            name.as_str(),
            "+" | "-" | "*" | "//" | "mod" | "abs" | "min" | "max"
        );
        let are_integers = operands.iter().all(|it| matches!(it, Integer(_)));
        match (name.as_str(), operands, constants) {
            ("/" | "**", ..) if is_iso && are_integers => Err(Stuck::Unknown),
            (.., Some(constants)) if !(is_plain && are_integers) => {
                computed(self.database, name, constants).ok_or(Stuck::Unknown)?
            }
            (name, [Integer(a)], _) => terms.unary(name, a.clone()).map(Integer),
            (name, [Integer(a), Integer(b)], _) => terms.binary(name, a, b).map(Integer),
            (name, [a, b], _) => terms.on_floats(name, a, b).ok_or(Stuck::Unknown),
            _ => Err(Stuck::Unknown),
        }
    }
}

fn computed(database: &Database, name: Atom, operands: Vec<Number>) -> Option<Step<Value>> {
    let mut goal = Builder::new();
    goal.open(atom!("is"), 2);
    goal.leaf(Symbol::Var(0));
    goal.open(name, operands.len() as u32);
    operands.into_iter().for_each(|it| goal.leaf(it.into()));
    let answers = database.compute(&goal.finish())?;
    Some(Value::of(answers.first()?.symbols().last()?.number()?))
}

impl Terms<'_> {
    /// An integer with no bound is infinite as a float.
    fn bounds(&self, value: &Value) -> (f64, f64) {
        let real = |bound: Option<IBig>, none| bound.map_or(none, |it| Number::from(it).to_f64());
        match value {
            Integer(value) => (
                real(self.least(value), -f64::INFINITY),
                real(self.most(value), f64::INFINITY),
            ),
            Float(low, high) => (*low, *high),
        }
    }

    /// Rounding keeps the order, so the results at the corners bound all others.
    fn on_floats(&self, name: &str, a: &Value, b: &Value) -> Option<Value> {
        let ((low, high), (least, most)) = (self.bounds(a), self.bounds(b));
        let operation: fn(f64, f64) -> f64 = match name {
            "+" => |a, b| a + b,
            "-" => |a, b| a - b,
            "*" => |a, b| a * b,
            "/" if least > 0.0 || most < 0.0 => |a, b| a / b,
            _ => return None,
        };
        let mut corners =
            [(low, least), (low, most), (high, least), (high, most)].map(|(a, b)| operation(a, b));
        corners.arrange_by(f64::total_cmp);
        let mut all = corners.iter().chain([&low, &high, &least, &most]);
        all.all(|it| it.is_finite())
            .then_some(Float(corners[0], corners[3]))
    }

    fn unary(&mut self, name: &str, a: Linear) -> Step<Linear> {
        Ok(match name {
            "+" | "integer" | "truncate" | "round" | "floor" | "ceiling" => a,
            "-" => a.times(-1),
            "abs" => {
                if self.decide(&a)? {
                    a
                } else {
                    a.times(-1)
                }
            }
            "sign" if self.decide(&a)? => Linear::constant(u8::from(self.decide(&a.plus(-1))?)),
            "sign" => Linear::constant(-1),
            _ => return Err(Stuck::Unknown),
        })
    }

    fn binary(&mut self, name: &str, a: &Linear, b: &Linear) -> Step<Linear> {
        let small = b
            .as_constant()
            .and_then(|it| u8::try_from(it).ok())
            .filter(|&it| it < 64);
        Ok(match (name, small) {
            ("+", _) => a.clone().plus_times(1, b),
            ("-", _) => a.minus(b),
            ("*", _) => self.product(a, b),
            ("min" | "max", _) => if self.decide(&a.minus(b))? == (name == "max") {
                a
            } else {
                b
            }
            .clone(),
            ("div", _) => self.divide(a, b)?.0,
            ("mod", _) => self.divide(a, b)?.1,
            ("//" | "rem", _) => {
                let sign = if self.decide(a)? { 1 } else { -1 };
                let (quotient, remainder) = self.divide(&a.times(sign), b)?;
                if name == "rem" { remainder } else { quotient }.times(sign)
            }
            ("/", Some(1..)) => quotient(a, &b.constant).ok_or(Stuck::Unknown)?,
            ("<<", Some(shift)) => a.times(1_u64 << shift),
            (">>", Some(shift)) => self.divide(a, &Linear::constant(1_u64 << shift))?.0,
            ("/\\", Some(1)) => self.divide(a, &Linear::constant(2))?.1,
            ("^" | "**", Some(exponent @ ..5)) => {
                (0..exponent).fold(Linear::constant(1), |power, _| self.product(&power, a))
            }
            ("^" | "**", _) if self.entails(b) => {
                let power = self.result("^", a, b);
                if self.entails(&a.clone().plus(-2)) {
                    self.know([power.minus(b).plus(-1)]);
                }
                power
            }
            ("gcd", _) => {
                let divisor = self.result("gcd", a, b);
                self.know([divisor.clone()]);
                divisor
            }
            _ => return Err(Stuck::Unknown),
        })
    }

    /// Notes that none of these is negative, as follows from what an unknown stands for.
    fn know<const N: usize>(&mut self, bounds: [Linear; N]) {
        bounds
            .iter()
            .for_each(|it| self.world_mut().facts.insert(it));
    }

    /// Each pair of bounds on the factors gives a linear bound on the product (McCormick).
    fn product(&mut self, a: &Linear, b: &Linear) -> Linear {
        if let Some((factor, other)) =
            (a.as_constant().zip(Some(b))).or(b.as_constant().zip(Some(a)))
        {
            self.fuel.spend(factor.as_sign_words().1.len().pow(2));
            return other.times(factor.clone());
        }
        let product = self.result("*", a, b);
        let ends = |it| [(1, self.least(it)), (-1, self.most(it))];
        let (own, others) = (ends(a), ends(b));
        for ((sign, end), (other_sign, other)) in
            own.iter().flat_map(|a| others.iter().map(move |b| (a, b)))
        {
            if let (Some(end), Some(other)) = (end, other) {
                let corner = product
                    .clone()
                    .plus_times(-end, b)
                    .plus_times(-other, a)
                    .plus(end * other);
                self.know([corner.times(sign * other_sign)]);
            }
        }
        if a == b {
            self.know([product.minus(a), product.clone().plus_times(1, a)]);
        }
        product
    }

    /// The quotient, rounded down, and the remainder, for a divisor above zero.
    fn divide(&mut self, a: &Linear, divisor: &Linear) -> Step<(Linear, Linear)> {
        let below = divisor.clone().plus(-1);
        if !self.decide(&below)? {
            return Err(Stuck::Unknown);
        }
        let (whole, mut remainder) = (
            self.result("div", a, divisor),
            self.result("mod", a, divisor),
        );
        if let Some(divisor) = divisor.as_constant() {
            if let Some(exact) = quotient(&a.clone().plus(-&a.constant), divisor) {
                let rest = Linear::constant((&a.constant).rem_euclid(divisor));
                return Ok((exact.plus((&a.constant).div_euclid(divisor)), rest));
            }
            remainder = a.clone().plus_times(-divisor, &whole);
        } else if !self.decide(a)? {
            self.know([whole.times(-1).plus(-1), whole.minus(a)]);
        } else if self.decide(&below.minus(a))? {
            return Ok((Linear::default(), a.clone()));
        } else {
            self.know([
                whole.clone().plus(-1),
                a.minus(&whole),
                a.minus(divisor).minus(&remainder),
            ]);
        }
        self.know([remainder.clone(), below.minus(&remainder)]);
        Ok((whole, remainder))
    }

    /// The value of a run such as `N-1-1-1`, given that of its last term.
    fn repeated(&mut self, run: Id, link: &Link, count: &Linear, last: Linear) -> Option<Linear> {
        let operands: Vec<_> = match &*link.others {
            [Kind::OneOf(all)] => all
                .iter()
                .map(|it| it.number()?.to_big())
                .collect::<Option<_>>()?,
            [Kind::Integer] => Vec::new(),
            _ => return None,
        };
        let (some, ends) = (
            self.result("run", &Linear::constant(run), &last),
            operands.iter().min().zip(operands.iter().max()),
        );
        let sign = match (link.axis.name.as_str(), link.axis.hole) {
            ("+", _) => 1,
            ("-", 0) => -1,
            ("-" | "*", _) => return Some(some),
            ("//" | "mod", 0) if ends.is_some_and(|it| *it.0 > IBig::ZERO) => return Some(some),
            _ => return None,
        };
        let sum = match ends {
            Some((least, most)) if least == most => count.times(least.clone()),
            Some((least, most)) => {
                self.know([
                    some.clone().plus_times(-least, count),
                    count.times(most.clone()).minus(&some),
                ]);
                some
            }
            None => some,
        };
        Some(last.plus_times(sign, &sum))
    }
}
