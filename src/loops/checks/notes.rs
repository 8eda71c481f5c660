//! A check's own notes on recorded calls.

use std::iter::successors;

use smallvec::SmallVec;

use crate::machine::{Ancestry, CallId, Machine};

/// At most one note for each call. It lapses when the call leaves the record.
pub struct Notes<T>(Vec<(u64, T)>);

impl<T> Default for Notes<T> {
    fn default() -> Notes<T> {
        Notes(Vec::new())
    }
}

impl<T: Default> Notes<T> {
    #[inline]
    pub fn get(&self, machine: &Machine, id: CallId) -> Option<&T> {
        let (born, note) = self.0.get(id.index())?;
        (*born == machine.ancestry()[id].born).then_some(note)
    }

    #[inline]
    pub fn set(&mut self, machine: &Machine, id: CallId, note: T) {
        if self.0.len() <= id.index() {
            self.0.resize_with(id.index() + 1, Default::default);
        }
        self.0[id.index()] = (machine.ancestry()[id].born, note);
    }

    /// A call and those to which `above` leads, as far as they have no note: the nearest first.
    #[inline]
    pub fn lacking(
        &self,
        machine: &Machine,
        id: CallId,
        above: impl Fn(&Ancestry, CallId) -> Option<CallId>,
    ) -> SmallVec<[CallId; 4]> {
        successors(Some(id), |&id| above(machine.ancestry(), id))
            .take_while(|&id| self.get(machine, id).is_none())
            .collect()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}
