//! Writing terms.

use dashu_int::ops::BitTest;
use rustc_hash::FxHashMap;

use super::access::Writing;
use super::characters::stream_and;
use crate::builtins::choices::Setting;
use crate::machine::{Builtin, Cell, Domain, Machine, Result, builtins};
use crate::syntax::{self, MAX_PRIORITY, WriteOptions, letter_name};
use crate::term::{Atom, FlatTerm, Symbol};

/// In symbols.
const LARGEST_EXCERPT: usize = 1 << 22;

pub const CANONICAL: WriteOptions = WriteOptions {
    ignore_ops: true,
    numbervars: false,
    ..WriteOptions::QUOTED
};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Writes Term, with operators and without quotes.
    "write(@Term) is output passes errorless iso" => |m, a| write(m, a, WriteOptions::PLAIN, "");
    /// As write/1, to Stream.
    "write(+Stream, @Term) is output passes moded iso" => |m, a| write(m, a, WriteOptions::PLAIN, "");
    /// As write/1, and ends the line.
    "writeln(@Term) is output passes errorless" => |m, a| write(m, a, WriteOptions::PLAIN, "\n");
    /// As writeln/1, to Stream.
    "writeln(+Stream, @Term) is output passes moded" => |m, a| write(m, a, WriteOptions::PLAIN, "\n");
    /// Writes Term with the quotes that it needs to be read back.
    "writeq(@Term) is output passes errorless iso" => |m, a| write(m, a, WriteOptions::QUOTED, "");
    /// As writeq/1, to Stream.
    "writeq(+Stream, @Term) is output passes moded iso" => |m, a| write(m, a, WriteOptions::QUOTED, "");
    /// As writeq/1.
    "print(@Term) is output passes errorless" => |m, a| write(m, a, WriteOptions::QUOTED, "");
    /// As writeq/2.
    "print(+Stream, @Term) is output passes moded" => |m, a| write(m, a, WriteOptions::QUOTED, "");
    /// Writes Term with quotes and without operators.
    "write_canonical(@Term) is output passes errorless iso" => |m, a| write(m, a, CANONICAL, "");
    /// As write_canonical/1, to Stream.
    "write_canonical(+Stream, @Term) is output passes moded iso" => |m, a| write(m, a, CANONICAL, "");
    /// Writes Term with the options quoted/1, ignore_ops/1, numbervars/1, variable_names/1, max_depth/1,
    /// priority/1, spacing/1, fullstop/1 and nl/1.
    "write_term(@Term, +Options) is output passes moded iso" => write_term;
    /// As write_term/2, to Stream.
    "write_term(+Stream, @Term, +Options) is output passes moded iso" => write_term;
};

fn write(m: &mut Machine, args: &[Cell], options: WriteOptions, end: &str) -> Result<bool> {
    let (stream, [term]) = stream_and(args);
    let writing = Writing::text(m, stream)?;
    let text = spell(m, term, options)? + end;
    writing.write(m, &text).and(Ok(true))
}

fn write_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, [term, options]) = stream_and(args);
    let writing = Writing::text(m, stream)?;
    let text = spell_with_options(m, term, options)?;
    writing.write(m, &text).and(Ok(true))
}

/// The text of a term, with each variable named after its place in memory.
pub fn spell(m: &mut Machine, term: Cell, options: WriteOptions) -> Result<String> {
    spell_naming(m, term, options, &FxHashMap::default())
}

/// The text of a term, with the variables `A`, `B` and so on: the same for all variants.
pub fn lettered(m: &mut Machine, term: Cell, options: WriteOptions) -> Result<String> {
    let snapshot = m.snapshot(term)?;
    let names = (0..snapshot.vars.len() as i64)
        .map(|var| letter_name(var as _))
        .collect();
    text(m, snapshot.term, names, options)
}

/// `names` are those of the term's variables.
fn text(
    m: &mut Machine,
    mut term: FlatTerm,
    mut names: Vec<String>,
    options: WriteOptions,
) -> Result<String> {
    let is_huge = |symbol: &Symbol| matches!(symbol, Symbol::Big(value) if value.bit_len() >= Machine::HUGE_BITS);
    // The writer cannot be interrupted, so it gets a huge integer as a variable named by its digits.
    if term.symbols().iter().any(is_huge) {
        let mut symbols = term.symbols().to_vec();
        for symbol in symbols.iter_mut().filter(|symbol| is_huge(symbol)) {
            if let Symbol::Big(value) = std::mem::replace(symbol, Symbol::Var(names.len() as u32)) {
                names.push(m.digits((*value).clone(), 10)?);
            }
        }
        term = FlatTerm::from_symbols(symbols);
    }
    let name = |var: u32| names[var as usize].clone();
    let options = WriteOptions {
        var_name: Some(&name),
        ..options
    };
    Ok(syntax::write_term(term.view(), &m.operators, &options))
}

fn spell_naming(
    m: &mut Machine,
    term: Cell,
    options: WriteOptions,
    names: &FxHashMap<Cell, Atom>,
) -> Result<String> {
    if let Some(atom) = m.terms().as_atom(term).filter(|_| !options.quoted) {
        return Ok(atom.as_str().into());
    }
    if let Some(value) = m.deref(term).as_small().filter(|&value| value >= 0) {
        return Ok(value.to_string());
    }
    let snapshot = match options.max_depth {
        // The top of a term can be shown even when sharing makes the whole too large.
        Some(_) => m.terms().snapshot(term, LARGEST_EXCERPT),
        None => m.snapshot(term)?,
    };
    let name = |var: &Cell| {
        names
            .get(var)
            .map_or_else(|| format!("_G{}", m.var_number(*var)), Atom::to_string)
    };
    let names = snapshot.vars.iter().map(name).collect();
    text(m, snapshot.term, names, options)
}

/// The text that `write_term/2` writes.
pub fn spell_with_options(m: &mut Machine, term: Cell, list: Cell) -> Result<String> {
    let mut options = WriteOptions {
        numbervars: false,
        ..WriteOptions::PLAIN
    };
    let (mut names, mut dot, mut new_line) = (FxHashMap::default(), false, false);
    let count = |m: &Machine, value| usize::try_from(m.terms().as_int(value)?).ok();
    for option in Setting::list(m, list, Domain::WriteOption)? {
        match option.name {
            "quoted" => options.quoted = option.boolean(m)?,
            "ignore_ops" => options.ignore_ops = option.boolean(m)?,
            "numbervars" => options.numbervars = option.boolean(m)?,
            "spacing" => {
                options.spacing =
                    option.choose(m, &[("standard", false), ("next_argument", true)])?
            }
            "max_depth" => {
                options.max_depth = Some(option.read(m, count)?).filter(|&depth| depth > 0)
            }
            "priority" => options.priority = option.read(m, count)?.min(MAX_PRIORITY.into()) as u16,
            "variable_names" => names = variable_names(m, option)?,
            "fullstop" => dot = option.boolean(m)?,
            "nl" => new_line = option.boolean(m)?,
            // There is no portray/1 hook, and cycles are always safe.
            "portray" | "cycles" => drop(option.boolean(m)?),
            _ => return option.reject(m),
        }
    }
    let mut text = spell_naming(m, term, options, &names)?;
    if dot {
        syntax::end_clause(&mut text);
    }
    text.extend(new_line.then_some('\n').or(dot.then_some(' ')));
    Ok(text)
}

fn variable_names(m: &mut Machine, option: Setting) -> Result<FxHashMap<Cell, Atom>> {
    let (bindings, tail) = m.terms().list(option.value);
    let mut names = FxHashMap::default();
    for binding in bindings {
        let [name, var] = m
            .terms()
            .split(binding, Atom::EQUALS)
            .unwrap_or([binding; 2]);
        match m.terms().as_atom(name) {
            Some(atom) if name != binding => names.entry(m.deref(var)).or_insert(atom),
            _ if m.terms().is_var(name) => return Err(m.instantiation_error()),
            _ => return option.reject(m),
        };
    }
    match tail {
        Cell::NIL => Ok(names),
        _ if m.terms().is_var(tail) => Err(m.instantiation_error()),
        _ => option.reject(m),
    }
}
