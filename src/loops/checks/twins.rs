//! Finds the nearest ancestor that is a variant of a goal.

use super::Scene;
use super::notes::Notes;
use super::table::{Place, Table};
use crate::machine::CallId;

/// A recursion is filed only once it has failed to descend.
#[derive(Default)]
pub struct Twins {
    table: Table,
    places: Notes<Place>,
}

impl Twins {
    pub fn bytes(&self) -> usize {
        self.table.bytes() + self.places.bytes()
    }
}

impl Scene<'_> {
    /// The nearest ancestor of a running goal that is its variant.
    #[inline]
    pub fn twin(&mut self, goal: CallId) -> Option<CallId> {
        self.call(goal).kin?;
        match self.descent(goal) {
            Some(_) => None,
            None => self.filed_twin(goal),
        }
    }

    fn filed_twin(&mut self, goal: CallId) -> Option<CallId> {
        let mut other = self.lookalike(goal)?;
        while !self.are_variants(goal, other) {
            self.machine.charge(1);
            other = self.lookalike(other)?;
        }
        Some(other)
    }

    /// The nearest ancestor of a running goal that has its hash, in which all variables are alike.
    pub fn lookalike(&mut self, goal: CallId) -> Option<CallId> {
        let unfiled = (self.known.twins.places).lacking(self.machine, goal, |it, id| it[id].kin);
        for &id in unfiled.iter().rev() {
            let (key, twins) = (self.profile(id).all.hash, &mut self.known.twins);
            let place = twins.table.file(self.machine.ancestry(), id, key);
            twins.places.set(self.machine, id, place);
        }
        let (key, twins) = (self.profile(goal).all.hash, &self.known.twins);
        let from = *twins.places.get(self.machine, goal)?;
        Some(twins.table.find(self.ancestry(), goal, key, from)?.0)
    }
}
