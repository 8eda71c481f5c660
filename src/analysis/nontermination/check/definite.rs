//! The part of a program that Prolog is sure to search: the clauses that no cut can hide.
//!
//! If every procedure is harmless, an endless derivation in this part means an endless run, since
//! whatever Prolog tries first either comes back or is endless itself.

use rustc_hash::FxHashMap;

use super::Harmless;
use crate::analysis::Problem;
use crate::analysis::nontermination::meaning::{Meaning, Procedure, meaning};
use crate::program::{Body, Clause};
use crate::term::{Atom, Indicator, Term};

/// A clause's disjunctions give at most this many rules. Leaving a rule out is always sound.
const MAX_ALTERNATIVES: usize = 32;

/// The rules of each procedure.
pub struct Definite<'a> {
    pub procedures: Vec<Vec<Alternative<'a>>>,
    /// The procedures of the queries that nothing they reach can end.
    entries: FxHashMap<Indicator, usize>,
}

/// One way through a clause's disjunctions.
pub struct Alternative<'a> {
    pub clause: &'a Clause,
    /// The clause's place in its predicate, counted from 1.
    pub number: usize,
    pub variables: u32,
    pub body: Vec<Goal<'a>>,
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub term: Term<'a>,
    /// `None` for a test, a condition or a negation, which no derivation may pass.
    pub callee: Option<usize>,
}

impl<'a> Definite<'a> {
    /// `None` if the query might be ended by something that it reaches.
    pub fn new(problem: &'a Problem, harmless: &Harmless<'a>) -> Option<Definite<'a>> {
        let is_harmless = harmless.contains(harmless.reached[0].0);
        is_harmless.then(|| Definite::of_all(problem, harmless))
    }

    /// The procedure at which a derivation from this query may start.
    pub fn entry(&self, query: Term) -> Option<usize> {
        self.entries.get(&query.indicator()?).copied()
    }

    pub fn of_all(problem: &'a Problem, harmless: &Harmless<'a>) -> Definite<'a> {
        let reached = &harmless.reached;
        let numbers: FxHashMap<Procedure, usize> = reached.iter().map(|it| it.0).zip(0..).collect();
        let mut procedures = Vec::new();
        for &((_, scope), clauses) in reached {
            let callee = |goal: Term| match meaning(problem, goal.indicator()?, scope) {
                Meaning::Clauses(procedure, _) => numbers.get(&procedure).copied(),
                _ => None,
            };
            let mut rules = Vec::new();
            for (clause, number) in clauses.iter().zip(1..) {
                let Some(body) = clause.body().ok().filter(|body| !has_cut(body)) else {
                    break;
                };
                let ways = match clause.is_fact() {
                    true => vec![Vec::new()],
                    false => alternatives(&body, &callee),
                };
                rules.extend(ways.into_iter().map(|body| Alternative {
                    clause,
                    number,
                    variables: clause.term.view().var_bound(),
                    body,
                }));
            }
            procedures.push(rules);
        }
        let queries = reached.iter().zip(0..harmless.queries);
        let entries = queries.filter(|it| harmless.contains(it.0.0));
        Definite {
            procedures,
            entries: entries.map(|(it, number)| (it.0.0, number)).collect(),
        }
    }
}

pub fn has_cut(body: &Body) -> bool {
    let mut goals = body.goals().into_iter();
    goals.any(|goal| goal.as_atom() == Some(Atom::CUT))
}

fn alternatives<'a>(
    body: &Body<'a>,
    callee: &impl Fn(Term) -> Option<usize>,
) -> Vec<Vec<Goal<'a>>> {
    let single = |term, callee| vec![vec![Goal { term, callee }]];
    match body {
        Body::Goal(term) => single(*term, callee(*term)),
        Body::Cut(_) | Body::Not(..) | Body::If { .. } => single(body.goals()[0], None),
        Body::Or(left, right) => [alternatives(left, callee), alternatives(right, callee)].concat(),
        Body::And(parts) => parts.iter().fold(vec![Vec::new()], |ways, part| {
            let endings = alternatives(part, callee);
            let copies = |way| std::iter::repeat_n(way, endings.len()).zip(&endings);
            let pairs = ways.into_iter().flat_map(copies).take(MAX_ALTERNATIVES);
            let join = |(mut way, ending): (Vec<_>, &Vec<_>)| {
                way.extend(ending);
                way
            };
            pairs.map(join).collect()
        }),
    }
}
