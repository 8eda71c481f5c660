//! Every predicate, internal ones too, called with random and ill-typed arguments.

use std::time::{Duration, Instant};

use crate::interpreter::{Outcome, Run, read_query, sandbox};
use crate::machine::Machine;
use crate::program::Record;
use crate::support::random::Random;
use crate::syntax::quote_atom;

const ARGUMENTS: &[&str] = &[
    "X",
    "Y",
    "_",
    "Cyclic",
    "Ring",
    "Waits",
    "0",
    "1",
    "2",
    "-1",
    "99",
    "1152921504606846976",
    "-100000000000000000000",
    "0.5",
    "-1.0e300",
    "a",
    "[]",
    "''",
    "true",
    "fail",
    "!",
    "'é𝄞'",
    "\"text\"",
    "`codes`",
    "f()",
    "f(X)",
    "f(a, b)",
    "[X]",
    "[a|X]",
    "[a|b]",
    "[1, 2, 3]",
    "[a-1, b-2]",
    "[[1], [X]]",
    "a/1",
    "X/Y",
    "a:b",
    "X:Y",
    "(a, b)",
    "(a :- b)",
    "X+1",
    "1..3",
    "member(X, [1, 2])",
    "user_output",
    "user_input",
    "'$VAR'(1)",
    "'$at'(true, 0, [])",
    "'$frame'(3, [])",
    "resume(f(a))",
    "feed(0, 0, a, f(a))",
    "'$stream'(7)",
];

fn run(machine: &mut Machine, goal: &str) -> Outcome {
    let setup = "Cyclic = f(Cyclic), Ring = [a|Ring], dif(Waits, a)";
    let text = format!("{setup}, call_with_inference_limit(({goal}, fail), 2000, _)");
    let query = read_query(machine, &text).unwrap_or_else(|error| panic!("{text}: {error}"));
    // It only cuts short a sleep or a huge number: no outcome is expected of it.
    machine.limits.deadline = Some(Instant::now() + Duration::from_millis(20));
    let plan = Run::plan(machine);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        Run::once(machine, &query, plan).outcome
    }));
    outcome.unwrap_or_else(|_| panic!("?- {goal}."))
}

fn goal(record: &Record, random: &mut Random) -> String {
    let (name, arity) = (quote_atom(record.indicator.name), record.indicator.arity);
    let arguments: Vec<_> = (0..arity).map(|_| random.pick(ARGUMENTS)).collect();
    match arity {
        0 => format!("({name})"),
        _ => format!("{name}({})", arguments.join(", ")),
    }
}

fn machine(dialect: &str) -> Machine {
    let mut machine = sandbox();
    run(
        &mut machine,
        &format!("op(450, xfx, ..), set_prolog_flag(dialect, {dialect})"),
    );
    machine.limits.memory = 4 << 20;
    machine
}

#[test]
fn no_arguments_make_a_predicate_panic() {
    let mut random = Random::new(1);
    for record in Record::public() {
        for dialect in ["lariat", "swi"] {
            let mut machine = machine(dialect);
            for _ in 0..1 + 2 * record.indicator.arity {
                run(&mut machine, &goal(record, &mut random));
            }
        }
    }
}

#[test]
fn no_program_reaches_an_internal_predicate() {
    let (mut random, mut machine) = (Random::new(2), machine("lariat"));
    for record in Record::all().filter(|it| !it.is_public()) {
        let goal = goal(record, &mut random);
        let ways = [
            goal.clone(),
            format!("system:{goal}"),
            format!("'$at'({goal}, 0, [])"),
            format!("clause(ord_intersection(_, _), foldl(Module:_, _, _, _)), Module:{goal}"),
        ];
        for way in ways {
            let caught =
                format!("catch(({way}), error(existence_error(procedure, _), _), halt(7))");
            machine.limits.deadline = None;
            let query = read_query(&mut machine, &caught).unwrap();
            let plan = Run::plan(&mut machine);
            let outcome = Run::once(&mut machine, &query, plan).outcome;
            assert!(matches!(outcome, Outcome::Halt(7)), "{way}: {outcome:?}");
        }
    }
}
