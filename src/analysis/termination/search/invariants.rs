//! Linear relations among the arguments of calls and of answers, by abstract interpretation over
//! polyhedra (Cousot and Halbwachs; for argument sizes, Benoy and King). A relation is
//! analysed only when a ranking asks for it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::polyhedron::Polyhedron;
use super::{Effort, Model};
use crate::analysis::termination::graph::components;
use crate::analysis::termination::measure::{
    Constraint, Dimension, Families, Gauge, Invariants, Linear, Norm,
};
use crate::analysis::termination::semantics::{Implication, Kind, Obstacle, ROOT, Relation};

/// A relation is widened once it has grown this often, and given up after `MAX_GROWTH`.
const WIDENING_DELAY: usize = 3;
const MAX_GROWTH: usize = 24;
const MAX_DIMENSIONS: usize = 14;
const MAX_CONSTRAINTS: usize = 24;

pub struct Relations<'a> {
    model: &'a Model,
    /// The rules that call each node.
    calls: FxHashMap<Relation, Vec<&'a Implication>>,
    pub known: Families,
}

impl<'a> Relations<'a> {
    pub fn new(model: &'a Model) -> Relations<'a> {
        let mut all = Relations::of_answers(model, Families::default());
        for rule in model.rules().filter(|it| it.callee().is_some()) {
            all.calls.entry(rule.conclusion).or_default().push(rule);
        }
        all
    }

    /// Those that do not depend on who calls a node, some of which are known.
    pub fn of_answers(model: &'a Model, known: Families) -> Relations<'a> {
        let calls = FxHashMap::default();
        Relations {
            model,
            calls,
            known,
        }
    }

    /// The invariants of these relations. Each constraint mixes only norms of one family.
    pub fn find<'n>(
        &mut self,
        wanted: &[Relation],
        families: impl Iterator<Item = &'n [Norm]>,
        effort: &Effort,
    ) -> Result<Invariants, Obstacle> {
        let mut found = Invariants::default();
        for norms in families {
            let mut known = self.known.remove(norms).unwrap_or_default();
            for group in self.missing(wanted, &known) {
                if let Err(obstacle) = self.solve(&group, norms, &mut known, effort) {
                    known.extend(group.into_iter().map(|it| (it, Vec::new())));
                    self.known.insert(norms.to_vec(), known);
                    return Err(obstacle);
                }
            }
            for relation in wanted {
                let constraints = known.get(relation).into_iter().flatten();
                found
                    .entry(*relation)
                    .or_default()
                    .extend(constraints.cloned());
            }
            self.known.insert(norms.to_vec(), known);
        }
        found.retain(|_, constraints| !constraints.is_empty());
        Ok(found)
    }

    /// All that was found under these norms. Together it is inductive.
    pub fn into_invariants(self, norms: &[Norm]) -> Invariants {
        let mut all = Invariants::default();
        let families = self
            .known
            .into_iter()
            .filter(|(family, _)| family.iter().all(|it| norms.contains(it)));
        for (relation, constraints) in families.flat_map(|(_, known)| known) {
            all.entry(relation).or_default().extend(constraints);
        }
        all
    }

    /// The unknown relations that the wanted ones rest on, in recursive groups, the lowest first.
    fn missing(&self, wanted: &[Relation], known: &Invariants) -> Vec<Vec<Relation>> {
        let is_new = |relation: &Relation| {
            !known.contains_key(relation) && *relation != Relation::calls(ROOT)
        };
        let mut seen: BTreeSet<_> = wanted.iter().copied().filter(is_new).collect();
        let (mut pending, mut edges) = (Vec::from_iter(seen.clone()), Vec::new());
        while let Some(relation) = pending.pop() {
            edges.push((relation, relation));
            for rule in self.rules_for(relation) {
                let caller = rule.callee().map(|_| Relation::calls(rule.node));
                for needed in rule.premises().chain(caller).filter(is_new) {
                    pending.extend(seen.insert(needed).then_some(needed));
                    edges.push((relation, needed));
                }
            }
        }
        components(edges.into_iter())
    }

    fn rules_for(&self, relation: Relation) -> impl Iterator<Item = &'a Implication> {
        let own = relation
            .answer
            .map(|_| &self.model.outcomes[relation.node].rules);
        let answering = own
            .into_iter()
            .flatten()
            .filter(move |it| it.conclusion == relation);
        answering.chain(self.calls.get(&relation).into_iter().flatten().copied())
    }

    /// Grows a recursive group of relations from nothing until every rule preserves them.
    fn solve(
        &self,
        group: &[Relation],
        norms: &[Norm],
        known: &mut Invariants,
        effort: &Effort,
    ) -> Result<(), Obstacle> {
        known.extend(
            group
                .iter()
                .map(|&relation| (relation, vec![Constraint::contradiction()])),
        );
        let mut growth = vec![0; group.len()];
        let mut is_stale = vec![true; group.len()];
        while let Some(index) = is_stale.iter().position(|&stale| stale) {
            for index in index..group.len() {
                let relation = group[index];
                if !std::mem::take(&mut is_stale[index]) {
                    continue;
                }
                if let Some(grown) = self.grow(relation, norms, known, growth[index], effort)? {
                    known.insert(relation, grown);
                    growth[index] += 1;
                    for (stale, &other) in is_stale.iter_mut().zip(group) {
                        *stale |= self.rules_for(other).any(|rule| uses(rule, relation));
                    }
                }
            }
        }
        Ok(())
    }

    /// The relation's next constraints, unless its rules already preserve the present ones.
    fn grow(
        &self,
        relation: Relation,
        norms: &[Norm],
        known: &Invariants,
        growth: usize,
        effort: &Effort,
    ) -> Result<Option<Vec<Constraint>>, Obstacle> {
        let (old, space) = (&known[&relation], self.space(relation, norms));
        if old.is_empty() {
            return Ok(None);
        }
        if space.len() > MAX_DIMENSIONS || growth >= MAX_GROWTH {
            return Ok(Some(Vec::new()));
        }
        let unknowns: Vec<_> = space
            .iter()
            .map(|it| Linear::unknown(it.norm, it.var))
            .collect();
        let mut hull = Polyhedron::default();
        let is_void = |premise| {
            known
                .get(&premise)
                .is_some_and(|it| it.first().and_then(Constraint::truth) == Some(false))
        };
        for rule in self
            .rules_for(relation)
            .filter(|rule| !rule.premises().any(is_void))
        {
            let mut gauge = Gauge::new(rule, &self.model.table);
            let outputs: Vec<_> = unknowns.iter().map(|it| gauge.at_conclusion(it)).collect();
            for case in gauge.cases(norms, known) {
                hull.absorb(effort.image(&case, &outputs)?);
            }
        }
        if old
            .iter()
            .all(|constraint| hull.satisfies(constraint, &space))
        {
            return Ok(None);
        }
        hull.absorb(effort.image(old, &unknowns)?);
        let equations = |all: &[Constraint]| all.iter().filter(|it| it.is_equation).count();
        // Losing an equation can happen only so often, and needs no widening.
        let may_grow = |next: &Vec<_>| {
            next.len() <= MAX_CONSTRAINTS
                && (growth < WIDENING_DELAY || equations(next) < equations(old))
        };
        let mut next = match hull.constraints(&space).filter(may_grow) {
            Some(exact) => exact,
            None => {
                let mut kept = [old.clone(), thresholds(&unknowns)].concat();
                kept.retain(|constraint| hull.satisfies(constraint, &space));
                effort
                    .image(&kept, &unknowns)?
                    .constraints(&space)
                    .unwrap_or_default()
            }
        };
        let sizes = space
            .iter()
            .zip(&unknowns)
            .filter(|(dimension, _)| dimension.norm != Norm::Value);
        let implicit: Vec<_> = sizes.map(|(_, size)| size.at_least(0)).collect();
        next.retain(|constraint| !implicit.contains(constraint));
        Ok(Some(next))
    }

    /// The arguments that are worth relating.
    fn space(&self, relation: Relation, norms: &[Norm]) -> Vec<Dimension> {
        let table = &self.model.table;
        let matters = |norm, kind| match (norm, relation.answer) {
            (Norm::Value | Norm::Position(_), _) | (_, None) => {
                norm.is_settled(kind, &table.skeleton)
            }
            _ => kind != Kind::Fresh && kind != Kind::Integer,
        };
        let kinds = table
            .pattern(relation)
            .into_iter()
            .flat_map(|pattern| &pattern.kinds);
        let all = (0..).zip(kinds).flat_map(|(var, &kind)| {
            norms
                .iter()
                .map(move |&norm| (Dimension { norm, var }, kind))
        });
        all.filter(|(dimension, kind)| matters(dimension.norm, *kind))
            .map(|(dimension, _)| dimension)
            .collect()
    }
}

fn uses(rule: &Implication, relation: Relation) -> bool {
    relation == Relation::calls(rule.node) || rule.premises().any(|premise| premise == relation)
}

/// Simple constraints that widening keeps for as long as they hold.
fn thresholds(unknowns: &[Linear]) -> Vec<Constraint> {
    let differences = unknowns
        .iter()
        .flat_map(|one| unknowns.iter().map(|other| one.minus(other)));
    let expressions = unknowns
        .iter()
        .cloned()
        .chain(differences.filter(|it| it.as_constant().is_none()));
    expressions
        .flat_map(|it| [it.at_least(1), it.at_least(0)])
        .collect()
}
