//! What a failure teaches: past a cut that was not reached, in an else branch, or after `\+`.
//!
//! If pure resolution solves the goal for some pattern, then Prolog succeeds, raises an error or
//! runs for ever on whatever unifies with that pattern. So a goal that failed does not unify with
//! it, and no later binding can make it an instance. This is the knowledge base of Schneider-Kamp
//! et al., "Automated termination analysis for logic programs with cut", kept within one clause.

use std::rc::Rc;

use super::pattern::{overlay, substitute};
use super::state::{Ref, State};
use super::{Claim, Comparison, Fact, Kind, Obstacle};
use crate::arrange::Arrange;
use crate::term::{Atom, Builder, FlatTerm, Symbol, Term};

/// Bounds what a state remembers. Less is always sound.
const MAX_EXCLUSIONS: usize = 40;

/// Whenever `subject` is an instance of `pattern`, one of the tests is false.
pub struct Exclusion {
    /// A tuple of the state's variables.
    subject: FlatTerm,
    pattern: FlatTerm,
    /// Their variables are the pattern's.
    tests: Vec<Test>,
}

type Test = (Comparison, [FlatTerm; 2]);

impl Exclusion {
    /// Rules out, for the terms as they are in `before`, the derivation that led to `after`.
    pub fn new(
        terms: &[Ref],
        before: &State,
        after: &State,
        tests: &[(Comparison, [Ref; 2])],
    ) -> Result<Option<Exclusion>, Obstacle> {
        // A fresh variable unifies with anything, so the failure was not its doing.
        let mut vars: Vec<_> = before.compound(Atom::COMMA, terms)?.view().vars().collect();
        vars.retain(|&var| before.var_kind(var) != Kind::Fresh);
        vars.arrange();
        vars.dedup();
        let mut tuple = Builder::new();
        tuple.open(Atom::COMMA, vars.len() as u32);
        vars.into_iter()
            .for_each(|var| tuple.leaf(Symbol::Var(var)));
        let subject = tuple.finish();

        let instance = after.resolve(Ref::new(subject.view()))?;
        let pattern = instance.view().canonical();
        let numbers: Vec<_> = instance.view().vars().zip(pattern.view().vars()).collect();
        let number = |var| numbers.iter().find(|pair| pair.0 == var).map(|pair| pair.1);
        let mut restated = Vec::new();
        for &(comparison, [left, right]) in tests {
            let sides = [after.resolve(left)?, after.resolve(right)?];
            if sides
                .iter()
                .flat_map(|side| side.view().vars())
                .any(|var| number(var).is_none())
            {
                return Ok(None);
            }
            restated.push((
                comparison,
                sides.map(|side| side.view().rename(|var| number(var).unwrap_or(var))),
            ));
        }
        Ok(Some(Exclusion {
            subject,
            pattern,
            tests: restated,
        }))
    }

    /// Whether the derivation is open to every instance of the terms.
    pub fn is_total(&self) -> bool {
        self.tests.is_empty() && self.subject.view().canonical() == self.pattern
    }

    pub fn add(exclusions: Vec<Exclusion>, state: &mut State) {
        let room = MAX_EXCLUSIONS.saturating_sub(state.exclusions.len());
        state
            .exclusions
            .extend(exclusions.into_iter().take(room).map(Rc::new));
    }

    /// Integer tests of which one is false in this state, if the exclusion applies to it.
    fn failed_tests(&self, state: &State) -> Result<Option<Vec<Test>>, Obstacle> {
        let subject = state.resolve(Ref::new(self.subject.view()))?;
        let (mut tests, mut matches) = (Vec::new(), true);
        // Two integers are the same term just when their values are equal.
        let is_integer = |term: Term| state.resolved_kind(term) == Kind::Integer;
        let parts = overlay(self.pattern.view(), subject.view(), |left, right| {
            matches = matches && is_integer(left) && is_integer(right);
            tests.extend(matches.then(|| (Comparison::Equal, [left.to_flat(), right.to_flat()])));
        });
        let Some(parts) = parts.filter(|_| matches) else {
            return Ok(None);
        };
        for (comparison, sides) in &self.tests {
            tests.push((
                *comparison,
                sides.each_ref().map(|side| substitute(side.view(), &parts)),
            ));
        }
        let is_exact = |side: &FlatTerm| state.resolved_kind(side.view()) >= Kind::Exact;
        Ok(tests
            .iter()
            .flat_map(|test| &test.1)
            .all(is_exact)
            .then_some(tests))
    }
}

impl State<'_> {
    /// Turns the exclusions that now apply into facts. False if one rules the state out.
    pub fn apply_exclusions(&mut self) -> Result<bool, Obstacle> {
        for exclusion in std::mem::take(&mut self.exclusions) {
            match exclusion.failed_tests(self)? {
                None => self.exclusions.push(exclusion),
                Some(tests) if tests.is_empty() => return Ok(false),
                Some(tests) => self.facts.push(Rc::new(Fact {
                    claim: Claim::AnyOf(tests.iter().map(|test| test.0.negated()).collect()),
                    terms: tests.into_iter().flat_map(|test| test.1).collect(),
                })),
            }
        }
        Ok(true)
    }
}
