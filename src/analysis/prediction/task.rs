//! What a walk has still to do.

use super::digest::Digest;
use crate::analysis::Scope;
use crate::analysis::store::Id;
use crate::term::Term;

#[derive(Clone, Copy)]
pub enum Task<'a> {
    Solve(Goal<'a>),
    /// The clauses of a call, from this one on.
    Try {
        call: usize,
        clause: usize,
    },
    /// Keep only this many choices.
    Cut(usize),
    /// Give this term an unknown value.
    Guess(Id),
    Succeed,
    Fail,
    Unify(Id, Id),
    /// The end of a negation: the solution leads no further.
    Discard,
    /// The end of an all-solutions call: this is a solution, and that the list for all of them.
    Collect(Id),
    Gather(Id),
    /// This call, which was made with so many doubts, has an answer for its lemma.
    Exit {
        call: usize,
        variables: Id,
        doubts: usize,
    },
    Record(Subtree),
    /// The call in this place of the log has this answer, or no more.
    Log(usize, Option<Id>),
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub term: Id,
    /// The goal in its clause, or the variable or meta-call there that it came from.
    pub written: Term<'a>,
    /// Whether `written` has the same structure as `term`.
    pub literal: bool,
    pub parent: Option<usize>,
    pub scope: Scope,
    /// How many choices a cut keeps.
    pub cut: usize,
    pub negated: bool,
}

/// A subtree that is being explored, and the doubts at its root.
#[derive(Clone, Copy)]
pub struct Subtree {
    pub digest: Digest,
    pub doubts: usize,
    /// The call whose answers are gathered, if it is to be a lemma.
    pub call: Option<usize>,
}
