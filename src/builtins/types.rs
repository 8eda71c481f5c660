//! Type tests. The compiler expands most of them; these rows serve meta-calls.

use crate::machine::{Builtin, Cell, View};
use crate::term::Number;

macro_rules! test {
    ($signature:literal, $help:literal, $pattern:pat) => {
        Builtin::new($signature, $help, |m, a| {
            Ok(matches!(m.view(a[0]), $pattern))
        })
        .stateless()
    };
}

pub const BUILTINS: &[Builtin] = &[
    test!(
        "var(@Term)",
        "True if Term is an unbound variable.",
        View::Var(_)
    ),
    test!(
        "nonvar(@Term)",
        "True if Term is not an unbound variable.",
        View::Atom(_) | View::Number(_) | View::Compound(..)
    ),
    test!(
        "atom(@Term)",
        "True if Term is an atom. The empty list is one.",
        View::Atom(_)
    ),
    test!(
        "number(@Term)",
        "True if Term is an integer or a float.",
        View::Number(_)
    ),
    test!(
        "integer(@Term)",
        "True if Term is an integer.",
        View::Number(Number::Int(_) | Number::Big(_))
    ),
    test!(
        "float(@Term)",
        "True if Term is a float.",
        View::Number(Number::Float(_))
    ),
    test!(
        "atomic(@Term)",
        "True if Term is an atom or a number.",
        View::Atom(_) | View::Number(_)
    ),
    test!(
        "compound(@Term)",
        "True if Term has arguments.",
        View::Compound(..)
    ),
    test!(
        "callable(@Term)",
        "True if Term is an atom or a compound term.",
        View::Atom(_) | View::Compound(..)
    ),
    Builtin::new(
        "is_list(@Term)",
        "True if Term is a list that ends in [].",
        |m, a| {
            let (length, tail) = m.terms().skip_list(a[0]);
            m.charge(length / 8);
            Ok(tail == Cell::NIL)
        },
    )
    .stateless(),
    Builtin::new(
        "ground(@Term)",
        "True if Term holds no unbound variable.",
        |m, a| Ok(m.is_ground(a[0])),
    )
    .stateless(),
    Builtin::new(
        "cyclic_term(@Term)",
        "True if a part of Term contains itself.",
        |m, a| Ok(m.is_cyclic(a[0])),
    )
    .stateless(),
    Builtin::new("acyclic_term(@Term)", "True if Term is finite.", |m, a| {
        Ok(!m.is_cyclic(a[0]))
    })
    .stateless(),
];
