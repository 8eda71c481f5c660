//! Taking terms apart, and making them.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use smallvec::SmallVec;

use crate::machine::{
    Builtin, Cell, Domain, Machine, Representation, Result, Type, View, builtins,
};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Term has this Name and Arity. An unbound Term gets new variables as arguments.
    "functor(?Term, ?Name, ?Arity) is pure moded det grounds(Name,Arity) iso" => functor;
    /// Argument is the Nth argument of Term, counted from 1. In the dialect swi, an unbound N gives each in turn.
    generator "arg(?N, +Term, ?Argument) is pure moded finite grounds(N) iso" => argument;
    /// List is the name of Term followed by its arguments.
    "=..(?Term, ?List) is pure moded det iso" => |m, a| univ(m, a[0], a[1]);
    /// Copy is Term with new variables, which have copies of any attributes.
    "copy_term(@Term, ?Copy) is pure meta det errorless iso" => |m, a| {
        let mut copy = m.copy_with_attributes(a[0])?;
        if m.is_swi() {
            copy = share_ground(m, a[0], copy, &mut 64)?;
        }
        Ok(m.unify(a[1], copy))
    };
    /// As copy_term/2. The copy shares nothing, so setarg/3 can change it alone.
    "duplicate_term(@Term, ?Copy) is pure meta det errorless" => |m, a| {
        let copy = m.copy_with_attributes(a[0])?;
        Ok(m.unify(a[1], copy))
    };
    /// Variables lists the variables of Term, from left to right, each once.
    "term_variables(@Term, ?Variables) is pure meta det iso" => |m, a| {
        m.expect_partial_list(a[1])?;
        let variables = m.new_list(m.term_variables(a[0]));
        Ok(m.unify(a[1], variables))
    };
    /// Binds the variables of Term to '$VAR'(Start) and so on, which are written as A, B, ...
    "numbervars(?Term, +Start, -End) is pure meta det grounds" => number_variables;
    /// Replaces the Nth argument of Term, until backtracking.
    "setarg(+N, +Term, ?Value) is edits det" => |m, a| {
        Ok(m.argument_index(a[0], a[1])?
            .map(|index| m.set_arg(a[1], index, a[2]))
            .is_some())
    };
    /// Replaces the Nth argument of Term by a copy of Value. Backtracking does not undo it.
    "nb_setarg(+N, +Term, @Value) is edits det" => set_for_good;
    "$empty_compound(+Name, -Compound) is pure moded det grounds" => |m, a| {
        let name = m.expect_atom(a[0])?;
        let compound = m.new_empty_compound(name);
        Ok(m.unify(a[1], compound))
    };
    // For a total that nothing reads until its goal has no more solutions.
    "$set_total(+N, +Term, @Value) is self_reporting" => set_for_good;
    /// Hash is an integer that depends only on Term. It stays unbound unless Term is ground.
    "term_hash(@Term, -Hash) is pure meta det" => |m, a| Ok(!m.is_ground(a[0]) || hash(m, a)?);
    /// Hash is an integer that is the same for all variants of Term.
    "variant_hash(@Term, -Hash) is pure meta det" => hash;
    /// True if A and B are the same variable or constant, or the very same compound term in memory.
    "same_term(@A, @B) is reads det" =>
        |m, a| Ok(a[0] == a[1] || m.terms().args(a[0]).is_empty() && m.identical(a[0], a[1]));
    /// Variables lists the variables that occur just once in Term.
    "term_singletons(@Term, ?Variables) is pure meta det" => |m, a| {
        let snapshot = m.snapshot(a[0])?;
        let mut counts = vec![0_usize; snapshot.vars.len()];
        snapshot.term.view().vars().for_each(|var| counts[var as usize] += 1);
        let single = snapshot.vars.into_iter().zip(counts).filter(|it| it.1 == 1);
        let variables = m.new_list(single.map(|it| it.0));
        Ok(m.unify(a[1], variables))
    };
};

fn argument(m: &mut Machine, args: &[Cell], state: Option<Cell>) -> Result<bool> {
    let mut position = args[0];
    if m.is_swi() && m.terms().is_var(position) {
        let next = state.and_then(Cell::as_small).unwrap_or(1);
        if next < m.terms().args(args[1]).len() as i64 {
            m.retry_with(Cell::small(next + 1));
        }
        position = Cell::small(next);
    }
    let found = m.argument(position, args[1])?;
    Ok(found.is_some_and(|found| m.unify(args[0], position) && m.unify(args[2], found)))
}

fn hash(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut hasher = FxHasher::default();
    for symbol in m.snapshot(args[0])?.term.symbols() {
        // The number of an atom differs from run to run.
        match symbol.indicator() {
            Some(indicator) => indicator.parts().hash(&mut hasher),
            None => symbol.hash(&mut hasher),
        }
    }
    Ok(m.unify(args[1], Cell::small((hasher.finish() & 0xff_ffff) as i64)))
}

fn functor(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if let Some([name, arity]) = m.name_and_arity(args[0]) {
        return Ok(m.unify(args[1], name) && m.unify(args[2], arity));
    }
    let made = m.skeleton(args[1], args[2])?;
    Ok(m.unify(args[0], made))
}

fn univ(m: &mut Machine, term: Cell, list: Cell) -> Result<bool> {
    if !m.terms().is_var(term) {
        m.expect_partial_list(list)?;
        let name = m.name_and_arity(term).map_or(term, |[name, _]| name);
        let parts: SmallVec<[Cell; 8]> = m.terms().args(term).into();
        m.reserve(2 * parts.len())?;
        let parts = m.new_list([name].into_iter().chain(parts));
        return Ok(m.unify(list, parts));
    }
    let parts: SmallVec<[Cell; 8]> = match m.terms().skip_list(list) {
        (length, Cell::NIL) => m.terms().items(list, length).collect(),
        _ => m.expect_list(list)?.into(),
    };
    let made = match parts[..] {
        [] => return Err(m.domain_error(Domain::NonEmptyList, list)),
        [name] if matches!(m.view(name), View::Atom(_) | View::Number(_) | View::Str(_)) => name,
        [name] => return Err(m.expected(Type::Atomic, name)),
        [name, ref args @ ..] => {
            let name = m.expect_atom(name)?;
            m.reserve_compound(args.len())?;
            m.new_compound(m.flags.dialect.functor_name(name, args.len()), args)
        }
    };
    Ok(m.unify(term, made))
}

/// The copy with the original's ground parts in place of its own, looking at no more than `budget`
/// compounds. Programs for SWI-Prolog count on it when a lambda changes a term by `setarg/3`.
fn share_ground(m: &mut Machine, original: Cell, copy: Cell, budget: &mut usize) -> Result<Cell> {
    if *budget == 0 || m.terms().args(original).is_empty() {
        return Ok(copy);
    }
    *budget -= 1;
    if m.is_ground(original) {
        return Ok(original);
    }
    let originals: SmallVec<[Cell; 8]> = m.terms().args(original).into();
    let mut args: SmallVec<[Cell; 8]> = m.terms().args(copy).into();
    for (arg, original) in args.iter_mut().zip(originals) {
        *arg = share_ground(m, original, *arg, budget)?;
    }
    m.reserve_compound(args.len())?;
    Ok(match m.view(copy) {
        View::Compound(name, _) => m.new_compound(name, &args),
        _ => copy,
    })
}

fn number_variables(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut next = m.expect_int(args[1])?;
    for variable in m.term_variables(args[0]) {
        let number = m.new_int(next);
        let name = m.new_compound(Atom::VAR, &[number]);
        m.unify(variable, name);
        next = next
            .checked_add(1)
            .ok_or_else(|| m.representation_error(Representation::MaxInteger))?;
    }
    let end = m.new_int(next);
    Ok(m.unify(args[2], end))
}

fn set_for_good(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(index) = m.argument_index(args[0], args[1])? else {
        return Ok(false);
    };
    let value = if args[2].is_constant() {
        args[2]
    } else {
        m.copy_term(args[2])
    };
    m.set_arg_for_good(args[1], index, value);
    Ok(true)
}
