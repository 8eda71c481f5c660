//! Raising a suspect's grade: to proved, while its pursuit runs, or to endless, when it is reported.

use super::review::{Grade, Suspect};
use super::{AutoCheck, LEAST_BUDGET};
use crate::loops::branch::{Branch, StepId};
use crate::loops::report_log::Place;
use crate::loops::{Action, Certainty, Hint, LoopReport, Reason};
use crate::machine::{Call, Machine};

impl AutoCheck {
    /// Looks for the suspect of a window that is due to close. Returns whether it stays open, so that
    /// the prover can be shown the suspect's next call.
    pub fn lingers(&mut self, machine: &Machine, branch: &Branch) -> bool {
        let Some(window) = self.window.as_mut().filter(|it| !it.is_reviewed) else {
            return false;
        };
        self.suspicions
            .review(machine, branch, window, self.clock, true);
        let lingers = match (&mut self.pursuit, self.suspicions.latest(false)) {
            (
                Some(pursuit),
                Some(&Suspect {
                    trail: Some(trail),
                    grade,
                    ..
                }),
            ) if !window.is_hoarding => pursuit.begin(machine, trail, grade, window.is_close),
            _ => false,
        };
        if lingers {
            window.linger(machine, self.clock, LEAST_BUDGET);
        }
        window.is_reviewed = true;
        lingers
    }

    /// The report of a loop that is proved at this call or retry.
    pub fn pursue(
        &mut self,
        machine: &mut Machine,
        branch: &Branch,
        call: &Call,
        step: Option<StepId>,
    ) -> Option<LoopReport> {
        if let Some((window, step)) = self.window.as_mut().filter(|it| it.is_close).zip(step) {
            window.recomputations.called(branch, step);
        }
        let pursuit = self
            .pursuit
            .as_mut()
            .filter(|it| it.meets(branch, call, step))?;
        let reason = pursuit.attempt(machine, branch, call, step);
        if let Some(window) = self
            .window
            .as_mut()
            .filter(|it| it.is_reviewed && !pursuit.is_on())
        {
            window.exhaust();
        }
        let (reason, suspect) = (
            reason?,
            self.suspicions.latest(self.outer_watch.is_some())?.clone(),
        );
        let mut report = self.proof(machine, suspect, reason);
        self.pursuit.as_ref()?.refine(machine, &mut report, call);
        Some(report)
    }

    /// The same after a window, from the choice point of a generator that the window did not see.
    pub fn pursue_choice(&mut self, machine: &mut Machine) -> Option<(Place, LoopReport)> {
        std::mem::take(&mut self.is_choice_due).then_some(())?;
        let pursuit = self.pursuit.as_mut().filter(|it| !it.is_on())?;
        let mut generators = self.suspicions.generators(machine);
        // The oldest is the likeliest, and the others take turns with it.
        let turn = (self.windows % 2 * (1 + self.windows / 2)) as usize;
        let (level, suspect) = generators.swap_remove(turn.checked_rem(generators.len())?);
        let reason = pursuit.attempt_at(machine, level)?;
        let choice = machine.choice_point(level);
        Some((
            (choice.procedure?, choice.site),
            self.proof(machine, suspect, reason),
        ))
    }

    fn proof(&self, machine: &mut Machine, suspect: Suspect, reason: Reason) -> LoopReport {
        let report = Suspect {
            grade: Grade::Strong,
            ..suspect
        }
        .report(machine, None);
        let is_done = report.hint == Some(Hint::EndRepeat) && self.answers.count == 1;
        LoopReport {
            certainty: Certainty::Proved,
            action: Action::Stop,
            reason: Some(reason),
            hint: if is_done {
                Some(Hint::CutRepeat)
            } else {
                report.hint.clone()
            },
            ..report
        }
    }

    /// A suspicion, with the grade of endless if that can be proved.
    pub(super) fn graded(
        &mut self,
        machine: &mut Machine,
        report: Option<LoopReport>,
    ) -> Option<LoopReport> {
        let mut report = report?;
        if self.reads_past_end.1 >= self.suspicions.repetitions as u64 {
            report.hint = Some(Hint::TestEnd);
        }
        if let Some(pursuit) = &mut self.pursuit {
            pursuit.grade(machine, &mut report);
        }
        (report.was_shown, report.query) =
            (self.suspicions.was_shown(&report), Some(self.query.clone()));
        Some(report)
    }
}
