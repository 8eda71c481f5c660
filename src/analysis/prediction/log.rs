//! A log of the calls and answers of a query that has no input, for the search for lemmas.

use std::sync::Arc;

use super::branch::Branch;
use super::task::{Goal, Task};
use crate::analysis::Scope;
use crate::analysis::store::{Id, TooLarge};
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Indicator};

const MAX_CALLS: usize = 2000;

/// A call of a predicate that has clauses.
pub struct Logged {
    pub procedure: (Indicator, Scope),
    pub goal: FlatTerm,
    /// Its caller's place in the log, and the clause applied there, counted from 0.
    pub parent: Option<usize>,
    pub clause: Option<(usize, Arc<Clause>)>,
    /// The goal as that clause writes it.
    pub site: FlatTerm,
    pub location: Option<Location>,
    /// Each is a tuple with the values of the goal's variables.
    pub answers: Vec<FlatTerm>,
    pub is_exhausted: bool,
}

#[derive(Default)]
pub struct Log {
    pub calls: Vec<Logged>,
    /// The place in the log of each call on the branch.
    places: Vec<usize>,
}

impl Log {
    /// Notes the goal that is about to be selected. The log ends where an outcome had to be guessed.
    pub fn call(
        &mut self,
        branch: &mut Branch,
        goal: &Goal,
        procedure: (Indicator, Scope),
    ) -> Result<(), TooLarge> {
        let place = self.calls.len();
        if place == MAX_CALLS || branch.doubts > 0 {
            return Err(TooLarge);
        }
        let (term, cells) = branch.store.export(goal.term)?;
        let caller = goal.parent.map(|it| &branch.calls[it]);
        let clause = caller.map(|it| (it.clause, it.clauses[it.clause].clone()));
        self.calls.push(Logged {
            procedure,
            goal: term,
            parent: goal.parent.map(|it| self.places[it]),
            location: clause.as_ref().and_then(|it| it.1.locate(goal.written)),
            clause,
            site: goal.written.to_flat(),
            answers: Vec::new(),
            is_exhausted: false,
        });
        self.places.truncate(branch.calls.len());
        self.places.push(place);
        let variables = branch.store.compound(Atom::COMMA, &cells);
        branch.offer(Task::Log(place, None), false);
        branch.push(Task::Log(place, Some(variables)));
        Ok(())
    }

    /// Notes an answer, or that there are no more.
    pub fn outcome(
        &mut self,
        branch: &mut Branch,
        place: usize,
        answer: Option<Id>,
    ) -> Result<(), TooLarge> {
        match answer {
            _ if branch.doubts > 0 => return Err(TooLarge),
            Some(variables) => self.calls[place]
                .answers
                .push(branch.store.export(variables)?.0),
            None => self.calls[place].is_exhausted = true,
        }
        Ok(())
    }
}
