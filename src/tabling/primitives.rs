//! The built-ins from which `lib/tabling.pl` is made.

use std::cell::RefCell;
use std::rc::Rc;

use super::answers::Truth;
use super::schedule::{Consumer, Engine, Work};
use super::store::{Status, TableId};
use super::validity::Basis;
use super::well_founded::Literal;
use crate::machine::{
    Builtin, Cell, Domain, Holder, Machine, Next, Operation, Protected, Result, Type, builtins,
};
use crate::term::{Atom, Indicator, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Drops every table, so that tabled calls are solved afresh.
    "abolish_all_tables is changes det" => abolish_all_tables;
    /// Is neither true nor false in the well-founded semantics.
    "undefined is changes det" => |m, _| {
        delay(m, Literal::Undefined);
        Ok(true)
    };
    "$must_be_negatable(+Goal)" => |m, a| match a[0] {
        goal if !m.is_ground(goal) => Err(m.instantiation_error()),
        goal if !is_tabled(m, goal) => Err(m.domain_error(Domain::TabledGoal, goal)),
        _ => Ok(true),
    };
    "$find_table(+Goal, -Table, -Variables, -New)" => find_table;
    control "$run_clauses(+Goal)" => |m, a| {
        m.set_delays(Cell::NIL);
        Ok(Next::Clauses(a[0]))
    };
    "$add_answer(+Table, +Variables)" => add_answer;
    generator "$answers(+Table, ?Variables)" => answers;
    generator "$no_answer(+Table)" => no_answer;
    generator "$next_work(-Work)" => next_work;
    generator "$feed(+Table, +Consumer, ?Variables)" => feed;
    control "$resume(+Frames)" => |_, a| Ok(Next::Resume(a[0]));
};

/// The engine is shared so that it can be used beside the machine that holds it.
pub type Shared = Rc<RefCell<Engine>>;

#[inline]
pub fn with_engine<T>(m: &mut Machine, action: impl FnOnce(&mut Machine, &mut Engine) -> T) -> T {
    let shared = m.state::<Shared>().clone();
    let mut engine = shared.borrow_mut();
    let result = action(m, &mut engine);
    m.set_external_bytes(Holder::Tables, engine.bytes());
    result
}

pub fn number(m: &Machine, cell: Cell) -> usize {
    m.deref(cell).as_small().unwrap_or(0) as usize
}

fn is_tabled(m: &Machine, goal: Cell) -> bool {
    let own = m
        .terms()
        .indicator(goal)
        .and_then(|predicate| m.find_own(predicate));
    own.is_some_and(|id| m.procedure(id).tabled)
}

/// Drops half-filled tables after an exception, and all of them if they are what filled the memory.
pub fn unwind(m: &mut Machine, choices: usize) {
    with_engine(m, |m, engine| {
        let was_evaluating = !engine.incomplete.is_empty();
        engine.unwind(choices);
        let is_full = engine.bytes() > m.limits.memory / 4 * 3;
        if engine.incomplete.is_empty() && (was_evaluating || is_full) {
            engine.store.retire(choices, |_| is_full);
        }
    });
}

fn abolish_all_tables(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    with_engine(m, |m, engine| match engine.incomplete.last() {
        Some(&id) => Err(incomplete_table_error(m, engine, Operation::Modify, id)),
        None => {
            engine.store.retire(m.choice_count(), |_| true);
            Ok(true)
        }
    })
}

fn incomplete_table_error(
    m: &mut Machine,
    engine: &Engine,
    operation: Operation,
    id: TableId,
) -> crate::machine::Exception {
    let call = m.restore(&engine.store.tables[id].call);
    m.permission_error(operation, Protected::IncompleteTable, call)
}

fn find_table(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let predicate = m.expect_callable(args[0])?;
    expect_unconstrained(m, args[0])?;
    let (id, is_new) = with_engine(m, |m, engine| {
        // A change made during an evaluation takes effect when that is over.
        if engine.incomplete.is_empty() {
            engine
                .store
                .retire(m.choice_count(), |basis| basis.has_changed(m));
        }
        let status = Status::Incomplete(engine.incomplete.len());
        let (id, is_new) = m.with_copy(&args[..1], |m, call| {
            engine
                .store
                .find(predicate, call, status, || Basis::of(m, predicate))
        });
        if is_new {
            engine.begin(id, m);
        }
        (id, is_new)
    });
    let variables = m.new_compound(atom!("answer"), &m.term_variables(args[0]));
    let is_new = if is_new { Atom::TRUE } else { Atom::FALSE };
    Ok(m.unify(args[1], Cell::small(id as i64))
        && m.unify(args[2], variables)
        && m.unify(args[3], is_new.into()))
}

/// A table holds plain terms, so it would lose the constraints.
#[inline]
fn expect_unconstrained(m: &mut Machine, term: Cell) -> Result<()> {
    match m.is_constrained(term) {
        true => Err(m.type_error(Type::FreeOfAttvar, term)),
        false => Ok(()),
    }
}

/// Fails, unless the answer has yet to be combined with others by the table's modes.
fn add_answer(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    expect_unconstrained(m, args[1])?;
    let (id, delays) = (number(m, args[0]), delayed(m));
    if m.terms().split::<2>(args[1], atom!("best")).is_some() {
        return match delays.is_empty() {
            true => Ok(true),
            false => Err(with_engine(m, |m, it| {
                incomplete_table_error(m, it, Operation::Observe, id)
            })),
        };
    }
    let needed = with_engine(m, |m, engine| {
        m.with_copy_of_args(args[1], |answer| engine.add_answer(id, answer, delays));
        engine.needed_choices(id)
    });
    needed.map_or(Ok(()), |level| m.cut(level)).map(|()| false)
}

/// Gives the answers of a complete table. For an incomplete one, suspends the caller.
fn answers(m: &mut Machine, args: &[Cell], next: Option<Cell>) -> Result<bool> {
    let id = number(m, args[0]);
    with_engine(m, |m, engine| {
        let table = &mut engine.store.tables[id];
        if table.status != Status::Complete {
            let state = suspension(m, engine, id, args[1])?;
            engine.suspend(id, state);
            return Ok(false);
        }
        let Some(answer) = table
            .answers
            .next_from(next.map_or(0, |next| number(m, next)))
        else {
            return Ok(false);
        };
        if let Some(following) = table.answers.next_from(answer + 1) {
            table.read_above = table.read_above.min(m.choice_count());
            m.retry_with(Cell::small(following as i64));
        }
        if table.answers.truths[answer] == Truth::Unknown {
            delay(m, Literal::Undefined);
        }
        Ok(m.unify_args_with_block(args[1], table.answers.get(answer)))
    })
}

/// The negation of a ground call. For an incomplete table, it may suspend the caller.
fn no_answer(m: &mut Machine, args: &[Cell], _: Option<Cell>) -> Result<bool> {
    let id = number(m, args[0]);
    with_engine(m, |m, engine| {
        let table = &engine.store.tables[id];
        match (table.answers.truth(), table.status) {
            (Truth::True, _) => return Ok(false),
            (Truth::False, Status::Complete) => {}
            (Truth::Unknown, Status::Complete) => delay(m, Literal::Undefined),
            _ => {
                let state = suspension(m, engine, id, Cell::NIL)?;
                engine.suspend_negation(id, state);
                return Ok(false);
            }
        }
        Ok(true)
    })
}

fn suspension(m: &mut Machine, engine: &Engine, id: TableId, variables: Cell) -> Result<Consumer> {
    match m.capture(Indicator::new(atom!("$produce"), 3)) {
        Some(frames) => {
            let constraints = m.constraining(&[variables, frames])?;
            // The first frame is that of '$produce'/3, whose only integer is its table.
            let slots = &m.terms().args(frames)[1..];
            let owner = slots.iter().find_map(|&slot| m.deref(slot).as_small());
            Ok(Consumer {
                owner: owner.map_or(id, |owner| owner as usize),
                state: m.store(&[variables, frames, m.delays(), constraints]),
                fed: 0,
            })
        }
        None => Err(incomplete_table_error(m, engine, Operation::Observe, id)),
    }
}

/// Gives `feed(Table, Consumer, Variables, Frames)` or `resume(Frames)`, while there is work.
fn next_work(m: &mut Machine, args: &[Cell], _: Option<Cell>) -> Result<bool> {
    with_engine(m, |m, engine| {
        let Some(work) = engine.next_work(m) else {
            return Ok(false);
        };
        m.retry_with(Cell::NIL);
        let state = match &work {
            Work::Feed(id, consumer) => &engine.store.tables[*id].consumers[*consumer].state,
            Work::Delay(_, state) => state,
        };
        let &[variables, frames, delays, constraints, ..] = m.restore_block(state.cells()) else {
            return Ok(false);
        };
        m.set_delays(delays);
        if constraints != Cell::TRUE {
            m.schedule(constraints);
        }
        let work = match work {
            Work::Feed(id, consumer) => m.new_compound(
                atom!("feed"),
                &[
                    Cell::small(id as i64),
                    Cell::small(consumer as i64),
                    variables,
                    frames,
                ],
            ),
            Work::Delay(id, _) => {
                delay(m, Literal::Negative(id));
                m.new_compound(atom!("resume"), &[frames])
            }
        };
        Ok(m.unify(args[0], work))
    })
}

/// Gives a consumer each answer that it has not had, those that come meanwhile included.
fn feed(m: &mut Machine, args: &[Cell], _: Option<Cell>) -> Result<bool> {
    let (id, consumer) = (number(m, args[0]), number(m, args[1]));
    with_engine(m, |m, engine| {
        let tables = &mut engine.store.tables;
        let &Consumer { fed, owner, .. } = &tables[id].consumers[consumer];
        let next = tables[id]
            .answers
            .next_from(fed)
            .filter(|_| !tables[owner].is_settled());
        let table = &mut tables[id];
        table.consumers[consumer].fed = next.map_or(table.answers.count(), |it| it + 1);
        let Some(answer) = next else {
            return Ok(false);
        };
        m.retry_with(Cell::NIL);
        if table.answers.truths[answer] == Truth::Unknown {
            delay(m, Literal::Positive((id, answer)));
        }
        Ok(m.unify_args_with_block(args[2], table.answers.get(answer)))
    })
}

/// Adds a literal to the machine's list: `Table-Answer`, `Table` or `[]`.
fn delay(m: &mut Machine, literal: Literal) {
    let small = |number: usize| Cell::small(number as i64);
    let item = match literal {
        Literal::Positive((table, answer)) => {
            m.new_compound(Atom::MINUS, &[small(table), small(answer)])
        }
        Literal::Negative(table) => small(table),
        Literal::Undefined => Cell::NIL,
    };
    let delays = m.new_partial_list([item], m.delays());
    m.set_delays(delays);
}

#[inline]
fn delayed(m: &Machine) -> Vec<Literal> {
    if m.delays() == Cell::NIL {
        return Vec::new();
    }
    let literal = |item: Cell| match m.terms().split(item, Atom::MINUS) {
        Some([table, answer]) => Literal::Positive((number(m, table), number(m, answer))),
        None if item == Cell::NIL => Literal::Undefined,
        None => Literal::Negative(number(m, item)),
    };
    m.terms()
        .list(m.delays())
        .0
        .into_iter()
        .map(literal)
        .collect()
}
