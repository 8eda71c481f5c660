//! Holds each record against what its predicate does on random arguments.

use std::rc::Rc;

use super::consult::consult_source;
use super::trial::Unattended;
use super::{new_machine, read_query};
use crate::builtins::io::Streams;
use crate::program::{Effect, Logic, Record, Scope, Solutions, calls, library, resolve};
use crate::syntax::{Source, parse, quote_atom, writeq};
use crate::term::{FlatTerm, Indicator};

const GOALS_PER_RECORD: usize = 14;

/// Arguments for the parameters whose names hold one of the words. The last row is for any other.
const ARGUMENTS: &[(&str, &[&str])] = &[
    (":Arguments", &["[]", "[ok]", "[spy]"]),
    (":", &["ok", "ok", "ok", "spy", "spy(a)"]),
    ("Format", &["'~@'", "'~w'", "x"]),
    (
        "Stream Output",
        &["user_input", "current_output", "atom(x)"],
    ),
    ("Pairs Graph", &["[]", "[b-[], a-[b]]", "[a-[]]"]),
    ("Codes", &["[]", "[97]", "[49]"]),
    (
        "List Set Chars Parts Args Options",
        &["[]", "[a]", "[b, a]", "[1, 2]"],
    ),
    (
        "Low High Length Count Index Number Arity N Code Start",
        &["0", "1", "2", "97"],
    ),
    ("Atom Text Char Name Whole", &["a", "b", "ab", "'1'"]),
    ("", &["a", "b", "0", "1", "f(a)", "[]", "[b, a]"]),
];

#[test]
fn whatever_is_called_has_a_record_and_whatever_has_one_is_defined() {
    let mut machine = new_machine(Streams::sandbox(), Rc::new(Unattended));
    for record in Record::all() {
        let is_found = machine.find(record.indicator).is_some();
        assert_eq!(is_found, record.is_public(), "{}", record.indicator);
    }
    for clause in library::all().iter().flat_map(library::Section::clauses) {
        for called in calls(clause.body_term())
            .iter()
            .filter_map(|it| it.indicator)
        {
            let name = called.name.as_str();
            let is_hook = name.ends_with("_expansion") || name.starts_with("attr");
            let is_provided = resolve(called, Scope::Library, false).is_some();
            assert!(is_provided || is_hook, "{called} has no record");
        }
    }
}

#[test]
fn every_predicate_does_what_its_record_says() {
    let (mut seed, mut broken) = (1_u64, Vec::new());
    let mut random = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1);
        (seed >> 33) as usize % bound
    };
    let mut machine = new_machine(Streams::sandbox(), Rc::new(Unattended));
    let driver = Source::new("driver", None, include_str!("record_tests.pl").into());
    assert!(consult_source(&mut machine, driver).is_ok());
    // A record that allows anything cannot be wrong, and one that stops the clock or the test is left out.
    let is_tested = |it: &&Record| {
        it.effect() < Effect::Edits && !matches!(it.indicator.name.as_str(), "halt" | "sleep")
    };
    for record in Record::public().filter(is_tested) {
        let cases: Vec<_> = (0..GOALS_PER_RECORD.min(1 << record.indicator.arity << 1))
            .map(|_| case(record, &mut random))
            .collect();
        let text = format!(
            "broken([{}], [{}], Found)",
            cases.join(", "),
            claims(record).join(", ")
        );
        let (goal, changed) = (
            read_query(&mut machine, &text).unwrap(),
            machine.last_user_change(),
        );
        let mut query = machine.start(goal);
        if !matches!(machine.next(&mut query), Ok(false)) {
            let found = machine
                .terms()
                .snapshot(*query.variables().last().unwrap(), 100);
            broken.push(format!(
                "{}: {}",
                record.signature,
                writeq(found.term.view())
            ));
        }
        machine.finish(query);
        assert_eq!(
            changed,
            machine.last_user_change(),
            "{} edits",
            record.indicator
        );
    }
    // The same judge must see through false claims.
    let lies = "forall(member(Claim-Goal-Instance, [logical-var(_)-var(a), logical-atom(_)-atom(a), silent-nl-nl,
        at_most(1)-between(1, 2, _)-true, finite-repeat-repeat, grounds(1)-(_ = _)-true, errorless-(_ is a)-true]),
        broken([case(Goal, Instance, [])], [Claim], _))";
    let lies = read_query(&mut machine, lies).unwrap();
    let mut query = machine.start(lies);
    assert!(matches!(machine.next(&mut query), Ok(true)));
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

/// A goal, a ground instance of it, and the predicates that the record says it may call.
fn case(record: &Record, random: &mut impl FnMut(usize) -> usize) -> String {
    let Indicator { name, arity } = record.indicator;
    let mut parameters = record.signature.rsplit('(').next().unwrap().split(',');
    let (mut general, mut ground) = (Vec::new(), Vec::new());
    for _ in 0..arity {
        let parameter = parameters.next().unwrap_or("Codes");
        let fits = |words: &str| words.split(' ').any(|word| parameter.contains(word));
        let (_, choices) = ARGUMENTS.iter().find(|it| fits(it.0)).unwrap();
        let argument = choices[random(choices.len())];
        ground.push(argument.to_owned());
        general.push(match random(if parameter.contains('+') { 8 } else { 3 }) {
            _ if parameter.contains(':') => argument.to_owned(),
            0 => "_".into(),
            1 if argument.starts_with(['[', 'f']) => argument.replace(['a', 'b'], "_"),
            _ => argument.to_owned(),
        });
    }
    let [general, ground] = [general, ground].map(|args| match arity {
        0 => format!("({})", quote_atom(name)),
        _ => format!("{}({})", quote_atom(name), args.join(", ")),
    });
    let written = parse(&general).unwrap();
    let callee =
        |it: Option<Indicator>| it.map_or("_".into(), |it| writeq(FlatTerm::from(it).view()));
    let callees: Vec<_> = calls(written.view())
        .iter()
        .map(|it| callee(it.indicator))
        .collect();
    format!("case({general}, {ground}, [{}])", callees.join(", "))
}

fn claims(record: &Record) -> Vec<String> {
    let stated = [
        (
            "silent",
            matches!(record.effect(), Effect::None | Effect::Inspects),
        ),
        ("repeatable", record.effect() <= Effect::Inspects),
        (
            "logical",
            record.logic() <= Logic::Moded && record.effect() <= Effect::Inspects,
        ),
        ("binds_nothing", record.traits.binds_nothing),
        ("never_fails", record.traits.never_fails),
        ("errorless", record.traits.errorless),
        ("at_most(0)", record.solutions() == Solutions::None),
        ("at_most(1)", record.solutions() == Solutions::AtMostOne),
        ("finite", record.solutions() == Solutions::Finite),
    ];
    let mut claims: Vec<String> = stated
        .iter()
        .filter(|it| it.1)
        .map(|it| it.0.into())
        .collect();
    for position in 0..record.indicator.arity as usize {
        if record.grounds.contains(position) {
            claims.push(format!("grounds({})", position + 1));
        }
        if matches!(record.solutions(), Solutions::Endless { unless } if unless.contains(position))
        {
            claims.push(format!("finite_given({})", position + 1));
        }
    }
    claims
}
