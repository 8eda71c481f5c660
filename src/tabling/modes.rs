//! Mode-directed tabling (Guo and Gupta, 2008): for each value of the other arguments, a table keeps
//! one answer, into which each new one is combined. As in SWI-Prolog, each argument is combined apart.

use super::primitives::{number, with_engine};
use crate::machine::{Builtin, Cell, Machine, Result, builtins};
use crate::term::{Atom, FlatTerm, Indicator, Term, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    "$open_modes(+Goal, -General, -Key, -Values, -Wanted)" => open_modes;
    "$best_answer(+Table, ?Answer, -Modes)" => best_answer;
    "$replace_answer(+Table, +Answer)" => |m, a| {
        let (id, key) = (number(m, a[0]), key_of(m, a[1]));
        with_engine(m, |m, engine| {
            m.with_copy_of_args(a[1], |answer| engine.replace_answer(id, key, answer))
        });
        Ok(true)
    };
};

fn is_moded(mode: Term) -> bool {
    mode.as_var().is_none() && !matches!(mode.as_atom().map(Atom::as_str), Some("index" | "+"))
}

fn declared(m: &Machine, predicate: Indicator) -> FlatTerm {
    let modes = m
        .find_own(predicate)
        .and_then(|id| m.procedure(id).aggregation.as_deref());
    modes.cloned().unwrap_or(FlatTerm::atom(predicate.name))
}

fn open_modes(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let predicate = m.expect_callable(args[0])?;
    let results = open(m, predicate, args[0]);
    Ok((args[1..].iter().zip(results)).all(|(&arg, result)| m.unify(arg, result)))
}

/// The goal with new variables for its moded arguments, its other variables, those new ones, and
/// the arguments that they stand for.
pub fn open(m: &mut Machine, predicate: Indicator, goal: Cell) -> [Cell; 4] {
    let mut arguments = m.terms().args(goal).to_vec();
    let (mut indexes, mut values, mut wanted) = (Vec::new(), Vec::new(), Vec::new());
    for (argument, mode) in arguments
        .iter_mut()
        .zip(declared(m, predicate).view().args())
    {
        if is_moded(mode) {
            wanted.push(std::mem::replace(argument, m.new_var()));
            values.push(*argument);
        } else {
            indexes.push(*argument);
        }
    }
    let indexes = m.new_list(indexes);
    [
        m.new_compound(predicate.name, &arguments),
        m.new_compound(atom!("key"), &m.term_variables(indexes)),
        m.new_list(values),
        m.new_list(wanted),
    ]
}

fn key_of(m: &mut Machine, answer: Cell) -> crate::machine::Stored {
    m.store(&[m.terms().args(answer)[0]])
}

fn best_answer(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, key) = (number(m, args[0]), key_of(m, args[1]));
    with_engine(m, |m, engine| {
        let table = &engine.store.tables[id];
        let Some(&best) = table.best.as_ref().and_then(|best| best.get(&key)) else {
            return Ok(false);
        };
        let module = m.modules().owner(table.predicate);
        let modes = declared(m, table.predicate);
        let modes = modes
            .view()
            .args()
            .filter(|&mode| is_moded(mode))
            .map(|mode| {
                let mode = m.new_term(mode);
                m.new_compound(Atom::COLON, &[module.into(), mode])
            });
        let modes: Vec<_> = modes.collect();
        let modes = m.new_list(modes);
        Ok(m.unify_args_with_block(args[1], table.answers.get(best)) && m.unify(args[2], modes))
    })
}
