//! Finds the suspect in a window.
//!
//! Whatever makes a query endless is never undone by backtracking and never finishes, so it is still
//! on the branch when the window closes, and it has been growing all through the window. A helper
//! that it calls begins afresh in each round, and so spans little of the window.

use std::cmp::Reverse;
use std::iter::successors;

use super::pursuit::Trail;
use super::window::{Retried, Window};
use crate::arrange::Arrange;
use crate::loops::branch::{Branch, StepId};
use crate::loops::describe::{Sight, Trends, Written, chain, consumer, lone_link};
use crate::loops::{Likeness, Link, Symptom};
use crate::machine::{Cell, Machine, ProcedureId, Scope, SiteId};
use crate::term::{FlatTerm, Indicator, Term};

/// A suspect spans at least one part in this many of its window.
const LEAST_SPAN: u64 = 16;
/// The recursions that are examined, of those with the longest spans.
const EXAMINED: usize = 6;
/// An endless recursion keeps at least one in this many of its calls. A search gives most of them up.
const DENSITY: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    /// It moves towards an end that is in sight.
    Bounded,
    /// It goes on, but so might a long search.
    Faint,
    Strong,
}

#[derive(Clone)]
pub struct Suspect {
    pub predicate: Indicator,
    pub grade: Grade,
    /// Who takes its solutions, if it keeps giving them.
    pub consumer: Option<Symptom>,
    pub symptoms: Vec<Symptom>,
    pub chain: Vec<Link>,
    pub trail: Option<Trail>,
}

/// Whether a call of a built-in generator has no last solution, given that it had a second.
pub fn is_endless(predicate: Indicator, goal: Term) -> bool {
    match predicate.parts() {
        ("repeat", 0) | ("length", 2) => true,
        ("between", 3) => goal
            .args()
            .nth(1)
            .is_some_and(|high| high.as_atom().is_some()),
        _ => false,
    }
}

/// The solutions that a built-in generator has given, as far as its arguments or its state tell.
pub fn counted(
    machine: &Machine,
    procedure: ProcedureId,
    arguments: &[Cell],
    state: Option<Cell>,
) -> u64 {
    let (procedure, int) = (machine.procedure(procedure), |cell| {
        machine.terms().as_int(cell)
    });
    let range = match procedure.builtin().map(|_| procedure.indicator.parts()) {
        Some(("between", 3)) => int(arguments[0]).zip(int(state.unwrap_or(arguments[2]))),
        Some(("length", 2)) => Some(0).zip(state.and_then(int)),
        _ => None,
    };
    range.map_or(0, |(first, next)| next.abs_diff(first))
}

pub struct Review<'a> {
    pub machine: &'a Machine,
    pub branch: &'a Branch,
    pub window: &'a Window,
    pub clock: u64,
    pub sight: Sight,
    /// The fewest calls or solutions that make a suspect.
    pub repetitions: usize,
}

enum Lead<'a> {
    /// The innermost call of a recursion.
    Recursion(StepId),
    Retried(ProcedureId, Option<SiteId>, &'a Retried),
}

impl Review<'_> {
    pub fn suspect(&self) -> Option<Suspect> {
        let retried = self
            .window
            .retried
            .iter()
            .filter(|(_, retried)| retried.times >= self.repetitions as u64);
        let mut leads = self.recursions();
        leads.extend(retried.map(|(&(procedure, site), retried)| {
            (retried.during, Lead::Retried(procedure, site, retried))
        }));
        // Of two that span about as much, as in mutual recursion, the outer one comes first.
        let parts = |(from, to): (u64, u64)| {
            (to - from) * LEAST_SPAN / (self.clock - self.window.start + 1)
        };
        leads.retain(|&(during, _)| parts(during) > 0);
        leads.arrange_by_key(|&(during, _)| (Reverse(parts(during)), during.0));
        let mut fallback = None;
        for suspect in leads
            .into_iter()
            .take(EXAMINED)
            .filter_map(|(_, lead)| self.follow(lead))
        {
            if suspect.grade == Grade::Strong {
                return Some(suspect);
            }
            fallback.get_or_insert(suspect);
        }
        fallback
    }

    fn first_step(&self) -> usize {
        self.branch
            .steps()
            .partition_point(|step| step.entry.born <= self.window.start)
    }

    /// Each recursion with the time over which it grew.
    fn recursions(&self) -> Vec<((u64, u64), Lead<'_>)> {
        let first = self.first_step();
        let steps = &self.branch.steps()[first..];
        let id = |index: usize| StepId((first + index) as u32);
        // For each step, the outermost call of its recursion, and its number of calls so far.
        let mut recursions: Vec<(usize, usize)> = Vec::with_capacity(steps.len());
        let mut tips: Vec<usize> = (0..steps.len()).collect();
        let mut leads = Vec::new();
        for (index, step) in steps.iter().enumerate() {
            let kin = step.kin.and_then(|kin| kin.index().checked_sub(first));
            let (root, calls) = kin.map_or((index, 0), |kin| recursions[kin]);
            recursions.push((root, calls + 1));
            if calls + 1 >= recursions[tips[root]].1 {
                tips[root] = index;
            }
        }
        for (root, &tip) in tips.iter().enumerate() {
            if recursions[root].0 == root && recursions[tip].1 >= self.repetitions {
                let (from, mut to) = (steps[root].entry.born, steps[tip].entry.born);
                let usage = self.window.usage.get(&steps[tip].procedure);
                if steps[tip].active && usage.is_some_and(|usage| usage.left_at == Some(to)) {
                    to = self.clock;
                }
                leads.push(((from, to), Lead::Recursion(id(tip))));
            }
        }
        leads
    }

    fn follow(&self, lead: Lead) -> Option<Suspect> {
        match lead {
            Lead::Recursion(tip) => self.recursion(tip),
            Lead::Retried(procedure, site, retried) => {
                let steps = self.branch.steps();
                let recorded = steps.iter().rposition(|step| {
                    (step.procedure, step.site) == (procedure, site) && step.exits > 0
                });
                let goal = retried.goal.goal.term.clone();
                let suspect = match recorded {
                    Some(index) => self.generator(StepId(index as u32)),
                    None => Suspect::generator(self.machine, procedure, site, goal, retried.times),
                };
                let trail =
                    (suspect.grade == Grade::Strong).then_some(Trail::Retried(procedure, site));
                Some(Suspect { trail, ..suspect })
            }
        }
    }

    fn generator(&self, id: StepId) -> Suspect {
        let step = &self.branch[id];
        let predicate = self.machine.procedure(step.procedure).shown_as;
        Suspect {
            predicate,
            grade: if is_endless(predicate, step.goal().term.view()) {
                Grade::Strong
            } else {
                Grade::Bounded
            },
            consumer: Some(consumer(self.machine, self.branch, id)),
            symptoms: Vec::new(),
            chain: chain(self.machine, self.branch, &[id]),
            trail: None,
        }
    }

    fn recursion(&self, tip: StepId) -> Option<Suspect> {
        let (machine, branch, first) = (self.machine, self.branch, self.first_step());
        let kin = successors(Some(tip), |&id| branch[id].kin);
        let mut calls: Vec<_> = kin.take_while(|id| id.index() >= first).collect();
        calls.reverse();
        let Trends {
            mut symptoms,
            shrinks,
            bounded,
            onset,
        } = Trends::new(machine, branch, &calls, self.sight);
        let procedure = machine.procedure(branch[tip].procedure);
        // `tnot/1` seems to call itself when the goals between its calls were not recorded.
        if shrinks || procedure.is_tnot() {
            return None;
        }
        let variants = self.variants(&calls);
        let regular = variants.is_some() || !symptoms.is_empty() || calls.len() >= 4 * DENSITY;
        let busiest = calls
            .iter()
            .rev()
            .copied()
            .max_by_key(|&id| branch[id].exits)?;
        let generates =
            branch[busiest].exits as usize >= self.repetitions.max(calls.len() / DENSITY);
        if let Some(variants) = &variants {
            if branch[variants[0]].outside != branch[tip].outside && !procedure.tabled && !generates
            {
                symptoms.push(Symptom::StateChanges);
            }
            symptoms.push(Symptom::Repeats(Likeness::Variant));
            symptoms.extend(self.unbound(&calls[calls.len() / 2..]));
        }
        // The arguments of a private helper are not those that the user wrote.
        if procedure.indicator != procedure.shown_as {
            symptoms.retain(|symptom| matches!(symptom, Symptom::Repeats(_)));
        }
        if symptoms.is_empty() {
            symptoms.push(Symptom::Deepens {
                depth: calls.len() as u64,
            });
        }
        let all_calls = self
            .window
            .usage
            .get(&branch[tip].procedure)
            .map_or(0, |usage| usage.calls as usize);
        let dense = calls.len() * DENSITY >= all_calls;
        let shown = &calls[onset.min(calls.len() - self.repetitions)..][..self.repetitions];
        Some(Suspect {
            predicate: procedure.shown_as,
            grade: match variants {
                Some(_) => Grade::Strong,
                None if bounded => Grade::Bounded,
                None if regular && dense => Grade::Strong,
                None => Grade::Faint,
            },
            consumer: generates.then(|| consumer(machine, branch, busiest)),
            symptoms,
            chain: chain(machine, branch, variants.as_deref().unwrap_or(shown)),
            trail: Some(Trail::Recursion(branch[tip].procedure, Some(calls[0]))),
        })
    }

    /// The first few variants among a recursion's calls, if its last call still repeats one.
    fn variants(&self, calls: &[StepId]) -> Option<Vec<StepId>> {
        let twin = |&id: &StepId| self.branch[id].twin.filter(|&twin| twin >= calls[0]);
        twin(calls.last()?)?;
        calls.iter().find_map(|&id| {
            let mut variants: Vec<_> = successors(Some(id), twin).take(self.repetitions).collect();
            variants.reverse();
            (variants.len() == self.repetitions).then_some(variants)
        })
    }

    /// The first argument that is unbound in all these calls.
    fn unbound(&self, calls: &[StepId]) -> Option<Symptom> {
        let argument = |id: StepId, index| self.branch[id].goal().term.view().args().nth(index);
        let is_open = |&index: &usize| {
            calls
                .iter()
                .all(|&id| argument(id, index).and_then(Term::as_var).is_some())
        };
        let index = (0..self.branch.arguments(calls[0]).len()).find(is_open)?;
        Some(Symptom::Unbound {
            argument: index + 1,
        })
    }
}

impl Suspect {
    /// A generator whose call was not recorded.
    pub fn generator(
        machine: &Machine,
        procedure: ProcedureId,
        site: Option<SiteId>,
        goal: FlatTerm,
        count: u64,
    ) -> Suspect {
        let procedure = machine.procedure(procedure);
        let predicate = procedure.shown_as;
        let written = site
            .and_then(|site| Written::at(machine, site))
            .filter(|at| at.clause.indicator() != predicate);
        let written = written.or_else(|| Written::caller(machine, predicate));
        let consumer = written.as_ref().and_then(|written| written.consumer(count));
        let grade = if is_endless(predicate, goal.view()) {
            Grade::Strong
        } else {
            Grade::Bounded
        };
        // A private helper's goal would mean nothing to the user.
        let goal = match &written {
            Some(written) if procedure.indicator != predicate => written.goal().canonical(),
            _ => goal,
        };
        Suspect {
            predicate,
            grade,
            consumer: consumer.or(Some(Symptom::Rejected {
                candidates: count,
                by: None,
            })),
            symptoms: Vec::new(),
            chain: vec![lone_link(
                goal,
                procedure.scope == Scope::Library,
                written.as_ref(),
            )],
            trail: None,
        }
    }
}
