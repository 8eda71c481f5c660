//! Programs with known verdicts. `alterations` tests the checker, and `random` the whole prover.

mod alterations;
pub mod random;

use super::Ranking;
use crate::analysis::{Attempt, Budget, Problem, Query, Technique};
use crate::program::load_text;
use crate::syntax::Operators;

pub fn posed(program: &str, mode: &str) -> (Problem, Query) {
    let operators = Operators::default();
    let query = Query::parse(mode, &operators).unwrap();
    (
        Problem {
            program: load_text(program),
            operators,
        },
        query,
    )
}

/// Whether the technique proves termination, and what it says.
pub fn outcome(technique: &dyn Technique, program: &str, mode: &str) -> (bool, String) {
    let (problem, query) = posed(program, mode);
    match technique.attempt(&problem, &query, &Budget::default()) {
        Attempt::Terminating { explanation, .. } => (true, explanation.join("\n")),
        Attempt::Failed {
            reason, location, ..
        } => (
            false,
            format!(
                "{reason} at `{}`",
                location.as_ref().map_or("", |it| it.text())
            ),
        ),
        Attempt::NonTerminating { .. } => panic!("{mode} was refuted"),
    }
}

fn run_corpus(text: &str, ends: bool) {
    for program in text.split("\n\n").skip(1) {
        let marked = |mark| {
            program
                .lines()
                .filter_map(move |line| line.strip_prefix(mark))
        };
        let mode = marked("%? ").next().unwrap();
        let (is_proved, said) = outcome(&Ranking, program, mode);
        assert_eq!(is_proved, ends, "{program}\n{said}");
        marked("%> ").for_each(|words| assert!(said.contains(words), "{program}\n{said}"));
        assert!(
            ends || !outcome(&super::ordered::Ordered, program, mode).0,
            "{program}"
        );
    }
}

#[test]
fn proves_and_explains_programs_that_end() {
    run_corpus(include_str!("ending.pl"), true);
}

#[test]
fn refuses_programs_that_may_not_end() {
    run_corpus(include_str!("endless.pl"), false);
}

#[test]
fn stops_when_the_budget_is_spent() {
    let (problem, query) = posed("p(s(X)) :- p(X).", "p(i)");
    let spent = Budget::default().at_most(std::time::Duration::ZERO);
    for technique in [&super::Ordered as &dyn Technique, &Ranking] {
        let attempt = technique.attempt(&problem, &query, &spent);
        assert!(matches!(attempt, Attempt::Failed { reason, .. } if reason.contains("time")));
    }
}

#[test]
fn survives_huge_terms_and_bodies() {
    let long = format!(
        "p :- q([{}]). q([]). q([_|T]) :- q(T).",
        ["a"; 20_000].join(",")
    );
    assert!(outcome(&Ranking, &long, "p").0);

    let doublings: Vec<_> = (0..60)
        .map(|n| format!("X{} = f(X{n}, X{n})", n + 1))
        .collect();
    let (is_proved, said) = outcome(
        &Ranking,
        &format!("p(X0) :- {}.", doublings.join(", ")),
        "p(i)",
    );
    assert!(!is_proved && said.contains("too large"), "{said}");

    let forks = format!("p :- {}.", ["(true ; true)"; 40].join(", "));
    assert!(outcome(&Ranking, &forks, "p").1.contains("too many paths"));
}
