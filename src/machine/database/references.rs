//! References to clauses. One is `'$clause'(Procedure, Generation)`, so it outlives its clause harmlessly.

use super::{ProcedureId, Scope};
use crate::machine::{Cell, Machine, Result};
use crate::syntax::Location;
use crate::term::atom;

impl Machine {
    pub(super) fn reference(&mut self, procedure: ProcedureId, position: usize) -> Cell {
        let born = self.procedure(procedure).clauses.entries[position].born;
        self.new_compound(
            atom!("$clause"),
            &[Cell::small(procedure.0.into()), Cell::small(born as i64)],
        )
    }

    /// Asserts a clause, and gives its reference.
    pub fn assert_referred(&mut self, clause: Cell, front: bool) -> Result<Cell> {
        let procedure = self.assert(clause, front)?;
        Ok(self.reference(
            procedure,
            self.procedure(procedure).clauses.entries.len() - 1,
        ))
    }

    /// The clause of a reference, unless it is erased.
    fn referred(&self, reference: Cell) -> Option<(ProcedureId, usize)> {
        let [id, born] = self
            .terms()
            .split(reference, atom!("$clause"))?
            .map(|it| self.terms().as_int(it));
        let (id, born) = (ProcedureId(id?.try_into().ok()?), born? as u64);
        let procedure = self
            .database
            .procedures
            .get(id.index())
            .filter(|it| it.scope == Scope::User)?;
        // They are in the order of their births, but for those that `asserta/1` added before a tidying.
        let entries = &procedure.clauses.entries;
        let sought = entries.binary_search_by_key(&born, |entry| entry.born).ok();
        let position = sought.or_else(|| entries.iter().position(|entry| entry.born == born))?;
        entries[position].is_alive().then_some((id, position))
    }

    /// A copy of its head and its body.
    pub fn referred_clause(&mut self, reference: Cell) -> Option<[Cell; 2]> {
        let (procedure, position) = self.referred(reference)?;
        let (base, own) = (
            self.put_clause(procedure, position),
            self.procedure(procedure).indicator,
        );
        let roots = self.heap.as_slice()[base..=base + own.arity as usize].to_vec();
        let (&body, args) = roots.split_last()?;
        Some([
            self.new_compound(self.modules().written(own).name, args),
            body,
        ])
    }

    pub fn referred_location(&self, reference: Cell) -> Option<Location> {
        let (procedure, position) = self.referred(reference)?;
        self.procedure(procedure).clauses.entries[position]
            .location
            .clone()
    }

    /// False if there is no such clause.
    pub fn erase_referred(&mut self, reference: Cell) -> Result<bool> {
        let Some((id, position)) = self.referred(reference) else {
            return Ok(false);
        };
        if !self.procedure(id).dynamic {
            return Err(self.static_procedure_error(self.procedure(id).indicator));
        }
        self.erase(id, position);
        Ok(true)
    }
}
