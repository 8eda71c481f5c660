//! Adding, erasing and declaring.

use std::path::Path;
use std::sync::Arc;

use super::clauses::Entry;
use super::{Database, MAX_PROCEDURE_ARITY, ProcedureId, Scope};
use crate::arrange::Arrange;
use crate::machine::code::Code;
use crate::machine::{Cell, Floundering, Machine, Representation, Result, Stored, Uncaught};
use crate::program::{ArgMode, Clause, Program, is_standard};
use crate::term::{Atom, FlatTerm, Indicator};

/// Asserted clauses with more symbols than this are left out of [`Machine::clauses`].
const LISTED_SIZE: usize = 1 << 25;

#[derive(Clone, Debug)]
pub enum Declaration {
    Dynamic,
    Discontiguous,
    Multifile,
    Mode(Vec<ArgMode>),
    Tabled(bool),
    /// Tabled with these modes.
    Aggregated(Arc<FlatTerm>),
}

pub struct SavedDatabase(Database);

impl Machine {
    /// `asserta/1` or `assertz/1`
    pub fn assert(&mut self, clause: Cell, front: bool) -> Result<ProcedureId> {
        let (mut head, mut body) = self.clause_parts(clause)?;
        if body != Cell::TRUE {
            body = self.convert_body(body)?;
            if self.modules().has_clashes() {
                let module = self.strip_module(clause).1.unwrap_or(Atom::USER);
                [head, body] = self.linked_rule([head, body], module)?;
            }
        }
        let indicator = self.expect_callable(head)?;
        let id = self.dynamic_procedure(indicator)?;
        let term = self.store_clause(head, body);
        self.keep(size_of_val(term.cells()))?;
        let entry = Entry::new(term, self.next_generation(id), None, None);
        self.database.add(id, entry, front);
        Ok(id)
    }

    /// The callable head and the body of a clause.
    pub fn clause_parts(&mut self, clause: Cell) -> Result<(Cell, Cell)> {
        let (clause, module) = self.strip_module(clause);
        let [head, body] = self
            .terms()
            .split(clause, Atom::NECK)
            .unwrap_or([clause, Cell::TRUE]);
        Ok((self.resolve_head(head, module)?, self.deref(body)))
    }

    /// The user's dynamic procedure of this name, made if there is none.
    pub fn dynamic_procedure(&mut self, indicator: Indicator) -> Result<ProcedureId> {
        match self.known(indicator, Scope::User) {
            Some(id) if self.procedure(id).dynamic => return Ok(id),
            Some(id) if self.procedure(id).clause_count() > 0 => {
                return Err(self.static_procedure_error(indicator));
            }
            _ => self.declare(indicator, Declaration::Dynamic)?,
        }
        Ok(self.intern(indicator, Scope::User))
    }

    /// Adds a clause that was read from a source.
    pub fn consult_clause(&mut self, clause: Clause) -> std::result::Result<(), Uncaught> {
        let heap = self.heap.len();
        let result = self.own_procedure(clause.indicator()).and_then(|id| {
            self.keep(0)?;
            if !clause.is_fact() {
                let body = self.new_term(clause.body_term());
                self.convert_body(body)?;
            }
            Ok(id)
        });
        let result = result.map_err(|error| self.uncaught_at(error, clause.location.clone()));
        self.heap.truncate(heap);
        result.map(|id| self.append_clause(id, Arc::new(clause)))
    }

    pub(super) fn stored(&mut self, clause: &Clause) -> Stored {
        match clause.is_fact() {
            true => Stored::from_terms(clause.head().args().chain([clause.body_term()])),
            false => self.tentatively(|machine| {
                let vars = &mut Vec::new();
                let head = machine.new_term_with(clause.head(), vars);
                let body = machine.new_term_with(clause.body_term(), vars);
                let body = machine.convert_body(body).unwrap_or(body);
                machine.store_clause(head, body)
            }),
        }
    }

    pub(super) fn append_clause(&mut self, id: ProcedureId, clause: Arc<Clause>) {
        let term = self.stored(&clause);
        let location = clause.location.clone();
        let source = (!clause.is_fact() || !clause.term.view().is_ground()).then_some(clause);
        let entry = Entry::new(term, self.next_generation(id), location, source);
        self.database.add(id, entry, false);
    }

    fn store_clause(&mut self, head: Cell, body: Cell) -> Stored {
        let args = self.terms().args(head).iter().map(|&arg| self.deref(arg));
        let roots: Box<[Cell]> = args.chain([body]).collect();
        match roots.iter().any(|root| root.is_pointer()) {
            true => self.store(&roots),
            false => Stored(roots),
        }
    }

    pub fn declare(&mut self, indicator: Indicator, declaration: Declaration) -> Result<()> {
        self.keep(0)?;
        let id = self.own_procedure(indicator)?;
        self.next_generation(id);
        let procedure = self.procedure_mut(id);
        if let Declaration::Tabled(_) = declaration {
            procedure.aggregation = None;
        }
        match declaration {
            Declaration::Aggregated(modes) => {
                (procedure.tabled, procedure.aggregation) = (true, Some(modes));
                self.forget_code();
            }
            Declaration::Dynamic => procedure.dynamic = true,
            Declaration::Discontiguous => procedure.discontiguous = true,
            Declaration::Multifile => procedure.multifile = true,
            Declaration::Tabled(tabled) if tabled == procedure.tabled => {}
            Declaration::Tabled(tabled) => {
                procedure.tabled = tabled;
                // Negations of it mean something else now.
                self.forget_code();
            }
            Declaration::Mode(mode) if procedure.modes.contains(&mode) => {}
            Declaration::Mode(mode) => procedure.modes.push(mode),
        }
        Ok(())
    }

    /// `abolish/1`
    pub fn abolish(&mut self, indicator: Indicator) -> Result<()> {
        let id = self.own_procedure(indicator)?;
        if !self.procedure(id).dynamic && self.procedure(id).is_defined() {
            return Err(self.static_procedure_error(indicator));
        }
        self.redefine(indicator, &[]);
        Ok(())
    }

    /// Replaces the clauses of a user's predicate. With none, it is undefined.
    pub fn redefine(&mut self, indicator: Indicator, clauses: &[Arc<Clause>]) {
        let Ok(id) = self.own_procedure(indicator) else {
            return;
        };
        self.erase_where(id, |_| true);
        clauses
            .iter()
            .for_each(|clause| self.append_clause(id, clause.clone()));
        if clauses.is_empty() {
            self.forget_declarations(id);
        }
    }

    /// Erases the clauses that came from a file, and what was declared of predicates left without any.
    pub fn unload(&mut self, path: &Path) {
        let is_from_file = |entry: &Entry| {
            entry
                .location
                .as_ref()
                .is_some_and(|at| at.source.path.as_deref() == Some(path))
        };
        for id in self.user_procedures().collect::<Vec<_>>() {
            if self.erase_where(id, is_from_file) && self.procedure(id).clause_count() == 0 {
                self.forget_declarations(id);
            }
        }
    }

    /// Erases the clause that a user's predicate was given last.
    pub fn erase_newest(&mut self, indicator: Indicator) {
        if let Some(id) = self.find_own(indicator)
            && let entries = &self.procedure(id).clauses.entries
            && let Some(position) = entries.iter().rposition(Entry::is_alive)
        {
            self.erase(id, position);
        }
    }

    fn forget_declarations(&mut self, id: ProcedureId) {
        let procedure = self.procedure_mut(id);
        (procedure.dynamic, procedure.tabled, procedure.aggregation) = (false, false, None);
        (procedure.discontiguous, procedure.multifile) = (false, false);
        procedure.modes.clear();
        self.next_generation(id);
    }

    fn erase_where(&mut self, id: ProcedureId, test: impl Fn(&Entry) -> bool) -> bool {
        let doomed = self
            .procedure(id)
            .clauses
            .live()
            .filter(|(_, entry)| test(entry));
        let doomed: Vec<_> = doomed.map(|(position, _)| position).collect();
        doomed.iter().for_each(|&position| self.erase(id, position));
        self.tidy(id);
        !doomed.is_empty()
    }

    pub(super) fn erase(&mut self, id: ProcedureId, position: usize) {
        let generation = self.next_generation(id);
        self.procedure_mut(id).clauses.erase(position, generation);
    }

    /// Notes a change to a procedure, which outdates its selection code.
    #[inline]
    pub(super) fn next_generation(&mut self, id: ProcedureId) -> u64 {
        self.database.generation += 1;
        let procedure = &mut self.database.procedures[id.index()];
        (procedure.changed, procedure.selection, procedure.uses) =
            (self.database.generation, None, 0);
        procedure.noted_selection = None;
        // Loading a library section is no change that a program could notice.
        if procedure.scope == Scope::User {
            self.database.last_user_change = self.database.generation;
            self.touch_outside_state();
        }
        self.code.unlink(id);
        self.database.generation
    }

    /// The user's procedure of this name, which is about to be defined.
    fn own_procedure(&mut self, indicator: Indicator) -> Result<ProcedureId> {
        if let Some(id) = self.find_own(indicator) {
            return Ok(id);
        }
        if is_standard(indicator) {
            return Err(self.static_procedure_error(indicator));
        }
        if indicator.arity > MAX_PROCEDURE_ARITY {
            return Err(self.representation_error(Representation::MaxProcedureArity));
        }
        if self.inlined.remove(&indicator) {
            self.forget_code();
        }
        Ok(self.intern(indicator, Scope::User))
    }

    /// Has every procedure compiled again when it is next called. Running code is not disturbed.
    pub fn forget_code(&mut self) {
        for (id, procedure) in (0..).map(ProcedureId).zip(&mut self.database.procedures) {
            (procedure.selection, procedure.noted_selection) = (None, None);
            self.code.interpreted.clear();
            procedure
                .clauses
                .entries
                .iter_mut()
                .for_each(|entry| entry.code = None);
            self.code.unlink(id);
        }
    }

    /// Empties the code area. No query may be running.
    pub(in crate::machine) fn discard_code(&mut self) {
        self.code = Code::new(self.database.procedures.len());
        self.site = crate::machine::SiteId::NONE;
        self.forget_code();
    }

    pub fn save_database(&self) -> SavedDatabase {
        SavedDatabase(self.database.clone())
    }

    /// Goes back to a saved database. No query may be running.
    pub fn restore_database(&mut self, SavedDatabase(saved): SavedDatabase) {
        assert!(self.barriers.is_empty());
        let generation = self.database.generation.max(saved.generation) + 1;
        self.database = Database {
            generation,
            last_user_change: generation,
            ..saved
        };
        self.database
            .procedures
            .iter_mut()
            .for_each(|procedure| procedure.changed = generation);
        self.discard_code();
    }

    pub fn clauses(&self, id: ProcedureId) -> Vec<Arc<Clause>> {
        let procedure = self.procedure(id);
        let entries = procedure.clauses.live();
        entries
            .filter_map(|(_, entry)| entry.clause(procedure.indicator, LISTED_SIZE))
            .collect()
    }

    /// The clauses of a procedure that have a body.
    pub fn rules(&self, id: ProcedureId) -> Vec<Arc<Clause>> {
        let procedure = self.procedure(id);
        let is_rule =
            |entry: &Entry| entry.term.root(procedure.indicator.arity as usize) != Cell::TRUE;
        let entries = procedure
            .clauses
            .live()
            .take_while(|_| procedure.has_had_rules)
            .filter(|(_, entry)| is_rule(entry));
        entries
            .filter_map(|(_, entry)| entry.clause(procedure.indicator, LISTED_SIZE))
            .collect()
    }

    /// The user's predicates as they are now, in the order in which they were defined.
    pub fn program(&self) -> Program {
        let mut ids: Vec<_> = self.user_procedures().collect();
        let first = |id: &ProcedureId| {
            self.procedure(*id)
                .clauses
                .live()
                .next()
                .map(|(_, entry)| entry.born)
        };
        ids.arrange_by_key(first);
        self.program_of(ids)
    }

    /// These predicates as they are now, with the flags that bear on their meaning.
    pub fn program_of(&self, ids: Vec<ProcedureId>) -> Program {
        let mut program = Program::default();
        program.modules = self.modules().clone();
        program.iso = self.flags.iso;
        program.unknown_fails = !matches!(self.flags.unknown, crate::machine::Unknown::Error);
        program.occurs_check = self.flags.occurs_check;
        program.floundering_raises = self.flags.floundering == Floundering::Error;
        program.floundering_waits = self.flags.floundering == Floundering::Delay;
        program.read_flags = self.peek().cloned().unwrap_or_default();
        for id in ids {
            let procedure = self.procedure(id);
            let predicate = program.declare(procedure.indicator);
            (predicate.dynamic, predicate.tabled) = (procedure.dynamic, procedure.tabled);
            predicate.aggregation.clone_from(&procedure.aggregation);
            (predicate.modes, predicate.clauses) = (procedure.modes.clone(), self.clauses(id));
        }
        program
    }
}
