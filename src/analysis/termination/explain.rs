//! A checked proof in a few lines, in the user's terms.

use std::collections::BTreeSet;

use dashu_int::IBig;
use dashu_int::ops::Abs;

use super::check::{Checker, Proof};
use super::measure::{Constraint, Dimension, Invariants, Linear, Norm};
use super::search::{Component, Failure, Found};
use super::semantics::{Kind, Pattern, ROOT, Relation, substitute};
use crate::analysis::{Budget, Problem};
use crate::syntax::{Location, WriteOptions, letter_name, write_term};
use crate::term::{FlatTerm, Indicator, Term};

const MAX_RECURSIONS: usize = 8;
const MAX_MEMBERS: usize = 4;
/// Invariants are weeded out one at a time, while that takes no more than this many checks.
const MAX_WEEDING: usize = 200;
const MAX_REASONS: usize = 3;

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
    let mut lines = Vec::new();
    for component in model
        .components()
        .iter()
        .rev()
        .filter(|it| !it.rules.is_empty())
    {
        let line = explainer.recursion(component, lines.len() < MAX_RECURSIONS);
        lines.extend(line.filter(|line| !lines.contains(line)));
    }
    if lines.is_empty() {
        lines.push("no call that the query reaches can lead back to itself".into());
    } else if lines.len() > MAX_RECURSIONS + 1 {
        let more = lines.split_off(MAX_RECURSIONS).len();
        lines.push(format!("{more} more recursions end likewise"));
    }
    let measures = proof
        .ranks
        .iter()
        .flat_map(|rank| rank.measures.iter().flatten());
    let norms: BTreeSet<_> = measures
        .flat_map(Linear::dimensions)
        .map(|it| it.norm)
        .collect();
    lines.extend(norms.into_iter().filter_map(gloss));
    dedup(&mut lines);
    let undefined: BTreeSet<_> = model
        .outcomes
        .iter()
        .flat_map(|it| &it.undefined)
        .map(Indicator::to_string)
        .collect();
    if !undefined.is_empty() {
        let names = listed(undefined.into_iter().collect(), " or ");
        lines.push(format!(
            "a call of {names} ends the query with an error: there is no such predicate"
        ));
    }
    if let Some(place) = model
        .outcomes
        .iter()
        .find_map(|outcome| outcome.unbound_arithmetic.as_ref())
    {
        lines.push(format!(
            "`{}` on line {} ends the query with an error: a variable in it is unbound",
            place.text(),
            place.line()
        ));
    }
    if proof.integer_inputs {
        lines.push("this assumes that arithmetic finds integers in the inputs (a float may be too large to count with)".into());
    }
    if model
        .outcomes
        .iter()
        .any(|outcome| outcome.failed_occurs_check)
    {
        lines.push("this assumes the occurs check, which fails here: without it, Prolog builds a cyclic term".into());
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
            let mode = |var: u32| {
                if kinds[var as usize] >= Kind::Ground {
                    "i"
                } else {
                    "o"
                }
                .into()
            };
            let goal = text(term.view(), &mode, problem);
            (
                format!("found no measure that falls at this recursive call of {goal}"),
                location,
            )
        }
    }
}

impl Explainer<'_> {
    /// One sentence, unless the recursion lies in the library's own helpers.
    fn recursion(&self, component: &Component, with_reasons: bool) -> Option<String> {
        let predicate = |&node: &usize| self.goal(node).indicator();
        let is_public = |predicate: &Indicator| !predicate.name.as_str().starts_with('$');
        let mut names: Vec<_> = component
            .nodes
            .iter()
            .filter_map(predicate)
            .filter(is_public)
            .map(|it| it.to_string())
            .collect();
        dedup(&mut names);
        let mut measures: Vec<_> = component
            .nodes
            .iter()
            .filter_map(|&node| self.measure(node))
            .collect();
        dedup(&mut measures);
        if names.is_empty() {
            return Some("the library's own recursions end on these arguments".into());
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
        Some(match reasons.is_empty() {
            true => claim,
            false => format!("{claim}, because {}", listed(reasons, " and ")),
        })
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

fn name(var: u32) -> String {
    letter_name(var.into())
}

/// Leaves out the constant, unless it is what the measure counts up to.
fn plainest(measure: &Linear) -> Linear {
    match measure.terms().all(|(_, factor)| *factor < IBig::ZERO) {
        true => measure.clone(),
        false => measure.clone().plus(-&measure.constant),
    }
}

/// "the length of argument 1", if the measure is as simple as that.
fn in_words(measure: &Linear, goal: Term) -> Option<String> {
    let [(Dimension { norm, var }, factor)] = measure.terms().collect::<Vec<_>>()[..] else {
        return None;
    };
    let position = goal.args().position(|arg| arg.as_var() == Some(var))?;
    (*factor > IBig::ZERO).then(|| format!("the {} of argument {}", norm_name(norm), position + 1))
}

fn norm_name(norm: Norm) -> String {
    match norm {
        Norm::LENGTH => "length".into(),
        Norm::Size => "size".into(),
        Norm::Value => "value".into(),
        Norm::Spine => "spine".into(),
        Norm::Chain(functor, index) => format!("depth[{functor}, {}]", index + 1),
        Norm::Leaning(..) => "weight".into(),
        Norm::Position(_) => "position".into(),
        Norm::Count(functor) => format!("count[{functor}]"),
    }
}

/// What a norm means, unless its name says so.
fn gloss(norm: Norm) -> Option<String> {
    let meaning = match norm {
        Norm::LENGTH | Norm::Size | Norm::Value | Norm::Count(_) => return None,
        Norm::Spine => "the size without the elements".into(),
        Norm::Chain(functor, index) => format!(
            "how often {functor} repeats down its argument {}",
            index + 1
        ),
        Norm::Leaning(functor, index) => format!(
            "the size with argument {} of each {functor} counted twice",
            index + 1
        ),
        Norm::Position(_) => "a constant's place in an order that the facts follow".into(),
    };
    Some(format!("here {} is {meaning}", norm_name(norm)))
}

/// `2*size(A) + B - C`
fn formula(linear: &Linear) -> String {
    let (gains, losses) = (side(linear, 1), side(linear, -1));
    match (gains.is_empty(), losses.is_empty()) {
        (_, true) => gains.join(" + "),
        (true, _) => format!("-{}", losses.join(" - ")),
        _ => format!("{} - {}", gains.join(" + "), losses.join(" - ")),
    }
}

fn comparison(constraint: &Constraint) -> String {
    let is_strict = !constraint.is_equation && constraint.linear.constant == IBig::NEG_ONE;
    let linear = constraint.linear.clone().plus(u8::from(is_strict));
    let mut sides = [1, -1].map(|sign| side(&linear, sign));
    if constraint.is_equation && sides[0].len() > sides[1].len() && !sides[1].is_empty() {
        sides.reverse();
    }
    let [left, right] = sides.map(|terms| {
        if terms.is_empty() {
            "0".into()
        } else {
            terms.join(" + ")
        }
    });
    let operator = if constraint.is_equation {
        "="
    } else if is_strict {
        ">"
    } else {
        ">="
    };
    format!("{left} {operator} {right}")
}

/// The terms that have this sign, written without it.
fn side(linear: &Linear, sign: i8) -> Vec<String> {
    let has_sign = |value: &IBig| value.signum() == sign.into();
    let term = |(Dimension { norm, var }, factor): (Dimension, &IBig)| {
        let unknown = match norm {
            Norm::Value => name(var),
            _ => format!("{}({})", norm_name(norm), name(var)),
        };
        if factor.abs().is_one() {
            unknown
        } else {
            format!("{}*{unknown}", factor.abs())
        }
    };
    let constant = has_sign(&linear.constant).then(|| (&linear.constant).abs().to_string());
    linear
        .terms()
        .filter(|it| has_sign(it.1))
        .map(term)
        .chain(constant)
        .collect()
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
