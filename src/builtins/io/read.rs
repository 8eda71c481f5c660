//! Reading terms, from streams and from atoms.

use super::access::Reading;
use super::characters::stream_and;
use super::stream::Content;
use super::write::lettered;
use crate::builtins::choices::Setting;
use crate::machine::{Builtin, Cell, Domain, Machine, Result, builtins};
use crate::syntax::{
    self, DoubleQuotes, ReadFlags, ReadTerm, Scanned, SyntaxError, WriteOptions, is_blank,
};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Reads a term that ends with a dot, or end_of_file.
    "read(?Term) is changes det iso" => read;
    /// As read/1, from Stream.
    "read(+Stream, ?Term) is changes det iso" => read;
    /// As read/1, with the options variables/1, variable_names/1, singletons/1, double_quotes/1 and
    /// syntax_errors/1.
    "read_term(?Term, +Options) is changes det iso" => read_term;
    /// As read_term/2, from Stream.
    "read_term(+Stream, ?Term, +Options) is changes det iso" => read_term;
    /// As read_term/2, from Text, which needs no final dot.
    "read_term_from_atom(+Text, ?Term, +Options) is reads det self_reporting" => |m, a| {
        let request = Request::new(m, a[2])?;
        let text = m.expect_text(a[0])?;
        request.parse(m, &text, a[1])
    };
    /// Text reads as Term, whose variables Bindings lists as Name = Variable.
    "atom_to_term(+Text, ?Term, ?Bindings) is reads det self_reporting" => |m, a| {
        let mut request = Request::new(m, Cell::NIL)?;
        request.reports.push((Report::Names, a[2]));
        let text = m.expect_text(a[0])?;
        request.parse(m, &text, a[1])
    };
    /// Atom reads as Term. If Atom is unbound, it is Term as writeq/1 writes it.
    "term_to_atom(?Term, ?Atom) is reads det self_reporting" => |m, a| term_to_text(m, a, Machine::new_atom);
    /// As term_to_atom/2, with a string.
    "term_string(?Term, ?Text) is reads det self_reporting" => |m, a| term_to_text(m, a, Machine::new_text);
};

/// A list that an option asks for.
#[derive(Clone, Copy)]
enum Report {
    Variables,
    Names,
    Singletons,
}

type Parsed = std::result::Result<ReadTerm, SyntaxError>;

struct Request {
    flags: ReadFlags,
    reports: Vec<(Report, Cell)>,
    /// Whether a syntax error makes it fail.
    is_quiet: bool,
}

impl Request {
    fn new(m: &mut Machine, options: Cell) -> Result<Request> {
        let (mut flags, mut reports) = (m.state::<ReadFlags>().clone(), Vec::new());
        let mut is_quiet = false;
        for option in Setting::list(m, options, Domain::ReadOption)? {
            match option.name {
                "variables" => reports.push((Report::Variables, option.value)),
                "variable_names" => reports.push((Report::Names, option.value)),
                "singletons" => reports.push((Report::Singletons, option.value)),
                "double_quotes" => {
                    flags.double_quotes = option.read(m, |m, value| {
                        DoubleQuotes::named(m.terms().as_atom(value)?.as_str())
                    })?;
                }
                "syntax_errors" => {
                    is_quiet =
                        option.choose(m, &[("error", false), ("fail", true), ("quiet", true)])?
                }
                _ => option.unknown(m)?,
            }
        }
        Ok(Request {
            flags,
            reports,
            is_quiet,
        })
    }

    fn parse(self, m: &mut Machine, text: &str, result: Cell) -> Result<bool> {
        let read = match m.is_swi() {
            true if is_blank(text) => return self.parse(m, "end_of_file", result),
            true => Scanned::new(text, self.flags.dialect).read(text, &m.operators, &self.flags),
            false => syntax::read_term(text, &m.operators, &self.flags),
        };
        self.deliver(m, text, read, result)
    }

    fn deliver(self, m: &mut Machine, text: &str, read: Parsed, result: Cell) -> Result<bool> {
        m.charge(text.len() / 4);
        if read.is_err() && self.is_quiet {
            return Ok(false);
        }
        let read = read.map_err(|error| m.syntax_error(&error.message))?;
        m.reserve(2 * read.term.symbols().len())?;
        let mut vars = Vec::new();
        let term = m.new_term_with(read.term.view(), &mut vars);
        let binding = |m: &mut Machine, var: usize| {
            Some(m.new_compound(Atom::EQUALS, &[read.var_names[var]?.into(), vars[var]?]))
        };
        for (report, wanted) in self.reports {
            let items: Vec<Cell> = match report {
                Report::Variables => vars.iter().flatten().copied().collect(),
                Report::Names => (0..vars.len()).filter_map(|var| binding(m, var)).collect(),
                Report::Singletons => read
                    .singletons
                    .iter()
                    .filter_map(|&var| binding(m, var as usize))
                    .collect(),
            };
            let list = m.new_list(items);
            if !m.unify(wanted, list) {
                return Ok(false);
            }
        }
        Ok(m.unify(result, term))
    }
}

fn read(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    read_term(m, &[args, &[Cell::NIL]].concat())
}

fn read_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, [result, options]) = stream_and(args);
    let request = Request::new(m, options)?;
    let reading = Reading::new(m, stream, Some(Content::Text))?;
    let mut whole = None;
    let length = reading.wait_for(m, |unread, seen| {
        let scanned =
            may_hold_end(&unread[seen..]).then(|| Scanned::new(unread, request.flags.dialect))?;
        let end = scanned.end()?;
        whole = Some(scanned);
        Some(end)
    })?;
    let text = reading.take(m, length)?;
    match whole {
        Some(scanned) => {
            let read = scanned.read(&text, &m.operators, &request.flags);
            request.deliver(m, &text, read, result)
        }
        None if is_blank(&text) => {
            reading.take(m, 0)?;
            request.parse(m, "end_of_file", result)
        }
        None => Err(m.syntax_error("the input ends before the dot that ends the term")),
    }
}

/// A quick test, so that a term of many lines is not scanned again for each.
fn may_hold_end(text: &str) -> bool {
    text.match_indices('.')
        .any(|(dot, _)| !text[dot + 1..].starts_with(char::is_alphanumeric))
}

fn term_to_text(
    m: &mut Machine,
    args: &[Cell],
    make: fn(&mut Machine, &str) -> Result<Cell>,
) -> Result<bool> {
    if !m.terms().is_var(args[1]) {
        let text = m.expect_text(args[1])?;
        return Request::new(m, Cell::NIL)?.parse(m, &text, args[0]);
    }
    let text = lettered(m, args[0], WriteOptions::QUOTED)?;
    let made = make(m, &text)?;
    Ok(m.unify(args[1], made))
}
