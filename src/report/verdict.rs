//! Verdicts as text, as JSON and in the termination competition's format.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{Paint, chain, visible};
use crate::analysis::{Condition, Mode, Outcome, Query, Summary, Verdict};
use crate::syntax::{Operators, WriteOptions, letter_name, write_term};
use crate::term::Term;

/// A summary lists this many modes or conditions of one kind.
const MAX_LISTED: usize = 8;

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
    lines.extend(verdict.explanation.iter().cloned());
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
        "seconds": verdict.time.as_secs_f64(),
        "explanation": verdict.explanation,
    })
}

/// The line for a file or a mode that could not be analysed at all.
pub fn json_failure(file: &str, mode: Option<&str>, reason: &str) -> Value {
    json!({
        "file": file, "query": mode, "verdict": Outcome::Unknown.name(), "method": null,
        "witness": null, "chain": [], "r": null, "nodes": null, "stable": null, "ordered": null,
        "reason": reason, "seconds": 0.0, "explanation": [],
    })
}

/// The weakest conditions under which a predicate terminates, and what happens otherwise.
pub fn summary(summary: &Summary, operators: &Operators) -> String {
    let mode_text =
        |mode: &Mode| Query::of(summary.predicate, |it| mode[it as usize]).text(operators);
    let when = |accept: fn(Outcome) -> bool, listed_as| match summary.conditions(accept) {
        Some(found) => conditions(&found),
        None => {
            let modes = summary.verdicts.iter().rev();
            let modes = modes.filter(|it| it.1.outcome == listed_as);
            let modes: Vec<_> = modes.map(|it| mode_text(it.0)).collect();
            (!modes.is_empty()).then(|| format!(" as {}", listed(modes, ", ")))
        }
    };
    let proved = when(|it| it == Outcome::Terminating, Outcome::Terminating);
    let predicted =
        when(Outcome::ends, Outcome::PredictedTerminating).filter(|it| Some(it) != proved.as_ref());
    let claims = [
        (Outcome::Terminating, proved),
        (Outcome::PredictedTerminating, predicted),
    ];
    let claims = claims
        .into_iter()
        .filter_map(|(outcome, when)| Some(claim(outcome).to_owned() + &when?));
    let mut heading = claims.collect::<Vec<_>>().join(", and ");
    if heading.is_empty() {
        heading = "is not known to terminate in any mode".into();
    }
    let failing = summary.strongest(|outcome| !outcome.ends());
    let mut lines = vec![format!("{} {heading}", summary.predicate)];
    let ending = summary.verdicts.values().filter(|it| it.outcome.ends());
    let caveats = ending
        .flat_map(|it| &it.explanation)
        .filter(|it| it.starts_with("this assumes") || it.contains("ends with an error"));
    lines.extend(caveats.cloned().collect::<BTreeSet<_>>());
    lines.extend(failing.iter().take(MAX_LISTED).map(|&mode| {
        let verdict = &summary.verdicts[mode];
        let witness = verdict
            .witness
            .as_ref()
            .map(|it| goal(it.view(), operators, WriteOptions::SPACED));
        let grounds = witness
            .map(|it| format!("try ?- {it}."))
            .or_else(|| reason(verdict));
        let grounds = grounds.map(|it| format!(": {it}")).unwrap_or_default();
        format!("{} {}{grounds}", mode_text(mode), claim(verdict.outcome))
    }));
    lines.extend(
        (failing.len() > MAX_LISTED).then(|| format!("and {} more", failing.len() - MAX_LISTED)),
    );
    lines.join("\n  ") + "\n"
}

fn claim(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Terminating => "terminates",
        Outcome::NonTerminating => "does not terminate",
        Outcome::PredictedTerminating => "is predicted to terminate",
        Outcome::PredictedNonTerminating => "is predicted not to terminate",
        Outcome::Unknown => "may or may not terminate",
    }
}

/// As in " if argument 1 or 3 is ground".
fn conditions(conditions: &[Condition]) -> Option<String> {
    let (mut single, mut several) = (Vec::new(), Vec::new());
    for condition in conditions {
        let [ground, unbound] = [true, false].map(|is_input| {
            let numbered = (1_u32..)
                .zip(condition)
                .filter(|it| *it.1 == Some(is_input));
            numbered.map(|it| it.0.to_string()).collect::<Vec<_>>()
        });
        match (ground.len(), unbound.len()) {
            (0, 0) if condition.is_empty() => return Some(String::new()),
            (0, 0) => return Some(" in every mode".into()),
            (1, 0) => single.extend(ground),
            _ => {
                let parts = [all_are(&ground, "ground"), all_are(&unbound, "unbound")];
                several.push(Vec::from_iter(parts.into_iter().flatten()).join(" and "));
            }
        }
    }
    let single =
        (!single.is_empty()).then(|| format!("argument {} is ground", series(&single, "or")));
    let parts: Vec<String> = single.into_iter().chain(several).collect();
    (!parts.is_empty()).then(|| format!(" if {}", listed(parts, ", or ")))
}

fn all_are(arguments: &[String], state: &str) -> Option<String> {
    match arguments {
        [] => None,
        [one] => Some(format!("argument {one} is {state}")),
        _ => Some(format!(
            "arguments {} are {state}",
            series(arguments, "and")
        )),
    }
}

fn series(items: &[String], word: &str) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} {word} {last}", first.join(", ")),
        _ => items.concat(),
    }
}

fn listed(mut items: Vec<String>, separator: &str) -> String {
    if items.len() > MAX_LISTED {
        let rest = items.split_off(MAX_LISTED);
        items.push(format!("{} more", rest.len()));
    }
    items.join(separator)
}

fn reason(verdict: &Verdict) -> Option<String> {
    let reason = verdict.reason.as_ref()?;
    Some(match &verdict.location {
        Some(location) => format!("{reason} ({location})"),
        None => reason.clone(),
    })
}

fn goal(term: Term, operators: &Operators, options: WriteOptions) -> String {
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
