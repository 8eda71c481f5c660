//! What holds of the integers in two terms alike.
//!
//! Their equations and remainders are those of the least lattice that holds both (Granger's
//! congruences). Their bounds are on each integer and on each difference of two.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::Abs;

use crate::analysis::hang::semantics::{Linear, Part, Pattern, Step, Terms, unknown};

/// Among more integers than this, differences are not bounded.
const MAX_RELATED: usize = 6;
/// The constants of the terms at which a bound that is given up may stop.
const MAX_THRESHOLDS: usize = 4;

/// Fills in the integers of a pattern, given the value of each in the two terms.
pub fn relate(
    terms: &Terms,
    pattern: &mut Pattern,
    places: &[[Linear; 2]],
    constants: &[IBig],
    widens: bool,
) -> Step<()> {
    terms.spend(4 * places.len().pow(2))?;
    let mut columns: Vec<&[Linear; 2]> = Vec::new();
    for values in places {
        columns.extend((!columns.contains(&values)).then_some(values));
    }
    let basis = basis(terms, &columns)?;
    let general = |(column, values): (usize, &&[Linear; 2])| {
        let origin = Linear::constant(values[0].constant.clone());
        (basis.iter().zip(0..)).fold(origin, |sum, (row, number)| {
            sum.plus_times(row[column].clone(), &unknown(number))
        })
    };
    let general: Vec<_> = columns.iter().enumerate().map(general).collect();
    let blanks = pattern.parts.iter_mut().flat_map(|part| match part {
        Part::Integer(value) => vec![value],
        Part::Run { count, link, .. } => [count]
            .into_iter()
            .chain(link.limits.iter_mut().flatten())
            .collect(),
        _ => Vec::new(),
    });
    for (blank, values) in blanks.zip(places) {
        *blank = general[columns
            .iter()
            .position(|it| *it == values)
            .unwrap_or_default()]
        .clone();
    }
    pattern.integers = basis.len();

    let mut bound = |own: Linear, values: [Linear; 2], thresholds: &[IBig]| {
        if own.as_constant().is_some() {
            return;
        }
        let old = terms.least(&values[0]);
        let new = if values[0] == values[1] {
            old.clone()
        } else {
            terms.least(&values[1])
        };
        let least = match new.clone().filter(|_| old > new && widens) {
            Some(new) => thresholds.iter().filter(|&it| *it <= new).max().cloned(),
            None => old.min(new),
        };
        let Some(new) = least.map(|least| own.at_least(least).linear) else {
            return;
        };
        match pattern
            .bounds
            .iter_mut()
            .find(|it| it.terms().eq(new.terms()))
        {
            Some(old) => old.constant = new.constant.min(old.constant.clone()),
            None => pattern.bounds.push(new),
        }
    };
    let small = [IBig::ONE, IBig::ZERO, IBig::NEG_ONE];
    for (first, values) in columns.iter().enumerate() {
        for sign in [1, -1] {
            let constants = constants.iter().take(MAX_THRESHOLDS).map(|it| it * sign);
            let thresholds: Vec<_> = small[..2].iter().cloned().chain(constants).collect();
            bound(
                general[first].times(sign),
                values.each_ref().map(|it| it.times(sign)),
                &thresholds,
            );
        }
        let is_related = |&second: &usize| second != first && columns.len() <= MAX_RELATED;
        for second in (0..columns.len()).filter(is_related) {
            let differences = [0, 1].map(|side| values[side].minus(&columns[second][side]));
            bound(general[first].minus(&general[second]), differences, &small);
        }
    }
    terms.spend(30 * columns.len() * columns.len().min(MAX_RELATED))
}

/// The steps that lead from the first term's constants to all values of both, in echelon form.
fn basis(terms: &Terms, columns: &[&[Linear; 2]]) -> Step<Vec<Vec<IBig>>> {
    let mut steps = BTreeMap::new();
    for (column, values) in columns.iter().enumerate() {
        for (side, value) in values.iter().enumerate() {
            for (own, factor) in value.terms() {
                steps
                    .entry((side, own))
                    .or_insert_with(|| vec![IBig::ZERO; columns.len()])[column] = factor.clone();
            }
        }
    }
    let gap = columns
        .iter()
        .map(|[a, b]| &b.constant - &a.constant)
        .collect();
    let (mut rows, mut basis): (Vec<Vec<_>>, _) =
        (steps.into_values().chain([gap]).collect(), Vec::new());
    for column in 0..columns.len() {
        // Euclid's algorithm on whole rows.
        while let Some(least) = (0..rows.len())
            .filter(|&it| !rows[it][column].is_zero())
            .min_by_key(|&it| (&rows[it][column]).abs())
        {
            terms.spend(2 * rows.len() * columns.len())?;
            let pivot = rows.swap_remove(least);
            for row in &mut rows {
                let factor = &row[column] / &pivot[column];
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(own, step)| *own -= &factor * step);
            }
            match rows.iter().all(|it| it[column].is_zero()) {
                true => basis.push(pivot),
                false => rows.push(pivot),
            }
        }
    }
    Ok(basis)
}
