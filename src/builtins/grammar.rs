//! Running and translating grammar rules.

use crate::machine::{Builtin, Cell, Exception, Machine, Next, Result, Type, View, builtins};
use crate::program::Clause;
use crate::program::grammar::{GrammarError, translate_body, translate_rule};
use crate::term::{Atom, FlatTerm, Indicator, Symbol};

pub const BUILTINS: &[Builtin] = builtins! {
    /// True if the grammar body Grammar describes all of List.
    control "phrase(:Grammar, ?List) is pure moded finite calls(//)" => |m, a| phrase(m, a[0], a[1], Cell::NIL);
    /// True if Grammar describes the part of List before Rest.
    control "phrase(:Grammar, ?List, ?Rest) is pure moded finite calls(//)" => |m, a| phrase(m, a[0], a[1], a[2]);
    /// As phrase/3, but Before and After may be any state, not only lists.
    control "call_dcg(:Grammar, ?Before, ?After) is pure moded finite calls(//)" => |m, a| call_body(m, a[0], a[1], a[2]);
    /// Clause is what the grammar rule Rule stands for.
    "dcg_translate_rule(+Rule, ?Clause) is pure sensitive det" => |m, a| {
        let rule = Clause::bare(m.snapshot(a[0])?.term);
        let clause = translate_rule(&rule).map_err(|error| exception(m, &error))?;
        let clause = m.new_term(clause.term.view());
        Ok(m.unify(a[1], clause))
    };
};

fn phrase(m: &mut Machine, body: Cell, list: Cell, rest: Cell) -> Result<Next> {
    expect_body(m, body)?;
    for input in [list, rest] {
        if !matches!(
            m.view(input),
            View::Var(_) | View::Atom(Atom::NIL) | View::Compound(Atom::DOT, [_, _])
        ) {
            return Err(m.type_error(Type::List, input));
        }
    }
    call_body(m, body, list, rest)
}

/// The name and arity of a grammar body. A string counts as a list.
fn expect_body(m: &mut Machine, body: Cell) -> Result<Indicator> {
    let body = m.strip_module(body).0;
    match m.terms().as_string(body) {
        Some(_) => Ok(Indicator::new(Atom::DOT, 2)),
        None => m.expect_callable(body),
    }
}

fn call_body(m: &mut Machine, body: Cell, list: Cell, rest: Cell) -> Result<Next> {
    let Indicator { name, arity } = expect_body(m, body)?;
    let is_construct = matches!(
        (name, arity),
        (
            Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW | Atom::DOT,
            2
        ) | (Atom::NOT | Atom::CURLY, 1)
            | (Atom::NIL | Atom::CUT | Atom::CURLY, 0)
    );
    if !is_construct {
        return m.apply(body, &[list, rest]);
    }
    let snapshot = m.snapshot(body)?;
    if snapshot.term.view().is_cyclic() {
        return Err(m.type_error(Type::AcyclicTerm, body));
    }
    let [before, after] =
        [0, 1].map(|offset| FlatTerm::leaf(Symbol::Var(snapshot.vars.len() as u32 + offset)));
    let goal = translate_body(snapshot.term.view(), before.view(), after.view())
        .map_err(|error| exception(m, &error))?;
    let mut vars = snapshot
        .vars
        .into_iter()
        .chain([list, rest])
        .map(Some)
        .collect();
    Ok(Next::Call(m.new_term_with(goal.view(), &mut vars)))
}

fn exception(m: &mut Machine, error: &GrammarError) -> Exception {
    let (expected, culprit) = match error {
        GrammarError::NotCallable(culprit) => (Type::Callable, culprit),
        GrammarError::NotList(culprit) if culprit.view().list().1.as_var().is_none() => {
            (Type::List, culprit)
        }
        _ => return m.instantiation_error(),
    };
    let culprit = m.new_term(culprit.view());
    m.type_error(expected, culprit)
}
