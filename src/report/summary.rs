//! What holds for all the modes of a predicate, and for the calls that a program makes, in words.

use super::verdict::{claim, goal, reason};
use super::{Paint, visible};
use crate::analysis::{Entry, Finding, Hazard, Outcome, Summary, Verdict};
use crate::syntax::{Location, Operators, WriteOptions};

/// A summary lists this many modes or conditions of one kind.
const MAX_LISTED: usize = 8;

/// The weakest conditions under which a predicate terminates, and what happens otherwise.
pub fn text(summary: &Summary, operators: &Operators) -> String {
    let (proved, mut predicted) = (summary.conditions(true), summary.conditions(false));
    predicted.retain(|it| !proved.iter().any(|sure| sure.mode == it.mode));
    let (proved, predicted) = (conditions(&proved), conditions(&predicted));
    let claims = [
        (Outcome::Terminating, proved),
        (Outcome::PredictedTerminating, predicted),
    ];
    let claims = claims
        .into_iter()
        .filter_map(|(outcome, when)| Some(claim(outcome).to_owned() + &when?));
    let mut heading = claims.collect::<Vec<_>>().join(", and ");
    if heading.is_empty() {
        let outcomes = Vec::from_iter(summary.modes().iter().map(|it| summary.outcome(it)));
        let always_loops = outcomes.iter().all(|&it| it == Outcome::NonTerminating);
        heading = match outcomes[..] {
            [only] => claim(only),
            _ if always_loops && summary.is_complete() => "has an endless query in every mode",
            [Outcome::NonTerminating, ..] => "can loop even if all its arguments are ground",
            [Outcome::PredictedNonTerminating, ..] => {
                "is predicted to loop even if all its arguments are ground"
            }
            _ => "is not known to terminate even if all its arguments are ground",
        }
        .into();
    }
    let failing = summary.failures();
    let mut lines = vec![format!("{} {heading}", summary.predicate)];
    lines.extend(
        failing
            .iter()
            .take(MAX_LISTED)
            .map(|it| failure(&it.verdict, briefly, operators)),
    );
    lines.extend(
        (failing.len() > MAX_LISTED).then(|| format!("and {} more", failing.len() - MAX_LISTED)),
    );
    Vec::from_iter(lines.iter().map(|it| visible(it))).join("\n  ") + "\n"
}

/// What the verdicts assume, and the predicates that end a query by being undefined.
pub fn caveats(summary: &Summary) -> impl Iterator<Item = &String> {
    summary
        .findings
        .iter()
        .map(|it| &it.verdict)
        .flat_map(|verdict| {
            let undefined = verdict
                .explanation
                .iter()
                .filter(|it| it.contains("no such predicate"));
            undefined.chain(&verdict.assumes)
        })
}

/// The calls of the program that may not end, each with the way to it.
pub fn hazards(hazards: &[&Hazard], operators: &Operators, paint: Paint) -> String {
    let heading = match hazards.len() {
        0 => return "No call that the program makes was found to loop.\n".into(),
        1 => "The program makes a call that may not end:".into(),
        count => format!("The program makes {count} calls that may not end:"),
    };
    let lines = hazards.iter().map(|it| {
        let (failure, origin) = (
            failure(&it.verdict, Location::to_string, operators),
            origin(it),
        );
        format!("  {}\n    {}\n", visible(&failure), visible(&origin))
    });
    paint.bold(&heading) + "\n" + &lines.collect::<String>()
}

pub(super) fn entry(entry: &Entry) -> String {
    match entry {
        Entry::Goal(Some(place)) => format!("the goal at {place}"),
        Entry::Goal(None) => "a goal of the program".into(),
        Entry::Export(predicate) => format!("the export {predicate}"),
        Entry::Top(predicate) => format!("the entry point {predicate}"),
    }
}

fn origin(hazard: &Hazard) -> String {
    let start = entry(&hazard.entry);
    match (&hazard.site, &hazard.entry) {
        (Some(site), _) => format!("called at {site}, from {start}"),
        (None, Entry::Export(it) | Entry::Top(it)) if *it == hazard.verdict.query.predicate() => {
            format!("it is {start}")
        }
        (None, _) => format!("called from {start}"),
    }
}

/// A mode that is not known to end, with its witness or reason, and its place.
fn failure(verdict: &Verdict, place: fn(&Location) -> String, operators: &Operators) -> String {
    let witness = verdict.witness.as_ref();
    let witness = witness.map(|it| goal(it.view(), operators, WriteOptions::SPACED));
    let place = verdict
        .location
        .as_ref()
        .map(|it| format!(" ({})", place(it)))
        .unwrap_or_default();
    let grounds = match (witness, reason(verdict)) {
        (Some(witness), _) => format!("{place}: try ?- {witness}."),
        (None, Some(reason)) => format!(": {reason}"),
        (None, None) => format!("{place}: no query to try was found"),
    };
    format!(
        "{} {}{grounds}",
        verdict.query.text(operators),
        claim(verdict.outcome)
    )
}

/// The file's name without its folder, and the line.
fn briefly(place: &Location) -> String {
    let name = place.source.name.rsplit(std::path::is_separator).next();
    format!("{}:{}", name.unwrap_or_default(), place.line())
}

/// As in " if argument 1 or 3 is ground".
fn conditions(findings: &[&Finding]) -> Option<String> {
    let (mut single, mut several) = (Vec::new(), Vec::new());
    for finding in findings {
        let ground = (1_u32..).zip(&finding.mode).filter(|it| *it.1);
        let ground: Vec<_> = ground.map(|it| it.0.to_string()).collect();
        match ground.len() {
            0 if finding.mode.is_empty() => return Some(String::new()),
            0 => return Some(" in every mode".into()),
            1 => single.extend(ground),
            _ => several.push(format!("arguments {} are ground", series(&ground, "and"))),
        }
    }
    let single =
        (!single.is_empty()).then(|| format!("argument {} is ground", series(&single, "or")));
    let mut parts: Vec<String> = single.into_iter().chain(several).collect();
    if parts.len() > MAX_LISTED {
        let rest = parts.split_off(MAX_LISTED);
        parts.push(format!("{} more", rest.len()));
    }
    (!parts.is_empty()).then(|| format!(" if {}", parts.join(", or ")))
}

fn series(items: &[String], word: &str) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} {word} {last}", first.join(", ")),
        _ => items.concat(),
    }
}
