//! Runs the tests in `tests.pl`, and those that need the standard streams connected.

use std::io;
use std::path::Path;

use super::Streams;
use crate::machine::{Abort, Machine, Uncaught};
use crate::program::{Clause, load_text};
use crate::syntax::{parse, quote_atom, writeq};
use crate::term::{Atom, Indicator};

fn machine(streams: Streams) -> Machine {
    let mut machine = Machine::new();
    crate::builtins::install(&mut machine);
    *machine.state() = streams;
    machine
}

fn solve(machine: &mut Machine, goal: &str) -> Result<bool, Uncaught> {
    let mut query = machine.start(Clause::bare(parse(goal).unwrap()));
    let outcome = machine.next(&mut query);
    machine.finish(query);
    outcome
}

fn quoted(path: &Path) -> String {
    quote_atom(Atom::new(path.to_str().unwrap())).into()
}

#[test]
fn prolog_tests_succeed() {
    let program = load_text(include_str!("tests.pl"));
    let test = Indicator::new(Atom::new("test"), 1);
    let mut failures = Vec::new();
    for case in &program.get(test).unwrap().clauses {
        let typed = Box::new("typed(1,\n2).\nline\n".as_bytes());
        let mut machine = machine(Streams::new(
            typed,
            Box::new(io::sink()),
            Box::new(io::sink()),
        ));
        let helpers = program
            .predicates()
            .iter()
            .filter(|predicate| predicate.indicator != test);
        for clause in helpers.flat_map(|helper| &helper.clauses).chain([case]) {
            assert!(machine.consult_clause(Clause::clone(clause)).is_ok());
        }
        let folder = tempfile::tempdir().unwrap();
        let problem = match solve(
            &mut machine,
            &format!("test({})", quoted(&folder.path().join("file"))),
        ) {
            Ok(true) => continue,
            Err(Uncaught::Ball { ball, .. }) => writeq(ball.view()),
            _ => "failed".into(),
        };
        failures.push(format!(
            "line {}: {problem}",
            case.location.as_ref().unwrap().line()
        ));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_closed_pipe_ends_the_run() {
    let (_, pipe) = io::pipe().unwrap();
    let mut machine = machine(Streams::new(
        Box::new(io::empty()),
        Box::new(pipe),
        Box::new(io::sink()),
    ));
    let outcome = solve(&mut machine, "repeat, catch(write(a), _, true), fail");
    assert!(matches!(outcome, Err(Uncaught::Abort(Abort::Halt(0)))));
}

#[test]
fn a_sandbox_changes_no_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "kept.").unwrap();
    let (mut machine, name) = (machine(Streams::sandbox()), quoted(file.path()));
    for change in ["tell", "append", "delete_file"] {
        assert!(solve(&mut machine, &format!("{change}({name})")).is_err());
    }
    assert!(matches!(
        solve(&mut machine, &format!("see({name}), read(kept)")),
        Ok(true)
    ));
}
