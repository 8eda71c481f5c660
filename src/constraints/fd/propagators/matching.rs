//! Giving each variable a value, with a least and a greatest number of variables for each value.
//!
//! After Régin, *A filtering algorithm for constraints of difference in CSPs* (1994) and
//! *Generalized arc consistency for global cardinality constraint* (1996). The matching is found
//! afresh each time, and in the residual graph each variable is merged with its value.

use super::graph::Graph;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Value {
    least: u32,
    most: u32,
    count: u32,
    /// The first of its variables, which `Matching::next` links.
    first: u32,
    /// The last search that reached it, and through which variable.
    search: u32,
    through: u32,
}

#[derive(Default)]
pub struct Matching {
    /// From each variable to the values that it may take, which are numbered from 0.
    pub choices: Graph,
    values: Vec<Value>,
    matched: Vec<u32>,
    next: Vec<u32>,
    queue: Vec<u32>,
    searches: u32,
    residual: Graph,
    components: Vec<u32>,
}

impl Matching {
    pub fn clear(&mut self) {
        self.choices.clear();
        self.values.clear();
        self.searches = 0;
    }

    #[inline]
    pub fn add_value(&mut self, least: u32, most: u32) {
        self.values.push(Value {
            least,
            most,
            count: 0,
            first: NONE,
            search: 0,
            through: NONE,
        });
    }

    /// Whether there is a matching. If so, the other methods tell what all matchings have in common.
    pub fn solve(&mut self) -> bool {
        let count = self.choices.nodes();
        for list in [&mut self.matched, &mut self.next] {
            list.clear();
            list.resize(count, NONE);
        }
        // A value's count never falls, so the least are met first and then stay met.
        let demand: u32 = self.values.iter().map(|value| value.least).sum();
        let mut met = 0;
        for variable in 0..count {
            met += u32::from(met < demand && self.augment(variable, |value| value.least));
        }
        let is_complete = met == demand
            && (0..count)
                .all(|it| self.matched[it] != NONE || self.augment(it, |value| value.most));
        if is_complete {
            self.find_components();
        }
        is_complete
    }

    /// Finds a variable a value by a breadth-first search, moving others out of its way.
    #[inline]
    fn augment(&mut self, start: usize, room: impl Fn(&Value) -> u32) -> bool {
        self.searches += 1;
        self.queue.clear();
        self.queue.push(start as u32);
        let mut position = 0;
        while let Some(&variable) = self.queue.get(position) {
            position += 1;
            let choices = self.choices.edges(variable as usize);
            let has_room =
                |&&it: &&u32| self.values[it as usize].count < room(&self.values[it as usize]);
            if let Some(&free) = choices.iter().find(has_room) {
                self.shift(variable, free);
                return true;
            }
            for &choice in choices {
                let value = &mut self.values[choice as usize];
                if value.search != self.searches {
                    (value.search, value.through) = (self.searches, variable);
                    let mut holder = value.first;
                    while holder != NONE {
                        self.queue.push(holder);
                        holder = self.next[holder as usize];
                    }
                }
            }
        }
        false
    }

    /// Moves each variable on the path of a search to the value that the next one leaves.
    fn shift(&mut self, mut variable: u32, mut value: u32) {
        self.values[value as usize].count += 1;
        loop {
            let old = std::mem::replace(&mut self.matched[variable as usize], value);
            if old != NONE {
                let after = self.next[variable as usize];
                let mut link = &mut self.values[old as usize].first;
                while *link != variable {
                    let holder = *link as usize;
                    link = &mut self.next[holder];
                }
                *link = after;
            }
            let first = &mut self.values[value as usize].first;
            self.next[variable as usize] = std::mem::replace(first, variable);
            if old == NONE {
                return;
            }
            (variable, value) = (self.values[old as usize].through, old);
        }
    }

    /// An edge says that a variable could move. The last node stands for a change of the counts.
    fn find_components(&mut self) {
        let (graph, slack) = (&mut self.residual, self.values.len());
        graph.clear();
        for value in &self.values {
            let mut holder = value.first;
            while holder != NONE {
                (self.choices.edges(holder as usize).iter())
                    .for_each(|&it| graph.edge(it as usize));
                holder = self.next[holder as usize];
            }
            if value.count < value.most {
                graph.edge(slack);
            }
            graph.end_node();
        }
        let spare = self
            .values
            .iter()
            .enumerate()
            .filter(|(_, it)| it.count > it.least);
        spare.for_each(|(index, _)| graph.edge(index));
        graph.end_node();
        self.components.clear();
        self.components.extend(graph.components());
    }

    /// The choices of a variable that no matching makes.
    pub fn impossible(&self, variable: usize) -> impl Iterator<Item = usize> {
        let own = self.components[self.matched[variable] as usize];
        let choices = self.choices.edges(variable).iter().map(|&it| it as usize);
        choices.filter(move |&value| self.components[value] != own)
    }

    /// The values that every matching uses, where each may be used once or not at all.
    pub fn vital(&self) -> impl Iterator<Item = usize> {
        let slack = self.components[self.values.len()];
        let used = self.matched.iter().map(|&value| value as usize);
        used.filter(move |&value| self.components[value] != slack)
    }
}
