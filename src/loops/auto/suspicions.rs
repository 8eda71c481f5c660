//! What the windows of one query have shown, and whom to blame when it does not end.

use std::mem::discriminant;

use rustc_hash::FxHashSet;

use super::review::{Grade, Review, Suspect};
use super::stacks::{self, Revisited, Stacks};
use super::tables::growing_table;
use super::window::Window;
use crate::loops::branch::Branch;
use crate::loops::describe::{self, Sight, Written};
use crate::loops::{Certainty, Hint, LoopReport, Symptom};
use crate::machine::{Machine, ProcedureId};
use crate::term::Indicator;

const REMEMBERED: usize = 16;
/// A generator that no window shows must have been retried within this many.
const RECENT: u64 = 16;
/// An outer watch is fresh for the window that ends it, and for a last look after that.
const FRESH: u64 = 2;
/// The frames under which a loop that an outer watch found is still looked for.
const HELPER_FRAMES: usize = 1 << 20;

pub struct Suspicions {
    pub repetitions: usize,
    pub stacks: Stacks,
    /// The number of the latest window.
    window: u64,
    /// Its suspect, and the window since which it has been the same one.
    latest: Option<(Suspect, u64)>,
    /// The predicates that it saw called.
    called: FxHashSet<ProcedureId>,
    /// The strong suspects, the most recently seen last.
    strong: Vec<Suspect>,
    /// What the outer watches last found, and after which window.
    outer: Option<(Suspect, u64)>,
    announced: FxHashSet<Indicator>,
    shown: FxHashSet<(Indicator, Certainty)>,
    /// What the latest close look found to be solved again and again.
    recomputed: Option<Suspect>,
}

impl Suspicions {
    pub fn new(repetitions: usize) -> Suspicions {
        Suspicions {
            repetitions,
            stacks: Stacks::default(),
            window: 0,
            latest: None,
            called: FxHashSet::default(),
            strong: Vec::new(),
            outer: None,
            announced: FxHashSet::default(),
            shown: FxHashSet::default(),
            recomputed: None,
        }
    }

    /// Takes in what a window shows. The heap is looked at only while the branch's cells are valid.
    pub fn review(
        &mut self,
        machine: &Machine,
        branch: &Branch,
        window: &Window,
        clock: u64,
        valid: bool,
    ) {
        let sight = if valid {
            Sight::Heap((clock - window.start) as usize / 4)
        } else {
            Sight::Copies
        };
        let review = Review {
            machine,
            branch,
            window,
            clock,
            sight,
            repetitions: self.repetitions,
        };
        self.window = window.number;
        self.recomputed = window.recomputations.suspect(machine);
        self.called = window.usage.keys().copied().collect();
        let previous = self.latest.take();
        self.latest = review.suspect().map(|suspect| {
            let suspect = self.remember(suspect);
            let since = previous
                .filter(|(old, _)| old.predicate == suspect.predicate)
                .map(|(_, since)| since);
            (suspect, since.unwrap_or(window.number))
        });
        self.stacks.sample(machine, window.number);
    }

    pub fn review_outer_watch(
        &mut self,
        machine: &Machine,
        branch: &Branch,
        window: &Window,
        clock: u64,
    ) {
        let review = Review {
            machine,
            branch,
            window,
            clock,
            sight: Sight::Copies,
            repetitions: self.repetitions,
        };
        // It cannot see into large arguments, so it never clears whom a window suspects.
        let suspect = review.suspect().map(|suspect| match suspect.grade {
            Grade::Strong => self.remember(suspect),
            _ => suspect,
        });
        // One that a look against the clock cut short may have had no time to see anything.
        self.outer = (suspect.map(|suspect| (suspect, self.window))).or(self.outer.take());
    }

    /// A loop is clearest where it begins, so an earlier sighting of the same one is kept.
    fn remember(&mut self, suspect: Suspect) -> Suspect {
        let kind = |suspect: &Suspect| suspect.symptoms.first().map(discriminant);
        let vague = matches!(suspect.symptoms[..], [] | [Symptom::Deepens { .. }]);
        let earlier = self
            .strong
            .iter()
            .position(|old| old.runs_through(&suspect) && suspect.runs_through(old));
        let earlier = earlier.map(|index| self.strong.remove(index));
        let (grade, trail) = (suspect.grade, suspect.trail);
        let clearest = match earlier
            .filter(|old| grade != Grade::Bounded && (vague || kind(old) == kind(&suspect)))
        {
            Some(mut old) => {
                old.recount(suspect.consumer);
                old
            }
            None => suspect,
        };
        if clearest.grade == Grade::Strong {
            self.strong
                .drain(..self.strong.len().saturating_sub(REMEMBERED));
            self.strong.push(clearest.clone());
        }
        Suspect {
            grade,
            trail,
            ..clearest
        }
    }

    /// The generators that are retried between windows, oldest first, with their choice points' levels.
    pub fn generators(&self, machine: &Machine) -> Vec<(usize, Suspect)> {
        let is_endless = |it: &Revisited| {
            it.suspect.grade == Grade::Strong || machine.procedure(it.procedure).builtin().is_none()
        };
        let generators = self.stacks.revisited(machine).filter(is_endless).map(|it| {
            let known = self
                .strong
                .iter()
                .find(|old| old.predicate == it.suspect.predicate);
            (it.level, known.cloned().unwrap_or(it.suspect))
        });
        generators.collect()
    }

    /// Notes that the user is shown a report.
    pub fn show(&mut self, report: &LoopReport) {
        self.shown.insert((report.predicate, report.certainty));
    }

    pub fn was_shown(&self, report: &LoopReport) -> bool {
        self.shown.contains(&(report.predicate, report.certainty))
    }

    /// The suspect of the latest window, or of the latest outer watch.
    pub fn latest(&self, is_outer: bool) -> Option<&Suspect> {
        if is_outer { &self.outer } else { &self.latest }
            .as_ref()
            .map(|it| &it.0)
    }

    /// A strong suspect that is at work now and has not been announced.
    pub fn news(&mut self, machine: &mut Machine) -> Option<LoopReport> {
        let suspect = self.at_work(machine).or_else(|| growing_table(machine));
        let suspect = suspect.filter(|suspect| {
            suspect.grade == Grade::Strong && self.announced.insert(suspect.predicate)
        })?;
        Some(suspect.report(machine, None))
    }

    /// The best suspect at a limit. `answers` says how they come, if they still do.
    pub fn diagnose(&self, machine: &mut Machine, answers: Option<Symptom>) -> Option<LoopReport> {
        let suspect = self.at_work(machine).or_else(|| growing_table(machine));
        let suspect = suspect.or_else(|| self.next_best(machine, answers.is_some()))?;
        Some(suspect.report(machine, answers))
    }

    fn next_best(&self, machine: &Machine, still_answers: bool) -> Option<Suspect> {
        let latest = |grade| {
            self.latest
                .as_ref()
                .map(|(suspect, _)| suspect)
                .filter(|suspect| suspect.grade == grade)
                .cloned()
        };
        let is_alive = |old: &&Suspect| {
            self.was_called(machine, old.predicate)
                || self.stacks.hold(machine, old.predicate, stacks::NEWEST)
        };
        let suspect = self
            .strong
            .iter()
            .rfind(is_alive)
            .cloned()
            .or_else(|| stacks::endless_generator(machine))
            .or_else(|| self.recomputed.clone().filter(|_| !still_answers))
            .or_else(|| latest(Grade::Faint));
        // What is plainly finite may explain a wait, but hardly that there are many answers.
        let finite = || {
            let revisited = self.stacks.revisited(machine).map(|it| it.suspect);
            let mut seen = (self.outer_suspect(machine).cloned().into_iter())
                .chain(latest(Grade::Bounded))
                .chain(revisited)
                .peekable();
            let backtracks = seen.peek().is_some();
            stacks::deep_recursion(machine)
                .or_else(|| seen.find(Suspect::is_telling))
                .or_else(|| stacks::busy_goal(machine, backtracks))
        };
        suspect.or_else(|| (!still_answers).then(finite)?)
    }

    /// The best suspect once the stacks are gone.
    pub fn in_hindsight(&self, machine: &mut Machine) -> Option<LoopReport> {
        Some(self.latest.as_ref()?.0.clone().report(machine, None))
    }

    /// The strong suspect that has made progress lately.
    fn at_work(&self, machine: &Machine) -> Option<Suspect> {
        let latest = self
            .latest
            .as_ref()
            .filter(|(suspect, _)| suspect.grade == Grade::Strong);
        // Backtracking to an older choice point has undone all that was seen before.
        let since = latest.map_or(self.window.saturating_sub(RECENT), |&(_, since)| {
            since.min(self.window - 1)
        });
        let outer = self.stacks.revisited(machine).find_map(|revisited| {
            let known = self
                .strong
                .iter()
                .find(|old| old.predicate == revisited.suspect.predicate);
            let is_outer = revisited.changed_in > since
                && !(latest.is_some() && self.called.contains(&revisited.procedure));
            let mut suspect = known.unwrap_or(&revisited.suspect).clone();
            // A recursion that leaves a choice point in each round offers no candidates.
            let later = revisited.suspect.consumer;
            if suspect.consumer.is_some()
                || !matches!(later, Some(Symptom::Rejected { by: None, .. }))
            {
                suspect.recount(later);
            }
            Some(suspect).filter(|suspect| is_outer && suspect.grade == Grade::Strong)
        });
        let outer_suspect = || {
            self.outer_suspect(machine)
                .filter(|it| it.grade == Grade::Strong)
        };
        // While the rounds of an outer loop still end, what a window sees in one is only a helper.
        // So is a loop that the program itself bounds, even if the window outlasted it.
        let is_turning = self.outer.as_ref().is_some_and(|(outer, after)| {
            self.window <= after + FRESH
                && (machine.is_limited() || !self.was_called(machine, outer.predicate))
        });
        let inner = latest.map(|(it, _)| it);
        outer.or_else(|| match is_turning {
            true => outer_suspect().or(inner).cloned(),
            false => inner.or_else(outer_suspect).cloned(),
        })
    }

    fn was_called(&self, machine: &Machine, predicate: Indicator) -> bool {
        (self.called.iter()).any(|&id| machine.procedure(id).shown_as == predicate)
    }

    fn outer_suspect(&self, machine: &Machine) -> Option<&Suspect> {
        let (suspect, _) = self.outer.as_ref()?;
        (self.stacks.hold(machine, suspect.predicate, HELPER_FRAMES)).then_some(suspect)
    }
}

impl Suspect {
    /// Whether the other's predicate is its own, or on the way round its loop.
    fn runs_through(&self, other: &Suspect) -> bool {
        let mut round = self.chain.iter().skip_while(|link| !link.repeats);
        self.predicate == other.predicate
            || round.any(|link| link.goal.view().indicator() == Some(other.predicate))
    }

    /// A finite generator that has offered only a few candidates explains no wait.
    fn is_telling(&self) -> bool {
        const FEW: u64 = 100;
        !self.symptoms.is_empty()
            || !matches!(
                self.consumer,
                Some(Symptom::Rejected {
                    candidates: ..FEW,
                    ..
                })
            )
    }

    /// Takes a later count of its solutions, if that is higher.
    fn recount(&mut self, later: Option<Symptom>) {
        use Symptom::{Collected, Rejected};
        match (&mut self.consumer, later) {
            (None, later) => self.consumer = later,
            (
                Some(
                    Rejected {
                        candidates: count, ..
                    }
                    | Collected {
                        solutions: count, ..
                    },
                ),
                Some(
                    Rejected {
                        candidates: later, ..
                    }
                    | Collected {
                        solutions: later, ..
                    },
                ),
            ) => *count = later.max(*count),
            _ => {}
        }
    }

    pub fn report(self, machine: &mut Machine, answers: Option<Symptom>) -> LoopReport {
        let mut symptoms: Vec<_> = answers
            .or(self.consumer)
            .into_iter()
            .chain(self.symptoms)
            .collect();
        // An unbound argument explains a generator, and is nothing special otherwise.
        if !matches!(symptoms[0], Symptom::Rejected { .. }) {
            symptoms.retain(|symptom| !matches!(symptom, Symptom::Unbound { .. }));
        }
        let mut report = describe::report(machine, self.predicate, symptoms, self.chain);
        report.hint = match self.grade {
            Grade::Strong => report.hint,
            Grade::Faint => None,
            Grade::Bounded if matches!(report.symptoms[0], Symptom::Recomputes { .. }) => {
                Some(Hint::Exponential { ends: false })
            }
            Grade::Bounded => Some(Hint::MayEnd),
        };
        describe::explain_labeling(machine, &mut report);
        if report.location.is_none() {
            let caller = Written::caller(machine, self.predicate);
            report.location = caller.and_then(|caller| caller.clause.locate(caller.goal()));
        }
        report
    }
}
