//! The search for a termination proof. Nothing here is trusted: the checker confirms the result.

mod generalize;
mod groups;
mod hints;
mod invariants;
mod nodes;
mod plan;
mod polyhedron;
mod precision;
mod ranking;
mod synthesis;
mod tabulate;

use std::cell::Cell;
use std::collections::BTreeSet;

pub use groups::Groups;
pub use hints::Hints;
pub use nodes::Nodes;
pub use ranking::Component;
pub use tabulate::Model;

use super::check::{Proof, Rank, check};
use super::graph::components;
use super::measure::{Constraint, Linear};
use super::semantics::{Blocked, Call, Implication, Obstacle, Table};
use crate::analysis::{Budget, Problem, Query, Scope};
use crate::arrange::Arrange;
use crate::syntax::Location;
use invariants::Relations;
use polyhedron::Polyhedron;
use precision::Precision;
use ranking::Ranking;
use tabulate::tabulate;

/// Each pass's `depth` and `waits` (see [`Precision`]), the cheapest first.
const PASSES: [(usize, bool); 4] = [(0, false), (0, true), (1, false), (3, false)];
/// The numeric work on one component, in units that do not depend on the machine.
const MAX_EFFORT: usize = 120_000;
const FUEL_PER_EFFORT: usize = 30;

/// A proof that the checker has accepted, and the model it was made from.
pub struct Found {
    pub proof: Proof,
    pub model: Model,
}

pub enum Failure {
    Blocked(Blocked),
    /// No measure falls at a call with this pattern.
    Unranked(Call, Option<Location>),
    Rejected,
}

impl From<Obstacle> for Failure {
    fn from(obstacle: Obstacle) -> Failure {
        Failure::Blocked(Blocked {
            obstacle,
            location: None,
        })
    }
}

#[cfg(test)]
pub fn prove(problem: &Problem, query: &Query, budget: &Budget) -> Result<Found, Failure> {
    prove_with(
        &Hints::new(problem, query.goal.view()),
        problem,
        query,
        budget,
    )
}

pub fn prove_with(
    hints: &Hints,
    problem: &Problem,
    query: &Query,
    budget: &Budget,
) -> Result<Found, Failure> {
    let assumes = hints.assumes_integers(query);
    let pass = |(depth, waits), integer_inputs| {
        let table = Table {
            skeleton: hints.skeleton.clone(),
            unfolded: if depth > 0 {
                hints.tests(&problem.program).clone()
            } else {
                Default::default()
            },
            ..Table::default()
        };
        let root = Call::of_query(query, integer_inputs);
        let precision = Precision {
            depth,
            counts: hints.counts,
            waits,
            goals: &hints.goals,
            skeleton: &hints.skeleton,
        };
        let mut model =
            tabulate(problem, table, root, precision, budget).map_err(Failure::Blocked)?;
        model.table.positions = hints::positions(&model);
        let proof = rank_all(&model, integer_inputs, budget)?;
        let is_sound = check(&proof, problem, query, budget);
        is_sound
            .then_some(Found { proof, model })
            .ok_or(Failure::Rejected)
    };
    let mut failure = Failure::from(Obstacle::UnknownGoal);
    for setting in PASSES {
        let latest = match pass(setting, assumes) {
            // A proof is worth more without the assumption.
            Ok(found) if assumes => return Ok(pass(setting, false).unwrap_or(found)),
            Ok(found) => return Ok(found),
            Err(_) if budget.is_spent() => return Err(Obstacle::OutOfTime.into()),
            Err(latest) => latest,
        };
        // The first pass has the plainest reason, unless it could not even follow a meta-call.
        if failure.is(Obstacle::UnknownGoal) {
            failure = latest;
        }
    }
    Err(failure)
}

impl Failure {
    fn is(&self, obstacle: Obstacle) -> bool {
        matches!(self, Failure::Blocked(blocked) if blocked.obstacle == obstacle)
    }
}

impl Model {
    /// The failure at a rule, or at the user's own call if the rule is the library's.
    fn blame<'a>(&'a self, mut rule: &'a Implication) -> Failure {
        while self.table.nodes[rule.node].call.scope == Scope::Library
            && let Some(entry) = self
                .rules()
                .find(|it| it.callee() == Some(rule.node) && it.node < rule.node)
        {
            rule = entry;
        }
        let call = self.table.nodes[rule.conclusion.node].call.clone();
        Failure::Unranked(call, rule.location.clone())
    }

    /// The groups of nodes that call one another, callees first.
    pub fn components(&self) -> Vec<Component<'_>> {
        let groups = components(
            self.rules()
                .filter_map(|rule| Some((rule.node, rule.callee()?))),
        );
        let component = |mut nodes: Vec<usize>| {
            nodes.arrange();
            self.component(&nodes)
        };
        groups.into_iter().map(component).collect()
    }

    /// The nodes, which are sorted, and the rules by which they call one another.
    pub fn component(&self, nodes: &[usize]) -> Component<'_> {
        let rules = nodes.iter().flat_map(|&node| &self.outcomes[node].rules);
        let is_member = |callee| nodes.binary_search(&callee).is_ok();
        Component {
            rules: rules
                .filter(|it| it.callee().is_some_and(is_member))
                .collect(),
            nodes: nodes.to_vec(),
        }
    }

    pub fn callees(&self, node: usize) -> impl Iterator<Item = usize> {
        self.outcomes[node]
            .rules
            .iter()
            .filter_map(Implication::callee)
    }
}

fn rank_all(model: &Model, integer_inputs: bool, budget: &Budget) -> Result<Proof, Failure> {
    if let Some(rule) = plan::hopeless(model) {
        return Err(model.blame(rule));
    }
    let mut relations = Relations::new(model);
    let mut ranks = vec![Rank::default(); model.table.nodes.len()];
    let mut norms = Vec::new();
    for (level, component) in model.components().iter().enumerate() {
        if !component.rules.is_empty() {
            let (steps, effort) = (
                plan::full(component, model),
                Effort::new(MAX_EFFORT, budget),
            );
            match plan::rank(component, steps, model, &mut relations, &effort)? {
                (Ranking::Found(found), used, _) => {
                    found
                        .into_iter()
                        .for_each(|(node, rank)| ranks[node] = rank);
                    norms.extend(used);
                }
                (Ranking::Stuck(rule), ..) => return Err(model.blame(rule)),
            }
        }
        component
            .nodes
            .iter()
            .for_each(|&node| ranks[node].level = level);
    }
    norms.arrange();
    norms.dedup();
    Ok(Proof {
        integer_inputs,
        table: model.table.clone(),
        invariants: relations.into_invariants(&norms),
        norms,
        ranks,
    })
}

/// Bounds the numeric work, so that a verdict does not depend on the machine's load.
pub struct Effort<'a> {
    budget: &'a Budget,
    left: Cell<usize>,
}

impl Effort<'_> {
    fn new(units: usize, budget: &Budget) -> Effort<'_> {
        let left = Cell::new(units);
        Effort { budget, left }
    }

    fn spend(&self, work: usize) -> Result<(), Obstacle> {
        if !self.budget.charge(FUEL_PER_EFFORT * work) || self.budget.is_late() {
            return Err(Obstacle::OutOfTime);
        }
        self.left.set(
            self.left
                .get()
                .checked_sub(work)
                .ok_or(Obstacle::TooManyPaths)?,
        );
        Ok(())
    }

    fn image(
        &self,
        constraints: &[Constraint],
        outputs: &[Linear],
    ) -> Result<Polyhedron, Obstacle> {
        let linears = constraints.iter().map(|it| &it.linear).chain(outputs);
        let space = Vec::from_iter(
            linears
                .flat_map(Linear::dimensions)
                .collect::<BTreeSet<_>>(),
        );
        let rows = 1 + constraints.len() + outputs.len();
        self.spend(rows + (rows + space.len()) * space.len().pow(2) / 512)?;
        let image = Polyhedron::image(constraints, outputs, &space);
        self.spend(image.rays.len())?;
        Ok(image)
    }
}
