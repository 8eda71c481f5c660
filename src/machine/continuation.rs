//! Looking at the frames and choice points, and capturing frames for tabling.

use super::cell::Tag;
use super::instr::{Address, Instr, Routine};
use super::{Call, Cell, Machine, Observer, ProcedureId, SiteId};
use crate::term::{Atom, Indicator};

/// The frames in which a marker is looked for. The first call of a late attachment has none above it.
const FARTHEST: usize = 4096;

/// Something that waits for the selected goal to succeed.
#[derive(Clone, Copy, Debug)]
pub enum Waiting {
    /// The exit marker of a call that the present attachment watches.
    Exit(u32),
    /// A compiled clause, at this goal.
    Code(SiteId),
    /// The rest of an interpreted conjunction.
    Goal(Cell),
    /// An interpreted if-then-else.
    Condition {
        then: Cell,
    },
    /// An interpreted negation.
    Negation,
    /// A compiled clause, in the middle of which the goal woke.
    Woken,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct ChoicePoint<'a> {
    /// Whose clauses or solutions remain.
    pub procedure: Option<ProcedureId>,
    /// Where it was called, or else where it will return.
    pub site: Option<SiteId>,
    /// The procedure's arguments, under the present bindings.
    pub arguments: &'a [Cell],
    /// The size of the heap when it was made.
    pub heap: usize,
}

/// What goes on with a frame.
#[derive(Clone, Copy)]
pub(super) enum Resumer {
    Code(SiteId),
    Routine(Routine),
}

impl Machine {
    pub(super) fn resumer(&self, continuation: Address) -> Resumer {
        match (
            self.code.caller(continuation),
            self.code.instrs[continuation as usize],
        ) {
            (Some(site), _) => Resumer::Code(site),
            (None, Instr::Routine(routine)) => Resumer::Routine(routine),
            _ => Resumer::Routine(Routine::Answer),
        }
    }

    /// The innermost query's frames, from the current one outwards, each with its continuation.
    fn frames(&self) -> impl Iterator<Item = (usize, Address)> {
        self.frames_from((self.frame, self.continuation))
    }

    fn frames_from(&self, first: (usize, Address)) -> impl Iterator<Item = (usize, Address)> {
        std::iter::successors(Some(first), |&(frame, _)| Some(self.parent(frame)))
            .take_while(|&(_, continuation)| continuation != Routine::Answer.address())
    }

    /// The cells that all frames take.
    pub fn frame_cells(&self) -> usize {
        self.stack_top()
    }

    /// What waits for the selected goal, from the nearest outwards.
    pub fn continuation(&self) -> impl Iterator<Item = Waiting> {
        self.frames().map(|frame| self.waiting(frame))
    }

    fn waiting(&self, (frame, continuation): (usize, Address)) -> Waiting {
        let first = || self.stack[frame - 1];
        match self.resumer(continuation) {
            Resumer::Code(site) => Waiting::Code(site),
            Resumer::Routine(Routine::Conjunction) => Waiting::Goal(first()),
            Resumer::Routine(Routine::Then | Routine::SoftThen) => {
                Waiting::Condition { then: first() }
            }
            Resumer::Routine(Routine::Refute) => Waiting::Negation,
            Resumer::Routine(Routine::Woken) => Waiting::Woken,
            Resumer::Routine(Routine::Marker) => self
                .attachment
                .unseal(first())
                .map_or(Waiting::Other, Waiting::Exit),
            Resumer::Routine(_) => Waiting::Other,
        }
    }

    /// The same, with the value of each variable that a compiled clause still needs. A frame that only
    /// passes an answer on is `None`, and goals that are not the user's are [`Waiting::Other`].
    pub fn pending(&self) -> impl Iterator<Item = Option<(Waiting, Vec<(u32, Cell)>)>> {
        (self.frames().zip(self.continuation())).map(|((frame, continuation), waiting)| {
            match (self.resumer(continuation), waiting) {
                (Resumer::Routine(Routine::Marker | Routine::CatchExit | Routine::BoxExit), _) => {
                    None
                }
                (Resumer::Code(site), _) => {
                    let site = self.site(site);
                    let own = site.clause.term.view().var_bound();
                    let slots = site
                        .variables
                        .iter()
                        .zip(&site.frame.1)
                        .filter(|it| *it.0 < own);
                    let values =
                        slots.map(|(&var, &slot)| (var, self.stack[frame - slot as usize]));
                    Some((waiting, values.collect()))
                }
                (_, Waiting::Goal(goals)) if !self.is_users(goals, self.stack[frame - 3]) => {
                    Some((Waiting::Other, Vec::new()))
                }
                _ => Some((waiting, Vec::new())),
            }
        })
    }

    /// The goal of each [`Waiting::Negation`], in the same order.
    pub fn negations(&self) -> impl Iterator<Item = Cell> {
        let refuting = self
            .frames()
            .filter(|&(_, continuation)| continuation == Routine::Refute.address());
        refuting.map(|(frame, _)| self.stack[frame - 1])
    }

    /// Whether the frame that has so many others above it is a marker.
    pub(super) fn is_marker(&self, above: usize) -> bool {
        (self.frames().nth(above)).is_some_and(|frame| frame.1 == Routine::Marker.address())
    }

    /// Between a marker and the next: what would notice a failure, and whether that is a negation.
    pub(super) fn under_marker(&self, marker: usize) -> (Observer, bool) {
        let frames = self.frames_from(self.parent(marker)).take(FARTHEST);
        let between = frames.take_while(|frame| frame.1 != Routine::Marker.address());
        let seen = between.map(|frame| self.waiting(frame)).map(|waiting| {
            let observer = match waiting {
                Waiting::Code(site) => self.site(site).observer,
                Waiting::Condition { .. } | Waiting::Negation | Waiting::Woken => {
                    Observer::Condition
                }
                Waiting::Goal(rest) if self.holds_cut(rest) => Observer::Cut,
                _ => Observer::Nothing,
            };
            (observer, self.is_negation(waiting))
        });
        seen.max().unwrap_or((Observer::Nothing, false))
    }

    /// Whether a negation lies between the selected goal and the nearest watched one.
    pub fn negated(&self) -> bool {
        (self.continuation().take(FARTHEST))
            .take_while(|waiting| !matches!(waiting, Waiting::Exit(_)))
            .any(|waiting| self.is_negation(waiting))
    }

    fn is_negation(&self, waiting: Waiting) -> bool {
        match waiting {
            Waiting::Code(site) => self.site(site).negated,
            other => matches!(other, Waiting::Negation),
        }
    }

    fn holds_cut(&self, body: Cell) -> bool {
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            let goal = self.strip_module(goal).0;
            if goal == Atom::CUT.into() {
                return true;
            }
            pending.extend(
                self.connective(goal)
                    .into_iter()
                    .flat_map(|(_, parts)| parts),
            );
            pending.extend(
                self.terms()
                    .split(goal, Atom::AT_SITE)
                    .map(|[inner, _, _]| inner),
            );
        }
        false
    }

    /// The innermost query's choice points, newest first.
    pub fn choice_points(
        &self,
    ) -> impl DoubleEndedIterator<Item = ChoicePoint<'_>> + ExactSizeIterator {
        (self.barrier_level() + 1..self.choices.len())
            .rev()
            .map(|level| self.choice_point(level))
    }

    /// The choice point that has `level` others under it.
    pub fn choice_point(&self, level: usize) -> ChoicePoint<'_> {
        let choice = &self.choices.as_slice()[level];
        let (saved, returns_to) = (self.saved_by(choice), self.code.caller(choice.continuation));
        let (procedure, site) = match (self.code.instrs[choice.alternative as usize], saved.last())
        {
            (Instr::Retry { procedure, .. } | Instr::Trust { procedure, .. }, _) => {
                (Some(procedure), returns_to)
            }
            (Instr::Else { site }, _) => (None, Some(site)),
            (Instr::Routine(Routine::NextClause | Routine::NextSolution), Some(origin)) => (
                Some(ProcedureId(origin.low())),
                SiteId(origin.high()).known(),
            ),
            (Instr::Routine(Routine::Catch), Some(site)) => {
                (None, SiteId(site.value() as u32).known())
            }
            _ => (None, returns_to),
        };
        let arity = procedure.map_or(0, |id| self.procedure(id).indicator.arity as usize);
        ChoicePoint {
            procedure,
            site,
            arguments: &saved[..arity],
            heap: choice.heap as usize,
        }
    }

    /// Shows the machine as it was at the call that made a choice point, if that was at most so many
    /// bindings ago. For a built-in generator, that is the retry which gave its latest solution.
    pub fn as_at_choice<T>(
        &mut self,
        level: usize,
        most_changes: usize,
        look: impl FnOnce(&Machine, &Call) -> T,
    ) -> Option<T> {
        let (choice, point) = (
            *self.choices.as_slice().get(level)?,
            self.choice_point(level),
        );
        let (saved, arity) = (self.saved_by(&choice), point.arguments.len());
        let state = match self.code.instrs[choice.alternative as usize] {
            Instr::Retry { .. } | Instr::Trust { .. } => None,
            // Not the cursor of `clause/2` or `retract/1`.
            Instr::Routine(Routine::NextClause)
                if self.site(point.site?).goal().indicator()?
                    == self.procedure(point.procedure?).indicator =>
            {
                None
            }
            Instr::Routine(Routine::NextSolution)
                if self
                    .procedure(point.procedure?)
                    .builtin()?
                    .traits
                    .constrains =>
            {
                Some(saved[arity])
            }
            Instr::Routine(Routine::NextSolution) => {
                Some(Cell::try_small(saved[arity].as_small()? - 1)?)
            }
            _ => return None,
        };
        let call = Call {
            procedure: point.procedure?,
            site: point.site,
            state,
        };
        let mut registers = self.x;
        registers[..arity].copy_from_slice(point.arguments);
        (self.trail.len() - choice.trail as usize <= most_changes).then_some(())?;
        let trail = self.trail.as_slice()[choice.trail as usize..].to_vec();
        let (mut entries, mut values) = (trail.iter().rev(), Vec::new());
        while let Some(entry) = entries.next() {
            values.push((entry.address(), self.heap[entry.address()]));
            _ = entry.is(Tag::Ref) || entries.next().is_some();
        }
        let present = (self.x, self.frame, self.continuation);
        self.undo_trail(choice.trail as usize);
        (self.x, self.frame, self.continuation) =
            (registers, choice.frame as usize, choice.continuation);
        let seen = look(self, &call);
        (self.x, self.frame, self.continuation) = present;
        values
            .into_iter()
            .for_each(|(address, value)| self.heap[address] = value);
        self.trail.extend(trail);
        Some(seen)
    }

    /// The frames up to the nearest one of a `delimiter` clause, that included, as a term for
    /// [`Next::Resume`](super::Next). There is none if a condition or the query's end comes first.
    pub fn capture(&mut self, delimiter: Indicator) -> Option<Cell> {
        let (mut frame, mut continuation) = (self.frame, self.continuation);
        let mut captured = Cell::NIL;
        loop {
            let slot = |index: usize| self.stack[frame - index];
            let mut cells = vec![Cell::small(continuation.into())];
            let mut last = false;
            match self.resumer(continuation) {
                Resumer::Code(site) => {
                    let site = self.site(site);
                    if site.observer == Observer::Condition {
                        return None;
                    }
                    cells.resize(1 + site.frame.0 as usize, Cell::NIL);
                    site.frame
                        .1
                        .iter()
                        .for_each(|&live| cells[live as usize] = slot(live as usize));
                    last = site.clause.indicator() == delimiter;
                }
                Resumer::Routine(Routine::Conjunction) => cells.extend((1..=3).map(slot)),
                Resumer::Routine(Routine::CatchExit) => cells.extend(self.handler(slot(1))?),
                Resumer::Routine(Routine::Marker | Routine::DepthExit | Routine::BoxExit) => {
                    cells.clear()
                }
                Resumer::Routine(_) => return None,
            }
            if !cells.is_empty() {
                cells.push(captured);
                captured = self.new_compound(Atom::FRAME, &cells);
            }
            if last {
                return Some(captured);
            }
            (frame, continuation) = self.parent(frame);
        }
    }

    /// Rebuilds captured frames, outermost first. Their cuts reach only what is new.
    pub(super) fn resume(&mut self, frames: Cell) -> Address {
        let mut frame = self.deref(frames);
        while frame.is(Tag::Struct) && self.key(frame).name() == Atom::FRAME {
            let (address, size) = (frame.address() + 1, self.heap[frame.address()].arity() - 2);
            let continuation = self.heap[address].value() as Address;
            if continuation == Routine::CatchExit.address() {
                self.enter_catch([1, 2, 3].map(|slot| self.heap[address + slot]));
            } else {
                let level = Cell::control(self.choices.len());
                self.allocate(size);
                for slot in 1..=size {
                    let cell = self.heap[address + slot];
                    self.stack[self.frame - slot] =
                        if cell.is(Tag::Control) { level } else { cell };
                }
                self.continuation = continuation;
            }
            frame = self.heap[address + size + 1];
        }
        self.continuation
    }
}
