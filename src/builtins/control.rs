//! Control: meta-calls, exceptions, and the primitives behind `findall/3`, cleanup and limits.

use crate::machine::{Abort, Builtin, Cell, Exception, Machine, Next, Result, builtins};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Succeeds.
    "true is pure passes errorless iso" => |_, _| Ok(true);
    /// Succeeds.
    "otherwise is pure passes errorless" => |_, _| Ok(true);
    /// Fails.
    "fail is test logical fails errorless iso" => |_, _| Ok(false);
    /// Fails.
    "false is test logical fails errorless iso" => |_, _| Ok(false);
    /// Commits to the current clause, and to the choices made since it was entered.
    "! is pure sensitive det iso" => |_, _| Ok(true);
    /// True if First is, and then Second.
    control "','(:First, :Second) is pure logical finite iso" => |m, a| construct(m, Atom::COMMA, a);
    /// True if Either is, or else Or. With -> on its left, if-then-else.
    control ";(:Either, :Or) is pure logical finite iso" => |m, a| construct(m, Atom::SEMICOLON, a);
    /// Runs Then for the first solution of If.
    control "->(:If, :Then) is pure sensitive finite iso" => |m, a| construct(m, Atom::ARROW, a);
    /// Runs Then for every solution of If. An else branch runs only if there is none.
    control "*->(:If, :Then) is pure sensitive finite iso" => |m, a| construct(m, Atom::SOFT_ARROW, a);
    /// True if Goal has no solution. Binds nothing.
    control "\\+(:Goal) is pure sensitive det iso" => |m, a| construct(m, Atom::NOT, a);
    /// Calls Goal. The module system stands for the library, and any other for the program.
    control ":(+Module, :Goal) is pure moded finite iso" => |m, a| construct(m, Atom::COLON, a);
    /// Calls Goal. A cut inside it is local.
    control "call(:Goal) is pure moded finite iso" => |_, a| Ok(Next::Call(a[0]));
    /// Calls Goal with further arguments added.
    control "call(:Goal, ?A) is pure moded finite calls(1) iso" => call;
    /// Calls Goal with further arguments added.
    control "call(:Goal, ?A, ?B) is pure moded finite calls(2) iso" => call;
    /// Calls Goal with further arguments added.
    control "call(:Goal, ?A, ?B, ?C) is pure moded finite calls(3) iso" => call;
    /// Calls Goal with further arguments added.
    control "call(:Goal, ?A, ?B, ?C, ?D) is pure moded finite calls(4) iso" => call;
    /// Calls Goal with further arguments added.
    control "call(:Goal, ?A, ?B, ?C, ?D, ?E) is pure moded finite calls(5) iso" => call;
    /// Calls Goal with further arguments added.
    control "call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F) is pure moded finite calls(6) iso" => call;
    /// Calls Goal with further arguments added.
    control "call(:Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G) is pure moded finite calls(7) iso" => call;
    /// Calls Goal with the list Args added to its arguments.
    control "apply(:Goal, +Args) is pure moded finite calls(list)" => |m, a| {
        let extra = m.expect_list(a[1])?;
        m.apply(a[0], &extra)
    };
    /// Calls Goal. If it throws a ball that unifies with Catcher, calls Recovery instead.
    control "catch(:Goal, ?Catcher, :Recovery) is pure sensitive finite iso" =>
        |m, a| Ok(m.catch(a[0], a[1], a[2]));
    /// Unwinds to the nearest catch/3 that takes a copy of Ball.
    "throw(+Ball) is pure moded fails iso" => |m, a| {
        Err(if m.terms().is_var(a[0]) {
            m.instantiation_error()
        } else {
            Exception::Ball(a[0])
        })
    };
    /// Ends the program.
    "halt is changes moded fails iso" => |_, _| Err(Exception::Abort(Abort::Halt(0)));
    /// Ends the program with an exit status.
    "halt(+Status) is changes moded fails iso" =>
        |m, a| Err(Exception::Abort(Abort::Halt(m.expect_int(a[0])? as i32)));
    /// Succeeds again and again on backtracking.
    generator "repeat is pure logical endless errorless iso" => |m, _, _| {
        m.retry_with(Cell::NIL);
        Ok(true)
    };
    "$open_bag(?List) is self_reporting" => open_bag;
    "$open_bag(?List, ?Tail) is self_reporting" => open_bag;
    "$add_to_bag(@Term) is self_reporting" => |m, a| m.add_to_bag(a[0]).map(|()| true);
    "$close_bag(?List) is self_reporting" => close_bag;
    "$close_bag(?List, ?Tail) is self_reporting" => close_bag;
    control "$push_cleanup(:Goal, -Level)" => |m, a| {
        let level = m.push_cleanup(a[0]);
        Ok(m.unify(a[1], Cell::small(level as i64)).into())
    };
    control "$finish_cleanup(+Level)" => |m, a| {
        let level = m.expect_count(a[0])?;
        m.finish_cleanup(level).map(|()| Next::Succeed)
    };
    "$must_be_callable(@Goal) is pure passes moded" => |m, a| m.expect_callable(a[0]).map(|_| true);
    "$must_be_count(@Count) is pure passes moded grounds" => |m, a| m.expect_count(a[0]).map(|_| true);
    "$swap_limits(-Old, +New)" => |m, a| {
        let old = m.swap_limits(a[1]);
        Ok(m.unify(a[0], old))
    };
    "$counters(-Choices, -Inferences) is reads det" => |m, a| {
        let counts = [m.choice_count() as i64, m.inferences() as i64].map(Cell::small);
        Ok(m.unify(a[0], counts[0]) && m.unify(a[1], counts[1]))
    };
    "$poll_soon" => |m, _| {
        m.poll_within(0);
        Ok(true)
    };
};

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
    let list = m.close_bag(args.get(1).copied().unwrap_or(Cell::NIL))?;
    Ok(m.unify(args[0], list))
}
