//! The places in clauses from which goals are called.

use std::sync::Arc;

use super::{Machine, Scope};
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SiteId(pub(super) u32);

/// What would notice if a goal failed, within its own clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Observer {
    Nothing,
    /// A cut still to come.
    Cut,
    /// An enclosing negation, condition or all-solutions call.
    Condition,
}

/// A body goal of a clause or a query. One goal may have several sites: compare their locations.
pub struct Site {
    pub clause: Arc<Clause>,
    /// The goal's position in the clause's term.
    pub(super) position: u32,
    pub scope: Scope,
    pub observer: Observer,
    /// Whether the goal stands under a negation in its clause.
    pub negated: bool,
    /// The size of the clause's frame, and the slots that hold values when control returns here.
    pub(super) frame: (u8, Box<[u8]>),
    /// The variable in each of those slots. Any beyond the clause's own are cut levels.
    pub(super) variables: Box<[u32]>,
}

impl Site {
    pub fn goal(&self) -> Term<'_> {
        self.clause.term.view().at(self.position as usize)
    }

    pub fn location(&self) -> Option<Location> {
        self.clause.locate(self.goal())
    }
}

impl Machine {
    /// A site lasts as long as the query in which it was reported.
    pub fn site(&self, id: SiteId) -> &Site {
        &self.code.sites[id.0 as usize]
    }
}

impl SiteId {
    pub(super) const NONE: SiteId = SiteId(u32::MAX);

    pub(super) fn known(self) -> Option<SiteId> {
        (self != SiteId::NONE).then_some(self)
    }
}
