//! One table for all the queries of a program. It tells only modes apart. A node is never widened,
//! so once a query is complete its nodes are final, and later queries only add theirs.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::generalize::{join, truncate};
use super::{Hints, Model, hints};
use crate::analysis::termination::semantics::{
    Call, Gap, Implication, Kind, Node, Outcome, Pattern, ROOT, Table, execute,
};
use crate::analysis::{Budget, Problem, Query, Scope};
use crate::term::{Atom, Indicator};

/// One query adds this many nodes for a predicate, or for one that is given goals, before its
/// further calls share a node that knows nothing of their arguments.
const MAX_VERSIONS: [usize; 2] = [32, 200];
/// Past this many paths through a clause, its further branches are merged.
const MAX_PATHS: usize = 4;

pub struct Nodes<'a> {
    problem: &'a Problem,
    hints: &'a Hints,
    pub model: Model,
    /// The nodes that could not be followed to their ends.
    pub blocked: FxHashSet<usize>,
    /// The predicates whose calls are no longer followed.
    pub abandoned: FxHashSet<Indicator>,
    /// Those that the checker does not have yet.
    pub new_routes: Vec<(Call, usize)>,
    by_call: FxHashMap<Call, usize>,
}

/// The work on one query.
#[derive(Default)]
struct Agenda {
    stale: BTreeSet<usize>,
    callers: FxHashMap<usize, FxHashSet<usize>>,
    versions: FxHashMap<Option<Indicator>, usize>,
}

impl Agenda {
    /// The node's answers have changed.
    fn touch(&mut self, node: usize) {
        self.stale.insert(node);
        self.stale
            .extend(self.callers.get(&node).into_iter().flatten());
    }
}

impl<'a> Nodes<'a> {
    pub fn new(problem: &'a Problem, hints: &'a Hints) -> Nodes<'a> {
        let root = Node {
            call: Call::of_query(&Query::of(Indicator::new(Atom::TRUE, 0), |_| false), false),
            answers: Vec::new(),
        };
        let table = Table {
            skeleton: hints.skeleton.clone(),
            nodes: vec![root],
            changed: hints::asserted(&problem.program),
            max_paths: Some(MAX_PATHS),
            ..Table::default()
        };
        let outcomes = vec![Outcome::default()];
        Nodes {
            problem,
            hints,
            model: Model { table, outcomes },
            blocked: FxHashSet::default(),
            abandoned: FxHashSet::default(),
            new_routes: Vec::new(),
            by_call: FxHashMap::default(),
        }
    }

    /// Makes this the root's call, and adds the nodes that it leads to.
    pub fn complete(&mut self, query: Call, budget: &Budget) {
        self.model.table.nodes[ROOT].call = query;
        self.model.outcomes[ROOT] = Outcome::default();
        self.blocked.remove(&ROOT);
        let mut agenda = Agenda::default();
        agenda.stale.insert(ROOT);
        while let Some(node) = agenda.stale.pop_last() {
            if self.blocked.contains(&node) {
                continue;
            }
            let Ok(mut outcome) = execute(self.problem, &self.model.table, node, budget) else {
                self.block(node, &mut agenda);
                continue;
            };
            for callee in outcome.rules.iter().filter_map(Implication::callee) {
                agenda.callers.entry(callee).or_default().insert(node);
            }
            for gap in std::mem::take(&mut outcome.gaps) {
                agenda.stale.insert(node);
                match gap {
                    Gap::Call(call) => self.route(call, &mut agenda),
                    Gap::Answer(answer) => self.add_answer(node, &answer, &mut agenda),
                    _ => self.block(node, &mut agenda),
                }
            }
            self.model.outcomes[node] = outcome;
        }
    }

    /// Lets the node answer anything, so that the calls after it are still found.
    fn block(&mut self, node: usize, agenda: &mut Agenda) {
        self.blocked.insert(node);
        let Node { call, answers } = &mut self.model.table.nodes[node];
        let kinds = &call.pattern.kinds;
        let tuple = Query::of(Indicator::new(Atom::COMMA, kinds.len() as u32), |_| false);
        let kind = |var: u32| kinds[var as usize].max(Kind::Any);
        *answers = vec![Pattern::new(tuple.goal.view(), kind)];
        agenda.touch(node);
    }

    fn route(&mut self, call: Call, agenda: &mut Agenda) {
        if self.model.table.routes.contains_key(&call) {
            return;
        }
        let predicate = call.pattern.term.view().indicator();
        let goals = predicate.and_then(|it| self.hints.goals.get(&it));
        let mut key = Call {
            scope: call.scope,
            pattern: self.simplified(&call.pattern, goals.map_or(&[], Vec::as_slice)),
        };
        if !self.by_call.contains_key(&key) {
            let versions = agenda.versions.entry(predicate).or_default();
            *versions += 1;
            if *versions > MAX_VERSIONS[usize::from(goals.is_some())] {
                key.pattern = self.simplified(&call.pattern, &[]);
                key.pattern.kinds.fill(Kind::Any);
            }
        }
        let known = self.by_call.get(&key).copied();
        let node = known.unwrap_or_else(|| self.add_node(key, agenda));
        self.new_routes.push((call.clone(), node));
        self.model.table.routes.insert(call, node);
    }

    fn add_node(&mut self, call: Call, agenda: &mut Agenda) -> usize {
        let (node, predicate) = (
            self.model.outcomes.len(),
            call.pattern.term.view().indicator(),
        );
        let is_abandoned =
            call.scope == Scope::User && predicate.is_some_and(|it| self.abandoned.contains(&it));
        self.by_call.insert(call.clone(), node);
        let answers = Vec::new();
        self.model.table.nodes.push(Node { call, answers });
        self.model.outcomes.push(Outcome::default());
        agenda.stale.insert(node);
        if is_abandoned {
            self.block(node, agenda);
        }
        node
    }

    fn add_answer(&mut self, node: usize, answer: &Pattern, agenda: &mut Agenda) {
        let answer = self.simplified(answer, &[]);
        let answers = &mut self.model.table.nodes[node].answers;
        let joined = answers
            .pop()
            .map(|it| join(&it, &answer, &self.hints.skeleton));
        answers.push(joined.unwrap_or(answer));
        agenda.touch(node);
    }

    fn simplified(&self, pattern: &Pattern, goals: &[usize]) -> Pattern {
        let mut simple = truncate(pattern, 0, goals, &self.hints.skeleton);
        for kind in simple.kinds.iter_mut().filter(|_| !self.hints.counts) {
            *kind = Kind::Ground.min(*kind);
        }
        simple
    }
}
