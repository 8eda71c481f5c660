//! The values of number tokens and quoted tokens. An error is its message.

use std::borrow::Cow;
use std::str::Chars;

use dashu_int::IBig;

use super::{Dialect, ReadFlags};
use crate::term::Number;

/// The letter of each control escape, and the character that it stands for.
pub const CONTROL_ESCAPES: [(char, char); 7] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('f', '\x0c'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('v', '\x0b'),
];

/// With the flag `iso`, only the standard's notations are numbers.
pub fn number(token: &str, flags: &ReadFlags) -> Result<Number, String> {
    if let Ok(value) = token.parse() {
        return Ok(Number::Int(value));
    }
    match token.split_at_checked(2) {
        Some(("0'", character)) => {
            let text = unescape(character, '\'', flags)?;
            Ok(Number::Int(text.chars().next().map_or(0, |c| c as i64)))
        }
        Some(("0x", digits)) => integer(digits, 16),
        Some(("0o", digits)) => integer(digits, 8),
        Some(("0b", digits)) => integer(digits, 2),
        _ if flags.iso && token.contains(['\'', '_', 'I', 'N']) => {
            Err(format!("`{token}` is not a number in ISO Prolog"))
        }
        _ => match token.split_once('\'') {
            Some((radix, digits)) => match radix.parse() {
                Ok(radix @ 2..=36) => integer(digits, radix),
                _ => Err(format!("the base of a number is from 2 to 36, not {radix}")),
            },
            None if token.contains(['.', 'e']) => float(token),
            None => integer(&token.replace('_', ""), 10),
        },
    }
}

/// How much of the text after an integer is an exponent, as in `1e-6`. The standard sees
/// several tokens there, so the grammar does too.
pub fn exponent_length(token: &str, after: &str) -> usize {
    let Some(signed) = after.strip_prefix('e') else {
        return 0;
    };
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_exponent = rest.len() < digits.len() && token.bytes().all(|c| c.is_ascii_digit());
    if is_exponent {
        after.len() - rest.len()
    } else {
        0
    }
}

pub fn negate(number: Number) -> Number {
    match number {
        Number::Int(value) => value
            .checked_neg()
            .map_or_else(|| (-IBig::from(value)).into(), Number::Int),
        Number::Big(value) => (-value).into(),
        Number::Float(value) => Number::Float(-value),
    }
}

fn integer(digits: &str, radix: u32) -> Result<Number, String> {
    let value = IBig::from_str_radix(digits, radix);
    value
        .map(Number::from)
        .map_err(|_| format!("`{digits}` is not a number in base {radix}"))
}

fn float(token: &str) -> Result<Number, String> {
    match token.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Number::Float(value)),
        _ if token.ends_with("Inf") => Ok(Number::Float(f64::INFINITY)),
        _ if token.ends_with("NaN") => Ok(Number::Float(f64::NAN)),
        _ => Err("this number is too large for a float".into()),
    }
}

/// The text between the quotes of a token. With the flag `iso`, only the standard's escapes are known.
pub fn unquote<'a>(token: &'a str, flags: &ReadFlags) -> Result<Cow<'a, str>, String> {
    unescape(
        &token[1..token.len() - 1],
        token.as_bytes()[0].into(),
        flags,
    )
}

fn unescape<'a>(body: &'a str, quote: char, flags: &ReadFlags) -> Result<Cow<'a, str>, String> {
    if !body.contains([quote, '\\', '\t']) {
        return Ok(body.into());
    }
    let (mut text, mut rest) = (String::new(), body.chars());
    while let Some(next) = rest.next() {
        match next {
            '\\' => text.extend(escape(&mut rest, flags)?),
            '\t' if flags.dialect != Dialect::Swi => {
                return Err("a tab cannot stand inside quotes: write `\\t`".into());
            }
            _ if next == quote => text.extend(rest.next()),
            _ => text.push(next),
        }
    }
    Ok(text.into())
}

/// Reads what follows a backslash. A continued line stands for no character.
fn escape(rest: &mut Chars, flags: &ReadFlags) -> Result<Option<char>, String> {
    let whole = rest.as_str();
    let letter = rest.next().unwrap_or('\\');
    let (digits, radix, after) = match letter {
        '\n' => return Ok(None),
        '\\' | '\'' | '"' | '`' => return Ok(Some(letter)),
        'e' if !flags.iso => return Ok(Some('\x1b')),
        's' if !flags.iso => return Ok(Some(' ')),
        'c' if flags.dialect == Dialect::Swi => {
            *rest = rest.as_str().trim_start().chars();
            return Ok(None);
        }
        'x' | '0'..='7' => {
            let (number, radix) = if letter == 'x' {
                (&whole[1..], 16)
            } else {
                (whole, 8)
            };
            let after = number.trim_start_matches(|c: char| c.is_digit(radix));
            let digits = &number[..number.len() - after.len()];
            let advice = "a numeric escape ends with a backslash, as in `\\x41\\` or `\\101\\`";
            let unclosed = (flags.dialect == Dialect::Swi).then_some(after);
            (
                digits,
                radix,
                after.strip_prefix('\\').or(unclosed).ok_or(advice)?,
            )
        }
        'u' | 'U' if !flags.iso => {
            let length = if letter == 'u' { 4 } else { 8 };
            let parts = rest.as_str().split_at_checked(length);
            let parts = parts.filter(|(digits, _)| digits.bytes().all(|c| c.is_ascii_hexdigit()));
            let (digits, after) =
                parts.ok_or_else(|| format!("`\\{letter}` takes {length} hexadecimal digits"))?;
            (digits, 16, after)
        }
        _ => {
            return match CONTROL_ESCAPES.iter().find(|escape| escape.0 == letter) {
                Some(&(_, character)) => Ok(Some(character)),
                None => Err(format!(
                    "unknown escape `\\{}`: write `\\\\` for a backslash",
                    letter.escape_debug()
                )),
            };
        }
    };
    *rest = after.chars();
    let character = u32::from_str_radix(digits, radix)
        .ok()
        .and_then(char::from_u32);
    character
        .map(Some)
        .ok_or_else(|| "this escape is the code of no character".into())
}

/// Why a token of the class `Invalid` is wrong.
pub fn explain_invalid(token: &str) -> String {
    let first = token.chars().next().unwrap_or_default();
    match first {
        '/' => "this comment is never closed with `*/`".into(),
        '\'' | '"' | '`' => format!("this quote ({first}) is not closed on its line"),
        '‘' | '’' | '‚' | '‛' => {
            format!("{first} is a curly quote: write a straight one (')")
        }
        '“' | '”' | '„' | '‟' => {
            format!("{first} is a curly quote: write a straight one (\")")
        }
        '‐'..='―' => format!("{first} is a typographic dash: write a hyphen (-)"),
        _ => format!(
            "the character `{}` (U+{:04X}) can stand only inside quotes",
            first.escape_debug(),
            first as u32
        ),
    }
}
