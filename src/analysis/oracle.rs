//! The answers of a built-in that has no effects, on arguments that hold no input. They come from
//! a machine that has the flags of the program but no clauses, so they are exactly those of a run.

use std::cell::Cell;

use dashu_int::ops::BitTest;

use crate::machine::{Machine, Uncaught};
use crate::program::{Clause, Program};
use crate::term::{Atom, FlatTerm, Symbol, atom};

const MEMORY: usize = 1 << 20;
const MAX_ANSWERS: usize = 1000;
const MAX_SYMBOLS: usize = 10_000;
/// Longer integers and atoms take too long to compute with.
const MAX_LENGTH: usize = 2000;

thread_local! {
    /// It is taken out for each question, so a panic leaves no broken machine behind.
    static MACHINE: Cell<Option<Box<Machine>>> = const { Cell::new(None) };
}

pub enum Computed {
    /// For each, a tuple with the values of the goal's variables.
    Answers(Vec<FlatTerm>),
    Error,
}

/// `None` if the work is too much, or if the result may differ from run to run.
pub fn compute(goal: &FlatTerm, program: &Program) -> Option<Computed> {
    is_small(goal).then_some(())?;
    let mut machine = MACHINE.take().unwrap_or_else(|| {
        let mut machine = Box::new(Machine::new());
        crate::builtins::install(&mut machine);
        machine.limits.memory = MEMORY;
        machine
    });
    (machine.flags.occurs_check, machine.flags.dialect) =
        (program.occurs_check, program.read_flags.dialect);
    *machine.state() = program.read_flags.clone();
    machine.find(goal.view().indicator()?)?;
    let state = machine.outside_state();
    let mut query = machine.start(Clause::bare(goal.clone()));
    let mut answers = Vec::new();
    let computed = loop {
        match machine.next(&mut query) {
            Ok(true) => {
                let terms = machine.terms();
                let values = terms.snapshot_of(Atom::COMMA, query.variables(), MAX_SYMBOLS);
                if !values.whole || !is_small(&values.term) || answers.len() == MAX_ANSWERS {
                    break None;
                }
                answers.push(values.term);
            }
            Ok(false) => break Some(Computed::Answers(answers)),
            Err(Uncaught::Ball { ball, .. }) if !is_shortage(&ball) => {
                break Some(Computed::Error);
            }
            Err(_) => break None,
        }
    };
    machine.finish(query);
    let is_repeatable = machine.outside_state() == state;
    MACHINE.set(Some(machine));
    computed.filter(|_| is_repeatable)
}

/// What it cost to ask, in symbols touched. Much may have been spent before giving up.
pub fn work(computed: &Option<Computed>) -> usize {
    if computed.is_some() { 300 } else { 20_000 }
}

fn is_small(term: &FlatTerm) -> bool {
    term.symbols().iter().all(|symbol| match symbol {
        Symbol::Big(integer) => integer.bit_len() <= MAX_LENGTH,
        Symbol::Atom(text) => text.as_str().len() <= MAX_LENGTH,
        _ => true,
    })
}

fn is_shortage(ball: &FlatTerm) -> bool {
    let formal = ball.view().args().next().and_then(|it| it.indicator());
    formal.is_some_and(|it| it.name == atom!("resource_error"))
}
