//! Changing and inspecting the program.

use crate::machine::{
    Builtin, Cell, Declaration, Machine, Next, Procedure, Purpose, Result, Scope, Type, View,
    builtins,
};
use crate::term::{Atom, Indicator, Number};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Adds Clause after the others of its predicate.
    "assertz(+Clause) is edits det declares iso" => |m, a| m.assert(a[0], false).map(|()| true);
    /// The same as assertz/1.
    "assert(+Clause) is edits det declares" => |m, a| m.assert(a[0], false).map(|()| true);
    /// Adds Clause before the others of its predicate.
    "asserta(+Clause) is edits det declares iso" => |m, a| m.assert(a[0], true).map(|()| true);
    // Erasing touches outside state by itself; a search that finds nothing does not.
    /// Erases a clause that unifies with Clause, and another on backtracking.
    control "retract(+Clause) is edits finite self_reporting declares iso" => |m, a| {
        let (head, body) = m.clause_parts(a[0])?;
        Ok(Next::Match {
            head,
            body,
            purpose: Purpose::Retract,
        })
    };
    /// Head :- Body is a clause of the program. The body of a fact is true.
    control "clause(+Head, ?Body) is inspects moded finite iso" => |m, a| {
        let (head, body) = (m.strip_module(a[0]).0, a[1]);
        m.expect_callable(head)?;
        if !m.terms().is_var(body) {
            m.expect_callable(body)?;
        }
        Ok(Next::Match {
            head,
            body,
            purpose: Purpose::Inspect,
        })
    };
    /// Removes a dynamic predicate with all its clauses.
    "abolish(+Indicator) is edits det declares iso" => |m, a| {
        let indicator = m.expect_indicator(a[0])?;
        m.abolish(indicator).map(|()| true)
    };
    /// Declares predicates whose clauses may change at run time.
    "dynamic(+Indicators) is edits det declares iso" => |m, a| declare(m, a[0], Declaration::Dynamic);
    /// Declares predicates whose clauses need not stand together.
    "discontiguous(+Indicators) is edits det declares iso" => |m, a| declare(m, a[0], Declaration::Discontiguous);
    /// Declares predicates whose clauses may come from several files.
    "multifile(+Indicators) is edits det declares" => |m, a| declare(m, a[0], Declaration::Multifile);
    /// Declares tabled predicates: each call is solved once, so recursion over cycles ends.
    "table(+Indicators) is edits det declares" => |m, a| declare(m, a[0], Declaration::Tabled(true));
    /// Undoes table/1.
    "untable(+Indicators) is edits det declares" => |m, a| declare(m, a[0], Declaration::Tabled(false));
    "$make_dynamic(+Head) is self_reporting" => |m, a| {
        let indicator = m.expect_callable(m.strip_module(a[0]).0)?;
        m.dynamic_procedure(indicator).map(|_| true)
    };
    "$predicates(?Indicator, -Indicators) is inspects det" => predicates;
    "$properties(+Head, -Properties) is inspects det" => properties;
};

/// Declares each predicate in a list or a conjunction.
fn declare(m: &mut Machine, specs: Cell, declaration: Declaration) -> Result<bool> {
    let mut pending = vec![specs];
    while let Some(spec) = pending.pop() {
        m.work(1)?;
        match m.view(m.strip_module(spec).0) {
            View::Atom(Atom::NIL) => {}
            View::Compound(Atom::DOT | Atom::COMMA, &[first, rest]) => {
                pending.extend([rest, first])
            }
            View::Compound(name, &[inner, _options]) if name.as_str() == "as" => {
                pending.push(inner)
            }
            _ => {
                let indicator = m.expect_indicator(spec)?;
                m.declare(indicator, declaration.clone())?;
            }
        }
    }
    Ok(true)
}

/// The user's predicates that may match a partly known indicator.
fn predicates(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (pattern, terms) = (m.strip_module(args[0]).0, m.terms());
    let is_valid =
        terms
            .split(pattern, Atom::SLASH)
            .map_or(terms.is_var(pattern), |[name, arity]| {
                matches!(m.view(m.strip_module(name).0), View::Var(_) | View::Atom(_))
                    && matches!(m.view(arity), View::Var(_) | View::Number(Number::Int(0..)))
            });
    if !is_valid {
        return Err(m.type_error(Type::PredicateIndicator, pattern));
    }
    let name = terms
        .args(pattern)
        .first()
        .and_then(|&name| terms.as_atom(m.strip_module(name).0));
    let arity = terms
        .args(pattern)
        .get(1)
        .and_then(|&arity| u32::try_from(terms.as_int(arity)?).ok());
    let ids: Vec<_> = match name.zip(arity) {
        Some((name, arity)) => m
            .find_own(Indicator::new(name, arity))
            .into_iter()
            .collect(),
        None => m.user_procedures().collect(),
    };
    let all = ids.into_iter().map(|id| m.procedure(id).indicator);
    let found: Vec<_> = all
        .filter(|indicator| name.is_none_or(|name| name == indicator.name))
        .collect();
    let found: Vec<_> = found
        .into_iter()
        .map(|indicator| m.new_indicator(indicator))
        .collect();
    let list = m.new_list(found);
    Ok(m.unify(args[1], list))
}

fn properties(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let indicator = m.expect_callable(m.strip_module(args[0]).0)?;
    let Some(id) = m.find(indicator) else {
        return Ok(false);
    };
    let procedure @ &Procedure {
        dynamic,
        tabled,
        discontiguous,
        multifile,
        scope,
        ..
    } = m.procedure(id);
    let (count, native) = (procedure.clause_count(), procedure.builtin().is_some());
    let flags = [
        ("defined", true),
        ("visible", true),
        ("built_in", scope == Scope::Library),
        ("dynamic", dynamic),
        ("static", !dynamic),
        ("tabled", tabled),
        ("discontiguous", discontiguous),
        ("multifile", multifile),
    ];
    let mut found: Vec<_> = flags
        .iter()
        .filter(|(_, holds)| *holds)
        .map(|(name, _)| Atom::new(name).into())
        .collect();
    if !native {
        found.push(m.new_compound(Atom::new("number_of_clauses"), &[Cell::small(count as i64)]));
    }
    let list = m.new_list(found);
    Ok(m.unify(args[1], list))
}
