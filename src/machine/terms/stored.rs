//! Terms kept off the heap, as blocks of cells that come back by one copy.

use rustc_hash::FxHashMap;

use super::Terms;
use super::build::lay_out;
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine};
use crate::term::Term;

/// Some terms that share variables. The first cells are their roots.
///
/// Variants that have no cycles and little sharing are stored as equal blocks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stored(pub(in crate::machine) Box<[Cell]>);

impl Stored {
    pub fn from_terms<'a>(roots: impl Iterator<Item = Term<'a>> + Clone) -> Stored {
        let mut cells = vec![Cell::NIL; roots.clone().count()];
        let mut vars = Vec::new();
        for (root, term) in roots.enumerate() {
            lay_out(&mut cells, root, term, &mut vars);
        }
        Stored(cells.as_slice().into())
    }

    /// A block that [`Machine::with_copy`] lent.
    pub fn from_block(cells: &[Cell]) -> Stored {
        Stored(cells.into())
    }

    pub fn terms(&self) -> Terms<'_> {
        Terms(&self.0)
    }

    pub fn root(&self, index: usize) -> Cell {
        self.0[index]
    }

    pub fn cells(&self) -> &[Cell] {
        &self.0
    }
}

/// Room that copying reuses.
#[derive(Default)]
pub(in crate::machine) struct Scratch {
    /// Ranges of the copy that still hold the original's cells.
    pending: Vec<(usize, usize)>,
    /// Variables that point at their copies for now.
    forwarded: Vec<Cell>,
    cells: Vec<Cell>,
    roots: Vec<Cell>,
}

impl Machine {
    /// A copy of some terms that outlives backtracking.
    pub fn store(&mut self, roots: &[Cell]) -> Stored {
        self.with_copy(roots, |_, cells| Stored(cells.into()))
    }

    /// Lends the block that [`Machine::store`] would make.
    pub fn with_copy<T>(
        &mut self,
        roots: &[Cell],
        user: impl FnOnce(&mut Machine, &[Cell]) -> T,
    ) -> T {
        let mut cells = std::mem::take(&mut self.scratch.cells);
        cells.clear();
        self.copy_out(roots, &mut cells);
        let result = user(self, &cells);
        cells.shrink_to(1 << 16);
        self.scratch.cells = cells;
        result
    }

    /// Lends the block for the arguments of a term.
    #[inline]
    pub fn with_copy_of_args(&mut self, term: Cell, user: impl FnOnce(&[Cell])) {
        let mut roots = std::mem::take(&mut self.scratch.roots);
        roots.clear();
        roots.extend(self.terms().args(term).iter().map(|&arg| self.deref(arg)));
        match roots.iter().any(|root| root.is_pointer()) {
            true => self.with_copy(&roots, |_, block| user(block)),
            false => user(&roots),
        }
        self.scratch.roots = roots;
    }

    /// Unifies the arguments of a term with the roots of a stored block.
    #[inline]
    pub fn unify_args_with_block(&mut self, term: Cell, block: &[Cell]) -> bool {
        let base = self.heap.len();
        if block.iter().any(|cell| cell.is_pointer()) {
            self.restore_block(block);
        }
        (0..self.terms().args(term).len())
            .all(|index| self.unify(self.terms().args(term)[index], block[index].shifted(base)))
    }

    /// The first term of a block, with new variables.
    pub fn restore(&mut self, stored: &Stored) -> Cell {
        self.restore_block(&stored.0)[0]
    }

    /// Copies a stored block to the heap. The result begins with its roots.
    #[inline]
    pub fn restore_block(&mut self, block: &[Cell]) -> &[Cell] {
        let base = self.heap.len();
        self.heap
            .extend(block.iter().map(|cell| cell.shifted(base)));
        self.charge(block.len() / 8);
        &self.heap.as_slice()[base..]
    }

    pub fn copy_term(&mut self, term: Cell) -> Cell {
        self.with_copy(&[term], |machine, cells| machine.restore_block(cells)[0])
    }

    /// Appends the roots and all under them to `out`.
    pub(in crate::machine) fn copy_out(&mut self, roots: &[Cell], out: &mut Vec<Cell>) {
        let start = out.len();
        // A copy that outgrows the heap is of a term with sharing or cycles: keep those.
        if !self.copy_cells(roots, out, None) {
            out.truncate(start);
            self.copy_cells(roots, out, Some(FxHashMap::default()));
        }
        self.charge((out.len() - start) / 4);
    }

    fn copy_cells(
        &mut self,
        roots: &[Cell],
        out: &mut Vec<Cell>,
        mut copies: Option<FxHashMap<Cell, Cell>>,
    ) -> bool {
        let (mut next, mut end) = (out.len(), out.len() + roots.len());
        let most = end + self.heap.len().max(1 << 12);
        out.extend_from_slice(roots);
        self.scratch.pending.clear();
        let finished = loop {
            if next == end {
                match self.scratch.pending.pop() {
                    Some(range) => (next, end) = range,
                    None => break true,
                }
            }
            let (place, cell) = (next, self.deref(out[next]));
            next += 1;
            out[place] = match cell.tag() {
                Tag::Ref => {
                    self.heap[cell.address()] = Cell::pair(place as u32, 0);
                    self.scratch.forwarded.push(cell);
                    Cell::reference(place)
                }
                Tag::Functor => Cell::reference(cell.high() as usize),
                Tag::Atom | Tag::Int | Tag::Control => cell,
                tag @ (Tag::Struct | Tag::List | Tag::Boxed) => {
                    let copy = Cell::pointer(tag, out.len());
                    match &mut copies {
                        None if out.len() > most => break false,
                        None => {}
                        Some(copies) => {
                            let known = *copies.entry(cell).or_insert(copy);
                            if known != copy {
                                out[place] = known;
                                continue;
                            }
                        }
                    }
                    if tag != Tag::List {
                        out.push(self.heap[cell.address()]);
                    }
                    if next < end {
                        self.scratch.pending.push((next, end));
                    }
                    next = out.len();
                    out.extend_from_slice(self.terms().parts(cell));
                    end = out.len();
                    copy
                }
            };
        };
        while let Some(var) = self.scratch.forwarded.pop() {
            self.heap[var.address()] = var;
        }
        finished
    }
}
