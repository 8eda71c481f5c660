//! A checked proof in a few lines, in the user's terms.

mod notation;

use std::collections::BTreeSet;

use super::check::{Checker, Proof, Rank};
use super::measure::{Constraint, Invariants, Linear};
use super::search::{Component, Failure, Found};
use super::semantics::{Kind, Outcome, Pattern, ROOT, Relation, substitute};
use crate::analysis::verdict::UNBOUND;
use crate::analysis::{Budget, Problem, Scope};
use crate::arrange::Arrange;
use crate::syntax::{Location, WriteOptions, write_term};
use crate::term::{FlatTerm, Indicator, Term};
use notation::{comparison, formula, gloss, in_words, name, plainest};

const MAX_RECURSIONS: usize = 8;
const MAX_MEMBERS: usize = 4;
/// Invariants are weeded out one at a time, while that takes no more than this many checks.
const MAX_WEEDING: usize = 200;
const MAX_REASONS: usize = 3;

const NO_RECURSION: &str = "no call that the query reaches can lead back to itself";
const LIBRARY: &str = "the library predicates that are called end on these arguments";
const INTEGERS: &str = "this assumes that arithmetic finds integers in the inputs: \
    a float may be too large to count with, and `inf` is no bound";
const OCCURS_CHECK: &str =
    "this assumes the occurs check, which fails here: without it, Prolog builds a cyclic term";

struct Explainer<'a> {
    proof: &'a Proof,
    problem: &'a Problem,
    budget: &'a Budget,
}

pub fn proof(Found { proof, model }: &Found, problem: &Problem, budget: &Budget) -> Vec<String> {
    let explainer = Explainer {
        proof,
        problem,
        budget,
    };
    let (mut lines, components) = (Vec::new(), model.components());
    for component in components.iter().rev().filter(|it| !it.rules.is_empty()) {
        let line = explainer.recursion(component, lines.len() < MAX_RECURSIONS);
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    lines.arrange_by_key(|line| line == LIBRARY);
    if lines.is_empty() {
        lines.push(NO_RECURSION.into());
    } else if lines.len() > MAX_RECURSIONS + 1 {
        let more = lines.split_off(MAX_RECURSIONS).len();
        lines.push(format!("{more} more recursions end likewise"));
    }
    lines.extend(glosses(proof.ranks.iter()));
    dedup(&mut lines);
    lines.extend(caveats(proof.integer_inputs, &model.outcomes));
    lines
}

/// The lines for one component, of a proof that is checked a component at a time.
pub fn component(
    proof: &Proof,
    component: &Component,
    problem: &Problem,
    budget: &Budget,
) -> Vec<String> {
    if component.rules.is_empty() {
        return Vec::new();
    }
    let explainer = Explainer {
        proof,
        problem,
        budget,
    };
    let glosses = glosses(component.nodes.iter().map(|&it| &proof.ranks[it]));
    [explainer.recursion(component, true)]
        .into_iter()
        .chain(glosses)
        .collect()
}

/// Those of the nearest components together, and the caveats of all.
pub fn components(
    mut lines: Vec<String>,
    has_more: bool,
    integers: bool,
    all: Outcome,
) -> Vec<String> {
    dedup(&mut lines);
    if has_more || lines.len() > MAX_RECURSIONS {
        lines.truncate(MAX_RECURSIONS);
        lines.push("each further recursion that it reaches has a measure that falls".into());
    }
    lines.extend(lines.is_empty().then(|| NO_RECURSION.into()));
    lines.extend(caveats(integers, &[all]));
    lines
}

fn glosses<'a>(ranks: impl Iterator<Item = &'a Rank>) -> impl Iterator<Item = String> {
    let measures = ranks.flat_map(|rank| rank.measures.iter().flatten());
    let norms = BTreeSet::from_iter(measures.flat_map(Linear::dimensions).map(|it| it.norm));
    norms.into_iter().filter_map(gloss)
}

/// The errors that end the query, and what the proof assumes.
fn caveats(integer_inputs: bool, outcomes: &[Outcome]) -> Vec<String> {
    let mut lines = Vec::new();
    let undefined = outcomes.iter().flat_map(|it| &it.undefined);
    let undefined: BTreeSet<_> = undefined.map(Indicator::to_string).collect();
    if !undefined.is_empty() {
        let names = listed(undefined.into_iter().collect(), " or ");
        lines.push(format!(
            "a call of {names} ends with an error: there is no such predicate"
        ));
    }
    if let Some(place) = outcomes
        .iter()
        .find_map(|it| it.unbound_arithmetic.as_ref())
    {
        let (goal, line) = (place.text(), place.line());
        lines.push(format!("`{goal}` on line {line} {UNBOUND}"));
    }
    if integer_inputs {
        lines.push(INTEGERS.into());
    }
    if outcomes.iter().any(|outcome| outcome.failed_occurs_check) {
        lines.push(OCCURS_CHECK.into());
    }
    lines
}

pub fn failure(failure: Failure, problem: &Problem) -> (String, Option<Location>) {
    match failure {
        Failure::Blocked(blocked) => (blocked.obstacle.to_string(), blocked.location),
        Failure::Rejected => (
            "the checker could not confirm the proof that was found".into(),
            None,
        ),
        Failure::Unranked(call, location) => {
            let Pattern { term, kinds } = &call.pattern;
            let is_input = |var: u32| kinds[var as usize] >= Kind::Ground;
            let mode = |var| String::from(if is_input(var) { "i" } else { "o" });
            let goal = text(term.view(), &mode, problem);
            let place = match call.scope {
                Scope::User => "at this recursive call of",
                Scope::Library => "within this call of",
            };
            (
                format!("found no measure that falls {place} {goal}"),
                location,
            )
        }
    }
}

impl Explainer<'_> {
    /// One sentence. It says little of the library, whose helpers the user does not know.
    fn recursion(&self, component: &Component, with_reasons: bool) -> String {
        let is_own = |node: &usize| self.proof.table.nodes[*node].call.scope == Scope::User;
        let own = component.nodes.iter().copied().filter(is_own);
        let predicates = own.clone().filter_map(|node| self.goal(node).indicator());
        let mut names: Vec<_> = predicates.map(|it| it.to_string()).collect();
        let mut measures: Vec<_> = own.filter_map(|node| self.measure(node)).collect();
        dedup(&mut names);
        dedup(&mut measures);
        if names.is_empty() {
            return LIBRARY.into();
        }
        let names = listed(names, " and ");
        let claim = match &measures[..] {
            [] => format!("the recursive calls of {names} cannot go on for ever"),
            [(place, measure)] if component.nodes.len() == 1 => {
                format!("in {place} {measure} falls at each call")
            }
            _ => {
                let each = measures
                    .iter()
                    .map(|(place, measure)| format!("{measure} in {place}"));
                format!(
                    "each round of calls through {names} lowers a measure ({})",
                    listed(each.collect(), "; ")
                )
            }
        };
        let reasons = if with_reasons {
            self.reasons(component)
        } else {
            Vec::new()
        };
        match reasons.is_empty() {
            true => claim,
            false => format!("{claim}, because {}", listed(reasons, " and ")),
        }
    }

    fn goal(&self, node: usize) -> Term<'_> {
        self.proof.table.nodes[node].call.pattern.term.view()
    }

    /// The predicate or goal, and what falls in it.
    fn measure(&self, node: usize) -> Option<(String, String)> {
        let (rank, goal) = (&self.proof.ranks[node], self.goal(node));
        let varying = |measures: &Vec<Linear>| {
            let varying = measures.iter().filter(|it| it.as_constant().is_none());
            varying.map(plainest).collect::<Vec<_>>()
        };
        let mut tuples: Vec<_> = rank
            .measures
            .iter()
            .map(varying)
            .filter(|it| !it.is_empty())
            .collect();
        dedup(&mut tuples);
        let used: BTreeSet<_> = tuples
            .iter()
            .flatten()
            .flat_map(Linear::dimensions)
            .map(|it| it.var)
            .collect();
        used.first()?;
        let is_plain = tuples
            .iter()
            .flatten()
            .all(|it| in_words(it, goal).is_some());
        let phrase = |linear: &Linear| {
            in_words(linear, goal)
                .filter(|_| is_plain)
                .unwrap_or_else(|| formula(linear))
        };
        let tuple = |tuple: &Vec<Linear>| match &tuple[..] {
            [only] => phrase(only),
            _ => format!(
                "{},",
                tuple
                    .iter()
                    .map(phrase)
                    .collect::<Vec<_>>()
                    .join(", or else ")
            ),
        };
        let by_cases = if tuples.len() > 1 {
            ", as the case may be,"
        } else {
            ""
        };
        let measure = listed(tuples.iter().map(tuple).collect(), " or ");
        let place = if is_plain {
            goal.indicator()?.to_string()
        } else {
            self.named(goal, &used)
        };
        Some((place, measure + by_cases))
    }

    /// The invariants without which the component's calls would not be seen to descend.
    fn reasons(&self, component: &Component) -> Vec<String> {
        let premises = component.rules.iter().flat_map(|rule| rule.premises());
        let relations: BTreeSet<_> = component
            .nodes
            .iter()
            .map(|&node| Relation::calls(node))
            .chain(premises)
            .collect();
        let known = relations
            .iter()
            .filter_map(|it| Some((*it, self.proof.invariants.get(it)?.clone())));
        let mut needed: Invariants = known.collect();
        if needed.values().flatten().count() * component.rules.len() > MAX_WEEDING {
            return Vec::new();
        }
        let suffice = |invariants: &Invariants| {
            let checker = Checker {
                proof: self.proof,
                invariants,
                budget: self.budget,
            };
            component.rules.iter().all(|rule| checker.descends(rule))
        };
        let mut reasons = Vec::new();
        for relation in relations.into_iter().filter(|it| it.node != ROOT) {
            let mut kept = needed.remove(&relation).unwrap_or_default();
            for index in (0..kept.len()).rev() {
                let constraint = kept.remove(index);
                needed.insert(relation, kept.clone());
                if !suffice(&needed) {
                    kept.insert(index, constraint);
                }
            }
            reasons.extend(self.invariant(relation, &kept));
            needed.insert(relation, kept);
        }
        dedup(&mut reasons);
        reasons.truncate(MAX_REASONS);
        reasons
    }

    fn invariant(&self, relation: Relation, constraints: &[Constraint]) -> Option<String> {
        let call = self.goal(relation.node);
        let tuple = self.proof.table.pattern(relation)?.term.view();
        let goal: FlatTerm = match relation.answer {
            Some(_) => substitute(call, &tuple.args().collect::<Vec<_>>()),
            None => call.to_flat(),
        };
        let used = constraints
            .iter()
            .flat_map(|it| it.linear.dimensions())
            .map(|it| it.var)
            .collect();
        let goal = self.named(goal.view(), &used);
        let all = constraints
            .iter()
            .map(comparison)
            .collect::<Vec<_>>()
            .join(" and ");
        Some(match (constraints.first()?.truth(), relation.answer) {
            (Some(_), Some(_)) => format!("{goal} cannot succeed"),
            (Some(_), None) => format!("{goal} is never called"),
            (None, Some(_)) => format!("{goal} succeeds only with {all}"),
            (None, None) => format!("{goal} is called only with {all}"),
        })
    }

    /// The goal, with `_` for the variables that do not matter.
    fn named(&self, goal: Term, used: &BTreeSet<u32>) -> String {
        let is_named =
            |var| used.contains(&var) || goal.vars().filter(|&other| other == var).count() > 1;
        text(
            goal,
            &|var| if is_named(var) { name(var) } else { "_".into() },
            self.problem,
        )
    }
}

fn text(term: Term, var_name: &dyn Fn(u32) -> String, problem: &Problem) -> String {
    let options = WriteOptions {
        var_name: Some(var_name),
        max_length: Some(40),
        ..WriteOptions::SPACED
    };
    write_term(term, &problem.operators, &options)
}

/// A few of the items, with `last` before the final one.
fn listed(mut items: Vec<String>, last: &str) -> String {
    if items.len() > MAX_MEMBERS + 1 {
        let more = items.split_off(MAX_MEMBERS).len();
        items.push(format!("{more} more"));
    }
    let separator = if last.starts_with(' ') { ", " } else { last };
    match items.split_last() {
        Some((final_item, rest @ [_, ..])) => format!("{}{last}{final_item}", rest.join(separator)),
        _ => items.concat(),
    }
}

/// Keeps the first of each, in order.
fn dedup<T: PartialEq>(items: &mut Vec<T>) {
    for item in std::mem::take(items) {
        if !items.contains(&item) {
            items.push(item);
        }
    }
}
