//! Whether a query needs a fix at all.

use std::time::Duration;

use super::proof::is_endless;
use crate::interpreter::{Outcome, Run, Summary, Workbench, settings};
use crate::loops::{Certainty, Plan};
use crate::program::Clause;

const ANSWERS: u64 = 200;
/// The time to describe a search that is known to be endless.
const GLANCE: Duration = Duration::from_millis(150);

/// Runs a query on a copy under `auto`, within these limits.
pub fn diagnose(
    bench: &mut Workbench,
    query: &Clause,
    patience: Duration,
    memory: usize,
) -> Summary {
    bench.renew();
    let time = if is_endless(bench, query) {
        patience.min(GLANCE)
    } else {
        patience
    };
    let mut run = |max_answers| {
        let machine = bench.renew();
        (settings(machine).timeout, machine.limits.memory) = (Some(time), memory);
        let plan = Plan {
            max_answers,
            ..Run::plan(machine)
        };
        let mut run = Run::begin(machine, query, plan);
        while run.advance(machine) {}
        run.end(machine)
    };
    let first = run(Some(ANSWERS));
    let is_proved = first
        .findings
        .loops
        .last()
        .is_some_and(|it| it.certainty != Certainty::Suspected);
    if !matches!(first.outcome, Outcome::Limit) || is_proved {
        return first;
    }
    // It may only have many answers.
    let second = run(None);
    let is_undescribed = matches!(second.outcome, Outcome::Timeout | Outcome::Memory)
        && second.findings.loops.is_empty();
    if is_undescribed { first } else { second }
}
