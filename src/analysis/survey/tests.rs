//! Results that are reused, across predicates and across edits, against those from scratch.

use super::*;
use crate::analysis::termination::Writer;
use crate::analysis::{Outcome, Verdict, analyze};
use crate::program::load_text;
use crate::support::reference::{End, solve};

#[derive(Default)]
struct Surveyed {
    summaries: Vec<Summary>,
    reused: Vec<String>,
    /// Each as its mode and the line of its loop.
    hazards: Vec<(String, usize)>,
}

fn posed(text: &str) -> Problem {
    let (program, operators) = (load_text(text), Default::default());
    Problem { program, operators }
}

fn surveyed(problem: &Problem, extent: Extent, memory: &mut Memory) -> Surveyed {
    let plan = Plan {
        extent,
        strategy: Strategy::default(),
        timeout: Duration::MAX,
        interrupt: Arc::default(),
    };
    let mut found = Surveyed::default();
    survey(problem, &plan, memory, &mut |news| {
        match news {
            News::Hazards(all) => found.hazards.extend(all.iter().map(|it| {
                let line = it.verdict.location.as_ref().map_or(0, |it| it.line());
                (it.verdict.query.text(&problem.operators), line)
            })),
            News::Summary {
                summary, is_reused, ..
            } => {
                found
                    .reused
                    .extend(is_reused.then(|| summary.predicate.to_string()));
                found.summaries.push(summary.clone());
            }
        }
        true
    });
    found
}

fn modes_of(text: &str) -> Vec<Summary> {
    surveyed(&posed(text), Extent::Modes, &mut Memory::default()).summaries
}

fn conditions(summary: &Summary) -> Vec<String> {
    let found = summary.conditions(true).into_iter();
    found
        .map(|it| it.verdict.query.text(&Default::default()))
        .collect()
}

fn verdicts<'a>(found: &'a Surveyed, problem: &'a Problem) -> impl Iterator<Item = Verdict> + 'a {
    found.summaries.iter().flat_map(|summary| {
        let modes = summary.modes().into_iter();
        modes.map(|mode| summary.verdict(&mode, &problem.operators))
    })
}

#[test]
fn few_of_a_thousand_modes_are_analysed() {
    for body in ["", "!, write(A), "] {
        let head = "w(A, _, s(C), D, E, F, G, H, I, s(J))";
        let found = modes_of(&format!("{head} :- {body}w(a, b, C, D, E, F, G, H, I, J)."));
        assert!(found[0].modes().len() == 1024 && found[0].findings.len() < 40);
        let wanted = ["w(o,o,i,o,o,o,o,o,o,o)", "w(o,o,o,o,o,o,o,o,o,i)"];
        assert_eq!(conditions(&found[0]), wanted);
    }
}

#[test]
fn an_instantiation_error_is_no_condition() {
    let found = modes_of("fact(0, 1). fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G.");
    assert_eq!(conditions(&found[0]), ["fact(i,o)"]);
    assert_eq!(found[0].outcome(&vec![false, true]), Outcome::Terminating);
}

#[test]
fn a_long_chain_of_callers_builds_on_one_loop() {
    let links = (1..=450).map(|it| format!("p{it}(X) :- p{}(X).\n", it - 1));
    let found = modes_of(&format!(
        "p0(0).\np0(s(X)) :- p0(X).\n{}",
        links.collect::<String>()
    ));
    let [looping] = found[450].failures()[..] else {
        panic!("one mode loops")
    };
    assert_eq!(conditions(&found[450]), ["p450(i)"]);
    assert_eq!(looping.verdict.outcome, Outcome::NonTerminating);
    assert_eq!(looping.verdict.location.as_ref().unwrap().line(), 2);
}

#[test]
fn a_row_of_conditionals_is_followed() {
    let tests = (0..20).map(|it| format!("(X = {it} -> Y{it} = [] ; Y{it} = Xs), walk(Y{it}), "));
    let tests: String = tests.collect();
    let found = modes_of(&format!(
        "walk([]). walk([_|T]) :- walk(T). p([X|Xs]) :- {tests} p(Xs)."
    ));
    assert_eq!(conditions(&found[1]), ["p(i)"]);
    let tests = tests.replace("Y19 = []", "true");
    let found = modes_of(&format!(
        "walk([]). walk([_|T]) :- walk(T). p([X|Xs]) :- {tests} p(Xs)."
    ));
    assert_ne!(found[1].outcome(&vec![true]), Outcome::Terminating);
}

#[test]
fn a_callers_verdict_assumes_what_its_callees_do() {
    let text = ":- dynamic d/1.\n low(X, f(X)) :- d(X), low(X, _).\n mid(X) :- low(X, X).\n top :- mid(_).\n d(a).";
    let problem = posed(text);
    for found in verdicts(
        &surveyed(&problem, Extent::Modes, &mut Memory::default()),
        &problem,
    ) {
        let is_dynamic = found.assumes.iter().any(|it| it.contains("dynamic d/1"));
        assert!(is_dynamic || found.outcome.ends(), "{found:?}");
    }
}

#[test]
fn an_edit_costs_only_what_reaches_it() {
    let before = "nat(0).\nnat(s(X)) :- nat(X).\nsmall(0).\nboth(X) :- small(X), nat(X).\n\
        apply(G) :- call(G).\nall :- nat(_), later.\n";
    let mut memory = Memory::default();
    let mut after = |text: &str| surveyed(&posed(text), Extent::Both, &mut memory);
    let loop_line = |found: &Surveyed| {
        found
            .hazards
            .iter()
            .find(|it| it.0 == "nat(o)")
            .map(|it| it.1)
    };
    assert!(after(before).reused.is_empty());
    assert_eq!(after(before).reused.len(), 5);
    let moved = format!("\n\n{}", before.replace("small(0)", "small(s(_))"));
    let found = after(&moved);
    assert_eq!(found.reused, ["nat/1", "all/0"]);
    assert_eq!(
        found.summaries[0].failures()[0]
            .verdict
            .location
            .as_ref()
            .unwrap()
            .line(),
        4
    );
    assert_eq!(loop_line(&found), None, "an undefined predicate ends `all`");
    let found = after(&format!("{moved}later."));
    assert_eq!(found.reused, ["nat/1", "small/1", "both/1"]);
    assert_eq!(loop_line(&found), Some(4));
    assert!(!after(&moved).reused.contains(&"all/0".into()));
    assert!(
        after(&format!(":- set_prolog_flag(unknown, fail).\n{moved}"))
            .reused
            .is_empty()
    );
}

/// Three predicates, each of which may call itself and those below it.
fn layer(writer: &mut Writer, level: usize) -> String {
    const CALLEES: [&[&str]; 3] = [&["r"], &["q", "r", "r"], &["p", "q", "q", "r"]];
    writer.callees = CALLEES[level];
    writer.clause(CALLEES[level][0]) + &writer.clause(CALLEES[level][0])
}

#[test]
fn what_is_reused_never_contradicts_a_fresh_analysis_or_a_run() {
    let seeds = std::env::var("SEEDS").map_or(16, |it| it.parse().unwrap());
    let (mut counts, mut reused) = ([0, 0], 0);
    for seed in 0..seeds {
        let (mut writer, mut memory) = (Writer::new(seed), Memory::default());
        writer.is_pure = seed % 2 == 1;
        let mut layers = [0, 1, 2].map(|it| layer(&mut writer, it));
        // With so many predicates, each mode gets the least fuel.
        let padding: String = (0..20).map(|it| format!("pad{it}. ")).collect();
        for level in [seed as usize % 5 % 3, 2] {
            layers[level] = layer(&mut writer, level);
            let text = layers.concat();
            let problem = posed(&format!("{text}{padding}"));
            let found = surveyed(&problem, Extent::Modes, &mut memory);
            reused += found.reused.iter().filter(|it| it.ends_with("/2")).count();
            let proofs = verdicts(&found, &problem).filter(|it| it.outcome.is_proved());
            for verdict in proofs.filter(|it| it.query.predicate().arity > 0) {
                let (query, ends) = (&verdict.query, verdict.outcome.ends());
                let case = format!("seed {seed}: {}\n{text}", query.text(&problem.operators));
                let fresh = analyze(
                    &problem,
                    query,
                    Strategy::default(),
                    &Budget::default().working(100_000),
                );
                assert!(
                    !fresh.outcome.is_proved() || fresh.outcome == verdict.outcome,
                    "{case}"
                );
                match &verdict.witness {
                    None => assert_eq!(writer.endless_instance(&problem, query), None, "{case}"),
                    Some(witness) => {
                        let end = solve(&problem.program, witness.view(), 300).end;
                        assert!(!matches!(end, End::Exhausted | End::Error), "{case}");
                    }
                }
                counts[usize::from(ends)] += 1;
            }
        }
    }
    assert!(
        counts.iter().all(|&it| it > 2 * seeds) && reused as u64 == 2 * seeds,
        "{counts:?} {reused}"
    );
}
