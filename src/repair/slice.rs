//! Failure slices (Neumerkel and Mesnard, *Localizing and explaining reasons for non-terminating logic
//! programs with failure-slices*, 1999).
//!
//! The paper enumerates the slices that an analysis cannot rule out, and runs each. Here one small
//! slice is found greedily: `false` stays at each point in turn if the query still outruns its
//! bound on work. The paper's programs are pure. In others, `false` goes only where it cannot change
//! what a cut, a condition or a side effect does on the way.

use rustc_hash::FxHashSet;

use super::conduct::Outline;
use super::points::{Part, Points, Put};
use crate::interpreter::{End, Probe, Workbench};
use crate::loops::LoopReport;
use crate::machine::Machine;
use crate::program::{Clause, Effect, Logic, Record, calls};
use crate::syntax::{Location, Span};
use crate::term::{Atom, Indicator, Term};

/// The least work after which a run is taken to go on for ever.
const SHORT_RUN: u64 = 8_000;
/// The work that `:why` may do, and the part of it that goes into one long run.
const WORK: u64 = 60_000_000;
const LONG_SHARE: u64 = 40;

pub struct Slice {
    /// The query, and the clauses of each predicate of which something is left.
    pub clauses: Vec<SlicedClause>,
    /// Whether it was seen to run on. If not, it holds the clauses on the report's chain.
    pub was_run: bool,
}

pub struct SlicedClause {
    pub location: Location,
    /// The query has none.
    pub predicate: Option<Indicator>,
    /// The goals that are left, each with whether `false` follows it.
    pub goals: Vec<(Span, bool)>,
    pub dropped: Vec<Span>,
    /// Whether it can still succeed.
    pub is_whole: bool,
}

impl SlicedClause {
    pub fn is_left(&self) -> bool {
        self.is_whole || !self.goals.is_empty()
    }
}

impl Slice {
    /// A small slice in which the query runs on.
    pub fn of_query(bench: &mut Workbench, query: &Clause, report: &LoopReport) -> Slice {
        let outline = Outline::new(&bench.original);
        let points = Points::new(&bench.original, query, |_| true);
        let slicer = Slicer {
            points: &points,
            outline: &outline,
            until: bench.spent + WORK,
        };
        match slicer.survey(bench, report, WORK / LONG_SHARE, Put::Marker) {
            Some(survey) => Slice::new(&points, &slicer.slice(bench, &survey), true),
            None => Slice::of_chain(&bench.original, query, report),
        }
    }

    /// The goals up to each call on a report's chain.
    pub fn of_chain(machine: &Machine, query: &Clause, report: &LoopReport) -> Slice {
        let points = Points::new(machine, query, |_| true);
        let calls: Vec<_> = report
            .chain
            .iter()
            .filter_map(|it| it.call.as_ref())
            .collect();
        let mut is_left = vec![false; points.all.len()];
        for part in &points.parts {
            let holds = |&point: &usize| calls.iter().any(|call| holds(&points, part, point, call));
            if let Some(last) = part.points.clone().rfind(holds) {
                is_left[part.points.start..=last].fill(true);
            }
        }
        Slice::new(&points, &is_left, false)
    }

    fn new(points: &Points, is_left: &[bool], was_run: bool) -> Slice {
        let is_alive = |part: &&Part| part.points.clone().any(|point| is_left[point]);
        let alive = points.parts.iter().filter(is_alive);
        let alive: FxHashSet<_> = alive.map(|part| part.predicate).collect();
        let shown = points
            .parts
            .iter()
            .filter(|it| alive.contains(&it.predicate));
        let sliced = |part: &Part| {
            let mut sliced = SlicedClause {
                location: part.clause.location.clone()?,
                predicate: part.predicate,
                goals: Vec::new(),
                dropped: Vec::new(),
                is_whole: part
                    .points
                    .clone()
                    .last()
                    .map_or(was_run, |end| is_left[end]),
            };
            for (point, span) in
                (part.points.clone()).filter_map(|it| Some((it, points.span(part, it)?)))
            {
                let is_last = !is_left[points.all[point].next];
                match sliced.goals.last_mut() {
                    _ if !is_left[point] => sliced.dropped.push(span),
                    // A part of a grammar rule may stand for two goals.
                    Some(last) if span.range().contains(&(last.0.start as usize)) => {
                        last.1 = is_last
                    }
                    _ => sliced.goals.push((span, is_last)),
                }
            }
            Some(sliced)
        };
        Slice {
            clauses: shown.filter_map(sliced).collect(),
            was_run,
        }
    }

    /// The goals that are left in the bodies of clauses.
    pub fn goals(&self) -> impl Iterator<Item = Location> {
        let clauses = self.clauses.iter().filter(|it| it.predicate.is_some());
        clauses.flat_map(|clause| {
            clause.goals.iter().map(|&(span, _)| Location {
                span,
                ..clause.location.clone()
            })
        })
    }
}

/// Whether a call is written in the goal after a point.
fn holds(points: &Points, part: &Part, point: usize, call: &Location) -> bool {
    let goal = points
        .goal(part, point)
        .filter(|_| !part.clause.spans.is_empty());
    let place = goal.and_then(|goal| part.clause.locate(goal));
    part.predicate.is_some() && place.is_some_and(|it| it.encloses(call))
}

pub(super) struct Slicer<'a> {
    pub points: &'a Points,
    pub outline: &'a Outline,
    /// The workbench's work at which to make do with what is found.
    pub until: u64,
}

/// A long run of the whole program.
pub(super) struct Survey {
    pub probe: Probe,
    /// The work after which it reached no new point.
    pub settled: u64,
    work: u64,
}

impl Slicer<'_> {
    /// Runs the query for `work`, or longer if it has not reached its loop by then. `None` if it ends.
    pub fn survey(
        &self,
        bench: &mut Workbench,
        report: &LoopReport,
        mut work: u64,
        put: Put,
    ) -> Option<Survey> {
        let points = self.points;
        let is_reported = |part: &Part, point| {
            (report.location.as_ref()).is_some_and(|call| holds(points, part, point, call))
        };
        let reported = (points.parts.iter())
            .find_map(|part| part.points.clone().find(|&point| is_reported(part, point)));
        loop {
            bench.renew();
            let probe =
                Some(points.run(bench, work, &|_| put)).filter(|it| it.end == End::Unfinished)?;
            let settled = probe.visits.iter().map(|it| it.first).max().unwrap_or(0);
            let has_arrived = reported.is_none_or(|point| probe.passed(point) > 0);
            if has_arrived && 4 * settled < work || bench.spent + 8 * work > self.until {
                return Some(Survey {
                    probe,
                    settled,
                    work,
                });
            }
            work *= 4;
        }
    }

    /// For each point, whether it is left in a small slice that outlasts the survey.
    pub fn slice(&self, bench: &mut Workbench, survey: &Survey) -> Vec<bool> {
        let points = self.points;
        let mut reached: Vec<_> = (0..points.all.len())
            .map(|it| survey.probe.passed(it) > 0)
            .collect();
        reached[points.parts[0].end()] = false;
        let is_fixed = self.fixed(&reached);
        let mut short = SHORT_RUN + 3 * survey.settled;
        while short < survey.work {
            let slices = [false, true]
                .map(|order| self.shrink(bench, reached.clone(), &is_fixed, order, short));
            let goals = |is_left: &Vec<bool>| Slice::new(points, is_left, true).goals().count();
            let (best, before) = (
                slices.into_iter().min_by_key(goals).unwrap_or_default(),
                bench.spent,
            );
            if self.run(bench, &best, survey.work).is_some() {
                return best;
            }
            // Only a long computation was left.
            short = 2 * short.max(bench.spent - before);
        }
        reached
    }

    /// The run of a slice, if it outruns the work.
    fn run(&self, bench: &mut Workbench, is_left: &[bool], work: u64) -> Option<Probe> {
        bench.renew();
        let put = |point: usize| {
            if is_left[point] {
                Put::Marker
            } else {
                Put::False
            }
        };
        Some(self.points.run(bench, work, &put)).filter(|it| it.end == End::Unfinished)
    }

    fn shrink(
        &self,
        bench: &mut Workbench,
        mut is_left: Vec<bool>,
        is_fixed: &[bool],
        backwards: bool,
        work: u64,
    ) -> Vec<bool> {
        let mut parts: Vec<_> = self.points.parts.iter().collect();
        if backwards {
            parts[1..].reverse();
        }
        for point in parts
            .into_iter()
            .flat_map(|part| part.points.clone())
            .skip(1)
        {
            if !is_left[point] || is_fixed[point] || bench.spent > self.until {
                continue;
            }
            is_left[point] = false;
            match self.run(bench, &is_left, work) {
                Some(probe) => (0..)
                    .zip(&mut is_left)
                    .for_each(|(at, it)| *it &= probe.passed(at) > 0),
                None => is_left[point] = true,
            }
        }
        is_left
    }

    /// The points at which `false` could change what the rest of the program does.
    fn fixed(&self, reached: &[bool]) -> Vec<bool> {
        let (points, outline) = (self.points, self.outline);
        let (mut is_fixed, mut observed) = (vec![false; reached.len()], FxHashSet::default());
        for part in &points.parts {
            let mut is_committed = false;
            for point in part.points.clone().rev().filter(|&point| reached[point]) {
                let Some(goal) = points.goal(part, point) else {
                    continue;
                };
                let here = points.all[point];
                // An all-solutions call that never returns shows nobody what it has found.
                let is_seen = self.observes(goal) && (reached[here.next] || !collects(goal));
                if is_committed || here.is_condition || is_seen {
                    observed.extend(outline.reach(goal));
                }
                is_committed |= goal.as_atom() == Some(Atom::CUT)
                    || outline.conduct(goal).effect > Effect::Inspects;
                is_fixed[point] = is_committed;
            }
        }
        for part in &points.parts {
            if part.predicate.is_some_and(|it| observed.contains(&it)) {
                is_fixed[part.points.clone()].fill(true);
            }
        }
        is_fixed
    }

    /// Whether a goal may succeed because one that it is given fails.
    fn observes(&self, goal: Term) -> bool {
        let looks = |called: Indicator| {
            let record = Record::of(called).filter(|_| !self.outline.is_own(called));
            record.is_some_and(|it| !it.goals.is_empty() && it.logic() > Logic::Moded)
        };
        goal.split::<1>(Atom::NOT).is_some()
            || calls(goal)
                .iter()
                .any(|call| call.indicator.is_some_and(looks))
    }
}

fn collects(goal: Term) -> bool {
    let name = goal.indicator().map(|it| it.name.as_str());
    matches!(name, Some("findall" | "bagof" | "setof" | "aggregate_all"))
}
