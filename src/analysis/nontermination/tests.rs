//! Witnesses against the reference solver, and the checker against false proofs.

use super::check::{check_execution, check_recurrence};
use super::proof::{Execution, Kind, Pattern};
use super::*;
use crate::program::load_text;
use crate::support::random::Random;
use crate::support::reference::{End, solve};
use crate::syntax::{Operators, parse, writeq};
use crate::term::FlatTerm;

pub fn pose(program: &str, mode: &str) -> (Problem, Query) {
    let (program, operators) = (load_text(program), Operators::default());
    let query = Query::parse(mode, &operators).unwrap();
    (Problem { program, operators }, query)
}

fn term(text: &str) -> FlatTerm {
    parse(text).unwrap()
}

/// The method that refutes the mode, once its witness has been seen to run on.
fn method(program: &str, mode: &str, fuel: usize) -> Option<&'static str> {
    let (problem, query) = pose(program, mode);
    let attempt = Witnesses(&[(refute, fuel)]).attempt(&problem, &query, &Budget::default());
    let Attempt::NonTerminating {
        method,
        witness,
        chain,
        ..
    } = attempt
    else {
        return None;
    };
    assert_eq!(
        chain.iter().filter(|link| link.repeats).count(),
        2,
        "{program}"
    );
    let end = solve(&problem.program, witness.view(), 3000).end;
    let witness = writeq(witness.view());
    assert!(
        matches!(end, End::OutOfSteps | End::TooLarge),
        "{witness} ends on {program}"
    );
    Some(method)
}

#[test]
fn each_kind_of_loop_has_a_witness() {
    for (program, mode, expected) in [
        (
            "a([], Y, Y). a([X|T], Y, [X|Z]) :- a(T, Y, Z).",
            "a(o,i,o)",
            "loop",
        ),
        ("p(s(X), Y) :- p(X, s(Y)).", "p(o,o)", "loop"),
        (
            "r(X, E) :- m(X-Y, E), r(Y, E). m(X, [X|_]).",
            "r(i,i)",
            "loop",
        ),
        (
            "l([], 0). l([_|T], N) :- l(T, M), N is M + 1.",
            "l(o,o)",
            "loop",
        ),
        (
            "c(X, t(Y)) :- c(t(t(X)), Y). c(X, z) :- c(z, t(X)).",
            "c(i,i)",
            "recurrent-set",
        ),
        (
            "c(t(t(X)), Y) :- c(X, t(t(Y))). c(z, Y) :- c(t(t(Y)), z).",
            "c(i,i)",
            "recurrent-set",
        ),
        ("d(0) :- !. d(N) :- M is N - 2, d(M).", "d(i)", "execution"),
        (
            "f(0, A, A) :- !. f(N, A, R) :- B is A * N, M is N - 1, f(M, B, R).",
            "f(i,i,o)",
            "execution",
        ),
        ("p(X) :- \\+ p(f(X)).", "p(i)", "execution"),
        (
            "p(X) :- X > 0, n(_). n(0). n(s(X)) :- n(X).",
            "p(i)",
            "execution",
        ),
    ] {
        assert_eq!(
            method(program, mode, 1_000_000),
            Some(expected),
            "{program}"
        );
    }
}

#[test]
fn a_witness_may_pass_grammar_rules_floats_and_built_ins_on_known_terms() {
    let is_refuted = |program| {
        let (problem, query) = pose(program, "p(i)");
        let attempt = Witnesses(&[(refute, 400_000)]).attempt(&problem, &query, &Budget::default());
        matches!(attempt, Attempt::NonTerminating { .. })
    };
    for endless in [
        "p(L) :- phrase(s, L). s --> [] ; w, s. w --> [_], w ; [].",
        "p(_) :- d(1.0e20). d(X) :- X > 0, Y is X - 1, d(Y).",
        "p(T) :- T =.. [_|Args], p(Args).",
        "p(N) :- between(1, N, M), p(M).",
        "p(N) :- findall(M, (true *-> p(N), M = 1), _).",
    ] {
        assert!(is_refuted(endless), "{endless}");
    }
    for ending in [
        "p(_) :- phrase(s, a). s --> s.",
        "p(_) :- d(1.0e3). d(X) :- X > 0, Y is X - 1, d(Y).",
        "p(A) :- atom_length(f(A), _), p(A).",
        "p(_) :- 0 is random(2), p(a).",
        "p(N) :- findall(_, p(N), no_list).",
        "p(N) :- call((p(N), 1)).",
        r"p(N) :- G = !, \+ (member(X, [1, 2]), G, X > 1), p(N).",
    ] {
        assert!(!is_refuted(ending), "{ending}");
    }
}

#[test]
fn whatever_ends_a_loop_is_respected() {
    let naturals = "n(0). n(s(X)) :- n(X).";
    for program in [
        "p :- n(_), !.",
        "p :- \\+ n(_).",
        "p :- ( n(_) -> true ; p ).",
        "p :- n(X), X > 0.",
        "p :- n(_), halt.",
        "p :- n(_), lost.",
        "p :- throw(out). p :- p.",
        "p :- !. p :- p.",
        "p :- X = f(X), !. p :- p.",
        ":- table p/0. p :- p.",
        "p :- u(0). u(400) :- !. u(N) :- M is N + 1, u(M).",
        "p :- q(_, _). q(A, f(A)) :- q(Z, Z).",
    ] {
        assert_eq!(
            method(&format!("{program} {naturals}"), "p", 100_000),
            None,
            "{program}"
        );
    }
}

#[test]
fn every_witness_for_a_random_program_runs_on() {
    let (mut random, mut found) = (Random::new(6), 0);
    for _ in 0..600 {
        let (program, mode) = random.recursive_program();
        found += usize::from(method(&program, &mode, 20_000).is_some());
    }
    assert!(found > 100, "only {found} witnesses");
}

#[test]
fn an_altered_derivation_is_rejected() {
    let (problem, query) = pose("p(a, _) :- q. p(s(X), Y) :- p(X, f(Y)). q.", "p(o,i)");
    let budget = Budget::default();
    let fuel = Fuel::new(AMPLE, &budget);
    let harmless = Harmless::new(&problem, query.predicate(), &fuel).unwrap();
    let program = Definite::new(&problem, &harmless).unwrap();
    let proof = search::find_neutral_loop(&program, &query, &fuel).unwrap();
    assert!(check_recurrence(&program, &query, &proof, &fuel));
    let alterations: [fn(&mut Recurrence); 8] = [
        |it| it.cases[0][0] = 0,
        |it| it.cases[0].clear(),
        |it| it.cases.clear(),
        |it| it.stem.push(0),
        |it| it.witness = term("p(s(a), a)"),
        |it| it.witness = term("p(X, Y)"),
        |it| it.pattern.kinds[0] = Kind::Any,
        |it| it.pattern.goal = term("p(X, a)"),
    ];
    for (number, alter) in alterations.into_iter().enumerate() {
        let mut altered = proof.clone();
        alter(&mut altered);
        assert!(
            !check_recurrence(&program, &query, &altered, &fuel),
            "alteration {number}"
        );
    }
}

#[test]
fn an_altered_counter_is_rejected() {
    let (problem, query) = pose("d(0) :- !. d(N) :- M is N - 2, d(M).", "d(i)");
    let budget = Budget::default();
    let fuel = Fuel::new(AMPLE, &budget);
    let harmless = Harmless::new(&problem, query.predicate(), &fuel).unwrap();
    let holds = |start: i64, kind| {
        let pattern = Pattern {
            goal: term("d(N)"),
            kinds: vec![kind],
        };
        let witness = term(&format!("d({start})"));
        check_execution(
            &problem,
            &harmless,
            &query,
            &Execution { witness, pattern },
            &fuel,
        )
    };
    let counter = |start, step| Kind::Counter { start, step };
    assert!(holds(1001, counter(1001, -2)));
    assert!(!holds(1000, counter(1000, -2)));
    assert!(!holds(1000, counter(1001, -2)));
    assert!(!holds(1001, counter(1001, 2)));
    assert!(!holds(1000, Kind::Integer) && !holds(1000, Kind::Any));
}
