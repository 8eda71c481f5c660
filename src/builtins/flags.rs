//! Prolog flags.

use super::Globals;
use super::choices::{Setting, each_row, meaning};
use super::io::{char_conversion, set_char_conversion};
use crate::machine::{
    Builtin, Cell, Domain, Machine, Operation, Protected, Result, Unknown, builtins,
};
use crate::syntax::{DoubleQuotes, ReadFlags};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Changes a flag, such as double_quotes, unknown, occurs_check or loop_check. In the dialect swi it may be new.
    "set_prolog_flag(+Flag, +Value) is edits det declares iso" => set;
    /// Makes a flag of the program's own. With keep(true) among the Options, an earlier value stays.
    "create_prolog_flag(+Flag, +Value, +Options) is changes det declares" => create;
    /// Flag has this Value.
    generator "current_prolog_flag(?Flag, ?Value) is reads finite grounds iso" =>
        |m, a, state| each_row(m, a, state, |m| values(m, a[0]));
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

/// The flags that programs ask SWI-Prolog for, as that dialect has them at first.
const SWI_FLAGS: &[Flag] = &[
    fixed("version", |_| Cell::small(90004)),
    fixed("version_data", |m| {
        m.new_compound(
            Atom::new("swi"),
            &[Cell::small(9), Cell::small(0), Cell::small(4), Cell::NIL],
        )
    }),
    fixed("max_tagged_integer", |_| Cell::small((1 << 56) - 1)),
    fixed("min_tagged_integer", |_| Cell::small(-(1 << 56))),
    fixed("cpu_count", |_| Cell::small(1)),
    fixed("pid", |_| Cell::small(std::process::id().into())),
    fixed("encoding", |_| Atom::new("utf8").into()),
    fixed(std::env::consts::FAMILY, |_| Cell::TRUE),
];

fn values(m: &mut Machine, wanted: Cell) -> Result<Vec<Vec<Cell>>> {
    let name = (!m.terms().is_var(wanted))
        .then(|| m.expect_atom(wanted))
        .transpose()?;
    let made = m.state::<Globals>().flags.clone();
    let mut rows = Vec::new();
    for flag in all(m)
        .into_iter()
        .chain(SWI_FLAGS.iter().filter(|_| m.is_swi()))
        .collect::<Vec<_>>()
    {
        let own = Atom::new(flag.name);
        if name.is_none_or(|name| name == own) && made.iter().all(|it| it.0 != own) {
            rows.push(vec![own.into(), (flag.get)(m)]);
        }
    }
    let asked = made
        .iter()
        .filter(|it| name.is_none_or(|name| name == it.0));
    rows.extend(asked.map(|(name, value)| vec![(*name).into(), m.restore(value)]));
    match rows.is_empty() && !m.is_swi() && !is_foreign(m, wanted) {
        true => Err(m.domain_error(Domain::PrologFlag, wanted)),
        false => Ok(rows),
    }
}

fn create(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.expect_atom(args[0])?;
    let options = Setting::list(m, args[2], Domain::PrologFlag)?;
    if all(m).iter().any(|flag| flag.name == name.as_str()) {
        return Err(m.permission_error(Operation::Create, Protected::Flag, args[0]));
    }
    let keeps = options
        .iter()
        .any(|it| it.name == "keep" && it.value == Cell::TRUE);
    Ok(keeps && is_made(m, name) || make(m, name, args[1])?)
}

fn is_made(m: &mut Machine, name: Atom) -> bool {
    m.state::<Globals>().flags.iter().any(|it| it.0 == name)
}

fn make(m: &mut Machine, name: Atom, value: Cell) -> Result<bool> {
    if !m.is_ground(value) {
        return Err(m.instantiation_error());
    }
    let value = m.store(&[value]);
    let made = &mut m.state::<Globals>().flags;
    made.retain(|it| it.0 != name);
    made.push((name, value));
    Ok(true)
}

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

fn set(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if m.terms().is_var(args[1]) {
        return Err(m.instantiation_error());
    }
    let name = m.expect_atom(args[0])?;
    let set = match all(m).into_iter().find(|flag| flag.name == name.as_str()) {
        Some(flag) => flag.set,
        None if m.is_swi() || is_made(m, name) => return make(m, name, args[1]),
        None if is_foreign(m, args[0]) => return Ok(true),
        None => return Err(m.domain_error(Domain::PrologFlag, args[0])),
    };
    let set = set.ok_or_else(|| m.permission_error(Operation::Modify, Protected::Flag, args[0]))?;
    if !set(m, args[1]) {
        let culprit = m.new_compound(Atom::PLUS, args);
        return Err(m.domain_error(Domain::FlagValue, culprit));
    }
    m.poll_within(0);
    Ok(true)
}
