//! The answers of one table.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::machine::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    True,
    /// It rests on delayed literals. Once its table is complete, it is undefined.
    Unknown,
    False,
}

/// Each answer is a stored block whose roots are the values of the call's variables.
#[derive(Default)]
pub struct Answers {
    cells: Vec<Cell>,
    ends: Vec<u32>,
    pub truths: Vec<Truth>,
    /// Finds an answer's variant, until the table is complete.
    index: HashTable<u32>,
}

fn block<'a>(cells: &'a [Cell], ends: &[u32], answer: usize) -> &'a [Cell] {
    let start = answer.checked_sub(1).map_or(0, |previous| ends[previous]);
    &cells[start as usize..ends[answer] as usize]
}

impl Answers {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, answer: usize) -> &[Cell] {
        block(&self.cells, &self.ends, answer)
    }

    /// The number of an answer, which is added as unknown if it is new.
    pub fn insert(&mut self, new: &[Cell]) -> usize {
        let Answers {
            cells,
            ends,
            truths,
            index,
        } = self;
        let hash = |&answer: &u32| FxBuildHasher.hash_one(block(cells, ends, answer as usize));
        if index.len() == index.capacity() {
            // Rebuilding in the order of the answers reads them without missing the cache.
            *index = HashTable::with_capacity(ends.len() + 1);
            (0..ends.len() as u32)
                .for_each(|answer| _ = index.insert_unique(hash(&answer), answer, hash));
        }
        let entry = index.entry(
            FxBuildHasher.hash_one(new),
            |&answer| block(cells, ends, answer as usize) == new,
            hash,
        );
        let answer = *entry.or_insert(ends.len() as u32).get() as usize;
        if answer == ends.len() {
            cells.extend_from_slice(new);
            ends.push(cells.len() as u32);
            truths.push(Truth::Unknown);
        }
        answer
    }

    /// The first answer from this one on that is not false.
    pub fn next_from(&self, first: usize) -> Option<usize> {
        (first..self.count()).find(|&answer| self.truths[answer] != Truth::False)
    }

    /// The truth of a ground call.
    pub fn truth(&self) -> Truth {
        self.truths.first().copied().unwrap_or(Truth::False)
    }

    pub fn seal(&mut self) {
        self.index = HashTable::new();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + 5 * (self.count() + self.index.capacity())
    }
}
