//! Loading programs, from text to clauses, declarations and calls.

use super::*;
use crate::syntax::{Operators, Source, WriteOptions, parse, write_term};
use crate::term::{Atom, Indicator};

fn load(source: std::sync::Arc<Source>) -> (Program, Operators, Vec<Diagnostic>) {
    crate::interpreter::read_program(source, |_, _| Some(Diagnostic::error("", "it went wrong")))
}

fn indicator(name: &str, arity: u32) -> Indicator {
    Indicator::new(Atom::new(name), arity)
}

fn first_clause(text: &str) -> Clause {
    Clause::clone(&load_text(text).predicates()[0].clauses[0])
}

#[test]
fn translates_grammar_rules() {
    for (rule, expected) in [
        ("a --> [].", "a(S, S)"),
        ("a(X) --> [x, X], b.", "a(X, [x, X|S0], S) :- b(S0, S)"),
        (
            "a --> b, !, {c}, \"d\".",
            "a(S0, S) :- b(S0, S1), !, c, S1 = [100|S]",
        ),
        ("a --> b, !.", "a(S0, S) :- b(S0, S1), !, S1 = S"),
        ("a --> \\+ b.", "a(S0, S) :- \\+b(S0, S1), S0 = S"),
        (
            "a(G) --> b -> G | call(G, x).",
            "a(G, S0, S) :- b(S0, S1) -> phrase(G, S1, S) ; call(G, x, S0, S)",
        ),
        ("a, [p] --> b.", "a(S0, S) :- b(S0, S1), S = [p|S1]"),
        ("a, [p] --> [q].", "a([q|S0], S) :- S = [p|S0]"),
        ("user:a(S) --> b(S).", "a(S, S0, S1) :- b(S, S0, S1)"),
    ] {
        let clause = first_clause(rule);
        let name = |var| {
            clause
                .var_name(var)
                .map_or("_".into(), |name| name.to_string())
        };
        let options = WriteOptions {
            var_name: Some(&name),
            ..WriteOptions::SPACED
        };
        assert_eq!(
            write_term(clause.term.view(), Operators::standard(), &options),
            expected
        );
    }
}

#[test]
fn translated_goals_keep_their_places() {
    let clause = first_clause("a --> b(1), [c], {d}, e.");
    let goals = clause.body().unwrap().goals();
    let places: Vec<String> = goals
        .into_iter()
        .map(|goal| clause.locate(goal).unwrap().text().into())
        .collect();
    assert_eq!(places, ["b(1)", "[c]", "d", "e"]);
}

#[test]
fn obeys_declarations() {
    let program = load_text(
        ":- module(m, [op(700, xfx, likes)]). :- set_prolog_flag(double_quotes, atom).
         :- dynamic a/1, [b/2]. :- table c//0. :- mode a(+), a(?). :- halt.
         x likes \"y\".",
    );
    assert!(program.get(indicator("b", 2)).unwrap().dynamic);
    assert!(program.get(indicator("c", 2)).unwrap().tabled);
    assert_eq!(
        program.get(indicator("a", 1)).unwrap().modes,
        [[ArgMode::Input], [ArgMode::Output]]
    );
    assert_eq!(
        program.get(indicator("likes", 2)).unwrap().clauses[0].term,
        parse("likes(x, y)").unwrap()
    );
}

#[test]
fn a_wrong_clause_does_not_stop_the_rest() {
    let text = "X :- a. 1. a, b. a :- b, 2. a --> [b|_]. :- dynamic a. ok.";
    let (program, _, diagnostics) = load(Source::new("test", None, text.into()));
    let places: Vec<&str> = diagnostics
        .iter()
        .map(|error| error.location.as_ref().unwrap().text())
        .collect();
    assert_eq!(
        places,
        ["X", "1", "a, b", "2", "a --> [b|_].", ":- dynamic a."]
    );
    assert_eq!(program.predicates().len(), 1);
}

#[test]
fn clauses_that_depend_on_running_are_not_guessed() {
    for text in [
        ":- if(a). b. :- endif.",
        "term_expansion(a, b). a.",
        ":- guard, table(p/0).",
        ":- maplist(ensure_loaded, [a]).",
        ":- G = op(200, xfy, -), call(G).",
        ":- initialization(main). main :- dynamic(p/0).",
    ] {
        let (_, _, diagnostics) = load(Source::new("test", None, text.into()));
        assert!(diagnostics[0].is_error() && diagnostics[0].message.contains("without running"));
    }
}

#[test]
fn a_mode_defines_nothing_and_a_late_operator_hides_nothing() {
    let program = load_text(
        ":- mode append(?, ?, ?). :- untable(q/0). :- initialization(main). main :- op(200, xfy, to).",
    );
    assert_eq!(program.predicates().len(), 1);
}

#[test]
fn files_are_read_in_the_order_of_their_goals() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    for (name, text) in [
        (
            "main.pl",
            ":- multifile p/1. :- reconsult(a), use_module(sub/b). p(3).",
        ),
        ("a.pl", "p(1)."),
        ("sub/b.pl", "p(2)."),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (program, ..) = load(read_source(&folder.path().join("main.pl")).unwrap().0);
    let clauses = program.predicates()[0].clauses.iter();
    let terms: Vec<_> = clauses.map(|clause| clause.term.clone()).collect();
    assert_eq!(
        terms,
        ["p(1)", "p(2)", "p(3)"].map(|text| parse(text).unwrap())
    );
}

#[test]
fn a_file_cannot_include_itself() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.pl"), ":- include(b). a.").unwrap();
    std::fs::write(
        folder.path().join("b.pl"),
        ":- include(a). :- ensure_loaded(a). b.",
    )
    .unwrap();
    let (program, _, diagnostics) = load(read_source(&folder.path().join("a.pl")).unwrap().0);
    assert_eq!((program.predicates().len(), diagnostics.len()), (2, 1));
    assert!(diagnostics[0].message.ends_with("includes itself"));
}

#[test]
fn the_call_graph_sees_through_meta_calls() {
    let graph = CallGraph::new(&load_text(
        "top :- \\+ a(_), phrase(([x], g, {leaf}), _).
         a(X) :- setof(Y, Z^b(Y, Z), X).
         b(X, _) :- maplist([Y]>>a(Y), X), leaf.
         leaf.",
    ));
    let [top, a, b, leaf] =
        [("top", 0), ("a", 1), ("b", 2), ("leaf", 0)].map(|(name, arity)| indicator(name, arity));
    assert_eq!(
        graph.callees(top),
        [a, indicator("phrase", 2), indicator("g", 2), leaf]
    );
    assert_eq!(graph.components(), [vec![leaf], vec![a, b], vec![top]]);
    assert!(graph.is_recursive(b) && !graph.is_recursive(top));
    assert!(graph.reachable(a).contains(&leaf) && !graph.reachable(a).contains(&top));
}
