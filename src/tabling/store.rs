//! The tables, and finding the one for a call.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::answers::{Answers, Truth};
use super::schedule::Consumer;
use super::validity::Basis;
use crate::machine::{Cell, Stored};
use crate::term::Indicator;

pub type TableId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// At this position among the incomplete tables.
    Incomplete(usize),
    Complete,
    /// Its evaluation was cut short.
    Abandoned,
}

pub struct Table {
    pub predicate: Indicator,
    pub call: Stored,
    pub status: Status,
    pub answers: Answers,
    /// If it has modes, the answer that stands for each key. Those that it has replaced are false.
    pub best: Option<Box<FxHashMap<Stored, usize>>>,
    /// The suspended calls that want its answers.
    pub consumers: Vec<Consumer>,
    /// Whether it is waiting in its component's queue.
    pub queued: bool,
    /// No choice point is reading it while there are at most this many.
    pub read_above: usize,
}

/// About what it takes to find an answer by its key.
const KEY_BYTES: usize = 96;

impl Table {
    /// Whether its call is ground and has succeeded, so that nothing more can be learnt.
    pub fn is_settled(&self) -> bool {
        self.answers.truth() == Truth::True && self.answers.get(0).is_empty()
    }

    fn bytes(&self) -> usize {
        size_of::<Table>()
            + size_of_val(self.call.cells())
            + self.answers.bytes()
            + self.best.as_ref().map_or(0, |best| KEY_BYTES * best.len())
            + self.consumers.iter().map(Consumer::bytes).sum::<usize>()
    }
}

/// The tables of one predicate.
pub struct Family {
    pub variants: HashTable<TableId>,
    pub basis: Basis,
}

#[derive(Default)]
pub struct Store {
    pub tables: Vec<Table>,
    pub families: FxHashMap<Indicator, Family>,
    /// Tables that no call finds any more, but a choice point may still be reading.
    retired: Vec<TableId>,
    vacant: Vec<TableId>,
    pub bytes: usize,
}

impl Store {
    /// The table for a call, and whether it is new. A new one gets `status`.
    pub fn find(
        &mut self,
        predicate: Indicator,
        call: &[Cell],
        status: Status,
        basis: impl FnOnce() -> Basis,
    ) -> (TableId, bool) {
        let new_family = || Family {
            variants: HashTable::new(),
            basis: basis(),
        };
        let variants = &mut self
            .families
            .entry(predicate)
            .or_insert_with(new_family)
            .variants;
        let hash = FxBuildHasher.hash_one(call);
        if let Some(&id) = variants.find(hash, |&id| self.tables[id].call.cells() == call) {
            return (id, false);
        }
        let table = Table {
            predicate,
            call: Stored::from_block(call),
            status,
            answers: Answers::default(),
            best: None,
            consumers: Vec::new(),
            queued: false,
            read_above: usize::MAX,
        };
        self.bytes += table.bytes();
        let id = self.vacant.pop().unwrap_or(self.tables.len());
        match self.tables.get_mut(id) {
            Some(slot) => *slot = table,
            None => self.tables.push(table),
        }
        variants.insert_unique(hash, id, |&id| {
            FxBuildHasher.hash_one(self.tables[id].call.cells())
        });
        (id, true)
    }

    /// Adds an answer if it is new, and returns its number.
    pub fn add_answer(&mut self, id: TableId, answer: &[Cell]) -> usize {
        let answers = &mut self.tables[id].answers;
        let before = answers.bytes();
        let number = answers.insert(answer);
        self.bytes += answers.bytes() - before;
        number
    }

    /// Makes an answer the one that stands for its key.
    pub fn replace_answer(&mut self, id: TableId, key: Stored, answer: &[Cell]) {
        let Table { answers, best, .. } = &mut self.tables[id];
        let before = answers.bytes();
        match best.get_or_insert_default().insert(key, answers.count()) {
            Some(old) => answers.truths[old] = Truth::False,
            None => self.bytes += KEY_BYTES,
        }
        answers.push(answer);
        self.bytes += answers.bytes() - before;
    }

    pub fn complete(&mut self, id: TableId) {
        self.resize(id, |table| {
            (table.status, table.consumers) = (Status::Complete, Vec::new());
            table.best = None;
            table.answers.seal();
        });
    }

    pub fn abandon(&mut self, id: TableId) {
        self.resize(id, |table| {
            (table.status, table.consumers, table.answers) =
                (Status::Abandoned, Vec::new(), Answers::default());
            table.best = None;
        });
        self.withdraw(id);
    }

    /// Makes calls no longer find a table.
    pub fn withdraw(&mut self, id: TableId) {
        let table = &self.tables[id];
        let family = self.families.get_mut(&table.predicate);
        let hash = FxBuildHasher.hash_one(table.call.cells());
        if let Some(Ok(entry)) =
            family.map(|family| family.variants.find_entry(hash, |&other| other == id))
        {
            entry.remove();
        }
        self.retired.push(id);
    }

    /// Drops the families that `stale` picks, and frees what no choice point can be reading.
    /// No table may be incomplete.
    pub fn retire(&mut self, choices: usize, mut stale: impl FnMut(&Basis) -> bool) {
        let dropped = self.families.extract_if(|_, family| stale(&family.basis));
        self.retired
            .extend(dropped.flat_map(|(_, family)| family.variants));
        let unread = self
            .retired
            .extract_if(.., |&mut id| choices <= self.tables[id].read_above);
        for id in unread.collect::<Vec<_>>() {
            let table = &mut self.tables[id];
            self.bytes -= table.bytes();
            (table.call, table.answers) = (Stored::from_block(&[]), Answers::default());
            self.vacant.push(id);
        }
        if self.vacant.len() == self.tables.len() {
            *self = Store::default();
        }
    }

    fn resize(&mut self, id: TableId, change: impl FnOnce(&mut Table)) {
        self.bytes -= self.tables[id].bytes();
        change(&mut self.tables[id]);
        self.bytes += self.tables[id].bytes();
    }
}
