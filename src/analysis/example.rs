//! Concrete queries and ancestor chains, as the negative verdicts show them.

use rustc_hash::FxHashMap;

use crate::loops::{AppliedClause, Link};
use crate::program::{Clause, library};
use crate::syntax::Location;
use crate::term::{Atom, Builder, FlatTerm, Symbol, Term, atom};

/// The goal with a constant for each input variable, chosen to look right in its place.
pub fn fill_inputs(goal: Term, is_input: impl Fn(u32) -> bool) -> FlatTerm {
    let mut fillers = FxHashMap::default();
    for part in (0..goal.size()).map(|position| goal.at(position)) {
        if let Some([_, tail]) = part.split(Atom::DOT) {
            fillers.extend(tail.as_var().map(|var| (var, Symbol::Atom(Atom::NIL))));
        } else if let Some([number]) = part.split(atom!("s")) {
            fillers.extend(number.as_var().map(|var| (var, Symbol::Int(0))));
        }
    }
    let fill = |symbol: &Symbol| match *symbol {
        Symbol::Var(var) if is_input(var) => {
            let filler = fillers.get(&var).cloned();
            filler.unwrap_or(Symbol::Atom(atom!("a")))
        }
        _ => symbol.clone(),
    };
    let filled = FlatTerm::from_symbols(goal.symbols().iter().map(fill).collect());
    filled.view().canonical()
}

/// The term with a value for some of its variables.
pub fn substitute<'a>(term: Term, value: impl Fn(u32) -> Option<Term<'a>>) -> FlatTerm {
    let mut builder = Builder::new();
    for symbol in term.symbols() {
        match *symbol {
            Symbol::Struct { name, arity, .. } => builder.open(name, arity),
            Symbol::Var(var) if let Some(value) = value(var) => builder.term(value),
            _ => builder.leaf(symbol.clone()),
        }
    }
    builder.finish()
}

/// A goal of a chain, with the clause applied to it and that clause's number.
pub fn link(
    depth: usize,
    goal: FlatTerm,
    call: Option<Location>,
    clause: Option<(usize, &Clause)>,
) -> Link {
    let is_own = |place: &Location| !library::is_library(&place.source);
    Link {
        depth,
        goal,
        var_names: Vec::new(),
        constraints: Vec::new(),
        repeats: false,
        has_answered: false,
        negated: false,
        library: clause.is_some_and(|(_, it)| !it.location.as_ref().is_some_and(is_own)),
        call,
        clause: clause.map(|(number, clause)| AppliedClause {
            number,
            location: clause.location.clone(),
            source: Some(clause.clone().into()),
        }),
    }
}
