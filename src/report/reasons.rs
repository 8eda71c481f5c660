//! The words for why a proved loop can give no further answer.

use super::{grouped, plural};
use crate::loops::{LoopReport, Measure, Reason, Symptom};
use crate::syntax::{Location, Operators, WriteOptions, write_term};
use crate::term::FlatTerm;

/// A goal that is longer than this is not quoted.
const QUOTED: usize = 40;

/// One sentence. `symptom` is the report's first, in words.
pub fn reason(
    reason: &Reason,
    report: &LoopReport,
    symptom: String,
    operators: &Operators,
) -> String {
    let subject = report.predicate;
    match reason {
        Reason::NoExit { from: Some(from) }
            if let Some(counter) = counter(report, from, operators) =>
        {
            counter
        }
        Reason::NoExit { .. } => symptom + ", and no clause ever ends the recursion",
        Reason::Rejected { by, measure } => {
            let judge = by.as_ref().map_or("a later goal".into(), judge);
            let Some((name, measure)) = measure else {
                return format!(
                    "{subject} offers candidates for ever, and none that is still to come gets past {judge}"
                );
            };
            let signed = |it: i64| {
                format!(
                    "{}{}",
                    if it < 0 { "-" } else { "" },
                    grouped(it.unsigned_abs())
                )
            };
            let bound = match *measure {
                Measure::AtLeast(least) => format!("is {} or more", signed(least)),
                Measure::AtMost(most) => format!("is {} or less", signed(most)),
                Measure::Items(least) => format!("has at least {}", plural(least as u64, "item")),
                Measure::Levels(least) => {
                    format!("is at least {} deep", plural(least as u64, "level"))
                }
            };
            format!(
                "in every further answer of {subject}, {name} {bound}, and none gets past {judge}"
            )
        }
        Reason::Collected => {
            let by = report.symptoms.iter().find_map(|symptom| match symptom {
                Symptom::Collected { by, .. } => Some(by.to_string()),
                _ => None,
            });
            let by = by.unwrap_or("an all-solutions call".into());
            format!("{by} waits for the last solution of {subject}, whose search never ends")
        }
        Reason::Rounds => format!(
            "{subject} goes round for ever: what a round changes never leads out of the loop"
        ),
        Reason::Answers => symptom,
    }
}

/// As in "N is -1 and falls by 1 in each call of fact/2, and no clause stops it below 0".
fn counter(report: &LoopReport, from: &FlatTerm, operators: &Operators) -> Option<String> {
    let (argument, values, sign) = report.symptoms.first().and_then(|symptom| match symptom {
        Symptom::Falls { argument, values } => Some((*argument, values, -1)),
        Symptom::Rises { argument, values } => Some((*argument, values, 1)),
        _ => None,
    })?;
    let (way, side) = if sign < 0 {
        ("falls", "below")
    } else {
        ("rises", "above")
    };
    let name = report
        .name_of(argument)
        .map_or(format!("argument {argument}"), |it| it.to_string());
    let step = |pair: &[FlatTerm]| {
        pair[1]
            .view()
            .as_int()?
            .checked_sub(pair[0].view().as_int()?)
    };
    let steps: Vec<_> = values.windows(2).map(step).collect();
    let by = match steps[..] {
        [Some(first), Some(second)] if first == second => {
            format!(" by {}", grouped(first.unsigned_abs()))
        }
        _ => String::new(),
    };
    let stop = match from.view().as_int() {
        Some(first) if first == sign => format!("{side} 0"),
        _ => "from there on".into(),
    };
    let from = write_term(from.view(), operators, &WriteOptions::SPACED);
    Some(format!(
        "{name} is {from} and {way}{by} as {} recurs, and no clause stops it {stop}",
        report.predicate
    ))
}

fn judge(goal: &Location) -> String {
    let place = match goal.source.path {
        Some(_) => format!("line {}", goal.line()),
        None => "the query".into(),
    };
    match goal.text() {
        text if text.len() > QUOTED || text.contains('\n') => place,
        text if goal.source.path.is_some() => format!("`{text}` on {place}"),
        text => format!("`{text}` in {place}"),
    }
}
