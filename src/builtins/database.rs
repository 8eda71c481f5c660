//! Changing and inspecting the program.

use crate::machine::{
    Builtin, Cell, Declaration, Domain, Machine, Next, Procedure, Purpose, Result, Scope, Type,
    View, builtins,
};
use crate::program::{GoalUse, Record};
use crate::term::{Atom, Indicator, Number};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Adds Clause after the others of its predicate.
    "assertz(+Clause) is edits det declares iso names" => |m, a| m.assert(a[0], false).map(|_| true);
    /// The same as assertz/1.
    "assert(+Clause) is edits det declares names" => |m, a| m.assert(a[0], false).map(|_| true);
    /// Adds Clause before the others of its predicate.
    "asserta(+Clause) is edits det declares iso names" => |m, a| m.assert(a[0], true).map(|_| true);
    /// As assertz/1, assert/1 and asserta/1, with a Reference to the new clause for erase/1 and clause/3.
    "assertz(+Clause, -Reference) is edits det declares names" => |m, a| assert_referred(m, a, false);
    /// As assertz/1, assert/1 and asserta/1, with a Reference to the new clause for erase/1 and clause/3.
    "assert(+Clause, -Reference) is edits det declares names" => |m, a| assert_referred(m, a, false);
    /// As assertz/1, assert/1 and asserta/1, with a Reference to the new clause for erase/1 and clause/3.
    "asserta(+Clause, -Reference) is edits det declares names" => |m, a| assert_referred(m, a, true);
    // Erasing touches outside state by itself; a search that finds nothing does not.
    /// Erases a clause that unifies with Clause, and another on backtracking.
    control "retract(+Clause) is edits finite self_reporting declares iso names" => |m, a| {
        let (head, body) = m.clause_parts(a[0])?;
        Ok(Next::Match {
            head,
            body,
            purpose: Purpose::Retract,
        })
    };
    /// Head :- Body is a clause of the program. The body of a fact is true.
    control "clause(+Head, ?Body) is inspects moded finite iso names" => |m, a| {
        let (head, body) = (m.resolve_head(a[0], None)?, a[1]);
        if !m.terms().is_var(body) {
            m.expect_callable(body)?;
        }
        Ok(Next::Match {
            head,
            body,
            purpose: Purpose::Inspect,
        })
    };
    /// As clause/2, with a Reference to the clause. Either Head or Reference must be given.
    control "clause(?Head, ?Body, ?Reference) is inspects moded finite names" => |m, a| {
        if m.terms().is_var(a[2]) {
            let (head, body) = (m.resolve_head(a[0], None)?, m.new_compound(Atom::MINUS, &a[1..]));
            return Ok(Next::Match { head, body, purpose: Purpose::Identify });
        }
        let (wanted, found) = (m.strip_module(a[0]).0, m.referred_clause(a[2]));
        Ok(found.is_some_and(|[head, body]| m.unify(wanted, head) && m.unify(a[1], body)).into())
    };
    "$clause_place(+Reference, -Source, -Line) is inspects det" => |m, a| {
        let Some(at) = m.referred_location(a[0]) else { return Ok(false) };
        Ok(m.unify_text(a[1], &at.source.name)? && m.unify(a[2], Cell::small(at.line() as i64)))
    };
    /// Removes a dynamic predicate with all its clauses.
    "abolish(+Indicator) is edits det declares iso names" => |m, a| {
        let indicator = m.expect_indicator(a[0])?;
        m.abolish(indicator).map(|()| true)
    };
    /// Declares predicates whose clauses may change at run time.
    "dynamic(+Indicators) is edits det declares iso names" => |m, a| declare(m, a[0], Declaration::Dynamic);
    /// Declares predicates whose clauses need not stand together.
    "discontiguous(+Indicators) is edits det declares iso names" => |m, a| declare(m, a[0], Declaration::Discontiguous);
    /// Declares predicates whose clauses may come from several files.
    "multifile(+Indicators) is edits det declares names" => |m, a| declare(m, a[0], Declaration::Multifile);
    /// Declares tabled predicates: each call is solved once, so recursion over cycles ends. With modes, as in
    /// path(_, _, min), only the best answer is kept.
    "table(+Indicators) is edits det declares names" => |m, a| declare(m, a[0], Declaration::Tabled(true));
    /// Undoes table/1.
    "untable(+Indicators) is edits det declares names" => |m, a| declare(m, a[0], Declaration::Tabled(false));
    "$make_dynamic(+Head) is self_reporting" => |m, a| {
        let head = m.resolve_head(a[0], None)?;
        let indicator = m.expect_callable(head)?;
        m.dynamic_procedure(indicator).map(|_| true)
    };
    "$predicates(?Module, ?Indicator, -Found) is inspects det" => predicates;
    "$goal_arguments(+Goal, -Positions) is inspects det" => goal_arguments;
    "$properties(+Head, -Properties) is inspects det" => properties;
};

fn assert_referred(m: &mut Machine, args: &[Cell], front: bool) -> Result<bool> {
    if !m.terms().is_var(args[1]) {
        return Err(m.uninstantiation_error(args[1]));
    }
    let reference = m.assert_referred(args[0], front)?;
    Ok(m.unify(args[1], reference))
}

/// Declares each predicate in a list or a conjunction.
fn declare(m: &mut Machine, specs: Cell, declaration: Declaration) -> Result<bool> {
    let mut pending = vec![(specs, None)];
    while let Some((spec, outer)) = pending.pop() {
        m.work(1)?;
        let (spec, module) = m.strip_module(spec);
        let module = module.or(outer);
        let ((inner, name), declaration) = match m.view(spec) {
            View::Atom(Atom::NIL) => continue,
            View::Compound(Atom::DOT | Atom::COMMA, &[first, rest]) => {
                pending.extend([(rest, module), (first, module)]);
                continue;
            }
            View::Compound(name, &[inner, _options]) if name.as_str() == "as" => {
                pending.push((inner, module));
                continue;
            }
            View::Compound(name, args)
                if matches!(declaration, Declaration::Tabled(true))
                    && !matches!((name.as_str(), args.len()), ("/" | "//", 2)) =>
            {
                ((None, m.expect_callable(spec)?), table_modes(m, spec)?)
            }
            _ => (m.expect_written_indicator(spec)?, declaration.clone()),
        };
        // While a source is loaded, a declaration makes the predicate its module's own.
        let flat = match (inner.or(module), m.modules().loading.last()) {
            (module, Some(&current)) => m.define_in(module.unwrap_or(current), name),
            (module, None) => m.modules().resolve(module.unwrap_or(Atom::USER), name),
        };
        m.declare(flat, declaration)?;
    }
    Ok(true)
}

/// What `table path(_, _, min)` declares.
fn table_modes(m: &mut Machine, head: Cell) -> Result<Declaration> {
    let mut has_modes = false;
    for mode in m.terms().args(head).to_vec() {
        match m.terms().indicator(mode).map(Indicator::parts) {
            Some(("min" | "max" | "first" | "last" | "sum" | "-", 0) | ("lattice" | "po", 1)) => {
                has_modes = true
            }
            Some(("index" | "+", 0)) => {}
            _ if m.terms().is_var(mode) => {}
            _ => return Err(m.domain_error(Domain::TabledMode, mode)),
        }
    }
    Ok(match has_modes {
        true => Declaration::Aggregated(m.snapshot(head)?.term.into()),
        false => Declaration::Tabled(true),
    })
}

/// `Module:Name/Arity` for the user's predicates that may match a partly known indicator.
fn predicates(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (terms, modules) = (m.terms(), m.modules());
    let [module, pattern] = [args[0], args[1]];
    let is_valid =
        terms
            .split(pattern, Atom::SLASH)
            .map_or(terms.is_var(pattern), |[name, arity]| {
                matches!(m.view(name), View::Var(_) | View::Atom(_))
                    && matches!(m.view(arity), View::Var(_) | View::Number(Number::Int(0..)))
            });
    if !is_valid {
        return Err(m.type_error(Type::PredicateIndicator, pattern));
    }
    let part = |index: usize| terms.args(pattern).get(index).copied();
    let (asked, name) = (
        terms.as_atom(module),
        part(0).and_then(|it| terms.as_atom(it)),
    );
    let arity = part(1).and_then(|arity| u32::try_from(terms.as_int(arity)?).ok());
    let wanted: Vec<Indicator> = match (asked, name.zip(arity)) {
        (Some(module), Some((name, arity))) => {
            vec![modules.resolve(module, Indicator::new(name, arity))]
        }
        _ => m
            .user_procedures()
            .map(|id| m.procedure(id).indicator)
            .collect(),
    };
    let is_visible = |&flat: &Indicator| {
        let (owner, written) = (modules.owner(flat), modules.written(flat));
        match asked.filter(|&it| it != Atom::USER && modules.get(it).is_some()) {
            Some(module) if name.is_none() => owner == module,
            Some(module) => owner == Atom::USER || modules.provider(module, written) == Some(owner),
            None => asked.is_none() || flat == written,
        }
    };
    let found = wanted
        .into_iter()
        .filter(|&it| m.find_own(it).is_some())
        .filter(is_visible);
    let found = found.map(|flat| (asked.unwrap_or(modules.owner(flat)), modules.written(flat)));
    let found: Vec<_> = found
        .filter(|it| name.is_none_or(|name| name == it.1.name))
        .collect();
    let found = found.into_iter().map(|(module, written)| {
        let indicator = m.new_indicator(written);
        m.new_compound(Atom::COLON, &[module.into(), indicator])
    });
    let found: Vec<_> = found.collect();
    let list = m.new_list(found);
    Ok(m.unify(args[2], list))
}

/// The positions, from 1, of the arguments that are called as they stand.
fn goal_arguments(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let goal = m.expect_callable(args[0])?;
    let goals = Record::of(goal).filter(|_| m.find_own(goal).is_none());
    let plain = goals.iter().flat_map(|it| &it.goals);
    let plain = plain.filter(|it| matches!(it.1, GoalUse::Closure(0) | GoalUse::Existential));
    let positions: Vec<_> = plain.map(|it| Cell::small(it.0 as i64 + 1)).collect();
    let positions = m.new_list(positions);
    Ok(m.unify(args[1], positions))
}

fn properties(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let head = m.resolve_head(args[0], None)?;
    let indicator = m.expect_callable(head)?;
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
    let (modules, asked) = (m.modules(), m.strip_module(args[0]).1.unwrap_or(Atom::USER));
    let owner = modules.owner(indicator);
    let is_exported = modules
        .get(owner)
        .is_some_and(|it| it.exports.contains(&modules.written(indicator)));
    let flags = [
        ("exported", is_exported),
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
    if owner != asked && owner != Atom::USER {
        found.push(m.new_compound(Atom::new("imported_from"), &[owner.into()]));
    }
    if !native {
        found.push(m.new_compound(Atom::new("number_of_clauses"), &[Cell::small(count as i64)]));
    }
    let list = m.new_list(found);
    Ok(m.unify(args[1], list))
}
