//! Removing left recursion as from a grammar (Wong and Bic, section 4.2).
//!
//! `A -> A a | b` becomes `A -> b | b R` and `R -> a | a R`. The paper finds the arguments of `R`
//! for chain rules only. Here `R` relates the arguments of an answer before a step to those after
//! it, less the ones that every step passes on untouched. That fits any rule, and gives the
//! paper's result on chain rules.

use rustc_hash::FxHashSet;

use super::rewrite::{Component, Step, TooLarge, Workshop};
use super::rule::{HornRule, Literal};
use crate::term::{Atom, Indicator, Symbol, atom};

impl Component {
    /// Paull's order: once earlier members are unfolded, a member's left recursion is direct.
    pub fn remove_left_recursion(&mut self, workshop: &mut Workshop) -> Result<(), TooLarge> {
        let mut earlier = FxHashSet::default();
        for member in self.members.clone() {
            if self.unfold(member, &workshop.definitions, |it| earlier.contains(&it))? {
                self.note(member, Step::Unfolded);
            }
            self.remove_direct(member, workshop)?;
            earlier.insert(member);
        }
        self.room().map(drop)
    }

    fn remove_direct(&mut self, owner: Indicator, workshop: &mut Workshop) -> Result<(), TooLarge> {
        let rules = self.rules[&owner].iter().cloned();
        let (steps, exits): (Vec<_>, Vec<_>) = rules.partition(|it| it.first() == Some(owner));
        if steps.is_empty() {
            return Ok(());
        }
        self.note(owner, Step::RemovedLeftRecursion);
        if exits.is_empty() {
            self.define(owner, exits);
            return Ok(());
        }
        let changes = |&position: &usize| !steps.iter().all(|step| passes_on(step, position));
        let rest = Rest {
            name: workshop.new_name(owner, "rest"),
            changing: (0..owner.arity as usize).filter(changes).collect(),
        };
        let continued = exits.iter().map(|exit| rest.after(exit.clone()));
        self.define(owner, exits.iter().cloned().chain(continued).collect());

        let helper = Indicator::new(rest.name, 2 * rest.changing.len() as u32);
        let last = steps.iter().map(|step| rest.taking(step.clone()));
        let continued = steps.iter().map(|it| rest.taking(rest.after(it.clone())));
        self.define(helper, last.chain(continued).collect());
        self.members.push(helper);
        self.note(helper, Step::Continues(owner));
        self.room().map(drop)
    }
}

/// The new predicate `R`.
struct Rest {
    name: Atom,
    changing: Vec<usize>,
}

impl Rest {
    fn between(&self, from: &Literal, to: &Literal) -> Literal {
        let ends = [from, to].into_iter();
        let args = ends.flat_map(|end| self.changing.iter().map(|&at| end.args[at].clone()));
        Literal {
            name: self.name,
            args: args.collect(),
        }
    }

    /// The rule followed by at least one more step.
    fn after(&self, mut rule: HornRule) -> HornRule {
        let reached = rule.head.clone();
        for &position in &self.changing {
            rule.head.args[position] = rule.new_variable(Some(atom!("End")));
        }
        rule.body.push(self.between(&reached, &rule.head));
        rule
    }

    /// The rule of `R` that does what a left-recursive rule does after its first literal.
    fn taking(&self, mut step: HornRule) -> HornRule {
        let first = step.body.remove(0);
        step.head = self.between(&first, &step.head);
        step
    }
}

fn passes_on(step: &HornRule, position: usize) -> bool {
    let arg = &step.head.args[position];
    matches!(arg, Symbol::Var(_))
        && *arg == step.body[0].args[position]
        && step.occurrences(arg) == 2
}
