//! All that is known of a looping query when edits are proposed for it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::conduct::{Conduct, Outline};
use super::points::{Part, Points, Put};
use super::slice::{Slicer, Survey};
use super::values::Samples;
use super::written::{Rule, Site};
use crate::arrange::Arrange;
use crate::interpreter::Workbench;
use crate::loops::LoopReport;
use crate::program::{Clause, Record};
use crate::syntax::{Location, ReadFlags, Span};
use crate::term::{Atom, FlatTerm, Indicator, Term};

/// The predicates outside the slice that are looked at.
const MOST_BYSTANDERS: usize = 30;
/// The facts of a predicate with more clauses than this are not read.
const MOST_CLAUSES: usize = 200;
const LARGEST_CLAUSE: usize = 2000;

pub struct Case {
    /// The query, and then the clauses that may be edited, those of a predicate together.
    pub rules: Vec<Rule>,
    pub outline: Outline,
    /// Where all the clauses of each of their predicates are.
    pub places: FxHashMap<Indicator, Vec<Span>>,
    /// The predicates of which something is in the slice.
    pub suspects: FxHashSet<Indicator>,
    /// The different answers that the query gave.
    pub seen: Vec<FlatTerm>,
    /// Whether new ones kept coming.
    pub is_flood: bool,
    /// The work after which the query had been everywhere that it gets to.
    pub settled: u64,
    /// Each rule as it was loaded.
    loaded: FxHashMap<(usize, Span), Arc<Clause>>,
}

impl Case {
    /// `None` if the query ends on the copy. See [`Slicer::survey`] for `long`.
    pub fn new(
        bench: &mut Workbench,
        query: &Clause,
        report: &LoopReport,
        long: u64,
        until: u64,
    ) -> Option<Case> {
        let outline = Outline::new(&bench.original);
        let points = Points::new(&bench.original, query, |_| true);
        let slicer = Slicer {
            points: &points,
            outline: &outline,
            until,
        };
        let survey = slicer.survey(bench, report, long, Put::Sampler)?;
        let is_left = slicer.slice(bench, &survey);
        let is_sliced = |part: &Part| part.points.clone().any(|point| is_left[point]);
        let Survey { probe, settled, .. } = survey;
        let suspects: FxHashSet<_> = (points.parts.iter().filter(|it| is_sliced(it)))
            .filter_map(|it| it.predicate)
            .collect();
        let flags = bench.original.state::<ReadFlags>().clone();
        let read = |part: &Part| {
            let is_small = part.clause.term.view().size() <= LARGEST_CLAUSE;
            let operators = &bench.original.operators;
            let mut rule =
                is_small.then(|| Rule::read(&part.clause, part.predicate, operators, &flags))??;
            let component = |it| outline.graph.component_of(it);
            for call in &mut rule.calls {
                call.is_recursive = part
                    .predicate
                    .is_some_and(|it| component(it) == component(call.callee));
            }
            rule.samples = Samples::new(&rule, part, &points, &probe);
            let ends = part.points.clone().filter(|&point| is_left[point]);
            rule.sliced = ends
                .map(|point| points.span(part, point).map_or(u32::MAX, |it| it.end))
                .max();
            Some(rule)
        };
        let (mut rules, mut places, mut loaded) =
            (Vec::new(), FxHashMap::default(), FxHashMap::default());
        let mut bystanders = 0;
        for parts in points.parts.chunk_by(|a, b| a.predicate == b.predicate) {
            if let Some(predicate) = parts[0].predicate {
                let is_reached = parts
                    .iter()
                    .flat_map(|it| it.points.clone())
                    .any(|it| probe.passed(it) > 0);
                bystanders += usize::from(is_reached && !suspects.contains(&predicate));
                let is_wanted =
                    suspects.contains(&predicate) || is_reached && bystanders <= MOST_BYSTANDERS;
                match in_one_file(parts).filter(|_| is_wanted) {
                    Some(spans) => places.insert(predicate, spans),
                    None => continue,
                };
            }
            for part in parts
                .iter()
                .filter(|it| parts.len() <= MOST_CLAUSES || !it.clause.is_fact())
            {
                if let Some(rule) = read(part) {
                    loaded.insert(key(&rule.place), part.clause.clone());
                    rules.push(rule);
                }
            }
        }
        let is_flood = 2 * probe.last_news > probe.work || probe.answers.len() > 100;
        rules.first()?.predicate.is_none().then_some(Case {
            settled: settled.max(if is_flood { 0 } else { probe.last_news }),
            seen: probe.answers,
            rules,
            outline,
            places,
            suspects,
            is_flood,
            loaded,
        })
    }

    pub fn query(&self) -> &Rule {
        &self.rules[0]
    }

    /// The rules of the same predicate, itself included.
    pub fn siblings<'a>(&'a self, rule: &'a Rule) -> impl Iterator<Item = &'a Rule> + Clone {
        self.rules
            .iter()
            .filter(|it| it.predicate == rule.predicate)
    }

    /// The same, if they are all its clauses and no more can come.
    pub fn definition<'a>(&'a self, rule: &'a Rule) -> Option<Vec<&'a Rule>> {
        let (predicate, rules) = (rule.predicate?, Vec::from_iter(self.siblings(rule)));
        let is_whole = rules.len() == self.places.get(&predicate)?.len();
        (is_whole && !self.outline.rules.get(predicate)?.dynamic).then_some(rules)
    }

    /// One recursive rule of each predicate in the slice.
    pub fn recursions(&self) -> impl Iterator<Item = &Rule> {
        let predicates = self.rules.chunk_by(|a, b| a.predicate == b.predicate);
        predicates.filter_map(|rules| {
            rules
                .iter()
                .find(|it| it.sliced.is_some() && it.is_recursive())
        })
    }

    /// What a goal may do. One that takes input in a grammar rule depends on its place.
    pub fn conduct(&self, site: Site) -> Conduct {
        let (rule, span) = (site.rule, site.rule.span(site.goal()));
        let clause = self.loaded(rule);
        let is_plain = !site.sequence.is_grammar || site.goal() != site.term() || site.is_cut();
        let position = clause
            .spans
            .iter()
            .position(|&it| it == span)
            .filter(|_| is_plain);
        position.map_or(Conduct::PLACED, |at| {
            self.outline.conduct(clause.term.view().at(at))
        })
    }

    /// Whether a goal calls the built-in or library predicate of this name and arity.
    pub fn is_provided(&self, site: Site, parts: (&str, u32)) -> bool {
        let position = site.rule.whole().position_of(site.goal());
        let mut calls = site
            .rule
            .calls
            .iter()
            .filter(|it| Some(it.position) == position);
        calls.any(|it| it.callee.parts() == parts && !self.outline.is_own(it.callee))
    }

    /// Whether a new goal of this name and arity would mean the library's predicate.
    pub fn provides(&self, name: &str, arity: u32) -> bool {
        !self.outline.is_own(Indicator::new(Atom::new(name), arity))
    }

    /// The first of these names that no predicate of this arity has.
    pub fn free_name(&self, wanted: &[String], arity: u32) -> Option<String> {
        let is_free = |name: &&String| {
            self.provides(name, arity)
                && Record::of(Indicator::new(Atom::new(name), arity)).is_none()
        };
        wanted
            .iter()
            .find(is_free)
            .map(|it| crate::syntax::quote_atom(Atom::new(it)).into())
    }

    /// The names of the values in an answer.
    pub fn shown(&self) -> Vec<&'static str> {
        let names = self.query().variables().map(|it| self.query().name(it));
        let mut names: Vec<_> = names.filter(|it| !it.starts_with('_')).collect();
        names.arrange();
        names
    }

    pub fn loaded(&self, rule: &Rule) -> &Arc<Clause> {
        &self.loaded[&key(&rule.place)]
    }

    /// Whether the query asks for more than yes or no.
    pub fn has_outputs(&self) -> bool {
        !self.shown().is_empty()
    }
}

fn key(place: &Location) -> (usize, Span) {
    (Arc::as_ptr(&place.source).addr(), place.span)
}

/// The places of a predicate's clauses, if one of the user's files has them all.
fn in_one_file(parts: &[Part]) -> Option<Vec<Span>> {
    let source = &parts[0].clause.location.as_ref()?.source;
    let span = |part: &Part| {
        let place = part.clause.location.as_ref()?;
        (Arc::ptr_eq(&place.source, source) && source.path.is_some()).then_some(place.span)
    };
    parts.iter().map(span).collect()
}

/// Whether two parts of a clause are the same, where any two variables that have no name are.
pub fn are_alike(clause: &Clause, left: Term, right: Term) -> bool {
    let is_nameless = |term: Term| {
        term.as_var()
            .is_some_and(|it| clause.var_name(it).is_none())
    };
    let mut pairs = super::values::counterparts(left, right).into_iter();
    pairs.all(|(left, right)| left == right || is_nameless(left) && is_nameless(right))
}
