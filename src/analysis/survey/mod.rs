//! The analysis of a whole program: every mode of each predicate, callees first, and the modes in
//! which the program itself calls them.
//!
//! `outline` is what the call graph tells. `modes` chooses which modes of a predicate to look at,
//! and `ladder` what to try on one. `called` starts from the entry points, and `memory` keeps results
//! across edits. All work is bounded by fuel, so the verdicts are the same on any machine.

mod called;
mod ladder;
mod memory;
mod modes;
mod outline;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use rustc_hash::FxHashMap;

pub use called::{Entry, Hazard};
pub use memory::Memory;

use super::nontermination::Refuter;
use super::termination::{Hints, Ledger};
use super::{Budget, Method, Problem, Strategy, Summary, guarded};
use crate::term::{Atom, FlatTerm, Indicator};
use outline::Outline;

/// Each lane takes every other predicate, and has a ledger of its own. Their number is fixed, so that
/// a ledger's contents do not depend on the machine.
const LANES: usize = 2;
const STACK: usize = 16 << 20;

/// The fuel for a mode that needs a search of its own: a share of the pool, but no less than this.
const POOL: usize = 3_000_000;
const LEAST_FUEL: usize = 150_000;
/// The fuel for one question to a ledger, and what each symbol of the clauses concerned adds.
const LEDGER_FUEL: [usize; 2] = [1_000_000, 600];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Only the calls that the program makes.
    Called,
    /// Every mode of every predicate.
    Modes,
    Both,
    /// Every mode of this one, with more effort.
    Predicate(Indicator),
}

pub struct Plan {
    pub extent: Extent,
    pub strategy: Strategy,
    /// For all the modes of one predicate.
    pub timeout: Duration,
    pub interrupt: Arc<AtomicBool>,
}

pub enum News<'a> {
    /// The calls of the program that may not end. They come first.
    Hazards(&'a [Hazard]),
    Summary {
        summary: &'a Summary,
        done: usize,
        total: usize,
        /// Whether an earlier survey made it.
        is_reused: bool,
    },
}

struct Survey<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    outline: Outline<'a>,
    hints: Hints,
    refuter: OnceLock<Option<Refuter<'a>>>,
    /// The predicates to be summarized, callees first, and the place of each.
    order: Vec<Indicator>,
    places: FxHashMap<Indicator, usize>,
    summaries: Vec<OnceLock<Arc<Summary>>>,
    is_cancelled: AtomicBool,
}

/// Shows each result when it and those before it are ready, for as long as `show` wants more.
pub fn survey(
    problem: &Problem,
    plan: &Plan,
    memory: &mut Memory,
    show: &mut dyn FnMut(News) -> bool,
) {
    let survey = &Survey::new(problem, plan);
    memory.revise(&problem.program, &survey.outline);
    for (predicate, slot) in survey.order.iter().zip(&survey.summaries) {
        if let Some(known) = memory.summaries.get(predicate) {
            slot.get_or_init(|| known.clone());
        }
    }
    thread::scope(|scope| {
        for lane in 0..LANES.min(survey.order.len()) {
            let builder = thread::Builder::new().stack_size(STACK);
            if builder
                .spawn_scoped(scope, move || survey.run(lane))
                .is_err()
            {
                survey
                    .places_of(lane)
                    .for_each(|place| survey.pass_over(place));
            }
        }
        survey.report(memory, show);
        survey.is_cancelled.store(true, Relaxed);
    });
}

impl<'a> Survey<'a> {
    fn new(problem: &'a Problem, plan: &'a Plan) -> Survey<'a> {
        let outline = Outline::new(problem);
        let order = match plan.extent {
            Extent::Called => Vec::new(),
            Extent::Predicate(predicate) => vec![predicate],
            Extent::Modes | Extent::Both => outline.bottom_up(),
        };
        Survey {
            problem,
            plan,
            outline,
            hints: Hints::new(problem, FlatTerm::atom(Atom::TRUE).view()),
            refuter: OnceLock::new(),
            places: order.iter().copied().zip(0..).collect(),
            summaries: order.iter().map(|_| OnceLock::new()).collect(),
            order,
            is_cancelled: AtomicBool::new(false),
        }
    }

    fn report(&self, memory: &mut Memory, show: &mut dyn FnMut(News) -> bool) {
        if matches!(self.plan.extent, Extent::Called | Extent::Both)
            && !show(News::Hazards(&self.hazards(memory)))
        {
            return;
        }
        for (slot, done) in self.summaries.iter().zip(1..) {
            let (summary, total) = (slot.wait(), self.order.len());
            if self.is_stopped() && (done > 1 || summary.findings.is_empty()) {
                return;
            }
            let is_reused = memory.summaries.contains_key(&summary.predicate);
            if !self.is_stopped() {
                memory.summaries.insert(summary.predicate, summary.clone());
            }
            if !show(News::Summary {
                summary,
                done,
                total,
                is_reused,
            }) {
                return;
            }
        }
    }

    fn places_of(&self, lane: usize) -> impl Iterator<Item = usize> {
        (lane..self.order.len()).step_by(LANES)
    }

    fn run(&self, lane: usize) {
        let new_ledger = || self.ledger(self.outline.largest);
        let mut ledger = new_ledger();
        for place in self.places_of(lane) {
            if self.summaries[place].get().is_none() && !self.is_stopped() {
                let mut summary = self.blank(place);
                if let Err(fault) = guarded(|| self.summarize(&mut summary, &mut ledger)) {
                    summary.excuse(fault.to_string());
                    ledger = new_ledger();
                }
                self.summaries[place].get_or_init(|| summary.into());
            }
            self.pass_over(place);
        }
    }

    /// Leaves nobody waiting for a summary.
    fn pass_over(&self, place: usize) {
        self.summaries[place].get_or_init(|| self.blank(place).into());
    }

    fn blank(&self, place: usize) -> Summary {
        Summary {
            predicate: self.order[place],
            pure: self.outline.is_pure(self.order[place]),
            findings: Vec::new(),
            lemmas: Vec::new(),
        }
    }

    /// The summary of a predicate that comes earlier, once it is ready. In a mutual recursion the one
    /// just before is left out, or else the lanes would take turns.
    fn earlier(&self, caller: Indicator, callee: Indicator) -> Option<&Summary> {
        let component = |it| self.outline.graph.component_of(it);
        let gap = if component(caller) == component(callee) {
            LANES
        } else {
            1
        };
        let place = *self.places.get(&callee)?;
        (place + gap <= *self.places.get(&caller)?).then(|| &**self.summaries[place].wait())
    }

    fn ledger(&self, symbols: usize) -> Ledger<'_> {
        let fuel = LEDGER_FUEL[0] + LEDGER_FUEL[1] * symbols;
        Ledger::new(self.problem, &self.hints, fuel, self.budget())
    }

    /// None if only a prediction or Stroetmann's test is wanted.
    fn refuter(&self) -> Option<&Refuter<'a>> {
        let predicates = || [self.outline.bottom_up(), self.order.clone()].concat();
        let new = || {
            self.proves()
                .then(|| Refuter::new(self.problem, &predicates()))?
        };
        self.refuter.get_or_init(new).as_ref()
    }

    fn proves(&self) -> bool {
        matches!(self.plan.strategy.method, Method::Auto | Method::Prove)
    }

    fn fuel_for_a_mode(&self) -> usize {
        LEAST_FUEL.max(POOL / self.problem.program.predicates().len().max(1))
    }

    fn budget(&self) -> Budget {
        Budget::new(self.plan.timeout, self.plan.interrupt.clone())
    }

    fn is_stopped(&self) -> bool {
        self.is_cancelled.load(Relaxed) || self.plan.interrupt.load(Relaxed)
    }
}
