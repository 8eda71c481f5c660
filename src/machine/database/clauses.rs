//! The clauses of one procedure, under the logical update view.
//!
//! Clauses are only ever appended to a vector, and chains of positions give their order. An erased
//! clause keeps its place until no cursor is open on the procedure, so an open cursor's positions hold.

use std::sync::Arc;

use super::index::{Chain, END, Index};
use crate::machine::instr::Address;
use crate::machine::{Machine, ProcedureId, Scope, Stored, Terms};
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Indicator};

const ALIVE: u64 = u64::MAX;

#[derive(Clone)]
pub(in crate::machine) struct Entry {
    /// The head's arguments, then the body.
    pub term: Stored,
    /// The generation in which it was added, which identifies it.
    pub born: u64,
    died: u64,
    pub location: Option<Location>,
    /// The clause as written, unless it is a ground fact or was asserted.
    pub source: Option<Arc<Clause>>,
    /// Its compiled code, if it has been compiled.
    pub code: Option<std::num::NonZero<Address>>,
    /// How often it has been interpreted.
    pub runs: u8,
    /// Whether it was put in front of the others.
    front: bool,
}

impl Entry {
    pub fn new(
        term: Stored,
        born: u64,
        location: Option<Location>,
        source: Option<Arc<Clause>>,
    ) -> Entry {
        Entry {
            term,
            born,
            died: ALIVE,
            location,
            source,
            code: None,
            runs: 0,
            front: false,
        }
    }

    /// About what it takes, with the spare room of the vectors and an index or two.
    pub fn bytes(&self) -> usize {
        size_of_val(self.term.cells()) + 2 * size_of::<Entry>() + 96
    }

    pub fn is_alive(&self) -> bool {
        self.died == ALIVE
    }

    #[inline]
    pub fn is_visible(&self, generation: u64) -> bool {
        self.born <= generation && generation < self.died
    }

    /// The clause as a flat term, unless sharing makes it larger than `limit`.
    pub fn clause(
        &self,
        Indicator { name, arity }: Indicator,
        limit: usize,
    ) -> Option<Arc<Clause>> {
        if self.source.is_some() {
            return self.source.clone();
        }
        let (terms, cells) = (Terms(self.term.cells()), self.term.cells());
        let parts = terms.snapshot_of(Atom::NECK, &cells[..=arity as usize], limit);
        let mut args: Vec<_> = parts.whole.then(|| parts.term.view().args().collect())?;
        let body = args.pop()?;
        let mut term = FlatTerm::compound(name, &args);
        if body.as_atom() != Some(Atom::TRUE) {
            term = FlatTerm::compound(Atom::NECK, &[term.view(), body]);
        }
        let location = self.location.clone();
        Some(Arc::new(Clause {
            location,
            ..Clause::bare(term)
        }))
    }
}

#[derive(Clone, Default)]
pub(in crate::machine) struct ClauseList {
    pub entries: Vec<Entry>,
    pub(super) all: Chain,
    /// For each entry, the next in `all`.
    pub(super) next: Vec<u32>,
    pub(super) indexes: Vec<Index>,
    erased: usize,
    /// What the entries take, erased ones included.
    pub(super) bytes: usize,
    /// Up to this many erased clauses have been dealt with, as far as the open cursors allowed.
    tolerated: usize,
    /// The oldest choice point with a cursor here, if that choice point still holds one.
    pub(super) oldest_cursor: usize,
}

impl ClauseList {
    #[inline]
    pub fn count(&self) -> usize {
        self.entries.len() - self.erased
    }

    /// The clauses in order, with their positions.
    pub fn live(&self) -> impl Iterator<Item = (usize, &Entry)> {
        let valid = |position: u32| (position != END).then_some(position as usize);
        std::iter::successors(valid(self.all.first), move |&position| {
            valid(self.next[position])
        })
        .map(|position| (position, &self.entries[position]))
        .filter(|(_, entry)| entry.is_alive())
    }

    pub(super) fn add(&mut self, entry: Entry, front: bool) {
        let position = self.entries.len() as u32;
        self.next.push(END);
        self.bytes += entry.bytes();
        self.all.link(&mut self.next, position, front);
        for index in &mut self.indexes {
            index.add(&entry.term, position, front);
        }
        self.entries.push(Entry { front, ..entry });
    }

    pub(super) fn erase(&mut self, position: usize, generation: u64) {
        debug_assert!(self.entries[position].is_alive());
        self.entries[position].died = generation;
        self.erased += 1;
    }

    /// Orders positions as the clauses are ordered. `END` comes last.
    #[inline]
    pub(super) fn rank(&self, position: u32) -> i64 {
        match self.entries.get(position as usize) {
            Some(entry) if entry.front => -1 - i64::from(position),
            _ => i64::from(position),
        }
    }

    /// A clause's place among the others, from 1.
    pub(super) fn number(&self, position: usize) -> usize {
        const COUNTED: usize = 64;
        let place = self
            .live()
            .take(COUNTED)
            .position(|(other, _)| other == position);
        1 + place.unwrap_or(position)
    }

    #[inline]
    pub(super) fn is_untidy(&self) -> bool {
        self.erased > self.tolerated + 16 + self.count()
    }

    /// Takes out of the chains the erased clauses that no open cursor can see, given their generations
    /// in order. `effort` is what it took to find those.
    #[cold]
    pub(super) fn unlink_erased(&mut self, cursors: &[u64], effort: usize) {
        let wanted = |position: u32| {
            let entry = &self.entries[position as usize];
            let first = cursors.partition_point(|&generation| generation < entry.born);
            entry.is_alive()
                || cursors
                    .get(first)
                    .is_some_and(|&generation| entry.is_visible(generation))
        };
        let kept = self.all.retain(&mut self.next, wanted);
        self.indexes
            .iter_mut()
            .for_each(|index| index.retain(wanted));
        self.tolerated = self.erased + (kept + effort) / 16;
    }

    /// Drops the erased clauses, and with them the indexes. No cursor may be open.
    #[cold]
    pub(super) fn tidy(&mut self) {
        let mut entries = std::mem::take(self).entries;
        entries.retain(Entry::is_alive);
        entries.sort_by_key(|entry| if entry.front { -(entry.born as i64) } else { 0 });
        entries.into_iter().for_each(|entry| self.add(entry, false));
    }
}

impl Machine {
    /// The defined procedure that a goal in a clause of this scope calls.
    pub fn resolve(&mut self, called: Indicator, scope: Scope) -> Option<ProcedureId> {
        let module = if scope == Scope::User {
            Atom::USER
        } else {
            Atom::LIBRARY
        };
        let id = self.link_at_run_time(called, module)?;
        Some(self.meaning(id)).filter(|&id| self.procedure(id).is_defined())
    }

    /// The first few clauses of a procedure, unless one has more than so many symbols.
    pub fn first_clauses(
        &self,
        id: ProcedureId,
        count: usize,
        symbols: usize,
    ) -> Option<Vec<Arc<Clause>>> {
        let procedure = self.procedure(id);
        let entries = procedure.clauses.live().take(count);
        entries
            .map(|(_, entry)| entry.clause(procedure.indicator, symbols))
            .collect()
    }
}
