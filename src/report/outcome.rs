//! What is said when a query is over, beside its answers.

use super::{Paint, exception, excerpt, grouped, looping, plural};
use crate::interpreter::{Outcome, Summary};
use crate::loops::Action;
use crate::machine::Machine;
use crate::program::Diagnostic;
use crate::syntax::Location;

/// The places of pruning that are listed.
const PRUNINGS: usize = 3;

/// Why a query ended, unless it ended well or at a loop that has a report.
pub fn reason(summary: &Summary, machine: &Machine) -> Option<Diagnostic> {
    let inferences = plural(summary.inferences, "inference");
    Some(match &summary.outcome {
        Outcome::Exhausted | Outcome::Enough | Outcome::Halt(_) => return None,
        Outcome::Loop if !summary.findings.loops.is_empty() => return None,
        Outcome::Loop => Diagnostic::error("loop", "nothing caught the error of a loop"),
        Outcome::Error { ball, location } => {
            exception::diagnostic(ball.view(), location.clone(), machine)
        }
        Outcome::Limit => Diagnostic::warning(
            "limit",
            format!(
                "stopped after {}; the setting max-answers allows more",
                plural(summary.answers, "answer")
            ),
        ),
        Outcome::Timeout => Diagnostic::error("timeout", "the time limit was reached"),
        Outcome::Memory if machine.is_full() => Diagnostic::error(
            "memory",
            "the database and the atoms have reached their limit; retract clauses, or raise the setting memory-limit",
        ),
        Outcome::Memory => Diagnostic::error(
            "memory",
            "the stack limit was reached; the setting stack-limit raises it",
        ),
        Outcome::Interrupted => {
            Diagnostic::warning("interrupted", format!("interrupted after {inferences}"))
        }
    })
}

/// The errors, prunings and loop that a query ended with. `directive` is its place, if it has one.
pub fn text(
    summary: &Summary,
    directive: Option<&Location>,
    machine: &Machine,
    paint: Paint,
) -> String {
    let (mut text, loops) = (String::new(), &summary.findings.loops);
    let pruned: Vec<_> = loops
        .iter()
        .filter(|report| report.action == Action::Prune)
        .collect();
    for report in pruned.iter().take(PRUNINGS) {
        text += &format!(
            "{}\n",
            paint.dim(&looping::summary(report, &machine.operators))
        );
    }
    if pruned.len() > PRUNINGS {
        let effect = if summary.findings.lossy() {
            "; answers may be missing"
        } else {
            ""
        };
        text += &format!(
            "{}\n",
            paint.dim(&format!(
                "... and {}{effect}",
                plural((pruned.len() - PRUNINGS) as u64, "more place")
            ))
        );
    }
    if let Some(mut reason) = reason(summary, machine) {
        // A query of one goal needs no pointer to that goal.
        let is_whole_query = |at: &Location| {
            at.source.path.is_none() && at.text() == at.source.text.trim_end_matches('.')
        };
        reason.location = reason
            .location
            .filter(|at| !is_whole_query(at))
            .or(directive.cloned());
        text += &excerpt::diagnostic(&reason, paint);
    }
    let is_cut_short = matches!(
        summary.outcome,
        Outcome::Loop | Outcome::Limit | Outcome::Timeout | Outcome::Memory | Outcome::Interrupted
    );
    if let Some(last) = loops
        .last()
        .filter(|last| is_cut_short && last.action != Action::Prune)
    {
        text += &looping::text(last, false, &machine.operators, paint);
        if let (Outcome::Loop, Some(directive)) = (&summary.outcome, directive) {
            text += &paint.footnote(
                "note",
                &format!("this stopped the directive at {directive}"),
            );
        }
    }
    text
}

/// The counts of `:stats`.
pub fn statistics(summary: &Summary) -> String {
    let watch = summary.findings.statistics;
    let rows = [
        ("answers", grouped(summary.answers)),
        ("inferences", grouped(summary.inferences)),
        ("seconds", format!("{:.3}", summary.time.as_secs_f64())),
        ("goals watched", grouped(watch.watched)),
        ("deepest chain", grouped(watch.deepest as u64)),
        ("comparisons", grouped(watch.comparisons)),
        ("goals pruned", grouped(watch.pruned)),
        ("windows of auto", grouped(watch.windows)),
    ];
    rows.iter()
        .map(|(name, value)| format!("{name:<17}{value}\n"))
        .collect()
}
