//! What is known of the unknown integers: equations in solved form, and inequalities.

use dashu_int::IBig;
use dashu_int::ops::Abs;

use crate::analysis::fuel::Fuel;
use crate::analysis::termination::{self, Constraint, Dimension, Norm};

pub type Linear = termination::Linear;

/// Elimination can multiply the inequalities. Past this many, no bound is known.
const MAX_INEQUALITIES: usize = 80;
/// The fuel for one operation on an expression.
const OPERATION: usize = 6;

pub fn unknown(number: u32) -> Linear {
    Linear::unknown(Norm::Value, number)
}

/// The expression divided by a number, if that divides each of its coefficients and its constant.
pub fn quotient(value: &Linear, divisor: &IBig) -> Option<Linear> {
    let part = |it: &IBig| (it % divisor).is_zero().then(|| it / divisor);
    let constant = Linear::constant(part(&value.constant)?);
    value.terms().try_fold(constant, |sum, (own, factor)| {
        Some(sum.plus_times(part(factor)?, &unknown(own.var)))
    })
}

#[derive(Clone, Default)]
pub struct Facts {
    /// Each unknown with an expression that is zero, and has it with the coefficient 1.
    solved: Vec<(Dimension, Linear)>,
    /// None of these is negative.
    bounds: Vec<Linear>,
}

impl Facts {
    pub fn size(&self) -> usize {
        self.solved.len() + self.bounds.len()
    }

    /// An equal expression without the solved unknowns.
    pub fn simplified(&self, value: &Linear) -> Linear {
        (self.solved.iter()).fold(value.clone(), |value, (own, zero)| {
            without(value, *own, zero)
        })
    }

    /// A number below which the expression never is, by Fourier-Motzkin elimination.
    pub fn least(&self, value: &Linear, fuel: &Fuel) -> Option<IBig> {
        fuel.spend(OPERATION + self.size())?;
        let value = self.simplified(value);
        let mut unknowns: Vec<_> = value.dimensions().collect();
        let (mut system, mut apart) = (Vec::new(), Vec::from_iter(&self.bounds));
        let mut next = 0;
        while let Some(&own) = unknowns.get(next) {
            for bound in apart.extract_if(.., |it| !it.coefficient(own).is_zero()) {
                let others = bound.dimensions().filter(|it| !unknowns.contains(it));
                unknowns.extend(others.collect::<Vec<_>>());
                system.push(bound);
            }
            next += 1;
        }
        if system.iter().all(|it| it.dimensions().count() == 1) {
            return value
                .terms()
                .try_fold(value.constant.clone(), |sum, (own, factor)| {
                    let fits = |it: &&&Linear| *it.coefficient(own) == factor.signum();
                    Some(sum - factor.abs() * &system.iter().find(fits)?.constant)
                });
        }
        let mut system: Vec<_> = system.into_iter().cloned().collect();
        system.push(unknown(u32::MAX).minus(&value));
        while let Some(index) = (0..unknowns.len()).min_by_key(|&it| pairs(&system, unknowns[it])) {
            system = eliminate(system, unknowns.swap_remove(index), fuel)?;
        }
        // Of what cannot be, every bound holds.
        let bound = |it: &Linear| it.as_constant().map_or(-&it.constant, |_| u128::MAX.into());
        system.iter().map(bound).max()
    }

    /// Adds that an expression is not negative, and draws no conclusion.
    pub fn insert(&mut self, bound: &Linear) {
        let bound = self.simplified(bound);
        insert(&mut self.bounds, bound);
    }

    /// Adds that an expression is not negative. `None` if it must be.
    pub fn assume(&mut self, bound: &Linear, fuel: &Fuel) -> Option<()> {
        let bound = Constraint::new(self.simplified(bound), false).linear;
        match self.least(&bound.times(-1), fuel) {
            Some(least) if least > IBig::ZERO => None,
            Some(least) if least.is_zero() => self.assume_zero(&bound, fuel),
            _ => {
                insert(&mut self.bounds, bound);
                Some(())
            }
        }
    }

    /// Adds that an expression is zero. `None` if it cannot be.
    pub fn assume_zero(&mut self, value: &Linear, fuel: &Fuel) -> Option<()> {
        let equation = Constraint::new(self.simplified(value), true);
        if let Some(holds) = equation.truth() {
            return holds.then_some(());
        }
        let sides = [equation.linear.times(-1), equation.linear];
        if sides
            .iter()
            .any(|it| self.least(it, fuel) > Some(IBig::ZERO))
        {
            return None;
        }
        let is_unit = |(_, factor): &(_, &IBig)| factor.abs() == IBig::ONE;
        let Some((own, factor)) = sides[1].terms().filter(is_unit).last() else {
            sides
                .into_iter()
                .for_each(|it| insert(&mut self.bounds, it));
            return Some(());
        };
        let zero = sides[1].times(factor.clone());
        for bound in std::mem::take(&mut self.bounds) {
            insert(&mut self.bounds, without(bound, own, &zero));
        }
        self.solved.push((own, zero));
        self.bounds
            .iter()
            .all(|it| it.as_constant().is_none())
            .then_some(())
    }
}

fn without(value: Linear, own: Dimension, zero: &Linear) -> Linear {
    match -value.coefficient(own) {
        factor if factor.is_zero() => value,
        factor => value.plus_times(factor, zero),
    }
}

/// Keeps only the tighter of two bounds on the same sum, and none that is plainly true.
fn insert(bounds: &mut Vec<Linear>, bound: Linear) {
    let bound = Constraint::new(bound, false);
    if bound.truth() == Some(true) {
        return;
    }
    match (bounds.iter_mut()).find(|it| it.terms().eq(bound.linear.terms())) {
        Some(old) => old.constant = bound.linear.constant.min(old.constant.clone()),
        None => bounds.push(bound.linear),
    }
}

/// How many inequalities it takes to eliminate an unknown.
fn pairs(system: &[Linear], own: Dimension) -> usize {
    let count = |sign| {
        system
            .iter()
            .filter(|it| it.coefficient(own).signum() == sign)
            .count()
    };
    count(IBig::ONE) * count(IBig::NEG_ONE)
}

fn eliminate(system: Vec<Linear>, own: Dimension, fuel: &Fuel) -> Option<Vec<Linear>> {
    let (mut rest, bounds): (Vec<_>, Vec<_>) = system
        .into_iter()
        .partition(|it| it.coefficient(own).is_zero());
    let (lower, upper): (Vec<_>, Vec<_>) = bounds
        .into_iter()
        .partition(|it| *it.coefficient(own) > IBig::ZERO);
    fuel.spend(OPERATION * (rest.len() + 4 * lower.len() * upper.len()))?;
    (rest.len() + lower.len() * upper.len() <= MAX_INEQUALITIES).then_some(())?;
    for (low, high) in lower
        .iter()
        .flat_map(|low| upper.iter().map(move |high| (low, high)))
    {
        let scaled = high.times(low.coefficient(own).clone());
        insert(&mut rest, scaled.plus_times(-high.coefficient(own), low));
    }
    Some(rest)
}
