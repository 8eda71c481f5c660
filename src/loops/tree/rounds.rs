//! Cutting a tree that has no end after the first rounds of its loop.

use super::{Content, Node, Tree};

impl Tree {
    /// Notes that each of these nodes repeats the latest of them that came before it.
    pub fn mark_loop(&mut self, nodes: &[usize]) {
        for &id in nodes {
            let earlier = nodes.iter().copied().filter(|&other| other < id).max();
            let node = &mut self.nodes[id];
            (node.repeats, node.repeated) = (true, node.repeated.or(earlier));
        }
    }

    /// Drops all that came after this many rounds of the loop that fills the end of the tree, if one does.
    pub(super) fn cut_after(&mut self, rounds: usize) {
        let span =
            |(first, later): &(usize, Vec<usize>)| later.last().map_or(0, |last| last - first);
        let Some(widest) = self
            .recursions()
            .into_iter()
            .chain(self.generators())
            .max_by_key(span)
        else {
            return;
        };
        let (first, later) = &widest;
        let is_running = first + 2 * span(&widest) >= self.nodes.len();
        let Some(&next) = later.get(rounds - 1).filter(|_| is_running) else {
            return;
        };
        self.nodes.truncate(next + 1);
        if self.nodes[next].repeated.is_none() {
            self.nodes[next] = Node {
                parent: Some(*first),
                content: Content::Unexplored,
                ..Node::default()
            };
        }
        self.cut_loop = Some((*first, rounds));
    }

    /// Each goal that is repeated, with the node at which each later round is first reached.
    fn recursions(&self) -> Vec<(usize, Vec<usize>)> {
        let mut loops: Vec<(usize, Vec<usize>)> = Vec::new();
        let mut places: Vec<(usize, usize)> = Vec::new();
        for (id, node) in self.nodes.iter().enumerate() {
            let (first, round) = node.repeated.map_or((id, 0), |earlier| {
                (places[earlier].0, places[earlier].1 + 1)
            });
            loops.push((id, Vec::new()));
            places.push((first, round));
            if loops[first].1.len() < round {
                loops[first].1.push(id);
            }
        }
        loops
    }

    /// Each goal that is solved with no clause, as `repeat/0` is, with its solutions after the first.
    fn generators(&self) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let is_solution = |&child: &usize| {
            let node = &self.nodes[child];
            node.clause.is_empty() && !node.is_subsidiary
        };
        let later =
            move |children: Vec<usize>| children.into_iter().filter(is_solution).skip(1).collect();
        self.children().into_iter().map(later).enumerate()
    }
}
