//! The checker of the ordered test: Definitions 2 and 6, read off given modes, levels and weights.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::moded::{Callee, Moded, Modes, Name, callee, clauses_of};
use super::stability::arguments;
use crate::analysis::{Problem, Query};
use crate::arrange::Arrange;
use crate::program::{ArgMode, Clause};
use crate::term::{Symbol, Term};

/// By [`label`]. Any other symbol weighs one.
pub type Weights = FxHashMap<Symbol, u64>;

#[derive(Clone, Debug)]
pub struct Certificate {
    pub modes: Modes,
    pub levels: BTreeMap<Name, usize>,
    pub weights: Weights,
}

/// The function symbol or constant, without the size of the term that it begins.
pub fn label(symbol: &Symbol) -> Option<Symbol> {
    match *symbol {
        Symbol::Var(_) => None,
        Symbol::Struct { name, arity, .. } => Some(Symbol::Struct {
            name,
            arity,
            len: 0,
        }),
        _ => Some(symbol.clone()),
    }
}

impl Certificate {
    /// Whether it shows that the query and the program are stable and ordered.
    pub fn proves(&self, problem: &Problem, query: &Query) -> bool {
        let holder = Clause::bare(query.goal.clone());
        let holds = |moded: &Moded| self.covers(moded, problem) && self.orders(moded, problem);
        let is_consistent = |(&name, mode): (&Name, &Vec<ArgMode>)| {
            mode.len() == name.1.arity as usize
                && clauses_of(name, mode, problem).is_some_and(|clauses| clauses.iter().all(holds))
        };
        self.weights.values().all(|&weight| weight > 0)
            && self.modes.keys().eq(self.levels.keys())
            && Moded::of_query(query, &holder, problem).is_some_and(|query| holds(&query))
            && self.modes.iter().all(is_consistent)
    }

    /// Whether each of its goals has a mode, and it is stable under them.
    fn covers(&self, moded: &Moded, problem: &Problem) -> bool {
        let has_mode = |goal| match callee(problem, goal, moded.scope()) {
            Some(Callee::Defined(name)) => self.modes.contains_key(&name),
            other => other.is_some(),
        };
        moded
            .flow
            .literals
            .iter()
            .all(|literal| has_mode(literal.goal))
            && moded.instability(&self.modes, problem).is_none()
    }

    fn orders(&self, moded: &Moded, problem: &Problem) -> bool {
        let Some(owner) = moded.owner else {
            return true;
        };
        let inputs =
            |goal, name| arguments(goal, &self.modes[&name], ArgMode::Input).collect::<Vec<_>>();
        moded.calls(problem).all(|(literal, name)| {
            let (level, own_level) = (self.levels[&name], self.levels[&owner]);
            let is_smaller = || {
                self.precede(
                    inputs(literal.goal, name),
                    inputs(moded.clause.head(), owner),
                )
            };
            level < own_level || level == own_level && !literal.is_negated && is_smaller()
        })
    }

    /// The multiset ordering, and the condition on variables.
    fn precede(&self, call: Vec<Term>, head: Vec<Term>) -> bool {
        let count =
            |terms: &[Term], term: Term| terms.iter().filter(|&&other| other == term).count();
        let lost: Vec<_> = head
            .iter()
            .filter(|&&it| count(&head, it) > count(&call, it))
            .collect();
        let mut gained = call
            .iter()
            .filter(|&&it| count(&call, it) > count(&head, it));
        let is_below =
            |low, high| self.weight(low) < self.weight(high) && vars_within(&[low], &[high]);
        vars_within(&call, &head)
            && !lost.is_empty()
            && gained.all(|&low| lost.iter().any(|&&high| is_below(low, high)))
    }

    fn weight(&self, term: Term) -> u128 {
        let labels = term.symbols().iter().filter_map(label);
        labels
            .map(|label| {
                self.weights
                    .get(&label)
                    .map_or(1, |&weight| u128::from(weight))
            })
            .sum()
    }
}

/// Multiset inclusion of the variables.
fn vars_within(low: &[Term], high: &[Term]) -> bool {
    let [low, high] = [low, high].map(|terms| {
        let mut vars: Vec<_> = terms.iter().flat_map(|term| term.vars()).collect();
        vars.arrange();
        vars
    });
    let mut available = high.into_iter();
    low.into_iter()
        .all(|var| available.any(|other| other == var))
}
