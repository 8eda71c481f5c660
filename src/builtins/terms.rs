//! Taking terms apart, and making them.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::machine::{Builtin, Cell, Domain, Machine, Representation, Result, Type, View};
use crate::term::{Atom, Indicator};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "functor(?Term, ?Name, ?Arity)",
        "Term has this Name and Arity. An unbound Term gets new variables as arguments.",
        functor,
    )
    .stateless(),
    Builtin::new(
        "arg(+N, +Term, ?Argument)",
        "Argument is the Nth argument of Term, counted from 1.",
        |m, a| {
            Ok(argument(m, a[0], a[1])?
                .is_some_and(|index| m.unify(a[2], m.terms().args(a[1])[index])))
        },
    )
    .stateless(),
    Builtin::new(
        "=..(?Term, ?List)",
        "List is the name of Term followed by its arguments.",
        |m, a| univ(m, a[0], a[1]),
    )
    .stateless(),
    Builtin::new(
        "copy_term(@Term, ?Copy)",
        "Copy is Term with new variables.",
        copy,
    )
    .stateless(),
    Builtin::new(
        "duplicate_term(@Term, ?Copy)",
        "As copy_term/2. The copy shares nothing, so setarg/3 can change it alone.",
        copy,
    )
    .stateless(),
    Builtin::new(
        "term_variables(@Term, ?Variables)",
        "Variables lists the variables of Term, from left to right, each once.",
        |m, a| {
            m.expect_partial_list(a[1])?;
            let variables = m.new_list(m.term_variables(a[0]));
            Ok(m.unify(a[1], variables))
        },
    )
    .stateless(),
    Builtin::new(
        "numbervars(?Term, +Start, -End)",
        "Binds the variables of Term to '$VAR'(Start) and so on, which are written as A, B, ...",
        number_variables,
    )
    .stateless(),
    Builtin::new(
        "setarg(+N, +Term, ?Value)",
        "Replaces the Nth argument of Term, until backtracking.",
        |m, a| {
            Ok(argument(m, a[0], a[1])?
                .map(|index| m.set_arg(a[1], index, a[2]))
                .is_some())
        },
    ),
    Builtin::new(
        "nb_setarg(+N, +Term, @Value)",
        "Replaces the Nth argument of Term by a copy of Value. Backtracking does not undo it.",
        set_for_good,
    ),
    // For a total that nothing reads until its goal has no more solutions.
    Builtin::new("$set_total(+N, +Term, @Value)", "", set_for_good).stateless(),
    Builtin::new(
        "term_hash(@Term, -Hash)",
        "Hash is an integer that depends only on Term. It stays unbound unless Term is ground.",
        |m, a| {
            if !m.is_ground(a[0]) {
                return Ok(true);
            }
            let mut hasher = FxHasher::default();
            for symbol in m.snapshot(a[0])?.term.symbols() {
                // The number of an atom differs from run to run.
                match symbol.indicator() {
                    Some(indicator) => indicator.parts().hash(&mut hasher),
                    None => symbol.hash(&mut hasher),
                }
            }
            Ok(m.unify(a[1], Cell::small((hasher.finish() & 0xff_ffff) as i64)))
        },
    )
    .stateless(),
];

fn functor(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (term, name, arity) = (args[0], args[1], args[2]);
    if !m.terms().is_var(term) {
        let (own_name, own_arity) = m
            .terms()
            .indicator(term)
            .map_or((term, 0), |own| (own.name.into(), own.arity));
        return Ok(m.unify(name, own_name) && m.unify(arity, Cell::small(own_arity.into())));
    }
    if m.terms().is_var(name) {
        return Err(m.instantiation_error());
    }
    let made = match m.expect_count(arity)? {
        _ if !m.terms().args(name).is_empty() => return Err(m.type_error(Type::Atomic, name)),
        0 => name,
        count => {
            let name = m.expect_atom(name)?;
            make_room(m, count)?;
            m.new_skeleton(Indicator::new(name, count as u32))
        }
    };
    Ok(m.unify(term, made))
}

fn make_room(m: &mut Machine, arity: usize) -> Result<()> {
    if arity > Cell::MAX_ARITY as usize {
        return Err(m.representation_error(Representation::MaxArity));
    }
    m.reserve(arity)
}

/// The index, from 0, of an argument that the term has.
#[inline]
fn argument(m: &mut Machine, position: Cell, term: Cell) -> Result<Option<usize>> {
    let (position, arity) = (m.expect_count(position)?, m.terms().args(term).len());
    if arity == 0 {
        return Err(m.expected(Type::Compound, term));
    }
    Ok(position.checked_sub(1).filter(|&index| index < arity))
}

fn univ(m: &mut Machine, term: Cell, list: Cell) -> Result<bool> {
    if !m.terms().is_var(term) {
        m.expect_partial_list(list)?;
        let name = m
            .terms()
            .indicator(term)
            .map_or(term, |own| own.name.into());
        let parts = [&[name], m.terms().args(term)].concat();
        m.reserve(2 * parts.len())?;
        let parts = m.new_list(parts);
        return Ok(m.unify(list, parts));
    }
    let made = match m.expect_list(list)?[..] {
        [] => return Err(m.domain_error(Domain::NonEmptyList, list)),
        [name] if matches!(m.view(name), View::Atom(_) | View::Number(_)) => name,
        [name] => return Err(m.expected(Type::Atomic, name)),
        [name, ref args @ ..] => {
            let name = m.expect_atom(name)?;
            make_room(m, args.len())?;
            m.new_compound(name, args)
        }
    };
    Ok(m.unify(term, made))
}

fn copy(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let copy = m.copy_term(args[0]);
    Ok(m.unify(args[1], copy))
}

fn number_variables(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut next = m.expect_int(args[1])?;
    for variable in m.term_variables(args[0]) {
        let number = m.new_int(next);
        let name = m.new_compound(Atom::VAR, &[number]);
        m.unify(variable, name);
        next = next
            .checked_add(1)
            .ok_or_else(|| m.representation_error(Representation::MaxInteger))?;
    }
    let end = m.new_int(next);
    Ok(m.unify(args[2], end))
}

fn set_for_good(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(index) = argument(m, args[0], args[1])? else {
        return Ok(false);
    };
    let value = if args[2].is_constant() {
        args[2]
    } else {
        m.copy_term(args[2])
    };
    m.set_arg_for_good(args[1], index, value);
    Ok(true)
}
