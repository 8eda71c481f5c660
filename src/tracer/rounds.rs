//! The rounds of a loop.
//!
//! A round of a recursion goes from a call to the one under it that is like it. A round of a generator
//! or a table goes from one Redo to the next. A report says what loops, but is made late, so a scout
//! runs the query once more to see where the first round is. The calls that may belong to the loop are
//! numbered, and by those numbers another run finds the place again.

use super::frames::{Frame, Frames, Mark};
use super::trace::{Attention, Mode, Trace};
use super::with_trace;
use crate::loops::LoopReport;
use crate::machine::{Call, Machine, Port, Procedure, ProcedureId, Scope};
use crate::syntax::Location;
use crate::term::Indicator;

/// The scout is sure after a few rounds with no answer that take many ports, or after many rounds.
const FEW_ROUNDS: u64 = 8;
const MANY_PORTS: u64 = 5000;
const MANY_ROUNDS: u64 = 200;
/// It goes no deeper than this.
const DEEPEST: usize = 5000;
/// The ports of a round that are shown, and after which its end is no longer waited for.
const SHOWN_PORTS: u64 = 40;
const LONGEST_ROUND: u64 = 200_000;
/// The first Redo ports of a tabled goal only try its other clauses.
const TABLE_REDO: u64 = 3;
const ANCESTORS: usize = 5;

/// The calls that may belong to a loop.
pub struct Sought {
    predicate: Indicator,
    /// Where the library is called, if the loop is the library's.
    places: Option<Vec<Location>>,
    count: u64,
}

impl Sought {
    fn new(machine: &Machine, report: &LoopReport) -> Sought {
        let links = report.chain.iter().filter(|link| link.library);
        let places = links.filter_map(|link| link.call.clone());
        let is_own = machine.find_own(report.predicate).is_some();
        Sought {
            predicate: report.predicate,
            places: (!is_own).then(|| places.chain(report.location.clone()).collect()),
            count: 0,
        }
    }

    pub fn covers(&self, machine: &Machine, call: &Call) -> bool {
        let procedure = machine.procedure(call.procedure);
        let is_named = procedure.indicator == self.predicate;
        let Some(places) = &self.places else {
            return is_named;
        };
        if procedure.scope == Scope::User {
            return false;
        }
        let site = call.site.map(|site| machine.site(site));
        match site
            .filter(|it| it.scope == Scope::User)
            .and_then(|it| it.location())
        {
            Some(place) => places
                .iter()
                .any(|it| it.span == place.span && it.source.name == place.source.name),
            None => is_named,
        }
    }

    pub fn count(&mut self) -> u64 {
        self.count += 1;
        self.count
    }
}

/// Where a loop's first round is, by the numbers of its calls.
#[derive(Clone, Copy)]
pub enum Start {
    /// From one call to another.
    Recursion(u64, u64),
    /// At so many Redo ports of a call.
    Generator(u64, u64),
    /// In a call of the library that passes no further port.
    Inside(u64),
}

#[derive(Default)]
pub struct Scout {
    start: Option<Start>,
    /// The Call and Redo ports of the sought calls.
    sightings: u64,
    /// The ports passed before the latest answer.
    answered: u64,
}

impl Scout {
    pub fn answered(&mut self, ports: u64) {
        self.answered = ports;
    }

    /// Takes note of a port. Returns whether to go on.
    pub fn looks(
        &mut self,
        frames: &Frames,
        id: usize,
        port: Port,
        procedure: &Procedure,
        ports: u64,
    ) -> bool {
        let (frame, is_own) = (&frames[id], procedure.scope == Scope::User);
        let Some(number) = frame.number else {
            return true;
        };
        let answered = self.answered;
        let is_long =
            |rounds, since: u64| rounds >= FEW_ROUNDS && ports - since.max(answered) >= MANY_PORTS;
        match port {
            Port::Call if !is_own => self.start = Some(Start::Inside(number)),
            Port::Redo if !is_own || procedure.tabled && frame.redos > TABLE_REDO => {
                let first = if is_own { TABLE_REDO } else { 1 };
                let is_sure = is_long(frame.redos - frame.early_redos, frame.born);
                let early = if is_sure { frame.early_redos } else { 0 };
                self.start = Some(Start::Generator(number, first.max(early + 1)));
                return !is_sure;
            }
            Port::Call => {
                self.sightings += 1;
                let is_many = |mark: Mark| mark.rounds >= MANY_ROUNDS && mark.since >= answered;
                if (frame.mark)
                    .is_some_and(|mark| is_long(mark.rounds, mark.since) || is_many(mark))
                    && let Some(start) = first_round(frames, id, answered)
                {
                    self.start = Some(start);
                    return false;
                }
                // In case the answers go on, or the time runs out.
                if self.sightings.is_power_of_two() {
                    self.start = (first_round(frames, id, 0).or(self.start))
                        .or_else(|| first_descent(frames, id));
                }
                return frame.depth < DEEPEST || self.start.is_none();
            }
            _ => {}
        }
        true
    }
}

/// The outermost round above a marked call that is of its kind, and began after so many ports.
fn first_round(frames: &Frames, id: usize, ports: u64) -> Option<Start> {
    let repeats = frames[id].mark?.repeats;
    let round = |end: &Frame| {
        let start = &frames[end.mark.filter(|mark| mark.repeats == repeats)?.ancestor];
        (start.born >= ports).then_some(Start::Recursion(start.number?, end.number?))
    };
    frames
        .lineage(id)
        .filter_map(|id| round(&frames[id]))
        .last()
}

/// The two outermost calls of a recursion whose calls are not alike.
fn first_descent(frames: &Frames, id: usize) -> Option<Start> {
    let numbers = frames.lineage(id).filter_map(|id| frames[id].number);
    match Vec::from_iter(numbers)[..] {
        ref all @ [.., second, first] if all.len() as u64 >= FEW_ROUNDS => {
            Some(Start::Recursion(first, second))
        }
        _ => None,
    }
}

/// The port that begins the next round.
#[derive(Clone, Copy)]
enum End {
    /// The sought call with this number.
    Call(u64),
    /// A call that repeats the round's first.
    Repeat,
    /// A call of this procedure, which must be marked if the round's first is.
    Kin(ProcedureId, bool),
    Redo,
    /// Any marked call, since no loop has begun.
    Mark,
}

pub struct Round {
    /// The level of the box with which it began.
    level: usize,
    end: End,
    ports: u64,
}

impl Round {
    /// The round that a port begins or lies in.
    pub fn after(machine: &Machine, frames: &Frames, id: usize, port: Port) -> Round {
        let procedure = machine.procedure(frames[id].procedure);
        let is_generator = procedure.scope == Scope::Library || procedure.tabled;
        let is_round = |&id: &usize| frames[id].mark.is_some() || frames[id].number.is_some();
        let (id, end) = match frames.lineage(id).find(is_round) {
            _ if port == Port::Redo && is_generator => (id, End::Redo),
            Some(id) if frames[id].mark.is_some_and(|mark| mark.repeats) => (id, End::Repeat),
            Some(id) => (
                id,
                End::Kin(frames[id].procedure, frames[id].mark.is_some()),
            ),
            None => (id, End::Mark),
        };
        Round::new(&frames[id], end)
    }

    fn new(first: &Frame, end: End) -> Round {
        Round {
            level: first.level,
            end,
            ports: 0,
        }
    }

    fn ends_at(&self, frames: &Frames, id: usize, port: Port) -> bool {
        let frame = &frames[id];
        match (self.end, port) {
            (End::Mark, _) => port == Port::Call && frame.mark.is_some(),
            (_, Port::Fail | Port::Exception) => frame.level <= self.level,
            (End::Redo, Port::Redo) => frame.level == self.level,
            (End::Call(number), Port::Call) => frame.number == Some(number),
            (End::Repeat, Port::Call) => {
                (frame.mark).is_some_and(|it| it.repeats && frames[it.ancestor].level == self.level)
            }
            (End::Kin(procedure, is_marked), Port::Call) => {
                frame.procedure == procedure && (frame.mark.is_some() || !is_marked)
            }
            _ => false,
        }
    }
}

impl Trace {
    pub fn go_round(&mut self, machine: &mut Machine, id: usize, port: Port) -> Attention {
        let Mode::Round(round) = &mut self.mode else {
            return Attention::None;
        };
        let shown = match round.end {
            End::Mark => 0,
            _ => SHOWN_PORTS,
        };
        if !round.ends_at(&self.frames, id, port) && round.ports < LONGEST_ROUND {
            round.ports += 1;
            return match round.ports <= shown {
                true => Attention::Line,
                false => Attention::None,
            };
        }
        match round.ports.saturating_sub(shown) {
            0 => {}
            1 => self.screen.say(machine, "   ... 1 port"),
            hidden => self.screen.say(machine, &format!("   ... {hidden} ports")),
        }
        self.stop_here()
    }

    pub fn look_for_start(&mut self, machine: &mut Machine, id: usize) -> Attention {
        let (Mode::Seek(start), frame) = (&self.mode, &self.frames[id]) else {
            return Attention::None;
        };
        let (number, redos, end) = match *start {
            Start::Recursion(first, next) => (first, 0, Some(End::Call(next))),
            Start::Generator(number, redos) => (number, redos, Some(End::Redo)),
            Start::Inside(number) => (number, 0, None),
        };
        if (frame.number, frame.redos) != (Some(number), redos) {
            return Attention::None;
        }
        let what = match end {
            Some(_) => "One round of the loop, from where it begins",
            None => "The loop is inside this call of the library",
        };
        let when = match self.answers {
            0 => String::new(),
            1 => ", after 1 answer".into(),
            answers => format!(", after {answers} answers"),
        };
        let ancestors = frame.parent.map(|it| self.goals(machine, it, ANCESTORS));
        let heading = [format!("% {what}{when}:")].into_iter();
        (heading.chain(ancestors.into_iter().flatten()))
            .for_each(|it| self.screen.say(machine, &it));
        let Some(end) = end else {
            return self.stop_here();
        };
        self.mode = Mode::Round(Round::new(frame, end));
        Attention::Line
    }

    fn stop_here(&mut self) -> Attention {
        self.mode = Mode::Creep;
        match self.asks {
            true => Attention::Question,
            false => Attention::Last,
        }
    }
}

/// Has the query that has just begun look for the start of its loop, and end when it is sure.
pub fn scout(machine: &mut Machine, report: &LoopReport) {
    hunt(machine, report, Mode::Scout(Scout::default()));
}

/// What the scout has found. Ask before the query is ended.
pub fn scouted(machine: &mut Machine) -> Option<Start> {
    with_trace(machine, |trace, _, _| match &trace.mode {
        Mode::Scout(scout) => scout.start,
        _ => None,
    })?
}

/// Has the query that has just begun run silently to the start of its loop, and show a round.
pub fn seek(machine: &mut Machine, report: &LoopReport, start: Start) {
    hunt(machine, report, Mode::Seek(start));
}

/// Whether the query has yet to reach that start.
pub fn is_seeking(machine: &mut Machine) -> bool {
    with_trace(machine, |trace, _, _| matches!(trace.mode, Mode::Seek(_))) == Some(true)
}

fn hunt(machine: &mut Machine, report: &LoopReport, mode: Mode) {
    with_trace(machine, |trace, _, machine| {
        (trace.sought, trace.report) = (Some(Sought::new(machine, report)), Some(report.clone()));
        trace.mode = mode;
    });
}
