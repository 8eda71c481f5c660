//! The compiler. A clause is lowered to goals (`lower`), translated to operations on an unlimited
//! number of temporaries (`clause`, `branches`, `operands`, `inline`), and given registers (`registers`, `assemble`).
//! `select` chooses among the clauses of a predicate. What is too large for the registers,
//! and what the monitor wants to see goal by goal, is prepared for the interpreter (`annotate`).

mod annotate;
mod assemble;
mod branches;
mod clause;
mod floundering;
mod guards;
mod inline;
mod lower;
mod operands;
mod registers;
mod select;
mod var_set;

use std::num::NonZero;
use std::sync::Arc;

use super::code::Entries;
use super::instr::{Address, Instr};
use super::{Floundering, Machine, Procedure, ProcedureId, Result, Scope};
use crate::program::{Body, Clause, delay_negations};
use crate::term::{Symbol, Term, atom};

/// The symbols of a clause that is compiled, which also bounds the compiler's recursion.
const LARGEST_CLAUSE: usize = 1200;
/// Larger predicates are searched through their indexes.
const MOST_CLAUSES: usize = 256;
/// An asserted rule is compiled when it has run this often.
const WARM: u8 = 8;
/// A dynamic predicate is compiled when it has been used this often for each clause, with no change.
const SETTLED: usize = 128;

impl Procedure {
    /// Whether calls choose among its clauses by compiled code from the start.
    pub(super) fn has_selection(&self) -> bool {
        !self.dynamic && self.clause_count() <= MOST_CLAUSES
    }

    /// Running code keeps the clauses that it was compiled from, which is the logical update view.
    fn has_settled(&self) -> bool {
        self.uses > SETTLED * (self.clause_count() + 1) && self.clause_count() <= MOST_CLAUSES
    }
}

impl Machine {
    /// The entries of a procedure's selection code, if it is one that has any.
    #[inline(always)]
    pub(super) fn selection(&mut self, id: ProcedureId) -> Option<Entries> {
        if self.is_selection_due(id) && self.procedure(id).selection.is_none() {
            self.procedure_mut(id).selection = Some(self.compile_selection(id, false));
        }
        self.procedure(id).selection
    }

    /// Where the selection code for a recorded call begins, if there is any.
    #[inline(always)]
    pub(super) fn noted_entry(&mut self, id: ProcedureId) -> Option<Address> {
        if self.procedure(id).noted_selection.is_none() && self.is_selection_due(id) {
            self.procedure_mut(id).noted_selection = Some(self.compile_selection(id, true));
        }
        Some(self.procedure(id).noted_selection.as_ref()?[self.x[0].tag() as usize])
    }

    #[inline(always)]
    fn is_selection_due(&self, id: ProcedureId) -> bool {
        let procedure = self.procedure(id);
        procedure.has_selection() || procedure.has_settled() && !self.code.is_crowded()
    }

    /// The code of a clause, or none if it should run from its stored form for now.
    #[inline]
    pub(super) fn clause_code(&mut self, id: ProcedureId, position: usize) -> Option<Address> {
        let Procedure {
            clauses,
            dynamic,
            tabled,
            ..
        } = &mut self.database.procedures[id.index()];
        let entry = &mut clauses.entries[position];
        if let Some(code) = entry.code {
            return Some(code.get());
        }
        entry.runs = entry.runs.saturating_add(1);
        let is_cold = *dynamic
            && !*tabled
            && self.flags.floundering != Floundering::Delay
            && entry.source.is_none()
            && (entry.runs < WARM || self.code.is_crowded());
        (!is_cold).then(|| self.compile_entry(id, position))
    }

    #[inline(never)]
    fn compile_entry(&mut self, id: ProcedureId, position: usize) -> Address {
        let procedure = self.procedure(id);
        let (entry, scope) = (&procedure.clauses.entries[position], procedure.scope);
        if let Some(code) = entry.code {
            return code.get();
        }
        let clause = entry.clause(procedure.indicator, LARGEST_CLAUSE);
        let code = clause
            .and_then(|clause| self.compile_or_annotate(&clause, scope))
            .unwrap_or_else(|| {
                let procedure = self.procedure(id);
                let (arity, stored) = (
                    procedure.indicator.arity as u8,
                    procedure.clauses.entries[position].term.clone(),
                );
                let constant = self.code.add_constant(stored);
                self.code.push(Instr::Interpret { arity, constant })
            });
        self.procedure_mut(id).clauses.entries[position].code = NonZero::new(code);
        code
    }

    /// The code that runs a clause goal by goal, or none if its stored form does as well.
    pub(super) fn traced_code(&mut self, id: ProcedureId, position: usize) -> Option<Address> {
        let procedure = self.procedure(id);
        let entry = &procedure.clauses.entries[position];
        // An asserted clause runs as a bare term, but in a tabled one `\+` has another meaning.
        let asserted =
            || (procedure.tabled).then(|| entry.clause(procedure.indicator, LARGEST_CLAUSE))?;
        let clause = entry.source.clone().or_else(asserted)?;
        let (born, scope) = (entry.born, procedure.scope);
        if let Some(&code) = self.code.interpreted.get(&born) {
            return Some(code);
        }
        let code = self.annotate(&clause, scope)?;
        self.code.interpreted.insert(born, code);
        Some(code)
    }

    /// Where a query begins. The monitor is polled first, so that it can ask to see every goal.
    pub(super) fn query_code(&mut self, query: &Arc<Clause>) -> Result<Address> {
        self.notify(|monitor, machine| monitor.poll(machine))?;
        let is_followed =
            self.attachment.detail == Some(super::Detail::Goals) || self.stepper.is_some();
        let code = match is_followed || self.code.is_crowded() {
            true => self.annotate(query, Scope::User),
            false => self.compile_or_annotate(query, Scope::User),
        };
        if let Some(code) = code {
            return Ok(code);
        }
        let mut vars = self
            .terms()
            .args(self.x[0])
            .iter()
            .copied()
            .map(Some)
            .collect();
        let goal = self.new_term_with(query.body_term(), &mut vars);
        self.call_term(goal)
    }

    /// The goal of a negation that means `tnot/1`: a tabled call, in a tabled predicate's clause.
    fn tabled_negation<'a>(&self, clause: &Clause, negated: &Body<'a>) -> Option<Term<'a>> {
        let is_tabled = |predicate| {
            self.find_own(predicate)
                .is_some_and(|id| self.procedure(id).tabled)
        };
        let &Body::Goal(goal) = negated else {
            return None;
        };
        (is_tabled(goal.indicator()?) && is_tabled(clause.indicator())).then_some(goal)
    }

    /// The clause that runs in the place of one that was written. A table has its own negation.
    fn as_it_runs(&self, clause: &Arc<Clause>, scope: Scope) -> Arc<Clause> {
        let is_tabled = |id| self.procedure(id).tabled;
        let delays = self.flags.floundering == Floundering::Delay
            && scope == Scope::User
            && !clause.term.view().is_cyclic()
            && !self.find_own(clause.indicator()).is_some_and(is_tabled);
        let delayed = delays.then(|| delay_negations(clause)).flatten();
        delayed.map_or_else(|| clause.clone(), Arc::new)
    }

    fn compile_or_annotate(&mut self, clause: &Arc<Clause>, scope: Scope) -> Option<Address> {
        let running = self.as_it_runs(clause, scope);
        let term = running.term.view();
        let fits = term.size() <= LARGEST_CLAUSE && !term.is_cyclic();
        let compiled = (fits && !starts_tracer(&running))
            .then(|| clause::compile(self, &running, scope))
            .flatten();
        compiled.or_else(|| self.annotate(clause, scope))
    }
}

/// Whether a clause calls `trace/0`. The goals after that could not be shown if they were inline.
fn starts_tracer(clause: &Clause) -> bool {
    let trace = Symbol::Atom(atom!("trace"));
    let calls_it = |body: Body| body.goals().iter().any(|goal| *goal.root() == trace);
    clause.term.symbols().contains(&trace) && clause.body().is_ok_and(calls_it)
}
