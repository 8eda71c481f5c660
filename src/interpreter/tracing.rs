//! Tracing a query from the start of its loop, on copies of the program.

use std::rc::Rc;
use std::time::Duration;

use super::trial::{TRIAL_ANSWERS, copy};
use super::{DynamicClauses, Outcome, Run, Summary, host, settings};
use crate::loops::{Checks, LoopReport, Plan};
use crate::machine::Machine;
use crate::program::{Clause, Record};
use crate::tracer::{self, Outset, Screen, Start};

/// How long a loop is looked for, and how long its start.
const SEARCH_TIME: Duration = Duration::from_secs(2);
const SCOUT_TIME: Duration = Duration::from_secs(3);
/// The answers in which the rounds of a query that keeps answering are looked for.
const SCOUT_ANSWERS: u64 = 100;

/// How a query that has just been started is to be traced.
pub(super) fn outset(machine: &mut Machine, goal: &Clause, plan: &Plan) -> Outset {
    let record = || Record::of(goal.term.view().indicator()?);
    let is_part_of_loading = plan.directive
        && (machine.nesting() > 1
            || goal.location.is_none()
            || record().is_some_and(|it| it.traits.declares));
    match settings(machine).trace {
        _ if is_part_of_loading => Outset::Quiet,
        true => Outset::Listed,
        false => Outset::Usual,
    }
}

/// A query whose loop is to be traced.
pub struct Rerun<'a> {
    pub machine: &'a mut Machine,
    /// The database with which to begin, if not the present one.
    pub earlier: Option<&'a DynamicClauses>,
    pub goal: &'a Clause,
    pub screen: Rc<dyn Screen>,
}

impl Rerun<'_> {
    /// Runs the query in silence, for long enough to prove or suspect a loop.
    pub fn diagnose(&mut self) -> Summary {
        let machine = &mut self.copy(Checks::AUTO, Some(SEARCH_TIME));
        let mut run = self.begin(machine, Some(TRIAL_ANSWERS));
        while run.advance(machine) {}
        run.end(machine)
    }

    /// Where the loop starts that ended a run with this outcome.
    pub fn scout(&mut self, report: &LoopReport, outcome: &Outcome) -> Option<Start> {
        let machine = &mut self.copy(Checks::OFF, Some(SCOUT_TIME));
        tracer::install(machine, self.screen.clone());
        let keeps_answering = matches!(outcome, Outcome::Limit);
        let mut run = self.begin(machine, keeps_answering.then_some(SCOUT_ANSWERS));
        tracer::scout(machine, report);
        while run.advance(machine) {}
        let start = tracer::scouted(machine);
        run.end(machine);
        start
    }

    /// Traces the query from that start on.
    pub fn trace(&mut self, report: &LoopReport, start: Start) -> Summary {
        let (timeout, limit) = (
            settings(self.machine).timeout,
            settings(self.machine).answer_limit(),
        );
        let machine = &mut self.copy(Checks::AUTO, timeout);
        host::install(machine, host::host(self.machine));
        tracer::install(machine, self.screen.clone());
        let mut run = self.begin(machine, None);
        tracer::seek(machine, report, start);
        let mut shown = 0;
        while let Some(answer) = run.next(machine) {
            if !tracer::is_seeking(machine) {
                self.screen.say(machine, &format!("% Answer: {answer}"));
                shown += 1;
                run.allow(limit.map(|limit| limit.saturating_sub(shown).max(1)));
            }
        }
        run.end(machine)
    }

    /// Every copy runs alike: it has no input, and the same random numbers.
    fn copy(&mut self, checks: Checks, timeout: Option<Duration>) -> Machine {
        let mut wishes = settings(self.machine).clone();
        (wishes.loops.checks, wishes.timeout, wishes.trace) = (checks, timeout, false);
        let mut machine = copy(self.machine, wishes);
        self.earlier.inspect(|it| it.restore(&mut machine));
        machine.seed(1);
        machine
    }

    fn begin(&self, machine: &mut Machine, max_answers: Option<u64>) -> Run {
        let plan = Plan {
            max_answers,
            ..Run::plan(machine)
        };
        Run::begin(machine, self.goal, plan)
    }
}
