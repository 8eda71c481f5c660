//! A proof that is altered so as to be false must be rejected.

use super::posed;
use crate::analysis::Budget;
use crate::analysis::termination::check::{Proof, check};
use crate::analysis::termination::measure::{Constraint, Linear, Norm};
use crate::analysis::termination::search::prove;
use crate::analysis::termination::semantics::{Dependency, Kind, Relation};

const SHRINK: &str = "
    shrink([]).
    shrink(L) :- drop(L, M), shrink(M).
    drop([_|T], T).
    drop([X|T], [X|U]) :- drop(T, U).";
const CLIMB: &str = "climb(N) :- N =< 100, M is N + 1, climb(M).";

/// In `SHRINK`, after the query's own.
const SHRINK_NODE: usize = 1;
const DROP_NODE: usize = 2;

#[track_caller]
fn assert_rejected(program: &str, mode: &str, alter: impl FnOnce(&mut Proof)) {
    let ((problem, query), budget) = (posed(program, mode), Budget::default());
    let mut proof = prove(&problem, &query, &budget).ok().unwrap().proof;
    assert!(check(&proof, &problem, &query, &budget));
    alter(&mut proof);
    assert!(!check(&proof, &problem, &query, &budget));
}

fn measure(proof: &mut Proof, node: usize) -> &mut Linear {
    &mut proof.ranks[node].measures[0][0]
}

fn drop_answers(proof: &mut Proof) -> &mut Vec<Constraint> {
    let relation = Relation {
        node: DROP_NODE,
        answer: Some(0),
    };
    proof.invariants.get_mut(&relation).unwrap()
}

#[test]
fn rejects_a_wrong_number() {
    for step in [-1, 1] {
        assert_rejected(SHRINK, "shrink(i)", |proof| {
            let equation = drop_answers(proof)
                .iter_mut()
                .find(|it| it.is_equation)
                .unwrap();
            equation.linear.constant += step;
        });
    }
    for factor in [0, -1] {
        assert_rejected(SHRINK, "shrink(i)", |proof| {
            *measure(proof, DROP_NODE) = measure(proof, DROP_NODE).times(factor)
        });
    }
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        proof.ranks[DROP_NODE].level = 9
    });
    assert_rejected(CLIMB, "climb(i)", |proof| measure(proof, 1).constant -= 1);
}

#[test]
fn rejects_a_missing_step() {
    assert_rejected(SHRINK, "shrink(i)", |proof| drop_answers(proof).clear());
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        proof.ranks[SHRINK_NODE].measures.clear()
    });
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        proof.table.routes.retain(|_, node| *node != DROP_NODE)
    });
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        proof.table.nodes[DROP_NODE].answers.clear();
        proof.invariants.clear();
    });
    assert_rejected(CLIMB, "climb(i)", |proof| proof.integer_inputs = false);
}

#[test]
fn rejects_a_false_claim() {
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        *drop_answers(proof) = vec![Constraint::contradiction()]
    });
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        proof.table.nodes[DROP_NODE].call.pattern.kinds[1] = Kind::Ground
    });
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        proof.table.nodes[DROP_NODE].answers[0].kinds[1] = Kind::Integer
    });
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        proof
            .table
            .routes
            .values_mut()
            .for_each(|node| *node = DROP_NODE)
    });
    for node in [0, SHRINK_NODE] {
        assert_rejected(SHRINK, "shrink(i)", |proof| {
            proof
                .invariants
                .insert(Relation::calls(node), vec![Constraint::contradiction()]);
        });
    }
}

#[test]
fn rejects_a_false_dependency() {
    assert_rejected("pair(f(X, _), X).", "pair(o,o)", |proof| {
        let claim = Dependency {
            kind: Kind::Ground,
            given: vec![1],
            then: 0,
        };
        proof
            .table
            .dependencies
            .insert(Relation::answer(1, 0), vec![claim]);
    });
}

#[test]
fn rejects_a_measure_of_an_unbound_argument() {
    assert_rejected(SHRINK, "shrink(i)", |proof| {
        *measure(proof, DROP_NODE) = Linear::unknown(Norm::LENGTH, 1)
    });
}

#[test]
fn rejects_a_proof_of_another_query() {
    let ((problem, query), budget) = (posed(SHRINK, "drop(i,o)"), Budget::default());
    let proof = prove(&problem, &query, &budget).ok().unwrap().proof;
    assert!(!check(
        &proof,
        &problem,
        &posed(SHRINK, "drop(o,o)").1,
        &budget
    ));
}
