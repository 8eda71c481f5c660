//! Checking a proof one recursive component at a time, so that each is checked once for all its callers.
//!
//! The register has its own copy of the table, in which no node but the query's ever changes. It
//! assumes nothing about the calls that reach a node, so what it confirms holds for any later caller.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Proof, Rank, is_about, is_rank};
use crate::analysis::termination::measure::{Families, Invariants, Norm};
use crate::analysis::termination::semantics::{
    Call, Implication, Node, Pattern, ROOT, Relation, Table, execute,
};
use crate::analysis::{Budget, Problem};

/// Why the nodes of one component end, if those that they call do.
#[derive(Default)]
pub struct Argument {
    pub ranks: BTreeMap<usize, Rank>,
    pub norms: Vec<Norm>,
    /// Those under which it needs the invariants of answers.
    pub families: Vec<Vec<Norm>>,
}

pub struct Register<'a> {
    problem: &'a Problem,
    /// Its norms and invariants are those of the latest argument.
    proof: Proof,
    /// Of each node whose calls and answers are all allowed for.
    rules: FxHashMap<usize, Vec<Implication>>,
    ending: FxHashSet<usize>,
    confirmed: Families,
}

impl<'a> Register<'a> {
    pub fn new(problem: &'a Problem, mut table: Table) -> Register<'a> {
        table.dependencies.clear();
        let proof = Proof {
            integer_inputs: false,
            ranks: vec![Rank::default(); table.nodes.len()],
            table,
            norms: Vec::new(),
            invariants: Invariants::default(),
        };
        Register {
            problem,
            proof,
            rules: FxHashMap::default(),
            ending: FxHashSet::default(),
            confirmed: Families::default(),
        }
    }

    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// Copies the nodes that it does not have yet.
    pub fn extend(&mut self, nodes: &[Node], routes: Vec<(Call, usize)>) {
        let table = &mut self.proof.table;
        table.nodes.extend_from_slice(&nodes[table.nodes.len()..]);
        table.routes.extend(routes);
        self.proof.ranks.resize(nodes.len(), Rank::default());
    }

    /// Whether every call that the query makes is of a node that is known to end.
    pub fn proves(&mut self, query: Call, budget: &Budget) -> bool {
        self.proof.table.nodes[ROOT].call = query;
        self.closed_rules(ROOT, &BTreeMap::new(), budget).is_some()
    }

    /// Whether the argument holds. Its nodes are then known to end.
    pub fn confirm(&mut self, argument: &Argument, proposed: &Families, budget: &Budget) -> bool {
        let ranks = &argument.ranks;
        for (&node, rank) in ranks {
            let rules = self.closed_rules(node, ranks, budget);
            let Some(rules) = rules.filter(|_| is_rank(rank, node, &self.proof.table)) else {
                return false;
            };
            self.proof.ranks[node] = rank.clone();
            self.rules.insert(node, rules);
        }
        let is_recursive =
            |rule: &&Implication| rule.callee().is_some_and(|it| ranks.contains_key(&it));
        let rules = ranks.keys().flat_map(|node| &self.rules[node]);
        let recursive: Vec<_> = rules.filter(is_recursive).cloned().collect();
        let premises: FxHashSet<_> = recursive.iter().flat_map(|it| it.premises()).collect();
        let mut invariants = Invariants::default();
        for family in &argument.families {
            if self
                .establish(family, &premises, proposed, budget)
                .is_none()
            {
                return false;
            }
            for relation in &premises {
                let known = self.confirmed[family][relation].iter().cloned();
                invariants.entry(*relation).or_default().extend(known);
            }
        }
        (self.proof.norms, self.proof.invariants) = (argument.norms.clone(), invariants);
        let checker = Checker {
            proof: &self.proof,
            invariants: &self.proof.invariants,
            budget,
        };
        let descends = recursive.iter().all(|rule| checker.descends(rule));
        self.ending
            .extend(ranks.keys().filter(|&&it| descends && it != ROOT));
        descends
    }

    /// A node's rules, if it has no gap and calls only its fellows and nodes that end.
    fn closed_rules(
        &self,
        node: usize,
        fellows: &BTreeMap<usize, Rank>,
        budget: &Budget,
    ) -> Option<Vec<Implication>> {
        let Node { call, answers } = self.proof.table.nodes.get(node)?;
        let mut patterns = answers.iter().chain([&call.pattern]);
        patterns.all(Pattern::is_well_formed).then_some(())?;
        let outcome = execute(self.problem, &self.proof.table, node, budget).ok()?;
        let mut callees = outcome.rules.iter().filter_map(Implication::callee);
        let is_closed = callees.all(|it| self.ending.contains(&it) || fellows.contains_key(&it));
        (is_closed && outcome.gaps.is_empty()).then_some(outcome.rules)
    }

    /// Confirms the proposed invariants of these relations, and of those on which they rest.
    fn establish(
        &mut self,
        family: &[Norm],
        wanted: &FxHashSet<Relation>,
        proposed: &Families,
        budget: &Budget,
    ) -> Option<()> {
        let (proposed, mut known) = (
            proposed.get(family)?,
            self.confirmed.remove(family).unwrap_or_default(),
        );
        let (mut pending, mut rules) = (Vec::from_iter(wanted.iter().copied()), Vec::new());
        while let Some(relation) = pending.pop() {
            if known.contains_key(&relation) {
                continue;
            }
            let constraints = proposed.get(&relation).cloned().unwrap_or_default();
            is_about(&constraints, relation, &self.proof.table).then_some(())?;
            for rule in self.rules.get(&relation.node)? {
                if rule.conclusion == relation && !constraints.is_empty() {
                    pending.extend(rule.premises());
                    rules.push(rule);
                }
            }
            known.insert(relation, constraints);
        }
        self.proof.norms = family.to_vec();
        let checker = Checker {
            proof: &self.proof,
            invariants: &known,
            budget,
        };
        let holds = rules.iter().all(|rule| checker.preserves_invariants(rule));
        // Otherwise the family is forgotten, and with it what was only supposed.
        holds.then(|| drop(self.confirmed.insert(family.to_vec(), known)))
    }
}
