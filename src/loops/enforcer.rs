//! Runs the explicit checks, and acts on what they flag without ever creating a wrong answer.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::branch::{Branch, StepId};
use super::checks::{Check, Constants, Flag, Needs, Scene, VARIANT};
use super::describe;
use super::loss::Purity;
use super::report_log::ReportLog;
use super::{Action, CheckInfo, Likeness, Obstacle, Plan};
use crate::machine::{Application, Cell, Machine, Observer, ProcedureId, Scope};
use crate::program::Clause;
use crate::tabling;
use crate::term::{Atom, Indicator, atom};

pub struct Enforcer {
    checks: Vec<(&'static CheckInfo, Box<dyn Check>)>,
    action: Option<Action>,
    /// The predicates under goal termination, and their own `variant` check.
    safe: Option<(FxHashSet<Indicator>, Box<dyn Check>)>,
    query: Vec<Cell>,
    constants: Constants,
    purity: Purity,
    /// Whether the text of the query or of the program has a tabled negation.
    negates_tables: OnceCell<bool>,
}

/// A goal that has just been selected, or a clause that is about to run for it.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub branch: &'a Branch,
    pub id: StepId,
    pub clause: Option<&'a Application>,
}

/// What is done about the goals that a check has matched. The action is never `Ask`.
pub struct Ruling {
    pub action: Action,
    pub steps: Vec<StepId>,
}

impl Enforcer {
    pub fn new(plan: &Plan, query: &[Cell], goal: &Clause) -> Enforcer {
        let make = |info: &CheckInfo| Some(info.make?(&plan.settings));
        let safe = plan
            .goal_termination
            .iter()
            .copied()
            .collect::<FxHashSet<_>>();
        Enforcer {
            checks: plan
                .settings
                .checks
                .iter()
                .filter_map(|info| Some((info, make(info)?)))
                .collect(),
            action: plan.settings.action,
            safe: (!safe.is_empty())
                .then(|| make(&VARIANT))
                .flatten()
                .map(|check| (safe, check)),
            query: query.to_vec(),
            constants: Constants::new(goal.term.clone()),
            purity: Purity::default(),
            negates_tables: match mentions(goal, atom!("tnot")) {
                true => true.into(),
                false => OnceCell::new(),
            },
        }
    }

    /// What the checks must see, if there are any.
    pub fn needs(&self) -> Option<Needs> {
        self.checks.iter().map(|(info, _)| info.needs).max()
    }

    pub fn may_prune(&self) -> bool {
        self.checks.iter().any(|(info, _)| self.prunes(info))
    }

    fn prunes(&self, info: &CheckInfo) -> bool {
        matches!(
            self.action.unwrap_or(info.default_action),
            Action::Prune | Action::Ask
        )
    }

    pub fn is_safe(&self, machine: &Machine, procedure: ProcedureId) -> bool {
        let procedure = machine.procedure(procedure);
        (self.safe.as_ref()).is_some_and(|(safe, _)| {
            procedure.scope == Scope::User && safe.contains(&procedure.indicator)
        })
    }

    pub fn bytes(&self) -> usize {
        let safe = self.safe.iter().map(|(_, check)| check);
        self.checks
            .iter()
            .map(|(_, check)| check)
            .chain(safe)
            .map(|check| check.bytes())
            .sum()
    }

    pub fn judge(
        &mut self,
        machine: &mut Machine,
        report_log: &mut ReportLog,
        case: Case,
    ) -> Option<Ruling> {
        let Case { branch, id, clause } = case;
        let mut scene = Scene {
            machine,
            branch,
            id,
            query: &self.query,
            constants: &self.constants,
            comparisons: 0,
        };
        let mut run = |check: &mut Box<dyn Check>| match clause {
            Some(clause) => check.clause(&mut scene, clause),
            None => check.goal(&mut scene),
        };
        // Every check sees every goal, to keep its notes.
        let redundant = self.safe.as_mut().and_then(|(_, check)| run(check));
        let flags: Vec<_> = self
            .checks
            .iter_mut()
            .filter_map(|(info, check)| Some((*info, run(check)?)))
            .collect();
        report_log.statistics.comparisons += scene.comparisons;
        scene.machine.charge(scene.comparisons as usize);

        if let Some(flag) =
            redundant.filter(|flag| self.is_safe(machine, branch[flag.goal()].procedure))
        {
            return Some(Ruling {
                action: Action::Prune,
                steps: flag.steps,
            });
        }
        let mut ruling = None;
        for (info, flag) in flags {
            let step = &branch[flag.goal()];
            let procedure = machine.procedure(step.procedure);
            if (procedure.tabled || procedure.is_tnot()) && step.twin.is_some() {
                continue;
            }
            // Whether the constraints are alike too cannot be told.
            let needs_certainty = self.prunes(info)
                || matches!(flag.likeness, Likeness::Identical | Likeness::SameRule);
            if needs_certainty
                && flag
                    .steps
                    .iter()
                    .any(|&it| branch[it].goal().is_constrained)
            {
                continue;
            }
            let action = self.act(machine, report_log, case, info, &flag);
            ruling = Some(Ruling {
                action,
                steps: flag.steps,
            });
            if action != Action::Warn {
                break;
            }
        }
        ruling
    }

    /// Whether a table that is being filled may be negated: by an ancestor, by another goal, or later.
    fn may_negate_table(&self, machine: &Machine, Case { branch, id, .. }: Case) -> bool {
        let negates = |id| {
            let is_tabled = machine.procedure(id).tabled;
            machine
                .rules(id)
                .iter()
                .any(|rule| mentions(rule, atom!("tnot")) || is_tabled && mentions(rule, Atom::NOT))
        };
        let is_tnot = |id: StepId| machine.procedure(branch[id].procedure).is_tnot();
        *(self.negates_tables).get_or_init(|| machine.user_procedures().any(negates))
            || branch.lineage(id).any(is_tnot)
    }

    fn act(
        &mut self,
        machine: &mut Machine,
        report_log: &mut ReportLog,
        case: Case,
        info: &CheckInfo,
        flag: &Flag,
    ) -> Action {
        let step = &case.branch[flag.goal()];
        let known = report_log.find(machine, info.name, step);
        let mut action = known
            .map(|index| report_log.reports[index].action)
            .or(self.action)
            .unwrap_or(info.default_action);
        let (lossy, mut obstacle) = match action {
            Action::Prune | Action::Ask => {
                let since = self.purity.stand_in(machine, case, flag);
                let prunings = report_log.statistics.pruned;
                (
                    since.is_none(),
                    obstacle(machine, case, flag, since, prunings),
                )
            }
            Action::Stop | Action::Warn => (false, None),
        };
        if lossy && tabling::is_evaluating(machine) && self.may_negate_table(machine, case) {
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
        let mut report = describe::flagged(machine, case.branch, info.name, flag);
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
        report_log.add(step, report);
        action
    }
}

/// Why pruning may create wrong answers. It loses none if the goal has been redundant since some step.
fn obstacle(
    machine: &Machine,
    Case { branch, id, clause }: Case,
    flag: &Flag,
    redundant_since: Option<StepId>,
    prunings: u64,
) -> Option<Obstacle> {
    // A failure is seen only as far up as answers may be lost.
    let since =
        redundant_since.and_then(|since| branch.lineage(id).find(|&ancestor| ancestor <= since));
    let observer = branch[id]
        .observed
        .filter(|&observed| Some(observed) > since);
    let oldest = &branch[redundant_since.unwrap_or(flag.steps[0])];
    let touches = machine.outside_state() - oldest.outside - (prunings - oldest.entry.prunings);
    match observer.map(|observed| branch[observed].entry.observer) {
        Some(Observer::Cut) => Some(Obstacle::Cut),
        Some(_) => Some(Obstacle::Condition),
        None if clause.is_some_and(|clause| holds_cut(machine, clause.body)) => Some(Obstacle::Cut),
        None => (touches > 0).then_some(Obstacle::OutsideState),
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
