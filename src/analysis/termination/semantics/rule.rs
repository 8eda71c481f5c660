//! One path through a clause, reduced to what it says about the terms on it.

use crate::analysis::constraints::plain_name;
use crate::syntax::Location;
use crate::term::{FlatTerm, Indicator};

/// The calls that reach a node, or those of its answers that have one pattern.
/// Its arguments are the variables of that pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Relation {
    pub node: usize,
    pub answer: Option<usize>,
}

impl Relation {
    pub fn calls(node: usize) -> Relation {
        Relation { node, answer: None }
    }

    pub fn answer(node: usize, index: usize) -> Relation {
        let answer = Some(index);
        Relation { node, answer }
    }
}

/// If `node` is called with `head` and the facts hold, `conclusion` may be reached with `args`.
#[derive(Clone, Debug)]
pub struct Implication {
    pub node: usize,
    pub head: Vec<FlatTerm>,
    pub facts: Vec<Fact>,
    pub conclusion: Relation,
    pub args: Vec<FlatTerm>,
    /// Where the call was written.
    pub location: Option<Location>,
}

impl Implication {
    pub fn callee(&self) -> Option<usize> {
        self.conclusion
            .answer
            .is_none()
            .then_some(self.conclusion.node)
    }

    /// The answers that the path has used.
    pub fn premises(&self) -> impl Iterator<Item = Relation> {
        self.facts.iter().filter_map(|fact| match fact.claim {
            Claim::Answer(relation) => Some(relation),
            _ => None,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Fact {
    pub claim: Claim,
    pub terms: Vec<FlatTerm>,
}

#[derive(Clone, Debug)]
pub enum Claim {
    Answer(Relation),
    /// The terms are pairs of integer expressions. At least one pair compares as its entry says.
    AnyOf(Vec<Comparison>),
    /// The first term is an argument of the second.
    Argument,
    /// The first list holds the elements of the second, or some of them.
    Selection,
    /// The first term is a list, and the second its length.
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Comparison {
    /// That of a plain comparison, or of one of `library(clpfd)`.
    pub fn of(predicate: Indicator) -> Option<Comparison> {
        let (name, arity) = predicate.parts();
        Some(match (plain_name(name).unwrap_or(name), arity) {
            ("<", 2) => Comparison::Less,
            ("=<", 2) => Comparison::AtMost,
            ("=:=", 2) => Comparison::Equal,
            ("=\\=", 2) => Comparison::Unequal,
            (">=", 2) => Comparison::AtLeast,
            (">", 2) => Comparison::Greater,
            _ => return None,
        })
    }

    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Equal => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
            Comparison::AtLeast => Comparison::Less,
            Comparison::Greater => Comparison::AtMost,
        }
    }
}
