//! Records on the heap, for a solver. Backtracking restores and frees them, and the collector
//! reclaims them, as it does any term.

use super::cell::Tag;
use super::{Cell, Machine};
use crate::term::atom;

/// A compound term that no program sees, with numbered fields. Like a [`Cell`], it is valid until
/// the built-in returns. An older block is the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(usize);

impl Block {
    /// The block that [`Block::cell`] stood for.
    #[inline(always)]
    pub fn of(cell: Cell) -> Block {
        debug_assert!(cell.is(Tag::Struct));
        Block(cell.address())
    }

    /// None for `[]`.
    #[inline(always)]
    pub fn linked(cell: Cell) -> Option<Block> {
        (cell != Cell::NIL).then(|| Block::of(cell))
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        Cell::pointer(Tag::Struct, self.0)
    }
}

impl Machine {
    #[inline]
    pub fn new_block(&mut self, fields: &[Cell]) -> Block {
        let block = Block(self.heap.len());
        (self.heap).push_all([Cell::functor(atom!("$block"), fields.len() as u32)]);
        self.heap.extend_from_slice(fields);
        block
    }

    #[inline]
    pub fn collect_block(&mut self, fields: impl Iterator<Item = Cell>) -> Block {
        let block = self.new_block(&[]);
        fields.for_each(|field| self.heap.push_all([field]));
        let count = self.heap.len() - block.0 - 1;
        self.heap[block.0] = Cell::functor(self.heap[block.0].name(), count as u32);
        block
    }

    #[inline(always)]
    pub fn field(&self, block: Block, index: usize) -> Cell {
        self.heap.as_slice()[block.0 + 1 + index]
    }

    #[inline(always)]
    pub fn fields(&self, block: Block) -> &[Cell] {
        &self.heap.as_slice()[block.0 + 1..][..self.heap[block.0].arity()]
    }

    /// Changes a field until backtracking.
    #[inline(always)]
    pub fn set_field(&mut self, block: Block, index: usize, value: Cell) {
        let address = block.0 + 1 + index;
        let old = std::mem::replace(&mut self.heap.as_mut_slice()[address], value);
        if address < self.heap_mark {
            self.trail.push_all([old, Cell::control(address)]);
        }
    }

    /// Changes a field for good, to a constant or to what another field has held from the start.
    #[inline(always)]
    pub fn overwrite_field(&mut self, block: Block, index: usize, value: Cell) {
        self.heap.as_mut_slice()[block.0 + 1 + index] = value;
    }
}
