//! A look, between two windows, at just the outermost predicates that are running.
//!
//! A recursion that calls a long helper in each round, or a generator whose candidates take long to
//! reject, makes too few calls for a window to see two of them. An outer watch hears of those calls alone,
//! so it can last for many rounds while the rest runs at full speed. It holds on to nothing on the heap.

use std::iter::successors;

use super::window::{self, Window};
use crate::loops::branch::Branch;
use crate::loops::describe::waiting_sites;
use crate::loops::goal::Selected;
use crate::machine::{Call, Machine, ProcedureId, Scope};

/// The predicates that are chosen from each stack, and the calls of each that are recorded.
const CHOSEN: usize = 8;
const RECORDED: u32 = 12;
/// A recursion whose recorded calls took fewer inferences than this is left to the windows.
const LEAST_WORK: u64 = 4_000;
/// How many windows it may put off, to see a few more rounds.
const EXTENSIONS: u32 = 3;
/// It may hear of this many exits, and of one more for so many inferences.
const FREE_EXITS: u64 = 256;
const WORK_PER_EXIT: u64 = 400;

pub struct OuterWatch {
    pub window: Window,
    pub chosen: Vec<ProcedureId>,
    exits: u64,
    /// The machine's inferences when it began.
    began: u64,
    recorded: u32,
    extensions: u32,
}

/// The outermost of the user's predicates that wait for a goal, unless too many frames lie above,
/// and the oldest generators that are open.
pub fn outermost(machine: &Machine, farthest: usize) -> Vec<ProcedureId> {
    let mut sites: Vec<_> = waiting_sites(machine, farthest).collect();
    sites.dedup();
    let owner = |site| {
        let site = Some(machine.site(site)).filter(|site| site.scope == Scope::User)?;
        machine.find_own(site.clause.indicator())
    };
    // A clause whose last goal is `catch/3` has no frame, but its choice point tells of it.
    let oldest = machine.choice_points().rev().take(CHOSEN);
    let open = oldest.flat_map(|choice| [choice.site.and_then(owner), choice.procedure]);
    let mut chosen = Vec::new();
    choose(
        machine,
        sites.into_iter().rev().filter_map(owner),
        &mut chosen,
    );
    choose(machine, open.flatten(), &mut chosen);
    chosen
}

/// Adds the first few new predicates that an outer watch can follow.
fn choose(
    machine: &Machine,
    among: impl Iterator<Item = ProcedureId>,
    chosen: &mut Vec<ProcedureId>,
) {
    let most = chosen.len() + CHOSEN;
    for id in among {
        let procedure = machine.procedure(id);
        let is_plain = !procedure.tabled && !procedure.is_hidden() && procedure.builtin().is_none();
        // A private helper's goals would mean nothing to the user.
        if is_plain && procedure.shown_as == procedure.indicator && !chosen.contains(&id) {
            chosen.push(id);
        }
        if chosen.len() == most {
            break;
        }
    }
}

impl OuterWatch {
    pub fn new(
        machine: &Machine,
        chosen: Vec<ProcedureId>,
        budget: u64,
        repetitions: usize,
    ) -> OuterWatch {
        let mut window = Window::new(0, 0);
        window.extend(machine, 0, budget, None);
        OuterWatch {
            window,
            chosen,
            exits: 0,
            began: machine.inferences(),
            recorded: RECORDED.max(repetitions.try_into().unwrap_or(u32::MAX)),
            extensions: 0,
        }
    }

    /// Its time is told in inferences.
    pub fn clock(&self, machine: &Machine) -> u64 {
        machine.inferences() - self.began + window::EVENT
    }

    /// The selected goal, unless enough of its predicate's have been recorded.
    pub fn select(
        &mut self,
        machine: &mut Machine,
        branch: &Branch,
        call: &Call,
    ) -> Option<Selected> {
        self.window.called(call);
        let usage = self.window.usage.get_mut(&call.procedure)?;
        if usage.calls <= self.recorded {
            return self.window.select(machine, branch, call.procedure);
        }
        machine.choose(call.procedure, false);
        let mut births = successors(branch.running(call.procedure), |&id| branch[id].kin)
            .map(|id| branch[id].entry.born);
        let (latest, first) = (births.next()?, births.last()?);
        usage.left_at = Some(latest).filter(|_| latest - first >= LEAST_WORK);
        None
    }

    /// Counts an exit. Each solution of a quick generator passes all its recorded calls, so if there
    /// are too many, this returns true, and the outer watch must begin again without that predicate.
    pub fn gives_up(&mut self, machine: &Machine, exiting: ProcedureId) -> bool {
        self.exits += 1;
        let is_costly = self.exits > FREE_EXITS + self.clock(machine) / WORK_PER_EXIT;
        if is_costly {
            self.chosen.retain(|&id| id != exiting);
            self.window.usage.clear();
            (self.began, self.exits) = (machine.inferences(), 0);
        }
        is_costly
    }

    /// Whether to put the next window off, because a few calls have come and more may.
    pub fn wants_longer(&mut self) -> bool {
        let mut usages = self.window.usage.values();
        self.extensions += 1;
        self.extensions <= EXTENSIONS && usages.any(|usage| usage.calls < self.recorded / 2)
    }
}
