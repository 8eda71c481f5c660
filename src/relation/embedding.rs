//! Expanded variants (Shen, Yuan and You, Definition 3.1).
//!
//! The paper lets subterms grow in place, under which its own Example 4.4 is no loop. Here it is
//! homeomorphic embedding of the arguments, under one one-to-one renaming of variables. That is
//! NP-complete, so the search is bounded, and past the bound the terms match.

use crate::term::{Symbol, Term};

/// The steps of search allowed for each symbol of the larger term.
const STEPS_PER_SYMBOL: usize = 256;

/// Whether `large` is an expanded variant of `small`. `alike` compares two symbols that are not both
/// variables.
pub fn is_embedded(small: Term, large: Term, alike: impl Fn(&Symbol, &Symbol) -> bool) -> bool {
    let matches =
        |a: &Symbol, b: &Symbol| matches!((a, b), (Symbol::Var(_), Symbol::Var(_))) || alike(a, b);
    let in_order = |(a, b): (Term, Term)| {
        let mut rest = b.symbols().iter();
        a.size() <= b.size() && a.symbols().iter().all(|x| rest.any(|y| matches(x, y)))
    };
    small.root().same_label(large.root())
        && small.args().zip(large.args()).all(in_order)
        && Search::new(small, large).run(matches)
}

/// A node of the small term.
#[derive(Clone, Copy, Default)]
struct Node {
    parent: usize,
    elder_sibling: Option<usize>,
    ground: bool,
    /// The subterm of the large term in which it must be placed, and its place there.
    room: usize,
    place: usize,
    /// Whether it is the first occurrence of a variable.
    introduces: bool,
}

/// Places the nodes of the small term in pre-order, with backtracking.
struct Search<'a> {
    small: &'a [Symbol],
    large: &'a [Symbol],
    nodes: Vec<Node>,
    renaming: Vec<u32>,
    taken: Vec<bool>,
}

impl<'a> Search<'a> {
    fn new(small: Term<'a>, large: Term<'a>) -> Search<'a> {
        let symbols = small.symbols();
        let mut nodes = vec![Node::default(); symbols.len()];
        let mut seen = vec![false; small.var_bound() as usize];
        for (node, symbol) in nodes.iter_mut().zip(symbols) {
            node.ground = !matches!(symbol, Symbol::Var(_));
            if let Symbol::Var(var) = *symbol {
                node.introduces = !std::mem::replace(&mut seen[var as usize], true);
            }
        }
        for parent in (0..symbols.len()).rev() {
            let (mut child, mut elder) = (parent + 1, None);
            while child < parent + symbols[parent].extent() {
                (nodes[child].parent, nodes[child].elder_sibling) = (parent, elder);
                nodes[parent].ground &= nodes[child].ground;
                (child, elder) = (child + symbols[child].extent(), Some(child));
            }
        }
        Search {
            small: symbols,
            large: large.symbols(),
            nodes,
            renaming: vec![0; seen.len()],
            taken: vec![false; large.var_bound() as usize],
        }
    }

    fn run(mut self, matches: impl Fn(&Symbol, &Symbol) -> bool) -> bool {
        let mut steps = STEPS_PER_SYMBOL * self.large.len();
        let (mut index, mut fresh) = (1, true);
        while index > 0 && index < self.small.len() {
            let from = if fresh {
                self.enter(index)
            } else {
                self.release(index)
            };
            let room = self.nodes[index].room;
            let end = room + self.large[room].extent() + 1;
            let mut places = from..end.saturating_sub(self.small[index].extent());
            let found = places.find(|&place| {
                matches(&self.small[index], &self.large[place]) && self.take(index, place)
            });
            let Some(left) = steps.checked_sub(1 + places.start - from) else {
                return true;
            };
            (steps, fresh) = (left, found.is_some());
            index = if fresh {
                index + 1
            } else {
                self.culprit(index)
            };
        }
        index > 0
    }

    /// Finds a node's room, which is the first place to try.
    fn enter(&mut self, index: usize) -> usize {
        let node = self.nodes[index];
        self.nodes[index].room = match node.elder_sibling.map(|elder| self.nodes[elder].room) {
            Some(room) => room + self.large[room].extent(),
            None => self.nodes[node.parent].place + 1,
        };
        self.nodes[index].room
    }

    fn take(&mut self, index: usize, place: usize) -> bool {
        self.nodes[index].place = place;
        match (&self.small[index], &self.large[place]) {
            (&Symbol::Var(old), &Symbol::Var(new)) if self.nodes[index].introduces => {
                self.renaming[old as usize] = new;
                !std::mem::replace(&mut self.taken[new as usize], true)
            }
            (&Symbol::Var(old), &Symbol::Var(new)) => self.renaming[old as usize] == new,
            (old, new) => old.extent() <= new.extent(),
        }
    }

    /// Gives up a node's place, and returns the next to try.
    fn release(&mut self, index: usize) -> usize {
        let node = self.nodes[index];
        if let (true, &Symbol::Var(new)) = (node.introduces, &self.large[node.place]) {
            self.taken[new as usize] = false;
        }
        node.place + 1
    }

    /// The latest node whose place may be why this one has none.
    fn culprit(&mut self, index: usize) -> usize {
        let node = self.nodes[index];
        if !node.ground {
            return (0..index)
                .rfind(|&earlier| !self.nodes[earlier].ground)
                .unwrap_or(0);
        }
        // A ground term depends on nothing but its room.
        for skipped in node.parent + 1..index {
            self.release(skipped);
        }
        node.parent
    }
}
