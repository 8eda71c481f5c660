use super::check::label;
use super::{Finding, Ordered, stability_warnings, test};
use crate::analysis::Budget;
use crate::analysis::termination::tests::{outcome, posed};
use crate::program::{ArgMode, load_text};
use crate::syntax::parse;

const JOIN: &str = "join([], L, L). join([X|Xs], L, [X|Ys]) :- join(Xs, L, Ys).";
/// Ordered just when f + 2g < h < 2f + g.
const WEIGHED: &str = "p(h(X, Y)) :- p(f(g(X), g(Y))). p(g(f(f(X, Y), Y))) :- p(h(X, Y)).";

#[track_caller]
fn assert_says(program: &str, mode: &str, is_proved: bool, words: &str) {
    let (found, said) = outcome(&Ordered, program, mode);
    assert!(found == is_proved && said.contains(words), "{said}");
}

#[test]
fn prints_modes_levels_and_weights() {
    let program = format!("{JOIN} twice(L, M) :- join(L, L, M).");
    assert_says(
        &program,
        "twice(i,o)",
        true,
        "modes: twice(+, -), join(+, +, -)\nlevels: twice/2 = 1, join/3 = 0",
    );
    assert_says(
        JOIN,
        "join(o,o,i)",
        true,
        "cannot flounder, and its answers are complete",
    );
    assert_says(
        WEIGHED,
        "p(i)",
        true,
        "weights: f/2 = 3, h/2 = 6; any other symbol weighs 1",
    );
    assert_says(
        "p([_|T]) :- !, p(T).",
        "p(i)",
        true,
        "may still discard answers",
    );
}

#[test]
fn names_the_variable_at_fault() {
    let flounders = "single(X) :- \\+ wed(X), person(X). person(ann). wed(ann).";
    assert_says(
        flounders,
        "single(o)",
        false,
        "X may be unbound when this negation is selected",
    );
    assert_says(
        JOIN,
        "join(i,o,o)",
        false,
        "L is part of an output of join(+, -, -), but nothing binds it",
    );
    assert_says(
        &format!(":- mode join(+, +, -). {JOIN}"),
        "join(o,o,i)",
        false,
        "join(+, +, -) needs it as input",
    );
    assert_says(
        "p(X) :- q(X, Y), p(Y). q(s(X), X).",
        "p(i)",
        false,
        "Y occurs in the inputs of this recursive call",
    );
}

#[test]
fn names_the_inequality_at_fault() {
    let rivals = "p(f(X)) :- p(g(X)). p(g(X)) :- p(f(X)).";
    assert_says(
        rivals,
        "p(i)",
        false,
        "no weights that make f(X) lighter than g(X) and the other",
    );
    assert_says("p(X) :- p(X).", "p(i)", false, "the same inputs");
    assert_says("p(s(X)) :- \\+ p(X).", "p(i)", false, "its own negation");
}

#[test]
fn the_checker_accepts_just_the_true_weights() {
    let (problem, query) = posed(WEIGHED, "p(i)");
    let Finding::Consistent(mut certificate, _) = test(&problem, &query, &Budget::default()) else {
        panic!("no certificate");
    };
    let symbols = ["f(_, _)", "g(_)", "h(_, _)"]
        .map(|text| label(parse(text).unwrap().view().root()).unwrap());
    for [f, g, h] in (0..1000).map(|n| [n % 10, n / 10 % 10, n / 100]) {
        certificate.weights = symbols.iter().cloned().zip([f, g, h]).collect();
        assert_eq!(
            certificate.proves(&problem, &query),
            g > 0 && f + 2 * g < h && h < 2 * f + g
        );
    }
}

#[test]
fn the_checker_rejects_wrong_modes_and_levels() {
    let (problem, query) = posed(
        &format!("{JOIN} twice(L, M) :- join(L, L, M)."),
        "twice(i,o)",
    );
    let Finding::Consistent(certificate, _) = test(&problem, &query, &Budget::default()) else {
        panic!("no certificate");
    };
    let join = *certificate
        .modes
        .keys()
        .find(|name| name.1.arity == 3)
        .unwrap();
    let mut altered = [(); 3].map(|()| certificate.clone());
    altered[0].levels.insert(join, 2);
    altered[1].modes.insert(join, vec![ArgMode::Input; 3]);
    altered[2].modes.remove(&join);
    assert!(altered.iter().all(|it| !it.proves(&problem, &query)));
}

#[test]
fn warns_of_unstable_clauses_under_declared_modes() {
    let program = load_text(
        ":- mode(area(+, -)). :- mode(lonely(-)).
         area(square(S), A) :- A is S * S.
         area(circle(_), A) :- A is R * R.
         area(box(W), A) :- ( W > 0 -> A = W ; true ).
         lonely(X) :- \\+ friend(X), person(X).
         lonely(X) :- person(X), \\+ friend(X).
         undeclared(X) :- \\+ friend(X).",
    );
    let warnings = stability_warnings(&program);
    let places: Vec<_> = warnings
        .iter()
        .map(|it| it.location.as_ref().unwrap().text())
        .collect();
    assert_eq!(places, ["A is R * R", "area(box(W), A)", "friend(X)"]);
    assert!(
        warnings[0]
            .message
            .contains("not stable under area(+, -): R may be unbound")
    );
}
