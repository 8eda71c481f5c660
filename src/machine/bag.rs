//! The solutions that `findall/3` collects.

use super::cell::Tag;
use super::{Cell, Machine};

/// The solutions so far, stored as one block. Cell 0 is their list.
pub(super) struct Bag {
    pub cells: Vec<Cell>,
    /// The address of the list's last tail.
    tail: usize,
    /// How many choice points there were when it began.
    pub level: usize,
    /// The cells that the bags under this one take.
    pub older: usize,
}

impl Machine {
    pub fn open_bag(&mut self) {
        const OVERHEAD: usize = 12;
        let older = self
            .bags
            .last()
            .map_or(0, |bag| bag.older + bag.cells.len() + OVERHEAD);
        self.bags.push(Bag {
            cells: vec![Cell::NIL],
            tail: 0,
            level: self.choices.len(),
            older,
        });
    }

    /// Adds a copy of a term to the newest bag.
    pub fn add_to_bag(&mut self, term: Cell) {
        let Some(mut bag) = self.bags.pop() else {
            return;
        };
        let (term, address) = (self.deref(term), bag.cells.len());
        bag.cells[bag.tail] = Cell::pointer(Tag::List, address);
        bag.tail = address + 1;
        match term.is_pointer() {
            true => self.copy_out(&[term, Cell::NIL], &mut bag.cells),
            false => bag.cells.extend([term, Cell::NIL]),
        }
        self.bags.push(bag);
    }

    /// Removes the newest bag, and returns its solutions followed by `tail`.
    pub fn close_bag(&mut self, tail: Cell) -> Cell {
        let Some(bag) = self.bags.pop() else {
            return tail;
        };
        let base = self.heap.len();
        self.restore_block(&bag.cells);
        self.heap[base + bag.tail] = tail;
        self.heap[base]
    }
}
