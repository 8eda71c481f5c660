//! Hash indexes on clauses, built when a call could use one.
//!
//! A shallow index hashes the principal functor of one argument. Where none of those tells the
//! clauses apart, a deep one hashes the first symbols of all the arguments that the call has ground.

use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};

use super::ClauseList;
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine, Stored, Terms};
use crate::term::Atom;

pub(super) const END: u32 = u32::MAX;
/// So few clauses are scanned faster than they are looked up.
const FEW: usize = 8;
/// The arguments that may be indexed.
const INDEXED: usize = 8;
const DEEP_SYMBOLS: u32 = 48;
const MOST_INDEXES: usize = 16;

/// Positions of clauses, linked in order through a vector.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub first: u32,
    last: u32,
}

impl Default for Chain {
    fn default() -> Chain {
        Chain {
            first: END,
            last: END,
        }
    }
}

impl Chain {
    pub fn link(&mut self, next: &mut [u32], position: u32, front: bool) {
        if self.first == END {
            (self.first, self.last) = (position, position);
        } else if front {
            next[position as usize] = std::mem::replace(&mut self.first, position);
        } else {
            next[std::mem::replace(&mut self.last, position) as usize] = position;
        }
    }

    /// The first position, past those that are `erased`, which no new cursor will need.
    #[inline]
    fn start(&mut self, next: &[u32], erased: impl Fn(u32) -> bool) -> u32 {
        while self.first != END && erased(self.first) {
            self.first = next[self.first as usize];
        }
        self.first
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Shallow(usize),
    /// Has a bit for each argument.
    Deep(u8),
}

impl Shape {
    /// The hash of some arguments, unless it would have to cover a variable.
    #[inline]
    fn hash(self, terms: Terms, args: &[Cell]) -> Option<u64> {
        match self {
            Shape::Shallow(arg) => terms.key(terms.deref(args[arg])).map(Cell::bits),
            Shape::Deep(set) => {
                let mut hasher = FxHasher::default();
                let mut chosen = args
                    .iter()
                    .take(INDEXED)
                    .enumerate()
                    .filter(|(arg, _)| set >> arg & 1 != 0);
                chosen.try_for_each(|(_, &arg)| {
                    hash_deeply(terms, arg, &mut { DEEP_SYMBOLS }, &mut hasher)
                })?;
                Some(hasher.finish())
            }
        }
    }
}

fn hash_deeply(terms: Terms, term: Cell, budget: &mut u32, hasher: &mut FxHasher) -> Option<()> {
    let term = terms.deref(term);
    hasher.write_u64(terms.key(term)?.bits());
    if term.is_pointer() {
        for &part in terms.parts(term) {
            if *budget == 0 {
                break;
            }
            *budget -= 1;
            hash_deeply(terms, part, budget, hasher)?;
        }
    }
    Some(())
}

pub(in crate::machine) const LIST_KEY: Cell = Cell::functor(Atom::DOT, 2);

impl Terms<'_> {
    /// What a dereferenced term must have in common with any that it unifies with.
    #[inline(always)]
    pub(in crate::machine) fn key(self, term: Cell) -> Option<Cell> {
        match term.tag() {
            Tag::Ref => None,
            Tag::List => Some(LIST_KEY),
            Tag::Struct | Tag::Boxed => Some(self.0[term.address()]),
            _ => Some(term),
        }
    }
}

impl Machine {
    /// The key of a dereferenced term that is not a variable.
    #[inline(always)]
    pub(in crate::machine) fn key(&self, term: Cell) -> Cell {
        match term.is_pointer() {
            false => term,
            true if term.is(Tag::List) => LIST_KEY,
            true => self.heap[term.address()],
        }
    }
}

#[derive(Clone)]
pub(super) struct Index {
    shape: Shape,
    chains: FxHashMap<u64, Chain>,
    /// The clauses without a hash, which every lookup must try.
    open: Chain,
    open_count: usize,
    pub next: Vec<u32>,
}

impl Index {
    pub fn add(&mut self, term: &Stored, position: u32, front: bool) {
        self.next
            .resize(self.next.len().max(position as usize + 1), END);
        let chain = match self.shape.hash(term.terms(), term.cells()) {
            Some(hash) => self.chains.entry(hash).or_default(),
            None => {
                self.open_count += 1;
                &mut self.open
            }
        };
        chain.link(&mut self.next, position, front);
    }

    /// The clauses that a lookup is expected to try.
    fn cost(&self) -> usize {
        self.open_count + (self.next.len() - self.open_count) / self.chains.len().max(1)
    }
}

/// Where a search stands: in which index, if any, and on its keyed and its open chain.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub index: Option<u8>,
    pub keyed: u32,
    pub open: u32,
}

impl ClauseList {
    /// The start of the shortest search for the clauses that may unify with these arguments.
    #[inline]
    pub(super) fn search(&mut self, terms: Terms, args: &[Cell]) -> Position {
        let best = (self.count() > FEW)
            .then(|| self.best_index(terms, args))
            .flatten();
        let erased = |position: u32| !self.entries[position as usize].is_alive();
        let Some((number, hash)) = best else {
            let keyed = self.all.start(&self.next, erased);
            return Position {
                index: None,
                keyed,
                open: END,
            };
        };
        let Index {
            chains, open, next, ..
        } = &mut self.indexes[number];
        Position {
            index: Some(number as u8),
            keyed: chains
                .get_mut(&hash)
                .map_or(END, |chain| chain.start(next, erased)),
            open: open.start(next, erased),
        }
    }

    /// Takes the next clause of a search.
    #[inline]
    pub(super) fn step(&self, position: &mut Position) -> Option<usize> {
        let next = position
            .index
            .map_or(&self.next, |index| &self.indexes[index as usize].next);
        let chain =
            match position.open != END && self.rank(position.open) < self.rank(position.keyed) {
                true => &mut position.open,
                false => &mut position.keyed,
            };
        let following = *next.get(*chain as usize)?;
        Some(std::mem::replace(chain, following) as usize)
    }

    fn best_index(&mut self, terms: Terms, args: &[Cell]) -> Option<(usize, u64)> {
        let indexed = 0..args.len().min(INDEXED);
        let ground = std::iter::once_with(|| {
            let ground = indexed
                .clone()
                .filter(|arg| Shape::Deep(1 << arg).hash(terms, args).is_some());
            let set: u8 = ground.map(|arg| 1 << arg).sum();
            let is_new = |arg: usize| set != 1 << arg || terms.deref(args[arg]).is_pointer();
            (set != 0 && indexed.clone().all(is_new)).then_some(Shape::Deep(set))
        });
        let (mut best, mut lowest) = (None, self.entries.len());
        for shape in indexed.clone().map(Shape::Shallow).chain(ground.flatten()) {
            let Some(hash) = shape.hash(terms, args) else {
                continue;
            };
            let Some(number) = self.index(shape) else {
                continue;
            };
            let cost = self.indexes[number].cost();
            if cost < lowest {
                (best, lowest) = (Some((number, hash)), cost);
            }
            if lowest <= FEW {
                break;
            }
        }
        best
    }

    fn index(&mut self, shape: Shape) -> Option<usize> {
        let known = self.indexes.iter().position(|index| index.shape == shape);
        if known.is_some() || self.indexes.len() == MOST_INDEXES {
            return known;
        }
        let mut index = Index {
            shape,
            chains: FxHashMap::default(),
            open: Chain::default(),
            open_count: 0,
            next: vec![END; self.entries.len()],
        };
        for (position, entry) in self.live() {
            index.add(&entry.term, position as u32, false);
        }
        self.indexes.push(index);
        Some(self.indexes.len() - 1)
    }
}
