//! The loop report: what repeats, where, how sure that is, and what to try.

use super::excerpt::headline;
use super::{Paint, chain, hints, plural, reasons, symptoms};
use crate::loops::{Action, Certainty, Endless, Hint, LoopReport, Symptom};
use crate::program::Severity;
use crate::syntax::Operators;

pub fn certainty(report: &LoopReport) -> &'static str {
    match report.certainty {
        Certainty::Proved => "proved",
        Certainty::Endless | Certainty::Suspected => "suspected",
    }
}

/// `loop (proved)`, `loop (suspected by lp)` and the like.
pub fn kind(report: &LoopReport) -> String {
    match report.check {
        _ if report.hint.as_ref().is_some_and(Hint::promises_an_end) => "long search".into(),
        _ if report.certainty == Certainty::Endless => "loop (endless)".into(),
        "auto" => format!("loop ({})", certainty(report)),
        check => format!("loop ({} by {check})", certainty(report)),
    }
}

/// What goes on, in one sentence.
pub fn message(report: &LoopReport, operators: &Operators) -> String {
    let subject = report.predicate.to_string();
    let first = report
        .symptoms
        .first()
        .map_or(format!("{subject} repeats"), |first| {
            symptoms::symptom(first, &subject, operators)
        });
    match report.certainty {
        Certainty::Proved if let Some(reason) = &report.reason => {
            reasons::reason(reason, report, first, operators)
        }
        Certainty::Proved => first + ", and no further answer can come",
        Certainty::Endless => match report.symptoms.get(1) {
            Some(unreached @ Symptom::Unreached { .. })
                if matches!(report.symptoms[0], Symptom::EndlessAnswers) =>
            {
                format!(
                    "{subject} gives its answers in an unfair order: {}",
                    symptoms::symptom(unreached, "it", operators)
                )
            }
            Some(unreached @ Symptom::Unreached { .. }) => {
                format!("{first}; {}", symptoms::symptom(unreached, "it", operators))
            }
            _ if matches!(report.symptoms[0], Symptom::RepeatedAnswers { .. }) => first,
            _ => first + ", and the search never ends",
        },
        Certainty::Suspected => first,
    }
}

/// With `whole`, no ancestor is folded away and no term is cut.
pub fn text(report: &LoopReport, whole: bool, operators: &Operators, paint: Paint) -> String {
    if report.was_shown && !whole {
        let (kind, predicate) = (kind(report), report.predicate);
        return paint.footnote(
            "note",
            &format!("it is still the {kind} in {predicate} that is shown above"),
        );
    }
    let likeness = report.symptoms.iter().find_map(|symptom| match symptom {
        Symptom::Repeats(likeness) => Some(symptoms::repetition(*likeness).1),
        _ => None,
    });
    let repeats = report.chain.iter().filter(|link| link.repeats).count() > 1;
    let (label, note) = match likeness {
        _ if matches!(
            report.symptoms[..],
            [Symptom::Busy | Symptom::Labels { .. }]
        ) =>
        {
            ("the time goes into this call", "running")
        }
        _ if matches!(report.symptoms[..], [Symptom::Recomputes { .. }]) => {
            ("this call has been solved before", "one of many")
        }
        _ if !repeats
            && matches!(
                report.symptoms[..],
                [Symptom::Deepens { .. } | Symptom::LeavesChoices { .. }, ..]
            ) =>
        {
            ("the recursion goes through this call", "one of them")
        }
        _ if !repeats => ("this call is retried again and again", "still open"),
        _ if report.chain.last().is_some_and(|link| link.library) => (
            "the recursion is inside this call",
            likeness.unwrap_or("and so on"),
        ),
        Some(likeness) => ("this call repeats its ancestor", likeness),
        None => ("the recursion goes through this call", "and so on"),
    };
    let severity = if report.action == Action::Stop {
        Severity::Error
    } else {
        Severity::Warning
    };
    let label = match report.unbound_at_caller(operators).as_deref() {
        None => label.into(),
        Some([]) => "this call leaves too much unbound".into(),
        Some(names) => {
            let names: Vec<_> = names.iter().map(|name| name.as_str()).collect();
            format!("this is called with {} unbound", names.join(" and "))
        }
    };
    let place = report.location.as_ref().map(|at| (at, label.as_str()));
    let mut text = headline(
        severity,
        &kind(report),
        &message(report, operators),
        place,
        paint,
    );
    if !report.chain.is_empty() {
        text += match report.symptoms[..] {
            [Symptom::TableGrows { .. }, ..] => "  answers:\n",
            _ => "  ancestors:\n",
        };
        text += &chain::draw(&report.chain, note, whole, operators, paint);
    }
    // The bracket already says how the goals are alike, and the heading what is never reached.
    let further = report
        .symptoms
        .iter()
        .skip(1)
        .filter(|symptom| !matches!(symptom, Symptom::Repeats(_) | Symptom::Unreached { .. }));
    let notes = further.map(|symptom| symptoms::symptom(symptom, "it", operators));
    let notes = notes
        .chain(
            report
                .obstacle
                .map(|obstacle| symptoms::obstacle(obstacle).into()),
        )
        .chain(pruning(report));
    text.extend(notes.map(|note| paint.footnote("note", &note)));
    text.extend(
        report
            .hint
            .as_ref()
            .map(|hint| paint.footnote("help", &hints::hint(hint, operators))),
    );
    text
}

/// What the prompt says before the first answer that has come before.
pub fn repetition(endless: &Endless, operators: &Operators, paint: Paint) -> String {
    let message = "the answers begin to repeat, and the search never ends";
    let unreached = endless
        .unreached
        .clone()
        .map(|answer| Symptom::Unreached { answer });
    let note = unreached.map(|it| paint.footnote("note", &symptoms::symptom(&it, "it", operators)));
    headline(Severity::Warning, "loop (endless)", message, None, paint) + &note.unwrap_or_default()
}

/// What pruning did, if it was done.
pub fn pruning(report: &LoopReport) -> Option<String> {
    let effect = if report.lossy {
        "answers may be missing"
    } else {
        "no answer is lost"
    };
    (report.action == Action::Prune)
        .then(|| format!("pruned {}; {effect}", plural(report.times, "time")))
}

/// One line, for a list of loops.
pub fn summary(report: &LoopReport, operators: &Operators) -> String {
    let place = report
        .location
        .as_ref()
        .map(|location| format!(" at {location}"))
        .unwrap_or_default();
    let pruned = pruning(report)
        .map(|pruned| format!(" ({pruned})"))
        .unwrap_or_default();
    super::visible(&format!(
        "{}{place}: {}{pruned}",
        kind(report),
        message(report, operators)
    ))
}
