//! `format/1,2,3`, with the directives of SWI-Prolog.

use std::str::Chars;

use super::access::Writing;
use super::columns::Columns;
use super::numerals;
use super::open::output_of;
use super::write::{canonical, printed, spell, spell_with_options};
use crate::builtins::unit::Unit;
use crate::machine::{Builtin, Cell, Domain, Machine, Result, Type, View, builtins};
use crate::syntax::WriteOptions;
use crate::term::{Indicator, Number};

pub const BUILTINS: &[Builtin] = builtins! {
    /// As format/2 with no arguments.
    "format(+Format) is output passes moded" => |m, a| to_stream(m, None, a[0], Cell::NIL);
    /// Writes Format, with the Arguments in place of ~w, ~q, ~a, ~d, ~2f, ~s and the like. ~n ends a line; ~t,
    /// ~20| and ~8+ make columns.
    "format(+Format, :Arguments) is output passes moded calls(~)" => |m, a| to_stream(m, None, a[0], a[1]);
    /// As format/2, to a stream or into atom(A), string(S), codes(Cs) or chars(Cs).
    "format(+Output, +Format, :Arguments) is output sensitive det calls(~)" =>
        |m, a| match m.terms().indicator(a[0]).map(Indicator::parts) {
            Some(("atom" | "string" | "codes" | "chars", 1 | 2)) => {
                if !m.is_ground(a[2]) {
                    // The text may hold a variable's name.
                    m.touch_outside_state();
                }
                let text = render(m, 0, a[1], a[2])?;
                deliver(m, &text, a[0])
            }
            _ => to_stream(m, Some(a[0]), a[1], a[2]),
        };
};

/// Unifies the argument of a sink such as `atom(A)` or `codes(Cs, Tail)` with a text.
pub fn deliver(m: &mut Machine, text: &str, sink: Cell) -> Result<bool> {
    let args = m.terms().args(sink).to_vec();
    let value = match m.terms().indicator(sink).map(Indicator::parts) {
        Some(("atom", 1)) => m.new_atom(text)?,
        Some(("string", 1)) => m.new_text(text)?,
        Some((kind @ ("codes" | "chars"), 1 | 2)) => {
            let unit = if kind == "codes" {
                Unit::Code
            } else {
                Unit::Char
            };
            unit.list(m, text, args.get(1).copied().unwrap_or(Cell::NIL))?
        }
        _ if m.terms().is_var(sink) => return Err(m.instantiation_error()),
        _ => return Err(m.domain_error(Domain::OutputSink, sink)),
    };
    Ok(m.unify(args[0], value))
}

fn to_stream(m: &mut Machine, stream: Option<Cell>, format: Cell, arguments: Cell) -> Result<bool> {
    let writing = Writing::text(m, stream)?;
    let column = writing.column(m);
    let text = render(m, column, format, arguments)?;
    writing.write(m, &text).and(Ok(true))
}

fn render(m: &mut Machine, column: usize, format: Cell, arguments: Cell) -> Result<String> {
    let format = m.expect_string(format)?;
    let arguments = match m.terms().list(arguments) {
        (items, Cell::NIL) => items,
        _ => vec![arguments],
    };
    let mut formatter = Formatter {
        m,
        arguments: arguments.into_iter(),
        output: Columns::new(column),
    };
    let mut rest = &*format;
    while let Some((plain, directive)) = rest.split_once('~') {
        formatter.output.push(plain);
        let mut characters = directive.chars();
        formatter.directive(&mut characters)?;
        rest = characters.as_str();
    }
    formatter.output.push(rest);
    match formatter.arguments.len() {
        0 => Ok(formatter.output.text),
        _ => Err(formatter.m.format_error("too many arguments")),
    }
}

struct Formatter<'m> {
    m: &'m mut Machine,
    arguments: std::vec::IntoIter<Cell>,
    output: Columns,
}

impl Formatter<'_> {
    /// Obeys what follows a `~`.
    fn directive(&mut self, rest: &mut Chars) -> Result<()> {
        let parameter = self.parameter(rest)?;
        self.m.hold(
            self.output
                .text
                .len()
                .saturating_add(parameter.unwrap_or(0)),
        )?;
        // A colon asks for the locale's notation, and there is only one.
        let letter = rest.find(|&letter| letter != ':').ok_or_else(|| {
            self.m
                .format_error("the format ends in the middle of a directive")
        })?;
        match letter {
            't' => {
                let padding = parameter.and_then(|code| char::from_u32(code.try_into().ok()?));
                self.output.fill(padding.unwrap_or(' '));
            }
            '|' => self
                .output
                .stop(parameter.unwrap_or_else(|| self.output.column())),
            '+' => self
                .output
                .stop(self.output.last_stop() + parameter.unwrap_or(8)),
            'N' if self.output.column() == 0 => {}
            'n' | 'N' => self.output.push(&"\n".repeat(parameter.unwrap_or(1))),
            '~' => self.output.push("~"),
            _ => {
                let text = self.convert(letter, parameter)?;
                self.output.push(&text);
            }
        }
        Ok(())
    }

    /// The number before a directive's letter: digits, `*` for the next argument, or a back-quoted character.
    fn parameter(&mut self, rest: &mut Chars) -> Result<Option<usize>> {
        let text = rest.as_str();
        if let Some(after) = text.strip_prefix('*') {
            *rest = after.chars();
            let count = self.argument()?;
            return self.m.expect_count(count).map(Some);
        }
        if text.starts_with('`') {
            return Ok(rest.nth(1).map(|character| character as usize));
        }
        let after = text.trim_start_matches(|character: char| character.is_ascii_digit());
        *rest = after.chars();
        let digits = &text[..text.len() - after.len()];
        Ok((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)))
    }

    fn argument(&mut self) -> Result<Cell> {
        self.arguments
            .next()
            .ok_or_else(|| self.m.format_error("not enough arguments"))
    }

    /// The text for a directive that takes an argument.
    fn convert(&mut self, letter: char, parameter: Option<usize>) -> Result<String> {
        if !"wpqkWascdDIrRefgi@".contains(letter) {
            return Err(self.m.format_error(&format!("unknown directive ~{letter}")));
        }
        let argument = self.argument()?;
        let options = if letter == 'W' {
            self.argument()?
        } else {
            Cell::NIL
        };
        let m = &mut *self.m;
        Ok(match letter {
            'w' => spell(m, argument, WriteOptions::PLAIN)?,
            'p' => printed(m, argument)?,
            'q' => spell(m, argument, WriteOptions::QUOTED)?,
            'k' => canonical(m, argument)?,
            'W' => spell_with_options(m, argument, options)?,
            's' => m.expect_spelling(argument)?.into(),
            'a' => m.expect_text(argument)?.into(),
            'c' => Unit::Code
                .expect_item(m, argument)?
                .to_string()
                .repeat(parameter.unwrap_or(1)),
            'd' => numerals::scaled(integer(m, argument, 10)?, parameter.unwrap_or(0), None),
            'D' => numerals::scaled(integer(m, argument, 10)?, parameter.unwrap_or(0), Some(',')),
            'I' => numerals::scaled(integer(m, argument, 10)?, 0, Some('_')),
            'r' | 'R' => {
                let radix = parameter.filter(|radix| (2..=36).contains(radix));
                let radix = radix
                    .ok_or_else(|| m.format_error("~r needs a base from 2 to 36, as in ~16r"))?;
                let digits = integer(m, argument, radix as u32)?;
                if letter == 'R' {
                    digits.to_uppercase()
                } else {
                    digits
                }
            }
            'f' => match (m.evaluate(argument)?, parameter.unwrap_or(6)) {
                (Number::Float(value), decimals) => numerals::fixed(value, decimals),
                (whole, decimals) => {
                    let digits = m.digits(whole.to_big().unwrap_or_default(), 10)?;
                    numerals::scaled(digits + &"0".repeat(decimals), decimals, None)
                }
            },
            'e' => numerals::exponential(m.evaluate(argument)?.to_f64(), parameter.unwrap_or(6)),
            'g' => numerals::general(m.evaluate(argument)?.to_f64(), parameter.unwrap_or(6)),
            '@' => output_of(m, argument)?.0,
            _ => String::new(),
        })
    }
}

/// The digits of an argument that must be an integer.
fn integer(m: &mut Machine, argument: Cell, radix: u32) -> Result<String> {
    let value = match m.view(argument) {
        View::Number(number) => number.to_big(),
        View::Compound(..) => m.evaluate(argument)?.to_big(),
        _ => None,
    };
    let value = value.ok_or_else(|| m.expected(Type::Integer, argument))?;
    m.digits(value, radix)
}
