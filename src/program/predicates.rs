//! A program's predicates and what is declared about them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Clause, Directive, Modules};
use crate::syntax::{Location, ReadFlags};
use crate::term::{FlatTerm, Indicator};

/// One argument of a `:- mode` declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArgMode {
    Input,
    Output,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub indicator: Indicator,
    pub clauses: Vec<Arc<Clause>>,
    pub dynamic: bool,
    pub tabled: bool,
    /// The modes of its table, as in `path(_, _, min)`. Its answers are then not just those of its clauses.
    pub aggregation: Option<Arc<FlatTerm>>,
    /// Its `:- mode` declarations.
    pub modes: Vec<Vec<ArgMode>>,
}

/// Predicates in the order in which they first appear.
#[derive(Clone, Debug, Default)]
pub struct Program {
    predicates: Vec<Predicate>,
    positions: FxHashMap<Indicator, usize>,
    /// Whether the flag `iso` is set.
    pub iso: bool,
    /// Whether the flag `unknown` lets a call of an undefined predicate fail.
    pub unknown_fails: bool,
    pub occurs_check: bool,
    /// Whether a negation that flounders raises an error, or waits until it is ground.
    pub floundering_raises: bool,
    pub floundering_waits: bool,
    /// They also tell what the built-ins take for text.
    pub read_flags: ReadFlags,
    pub unsettled: Vec<Unsettled>,
    /// Those of its directives and tests that were not run.
    pub goals: Vec<Directive>,
    /// Names are flat already, but for goals that are made at run time.
    pub modules: Modules,
}

/// A change that a directive may make, which was not run.
#[derive(Clone, Debug)]
pub struct Unsettled {
    /// Whose clauses it changes, if the text tells.
    pub predicate: Option<Indicator>,
    pub gains_rules: bool,
    pub location: Option<Location>,
}

impl Program {
    pub fn predicates(&self) -> &[Predicate] {
        &self.predicates
    }

    pub fn get(&self, indicator: Indicator) -> Option<&Predicate> {
        Some(&self.predicates[*self.positions.get(&indicator)?])
    }

    /// The predicate, added without clauses if it is new.
    pub fn declare(&mut self, indicator: Indicator) -> &mut Predicate {
        let position = *self.positions.entry(indicator).or_insert_with(|| {
            self.predicates.push(Predicate {
                indicator,
                clauses: Vec::new(),
                dynamic: false,
                tabled: false,
                aggregation: None,
                modes: Vec::new(),
            });
            self.predicates.len() - 1
        });
        &mut self.predicates[position]
    }

    pub fn add(&mut self, clause: Arc<Clause>) {
        self.declare(clause.indicator()).clauses.push(clause);
    }
}
