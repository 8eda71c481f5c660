//! The results of earlier surveys, for as long as no clause that they rest on has changed.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;
use crate::analysis::termination::Doubt;
use crate::analysis::{Summary, Verdict};
use crate::program::{Clause, Effect, Predicate, Program, Record, calls};
use crate::syntax::Location;
use crate::term::{Indicator, atom};

#[derive(Default)]
pub struct Memory {
    program: Option<Program>,
    pub(super) summaries: FxHashMap<Indicator, Arc<Summary>>,
    /// The verdicts on the program's own calls, and whether each was taken for a source of doubt.
    calls: FxHashMap<Indicator, Vec<(bool, Verdict)>>,
}

impl Memory {
    pub(super) fn recall(&self, doubt: &Doubt) -> Option<Verdict> {
        let mut known = self.calls.get(&doubt.query.predicate())?.iter();
        let found = known.find(|it| it.0 == doubt.is_source && it.1.query == doubt.query);
        found.map(|it| it.1.clone())
    }

    pub(super) fn note(&mut self, doubt: &Doubt, verdict: &Verdict) {
        if self.recall(doubt).is_none() {
            let known = self.calls.entry(doubt.query.predicate()).or_default();
            known.push((doubt.is_source, verdict.clone()));
        }
    }

    /// Forgets what the differences from the last program can affect, and moves the rest to its new lines.
    pub(super) fn revise(&mut self, new: &Program, outline: &Outline) {
        let old = self.program.replace(new.clone());
        let Some(old) = old.filter(|old| has_same_flags(old, new)) else {
            self.summaries.clear();
            return self.calls.clear();
        };
        let all = old
            .predicates()
            .iter()
            .chain(new.predicates())
            .map(|it| it.indicator);
        let is_same = |&it: &Indicator| old.get(it).zip(new.get(it)).is_some_and(is_unchanged);
        let changed: FxHashSet<_> = all.filter(|it| !is_same(it)).map(|it| it.name).collect();
        // The outline knows only the names that are still defined.
        let mentions_one = |clause: &Arc<Clause>| {
            let mut functors = clause.term.symbols().iter().filter_map(|it| it.indicator());
            functors.any(|it| changed.contains(&it.name)) || may_use_any(clause)
        };
        let users = new
            .predicates()
            .iter()
            .filter(|it| !changed.is_empty() && it.clauses.iter().any(mentions_one));
        let mut affected = FxHashSet::default();
        for name in users
            .map(|it| it.indicator.name)
            .chain(changed.iter().copied())
        {
            outline.dependents(name, &mut affected);
        }
        self.summaries.retain(|it, _| !affected.contains(&it.name));
        self.calls.retain(|it, _| !affected.contains(&it.name));
        let moves = Moves::new(&old, new);
        let findings = self
            .summaries
            .values_mut()
            .flat_map(|it| &mut Arc::make_mut(it).findings);
        let calls = self.calls.values_mut().flatten().map(|it| &mut it.1);
        for verdict in findings.map(|it| &mut it.verdict).chain(calls) {
            let links = verdict.chain.iter_mut().flat_map(|link| {
                let clause = link.clause.as_mut().and_then(|it| it.location.as_mut());
                [link.call.as_mut(), clause]
            });
            links
                .chain([verdict.location.as_mut()])
                .flatten()
                .for_each(|it| moves.follow(it));
        }
    }
}

fn has_same_flags(old: &Program, new: &Program) -> bool {
    let flags = |it: &Program| {
        [
            it.iso,
            it.unknown_fails,
            it.occurs_check,
            it.floundering_raises,
            it.floundering_waits,
            it.get(Indicator::new(atom!("portray"), 1)).is_some(),
        ]
    };
    flags(old) == flags(new)
        && old.read_flags == new.read_flags
        && old.unsettled.is_empty()
        && new.unsettled.is_empty()
}

fn is_unchanged((old, new): (&Predicate, &Predicate)) -> bool {
    let [before, after] = [old, new].map(|it| it.clauses.iter().map(|clause| &clause.term));
    (old.dynamic, old.tabled, &old.aggregation, &old.modes)
        == (new.dynamic, new.tabled, &new.aggregation, &new.modes)
        && before.eq(after)
}

/// Whether it may call or look at a predicate that it does not name.
fn may_use_any(clause: &Clause) -> bool {
    let inspects = |called| Record::of(called).is_some_and(|it| it.effect() == Effect::Inspects);
    calls(clause.body_term())
        .iter()
        .any(|call| call.indicator.is_none_or(inspects))
}

/// Each old clause and its new self, by the old one's source and start.
struct Moves<'a>(BTreeMap<(usize, u32), (&'a Clause, &'a Clause)>);

impl<'a> Moves<'a> {
    fn new(old: &'a Program, new: &'a Program) -> Moves<'a> {
        let pairs = old
            .predicates()
            .iter()
            .filter_map(|it| Some((it, new.get(it.indicator)?)));
        let clauses = pairs.flat_map(|(old, new)| old.clauses.iter().zip(&new.clauses));
        let keyed =
            clauses.filter_map(|(old, new)| Some((key(old.location.as_ref()?), (&**old, &**new))));
        Moves(keyed.collect())
    }

    fn follow(&self, place: &mut Location) {
        if let Some((_, (old, new))) = self.0.range(..=key(place)).next_back()
            && old.location.as_ref().is_some_and(|it| it.encloses(place))
            && let Some(mut moved) = new.location.clone()
        {
            let symbol = old.spans.iter().position(|&it| it == place.span);
            moved.span = symbol
                .and_then(|it| new.spans.get(it).copied())
                .unwrap_or(moved.span);
            *place = moved;
        }
    }
}

fn key(place: &Location) -> (usize, u32) {
    (Arc::as_ptr(&place.source).addr(), place.span.start)
}
