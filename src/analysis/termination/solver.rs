//! Small integer solutions of linear systems whose solutions can be scaled up.
//!
//! The simplex method works in floating point, so a solution is only a proposal, and `None` means
//! only that none was found.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::analysis::{Budget, guarded};

/// The largest common denominator that is looked for.
const MAX_SCALE: i32 = 2520;
/// A solve heeds the deadline but no interrupt, so a larger system is not tried.
const MAX_SIZE: usize = 12_000;

/// The factor of each unknown.
pub type Row = BTreeMap<usize, i64>;

#[derive(Clone, Copy)]
enum Unknown {
    /// The costs of a unit above and below zero.
    Signed(f64, f64),
    /// The cost of a unit, and the bounds.
    Bounded(f64, (f64, f64)),
}

#[derive(Clone, Default)]
pub struct System {
    unknowns: Vec<Unknown>,
    rows: Vec<(Row, bool, i64)>,
}

impl System {
    pub fn signed(&mut self, cost_above: f64, cost_below: f64) -> usize {
        self.add(Unknown::Signed(cost_above, cost_below))
    }

    /// An unknown that is at least one.
    pub fn positive(&mut self) -> usize {
        self.add(Unknown::Bounded(1.0, (1.0, f64::INFINITY)))
    }

    /// An unknown from zero to one, which is rewarded for being high.
    pub fn fraction(&mut self, reward: f64) -> usize {
        self.add(Unknown::Bounded(-reward, (0.0, 1.0)))
    }

    fn add(&mut self, unknown: Unknown) -> usize {
        self.unknowns.push(unknown);
        self.unknowns.len() - 1
    }

    /// The row must equal `least`, or be no smaller.
    pub fn require(&mut self, row: Row, is_equation: bool, least: i64) {
        self.rows.push((row, is_equation, least));
    }

    /// A measure of the work of solving it.
    pub fn work(&self) -> usize {
        20 + self.size() * (1 + self.unknowns.len().min(self.rows.len()) / 16)
    }

    fn size(&self) -> usize {
        self.unknowns.len() + self.rows.iter().map(|row| row.0.len()).sum::<usize>()
    }

    /// The least multiple of the cheapest solution that is made of integers.
    pub fn solve(&self, budget: &Budget) -> Option<Vec<i64>> {
        let values = guarded(|| self.relaxed(budget)).ok()??;
        let scaled = |scale: i32| {
            let rounded = |value: &f64| {
                let product = value * f64::from(scale);
                let is_whole = (product - product.round()).abs() < 1e-5 && product.abs() < 1e15;
                is_whole.then_some(product.round() as i64)
            };
            values.iter().map(rounded).collect()
        };
        (1..=MAX_SCALE).find_map(scaled)
    }

    fn relaxed(&self, budget: &Budget) -> Option<Vec<f64>> {
        if self.size() > MAX_SIZE {
            return None;
        }
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        if let Some(time) = budget.time_left() {
            problem.set_time_limit(time);
        }
        let mut add = |cost, bounds| problem.add_var(cost, bounds);
        let natural = (0.0, f64::INFINITY);
        let parts = |unknown: &Unknown| match *unknown {
            Unknown::Signed(above, below) => {
                vec![(add(above, natural), 1.0), (add(below, natural), -1.0)]
            }
            Unknown::Bounded(cost, bounds) => vec![(add(cost, bounds), 1.0)],
        };
        let parts: Vec<_> = self.unknowns.iter().map(parts).collect();
        for (row, is_equation, least) in &self.rows {
            let terms = row.iter().flat_map(|(&unknown, &factor)| {
                parts[unknown]
                    .iter()
                    .map(move |&(var, sign)| (var, sign * factor as f64))
            });
            let operator = if *is_equation {
                ComparisonOp::Eq
            } else {
                ComparisonOp::Ge
            };
            problem.add_constraint(terms, operator, *least as f64);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        let value = |parts: &Vec<(_, f64)>| {
            parts
                .iter()
                .map(|&(var, sign)| sign * solution.var_value(var))
                .sum()
        };
        Some(parts.iter().map(value).collect())
    }
}
