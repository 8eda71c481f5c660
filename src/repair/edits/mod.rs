//! The kinds of edit. Each proposes candidates for a [`Case`], and the judge tries them.
//!
//! A candidate's cost says how unlikely it is to be what the author wants, before it has been run.
//! One that keeps the meaning costs 10 to 20, a guess with a good clue 15 to 35, and a wild one 75,
//! which is more than a likely edit that leaves the query without an answer.

mod argument;
mod base;
mod bound;
mod clauses;
mod countdown;
mod cut;
mod evaluate;
mod guard;
mod input;
mod novelty;
mod reorder;
mod size;
mod split;
mod table;
mod visited;

use rustc_hash::FxHashSet;

use super::case::Case;
use super::layout::{Replacement, arrange};
use super::written::Rule;
use crate::arrange::Arrange;

/// What it costs more to edit a predicate that is not in the slice.
const ELSEWHERE: u32 = 20;
/// What it costs more to change the meaning.
pub const GUESS: u32 = 10;

pub struct Kind {
    /// As JSON has it.
    pub name: &'static str,
    /// In a list of what was tried.
    pub description: &'static str,
    propose: for<'a> fn(&'a Case, &mut Proposals<'a>),
}

const fn kind(
    name: &'static str,
    description: &'static str,
    propose: for<'a> fn(&'a Case, &mut Proposals<'a>),
) -> Kind {
    Kind {
        name,
        description,
        propose,
    }
}

pub static KINDS: &[Kind] = &[
    kind("reorder", "another order of goals", reorder::propose),
    kind("clauses", "another order of clauses", clauses::propose),
    kind("countdown", "counting down", countdown::propose),
    kind("bound", "a bound", bound::propose),
    kind("split", "a rule apart from its facts", split::propose),
    kind("table", "a table", table::propose),
    kind("evaluate", "evaluating first", evaluate::propose),
    kind("argument", "another argument", argument::propose),
    kind("guard", "a guard", guard::propose),
    kind("cut", "a cut", cut::propose),
    kind("base", "a base case", base::propose),
    kind("visited", "a list of what was visited", visited::propose),
    kind("novelty", "a test for what is new", novelty::propose),
    kind("input", "a test for the end of input", input::propose),
    kind("size", "a limit on size", size::propose),
];

pub struct Edit<'a> {
    pub kind: &'static Kind,
    /// The rule that it is about. The replacements are of that rule's source.
    pub rule: &'a Rule,
    pub replacements: Vec<Replacement>,
    pub cost: u32,
    /// What to do, and why that works.
    pub title: String,
    pub reason: String,
    pub keeps_meaning: bool,
    /// Whether it is a cure only if every answer that was seen still comes.
    pub must_keep_answers: bool,
    /// Whether it is a guess worth showing even beside a fix that keeps the meaning.
    pub is_classic: bool,
}

pub struct Proposals<'a> {
    kind: &'static Kind,
    edits: Vec<Edit<'a>>,
}

impl<'a> Proposals<'a> {
    /// Proposes an edit that changes the meaning, unless the caller then says otherwise.
    fn add(
        &mut self,
        rule: &'a Rule,
        cost: u32,
        title: String,
        reason: impl Into<String>,
        replacements: Vec<Replacement>,
    ) -> &mut Edit<'a> {
        self.edits.push_mut(Edit {
            kind: self.kind,
            rule,
            replacements,
            cost,
            title,
            reason: reason.into(),
            keeps_meaning: false,
            must_keep_answers: false,
            is_classic: false,
        })
    }
}

/// The candidates of all kinds, cheapest first.
pub fn propose(case: &Case) -> Vec<Edit<'_>> {
    let mut proposals = Proposals {
        kind: &KINDS[0],
        edits: Vec::new(),
    };
    for kind in KINDS {
        proposals.kind = kind;
        (kind.propose)(case, &mut proposals);
    }
    let (mut edits, mut seen) = (proposals.edits, FxHashSet::default());
    for edit in &mut edits {
        if edit
            .rule
            .predicate
            .is_some_and(|it| !case.suspects.contains(&it))
        {
            edit.cost += ELSEWHERE;
        }
        edit.cost += if edit.keeps_meaning { 0 } else { GUESS };
    }
    edits.arrange_by_key(|it| it.cost);
    edits.retain_mut(|it| {
        arrange(&mut it.replacements) && seen.insert((it.rule.predicate, it.replacements.clone()))
    });
    edits
}

/// `A`, `A and B`, `A, B and C`
fn listed(names: &[impl AsRef<str>]) -> String {
    let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
