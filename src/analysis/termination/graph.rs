//! Recursive components of a graph that is given by its edges.

use std::collections::BTreeMap;

use petgraph::Graph;
use petgraph::algo::kosaraju_scc;

/// The strongly connected components. No edge leads to a later one.
pub fn components<N: Copy + Ord>(edges: impl Iterator<Item = (N, N)>) -> Vec<Vec<N>> {
    let (mut graph, mut indexes) = (Graph::<N, ()>::new(), BTreeMap::new());
    for (from, to) in edges {
        let [from, to] =
            [from, to].map(|node| *indexes.entry(node).or_insert_with(|| graph.add_node(node)));
        graph.add_edge(from, to, ());
    }
    let groups = kosaraju_scc(&graph).into_iter();
    groups
        .map(|group| group.into_iter().map(|index| graph[index]).collect())
        .collect()
}

/// The position of each member's group.
pub fn positions<N: Copy + Ord>(groups: &[Vec<N>]) -> BTreeMap<N, usize> {
    let numbered = groups.iter().enumerate();
    numbered
        .flat_map(|(position, group)| group.iter().map(move |&it| (it, position)))
        .collect()
}
