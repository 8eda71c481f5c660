//! Watching one query, from its start to its end.

use std::any::Any;

use super::auto::Answer;
use super::monitor::LoopMonitor;
use super::whole_query::{Endless, WholeQuery};
use super::{Findings, Listener, LoopSettings, Prover, StepListener};
use crate::machine::{Cell, Machine, Monitor, Query};
use crate::program::Clause;
use crate::term::Indicator;

/// How to watch a query.
pub struct Plan {
    pub settings: LoopSettings,
    pub listener: Box<dyn Listener>,
    /// Without one, `auto` proves only that a goal replays its ancestor.
    pub prover: Option<&'static dyn Prover>,
    /// Whether the prover leaves a recursion that fills the stack quickly to overflow it.
    pub lets_overflow: bool,
    /// The number of answers after which the query will be cut short.
    pub max_answers: Option<u64>,
    /// A file may hold thousands of directives, so `auto` leaves their first calls alone.
    pub directive: bool,
    pub step_listener: Option<Box<dyn StepListener>>,
    /// Pure predicates whose variant goals are known to be redundant. They are pruned silently.
    pub goal_termination: Vec<Indicator>,
}

impl Plan {
    pub fn new(settings: LoopSettings) -> Plan {
        Plan {
            settings,
            listener: Box::new(()),
            prover: None,
            lets_overflow: false,
            max_answers: None,
            directive: false,
            step_listener: None,
            goal_termination: Vec::new(),
        }
    }
}

/// Why a query is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It ran out of answers, raised an error, or its caller has seen enough.
    Finished,
    AnswerLimit,
    /// It ran out of time or memory, or was interrupted.
    Resource,
    /// A check stopped it, or nothing caught the error of a proved loop.
    Loop,
}

/// The watch on a running query. Watches nest as queries do.
pub struct Watch {
    variables: Vec<Cell>,
    outer: Option<Box<dyn Monitor>>,
    /// Until the answers have begun to repeat.
    query: Option<WholeQuery>,
}

impl Watch {
    /// Call it between [`Machine::start`] and the first answer.
    pub fn begin(machine: &mut Machine, query: &Query, goal: &Clause, plan: Plan) -> Watch {
        if let Some(outer) = machine.monitor::<LoopMonitor>() {
            outer.step_aside();
        }
        let whole = plan
            .prover
            .map(|it| WholeQuery::new(machine, it, &goal.term));
        let monitor = LoopMonitor::new(machine, query.variables(), goal, plan);
        let outer = machine.set_monitor(Some(Box::new(monitor)));
        Watch {
            variables: query.variables().to_vec(),
            outer,
            query: whole,
        }
    }

    /// Call it after each answer.
    pub fn answered(&self, machine: &mut Machine) {
        let answer = Answer::new(machine, &self.variables);
        if machine
            .monitor::<LoopMonitor>()
            .is_some_and(|monitor| monitor.answered(answer))
        {
            machine.poll_within(0);
        }
    }

    /// At the first answer that has come before: whether the search is proved never to end.
    pub fn repetition(&mut self, machine: &mut Machine) -> Option<Endless> {
        let repeats = machine.monitor::<LoopMonitor>()?.repeats();
        self.query.take_if(|_| repeats)?.endless(machine)
    }

    /// Call it before [`Machine::finish`].
    pub fn end(self, machine: &mut Machine, ending: Ending) -> Findings {
        let monitor = machine
            .set_monitor(self.outer)
            .map(|monitor| monitor as Box<dyn Any>);
        let monitor = monitor.and_then(|monitor| monitor.downcast::<LoopMonitor>().ok());
        monitor
            .map(|monitor| monitor.conclude(machine, ending))
            .unwrap_or_default()
    }
}
