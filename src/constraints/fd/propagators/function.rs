//! `Z = f(X, Y)` for each function that is not linear. One of a single argument has 0 for `Y`.

use super::gate::{self, Connective};
use super::{Kind, Rule, absolute, division, extremum, member, power, product};
use crate::constraints::fd::formula::is_nonzero;
use crate::constraints::fd::int::{Int, ONE, Span, ZERO};
use crate::constraints::fd::set::Set;
use crate::constraints::fd::store::{Failed, Priority, Propagator, Status, Step, Store};
use crate::constraints::fd::sum::Sum;
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::Cell;

pub const RULE: Rule = Rule {
    priority: Priority::Cheap,
    run,
    goal,
};

macro_rules! functions {
    ($($function:ident $name:literal $arity:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Function { $($function),* }

        const FUNCTIONS: &[(Function, &str, usize)] = &[$((Function::$function, $name, $arity)),*];
    };
}

functions! {
    Times "*" 2, Abs "abs" 1, Power "^" 2, Quotient "//" 2, Div "div" 2, Mod "mod" 2, Rem "rem" 2,
    Exact "/" 2, Min "min" 2, Max "max" 2, And "/\\" 2, Or "\\/" 2, Xor "xor" 2, Left "<<" 2,
    Right ">>" 2, Msb "msb" 1, Lsb "lsb" 1, Popcount "popcount" 1, Scale "*" 2,
}

use Function::*;

impl Function {
    #[inline]
    pub fn named(name: &str, arity: usize) -> Option<Function> {
        let name = if name == "rdiv" { "/" } else { name };
        Some(
            FUNCTIONS
                .iter()
                .find(|row| row.2 == arity && row.1 == name)?
                .0,
        )
    }

    fn term(self, s: &mut Store, args: [Cell; 2]) -> Cell {
        let (_, name, arity) = FUNCTIONS[self as usize];
        s.compound(name, &args[..arity])
    }

    /// Its value, if it has one.
    pub fn apply(self, s: &mut Store, a: &Int, b: &Int) -> Step<Option<Int>> {
        let are_small = a.small().and(b.small()).is_some();
        Ok(Some(match self {
            Quotient | Div | Mod | Rem | Exact if *b == ZERO => return Ok(None),
            Exact if a.modulo(b) != ZERO => return Ok(None),
            Power if b.sign() < 0 && !a.is_unit() => return Ok(None),
            Msb | Lsb | Popcount if a.sign() < i64::from(self != Popcount) => return Ok(None),
            Exact => a.div_floor(b),
            Abs => a.abs(),
            Min => a.min(b).clone(),
            Max => a.max(b).clone(),
            Times | Scale if are_small => a * b,
            Div if are_small => a.div_floor(b),
            Mod if are_small => a.modulo(b),
            Quotient if are_small => Int::Small(a.clamped() / b.clamped()),
            Rem if are_small => Int::Small(a.clamped() % b.clamped()),
            Power if are_small && (0..64).contains(&b.clamped()) => a.pow(b.clamped() as u32),
            _ => {
                let args = [a.cell(s.m), b.cell(s.m)];
                let term = self.term(s, args);
                let value = s.m.evaluate(term);
                return Ok(Int::of_number(s.check(value)?));
            }
        }))
    }

    /// Changes the arguments so that there is always a value, and adds to the guards what says if the
    /// true arguments have one. Gives the function to apply.
    pub fn made_total(
        self,
        s: &mut Store,
        args: &mut [Var; 2],
        guards: &mut Vec<Var>,
    ) -> Step<Function> {
        let [x, y] = *args;
        match self {
            Quotient | Div | Mod | Rem | Exact if s.contains(y, &ZERO) => {
                let guard = is_nonzero(s, y)?;
                args[1] = Sum::new(&[(1, y), (-1, guard)], ONE).into_variable(s)?;
                guards.push(guard);
            }
            Power if s.low(y).sign() < 0 => {
                let units = [-1, 1].map(|unit| Span::point(Int::Small(unit)));
                let (is_natural, is_unit) = (is_in(s, y, &[Span::NATURAL])?, is_in(s, x, &units)?);
                let guard = s.auxiliary(&Span::BOOLEAN);
                gate::post(s, Connective::Or, [is_natural, is_unit, guard])?;
                args[1] = result(s, Times, y, guard)?;
                guards.push(guard);
            }
            Msb | Lsb | Popcount => {
                let least = Int::Small((self != Popcount).into());
                let floor = s.constant(&least);
                guards.push(is_in(s, x, &[Span::new(least, Int::Sup)])?);
                args[0] = result(s, Max, x, floor)?;
            }
            _ => {}
        }
        if self != Exact {
            return Ok(self);
        }
        let rest = result(s, Rem, x, args[1])?;
        guards.push(is_in(s, rest, &[Span::point(ZERO)])?);
        Ok(Quotient)
    }
}

fn is_in(s: &mut Store, x: Var, spans: &[Span]) -> Step<Var> {
    let (set, truth) = (
        spans.iter().cloned().collect::<Set>(),
        s.auxiliary(&Span::BOOLEAN),
    );
    member::post_set(s, x, &set, truth).map(|()| truth)
}

fn result(s: &mut Store, function: Function, x: Var, y: Var) -> Step<Var> {
    let z = s.auxiliary(&Span::ALL);
    post(s, function, [x, y, z]).map(|()| z)
}

pub fn post(s: &mut Store, function: Function, [x, y, z]: [Var; 3]) -> Step {
    if matches!(function, Quotient | Div | Mod | Rem | Exact) {
        s.remove(y, 0)?;
    }
    let shift = s
        .value(y)
        .map(|it| it.clamped())
        .filter(|it| (0..1 << 12).contains(it));
    let mut scale = |shift: i64| s.constant(&Int::Small(2).pow(shift as u32));
    let (function, vars) = match (function, shift) {
        (Times, _) if x == y => (Power, [x, scale(1), z]),
        (Quotient | Div | Exact, _) if x == y => return s.fix(z, ONE),
        (Mod | Rem | Xor, _) if x == y => return s.fix(z, ZERO),
        (Left, Some(shift)) => (Times, [x, scale(shift), z]),
        (Right, Some(shift)) => (Div, [x, scale(shift), z]),
        (Exact, _) => return post(s, Times, [z, y, x]),
        _ => (function, [x, y, z]),
    };
    let event = if matches!(function, Abs | Scale) {
        Event::Domain
    } else {
        Event::Bounds
    };
    s.post(
        Kind::Function,
        &[Cell::small(function as i64)],
        &vars,
        event,
    )
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    let (function, vars @ [x, y, z]) = (FUNCTIONS[s.word(p, 0) as usize].0, s.vars(p, 1));
    if s.is_fixed(x) && s.is_fixed(y) {
        let value = function.apply(s, &s.low(x), &s.low(y))?.ok_or(Failed)?;
        return s.fix(z, value).map(|()| Status::Entailed);
    }
    match function {
        Times => product::run(s, vars),
        Scale => product::scale(s, vars),
        Abs => absolute::run(s, x, z),
        Power => power::run(s, vars),
        Quotient | Div => division::quotient(s, vars, function == Div),
        Mod | Rem => division::remainder(s, vars, function == Mod),
        Min | Max => extremum::run(s, vars, function == Min),
        _ => bound_bits(s, function, vars).map(|()| Status::Unstable),
    }
}

/// The bit operations only keep their result in a range until their arguments are known.
fn bound_bits(s: &mut Store, function: Function, [x, y, z]: [Var; 3]) -> Step {
    let natural = |s: &Store, x| (s.low(x).sign() >= 0).then(|| s.high(x));
    let most = match (function, natural(s, x), natural(s, y)) {
        (Msb | Lsb | Popcount, ..) => {
            s.narrow(
                x,
                Span::new(Int::Small((function != Popcount).into()), Int::Sup),
            )?;
            Some(s.high(x))
                .filter(Int::is_finite)
                .map_or(Int::Sup, |it| Int::Small(it.bits() as i64))
        }
        (And, Some(a), Some(b)) => a.min(b),
        (And, Some(most), _) | (And, _, Some(most)) | (Right, Some(most), Some(_)) => most,
        (Or | Xor, Some(a), Some(b)) => &a + &b,
        (Left, Some(_), _) => Int::Sup,
        _ => return Ok(()),
    };
    s.narrow(z, Span::new(ZERO, most))
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let [x, y, z] = s.vars(p, 1).map(|x| s.term(x));
    let term = FUNCTIONS[s.word(p, 0) as usize].0.term(s, [x, y]);
    Some(s.compound("#=", &[term, z]))
}

/// A way to turn the negative integers into natural numbers, which is its own inverse.
#[derive(Clone, Copy, PartialEq)]
pub enum Flip {
    Keep,
    Negate,
    /// From `n` to `-n - 1`.
    Invert,
}

impl Flip {
    #[inline]
    pub fn apply(self, span: &Span) -> Span {
        match self {
            Flip::Keep => span.clone(),
            Flip::Negate => span.negated(),
            Flip::Invert => span.negated().plus(&Int::Small(-1)),
        }
    }
}

/// Narrows three variables case by case. In each case the flips make them natural numbers, whose
/// bounds `rule` narrows. It leaves one empty if the case is impossible.
#[inline]
pub fn by_signs(
    s: &mut Store,
    vars: [Var; 3],
    cases: &[[Flip; 3]],
    rule: impl Fn(&[Flip; 3], &mut [Span; 3]),
) -> Step {
    let (bounds, mut hull) = (vars.map(|x| s.bounds(x)), [Span::NONE; 3]);
    for flips in cases {
        let is_on_side = |at: usize| match flips[at] {
            Flip::Keep => bounds[at].high.sign() >= 0,
            Flip::Negate if at == 0 => bounds[at].low.sign() <= 0,
            _ => bounds[at].low.sign() < 0,
        };
        if !(is_on_side(0) && is_on_side(1)) {
            continue;
        }
        let mut spans = [0, 1, 2].map(|at| flips[at].apply(&bounds[at]).meet(Span::NATURAL));
        if !spans[2].is_empty() {
            rule(flips, &mut spans);
        }
        if !spans.iter().any(Span::is_empty) {
            for at in 0..3 {
                hull[at] = flips[at].apply(&spans[at]).hull(hull[at].clone());
            }
        }
    }
    (vars.into_iter().zip(hull)).try_for_each(|(x, span)| s.narrow(x, span))
}

impl Span {
    #[inline]
    pub fn at_least(&mut self, low: Int) {
        if low > self.low {
            self.low = low;
        }
    }

    #[inline]
    pub fn at_most(&mut self, high: Int) {
        if high < self.high {
            self.high = high;
        }
    }
}
