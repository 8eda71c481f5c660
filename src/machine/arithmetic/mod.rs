//! Evaluating arithmetic expressions.

mod binary;
mod constrained;
mod medium;
mod unary;

use std::cmp::Ordering;
use std::sync::mpsc;
use std::time::Duration;

pub(super) use binary::Binary;
use dashu_int::IBig;
pub(super) use unary::Unary;

use super::cell::Tag;
use super::{Cell, Evaluation, Machine, Result, Type, View};
use crate::term::{Atom, Indicator, Number};

/// Declares functions, and how to find one by its name.
macro_rules! functions {
    ($kind:ident: $($variant:ident $($name:literal)|+,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(in crate::machine) enum $kind { $($variant),* }

        impl $kind {
            pub fn named(name: crate::term::Atom) -> Option<$kind> {
                use {crate::term::Atom, rustc_hash::FxHashMap, std::sync::LazyLock};
                static NAMES: LazyLock<FxHashMap<Atom, $kind>> = LazyLock::new(|| {
                    let names = [$($(($name, $kind::$variant),)+)*];
                    names.map(|(name, function)| (Atom::new(name), function)).into_iter().collect()
                });
                NAMES.get(&name).copied()
            }
        }
    };
}
use functions;

functions! { Constant:
    Pi "pi", E "e", Infinity "inf" | "infinite", Nan "nan", Epsilon "epsilon",
    MaxInteger "max_integer", MinInteger "min_integer", MaxTagged "max_tagged_integer",
    MinTagged "min_tagged_integer", Random "random" | "random_float", CpuTime "cputime",
    RealTime "realtime",
}

/// Expressions nested deeper than this are evaluated without recursion.
const SHALLOW: u32 = 24;

/// An expression, one level deep.
enum Node {
    Value(Number),
    Unary(Unary, Cell),
    Binary(Binary, Cell, Cell),
    ModularPower([Cell; 3]),
}

/// Whether `is/2` knows a function or a constant.
pub fn is_evaluable(Indicator { name, arity }: Indicator) -> bool {
    match arity {
        0 => Constant::named(name).is_some(),
        1 => Unary::named(name).is_some(),
        2 => name == Atom::DOT || Binary::named(name).is_some(),
        _ => arity == 3 && name.as_str() == "powm",
    }
}

impl Machine {
    /// One operation on an integer of this many bits may take longer than an interrupt can wait.
    pub const HUGE_BITS: usize = 1 << 19;

    pub fn evaluate(&mut self, expression: Cell) -> Result<Number> {
        match self.evaluate_small(expression, SHALLOW) {
            Some(value) => Ok(Number::Int(value.value())),
            None => self.evaluate_within(expression, SHALLOW),
        }
    }

    /// The value of an expression whose every part is a small integer.
    #[inline]
    fn evaluate_small(&self, expression: Cell, depth: u32) -> Option<Cell> {
        let term = self.deref(expression);
        match term.tag() {
            Tag::Int => Some(term),
            Tag::Struct => self.apply_to_small(term.address(), depth.checked_sub(1)?),
            _ => None,
        }
    }

    fn apply_to_small(&self, address: usize, depth: u32) -> Option<Cell> {
        let functor = self.heap[address];
        let operand = |offset: usize| self.evaluate_small(self.heap[address + offset], depth);
        match functor.arity() {
            1 => Unary::named(functor.name())?.on_small(operand(1)?),
            2 => Binary::named(functor.name())?.on_small(operand(1)?, operand(2)?),
            _ => None,
        }
    }

    fn evaluate_within(&mut self, expression: Cell, depth: u32) -> Result<Number> {
        if depth == 0 {
            return self.evaluate_deep(expression);
        }
        match self.node(expression)? {
            Node::Value(value) => Ok(value),
            Node::ModularPower(_) => self.evaluate_deep(expression),
            Node::Unary(function, a) => {
                let a = self.evaluate_within(a, depth - 1)?;
                self.unary(function, a)
            }
            Node::Binary(function, a, b) => {
                let a = self.evaluate_within(a, depth - 1)?;
                let b = self.evaluate_within(b, depth - 1)?;
                self.binary(function, a, b)
            }
        }
    }

    fn evaluate_deep(&mut self, expression: Cell) -> Result<Number> {
        enum Step {
            Visit(Cell),
            Unary(Unary),
            Binary(Binary),
            ModularPower,
        }
        let (mut steps, mut values) = (vec![Step::Visit(expression)], Vec::new());
        let pop = |values: &mut Vec<Number>| values.pop().unwrap_or(Number::Int(0));
        while let Some(step) = steps.pop() {
            match step {
                Step::Visit(_) if steps.len() > 2 * self.heap.len() => {
                    return Err(self.type_error(Type::AcyclicTerm, expression));
                }
                Step::Visit(term) => match self.node(term)? {
                    Node::Value(value) => values.push(value),
                    Node::ModularPower([a, b, c]) => {
                        steps.push(Step::ModularPower);
                        steps.extend([c, b, a].map(Step::Visit))
                    }
                    Node::Unary(function, a) => {
                        steps.extend([Step::Unary(function), Step::Visit(a)])
                    }
                    Node::Binary(function, a, b) => {
                        steps.extend([Step::Binary(function), Step::Visit(b), Step::Visit(a)])
                    }
                },
                Step::ModularPower => {
                    let [c, b, a] = [(); 3].map(|()| pop(&mut values));
                    values.push(self.modular_power([a, b, c])?);
                }
                Step::Unary(function) => {
                    let a = pop(&mut values);
                    values.push(self.unary(function, a)?);
                }
                Step::Binary(function) => {
                    let (b, a) = (pop(&mut values), pop(&mut values));
                    values.push(self.binary(function, a, b)?);
                }
            }
            self.work(1)?;
        }
        Ok(pop(&mut values))
    }

    fn node(&mut self, expression: Cell) -> Result<Node> {
        let (name, args) = match self.view(expression) {
            View::Number(value) => return Ok(Node::Value(value)),
            View::Var(_) => return Err(self.instantiation_error()),
            View::Str(text) => {
                let character = text.decode().parse::<char>();
                let code = character.map(|character| Node::Value(Number::Int(character as i64)));
                return code.map_err(|_| self.type_error(Type::Character, expression));
            }
            View::Atom(name) => (name, &[][..]),
            View::Compound(name, args) => (name, args),
        };
        let indicator = Indicator::new(name, args.len() as u32);
        let node = match *args {
            [] => Constant::named(name).map(|constant| Node::Value(self.constant(constant))),
            [item, tail] if name == Atom::DOT && self.deref(tail) == Cell::NIL => {
                Some(Node::Unary(Unary::Plus, item))
            }
            [a] => Unary::named(name).map(|function| Node::Unary(function, a)),
            [a, b] => Binary::named(name).map(|function| Node::Binary(function, a, b)),
            [a, b, c] if is_evaluable(indicator) => Some(Node::ModularPower([a, b, c])),
            _ => None,
        };
        node.ok_or_else(|| {
            let culprit = self.new_indicator(indicator);
            self.type_error(Type::Evaluable, culprit)
        })
    }

    fn constant(&mut self, constant: Constant) -> Number {
        match constant {
            Constant::Pi => Number::Float(std::f64::consts::PI),
            Constant::E => Number::Float(std::f64::consts::E),
            Constant::Infinity => Number::Float(f64::INFINITY),
            Constant::Nan => Number::Float(f64::NAN),
            Constant::Epsilon => Number::Float(f64::EPSILON),
            Constant::MaxInteger => Number::Int(i64::MAX),
            Constant::MinInteger => Number::Int(i64::MIN),
            Constant::MaxTagged => Number::Int((1 << 60) - 1),
            Constant::MinTagged => Number::Int(-(1 << 60)),
            Constant::Random => {
                Number::Float(((self.random() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64)
            }
            Constant::CpuTime => Number::Float(self.cpu_time().as_secs_f64()),
            Constant::RealTime => {
                self.touch_outside_state();
                Number::Int(
                    std::time::UNIX_EPOCH
                        .elapsed()
                        .unwrap_or_default()
                        .as_secs() as i64,
                )
            }
        }
    }

    /// The processor time that the process has used.
    pub fn cpu_time(&self) -> Duration {
        self.touch_outside_state();
        cpu_time::ProcessTime::try_now()
            .map(|time| time.as_duration())
            .unwrap_or_default()
    }

    /// The result for two dereferenced numbers of which one is a float, if it is plain.
    #[inline(always)]
    pub(super) fn on_floats(&mut self, function: Binary, a: Cell, b: Cell) -> Option<Cell> {
        let result = function.on_finite(self.as_real(a)?, self.as_real(b)?)?;
        (!a.are_small(b)).then(|| self.new_float(result))
    }

    /// The full path of an arithmetic instruction.
    #[inline(never)]
    pub(super) fn binary_cell(&mut self, function: Binary, a: Cell, b: Cell) -> Result<Cell> {
        if self.kind(a) == Tag::Int
            && self.kind(b) == Tag::Int
            && let Some(result) = self.on_boxed(function, a, b)
        {
            return Ok(result);
        }
        let (a, b) = (self.operand(a)?, self.operand(b)?);
        let result = self.binary(function, a, b)?;
        Ok(self.new_number(&result))
    }

    #[inline(never)]
    pub(super) fn unary_cell(&mut self, function: Unary, a: Cell) -> Result<Cell> {
        let quick = match a.tag() {
            Tag::Int => function.on_small(a),
            Tag::Boxed if function == Unary::Plus && self.kind(a) != Tag::STRING => Some(a),
            _ => None,
        };
        if let Some(result) = quick {
            return Ok(result);
        }
        let a = self.operand(a)?;
        let result = self.unary(function, a)?;
        Ok(self.new_number(&result))
    }

    /// Compares the values of two expressions. Only a NaN is unordered.
    #[inline(never)]
    pub fn compare_values(&mut self, a: Cell, b: Cell) -> Result<Option<Ordering>> {
        if a.are_small(b) {
            return Ok(Some(a.rank().cmp(&b.rank())));
        }
        if (a.is(Tag::Boxed) || b.is(Tag::Boxed))
            && let (Some(a), Some(b)) = (self.as_real(a), self.as_real(b))
        {
            return Ok(a.partial_cmp(&b));
        }
        if self.kind(a) == Tag::Int && self.kind(b) == Tag::Int {
            return Ok(Some(self.terms().compare_big(a, b)));
        }
        let (a, b) = (self.operand(a)?, self.operand(b)?);
        Ok(a.compare(&b))
    }

    #[inline(always)]
    fn operand(&mut self, expression: Cell) -> Result<Number> {
        match expression.tag() {
            Tag::Int => Ok(Number::Int(expression.value())),
            Tag::Boxed if self.kind(expression) != Tag::STRING => {
                Ok(self.terms().unbox(expression))
            }
            _ => self.evaluate(expression),
        }
    }

    /// The tag of a dereferenced term, with a big integer counted as an `Int` and a string apart.
    #[inline(always)]
    pub(super) fn kind(&self, term: Cell) -> Tag {
        match term.tag() {
            Tag::Boxed if self.heap[term.address()].begins_string() => Tag::STRING,
            Tag::Boxed if !self.terms().is_float(term) => Tag::Int,
            tag => tag,
        }
    }

    /// Refuses a result that is no finite number, unless an operand was not one either.
    #[inline]
    fn float(&mut self, result: f64, operands: &[f64]) -> Result<Number> {
        match result {
            _ if result.is_finite() => Ok(Number::Float(result)),
            _ if result.is_nan() && !operands.iter().any(|operand| operand.is_nan()) => {
                Err(self.evaluation_error(Evaluation::Undefined))
            }
            _ if operands.iter().all(|operand| operand.is_finite()) => {
                Err(self.evaluation_error(Evaluation::FloatOverflow))
            }
            _ => Ok(Number::Float(result)),
        }
    }

    #[inline]
    fn real(&mut self, number: &Number) -> Result<f64> {
        match number {
            Number::Big(_) if !number.to_f64().is_finite() => {
                Err(self.evaluation_error(Evaluation::FloatOverflow))
            }
            _ => Ok(number.to_f64()),
        }
    }

    fn integer(&mut self, number: Number) -> Result<IBig> {
        match number {
            Number::Int(value) => Ok(value.into()),
            Number::Big(value) => Ok(value),
            Number::Float(_) => Err(self.wrong_type(Type::Integer, &number)),
        }
    }

    fn wrong_type(&mut self, expected: Type, number: &Number) -> super::Exception {
        let culprit = self.new_number(number);
        self.type_error(expected, culprit)
    }

    /// Refuses an integer of this many bits if it cannot fit, and allows for the time that it takes.
    fn reserve_bits(&mut self, bits: u128) -> Result<()> {
        // Computing and storing it takes several copies.
        let cells = usize::try_from(bits / 16).unwrap_or(usize::MAX);
        self.reserve(cells)?;
        self.work(cells / 16)
    }

    /// Does a job on an integer of this many bits. A long one gets a thread that can be left behind.
    pub fn interruptibly<T: Send + 'static>(
        &mut self,
        bits: u128,
        job: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        if bits < Machine::HUGE_BITS as u128 {
            return Ok(job());
        }
        let (sender, receiver) = mpsc::channel();
        let _ = std::thread::Builder::new().spawn(move || sender.send(job()));
        loop {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(result) => return Ok(result),
                Err(mpsc::RecvTimeoutError::Timeout) => self.keep_going()?,
                Err(mpsc::RecvTimeoutError::Disconnected) => return Err(self.overflow()),
            }
        }
    }
}
