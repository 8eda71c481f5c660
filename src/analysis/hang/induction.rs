//! The selected goal as a witness for the lemmas of `nontermination`, which know sums and products.

use super::semantics::Database;
use crate::analysis::assumptions::Reach;
use crate::analysis::nontermination::never_ends;
use crate::analysis::{Outcome, Problem, Query};
use crate::loops::{Aim, Evidence, Reason};
use crate::machine::Scope;
use crate::term::{Symbol, atom};

/// With less fuel no such proof is found.
const LEAST_FUEL: usize = 50_000;
/// The fuel for fetching a clause.
const CLAUSE: usize = 30;

pub fn by_induction(database: &Database, evidence: &Evidence) -> Option<Reason> {
    let (machine, goal) = (&*database.machine, evidence.goal.view());
    let is_exact = !goal.symbols().contains(&Symbol::Atom(atom!("...")));
    let counts = machine
        .user_procedures()
        .map(|it| machine.procedure(it).clause_count());
    let fetching = CLAUSE * counts.sum::<usize>();
    let has_fuel = database.fuel.left() >= LEAST_FUEL + 4 * fetching;
    (is_exact && has_fuel && evidence.scope == Scope::User).then_some(())?;
    database.fuel.spend(fetching)?;

    let problem = Problem {
        program: machine.program(),
        operators: Default::default(),
    };
    let query = Query::concrete(goal);
    let objection = Reach::new(&problem, &query).objection(Outcome::NonTerminating);
    // An undefined predicate that fails may also print a warning.
    (objection.is_none() && !problem.program.unknown_fails).then_some(())?;
    let endless = never_ends(&problem, &query, database.fuel)?;
    match (database.aim, endless.may_answer) {
        (Aim::Silence, _) if endless.may_write => None,
        (_, false) => Some(Reason::NoExit { from: None }),
        (Aim::Endlessness, true) if evidence.is_whole && evidence.waiting.is_empty() => {
            Some(Reason::Answers)
        }
        _ => None,
    }
}
