//! Building a table with no gaps: the calls that a query leads to, and their answers.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::generalize::{join, truncate};
use crate::analysis::termination::semantics::{
    Blocked, Call, Gap, Kind, Node, Obstacle, Outcome, Pattern, ROOT, Rule, Table, execute,
};
use crate::analysis::{Budget, Problem};
use crate::term::Indicator;

/// Past this many nodes, a predicate's further calls are told apart by their modes alone.
const MAX_VERSIONS: usize = 12;
/// A node with more answer patterns than this gets one for them all.
const MAX_ANSWERS: usize = 8;
/// The callees of a node with more paths than this get one answer pattern each.
const MAX_PATHS: usize = 200;
/// A larger pattern is cut to `KEPT_DEPTH` levels.
const MAX_PATTERN: usize = 160;
const KEPT_DEPTH: usize = 3;

/// A table and what each of its nodes does. A node that the query does not reach does nothing.
pub struct Model {
    pub table: Table,
    pub outcomes: Vec<Outcome>,
}

impl Model {
    pub fn rules(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.outcomes.iter().flat_map(|outcome| &outcome.rules)
    }
}

/// What tells two calls, or two answers, apart.
#[derive(Clone, Copy)]
pub struct Precision {
    /// This many levels of constructors. With none, only modes count.
    pub depth: usize,
    /// Whether integers do, from other ground terms.
    pub counts: bool,
}

impl Precision {
    /// Patterns with the same key share one entry of the table.
    fn key(self, pattern: &Pattern, table: &Table) -> Pattern {
        let mut key = truncate(pattern, self.depth, &table.skeleton);
        let least = if self.depth == 0 {
            Kind::Any
        } else {
            Kind::Fresh
        };
        let most = if self.counts {
            Kind::Exact
        } else {
            Kind::Ground
        };
        key.kinds
            .iter_mut()
            .for_each(|kind| *kind = (*kind).clamp(least, most));
        key
    }
}

#[derive(Default)]
struct Entry {
    outcome: Outcome,
    callers: BTreeSet<usize>,
    has_one_answer: bool,
}

struct Tabulation {
    table: Table,
    precision: Precision,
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
    let mut work_left: usize = if precision.depth == 0 {
        20_000_000
    } else {
        1_000_000
    };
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
            Err(blocked) => return Err(blocked),
        }
    }
    Ok(tabulation.finish())
}

impl Tabulation {
    fn update(&mut self, node: usize, mut outcome: Outcome) {
        for callee in outcome.rules.iter().filter_map(Rule::callee) {
            self.entries[callee].callers.insert(node);
        }
        let mut calls = Vec::new();
        for gap in std::mem::take(&mut outcome.gaps) {
            self.stale.insert(node);
            match gap {
                Gap::Call(call) => calls.push(call),
                Gap::Answer(answer) => self.add_answer(node, &answer),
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
        let versions = self
            .versions
            .entry(call.pattern.term.view().indicator())
            .or_default();
        let key_at = |depth| Call {
            scope: call.scope,
            pattern: Precision {
                depth,
                ..self.precision
            }
            .key(&call.pattern, &self.table),
        };
        let mut key = key_at(self.precision.depth);
        if *versions >= MAX_VERSIONS && !self.by_key.contains_key(&key) {
            key = key_at(0);
        }
        *versions += usize::from(!self.by_key.contains_key(&key));
        let pattern = self.simplified(&call.pattern);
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
        let (table, answer) = (&self.table, self.simplified(answer));
        let answers = &table.nodes[node].answers;
        let shape = |pattern| self.precision.key(pattern, table);
        let has_one_answer = self.entries[node].has_one_answer;
        match answers
            .iter()
            .position(|known| has_one_answer || shape(known) == shape(&answer))
        {
            Some(index) => {
                self.table.nodes[node].answers[index] =
                    join(&answers[index], &answer, &table.skeleton)
            }
            None => self.table.nodes[node].answers.push(answer),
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

    fn simplified(&self, pattern: &Pattern) -> Pattern {
        match self.precision.depth {
            0 => truncate(pattern, 0, &self.table.skeleton),
            _ if pattern.term.view().size() > MAX_PATTERN => {
                truncate(pattern, KEPT_DEPTH, &self.table.skeleton)
            }
            _ => pattern.clone(),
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
            let callees = outcomes[node].rules.iter().filter_map(Rule::callee);
            pending.extend(callees.filter(|&callee| seen.insert(callee)));
        }
        Model {
            table: self.table,
            outcomes,
        }
    }
}
