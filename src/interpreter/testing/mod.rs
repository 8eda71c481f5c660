//! Unit tests, as SWI-Prolog's plunit has them.
//!
//! A unit is a module, so its helpers clash with nothing. Its `test/1,2` clauses are kept here and not
//! in the database, and each runs as a query of its own, under its own loop watch and time limit.

mod attempt;
mod verdict;

use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::{cures, settings};
use crate::builtins::io::{Streams, write_line};
use crate::machine::{Abort, Builtin, Cell, Exception, Machine, Next, Object, Result, builtins};
use crate::program::{Clause, Diagnostic, Directive, declarations};
use crate::syntax::{DoubleQuotes, ReadFlags, writeq};
use crate::term::{Atom, FlatTerm, Term, atom};
use attempt::{Attempt, Tally};

/// For a test that nothing gives another.
const TIME_LIMIT: Duration = Duration::from_secs(10);

pub const BUILTINS: &[Builtin] = builtins! {
    /// Begins a unit: up to end_tests/1, each clause of test(Name) or test(Name, Options) is a test.
    control "begin_tests(+Unit) is edits det declares" => |m, a| begin(m, a[0], Cell::NIL);
    /// As begin_tests/1, with the Options blocked/1, condition/1, setup/1, cleanup/1 and timeout/1.
    control "begin_tests(+Unit, +Options) is edits det declares" => |m, a| begin(m, a[0], a[1]);
    /// Ends a unit.
    control "end_tests(+Unit) is edits det declares" => |m, a| {
        let module = module_of(m.expect_atom(a[0])?);
        match m.user_location().filter(|_| m.modules().current() == module) {
            Some(end) => m.modules_mut().end_region(end.span.end),
            None => return Err(m.existence_error(Object::UnitTest, a[0])),
        }
        if let Some(outer) = m.state::<Units>().outer_quotes.take() {
            m.state::<ReadFlags>().double_quotes = outer;
        }
        Ok(Next::Succeed)
    };
    /// Runs every test, says how many passed, and fails if any did not. A test that loops is reported and fails.
    "run_tests" => |m, _| run(m, None);
    /// Runs a Unit, a Unit:Test, or a list of these.
    "run_tests(+Which)" => |m, a| run(m, Some(a[0]));
    /// With timeout(Seconds), sets the time limit of each test; 0 is none. Other Options are ignored.
    "set_test_options(+Options) is changes det" => |m, a| {
        let options = m.snapshot(a[0])?.term;
        let chosen = attempt::time_limit(&declarations::members(options.view()));
        let units = m.state::<Units>();
        units.limit = chosen.or(units.limit);
        Ok(true)
    };
};

#[derive(Clone)]
struct Unit {
    name: Atom,
    /// `begin_tests(Name, Options)`, with its place.
    declaration: Rc<Clause>,
    tests: Vec<Rc<Clause>>,
}

#[derive(Default)]
struct Units {
    all: Vec<Unit>,
    /// The time limit that `set_test_options/1` chose, which may be none.
    limit: Option<Option<Duration>>,
    /// What double quotes meant before the open unit. In SWI-Prolog each module begins with strings.
    outer_quotes: Option<DoubleQuotes>,
}

fn module_of(unit: Atom) -> Atom {
    Atom::new(&format!("plunit_{unit}"))
}

fn begin(m: &mut Machine, unit: Cell, options: Cell) -> Result<Next> {
    let name = m.expect_atom(unit)?;
    let Some(start) = m
        .user_location()
        .filter(|_| !m.modules().loading.is_empty())
    else {
        m.warn(Diagnostic::warning(
            "test",
            "begin_tests/1 is a directive: write it in a file, after `:-`",
        ));
        return Ok(Next::Fail);
    };
    m.modules_mut().begin_region(module_of(name), start.clone());
    if m.is_swi() {
        let quotes = &mut m.state::<ReadFlags>().double_quotes;
        let outer = std::mem::replace(quotes, DoubleQuotes::String);
        m.state::<Units>().outer_quotes = Some(outer);
    }
    let declaration = m.new_compound(atom!("begin_tests"), &[unit, options]);
    let declaration = Rc::new(Clause {
        location: Some(start),
        ..Clause::bare(m.snapshot(declaration)?.term)
    });
    let tests = Vec::new();
    m.state::<Units>().all.push(Unit {
        name,
        declaration,
        tests,
    });
    Ok(Next::Succeed)
}

/// Keeps a clause that is a test of the unit being loaded, and gives back any other.
pub(super) fn collect(machine: &mut Machine, clause: Clause, module: Atom) -> Option<Clause> {
    if matches!(clause.indicator().parts(), ("test", 1 | 2))
        && let Some(unit) =
            (machine.state::<Units>().all.iter_mut()).rfind(|it| module_of(it.name) == module)
    {
        unit.tests.push(Rc::new(clause));
        return None;
    }
    Some(clause)
}

/// Drops the units of a file.
pub(super) fn unload(machine: &mut Machine, path: &Path) {
    let is_there = |unit: &Unit| {
        unit.declaration
            .location
            .iter()
            .any(|at| at.source.path.as_deref() == Some(path))
    };
    machine.state::<Units>().all.retain(|unit| !is_there(unit));
}

/// The body of each test, for an analysis of the calls that they make.
pub(super) fn test_goals(machine: &mut Machine) -> Vec<Directive> {
    let units = machine.state::<Units>().all.clone();
    let rules = units
        .iter()
        .flat_map(|it| &it.tests)
        .filter(|it| !it.is_fact());
    let goal = |test: &Rc<Clause>| {
        let mut options = test.head().args().skip(1).flat_map(declarations::members);
        let is_once = !options.any(|it| {
            matches!(
                it.indicator().map(|it| it.parts()),
                Some(("all" | "set", 1))
            )
        });
        let body = test.part(test.body_term());
        let body = machine.linked_goal(&body).unwrap_or(body);
        Directive::running(body.term.view(), is_once, test.location.clone())
    };
    rules.map(goal).collect()
}

fn name_of(test: &Clause) -> Term<'_> {
    test.head().at(1)
}

/// The units with just the tests that `Unit` and `Unit:Test` terms name.
fn chosen(m: &mut Machine, which: Cell) -> Result<Vec<Unit>> {
    let (mut pending, mut units) = (vec![(which, None)], Vec::new());
    while let Some((item, unit)) = pending.pop() {
        m.work(1)?;
        if let Some([first, rest]) = m.terms().split(item, Atom::DOT) {
            pending.extend([(rest, unit), (first, unit)]);
        } else if let Some([unit, tests]) = m.terms().split(item, Atom::COLON) {
            pending.push((tests, Some(unit)));
        } else if m.deref(item) != Cell::NIL {
            let name = m.expect_atom(unit.unwrap_or(item))?;
            let test: Option<FlatTerm> = unit
                .map(|_| m.snapshot(item))
                .transpose()?
                .map(|it| it.term);
            let mut found = m.state::<Units>().all.clone();
            found.retain_mut(|it| {
                it.tests
                    .retain(|own| test.as_ref().is_none_or(|test| name_of(own) == test.view()));
                it.name == name && (test.is_none() || !it.tests.is_empty())
            });
            if found.is_empty() {
                let culprit = unit.map_or(item, |unit| m.new_compound(Atom::COLON, &[unit, item]));
                return Err(m.existence_error(Object::UnitTest, culprit));
            }
            units.extend(found);
        }
    }
    Ok(units)
}

fn run(m: &mut Machine, which: Option<Cell>) -> Result<bool> {
    let units = match which {
        Some(which) => chosen(m, which)?,
        None => m.state::<Units>().all.clone(),
    };
    m.link_again();
    cures::apply_quietly(m);
    let usual = settings(m).timeout.unwrap_or(TIME_LIMIT);
    let (limit, mut tally) = (
        m.state::<Units>().limit.unwrap_or(Some(usual)),
        Tally::default(),
    );
    // The time limit is that of each test, so the clock of the query that runs them stands still.
    let is_timed_apart = !m.state::<Streams>().is_sandbox;
    let (started, deadline) = (
        Instant::now(),
        m.limits.deadline.take_if(|_| is_timed_apart),
    );
    let ran = units
        .iter()
        .try_for_each(|unit| run_unit(m, unit, limit, &mut tally));
    m.limits.deadline = deadline
        .map(|it| it + started.elapsed())
        .or(m.limits.deadline);
    write_line(m, &tally.to_string())?;
    ran.map_err(Exception::Abort)?;
    Ok(tally.failed == 0)
}

fn run_unit(
    m: &mut Machine,
    unit: &Unit,
    limit: Option<Duration>,
    tally: &mut Tally,
) -> std::result::Result<(), Abort> {
    let title = format!("the unit {}", unit.name);
    Attempt::new(m, &unit.declaration, title, limit, unit.tests.len(), tally).within_options(
        |whole| {
            unit.tests.iter().try_for_each(|test| {
                let title = format!("test {}:{}", unit.name, writeq(name_of(test)));
                Attempt::new(whole.machine, test, title, whole.limit, 1, whole.tally).test()
            })
        },
    )
}
