//! Building a table with no gaps: the calls that a query leads to, and their answers.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::generalize::join;
use super::precision::Precision;
use crate::analysis::termination::semantics::{
    Blocked, Call, Gap, Implication, Node, Obstacle, Outcome, Pattern, ROOT, Relation, Table,
    execute,
};
use crate::analysis::{Budget, Problem};
use crate::syntax::Location;
use crate::term::Indicator;

/// A node with more answer patterns than this gets one for them all.
const MAX_ANSWERS: usize = 8;
/// The callees of a node with more paths than this get one answer pattern each.
const MAX_PATHS: usize = 200;
/// The work that a table may take, if it tells only modes apart and if it tells more.
const MAX_WORK: [usize; 2] = [20_000_000, 1_000_000];

/// A table and what each of its nodes does. A node that the query does not reach does nothing.
pub struct Model {
    pub table: Table,
    pub outcomes: Vec<Outcome>,
}

impl Model {
    pub fn rules(&self) -> impl Iterator<Item = &Implication> + Clone {
        self.outcomes.iter().flat_map(|outcome| &outcome.rules)
    }
}

#[derive(Default)]
struct Entry {
    outcome: Outcome,
    callers: BTreeSet<usize>,
    has_one_answer: bool,
}

struct Tabulation<'a> {
    table: Table,
    precision: Precision<'a>,
    entries: Vec<Entry>,
    by_key: FxHashMap<Call, usize>,
    versions: FxHashMap<Option<Indicator>, usize>,
    stale: BTreeSet<usize>,
}

/// Completes a table that has no nodes yet.
pub fn tabulate(
    problem: &Problem,
    table: Table,
    query: Call,
    precision: Precision,
    budget: &Budget,
) -> Result<Model, Blocked> {
    let mut tabulation = Tabulation {
        table,
        precision,
        entries: Vec::new(),
        by_key: FxHashMap::default(),
        versions: FxHashMap::default(),
        stale: BTreeSet::new(),
    };
    tabulation.add_node(query);
    let mut work_left = MAX_WORK[usize::from(precision.depth > 0 || precision.waits)];
    while let Some(node) = tabulation.stale.pop_last() {
        match execute(problem, &tabulation.table, node, budget) {
            Ok(outcome) => {
                work_left = work_left.checked_sub(outcome.work).ok_or(Blocked {
                    obstacle: Obstacle::TooManyPaths,
                    location: None,
                })?;
                let is_crowded = outcome.rules.len() + outcome.gaps.len() > MAX_PATHS;
                if !(is_crowded && tabulation.thin_out(node)) {
                    tabulation.update(node, outcome);
                }
            }
            Err(blocked)
                if blocked.obstacle == Obstacle::TooManyPaths && tabulation.thin_out(node) => {}
            Err(Blocked { obstacle, location }) => {
                let location = location.or_else(|| tabulation.call_site(node));
                return Err(Blocked { obstacle, location });
            }
        }
    }
    Ok(tabulation.finish())
}

impl Tabulation<'_> {
    fn update(&mut self, node: usize, mut outcome: Outcome) {
        for callee in outcome.rules.iter().filter_map(Implication::callee) {
            self.entries[callee].callers.insert(node);
        }
        let mut calls = Vec::new();
        for gap in std::mem::take(&mut outcome.gaps) {
            self.stale.insert(node);
            match gap {
                Gap::Call(call) => calls.push(call),
                Gap::Answer(answer) => self.add_answer(node, &answer),
                Gap::Dependency(relation, refuted) => {
                    let claimed = self.table.dependencies.entry(relation).or_default();
                    claimed.retain(|dependency| *dependency != refuted);
                    self.touch(node);
                }
                Gap::Change(predicate) => {
                    self.table.changed.insert(predicate);
                    self.stale.extend(0..self.entries.len());
                }
            }
        }
        // Routing may widen this very node, and the answers are tuples for its old pattern.
        calls.into_iter().for_each(|call| self.route(call));
        self.entries[node].outcome = outcome;
    }

    fn route(&mut self, call: Call) {
        let predicate = call.pattern.term.view().indicator();
        let versions = self.versions.entry(predicate).or_default();
        let key_among = |rivals| Call {
            scope: call.scope,
            pattern: self.precision.key(&call.pattern, rivals),
        };
        let mut key = key_among(0);
        if !self.by_key.contains_key(&key) {
            key = key_among(*versions);
            *versions += usize::from(!self.by_key.contains_key(&key));
        }
        let pattern = self.precision.simplified(&call.pattern);
        let node = match self.by_key.get(&key) {
            Some(&node) => node,
            None => self.add_node(Call {
                scope: call.scope,
                pattern: pattern.clone(),
            }),
        };
        let known = &mut self.table.nodes[node];
        if !known.call.pattern.covers(&pattern, &self.table.skeleton) {
            known.call.pattern = join(&known.call.pattern, &pattern, &self.table.skeleton);
            known.answers.clear();
            self.table.dependencies.remove(&Relation::answer(node, 0));
            self.touch(node);
        }
        self.by_key.insert(key, node);
        self.table.routes.insert(call, node);
    }

    fn add_node(&mut self, call: Call) -> usize {
        let node = self.entries.len();
        self.table.nodes.push(Node {
            call,
            answers: Vec::new(),
        });
        self.entries.push(Entry {
            has_one_answer: self.precision.depth == 0,
            ..Entry::default()
        });
        self.stale.insert(node);
        node
    }

    fn add_answer(&mut self, node: usize, answer: &Pattern) {
        let (table, answer) = (&self.table, self.precision.simplified(answer));
        let answers = &table.nodes[node].answers;
        let shape = |pattern| self.precision.key(pattern, 0);
        let has_one_answer = self.entries[node].has_one_answer;
        match answers
            .iter()
            .position(|known| has_one_answer || shape(known) == shape(&answer))
        {
            Some(index) => {
                self.table.nodes[node].answers[index] =
                    join(&answers[index], &answer, &table.skeleton)
            }
            None => {
                let claims = self.precision.dependencies(&table.nodes[node].call.pattern);
                if !claims.is_empty() {
                    self.table
                        .dependencies
                        .insert(Relation::answer(node, 0), claims);
                }
                self.table.nodes[node].answers.push(answer);
            }
        }
        if self.table.nodes[node].answers.len() > MAX_ANSWERS {
            self.merge_answers(node);
        }
        self.touch(node);
    }

    fn merge_answers(&mut self, node: usize) {
        let answers = std::mem::take(&mut self.table.nodes[node].answers).into_iter();
        let merged = answers.reduce(|one, other| join(&one, &other, &self.table.skeleton));
        self.table.nodes[node].answers.extend(merged);
        self.entries[node].has_one_answer = true;
        self.touch(node);
    }

    /// Leaves each of the node's callees one answer, so that it has fewer paths. False if they had.
    fn thin_out(&mut self, node: usize) -> bool {
        let forks = |&callee: &usize| {
            self.entries[callee].callers.contains(&node)
                && self.table.nodes[callee].answers.len() > 1
        };
        let callees: Vec<_> = (0..self.entries.len()).filter(forks).collect();
        callees
            .iter()
            .for_each(|&callee| self.merge_answers(callee));
        !callees.is_empty()
    }

    /// Where the user's program makes a call that leads to this node.
    fn call_site(&self, mut node: usize) -> Option<Location> {
        loop {
            let caller = self.entries[node]
                .callers
                .first()
                .copied()
                .filter(|&it| it < node)?;
            let mut rules = self.entries[caller].outcome.rules.iter();
            match rules
                .find(|rule| rule.callee() == Some(node))?
                .location
                .clone()
            {
                None => node = caller,
                site => return site,
            }
        }
    }

    fn touch(&mut self, node: usize) {
        self.stale.insert(node);
        self.stale.extend(&self.entries[node].callers);
    }

    fn finish(mut self) -> Model {
        let mut outcomes: Vec<_> = self.entries.iter().map(|_| Outcome::default()).collect();
        let (mut seen, mut pending) = (BTreeSet::from([ROOT]), vec![ROOT]);
        while let Some(node) = pending.pop() {
            outcomes[node] = std::mem::take(&mut self.entries[node].outcome);
            let callees = outcomes[node].rules.iter().filter_map(Implication::callee);
            pending.extend(callees.filter(|&callee| seen.insert(callee)));
        }
        Model {
            table: self.table,
            outcomes,
        }
    }
}
