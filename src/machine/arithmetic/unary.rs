//! The functions of one argument.

use dashu_int::ops::{Abs, BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::functions;
use crate::machine::{Cell, Evaluation, Machine, Result, Type};
use crate::term::Number;

functions! { Unary:
    Plus "+" | "eval", Negate "-", Abs "abs", Sign "sign", Complement "\\", Msb "msb", Lsb "lsb", Succ "succ", Random "random",
    Float "float", Round "round" | "integer", Truncate "truncate" | "trunc", Ceiling "ceiling" | "ceil", Floor "floor",
    IntegerPart "float_integer_part", FractionalPart "float_fractional_part",
    Sqrt "sqrt", Exp "exp", Log "log", Log2 "log2", Log10 "log10", Sin "sin", Cos "cos", Tan "tan", Cot "cot",
    Asin "asin", Acos "acos", Atan "atan", Sinh "sinh", Cosh "cosh", Tanh "tanh",
    Asinh "asinh", Acosh "acosh", Atanh "atanh", Popcount "popcount", Acot "acot",
    Numerator "numerator", Denominator "denominator",
}

impl Unary {
    /// The result for a small integer, if it is one and quickly found.
    #[inline(always)]
    pub(super) fn on_small(self, a: Cell) -> Option<Cell> {
        match self {
            Unary::Plus => Some(a),
            Unary::Abs if a.value() >= 0 => Some(a),
            Unary::Abs | Unary::Negate => Cell::ZERO.subtract(a),
            Unary::Sign => Some(Cell::small(a.value().signum())),
            Unary::Complement => Some(Cell::small(!a.value())),
            _ => None,
        }
    }
}

impl Machine {
    #[inline]
    pub(super) fn unary(&mut self, function: Unary, a: Number) -> Result<Number> {
        use Unary::*;
        Ok(match (function, a) {
            (Plus, a)
            | (Round | Truncate | Ceiling | Floor, a @ (Number::Int(_) | Number::Big(_))) => a,
            (Negate, Number::Int(a)) if a != i64::MIN => Number::Int(-a),
            (Abs, Number::Int(a)) if a != i64::MIN => Number::Int(a.abs()),
            (Negate, Number::Float(a)) => Number::Float(-a),
            (Abs, Number::Float(a)) => Number::Float(a.abs()),
            (Sign, Number::Float(a)) => Number::Float(if a == 0.0 { a } else { a.signum() }),
            (Round, Number::Float(a)) => self.whole(a.round())?,
            (Truncate, Number::Float(a)) => self.whole(a.trunc())?,
            (Ceiling, Number::Float(a)) => self.whole(a.ceil())?,
            (Floor, Number::Float(a)) => self.whole(a.floor())?,
            (
                Negate | Abs | Sign | Complement | Succ | Msb | Lsb | Popcount | Random | Numerator
                | Denominator,
                a,
            ) => {
                let a = self.integer(a)?;
                self.on_integer(function, a)?.into()
            }
            (_, a) => {
                let a = self.real(&a)?;
                self.on_real(function, a)?
            }
        })
    }

    fn on_integer(&mut self, function: Unary, a: IBig) -> Result<IBig> {
        Ok(match function {
            Unary::Negate => -a,
            Unary::Abs => a.abs(),
            Unary::Sign => a.signum(),
            Unary::Complement => !a,
            Unary::Succ => a + 1,
            Unary::Numerator => a,
            Unary::Denominator => IBig::ONE,
            _ if a < IBig::ZERO => return Err(self.wrong_type(Type::NotLessThanZero, &a.into())),
            Unary::Popcount => a.unsigned_abs().count_ones().into(),
            _ if a.is_zero() => return Err(self.evaluation_error(Evaluation::Undefined)),
            Unary::Lsb => a.trailing_zeros().unwrap_or(0).into(),
            Unary::Msb => (a.bit_len() - 1).into(),
            _ => {
                let words = (0..a.bit_len() / 64 + 2).flat_map(|_| self.random().to_le_bytes());
                IBig::from(UBig::from_le_bytes(&words.collect::<Vec<_>>())) % a
            }
        })
    }

    fn on_real(&mut self, function: Unary, a: f64) -> Result<Number> {
        use Unary::*;
        let result = match function {
            Log | Log2 | Log10 | Cot if a == 0.0 => f64::NAN,
            IntegerPart => a.trunc(),
            FractionalPart => a.fract(),
            Sqrt => a.sqrt(),
            Exp => a.exp(),
            Log => a.ln(),
            Log2 => a.log2(),
            Log10 => a.log10(),
            Sin => a.sin(),
            Cos => a.cos(),
            Tan => a.tan(),
            Cot => a.tan().recip(),
            Asin => a.asin(),
            Acos => a.acos(),
            Atan => a.atan(),
            Acot => a.recip().atan(),
            Sinh => a.sinh(),
            Cosh => a.cosh(),
            Tanh => a.tanh(),
            Asinh => a.asinh(),
            Acosh => a.acosh(),
            Atanh => a.atanh(),
            _ => a,
        };
        self.float(result, &[a])
    }

    /// The integer that a whole float equals.
    fn whole(&mut self, value: f64) -> Result<Number> {
        if value.abs() < 1e18 {
            return Ok(Number::Int(value as i64));
        }
        IBig::try_from(value)
            .map(Number::from)
            .map_err(|_| self.evaluation_error(Evaluation::Undefined))
    }
}
