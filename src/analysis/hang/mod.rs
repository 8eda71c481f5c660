//! Proofs that a running query hangs.
//!
//! The evidence is the selected goal, the goals that wait for it, and the clauses as they are now.
//! A [`claim`] says that the goal never fails for good, and that nothing which comes out of it can
//! end in an answer, an error, an effect or a cut. So the choice points under it no longer matter.
//! `search` proposes a claim and `check` confirms it, both by the `semantics`.

mod check;
mod claim;
mod induction;
mod reason;
mod search;
mod semantics;
mod stage;
#[cfg(test)]
mod tests;
mod unreached;

use std::time::Duration;

use super::fuel::Fuel;
use super::{Budget, Method, Outcome, Problem, Query, Strategy, analyze, guarded};
use crate::loops::{Aim, Evidence, Prover, Reason};
use crate::machine::Machine;
use crate::term::{FlatTerm, Term};
use semantics::Database;

/// Checking a claim may take this many times the fuel that its search was given.
const CHECKING: usize = 2;

/// What a proof of termination may take, and the largest program for which one is tried.
const MOMENT: Duration = Duration::from_millis(150);
const MOST_CLAUSES: usize = 10_000;

pub struct HangProver;

impl Prover for HangProver {
    fn prove(
        &self,
        machine: &mut Machine,
        evidence: &Evidence,
        aim: Aim,
        fuel: &mut usize,
    ) -> Option<Reason> {
        let mut ample = CHECKING * *fuel;
        let Some((claim, mut search)) =
            on_fuel(machine, aim, fuel, |it| search::search(it, evidence))
        else {
            return on_fuel(machine, aim, fuel, |it| {
                induction::by_induction(it, evidence)
            });
        };
        on_fuel(machine, aim, &mut ample, |database| {
            check::check(database, evidence, &claim)?;
            Some(reason::reason(database, evidence, &claim, &mut search))
        })
    }

    fn unreached(&self, machine: &mut Machine, query: Term, fuel: &mut usize) -> Option<FlatTerm> {
        on_fuel(machine, Aim::Silence, fuel, |it| {
            unreached::unreached(it, query)
        })
    }

    fn ends(&self, machine: &mut Machine, goal: Term) -> bool {
        let clauses = machine
            .user_procedures()
            .map(|id| machine.procedure(id).clause_count());
        let Some(predicate) = goal
            .indicator()
            .filter(|_| clauses.sum::<usize>() <= MOST_CLAUSES)
        else {
            return false;
        };
        let problem = Problem {
            program: machine.program(),
            operators: machine.operators.clone(),
        };
        let mode = Query::of(predicate, |it| {
            goal.args().nth(it as usize).is_some_and(Term::is_ground)
        });
        let strategy = Strategy {
            method: Method::Prove,
            ..Strategy::default()
        };
        analyze(
            &problem,
            &mode,
            strategy,
            &Budget::default().at_most(MOMENT),
        )
        .outcome
            == Outcome::Terminating
    }
}

fn on_fuel<T>(
    machine: &mut Machine,
    aim: Aim,
    units: &mut usize,
    job: impl FnOnce(&mut Database) -> Option<T>,
) -> Option<T> {
    let budget = Budget::default();
    let fuel = Fuel::new(*units, &budget);
    let result = guarded(|| job(&mut Database::new(machine, aim, &fuel)));
    *units = fuel.left();
    debug_assert!(result.is_ok(), "{:?}", result.err());
    result.ok()?
}
