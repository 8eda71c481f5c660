//! The transformation of a whole program, as data.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ending::{Doubt, goal_termination_suffices};
use super::horn::{Refusal, classify};
use super::rewrite::{Step, Workshop};
use super::rule::{HornRule, Literal};
use crate::program::{CallGraph, Clause, Diagnostic, Predicate, Program};
use crate::term::{Atom, Indicator, Symbol};

/// Every predicate of the transformed program. A new one follows the one that it serves.
#[derive(Clone, Debug)]
pub struct Plan {
    pub entries: Vec<Entry>,
}

impl Plan {
    /// A warning for each predicate that was refused.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let warning = |entry: &Entry| {
            let Ending::Refused(refusal) = &entry.ending else {
                return None;
            };
            let message = format!("{} is left as written: {refusal}", entry.owner);
            let warning = Diagnostic::warning("unsafe", message).at(refusal.location.clone());
            Some(warning.with_help("safe loops are for Horn clauses over constants and variables"))
        };
        self.entries.iter().filter_map(warning).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub predicate: Predicate,
    /// The user's predicate that this one is or serves.
    pub owner: Indicator,
    /// Empty if the clauses are the user's own.
    pub steps: Vec<Step>,
    pub ending: Ending,
}

/// What makes a predicate's calls end with all their answers.
#[derive(Clone, Debug)]
pub enum Ending {
    NotRecursive,
    GoalTermination,
    Tabling(Doubt),
    /// Nothing: it is recursive, outside the class, and runs as written.
    Refused(Refusal),
}

/// Transforms the recursive predicates that are function-free Horn clauses.
pub fn plan(program: &Program) -> Plan {
    let graph = CallGraph::new(program);
    let (definitions, refusals) = classify(program, &graph);
    let declared = program.predicates().iter();
    let declared = declared.filter(|it| it.dynamic || it.tabled);
    let mut workshop = Workshop {
        definitions,
        opaque: declared.map(|it| it.indicator).collect(),
        taken: names_in(program).collect(),
    };
    let mut steps: FxHashMap<Indicator, Vec<Step>> = FxHashMap::default();
    let mut helpers: FxHashMap<Indicator, Vec<Indicator>> = FxHashMap::default();
    for component in graph.components() {
        if !graph.is_recursive(component[0]) || refusals.contains_key(&component[0]) {
            continue;
        }
        // Clauses that may be asserted or retracted must stay as they are, and tabled ones can.
        if component.iter().any(|it| workshop.opaque.contains(it)) {
            workshop.opaque.extend(component);
            continue;
        }
        for (predicate, step) in workshop.rewrite(component) {
            if let Step::HoldsFacts(owner) | Step::Continues(owner) = step {
                helpers.entry(owner).or_default().push(predicate);
            }
            let taken = steps.entry(predicate).or_default();
            if !taken.contains(&step) {
                taken.push(step);
            }
        }
    }

    let (mut transformed, mut owners) = (Program::default(), Vec::new());
    for original in program.predicates() {
        let owner = original.indicator;
        *transformed.declare(owner) = original.clone();
        for &predicate in [owner]
            .iter()
            .chain(helpers.get(&owner).into_iter().flatten())
        {
            if steps.contains_key(&predicate) {
                let rules = &workshop.definitions[&predicate];
                transformed.declare(predicate).clauses = clauses(predicate, rules);
            }
            owners.push(owner);
        }
    }

    let mut endings = endings(&transformed, &workshop, &refusals);
    let entry = |(predicate, owner): (&Predicate, Indicator)| {
        let mut predicate = predicate.clone();
        let ending = endings.remove(&predicate.indicator);
        predicate.tabled |= matches!(ending, Some(Ending::Tabling(_)));
        Entry {
            steps: steps.remove(&predicate.indicator).unwrap_or_default(),
            ending: ending.unwrap_or(Ending::NotRecursive),
            predicate,
            owner,
        }
    };
    let entries = transformed.predicates().iter().zip(owners).map(entry);
    Plan {
        entries: entries.collect(),
    }
}

/// The same for a run. A table needs none of the steps, and the longer rules that they make can cost
/// it exponentially more, so a recursion that ends up tabled keeps the user's clauses.
pub fn plan_to_run(program: &Program) -> Plan {
    let mut program = program.clone();
    loop {
        let found = plan(&program);
        let is_wasted =
            |it: &&Entry| matches!(it.ending, Ending::Tabling(_)) && !it.steps.is_empty();
        let mut is_settled = true;
        for entry in found.entries.iter().filter(is_wasted) {
            is_settled &= std::mem::replace(&mut program.declare(entry.owner).tabled, true);
        }
        if is_settled {
            return found;
        }
    }
}

/// The ending of each predicate that is still recursive.
fn endings(
    program: &Program,
    workshop: &Workshop,
    refusals: &FxHashMap<Indicator, Refusal>,
) -> FxHashMap<Indicator, Ending> {
    let graph = CallGraph::new(program);
    let mut endings = FxHashMap::default();
    for component in graph.components() {
        if !graph.is_recursive(component[0]) {
            continue;
        }
        if refusals.contains_key(&component[0]) {
            let refused = |&member| (member, Ending::Refused(refusals[&member].clone()));
            endings.extend(component.iter().map(refused));
            continue;
        }
        let mut members = component.iter().filter_map(|&member| program.get(member));
        let verdict = match members.find(|it| it.tabled || it.dynamic) {
            Some(member) if member.tabled => Err(Doubt::Declared),
            Some(member) => Err(Doubt::Unpredictable(member.indicator)),
            None => goal_termination_suffices(component, workshop, &graph),
        };
        let ending = verdict.map_or_else(Ending::Tabling, |()| Ending::GoalTermination);
        endings.extend(component.iter().map(|&member| (member, ending.clone())));
    }
    endings
}

/// A predicate left without rules must fail rather than be unknown.
fn clauses(predicate: Indicator, rules: &[HornRule]) -> Vec<Arc<Clause>> {
    if !rules.is_empty() {
        return rules.iter().map(|it| Arc::new(it.to_clause())).collect();
    }
    let mut never = HornRule::most_general(predicate);
    never.body.push(Literal {
        name: Atom::FAIL,
        args: Vec::new(),
    });
    vec![Arc::new(never.to_clause())]
}

/// Every name in the program, since data can be called too.
fn names_in(program: &Program) -> impl Iterator<Item = Atom> {
    program.predicates().iter().flat_map(|predicate| {
        let symbols = predicate.clauses.iter().flat_map(|it| it.term.symbols());
        let functors = symbols.filter_map(Symbol::indicator);
        functors.chain([predicate.indicator]).map(|it| it.name)
    })
}
