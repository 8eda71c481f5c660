//! The paper's examples, programs beyond it, and exhausted trees against the reference solver.

use super::exhaustion::Exhaustion;
use super::*;
use crate::analysis::{Attempt, Method, Technique};
use crate::loops::tree::Content;
use crate::program::load_text;
use crate::support::random::Random;
use crate::support::reference::{End, solve};
use crate::syntax::{Operators, parse};
use Outcome::{
    PredictedNonTerminating as Loops, PredictedTerminating as Ends, Terminating, Unknown,
};

const APPEND: &str = "a([], Y, Y). a([X|T], Y, [X|Z]) :- a(T, Y, Z).";

fn pose(program: &str, mode: &str) -> (Problem, Query) {
    let (program, operators) = (load_text(program), Operators::default());
    let query = Query::parse(mode, &operators).unwrap();
    (Problem { program, operators }, query)
}

fn predicted(program: &str, mode: &str, repetitions: usize, pruning: Pruning) -> Verdict {
    let (problem, query) = pose(program, mode);
    let strategy = Strategy {
        method: Method::Predict,
        repetitions: Some(repetitions),
        pruning,
    };
    predict(&problem, &query, strategy, &Budget::default())
}

fn is_exhausted(program: &str, mode: &str) -> bool {
    let (problem, query) = pose(program, mode);
    let attempt = Exhaustion { fuel: 20_000 }.attempt(&problem, &query, &Budget::default());
    matches!(attempt, Attempt::Terminating { .. })
}

#[test]
fn the_trees_have_the_sizes_of_the_papers_figures() {
    let program = "f(X) :- g(s(s(s(X)))). f(s(X)) :- f(X). g(s(s(s(s(X))))) :- f(X).";
    let nodes = |pruning| predicted(program, "f(i)", 3, pruning).nodes;
    assert_eq!(
        [nodes(Pruning::None), nodes(Pruning::Variants)],
        [Some(28), Some(7)]
    );
}

#[test]
fn a_higher_repetition_number_sees_more() {
    let program = "m(s(X), Y, Z) :- m(X, Y, U), a(U, Y, Z). m(0, _, 0).
                   a(s(X), Y, s(Z)) :- a(X, Y, Z). a(0, Y, Y).";
    let outcome = |r| predicted(program, "m(i,o,i)", r, Pruning::Variants).outcome;
    assert_eq!([outcome(3), outcome(4)], [Ends, Loops]);
}

#[test]
fn cuts_arithmetic_and_meta_calls_are_followed() {
    let tail = "t([], []). t([_|T], T).";
    for (program, mode, expected) in [
        ("p([]) :- !. p(L) :- t(L, T), p(T).", "p(i)", Ends),
        ("p([]). p(L) :- t(L, T), p(T).", "p(i)", Loops),
        ("p(0) :- !. p(_) :- p(1).", "p(i)", Loops),
        ("p(_) :- !. p(X) :- p(X).", "p(i)", Terminating),
        (
            "p(X) :- q(X), !. p(X) :- p(X). q(0) :- !, fail. q(_).",
            "p(i)",
            Loops,
        ),
        ("p(X) :- X \\= a, X == a, p(X).", "p(i)", Terminating),
        ("p(X) :- ( var(X) -> p(X) ; true ).", "p(i)", Terminating),
        ("p(X) :- ( atom(X) -> true ; p(X) ).", "p(i)", Loops),
        ("p(N) :- N > 0, M is N - 1, p(M).", "p(i)", Ends),
        ("p(N) :- M is N - 1, N > 0, p(M).", "p(i)", Ends),
        ("p(N) :- N > 0, M is N + 1, p(M).", "p(i)", Loops),
        ("p(N, D) :- N > 0, M is N - D, p(M, D).", "p(i,i)", Loops),
        (
            "p(N, D) :- N > 0, D > 0, M is N - D, p(M, D).",
            "p(i,i)",
            Ends,
        ),
        (
            "p(N) :- N < 10, !. p(N) :- M is N // 10, p(M).",
            "p(i)",
            Ends,
        ),
        (
            "p(N) :- ( N =< 0 -> true ; M is N - 1, p(M) ).",
            "p(i)",
            Ends,
        ),
        (
            "p(N) :- ( N < 0 -> true ; M is N // 2, p(M) ).",
            "p(i)",
            Loops,
        ),
        (
            "p(N, []) :- N < 1, !. p(N, [N|T]) :- M is N - 1, p(M, T).",
            "p(i,o)",
            Ends,
        ),
        ("p(N) :- N < 10. p(N) :- M is N - 1, p(M).", "p(i)", Loops),
        ("p(N) :- N < 10, M is N * N, p(M).", "p(i)", Loops),
        ("p(0) :- !. p(N) :- M is N - 1, p(M).", "p(i)", Loops),
        ("p(0) :- !. p(N) :- M is N - 1, p(M).", "p(9)", Terminating),
        ("p(I, N) :- I < N, J is I + 1, p(J, N).", "p(0,i)", Ends),
        ("p(L) :- findall(X, member(X, L), _).", "p(i)", Ends),
        ("p(L) :- findall(X, member(X, L), _).", "p(o)", Loops),
        (
            "p(L) :- aggregate_all(count, member(_, L), _).",
            "p(i)",
            Ends,
        ),
        (
            "p(L) :- aggregate_all(max(X), member(X, L), _).",
            "p(o)",
            Loops,
        ),
        ("p(N) :- length(_, N).", "p(o)", Loops),
        ("p :- catch(throw(out), _, p).", "p", Loops),
        ("p :- between(1, inf, _), fail.", "p", Loops),
        ("p(L) :- phrase(s, L). s --> [] ; [a], s.", "p(i)", Ends),
        ("p(L) :- phrase(s, L). s --> s, [a].", "p(i)", Loops),
        ("p(L) :- phrase(([a], s), L). s --> s.", "p(i)", Loops),
        ("p(N) :- succ(M, N), p(M).", "p(i)", Ends),
        ("p(L) :- maplist([X]>>p([X]), L).", "p(i)", Loops),
        ("p(G) :- clause(G, B), p(B). q :- q.", "p(q)", Loops),
        ("p :- findall(X, member(X, [a]), []), p.", "p", Terminating),
        (
            "p :- functor(T, f, 1), arg(1, T, A), var(A), p.",
            "p",
            Loops,
        ),
        ("p(G) :- call(G).", "p(i)", Unknown),
        ("p :- assertz(q).", "p", Unknown),
    ] {
        let found = predicted(&format!("{program} {tail}"), mode, 3, Pruning::Variants);
        assert_eq!(found.outcome, expected, "{mode} in {program}");
    }
}

#[test]
fn a_number_makes_progress_only_if_it_gains_on_its_bound() {
    for (step, expected) in [
        ("J is I + 1, M is N + 1", Loops),
        ("J is I + 2, M is N + 1", Ends),
        ("J is I + 1, M is N * 2", Loops),
        ("J is I + 1, M is I + 2", Loops),
        ("J is I - 1, M is N - 1", Loops),
        ("J is I + 1, M is N - 1", Ends),
        ("J = I + 1, M = N + 1", Loops),
        ("J = I + 1, M = N", Ends),
        ("succ(I, J), succ(N, M)", Loops),
        ("K is I - 5, J is K + 1, J < N, M = N", Loops),
        ("J is I + 1, K is J + 1, J < K, M = K", Loops),
        ("J is I * 2, M = N", Loops),
        ("I > 0, J is I * 2, M = N", Ends),
        ("J is (I + N) // 2, M = N", Loops),
        ("I >= 0, J = I, M is N // 2", Ends),
        ("( J is I + 1 ; J is I - 1 ), M = N", Loops),
    ] {
        let program = format!("p(I, N) :- I < N, {step}, p(J, M).");
        for repetitions in 2..=4 {
            let found = predicted(&program, "p(i,i)", repetitions, Pruning::Variants);
            assert_eq!(found.outcome, expected, "{step} with r = {repetitions}");
        }
    }
}

#[test]
fn a_finite_tree_that_the_checker_cannot_follow_is_only_a_prediction() {
    let program = "p(_) :- catch(true, out, true).";
    let found = predicted(program, "p(i)", 3, Pruning::Variants);
    assert!(found.outcome == Ends && found.explanation[0].contains("checker"));
    assert!(!is_exhausted(program, "p(i)"));
}

#[test]
fn no_tree_of_an_endless_query_is_taken_for_a_proof() {
    for program in [
        "p(_) :- bagof(x, q(Y), [x]), nonvar(Y), loop. q(a).",
        "p(_) :- findall(_, fail, [a], Tail), nonvar(Tail), loop.",
        "p(X) :- findall(a, X = b, []), loop.",
        "p(X) :- catch(q(X), _, loop), !. q(X) :- X > 0, fail. q(_).",
        "p(_) :- catch((must_be(integer, a), fail ; true), _, loop), !.",
        "p(_) :- call((G = !, G, fail ; loop)).",
        "p(_) :- G = (true -> fail), \\+ catch((G ; true), _, fail), loop.",
        "p(_) :- X is random(2), X > 0, loop.",
        "p(_) :- format(\"~@\", [loop]).",
        // The answers of q/1 before the cut are not all that it has.
        "p(_) :- once((q(X), r(X))), q(Y), Y = b, loop. q(a). q(b). r(a).",
        // The goals after s/1 are the same twice, but at first X is known not to be a.
        "p([X]) :- s(X), t(X). s(X) :- X \\= a. s(_). t(a) :- loop.",
    ] {
        let program = format!("{program} loop :- loop.");
        let found = predicted(&program, "p(i)", 2, Pruning::Variants);
        assert_ne!(found.outcome, Terminating, "{program}");
        assert!(!is_exhausted(&program, "p(i)"), "{program}");
    }
}

#[test]
fn an_exhausted_tree_means_that_queries_end() {
    let (mut random, mut exhausted) = (Random::new(5), 0);
    for _ in 0..1000 {
        let (program, mode) = random.recursive_program();
        let (problem, query) = pose(&program, &mode);
        let check = Check {
            repetitions: 2,
            pruning: Pruning::Variants,
        };
        let outcome = walk(&problem, &query, check, &Budget::default()).0.outcome;
        if outcome != Terminating && !is_exhausted(&program, &mode) {
            continue;
        }
        exhausted += 1;
        for _ in 0..6 {
            let mut value = || random.pick(&["0", "1", "2", "[]", "[0]", "s(0)", "s(s(0))"]);
            let query = mode
                .replacen('i', value(), 1)
                .replacen('i', value(), 1)
                .replace('o', "_");
            let run = solve(&load_text(&program), parse(&query).unwrap().view(), 20_000);
            assert!(
                matches!(run.end, End::Exhausted | End::Error),
                "{query} in {program}"
            );
        }
    }
    assert!(exhausted > 100, "only {exhausted} trees");
}

#[test]
fn no_subtree_is_explored_twice() {
    let ten = |goal: &str| [goal; 10].join(", ");
    let unread = format!("p([X]) :- {}, fail. q(_, a). q(_, b).", ten("q(X, _)"));
    let repeated = format!(
        "p(_) :- {}. q :- {}. r :- {}. s.",
        ten("q"),
        ten("r"),
        ten("s")
    );
    for program in [unread, repeated] {
        let found = predicted(&program, "p(i)", 3, Pruning::None);
        assert!(
            found.outcome == Terminating && found.nodes < Some(100),
            "{program}"
        );
    }
}

#[test]
fn the_depth_of_a_tree_counts_the_subtrees_that_were_saved() {
    let program = "p(_) :- q, r, true. r :- q, true. q :- s. s :- t. t.";
    let (problem, query) = pose(program, "p(i)");
    let budget = Budget::default();
    let fuel = Fuel::new(usize::MAX, &budget);
    let mut explorer = Explorer::new(&problem, &query, None, &fuel);
    assert!(explorer.walk().is_ok());
    assert_eq!(explorer.finite_tree().depth, 4);
}

#[test]
fn a_search_with_a_list_of_visited_states_is_exhausted() {
    let program = "p(N) :- go(0, N, [0]). go(N, N, _).
        go(M, N, Seen) :- member(Step, [2, 3]), Next is (M + Step) rem 5,
            \\+ member(Next, Seen), go(Next, N, [Next|Seen]).";
    assert!(is_exhausted(program, "p(i)"));
    assert!(!is_exhausted(
        &program.replace("[Next|Seen]", "Seen"),
        "p(i)"
    ));
}

#[test]
fn samples_decide_whether_a_chain_through_tests_is_real() {
    let reconsidered = |program| {
        let (problem, query) = pose(program, "p(i)");
        let strategy = Strategy {
            repetitions: Some(2),
            ..Strategy::default()
        };
        predict(&problem, &query, strategy, &Budget::default())
    };
    let bubble =
        "p(L) :- s(L, M), !, p(M). s([X,Y|T], [Y,X|T]) :- X > Y. s([X|T], [X|U]) :- s(T, U).";
    assert_eq!(reconsidered(bubble).outcome, Ends);
    // No sample gets into this loop, so none speaks against it.
    assert_eq!(
        reconsidered("p(N) :- N * N =:= 10201, p(N).").outcome,
        Loops
    );
    let found = reconsidered("p(N) :- N > 500, M is N + 1, p(M).");
    assert_eq!(found.witness, parse("p(501)").ok());
}

#[test]
fn a_query_to_try_was_seen_to_run_on() {
    let (mut random, mut offered) = (Random::new(8), 0);
    for _ in 0..50 {
        let (program, mode) = random.recursive_program();
        let found = predicted(&program, &mode, 2, Pruning::Variants);
        if let Some(query) = &found.witness {
            let end = solve(&load_text(&program), query.view(), 1000).end;
            assert!(
                matches!(end, End::OutOfSteps | End::TooLarge),
                "{mode} in {program}"
            );
            offered += 1;
        }
    }
    assert!(offered > 3, "only {offered} queries");
    let found = predicted(
        "p(N) :- N * N =:= 10201, p(N).",
        "p(i)",
        2,
        Pruning::Variants,
    );
    assert!(found.witness.is_none() && found.explanation.concat().contains("no query"));
}

#[test]
fn the_drawn_tree_marks_inputs_and_repeats() {
    let (problem, query) = pose(APPEND, "a(o,i,o)");
    let tree = moded_tree(&problem, &query, 3, Pruning::None, &Budget::default());
    assert_eq!(
        tree.nodes[0].content,
        Content::Goals("a(V1, I2, V3)".into(), Vec::new())
    );
    assert_eq!(tree.nodes.iter().filter(|node| node.repeats).count(), 3);
    assert!(tree.nodes.iter().any(|node| node.content == Content::Loop));
}
