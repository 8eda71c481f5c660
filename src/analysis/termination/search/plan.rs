//! Which norms, invariants and case splits are tried on a component, and in what order.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::invariants::Relations;
use super::ranking::{Component, Ranking, Ranks, View};
use super::{Effort, Model};
use crate::analysis::termination::check::{MAX_SPLITS, Rank};
use crate::analysis::termination::measure::{Gauge, Linear, Norm};
use crate::analysis::termination::semantics::{CONS, Claim, Implication, Kind, Obstacle, Relation};
use crate::term::Indicator;

/// How many functors get norms of their own.
const MAX_FUNCTORS: usize = 5;

/// Which invariants a ranking may use.
#[derive(Clone, Copy, PartialEq)]
pub enum Knowledge {
    Nothing,
    Answers,
    /// Of answers, in constraints that mix the norms.
    Mixed,
    CallsToo,
}

/// Where the conditions come from that divide a node's calls into regions.
#[derive(Clone, Copy, PartialEq)]
pub enum Splitting {
    Whole,
    Guards,
    Signs,
    Orders,
    Arrivals,
}

type Step = (Vec<Norm>, Knowledge, Splitting);

/// With the norms of the step that worked, and the families of them whose invariants it used.
type Ranked<'a> = (Ranking<'a>, Vec<Norm>, Vec<Vec<Norm>>);

/// A call that repeats its caller with nothing tested and no settled variable changed.
/// Most queries that loop have one, and finding it saves trying the whole plan.
pub fn hopeless(model: &Model) -> Option<&Implication> {
    let is_idle = |rule: &&Implication| {
        let kinds = &model.table.nodes[rule.node].call.pattern.kinds;
        let mut vars = kinds.iter().zip(rule.head.iter().zip(&rule.args));
        vars.all(|(&kind, (before, after))| kind < Kind::Spine || before == after)
    };
    model
        .rules()
        .filter(|rule| rule.callee() == Some(rule.node) && rule.facts.is_empty())
        .find(is_idle)
}

/// Tries each step of the plan until one works.
pub fn rank<'a>(
    component: &Component<'a>,
    steps: Vec<Step>,
    model: &Model,
    relations: &mut Relations,
    effort: &Effort,
) -> Result<Ranked<'a>, Obstacle> {
    let answers: BTreeSet<_> = component
        .rules
        .iter()
        .flat_map(|rule| rule.premises())
        .collect();
    let (mut tried, mut stuck) = (Vec::new(), None);
    for (norms, knowledge, splitting) in steps {
        let mut wanted = Vec::new();
        if knowledge != Knowledge::Nothing {
            wanted.extend(&answers);
        }
        if knowledge == Knowledge::CallsToo {
            wanted.extend(component.nodes.iter().map(|&node| Relation::calls(node)));
        }
        let families = norms.chunks(if knowledge == Knowledge::Mixed {
            norms.len().max(1)
        } else {
            1
        });
        let invariants = relations.find(&wanted, families.clone(), effort)?;
        let view = View {
            table: &model.table,
            norms: &norms,
            invariants: &invariants,
            effort,
        };
        let mut ranks = Ranks::new();
        for &node in &component.nodes {
            let splits = splits(node, splitting, component, &view)?;
            ranks.insert(
                node,
                Rank {
                    splits,
                    ..Rank::default()
                },
            );
        }
        let all_splits: Vec<_> = ranks.values().map(|rank| rank.splits.clone()).collect();
        let inputs = (norms.clone(), invariants.clone(), all_splits);
        if tried.contains(&inputs) {
            continue;
        }
        tried.push(inputs);
        match view.rank(component, ranks)? {
            Ranking::Stuck(rule) => stuck = Some(rule),
            found => {
                let used = families.filter(|_| !invariants.is_empty());
                return Ok((found, norms.clone(), used.map(<[Norm]>::to_vec).collect()));
            }
        }
    }
    Ok((
        Ranking::Stuck(stuck.unwrap_or(component.rules[0])),
        Vec::new(),
        Vec::new(),
    ))
}

/// The steps that most components need, none of which looks at a component's callers.
pub fn short(component: &Component, model: &Model) -> Vec<Step> {
    use {Knowledge::*, Splitting::*};
    let callees = premises(component).into_iter();
    let of_callees = callees.flat_map(|node| &model.outcomes[node].rules);
    let near: Vec<_> = component.rules.iter().copied().chain(of_callees).collect();
    let patterns = component
        .nodes
        .iter()
        .map(|&it| &model.table.nodes[it].call.pattern);
    let kinds: BTreeSet<_> = patterns.flat_map(|it| it.kinds.iter().copied()).collect();
    let has_kind = |wanted: RangeInclusive<Kind>| kinds.range(wanted).next().is_some();
    let has_values = has_values(near.iter().copied()) && has_kind(Kind::Exact..=Kind::Integer);
    let has_lists = near.iter().any(|rule| functors(rule).any(|it| it == CONS));
    let has_trees = !model.table.skeleton.recursive.is_empty();
    let basic = [
        (Norm::LENGTH, has_lists),
        (Norm::Size, has_kind(Kind::Ground..=Kind::Exact)),
        (Norm::Value, has_values),
        (
            Norm::Spine,
            has_trees && has_kind(Kind::Spine..=Kind::Spines),
        ),
    ];
    let basic = Vec::from_iter(basic.into_iter().filter(|it| it.1).map(|it| it.0));
    let mut steps = Vec::new();
    for knowledge in [Nothing, Answers] {
        steps.extend(basic.iter().map(|&norm| (vec![norm], knowledge, Whole)));
    }
    steps.extend(has_values.then_some((basic, Mixed, Whole)));
    steps
}

fn has_values<'a>(rules: impl Iterator<Item = &'a Implication>) -> bool {
    let mut facts = rules.flat_map(|rule| &rule.facts);
    facts.any(|fact| matches!(fact.claim, Claim::AnyOf(_)))
}

/// The nodes whose answers come before a recursive call.
fn premises(component: &Component) -> BTreeSet<usize> {
    let relations = component.rules.iter().flat_map(|rule| rule.premises());
    relations.map(|it| it.node).collect()
}

/// The plainest reasons come first: they are the quickest to find and the easiest to read.
pub fn full(component: &Component, model: &Model) -> Vec<Step> {
    use {Knowledge::*, Splitting::*};
    let has_values = has_values(model.rules());
    let has_lists = model
        .rules()
        .any(|rule| functors(rule).any(|functor| functor == CONS));
    let has_trees = !model.table.skeleton.recursive.is_empty();
    let basic = [
        (Norm::LENGTH, has_lists),
        (Norm::Size, true),
        (Norm::Value, has_values),
        (Norm::Spine, has_trees),
    ];
    let basic: Vec<_> = basic
        .into_iter()
        .filter_map(|(norm, applies)| applies.then_some(norm))
        .collect();

    let mut steps = Vec::new();
    for knowledge in [Nothing, Answers] {
        steps.extend(basic.iter().map(|&norm| (vec![norm], knowledge, Whole)));
    }
    if !model.table.positions.is_empty() {
        steps.extend([false, true].map(|end| (vec![Norm::Position(end)], Answers, Whole)));
    }
    steps.extend([Nothing, Answers, Mixed].map(|knowledge| (basic.clone(), knowledge, Whole)));
    let main = if has_values { Norm::Value } else { Norm::Size };
    steps.extend([(vec![main], CallsToo, Whole), (basic, CallsToo, Whole)]);
    steps.extend(
        [Guards, Signs, Orders, Arrivals].map(|splitting| (vec![main], CallsToo, splitting)),
    );

    let mut own = Vec::new();
    let callees = premises(component);
    let of_callees = callees.iter().flat_map(|&node| &model.outcomes[node].rules);
    for functor in component
        .rules
        .iter()
        .copied()
        .chain(of_callees)
        .flat_map(functors)
    {
        if !own.contains(&functor) && own.len() < MAX_FUNCTORS {
            own.push(functor);
        }
    }
    let forks = own
        .iter()
        .filter(|functor| (2..=3).contains(&functor.arity));
    let sides = forks.flat_map(|&it| (0..it.arity as usize).map(move |index| (it, index)));
    let chains = sides
        .clone()
        .map(|(functor, index)| Norm::Chain(functor, index));
    let weights: Vec<_> = own.iter().map(|&functor| Norm::Count(functor)).collect();
    steps.extend([
        (weights.clone(), Answers, Whole),
        (weights, Mixed, Whole),
        (chains.chain([Norm::Size]).collect(), Answers, Whole),
    ]);
    let leaning = sides.filter(|&side| side != (CONS, 1)).take(MAX_FUNCTORS);
    steps.extend(
        leaning.map(|(functor, index)| (vec![Norm::Leaning(functor, index)], Answers, Whole)),
    );
    steps
}

fn functors(rule: &Implication) -> impl Iterator<Item = Indicator> {
    let facts = rule
        .facts
        .iter()
        .filter(|fact| !matches!(fact.claim, Claim::AnyOf(_)));
    let terms = rule
        .head
        .iter()
        .chain(&rule.args)
        .chain(facts.flat_map(|fact| &fact.terms));
    terms
        .flat_map(|term| term.symbols())
        .filter_map(|symbol| symbol.indicator())
}

fn splits(
    node: usize,
    splitting: Splitting,
    component: &Component,
    view: &View,
) -> Result<Vec<Linear>, Obstacle> {
    let mut candidates = Vec::new();
    match splitting {
        Splitting::Whole => {}
        Splitting::Guards => {
            for rule in component.rules.iter().filter(|rule| rule.node == node) {
                candidates.extend(conditions(rule, End::Head, view)?);
            }
        }
        Splitting::Arrivals => {
            for rule in component
                .rules
                .iter()
                .filter(|rule| rule.conclusion.node == node)
            {
                candidates.extend(conditions(rule, End::Call, view)?);
            }
        }
        Splitting::Orders => {
            let unknowns: Vec<_> = view.unknowns(node).collect();
            for (index, one) in unknowns.iter().enumerate() {
                candidates.extend(unknowns[index + 1..].iter().map(|other| other.minus(one)));
            }
        }
        Splitting::Signs => {
            let least = i8::from(!view.norms.contains(&Norm::Value));
            candidates.extend(view.unknowns(node).map(|unknown| unknown.plus(-least)));
        }
    }
    let mut chosen = Vec::new();
    for split in candidates {
        let is_known = chosen.contains(&split) || chosen.contains(&split.times(-1).plus(-1));
        if !is_known && chosen.len() < MAX_SPLITS {
            chosen.push(split);
        }
    }
    Ok(chosen)
}

enum End {
    Head,
    Call,
}

/// Expressions in the measures at one end of the rule that are at least zero whenever it applies.
fn conditions(rule: &Implication, end: End, view: &View) -> Result<Vec<Linear>, Obstacle> {
    let mut gauge = Gauge::new(rule, view.table);
    let (node, restate): (_, fn(&mut _, &_) -> _) = match end {
        End::Head => (rule.node, Gauge::at_head),
        End::Call => (rule.conclusion.node, Gauge::at_conclusion),
    };
    let (space, unknowns) = (view.space(node), Vec::from_iter(view.unknowns(node)));
    let outputs: Vec<_> = unknowns
        .iter()
        .map(|unknown| restate(&mut gauge, unknown))
        .collect();
    let always = view
        .invariants
        .get(&Relation::calls(node))
        .map_or(&[][..], Vec::as_slice);
    let always = view.effort.image(always, &unknowns)?;
    let mut found = Vec::new();
    for case in gauge.cases(view.norms, view.invariants) {
        for guard in view
            .effort
            .image(&case, &outputs)?
            .constraints(&space)
            .unwrap_or_default()
        {
            let sides = [guard.linear.clone(), guard.linear.times(-1)];
            let sides = sides.into_iter().take(1 + usize::from(guard.is_equation));
            found.extend(sides.filter(|it| {
                it.as_constant().is_none() && !always.satisfies(&it.at_least(0), &space)
            }));
        }
    }
    Ok(found)
}
