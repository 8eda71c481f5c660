//! A termination proof as data.

use crate::analysis::termination::measure::{Constraint, Invariants, Linear, Norm};
use crate::analysis::termination::semantics::Table;

#[derive(Clone, Debug)]
pub struct Proof {
    /// Whether it assumes that arithmetic meets only integers in the inputs.
    pub integer_inputs: bool,
    pub table: Table,
    /// The norms under which the facts of a path are read.
    pub norms: Vec<Norm>,
    pub invariants: Invariants,
    /// One for each node of the table.
    pub ranks: Vec<Rank>,
}

/// Orders the calls of a node: by level, then by the measures of its variables, lexicographically.
#[derive(Clone, Debug, Default)]
pub struct Rank {
    pub level: usize,
    /// Divide the calls into regions. Bit `k` of a region's number says that split `k` is negative.
    pub splits: Vec<Linear>,
    /// For each region.
    pub measures: Vec<Vec<Linear>>,
}

pub struct Region {
    pub conditions: Vec<Constraint>,
    pub measures: Vec<Linear>,
}

impl Rank {
    /// Every region, with its expressions restated for one call.
    pub fn regions(&self, mut restate: impl FnMut(&Linear) -> Linear) -> Vec<Region> {
        let splits: Vec<_> = self.splits.iter().map(&mut restate).collect();
        let region = |number: usize| {
            let side = |(bit, split): (usize, &Linear)| match number >> bit & 1 {
                0 => split.at_least(0),
                _ => split.at_most(-1),
            };
            Region {
                conditions: splits.iter().enumerate().map(side).collect(),
                measures: self
                    .measures
                    .get(number)
                    .into_iter()
                    .flatten()
                    .map(&mut restate)
                    .collect(),
            }
        };
        (0..1 << splits.len()).map(region).collect()
    }
}
