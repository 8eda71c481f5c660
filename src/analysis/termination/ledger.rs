//! Termination of many queries of one program, bottom-up: the call patterns, answer relations and
//! rankings that one query needs are found and checked once, and serve all later ones.
//!
//! As in Mesnard and Bagnara, "cTI: a constraint-based termination inference tool for ISO-Prolog"
//! (2005), a result is a condition on the arguments that settles many modes. They solve for the whole
//! formula over Booleans. Here each disjunct is a query of its own, with any term for the arguments
//! that it leaves open, so the general prover's semantics and checker serve, cuts and integers included.

use rustc_hash::{FxHashMap, FxHashSet};

use super::check::Register;
use super::explain;
use super::search::{Groups, Hints, Nodes};
use super::semantics::{Call, Kind, Outcome, ROOT};
use crate::analysis::{Attempt, Budget, Problem, Query, Scope};
use crate::arrange::Arrange;
use crate::syntax::Location;
use crate::term::Indicator;

/// An explanation looks at this many components, the nearest first.
const MAX_EXPLAINED: usize = 24;

pub struct Ledger<'a> {
    problem: &'a Problem,
    hints: &'a Hints,
    /// For each question.
    fuel: usize,
    /// What the questions have used since the last [`Ledger::renew`].
    spent: usize,
    /// Only its interrupt counts, so that what the ledger holds never depends on the clock.
    budget: Budget,
    nodes: Nodes<'a>,
    groups: Groups,
    register: Register<'a>,
    /// Of each group that the checker has confirmed.
    accounts: FxHashMap<usize, Account>,
}

struct Account {
    lines: Vec<String>,
    /// The errors and assumptions of the group and of all that it calls.
    caveats: Outcome,
}

/// A call of one of the program's predicates that is not known to end.
#[derive(Clone)]
pub struct Doubt {
    pub node: usize,
    /// Its outputs are the variables that are sure to be unbound.
    pub query: Query,
    pub site: Option<Location>,
    /// Whether each input holds a part of the caller's arguments, so that the caller's choice counts.
    pub passes_inputs: bool,
    /// Whether it is in doubt for more than the program's predicates that it calls.
    pub is_source: bool,
    /// Whether its own calls may be missing.
    pub is_blocked: bool,
}

impl<'a> Ledger<'a> {
    pub fn new(problem: &'a Problem, hints: &'a Hints, fuel: usize, budget: Budget) -> Ledger<'a> {
        let nodes = Nodes::new(problem, hints);
        Ledger {
            problem,
            hints,
            fuel,
            spent: 0,
            budget,
            register: Register::new(problem, nodes.model.table.clone()),
            nodes,
            groups: Groups::default(),
            accounts: FxHashMap::default(),
        }
    }

    /// Begins on another predicate or entry point. Each may ask for about two questions' fuel.
    pub fn renew(&mut self) {
        self.spent = 0;
    }

    fn is_spent(&self) -> bool {
        self.spent >= 2 * self.fuel
    }

    /// Follows no further calls of these predicates.
    pub fn abandon(&mut self, predicates: &[Indicator]) {
        self.nodes.abandoned.extend(predicates);
    }

    /// Whether a proof was found, which is not yet checked. The `open` variables may be any terms.
    pub fn seems_to_end(&mut self, query: &Query, open: &[u32]) -> bool {
        let call = Call::of_queries(query, open, self.hints.assumes_integers(query));
        !self.is_spent() && self.search(call).is_some()
    }

    /// The checked proof, without the assumption of integers if it can be had.
    pub fn prove(&mut self, query: &Query, open: &[u32]) -> Option<Attempt> {
        let assumes = self.hints.assumes_integers(query);
        let mut with = |integers| {
            let call = Call::of_queries(query, open, integers);
            let called = self.search(call.clone())?;
            self.confirm(&called)?;
            self.register
                .proves(call, &self.budget.apart(self.fuel))
                .then(|| Attempt::Terminating {
                    method: "ranking",
                    explanation: self.explanation(called, integers),
                    assumes_integers: integers,
                    stable: None,
                    ordered: None,
                })
        };
        with(false).or_else(|| assumes.then(|| with(true))?)
    }

    /// The groups that the query calls, if all seem to end.
    fn search(&mut self, query: Call) -> Option<Vec<usize>> {
        let [table, ranking] = [(); 2].map(|()| self.budget.apart(self.fuel));
        self.nodes.complete(query, &table);
        let called = self.groups.extend(&self.nodes, &ranking);
        self.spent += 2 * self.fuel - table.work_left()? - ranking.work_left()?;
        let ends = called
            .iter()
            .all(|&it| self.groups.all[it].argument.is_some());
        (ends && !self.is_query_blocked()).then_some(called)
    }

    /// Has the checker confirm these groups and all that they call, unless it has.
    fn confirm(&mut self, called: &[usize]) -> Option<()> {
        let (model, routes) = (
            &self.nodes.model,
            std::mem::take(&mut self.nodes.new_routes),
        );
        self.register.extend(&model.table.nodes, routes);
        let mut wanted = self.reached(called, usize::MAX, |it| !self.accounts.contains_key(&it));
        wanted.arrange();
        let budget = &self.budget.apart(usize::MAX);
        for number in wanted {
            let group = &self.groups.all[number];
            let argument = group.argument.as_ref()?;
            self.register
                .confirm(argument, &self.groups.invariants, budget)
                .then_some(())?;
            let component = model.component(&group.nodes);
            let account = Account {
                lines: explain::component(self.register.proof(), &component, self.problem, budget),
                caveats: self.caveats(&group.nodes, &group.callees),
            };
            self.accounts.insert(number, account);
        }
        Some(())
    }

    /// So many of the groups that these lead to through wanted ones, the nearest first.
    fn reached(
        &self,
        start: &[usize],
        most: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let (mut seen, mut found, mut next) = (FxHashSet::default(), Vec::new(), 0);
        let mut callees = start;
        loop {
            found.extend(
                callees
                    .iter()
                    .copied()
                    .filter(|&it| is_wanted(it) && seen.insert(it)),
            );
            match found.get(next).filter(|_| found.len() < most) {
                Some(&group) => (callees, next) = (&self.groups.all[group].callees, next + 1),
                None => return found,
            }
        }
    }

    fn caveats(&self, nodes: &[usize], callees: &[usize]) -> Outcome {
        let own = nodes.iter().map(|&it| &self.nodes.model.outcomes[it]);
        let mut all = Outcome::default();
        for part in own.chain(callees.iter().map(|it| &self.accounts[it].caveats)) {
            all.undefined.extend(&part.undefined);
            all.unbound_arithmetic = all.unbound_arithmetic.or(part.unbound_arithmetic.clone());
            all.failed_occurs_check |= part.failed_occurs_check;
        }
        all.undefined.arrange();
        all.undefined.dedup();
        all
    }

    fn explanation(&self, called: Vec<usize>, integers: bool) -> Vec<String> {
        let near = self.reached(&called, MAX_EXPLAINED, |_| true);
        let lines = near.iter().flat_map(|it| &self.accounts[it].lines).cloned();
        let caveats = self.caveats(&[ROOT], &called);
        explain::components(
            lines.collect(),
            near.len() >= MAX_EXPLAINED,
            integers,
            caveats,
        )
    }

    /// The calls in doubt that the query makes.
    pub fn doubts(&mut self, query: &Query) -> Vec<Doubt> {
        if self.is_spent() {
            return Vec::new();
        }
        self.seems_to_end(query, &[]);
        self.doubts_of(ROOT)
    }

    /// Whether the latest query could not be followed to its end.
    pub fn is_query_blocked(&self) -> bool {
        self.nodes.blocked.contains(&ROOT)
    }

    /// The calls in doubt that a node makes, itself or through the library.
    pub fn doubts_of(&self, node: usize) -> Vec<Doubt> {
        let model = &self.nodes.model;
        let (mut found, mut seen) = (Vec::new(), FxHashSet::from_iter([node]));
        let mut pending = vec![(node, None)];
        while let Some((caller, outer)) = pending.pop() {
            for rule in &model.outcomes[caller].rules {
                let callee = rule
                    .callee()
                    .filter(|&it| self.is_in_doubt(it) && seen.insert(it));
                let Some(callee) = callee else { continue };
                let site = rule.location.clone().or(outer.clone());
                let Call { scope, pattern } = &model.table.nodes[callee].call;
                if *scope == Scope::Library {
                    pending.push((callee, site));
                    continue;
                }
                let inputs = (0..).zip(&pattern.kinds).filter(|it| *it.1 != Kind::Fresh);
                let inputs: Vec<u32> = inputs.map(|it| it.0).collect();
                let given: FxHashSet<_> =
                    rule.head.iter().flat_map(|it| it.view().vars()).collect();
                let is_passed = |&var: &u32| {
                    rule.args[var as usize]
                        .view()
                        .vars()
                        .any(|it| given.contains(&it))
                };
                found.push(Doubt {
                    node: callee,
                    passes_inputs: caller == node && inputs.iter().all(is_passed),
                    query: Query {
                        goal: pattern.term.clone(),
                        inputs,
                    },
                    site,
                    is_source: self.is_source(callee),
                    is_blocked: self.nodes.blocked.contains(&callee),
                });
            }
        }
        found
    }

    fn is_in_doubt(&self, node: usize) -> bool {
        self.groups.all[self.groups.of_node[&node]]
            .argument
            .is_none()
    }

    fn is_source(&self, node: usize) -> bool {
        let model = &self.nodes.model;
        let is_library = |it: usize| model.table.nodes[it].call.scope == Scope::Library;
        self.groups.all[self.groups.of_node[&node]].is_recursive
            || self.nodes.blocked.contains(&node)
            || model
                .callees(node)
                .any(|it| is_library(it) && self.is_in_doubt(it))
    }
}
