//! Refuting linear constraints by Gaussian and Fourier-Motzkin elimination, in exact arithmetic.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::Abs;
use rustc_hash::FxHashSet;

use crate::analysis::Budget;
use crate::analysis::termination::measure::{Constraint, Dimension, Linear, Norm};

/// Elimination can multiply the constraints. Past this many, nothing is refuted.
const MAX_CONSTRAINTS: usize = 4000;

/// True only if no measures satisfy all the constraints.
pub fn is_contradictory(mut system: Vec<Constraint>, budget: &Budget) -> bool {
    let sizes = signs(&system)
        .into_keys()
        .filter(|unknown| unknown.norm != Norm::Value);
    system.extend(sizes.map(|size| Linear::unknown(size.norm, size.var).at_least(0)));
    loop {
        if system
            .iter()
            .any(|constraint| constraint.truth() == Some(false))
        {
            return true;
        }
        let mut seen = FxHashSet::default();
        system.retain(|constraint| constraint.truth().is_none() && seen.insert(constraint.clone()));
        match eliminate_one(system) {
            Some(smaller) if !budget.is_spent() => system = smaller,
            _ => return false,
        }
    }
}

/// Consequences of the system that mention one unknown fewer.
fn eliminate_one(mut system: Vec<Constraint>) -> Option<Vec<Constraint>> {
    if let Some(position) = system.iter().position(|constraint| constraint.is_equation) {
        let equation = system.swap_remove(position).linear;
        let (unknown, _) = equation.terms().min_by_key(|&(_, factor)| factor.abs())?;
        let positive = equation.times(equation.coefficient(unknown).signum());
        return Some(
            system
                .iter()
                .map(|other| cancel(other, &positive, unknown))
                .collect(),
        );
    }
    let pairs = signs(&system)
        .into_iter()
        .map(|(unknown, [up, down])| (up * down, unknown));
    let (_, unknown) = pairs
        .min()
        .filter(|&(count, _)| count + system.len() <= MAX_CONSTRAINTS)?;
    let with_sign = |sign: IBig| {
        let system = system.iter();
        system.filter(move |constraint| constraint.linear.coefficient(unknown).signum() == sign)
    };
    let mut result: Vec<_> = with_sign(IBig::ZERO).cloned().collect();
    for lower in with_sign(IBig::ONE) {
        result.extend(with_sign(IBig::NEG_ONE).map(|upper| cancel(upper, &lower.linear, unknown)));
    }
    Some(result)
}

/// A positive multiple of the constraint, plus the multiple of `pivot` that removes the unknown.
/// The unknown's coefficient in `pivot` is positive.
fn cancel(constraint: &Constraint, pivot: &Linear, unknown: Dimension) -> Constraint {
    let scaled = constraint.linear.times(pivot.coefficient(unknown).clone());
    let sum = scaled.plus_times(-constraint.linear.coefficient(unknown), pivot);
    Constraint::new(sum, constraint.is_equation)
}

/// For each unknown, the numbers of its negative and positive coefficients.
fn signs(system: &[Constraint]) -> BTreeMap<Dimension, [usize; 2]> {
    let mut counts = BTreeMap::<_, [usize; 2]>::new();
    for (unknown, factor) in system
        .iter()
        .flat_map(|constraint| constraint.linear.terms())
    {
        counts.entry(unknown).or_default()[usize::from(*factor > IBig::ZERO)] += 1;
    }
    counts
}
