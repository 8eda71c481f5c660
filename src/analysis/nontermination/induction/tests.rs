//! Proofs of the examples, witnesses against the reference solver, and the checker against false lemmas.

use super::check::check_induction;
use super::lemma::{Reach, Relation, Sort};
use super::polynomial::Polynomial;
use super::*;
use crate::analysis::nontermination::tests::pose;
use crate::support::random::Random;
use crate::support::reference::{End, solve};
use crate::syntax::{parse, writeq};

const EXAMPLES: &str = include_str!("examples.pl");

fn lemmas(problem: &Problem, query: &Query, units: usize) -> Option<Vec<Lemma>> {
    let budget = Budget::default();
    let fuel = Fuel::new(units, &budget);
    let harmless = Harmless::new(problem, query.predicate(), &fuel)?;
    Some(prove(problem, &harmless, query, &fuel)?.0)
}

fn runs_on(problem: &Problem, lemmas: &[Lemma]) -> bool {
    let end = solve(&problem.program, lemmas[0].goal.term.view(), 1000).end;
    matches!(end, End::OutOfSteps | End::TooLarge)
}

fn examples(ending: &str) -> impl Iterator<Item = (&str, Problem, Query)> {
    let modes = EXAMPLES
        .lines()
        .filter_map(move |it| it.strip_prefix("%? ")?.strip_suffix(ending));
    modes.map(|mode| {
        let (problem, query) = pose(EXAMPLES, mode);
        (mode, problem, query)
    })
}

#[test]
fn the_examples_that_loop_are_proved() {
    for (mode, problem, query) in examples(" loops") {
        let found = lemmas(&problem, &query, 10_000_000);
        assert!(found.is_some_and(|it| runs_on(&problem, &it)), "{mode}");
    }
    // The reference solver has no library.
    for (mode, problem, query) in examples(" loops in the library") {
        assert!(lemmas(&problem, &query, 10_000_000).is_some(), "{mode}");
    }
}

#[test]
fn the_look_alikes_that_end_are_not() {
    for (mode, problem, query) in examples(" ends") {
        let found = lemmas(&problem, &query, 1_500_000);
        assert_eq!(
            found.map(|it| writeq(it[0].goal.term.view())),
            None,
            "{mode}"
        );
    }
}

#[test]
fn every_witness_for_a_random_program_runs_on() {
    let (mut random, mut found) = (Random::new(9), 0);
    for _ in 0..60 {
        let (program, mode) = random.recursive_program();
        let (problem, query) = pose(&program, &mode);
        if let Some(lemmas) = lemmas(&problem, &query, 600_000) {
            assert!(runs_on(&problem, &lemmas), "{mode} in {program}");
            found += 1;
        }
    }
    assert!(found > 3, "only {found} witnesses");
}

#[test]
fn a_concrete_goal_is_proved_only_if_it_never_ends() {
    let (problem, budget) = (pose(EXAMPLES, "nat(i)").0, Budget::default());
    let may_answer = |goal: &str| {
        let fuel = Fuel::new(2_000_000, &budget);
        never_ends(
            &problem,
            &Query::concrete(parse(goal).unwrap().view()),
            &fuel,
        )
        .map(|it| it.may_answer)
    };
    assert_eq!(may_answer("chase(s(0), 0)"), Some(false));
    let large = format!(
        "pile({0}{0}0{1}{1}, {0}0{1})",
        "s(".repeat(400),
        ")".repeat(400)
    );
    assert_eq!(may_answer(&large), Some(false));
    assert_eq!(may_answer("chatter(0, _)"), Some(true));
    for ending in [
        "chase(0, 0)",
        "trail(1000000000, 1)",
        "divide(0)",
        "full([])",
        "picky(0)",
    ] {
        assert_eq!(may_answer(ending), None, "{ending}");
    }
}

const LOOP: &str = "p(X, Y) :- gt(X, Y), twice(X, Z), p(Z, s(Y)).
    gt(s(_), 0). gt(s(X), s(Y)) :- gt(X, Y).
    twice(0, 0). twice(s(X), s(s(Y))) :- twice(X, Y).";

fn accepts(program: &str, lemmas: &[Lemma]) -> bool {
    let ((problem, query), budget) = (pose(program, "p(i,i)"), Budget::default());
    check_induction(&problem, &query, lemmas, &Fuel::new(10_000_000, &budget))
}

#[test]
fn altered_lemmas_are_rejected() {
    let (problem, query) = pose(LOOP, "p(i,i)");
    let mut proof = lemmas(&problem, &query, 10_000_000).unwrap();
    search::simplify(
        &problem,
        &query,
        &mut proof,
        &Fuel::new(10_000_000, &Budget::default()),
    );
    assert!(accepts(LOOP, &proof));
    // The lemmas are those of the witness, gt/2, twice/2 and p/2.
    let alterations: [fn(&mut Vec<Lemma>); 14] = [
        |it| it[0].goal.term = parse("p(0, 0)").unwrap(),
        |it| it[0].goal.term = parse("p(s(0), a)").unwrap(),
        |it| {
            it[0]
                .goal
                .relations
                .push(Relation::Zero(Polynomial::constant(1)))
        },
        |it| it[0].reach = Reach::FirstAnswer,
        |it| it[1].goal.relations.clear(),
        |it| it[1].goal.sorts[0] = Some(Sort::Any),
        |it| it[1].answers.clear(),
        |it| it[1].procedure = it[2].procedure,
        |it| it[2].answers[0].relations.clear(),
        |it| {
            it[2].answers[0]
                .relations
                .push(Relation::Zero(Polynomial::unknown(2)))
        },
        |it| {
            it[2].answers[0]
                .relations
                .push(Relation::Multiple(Polynomial::unknown(2), 4))
        },
        |it| it[2].answers[0].term = parse("','(_)").unwrap(),
        |it| it[3].goal.relations.clear(),
        |it| it.truncate(3),
    ];
    for (number, alter) in alterations.into_iter().enumerate() {
        let mut altered = proof.clone();
        alter(&mut altered);
        assert!(!accepts(LOOP, &altered), "alteration {number}");
    }
}

#[test]
fn lemmas_do_not_survive_whatever_may_end_the_loop() {
    let (problem, query) = pose(LOOP, "p(i,i)");
    let proof = lemmas(&problem, &query, 10_000_000).unwrap();
    let far = format!("{}_{}", "s(".repeat(20), ")".repeat(20));
    for change in [
        format!("p(_, {far}) :- !. p(X, Y) :-"),
        format!("p({far}, _) :- halt. p(X, Y) :-"),
        format!("p(X, Y) :- Y \\= {far},"),
        format!("p(X, Y) :- ( Y = {far} -> _ is Y + 1 ; true ),"),
        format!("p(X, Y) :- ( Y = {far} -> lost ; true ),"),
        "p(X, Y) :- findall(x, gt(X, Y), _),".into(),
        ":- table p/2. p(X, Y) :-".into(),
    ] {
        assert!(
            !accepts(&LOOP.replace("p(X, Y) :-", &change), &proof),
            "{change}"
        );
    }
}
