//! Which modes of a predicate to look at. First the ledger gives the conditions under which it
//! terminates. The modes that are left are taken with the fewest inputs first: one that ends is then a
//! least one, and one that loops is given as many more inputs as its loop allows.

use super::Survey;
use crate::analysis::summary::SMALL_ARITY;
use crate::analysis::termination::Ledger;
use crate::analysis::{Budget, Condition, Finding, Mode, Outcome, Query, Summary, Verdict};
use crate::arrange::Arrange;

/// For each argument, a predicate gets this many failed questions to the ledger, and the fuel of this
/// many modes.
const MAX_FAILURES: usize = 8;
const FUELS: usize = 4;
/// Beyond a small arity, the search stops after so many modes of which nothing could be told.
const MAX_UNKNOWN: usize = 4;
/// A larger recursion is left out of the ledger, once a member fails with all its arguments ground.
const LARGE_COMPONENT: usize = 8;

struct Search<'s, 'a, 'l> {
    survey: &'s Survey<'a>,
    ledger: &'s mut Ledger<'l>,
    summary: &'s mut Summary,
    budget: Budget,
    /// The conditions that the ledger could not prove.
    failed: Vec<Condition>,
    /// The fuel for all its modes, if they are many.
    allowance: Budget,
}

impl Survey<'_> {
    pub(super) fn summarize(&self, summary: &mut Summary, ledger: &mut Ledger) {
        ledger.renew();
        let fuel =
            self.fuel_for_a_mode() * FUELS * summary.predicate.arity.max(SMALL_ARITY) as usize;
        let mut modes = summary.modes();
        modes.arrange_by_key(|mode| mode.iter().filter(|&&it| it).count());
        let mut search = Search {
            survey: self,
            ledger,
            summary,
            budget: self.budget(),
            allowance: self.budget().working(fuel),
            failed: Vec::new(),
        };
        if self.proves() {
            search.infer(&modes);
        }
        let top = modes.last().filter(|_| !search.is_small());
        top.into_iter()
            .chain(&modes)
            .for_each(|mode| search.settle(mode));
        if search.budget.is_late() {
            let is_interrupted = search.budget.is_interrupted();
            summary.excuse(
                if is_interrupted {
                    "interrupted"
                } else {
                    "the time ran out"
                }
                .into(),
            );
        }
    }
}

impl Summary {
    /// Gives a reason for the first mode of which nothing is known.
    pub(super) fn excuse(&mut self, reason: String) {
        if let Some(mode) = self
            .modes()
            .into_iter()
            .find(|it| self.source(it).is_none())
        {
            let mut verdict = Verdict::unknown(&self.query(&mode));
            verdict.reason = Some(reason);
            self.add(mode, verdict, false);
        }
    }

    fn query(&self, mode: &Mode) -> Query {
        Query::of(self.predicate, |it| mode[it as usize])
    }

    /// If it `extends`, a proof covers the modes with more inputs, or a witness those with fewer.
    fn add(&mut self, mode: Mode, verdict: Verdict, extends: bool) {
        let ends = verdict.outcome.ends();
        let covers = mode
            .iter()
            .map(|&it| (it == ends || !extends).then_some(it));
        self.findings.push(Finding {
            covers: covers.collect(),
            mode,
            verdict,
        });
    }

    fn is_proved(&self, mode: &Mode) -> bool {
        self.findings.iter().any(|it| it.proves(mode))
    }
}

impl Search<'_, '_, '_> {
    fn is_small(&self) -> bool {
        self.summary.predicate.arity <= SMALL_ARITY
    }

    fn arity(&self) -> usize {
        self.summary.predicate.arity as usize
    }

    /// The conditions that need ground arguments, and then those that need unbound ones as well.
    fn infer(&mut self, modes: &[Mode]) {
        let component = self.survey.outline.component(self.summary.predicate);
        if !self.prove(vec![None; self.arity()])
            && !self.seems_to_end(&vec![Some(true); self.arity()])
            && component.len() > LARGE_COMPONENT
        {
            return self.ledger.abandon(component);
        }
        for mode in modes.iter().rev() {
            if !self.summary.is_proved(mode) {
                self.prove(mode.iter().map(|&it| it.then_some(true)).collect());
            }
        }
        for mode in modes {
            if !self.summary.pure && !self.summary.is_proved(mode) {
                self.prove(mode.iter().copied().map(Some).collect());
            }
        }
    }

    /// Proves as weak a form of the condition as it can.
    fn prove(&mut self, mut condition: Condition) -> bool {
        if !self.seems_to_end(&condition) {
            return false;
        }
        for argument in (0..condition.len()).rev() {
            let needed = condition[argument].take();
            if needed.is_some() && !self.seems_to_end(&condition) {
                condition[argument] = needed;
            }
        }
        let (mode, query, open) = self.posed(&condition);
        let verdict = self
            .survey
            .confirm(&query, &open, self.ledger, &self.budget);
        let is_proved = verdict.outcome == Outcome::Terminating;
        if is_proved {
            let covers = condition;
            self.summary.findings.push(Finding {
                mode,
                covers,
                verdict,
            });
        } else {
            self.failed.push(condition);
        }
        is_proved
    }

    fn seems_to_end(&mut self, condition: &Condition) -> bool {
        let includes = |other: &Condition| {
            condition
                .iter()
                .zip(other)
                .all(|(it, other)| it.is_none() || it == other)
        };
        if self.failed.iter().any(includes)
            || self.failed.len() > MAX_FAILURES * self.arity()
            || self.budget.is_late()
        {
            return false;
        }
        let (_, query, open) = self.posed(condition);
        let ends = self.ledger.seems_to_end(&query, &open);
        if !ends {
            self.failed.push(condition.clone());
        }
        ends
    }

    /// The mode with the fewest inputs that meets the condition, its query, and the open arguments.
    fn posed(&self, condition: &Condition) -> (Mode, Query, Vec<u32>) {
        let mode = condition.iter().map(|&it| it == Some(true)).collect();
        let open = (0..)
            .zip(condition)
            .filter(|it| it.1.is_none())
            .map(|it| it.0);
        let query = self.summary.query(&mode);
        (mode, query, open.collect())
    }

    fn is_open(&self, mode: &Mode) -> bool {
        let findings = || self.summary.findings.iter();
        if self.is_small() {
            return !findings().any(|it| it.proves(mode) || it.mode == *mode);
        }
        self.summary.source(mode).is_none()
            && !self.allowance.is_spent()
            && findings()
                .filter(|it| it.verdict.outcome == Outcome::Unknown)
                .count()
                < MAX_UNKNOWN
    }

    fn settle(&mut self, mode: &Mode) {
        if !self.search(mode) || self.is_small() {
            return;
        }
        let mut mode = mode.clone();
        for argument in 0..mode.len() {
            if !std::mem::replace(&mut mode[argument], true) {
                self.search(&mode);
                mode[argument] = self.summary.outcome(&mode).loops();
            }
        }
    }

    /// Searches unless there is no need. True if the mode loops, and more inputs were not tried.
    fn search(&mut self, mode: &Mode) -> bool {
        if !self.is_open(mode) || self.budget.is_late() {
            return false;
        }
        let fuel = self.survey.fuel_for_a_mode();
        let budget = match self.is_small() {
            true => self.budget.working(fuel),
            false => self.allowance.working(fuel / 3),
        };
        let (query, caller) = (self.summary.query(mode), Some(self.summary.predicate));
        if let Some((verdict, lemma)) = self.survey.derive(&query, caller, &budget) {
            let mode = (0..mode.len() as u32).map(|it| verdict.query.is_input(it));
            self.summary.add(mode.collect(), verdict, true);
            self.summary.lemmas.push(lemma);
            return false;
        }
        let verdict = match self.survey.is_thorough() {
            true => self.survey.analyze(&query, &self.budget),
            false => self.survey.examine(&query, caller, self.ledger, &budget),
        };
        let loops = verdict.outcome.loops();
        self.summary.add(mode.clone(), verdict, self.summary.pure);
        loops
    }
}
