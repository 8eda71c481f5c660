//! Removing basic and permuted tautology loops (Wong and Bic, section 4.1).
//!
//! Both are cycles of rules with one literal. The paper goes round a single loop as often as the
//! order of its permutation. Here all such rules are composed until nothing new appears, which is
//! the same for one loop and also covers loops that cross, or that repeat an argument.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rewrite::{Component, Step, TooLarge};
use super::rule::HornRule;
use crate::term::Indicator;

impl Component {
    /// Drops the rules that call their own head.
    pub fn drop_tautological_rules(&mut self) {
        for member in self.members.clone() {
            if self.rules[&member].iter().any(HornRule::is_tautology) {
                self.define(member, self.rules[&member].clone());
                self.note(member, Step::RemovedTautology);
            }
        }
    }

    /// Replaces each loop by the ways out of it.
    pub fn remove_tautology_loops(&mut self) -> Result<(), TooLarge> {
        let cycle = self.cycles();
        let in_loop = |rule: &HornRule| match &rule.body[..] {
            [only] => cycle.get(&only.predicate()) == cycle.get(&rule.head.predicate()),
            _ => false,
        };
        let (mut room, mut replacements) = (self.room()?, Vec::new());
        for &member in &self.members {
            if !self.rules[&member].iter().any(in_loop) {
                continue;
            }
            let (mut reached, mut rules): (Vec<_>, Vec<_>) =
                self.rules[&member].iter().cloned().partition(in_loop);
            let mut seen: FxHashSet<_> = reached.iter().map(HornRule::key).collect();
            let mut next = 0;
            while let Some(path) = reached.get(next).cloned() {
                next += 1;
                for rule in &self.rules[&path.body[0].predicate()] {
                    let Some(longer) = path.resolve(rule) else {
                        continue;
                    };
                    room = room.checked_sub(longer.size()).ok_or(TooLarge)?;
                    if !in_loop(rule) {
                        rules.push(longer);
                    } else if !longer.is_tautology() && seen.insert(longer.key()) {
                        reached.push(longer);
                    }
                }
            }
            let permutes = reached.iter().any(|path| path.first() == Some(member));
            replacements.push((member, rules, permutes));
        }
        for (member, rules, permutes) in replacements {
            self.define(member, rules);
            match permutes {
                true => self.note(member, Step::UnfoldedPermutation),
                false => self.note(member, Step::RemovedTautology),
            }
        }
        Ok(())
    }

    /// The same number for members that reach each other through rules with one literal.
    fn cycles(&self) -> FxHashMap<Indicator, usize> {
        let mut graph = DiGraph::<Indicator, ()>::new();
        let node = |&member| (member, graph.add_node(member));
        let nodes: FxHashMap<_, _> = self.members.iter().map(node).collect();
        for rule in self.rules.values().flatten() {
            if let [only] = &rule.body[..]
                && let Some(&callee) = nodes.get(&only.predicate())
            {
                graph.add_edge(nodes[&rule.head.predicate()], callee, ());
            }
        }
        let mut numbers = FxHashMap::default();
        for (number, cycle) in kosaraju_scc(&graph).into_iter().enumerate() {
            numbers.extend(cycle.into_iter().map(|node| (graph[node], number)));
        }
        numbers
    }
}
