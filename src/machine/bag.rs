//! The solutions that `findall/3` collects.

use super::cell::Tag;
use super::{Cell, Machine, Result};

/// The solutions so far, stored as one block. Cell 0 is their list, and cell 1 that of the goals
/// which constrain them.
pub(super) struct Bag {
    pub cells: Vec<Cell>,
    /// The address of each list's last tail.
    tails: [usize; 2],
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
            cells: vec![Cell::NIL; 2],
            tails: [0, 1],
            level: self.choices.len(),
            older,
        });
    }

    /// Adds a copy of a term to the newest bag.
    pub fn add_to_bag(&mut self, term: Cell) -> Result<()> {
        let (term, goal) = (self.deref(term), self.constraining(&[term])?);
        let Some(mut bag) = self.bags.pop() else {
            return Ok(());
        };
        let (roots, address) = ([term, Cell::NIL, goal, Cell::NIL], bag.cells.len());
        let lists = if goal == Cell::TRUE { 1 } else { 2 };
        for (list, tail) in bag.tails[..lists].iter_mut().enumerate() {
            bag.cells[*tail] = Cell::pointer(Tag::List, address + 2 * list);
            *tail = address + 2 * list + 1;
        }
        match term.is_pointer() {
            true => self.copy_out(&roots[..2 * lists], &mut bag.cells),
            false => bag.cells.extend([term, Cell::NIL]),
        }
        self.bags.push(bag);
        Ok(())
    }

    /// Removes the newest bag, and returns its solutions followed by `tail`.
    pub fn close_bag(&mut self, tail: Cell) -> Result<Cell> {
        let Some(bag) = self.bags.pop() else {
            return Ok(tail);
        };
        let base = self.heap.len();
        self.restore_block(&bag.cells);
        self.heap[base + bag.tails[0]] = tail;
        if self.heap[base + 1] != Cell::NIL {
            let goals = self.conjunction(self.terms().list(self.heap[base + 1]).0);
            self.solve_once(goals)?;
        }
        Ok(self.heap[base])
    }
}
