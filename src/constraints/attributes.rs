//! SWI-Prolog's interface to attributed variables. The rest of it is in `lib/constraints.pl`.

use crate::machine::{Builtin, Cell, Machine, Operation, Protected, Result, builtins};
use crate::term::{Atom, atom};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Gives Variable this Value for the attribute Module, until backtracking. When Variable is bound
    /// to Other, Module:attr_unify_hook(Value, Other) must succeed.
    "put_attr(-Variable, +Module, ?Value) is constrains" => |m, a| {
        let name = own_attribute(m, a[1])?;
        if !m.terms().is_var(a[0]) {
            return Err(m.uninstantiation_error(a[0]));
        }
        m.set_attribute(a[0], name, Some(a[2]));
        Ok(true)
    };
    /// Variable has this Value for the attribute Module.
    "get_attr(@Variable, +Module, ?Value) is pure meta det constrains" => |m, a| {
        let name = m.expect_atom(a[1])?;
        let value = m.attribute(a[0], name).filter(|_| m.solver(name).is_none());
        Ok(value.is_some_and(|value| m.unify(a[2], value)))
    };
    /// Takes the attribute Module from Variable, if it has it.
    "del_attr(@Variable, +Module) is constrains" => |m, a| {
        let name = own_attribute(m, a[1])?;
        if m.is_attributed(a[0]) {
            m.set_attribute(a[0], name, None);
        }
        Ok(true)
    };
    /// Takes every attribute and constraint from Variable.
    "del_attrs(@Variable) is constrains" => |m, a| {
        let names: Vec<_> = m.each_attribute(m.attributes(a[0])).collect();
        names.into_iter().for_each(|(name, _)| m.set_attribute(a[0], name, None));
        Ok(true)
    };
    /// Attributes is att(Module, Value, Others), ending in [], for what put_attr/3 gave Variable.
    "get_attrs(@Variable, ?Attributes) is pure meta det constrains" => |m, a| {
        let own = m.each_attribute(m.attributes(a[0])).filter(|it| m.solver(it.0).is_none());
        let chain = own.collect::<Vec<_>>().into_iter().rfold(Cell::NIL, |others, (name, value)| {
            m.new_compound(atom!("att"), &[name.into(), value, others])
        });
        Ok(m.is_attributed(a[0]) && m.unify(a[1], chain))
    };
    /// True if Term is a variable with an attribute or a constraint.
    "attvar(@Term) is pure meta det constrains" => |m, a| Ok(m.is_attributed(a[0]));
    /// Variables lists the attributed variables in Term, and those in their attributes.
    "term_attvars(@Term, ?Variables) is pure meta det constrains" => |m, a| {
        let variables = reveal(m, m.attributed_in(&a[..1]));
        Ok(m.unify(a[1], variables))
    };
    /// As copy_term/2, but the variables of Copy have no attributes.
    "copy_term_nat(@Term, ?Copy) is pure meta det errorless" => |m, a| {
        let copy = m.copy_term(a[0]);
        Ok(m.unify(a[1], copy))
    };
    "$constraints(@Term, -Goals) is constrains" => |m, a| {
        let goals = m.constraints(&a[..1])?;
        let goals = reveal(m, goals);
        Ok(m.unify(a[1], goals))
    };
    "$attributed_since(@Mark, -Variables) is constrains" => |m, a| {
        let variables = reveal(m, m.attributed_since(a[0]));
        Ok(m.unify(a[1], variables))
    };
};

/// A list of what may tell apart two goals whose constraints mean the same.
fn reveal(m: &mut Machine, items: Vec<Cell>) -> Cell {
    if !items.is_empty() {
        m.touch_outside_state();
    }
    m.new_list(items)
}

/// The name of an attribute that a program may change. A solver trusts the values of its own.
fn own_attribute(m: &mut Machine, name: Cell) -> Result<Atom> {
    match m.expect_atom(name)? {
        own if m.solver(own).is_none() => Ok(own),
        _ => Err(m.permission_error(Operation::Modify, Protected::Attribute, name)),
    }
}

/// The goals that still wait anywhere in the query, as they are shown. It may run the program's
/// `attribute_goals//1`, so take back what it binds.
pub fn waiting_goals(m: &mut Machine) -> Result<Vec<Cell>> {
    if !m.has_attributes() {
        return Ok(Vec::new());
    }
    let goals = m.constraints(&m.all_attributed())?;
    let is_raw = |&goal: &Cell| m.terms().split::<3>(goal, atom!("put_attr")).is_some();
    if !goals.iter().any(is_raw) {
        return Ok(goals);
    }
    let (raw, described) = (m.new_list(goals), m.new_var());
    let describe = m.new_compound(atom!("$describe"), &[raw, described]);
    let describe = m.in_library(describe);
    let list = if m.solve_once(describe)? {
        described
    } else {
        raw
    };
    Ok(m.terms().list(list).0)
}
