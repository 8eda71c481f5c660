//! What built-in predicates mean for a change in the order or the number of calls.

use rustc_hash::FxHashSet;

use crate::program::{Body, CallGraph, Clause, Program};
use crate::term::{Atom, Indicator, Symbol, Term};

/// A predicate that the program does not define.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    /// `true`, `fail` and `=`.
    Logical,
    /// Compares numbers. Called too early it raises an error, and never gives a wrong answer.
    Comparison,
    /// Likewise never wrong, but it makes new terms.
    Constructor,
    /// Tests a type or an equality, and so cannot be moved before the goals that bind its arguments.
    Test,
    /// Observes what is unbound, or the order of variables or of answers.
    OrderSensitive,
    SideEffect,
    /// Undefined, or not known to be harmless.
    Other,
}

impl Builtin {
    pub fn of(predicate: Indicator) -> Builtin {
        match predicate.parts() {
            ("true" | "fail" | "false", 0) | ("=", 2) => Builtin::Logical,
            ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2) => Builtin::Comparison,
            ("is" | "succ" | "length" | "member" | "reverse" | "last" | "permutation", 2)
            | ("atom_length" | "atom_chars" | "atom_codes" | "number_codes" | "=..", 2)
            | ("plus" | "between" | "append" | "select" | "nth0" | "nth1" | "numlist", 3)
            | ("functor" | "arg" | "atom_concat", 3) => Builtin::Constructor,
            ("atom" | "atomic" | "number" | "integer", 1)
            | ("float" | "compound" | "callable" | "is_list", 1)
            | ("\\=" | "==" | "\\==", 2) => Builtin::Test,
            ("var" | "nonvar" | "ground", 1)
            | ("@<" | "@>" | "@=<" | "@>=", 2)
            | ("compare" | "findall" | "bagof" | "setof", 3) => Builtin::OrderSensitive,
            ("write" | "writeq" | "writeln" | "print" | "nl" | "format" | "read" | "halt", _)
            | ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "throw", 1) => {
                Builtin::SideEffect
            }
            _ => Builtin::Other,
        }
    }
}

/// The recursive predicates that reach no side effect, cut, negation or order-sensitive test, and the others.
pub fn auto_tabled(program: &Program) -> (Vec<Indicator>, Vec<Indicator>) {
    let graph = CallGraph::new(program);
    let mut pure = FxHashSet::default();
    for component in graph.components() {
        pure.extend(component.iter().copied());
        let allowed = |callee| match program.get(callee) {
            Some(_) => pure.contains(&callee),
            None => matches!(
                Builtin::of(callee),
                Builtin::Logical | Builtin::Comparison | Builtin::Constructor | Builtin::Test
            ),
        };
        let is_pure = |clause: &Clause| clause.body().is_ok_and(|body| calls_only(&body, &allowed));
        let members = component.iter().filter_map(|&member| program.get(member));
        if !members.flat_map(|it| &it.clauses).all(|it| is_pure(it)) {
            for member in component {
                pure.remove(member);
            }
        }
    }
    let all = program.predicates().iter().map(|it| it.indicator);
    all.filter(|&it| graph.is_recursive(it))
        .partition(|it| pure.contains(it))
}

/// Whether it is arithmetic on a random number or a clock.
fn is_unsteady(goal: Term) -> bool {
    let evaluates = |it: Indicator| it.name == Atom::IS || Builtin::of(it) == Builtin::Comparison;
    let mut functions = goal.symbols().iter().filter_map(Symbol::indicator);
    goal.indicator().is_some_and(evaluates)
        && functions.any(|it| {
            matches!(
                it.name.as_str(),
                "random" | "random_float" | "cputime" | "realtime"
            )
        })
}

fn calls_only(body: &Body, allowed: &impl Fn(Indicator) -> bool) -> bool {
    match body {
        Body::Goal(goal) => goal.indicator().is_some_and(allowed) && !is_unsteady(*goal),
        Body::And(_) | Body::Or(..) => body.parts().iter().all(|it| calls_only(it, allowed)),
        Body::Cut(_) | Body::If { .. } | Body::Not(..) => false,
    }
}
