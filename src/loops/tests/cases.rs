//! The queries in the comments of the example and test programs.
//!
//! A line `%% ?- Query.` begins a case. `%% with NAME=VALUE ...` changes its settings, and each
//! `%% expect A | B or C` lists what must be among the [`observations`]. If a line
//! `%% proved Reason | A` lists what holds with the prover, those others hold without it.

use std::fs;
use std::path::Path;

use super::*;
use crate::syntax::{WriteOptions, write_term};

#[test]
fn the_papers_examples() {
    check_folder("examples/papers", 100);
}

#[test]
fn everyday_loops_and_their_lookalikes() {
    check_folder("examples/loops", 20);
}

#[test]
fn harder_kinds_of_loop() {
    check_folder("tests/loops", 70);
}

#[test]
fn loops_with_constraints() {
    check_folder("tests/constraints", 20);
}

/// Time runs out after `polls`, times the case's `budget`.
fn check_folder(folder: &str, polls: u64) {
    let (mut faults, mut cases) = (Vec::new(), 0);
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = file.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        for case in text.split("\n%% ?- ").skip(1) {
            cases += 1;
            let lines = |key| {
                case.lines()
                    .filter_map(move |line: &str| line.strip_prefix(key))
            };
            let expected: Vec<_> = lines("%% expect ").collect();
            let proof = lines("%% proved ")
                .next()
                .map(|it| format!("loop | proved | because {it}"));
            let found = [
                fault(&text, case, polls, proof.is_none(), &expected.join(" | ")),
                proof.and_then(|proof| fault(&text, case, 50 * polls, true, &proof)),
            ];
            faults.extend(
                found
                    .iter()
                    .flatten()
                    .map(|fault| format!("{}: {fault}", path.display())),
            );
        }
    }
    assert!(cases > 0 && faults.is_empty(), "\n{}", faults.join("\n"));
}

fn fault(
    program: &str,
    case: &str,
    mut polls: u64,
    has_prover: bool,
    expected: &str,
) -> Option<String> {
    let query = case.lines().next()?;
    let lines = |key| case.lines().filter_map(move |line| line.strip_prefix(key));
    let mut plan = plan("auto", None);
    plan.prover = plan.prover.filter(|_| has_prover);
    for (name, value) in lines("%% with ")
        .flat_map(str::split_whitespace)
        .filter_map(|word| word.split_once('='))
    {
        let settings = &mut plan.settings;
        match name {
            "check" => settings.checks = value.parse().unwrap(),
            "d" => settings.depth_bound = value.parse().unwrap(),
            "r" => settings.repetitions = value.parse().unwrap(),
            "on_loop" => {
                settings.action = Action::ALL
                    .into_iter()
                    .find(|action| action.name() == value)
            }
            "history" => {
                settings.history = History::ALL
                    .into_iter()
                    .find(|history| history.name() == value)
                    .unwrap()
            }
            "max_answers" => plan.max_answers = value.parse().ok(),
            "budget" => polls *= value.parse::<u64>().unwrap(),
            _ => panic!("there is no setting {name}"),
        }
    }
    let observed = observations(&run(&mut consult(program), query, plan, polls));
    let is_met = |wish: &&str| {
        wish.split(" or ")
            .any(|option| observed.iter().any(|fact| fact == option))
    };
    let unmet: Vec<_> = expected.split(" | ").filter(|wish| !is_met(wish)).collect();
    let observed: Vec<_> = observed
        .iter()
        .map(|fact| fact.chars().take(100).collect::<String>())
        .collect();
    (!unmet.is_empty()).then(|| {
        format!(
            "{query}\n  wanted {}\n  got {}",
            unmet.join(" | "),
            observed.join(" | ")
        )
    })
}

/// How the query ended, its answers, and all about its last report.
fn observations(run: &Run) -> Vec<String> {
    let answers: Vec<_> = run.answers.iter().map(shape).collect();
    let mut distinct = answers.clone();
    distinct.sort();
    distinct.dedup();
    let complete = run.outcome == Outcome::Exhausted && !run.findings.lossy();
    let mut facts = vec![
        format!("{:?}", run.outcome).to_lowercase(),
        format!("count {}", answers.len()),
        format!("answers {}", answers.join(" ")),
        format!("distinct {}", distinct.join(" ")),
        if complete { "complete" } else { "incomplete" }.to_owned(),
    ];
    let Some(report) = run.findings.loops.last() else {
        facts.push("no report".to_owned());
        return facts;
    };
    let repeated = report
        .chain
        .iter()
        .filter(|link| link.repeats)
        .map(|link| shape(&link.goal));
    facts.extend([
        report.predicate.to_string(),
        format!("{:?}", report.certainty).to_lowercase(),
        format!("by {}", report.check),
        format!("chain {}", repeated.collect::<Vec<_>>().join(" ")),
        report.hint.as_ref().map_or("no hint".to_owned(), |hint| {
            format!("hint {}", variant_name(hint))
        }),
    ]);
    facts.extend(
        report
            .obstacle
            .map(|obstacle| format!("obstacle {obstacle:?}")),
    );
    facts.extend(
        report
            .location
            .iter()
            .map(|at| format!("at line {}", at.line())),
    );
    let mut clauses: Vec<_> = (report.chain.iter())
        .filter_map(|link| Some(link.clause.as_ref()?.number.to_string()))
        .collect();
    clauses.dedup();
    facts.push(format!("clauses {}", clauses.join(" ")));
    facts.extend(
        report
            .reason
            .iter()
            .map(|it| format!("because {}", variant_name(it))),
    );
    facts.extend(report.symptoms.iter().map(symptom));
    facts
}

fn symptom(symptom: &Symptom) -> String {
    use Symptom::*;
    let detail = match symptom {
        Falls { argument, values } | Rises { argument, values } | Circles { argument, values } => {
            format!(
                " {argument}: {}",
                values.iter().map(shape).collect::<Vec<_>>().join(" ")
            )
        }
        Grows { argument, .. } | CyclicTerm { argument } | Unbound { argument } => {
            format!(" {argument}")
        }
        Rejected {
            by: Some(place), ..
        } => format!(" in line {}", place.line()),
        Collected { by, .. } => format!(" by {by}"),
        _ => String::new(),
    };
    variant_name(symptom) + &detail
}

fn variant_name(value: impl std::fmt::Debug) -> String {
    format!("{value:?}")
        .chars()
        .take_while(char::is_ascii_alphabetic)
        .collect()
}

/// A term with every variable as `_`.
fn shape(term: &FlatTerm) -> String {
    let options = WriteOptions {
        var_name: Some(&|_| "_".to_owned()),
        ..WriteOptions::QUOTED
    };
    write_term(term.view(), crate::syntax::Operators::standard(), &options)
}
