//! What holds for all the modes of a predicate, in words.

use std::collections::BTreeSet;

use super::verdict::{claim, goal, reason};
use crate::analysis::{Condition, Mode, Outcome, Query, Summary};
use crate::syntax::{Operators, WriteOptions};

/// A summary lists this many modes or conditions of one kind.
const MAX_LISTED: usize = 8;

/// The weakest conditions under which a predicate terminates, and what happens otherwise.
pub fn text(summary: &Summary, operators: &Operators) -> String {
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
        let always_loops = summary
            .verdicts
            .values()
            .all(|it| it.outcome == Outcome::NonTerminating);
        heading = match summary.verdicts.get(&Mode::new()) {
            Some(only) => claim(only.outcome),
            None if always_loops && summary.is_complete() => "has an endless query in every mode",
            None => "is not known to terminate in any mode",
        }
        .into();
    }
    let failing = summary.strongest(|outcome| !outcome.ends());
    let mut lines = vec![format!("{} {heading}", summary.predicate)];
    let ending = summary.verdicts.values().filter(|it| it.outcome.ends());
    let errors = ending
        .flat_map(|it| &it.explanation)
        .filter(|it| it.contains("ends with an error"));
    let caveats = errors.chain(summary.verdicts.values().flat_map(|it| &it.assumes));
    lines.extend(caveats.cloned().collect::<BTreeSet<_>>());
    lines.extend(failing.iter().take(MAX_LISTED).map(|&mode| {
        let verdict = &summary.verdicts[mode];
        let witness = verdict
            .witness
            .as_ref()
            .map(|it| goal(it.view(), operators, WriteOptions::SPACED));
        let grounds = witness
            .map(|it| format!("try ?- {it}."))
            .or_else(|| reason(verdict))
            .or_else(|| {
                verdict
                    .outcome
                    .loops()
                    .then(|| "no query to try was found".into())
            });
        let grounds = grounds.map(|it| format!(": {it}")).unwrap_or_default();
        format!("{} {}{grounds}", mode_text(mode), claim(verdict.outcome))
    }));
    lines.extend(
        (failing.len() > MAX_LISTED).then(|| format!("and {} more", failing.len() - MAX_LISTED)),
    );
    lines.join("\n  ") + "\n"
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
