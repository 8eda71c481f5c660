//! What the machine's stacks tell with no window at all.
//!
//! A generator whose every candidate takes longer to reject than a window lasts is never seen at
//! work. Its choice point gives it away: it lies at the lowest level to which the stack has shrunk,
//! and it differs from one sample to the next.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::review::{Grade, Suspect, counted, is_endless};
use crate::loops::Symptom;
use crate::loops::describe::{Written, lone_link, waiting_sites};
use crate::machine::{ChoicePoint, Machine, ProcedureId, Scope};
use crate::program::{Clause, calls};
use crate::term::{FlatTerm, Indicator};

/// The choice points sampled under the lowest level, and those looked at from the top.
const SAMPLED: usize = 64;
pub const NEWEST: usize = 1 << 12;
/// The frames or choice points that are counted, and how many from one place make a deep recursion.
const COUNTED: usize = 1 << 18;
const DEEP: u64 = 1000;

struct Sample {
    level: usize,
    procedure: ProcedureId,
    state: u64,
    changes: u64,
    /// The number of the window after which it was last found changed.
    changed_in: u64,
}

/// A choice point that backtracking keeps coming back to.
pub struct Revisited {
    pub level: usize,
    pub procedure: ProcedureId,
    pub suspect: Suspect,
    pub changed_in: u64,
}

#[derive(Default)]
pub struct Stacks {
    /// The fewest choice points at any poll since the last sample.
    lowest: Option<usize>,
    /// Oldest first.
    samples: Vec<Sample>,
}

impl Stacks {
    pub fn polled(&mut self, machine: &Machine) {
        self.lowest = Some(
            self.lowest
                .unwrap_or(usize::MAX)
                .min(machine.choice_count()),
        );
    }

    pub fn sample(&mut self, machine: &Machine, window: u64) {
        // A generator's choice point is gone for a moment whenever it is retried.
        let Some(top) = self.lowest.take().map(|lowest| lowest + 2) else {
            return;
        };
        let levels = top.saturating_sub(SAMPLED)..top.min(machine.choice_count());
        let samples = levels.filter_map(|level| {
            let choice = machine.choice_point(level);
            let numbers = choice
                .arguments
                .iter()
                .map(|&arg| machine.terms().as_int(arg));
            let state = numbers.fold(choice.heap as u64, |state, number| {
                FxBuildHasher.hash_one((state, number))
            });
            let procedure = choice.procedure?;
            let old = self
                .samples
                .iter()
                .find(|old| (old.level, old.procedure) == (level, procedure));
            let (changes, changed_in) = match old {
                Some(old) if old.state != state => (old.changes + 1, window),
                Some(old) => (old.changes, old.changed_in),
                None => (0, 0),
            };
            Some(Sample {
                level,
                procedure,
                state,
                changes,
                changed_in,
            })
        });
        self.samples = samples.collect();
    }

    /// Oldest first. One change may be the collector's doing.
    pub fn revisited(&self, machine: &Machine) -> impl Iterator<Item = Revisited> {
        self.samples
            .iter()
            .filter(|sample| sample.changes >= 2)
            .filter_map(|sample| {
                let choice = (sample.level < machine.choice_count())
                    .then(|| machine.choice_point(sample.level));
                let choice = choice.filter(|choice| choice.procedure == Some(sample.procedure))?;
                let suspect = generator(machine, &choice, sample.changes)?;
                Some(Revisited {
                    level: sample.level,
                    procedure: sample.procedure,
                    suspect,
                    changed_in: sample.changed_in,
                })
            })
    }

    /// Whether a predicate has a clause left to try, or one waiting within the `farthest` frames.
    pub fn hold(&self, machine: &Machine, predicate: Indicator, farthest: usize) -> bool {
        let shown = |procedure| machine.procedure(procedure).shown_as;
        let sites = machine
            .choice_points()
            .take(NEWEST)
            .filter_map(|choice| choice.site);
        self.samples
            .iter()
            .any(|sample| shown(sample.procedure) == predicate)
            || machine
                .choice_points()
                .take(NEWEST)
                .any(|choice| choice.procedure.map(shown) == Some(predicate))
            || sites
                .chain(waiting_sites(machine, farthest))
                .any(|site| machine.site(site).clause.indicator() == predicate)
    }
}

/// The newest open built-in generator that has no last solution.
pub fn endless_generator(machine: &Machine) -> Option<Suspect> {
    let choice = machine.choice_points().take(NEWEST).find(|choice| {
        let procedure = choice
            .procedure
            .map(|id| machine.procedure(id))
            .filter(|procedure| procedure.scope == Scope::Library);
        procedure
            .zip(goal(machine, choice))
            .is_some_and(|(procedure, goal)| is_endless(procedure.shown_as, goal.view()))
    })?;
    generator(machine, &choice, 1)
}

fn goal(machine: &Machine, choice: &ChoicePoint) -> Option<FlatTerm> {
    const SHOWN: usize = 64;
    let name = machine.procedure(choice.procedure?).indicator.name;
    Some(
        machine
            .terms()
            .snapshot_of(name, choice.arguments, SHOWN)
            .term,
    )
}

fn generator(machine: &Machine, choice: &ChoicePoint, count: u64) -> Option<Suspect> {
    let procedure = choice.procedure?;
    let count = count.max(counted(machine, procedure, choice.arguments, None));
    Some(Suspect::generator(
        machine,
        procedure,
        choice.site,
        goal(machine, choice)?,
        count,
    ))
}

/// The user's recursion that fills most of the top of either stack.
pub fn deep_recursion(machine: &Machine) -> Option<Suspect> {
    let waiting =
        waiting_sites(machine, COUNTED).filter(|&site| machine.site(site).scope == Scope::User);
    let by_frames = commonest(waiting).and_then(|(site, depth)| {
        let written = Written::at(machine, site)?;
        Some((
            written.clause.indicator(),
            Symptom::Deepens { depth },
            lone_link(written.goal().canonical(), false, Some(&written)),
        ))
    });
    let (predicate, symptom, link) = by_frames.or_else(|| {
        let open = machine
            .choice_points()
            .take(COUNTED)
            .filter_map(|choice| choice.procedure);
        let (id, count) = commonest(open.filter(|&id| machine.procedure(id).scope == Scope::User))?;
        let choice = machine
            .choice_points()
            .find(|choice| choice.procedure == Some(id))?;
        let written = choice.site.and_then(|site| Written::at(machine, site));
        let predicate = machine.procedure(id).indicator;
        // Facts can leave as many choice points, under a recursion of some other predicate.
        calls_itself(machine, id).then_some((
            predicate,
            Symptom::LeavesChoices { count },
            lone_link(goal(machine, &choice)?, false, written.as_ref()),
        ))
    })?;
    Some(Suspect {
        predicate,
        grade: Grade::Faint,
        consumer: None,
        symptoms: vec![symptom],
        chain: vec![link],
        trail: None,
    })
}

/// Where the time goes, when nothing more is known: the outermost recursion of the user's that
/// waits for a goal, or else, if the query `backtracks`, the user's innermost goal.
pub fn busy_goal(machine: &Machine, backtracks: bool) -> Option<Suspect> {
    let sites = waiting_sites(machine, NEWEST).filter_map(|site| Written::at(machine, site));
    let waiting: Vec<_> = sites.collect();
    let callers = waiting
        .iter()
        .map(|written| (written.clause.indicator(), written));
    let recursion = callers.rev().take(SAMPLED).find(|&(caller, _)| {
        (machine.find_own(caller)).is_some_and(|id| calls_itself(machine, id))
    });
    let (predicate, written) = recursion.or_else(|| {
        let written = waiting.first().filter(|_| backtracks)?;
        Some((written.goal().indicator()?, written))
    })?;
    Some(Suspect {
        predicate,
        grade: Grade::Bounded,
        consumer: None,
        symptoms: vec![Symptom::Busy],
        chain: vec![lone_link(written.goal().canonical(), false, Some(written))],
        trail: None,
    })
}

fn calls_itself(machine: &Machine, id: ProcedureId) -> bool {
    let own = Some(machine.procedure(id).indicator);
    let recurs = |rule: &Arc<Clause>| {
        calls(rule.body_term())
            .iter()
            .any(|call| call.indicator == own)
    };
    machine.rules(id).iter().any(recurs)
}

/// The most frequent item and its count, if that makes a deep recursion.
fn commonest<T: Eq + Hash>(items: impl Iterator<Item = T>) -> Option<(T, u64)> {
    let mut counts = FxHashMap::default();
    items.for_each(|item| *counts.entry(item).or_insert(0) += 1);
    counts
        .into_iter()
        .filter(|&(_, count)| count >= DEEP)
        .max_by_key(|&(_, count)| count)
}
