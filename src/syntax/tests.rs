//! The reader and the writer, by example and against each other.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::term::{Atom, Builder, FlatTerm, Number, Symbol};

fn canonical(text: &str) -> String {
    let options = WriteOptions {
        ignore_ops: true,
        ..WriteOptions::QUOTED
    };
    let term = parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    write_term(term.view(), Operators::standard(), &options)
}

fn read_all(text: &str) -> Vec<Result<ReadTerm, SyntaxError>> {
    let mut reader = Reader::new(Source::new("test", None, text.into()));
    std::iter::from_fn(|| reader.read(Operators::standard(), &ReadFlags::default())).collect()
}

#[test]
fn reads_standard_syntax() {
    for (text, expected) in [
        ("a - b - c ^ d ^ e", "-(-(a,b),^(c,^(d,e)))"),
        ("p :- \\+ q, r ; s", ":-(p,;(','(\\+(q),r),s))"),
        ("- 1 + -(2) - - a", "-(+(-1,-(2)),-(a))"),
        ("[X, _, X | \"a\"]", "'.'(_G0,'.'(_G1,'.'(_G0,'.'(97,[]))))"),
        ("f(-, {a}, 'it''s\\x41\\')", "f(-,{}(a),'it\\'sA')"),
        (
            "f(0'a, 0''', 0'\\n, 0xff, 0b11, 1.5e3)",
            "f(97,39,10,255,3,1500.0)",
        ),
        (
            "f(-9223372036854775808, 9223372036854775808)",
            "f(-9223372036854775808,9223372036854775808)",
        ),
        ("été(Ça,\u{a0}猫, →) /* c */ % d", "été(_G0,猫,→)"),
    ] {
        assert_eq!(canonical(text), expected);
    }
}

#[test]
fn reads_common_extensions_unless_iso_is_set() {
    let iso = ReadFlags {
        iso: true,
        ..ReadFlags::default()
    };
    for (text, expected) in [
        ("X \\== table", "\\==(_G0,table)"),
        ("X = table, Y = mode", "','(=(_G0,table),=(_G1,mode))"),
        ("f(mode-fast, X = +)", "f(-(mode,fast),=(_G0,+))"),
        (
            ":- dynamic mode/2, is/2",
            ":-(dynamic(','(/(mode,2),/(is,2))))",
        ),
        (":- table is/2", ":-(table(/(is,2)))"),
        ("a :- mode, \\+ table", ":-(a,','(mode,\\+(table)))"),
        ("assert(a :- b)", "assert(:-(a,b))"),
        ("X = \\+ a, b", "','(=(_G0,\\+(a)),b)"),
        ("f(1e-3, 2e2)", "f(0.001,200.0)"),
        ("f(16'ff, 1_000)", "f(255,1000)"),
        ("'\\e\\u00e9'", "'\\x1b\\é'"),
    ] {
        assert_eq!(canonical(text), expected);
        assert!(
            read_term(text, Operators::standard(), &iso).is_err(),
            "{text}"
        );
    }
    assert_eq!(canonical(":- mode p(+,-,?)"), ":-(mode(p(+,-,?)))");
}

#[test]
fn errors_name_the_mistake_and_its_place() {
    for (text, place, words) in [
        ("p(‘a’).", "‘", "curly quote"),
        ("p(a b).", "b", "missing before `b`"),
        ("p(a)\nq(b).", ")", "a dot is missing"),
        ("p (a).", "(", "no space"),
        ("P(a).", "P", "variable"),
        ("p([a).", ")", "`]` is expected"),
        ("p(a.", ".", "`)` is missing"),
        ("p :- X <= 1.", "<=", "=<"),
        ("a = b = c.", "=", "priority clash"),
        ("p('a\\q').", "'a\\q'", "unknown escape"),
        ("p. /* q.\nr.", "/* q.", "never closed"),
        ("p(a)", ")", "does not end with a dot"),
    ] {
        let error = read_all(text).into_iter().find_map(Result::err).unwrap();
        assert_eq!(&text[error.span.range()], place, "{text}");
        assert!(error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn reading_goes_on_after_an_error() {
    let reads = read_all("#!/bin/lariat\na. b c. write('d).\ne. % end");
    let right: Vec<bool> = reads.iter().map(Result::is_ok).collect();
    assert_eq!(right, [true, false, false, true]);
}

#[test]
fn every_subterm_has_its_span() {
    let text = "p(X, _Y) :- (q ; [X, 1]).";
    let read = read_all(text).remove(0).unwrap();
    let parts: Vec<&str> = read.spans.iter().map(|span| &text[span.range()]).collect();
    assert_eq!(
        parts[1..],
        [
            "p(X, _Y)",
            "X",
            "_Y",
            "q ; [X, 1]",
            "q",
            "[X, 1]",
            "X",
            "1]",
            "1",
            "]"
        ]
    );
    assert_eq!(read.singletons, [1]);
}

#[test]
fn finds_the_end_of_a_clause() {
    assert_eq!(clause_end("X = 'a. b', Y = 0'. , Z =.. 1.5 % c.\n"), None);
    assert_eq!(clause_end("a.% b."), Some(2));
}

#[test]
fn parses_numbers_alone() {
    assert_eq!(parse_number(" /**/ -0x10"), Ok(Number::Int(-16)));
    assert_eq!(parse_number("1e2"), Ok(Number::Float(100.0)));
    for text in ["", "1 ", "1.", "a", "1+1", "--1"] {
        assert!(parse_number(text).is_err(), "{text}");
    }
}

#[test]
fn decodes_files_as_people_save_them() {
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    for (bytes, expected) in [
        ("\u{feff}é.\r\n".into(), Encoding::Utf8),
        (b"\xe9.\r".to_vec(), Encoding::Windows1252),
        (utf16(u16::to_be_bytes, "\u{feff}é.\n"), Encoding::Utf16),
        (utf16(u16::to_le_bytes, "é.\r\n"), Encoding::Utf16),
    ] {
        let (source, encoding) = decode("test", None, bytes);
        assert_eq!((source.text.as_str(), encoding), ("é.\n", expected));
    }
}

#[test]
fn writes_no_more_than_is_needed() {
    for text in [
        "a:-b,c",
        "- (1)",
        "- -1",
        "1- -1",
        "- -a",
        "- (-)",
        "(a+b)*c",
        "a mod (b+c)",
        "[a,(b,c)|d]",
        "{a,b}",
        "f(;,'|',',','a b')",
        "\\+ (a,b)",
        "f(1.0e22,1.0e-7,0.1,-0.0)",
        "'\\n'",
    ] {
        assert_eq!(writeq(parse(text).unwrap().view()), text);
    }
}

#[test]
fn marks_what_it_leaves_out() {
    let term = parse("f([1,2,3,4,5], g(h(i(j))), k)").unwrap();
    let write = |options| write_term(term.view(), Operators::standard(), &options);
    assert_eq!(
        write(WriteOptions {
            max_depth: Some(3),
            ..WriteOptions::QUOTED
        }),
        "f([1,2,3|...],g(h(...)),k)"
    );
    assert_eq!(
        write(WriteOptions {
            max_length: Some(4),
            ..WriteOptions::SPACED
        }),
        "f([1, 2|...], ...)"
    );
}

#[test]
fn lays_out_clauses() {
    let text =
        "p(A, _) :-\n    (   q(A),\n        r\n    ->  A = [B|B]\n    ;   \\+ s\n    ),\n    !.\n";
    assert_eq!(
        portray_clause(parse(text).unwrap().view(), Operators::standard(), &[]),
        text
    );
}

#[test]
fn depth_costs_no_stack() {
    let depth = 100_000;
    for (open, close) in [("f(", ")"), ("[", "]"), ("a+", ""), ("a,", ""), ("\\ ", "")] {
        let term = parse(&(open.repeat(depth) + "z" + &close.repeat(depth))).unwrap();
        assert!(parse(&portray_clause(term.view(), Operators::standard(), &[])).unwrap() == term);
    }
}

const NAMES: &[&str] = &[
    "a", "-", "+", "*", "^", ",", "|", ";", "->", ":-", "\\+", "=", "/", ".", "[]", "{}", "",
    "A b", "é", "→", "'", "\n", "mod", "table", "e", "pre", "post", "!", "\\", "/*",
];

/// A term from its symbols in pre-order, closed with atoms if they run out.
fn any_term() -> impl Strategy<Value = FlatTerm> {
    let name = prop::sample::select(NAMES).prop_map(Atom::new);
    let symbol = prop_oneof![
        8 => (name, 0..3u32).prop_map(|(name, arity)| Symbol::Struct { name, arity, len: 0 }),
        1 => (0..3u32).prop_map(Symbol::Var),
        2 => (-2..3i64).prop_map(Symbol::Int),
        1 => any::<f64>().prop_map(|value| Symbol::Float(value.to_bits())),
    ];
    prop::collection::vec(symbol, 1..12).prop_map(|symbols| {
        let (mut builder, mut symbols) = (Builder::new(), symbols.into_iter());
        while builder.position() == 0 || builder.is_open(0) {
            match symbols.next().unwrap_or(Symbol::Atom(Atom::TRUE)) {
                Symbol::Struct { name, arity, .. } => builder.open(name, arity),
                leaf => builder.leaf(leaf),
            }
        }
        builder.finish().view().canonical()
    })
}

fn with_unusual_operators() -> Operators {
    let mut operators = Operators::default();
    for (priority, specifier, name) in [
        (200, Specifier::Fy, "pre"),
        (200, Specifier::Yf, "post"),
        (500, Specifier::Xfy, "e"),
        (700, Specifier::Fx, "A b"),
    ] {
        operators
            .define(priority, specifier, Atom::new(name))
            .unwrap();
    }
    operators
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back(term in any_term(), spacing: bool, ignore_ops in prop::bool::weighted(0.1), iso: bool) {
        let (operators, flags) = (with_unusual_operators(), ReadFlags { iso, ..ReadFlags::default() });
        let options = WriteOptions { spacing, ignore_ops, ..WriteOptions::QUOTED };
        let mut texts = vec![write_term(term.view(), &operators, &options) + " ."];
        if term.view().split(Atom::NECK).is_none_or(|[_, body]| body.as_atom() != Some(Atom::TRUE)) {
            texts.push(portray_clause(term.view(), &operators, &[]));
        }
        for text in texts {
            let read = read_term(&text, &operators, &flags).map(|read| read.term);
            prop_assert_eq!(read, Ok(term.clone()), "{}", text);
        }
    }

    #[test]
    fn any_text_is_read_or_refused_in_place(
        term in any_term(),
        noise in "([\\]\\[(){},|'\"`\\\\.%/* \n_Xaeux019+-]|0'|\\PC){0,12}",
        position in 0..40usize,
    ) {
        let mut text = writeq(term.view()) + ".";
        text.insert_str(text.floor_char_boundary(position), &noise);
        for text in [text, noise] {
            for read in read_all(&text) {
                let spans = read.map_or_else(|error| vec![error.span], |read| read.spans.into());
                prop_assert!(spans.iter().all(|span| text.get(span.range()).is_some()));
            }
            let covered: usize = highlight(&text).iter().map(|(_, span)| span.range().len()).sum();
            prop_assert!(covered >= text.split_whitespace().map(str::len).sum());
            prop_assert!(parse_number(&text).is_err() || !is_blank(&text));
        }
    }
}
