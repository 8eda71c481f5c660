//! Reading a rule as linear constraints on the measures of its variables.
//!
//! The checker trusts this module. It searches for nothing.

mod linear;
mod norm;
mod value;

use rustc_hash::FxHashMap;

pub use linear::{Constraint, Dimension, Linear};
pub use norm::Norm;
pub use value::Cases;

use super::semantics::{Claim, Fact, Implication, Relation, Table};
use crate::term::FlatTerm;
use value::{Values, compared};

/// A disjunction that would make more cases than this is left out, which only loses knowledge.
const MAX_CASES: usize = 48;

/// For some relations, constraints on their arguments that hold in every ground instance.
pub type Invariants = FxHashMap<Relation, Vec<Constraint>>;

/// The invariants that mix the norms of each family.
pub type Families = FxHashMap<Vec<Norm>, Invariants>;

/// Measures the terms of one rule.
pub struct Gauge<'a> {
    rule: &'a Implication,
    table: &'a Table,
    values: Values,
}

impl<'a> Gauge<'a> {
    pub fn new(rule: &'a Implication, table: &'a Table) -> Gauge<'a> {
        Gauge {
            rule,
            table,
            values: Values::default(),
        }
    }

    /// An expression in the arguments of the rule's head, restated in the rule's variables.
    pub fn at_head(&mut self, linear: &Linear) -> Linear {
        self.apply(linear, &self.rule.head)
    }

    /// The same for the arguments of its conclusion.
    pub fn at_conclusion(&mut self, linear: &Linear) -> Linear {
        self.apply(linear, &self.rule.args)
    }

    /// What holds at the end of the path: the invariants, and its facts that concern these norms.
    pub fn cases(&mut self, norms: &[Norm], invariants: &Invariants) -> Cases {
        let rule = self.rule;
        let mut base = self.assume(Relation::calls(rule.node), &rule.head, invariants);
        let (mut tests, mut operations) = (Vec::new(), Vec::new());
        for Fact { claim, terms } in &rule.facts {
            match claim {
                Claim::Answer(relation) => base.extend(self.assume(*relation, terms, invariants)),
                Claim::AnyOf(comparisons) if norms.contains(&Norm::Value) => {
                    let mut cases = Vec::new();
                    for (&comparison, pair) in comparisons.iter().zip(terms.chunks(2)) {
                        // Of several tests, the later ones may not have been evaluated.
                        let known = match comparisons.len() {
                            1 => &mut operations,
                            _ => &mut Vec::new(),
                        };
                        let left = self.values.evaluated(pair[0].view(), known);
                        let right = self.values.evaluated(pair[1].view(), known);
                        cases.extend(compared(&left.minus(&right), comparison));
                    }
                    tests.push(cases);
                }
                _ => base.extend(
                    norms
                        .iter()
                        .filter_map(|&norm| self.relate(claim, terms, norm)),
                ),
            }
        }
        tests
            .into_iter()
            .chain(operations)
            .fold(vec![base], conjoin)
    }

    /// What a built-in's claim says under one norm.
    fn relate(&mut self, claim: &Claim, terms: &[FlatTerm], norm: Norm) -> Option<Constraint> {
        let (second_norm, least_gap) = match (claim, norm) {
            (Claim::Argument, Norm::Size) => (norm, Some(1)),
            (Claim::Selection, Norm::Size | Norm::LENGTH) => (norm, Some(0)),
            (Claim::Length, Norm::LENGTH) => (Norm::Value, None),
            _ => return None,
        };
        let (first, second) = (
            self.measure(norm, &terms[0]),
            self.measure(second_norm, &terms[1]),
        );
        Some(match least_gap {
            Some(gap) => second.minus(&first).at_least(gap),
            None => second.equals(&first),
        })
    }

    fn assume(
        &mut self,
        relation: Relation,
        args: &[FlatTerm],
        known: &Invariants,
    ) -> Vec<Constraint> {
        let constraints = known.get(&relation).into_iter().flatten();
        constraints
            .map(|known| Constraint::new(self.apply(&known.linear, args), known.is_equation))
            .collect()
    }

    fn apply(&mut self, linear: &Linear, args: &[FlatTerm]) -> Linear {
        let start = Linear::constant(linear.constant.clone());
        linear
            .terms()
            .fold(start, |sum, (Dimension { norm, var }, factor)| {
                sum.plus_times(factor.clone(), &self.measure(norm, &args[var as usize]))
            })
    }

    fn measure(&mut self, norm: Norm, term: &FlatTerm) -> Linear {
        match norm {
            Norm::Value => self.values.of(term.view()),
            _ => norm.count(term.view(), self.table),
        }
    }
}

fn conjoin(cases: Cases, mut more: Cases) -> Cases {
    more.retain(|case| {
        case.iter()
            .all(|constraint| constraint.truth() != Some(false))
    });
    if cases.len() * more.len() > MAX_CASES {
        return cases;
    }
    let extended = |case: &Vec<_>| {
        more.iter()
            .map(|extra| [&case[..], extra].concat())
            .collect::<Cases>()
    };
    cases.iter().flat_map(extended).collect()
}
