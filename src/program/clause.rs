//! A clause and where it was written.

use super::{Body, BodyError};
use crate::syntax::{Location, Span};
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term};

static TRUE: [Symbol; 1] = [Symbol::Atom(Atom::TRUE)];

/// `Head :- Body` or a fact. The head is an atom or a compound term.
#[derive(Clone, Debug)]
pub struct Clause {
    pub term: FlatTerm,
    /// The user's name for each variable. It may be shorter than the number of variables.
    pub var_names: Box<[Option<Atom>]>,
    /// The whole clause, unless it was made at run time.
    pub location: Option<Location>,
    /// The span of each symbol's subterm, or empty.
    pub spans: Box<[Span]>,
}

impl Clause {
    /// A clause that no source holds.
    pub fn bare(term: FlatTerm) -> Clause {
        Clause {
            term,
            var_names: Box::default(),
            location: None,
            spans: Box::default(),
        }
    }

    pub fn head(&self) -> Term<'_> {
        let term = self.term.view();
        term.split(Atom::NECK).map_or(term, |[head, _]| head)
    }

    /// The body as a term: `true` for a fact.
    pub fn body_term(&self) -> Term<'_> {
        let parts = self.term.view().split(Atom::NECK);
        parts.map_or(Term::starting(&TRUE), |[_, body]| body)
    }

    pub fn body(&self) -> Result<Body<'_>, BodyError> {
        Body::new(self.body_term())
    }

    pub fn is_fact(&self) -> bool {
        self.body_term().as_atom() == Some(Atom::TRUE)
    }

    pub fn indicator(&self) -> Indicator {
        let indicator = self.head().indicator();
        indicator.unwrap_or(Indicator::new(Atom::NIL, 0))
    }

    pub fn var_name(&self, var: u32) -> Option<Atom> {
        *self.var_names.get(var as usize)?
    }

    /// A subterm borrowed from it, as a goal with its own places.
    pub fn part(&self, goal: Term) -> Clause {
        let start = self.term.view().position_of(goal).unwrap_or(0);
        let spans = self.spans.get(start..start + goal.size());
        Clause {
            term: goal.to_flat(),
            spans: spans.unwrap_or_default().into(),
            var_names: self.var_names.clone(),
            location: self.location.clone(),
        }
    }

    /// Where a subterm borrowed from this clause was written; failing that, the whole clause.
    pub fn locate(&self, part: Term) -> Option<Location> {
        let mut location = self.location.clone()?;
        let position = self.term.view().position_of(part);
        if let Some(&span) = position.and_then(|position| self.spans.get(position)) {
            location.span = span;
        }
        Some(location)
    }
}
