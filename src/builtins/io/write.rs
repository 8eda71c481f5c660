//! Writing terms.

use dashu_int::ops::BitTest;
use rustc_hash::FxHashMap;

use super::access::Writing;
use super::characters::stream_and;
use super::open::output_of;
use crate::builtins::choices::Setting;
use crate::machine::{Builtin, Cell, Domain, Machine, Result, Snapshot, View, builtins};
use crate::syntax::{self, MAX_PRIORITY, WriteOptions, letter_name};
use crate::term::{Atom, Builder, FlatTerm, Indicator, Number, Symbol, atom};

/// In symbols.
const LARGEST_EXCERPT: usize = 1 << 22;

const CANONICAL: WriteOptions = WriteOptions {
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
    /// As writeq/1. In the dialect swi, the program's portray/1 is first offered each part of Term to write.
    "print(@Term) is output passes errorless" => |m, a| write_by(m, a, printed);
    /// As print/1, to Stream.
    "print(+Stream, @Term) is output passes moded" => |m, a| write_by(m, a, printed);
    /// Writes Term with quotes and without operators.
    "write_canonical(@Term) is output passes errorless iso" => |m, a| write_by(m, a, canonical);
    /// As write_canonical/1, to Stream.
    "write_canonical(+Stream, @Term) is output passes moded iso" => |m, a| write_by(m, a, canonical);
    /// Writes Term with the options quoted/1, ignore_ops/1, numbervars/1, variable_names/1, max_depth/1,
    /// priority/1, spacing/1, portray/1, fullstop/1 and nl/1.
    "write_term(@Term, +Options) is output passes moded iso" => write_term;
    /// As write_term/2, to Stream.
    "write_term(+Stream, @Term, +Options) is output passes moded iso" => write_term;
};

fn write(m: &mut Machine, args: &[Cell], options: WriteOptions, end: &str) -> Result<bool> {
    write_by(m, args, |m, term| Ok(spell(m, term, options)? + end))
}

fn write_by(
    m: &mut Machine,
    args: &[Cell],
    spell: impl FnOnce(&mut Machine, Cell) -> Result<String>,
) -> Result<bool> {
    let (stream, [term]) = stream_and(args);
    let writing = Writing::text(m, stream)?;
    let text = spell(m, term)?;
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
    spell_naming(m, term, options, &FxHashMap::default(), false)
}

/// The text that `print/1` writes.
pub fn printed(m: &mut Machine, term: Cell) -> Result<String> {
    spell_naming(m, term, WriteOptions::QUOTED, &FxHashMap::default(), true)
}

/// The text that `write_canonical/1` writes.
pub fn canonical(m: &mut Machine, term: Cell) -> Result<String> {
    if !m.is_swi() {
        return spell(m, term, CANONICAL);
    }
    let term = m.snapshot(term)?.term;
    let names = syntax::name_variables(term.view(), &[]);
    text(m, term, names, CANONICAL)
}

/// The term with a variable for each part that `portray/1` writes, named by what it wrote.
fn portrayed(m: &mut Machine, snapshot: Snapshot, names: &mut Vec<String>) -> Result<FlatTerm> {
    let (whole, mut vars) = (
        snapshot.term.view(),
        snapshot.vars.into_iter().map(Some).collect(),
    );
    let (mut out, mut pending) = (Builder::new(), vec![(whole, true)]);
    while let Some((part, is_offered)) = pending.pop() {
        m.work(1)?;
        if is_offered && part.as_var().is_none() {
            m.reserve(2 * part.size())?;
            let part = m.new_term_with(part, &mut vars);
            let hook = m.new_compound(atom!("portray"), &[part]);
            let refuted = m.new_compound(Atom::NOT, &[hook]);
            if let (text, false) = output_of(m, refuted)? {
                out.leaf(Symbol::Var(names.len() as u32));
                names.push(text);
                continue;
            }
        }
        let args: Vec<_> = part.args().collect();
        match part.indicator().filter(|_| !args.is_empty()) {
            Some(Indicator { name, arity }) => out.open(name, arity),
            None => out.term(part),
        }
        let is_list = part.split::<2>(Atom::DOT).is_some();
        pending.extend(
            args.into_iter()
                .enumerate()
                .rev()
                .map(|(index, arg)| (arg, !is_list || index == 0)),
        );
    }
    Ok(out.finish())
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
    portrays: bool,
) -> Result<String> {
    let portrays =
        portrays && m.is_swi() && m.find_own(Indicator::new(atom!("portray"), 1)).is_some();
    match m.view(term) {
        _ if portrays => {}
        View::Atom(name) if !options.quoted => return Ok(name.as_str().into()),
        View::Str(text) if !options.quoted => return Ok(text.decode()),
        View::Number(Number::Int(value)) => return Ok(value.to_string()),
        _ => {}
    }
    let prefix = if m.is_swi() { "_" } else { "_G" };
    let snapshot = match options.max_depth {
        // The top of a term can be shown even when sharing makes the whole too large.
        Some(_) => m.terms().snapshot(term, LARGEST_EXCERPT),
        None => m.snapshot(term)?,
    };
    let name = |var: &Cell| {
        names.get(var).map_or_else(
            || format!("{prefix}{}", m.var_number(*var)),
            Atom::to_string,
        )
    };
    let mut names = snapshot.vars.iter().map(name).collect();
    let term = match portrays && !snapshot.term.view().is_cyclic() {
        true => portrayed(m, snapshot, &mut names)?,
        false => snapshot.term,
    };
    text(m, term, names, options)
}

/// The text that `write_term/2` writes.
pub fn spell_with_options(m: &mut Machine, term: Cell, list: Cell) -> Result<String> {
    let mut options = WriteOptions {
        numbervars: false,
        tight: m.is_swi(),
        ..WriteOptions::PLAIN
    };
    let mut portrays = false;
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
            "portray" => portrays = option.boolean(m)?,
            // Cycles are always safe.
            "cycles" => drop(option.boolean(m)?),
            _ => option.unknown(m)?,
        }
    }
    let mut text = spell_naming(m, term, options, &names, portrays)?;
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
