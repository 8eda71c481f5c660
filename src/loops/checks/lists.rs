//! Steps of the branch, filed in lists under keys.

use std::iter::successors;

use rustc_hash::FxHashMap;

use crate::loops::branch::{Branch, StepId};
use crate::term::FlatTerm;

struct Card {
    step: StepId,
    born: u64,
    key: u64,
    previous: Option<usize>,
    term: Option<FlatTerm>,
}

#[derive(Default)]
pub struct Lists {
    /// In the order of the branch.
    cards: Vec<Card>,
    newest: FxHashMap<u64, usize>,
    term_bytes: usize,
}

impl Lists {
    /// Files a step, with a term to keep, instead of whatever was filed for it or after it.
    pub fn file(&mut self, branch: &Branch, step: StepId, key: u64, term: Option<FlatTerm>) {
        let is_stale =
            |card: &mut Card| card.step >= step || branch[card.step].entry.born != card.born;
        while let Some(card) = self.cards.pop_if(is_stale) {
            self.term_bytes -= card.term_bytes();
            match card.previous {
                Some(previous) => self.newest.insert(card.key, previous),
                None => self.newest.remove(&card.key),
            };
        }
        let previous = self.newest.insert(key, self.cards.len());
        let card = Card {
            step,
            born: branch[step].entry.born,
            key,
            previous,
            term,
        };
        self.term_bytes += card.term_bytes();
        self.cards.push(card);
    }

    /// The other steps in the list of the one filed last, nearest first.
    pub fn earlier(&self) -> impl Iterator<Item = StepId> {
        successors(self.cards.last(), |card| Some(&self.cards[card.previous?]))
            .skip(1)
            .map(|card| card.step)
    }

    /// Those of [`Lists::earlier`] that count as its ancestors.
    pub fn ancestors<'a>(&'a self, branch: &'a Branch) -> impl Iterator<Item = StepId> {
        let last = self.cards.last().map(|card| &branch[card.step]);
        self.earlier()
            .filter(move |&id| branch[id].active && last.is_some_and(|last| last.sees(id)))
    }

    pub fn term(&self, step: StepId) -> Option<&FlatTerm> {
        let position = self
            .cards
            .binary_search_by_key(&step, |card| card.step)
            .ok()?;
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
