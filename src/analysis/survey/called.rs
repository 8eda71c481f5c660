//! The modes in which the program itself calls its predicates, from its entry points down, and which
//! of them may not end.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::size;
use super::{Memory, Survey};
use crate::analysis::prediction::EXHAUSTION;
use crate::analysis::strategy::{prove, vetted};
use crate::analysis::termination::{Doubt, Ledger};
use crate::analysis::{Attempt, Outcome, Query, Technique, Verdict, guarded};
use crate::arrange::Arrange;
use crate::program::{ArgMode, calls};
use crate::syntax::Location;
use crate::term::Indicator;

/// No more modes of one predicate are followed.
const MAX_MODES: usize = 6;

/// Where the way to a call begins.
#[derive(Clone)]
pub enum Entry {
    /// A directive or a test.
    Goal(Option<Location>),
    Export(Indicator),
    /// `main`, or a predicate that nothing calls.
    Top(Indicator),
}

/// A call that is not known, nor predicted, to end.
pub struct Hazard {
    pub verdict: Verdict,
    /// None if it is the entry point itself.
    pub site: Option<Location>,
    pub entry: Entry,
}

impl Survey<'_> {
    /// Proved loops come first.
    pub(super) fn hazards(&self, memory: &mut Memory) -> Vec<Hazard> {
        let mut hazards = Vec::new();
        if let Err(fault) = guarded(|| self.walk(memory, &mut hazards))
            && let Some((entry, query)) = self.entries().pop()
        {
            let mut verdict = Verdict::unknown(&query);
            verdict.reason = Some(fault.to_string());
            hazards.push(Hazard {
                verdict,
                site: None,
                entry,
            });
        }
        hazards.arrange_by_key(|it| (!it.verdict.outcome.is_proved(), !it.verdict.outcome.loops()));
        hazards
    }

    fn walk(&self, memory: &mut Memory, hazards: &mut Vec<Hazard>) {
        let symbols = self.problem.program.predicates().iter().map(size).sum();
        let (mut ledger, mut pending) = (self.ledger(symbols), VecDeque::new());
        let mut followed: FxHashMap<Indicator, Vec<usize>> = FxHashMap::default();
        for (entry, query) in self.entries() {
            let doubts = self.doubts(&query, &mut ledger);
            if doubts.is_empty() || matches!(entry, Entry::Goal(_)) && self.is_exhausted(&query) {
                continue;
            }
            pending.extend(doubts);
            while let Some(mut doubt) = pending.pop_front().filter(|_| !self.is_stopped()) {
                let predicate = doubt.query.predicate();
                let nodes = followed.entry(predicate).or_default();
                if nodes.contains(&doubt.node) || nodes.len() == MAX_MODES {
                    continue;
                }
                nodes.push(doubt.node);
                doubt.is_source |= self.outline.graph.is_recursive(predicate);
                let verdict = memory
                    .recall(&doubt)
                    .unwrap_or_else(|| self.judge(&doubt, &mut ledger));
                if !self.is_stopped() {
                    memory.note(&doubt, &verdict);
                }
                if verdict.outcome == Outcome::Terminating {
                    continue;
                }
                pending.extend(ledger.doubts_of(doubt.node));
                if doubt.is_blocked {
                    let callees = self.outline.graph.callees(predicate).iter().copied();
                    pending.extend(self.guessed(callees, &mut ledger));
                }
                if doubt.is_source && !verdict.outcome.ends() {
                    let (site, entry) = (doubt.site, entry.clone());
                    add(
                        Hazard {
                            verdict,
                            site,
                            entry,
                        },
                        hazards,
                    );
                }
            }
        }
    }

    /// The calls in doubt that an entry point makes.
    fn doubts(&self, query: &Query, ledger: &mut Ledger) -> Vec<Doubt> {
        ledger.renew();
        let mut doubts = ledger.doubts(query);
        if ledger.is_query_blocked() {
            let callees = calls(query.goal.view())
                .into_iter()
                .filter_map(|it| it.indicator);
            doubts.extend(self.guessed(callees, ledger));
        }
        doubts
    }

    fn is_exhausted(&self, query: &Query) -> bool {
        let budget = self.budget().working(self.fuel_for_a_mode());
        let attempt = EXHAUSTION.attempt(self.problem, query, &budget);
        matches!(attempt, Attempt::Terminating { .. })
    }

    /// Those among calls whose modes could not be found.
    fn guessed(&self, callees: impl Iterator<Item = Indicator>, ledger: &mut Ledger) -> Vec<Doubt> {
        ledger.renew();
        let queries = callees.flat_map(|it| self.likely_queries(it));
        queries.flat_map(|it| ledger.doubts(&it)).collect()
    }

    /// A caller that is in doubt only for its callees may still end, by a cut or by its constants.
    fn judge(&self, doubt: &Doubt, ledger: &mut Ledger) -> Verdict {
        let (query, budget) = (&doubt.query, self.budget().working(self.fuel_for_a_mode()));
        if !doubt.is_source {
            return vetted(&self.outline.reach(query), query, |verdict| {
                prove(self.problem, &[(&EXHAUSTION, 0.5)], &budget, verdict);
            });
        }
        match self.derive(query, None, &budget) {
            Some((verdict, _)) => verdict,
            None if self.is_thorough() => self.analyze(query, &self.budget()),
            None => self.examine(query, None, ledger, &budget),
        }
    }

    fn entries(&self) -> Vec<(Entry, Query)> {
        let (program, graph) = (&self.problem.program, &self.outline.graph);
        let goals = program.goals.iter().map(|it| {
            (
                Entry::Goal(it.location.clone()),
                Query::concrete(it.goal.view()),
            )
        });
        let by_goals = program.goals.iter().flat_map(|it| calls(it.goal.view()));
        let mut called: FxHashSet<_> = by_goals
            .filter_map(|it| graph.component_of(it.indicator?))
            .collect();
        for (number, members) in graph.components().iter().enumerate() {
            let callees = members.iter().flat_map(|&it| graph.callees(it));
            called.extend(
                callees
                    .filter_map(|&it| graph.component_of(it))
                    .filter(|&it| it != number),
            );
        }
        let modules = &program.modules;
        let mut entries: Vec<_> = goals.collect();
        for predicate in program.predicates().iter().map(|it| it.indicator) {
            let (owner, name) = (
                modules.get(modules.owner(predicate)),
                modules.written(predicate),
            );
            let is_called = graph
                .component_of(predicate)
                .is_some_and(|it| called.contains(&it));
            let entry = match owner {
                Some(module) if module.exports.contains(&name) => Entry::Export(predicate),
                _ if !is_called || matches!(name.parts(), ("main", 0 | 1)) => Entry::Top(predicate),
                _ => continue,
            };
            entries.extend(
                self.likely_queries(predicate)
                    .into_iter()
                    .map(|it| (entry.clone(), it)),
            );
        }
        entries
    }

    /// The declared modes of one of the program's predicates, or else the one that asks least of it:
    /// every argument is ground.
    fn likely_queries(&self, predicate: Indicator) -> Vec<Query> {
        let declared =
            |mode: &Vec<_>| Query::of(predicate, |it| mode[it as usize] == ArgMode::Input);
        match self.problem.program.get(predicate) {
            Some(own) if own.modes.is_empty() => vec![Query::of(predicate, |_| true)],
            own => own.iter().flat_map(|it| &it.modes).map(declared).collect(),
        }
    }
}

/// Of the hazards at one place, keeps the surest, and of those the first of the innermost predicate.
fn add(new: Hazard, hazards: &mut Vec<Hazard>) {
    let is_twin = |old: &&mut Hazard| match (&old.verdict.location, &new.verdict.location) {
        (Some(old), Some(new)) => old.encloses(new) && new.encloses(old),
        _ => old.verdict.query == new.verdict.query,
    };
    let rank = |it: &Hazard| (it.verdict.outcome.is_proved(), it.verdict.outcome.loops());
    match hazards.iter_mut().find(is_twin) {
        Some(old) => {
            let is_inner = old.verdict.query.predicate() != new.verdict.query.predicate();
            if rank(&new) > rank(old) || rank(&new) == rank(old) && is_inner {
                *old = new;
            }
        }
        None => hazards.push(new),
    }
}
