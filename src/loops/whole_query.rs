//! What can be proved of a query as it was asked.

use super::{Aim, Evidence, Prover, Reason};
use crate::machine::{Machine, Scope};
use crate::term::FlatTerm;

const FUEL: usize = 500_000;

/// A search that is proved never to end.
#[derive(Clone, Debug, Default)]
pub struct Endless {
    /// An instance of the query that is true, and is never among its answers.
    pub unreached: Option<FlatTerm>,
}

pub struct WholeQuery {
    pub prover: &'static dyn Prover,
    goal: FlatTerm,
    /// The machine's outside state when it began.
    outside: u64,
    is_tried: bool,
    endless: Option<Endless>,
}

impl WholeQuery {
    pub fn new(machine: &Machine, prover: &'static dyn Prover, goal: &FlatTerm) -> WholeQuery {
        WholeQuery {
            prover,
            goal: goal.clone(),
            outside: machine.outside_state(),
            is_tried: false,
            endless: None,
        }
    }

    /// Whether the clauses, and all else that a call can depend on, are as they have been all along.
    pub fn is_untouched(&self, machine: &Machine) -> bool {
        machine.outside_state() == self.outside
    }

    pub fn endless(&mut self, machine: &mut Machine) -> Option<Endless> {
        if self.is_untouched(machine) && !std::mem::replace(&mut self.is_tried, true) {
            let (prover, goal) = (self.prover, self.goal.view());
            let evidence = Evidence::of_goal(goal, Scope::User, true);
            let reason = prover.prove(machine, &evidence, Aim::Endlessness, &mut { FUEL })?;
            let answers = matches!(reason, Reason::Answers);
            let unreached = answers
                .then(|| prover.unreached(machine, goal, &mut { FUEL }))
                .flatten();
            self.endless = Some(Endless { unreached });
        }
        self.endless.clone()
    }
}
