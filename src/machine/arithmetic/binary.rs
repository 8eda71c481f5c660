//! The functions of two arguments.

use std::cmp::Ordering;

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, Gcd};
use dashu_int::{IBig, UBig};

use super::functions;
use crate::machine::{Cell, Evaluation, Machine, Result, Type};
use crate::syntax::Dialect;
use crate::term::Number;

functions! { Binary:
    Add "+", Subtract "-", Multiply "*", Divide "/", Quotient "//", FloorQuotient "div", Mod "mod", Rem "rem",
    Min "min", Max "max", ShiftLeft "<<", ShiftRight ">>", And "/\\", Or "\\/", Xor "xor", GetBit "getbit",
    Gcd "gcd", Lcm "lcm", Power "^", FloatPower "**", Atan2 "atan2" | "atan", Log "log", CopySign "copysign",
}

impl Binary {
    /// The result for two small integers, if it is one and raises no error.
    #[inline(always)]
    pub fn on_small(self, a: Cell, b: Cell) -> Option<Cell> {
        Cell::try_small(self.on_words(a.value(), b.value())?)
    }

    /// The result of one of the four operations on floats, if it is finite.
    #[inline(always)]
    pub(super) fn on_finite(self, a: f64, b: f64) -> Option<f64> {
        let result = match self {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::Divide => a / b,
            _ => return None,
        };
        result.is_finite().then_some(result)
    }

    #[inline(always)]
    fn on_words(self, a: i64, b: i64) -> Option<i64> {
        // Dividing 32-bit numbers is several times faster.
        let divide = || match (a | b) as u64 >> 32 == 0 {
            true => (a as u32)
                .checked_div(b as u32)
                .map(|quotient| (quotient.into(), (a as u32 % b as u32).into())),
            false => a.checked_div(b).map(|quotient| (quotient, a % b)),
        };
        let rounds_up = |remainder: i64| remainder != 0 && (remainder ^ b) < 0;
        match self {
            Binary::Add => a.checked_add(b),
            Binary::Subtract => a.checked_sub(b),
            Binary::Multiply => a.checked_mul(b),
            Binary::Quotient => divide().map(|(quotient, _)| quotient),
            Binary::Rem => divide().map(|(_, remainder)| remainder),
            Binary::FloorQuotient => {
                divide().map(|(quotient, remainder)| quotient - i64::from(rounds_up(remainder)))
            }
            Binary::Mod => {
                divide().map(|(_, remainder)| remainder + if rounds_up(remainder) { b } else { 0 })
            }
            Binary::Min => Some(a.min(b)),
            Binary::Max => Some(a.max(b)),
            Binary::ShiftLeft => (0..63).contains(&b).then(|| a.checked_mul(1 << b))?,
            Binary::ShiftRight => (b >= 0).then(|| a >> b.min(63)),
            Binary::And => Some(a & b),
            Binary::Or => Some(a | b),
            Binary::Xor => Some(a ^ b),
            _ => None,
        }
    }
}

impl Machine {
    #[inline]
    pub(super) fn binary(&mut self, function: Binary, a: Number, b: Number) -> Result<Number> {
        use Binary::*;
        if let (&Number::Int(a), &Number::Int(b)) = (&a, &b)
            && let Some(result) = function.on_words(a, b)
        {
            return Ok(Number::Int(result));
        }
        let is_real = matches!(a, Number::Float(_)) || matches!(b, Number::Float(_));
        match function {
            Min => Ok(if a.compare(&b) == Some(Ordering::Greater) {
                b
            } else {
                a
            }),
            Max => Ok(if a.compare(&b) == Some(Ordering::Less) {
                b
            } else {
                a
            }),
            Atan2 | Log | CopySign => self.on_reals(function, &a, &b),
            Add | Subtract | Multiply | Divide | Power | FloatPower if is_real => {
                self.on_reals(function, &a, &b)
            }
            FloatPower if self.flags.iso || b.to_f64() < 0.0 => self.on_reals(function, &a, &b),
            Power
                if self.flags.dialect == Dialect::Swi
                    && b.to_f64() < 0.0
                    && a.to_f64().abs() > 1.0 =>
            {
                self.on_reals(function, &a, &b)
            }
            _ => {
                let (a, b) = (self.integer(a)?, self.integer(b)?);
                self.on_integers(function, a, b)
            }
        }
    }

    #[inline]
    fn on_reals(&mut self, function: Binary, a: &Number, b: &Number) -> Result<Number> {
        let (a, b) = (self.real(a)?, self.real(b)?);
        let result = match function {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::Divide if b == 0.0 && a != 0.0 => {
                return Err(self.evaluation_error(Evaluation::ZeroDivisor));
            }
            Binary::Divide => a / b,
            Binary::Atan2 if a == 0.0 && b == 0.0 => f64::NAN,
            Binary::Atan2 => a.atan2(b),
            Binary::Log if a <= 0.0 || b <= 0.0 => f64::NAN,
            Binary::Log => b.ln() / a.ln(),
            Binary::CopySign => a.copysign(b),
            _ if a == 0.0 && b < 0.0 => return Err(self.evaluation_error(Evaluation::ZeroDivisor)),
            _ => a.powf(b),
        };
        self.float(result, &[a, b])
    }

    fn on_integers(&mut self, function: Binary, a: IBig, b: IBig) -> Result<Number> {
        use Binary::*;
        let bits = (a.bit_len() + b.bit_len()) as u128;
        self.reserve_bits(bits)?;
        Ok(Number::from(match function {
            Divide | Quotient | FloorQuotient | Mod | Rem if b.is_zero() => {
                return Err(self.evaluation_error(Evaluation::ZeroDivisor));
            }
            Add => a + b,
            Subtract => a - b,
            Multiply if a.bit_len().min(b.bit_len()) <= 128 => a * b,
            Multiply => self.interruptibly(bits, move || a * b)?,
            Divide if self.flags.iso || !self.divide(bits, a.clone(), b.clone())?.1.is_zero() => {
                let ratio = move || {
                    dashu_ratio::Relaxed::from_parts_signed(a, b)
                        .to_f64()
                        .value()
                };
                let quotient = self.interruptibly(bits, ratio)?;
                return self.float(quotient, &[]);
            }
            Divide | Quotient => self.interruptibly(bits, move || a / b)?,
            Rem => self.interruptibly(bits, move || a % b)?,
            FloorQuotient => self.divide(bits, a, b)?.0,
            Mod => self.divide(bits, a, b)?.1,
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            GetBit => self.shift(a, -b)? & IBig::ONE,
            Gcd | Lcm if a.is_zero() && b.is_zero() => a,
            Gcd => self.interruptibly(bits, move || a.gcd(b).into())?,
            Lcm => {
                self.interruptibly(bits, move || (&a / (&a).gcd(&b) * &b).into_parts().1.into())?
            }
            ShiftLeft => self.shift(a, b)?,
            ShiftRight => self.shift(a, -b)?,
            _ => self.power(a, b)?,
        }))
    }

    /// The quotient, rounded down, and the remainder.
    fn divide(&mut self, bits: u128, a: IBig, b: IBig) -> Result<(IBig, IBig)> {
        self.interruptibly(bits, move || match a.div_rem(&b) {
            (quotient, remainder) if remainder.is_zero() || remainder.sign() == b.sign() => {
                (quotient, remainder)
            }
            (quotient, remainder) => (quotient - 1, remainder + b),
        })
    }

    fn shift(&mut self, a: IBig, left: IBig) -> Result<IBig> {
        let (sign, distance) = left.into_parts();
        let distance = usize::try_from(distance).unwrap_or(usize::MAX);
        if sign == dashu_int::Sign::Negative || a.is_zero() {
            let distance = distance.min(a.bit_len() + 1);
            return Ok(a >> distance);
        }
        self.reserve_bits(a.bit_len() as u128 + distance as u128)?;
        Ok(a << distance)
    }

    /// `powm/3`
    pub(super) fn modular_power(&mut self, operands: [Number; 3]) -> Result<Number> {
        let [base, exponent, modulus] = operands.map(|operand| {
            let natural = UBig::try_from(self.integer(operand.clone())?);
            natural.map_err(|_| self.wrong_type(Type::NotLessThanZero, &operand))
        });
        let (base, exponent, modulus) = (base?, exponent?, modulus?);
        if modulus <= UBig::ONE {
            return self.on_integers(Binary::Mod, base.into(), modulus.into());
        }
        let bits = exponent.bit_len() as u128 * modulus.bit_len() as u128 + base.bit_len() as u128;
        let power = move || {
            ConstDivisor::new(modulus)
                .reduce(base)
                .pow(&exponent)
                .residue()
        };
        Ok(IBig::from(self.interruptibly(bits, power)?).into())
    }

    fn power(&mut self, base: IBig, exponent: IBig) -> Result<IBig> {
        if base == IBig::ONE || base == IBig::NEG_ONE {
            return Ok(if exponent.bit(0) { base } else { IBig::ONE });
        }
        match (base.is_zero(), exponent.cmp(&IBig::ZERO)) {
            (_, Ordering::Equal) => return Ok(IBig::ONE),
            (true, Ordering::Less) => return Err(self.evaluation_error(Evaluation::ZeroDivisor)),
            (false, Ordering::Less) => return Err(self.wrong_type(Type::Float, &base.into())),
            (true, Ordering::Greater) => return Ok(base),
            (false, Ordering::Greater) => {}
        }
        let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
        let bits = base.bit_len() as u128 * exponent as u128;
        self.reserve_bits(bits)?;
        self.interruptibly(bits, move || base.pow(exponent))
    }
}
