//! The monitor. It shows the calls that the machine records to the explicit checks. For `auto` and
//! for a step listener it keeps a branch of its own.

use super::auto::{Answer, AutoCheck, Turn, proof};
use super::branch::{Branch, Entry, StepId};
use super::checks::Needs;
use super::enforcer::{Case, Enforcer};
use super::goal::Selected;
use super::pace::Pace;
use super::report_log::ReportLog;
use super::{Action, Checks, Ending, Findings, Plan, StepListener, describe};
use crate::machine::{
    Abort, Admission, Application, Call, CallId, Cell, Detail, Exception, Limit, Machine, Monitor,
    ProcedureId, Resource, Result, SiteId,
};
use crate::program::Clause;

/// The constraints of each goal that are looked at when all goals are recorded.
const MOST_CONSTRAINTS: usize = 32;

pub struct LoopMonitor {
    branch: Branch,
    enforcer: Enforcer,
    /// There is none when the checks are off.
    auto: Option<AutoCheck>,
    report_log: ReportLog,
    pace: Pace,
    step_listener: Option<Box<dyn StepListener>>,
    /// Where the latest call that it saw was written.
    latest_site: Option<SiteId>,
    /// What must be known of every goal, if anything.
    needs: Option<Needs>,
    /// Whether every goal goes on the branch. Otherwise only those in windows do.
    standing: bool,
    attached: bool,
    /// The machine's record as it was at the last poll, once the checks have asked for one.
    recorded: Option<Recorded>,
    has_begun: bool,
    proves: bool,
}

#[derive(Clone, Copy, Default)]
struct Recorded {
    calls: u64,
    deepest: usize,
    bytes: usize,
    /// The calls of those that nested queries have ended.
    earlier: u64,
}

impl LoopMonitor {
    pub fn new(machine: &Machine, variables: &[Cell], goal: &Clause, plan: Plan) -> LoopMonitor {
        let enforcer = Enforcer::new(machine, &plan, variables, goal);
        let needs = enforcer
            .needs()
            .max(plan.step_listener.as_ref().map(|_| Needs::PendingGoals));
        // A goal has more ancestors than the one that it repeats, so more may be pruned under it.
        let proves = plan.settings.checks.contains(Checks::AUTO) && !enforcer.may_prune();
        let prover = plan
            .prover
            .filter(|_| proves && plan.goal_termination.is_empty());
        LoopMonitor {
            branch: Branch::default(),
            auto: (plan.settings.checks != Checks::OFF)
                .then(|| AutoCheck::new(machine, &plan, goal, prover)),
            latest_site: None,
            needs,
            standing: needs == Some(Needs::PendingGoals),
            attached: false,
            recorded: None,
            has_begun: false,
            proves,
            enforcer,
            report_log: ReportLog::new(plan.listener, &goal.term),
            pace: Pace::new(),
            step_listener: plan.step_listener,
        }
    }

    /// Makes way for the monitor of a nested query.
    pub fn step_aside(&mut self) {
        self.has_begun = false;
        self.recorded
            .iter_mut()
            .for_each(|it| it.earlier = it.calls);
        (self.branch, self.attached) = (Branch::default(), false);
        self.auto.iter_mut().for_each(AutoCheck::abandon_window);
        self.step_listener
            .iter_mut()
            .for_each(|it| it.backtracked(0));
    }

    /// Returns whether it wants a poll at once.
    pub fn answered(&mut self, answer: Answer) -> bool {
        self.pace.pause();
        self.auto.as_mut().is_some_and(|auto| auto.answered(answer))
    }

    /// Whether the latest answer has come before, in a run of which something may be proved.
    pub fn repeats(&self) -> bool {
        self.auto.as_ref().is_some_and(AutoCheck::repeats)
    }

    pub fn conclude(mut self, machine: &mut Machine, ending: Ending) -> Findings {
        self.tally(machine);
        if let Some(Recorded { calls, deepest, .. }) = self.recorded {
            let statistics = &mut self.report_log.statistics;
            (statistics.watched, statistics.deepest) = (calls, deepest);
        }
        let suspicion = self.auto.and_then(|mut auto| {
            self.report_log.statistics.windows = auto.windows();
            auto.conclude(machine, &self.branch, ending)
        });
        self.report_log.close(machine, ending, suspicion)
    }

    /// Has the machine record what the explicit checks need, from the next call on.
    fn begin(&mut self, machine: &mut Machine) {
        if !std::mem::replace(&mut self.has_begun, true)
            && let Some(recording) = self.enforcer.recording(machine, self.needs)
        {
            machine.record_calls(recording);
            self.recorded.get_or_insert_default();
        }
    }

    fn tally(&mut self, machine: &Machine) {
        if let Some(recorded) = self.recorded.as_mut().filter(|_| self.has_begun) {
            let (calls, deepest) = machine.ancestry().tally();
            recorded.calls = recorded.earlier + calls;
            recorded.deepest = recorded.deepest.max(deepest);
            recorded.bytes = machine.ancestry().bytes();
        }
    }

    /// Opens or closes a window, as `auto` wishes.
    fn take_turn(&mut self, machine: &mut Machine, turn: Turn) {
        if let (Turn::Close, Some(auto)) = (turn, &mut self.auto)
            && !auto.lingers(machine, &self.branch)
        {
            if let Some(suspicion) = auto.close(machine) {
                self.report_log.listener.warn(machine, &suspicion);
            }
            if !self.standing {
                machine.detach();
                (self.branch, self.attached) = (Branch::default(), false);
            }
        }
        if let (Turn::Open, Some(auto)) = (turn, &mut self.auto)
            && auto.is_outer_watching()
        {
            auto.end_outer_watch(machine, &self.branch);
            (self.branch, self.attached) = (Branch::default(), false);
        }
        if !self.attached && (self.standing || turn == Turn::Open) {
            machine.attach(match &self.auto {
                _ if self.standing => Detail::Goals,
                Some(auto) if auto.has_hoarded() => Detail::BareCalls,
                _ => Detail::Calls,
            });
            self.attached = true;
        }
    }

    fn begin_outer_watch(&mut self, machine: &mut Machine) {
        let auto = self.auto.as_mut().filter(|_| !self.attached);
        if let Some(chosen) = auto.and_then(|auto| auto.begin_outer_watch(machine)) {
            follow(machine, chosen);
            self.attached = true;
        }
    }

    /// Lets `auto` count an event. False if that has ended the attachment.
    fn count(
        &mut self,
        machine: &mut Machine,
        event: impl FnOnce(&mut AutoCheck, &mut Machine) -> Turn,
    ) -> bool {
        let turn = self
            .auto
            .as_mut()
            .map_or(Turn::Stay, |auto| event(auto, machine));
        self.take_turn(machine, turn);
        self.attached
    }

    /// A copy of the selected goal, if it is to be recorded.
    fn select(&mut self, machine: &mut Machine, call: &Call) -> Option<Selected> {
        if self.standing {
            let mut selected = Selected::new(machine, call.procedure, machine.largest_goal());
            let constraints = selected.constrain(machine, MOST_CONSTRAINTS);
            machine.charge(selected.goal.weight + constraints);
            self.auto
                .iter_mut()
                .for_each(|auto| auto.recorded(&selected.goal));
            return Some(selected);
        }
        self.auto.as_mut()?.select(machine, &self.branch, call)
    }

    fn record(&mut self, machine: &mut Machine, call: &Call, selected: Selected) -> StepId {
        let depth = self.branch.depth();
        let statistics = &mut self.report_log.statistics;
        statistics.watched += 1;
        statistics.deepest = statistics.deepest.max(depth as usize + 1);
        let entry = Entry {
            names: selected.names(machine, depth, self.enforcer.names()),
            goal: selected.goal,
            negated: (depth > 0 || self.standing) && machine.negated(),
            born: self
                .auto
                .as_ref()
                .map_or(statistics.watched, |auto| auto.clock(machine)),
        };
        let id = self.branch.call(machine, call, entry);
        machine.set_mark(self.branch.mark());
        id
    }

    /// Whether to go on with a goal or a clause.
    #[inline]
    fn enforce(
        &mut self,
        machine: &mut Machine,
        id: CallId,
        clause: Option<&Application>,
    ) -> Result<bool> {
        let branch = self.standing.then_some(&self.branch);
        let case = Case { id, clause, branch };
        let Some(ruling) = self.enforcer.judge(machine, &mut self.report_log, case) else {
            return Ok(true);
        };
        if let Some(step_listener) = &mut self.step_listener {
            let steps: Vec<_> = ruling.calls.iter().map(|call| call.index()).collect();
            step_listener.flagged(&steps, ruling.action);
        }
        if ruling.action == Action::Prune {
            self.report_log.statistics.pruned += 1;
            machine.note_pruning();
        }
        match ruling.action {
            Action::Stop => Err(Exception::Abort(Abort::Loop)),
            action => Ok(action == Action::Warn),
        }
    }

    /// Raises the error for a loop if a goal that control has just entered replays its ancestor.
    fn prove(&mut self, machine: &mut Machine, id: StepId) -> Result<()> {
        let step = &self.branch[id];
        let ancestor = proof::replayed(machine, &self.branch, id);
        let Some(ancestor) =
            ancestor.filter(|_| self.proves && !self.enforcer.is_safe(step.procedure))
        else {
            return Ok(());
        };
        self.report_log
            .raise(machine, (step.procedure, step.site), |machine| {
                describe::proved(machine, &self.branch, ancestor, id)
            });
        self.step_listener
            .iter_mut()
            .for_each(|it| it.flagged(&[ancestor.index(), id.index()], Action::Stop));
        self.stop(machine)
    }

    /// Raises that error if this call is the suspect's, and the prover shows that it hangs.
    fn pursue(&mut self, machine: &mut Machine, call: &Call, step: Option<StepId>) -> Result<()> {
        let auto = self.auto.as_mut();
        let Some(report) = auto.and_then(|it| it.pursue(machine, &self.branch, call, step)) else {
            return Ok(());
        };
        self.report_log
            .raise(machine, (call.procedure, call.site), |_| report);
        self.stop(machine)
    }

    fn stop(&mut self, machine: &mut Machine) -> Result<()> {
        // If the error is caught, what follows differs from a plain run, and may loop again at once.
        machine.touch_outside_state();
        self.auto.iter_mut().for_each(|auto| auto.proved(machine));
        Err(machine.resource_error(Resource::Loop))
    }

    fn tell(&mut self, news: impl FnOnce(&mut dyn StepListener) -> Result<()>) -> Result<()> {
        self.step_listener
            .as_mut()
            .map_or(Ok(()), |it| news(&mut **it))
    }
}

/// Begins an attachment that hears only of some predicates.
fn follow(machine: &mut Machine, chosen: &[ProcedureId]) {
    machine.attach(Detail::Chosen);
    (chosen.iter()).for_each(|&procedure| machine.choose(procedure, true));
}

impl Monitor for LoopMonitor {
    fn poll(&mut self, machine: &mut Machine) -> Result<()> {
        self.report_log.go_on(machine);
        self.begin(machine);
        self.tally(machine);
        let elapsed = self.pace.polled(machine);
        self.count(machine, |auto, machine| auto.polled(machine, elapsed));
        self.begin_outer_watch(machine);
        let proved = self.auto.as_mut().and_then(|it| it.pursue_choice(machine));
        proved.map_or(Ok(()), |(place, report)| {
            self.report_log.raise(machine, place, |_| report);
            self.stop(machine)
        })
    }

    fn limit(&mut self, machine: &mut Machine, limit: Limit) -> bool {
        let mut suspicion = None;
        if let Some(auto) = &mut self.auto {
            let turn = auto.last_look(machine, &self.branch, limit);
            self.take_turn(machine, turn);
            if turn == Turn::Open {
                return false;
            }
            suspicion = self.auto.as_mut().and_then(|auto| auto.at_limit(machine));
        }
        if limit != Limit::Interrupt {
            return true;
        }
        let places = describe::whereabouts(machine, self.latest_site);
        let abort = self
            .report_log
            .listener
            .interrupted(machine, &places, suspicion.as_ref());
        if !abort {
            self.auto.iter_mut().for_each(AutoCheck::shown);
            machine
                .limits
                .interrupt
                .store(false, std::sync::atomic::Ordering::Relaxed);
        }
        abort
    }

    fn call(&mut self, machine: &mut Machine, call: &Call) -> Result<Admission> {
        self.latest_site = call.site;
        let attached = self.count(machine, |auto, _| auto.called(call));
        let Some(selected) = attached.then(|| self.select(machine, call)).flatten() else {
            return Ok(Admission::Ignore);
        };
        let id = self.record(machine, call, selected);
        self.tell(|it| it.call(machine, id.index(), call))?;
        let recorded = machine.ancestry().current().filter(|_| self.standing);
        if !recorded.map_or(Ok(true), |id| self.enforce(machine, id, None))? {
            return Ok(Admission::Fail);
        }
        self.prove(machine, id)?;
        self.pursue(machine, call, Some(id))?;
        Ok(Admission::Watch(id.0))
    }

    fn apply(&mut self, machine: &mut Machine, token: u32, clause: &Application) -> Result<bool> {
        self.branch.apply(StepId(token), clause.into());
        self.auto.iter_mut().for_each(AutoCheck::applied);
        self.tell(|it| it.apply(machine, token as usize, clause))?;
        Ok(true)
    }

    fn exit(&mut self, machine: &mut Machine, token: u32, last: bool) -> Result<()> {
        let exiting = self.branch[StepId(token)].procedure;
        if let Some(chosen) =
            (self.auto.as_mut()).and_then(|it| it.narrow_outer_watch(machine, exiting))
        {
            follow(machine, chosen);
            self.branch = Branch::default();
            return Ok(());
        }
        self.branch.exit(StepId(token), last && !self.standing);
        machine.set_mark(self.branch.mark());
        self.count(machine, |auto, _| auto.exited());
        self.tell(|it| it.exit(machine, token as usize))
    }

    fn backtracked(&mut self, machine: &mut Machine, mark: u32) -> Result<()> {
        let redone = self.branch.backtrack(mark);
        self.step_listener
            .iter_mut()
            .for_each(|it| it.backtracked(self.branch.steps().len()));
        // The outermost goal that replays its ancestor makes the shortest report.
        let entered = redone
            .zip(self.branch.current())
            .and_then(|(outermost, current)| {
                let redone = self
                    .branch
                    .lineage(current)
                    .take_while(|&id| id >= outermost);
                redone
                    .filter(|&id| proof::replayed(machine, &self.branch, id).is_some())
                    .last()
            });
        entered.map_or(Ok(()), |id| self.prove(machine, id))
    }

    fn retry(&mut self, machine: &mut Machine, call: &Call) -> Result<()> {
        self.count(machine, |auto, machine| auto.retried(machine, call));
        self.tell(|it| it.retry(machine, call))?;
        self.pursue(machine, call, None)
    }

    fn selected(&mut self, machine: &mut Machine, id: CallId) -> Result<bool> {
        // The branch and the step listener must have the goal first.
        Ok(self.standing || self.enforce(machine, id, None)?)
    }

    fn resolved(
        &mut self,
        machine: &mut Machine,
        id: CallId,
        clause: &Application,
    ) -> Result<bool> {
        self.enforce(machine, id, Some(clause))
    }

    fn succeeded(&mut self, machine: &mut Machine, id: CallId) {
        self.enforcer.succeeded(machine, id);
    }

    fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell)) {
        match self.auto.as_ref().is_some_and(AutoCheck::is_outer_watching) {
            // The arguments of long rounds may be huge, and the program has let go of them.
            true => self.branch.roots(&mut |argument| *argument = Cell::NIL),
            false => self.branch.roots(visit),
        }
    }

    /// A window's record is bounded, and must not bring a terminating program to its limit.
    fn bytes(&self) -> usize {
        let recorded = self
            .recorded
            .map_or(0, |it| it.bytes + self.enforcer.bytes());
        recorded
            + if self.standing {
                self.branch.bytes()
            } else {
                0
            }
    }
}
