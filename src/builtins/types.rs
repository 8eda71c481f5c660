//! Type tests. The compiler expands most of them; these rows serve meta-calls.

use crate::machine::{Builtin, Cell, Machine, View, builtins};
use crate::term::Number;

macro_rules! is {
    ($pattern:pat) => {
        |m, a| Ok(matches!(m.view(a[0]), $pattern))
    };
}

pub const BUILTINS: &[Builtin] = builtins! {
    /// True if Term is an unbound variable.
    "var(@Term) is test meta errorless iso" => is!(View::Var(_));
    /// True if Term is not an unbound variable.
    "nonvar(@Term) is test meta errorless iso" => is!(View::Atom(_) | View::Number(_) | View::Str(_) | View::Compound(..));
    /// True if Term is an atom. The empty list is one, except in the dialect swi.
    "atom(@Term) is test sensitive grounds errorless iso" =>
        |m, a| Ok(m.terms().as_atom(a[0]).is_some() && !is_reserved(m, a[0]));
    /// True if Term is an integer or a float.
    "number(@Term) is test sensitive grounds errorless iso" => is!(View::Number(_));
    /// True if Term is an integer.
    "integer(@Term) is test sensitive grounds errorless iso" =>
        is!(View::Number(Number::Int(_) | Number::Big(_)));
    /// True if Term is a float.
    "float(@Term) is test sensitive grounds errorless iso" => is!(View::Number(Number::Float(_)));
    /// True if Term is an atom, a number or a string.
    "atomic(@Term) is test sensitive grounds errorless iso" => is!(View::Atom(_) | View::Number(_) | View::Str(_));
    /// True if Term has arguments.
    "compound(@Term) is test sensitive errorless iso" => is!(View::Compound(..));
    /// True if Term is an atom or a compound term.
    "callable(@Term) is test sensitive errorless iso" =>
        |m, a| Ok(m.terms().indicator(a[0]).is_some() && !is_reserved(m, a[0]));
    /// True if Term is a list that ends in [].
    "is_list(@Term) is test sensitive errorless" => |m, a| {
        let (length, tail) = m.terms().skip_list(a[0]);
        m.charge(length / 8);
        Ok(tail == Cell::NIL)
    };
    /// True if Term holds no unbound variable.
    "ground(@Term) is test meta grounds errorless iso" => |m, a| Ok(m.is_ground(a[0]));
    /// True if a part of Term contains itself.
    "cyclic_term(@Term) is test sensitive errorless" => |m, a| Ok(m.is_cyclic(a[0]));
    /// True if Term is finite.
    "acyclic_term(@Term) is test sensitive errorless iso" => |m, a| Ok(!m.is_cyclic(a[0]));
};

fn is_reserved(m: &Machine, term: Cell) -> bool {
    term == Cell::NIL && m.is_swi()
}
