mod alterations;
mod random;

use super::*;
use crate::interpreter::sandbox;
use crate::machine::{Declaration, Scope};
use crate::program::{Clause, load_text};
use crate::syntax::parse;

const FUEL: usize = 1_000_000;
const PROGRAM: &str = include_str!("cases.pl");

fn consult(text: &str) -> Machine {
    let mut machine = sandbox();
    for predicate in load_text(text).predicates() {
        if predicate.dynamic {
            machine
                .declare(predicate.indicator, Declaration::Dynamic)
                .unwrap();
        }
        for clause in &predicate.clauses {
            machine.consult_clause(Clause::clone(clause)).unwrap();
        }
    }
    machine
}

/// In `Goal --> Goals`, the goals wait for the goal.
fn evidence(text: &str) -> Evidence {
    let whole = parse(&format!("all(({}))", text.replace(" --> ", "), ("))).unwrap();
    let goals: Vec<_> = whole.view().args().collect();
    let waiter = |goal: &Term| crate::loops::Waiter::Goals(goal.to_flat(), Scope::User);
    let is_builtin = goals[0]
        .indicator()
        .and_then(crate::program::Record::of)
        .is_some_and(|it| it.is_native && it.goals.is_empty());
    Evidence {
        waiting: goals[1..].iter().map(waiter).collect(),
        variables: whole.view().var_bound(),
        ..Evidence::of_goal(
            goals[0],
            if is_builtin {
                Scope::Library
            } else {
                Scope::User
            },
            true,
        )
    }
}

/// The cases of `cases.pl` that are marked with a word.
fn cases(word: &str) -> Vec<&'static str> {
    let cases: Vec<_> = PROGRAM
        .lines()
        .filter_map(|it| it.strip_prefix("%% ")?.strip_prefix(word))
        .collect();
    assert!(!cases.is_empty());
    cases
}

fn assert_proofs(word: &str, wanted: [bool; 2]) {
    let machine = &mut consult(PROGRAM);
    let mut proofs = |case: &str| {
        [Aim::Silence, Aim::Endlessness].map(|aim| {
            HangProver
                .prove(machine, &evidence(case), aim, &mut { FUEL })
                .is_some()
        })
    };
    let faults: Vec<_> = cases(word)
        .into_iter()
        .filter(|it| proofs(it) != wanted)
        .collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn hangs_are_proved() {
    assert_proofs("hangs ", [true, true]);
}

#[test]
fn what_may_answer_or_write_is_only_endless() {
    assert_proofs("endless ", [false, true]);
}

#[test]
fn nothing_is_proved_of_what_ends_or_may() {
    assert_proofs("ends ", [false, false]);
}

#[test]
fn an_answer_is_called_unreached_only_if_it_is() {
    let machine = &mut consult(PROGRAM);
    let mut unreached = |query| {
        let answer = HangProver.unreached(machine, parse(query).unwrap().view(), &mut { FUEL });
        answer.map(|it| crate::syntax::writeq(it.view()))
    };
    assert_eq!(
        unreached("nat(X), nat(Y)").as_deref(),
        Some("nat(s(0)),nat(0)")
    );
    assert_eq!(unreached("nat(X)"), None);
    assert_eq!(unreached("both_ways(a, X)"), None);
}
