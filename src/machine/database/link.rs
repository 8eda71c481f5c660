//! Finding the procedure that a name means, and loading library sections on first use.

use super::{Inline, MAX_PROCEDURE_ARITY, Native, Procedure, ProcedureId, Scope};
use crate::machine::builtin::Action;
use crate::machine::{Builtin, Machine};
use crate::program::{Record, library, resolve};
use crate::term::{Atom, Indicator};

impl Machine {
    /// Adds a table of built-in predicates.
    pub fn define(&mut self, table: &[Builtin]) {
        for &Builtin { header, action, .. } in table {
            let indicator = Record::named(header);
            let record = Record::of(indicator).expect("every table is among the builtin_tables");
            let (id, stateless) = (
                self.intern(indicator, Scope::Library),
                record.is_stateless(),
            );
            debug_assert!(!self.procedure(id).is_defined(), "{indicator} has two rows");
            self.procedure_mut(id).builtin = Some(Native {
                action,
                record,
                stateless,
            });
            if let Action::Deterministic(run) = action {
                self.procedure_mut(id).inline = Some(self.database.inlines.len() as u16);
                let arity = indicator.arity as usize;
                self.database.inlines.push(Inline {
                    run,
                    arity,
                    stateless,
                });
            }
        }
    }

    /// The defined procedure that a user's goal calls: the user's own, or else the library's.
    pub fn find(&mut self, indicator: Indicator) -> Option<ProcedureId> {
        self.find_own(indicator)
            .or_else(|| self.exported(indicator))
    }

    /// The user's own procedure, if it is defined.
    pub fn find_own(&self, indicator: Indicator) -> Option<ProcedureId> {
        self.known(indicator, Scope::User)
            .filter(|&id| self.procedure(id).is_defined())
    }

    /// The procedure to which a call in this scope is bound. It may be undefined.
    pub(in crate::machine) fn link(&mut self, indicator: Indicator, scope: Scope) -> ProcedureId {
        let library = (scope == Scope::Library)
            .then(|| self.library(indicator))
            .flatten();
        library.unwrap_or_else(|| self.intern(indicator, Scope::User))
    }

    /// Like `link`, for a meta-call, which must not fill the table with names that mean nothing.
    #[inline]
    pub(in crate::machine) fn link_at_run_time(
        &mut self,
        indicator: Indicator,
        module: Atom,
    ) -> Option<ProcedureId> {
        if Scope::of(module) == Scope::User {
            let known = self.known(indicator, Scope::User);
            return known.or_else(|| {
                self.exported(indicator)
                    .map(|_| self.intern(indicator, Scope::User))
            });
        }
        // Internal predicates trust their arguments.
        let library = match module {
            Atom::LIBRARY => self.library(indicator),
            _ => self.exported(indicator),
        };
        library.or_else(|| self.known(indicator, Scope::User))
    }

    /// The procedure that a call of this one runs.
    #[inline]
    pub(in crate::machine) fn meaning(&mut self, id: ProcedureId) -> ProcedureId {
        let procedure = self.procedure(id);
        if procedure.is_defined() {
            return id;
        }
        if procedure.fallback.is_none() {
            self.procedure_mut(id).fallback = self.exported(procedure.indicator);
        }
        self.procedure(id).fallback.unwrap_or(id)
    }

    #[inline]
    pub(in crate::machine) fn known(
        &self,
        indicator: Indicator,
        scope: Scope,
    ) -> Option<ProcedureId> {
        self.database.names[scope as usize].get(&indicator).copied()
    }

    pub(super) fn intern(&mut self, indicator: Indicator, scope: Scope) -> ProcedureId {
        debug_assert!(indicator.arity <= MAX_PROCEDURE_ARITY);
        self.known(indicator, scope).unwrap_or_else(|| {
            let id = ProcedureId(self.database.procedures.len() as u32);
            let procedure = Procedure::new(indicator, scope);
            self.database.bytes += procedure.bytes();
            self.database.procedures.push(procedure);
            self.database.names[scope as usize].insert(indicator, id);
            self.code.add_procedure();
            id
        })
    }

    fn exported(&mut self, indicator: Indicator) -> Option<ProcedureId> {
        resolve(indicator, Scope::User, false).and_then(|_| self.library(indicator))
    }

    fn library(&mut self, indicator: Indicator) -> Option<ProcedureId> {
        if let Some(id) = self.known(indicator, Scope::Library) {
            return Some(id);
        }
        let section = library::find(indicator)?;
        let mut shown_as = indicator;
        for clause in section.clauses() {
            if section.record(clause.indicator()).is_some() {
                shown_as = clause.indicator();
            }
            let id = self.intern(clause.indicator(), Scope::Library);
            self.procedure_mut(id).shown_as = shown_as;
            self.append_clause(id, clause.clone());
        }
        self.known(indicator, Scope::Library)
    }
}
