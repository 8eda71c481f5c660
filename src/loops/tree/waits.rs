//! The goals that wait for the selected one, as a tree shows them.

use crate::machine::{Cell, Machine, Waiting};
use crate::term::Atom;

/// The goals shown after the selected one.
pub const PENDING: usize = 6;

/// What waits for the selected goal, as runs of goals between negations and inner calls.
pub struct Waits {
    /// Innermost first, each with the negated goal that it follows.
    pub runs: Vec<(Option<Cell>, Vec<Cell>)>,
    pub inner_calls: usize,
}

impl Waits {
    pub fn of(machine: &Machine) -> Waits {
        let (mut runs, mut inner_calls) = (vec![(None, Vec::new())], 0);
        let (mut negations, mut was_code) = (machine.negations(), false);
        for waiting in machine.continuation() {
            match waiting {
                Waiting::Negation => runs.push((negations.next(), Vec::new())),
                Waiting::Code(_) if !was_code => {
                    inner_calls += 1;
                    runs.push((None, Vec::new()));
                }
                Waiting::Goal(goals) | Waiting::Condition { then: goals } => {
                    runs.last_mut()
                        .into_iter()
                        .for_each(|(_, run)| conjuncts(machine, goals, run));
                }
                _ => {}
            }
            was_code = matches!(waiting, Waiting::Code(_));
        }
        Waits { runs, inner_calls }
    }

    /// The negated goals, outermost first.
    pub fn negations(&self) -> Vec<Cell> {
        self.runs
            .iter()
            .rev()
            .filter_map(|&(negated, _)| negated)
            .collect()
    }
}

/// Appends the first goals of a conjunction.
pub fn conjuncts(machine: &Machine, body: Cell, goals: &mut Vec<Cell>) {
    let mut pending = vec![body];
    while let Some(goal) = pending.pop().filter(|_| goals.len() <= PENDING) {
        match machine.terms().split(goal, Atom::COMMA) {
            Some([first, rest]) => pending.extend([rest, first]),
            None if machine.deref(machine.annotation(goal).map_or(goal, |(plain, _)| plain))
                == Cell::TRUE => {}
            None => goals.push(goal),
        }
    }
}
