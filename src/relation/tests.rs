use super::*;
use crate::support::random::Random;
use crate::syntax::parse;
use crate::term::{Symbol, Term};

fn holds(relation: impl Fn(Term, Term) -> bool, left: &str, right: &str) -> bool {
    relation(parse(left).unwrap().view(), parse(right).unwrap().view())
}

fn embeds(small: Term, large: Term) -> bool {
    is_embedded(small, large, Symbol::same_label)
}

#[test]
fn an_instance_binds_each_variable_once() {
    assert!(holds(is_instance, "p(f(A), f(A), B)", "p(X, X, Y)"));
    assert!(!holds(is_instance, "p(f(A), f(B))", "p(X, X)"));
    assert!(!holds(is_instance, "p(A)", "p(a)"));
}

#[test]
fn terms_are_renamed_apart_before_they_unify() {
    assert!(holds(are_unifiable, "p(X, a)", "p(b, X)"));
    assert!(holds(are_unifiable, "p(X, X)", "p(Y, f(Y))"));
    assert!(!holds(are_unifiable, "p(X, X, a)", "p(f(Y), f(b), Y)"));
}

#[test]
fn an_embedding_renames_one_to_one() {
    assert!(holds(embeds, "p(a, f(h(Y)))", "p(g(a), f(g(h(X))))"));
    assert!(holds(embeds, "p([a, b])", "p([a, f(a, b), b])"));
    assert!(holds(embeds, "p(X, X)", "p(f(A, B), B)"));
    assert!(!holds(embeds, "p(X, Y)", "p(A, f(A))"));
    assert!(!holds(embeds, "p(X, X)", "p(A, f(B))"));
    assert!(!holds(embeds, "p(f(a, b))", "p(f(g(a, b), c))"));
}

fn random_term(random: &mut Random, depth: usize) -> String {
    match random.below(if depth == 0 { 2 } else { 6 }) {
        0 | 1 => random.pick(&["X", "Y", "Z", "a", "a"]).into(),
        2 | 3 => format!("f({})", random_term(random, depth - 1)),
        _ => format!(
            "g({}, {})",
            random_term(random, depth - 1),
            random_term(random, depth - 1)
        ),
    }
}

/// The textbook definition, with variables as constants.
fn dives_or_couples(small: Term, large: Term) -> bool {
    couples(small, large) || large.args().any(|arg| dives_or_couples(small, arg))
}

fn couples(small: Term, large: Term) -> bool {
    small.root().same_label(large.root())
        && small
            .args()
            .zip(large.args())
            .all(|(a, b)| dives_or_couples(a, b))
}

#[test]
fn the_search_for_an_embedding_agrees_with_the_definition() {
    const RENAMINGS: [[u32; 3]; 6] = [
        [0, 1, 2],
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
    ];
    let (mut random, mut embedded) = (Random::new(0), 0);
    for _ in 0..5000 {
        let [small, large] = [2, 4].map(|depth| {
            format!(
                "p({}, {})",
                random_term(&mut random, depth),
                random_term(&mut random, depth)
            )
        });
        let by_definition = |small: Term, large: Term| {
            (RENAMINGS.iter())
                .any(|renaming| couples(small.rename(|var| renaming[var as usize]).view(), large))
        };
        let expected = holds(by_definition, &small, &large);
        assert_eq!(
            holds(embeds, &small, &large),
            expected,
            "{small} in {large}"
        );
        embedded += usize::from(expected);
    }
    assert!(embedded > 200);
}
