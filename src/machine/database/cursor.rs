//! Trying clauses one by one: for dynamic and large predicates, `clause/2`, `retract/1` and the monitor.

use super::index::Position;
use super::{ClauseList, ProcedureId};
use crate::machine::cell::Tag;
use crate::machine::instr::{Address, FAIL, Routine};
use crate::machine::stacks::Choice;
use crate::machine::{
    Application, Cell, Detail, Machine, Operation, Protected, Result, Scope, SiteId, Terms,
};
use crate::term::Atom;

/// What is done with each clause that matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    /// Its body is unified with one more argument.
    Inspect,
    /// As `Inspect`, and then it is erased.
    Retract,
    /// As `Inspect`, but that argument is a pair of the body and the clause's reference.
    Identify,
}

#[derive(Clone, Copy)]
struct Cursor {
    procedure: ProcedureId,
    purpose: Purpose,
    generation: u64,
    /// The clause to try next, and the search for those after it.
    clause: usize,
    position: Position,
    /// The monitor's sealed token, `RECORDED` or `[]`.
    token: Cell,
    site: SiteId,
}

impl Cursor {
    const CELLS: usize = 6;

    #[inline]
    fn pack(&self) -> [Cell; Cursor::CELLS] {
        let index = self.position.index.map_or(0, |index| u32::from(index) + 1);
        [
            Cell::pair(self.position.keyed, index),
            Cell::pair(self.position.open, self.purpose as u32),
            Cell::control(self.clause),
            Cell::control(self.generation as usize),
            self.token,
            Cell::pair(self.site.0, self.procedure.0),
        ]
    }

    #[inline]
    fn unpack(cells: &[Cell]) -> Cursor {
        Cursor {
            position: Position {
                index: (cells[0].low() as u8).checked_sub(1),
                keyed: cells[0].high(),
                open: cells[1].high(),
            },
            purpose: [
                Purpose::Run,
                Purpose::Inspect,
                Purpose::Retract,
                Purpose::Identify,
            ][cells[1].low() as usize],
            clause: cells[2].address(),
            generation: cells[3].address() as u64,
            token: cells[4],
            site: SiteId(cells[5].high()),
            procedure: ProcedureId(cells[5].low()),
        }
    }
}

impl ClauseList {
    /// The next clause that exists in `generation` and whose keys suit the dereferenced arguments.
    #[inline(always)]
    fn next_candidate(
        &self,
        machine: &Machine,
        args: &[Cell],
        position: &mut Position,
        generation: u64,
    ) -> Option<usize> {
        loop {
            let clause = self.step(position)?;
            let entry = &self.entries[clause];
            let suits = |(&arg, &own): (&Cell, &Cell)| {
                arg == own
                    || arg.is(Tag::Ref)
                    || (entry.term.terms().key(own)).is_none_or(|own| own == machine.key(arg))
            };
            if entry.is_visible(generation) && args.iter().zip(entry.term.cells()).all(suits) {
                return Some(clause);
            }
            machine.charge(usize::from(clause % 8 == 0));
        }
    }
}

impl Machine {
    /// `clause/2` and `retract/1`
    pub(in crate::machine) fn match_clauses(
        &mut self,
        head: Cell,
        body: Cell,
        purpose: Purpose,
    ) -> Result<Address> {
        let indicator = self.expect_callable(head)?;
        let own = self.find_own(indicator);
        let is_static = own.map_or_else(
            || crate::program::is_standard(indicator),
            |id| !self.procedure(id).dynamic,
        );
        if purpose == Purpose::Retract && is_static {
            return Err(self.static_procedure_error(indicator));
        }
        let readable = own.or_else(|| self.find(indicator).filter(|_| purpose == Purpose::Inspect));
        let Some(procedure) = readable else {
            return Ok(FAIL);
        };
        if own.is_none() && (is_static || self.procedure(procedure).builtin.is_some()) {
            let culprit = self.new_indicator(indicator);
            return Err(self.permission_error(
                Operation::Access,
                Protected::PrivateProcedure,
                culprit,
            ));
        }
        self.load_arguments(head);
        self.x[indicator.arity as usize] = body;
        self.first_clause(procedure, purpose, Cell::NIL)
    }

    /// Starts on the clauses of a procedure whose arguments are in the registers.
    pub(in crate::machine) fn first_clause(
        &mut self,
        procedure: ProcedureId,
        purpose: Purpose,
        token: Cell,
    ) -> Result<Address> {
        self.tidy(procedure);
        let generation = self.database.generation;
        let definition = &mut self.database.procedures[procedure.index()];
        definition.uses += 1;
        let (terms, arity) = (Terms(&self.heap), definition.indicator.arity as usize);
        self.x[..arity]
            .iter_mut()
            .for_each(|arg| *arg = terms.deref(*arg));
        let mut position = definition.clauses.search(terms, &self.x[..arity]);
        let clauses = &self.procedure(procedure).clauses;
        let Some(clause) =
            clauses.next_candidate(self, &self.x[..arity], &mut position, generation)
        else {
            return Ok(FAIL);
        };
        let site = self.site;
        self.try_clause(
            Cursor {
                procedure,
                purpose,
                generation,
                clause,
                position,
                token,
                site,
            },
            false,
        )
    }

    pub(in crate::machine) fn next_clause(&mut self) -> Result<Address> {
        let (start, end) = self.newest_choice().saved;
        let live = (end - start) as usize - Cursor::CELLS;
        let cursor = Cursor::unpack(&self.x[live..]);
        self.site = cursor.site;
        self.procedure_mut(cursor.procedure).uses += 1;
        // A failure-driven loop over many clauses makes no call at which to poll.
        self.charge(1);
        if self.meter.is_overdrawn() {
            self.checkpoint(live)?;
        }
        self.try_clause(cursor, true)
    }

    /// Tries the cursor's clause, with a choice point only if another may match.
    #[inline(always)]
    fn try_clause(&mut self, mut cursor: Cursor, has_choice: bool) -> Result<Address> {
        let (procedure, clause) = (cursor.procedure, cursor.clause);
        let (clauses, args) = (
            &self.procedure(procedure).clauses,
            self.arguments(procedure),
        );
        let width = args.len() + usize::from(cursor.purpose != Purpose::Run);
        let following = clauses.next_candidate(self, args, &mut cursor.position, cursor.generation);
        self.cut_level = self.choices.len() - usize::from(has_choice);
        if let Some(following) = following {
            cursor.clause = following;
            self.keep_cursor(&cursor, width, has_choice);
        } else if has_choice {
            self.pop_choice();
        }
        if cursor.purpose == Purpose::Run {
            return self.run_clause(procedure, clause, cursor.token);
        }
        if cursor.purpose == Purpose::Identify && !self.identify(procedure, clause, width - 1) {
            return Ok(FAIL);
        }
        if !self.unify_clause(procedure, clause, width) {
            return Ok(FAIL);
        }
        if cursor.purpose == Purpose::Retract && !self.retract(procedure, clause)? {
            return Ok(FAIL);
        }
        self.proceed()
    }

    /// Unifies the reference in the pair that a register holds, and leaves the body there.
    #[cold]
    fn identify(&mut self, procedure: ProcedureId, clause: usize, register: usize) -> bool {
        let Some([body, wanted]) = self.terms().split(self.x[register], Atom::MINUS) else {
            return false;
        };
        let reference = self.reference(procedure, clause);
        self.x[register] = body;
        self.unify(wanted, reference)
    }

    /// Erases a clause that has unified, if the goals that this woke agree.
    #[inline(always)]
    fn retract(&mut self, procedure: ProcedureId, mut clause: usize) -> Result<bool> {
        if self.has_pending() {
            let born = self.procedure(procedure).clauses.entries[clause].born;
            if !self.run_woken()? {
                return Ok(false);
            }
            // They may have moved it.
            let entries = &self.procedure(procedure).clauses.entries;
            let Some(place) = entries.iter().position(|entry| entry.born == born) else {
                return Ok(true);
            };
            clause = place;
        }
        if self.procedure(procedure).clauses.entries[clause].is_alive() {
            self.erase(procedure, clause);
        }
        Ok(true)
    }

    #[inline]
    fn keep_cursor(&mut self, cursor: &Cursor, width: usize, has_choice: bool) {
        if has_choice {
            let end = self.newest_choice().saved.1 as usize;
            self.saved.as_mut_slice()[end - Cursor::CELLS..end].copy_from_slice(&cursor.pack());
            return;
        }
        if !self.has_cursor(cursor.procedure) {
            self.procedure_mut(cursor.procedure).clauses.oldest_cursor = self.choices.len();
        }
        self.x[width..][..Cursor::CELLS].copy_from_slice(&cursor.pack());
        self.push_choice(Routine::NextClause.address(), width + Cursor::CELLS);
    }

    fn cursor_in(&self, choice: &Choice, procedure: ProcedureId) -> Option<Cursor> {
        let saved = choice
            .is(Routine::NextClause)
            .then(|| self.saved_by(choice))?;
        Some(Cursor::unpack(&saved[saved.len() - Cursor::CELLS..]))
            .filter(|cursor| cursor.procedure == procedure)
    }

    fn has_cursor(&self, procedure: ProcedureId) -> bool {
        let oldest = self
            .choices
            .get(self.procedure(procedure).clauses.oldest_cursor);
        oldest.is_some_and(|choice| self.cursor_in(choice, procedure).is_some())
    }

    /// Gets a procedure's erased clauses out of the way when they are many.
    #[inline(always)]
    pub(super) fn tidy(&mut self, procedure: ProcedureId) {
        if self.procedure(procedure).clauses.is_untidy() {
            self.clear_erased(procedure);
        }
    }

    /// Frees every erased clause that can be, and brings [`Database::bytes`](super::Database) up to date.
    pub(in crate::machine) fn drop_erased_clauses(&mut self) {
        let mut bytes = 0;
        for id in (0..self.database.procedures.len() as u32).map(ProcedureId) {
            self.tidy(id);
            bytes += self.procedure(id).bytes();
        }
        self.database.bytes = bytes;
    }

    #[cold]
    fn clear_erased(&mut self, procedure: ProcedureId) {
        if !self.has_cursor(procedure) {
            return self.procedure_mut(procedure).clauses.tidy();
        }
        let choices = &self.choices.as_slice()[self.procedure(procedure).clauses.oldest_cursor..];
        let cursors = choices
            .iter()
            .filter_map(|choice| self.cursor_in(choice, procedure));
        let (generations, effort): (Vec<_>, _) = (
            cursors.map(|cursor| cursor.generation).collect(),
            choices.len(),
        );
        self.procedure_mut(procedure)
            .clauses
            .unlink_erased(&generations, effort);
    }

    /// Unifies the first `width` registers with the roots of a stored clause.
    #[inline(always)]
    fn unify_clause(&mut self, procedure: ProcedureId, clause: usize, width: usize) -> bool {
        let cells = self.database.procedures[procedure.index()].clauses.entries[clause]
            .term
            .cells();
        if self.has_attributes() || cells[..width].iter().any(|cell| cell.is_pointer()) {
            return self.unify_copy(procedure, clause, width);
        }
        for (&arg, &constant) in self.x.iter().zip(&cells[..width]) {
            let arg = Terms(&self.heap).deref(arg);
            if arg.is(Tag::Ref) {
                self.heap[arg.address()] = constant;
                if arg.address() < self.heap_mark {
                    self.trail.push_all([arg]);
                }
            } else if arg != constant {
                return false;
            }
        }
        true
    }

    fn unify_copy(&mut self, procedure: ProcedureId, clause: usize, width: usize) -> bool {
        let base = self.put_clause(procedure, clause);
        if self.procedure(procedure).scope == Scope::Library {
            // A program that reads the library must not come by its privilege.
            let copy = self.heap.as_mut_slice()[base..].iter_mut();
            copy.filter(|cell| **cell == Atom::LIBRARY.into())
                .for_each(|cell| *cell = Atom::SYSTEM.into());
        }
        (0..width).all(|index| self.unify_inline(self.x[index], self.heap[base + index]))
    }

    /// Copies a clause to the heap, and returns its address.
    pub(super) fn put_clause(&mut self, procedure: ProcedureId, clause: usize) -> usize {
        let base = self.heap.len();
        let cells = self.database.procedures[procedure.index()].clauses.entries[clause]
            .term
            .cells();
        self.heap
            .extend(cells.iter().map(|cell| cell.shifted(base)));
        self.meter.charge(cells.len() / 8);
        base
    }

    #[inline(always)]
    fn run_clause(
        &mut self,
        procedure: ProcedureId,
        clause: usize,
        token: Cell,
    ) -> Result<Address> {
        if token != Cell::NIL && !self.announce(procedure, clause, token)? {
            return Ok(FAIL);
        }
        let is_stepped = self.stepper.is_some() && self.step_through(procedure, clause);
        let definition = self.procedure(procedure);
        let (arity, entry) = (
            definition.indicator.arity as usize,
            &definition.clauses.entries[clause],
        );
        let (is_fact, traced) = (
            entry.term.root(arity) == Cell::TRUE,
            is_stepped || self.attachment.detail == Some(Detail::Goals),
        );
        if is_fact && !definition.has_selection() {
            return match self.unify_clause(procedure, clause, arity) {
                true => self.proceed(),
                false => Ok(FAIL),
            };
        }
        let code = match traced && !is_fact && !definition.is_hidden() {
            true => self.traced_code(procedure, clause),
            false => self.clause_code(procedure, clause),
        };
        match code {
            Some(code) => Ok(code),
            None => {
                let base = self.put_clause(procedure, clause);
                self.interpret(base, arity)
            }
        }
    }

    /// Notes a clause of a watched or recorded goal, and tells the monitor of it if it wants to hear
    /// and the head unifies. Returns whether to run it.
    #[inline(never)]
    fn announce(&mut self, procedure: ProcedureId, clause: usize, token: Cell) -> Result<bool> {
        if self.attachment.unseal(token).is_some() {
            // Backtracking is reported first, while the bindings are those of the call.
            self.notify(|_, _| Ok(()))?;
        }
        let (token, is_recorded) = (
            self.attachment.unseal(token),
            self.ancestry.covers(procedure),
        );
        let (id, close) = (
            self.procedure(procedure).clauses.entries[clause].born,
            is_recorded.then(|| self.closely_watched()).flatten(),
        );
        if is_recorded && close.is_none() {
            self.note_clause(id);
        }
        if token.is_none() && close.is_none() {
            return Ok(true);
        }
        let before = (self.heap.len(), self.trail.len());
        let mark = std::mem::replace(&mut self.heap_mark, before.0);
        let (base, arity) = (
            self.put_clause(procedure, clause),
            self.arguments(procedure).len(),
        );
        let mut verdict = (0..arity).all(|it| self.unify(self.x[it], self.heap[base + it]));
        let bound = self.trail.len();
        if verdict {
            let application = self.application_at(procedure, clause, self.heap[base + arity]);
            if let Some(token) = token {
                verdict = (self.notify(|it, machine| it.apply(machine, token, &application))?)
                    .unwrap_or(true);
            }
            if let Some(call) = close {
                self.note_clause(id);
                verdict &=
                    self.consult_monitor(|it, machine| it.resolved(machine, call, &application))?;
            }
        }
        // The head's bindings go, but a mark that the monitor has set stays.
        let kept = self.trail.split_off(bound);
        self.undo_trail(before.1);
        self.trail.extend(kept);
        self.heap.truncate(before.0);
        self.heap_mark = mark;
        if close.is_some() {
            self.note_undoing(before.0, before.1);
        }
        Ok(verdict)
    }

    fn application_at(&self, procedure: ProcedureId, clause: usize, body: Cell) -> Application {
        let clauses = &self.procedure(procedure).clauses;
        let entry = &clauses.entries[clause];
        Application {
            id: entry.born,
            number: clauses.number(clause),
            location: entry.location.clone(),
            source: entry.source.clone(),
            is_fact: body == Cell::TRUE,
            body,
        }
    }

    /// What was told of a clause that has been applied, if it is still stored. It has no body.
    pub fn application(&self, procedure: ProcedureId, id: u64) -> Option<Application> {
        let entries = &self.procedure(procedure).clauses.entries;
        let clause = entries.iter().position(|entry| entry.born == id)?;
        Some(self.application_at(procedure, clause, Cell::NIL))
    }
}
