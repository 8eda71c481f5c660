//! Runs the explicit checks, and acts on what they flag without ever creating a wrong answer.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::OpenAnswers;
use super::branch::{Branch, StepId};
use super::checks::{Check, Flag, Knowledge, Needs, Notes, Scene, VARIANT};
use super::loss::Purity;
use super::replay::replay;
use super::report_log::ReportLog;
use super::{Action, CheckInfo, Likeness, LoopReport, Obstacle, Plan, describe};
use crate::machine::{
    Application, CallId, Cell, Keeps, Machine, Observer, ProcedureId, Recording, SiteId,
};
use crate::program::{Clause, calls};
use crate::tabling;
use crate::term::{Atom, Indicator, atom};

pub struct Enforcer {
    checks: Vec<(&'static CheckInfo, Box<dyn Check>)>,
    /// The predicates under goal termination, and their own `variant` check.
    safe: Option<(FxHashSet<ProcedureId>, Box<dyn Check>)>,
    known: Knowledge,
    /// For each place, the checks that have warned of it and need see no more, with a bit for each.
    resting: FxHashMap<(ProcedureId, Option<SiteId>), u32>,
    judge: Judge,
}

/// Decides what becomes of a flagged goal.
struct Judge {
    action: Option<Action>,
    names: Vec<(Atom, Cell)>,
    /// How many queries were open when this one began, its own included.
    nesting: usize,
    purity: Purity,
    answers: OpenAnswers,
    /// For the first call of a run, the nearest of itself and its ancestors that has an observer.
    observed: Notes<Option<(CallId, Observer)>>,
    /// Whether the text of the query or of the program has a tabled negation.
    negates_tables: OnceCell<bool>,
}

/// A goal that has just been selected, or a clause that is about to run for it.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub id: CallId,
    pub clause: Option<&'a Application>,
    /// The whole branch, if the monitor keeps one: its steps are numbered as the calls are.
    pub branch: Option<&'a Branch>,
}

/// What is done about the goals that a check has matched. The action is never `Ask`.
pub struct Ruling {
    pub action: Action,
    pub calls: Vec<CallId>,
}

impl Enforcer {
    pub fn new(machine: &Machine, plan: &Plan, query: &[Cell], goal: &Clause) -> Enforcer {
        let make = |info: &CheckInfo| Some(info.make?(&plan.settings));
        let safe = plan.goal_termination.iter();
        let safe: FxHashSet<_> = safe.filter_map(|&it| machine.find_own(it)).collect();
        let names = goal.var_names.iter().zip(query);
        Enforcer {
            checks: (plan.settings.checks.iter())
                .filter_map(|info| Some((info, make(info)?)))
                .collect(),
            safe: (!safe.is_empty())
                .then(|| make(&VARIANT))
                .flatten()
                .map(|check| (safe, check)),
            known: Knowledge::new(query, goal.term.clone()),
            resting: FxHashMap::default(),
            judge: Judge {
                action: plan.settings.action,
                names: (names.filter_map(|(&name, &cell)| Some((name?, cell)))).collect(),
                nesting: machine.nesting(),
                purity: Purity::default(),
                answers: OpenAnswers::default(),
                observed: Notes::default(),
                negates_tables: match mentions(goal, atom!("tnot")) {
                    true => true.into(),
                    false => OnceCell::new(),
                },
            },
        }
    }

    /// The query's named variables.
    pub fn names(&self) -> &[(Atom, Cell)] {
        &self.judge.names
    }

    /// What the checks must see, if there are any.
    pub fn needs(&self) -> Option<Needs> {
        self.checks.iter().map(|(info, _)| info.needs).max()
    }

    /// What the machine must record for them, or for a monitor that `needs` more.
    pub fn recording(&self, machine: &Machine, needs: Option<Needs>) -> Option<Recording> {
        let mut all = self.all_checks().peekable();
        all.peek()?;
        let callees = |&id: &ProcedureId| {
            let rules = machine.rules(id);
            let called = rules.iter().flat_map(|rule| calls(rule.body_term()));
            let own = called.filter_map(|call| machine.find_own(call.indicator?));
            own.chain([id]).collect::<Vec<_>>()
        };
        Some(Recording {
            only: (self.safe.as_ref().filter(|_| needs.is_none()))
                .map(|(safe, _)| safe.iter().flat_map(callees).collect()),
            reports_every_call: all.any(|check| check.sees_every_goal()),
            reports_answers: self.may_prune(),
            keeps: match needs {
                None | Some(Needs::Ancestors) => Keeps::Nothing,
                Some(Needs::Subproofs) => Keeps::Clauses,
                Some(Needs::PendingGoals) => Keeps::Calls,
            },
        })
    }

    fn all_checks(&self) -> impl Iterator<Item = &dyn Check> {
        let safe = self.safe.iter().map(|(_, check)| &**check);
        self.checks.iter().map(|(_, check)| &**check).chain(safe)
    }

    pub fn may_prune(&self) -> bool {
        self.checks.iter().any(|(info, _)| self.judge.prunes(info))
    }

    pub fn is_safe(&self, procedure: ProcedureId) -> bool {
        (self.safe.as_ref()).is_some_and(|(safe, _)| safe.contains(&procedure))
    }

    pub fn bytes(&self) -> usize {
        let notes = self.judge.answers.bytes() + self.judge.observed.bytes();
        self.all_checks().map(Check::bytes).sum::<usize>() + self.known.bytes() + notes
    }

    pub fn succeeded(&mut self, machine: &mut Machine, id: CallId) {
        self.judge.answers.note(machine, id);
    }

    #[inline]
    pub fn judge(
        &mut self,
        machine: &mut Machine,
        report_log: &mut ReportLog,
        case: Case,
    ) -> Option<Ruling> {
        let resting = match self.resting.is_empty() {
            true => 0,
            false => {
                let call = &machine.ancestry()[case.id];
                (self.resting.get(&(call.procedure, call.site()))).map_or(0, |&checks| checks)
            }
        };
        let mut scene = Scene {
            machine,
            id: case.id,
            known: &mut self.known,
            comparisons: 0,
        };
        let mut run = |check: &mut Box<dyn Check>| match case.clause {
            Some(clause) => check.clause(&mut scene, clause),
            None => check.goal(&mut scene),
        };
        // Every check sees the goal, to keep its notes.
        let redundant = self.safe.as_mut().and_then(|(_, check)| run(check));
        let mut flags = Vec::new();
        for (row, (_, check)) in self.checks.iter_mut().enumerate() {
            if resting >> row & 1 == 0
                && let Some(flag) = run(check)
            {
                flags.push((row, flag));
            }
        }
        report_log.statistics.comparisons += scene.comparisons;
        scene.machine.charge(scene.comparisons as usize / 2);
        if let Some(Flag { calls, .. }) =
            redundant.filter(|flag| self.is_safe(machine.ancestry()[flag.goal()].procedure))
        {
            let action = Action::Prune;
            return Some(Ruling { action, calls });
        }
        (!flags.is_empty()).then(|| self.rule(machine, report_log, case, flags))?
    }

    #[inline(never)]
    fn rule(
        &mut self,
        machine: &mut Machine,
        report_log: &mut ReportLog,
        case: Case,
        flags: Vec<(usize, Flag)>,
    ) -> Option<Ruling> {
        let scene = &mut Scene {
            machine,
            id: case.id,
            known: &mut self.known,
            comparisons: 0,
        };
        let mut ruling = None;
        for (row, flag) in flags {
            let ((info, check), call) = (&self.checks[row], *scene.call(flag.goal()));
            let procedure = scene.machine.procedure(call.procedure);
            if (procedure.tabled || procedure.is_tnot()) && scene.twin(flag.goal()).is_some() {
                continue;
            }
            // Whether the constraints are alike too cannot be told.
            let needs_certainty = self.judge.prunes(info)
                || matches!(flag.likeness, Likeness::Identical | Likeness::SameRule);
            if needs_certainty && flag.calls.iter().any(|&id| scene.is_constrained(id)) {
                continue;
            }
            let action = self.judge.act(scene, report_log, case, info, &flag);
            let calls = flag.calls;
            ruling = Some(Ruling { action, calls });
            if action != Action::Warn {
                break;
            }
            // A tree marks every goal that is flagged.
            if check.may_rest() && case.branch.is_none() {
                *(self
                    .resting
                    .entry((call.procedure, call.site()))
                    .or_default()) |= 1 << row;
            }
        }
        ruling
    }
}

impl Judge {
    fn prunes(&self, info: &CheckInfo) -> bool {
        matches!(
            self.action.unwrap_or(info.default_action),
            Action::Prune | Action::Ask
        )
    }

    /// Whether a table that is being filled may be negated: by an ancestor, by another goal, or later.
    fn may_negate_table(&self, machine: &Machine, id: CallId) -> bool {
        let negates = |id| {
            let is_tabled = machine.procedure(id).tabled;
            machine
                .rules(id)
                .iter()
                .any(|rule| mentions(rule, atom!("tnot")) || is_tabled && mentions(rule, Atom::NOT))
        };
        let is_tnot = |id| {
            machine
                .procedure(machine.ancestry()[id].procedure)
                .is_tnot()
        };
        *(self.negates_tables).get_or_init(|| machine.user_procedures().any(negates))
            || machine.ancestry().lineage(id).any(is_tnot)
    }

    fn act(
        &mut self,
        scene: &mut Scene,
        report_log: &mut ReportLog,
        case: Case,
        info: &CheckInfo,
        flag: &Flag,
    ) -> Action {
        let call = scene.call(flag.goal());
        let place = (call.procedure, call.site());
        let known = report_log.find(scene.machine, info.name, place);
        let mut action = known
            .map(|index| report_log.reports[index].action)
            .or(self.action)
            .unwrap_or(info.default_action);
        let (lossy, mut obstacle) = match action {
            Action::Prune | Action::Ask => {
                let since = self.purity.stand_in(scene, flag, &self.answers);
                (
                    since.is_none(),
                    self.obstacle(scene.machine, case, flag, since),
                )
            }
            Action::Stop | Action::Warn => (false, None),
        };
        let machine = &mut *scene.machine;
        if lossy && tabling::is_evaluating(machine) && self.may_negate_table(machine, case.id) {
            obstacle = Some(Obstacle::Condition);
        }
        if lossy {
            machine.note_cutoff();
        }
        if let Some(index) = known.filter(|_| obstacle.is_none()) {
            report_log.reports[index].times += 1;
            report_log.reports[index].lossy |= lossy;
            return action;
        }
        let mut report = self.describe(machine, case, info, flag);
        (report.action, report.lossy, report.obstacle) = (action, lossy, obstacle);
        match action {
            Action::Ask => action = report_log.listener.ask(machine, &report),
            Action::Warn => report_log.listener.warn(machine, &report),
            Action::Stop | Action::Prune => {}
        }
        if action != Action::Prune {
            report.obstacle = None;
        }
        if action == Action::Ask || report.obstacle.is_some() {
            action = Action::Stop;
        }
        (report.action, report.lossy) = (action, lossy && action == Action::Prune);
        report_log.add(place, report);
        action
    }

    fn describe(
        &self,
        machine: &mut Machine,
        case: Case,
        info: &CheckInfo,
        flag: &Flag,
    ) -> LoopReport {
        let replayed;
        let (branch, steps) = match case.branch {
            Some(branch) => {
                let steps = flag.calls.iter().map(|id| StepId(id.index() as u32));
                (branch, steps.collect())
            }
            None => {
                replayed = replay(machine, &flag.calls, &self.names);
                (&replayed.0, replayed.1)
            }
        };
        describe::flagged(machine, branch, info.name, flag.likeness, &steps)
    }

    /// Why pruning may create wrong answers. It loses none if the goal has been redundant since some call.
    fn obstacle(
        &mut self,
        machine: &Machine,
        case: Case,
        flag: &Flag,
        redundant_since: Option<CallId>,
    ) -> Option<Obstacle> {
        // A failure is seen only as far up as answers may be lost.
        let observed = self.observed(machine, case.id);
        let oldest = redundant_since.unwrap_or(flag.calls[0]);
        match observed.filter(|&(id, _)| Some(id) > redundant_since) {
            Some((_, Observer::Cut)) => Some(Obstacle::Cut),
            Some(_) => Some(Obstacle::Condition),
            None if case.clause.is_some_and(|it| holds_cut(machine, it.body)) => {
                Some(Obstacle::Cut)
            }
            None => (machine.has_touched_outside_state(oldest)).then_some(Obstacle::OutsideState),
        }
    }

    /// The nearest of a goal and its ancestors whose failure something would notice, short of its parent.
    fn observed(&mut self, machine: &Machine, goal: CallId) -> Option<(CallId, Observer)> {
        // A built-in such as `format/2` takes only the first solution of its goal.
        if machine.nesting() > self.nesting {
            return Some((goal, Observer::Condition));
        }
        let ancestry = machine.ancestry();
        let outer = |id: CallId| Some(ancestry[ancestry[id].parent?].run);
        let first = ancestry[goal].run;
        for &id in self
            .observed
            .lacking(machine, first, |_, id| outer(id))
            .iter()
            .rev()
        {
            let own = Some((id, machine.surroundings(id).0)).filter(|it| it.1 != Observer::Nothing);
            let nearest = own.or_else(|| *self.observed.get(machine, outer(id)?)?);
            self.observed.set(machine, id, nearest);
        }
        *self.observed.get(machine, first)?
    }
}

fn mentions(clause: &Clause, name: Atom) -> bool {
    let mut symbols = clause.term.symbols().iter();
    symbols.any(|symbol| symbol.indicator().is_some_and(|it| it.name == name))
}

/// Skipping a clause with a cut would reach clauses that Prolog may never try.
fn holds_cut(machine: &Machine, body: Cell) -> bool {
    let (terms, mut pending) = (machine.terms(), vec![body]);
    while let Some(goal) = pending.pop() {
        match terms
            .indicator(goal)
            .map(|Indicator { name, arity }| (name, arity))
        {
            Some((Atom::CUT, 0)) => return true,
            Some((
                Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW,
                2,
            )) => {
                pending.extend(terms.args(goal));
            }
            _ => {}
        }
    }
    false
}
