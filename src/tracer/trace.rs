//! The trace of one query: which calls get boxes, and which ports are shown.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::dialog::Stop;
use super::frames::{Frame, Frames};
use super::names::{Names, Origin};
use super::rounds::{Round, Scout, Sought, Start};
use super::{Options, Screen};
use crate::loops::LoopReport;
use crate::machine::{
    Abort, Call, Cell, Exception, GoalBox, Machine, Port, ProcedureId, Result, Scope, Steer, Tried,
};
use crate::program::Clause;
use crate::term::{Atom, atom};

/// After this many calls of which nothing was shown, goals get no boxes, and run at nearly their
/// usual speed and in their usual space.
const UNSEEN_CALLS: u64 = 50_000;
const MOST_BOXES: usize = 50_000;
/// A stop that cannot be made at a goal of the user's within so many calls is made inside the library.
const INNER_CALLS: u64 = 1000;
/// The symbols that are kept of a call that is looked at, and of any other.
const SYMBOLS: (usize, usize) = (1000, 100);
/// How long a skip may take once the query is known to have a loop.
const PATIENCE: Duration = Duration::from_secs(2);

pub enum Mode {
    Off,
    /// Shows every port.
    Creep,
    /// Runs to a spy point.
    Leap,
    /// Runs until the box at this level is left.
    Skip(usize, Instant),
    /// Shows ports without asking, up to the next round of a loop.
    Round(Round),
    /// Shows nothing, and looks for where a loop starts.
    Scout(Scout),
    /// Runs to that place.
    Seek(Start),
}

/// What a port gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attention {
    None,
    Line,
    /// A question if the port is leashed.
    Leashed,
    Question,
    /// The query ends here, and the line is its last.
    Last,
}

/// Why a call is getting a box.
#[derive(Clone, Copy)]
struct Opening {
    /// Whether it is spied on or sought.
    is_wanted: bool,
    is_inner: bool,
}

pub struct Trace {
    pub screen: Rc<dyn Screen>,
    pub mode: Mode,
    pub asks: bool,
    pub frames: Frames,
    pub names: Names,
    pub sought: Option<Sought>,
    /// The loop that the query is known to have.
    pub report: Option<LoopReport>,
    pub ports: u64,
    pub answers: u64,
    pub waited: Duration,
    calls: u64,
    /// The user's calls since one was shown or wanted.
    unseen: u64,
    /// The number of calls from which the library's inner steps are shown.
    inner_from: Option<u64>,
    opening: Option<Opening>,
    /// When the goal was born whose Redo port was the latest port.
    redone: Option<u64>,
    /// Whether the latest line was an Exception port.
    is_unwinding: bool,
}

impl Trace {
    pub fn new(screen: Rc<dyn Screen>, query: &Clause, variables: &[Cell]) -> Trace {
        Trace {
            asks: screen.can_ask(),
            screen,
            mode: Mode::Off,
            frames: Frames::default(),
            names: Names::new(query, variables),
            sought: None,
            report: None,
            ports: 0,
            answers: 0,
            waited: Duration::ZERO,
            calls: 0,
            unseen: 0,
            inner_from: None,
            opening: None,
            redone: None,
            is_unwinding: false,
        }
    }

    /// Whether the query is to go on in a loop that could be proved, since somebody wants to see it.
    pub fn is_steered(&self, options: &Options) -> bool {
        match self.mode {
            Mode::Creep => self.asks && options.is_leashed(Port::Call),
            Mode::Round(_) | Mode::Scout(_) | Mode::Seek(_) => true,
            Mode::Off | Mode::Leap | Mode::Skip(..) => false,
        }
    }

    /// Creeps from the next port on, even if that has to be inside the library.
    pub fn stop_soon(&mut self) {
        (self.mode, self.inner_from) = (Mode::Creep, Some(self.calls + INNER_CALLS));
    }

    pub fn warned(&mut self, report: &LoopReport) {
        if !matches!(self.mode, Mode::Off) {
            self.report = Some(report.clone());
        }
        if self.asks && matches!(self.mode, Mode::Creep | Mode::Skip(..) | Mode::Round(_)) {
            self.stop_soon();
        }
    }

    pub fn answered(&mut self) {
        self.answers += 1;
        if let Mode::Scout(scout) = &mut self.mode {
            scout.answered(self.ports);
            self.frames.note_answer();
        }
    }

    fn follows(&self, options: &Options, machine: &Machine) -> bool {
        match self.mode {
            Mode::Creep | Mode::Round(_) => true,
            // A spy point may come at any time, and is best seen among its ancestors.
            Mode::Leap if !options.spied.is_empty() && machine.choice_count() < MOST_BOXES => true,
            _ => self.unseen < UNSEEN_CALLS,
        }
    }

    pub fn admits(
        &mut self,
        options: &Options,
        machine: &mut Machine,
        call: &Call,
        is_users: bool,
    ) -> bool {
        self.calls += 1;
        if let (Mode::Skip(_, since), Some(report)) = (&self.mode, &self.report)
            && self.calls.is_multiple_of(1024)
            && since.elapsed() > PATIENCE
        {
            self.screen.show_report(machine, report);
            self.stop_soon();
        }
        let procedure = machine.procedure(call.procedure);
        let is_switch = procedure.scope == Scope::Library
            && matches!(
                procedure.indicator.parts(),
                ("trace" | "notrace" | "nodebug", 0)
            );
        if is_switch || !is_users && self.inner_from.is_none_or(|from| self.calls < from) {
            return false;
        }
        let is_wanted = match (&self.mode, &self.sought) {
            (Mode::Leap, _) => options.spied.contains(&procedure.indicator),
            (Mode::Skip(..), _) | (_, None) => false,
            (_, Some(sought)) => sought.covers(machine, call),
        };
        self.unseen = if is_wanted { 0 } else { self.unseen + 1 };
        self.opening = self.follows(options, machine).then_some(Opening {
            is_wanted,
            is_inner: !is_users,
        });
        self.opening.is_some()
    }

    pub fn tries(
        &mut self,
        options: &Options,
        machine: &Machine,
        procedure: ProcedureId,
        clause: Tried,
    ) -> bool {
        let running = machine.running_box().filter(|it| it.procedure == procedure);
        if let Some(id) = running.and_then(|it| self.frames.find(it.level)) {
            self.frames[id].clause = Some(clause);
        }
        self.follows(options, machine)
    }

    pub fn passes(
        &mut self,
        options: &mut Options,
        machine: &mut Machine,
        port: Port,
        passing: GoalBox,
        ball: Option<Cell>,
    ) -> Result<Steer> {
        if let Some(opening) = self.opening.take() {
            self.open(machine, passing, opening);
        }
        let Some(id) = self.frames.find(passing.level) else {
            return Ok(Steer::Go);
        };
        // Clauses whose heads do not match leave no port between two Redos.
        let redone = (port == Port::Redo).then_some(self.frames[id].born);
        if std::mem::replace(&mut self.redone, redone) == redone && redone.is_some() {
            return Ok(Steer::Go);
        }
        self.frames[id].redos += u64::from(port == Port::Redo);
        self.ports += 1;
        let mut attention = self.attend(options, machine, id, port)?;
        // The report of a loop or an overflow must not wait behind thousands of ancestors.
        if attention != Attention::None && ball.is_some_and(|it| is_resource_error(machine, it)) {
            attention = match self.is_unwinding {
                true => Attention::None,
                false => Attention::Line,
            };
        }
        if attention == Attention::None {
            return Ok(Steer::Go);
        }
        let ball = ball.filter(|_| !self.is_unwinding);
        (self.unseen, self.is_unwinding) = (0, port == Port::Exception);
        self.inner_from.take_if(|_| !self.frames[id].is_inner);
        let stop = Stop {
            id,
            port,
            goal: passing.goal,
            ball,
        };
        let is_leashed = attention == Attention::Leashed && options.is_leashed(port);
        if self.asks && (is_leashed || attention == Attention::Question) {
            return self.ask(options, machine, stop);
        }
        let line = self.line(options, machine, stop, false);
        self.screen.show(machine, &line);
        match attention {
            Attention::Last => Err(Exception::Abort(Abort::Interrupted)),
            _ => Ok(Steer::Go),
        }
    }

    fn attend(
        &mut self,
        options: &Options,
        machine: &mut Machine,
        id: usize,
        port: Port,
    ) -> Result<Attention> {
        let frame = &self.frames[id];
        let procedure = machine.procedure(frame.procedure);
        let has_arrived = match &mut self.mode {
            Mode::Off => false,
            Mode::Creep => true,
            Mode::Leap => options.spied.contains(&procedure.indicator),
            Mode::Skip(level, _) => frame.level <= *level && port != Port::Redo,
            Mode::Round(_) => return Ok(self.go_round(machine, id, port)),
            Mode::Seek(_) => return Ok(self.look_for_start(machine, id)),
            Mode::Scout(scout) => {
                match scout.looks(&self.frames, id, port, procedure, self.ports) {
                    true => false,
                    false => return Err(Exception::Abort(Abort::Interrupted)),
                }
            }
        };
        if !has_arrived {
            return Ok(Attention::None);
        }
        self.mode = Mode::Creep;
        Ok(Attention::Leashed)
    }

    fn open(&mut self, machine: &mut Machine, opened: GoalBox, opening: Opening) {
        let is_seen = opening.is_wanted || matches!(self.mode, Mode::Creep | Mode::Round(_));
        let caller = opened.parent.and_then(|level| machine.box_at(level));
        let site = opened.site.map(|site| machine.site(site));
        let written = site
            .filter(|site| site.scope == Scope::User)
            .and_then(|site| {
                let position = site.clause.term.view().position_of(site.goal())?;
                Some((site.clause.clone(), position))
            });
        let origins = written.iter().flat_map(|(clause, position)| {
            let goal = (clause.term.view().at(*position), opened.goal);
            let head = caller.map(|caller| (clause.head(), caller.goal));
            let parts = [goal].into_iter().chain(head);
            parts.map(move |(written, instance)| Origin {
                clause,
                written,
                instance,
            })
        });
        let size = if is_seen { SYMBOLS.0 } else { SYMBOLS.1 };
        let goal = (self.names).copy(machine, opened.goal, size, &Vec::from_iter(origins));
        let parent = caller.and_then(|caller| self.frames.find(caller.level));
        let sought = self.sought.as_mut().filter(|_| opening.is_wanted);
        let id = self.frames.add(Frame {
            level: opened.level,
            parent,
            depth: parent.map_or(1, |parent| self.frames[parent].depth + 1),
            procedure: opened.procedure,
            site: opened.site,
            goal,
            clause: None,
            mark: None,
            is_inner: opening.is_inner,
            born: self.ports,
            number: sought.map(Sought::count),
            redos: 0,
            early_redos: 0,
        });
        let is_own = machine.procedure(opened.procedure).scope == Scope::User;
        if is_seen && (is_own || opening.is_inner) {
            self.frames[id].mark = self.frames.mark(id);
        }
    }
}

fn is_resource_error(machine: &Machine, ball: Cell) -> bool {
    let terms = machine.terms();
    (terms.split(ball, Atom::ERROR))
        .is_some_and(|[formal, _]| terms.split::<1>(formal, atom!("resource_error")).is_some())
}
