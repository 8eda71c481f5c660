//! The answers of one table.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::machine::Cell;

/// The answers that are put in the next index for each new one.
const PORTION: usize = 256;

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
    /// The larger index that takes over when that one is full.
    next: Option<Box<HashTable<u32>>>,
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
            next,
        } = self;
        let hash = |&answer: &u32| FxBuildHasher.hash_one(block(cells, ends, answer as usize));
        // Filling the next index in the order of the answers reads them without missing the cache,
        // and doing so in portions leaves no long pause.
        let room = index.capacity() - index.len();
        if room <= ends.len() / PORTION {
            let next = next
                .get_or_insert_with(|| Box::new(HashTable::with_capacity(index.capacity() + 1)));
            for answer in next.len() as u32..ends.len().saturating_sub(room * PORTION) as u32 {
                next.insert_unique(hash(&answer), answer, hash);
            }
        }
        if let Some(next) = next.take_if(|_| room == 0) {
            *index = *next;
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

    /// Adds a true answer to a table that needs no index.
    pub fn push(&mut self, new: &[Cell]) {
        self.cells.extend_from_slice(new);
        self.ends.push(self.cells.len() as u32);
        self.truths.push(Truth::True);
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
        (self.index, self.next) = (HashTable::new(), None);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + 5 * (self.count() + self.index.capacity())
    }
}
