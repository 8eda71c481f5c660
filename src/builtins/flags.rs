//! Prolog flags.

use super::choices::{each_row, meaning};
use super::io::{char_conversion, set_char_conversion};
use crate::machine::{
    Builtin, Cell, Domain, Machine, Operation, Protected, Result, Unknown, builtins,
};
use crate::syntax::{DoubleQuotes, ReadFlags};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Changes a flag, such as double_quotes, unknown, occurs_check or loop_check.
    "set_prolog_flag(+Flag, +Value) is edits det declares iso" => set;
    /// Flag has this Value.
    generator "current_prolog_flag(?Flag, ?Value) is reads finite grounds iso" => |m, a, state| {
        each_row(m, a, state, |m| {
            let flags = if m.terms().is_var(a[0]) {
                all(m)
            } else if is_foreign(m, a[0]) {
                Vec::new()
            } else {
                vec![expect_flag(m, a[0])?]
            };
            Ok(flags
                .into_iter()
                .map(|flag| vec![Atom::new(flag.name).into(), (flag.get)(m)])
                .collect())
        })
    };
};

pub struct Flag {
    pub name: &'static str,
    pub get: fn(&mut Machine) -> Cell,
    /// Returns false for a bad value. A flag without it cannot be changed.
    pub set: Option<fn(&mut Machine, Cell) -> bool>,
}

#[derive(Default)]
struct AddedFlags(Vec<&'static Flag>);

/// Gives a machine more flags.
pub fn add_flags(m: &mut Machine, flags: &'static [Flag]) {
    m.state::<AddedFlags>().0.extend(flags);
}

/// The flag `argv`.
#[derive(Default)]
pub struct Arguments(pub Vec<Atom>);

/// The standard's flag `debug`, which changes nothing here.
#[derive(Default)]
struct Debugging(bool);

const BOOLEAN: &[(&str, bool)] = &[("true", true), ("false", false)];
const SWITCH: &[(&str, bool)] = &[
    ("on", true),
    ("off", false),
    ("true", true),
    ("false", false),
];
const UNKNOWN: &[(&str, Unknown)] = &[
    ("error", Unknown::Error),
    ("warning", Unknown::Warning),
    ("fail", Unknown::Fail),
];

const fn fixed(name: &'static str, get: fn(&mut Machine) -> Cell) -> Flag {
    Flag {
        name,
        get,
        set: None,
    }
}

/// A flag whose values are words: how to read it from `$m`, and how to store `$value`.
macro_rules! worded {
    ($name:literal, $words:expr, |$m:ident, $value:ident| $get:expr, $set:expr) => {
        Flag {
            name: $name,
            get: |$m| word($words, $get),
            set: Some(|$m, term| meaning($m, $words, term).map(|$value| $set).is_some()),
        }
    };
}

const FLAGS: &[Flag] = &[
    fixed("bounded", |_| Atom::FALSE.into()),
    fixed("max_integer", |m| m.new_int(i64::MAX)),
    fixed("min_integer", |m| m.new_int(i64::MIN)),
    fixed("integer_rounding_function", |_| {
        Atom::new("toward_zero").into()
    }),
    fixed("max_arity", |_| Cell::small(Cell::MAX_ARITY.into())),
    fixed("argv", |m| {
        let words = m.state::<Arguments>().0.clone();
        m.new_list(words.into_iter().map(Cell::from))
    }),
    worded!(
        "char_conversion",
        SWITCH,
        |m, on| char_conversion(m),
        set_char_conversion(m, on)
    ),
    worded!(
        "debug",
        SWITCH,
        |m, on| m.state::<Debugging>().0,
        m.state::<Debugging>().0 = on
    ),
    worded!(
        "unknown",
        UNKNOWN,
        |m, action| m.flags.unknown,
        m.flags.unknown = action
    ),
    worded!(
        "occurs_check",
        BOOLEAN,
        |m, on| m.flags.occurs_check,
        m.flags.occurs_check = on
    ),
    worded!(
        "iso",
        BOOLEAN,
        |m, on| m.flags.iso,
        (m.flags.iso, m.state::<ReadFlags>().iso) = (on, on)
    ),
    worded!(
        "double_quotes",
        &DoubleQuotes::NAMES,
        |m, kind| m.state::<ReadFlags>().double_quotes,
        m.state::<ReadFlags>().double_quotes = kind
    ),
];

fn word<T: PartialEq>(words: &[(&str, T)], value: T) -> Cell {
    words
        .iter()
        .find(|(_, meaning)| *meaning == value)
        .map_or(Cell::NIL, |(word, _)| Atom::new(word).into())
}

fn all(m: &mut Machine) -> Vec<&'static Flag> {
    FLAGS
        .iter()
        .chain(m.state::<AddedFlags>().0.iter().copied())
        .collect()
}

/// Whether it is a flag of SWI-Prolog that programs set or test, and that means nothing here.
fn is_foreign(m: &Machine, flag: Cell) -> bool {
    const FOREIGN: &str = "answer_write_options autoload debugger_write_options encoding gc generate_debug_info
        last_call_optimisation optimise optimise_unify table_space threads toplevel_print_anon toplevel_print_options
        verbose verbose_load version version_data xref";
    let name = m.terms().as_atom(flag).filter(|_| !m.flags.iso);
    name.is_some_and(|name| {
        FOREIGN
            .split_whitespace()
            .any(|known| known == name.as_str())
    })
}

fn expect_flag(m: &mut Machine, term: Cell) -> Result<&'static Flag> {
    let name = m.expect_atom(term)?.as_str();
    let flag = all(m).into_iter().find(|flag| flag.name == name);
    flag.ok_or_else(|| m.domain_error(Domain::PrologFlag, term))
}

fn set(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if m.terms().is_var(args[1]) {
        return Err(m.instantiation_error());
    }
    if is_foreign(m, args[0]) {
        return Ok(true);
    }
    let set = expect_flag(m, args[0])?.set;
    let set = set.ok_or_else(|| m.permission_error(Operation::Modify, Protected::Flag, args[0]))?;
    if !set(m, args[1]) {
        let culprit = m.new_compound(Atom::PLUS, args);
        return Err(m.domain_error(Domain::FlagValue, culprit));
    }
    m.poll_within(0);
    Ok(true)
}
