//! The `auto` check: when to look at a query, and what to make of it.
//!
//! It looks at the first calls, and then through windows at growing intervals. Each window's budget
//! is a small share of the work since the last, so the overhead is bounded. An endless derivation
//! shows its loop in any late enough window: there it is either proved (`proof`), or leaves a
//! suspect (`review`). Between windows an `outer_watch` follows the outermost recursions, whose rounds may
//! be longer than any window. When a limit ends the query, `suspicions` chooses among the suspects.

mod answers;
mod grading;
mod outer_watch;
pub mod proof;
mod pursuit;
mod recomputation;
mod review;
mod stacks;
mod suspicions;
mod tables;
mod window;

use std::time::{Duration, Instant};

pub use answers::Answer;

use super::branch::Branch;
use super::goal::{Goal, Selected};
use super::{Checks, Ending, LoopReport, Plan, Prover};
use crate::builtins::io::Streams;
use crate::machine::{Call, Limit, Machine, ProcedureId};
use crate::program::Clause;
use crate::term::FlatTerm;
use answers::Answers;
use outer_watch::OuterWatch;
use pursuit::{Pursuit, Trail};
use suspicions::Suspicions;
use window::Window;

/// Budgets: of the first window, and the least and the most of a later one.
const FIRST_BUDGET: u64 = 200_000;
const LEAST_BUDGET: u64 = 12_000;
const MOST_BUDGET: u64 = 16_000_000;
/// A window may cost one part in this many of the interval before it.
const SHARE: u64 = 100;
/// Intervals double from the shortest to the steady one, and later are an eighth of all so far.
const SHORTEST_INTERVAL: u64 = 8_000;
const STEADY_INTERVAL: u64 = LEAST_BUDGET * SHARE;

/// A shorter interval is not worth an outer watch.
const OUTER_WATCH_INTERVAL: u64 = 100_000;
/// All the frames are looked at when the inferences have doubled, and are this many for each cell.
const WALK_SHARE: u64 = 48;

/// The look that is taken before a suspicion is announced or the answer limit is reached.
const CLOSE_LOOK: u64 = 1_000_000;
const LAST_ANSWERS: u64 = 32;
const FEW_ANSWERS: u64 = 8;
/// The look that is taken before any other limit is enforced.
const LAST_LOOK: (u64, Duration) = (8_000_000, Duration::from_millis(40));

/// Whoever presses Ctrl-C waits for it, so that look is shorter.
const GLANCE: Duration = Duration::from_millis(20);

const PATIENCE: Duration = Duration::from_secs(2);

/// What the monitor should do about the window.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Stay,
    Open,
    Close,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LastLook {
    NotNeeded,
    Running,
    Taken,
}

pub struct AutoCheck {
    window: Option<Window>,
    windows: u64,
    has_hoarded: bool,
    outer_watch: Option<OuterWatch>,
    /// The number of the window after which the latest outer watch began.
    outer_watch_after: u64,
    /// The query's inferences when an outer watch last looked at all the frames.
    walked: u64,
    /// The cost of all the events seen, which tells the time within windows.
    clock: u64,
    /// The machine's inferences when the query began.
    began: u64,
    /// Its inferences when the next window is due, and that window's budget.
    due: (u64, u64),
    last_look: LastLook,
    /// The running time since the last answer, and when to look closely.
    silence: Duration,
    alarm: Duration,
    announces: bool,
    max_answers: Option<u64>,
    answers: Answers,
    suspicions: Suspicions,
    pursuit: Option<Pursuit>,
    /// Whether a window has closed since the choice points were last pursued.
    is_choice_due: bool,
    query: FlatTerm,
    /// All reads past the end of a stream up to the latest window, and those since the one before.
    reads_past_end: (u64, u64),
    /// What was suspected when a limit was last reached.
    suspicion: Option<LoopReport>,
}

impl AutoCheck {
    pub fn new(
        machine: &Machine,
        plan: &Plan,
        query: &Clause,
        prover: Option<&'static dyn Prover>,
    ) -> AutoCheck {
        let began = machine.inferences();
        AutoCheck {
            window: None,
            windows: 0,
            has_hoarded: false,
            outer_watch: None,
            outer_watch_after: 0,
            walked: 0,
            clock: 0,
            began,
            due: if plan.directive {
                (began + SHORTEST_INTERVAL, LEAST_BUDGET)
            } else {
                (began, FIRST_BUDGET)
            },
            last_look: LastLook::NotNeeded,
            silence: Duration::ZERO,
            alarm: PATIENCE,
            announces: plan.settings.checks.contains(Checks::AUTO),
            max_answers: plan.max_answers,
            answers: Answers::default(),
            suspicions: Suspicions::new(plan.settings.repetitions),
            pursuit: prover.map(|prover| Pursuit::new(machine, plan, prover, query)),
            is_choice_due: false,
            reads_past_end: (u64::MAX, 0),
            query: query.term.clone(),
            suspicion: None,
        }
    }

    pub fn clock(&self, machine: &Machine) -> u64 {
        let outer_watch = self.outer_watch.as_ref();
        outer_watch.map_or(self.clock, |outer_watch| outer_watch.clock(machine))
    }

    /// Whether memory has grown too far under some window. Later ones must leave nothing behind.
    pub fn has_hoarded(&self) -> bool {
        self.has_hoarded
    }

    pub fn is_outer_watching(&self) -> bool {
        self.outer_watch.is_some()
    }

    /// Begins an outer watch if one is due.
    pub fn begin_outer_watch(&mut self, machine: &Machine) -> Option<&[ProcedureId]> {
        let left = self.due.0.saturating_sub(machine.inferences());
        if self.window.is_some()
            || self.outer_watch_after == self.windows
            || left < OUTER_WATCH_INTERVAL
        {
            return None;
        }
        self.outer_watch_after = self.windows;
        let (so_far, mut farthest) = (machine.inferences() - self.began, self.due.1 as usize / 4);
        if so_far >= (2 * self.walked).max(WALK_SHARE * machine.frame_cells() as u64) {
            (farthest, self.walked) = (usize::MAX, so_far);
        }
        let chosen = outer_watch::outermost(machine, farthest);
        self.outer_watch = (!chosen.is_empty())
            .then(|| OuterWatch::new(machine, chosen, self.due.1, self.suspicions.repetitions));
        if let (Some(pursuit), Some(suspect)) = (&mut self.pursuit, self.suspicions.latest(true))
            && let Some(Trail::Recursion(procedure, _)) = suspect.trail
        {
            pursuit.begin(
                machine,
                Trail::Recursion(procedure, None),
                suspect.grade,
                false,
            );
        }
        Some(&self.outer_watch.as_ref()?.chosen)
    }

    /// The predicates with which the outer watch begins again, if this exit is one too many for it.
    pub fn narrow_outer_watch(
        &mut self,
        machine: &Machine,
        exiting: ProcedureId,
    ) -> Option<&[ProcedureId]> {
        let outer_watch = self.outer_watch.as_mut()?;
        outer_watch
            .gives_up(machine, exiting)
            .then_some(&outer_watch.chosen)
    }

    pub fn end_outer_watch(&mut self, machine: &Machine, branch: &Branch) {
        if let Some(outer_watch) = self.outer_watch.take() {
            self.pursuit.iter_mut().for_each(Pursuit::end);
            (self.suspicions).review_outer_watch(
                machine,
                branch,
                &outer_watch.window,
                outer_watch.clock(machine),
            );
        }
    }

    pub fn windows(&self) -> u64 {
        self.windows
    }

    pub fn polled(&mut self, machine: &mut Machine, elapsed: Duration) -> Turn {
        self.suspicions.stacks.polled(machine);
        // The limit is asked about before the poll, so by now it has gone away.
        if self.last_look == LastLook::Taken {
            self.last_look = LastLook::NotNeeded;
        }
        self.silence += elapsed;
        if self.announces && self.silence >= self.alarm {
            self.alarm += PATIENCE.max(self.alarm / 4);
            return self.open(
                machine,
                CLOSE_LOOK,
                Some(Instant::now() + LAST_LOOK.1),
                true,
            );
        }
        let is_due = machine.inferences() >= self.due.0;
        if is_due
            && self.due.0 > 0
            && self
                .outer_watch
                .as_mut()
                .is_some_and(OuterWatch::wants_longer)
        {
            self.schedule(machine.inferences());
        } else if is_due {
            let (due, budget) = std::mem::replace(&mut self.due, (u64::MAX, 0));
            return self.open(machine, budget, None, (due, budget) == (0, CLOSE_LOOK));
        }
        let hoards = (self.window.as_mut()).is_some_and(|window| window.hoards(machine));
        self.has_hoarded |= hoards;
        self.window
            .iter_mut()
            .for_each(|it| it.is_hoarding |= hoards);
        match &self.window {
            Some(window) if hoards || window.is_outrun(machine) => Turn::Close,
            _ => self.spend(0),
        }
    }

    pub fn called(&mut self, call: &Call) -> Turn {
        self.window
            .iter_mut()
            .for_each(|window| window.called(call));
        self.spend(window::EVENT)
    }

    /// The selected goal, if `auto` wants it recorded.
    pub fn select(
        &mut self,
        machine: &mut Machine,
        branch: &Branch,
        call: &Call,
    ) -> Option<Selected> {
        if let Some(outer_watch) = &mut self.outer_watch {
            return outer_watch.select(machine, branch, call);
        }
        let window = self.window.as_mut()?;
        let mut selected = window.select(machine, branch, call.procedure)?;
        if machine.procedure(call.procedure).builtin().is_none() {
            window.constrain(machine, &mut selected);
        }
        self.recorded(&selected.goal);
        Some(selected)
    }

    pub fn recorded(&mut self, goal: &Goal) {
        self.clock += window::cost(goal);
    }

    pub fn applied(&mut self) {
        self.clock += window::CLAUSE;
    }

    pub fn exited(&mut self) -> Turn {
        self.spend(window::EVENT)
    }

    pub fn retried(&mut self, machine: &Machine, call: &Call) -> Turn {
        self.window
            .iter_mut()
            .for_each(|window| window.retry(machine, call, self.clock));
        // Each solution of `length/2` is a longer list.
        let is_length = machine.procedure(call.procedure).indicator.parts() == ("length", 2);
        let items = call
            .state
            .and_then(|it| machine.terms().as_int(it))
            .filter(|_| is_length);
        self.spend(
            window::EVENT + items.map_or(0, |it| it.unsigned_abs().min(LEAST_BUDGET / 16) / 2),
        )
    }

    /// A program that catches the error may well run into another loop, so look on.
    pub fn proved(&mut self, machine: &Machine) {
        if let Some(window) = &mut self.window {
            window.usage.clear();
            window.extend(machine, self.clock, FIRST_BUDGET, None);
        }
    }

    /// Returns whether a window is now due.
    pub fn answered(&mut self, answer: Answer) -> bool {
        self.answers.add(answer);
        (self.silence, self.alarm) = (Duration::ZERO, PATIENCE);
        // After the last answer, large arguments can no longer be looked at on the heap.
        if self.max_answers == Some(self.answers.count + 1) && self.answers.count > FEW_ANSWERS {
            self.window.iter_mut().for_each(Window::exhaust);
        }
        let nearly_all = self
            .max_answers
            .is_some_and(|most| most == self.answers.count + LAST_ANSWERS);
        if nearly_all {
            self.due = (0, CLOSE_LOOK);
        }
        nearly_all
    }

    /// Notes that the user has seen what was suspected at the latest limit.
    pub fn shown(&mut self) {
        self.suspicion
            .iter()
            .for_each(|it| self.suspicions.show(it));
    }

    pub fn repeats(&self) -> bool {
        self.pursuit.is_some() && self.answers.repeats()
    }

    /// Closes the window, once it no longer lingers. Returns a suspicion to announce, if there is a new one and it is time.
    pub fn close(&mut self, machine: &mut Machine) -> Option<LoopReport> {
        let window = self.window.take()?;
        self.is_choice_due = true;
        let reads = machine.state::<Streams>().reads_past_end;
        self.reads_past_end = (reads, reads.saturating_sub(self.reads_past_end.0));
        self.pursuit.iter_mut().for_each(Pursuit::end);
        // A look for the answer limit may be due already.
        if self.due.0 > machine.inferences() {
            self.schedule(machine.inferences());
        }
        if self.last_look == LastLook::Running {
            self.last_look = LastLook::Taken;
            machine.poll_within(0);
            return None;
        }
        // In a short window, the descent of a finite search looks like a loop.
        let is_time = window.is_hurried() && self.silence >= PATIENCE && self.announces;
        let news = is_time.then(|| self.suspicions.news(machine))?;
        self.graded(machine, news)
            .inspect(|it| self.suspicions.show(it))
    }

    pub fn abandon_window(&mut self) {
        self.outer_watch = None;
        self.pursuit.iter_mut().for_each(Pursuit::end);
        if self.window.take().is_some() {
            self.last_look = LastLook::NotNeeded;
            self.due = (self.due.0.min(self.began + SHORTEST_INTERVAL), LEAST_BUDGET);
        }
    }

    /// A limit has been reached. `Open` asks to put it off, for a last look.
    pub fn last_look(&mut self, machine: &mut Machine, branch: &Branch, limit: Limit) -> Turn {
        match (self.last_look, &self.window) {
            (LastLook::NotNeeded, _) => {
                // Memory may run out altogether before the look is over.
                if let Some(window) = &self.window {
                    self.suspicions
                        .review(machine, branch, window, self.clock, true);
                }
                self.at_limit(machine);
                self.last_look = LastLook::Running;
                let time = if limit == Limit::Interrupt {
                    GLANCE
                } else {
                    LAST_LOOK.1
                };
                self.open(machine, LAST_LOOK.0, Some(Instant::now() + time), true)
            }
            (_, Some(window)) if window.is_spent(self.clock) => Turn::Close,
            (LastLook::Running, Some(_)) => Turn::Open,
            _ => Turn::Stay,
        }
    }

    /// What is suspected, now that the limit is enforced.
    pub fn at_limit(&mut self, machine: &mut Machine) -> Option<LoopReport> {
        self.last_look = LastLook::NotNeeded;
        let flowing = self
            .answers
            .still_come(self.began.midpoint(machine.inferences()));
        let suspicion = self
            .suspicions
            .diagnose(machine, flowing.then(|| self.answers.symptom()));
        self.suspicion = self.graded(machine, suspicion);
        self.suspicion.clone()
    }

    /// What is suspected of a query that has ended. The branch's cells are no longer valid.
    pub fn conclude(
        &mut self,
        machine: &mut Machine,
        branch: &Branch,
        ending: Ending,
    ) -> Option<LoopReport> {
        if let (Some(window), Ending::AnswerLimit | Ending::Resource) = (&self.window, ending) {
            self.suspicions
                .review(machine, branch, window, self.clock, false);
        }
        match ending {
            Ending::AnswerLimit => {
                let suspicion = self
                    .suspicions
                    .diagnose(machine, Some(self.answers.symptom()));
                self.graded(machine, suspicion)
            }
            // A built-in may refuse a huge term with no warning.
            Ending::Resource => self
                .suspicion
                .take()
                .or_else(|| self.suspicions.in_hindsight(machine)),
            Ending::Finished | Ending::Loop => None,
        }
    }

    fn open(
        &mut self,
        machine: &Machine,
        budget: u64,
        deadline: Option<Instant>,
        is_close: bool,
    ) -> Turn {
        self.windows += u64::from(self.window.is_none());
        let window = self
            .window
            .get_or_insert_with(|| Window::new(self.windows, self.clock));
        window.extend(machine, self.clock, budget, deadline);
        window.is_close |= is_close;
        Turn::Open
    }

    fn spend(&mut self, cost: u64) -> Turn {
        self.clock += cost;
        match self
            .window
            .as_ref()
            .is_some_and(|window| window.is_spent(self.clock))
        {
            true => Turn::Close,
            false => Turn::Stay,
        }
    }

    fn schedule(&mut self, inferences: u64) {
        let so_far = inferences - self.began;
        let interval = so_far
            .clamp(SHORTEST_INTERVAL, STEADY_INTERVAL)
            .max(so_far / 8);
        self.due = (
            inferences + interval,
            (interval / SHARE).clamp(LEAST_BUDGET, MOST_BUDGET),
        );
    }
}
