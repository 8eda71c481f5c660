//! The four-port tracer.
//!
//! The machine runs goals in boxes and tells of their ports. Each running query has a `trace`, which
//! decides what to do at a port, with `frames` for what it knows of the goals and `names` for their
//! variables. `dialog` shows a port and obeys the keys, and `rounds` finds the rounds of a loop.

mod builtins;
mod dialog;
mod frames;
mod names;
mod rounds;
mod screen;
mod trace;

use std::rc::Rc;
use std::time::Duration;

pub use builtins::BUILTINS;
pub use rounds::{Start, is_seeking, scout, scouted, seek};
pub use screen::{ErrorStream, Line, Screen};

use crate::loops::LoopReport;
use crate::machine::{Cell, Machine, Port, Steer, Stepper};
use crate::program::Clause;
use crate::term::Indicator;
use trace::{Mode, Trace};

/// What lasts from one query to the next.
#[derive(Default)]
struct Options {
    is_tracing: bool,
    /// Whether spy points are heeded.
    is_debugging: bool,
    spied: Vec<Indicator>,
    /// The ports that are shown without asking.
    unleashed: Vec<Port>,
}

#[derive(Default)]
struct Tracer {
    /// Without one, nothing is ever traced.
    screen: Option<Rc<dyn Screen>>,
    options: Options,
    /// One for each open query, the innermost last.
    traces: Vec<Trace>,
}

/// How a query begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outset {
    /// Traced if `trace/0` has been called.
    Usual,
    /// With every port shown, and no question.
    Listed,
    /// Untraced, until it meets `trace/0` or a spy point.
    Quiet,
}

static STEPPER: Stepper = Stepper {
    admits: |machine, call, is_users| {
        with_trace(machine, |trace, options, machine| {
            trace.admits(options, machine, call, is_users)
        }) == Some(true)
    },
    tries: |machine, procedure, clause| {
        with_trace(machine, |trace, options, machine| {
            trace.tries(options, machine, procedure, clause)
        }) == Some(true)
    },
    passes: |machine, port, passing, ball| {
        with_trace(machine, |trace, options, machine| {
            trace.passes(options, machine, port, passing, ball)
        })
        .unwrap_or(Ok(Steer::Go))
    },
};

/// Acts on the innermost query's trace, and then has the machine report as its mode needs.
fn with_trace<T>(
    machine: &mut Machine,
    action: impl FnOnce(&mut Trace, &mut Options, &mut Machine) -> T,
) -> Option<T> {
    let mut tracer = std::mem::take(machine.state::<Tracer>());
    let result = (tracer.traces.last_mut()).map(|it| action(it, &mut tracer.options, machine));
    let trace = (tracer.traces.last()).filter(|trace| !matches!(trace.mode, Mode::Off));
    machine.set_stepper(
        trace.map(|_| &STEPPER),
        trace.is_some_and(|trace| trace.is_steered(&tracer.options)),
    );
    *machine.state() = tracer;
    result
}

pub fn install(machine: &mut Machine, screen: Rc<dyn Screen>) {
    machine.state::<Tracer>().screen = Some(screen);
}

/// Call it between [`Machine::start`] and the first answer, and [`end`] when the query is over.
pub fn begin(machine: &mut Machine, query: &Clause, variables: &[Cell], outset: Outset) {
    let tracer = machine.state::<Tracer>();
    let Some(screen) = tracer.screen.clone() else {
        return;
    };
    let mut trace = Trace::new(screen, query, variables);
    trace.asks &= outset != Outset::Listed;
    trace.mode = match outset {
        Outset::Listed => Mode::Creep,
        Outset::Usual if tracer.options.is_tracing => Mode::Creep,
        _ => tracer.options.untraced(),
    };
    tracer.traces.push(trace);
    with_trace(machine, |_, _, _| ());
}

pub fn end(machine: &mut Machine) {
    machine.state::<Tracer>().traces.pop();
    with_trace(machine, |_, _, _| ());
}

/// Call it whenever the query has answered or ended. Returns how long it waited for keys meanwhile.
pub fn paused(machine: &mut Machine, has_answered: bool) -> Duration {
    let Some(trace) = machine.state::<Tracer>().traces.last_mut() else {
        return Duration::ZERO;
    };
    if has_answered {
        trace.answered();
    }
    std::mem::take(&mut trace.waited)
}

/// Traces the running query from its next step on, and no later one.
pub fn break_in(machine: &mut Machine) {
    with_trace(machine, |trace, _, _| {
        trace.asks = trace.screen.can_ask();
        trace.stop_soon();
    });
}

/// The user has been shown a loop that goes on, which ends any skip.
pub fn warned(machine: &mut Machine, report: &LoopReport) {
    with_trace(machine, |trace, _, _| trace.warned(report));
}

/// `trace` or `debug`, if the next query will be run so.
pub fn status(machine: &mut Machine) -> Option<&'static str> {
    let options = &machine.state::<Tracer>().options;
    (options.is_tracing.then_some("trace")).or(options.is_debugging.then_some("debug"))
}

impl Options {
    fn untraced(&self) -> Mode {
        match self.is_debugging {
            true => Mode::Leap,
            false => Mode::Off,
        }
    }

    fn is_leashed(&self, port: Port) -> bool {
        !self.unleashed.contains(&port)
    }

    fn set_spied(&mut self, predicate: Indicator, is_spied: bool) -> String {
        self.spied.retain(|&other| other != predicate);
        self.spied.extend(is_spied.then_some(predicate));
        self.is_debugging |= is_spied;
        match is_spied {
            true => format!("% Spy point on {predicate}"),
            false => format!("% Spy point removed from {predicate}"),
        }
    }
}
