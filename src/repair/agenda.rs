//! The order in which candidates are tried: the cheapest first.
//!
//! Most edits leave a loop, so each gets only a short run at first. One that is no cure comes back at
//! a higher price, for a longer run or together with others.

use std::collections::BTreeMap;

use super::edits::Edit;

/// What the second and the third run of a candidate cost more than the first.
const RETRIES: [u32; 2] = [18, 70];
/// The edits of which pairs are made, and what each further edit costs beside its own cost.
const PAIRED: usize = 48;
const PAIR: u32 = 8;

pub struct Task<'a> {
    pub edits: Vec<&'a Edit<'a>>,
    pub cost: u32,
    /// How many runs it has had.
    pub round: usize,
}

pub struct Agenda<'a> {
    /// By priority, and then as they came.
    tasks: BTreeMap<(u32, usize), Task<'a>>,
    count: usize,
    /// The edits that are no cure alone.
    halves: Vec<&'a Edit<'a>>,
}

impl<'a> Agenda<'a> {
    /// A single edit is tried even if it is worse than the best by the `margin`.
    pub fn new(edits: &'a [Edit<'a>], margin: u32) -> Agenda<'a> {
        let mut agenda = Agenda {
            tasks: BTreeMap::new(),
            count: 0,
            halves: Vec::new(),
        };
        for edit in edits {
            if edit.rule.samples.was_entered || edit.rule.is_fact() {
                agenda.add(edit.cost.saturating_sub(margin), vec![edit], edit.cost, 0);
            } else if agenda.halves.len() < PAIRED / 3 {
                // Only another edit can make the query reach this clause.
                agenda.halves.push(edit);
            }
        }
        agenda
    }

    fn add(&mut self, priority: u32, edits: Vec<&'a Edit<'a>>, cost: u32, round: usize) {
        self.count += 1;
        self.tasks
            .insert((priority, self.count), Task { edits, cost, round });
    }

    pub fn pop(&mut self) -> Option<(u32, Task<'a>)> {
        self.tasks.pop_first().map(|(key, task)| (key.0, task))
    }

    pub fn retry(&mut self, Task { edits, cost, round }: Task<'a>) {
        if let Some(price) = RETRIES.get(round).filter(|_| edits.len() == 1) {
            self.add(cost + price, edits, cost, round + 1);
        }
    }

    /// Pairs a single edit with each earlier one, and joins it to all that are like it elsewhere.
    pub fn combine(&mut self, task: &Task<'a>) {
        let (&[edit], 0, ..PAIRED) = (&task.edits[..], task.round, self.halves.len()) else {
            return;
        };
        // A table would hide what is still wrong after a guess.
        let hides = |a: &Edit, b: &Edit| a.kind.name == "table" && !b.keeps_meaning;
        for other in self
            .halves
            .clone()
            .into_iter()
            .filter(|it| !hides(it, edit) && !hides(edit, it))
        {
            let cost = other.cost + edit.cost + PAIR;
            self.add(cost, vec![other, edit], cost, 0);
        }
        let mut alike = vec![edit];
        for &other in self
            .halves
            .iter()
            .filter(|it| it.kind.name == edit.kind.name && it.cost == edit.cost)
        {
            // A clause needs one guard or order, but may have several generators.
            if edit.kind.name == "bound"
                || alike.iter().all(|it| !std::ptr::eq(it.rule, other.rule))
            {
                alike.insert(alike.len() - 1, other);
            }
        }
        if alike.len() > 2 {
            let cost = edit.cost + PAIR * alike.len() as u32;
            self.add(cost, alike, cost, 0);
        }
        self.halves.push(edit);
    }
}
