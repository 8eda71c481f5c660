//! Lexicographic linear ranking functions for one recursive component (Alias, Darte, Feautrier and
//! Gonnord). Each round finds a measure that no call raises, and removes the calls that lower it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Effort;
use super::polyhedron::to_linear;
use super::synthesis::{Transition, synthesize};
use crate::analysis::termination::check::Rank;
use crate::analysis::termination::graph::{components, positions};
use crate::analysis::termination::measure::{Dimension, Gauge, Invariants, Linear, Norm};
use crate::analysis::termination::semantics::{Implication, Obstacle, Table};

/// A node and one of its regions.
pub type Place = (usize, usize);

/// The ranks of a component's nodes.
pub type Ranks = BTreeMap<usize, Rank>;

/// Nodes that call one another, and the rules by which they do.
pub struct Component<'a> {
    pub nodes: Vec<usize>,
    pub rules: Vec<&'a Implication>,
}

/// One way to look at a component.
pub struct View<'a> {
    pub table: &'a Table,
    pub norms: &'a [Norm],
    pub invariants: &'a Invariants,
    pub effort: &'a Effort<'a>,
}

pub enum Ranking<'a> {
    Found(Ranks),
    /// No measure falls at this call.
    Stuck(&'a Implication),
}

impl View<'_> {
    /// Fills in the measures of ranks whose splits are given.
    pub fn rank<'r>(
        &self,
        component: &Component<'r>,
        mut ranks: Ranks,
    ) -> Result<Ranking<'r>, Obstacle> {
        let mut left = Vec::new();
        for rule in &component.rules {
            left.extend(self.transitions(rule, &ranks)?);
        }
        for rank in ranks.values_mut() {
            rank.measures = vec![Vec::new(); 1 << rank.splits.len()];
        }
        while !left.is_empty() {
            let groups = components(left.iter().map(|it| (it.from, it.to)));
            let group_of = positions(&groups);
            if groups.len() > 1 {
                extend(&mut ranks, |place| {
                    group_of.get(&place).map(|&group| Linear::constant(group))
                });
            }
            let mut cycles: Vec<_> = groups.iter().map(|_| Vec::new()).collect();
            for transition in left
                .drain(..)
                .filter(|it| group_of[&it.from] == group_of[&it.to])
            {
                cycles[group_of[&transition.from]].push(transition);
            }
            let mut measures = FxHashMap::default();
            for (places, cycle) in groups
                .iter()
                .zip(cycles)
                .filter(|(_, cycle)| !cycle.is_empty())
            {
                let widths = places
                    .iter()
                    .map(|&place| (place, self.space(place.0).len()));
                let has_values = self.norms.contains(&Norm::Value);
                let Some(found) = synthesize(widths, &cycle, has_values, self.effort)? else {
                    return Ok(Ranking::Stuck(cycle[0].rule));
                };
                left.extend(
                    cycle
                        .into_iter()
                        .filter(|transition| !transition.falls(&found)),
                );
                measures.extend(found);
            }
            extend(&mut ranks, |place| {
                Some(to_linear(measures.get(&place)?, &self.space(place.0)))
            });
        }
        Ok(Ranking::Found(ranks))
    }

    /// The measures of a node's variables that are settled when it is called.
    pub fn space(&self, node: usize) -> Vec<Dimension> {
        let kinds = (0..).zip(&self.table.nodes[node].call.pattern.kinds);
        let settled = |(var, &kind)| {
            let norms = self
                .norms
                .iter()
                .filter(move |norm| norm.is_settled(kind, &self.table.skeleton));
            norms.map(move |&norm| Dimension { norm, var })
        };
        kinds.flat_map(settled).collect()
    }

    pub fn unknowns(&self, node: usize) -> impl Iterator<Item = Linear> + use<> {
        self.space(node)
            .into_iter()
            .map(|it| Linear::unknown(it.norm, it.var))
    }

    /// The ways in which the rule can lead from a region of its node to one of its callee.
    fn transitions<'r>(
        &self,
        rule: &'r Implication,
        ranks: &Ranks,
    ) -> Result<Vec<Transition<'r>>, Obstacle> {
        let (caller, callee) = (rule.node, rule.conclusion.node);
        let mut gauge = Gauge::new(rule, self.table);
        let mut outputs: Vec<_> = self.unknowns(caller).map(|it| gauge.at_head(&it)).collect();
        outputs.extend(self.unknowns(callee).map(|it| gauge.at_conclusion(&it)));
        let sources = ranks[&caller].regions(|linear| gauge.at_head(linear));
        let targets = ranks[&callee].regions(|linear| gauge.at_conclusion(linear));
        let mut found = Vec::new();
        for case in gauge.cases(self.norms, self.invariants) {
            for (from, source) in sources.iter().enumerate() {
                let start = [&case[..], &source.conditions].concat();
                if targets.len() > 1 && self.effort.image(&start, &[])?.is_empty() {
                    continue;
                }
                for (to, target) in targets.iter().enumerate() {
                    let steps = self
                        .effort
                        .image(&[&start[..], &target.conditions].concat(), &outputs)?;
                    if !steps.is_empty() {
                        found.push(Transition {
                            rule,
                            from: (caller, from),
                            to: (callee, to),
                            steps,
                        });
                    }
                }
            }
        }
        Ok(found)
    }
}

/// Adds one measure to every region, so that all stay in step. It is zero where none is given.
fn extend(ranks: &mut Ranks, measure: impl Fn(Place) -> Option<Linear>) {
    for (&node, rank) in ranks {
        for (region, measures) in rank.measures.iter_mut().enumerate() {
            measures.push(measure((node, region)).unwrap_or_default());
        }
    }
}
