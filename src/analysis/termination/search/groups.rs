//! The recursive components of a table that grows, each ranked once, after those that it calls.

use rustc_hash::{FxHashMap, FxHashSet};

use super::invariants::Relations;
use super::nodes::Nodes;
use super::ranking::{Component, Ranking};
use super::{Effort, Model, plan};
use crate::analysis::Budget;
use crate::analysis::termination::check::{Argument, Rank};
use crate::analysis::termination::graph::components;
use crate::analysis::termination::measure::Families;
use crate::analysis::termination::semantics::{Implication, Kind, ROOT};
use crate::arrange::Arrange;

/// The numeric work on one component.
const MAX_EFFORT: usize = 20_000;

pub struct Group {
    pub nodes: Vec<usize>,
    /// The other groups that it calls. They come before it.
    pub callees: Vec<usize>,
    pub is_recursive: bool,
    /// None unless it and all its callees seem to end.
    pub argument: Option<Argument>,
}

#[derive(Default)]
pub struct Groups {
    pub all: Vec<Group>,
    pub of_node: FxHashMap<usize, usize>,
    /// The invariants of answers that rankings have asked for.
    pub invariants: Families,
}

impl Groups {
    /// Adds the groups that the root newly reaches, and gives those that it calls.
    pub fn extend(&mut self, table: &Nodes, budget: &Budget) -> Vec<usize> {
        let model = &table.model;
        let (mut seen, mut pending, mut edges) = (FxHashSet::default(), vec![ROOT], Vec::new());
        while let Some(node) = pending.pop() {
            for callee in model
                .callees(node)
                .filter(|it| !self.of_node.contains_key(it))
            {
                pending.extend(seen.insert(callee).then_some(callee));
                edges.push((if node == ROOT { callee } else { node }, callee));
            }
        }
        for mut nodes in components(edges.into_iter()) {
            nodes.arrange();
            let number = self.all.len();
            self.of_node
                .extend(nodes.iter().map(|&node| (node, number)));
            let mut callees = self.called_by(&nodes, model);
            let is_recursive = callees.pop_if(|it| *it == number).is_some();
            let may_end = callees.iter().all(|&it| self.all[it].argument.is_some())
                && !nodes.iter().any(|it| table.blocked.contains(it));
            let argument = may_end.then(|| self.rank(model.component(&nodes), model, budget));
            self.all.push(Group {
                nodes,
                callees,
                is_recursive,
                argument: argument.flatten(),
            });
        }
        self.called_by(&[ROOT], model)
    }

    fn called_by(&self, nodes: &[usize], model: &Model) -> Vec<usize> {
        let callees = nodes.iter().flat_map(|&node| model.callees(node));
        let mut groups: Vec<_> = callees.map(|it| self.of_node[&it]).collect();
        groups.arrange();
        groups.dedup();
        groups
    }

    fn rank(&mut self, component: Component, model: &Model, budget: &Budget) -> Option<Argument> {
        if component.rules.is_empty() {
            let ranks = component.nodes.iter().map(|&it| (it, Rank::default()));
            return Some(Argument {
                ranks: ranks.collect(),
                ..Argument::default()
            });
        }
        if has_idle_cycle(&component, model) {
            return None;
        }
        let mut relations = Relations::of_answers(model, std::mem::take(&mut self.invariants));
        let (steps, effort) = (
            plan::short(&component, model),
            Effort::new(MAX_EFFORT, budget),
        );
        let ranking = plan::rank(&component, steps, model, &mut relations, &effort);
        self.invariants = relations.known;
        match ranking.ok()? {
            (Ranking::Found(ranks), norms, families) => Some(Argument {
                ranks,
                norms,
                families,
            }),
            _ => None,
        }
    }
}

/// Whether calls can go round and hand on every settled argument as it is. Most modes that have no
/// measure are like that, and this spares them the plan.
fn has_idle_cycle(component: &Component, model: &Model) -> bool {
    let is_idle = |rule: &&&Implication| {
        let kinds = &model.table.nodes[rule.node].call.pattern.kinds;
        let mut settled = kinds
            .iter()
            .zip(&rule.head)
            .filter(|it| *it.0 >= Kind::Spine);
        settled.all(|(_, term)| rule.args.contains(term))
    };
    let idle = component.rules.iter().filter(is_idle);
    let edges: Vec<_> = idle.map(|it| (it.node, it.conclusion.node)).collect();
    edges.iter().any(|(from, to)| from == to)
        || components(edges.into_iter()).iter().any(|it| it.len() > 1)
}
