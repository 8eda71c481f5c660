//! The first fix for each kind of mistake, what is called kept, and the bytes of mended files.

use std::fs;
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tempfile::NamedTempFile;

use super::case::Case;
use super::edits::propose;
use super::judge::Candidate;
use super::*;
use crate::interpreter::{Workbench, consult_file, read_query, sandbox};
use crate::loops::LoopReport;
use crate::program::{Clause, load_text};
use crate::transform::tests::{horn_program, least_model};

struct Looping {
    file: NamedTempFile,
    bench: Workbench,
    query: Clause,
    report: LoopReport,
}

fn looping(program: &[u8], query: &str) -> Option<Looping> {
    let (file, machine) = (NamedTempFile::new().unwrap(), &mut sandbox());
    fs::write(&file, program).unwrap();
    consult_file(machine, file.path()).unwrap().unwrap();
    let (query, mut bench) = (
        read_query(machine, query).unwrap(),
        Workbench::new(machine, None),
    );
    let summary = diagnose(&mut bench, &query, Duration::from_millis(60), 64 << 20);
    let report = summary.findings.loops.last()?.clone();
    Some(Looping {
        file,
        bench,
        query,
        report,
    })
}

impl Looping {
    fn best(&mut self) -> Fix {
        let found = find_fixes(&mut self.bench, &self.query, &self.report, Effort::UNTIMED);
        found.fixes.into_iter().next().expect("a fix")
    }

    /// The program after each edit that is said to keep the meaning, whether or not it then ends.
    fn kept(&mut self) -> Vec<String> {
        let case = Case::new(&mut self.bench, &self.query, &self.report, 12_000, 100_000);
        let texts = |case: Case| {
            let edits = propose(&case);
            let kept = edits.iter().filter(|it| it.keeps_meaning);
            kept.filter_map(|it| Some(Candidate::new(&case, vec![it], 0)?.change?.text()))
                .collect()
        };
        case.map(texts).unwrap_or_default()
    }
}

/// A case is a program, a line `?- Query`, and lines `kept:` or `changed:` with parts of the result.
#[test]
fn the_first_fix_is_the_one_that_was_meant() {
    for case in include_str!("tests.txt").split("\n\n") {
        let (program, rest) = case.split_once("?- ").unwrap();
        let (query, expected) = rest.split_once('\n').unwrap();
        let fix = looping(program.as_bytes(), query).expect(case).best();
        let result = fix.change.map_or(fix.query, |it| it.text());
        for line in expected.lines() {
            let (meaning, part) = line.split_once(": ").unwrap();
            let holds = result.contains(&part.replace("\\n", "\n"))
                && fix.keeps_meaning == (meaning == "kept");
            assert!(
                holds,
                "{case}\n{}, kept: {}\n{result}",
                fix.title, fix.keeps_meaning
            );
        }
    }
}

#[test]
fn what_may_change_the_meaning_is_not_called_kept() {
    for (program, query, forbidden) in [
        (
            "p(X) :- p(Y), \\+ e(Y, X). p(a). e(a, b).",
            "p(X)",
            ":- \\+ e",
        ),
        ("p(X) :- p(Y), e(Y, X), !. p(a). e(a, b).", "p(X)", ":- e(Y"),
        (
            "p(X) :- p(Y), e(Y, X). p(a). e(a, b) :- write(b).",
            "p(X)",
            ":- e(Y",
        ),
        (
            "p(X) :- p(Y), e(Y, X). p(a). e(X, b) :- var(X).",
            "p(X)",
            ":- e(Y",
        ),
        ("p(a) :- p(b), !. p(b) :- p(a).", "p(X)", "table"),
        ("s --> s, [a]. s --> [b].", "phrase(s, [c])", "[a], s"),
        (
            "q(a, b, c). q(X, Y, Z) :- q(Y, Z, X).",
            "q(X, Y, Z)",
            "directly",
        ),
        (
            "c([], 0). c([_|T], N) :- c(T, M), N is M + 1. c(x, N) :- N is -1.",
            "c(L, 2)",
            "N > 0",
        ),
        (
            "d([], []). d([X|Xs], R) :- d(Xs, T), R = [X, X|T].",
            "d(L, [a, a])",
            "same_length",
        ),
        ("c(L) :- length(L, N), write(N), N < 2.", "c(L)", "between"),
    ] {
        let kept = looping(program.as_bytes(), query).expect(program).kept();
        assert_eq!(kept.iter().find(|it| it.contains(forbidden)), None);
    }
    let reverse = b"r([], []). r([X|Xs], R) :- r(Xs, T), append(T, [X], R).";
    assert!(
        looping(reverse, "r(L, [a, b])")
            .unwrap()
            .kept()
            .iter()
            .any(|it| it.contains("same_length"))
    );
}

#[test]
fn a_file_keeps_its_encoding_and_is_given_back_byte_for_byte() {
    let text = |body: &str| {
        format!(
            "% caf\u{e9}\nf(0, '\u{e9}').\nf(N, X) :-\n{body}\tM is N - 1, % \u{e9}\n\tf(M, X)."
        )
    };
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    type Form<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let forms: [Form; 8] = [
        &|it| it.into(),
        &|it| format!("\u{feff}{it}\n").into(),
        &|it| (it.replace('\n', "\r\n") + "\r\n\x1a").into(),
        &|it| it.replace('\n', "\r").into(),
        &|it| it.replacen('\n', "\r\n", 2).into(),
        &|it| it.chars().map(|it| it as u8).collect(),
        &|it| {
            utf16(
                &format!("\u{feff}{}", it.replace('\n', "\r\n")),
                u16::to_le_bytes,
            )
        },
        &|it| utf16(it, u16::to_be_bytes),
    ];
    for (number, form) in forms.into_iter().enumerate() {
        let (before, after) = (form(&text("")), form(&text("\tN > 0,\n")));
        let mut looping = looping(&before, "f(2, X)").unwrap();
        let change = looping.best().change.unwrap();
        let undo = change.write().unwrap();
        assert_eq!(fs::read(&looping.file).unwrap(), after, "form {number}");
        assert!(change.write().is_err());
        undo.write().unwrap();
        assert_eq!(fs::read(&looping.file).unwrap(), before, "form {number}");
        assert!(undo.write().is_err());
    }
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn an_edit_that_keeps_the_meaning_keeps_the_least_model(
        text in horn_program(),
        law in prop::sample::select(&["p(X, Y) :- p(Y, X).\n", "p(X, Z) :- p(X, Y), p(Y, Z).\n", ""]),
    ) {
        let text = law.to_owned() + &text;
        let looping = looping(text.as_bytes(), "p(a, Y)");
        prop_assume!(looping.is_some());
        let model = least_model(&load_text(&text));
        for edited in looping.unwrap().kept() {
            let mut new = least_model(&load_text(&edited));
            new.retain(|fact| !fact.contains('_'));
            prop_assert_eq!(&new, &model, "{}", edited);
        }
    }
}
