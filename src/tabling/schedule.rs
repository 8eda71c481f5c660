//! Which suspended call runs next, and when tables are complete.
//!
//! Components are found as calls are made, by the path-based algorithm (Gabow, 2000). The oldest
//! table of a component is its leader, and runs all its work.

use std::collections::VecDeque;

use super::answers::Truth;
use super::store::{Status, Store, Table, TableId};
use super::well_founded::{Derivation, Literal, solve};
use crate::machine::{Cell, Machine, Stored};

/// A suspended call. Its roots are the call's variables, its frames and its delayed literals.
pub struct Consumer {
    pub state: Stored,
    /// The table for which it looks for answers.
    pub owner: TableId,
    /// How many answers it has had.
    pub fed: usize,
}

impl Consumer {
    pub fn bytes(&self) -> usize {
        size_of::<Consumer>() + size_of_val(self.state.cells())
    }
}

#[derive(Default)]
struct Component {
    /// The position of its leader.
    leader: usize,
    /// Tables that have answers for consumers, each with the first consumer not yet looked at.
    queue: VecDeque<(TableId, usize)>,
    /// Suspended negations.
    negations: Vec<(TableId, Consumer)>,
    rules: Vec<Derivation>,
}

pub enum Work {
    /// Feed a table's new answers to one of its consumers.
    Feed(TableId, usize),
    /// Go on with a negation of this table, delaying it.
    Delay(TableId, Stored),
}

#[derive(Default)]
pub struct Engine {
    pub store: Store,
    /// Oldest first.
    pub incomplete: Vec<TableId>,
    components: Vec<Component>,
    running: Vec<Running>,
}

/// A table whose clauses or work are running, and the machine's counts when it began.
#[derive(Clone, Copy)]
struct Running {
    position: usize,
    choices: usize,
    cutoffs: u64,
    /// Whether it is still running its own clauses.
    is_in_clauses: bool,
}

impl Engine {
    /// Begins a new table.
    pub fn begin(&mut self, id: TableId, machine: &Machine) {
        let leader = self.incomplete.len();
        self.incomplete.push(id);
        self.components.push(Component {
            leader,
            ..Component::default()
        });
        self.running.push(Running {
            position: leader,
            choices: machine.choice_count(),
            cutoffs: machine.cutoffs(),
            is_in_clauses: true,
        });
    }

    pub fn suspend(&mut self, id: TableId, consumer: Consumer) {
        self.store.bytes += consumer.bytes();
        let consumers = &mut self.store.tables[id].consumers;
        consumers.push(consumer);
        let newest = consumers.len() - 1;
        self.depend_on(id).queue.push_back((id, newest));
    }

    pub fn suspend_negation(&mut self, id: TableId, consumer: Consumer) {
        self.depend_on(id).negations.push((id, consumer));
    }

    /// Joins every newer component to that of an incomplete table.
    fn depend_on(&mut self, id: TableId) -> &mut Component {
        let position = if let Status::Incomplete(position) = self.store.tables[id].status {
            position
        } else {
            0
        };
        let kept = self
            .components
            .partition_point(|component| component.leader <= position);
        let (older, newer) = self.components.split_at_mut(kept);
        let joined = &mut older[kept - 1];
        for component in newer {
            // Moving the shorter into the longer keeps a long chain of joins from being quadratic.
            if component.size() > joined.size() {
                component.leader = joined.leader;
                std::mem::swap(component, joined);
            }
            joined.queue.append(&mut component.queue);
            joined.negations.append(&mut component.negations);
            joined.rules.append(&mut component.rules);
        }
        self.components.truncate(kept);
        &mut self.components[kept - 1]
    }

    /// Records a derivation of an answer.
    #[inline]
    pub fn add_answer(&mut self, id: TableId, answer: &[Cell], delays: Vec<Literal>) {
        let (Status::Incomplete(_), Some(component)) =
            (self.store.tables[id].status, self.components.last_mut())
        else {
            return;
        };
        let count = self.store.tables[id].answers.count();
        let number = self.store.add_answer(id, answer);
        let table = &mut self.store.tables[id];
        if delays.is_empty() {
            table.answers.truths[number] = Truth::True;
        } else if table.answers.truths[number] != Truth::True {
            component.rules.push(Derivation {
                head: (id, number),
                body: delays.into(),
            });
        }
        if number == count {
            component.announce(id, table);
        }
    }

    /// The same for a table with modes, once the answer has been combined with the old one.
    pub fn replace_answer(&mut self, id: TableId, key: Stored, answer: &[Cell]) {
        if let (Status::Incomplete(_), Some(component)) =
            (self.store.tables[id].status, self.components.last_mut())
        {
            self.store.replace_answer(id, key, answer);
            component.announce(id, &mut self.store.tables[id]);
        }
    }

    /// How many choice points to keep, if a table is settled while it runs its own clauses: those up
    /// to the one that leads on to its work.
    #[inline]
    pub fn needed_choices(&self, id: TableId) -> Option<usize> {
        let (running, table) = (self.running.last()?, &self.store.tables[id]);
        let is_own = running.is_in_clauses && table.status == Status::Incomplete(running.position);
        (is_own && table.is_settled()).then_some(running.choices + 1)
    }

    /// The next work for the newest running table. When there is none, that has stopped running,
    /// and if it is a leader, its component is complete.
    pub fn next_work(&mut self, machine: &Machine) -> Option<Work> {
        let running = self.running.last_mut()?;
        running.is_in_clauses = false;
        let (position, cutoffs) = (running.position, running.cutoffs);
        if let Some(component) = self
            .components
            .last_mut()
            .filter(|component| component.leader == position)
        {
            if let Some(work) = component.next_work(&mut self.store) {
                return Some(work);
            }
            if !component.rules.is_empty() {
                solve(&mut self.store, &component.rules);
            }
            self.components.pop();
            for id in self.incomplete.drain(position..) {
                self.store.complete(id);
                // After a depth limit or pruning, the answers serve only the call that made them.
                if machine.cutoffs() != cutoffs {
                    self.store.withdraw(id);
                }
            }
        }
        self.running.pop();
        None
    }

    /// Abandons the tables whose evaluation an exception ends by keeping only this many choice points.
    pub fn unwind(&mut self, choices: usize) {
        let kept = self
            .running
            .partition_point(|running| running.choices <= choices);
        let Some(Running { position, .. }) = self.running.drain(kept..).next() else {
            return;
        };
        self.components
            .retain(|component| component.leader < position);
        self.incomplete
            .drain(position..)
            .for_each(|id| self.store.abandon(id));
    }

    /// The memory in use, roughly.
    pub fn bytes(&self) -> usize {
        const ITEM: usize = 96;
        self.store.bytes
            + ITEM * (self.components.len() + self.components.last().map_or(0, Component::size))
    }
}

impl Component {
    fn size(&self) -> usize {
        self.queue.len() + self.negations.len() + self.rules.len()
    }

    #[inline]
    fn announce(&mut self, id: TableId, table: &mut Table) {
        if !table.consumers.is_empty() && !std::mem::replace(&mut table.queued, true) {
            self.queue.push_back((id, 0));
        }
    }

    fn next_work(&mut self, store: &mut Store) -> Option<Work> {
        while let Some((id, first)) = self.queue.pop_front() {
            // An answer from now on must bring the consumers already passed back into the queue.
            store.tables[id].queued &= first > 0;
            let table = &store.tables[id];
            let mut consumers = table.consumers.iter().enumerate().skip(first);
            if let Some((hungry, _)) = consumers.find(|(_, consumer)| {
                consumer.fed < table.answers.count() && !store.tables[consumer.owner].is_settled()
            }) {
                self.queue.push_front((id, hungry + 1));
                return Some(Work::Feed(id, hungry));
            }
        }
        // Negations wait until nothing else can run, since an answer may yet make them fail.
        let negations = std::iter::from_fn(|| self.negations.pop());
        let mut open = negations.filter(|(id, consumer)| {
            store.tables[*id].answers.truth() != Truth::True
                && !store.tables[consumer.owner].is_settled()
        });
        open.next()
            .map(|(id, consumer)| Work::Delay(id, consumer.state))
    }
}
