//! The monitor: it records the machine's events on the branch, and shows them to the checks, to
//! `auto` and to a step listener.

use super::auto::{Answer, AutoCheck, Turn, proof};
use super::branch::{Branch, Entry, StepId};
use super::checks::Needs;
use super::enforcer::{Case, Enforcer};
use super::goal::{Selected, largest};
use super::pace::Pace;
use super::report_log::ReportLog;
use super::{Action, AppliedClause, Checks, Ending, Findings, Plan, StepListener, describe};
use crate::machine::{
    Abort, Admission, Application, Call, Cell, Detail, Exception, Limit, Machine, Monitor,
    Observer, ProcedureId, Resource, Result, SiteId,
};
use crate::program::Clause;
use crate::term::Atom;

/// The query's variables are looked for in goals up to this depth.
const NAMED_DEPTH: u32 = 32;

pub struct LoopMonitor {
    branch: Branch,
    enforcer: Enforcer,
    /// There is none when the checks are off.
    auto: Option<AutoCheck>,
    report_log: ReportLog,
    pace: Pace,
    step_listener: Option<Box<dyn StepListener>>,
    names: Vec<(Atom, Cell)>,
    /// Where the latest call that it saw was written.
    latest_site: Option<SiteId>,
    /// How many queries were open when it began, its own included.
    nesting: usize,
    /// What must be seen of every goal, if anything. Otherwise goals are seen only in windows.
    needs: Option<Needs>,
    /// Whether it stays attached between windows.
    standing: bool,
    attached: bool,
    prunes: bool,
    proves: bool,
}

impl LoopMonitor {
    pub fn new(machine: &Machine, variables: &[Cell], goal: &Clause, plan: Plan) -> LoopMonitor {
        let enforcer = Enforcer::new(&plan, variables, goal);
        let needs = enforcer
            .needs()
            .max(plan.step_listener.as_ref().map(|_| Needs::PendingGoals));
        let names = goal.var_names.iter().zip(variables);
        // A goal has more ancestors than the one that it repeats, so more may be pruned under it.
        let proves = plan.settings.checks.contains(Checks::AUTO) && !enforcer.may_prune();
        let prover = plan
            .prover
            .filter(|_| proves && plan.goal_termination.is_empty());
        LoopMonitor {
            branch: Branch::default(),
            auto: (plan.settings.checks != Checks::OFF)
                .then(|| AutoCheck::new(machine, &plan, goal, prover)),
            names: names
                .filter_map(|(&name, &cell)| Some((name?, cell)))
                .collect(),
            latest_site: None,
            nesting: machine.nesting(),
            needs,
            standing: needs.is_some() || !plan.goal_termination.is_empty(),
            attached: false,
            prunes: enforcer.may_prune(),
            proves,
            enforcer,
            report_log: ReportLog::new(plan.listener, &goal.term),
            pace: Pace::new(),
            step_listener: plan.step_listener,
        }
    }

    /// Makes way for the monitor of a nested query.
    pub fn step_aside(&mut self) {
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
        let suspicion = self.auto.and_then(|mut auto| {
            self.report_log.statistics.windows = auto.windows();
            auto.conclude(machine, &self.branch, ending)
        });
        self.report_log.close(machine, ending, suspicion)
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
                _ if self.needs == Some(Needs::PendingGoals) => Detail::Goals,
                Some(auto) if auto.has_hoarded() && !self.standing => Detail::BareCalls,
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
        let is_safe = |procedure| self.enforcer.is_safe(machine, procedure);
        let parent = self
            .branch
            .current()
            .map(|parent| self.branch[parent].procedure);
        if self.needs.is_some() || is_safe(call.procedure) || parent.is_some_and(is_safe) {
            let selected = Selected::new(machine, call.procedure, largest(machine));
            machine.charge(selected.goal.weight);
            self.auto
                .iter_mut()
                .for_each(|auto| auto.recorded(&selected.goal));
            return Some(selected);
        }
        self.auto.as_mut()?.select(machine, &self.branch, call)
    }

    fn record(&mut self, machine: &mut Machine, call: &Call, selected: Selected) -> StepId {
        let depth = self
            .branch
            .current()
            .map_or(0, |parent| self.branch[parent].depth + 1);
        let statistics = &mut self.report_log.statistics;
        statistics.watched += 1;
        statistics.deepest = statistics.deepest.max(depth as usize + 1);
        let entry = Entry {
            names: selected.names(
                machine,
                if depth < NAMED_DEPTH {
                    &self.names
                } else {
                    &[]
                },
            ),
            goal: selected.goal,
            observer: match self.prunes {
                // A built-in such as `format/2` takes only the first solution of its goal.
                true if machine.nesting() > self.nesting => Observer::Condition,
                true => machine.observer(),
                false => Observer::Nothing,
            },
            negated: (depth > 0 || self.needs.is_some()) && machine.negated(),
            born: self
                .auto
                .as_ref()
                .map_or(statistics.watched, |auto| auto.clock(machine)),
            prunings: statistics.pruned,
        };
        let id = self.branch.call(machine, call, entry);
        machine.set_mark(self.branch.mark());
        id
    }

    /// Whether to go on with a goal or a clause.
    fn enforce(
        &mut self,
        machine: &mut Machine,
        id: StepId,
        clause: Option<&Application>,
    ) -> Result<bool> {
        let case = Case {
            branch: &self.branch,
            id,
            clause,
        };
        let Some(ruling) = self
            .standing
            .then(|| self.enforcer.judge(machine, &mut self.report_log, case))
            .flatten()
        else {
            return Ok(true);
        };
        if let Some(step_listener) = &mut self.step_listener {
            let steps: Vec<_> = ruling.steps.iter().map(|step| step.index()).collect();
            step_listener.flagged(&steps, ruling.action);
        }
        if ruling.action == Action::Prune {
            self.report_log.statistics.pruned += 1;
            machine.touch_outside_state();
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
            ancestor.filter(|_| self.proves && !self.enforcer.is_safe(machine, step.procedure))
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
        if !self.enforce(machine, id, None)? {
            return Ok(Admission::Fail);
        }
        self.prove(machine, id)?;
        self.pursue(machine, call, Some(id))?;
        Ok(Admission::Watch(id.0))
    }

    fn apply(&mut self, machine: &mut Machine, token: u32, clause: &Application) -> Result<bool> {
        let applied = AppliedClause {
            number: clause.number,
            location: clause.location.clone(),
            source: clause.source.clone(),
        };
        self.branch.apply(StepId(token), clause.id, applied);
        self.auto.iter_mut().for_each(AutoCheck::applied);
        self.tell(|it| it.apply(machine, token as usize, clause))?;
        self.enforce(machine, StepId(token), Some(clause))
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
        if self.prunes && !last {
            self.branch.note_answer(machine, StepId(token));
        }
        self.branch
            .exit(StepId(token), last && self.needs < Some(Needs::Subproofs));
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

    fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell)) {
        match self.auto.as_ref().is_some_and(AutoCheck::is_outer_watching) {
            // The arguments of long rounds may be huge, and the program has let go of them.
            true => self.branch.roots(&mut |argument| *argument = Cell::NIL),
            false => self.branch.roots(visit),
        }
    }

    /// A window's record is bounded, and must not bring a terminating program to its limit.
    fn bytes(&self) -> usize {
        if self.standing {
            self.branch.bytes() + self.enforcer.bytes()
        } else {
            0
        }
    }
}
