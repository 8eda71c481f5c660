//! Whether goal termination is enough for a recursive component.
//!
//! Pruning a variant of an ancestor loses no answer if the two are identical, since a smallest
//! proof repeats no goal on a branch. They are identical, whatever the query, if each argument of
//! each recursive call is a constant by then, or else is the head's own argument in that position.
//! Goal termination also walks every path through the facts, so the paths must be few.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rewrite::Workshop;
use super::rule::{HornRule, Literal};
use crate::program::CallGraph;
use crate::term::{Indicator, Symbol};

/// The most resolutions spent on listing a component's calls.
const MAX_RESOLUTIONS: usize = 1_000_000;
/// From one goal, goal termination may make this many calls for each goal that there is.
const MAX_REVISITS: usize = 4;
/// The most calls that it may make from all goals together.
const MAX_CALLS: usize = 4_000_000;

/// Why a predicate is tabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Doubt {
    #[error("the program already tables this recursion")]
    Declared,
    #[error("pruning a goal that is only a variant of its ancestor could lose answers")]
    OnlyVariant,
    #[error("a rule recurses twice, so goal termination could repeat work without measure")]
    NonLinear,
    #[error("goal termination could have too many paths to walk")]
    TooManyPaths,
    #[error("it rests on {0}, whose answers are not known beforehand")]
    Unpredictable(Indicator),
}

pub fn goal_termination_suffices(
    component: &[Indicator],
    workshop: &Workshop,
    graph: &CallGraph,
) -> Result<(), Doubt> {
    let members: FxHashSet<_> = component.iter().copied().collect();
    let recursive = |goal: &Literal| members.contains(&goal.predicate());
    let mut pending = Vec::new();
    for rule in component.iter().flat_map(|it| &workshop.definitions[it]) {
        let Some(call) = rule.body.iter().position(recursive) else {
            continue;
        };
        if rule.body[call + 1..].iter().any(recursive) {
            return Err(Doubt::NonLinear);
        }
        let mut rule = rule.clone();
        rule.body.truncate(call + 1);
        pending.push(rule);
    }
    // Solving the goals before each recursive call leaves every call that can be made.
    let (mut calls, mut resolutions) = (Calls::default(), 0);
    while let Some(rule) = pending.pop() {
        let first = rule.body[0].predicate();
        if members.contains(&first) {
            calls.add(&rule)?;
            continue;
        }
        if workshop.opaque.contains(&first) || graph.is_recursive(first) {
            return Err(Doubt::Unpredictable(first));
        }
        let definition = &workshop.definitions[&first];
        resolutions += definition.len();
        if resolutions > MAX_RESOLUTIONS {
            return Err(Doubt::TooManyPaths);
        }
        pending.extend(definition.iter().filter_map(|other| rule.resolve(other)));
    }
    calls
        .has_few_paths()
        .then_some(())
        .ok_or(Doubt::TooManyPaths)
}

/// Which goal calls which, where a goal is known by its constants.
#[derive(Default)]
struct Calls {
    goals: FxHashMap<Literal, usize>,
    callees: Vec<Vec<usize>>,
    /// For each predicate, the positions that hold constants.
    shapes: FxHashMap<Indicator, Vec<bool>>,
    /// Whether goals of different shapes may overlap, so that `callees` misses some calls.
    irregular: bool,
}

impl Calls {
    fn add(&mut self, rule: &HornRule) -> Result<(), Doubt> {
        let call = &rule.body[0];
        let settled = |(at, arg)| is_constant(arg) || rule.head.args.get(at) == Some(arg);
        if !call.args.iter().enumerate().all(settled) {
            return Err(Doubt::OnlyVariant);
        }
        let (caller, callee) = (self.number(&rule.head), self.number(call));
        self.callees[caller].push(callee);
        Ok(())
    }

    fn number(&mut self, goal: &Literal) -> usize {
        let shape: Vec<bool> = goal.args.iter().map(is_constant).collect();
        let known = self.shapes.entry(goal.predicate());
        self.irregular |= *known.or_insert_with(|| shape.clone()) != shape;
        let mut key = goal.clone();
        let variables = key.args.iter_mut().filter(|arg| !is_constant(arg));
        variables.for_each(|arg| *arg = Symbol::Var(0));
        *self.goals.entry(key).or_insert_with(|| {
            self.callees.push(Vec::new());
            self.callees.len() - 1
        })
    }

    /// Walks the paths from each goal, as goal termination would.
    fn has_few_paths(&self) -> bool {
        let goals = self.callees.len();
        let (mut on_path, mut total) = (vec![false; goals], 0);
        for start in 0..goals {
            let limit = MAX_CALLS.min(total + MAX_REVISITS * goals);
            let mut path = vec![(start, self.callees[start].iter())];
            on_path[start] = true;
            while let Some((goal, callees)) = path.last_mut() {
                let Some(&callee) = callees.next() else {
                    on_path[*goal] = false;
                    path.pop();
                    continue;
                };
                total += 1;
                if total > limit {
                    return false;
                }
                if !std::mem::replace(&mut on_path[callee], true) {
                    path.push((callee, self.callees[callee].iter()));
                }
            }
        }
        !self.irregular
    }
}

fn is_constant(arg: &Symbol) -> bool {
    !matches!(arg, Symbol::Var(_))
}
