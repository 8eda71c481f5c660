//! What the provers say of an edited program.

use std::sync::Arc;
use std::time::Duration;

use crate::analysis::{Budget, HangProver, Method, Outcome, Problem, Query, Strategy, analyze};
use crate::interpreter::Workbench;
use crate::loops::{Aim, Evidence, Prover};
use crate::machine::{Machine, Scope};
use crate::program::{Clause, Record, calls};
use crate::syntax::{WriteOptions, write_term};
use crate::term::{Atom, Builder, FlatTerm, Indicator, Symbol, atom};

const HANG_FUEL: usize = 60_000;

/// Whether it is proved that a query never ends on the workbench's copy.
pub fn is_endless(bench: &mut Workbench, query: &Clause) -> bool {
    let (evidence, mut fuel) = (
        Evidence::of_goal(query.term.view(), Scope::User, true),
        HANG_FUEL,
    );
    let reason = HangProver.prove(&mut bench.copy, &evidence, Aim::Endlessness, &mut fuel);
    bench.spent += (HANG_FUEL - fuel) as u64;
    reason.is_some()
}

/// The query's mode in words, if all its queries are proved to end. The mode has any ground term in
/// the place of each ground argument.
pub fn proved_mode(machine: &mut Machine, query: &Clause, time: Duration) -> Option<String> {
    let (goal, originals) = generalised(query);
    let inputs = (0..)
        .zip(&originals)
        .filter(|it| it.1.is_none())
        .map(|it| it.0)
        .collect();
    let mut problem = Problem {
        program: machine.program(),
        operators: machine.operators.clone(),
    };
    let is_own = goal
        .view()
        .indicator()
        .is_some_and(|it| problem.program.get(it).is_some());
    let mut moded = goal.clone();
    if !is_own {
        let mut head = Builder::new();
        head.open(atom!("$query"), goal.view().var_bound());
        (0..goal.view().var_bound()).for_each(|var| head.leaf(Symbol::Var(var)));
        moded = head.finish();
        let clause = FlatTerm::compound(Atom::NECK, &[moded.view(), goal.view()]);
        problem.program.add(Arc::new(Clause::bare(clause)));
    }
    let strategy = Strategy {
        method: Method::Prove,
        ..Strategy::default()
    };
    let budget = Budget::new(time, machine.limits.interrupt.clone());
    let moded = Query {
        goal: moded,
        inputs,
    };
    let name = |var: u32| match originals[var as usize] {
        None => "i".into(),
        Some(_) if goal.view().vars().filter(|&it| it == var).count() == 1 => "o".into(),
        Some(own) => query.var_name(own).map_or("o".into(), |it| it.to_string()),
    };
    let options = WriteOptions {
        var_name: Some(&name),
        max_length: Some(24),
        ..WriteOptions::SPACED
    };
    let verdict = analyze(&problem, &moded, strategy, &budget);
    (verdict.outcome == Outcome::Terminating)
        .then(|| write_term(goal.view(), &problem.operators, &options))
}

/// The query with a variable for each ground argument that is no goal, and for each variable
/// its old number, if it is not one of those.
fn generalised(query: &Clause) -> (FlatTerm, Vec<Option<u32>>) {
    let (whole, mut positions) = (query.term.view(), Vec::new());
    for call in calls(whole) {
        let record = call.indicator.and_then(Record::of);
        let is_called =
            |index| record.is_some_and(|it| it.goals.iter().any(|goal| goal.0 == index));
        // `between(1, inf, X)` would not end, and the user did not ask that.
        let is_limit = call.indicator.map(Indicator::parts) == Some(("between", 3));
        let given = call
            .goal
            .args()
            .enumerate()
            .filter(|(index, it)| it.is_ground() && !is_called(*index) && !is_limit);
        positions.extend(given.filter_map(|it| whole.position_of(it.1)));
    }
    let (mut builder, mut numbers, mut at) = (Builder::new(), Vec::new(), 0);
    while let Some(symbol) = whole.symbols().get(at) {
        let is_input = positions.contains(&at);
        match *symbol {
            _ if is_input => {
                builder.leaf(Symbol::Var(numbers.len() as u32));
                numbers.push(None);
            }
            Symbol::Var(var) => {
                let number = numbers
                    .iter()
                    .position(|&it| it == Some(var))
                    .unwrap_or(numbers.len());
                numbers.extend((number == numbers.len()).then_some(Some(var)));
                builder.leaf(Symbol::Var(number as u32));
            }
            _ => builder.symbol(symbol),
        }
        at += if is_input { symbol.extent() } else { 1 };
    }
    (builder.finish(), numbers)
}
