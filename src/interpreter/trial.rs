//! Running a query for study, on a copy of the program that has no input and writes nothing.

use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::{Host, Notice, Outcome, Run, Settings, Summary, cures, new_machine, settings};
use crate::builtins::{self, io::Streams};
use crate::loops::tree::{Recorder, Tree};
use crate::loops::{Action, CHECKS, Checks, Plan};
use crate::machine::Machine;
use crate::program::{Clause, Diagnostic};
use crate::syntax::ReadFlags;

/// The budget of each strategy.
pub const TRIAL_ANSWERS: u64 = 1000;
pub const TRIAL_TIME: Duration = Duration::from_millis(500);
const TRIAL_MEMORY: usize = 256 << 20;
const TREE_TIME: Duration = Duration::from_secs(5);

/// How a query went under one strategy.
pub struct Trial {
    pub strategy: &'static str,
    pub summary: Summary,
    /// How many of its answers differ.
    pub distinct: usize,
    /// How many are undefined under the well-founded semantics.
    pub undefined: u64,
}

pub(super) struct Unattended;

impl Host for Unattended {
    fn diagnostic(&self, _: Diagnostic) {}

    fn notice(&self, _: &mut Machine, _: Notice) {}
}

/// A machine that nobody hears, and that changes no file.
pub fn sandbox() -> Machine {
    new_machine(Streams::sandbox(), Rc::new(Unattended))
}

pub(super) fn copy(original: &mut Machine, settings: Settings) -> Machine {
    cures::withdraw(original);
    let mut machine = sandbox();
    copy_into(&mut machine, original, settings);
    machine
}

pub(super) fn copy_into(machine: &mut Machine, original: &mut Machine, settings: Settings) {
    *machine.state() = Streams::sandbox();
    machine.restore_database(original.save_database());
    (machine.operators, machine.flags) = (original.operators.clone(), original.flags);
    machine.limits.memory = original.limits.memory.min(TRIAL_MEMORY);
    machine.limits.interrupt = original.limits.interrupt.clone();
    *machine.state() = original.state::<ReadFlags>().clone();
    *machine.state() = original.state::<builtins::Globals>().clone();
    *machine.state() = settings;
}

/// Tries a query with no check, with each check (pruning, where that is sound), and with each cure.
pub fn compare(machine: &mut Machine, goal: &Clause) -> Vec<Trial> {
    let mut plain = settings(machine).clone();
    (plain.tabled, plain.table_auto, plain.safe, plain.timeout) =
        (Vec::new(), false, false, Some(TRIAL_TIME));
    (plain.loops.checks, plain.loops.action) = (Checks::AUTO, Some(Action::Prune));
    let checks = ["off"]
        .into_iter()
        .chain(CHECKS.iter().map(|check| check.name))
        .map(|name| {
            let mut settings = plain.clone();
            settings.loops.checks = name.parse().unwrap_or(Checks::OFF);
            (name, settings)
        });
    let (mut safe, mut tabled) = (plain.clone(), plain.clone());
    (safe.safe, tabled.table_auto) = (true, true);
    let mut trials = Vec::new();
    for (strategy, settings) in checks.chain([("safe loops", safe), ("tabling", tabled)]) {
        let machine = &mut copy(machine, settings);
        let plan = Plan {
            max_answers: Some(TRIAL_ANSWERS),
            ..Run::plan(machine)
        };
        let mut run = Run::begin(machine, goal, plan);
        let mut undefined = 0;
        let distinct: FxHashSet<_> = std::iter::from_fn(|| run.next(machine))
            .inspect(|answer| undefined += u64::from(answer.is_undefined()))
            .map(|answer| answer.equations(Some(1000)))
            .collect();
        let summary = run.end(machine);
        let is_interrupted = matches!(summary.outcome, Outcome::Interrupted);
        trials.push(Trial {
            strategy,
            summary,
            distinct: distinct.len(),
            undefined,
        });
        if is_interrupted {
            break;
        }
    }
    trials
}

/// The tree of a query under the present settings, with `size` nodes or a few more.
pub fn tree(machine: &mut Machine, goal: &Clause, size: usize) -> (Tree, Summary) {
    let mut settings = settings(machine).clone();
    let rounds = settings.tree_rounds;
    settings.timeout = settings.timeout.or(Some(TREE_TIME));
    // What `auto` would only suspect is marked too.
    if settings.loops.checks == Checks::AUTO {
        settings.loops.checks = "auto,lp".parse().unwrap_or(Checks::AUTO);
        settings.loops.action = Some(Action::Warn);
    }
    let (machine, recorder) = (&mut copy(machine, settings), Recorder::new(size));
    machine.stop_collecting();
    let plan = Plan {
        step_listener: Some(Box::new(recorder.clone())),
        max_answers: Some(size as u64),
        ..Run::plan(machine)
    };
    let mut run = Run::begin(machine, goal, plan);
    recorder.begin(machine, goal, run.variables());
    while run.advance(machine) {
        recorder.answered(machine);
    }
    let summary = run.end(machine);
    (
        recorder.finish(matches!(summary.outcome, Outcome::Exhausted), rounds),
        summary,
    )
}
