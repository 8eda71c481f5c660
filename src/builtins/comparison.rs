//! Unifying and comparing terms. Ordering two variables notes by itself that it read outside state.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use crate::machine::{Builtin, Cell, Domain, Machine, Result, builtins};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Unifies A and B.
    "=(?A, ?B) is pure logical det errorless iso" => |m, a| Ok(m.unify(a[0], a[1]));
    /// True if A and B do not unify.
    "\\=(@A, @B) is test sensitive errorless iso" => |m, a| Ok(!m.can_unify(a[0], a[1])?);
    /// Unifies A and B, unless that would make a cyclic term.
    "unify_with_occurs_check(?A, ?B) is pure sensitive det errorless iso" =>
        |m, a| Ok(m.unify_with_occurs_check(a[0], a[1]));
    /// True if A and B are the same term.
    "==(@A, @B) is test sensitive errorless iso" => |m, a| Ok(m.identical(a[0], a[1]));
    /// True if A and B are not the same term.
    "\\==(@A, @B) is test sensitive errorless iso" => |m, a| Ok(!m.identical(a[0], a[1]));
    /// True if A comes before B in the standard order: variables, numbers, atoms, compound terms.
    "@<(@A, @B) is test sensitive errorless iso" => |m, a| Ok(m.compare(a[0], a[1]).is_lt());
    /// True if A does not come after B in the standard order.
    "@=<(@A, @B) is test sensitive errorless iso" => |m, a| Ok(m.compare(a[0], a[1]).is_le());
    /// True if A comes after B in the standard order.
    "@>(@A, @B) is test sensitive errorless iso" => |m, a| Ok(m.compare(a[0], a[1]).is_gt());
    /// True if A does not come before B in the standard order.
    "@>=(@A, @B) is test sensitive errorless iso" => |m, a| Ok(m.compare(a[0], a[1]).is_ge());
    /// Order is <, = or >, as A stands to B in the standard order.
    "compare(?Order, @A, @B) is pure sensitive det grounds(Order) iso" => compare;
    /// True if A and B differ only in the names of their variables.
    "=@=(@A, @B) is test meta errorless" => |m, a| Ok(are_variants(m, a[0], a[1]));
    /// True if A and B are not variants.
    "\\=@=(@A, @B) is test meta errorless" => |m, a| Ok(!are_variants(m, a[0], a[1]));
    /// True if Specific is an instance of General. Binds nothing.
    "subsumes_term(@General, @Specific) is test meta errorless iso" => |m, a| Ok(subsumes(m, a[0], a[1]));
    /// Unifier lists the bindings Variable = Value that would make A and B the same. Binds nothing else.
    "unifiable(@A, @B, -Unifier) is pure meta det errorless" => |m, a| {
        let Some(pairs) = m.unifier(a[0], a[1]) else { return Ok(false) };
        let bindings: Vec<_> = pairs.iter().rev().map(|pair| m.new_compound(Atom::EQUALS, pair)).collect();
        let bindings = m.new_list(bindings);
        Ok(m.unify(a[2], bindings))
    };
    /// True if no binding can change whether A == B.
    "?=(@A, @B) is test meta errorless" => |m, a| Ok(m.identical(a[0], a[1]) || !m.unifiable(a[0], a[1]));
};

fn compare(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if !m.terms().is_var(args[0])
        && !matches!(
            m.expect_atom(args[0])?,
            Atom::LESS | Atom::EQUALS | Atom::GREATER
        )
    {
        return Err(m.domain_error(Domain::Order, args[0]));
    }
    let order = match m.compare(args[1], args[2]) {
        Ordering::Less => Atom::LESS,
        Ordering::Equal => Atom::EQUALS,
        Ordering::Greater => Atom::GREATER,
    };
    Ok(m.unify(args[0], order.into()))
}

fn are_variants(m: &mut Machine, a: Cell, b: Cell) -> bool {
    m.without_attributes(|m| {
        let apart = m.copy_term(b);
        let (left, right) = (m.term_variables(a), m.term_variables(apart));
        left.len() == right.len()
            && left.into_iter().zip(right).all(|(x, y)| m.unify(x, y))
            && m.identical(a, apart)
    })
}

fn subsumes(m: &mut Machine, general: Cell, specific: Cell) -> bool {
    let variables = m.term_variables(specific);
    m.without_attributes(|m| {
        let mut seen = FxHashSet::default();
        m.unify(general, specific)
            && variables
                .iter()
                .all(|&var| m.terms().is_var(var) && seen.insert(m.deref(var)))
    })
}
