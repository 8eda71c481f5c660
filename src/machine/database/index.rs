//! Hash indexes on clauses, built when a call could use one.
//!
//! A shallow index hashes the principal functor of one argument. Where none of those tells the
//! clauses apart, a deep one hashes the first symbols of all the arguments that the call has ground,
//! and an inner one hashes a bound part of an argument that is not.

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
const INDEXED_PARTS: usize = 4;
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

    /// Unlinks the positions that are not `wanted`, and counts the others. A cursor that stands on an
    /// unlinked one still finds its way on.
    pub fn retain(&mut self, next: &mut [u32], wanted: impl Fn(u32) -> bool) -> usize {
        let (mut position, mut kept) = (std::mem::take(self).first, 0);
        while position != END {
            let following = next[position as usize];
            if wanted(position) {
                next[position as usize] = END;
                self.link(next, position, false);
                kept += 1;
            }
            position = following;
        }
        kept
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
    /// An argument, and one of its parts.
    Inner(usize, usize),
    /// Has a bit for each argument.
    Deep(u8),
}

impl Shape {
    /// A bit for each argument that is ground, as far as a deep hash goes.
    fn ground(terms: Terms, args: &[Cell]) -> u8 {
        let is_ground = |&arg: &usize| {
            terms.deref(args[arg]).is_constant() || hash_set(terms, args, 1 << arg).is_some()
        };
        (0..args.len()).filter(is_ground).map(|arg| 1 << arg).sum()
    }

    /// The hash of some arguments, unless it would have to cover a variable.
    #[inline(always)]
    fn hash(self, terms: Terms, args: &[Cell]) -> Option<u64> {
        match self {
            Shape::Shallow(arg) => terms.key(terms.deref(args[arg])).map(Cell::bits),
            Shape::Inner(arg, part) => hash_part(terms, terms.deref(args[arg]), part),
            Shape::Deep(set) => hash_set(terms, args, set),
        }
    }
}

fn hash_part(terms: Terms, term: Cell, part: usize) -> Option<u64> {
    let mut hasher = FxHasher::default();
    hasher.write_u64(terms.key(term)?.bits());
    if let Some(&part) = terms.args(term).get(part) {
        hasher.write_u64(terms.key(terms.deref(part))?.bits());
    }
    Some(hasher.finish())
}

fn hash_set(terms: Terms, args: &[Cell], mut set: u8) -> Option<u64> {
    let mut hasher = FxHasher::default();
    while set != 0 {
        let arg = args[set.trailing_zeros() as usize];
        hash_deeply(terms, arg, &mut { DEEP_SYMBOLS }, &mut hasher)?;
        set &= set - 1;
    }
    Some(hasher.finish())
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
        match term.is_pointer() {
            false => Some(term),
            true if term.is(Tag::Ref) => None,
            true if term.is(Tag::List) => Some(LIST_KEY),
            true => Some(self.0[term.address()]),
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
    keyed_count: usize,
    pub next: Vec<u32>,
}

impl Index {
    pub fn add(&mut self, term: &Stored, position: u32, front: bool) {
        self.next
            .resize(self.next.len().max(position as usize + 1), END);
        let chain = match self.shape.hash(term.terms(), term.cells()) {
            Some(hash) => {
                self.keyed_count += 1;
                self.chains.entry(hash).or_default()
            }
            None => {
                self.open_count += 1;
                &mut self.open
            }
        };
        chain.link(&mut self.next, position, front);
    }

    pub fn retain(&mut self, wanted: impl Fn(u32) -> bool + Copy) {
        (self.open_count, self.keyed_count) = (self.open.retain(&mut self.next, wanted), 0);
        self.chains.retain(|_, chain| {
            self.keyed_count += chain.retain(&mut self.next, wanted);
            chain.first != END
        });
        self.chains.shrink_to_fit();
    }

    /// The clauses that a lookup is expected to try.
    fn cost(&self) -> usize {
        self.open_count + self.keyed_count / self.chains.len().max(1)
    }
}

/// A hash to look up, in the index with this number.
#[derive(Clone, Copy)]
struct Lookup {
    number: usize,
    hash: u64,
    cost: usize,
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
        let Some(Lookup { number, hash, .. }) = best else {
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

    #[inline]
    fn best_index(&mut self, terms: Terms, args: &[Cell]) -> Option<Lookup> {
        let (args, mut best) = (&args[..args.len().min(INDEXED)], None);
        for arg in 0..args.len() {
            best = self.better(best, Shape::Shallow(arg), terms, args);
            if best.is_some_and(|best| best.cost <= FEW) {
                return best;
            }
        }
        self.best_below_roots(best, terms, args)
    }

    #[inline(never)]
    fn best_below_roots(
        &mut self,
        mut best: Option<Lookup>,
        terms: Terms,
        args: &[Cell],
    ) -> Option<Lookup> {
        let ground = Shape::ground(terms, args);
        let first = args.get(ground.trailing_zeros() as usize);
        if ground.count_ones() > 1 || first.is_some_and(|&only| terms.deref(only).is_pointer()) {
            best = self.better(best, Shape::Deep(ground), terms, args);
        }
        for arg in (0..args.len()).filter(|arg| ground >> arg & 1 == 0) {
            for part in 0..terms.args(args[arg]).len().min(INDEXED_PARTS) {
                if best.is_some_and(|best| best.cost <= FEW) {
                    return best;
                }
                best = self.better(best, Shape::Inner(arg, part), terms, args);
            }
        }
        best
    }

    /// The lookup in the index of this shape, if it beats `best` and a scan.
    #[inline(always)]
    fn better(
        &mut self,
        best: Option<Lookup>,
        shape: Shape,
        terms: Terms,
        args: &[Cell],
    ) -> Option<Lookup> {
        let Some(hash) = shape.hash(terms, args) else {
            return best;
        };
        let known = self.indexes.iter().position(|index| index.shape == shape);
        let Some(number) = known.or_else(|| self.add_index(shape)) else {
            return best;
        };
        let cost = self.indexes[number].cost();
        match cost < best.map_or(self.entries.len(), |best| best.cost) {
            true => Some(Lookup { number, hash, cost }),
            false => best,
        }
    }

    #[cold]
    fn add_index(&mut self, shape: Shape) -> Option<usize> {
        if self.indexes.len() == MOST_INDEXES {
            return None;
        }
        let mut index = Index {
            shape,
            chains: FxHashMap::default(),
            open: Chain::default(),
            open_count: 0,
            keyed_count: 0,
            next: vec![END; self.entries.len()],
        };
        for (position, entry) in self.live() {
            index.add(&entry.term, position as u32, false);
        }
        self.indexes.push(index);
        Some(self.indexes.len() - 1)
    }
}
