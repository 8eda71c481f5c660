//! Which candidates are tried, and which are offered.
//!
//! A score is never below its candidate's cost, so the search stops once all that is left on the
//! agenda costs more than the best has scored.

use std::sync::atomic::Ordering;
use std::time::Duration;

use cpu_time::ThreadTime;

use super::agenda::Agenda;
use super::case::Case;
use super::edits::{Edit, GUESS, KINDS, propose};
use super::file::Change;
use super::judge::{Candidate, Ending, Ruling, judge};
use super::proof::{is_endless, proved_mode};
use crate::analysis::guarded;
use crate::arrange::Arrange;
use crate::interpreter::Workbench;
use crate::loops::{Certainty, LoopReport};
use crate::program::Clause;
use crate::syntax::{WriteOptions, write_term};
use crate::term::FlatTerm;

const OFFERED: usize = 3;
const SHORT_RUN: u64 = 8_000;
/// Each further run of a candidate has this many times the work of the one before.
const LONGER: u64 = 25;
/// What a proof for the query's mode is worth, among fixes with the same answers.
const PROOF: u32 = 4;
/// The times for the first fix's proof, and for each other's.
const PROOF_TIMES: [Duration; 2] = [Duration::from_millis(400), Duration::from_millis(120)];
/// A search that may be finite is changed only on a clue as good as this.
const GOOD_CLUE: u32 = GUESS + 18;

/// How hard to look.
#[derive(Clone, Copy)]
pub struct Effort {
    /// All the work, and that of the run which shows what the query does.
    work: u64,
    survey: u64,
    /// For a program whose work is slower than its count says.
    time: Duration,
    /// By how much a fix may be worse than the best, and still be looked for.
    margin: u32,
    proves: bool,
}

impl Effort {
    pub const FULL: Effort = Effort {
        work: 40_000_000,
        survey: 150_000,
        time: Duration::from_millis(2300),
        margin: 18,
        proves: true,
    };
    #[cfg(test)]
    pub const UNTIMED: Effort = Effort {
        time: Duration::MAX,
        margin: 0,
        proves: false,
        survey: 40_000,
        ..Effort::FULL
    };
    /// For the line of help after a report.
    pub const MOMENT: Effort = Effort {
        work: 900_000,
        survey: 40_000,
        time: Duration::from_secs(1),
        margin: 0,
        proves: false,
    };
}

pub struct Fix {
    pub kind: String,
    pub title: String,
    pub reason: String,
    pub keeps_meaning: bool,
    /// The mode for which it is proved to end.
    pub proved: Option<String>,
    pub answers: u64,
    /// The first of them, as the toplevel would show it.
    pub first_answer: Option<String>,
    /// How many of the answers that the query gave it no longer gives.
    pub lost: usize,
    pub query: String,
    pub changes_query: bool,
    pub change: Option<Change>,
}

#[derive(Default)]
pub struct Fixes {
    /// The best first.
    pub fixes: Vec<Fix>,
    /// The name and description of each kind of edit that was tried, and how many of it.
    pub tried: Vec<(&'static str, &'static str, usize)>,
    pub combinations: usize,
    /// Whether every candidate that could be better was tried.
    pub is_settled: bool,
    /// Whether the query ends on the copy, so that there is nothing to judge by.
    pub ends: bool,
}

/// The fixes for a query, of which `report` is the loop.
pub fn find_fixes(
    bench: &mut Workbench,
    query: &Clause,
    report: &LoopReport,
    effort: Effort,
) -> Fixes {
    guarded(|| search(bench, query, report, effort)).unwrap_or_default()
}

fn search(bench: &mut Workbench, query: &Clause, report: &LoopReport, effort: Effort) -> Fixes {
    let (began, until) = (ThreadTime::now(), bench.spent + effort.work);
    let Some(case) = Case::new(
        bench,
        query,
        report,
        effort.survey,
        bench.spent + effort.work / 2,
    ) else {
        return Fixes {
            ends: true,
            ..Fixes::default()
        };
    };
    let is_suspected = report.certainty == Certainty::Suspected;
    let mut edits = propose(&case);
    if is_suspected && report.hint.as_ref().is_some_and(|it| it.promises_an_end()) {
        edits.retain(|it| it.keeps_meaning || it.cost <= GOOD_CLUE);
    }
    if is_suspected && effort.proves && proved_mode(bench.renew(), query, PROOF_TIMES[1]).is_some()
    {
        edits.retain(|it| it.keeps_meaning);
    }
    let mut search = Search {
        case: &case,
        bench,
        effort,
        began,
        until,
        found: Vec::new(),
        tried: Vec::new(),
        is_cut_short: false,
    };
    search.run(&edits);
    let count = |name| {
        search
            .tried
            .iter()
            .filter(|it| matches!(it[..], [only] if only == name))
            .count()
    };
    let tried = KINDS
        .iter()
        .map(|it| (it.name, it.description, count(it.name)));
    Fixes {
        tried: tried.filter(|it| it.2 > 0).collect(),
        combinations: search.tried.iter().filter(|it| it.len() > 1).count(),
        is_settled: !search.is_cut_short,
        ends: false,
        fixes: search.offers(),
    }
}

struct Search<'a, 'b> {
    case: &'a Case,
    bench: &'b mut Workbench,
    effort: Effort,
    began: ThreadTime,
    until: u64,
    found: Vec<(Candidate<'a>, Ending)>,
    /// The kinds of each candidate that was tried.
    tried: Vec<Vec<&'static str>>,
    is_cut_short: bool,
}

impl<'a> Search<'a, '_> {
    fn run(&mut self, edits: &'a [Edit<'a>]) {
        let short = SHORT_RUN + 3 * self.case.settled;
        let mut agenda = Agenda::new(edits, self.effort.margin);
        while let Some((priority, task)) = agenda.pop()
            && self.goes_on(priority)
        {
            let Some(candidate) = Candidate::new(self.case, task.edits.clone(), task.cost) else {
                continue;
            };
            if task.round == 0 {
                self.tried
                    .push(task.edits.iter().map(|it| it.kind.name).collect());
            } else {
                let query = candidate.stage(self.case, self.bench);
                if query.is_none_or(|query| is_endless(self.bench, &query)) {
                    continue;
                }
            }
            let left = self.until.saturating_sub(self.bench.spent);
            let work = (short * LONGER.pow(task.round as u32)).min(left);
            match judge(self.case, self.bench, &candidate, work) {
                Ruling::Wrong => {}
                Ruling::Useless => agenda.combine(&task),
                Ruling::Unfinished => {
                    agenda.combine(&task);
                    agenda.retry(task);
                }
                Ruling::Ends(ending) => {
                    if ending.count == 0 {
                        agenda.combine(&task);
                    }
                    self.found.push((candidate, ending));
                }
            }
        }
    }

    /// Whether a candidate of this cost is still worth trying.
    fn goes_on(&mut self, cost: u32) -> bool {
        if self.found.iter().any(|it| it.1.score <= cost) {
            return false;
        }
        self.is_cut_short |= self.bench.spent >= self.until
            || self.began.elapsed() > self.effort.time
            || self.is_interrupted();
        !self.is_cut_short
    }

    fn is_interrupted(&self) -> bool {
        self.bench.original.limits.interrupt.load(Ordering::Relaxed)
    }

    /// The best few that differ, each with its proof if there is one.
    fn offers(mut self) -> Vec<Fix> {
        let mut found = std::mem::take(&mut self.found);
        found.arrange_by_key(|it| it.1.score);
        let worst = found
            .first()
            .map_or(0, |it| it.1.score + self.effort.margin + 5);
        let mut chosen: Vec<(Candidate, Ending)> = Vec::new();
        for (candidate, ending) in found.into_iter().take_while(|it| it.1.score <= worst) {
            // It must bring other answers, or the same by other means.
            let adds_nothing = |(better, other): &(Candidate, Ending)| {
                let shares_kind = better
                    .edits
                    .iter()
                    .any(|a| candidate.edits.iter().any(|b| a.kind.name == b.kind.name));
                let is_part = are_among(&ending.answers, &other.answers);
                let is_fewer = ending.answers.len() < other.answers.len();
                let is_classic = candidate.edits.iter().all(|it| it.is_classic) && ending.count > 0;
                let is_needless = other.keeps_meaning && other.count > 0 && !ending.keeps_meaning;
                shares_kind && (is_part || !other.keeps_meaning)
                    || (is_part && is_fewer || is_needless) && !is_classic
            };
            if chosen.len() < OFFERED && !chosen.iter().any(adds_nothing) {
                chosen.push((candidate, ending));
            }
        }
        let best = chosen
            .first()
            .map(|it| it.1.answers.clone())
            .unwrap_or_default();
        let mut fixes: Vec<_> = (chosen.into_iter().enumerate())
            .map(|(rank, (candidate, ending))| {
                let query = candidate
                    .stage(self.case, self.bench)
                    .filter(|_| self.effort.proves);
                let proved = query.and_then(|it| {
                    proved_mode(&mut self.bench.copy, &it, PROOF_TIMES[rank.min(1)])
                });
                let is_as_good =
                    are_among(&best, &ending.answers) && are_among(&ending.answers, &best);
                let order = (
                    !is_as_good,
                    !ending.keeps_meaning,
                    ending.score + PROOF * u32::from(proved.is_none()),
                );
                (order, self.fix(candidate, ending, proved))
            })
            .collect();
        fixes.arrange_by_key(|it| it.0);
        fixes
            .into_iter()
            .map(|it| it.1)
            .filter(|_| !self.is_interrupted())
            .collect()
    }

    fn fix(&self, candidate: Candidate, ending: Ending, proved: Option<String>) -> Fix {
        let joined = |part: fn(&Edit) -> String, glue: &str| {
            let mut parts: Vec<_> = candidate.edits.iter().map(|&it| part(it)).collect();
            parts.dedup();
            parts.join(glue)
        };
        let options = WriteOptions {
            priority: 699,
            max_length: Some(24),
            var_name: Some(&|_| "_".into()),
            ..WriteOptions::SPACED
        };
        let answer = |answer: &FlatTerm| {
            let values = answer
                .view()
                .args()
                .map(|it| write_term(it, &self.bench.original.operators, &options));
            let equations = self
                .case
                .shown()
                .into_iter()
                .zip(values)
                .map(|(name, value)| format!("{name} = {value}"));
            equations.collect::<Vec<_>>().join(", ")
        };
        Fix {
            kind: joined(|it| it.kind.name.into(), "+"),
            title: joined(|it| it.title.clone(), "; "),
            reason: joined(|it| it.reason.clone(), "; "),
            keeps_meaning: ending.keeps_meaning,
            proved,
            answers: ending.count,
            first_answer: ending
                .answers
                .first()
                .map(answer)
                .filter(|it| !it.is_empty()),
            lost: ending.lost,
            changes_query: candidate.edits.iter().any(|it| it.rule.predicate.is_none()),
            query: candidate.query,
            change: candidate.change,
        }
    }
}

fn are_among(answers: &[FlatTerm], others: &[FlatTerm]) -> bool {
    answers.iter().all(|it| others.contains(it))
}
