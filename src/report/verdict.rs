//! Verdicts as text, as JSON and in the termination competition's format.

use serde_json::{Value, json};

use super::{Paint, chain, visible};
use crate::analysis::{Hazard, Outcome, Verdict};
use crate::syntax::{Location, Operators, WriteOptions, letter_name, write_term};
use crate::term::Term;

/// The verdict in a sentence, and then its grounds.
pub fn text(verdict: &Verdict, operators: &Operators, paint: Paint) -> String {
    let how = match (verdict.method, verdict.repetitions) {
        _ if verdict.outcome == Outcome::Unknown => String::new(),
        (_, Some(r)) if !verdict.outcome.is_proved() => {
            format!(" (a prediction with r = {r}, not a proof)")
        }
        (Some(method), _) if verdict.outcome.is_proved() => format!(" (proved: {method})"),
        _ => " (a prediction, not a proof)".into(),
    };
    let mut lines = vec![format!(
        "{} {}{how}",
        verdict.query.text(operators),
        claim(verdict.outcome)
    )];
    lines.extend(verdict.witness.iter().map(|witness| {
        let label = if verdict.outcome.is_proved() {
            "witness"
        } else {
            "try"
        };
        format!(
            "{label}: ?- {}.",
            goal(witness.view(), operators, WriteOptions::SPACED)
        )
    }));
    lines.extend(verdict.explanation.iter().chain(&verdict.assumes).cloned());
    lines.extend(reason(verdict));
    if verdict
        .chain
        .iter()
        .any(|link| link.var_names.iter().any(Option::is_some))
    {
        lines.push("I1, I2, ... stand for ground terms".into());
    }
    let mut lines: Vec<String> = lines.iter().map(|line| visible(line)).collect();
    lines[0] = paint.bold(&lines[0]);
    let mut text = lines.join("\n  ") + "\n";
    if !verdict.chain.is_empty() {
        let note = if verdict.outcome.is_proved() {
            "and so on for ever"
        } else {
            "likely for ever"
        };
        text += "  ancestors:\n";
        text += &chain::draw(&verdict.chain, note, false, operators, paint);
    }
    text
}

/// `YES`, `NO` or `MAYBE`. Only a proof gives the first two.
pub fn competition_answer(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Terminating => "YES",
        Outcome::NonTerminating => "NO",
        _ => "MAYBE",
    }
}

pub fn json(file: &str, verdict: &Verdict, operators: &Operators) -> Value {
    let witness = verdict.witness.as_ref();
    json!({
        "file": file,
        "query": verdict.query.text(operators),
        "verdict": verdict.outcome.name(),
        "method": verdict.method,
        "witness": witness.map(|it| goal(it.view(), operators, WriteOptions::QUOTED)),
        "chain": super::json::chain(&verdict.chain, operators),
        "r": verdict.repetitions,
        "nodes": verdict.nodes,
        "stable": verdict.stable,
        "ordered": verdict.ordered,
        "reason": reason(verdict),
        "at": verdict.location.as_ref().map(place),
        "seconds": verdict.time.as_secs_f64(),
        "explanation": Vec::from_iter(verdict.explanation.iter().chain(&verdict.assumes)),
        "assumes": verdict.assumes,
    })
}

/// The line for a call that the program makes.
pub fn json_hazard(file: &str, hazard: &Hazard, operators: &Operators) -> Value {
    let mut line = json(file, &hazard.verdict, operators);
    line["called_at"] = hazard.site.as_ref().map(place).into();
    line["entry"] = super::summary::entry(&hazard.entry).into();
    line
}

fn place(location: &Location) -> Value {
    json!({ "file": location.source.name, "line": location.line() })
}

/// The line for a file or a mode that could not be analysed at all.
pub fn json_failure(file: &str, mode: Option<&str>, reason: &str) -> Value {
    json!({
        "file": file, "query": mode, "verdict": Outcome::Unknown.name(), "method": null,
        "witness": null, "chain": [], "r": null, "nodes": null, "stable": null, "ordered": null,
        "reason": reason, "at": null, "seconds": 0.0, "explanation": [], "assumes": [],
    })
}

pub(super) fn claim(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Terminating => "terminates",
        Outcome::NonTerminating => "does not terminate",
        Outcome::PredictedTerminating => "is predicted to terminate",
        Outcome::PredictedNonTerminating => "is predicted not to terminate",
        Outcome::Unknown => "may or may not terminate",
    }
}

pub(super) fn reason(verdict: &Verdict) -> Option<String> {
    let reason = verdict.reason.as_ref()?;
    Some(match &verdict.location {
        Some(location) => format!("{reason} ({location})"),
        None => reason.clone(),
    })
}

pub(super) fn goal(term: Term, operators: &Operators, options: WriteOptions) -> String {
    let name = |var: u32| letter_name(var.into());
    write_term(
        term,
        operators,
        &WriteOptions {
            var_name: Some(&name),
            numbervars: false,
            ..options
        },
    )
}
