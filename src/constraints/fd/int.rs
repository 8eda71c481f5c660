//! Integers of any size with two infinities, and ranges of them.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign};

use crate::machine::{Cell, Machine, View};
use crate::term::{Number, atom};

/// `Big` never holds what fits in `Small`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Int {
    Inf,
    Small(i64),
    Big(Box<IBig>),
    Sup,
}

pub const ZERO: Int = Int::Small(0);
pub const ONE: Int = Int::Small(1);

impl From<IBig> for Int {
    fn from(value: IBig) -> Int {
        i64::try_from(&value).map_or_else(|_| Int::Big(Box::new(value)), Int::Small)
    }
}

impl Int {
    /// The value of a dereferenced term, if that is an integer.
    #[inline]
    pub fn of(m: &Machine, term: Cell) -> Option<Int> {
        match term.as_small() {
            Some(value) => Some(Int::Small(value)),
            None => match m.view(term) {
                View::Number(number) => Int::of_number(number),
                _ => None,
            },
        }
    }

    pub fn of_number(number: Number) -> Option<Int> {
        match number {
            Number::Int(value) => Some(Int::Small(value)),
            Number::Big(value) => Some(Int::Big(Box::new(value))),
            Number::Float(_) => None,
        }
    }

    /// What [`Int::cell`] stood for.
    #[inline]
    pub fn stored(m: &Machine, cell: Cell) -> Int {
        match cell.as_small() {
            Some(value) => Int::Small(value),
            None if cell == atom!("inf").into() => Int::Inf,
            None if cell.is_constant() => Int::Sup,
            None => Int::of(m, cell).unwrap_or(Int::Sup),
        }
    }

    #[inline]
    pub fn cell(&self, m: &mut Machine) -> Cell {
        match self {
            Int::Inf => atom!("inf").into(),
            Int::Small(value) => m.new_int(*value),
            Int::Big(value) => m.new_number(&Number::Big((**value).clone())),
            Int::Sup => atom!("sup").into(),
        }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        !matches!(self, Int::Inf | Int::Sup)
    }

    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self, Int::Small(1 | -1))
    }

    /// The value, if it fits in a cell. A few such can be added without overflow.
    #[inline]
    pub fn small(&self) -> Option<i64> {
        match *self {
            Int::Small(value) if (value << 3) >> 3 == value => Some(value),
            _ => None,
        }
    }

    /// The nearest word.
    #[inline]
    pub fn clamped(&self) -> i64 {
        match *self {
            Int::Small(value) => value,
            _ => self.sign() * i64::MAX,
        }
    }

    #[inline]
    pub fn sign(&self) -> i64 {
        match self {
            Int::Small(value) => value.signum(),
            Int::Big(value) if value.sign() == Sign::Positive => 1,
            Int::Sup => 1,
            Int::Big(_) | Int::Inf => -1,
        }
    }

    pub fn abs(&self) -> Int {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    /// The size of the magnitude. That of an infinity is 0.
    pub fn bits(&self) -> usize {
        match self {
            Int::Small(value) => value.unsigned_abs().bit_len(),
            Int::Big(value) => value.bit_len(),
            Int::Inf | Int::Sup => 0,
        }
    }

    pub fn is_odd(&self) -> bool {
        self.big().bit(0)
    }

    fn big(&self) -> IBig {
        match self {
            Int::Big(value) => (**value).clone(),
            other => other.clamped().into(),
        }
    }

    fn infinity(sign: i64) -> Int {
        [Int::Inf, ZERO, Int::Sup][(sign + 1) as usize].clone()
    }

    /// The quotient, rounded down, by a divisor that is not zero. An infinite one gives zero.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (&Int::Small(a), &Int::Small(b)) if b > 0 => Int::Small(a.div_euclid(b)),
            _ => self.wide_quotient(divisor),
        }
    }

    fn wide_quotient(&self, divisor: &Int) -> Int {
        match (self.is_finite(), divisor.is_finite()) {
            (false, _) => Int::infinity(self.sign() * divisor.sign()),
            (true, false) => ZERO,
            (true, true) => {
                let (quotient, rest) = self.big().div_rem(divisor.big());
                let is_rounded_up = !rest.is_zero() && self.sign() != divisor.sign();
                (quotient - u8::from(is_rounded_up)).into()
            }
        }
    }

    #[inline]
    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -&(-self).div_floor(divisor)
    }

    /// What [`Int::div_floor`] leaves of a finite number.
    #[inline]
    pub fn modulo(&self, divisor: &Int) -> Int {
        self - &(&self.div_floor(divisor) * divisor)
    }

    /// Of two finite numbers, not both zero.
    pub fn gcd(&self, other: &Int) -> Int {
        match (self.small(), other.small()) {
            (Some(a), Some(b)) => Int::Small(a.unsigned_abs().gcd(b.unsigned_abs()) as i64),
            _ => IBig::from(self.big().gcd(other.big())).into(),
        }
    }

    #[inline]
    pub fn pow(&self, exponent: u32) -> Int {
        match *self {
            Int::Small(base) if let Some(power) = base.checked_pow(exponent) => Int::Small(power),
            Int::Inf | Int::Sup => Int::infinity(self.sign().pow(exponent)),
            _ => self.big().pow(exponent as usize).into(),
        }
    }

    /// The root of a number that is not negative, rounded down.
    #[inline]
    pub fn root(&self, degree: u32) -> Int {
        match *self {
            Int::Small(value) if degree == 2 => Int::Small(value.isqrt()),
            Int::Sup => Int::Sup,
            _ if degree as usize >= self.bits() => self.clone().min(ONE),
            _ => IBig::from(self.big().unsigned_abs().nth_root(degree as usize)).into(),
        }
    }

    /// The logarithm of a positive number to a finite base of at least 2, rounded down.
    pub fn log(&self, base: &Int) -> Int {
        match self {
            Int::Sup => Int::Sup,
            _ => Int::Small(self.big().ilog(&base.big().unsigned_abs()) as i64),
        }
    }

    fn wide_sum(&self, other: &Int) -> Int {
        match (self.is_finite(), other.is_finite()) {
            (true, true) => (self.big() + other.big()).into(),
            (false, _) => self.clone(),
            (true, false) => other.clone(),
        }
    }

    fn wide_product(&self, other: &Int) -> Int {
        match self.is_finite() && other.is_finite() {
            true => (self.big() * other.big()).into(),
            false => Int::infinity(self.sign() * other.sign()),
        }
    }

    fn wide_order(&self, other: &Int) -> Ordering {
        let rank = |it: &Int| match it {
            Int::Small(_) => 0,
            Int::Big(_) => it.sign(),
            Int::Inf | Int::Sup => 2 * it.sign(),
        };
        match (self, other) {
            (Int::Big(a), Int::Big(b)) => a.cmp(b),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a.cmp(b),
            _ => self.wide_order(other),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        self * &Int::Small(-1)
    }
}

/// Opposite infinities are never added.
impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: &Int) -> Int {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) if let Some(sum) = a.checked_add(*b) => Int::Small(sum),
            _ => self.wide_sum(other),
        }
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: &Int) -> Int {
        self + &-other
    }
}

/// Zero times an infinity is zero, as befits a bound.
impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) if let Some(all) = a.checked_mul(*b) => Int::Small(all),
            _ => self.wide_product(other),
        }
    }
}

/// The integers from `low` to `high`, if there are any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub low: Int,
    pub high: Int,
}

impl Span {
    pub const ALL: Span = Span::new(Int::Inf, Int::Sup);
    pub const NONE: Span = Span::new(Int::Sup, Int::Inf);
    pub const NATURAL: Span = Span::new(ZERO, Int::Sup);
    pub const BOOLEAN: Span = Span::new(ZERO, ONE);

    #[inline]
    pub const fn new(low: Int, high: Int) -> Span {
        Span { low, high }
    }

    #[inline]
    pub fn point(value: Int) -> Span {
        Span::new(value.clone(), value)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low > self.high || self.low == Int::Sup || self.high == Int::Inf
    }

    #[inline]
    pub fn contains(&self, value: &Int) -> bool {
        self.low <= *value && *value <= self.high
    }

    #[inline]
    pub fn meet(self, other: Span) -> Span {
        Span::new(self.low.max(other.low), self.high.min(other.high))
    }

    #[inline]
    pub fn hull(self, other: Span) -> Span {
        Span::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The bounds of its members' multiples.
    #[inline]
    pub fn times(&self, factor: &Int) -> Span {
        match factor.sign() < 0 {
            true => Span::new(&self.high * factor, &self.low * factor),
            false => Span::new(&self.low * factor, &self.high * factor),
        }
    }

    #[inline]
    pub fn negated(&self) -> Span {
        Span::new(-&self.high, -&self.low)
    }

    #[inline]
    pub fn plus(&self, offset: &Int) -> Span {
        Span::new(&self.low + offset, &self.high + offset)
    }

    /// The bounds of its members' absolute values.
    pub fn magnitudes(&self) -> Span {
        let least = self.low.clone().max(-&self.high).max(ZERO);
        Span::new(least, self.high.clone().max(-&self.low))
    }
}
