//! Running one query or directive under the settings, and summing up how it went.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::host::Relay;
use super::{Answer, cures, incomplete, settings, tracing};
use crate::analysis::HangProver;
use crate::builtins::io::Streams;
use crate::loops::{Ending, Endless, Findings, History, Plan, Watch};
use crate::machine::{Abort, Cell, Machine, Query, Uncaught};
use crate::program::{Clause, Diagnostic};
use crate::syntax::{Location, Operators, ReadFlags, Source, read_term};
use crate::term::{Atom, FlatTerm, Symbol, atom};
use crate::tracer;

/// A runaway recursion overflows a stack this small in about a tenth of a second. Whoever asks for one
/// means it as a bound, like a depth limit, and expects that error.
const TIGHT_STACK: usize = 128 << 20;

#[derive(Clone, Debug)]
pub enum Outcome {
    Exhausted,
    /// Its caller wanted no more answers.
    Enough,
    Limit,
    Loop,
    Timeout,
    Memory,
    Error {
        ball: FlatTerm,
        location: Option<Location>,
    },
    Interrupted,
    Halt(i32),
}

#[derive(Clone, Debug)]
pub struct Summary {
    pub outcome: Outcome,
    pub answers: u64,
    pub inferences: u64,
    /// The time spent looking for answers.
    pub time: Duration,
    pub findings: Findings,
}

impl Summary {
    /// The exit status for a process that ends with this. An answer limit is no failure if the user chose it.
    pub fn exit_status(&self, limit_is_chosen: bool) -> u8 {
        match self.outcome {
            Outcome::Exhausted | Outcome::Enough => u8::from(self.answers == 0),
            Outcome::Limit if limit_is_chosen => 0,
            Outcome::Error { .. } => 2,
            Outcome::Loop => 3,
            Outcome::Limit | Outcome::Timeout | Outcome::Memory => 4,
            Outcome::Interrupted => 130,
            Outcome::Halt(status) => status as u8,
        }
    }

    /// Whether every answer was found.
    pub fn is_complete(&self) -> bool {
        matches!(self.outcome, Outcome::Exhausted) && !self.findings.lossy()
    }
}

/// Reads a query, whose final dot may be left out.
pub fn read_query(machine: &mut Machine, text: &str) -> Result<Clause, Diagnostic> {
    let text = text.trim();
    let text = text
        .strip_prefix("?-")
        .or(text.strip_prefix(":-"))
        .unwrap_or(text);
    let (source, flags) = (
        Source::new("query", None, text.trim_start().into()),
        machine.state::<ReadFlags>().clone(),
    );
    let read = read_term(&source.text, &machine.operators, &flags)
        .map_err(|error| Diagnostic::syntax(error, &source))?;
    let location = Some(Location {
        source,
        span: read.span,
    });
    let goal = Clause {
        term: read.term,
        var_names: read.var_names,
        location,
        spans: read.spans,
    };
    Ok(machine.linked_goal(&goal).unwrap_or(goal))
}

/// A query under way. It must be ended with [`Run::end`].
pub struct Run {
    query: Query,
    watch: Watch,
    /// The variables that answers show.
    shown: Vec<(Atom, Cell)>,
    operators: Option<Arc<Operators>>,
    max_answers: Option<u64>,
    timeout: Option<Duration>,
    /// Why it is over, once it is.
    outcome: Option<Outcome>,
    /// What to say if it fails, when a predicate that it may call is incomplete.
    excuse: Option<Diagnostic>,
    answers: u64,
    first_inference: u64,
    time: Duration,
}

impl Run {
    /// How the settings would have a query watched, once the cures that they ask for are in place.
    pub fn plan(machine: &mut Machine) -> Plan {
        cures::apply(machine);
        Run::plan_as_cured(machine)
    }

    /// The same under whatever cures are in place now.
    pub(super) fn plan_as_cured(machine: &mut Machine) -> Plan {
        let mut plan = Plan {
            listener: Box::new(Relay),
            prover: Some(&HangProver),
            lets_overflow: machine.limits.memory <= TIGHT_STACK,
            goal_termination: cures::pruned(machine),
            ..Plan::new(settings(machine).loops)
        };
        if !plan.goal_termination.is_empty() && plan.settings.history == History::Hash {
            plan.settings.history = History::Facts;
        }
        plan
    }

    pub fn begin(machine: &mut Machine, goal: &Clause, plan: Plan) -> Run {
        let (first_inference, max_answers) = (machine.inferences(), plan.max_answers);
        let excuse = incomplete::warning(machine, goal.term.view()).filter(|_| !plan.directive);
        let query = machine.start(goal.clone());
        let outset = tracing::outset(machine, goal, &plan);
        tracer::begin(machine, goal, query.variables(), outset);
        let named = goal
            .var_names
            .iter()
            .zip(query.variables())
            .filter_map(|(name, &cell)| Some(((*name)?, cell)));
        Run {
            shown: named
                .filter(|(name, _)| !name.as_str().starts_with('_'))
                .collect(),
            watch: Watch::begin(machine, &query, goal, plan),
            query,
            operators: None,
            max_answers,
            timeout: settings(machine).timeout,
            outcome: None,
            excuse,
            answers: 0,
            first_inference,
            time: Duration::ZERO,
        }
    }

    /// Runs a goal to its first solution.
    pub fn once(machine: &mut Machine, goal: &Clause, plan: Plan) -> Summary {
        let mut run = Run::begin(machine, goal, plan);
        run.advance(machine);
        run.end(machine)
    }

    /// Looks for the next solution. Time spent between calls does not count against the time limit.
    pub fn advance(&mut self, machine: &mut Machine) -> bool {
        if self.outcome.is_some() {
            return false;
        }
        let (started, outer) = (Instant::now(), machine.limits.deadline);
        let own = self
            .timeout
            .map(|timeout| started + timeout.saturating_sub(self.time));
        machine.limits.deadline = own.into_iter().chain(outer).min();
        let result = machine.next(&mut self.query);
        machine.limits.deadline = outer;
        let found = matches!(result, Ok(true));
        self.time += started
            .elapsed()
            .saturating_sub(tracer::paused(machine, found));
        if found {
            self.answers += 1;
            self.watch.answered(machine);
        }
        let is_undefined =
            |ball: &FlatTerm| ball.symbols().contains(&Symbol::Atom(atom!("procedure")));
        if matches!(result, Ok(false))
            || matches!(&result, Err(Uncaught::Ball { ball, .. }) if is_undefined(ball))
        {
            self.excuse
                .take()
                .into_iter()
                .for_each(|it| machine.warn(it));
        }
        self.outcome = match result {
            Ok(true) if machine.may_have_more(&self.query) => {
                (Some(self.answers) == self.max_answers).then_some(Outcome::Limit)
            }
            Ok(_) => Some(Outcome::Exhausted),
            // Ctrl-C ends a wait for input as an error of the stream.
            Err(_) if machine.limits.interrupt.load(Ordering::Relaxed) => {
                Some(Outcome::Interrupted)
            }
            Err(uncaught) => Some(uncaught.into()),
        };
        found
    }

    pub fn next(&mut self, machine: &mut Machine) -> Option<Answer> {
        self.advance(machine).then(|| {
            let operators = self
                .operators
                .get_or_insert_with(|| Arc::new(machine.operators.clone()));
            Answer::new(machine, &self.shown, operators.clone())
        })
    }

    /// At the first answer that has come before: whether the search is proved never to end.
    pub fn repetition(&mut self, machine: &mut Machine) -> Option<Endless> {
        self.watch.repetition(machine)
    }

    /// The variables of the query, by number.
    pub(super) fn variables(&self) -> &[Cell] {
        self.query.variables()
    }

    pub fn has_halted(&self) -> bool {
        matches!(self.outcome, Some(Outcome::Halt(_)))
    }

    /// Whether it is known that there are no more answers.
    pub fn is_exhausted(&self) -> bool {
        matches!(self.outcome, Some(Outcome::Exhausted))
    }

    /// Ends the query after this many more answers.
    pub fn allow(&mut self, answers: Option<u64>) {
        self.max_answers = answers.map(|answers| self.answers + answers);
    }

    /// Ends the query for a reason of the caller's.
    pub fn stop(&mut self, outcome: Outcome) {
        self.outcome = Some(outcome);
    }

    pub fn end(self, machine: &mut Machine) -> Summary {
        let outcome = self.outcome.unwrap_or(Outcome::Enough);
        let ending = match outcome {
            Outcome::Limit => Ending::AnswerLimit,
            Outcome::Timeout | Outcome::Memory | Outcome::Interrupted => Ending::Resource,
            Outcome::Loop => Ending::Loop,
            _ => Ending::Finished,
        };
        let (inferences, findings) = (
            machine.inferences() - self.first_inference,
            self.watch.end(machine, ending),
        );
        machine.finish(self.query);
        tracer::end(machine);
        if matches!(ending, Ending::Resource | Ending::Loop) {
            machine.state::<Streams>().restore_standard();
        }
        Summary {
            outcome,
            answers: self.answers,
            inferences,
            time: self.time,
            findings,
        }
    }
}

impl Outcome {
    pub fn name(&self) -> &'static str {
        match self {
            Outcome::Exhausted => "exhausted",
            Outcome::Enough | Outcome::Limit => "limit",
            Outcome::Loop => "loop",
            Outcome::Timeout => "timeout",
            Outcome::Memory => "memory",
            Outcome::Error { .. } => "error",
            Outcome::Interrupted | Outcome::Halt(_) => "interrupted",
        }
    }
}

impl From<Uncaught> for Outcome {
    fn from(uncaught: Uncaught) -> Outcome {
        let (ball, location) = match uncaught {
            Uncaught::Abort(Abort::Halt(status)) => return Outcome::Halt(status),
            Uncaught::Abort(Abort::Interrupted) => return Outcome::Interrupted,
            Uncaught::Abort(Abort::Timeout) => return Outcome::Timeout,
            Uncaught::Abort(Abort::Loop) => return Outcome::Loop,
            Uncaught::Ball { ball, location } => (ball, location),
        };
        let formal = ball
            .view()
            .split(Atom::ERROR)
            .and_then(|[formal, _]| formal.split(atom!("resource_error")));
        match formal
            .and_then(|[resource]| resource.as_atom())
            .map(Atom::as_str)
        {
            Some("memory") => Outcome::Memory,
            Some("loop") => Outcome::Loop,
            _ => Outcome::Error { ball, location },
        }
    }
}
