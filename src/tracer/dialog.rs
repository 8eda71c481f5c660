//! Showing a port, and obeying the keys that are pressed there.

use std::time::Instant;

use super::names::Origin;
use super::rounds::Round;
use super::trace::{Mode, Trace};
use super::{Line, Options};
use crate::machine::{Abort, Cell, Exception, Machine, Port, Result, Scope, Steer};
use crate::syntax::Location;
use crate::tabling;
use crate::term::Atom;

/// The symbols of a goal that a line shows, that are copied for it, and that `w` writes at most.
const SHOWN: usize = 60;
const COPIED: usize = 1000;
const WHOLE: usize = 20_000;
const LISTED_GOALS: usize = 20;
const LISTED_LINES: usize = 20;

#[derive(Clone, Copy)]
enum Request {
    Creep,
    Skip,
    Up,
    Leap,
    Round,
    Retry,
    Fail,
    Goals,
    Clause,
    Constraints,
    Write,
    Spy(bool),
    NoDebug,
    Abort,
    Help,
}

/// The keys, of which help shows the first; their name; and what they do.
#[rustfmt::skip] // It is a table.
const KEYS: &[(&str, &str, Request, &str)] = &[
    ("c \r\n", "creep", Request::Creep, "go to the next port; so do space and Enter"),
    ("s", "skip", Request::Skip, "run this goal to its end"),
    ("u", "up", Request::Up, "run its caller to its end"),
    ("l", "leap", Request::Leap, "run to a spy point"),
    ("o", "one round", Request::Round, "run on to the next round of a loop"),
    ("r", "retry", Request::Retry, "go back to this goal's Call"),
    ("f", "fail", Request::Fail, "make this goal fail"),
    ("g", "goals", Request::Goals, "list its ancestors"),
    ("L.", "listing", Request::Clause, "show its clause, and where that is"),
    ("&", "constraints", Request::Constraints, "show those on its variables"),
    ("w", "write", Request::Write, "write the goal whole"),
    ("+", "spy", Request::Spy(true), "set a spy point on its predicate"),
    ("-", "no spy", Request::Spy(false), "remove it"),
    ("n", "no debug", Request::NoDebug, "switch the tracer off, and go on"),
    ("a\x03\x04", "abort", Request::Abort, "end the query"),
    ("h?", "help", Request::Help, "list these keys"),
];

fn meaning(key: char) -> Option<(&'static str, Request)> {
    let row = KEYS.iter().find(|row| row.0.contains(key))?;
    Some((row.1, row.2))
}

/// A port that is shown.
#[derive(Clone, Copy)]
pub struct Stop {
    pub id: usize,
    pub port: Port,
    pub goal: Cell,
    /// At the first Exception port that a ball passes.
    pub ball: Option<Cell>,
}

impl Trace {
    pub fn line(&self, options: &Options, machine: &mut Machine, stop: Stop, whole: bool) -> Line {
        let frame = &self.frames[stop.id];
        let procedure = machine.procedure(frame.procedure);
        let (predicate, is_tabled) = (procedure.indicator, procedure.tabled);
        // Elsewhere the names have been undone, or the bindings have not.
        let is_current = match stop.port {
            Port::Call | Port::Exit => true,
            Port::Redo => procedure.scope == Scope::User,
            Port::Fail | Port::Exception => false,
        };
        let (size, length) = match whole {
            true => (WHOLE, None),
            false => (COPIED, Some(SHOWN)),
        };
        let clause = frame.clause.as_ref().and_then(|it| it.source.as_deref());
        let head = clause.map(|clause| Origin {
            clause,
            written: clause.head(),
            instance: stop.goal,
        });
        let current =
            is_current.then(|| self.names.copy(machine, stop.goal, size, head.as_slice()));
        let remark = match (stop.port, frame.mark, stop.ball) {
            (Port::Call, Some(mark), _) => {
                let verb = if mark.repeats { "repeats" } else { "embeds" };
                Some(format!("{verb} ({})", self.frames[mark.ancestor].depth))
            }
            (Port::Fail, ..) if is_tabled && tabling::is_evaluating(machine) => {
                Some("for now: the tables are still being filled".into())
            }
            (.., Some(ball)) => {
                let formal = machine.terms().split(ball, Atom::ERROR);
                Some(self.text(machine, formal.map_or(ball, |[formal, _]| formal)))
            }
            _ => None,
        };
        Line {
            port: stop.port,
            depth: frame.depth,
            goal: (current.as_ref().unwrap_or(&frame.goal)).text(&machine.operators, length),
            is_spied: options.spied.contains(&predicate),
            remark,
        }
    }

    fn text(&self, machine: &mut Machine, term: Cell) -> String {
        let named = self.names.copy(machine, term, COPIED, &[]);
        named.text(&machine.operators, Some(SHOWN))
    }

    /// Asks until a key lets the query go on.
    pub fn ask(
        &mut self,
        options: &mut Options,
        machine: &mut Machine,
        stop: Stop,
    ) -> Result<Steer> {
        let mut whole = false;
        self.mode = Mode::Creep;
        loop {
            let line = self.line(options, machine, stop, std::mem::take(&mut whole));
            let Some(request) = self.request(machine, &line) else {
                continue;
            };
            let frame = &self.frames[stop.id];
            let skip = |level| Mode::Skip(level, Instant::now());
            match request {
                Request::Skip if matches!(stop.port, Port::Call | Port::Redo) => {
                    self.mode = skip(frame.level);
                }
                Request::Creep | Request::Skip => {}
                Request::Up => {
                    let caller = frame.parent.map(|parent| self.frames[parent].level);
                    self.mode = caller.map_or(Mode::Leap, skip);
                }
                Request::Leap => self.mode = Mode::Leap,
                Request::Round => {
                    self.mode =
                        Mode::Round(Round::after(machine, &self.frames, stop.id, stop.port));
                }
                Request::NoDebug => {
                    (options.is_tracing, options.is_debugging) = (false, false);
                    self.mode = Mode::Off;
                }
                Request::Retry if stop.port == Port::Call => continue,
                Request::Retry => return Ok(Steer::Retry),
                Request::Fail => return Ok(Steer::Fail),
                Request::Abort => return Err(Exception::Abort(Abort::Interrupted)),
                Request::Write => {
                    whole = true;
                    continue;
                }
                question => {
                    let lines = self.answer(options, machine, stop, question);
                    lines.iter().for_each(|it| self.screen.say(machine, it));
                    continue;
                }
            }
            return Ok(Steer::Go);
        }
    }

    /// The wait for a key does not count against the time limit.
    fn request(&mut self, machine: &mut Machine, line: &Line) -> Option<Request> {
        let reply = |key| meaning(key).map_or("unknown key; h lists them", |it| it.0);
        let asked = Instant::now();
        let key = self.screen.ask(machine, line, reply);
        self.waited += asked.elapsed();
        machine.limits.deadline = machine.limits.deadline.map(|it| it + asked.elapsed());
        meaning(key).map(|it| it.1)
    }

    /// Obeys a key that leaves the query where it is.
    fn answer(
        &self,
        options: &mut Options,
        machine: &mut Machine,
        stop: Stop,
        request: Request,
    ) -> Vec<String> {
        let predicate = machine.procedure(self.frames[stop.id].procedure).indicator;
        match request {
            Request::Goals => self.goals(machine, stop.id, LISTED_GOALS),
            Request::Clause => self.listing(machine, stop),
            Request::Constraints => self.constraints(machine, stop.goal),
            Request::Spy(is_spied) => vec![options.set_spied(predicate, is_spied)],
            _ => Vec::from_iter(
                (KEYS.iter())
                    .map(|(keys, name, _, help)| format!("    {keys:.1}  {name:<12} {help}")),
            ),
        }
    }

    /// A goal and its nearest ancestors as they were called, and where. The outermost comes first.
    pub fn goals(&self, machine: &Machine, id: usize, most: usize) -> Vec<String> {
        let line = |id: usize| {
            let frame = &self.frames[id];
            let goal = frame.goal.text(&machine.operators, Some(SHOWN));
            let place = (self.written_at(machine, id)).filter(|it| it.source.path.is_some());
            let place = place.map(|it| format!("  at {it}")).unwrap_or_default();
            format!("    [{}] {goal}{place}", frame.depth)
        };
        let mut lines: Vec<_> = self.frames.lineage(id).take(most).map(line).collect();
        lines.extend((self.frames[id].depth > most).then(|| "    ...".into()));
        lines.reverse();
        lines
    }

    fn written_at(&self, machine: &Machine, id: usize) -> Option<Location> {
        let site = machine.site(self.frames[id].site?);
        site.location().filter(|_| site.scope == Scope::User)
    }

    /// The clause that was last tried for a goal, or else the one that calls it.
    fn listing(&self, machine: &Machine, stop: Stop) -> Vec<String> {
        let frame = &self.frames[stop.id];
        let tried = frame.clause.as_ref().and_then(|it| it.location.clone());
        let (heading, clause) = match (tried, self.written_at(machine, stop.id)) {
            (Some(at), _) if stop.port == Port::Exit => (format!("Solved by {at}"), Some(at)),
            (Some(at), _) => (format!("The last clause tried is {at}"), Some(at)),
            (None, Some(at)) => (
                format!("Called at {at}"),
                (frame.site).and_then(|site| machine.site(site).clause.location.clone()),
            ),
            (None, None) => ("No source text is known for this goal".into(), None),
        };
        let lines = clause
            .iter()
            .flat_map(|at| (at.line()..).zip(at.text().lines()));
        let lines =
            lines.map(|(number, text)| format!("{number:5} | {}", text.replace('\t', "    ")));
        let heading = [format!("% {heading}")].into_iter();
        heading.chain(lines.take(LISTED_LINES)).collect()
    }

    fn constraints(&self, machine: &mut Machine, goal: Cell) -> Vec<String> {
        let lines = machine.apart(|machine| {
            let goals = machine.constraints(&[goal]).ok()?;
            let line = |goal| format!("    {}", self.text(machine, goal));
            Some(Vec::from_iter(goals.into_iter().map(line)))
        });
        (lines.filter(|lines| !lines.is_empty()))
            .unwrap_or_else(|| vec!["% Its variables have no constraints".into()])
    }
}
