//! The paper's examples, the refusals, and random programs against bottom-up evaluation.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::ending::Doubt;
use super::horn::Fault;
use super::rewrite::Step;
use super::*;
use crate::program::{Program, load_text};
use crate::syntax::{Operators, parse, portray_clause, writeq};
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term};

const CONSTANTS: [&str; 3] = ["a", "b", "c"];
/// The predicates of random programs. Only the first three have rules.
pub const PREDICATES: [(&str, usize); 5] = [("p", 2), ("q", 2), ("r", 1), ("e", 2), ("f", 2)];

/// A function-free Horn program that defines all of [`PREDICATES`].
pub fn horn_program() -> impl Strategy<Value = String> {
    let literal = |predicates: std::ops::Range<usize>, args: &'static [&'static str]| {
        (predicates, vec(prop::sample::select(args), 2)).prop_map(|(predicate, args)| {
            let (name, arity) = PREDICATES[predicate];
            format!("{name}({})", args[..arity].join(", "))
        })
    };
    let terms = &["X", "X", "X", "Y", "Y", "Y", "Z", "Z", "W", "a"];
    let free = (literal(0..3, terms), vec(literal(0..5, terms), 1..4))
        .prop_map(|(head, body)| format!("{head} :- {}.\n", body.join(", ")));
    let name = |predicates: &'static [&'static str]| prop::sample::select(predicates);
    let any = &["p", "q", "e", "f"];
    let chain = (name(&["p", "q"]), name(any), name(any))
        .prop_map(|(head, left, right)| format!("{head}(X, Y) :- {left}(X, Z), {right}(Z, Y).\n"));
    let facts = vec(
        prop_oneof![1 => literal(0..3, &CONSTANTS), 4 => literal(3..5, &CONSTANTS)],
        2..8,
    );
    (vec(prop_oneof![free, chain], 1..5), facts).prop_map(|(rules, facts)| {
        let exits = "p(X, Y) :- e(X, Y).\nq(X, Y) :- f(X, Y).\nr(c).\ne(a, b).\nf(b, c).\n";
        format!("{}{exits}{}.\n", rules.concat(), facts.join(".\n"))
    })
}

/// The ground instances of a term over [`CONSTANTS`].
pub fn instances(term: Term) -> Vec<FlatTerm> {
    let instance = |choice: usize| {
        let mut builder = crate::term::Builder::new();
        for symbol in term.symbols() {
            match *symbol {
                Symbol::Struct { name, arity, .. } => builder.open(name, arity),
                Symbol::Var(var) => {
                    builder.open(Atom::new(CONSTANTS[choice / 3usize.pow(var) % 3]), 0)
                }
                _ => builder.leaf(symbol.clone()),
            }
        }
        builder.finish()
    };
    (0..3usize.pow(term.var_bound())).map(instance).collect()
}

/// The least model over [`CONSTANTS`], by naive bottom-up evaluation.
pub fn least_model(program: &Program) -> BTreeSet<String> {
    let mut model = rustc_hash::FxHashSet::from_iter([FlatTerm::atom(Atom::TRUE)]);
    let clauses = program.predicates().iter().flat_map(|it| &it.clauses);
    let ground: Vec<_> = clauses.flat_map(|it| instances(it.term.view())).collect();
    let ground: Vec<_> = ground
        .into_iter()
        .map(crate::program::Clause::bare)
        .collect();
    loop {
        let size = model.len();
        for clause in &ground {
            let (goals, last) = clause.body_term().spine(Atom::COMMA);
            if goals
                .iter()
                .chain([&last])
                .all(|it| model.contains(&it.to_flat()))
            {
                model.insert(clause.head().to_flat());
            }
        }
        if model.len() == size {
            return model.iter().map(|fact| writeq(fact.view())).collect();
        }
    }
}

fn clauses(entry: &Entry) -> impl Iterator<Item = String> {
    entry.predicate.clauses.iter().map(|clause| {
        let text = portray_clause(clause.term.view(), Operators::standard(), &clause.var_names);
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    })
}

fn transformed(text: &str) -> Vec<String> {
    let plan = plan(&load_text(text));
    let rewritten = plan.entries.iter().filter(|it| !it.steps.is_empty());
    rewritten.flat_map(clauses).collect()
}

fn ending(text: &str) -> Ending {
    plan(&load_text(text)).entries.remove(0).ending
}

#[test]
fn tautology_loops_are_replaced_by_their_exits() {
    let program = "q(X) :- p(X). p(X) :- q(X). q(X) :- e(X). e(1).";
    assert_eq!(transformed(program), ["q(X) :- e(X).", "p(X) :- e(X)."]);
    assert_eq!(transformed("p(X) :- p(X)."), ["p(_) :- fail."]);
}

#[test]
fn a_permuted_loop_is_unfolded_by_its_order() {
    let program = "q(X, Y, Z) :- q(Z, X, Y). q(X, Y, Z) :- e(X, Y, Z). e(1, 2, 3).";
    let rotations = ["X, Y, Z", "Z, X, Y", "Y, Z, X"];
    let expected = rotations.map(|args| format!("q(X, Y, Z) :- e({args})."));
    assert_eq!(transformed(program), expected);
}

#[test]
fn a_base_literal_moves_first() {
    let program = "q(X, Y) :- q(A, Y), p(X, A). q(X, Y) :- p(X, Y). p(a, b). p(b, a).";
    assert_eq!(transformed(program)[0], "q(X, Y) :- p(X, A), q(A, Y).");
    assert!(matches!(ending(program), Ending::GoalTermination));
}

#[test]
fn non_linear_recursion_gives_the_rules_of_the_paper() {
    let program = "a(X, Y) :- a(X, W), a(W, Y). a(X, Y) :- b(X, Y). b(1, 2).";
    let expected = [
        "a(X, Y) :- b(X, Y).",
        "a(X, End) :- b(X, Y), a_rest(Y, End).",
        "a_rest(W, Y) :- b(W, Y).",
        "a_rest(W, Y) :- b(W, Y1), a_rest(Y1, Y).",
        "a_rest(W, End) :- b(W, Y), a_rest(Y, Y1), a_rest(Y1, End).",
    ];
    assert_eq!(transformed(program), expected);
}

#[test]
fn what_pruning_would_spoil_is_tabled() {
    let doubt = |text: &str| match ending(text) {
        Ending::Tabling(doubt) => doubt,
        other => panic!("{other:?}"),
    };
    let generations = "s(X, Y) :- up(X, U), s(U, V), up(Y, V). s(X, X). up(a, a).";
    assert_eq!(doubt(generations), Doubt::OnlyVariant);
    let closure = "p(X, Y) :- e(X, Z), p(Z, Y). p(X, Y) :- e(X, Y).";
    assert_eq!(doubt(&format!("{closure} e(a, _).")), Doubt::OnlyVariant);
    let dense: String = (0..144)
        .map(|n| format!(" e({}, {}).", n / 12, n % 12))
        .collect();
    assert_eq!(doubt(&format!("{closure}{dense}")), Doubt::TooManyPaths);
    let changing = doubt(&format!("{closure} :- dynamic(e/2)."));
    assert!(matches!(changing, Doubt::Unpredictable(_)));
}

#[test]
fn refusals_name_the_clause_and_reach_the_callers() {
    let indicator = |name, arity| Indicator::new(Atom::new(name), arity);
    for (body, fault) in [
        ("!", Fault::Cut),
        ("\\+ q(X)", Fault::Negation),
        ("(q(X) -> true)", Fault::Condition),
        ("q(f(X))", Fault::Compound),
        ("X", Fault::UnknownGoal),
        ("write(X)", Fault::SideEffect(indicator("write", 1))),
        ("X \\= a", Fault::OrderSensitive(indicator("\\=", 2))),
        ("lost(X)", Fault::Foreign(indicator("lost", 1))),
    ] {
        let program = format!("p(X) :- p(X), q(X). q(a). q(X) :- X = b, {body}. s :- s.");
        let Ending::Refused(refusal) = ending(&program) else {
            panic!("{body} was accepted");
        };
        let found = (refusal.predicate, refusal.clause, refusal.fault);
        assert_eq!(found, (indicator("q", 1), 2, fault));
        assert_eq!(transformed(&program), ["s :- fail."]);
    }
}

#[test]
fn new_names_avoid_those_of_the_program() {
    let program = "m(a, b). m(X, Y) :- m(Y, X). m_fact(1). data(m_fact_).";
    assert_eq!(transformed(program)[2], "m_fact__(a, b).");
}

#[test]
fn growth_is_bounded() {
    let args = "A, B, C, D, E, F, G, H";
    let program = format!(
        "p({args}) :- p(B, A, C, D, E, F, G, H). p({args}) :- p(B, C, D, E, F, G, H, A).
         p(1, 2, 3, 4, 5, 6, 7, 8)."
    );
    let entry = plan(&load_text(&program)).entries.remove(0);
    assert!(entry.steps.contains(&Step::Stopped) && entry.predicate.tabled);
    assert_eq!(entry.predicate.clauses.len(), 3);
}

#[test]
fn only_pure_recursion_is_tabled_automatically() {
    let program = load_text(
        "pure(N) :- integer(N), N > 0, M is N - 1, (pure(M) ; flat(M)). flat(0).
         noisy :- say, noisy. say :- write(a). cut :- !, cut. test(X) :- var(X), test(X).
         meta(G) :- call(G), meta(G). above :- above, noisy.",
    );
    assert_eq!(
        auto_tabled(&program).0,
        [Indicator::new(Atom::new("pure"), 1)]
    );
}

#[test]
fn tabling_is_suggested_only_where_it_ends_the_loop() {
    let sums = "e(A+B) --> e(A), [+], t(B). e(A) --> t(A). t(1) --> [1].";
    let layered = "e(A+B) --> e(A), [+], t(B). e(A) --> t(A). t(A*N) --> t(A), [*, N]. t(N) --> [C], {code_type(C, digit(N))}.";
    for (program, goal, cure) in [
        ("p(X, Y) :- p(X, Z), e(Z, Y). e(a, f(b)).", "p(a, Y)", "p/2"),
        (
            "p(X) :- p(Z), e(Z, L), member(X, L). e(a, [b]).",
            "p(Y)",
            "p/1",
        ),
        ("p(X) :- p(Z), member(X, Z).  p(_).", "p(Y)", ""),
        ("w(X) :- m(X, Y), \\+ w(Y). m(a, a).", "w(X)", "w/1"),
        ("m(X) :- \\+ f(X). f(X) :- \\+ m(X).", "m(a)", "m/1 f/1"),
        ("p :- \\+ (q, p). q.", "p", ""),
        ("s --> s, [a]. s --> [].", "s([a], R)", "s/2"),
        ("s --> s, [a]. s --> [].", "s(L, R)", ""),
        (sums, "e(T, [1, +, 1], [])", "e/3"),
        (sums, "e(T, L, [])", ""),
        (layered, "e(T, [49], [])", "e/3 t/3"),
        ("e(f(A)) --> e(A). e(a) --> [].", "e(T, [], R)", ""),
        ("n(s(X)) :- n(X). n(0).", "n(X)", ""),
        ("p(X) :- p(f(X)).", "p(a)", ""),
        ("p(N) :- M is N + 1, p(M).", "p(0)", ""),
        ("p :- write(a), p.", "p", ""),
        ("p :- q. q :- p. q :- q.", "p", "p/0 q/0"),
        ("p :- p. p :- q. q :- r. r :- q.", "p", "p/0 q/0"),
    ] {
        let found = tabling_cure(&load_text(program), parse(goal).unwrap().view());
        let names: Vec<_> = found.iter().flatten().map(Indicator::to_string).collect();
        assert_eq!(names.join(" "), cure, "{goal} in {program}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_least_model_is_kept(text in horn_program()) {
        let program = load_text(&text);
        let plan = plan(&program);
        let clauses = || plan.entries.iter().flat_map(|it| &it.predicate.clauses);
        prop_assume!(clauses().all(|clause| clause.term.view().var_bound() <= 7));
        let printed: Vec<_> = plan.entries.iter().flat_map(self::clauses).collect();
        let mut model = least_model(&load_text(&printed.join("\n")));
        model.retain(|fact| !fact.contains('_'));
        prop_assert_eq!(model, least_model(&program));
    }
}
