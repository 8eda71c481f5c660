//! The checker of termination proofs. It uses nothing of `search`.
//!
//! An endless derivation holds an endless chain of calls, each made by a clause of the one before.
//! The checker confirms that the table allows for every call and answer, that the invariants hold
//! by induction, and that each call ranks below its caller in a well-founded order.

mod elimination;
mod proof;
mod register;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

pub use proof::{Proof, Rank};
pub use register::{Argument, Register};

use super::measure::{Constraint, Gauge, Invariants, Linear};
use super::semantics::{
    Call, Dependency, Implication, Kind, Pattern, ROOT, Relation, Table, execute,
};
use crate::analysis::{Budget, Problem, Query};
use elimination::is_contradictory;

/// Each split doubles a node's regions.
pub const MAX_SPLITS: usize = 3;

/// Whether the proof shows that every instance of the query terminates.
pub fn check(proof: &Proof, problem: &Problem, query: &Query, budget: &Budget) -> bool {
    let root = proof.table.nodes.first().map(|node| &node.call);
    if root != Some(&Call::of_query(query, proof.integer_inputs)) || !is_well_formed(proof) {
        return false;
    }
    let checker = Checker {
        proof,
        invariants: &proof.invariants,
        budget,
    };
    let (mut seen, mut pending) = (FxHashSet::from_iter([ROOT]), vec![ROOT]);
    while let Some(node) = pending.pop() {
        let Ok(outcome) = execute(problem, &proof.table, node, budget) else {
            return false;
        };
        let is_sound = |rule| checker.preserves_invariants(rule) && checker.descends(rule);
        if !outcome.gaps.is_empty() || !outcome.rules.iter().all(is_sound) {
            return false;
        }
        pending.extend(
            outcome
                .rules
                .iter()
                .filter_map(Implication::callee)
                .filter(|&it| seen.insert(it)),
        );
    }
    true
}

/// Nothing is assumed of the query, and a rank reads only what is settled when the call is made.
fn is_well_formed(proof: &Proof) -> bool {
    let table = &proof.table;
    let is_dependency = |(&relation, dependencies): (&Relation, &Vec<Dependency>)| {
        let width = table
            .pattern(relation)
            .map_or(0, |pattern| pattern.kinds.len());
        dependencies.iter().all(|it| {
            matches!(it.kind, Kind::Spine | Kind::Ground)
                && it.given.iter().chain([&it.then]).all(|&var| var < width)
        })
    };
    let mut patterns = table
        .nodes
        .iter()
        .flat_map(|node| node.answers.iter().chain([&node.call.pattern]));
    proof.ranks.len() == table.nodes.len()
        && patterns.all(Pattern::is_well_formed)
        && table.dependencies.iter().all(is_dependency)
        && (proof.invariants.iter()).all(|(&relation, known)| is_about(known, relation, table))
        && (proof.ranks.iter().zip(0..)).all(|(rank, node)| is_rank(rank, node, table))
}

/// Whether the constraints are on the arguments of a relation other than the query.
fn is_about(constraints: &[Constraint], relation: Relation, table: &Table) -> bool {
    let pattern = table.pattern(relation);
    let mut unknowns = constraints.iter().flat_map(|it| it.linear.dimensions());
    relation != Relation::calls(ROOT)
        && pattern.is_some_and(|it| unknowns.all(|unknown| (unknown.var as usize) < it.kinds.len()))
}

fn is_rank(rank: &Rank, node: usize, table: &Table) -> bool {
    let kinds = &table.nodes[node].call.pattern.kinds;
    let linears = rank.splits.iter().chain(rank.measures.iter().flatten());
    rank.splits.len() <= MAX_SPLITS
        && linears.flat_map(Linear::dimensions).all(|unknown| {
            let kind = kinds.get(unknown.var as usize);
            kind.is_some_and(|&kind| unknown.norm.is_settled(kind, &table.skeleton))
        })
}

/// Checks single rules of a well-formed proof, under given invariants.
pub struct Checker<'a> {
    pub proof: &'a Proof,
    pub invariants: &'a Invariants,
    pub budget: &'a Budget,
}

impl Checker<'_> {
    fn preserves_invariants(&self, rule: &Implication) -> bool {
        let Some(wanted) = self
            .invariants
            .get(&rule.conclusion)
            .filter(|it| !it.is_empty())
        else {
            return true;
        };
        let mut gauge = Gauge::new(rule, &self.proof.table);
        let cases = gauge.cases(&self.proof.norms, self.invariants);
        wanted.iter().all(|constraint| {
            let value = gauge.at_conclusion(&constraint.linear);
            cases.iter().all(|case| {
                self.at_least(case, &value, 0)
                    && (!constraint.is_equation || self.at_least(case, &value.times(-1), 0))
            })
        })
    }

    /// Whether the call that the rule makes, if any, ranks below its caller.
    pub fn descends(&self, rule: &Implication) -> bool {
        let Some(callee) = rule.callee() else {
            return true;
        };
        let (from, to) = (&self.proof.ranks[rule.node], &self.proof.ranks[callee]);
        if from.level != to.level {
            return from.level > to.level;
        }
        let mut gauge = Gauge::new(rule, &self.proof.table);
        let cases = gauge.cases(&self.proof.norms, self.invariants);
        let sources = from.regions(|linear| gauge.at_head(linear));
        let targets = to.regions(|linear| gauge.at_conclusion(linear));
        cases.iter().all(|case| {
            sources.iter().all(|source| {
                targets.iter().all(|target| {
                    let known = [&case[..], &source.conditions, &target.conditions].concat();
                    self.falls(&known, &source.measures, &target.measures)
                })
            })
        })
    }

    /// Whether one measure falls from at least zero while none before it rises.
    fn falls(&self, known: &[Constraint], before: &[Linear], after: &[Linear]) -> bool {
        for (before, after) in before.iter().zip(after) {
            let fall = before.minus(after);
            if self.at_least(known, &fall, 1) && self.at_least(known, before, 0) {
                return true;
            }
            if !self.at_least(known, &fall, 0) {
                return false;
            }
        }
        is_contradictory(known.to_vec(), self.budget)
    }

    fn at_least(&self, known: &[Constraint], value: &Linear, bound: i8) -> bool {
        let opposite = value.at_most(bound - 1);
        opposite.truth() == Some(false)
            || is_contradictory([known, &[opposite]].concat(), self.budget)
    }
}
