//! Runs a candidate on a copy of the program, and weighs how far the result is from what its author
//! can have wanted.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::case::{Case, are_alike};
use super::edits::Edit;
use super::file::Change;
use super::layout::{Replacement, arrange, replaced};
use super::points::{Points, Put};
use crate::arrange::Arrange;
use crate::interpreter::{End, Probe, Workbench, read_query};
use crate::program::{Clause, calls};
use crate::syntax::Span;
use crate::term::{FlatTerm, Indicator, Term};

/// The penalties, on the scale of the candidates' costs.
const NO_ANSWER: u32 = 34;
/// More, if the query asks for values, unless the edit only puts right how the search goes.
const NO_VALUES: u32 = 18;
const FIRST_ANSWER_LOST: u32 = 30;
const ANSWERS_LOST: u32 = 20;
const UNBOUND_ANSWER: u32 = 14;
const REPEATED_ANSWER: u32 = 1;
const SINGLETON: u32 = 22;
const WHOLE_ARGUMENT: u32 = 9;
/// For a call that is the same as another, or as the head.
const REPEATED_GOAL: u32 = 14;
/// For a clause that never succeeds, and for one that leads to no answer.
const IDLE_CLAUSE: [u32; 2] = [9, 5];
const MOST_IDLE: u32 = 23;
const IDLE_RECURSION: u32 = 30;

/// One edit, or a few together.
#[derive(Clone)]
pub struct Candidate<'a> {
    pub edits: Vec<&'a Edit<'a>>,
    pub cost: u32,
    pub change: Option<Change>,
    /// The query to ask afterwards.
    pub query: String,
}

impl<'a> Candidate<'a> {
    /// `None` if the edits overlap, or are of two files.
    pub fn new(case: &Case, edits: Vec<&'a Edit<'a>>, cost: u32) -> Option<Candidate<'a>> {
        let gathered = |of_file: bool| {
            let own = edits
                .iter()
                .filter(|it| it.rule.predicate.is_some() == of_file);
            let mut replacements: Vec<Replacement> =
                own.flat_map(|it| it.replacements.clone()).collect();
            arrange(&mut replacements).then_some(replacements)
        };
        let mut sources = edits
            .iter()
            .filter(|it| it.rule.predicate.is_some())
            .map(|it| it.rule.source());
        let (source, replacements) = (sources.next(), gathered(true)?);
        sources
            .all(|it| source.is_some_and(|first| Arc::ptr_eq(first, it)))
            .then_some(())?;
        let query = case.query();
        let text = &query.source().text;
        let has_dot = query.place.text().ends_with('.')
            && query.span(query.whole()).end < query.place.span.end;
        let whole = Span {
            start: 0,
            end: query.place.span.end - u32::from(has_dot),
        };
        Some(Candidate {
            change: source.map(|source| Change {
                source: source.clone(),
                replacements,
            }),
            query: replaced(text, whole, &gathered(false)?),
            edits,
            cost,
        })
    }

    /// Edits that each keep the meaning do so together, unless one could disturb what the other rests on.
    fn keeps_meaning(&self) -> bool {
        let are_apart = |at: usize| {
            self.edits[..at]
                .iter()
                .all(|it| !std::ptr::eq(it.rule, self.edits[at].rule))
        };
        self.edits.iter().all(|it| it.keeps_meaning) && (1..self.edits.len()).all(are_apart)
    }

    fn predicates(&self) -> impl Iterator<Item = Indicator> {
        self.edits.iter().filter_map(|it| it.rule.predicate)
    }

    /// Makes the workbench's copy the edited program, and gives the query. Only the predicates that
    /// are edited are loaded again, so no directive of the file runs.
    pub fn stage(&self, case: &Case, bench: &mut Workbench) -> Option<Clause> {
        bench.renew();
        if let Some(Change {
            source,
            replacements,
        }) = &self.change
        {
            let predicates: Vec<_> = self.predicates().collect();
            let clauses = predicates.iter().flat_map(|it| &case.places[it]).copied();
            let mut spans: Vec<_> = clauses
                .chain(replacements.iter().map(|it| it.span))
                .collect();
            spans.arrange_by_key(|it| it.start);
            spans.dedup_by(|next, last| {
                let touches = next.start <= last.end;
                last.end = if touches {
                    last.end.max(next.end)
                } else {
                    last.end
                };
                touches
            });
            let text = spans
                .into_iter()
                .map(|span| replaced(&source.text, span, replacements) + "\n");
            bench
                .replace(&predicates, source, text.collect())
                .then_some(())?;
        }
        read_query(&mut bench.copy, &self.query).ok()
    }
}

/// A candidate under which the query ended.
pub struct Ending {
    pub answers: Vec<FlatTerm>,
    pub count: u64,
    pub keeps_meaning: bool,
    /// How many of the answers that the query gave it no longer gives.
    pub lost: usize,
    /// The candidate's cost with its penalties.
    pub score: u32,
}

pub enum Ruling {
    Ends(Ending),
    /// It ends, but is no cure.
    Useless,
    /// It does not load, or raises an error.
    Wrong,
    Unfinished,
}

pub fn judge(case: &Case, bench: &mut Workbench, candidate: &Candidate, work: u64) -> Ruling {
    let Some(query) = candidate.stage(case, bench) else {
        return Ruling::Wrong;
    };
    let is_watched = |it| {
        case.suspects.contains(&it)
            || !case.outline.is_own(it)
            || candidate.predicates().any(|own| own == it)
    };
    let points = Points::new(&bench.copy, &query, is_watched);
    let ends: FxHashSet<_> = points.parts[1..]
        .iter()
        .filter_map(|it| it.points.clone().last())
        .collect();
    let probe = points.run(bench, work, &|point| {
        if ends.contains(&point) {
            Put::Marker
        } else {
            Put::Nothing
        }
    });
    match probe.end {
        End::Exhausted => {}
        End::Error => return Ruling::Wrong,
        End::Unfinished | End::Interrupted => return Ruling::Unfinished,
    }
    let given: FxHashSet<_> = probe.answers.iter().collect();
    let is_lost = |it: &&FlatTerm| probe.has_all_answers && !given.contains(it);
    let lost = case.seen.iter().filter(is_lost).count();
    let must_keep = candidate.edits.iter().any(|it| it.must_keep_answers);
    if must_keep && lost > 0 || probe.count == 0 && !case.seen.is_empty() {
        return Ruling::Useless;
    }
    let keeps_meaning = candidate.keeps_meaning() && lost == 0;
    let is_open = |answers: &[FlatTerm]| answers.iter().any(|it| !it.view().is_ground());
    let is_table = candidate.edits.iter().any(|it| it.kind.name == "table");
    let penalties = [
        (probe.count == 0, NO_ANSWER),
        (
            probe.count == 0 && case.has_outputs() && (is_table || !keeps_meaning),
            NO_VALUES,
        ),
        (
            probe.count > 0 && !keeps_meaning && has_idle_recursion(&points, &probe),
            IDLE_RECURSION,
        ),
        (
            case.seen.first().filter(is_lost).is_some(),
            FIRST_ANSWER_LOST,
        ),
        (lost > 0 && !case.is_flood, ANSWERS_LOST),
        (is_open(&probe.answers) && !keeps_meaning, UNBOUND_ANSWER),
        (probe.count > probe.answers.len() as u64, REPEATED_ANSWER),
    ];
    let idle = idleness(&probe, &ends).min(if keeps_meaning {
        IDLE_CLAUSE[0]
    } else {
        MOST_IDLE
    });
    let slips: u32 = points.parts[1..].iter().map(|it| slips(&it.clause)).sum();
    Ruling::Ends(Ending {
        score: candidate.cost
            + idle
            + slips
            + penalties
                .iter()
                .filter(|it| it.0)
                .map(|it| it.1)
                .sum::<u32>(),
        count: probe.count,
        answers: probe.answers,
        keeps_meaning,
        lost,
    })
}

/// An author writes a clause because some answer needs it.
fn idleness(probe: &Probe, ends: &FxHashSet<usize>) -> u32 {
    let penalty = |&end: &usize| match probe.visits.get(end) {
        _ if probe.count == 0 => 0,
        Some(visits) if visits.is_in_answer => 0,
        _ => IDLE_CLAUSE[usize::from(probe.passed(end) > 0)],
    };
    ends.iter().map(penalty).sum()
}

/// Whether some predicate has rules that call it again, none of which ever succeeds.
fn has_idle_recursion(points: &Points, probe: &Probe) -> bool {
    points.parts[1..]
        .chunk_by(|a, b| a.predicate == b.predicate)
        .any(|parts| {
            let recursive = parts
                .iter()
                .filter(|it| !it.points.is_empty() && !self_calls(&it.clause).is_empty());
            recursive.map(|it| probe.passed(it.end())).max() == Some(0)
        })
}

fn self_calls(clause: &Clause) -> Vec<Term<'_>> {
    let own = calls(clause.body_term())
        .into_iter()
        .filter(|it| it.indicator == Some(clause.indicator()));
    own.map(|it| it.goal).collect()
}

/// The signs of a slip that are left in a clause.
fn slips(clause: &Clause) -> u32 {
    let whole = clause.term.view();
    let mut uses = vec![0; whole.var_bound() as usize];
    whole.vars().for_each(|var| uses[var as usize] += 1);
    let is_named = |var| {
        clause
            .var_name(var)
            .is_some_and(|it| !it.as_str().starts_with('_'))
    };
    let singletons = (0..)
        .zip(uses)
        .filter(|&(var, uses)| uses == 1 && is_named(var))
        .count();
    let own = self_calls(clause);
    let arguments = own
        .iter()
        .flat_map(|it| it.args().zip(clause.head().args()));
    let whole = arguments
        .filter(|&(passed, own)| own.size() > 1 && are_alike(clause, own, passed))
        .count();
    let is_repeated = |&at: &usize| {
        own[..at].contains(&own[at])
            || own[at].size() > 1 && are_alike(clause, clause.head(), own[at])
    };
    let repeated = (0..own.len()).filter(is_repeated).count();
    SINGLETON * singletons.min(2) as u32
        + WHOLE_ARGUMENT * whole as u32
        + REPEATED_GOAL * repeated as u32
}
