//! From a suspect to a proof: when to ask the prover, and how much it may spend.
//!
//! A window that has a suspect lingers until the suspect is called or retried again, and the prover
//! gets the state at that moment. Failed tries are paid from an allowance that grows with the work
//! done, quickly at first, so that a small program's loop is proved at once and a long run pays little.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::review::Grade;
use crate::loops::branch::{Branch, Step, StepId};
use crate::loops::whole_query::{Endless, WholeQuery};
use crate::loops::{Aim, Certainty, Evidence, Hint, LoopReport, Plan, Prover, Reason, Symptom};
use crate::machine::{Call, Machine, ProcedureId, SiteId};
use crate::program::Clause;

/// The allowance for strong suspects is a start, then as much as the work up to a limit, and a
/// share of all the work. Other suspects have only such a share.
const START: u64 = 400_000;
const EARLY: u64 = 800_000;
const SHARE: u64 = 200;
/// The fuel of one try.
const LEAST_FUEL: usize = 10_000;
const MOST_FUEL: usize = 4_000_000;
/// What a try is given beyond the allowance when a report is about to be shown.
const BONUS: usize = 500_000;
/// The calls of a suspect that are tried, since one may be a dead end.
const TRIES: u32 = 3;
/// The fuel that is set aside for each symbol of evidence, and what copying it costs.
const FUEL_PER_SYMBOL: usize = 24;
const COPYING: usize = 3;

/// How to know a suspect when it comes again.
#[derive(Clone, Copy, PartialEq)]
pub enum Trail {
    /// A call under the first of a recursion, or under any call of its predicate.
    Recursion(ProcedureId, Option<StepId>),
    Retried(ProcedureId, Option<SiteId>),
}

pub struct Pursuit {
    query: WholeQuery,
    /// The machine's inferences and its open queries when it began.
    began: u64,
    nesting: usize,
    lets_overflow: bool,
    /// On other suspects, and on strong ones.
    spent: [u64; 2],
    /// The work that had been done when each predicate was last pursued.
    pursued: FxHashMap<ProcedureId, u64>,
    trail: Option<Trail>,
    is_strong: bool,
    is_urgent: bool,
    tries: u32,
    is_endless: bool,
}

impl Pursuit {
    pub fn new(
        machine: &Machine,
        plan: &Plan,
        prover: &'static dyn Prover,
        query: &Clause,
    ) -> Pursuit {
        Pursuit {
            query: WholeQuery::new(machine, prover, &query.term),
            began: machine.inferences(),
            nesting: machine.nesting(),
            lets_overflow: plan.lets_overflow,
            spent: [0; 2],
            pursued: FxHashMap::default(),
            trail: None,
            is_strong: false,
            is_urgent: false,
            tries: 0,
            is_endless: false,
        }
    }

    /// Takes up a trail if there is fuel for it. It `is_urgent` if a report may follow.
    pub fn begin(
        &mut self,
        machine: &Machine,
        trail: Trail,
        grade: Grade,
        is_urgent: bool,
    ) -> bool {
        (self.is_strong, self.is_urgent, self.tries) = (grade == Grade::Strong, is_urgent, 0);
        let (Trail::Recursion(procedure, _) | Trail::Retried(procedure, _)) = trail;
        let fills_stack = machine.frame_cells() as u64 >= machine.inferences() - self.began;
        let is_bounded = machine.is_limited() || self.lets_overflow && fills_stack;
        let is_due = !is_bounded && (is_urgent || self.is_due(machine, procedure));
        self.trail = Some(trail).filter(|_| is_due && self.fuel(machine) >= LEAST_FUEL);
        self.is_on()
    }

    /// A predicate that has come to nothing is tried again when the work has grown by half.
    fn is_due(&self, machine: &Machine, procedure: ProcedureId) -> bool {
        let before = self.pursued.get(&procedure).copied().unwrap_or(0);
        machine.inferences() - self.began >= before + before / 2
    }

    pub fn is_on(&self) -> bool {
        self.trail.is_some()
    }

    pub fn end(&mut self) {
        self.trail = None;
    }

    fn fuel(&self, machine: &Machine) -> usize {
        let work = machine.inferences() - self.began;
        let early = if self.is_strong {
            START + work.min(EARLY)
        } else {
            0
        };
        let left = (early + work / SHARE).saturating_sub(self.spent[usize::from(self.is_strong)]);
        let bonus = if self.is_urgent && self.tries == 0 {
            BONUS
        } else {
            0
        };
        (left as usize / 2 + bonus).min(MOST_FUEL)
    }

    /// Whether this is the suspect. A call has its step, and a retry has none.
    pub fn meets(&self, branch: &Branch, call: &Call, step: Option<StepId>) -> bool {
        match (self.trail, step) {
            (Some(Trail::Recursion(procedure, first)), Some(step))
                if procedure == call.procedure =>
            {
                let mut kin = successors(branch[step].kin, |&id| branch[id].kin);
                kin.any(|id| first.is_none_or(|first| id == first))
            }
            (Some(trail), None) => trail == Trail::Retried(call.procedure, call.site),
            _ => false,
        }
    }

    /// Why the query hangs from this call on, if that can be proved.
    pub fn attempt(
        &mut self,
        machine: &mut Machine,
        branch: &Branch,
        call: &Call,
        step: Option<StepId>,
    ) -> Option<Reason> {
        // An ancestor that is running has smaller terms, and may be shown to hang by itself.
        let kin = successors(step, |&id| branch[id].kin)
            .skip(1)
            .map(|id| &branch[id]);
        let is_fit =
            |it: &&Step| it.goal().whole && it.exits == 0 && it.outside == machine.outside_state();
        let oldest = (self.tries == 0)
            .then(|| kin.filter(is_fit).last())
            .flatten();
        let scope = machine.procedure(call.procedure).scope;
        self.attempt_on(machine, call.procedure, |machine, room| match oldest {
            Some(oldest) => Some(Evidence::of_goal(oldest.goal().term.view(), scope, false)),
            None => Evidence::gather(machine, call, room),
        })
    }

    /// The same from the call that made a choice point, which is too seldom retried to wait for.
    /// That call lies in the past, so nothing may have changed since.
    pub fn attempt_at(&mut self, machine: &mut Machine, level: usize) -> Option<Reason> {
        (self.is_strong, self.is_urgent, self.tries) = (true, false, 0);
        let is_plain = self.query.is_untouched(machine) && !machine.has_attributes();
        let procedure = machine.choice_point(level).procedure?;
        (is_plain && self.is_due(machine, procedure) && self.fuel(machine) >= LEAST_FUEL)
            .then_some(())?;
        self.attempt_on(machine, procedure, |machine, room| {
            let most_changes = *room * FUEL_PER_SYMBOL / 2;
            machine.as_at_choice(level, most_changes, |machine, call| {
                Evidence::gather(machine, call, room)
            })?
        })
    }

    fn attempt_on(
        &mut self,
        machine: &mut Machine,
        procedure: ProcedureId,
        gather: impl FnOnce(&mut Machine, &mut usize) -> Option<Evidence>,
    ) -> Option<Reason> {
        let given = self.fuel(machine);
        let mut room = given / FUEL_PER_SYMBOL;
        let evidence = gather(machine, &mut room).filter(|_| !machine.is_limited());
        let mut fuel = given - COPYING * (given / FUEL_PER_SYMBOL - room);
        let reason = evidence.and_then(|mut evidence| {
            evidence.is_whole &= machine.nesting() == self.nesting;
            let reason = self
                .query
                .prover
                .prove(machine, &evidence, Aim::Silence, &mut fuel);
            if reason.is_none() && self.is_urgent && !self.is_endless {
                let mut fuel = BONUS >> self.tries;
                self.is_endless = self
                    .query
                    .prover
                    .prove(machine, &evidence, Aim::Endlessness, &mut fuel)
                    .is_some();
            }
            reason
        });
        if reason.is_none() && !self.is_urgent {
            self.spent[usize::from(self.is_strong)] += (given - fuel) as u64;
        }
        self.tries += 1;
        let work = if reason.is_some() {
            0
        } else {
            machine.inferences() - self.began
        };
        self.pursued.insert(procedure, work);
        if reason.is_some() || self.tries == TRIES || self.fuel(machine) < LEAST_FUEL {
            self.end();
        }
        reason
    }

    /// Says of a counter that has no exit from which of the values in its report on that is so.
    pub fn refine(&self, machine: &mut Machine, report: &mut LoopReport, call: &Call) {
        let counter = report.symptoms.first().and_then(|symptom| match symptom {
            Symptom::Falls { argument, .. } | Symptom::Rises { argument, .. } => Some(argument - 1),
            _ => None,
        });
        let (Some(index), Some(Reason::NoExit { from })) = (counter, &mut report.reason) else {
            return;
        };
        let procedure = machine.procedure(call.procedure);
        let (predicate, scope) = (procedure.indicator, procedure.scope);
        // The goals of the report are only as good as the present one if nothing has changed since.
        let is_plain = self.query.is_untouched(machine) && !machine.has_attributes();
        let links = report.chain.iter().filter(|link| link.repeats && is_plain);
        let mut goals = links
            .map(|link| link.goal.view())
            .filter(|it| it.indicator() == Some(predicate));
        let first = goals.find(|&goal| {
            let evidence = Evidence::of_goal(goal, scope, false);
            self.query
                .prover
                .prove(machine, &evidence, Aim::Silence, &mut (BONUS / 8))
                .is_some()
        });
        *from = first.and_then(|goal| Some(goal.args().nth(index)?.to_flat()));
    }

    /// Raises a suspicion to the grade of endless, if that can be proved.
    pub fn grade(&mut self, machine: &mut Machine, report: &mut LoopReport) {
        let known = self.is_endless.then(Endless::default);
        let Some(Endless { unreached }) = self.query.endless(machine).or(known) else {
            if let (Some(Hint::Exponential { ends }), Some(link)) =
                (&mut report.hint, report.chain.last())
            {
                *ends = self.query.prover.ends(machine, link.goal.view());
            }
            return;
        };
        report.certainty = Certainty::Endless;
        report.hint.take_if(|hint| hint.promises_an_end());
        if let Some(answer) = unreached {
            if matches!(report.symptoms[0], Symptom::EndlessAnswers) {
                report.hint = Some(Hint::EnumerateBySize);
            }
            report.symptoms.insert(1, Symptom::Unreached { answer });
        }
    }
}
