//! A hash table of ancestors.

use std::iter::successors;

use crate::machine::{Ancestry, CallId};

const LEAST_BUCKETS: usize = 1 << 8;

struct Card {
    id: CallId,
    born: u64,
    key: u64,
    /// The card that it hides in its bucket, and the first from there on that can be an ancestor's.
    hidden: Place,
    next: Place,
}

/// A card's number, from 1. Zero is none.
#[derive(Clone, Copy, Default)]
pub struct Place(u32);

/// Cards form a stack. Those of calls that have left the record are dropped as they come to the top.
#[derive(Default)]
pub struct Table {
    cards: Vec<Card>,
    buckets: Vec<Place>,
}

impl Table {
    /// Files a running call, after all of its ancestors that will ever have its key. Returns the
    /// place from which those are found.
    #[inline]
    pub fn file(&mut self, ancestry: &Ancestry, id: CallId, key: u64) -> Place {
        while let Some(card) = self.cards.pop_if(|it| !ancestry.holds(it.id, it.born)) {
            let bucket = self.bucket(card.key);
            self.buckets[bucket] = card.hidden;
        }
        if 2 * self.cards.len() >= self.buckets.len() {
            self.grow();
        }
        let bucket = self.bucket(key);
        let hidden = self.buckets[bucket];
        // What had finished when this call was made stays so for as long as the call lasts.
        let is_over = |card: &&Card| {
            !ancestry.holds(card.id, card.born) || card.id < id && !ancestry.is_active(card.id)
        };
        let mut next = hidden;
        while let Some(card) = self.card(next).filter(is_over) {
            next = card.next;
        }
        let born = ancestry[id].born;
        self.cards.push(Card {
            id,
            born,
            key,
            hidden,
            next,
        });
        self.buckets[bucket] = Place(self.cards.len() as u32);
        self.buckets[bucket]
    }

    /// The place of the latest card that may have a key.
    #[inline]
    pub fn latest(&self, key: u64) -> Place {
        (self.buckets.get(self.bucket(key)).copied()).unwrap_or_default()
    }

    /// The nearest ancestor of a goal with this key, from a place on, and the place after its own.
    #[inline]
    pub fn find(
        &self,
        ancestry: &Ancestry,
        goal: CallId,
        key: u64,
        from: Place,
    ) -> Option<(CallId, Place)> {
        let card = successors(self.card(from), |card| self.card(card.next)).find(|card| {
            card.key == key
                && card.id < goal
                && ancestry.holds(card.id, card.born)
                && ancestry.is_active(card.id)
                && ancestry[card.id].procedure == ancestry[goal].procedure
        })?;
        Some((card.id, card.next)).filter(|_| ancestry[goal].sees(card.id))
    }

    #[inline]
    fn card(&self, place: Place) -> Option<&Card> {
        self.cards.get((place.0 as usize).wrapping_sub(1))
    }

    #[inline]
    fn bucket(&self, key: u64) -> usize {
        key as usize & self.buckets.len().wrapping_sub(1)
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets = vec![Place(0); LEAST_BUCKETS.max(4 * self.buckets.len())];
        for index in 0..self.cards.len() {
            let bucket = self.bucket(self.cards[index].key);
            let hidden = std::mem::replace(&mut self.buckets[bucket], Place(index as u32 + 1));
            (self.cards[index].hidden, self.cards[index].next) = (hidden, hidden);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cards[..]) + size_of_val(&self.buckets[..])
    }
}
