//! The predicates on lists and counts that are too hot, or too odd, for Prolog.

use dashu_int::IBig;

use crate::machine::{Builtin, Cell, Machine, Result, Type, View, builtins};
use crate::term::{Atom, Number};

/// After this many elements, `memberchk/2` makes sure that the list has an end.
const LONG: usize = 1 << 16;

pub const BUILTINS: &[Builtin] = builtins! {
    /// List has Length elements. With both open, it gives longer and longer lists.
    generator "length(?List, ?Length) is pure moded endless(List,Length) grounds(Length)" => length;
    /// Unifies Element with the first element of List that it can.
    "memberchk(?Element, ?List) is pure sensitive det" => |m, a| first_member(m, a[0], a[1]);
    /// Next is Number + 1, and neither is negative.
    "succ(?Number, ?Next) is pure moded det grounds" => |m, a| successor(m, a[0], a[1]);
};

fn length(m: &mut Machine, args: &[Cell], state: Option<Cell>) -> Result<bool> {
    let (list, length) = (args[0], args[1]);
    let (known, tail) = m.terms().skip_list(list);
    m.charge(known / 8);
    if tail == Cell::NIL {
        if !m.terms().is_var(length) {
            m.expect_count(length)?;
        }
        return Ok(m.unify(length, Cell::small(known as i64)));
    }
    let missing = match state {
        _ if !m.terms().is_var(tail) => return Err(m.type_error(Type::List, list)),
        _ if !m.terms().is_var(length) => m.expect_count(length)?.checked_sub(known),
        // No list is its own length.
        _ if tail == m.deref(length) => None,
        _ => {
            let missing = state.and_then(|state| m.terms().as_int(state)).unwrap_or(0);
            m.retry_with(Cell::small(missing + 1));
            m.unify(length, Cell::small(known as i64 + missing));
            Some(missing as usize)
        }
    };
    let Some(missing) = missing else {
        return Ok(false);
    };
    m.reserve(missing.saturating_mul(2))?;
    let rest = m.new_var_list(missing);
    Ok(m.unify(tail, rest))
}

fn first_member(m: &mut Machine, element: Cell, list: Cell) -> Result<bool> {
    let (mut rest, mut passed) = (list, 0);
    while let Some([candidate, tail]) = m.terms().split(rest, Atom::DOT) {
        if may_unify(m, element, candidate) && m.try_unify(element, candidate)? {
            m.charge(passed / 8);
            return Ok(true);
        }
        (rest, passed) = (tail, passed + 1);
        if passed == LONG
            && m.terms()
                .split::<2>(m.terms().skip_list(rest).1, Atom::DOT)
                .is_some()
        {
            return Err(m.type_error(Type::List, list));
        }
    }
    m.charge(passed / 8);
    match m.view(rest) {
        View::Atom(Atom::NIL) => Ok(false),
        View::Var(tail) => {
            let open = m.new_var();
            let extended = m.new_partial_list([element], open);
            Ok(m.unify(tail, extended))
        }
        _ => Err(m.type_error(Type::List, list)),
    }
}

/// A quick look at the roots and the first arguments, where keys are.
#[inline]
fn may_unify(m: &Machine, a: Cell, b: Cell) -> bool {
    let clash = |a: Cell, b: Cell| a != b && a.is_constant() && b.is_constant();
    let (a, b) = (m.deref(a), m.deref(b));
    match (m.terms().args(a).first(), m.terms().args(b).first()) {
        (Some(&a), Some(&b)) => !clash(m.deref(a), m.deref(b)),
        _ => !clash(a, b),
    }
}

fn successor(m: &mut Machine, number: Cell, next: Cell) -> Result<bool> {
    let (given, wanted, step) = if m.terms().is_var(number) {
        (next, number, -1)
    } else {
        (number, next, 1)
    };
    for cell in [given, wanted] {
        if cell == given || !m.terms().is_var(cell) {
            m.expect_count(cell)?;
        }
    }
    let result = match m.evaluate(given)? {
        Number::Int(0) if step < 0 => return Ok(false),
        Number::Int(value) if value < i64::MAX => Number::Int(value + step),
        large => (large.to_big().unwrap_or_default() + IBig::from(step)).into(),
    };
    let result = m.new_number(&result);
    Ok(m.unify(wanted, result))
}
