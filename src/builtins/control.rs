//! Control: meta-calls, exceptions, and the primitives behind `findall/3`, cleanup and limits.

use crate::machine::{Abort, Builtin, Cell, Exception, Machine, Next, Result};
use crate::term::Atom;

const CALL_N: &str = "Calls Goal with further arguments added.";

pub const BUILTINS: &[Builtin] = &[
    Builtin::new("true", "Succeeds.", |_, _| Ok(true)).stateless(),
    Builtin::new("otherwise", "Succeeds.", |_, _| Ok(true)).stateless(),
    Builtin::new("fail", "Fails.", |_, _| Ok(false)).stateless(),
    Builtin::new("false", "Fails.", |_, _| Ok(false)).stateless(),
    Builtin::new(
        "!",
        "Commits to the current clause, and to the choices made since it was entered.",
        |_, _| Ok(true),
    )
    .stateless(),
    Builtin::control(
        "','(:First, :Second)",
        "True if First is, and then Second.",
        |m, a| construct(m, Atom::COMMA, a),
    )
    .stateless(),
    Builtin::control(
        ";(:Either, :Or)",
        "True if Either is, or else Or. With -> on its left, if-then-else.",
        |m, a| construct(m, Atom::SEMICOLON, a),
    )
    .stateless(),
    Builtin::control(
        "->(:If, :Then)",
        "Runs Then for the first solution of If.",
        |m, a| construct(m, Atom::ARROW, a),
    )
    .stateless(),
    Builtin::control(
        "*->(:If, :Then)",
        "Runs Then for every solution of If. An else branch runs only if there is none.",
        |m, a| construct(m, Atom::SOFT_ARROW, a),
    )
    .stateless(),
    Builtin::control(
        "\\+(:Goal)",
        "True if Goal has no solution. Binds nothing.",
        |m, a| construct(m, Atom::NOT, a),
    )
    .stateless(),
    Builtin::control(
        "call(:Goal)",
        "Calls Goal. A cut inside it is local.",
        |_, a| Ok(Next::Call(a[0])),
    )
    .stateless(),
    Builtin::control("call(:Goal, ?A)", CALL_N, call).stateless(),
    Builtin::control("call(:Goal, ?A, ?B)", CALL_N, call).stateless(),
    Builtin::control("call(:Goal, ?A, ?B, ?C)", CALL_N, call).stateless(),
    Builtin::control("call(:Goal, ?A, ?B, ?C, ?D)", CALL_N, call).stateless(),
    Builtin::control("call(:Goal, ?A, ?B, ?C, ?D, ?E)", CALL_N, call).stateless(),
    Builtin::control("call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F)", CALL_N, call).stateless(),
    Builtin::control("call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G)", CALL_N, call).stateless(),
    Builtin::control(
        "apply(:Goal, +Args)",
        "Calls Goal with the list Args added to its arguments.",
        |m, a| {
            let extra = m.expect_list(a[1])?;
            m.apply(a[0], &extra)
        },
    )
    .stateless(),
    Builtin::control(
        "catch(:Goal, ?Catcher, :Recovery)",
        "Calls Goal. If it throws a ball that unifies with Catcher, calls Recovery instead.",
        |m, a| Ok(m.catch(a[0], a[1], a[2])),
    )
    .stateless(),
    Builtin::new(
        "throw(+Ball)",
        "Unwinds to the nearest catch/3 that takes a copy of Ball.",
        |m, a| {
            Err(if m.terms().is_var(a[0]) {
                m.instantiation_error()
            } else {
                Exception::Ball(a[0])
            })
        },
    )
    .stateless(),
    Builtin::new("halt", "Ends the program.", |_, _| {
        Err(Exception::Abort(Abort::Halt(0)))
    }),
    Builtin::new(
        "halt(+Status)",
        "Ends the program with an exit status.",
        |m, a| Err(Exception::Abort(Abort::Halt(m.expect_int(a[0])? as i32))),
    ),
    Builtin::generator(
        "repeat",
        "Succeeds again and again on backtracking.",
        |m, _, _| {
            m.retry_with(Cell::NIL);
            Ok(true)
        },
    )
    .stateless(),
    Builtin::new("$open_bag(?List)", "", open_bag).stateless(),
    Builtin::new("$open_bag(?List, ?Tail)", "", open_bag).stateless(),
    Builtin::new("$add_to_bag(@Term)", "", |m, a| {
        m.add_to_bag(a[0]);
        Ok(true)
    })
    .stateless(),
    Builtin::new("$close_bag(?List)", "", close_bag).stateless(),
    Builtin::new("$close_bag(?List, ?Tail)", "", close_bag).stateless(),
    Builtin::control("$push_cleanup(:Goal, -Level)", "", |m, a| {
        let level = m.push_cleanup(a[0]);
        Ok(m.unify(a[1], Cell::small(level as i64)).into())
    }),
    Builtin::control("$finish_cleanup(+Level)", "", |m, a| {
        let level = m.expect_count(a[0])?;
        m.finish_cleanup(level).map(|()| Next::Succeed)
    }),
    Builtin::new("$must_be_callable(@Goal)", "", |m, a| {
        m.expect_callable(a[0]).map(|_| true)
    })
    .stateless(),
    Builtin::new("$must_be_count(@Count)", "", |m, a| {
        m.expect_count(a[0]).map(|_| true)
    })
    .stateless(),
    Builtin::new("$swap_limits(-Old, +New)", "", |m, a| {
        let old = m.swap_limits(a[1]);
        Ok(m.unify(a[0], old))
    }),
    Builtin::new("$counters(-Choices, -Inferences)", "", |m, a| {
        let counts = [m.choice_count() as i64, m.inferences() as i64].map(Cell::small);
        Ok(m.unify(a[0], counts[0]) && m.unify(a[1], counts[1]))
    }),
    Builtin::new("$poll_soon", "", |m, _| {
        m.poll_within(0);
        Ok(true)
    }),
];

fn construct(m: &mut Machine, name: Atom, args: &[Cell]) -> Result<Next> {
    Ok(Next::Call(m.new_compound(name, args)))
}

fn call(m: &mut Machine, args: &[Cell]) -> Result<Next> {
    m.apply(args[0], &args[1..])
}

fn open_bag(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if let [list] = *args {
        m.expect_partial_list(list)?;
    }
    m.open_bag();
    Ok(true)
}

fn close_bag(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let list = m.close_bag(args.get(1).copied().unwrap_or(Cell::NIL));
    Ok(m.unify(args[0], list))
}
