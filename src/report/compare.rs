//! One query under every strategy, side by side.

use super::{Paint, grouped, looping};
use crate::interpreter::{Outcome, TRIAL_ANSWERS, TRIAL_TIME, Trial};

pub fn text(trials: &[Trial], paint: Paint) -> String {
    let line = |[strategy, answers, distinct, outcome, complete, inferences]: [&str; 6]| {
        format!(
            "{strategy:<12} {answers:>7} {distinct:>8}  {outcome:<17} {complete:<8} {inferences:>11}"
        )
    };
    let mut text = paint.bold(&line([
        "strategy",
        "answers",
        "distinct",
        "outcome",
        "complete",
        "inferences",
    ])) + "\n";
    for Trial {
        strategy,
        summary,
        distinct,
        undefined,
    } in trials
    {
        let outcome = match (&summary.outcome, summary.findings.loops.last()) {
            (Outcome::Loop, Some(report)) => format!("loop ({})", looping::certainty(report)),
            (Outcome::Halt(_), _) => "halt".into(),
            (Outcome::Limit, _) => "answer limit".into(),
            (Outcome::Exhausted, _) if summary.findings.statistics.pruned > 0 => {
                "exhausted, pruned".into()
            }
            (outcome, _) => outcome.name().into(),
        };
        let complete = if summary.is_complete() { "yes" } else { "no" };
        let mut row = line([
            strategy,
            &grouped(summary.answers),
            &grouped(*distinct as u64),
            &outcome,
            complete,
            &grouped(summary.inferences),
        ]);
        if *undefined > 0 {
            row += &format!("  {} undefined", grouped(*undefined));
        }
        text += &(if summary.is_complete() {
            paint.style(&row, |row| colored::Colorize::green(row))
        } else {
            row
        } + "\n");
    }
    let budget = format!(
        "Each had {} answers and {} s. The checks prune wherever that cannot make an answer wrong.",
        grouped(TRIAL_ANSWERS),
        TRIAL_TIME.as_secs_f64()
    );
    text + &paint.dim(&budget) + "\n"
}
