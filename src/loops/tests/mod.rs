//! Runs queries under a watch, with a budget of work in place of a clock.

mod cases;
mod constraints;
mod plain;
mod properties;
mod resources;

use std::any::Any;
use std::time::Instant;

use super::auto::Answer;
use super::monitor::LoopMonitor;
use super::*;
use crate::builtins::io::Streams;
use crate::machine::{
    Abort, Admission, Application, Call, CallId, Cell, Declaration, Limit, Machine, Monitor, Query,
    Result, Uncaught,
};
use crate::program::{Clause, load_text};
use crate::syntax::{parse, writeq};
use crate::term::{Atom, FlatTerm};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Exhausted,
    Limit,
    Loop,
    Timeout,
    Memory,
    Interrupted,
    Error,
}

struct Run {
    outcome: Outcome,
    /// Instances of the query.
    answers: Vec<FlatTerm>,
    findings: Findings,
}

/// Lets time run out after some polls, which come every few thousand calls.
struct Hourglass {
    monitor: LoopMonitor,
    polls: u64,
}

impl Monitor for Hourglass {
    fn poll(&mut self, machine: &mut Machine) -> Result<()> {
        self.polls = self.polls.saturating_sub(1);
        if self.polls == 0 {
            machine.limits.deadline.get_or_insert_with(Instant::now);
        }
        self.monitor.poll(machine)
    }

    fn limit(&mut self, machine: &mut Machine, limit: Limit) -> bool {
        self.monitor.limit(machine, limit)
    }

    fn call(&mut self, machine: &mut Machine, call: &Call) -> Result<Admission> {
        self.monitor.call(machine, call)
    }

    fn apply(&mut self, machine: &mut Machine, token: u32, clause: &Application) -> Result<bool> {
        self.monitor.apply(machine, token, clause)
    }

    fn exit(&mut self, machine: &mut Machine, token: u32, last: bool) -> Result<()> {
        self.monitor.exit(machine, token, last)
    }

    fn backtracked(&mut self, machine: &mut Machine, mark: u32) -> Result<()> {
        self.monitor.backtracked(machine, mark)
    }

    fn retry(&mut self, machine: &mut Machine, call: &Call) -> Result<()> {
        self.monitor.retry(machine, call)
    }

    fn selected(&mut self, machine: &mut Machine, id: CallId) -> Result<bool> {
        self.monitor.selected(machine, id)
    }

    fn resolved(
        &mut self,
        machine: &mut Machine,
        id: CallId,
        clause: &Application,
    ) -> Result<bool> {
        self.monitor.resolved(machine, id, clause)
    }

    fn succeeded(&mut self, machine: &mut Machine, id: CallId) {
        self.monitor.succeeded(machine, id);
    }

    fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell)) {
        self.monitor.roots(visit);
    }

    fn bytes(&self) -> usize {
        self.monitor.bytes()
    }
}

fn consult(text: &str) -> Machine {
    let mut machine = Machine::new();
    crate::builtins::install(&mut machine);
    crate::tabling::install(&mut machine);
    crate::constraints::install(&mut machine);
    *machine.state::<Streams>() = Streams::sandbox();
    machine.limits.memory = 64 << 20;
    for predicate in load_text(text).predicates() {
        let declared = [
            (predicate.dynamic, Declaration::Dynamic),
            (predicate.tabled, Declaration::Tabled(true)),
        ];
        for (_, declaration) in declared.into_iter().filter(|(applies, _)| *applies) {
            machine.declare(predicate.indicator, declaration).unwrap();
        }
        for clause in &predicate.clauses {
            machine.consult_clause(Clause::clone(clause)).unwrap();
        }
    }
    machine
}

fn plan(checks: &str, action: Option<Action>) -> Plan {
    let checks = checks.parse().unwrap();
    Plan {
        prover: Some(&crate::analysis::HangProver),
        ..Plan::new(LoopSettings {
            checks,
            action,
            ..LoopSettings::default()
        })
    }
}

fn run(machine: &mut Machine, query: &str, plan: Plan, polls: u64) -> Run {
    let (goal, most) = (Clause::bare(parse(query).unwrap()), plan.max_answers);
    let (mut query, mut answers) = (machine.start(goal.clone()), Vec::new());
    let monitor = LoopMonitor::new(machine, query.variables(), &goal, plan);
    machine.set_monitor(Some(Box::new(Hourglass { monitor, polls })));
    machine.limits.deadline = None;
    let outcome = loop {
        match machine.next(&mut query) {
            Ok(true) => {}
            Ok(false) => break Outcome::Exhausted,
            Err(uncaught) => break outcome_of(uncaught),
        }
        answers.push(instance(machine, &goal, &query));
        let answer = Answer::new(machine, query.variables());
        if machine
            .monitor::<Hourglass>()
            .unwrap()
            .monitor
            .answered(answer)
        {
            machine.poll_within(0);
        }
        if most == Some(answers.len() as u64) {
            break Outcome::Limit;
        }
    };
    let ending = match outcome {
        Outcome::Exhausted | Outcome::Error => Ending::Finished,
        Outcome::Limit => Ending::AnswerLimit,
        Outcome::Loop => Ending::Loop,
        Outcome::Timeout | Outcome::Memory | Outcome::Interrupted => Ending::Resource,
    };
    let monitor: Box<dyn Any> = machine.set_monitor(None).unwrap();
    let findings = monitor
        .downcast::<Hourglass>()
        .unwrap()
        .monitor
        .conclude(machine, ending);
    machine.finish(query);
    Run {
        outcome,
        answers,
        findings,
    }
}

fn instance(machine: &mut Machine, goal: &Clause, query: &Query) -> FlatTerm {
    let mut variables = query.variables().iter().copied().map(Some).collect();
    let instance = machine.new_term_with(goal.term.view(), &mut variables);
    machine.terms().snapshot(instance, 1 << 12).term
}

fn outcome_of(uncaught: Uncaught) -> Outcome {
    match uncaught {
        Uncaught::Abort(Abort::Loop) => Outcome::Loop,
        Uncaught::Abort(Abort::Interrupted) => Outcome::Interrupted,
        Uncaught::Abort(_) => Outcome::Timeout,
        Uncaught::Ball { ball, .. } => match ball
            .view()
            .split(Atom::ERROR)
            .map(|[formal, _]| writeq(formal))
            .as_deref()
        {
            Some("resource_error(loop)") => Outcome::Loop,
            Some("resource_error(memory)") => Outcome::Memory,
            _ => Outcome::Error,
        },
    }
}
