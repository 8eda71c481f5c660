//! Taking one recursive component through the steps. Each step keeps the least model, so one that
//! would grow too large is simply left out.

use std::fmt;

use rustc_hash::FxHashSet;

use super::rule::{Definitions, HornRule, Literal};
use crate::term::{Atom, Indicator, Symbol};

/// A component may grow by this factor, plus [`SPARE_LITERALS`].
const GROWTH_FACTOR: usize = 8;
const SPARE_LITERALS: usize = 400;

/// Something done to a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    MovedFacts(Indicator),
    HoldsFacts(Indicator),
    RemovedTautology,
    UnfoldedPermutation,
    MovedBaseLiteral,
    RemovedLeftRecursion,
    Continues(Indicator),
    Unfolded,
    Stopped,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Step::MovedFacts(helper) => write!(f, "moved its facts to {helper}"),
            Step::HoldsFacts(owner) => write!(f, "new; holds the facts of {owner}"),
            Step::RemovedTautology => write!(f, "removed a tautology loop"),
            Step::UnfoldedPermutation => write!(f, "unfolded a loop that only permutes arguments"),
            Step::MovedBaseLiteral => write!(f, "moved a base literal first"),
            Step::RemovedLeftRecursion => write!(f, "removed left recursion"),
            Step::Continues(owner) => write!(f, "new; extends an answer of {owner}"),
            Step::Unfolded => write!(f, "unfolded rules to begin with a base literal"),
            Step::Stopped => write!(f, "stopped before the rules grew too large"),
        }
    }
}

/// A step would pass the bound on growth.
pub struct TooLarge;

type Pass = fn(&mut Component, &mut Workshop) -> Result<(), TooLarge>;

/// What the components share.
pub struct Workshop {
    pub definitions: Definitions,
    /// Predicates that must be called rather than unfolded.
    pub opaque: FxHashSet<Indicator>,
    /// Names that a new predicate may not take.
    pub taken: FxHashSet<Atom>,
}

impl Workshop {
    /// Rewrites a component whose callees are done, and says what was done to which predicate.
    pub fn rewrite(&mut self, members: &[Indicator]) -> Vec<(Indicator, Step)> {
        let own = |member: &Indicator| (*member, self.definitions[member].clone());
        let rules: Definitions = members.iter().map(own).collect();
        let mut component = Component {
            members: members.to_vec(),
            limit: GROWTH_FACTOR * size(&rules) + SPARE_LITERALS,
            rules,
            steps: Vec::new(),
        };
        component.drop_tautological_rules();
        if component.has_rule_without_base() {
            component.separate_facts(self);
        }
        let steps: [Pass; 4] = [
            |component, _| component.remove_tautology_loops(),
            Component::move_base_literals,
            Component::remove_left_recursion,
            Component::unfold_to_base_literals,
        ];
        for step in steps {
            let mut attempt = component.clone();
            if step(&mut attempt, self).is_err() {
                let stopped = members.iter().map(|&member| (member, Step::Stopped));
                component.steps.extend(stopped);
                self.opaque.extend(&component.members);
                break;
            }
            component = attempt;
        }
        self.definitions.extend(component.rules);
        component.steps
    }

    /// A name like `owner_suffix` that the program does not use.
    pub fn new_name(&mut self, owner: Indicator, suffix: &str) -> Atom {
        let mut text = format!("{}_{suffix}", owner.name);
        while !self.taken.insert(Atom::new(&text)) {
            text.push('_');
        }
        Atom::new(&text)
    }

    fn is_base(&self, predicate: Indicator) -> bool {
        let has_facts = |rules: &Vec<HornRule>| rules.iter().any(|rule| rule.body.is_empty());
        self.opaque.contains(&predicate) || self.definitions.get(&predicate).is_some_and(has_facts)
    }
}

/// Mutually recursive predicates, as far as they have been rewritten.
#[derive(Clone)]
pub struct Component {
    pub members: Vec<Indicator>,
    pub rules: Definitions,
    /// The most literals that its rules may have.
    pub limit: usize,
    steps: Vec<(Indicator, Step)>,
}

impl Component {
    pub fn note(&mut self, predicate: Indicator, step: Step) {
        self.steps.push((predicate, step));
    }

    pub fn contains(&self, literal: &Literal) -> bool {
        self.rules.contains_key(&literal.predicate())
    }

    /// The literals that may still be added.
    pub fn room(&self) -> Result<usize, TooLarge> {
        self.limit.checked_sub(size(&self.rules)).ok_or(TooLarge)
    }

    /// Gives a predicate new rules, less tautologies and repeats.
    pub fn define(&mut self, predicate: Indicator, rules: Vec<HornRule>) {
        let mut seen = FxHashSet::default();
        let rules = rules.into_iter().map(HornRule::renumbered);
        let useful = rules.filter(|rule| !rule.is_tautology() && seen.insert(rule.key()));
        self.rules.insert(predicate, useful.collect());
    }

    /// Unfolds the first literal of the predicate's rules for as long as `wanted` says so.
    /// Tells whether there was any to unfold.
    pub fn unfold(
        &mut self,
        predicate: Indicator,
        lower: &Definitions,
        wanted: impl Fn(Indicator) -> bool,
    ) -> Result<bool, TooLarge> {
        let to_unfold = |rule: &HornRule| rule.first().filter(|&first| wanted(first));
        let rules = &self.rules[&predicate];
        if rules.iter().all(|rule| to_unfold(rule).is_none()) {
            return Ok(false);
        }
        let mut room = self.room()?;
        let mut pending: Vec<HornRule> = rules.iter().rev().cloned().collect();
        let mut done = Vec::new();
        while let Some(rule) = pending.pop() {
            let Some(first) = to_unfold(&rule) else {
                done.push(rule);
                continue;
            };
            let definition = self.rules.get(&first).unwrap_or_else(|| &lower[&first]);
            for resolvent in definition.iter().rev().filter_map(|it| rule.resolve(it)) {
                room = room.checked_sub(resolvent.size()).ok_or(TooLarge)?;
                pending.push(resolvent);
            }
        }
        self.define(predicate, done);
        Ok(true)
    }

    fn has_rule_without_base(&self) -> bool {
        let mut bodies = self.rules.values().flatten().map(|rule| &rule.body);
        bodies.any(|body| !body.is_empty() && body.iter().all(|goal| self.contains(goal)))
    }

    /// The paper keeps facts and rules in different predicates, so unfolding copies no fact.
    fn separate_facts(&mut self, workshop: &mut Workshop) {
        for member in self.members.clone() {
            let all = self.rules[&member].iter().cloned();
            let (mut facts, mut rules): (Vec<_>, Vec<_>) = all.partition(|it| it.body.is_empty());
            let Some(first) = facts.first() else { continue };
            let helper = Indicator::new(workshop.new_name(member, "fact"), member.arity);
            let mut exit = HornRule::most_general(member);
            exit.body.push(HornRule::most_general(helper).head);
            exit.location = first.location.clone();
            rules.insert(0, exit);
            self.define(member, rules);
            facts.iter_mut().for_each(|it| it.head.name = helper.name);
            workshop.definitions.insert(helper, facts);
            self.note(member, Step::MovedFacts(helper));
            self.note(helper, Step::HoldsFacts(member));
        }
    }

    /// Section 3.2. Facts are preferred, and then literals that share a variable with the head.
    fn move_base_literals(&mut self, workshop: &mut Workshop) -> Result<(), TooLarge> {
        for member in self.members.clone() {
            let (mut rules, mut moved) = (self.rules[&member].clone(), false);
            for HornRule { head, body, .. } in &mut rules {
                if !body.first().is_some_and(|first| self.contains(first)) {
                    continue;
                }
                let shared = |arg| matches!(arg, &Symbol::Var(_)) && head.args.contains(arg);
                let outside = body.iter().enumerate().filter(|it| !self.contains(it.1));
                let best = outside.min_by_key(|(_, goal)| {
                    let is_base = workshop.is_base(goal.predicate());
                    (!is_base, !goal.args.iter().any(shared))
                });
                if let Some((index, _)) = best {
                    body[..=index].rotate_right(1);
                    moved = true;
                }
            }
            if moved {
                self.define(member, rules);
                self.note(member, Step::MovedBaseLiteral);
            }
        }
        Ok(())
    }

    /// Section 4.3.
    fn unfold_to_base_literals(&mut self, workshop: &mut Workshop) -> Result<(), TooLarge> {
        let members: FxHashSet<Indicator> = self.members.iter().copied().collect();
        let derived = |first| members.contains(&first) || !workshop.is_base(first);
        for member in self.members.clone() {
            if self.unfold(member, &workshop.definitions, derived)? {
                self.note(member, Step::Unfolded);
            }
        }
        Ok(())
    }
}

/// The number of literals in rules. Facts are never copied, so they earn no room.
fn size(definitions: &Definitions) -> usize {
    let rules = definitions.values().flatten();
    rules
        .filter(|it| !it.body.is_empty())
        .map(HornRule::size)
        .sum()
}
