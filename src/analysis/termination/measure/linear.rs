//! Linear expressions and constraints over the integers, in exact arithmetic.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, Gcd};

use super::Norm;

/// An unknown: the measure of a variable under a norm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Dimension {
    pub norm: Norm,
    pub var: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    /// None of them is zero.
    coefficients: BTreeMap<Dimension, IBig>,
    pub constant: IBig,
}

impl Linear {
    pub fn constant(value: impl Into<IBig>) -> Linear {
        Linear::default().plus(value)
    }

    pub fn unknown(norm: Norm, var: u32) -> Linear {
        Linear {
            coefficients: BTreeMap::from([(Dimension { norm, var }, IBig::ONE)]),
            constant: IBig::ZERO,
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = (Dimension, &IBig)> {
        self.coefficients
            .iter()
            .map(|(&dimension, coefficient)| (dimension, coefficient))
    }

    pub fn dimensions(&self) -> impl Iterator<Item = Dimension> {
        self.coefficients.keys().copied()
    }

    pub fn coefficient(&self, dimension: Dimension) -> &IBig {
        static ZERO: IBig = IBig::ZERO;
        self.coefficients.get(&dimension).unwrap_or(&ZERO)
    }

    pub fn as_constant(&self) -> Option<&IBig> {
        self.coefficients.is_empty().then_some(&self.constant)
    }

    pub fn plus(mut self, value: impl Into<IBig>) -> Linear {
        self.constant += value.into();
        self
    }

    /// `self + factor * other`
    pub fn plus_times(mut self, factor: impl Into<IBig>, other: &Linear) -> Linear {
        let factor = factor.into();
        for (dimension, coefficient) in other.terms() {
            let sum = self.coefficients.entry(dimension).or_default();
            *sum += &factor * coefficient;
            if sum.is_zero() {
                self.coefficients.remove(&dimension);
            }
        }
        self.plus(factor * &other.constant)
    }

    pub fn times(&self, factor: impl Into<IBig>) -> Linear {
        Linear::default().plus_times(factor, self)
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.clone().plus_times(-1, other)
    }

    pub fn at_least(&self, bound: impl Into<IBig>) -> Constraint {
        Constraint::new(self.clone().plus(-bound.into()), false)
    }

    pub fn at_most(&self, bound: impl Into<IBig>) -> Constraint {
        Constraint::new(self.times(-1).plus(bound), false)
    }

    pub fn equals(&self, other: &Linear) -> Constraint {
        Constraint::new(self.minus(other), true)
    }
}

/// `linear = 0` or `linear >= 0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub linear: Linear,
    pub is_equation: bool,
}

impl Constraint {
    /// Divides by the coefficients' common divisor. The unknowns are integers, so `2x >= 1`
    /// becomes `x >= 1`, and `2x = 1` a contradiction.
    pub fn new(mut linear: Linear, is_equation: bool) -> Constraint {
        let coefficients = linear.coefficients.values();
        let divisor = coefficients.fold(IBig::ZERO, |divisor, next| divisor.gcd(next).into());
        if divisor > IBig::ONE {
            if is_equation && !(&linear.constant % &divisor).is_zero() {
                return Constraint::contradiction();
            }
            linear
                .coefficients
                .values_mut()
                .for_each(|value| *value /= &divisor);
            linear.constant = linear.constant.div_euclid(divisor);
        }
        Constraint {
            linear,
            is_equation,
        }
    }

    pub fn contradiction() -> Constraint {
        Linear::default().at_least(1)
    }

    /// Whether it holds, if it has no unknown.
    pub fn truth(&self) -> Option<bool> {
        let value = self.linear.as_constant()?;
        Some(value.is_zero() || !self.is_equation && *value > IBig::ZERO)
    }
}
