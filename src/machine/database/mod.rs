//! Procedures and their clauses.
//!
//! The user and the library each have their own procedures. A user's procedure that is not defined
//! stands for the library's, so defining `append/3` changes nothing for the library.

mod clauses;
mod cursor;
mod edit;
mod index;
mod link;
mod modules;
mod references;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use cursor::Purpose;
pub use edit::Declaration;

use super::Machine;
use super::builtin::{Action, Deterministic};
use super::code::Entries;
use crate::program::{ArgMode, Modules, Record, Scope};
use crate::syntax::Location;
use crate::term::{FlatTerm, Indicator};
pub(super) use clauses::ClauseList;
pub(super) use index::LIST_KEY;

/// The registers must hold a procedure's arguments and a cursor.
pub(super) const MAX_PROCEDURE_ARITY: u32 = 240;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcedureId(pub(super) u32);

impl ProcedureId {
    /// Procedures are numbered from zero.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub struct Procedure {
    pub indicator: Indicator,
    pub scope: Scope,
    /// For a private helper of the library, the predicate that it serves; otherwise itself.
    pub shown_as: Indicator,
    pub dynamic: bool,
    pub tabled: bool,
    /// The modes of its table, if it has any.
    pub aggregation: Option<Arc<FlatTerm>>,
    pub discontiguous: bool,
    pub multifile: bool,
    pub modes: Vec<Vec<ArgMode>>,
    /// When it last changed, on a clock that each change to the database advances.
    pub changed: u64,
    pub(super) builtin: Option<Native>,
    /// A deterministic built-in's place in `Database::inlines`.
    pub(super) inline: Option<u16>,
    pub(super) clauses: ClauseList,
    /// Its compiled selection code.
    pub(super) selection: Option<Entries>,
    /// The same for a recorded call, which notes each clause that it enters.
    pub(super) noted_selection: Option<Entries>,
    /// How often a cursor has searched it since it last changed.
    pub(super) uses: usize,
    /// The library procedure that it stands for while it is undefined, once that is known.
    fallback: Option<ProcedureId>,
    hidden: bool,
    has_had_rules: bool,
}

impl Procedure {
    fn new(indicator: Indicator, scope: Scope) -> Procedure {
        Procedure {
            indicator,
            scope,
            shown_as: indicator,
            dynamic: false,
            tabled: false,
            aggregation: None,
            discontiguous: false,
            multifile: false,
            modes: Vec::new(),
            changed: 0,
            builtin: None,
            inline: None,
            clauses: ClauseList::default(),
            selection: None,
            noted_selection: None,
            uses: 0,
            fallback: None,
            has_had_rules: false,
            hidden: scope == Scope::Library && indicator.name.as_str().starts_with('$'),
        }
    }

    fn bytes(&self) -> usize {
        self.clauses.bytes + 4 * size_of::<Procedure>()
    }

    /// Its record, if it is written in Rust.
    pub fn builtin(&self) -> Option<&'static Record> {
        self.builtin.map(|builtin| builtin.record)
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.count()
    }

    pub fn first_location(&self) -> Option<Location> {
        self.clauses.live().next()?.1.location.clone()
    }

    #[inline]
    pub fn is_defined(&self) -> bool {
        let declared = self.dynamic || self.discontiguous || self.multifile || self.tabled;
        declared || self.clause_count() > 0 || self.builtin.is_some()
    }

    /// Whether it is the library's `tnot/1`.
    pub fn is_tnot(&self) -> bool {
        self.scope == Scope::Library && self.indicator.parts() == ("tnot", 1)
    }

    /// False if all its clauses have been facts.
    pub fn has_had_rules(&self) -> bool {
        self.has_had_rules
    }

    pub fn is_hidden(&self) -> bool {
        self.hidden
    }
}

#[derive(Clone, Copy)]
pub(super) struct Native {
    pub action: Action,
    pub record: &'static Record,
    pub stateless: bool,
}

/// A deterministic built-in, as compiled code calls it.
#[derive(Clone, Copy)]
pub(super) struct Inline {
    pub run: Deterministic,
    pub arity: usize,
    pub stateless: bool,
}

#[derive(Clone, Default)]
pub(super) struct Database {
    pub procedures: Vec<Procedure>,
    pub inlines: Vec<Inline>,
    /// By scope.
    names: [FxHashMap<Indicator, ProcedureId>; 2],
    modules: Modules,
    /// Whether the clauses have been linked since names first clashed.
    is_linked: bool,
    /// Grows with each change.
    generation: u64,
    last_user_change: u64,
    /// At least what the procedures take: it is not lowered as clauses go.
    pub bytes: usize,
}

impl Database {
    fn add(&mut self, id: ProcedureId, entry: clauses::Entry, front: bool) {
        let procedure = &mut self.procedures[id.index()];
        let body = entry.term.root(procedure.indicator.arity as usize);
        procedure.has_had_rules |= body != super::Cell::TRUE;
        self.bytes += entry.bytes();
        procedure.clauses.add(entry, front);
    }
}

impl Machine {
    #[inline]
    pub fn procedure(&self, id: ProcedureId) -> &Procedure {
        &self.database.procedures[id.index()]
    }

    pub(super) fn procedure_mut(&mut self, id: ProcedureId) -> &mut Procedure {
        &mut self.database.procedures[id.index()]
    }

    /// The user's defined procedures, in the order of their first mention.
    pub fn user_procedures(&self) -> impl Iterator<Item = ProcedureId> {
        let ids = (0..self.database.procedures.len() as u32).map(ProcedureId);
        ids.filter(|&id| self.procedure(id).scope == Scope::User && self.procedure(id).is_defined())
    }

    /// The latest [`Procedure::changed`] among the user's procedures.
    pub fn last_user_change(&self) -> u64 {
        self.database.last_user_change
    }
}
