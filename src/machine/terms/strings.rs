//! Strings, as boxes of small integers that each hold a few bytes of UTF-8.
//!
//! The box's header has a hash of the text in the place of a functor's name, so a switch or an
//! index tells strings apart by their keys alone.

use std::fmt;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Terms;
use super::build::FIRST_BOX;
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine, Result};

const BYTES_PER_CELL: usize = 7;
const HASHES: u32 = 1 << 30;

/// The text of a string on the heap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Text<'a>(pub(super) &'a [Cell]);

impl<'a> Text<'a> {
    /// Equal only for equal texts, and quick to compare.
    pub fn cells(self) -> &'a [Cell] {
        self.0
    }

    pub fn bytes(self) -> impl Iterator<Item = u8> {
        self.0.iter().flat_map(|cell| {
            let bytes = cell.value().to_le_bytes();
            bytes.into_iter().take(bytes[BYTES_PER_CELL].into())
        })
    }

    pub fn decode(self) -> String {
        let mut bytes = Vec::with_capacity(self.0.len() * BYTES_PER_CELL + 1);
        for cell in self.0 {
            let chunk = cell.value().to_le_bytes();
            bytes.extend(chunk);
            bytes.truncate(bytes.len() - chunk.len() + usize::from(chunk[BYTES_PER_CELL]));
        }
        String::from_utf8(bytes).unwrap_or_default()
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.decode())
    }
}

pub(super) fn push_string(cells: &mut Vec<Cell>, text: &str) -> Cell {
    let boxed = Cell::pointer(Tag::Boxed, cells.len());
    let chunks = text.as_bytes().chunks(BYTES_PER_CELL);
    let hash = (FxBuildHasher.hash_one(text) >> 32) as u32 % HASHES;
    cells.push(Cell::pair(FIRST_BOX + hash, chunks.len() as u32));
    cells.extend(chunks.map(|chunk| {
        let mut bytes = [0; 8];
        bytes[..chunk.len()].copy_from_slice(chunk);
        bytes[BYTES_PER_CELL] = chunk.len() as u8;
        Cell::small(i64::from_le_bytes(bytes))
    }));
    boxed
}

impl Cell {
    /// Whether the header of a box is that of a string.
    #[inline(always)]
    pub(in crate::machine) fn begins_string(self) -> bool {
        self.high().wrapping_sub(FIRST_BOX) < HASHES
    }
}

impl<'a> Terms<'a> {
    #[inline]
    pub fn as_string(self, cell: Cell) -> Option<Text<'a>> {
        let cell = self.deref(cell);
        (cell.is(Tag::Boxed) && self.0[cell.address()].begins_string())
            .then(|| Text(self.parts(cell)))
    }
}

impl Machine {
    pub fn new_string(&mut self, text: &str) -> Result<Cell> {
        self.reserve_compound(text.len() / BYTES_PER_CELL)?;
        Ok(push_string(&mut self.heap, text))
    }
}
