//! Which predicates call which.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Predicate, Program, calls};
use crate::arrange::Arrange;
use crate::term::Indicator;

/// The calls that a program's text shows. A goal that is a variable adds no edge.
#[derive(Clone, Debug, Default)]
pub struct CallGraph {
    callees: FxHashMap<Indicator, Vec<Indicator>>,
    components: Vec<Vec<Indicator>>,
    component_of: FxHashMap<Indicator, usize>,
}

impl CallGraph {
    pub fn new(program: &Program) -> CallGraph {
        let mut graph = DiGraph::<Indicator, ()>::new();
        let (mut nodes, mut callees) = (FxHashMap::default(), FxHashMap::default());
        for predicate in program.predicates() {
            nodes.insert(predicate.indicator, graph.add_node(predicate.indicator));
            callees.insert(predicate.indicator, direct_callees(predicate));
        }
        for caller in graph.node_indices() {
            for &callee in callees[&graph[caller]]
                .iter()
                .filter_map(|callee| nodes.get(callee))
            {
                graph.add_edge(caller, callee, ());
            }
        }
        // Unlike Tarjan's algorithm in petgraph, this one does not recurse.
        let members = |mut component: Vec<NodeIndex>| {
            component.arrange();
            component.into_iter().map(|node| graph[node]).collect()
        };
        let components: Vec<Vec<Indicator>> =
            kosaraju_scc(&graph).into_iter().map(members).collect();
        let numbered = components.iter().enumerate();
        let component_of = numbered
            .flat_map(|(index, members)| members.iter().map(move |&member| (member, index)))
            .collect();
        CallGraph {
            callees,
            components,
            component_of,
        }
    }

    /// What a predicate calls directly, built-in and undefined predicates included.
    pub fn callees(&self, caller: Indicator) -> &[Indicator] {
        self.callees.get(&caller).map_or(&[], Vec::as_slice)
    }

    /// The strongly connected components of the program's predicates, callees before callers.
    pub fn components(&self) -> &[Vec<Indicator>] {
        &self.components
    }

    /// A predicate's position in [`CallGraph::components`].
    pub fn component_of(&self, predicate: Indicator) -> Option<usize> {
        self.component_of.get(&predicate).copied()
    }

    pub fn is_recursive(&self, predicate: Indicator) -> bool {
        let component = self.component_of(predicate);
        self.callees(predicate)
            .iter()
            .any(|&callee| self.component_of(callee) == component)
    }

    /// The predicate itself, then all that it calls directly or not.
    pub fn reachable(&self, start: Indicator) -> Vec<Indicator> {
        self.nearest(start, usize::MAX)
    }

    /// The first of those, from the calls of this many.
    pub fn nearest(&self, start: Indicator, callers: usize) -> Vec<Indicator> {
        nearest(start, callers, |it| self.callees(it).to_vec())
    }

    /// The same with no graph at hand.
    pub fn nearest_in(program: &Program, start: Indicator, callers: usize) -> Vec<Indicator> {
        nearest(start, callers, |it| {
            program.get(it).map_or(Vec::new(), direct_callees)
        })
    }
}

fn nearest(
    start: Indicator,
    callers: usize,
    callees: impl Fn(Indicator) -> Vec<Indicator>,
) -> Vec<Indicator> {
    let (mut found, mut seen) = (vec![start], FxHashSet::from_iter([start]));
    let mut next = 0;
    while let Some(&caller) = found.get(next).filter(|_| next < callers) {
        found.extend(callees(caller).into_iter().filter(|&it| seen.insert(it)));
        next += 1;
    }
    found
}

fn direct_callees(predicate: &Predicate) -> Vec<Indicator> {
    let rules = predicate.clauses.iter().filter(|clause| !clause.is_fact());
    let callees = rules
        .flat_map(|rule| calls(rule.body_term()))
        .filter_map(|call| call.indicator);
    let mut seen = FxHashSet::default();
    callees.filter(|&callee| seen.insert(callee)).collect()
}
