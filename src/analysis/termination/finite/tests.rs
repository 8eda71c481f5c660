//! The checker on its own, with claims that no walk has vouched for.

use super::FiniteTree;
use crate::analysis::Budget;
use crate::analysis::termination::tests::posed;
use crate::program::load_text;
use crate::support::random::Random;
use crate::support::reference::{End, solve};
use crate::syntax::parse;

fn accepts(program: &str, mode: &str, depth: usize) -> bool {
    let (problem, query) = posed(&format!("{program} loop :- loop."), mode);
    FiniteTree { depth }.proves(&problem, &query, &Budget::default())
}

#[test]
fn a_depth_that_is_too_small_is_rejected() {
    let program = "p(a) :- !. p(_) :- q(3). q(0) :- !. q(N) :- M is N - 1, q(M).";
    assert!(accepts(program, "p(i)", 4) && !accepts(program, "p(i)", 3));
}

#[test]
fn what_a_case_has_ruled_out_stays_ruled_out() {
    for program in [
        "p(f(a), _) :- !. p(f(a), _) :- loop.",
        "p(X, Y) :- X \\== Y, X = f(a), Y = f(a), loop.",
        "p(X, Y) :- X \\= a, X = Y, Y == a, loop.",
        "p(X, _) :- X = f(X), loop.",
        "p(X, _) :- findall(x, member(X, [a, b]), [_, _]), loop.",
        "p(X, _) :- ( member(X, [a, b]) *-> true ; X = b, loop ).",
        "p(X, _) :- _ is X + _, loop.",
        "p(X, _) :- between(1, 40, N), N < X, fail.",
        "p(_, _) :- G = !, call((G, fail ; loop)).",
        "p(_, _) :- between(1, inf, N), N > 2, !.",
        "p(X, _) :- phrase((\"a\", !), [X]), maplist([Y]>>atom(Y), [X]).",
    ] {
        assert!(accepts(program, "p(i,i)", 20), "{program}");
    }
}

#[test]
fn a_loop_in_any_case_is_found() {
    for program in [
        "p(a) :- !. p(_) :- loop.",
        "p(f(a)) :- !. p(f(_)) :- loop.",
        "p(X) :- q(X), !. p(_) :- loop. q(a) :- !, fail. q(_).",
        "p(X) :- X > 0, !. p(_) :- loop.",
        "p(X) :- X > 0, throw(out). p(_) :- loop.",
        "p(X) :- ( X = a *-> true ; loop ).",
        "p(X) :- findall(x, X = a, []), loop.",
        "p(X) :- findall(x, X > 0, []), loop.",
        "p(X) :- findall(x, atom_concat(_, _, X), [_, _]), loop.",
        "p(X) :- atom_length(X, N), N = 1, !. p(_) :- loop.",
        "p(X) :- between(1, X, _), fail.",
        "p(X) :- X =.. [_|_], !. p(_) :- loop.",
        "p(X) :- catch(X > 0, _, loop).",
        "p(X) :- X.",
        "p(_) :- G = !, ( G, fail ; loop ).",
        "p(_) :- G = (true -> fail), ( G ; loop ).",
        "p(_) :- ( !, fail -> true ; loop ).",
        "p(_) :- format(\"~@\", [loop]).",
    ] {
        assert!(!accepts(program, "p(i)", 20), "{program}");
    }
}

#[test]
fn what_it_accepts_ends_on_the_reference_solver() {
    let (mut random, mut accepted) = (Random::new(11), 0);
    for _ in 0..500 {
        let (program, mode) = random.recursive_program();
        if !accepts(&program, &mode, 4) {
            continue;
        }
        accepted += 1;
        for _ in 0..6 {
            let mut value = || random.pick(&["0", "1", "2", "[]", "[0]", "s(0)", "s(s(0))"]);
            let query = mode.replacen('i', value(), 1).replacen('i', value(), 1);
            let query = parse(&query.replace('o', "_")).unwrap();
            let run = solve(&load_text(&program), query.view(), 20_000);
            assert!(
                matches!(run.end, End::Exhausted | End::Error),
                "{mode} in {program}"
            );
        }
    }
    assert!(accepted > 50, "only {accepted} trees");
}
