//! Recorded calls, filed in lists under keys.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::Scene;
use crate::machine::{Ancestry, CallId};
use crate::term::FlatTerm;

struct Card {
    id: CallId,
    born: u64,
    key: u64,
    previous: Option<usize>,
    term: Option<FlatTerm>,
}

#[derive(Default)]
pub struct Lists {
    /// In the order of the record.
    cards: Vec<Card>,
    newest: FxHashMap<u64, usize>,
    term_bytes: usize,
}

impl Lists {
    /// Files a call, with a term to keep, instead of whatever was filed for it or after it.
    pub fn file(&mut self, ancestry: &Ancestry, id: CallId, key: u64, term: Option<FlatTerm>) {
        let is_stale = |card: &mut Card| card.id >= id || !ancestry.holds(card.id, card.born);
        while let Some(card) = self.cards.pop_if(is_stale) {
            self.term_bytes -= card.term_bytes();
            match card.previous {
                Some(previous) => self.newest.insert(card.key, previous),
                None => self.newest.remove(&card.key),
            };
        }
        let previous = self.newest.insert(key, self.cards.len());
        let card = Card {
            id,
            born: ancestry[id].born,
            key,
            previous,
            term,
        };
        self.term_bytes += card.term_bytes();
        self.cards.push(card);
    }

    /// The other calls in the list of the one filed last, nearest first.
    pub fn earlier(&self) -> impl Iterator<Item = CallId> {
        successors(self.cards.last(), |card| Some(&self.cards[card.previous?]))
            .skip(1)
            .map(|card| card.id)
    }

    /// The first of [`Lists::earlier`] that counts as its ancestor and passes a test.
    pub fn find_ancestor(
        &self,
        scene: &mut Scene,
        mut test: impl FnMut(&mut Scene, CallId) -> bool,
    ) -> Option<CallId> {
        let last = self.cards.last()?.id;
        self.earlier().find(|&id| {
            let counts = scene.ancestry().is_active(id) && scene.call(last).sees(id);
            counts && scene.compare(|scene| test(scene, id))
        })
    }

    pub fn term(&self, id: CallId) -> Option<&FlatTerm> {
        let position = self.cards.binary_search_by_key(&id, |card| card.id).ok()?;
        self.cards[position].term.as_ref()
    }

    pub fn bytes(&self) -> usize {
        self.term_bytes
            + size_of_val(&self.cards[..])
            + self.newest.capacity() * size_of::<(u64, usize)>()
    }
}

impl Card {
    fn term_bytes(&self) -> usize {
        self.term
            .as_ref()
            .map_or(0, |term| size_of_val(term.symbols()))
    }
}
