//! Changing how terms are read and written: operators and character conversion.

use rustc_hash::FxHashMap;

use crate::arrange::Arrange;
use crate::builtins::choices::each_row;
use crate::builtins::unit::Unit;
use crate::machine::{
    Builtin, Cell, Domain, Machine, Operation, Protected, Representation, Result, Type, builtins,
};
use crate::syntax::{MAX_PRIORITY, OperatorError, ReadFlags, Specifier};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Makes a name, or each in a list, an operator such as xfy or fx. Priority 0 removes it.
    "op(+Priority, +Specifier, +Names) is changes det declares iso" => |m, a| define(m, a[0], a[1], a[2]);
    /// Name is an operator.
    generator "current_op(?Priority, ?Specifier, ?Name) is reads finite grounds iso" =>
        |m, a, state| each_row(m, a, state, |m| definitions(m, a[0], a[1], a[2]));
    /// While the flag char_conversion is on, From is read as To outside quotes.
    "char_conversion(+From, +To) is changes det declares iso" => |m, a| {
        let [from, to] = [expect_character(m, a[0])?, expect_character(m, a[1])?];
        let conversions = m.state::<Conversions>();
        conversions.table.insert(from, to);
        let enabled = conversions.enabled;
        set_char_conversion(m, enabled);
        Ok(true)
    };
    /// From is converted to To.
    generator "current_char_conversion(?From, ?To) is reads finite grounds iso" =>
        |m, a, state| each_row(m, a, state, |m| conversions(m, a));
};

fn define(m: &mut Machine, priority: Cell, specifier: Cell, names: Cell) -> Result<bool> {
    let names = match m.terms().as_atom(names) {
        Some(Atom::NIL) | None => m.expect_list(names)?,
        Some(_) => vec![names],
    };
    let number = m.expect_int(priority)?;
    let kind = m.expect_atom(specifier)?;
    let names = names
        .into_iter()
        .map(|name| m.expect_atom(name))
        .collect::<Result<Vec<_>>>()?;
    let number =
        as_priority(number).ok_or_else(|| m.domain_error(Domain::OperatorPriority, priority))?;
    let kind = Specifier::named(kind.as_str())
        .ok_or_else(|| m.domain_error(Domain::OperatorSpecifier, specifier))?;
    for name in names {
        m.operators.define(number, kind, name).map_err(|error| {
            let operation = if error == OperatorError::Comma {
                Operation::Modify
            } else {
                Operation::Create
            };
            m.permission_error(operation, Protected::Operator, name.into())
        })?;
    }
    Ok(true)
}

fn as_priority(number: i64) -> Option<u16> {
    u16::try_from(number)
        .ok()
        .filter(|&priority| priority <= MAX_PRIORITY)
}

fn definitions(
    m: &mut Machine,
    priority: Cell,
    specifier: Cell,
    name: Cell,
) -> Result<Vec<Vec<Cell>>> {
    let terms = m.terms();
    let wanted = terms.as_atom(name);
    if !terms.is_var(priority) && terms.as_int(priority).and_then(as_priority).is_none() {
        return Err(m.domain_error(Domain::OperatorPriority, priority));
    }
    if !terms.is_var(specifier)
        && terms
            .as_atom(specifier)
            .and_then(|kind| Specifier::named(kind.as_str()))
            .is_none()
    {
        return Err(m.domain_error(Domain::OperatorSpecifier, specifier));
    }
    if !terms.is_var(name) && wanted.is_none() {
        return Err(m.type_error(Type::Atom, name));
    }
    let mut all: Vec<_> = m
        .operators
        .iter()
        .filter(|&(name, _)| wanted.is_none_or(|wanted| wanted == name))
        .collect();
    all.arrange_by_key(|(name, operator)| (operator.priority, name.as_str()));
    let rows = all.into_iter().map(|(name, operator)| {
        vec![
            Cell::small(operator.priority.into()),
            Atom::new(operator.specifier.name()).into(),
            name.into(),
        ]
    });
    Ok(rows.collect())
}

/// The reader gets a copy of the table while it is enabled.
#[derive(Default)]
struct Conversions {
    table: FxHashMap<char, char>,
    enabled: bool,
}

/// The flag `char_conversion`.
pub fn char_conversion(m: &mut Machine) -> bool {
    m.state::<Conversions>().enabled
}

pub fn set_char_conversion(m: &mut Machine, enabled: bool) {
    let conversions = m.state::<Conversions>();
    conversions.enabled = enabled;
    conversions.table.retain(|from, to| from != to);
    m.state::<ReadFlags>().conversions = if enabled {
        conversions.table.clone()
    } else {
        FxHashMap::default()
    };
}

fn expect_character(m: &mut Machine, term: Cell) -> Result<char> {
    match Unit::Char.item(m, term) {
        Some(character) => Ok(character),
        None if m.terms().is_var(term) => Err(m.instantiation_error()),
        None => Err(m.representation_error(Representation::Character)),
    }
}

/// The conversions of the first 256 characters, of any that is converted, and of any that is asked for.
fn conversions(m: &mut Machine, args: &[Cell]) -> Result<Vec<Vec<Cell>>> {
    let mut characters: Vec<char> = ('\0'..='\u{ff}').collect();
    for &arg in args {
        if !m.terms().is_var(arg) {
            characters.push(Unit::Char.expect_item(m, arg)?);
        }
    }
    let table = &m.state::<Conversions>().table;
    characters.extend(table.keys());
    characters.arrange();
    characters.dedup();
    let row = |from| {
        [from, *table.get(&from).unwrap_or(&from)]
            .map(|character| Unit::Char.term(Some(character)))
            .into()
    };
    Ok(characters.into_iter().map(row).collect())
}
