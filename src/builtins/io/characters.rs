//! Reading and writing a character, a code, a byte or a line at a time.

use super::access::{Reading, Writing, within_memory};
use super::stream::Content;
use crate::machine::{Builtin, Cell, Machine, Representation, Result, Type};
use crate::term::{Atom, atom};
use Unit::{Byte, Char, Code};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "get_char(?Char)",
        "Reads a character, or end_of_file.",
        |m, a| get(m, a, Char),
    ),
    Builtin::new(
        "get_char(+Stream, ?Char)",
        "Reads a character, or end_of_file, from Stream.",
        |m, a| get(m, a, Char),
    ),
    Builtin::new(
        "get_code(?Code)",
        "Reads a character's code, or -1.",
        |m, a| get(m, a, Code),
    ),
    Builtin::new(
        "get_code(+Stream, ?Code)",
        "Reads a character's code, or -1, from Stream.",
        |m, a| get(m, a, Code),
    ),
    Builtin::new("get_byte(?Byte)", "Reads a byte, or -1.", |m, a| {
        get(m, a, Byte)
    }),
    Builtin::new(
        "get_byte(+Stream, ?Byte)",
        "Reads a byte, or -1, from a binary Stream.",
        |m, a| get(m, a, Byte),
    ),
    Builtin::new(
        "peek_char(?Char)",
        "As get_char/1, but leaves the character unread.",
        |m, a| peek(m, a, Char),
    ),
    Builtin::new(
        "peek_char(+Stream, ?Char)",
        "As get_char/2, but leaves the character unread.",
        |m, a| peek(m, a, Char),
    ),
    Builtin::new(
        "peek_code(?Code)",
        "As get_code/1, but leaves the character unread.",
        |m, a| peek(m, a, Code),
    ),
    Builtin::new(
        "peek_code(+Stream, ?Code)",
        "As get_code/2, but leaves the character unread.",
        |m, a| peek(m, a, Code),
    ),
    Builtin::new(
        "peek_byte(?Byte)",
        "As get_byte/1, but leaves the byte unread.",
        |m, a| peek(m, a, Byte),
    ),
    Builtin::new(
        "peek_byte(+Stream, ?Byte)",
        "As get_byte/2, but leaves the byte unread.",
        |m, a| peek(m, a, Byte),
    ),
    Builtin::new("put_char(+Char)", "Writes a character.", |m, a| {
        put(m, a, Char)
    })
    .stateless(),
    Builtin::new(
        "put_char(+Stream, +Char)",
        "Writes a character to Stream.",
        |m, a| put(m, a, Char),
    )
    .stateless(),
    Builtin::new(
        "put_code(+Code)",
        "Writes the character with this code.",
        |m, a| put(m, a, Code),
    )
    .stateless(),
    Builtin::new(
        "put_code(+Stream, +Code)",
        "Writes the character with this code to Stream.",
        |m, a| put(m, a, Code),
    )
    .stateless(),
    Builtin::new("put_byte(+Byte)", "Writes a byte.", |m, a| put(m, a, Byte)).stateless(),
    Builtin::new(
        "put_byte(+Stream, +Byte)",
        "Writes a byte to a binary Stream.",
        |m, a| put(m, a, Byte),
    )
    .stateless(),
    Builtin::new("nl", "Ends the line.", new_line).stateless(),
    Builtin::new("nl(+Stream)", "Ends the line on Stream.", new_line).stateless(),
    Builtin::new(
        "tab(+Count)",
        "Writes Count spaces. Count may be an expression.",
        spaces,
    )
    .stateless(),
    Builtin::new(
        "tab(+Stream, +Count)",
        "Writes Count spaces to Stream.",
        spaces,
    )
    .stateless(),
    Builtin::new(
        "read_line_to_codes(+Stream, -Codes)",
        "Reads a line without its end, or end_of_file.",
        |m, a| {
            let line = match read_line(m, a[0])? {
                Some(line) => m.new_codes(&line)?,
                None => atom!("end_of_file").into(),
            };
            Ok(m.unify(a[1], line))
        },
    ),
    Builtin::new(
        "read_line_to_string(+Stream, -Line)",
        "Reads a line as an atom, without its end, or end_of_file.",
        |m, a| {
            let line = read_line(m, a[0])?.map_or(atom!("end_of_file"), |line| Atom::new(&line));
            Ok(m.unify(a[1], line.into()))
        },
    ),
];

/// How a program sees one item of a stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Char,
    Code,
    Byte,
}

impl Unit {
    fn content(self) -> Option<Content> {
        Some(if self == Byte {
            Content::Binary
        } else {
            Content::Text
        })
    }

    /// The term for an item, or for the end of the stream.
    pub fn term(self, item: Option<char>) -> Cell {
        match (self, item) {
            (Char, Some(character)) => Atom::new(character.encode_utf8(&mut [0; 4])).into(),
            (Char, None) => atom!("end_of_file").into(),
            (Code | Byte, _) => Cell::small(item.map_or(-1, |character| character as i64)),
        }
    }

    pub fn item(self, m: &Machine, term: Cell) -> Option<char> {
        match self {
            Char => m.terms().as_atom(term)?.as_str().parse().ok(),
            Code => char::from_u32(m.terms().as_int(term)?.try_into().ok()?),
            Byte => u8::try_from(m.terms().as_int(term)?).ok().map(char::from),
        }
    }

    pub fn expect_item(self, m: &mut Machine, term: Cell) -> Result<char> {
        match (self.item(m, term), self) {
            (Some(item), _) => Ok(item),
            (None, Char) => Err(m.expected(Type::Character, term)),
            (None, Byte) => Err(m.expected(Type::Byte, term)),
            (None, Code) => m
                .expect_int(term)
                .and_then(|_| Err(m.representation_error(Representation::CharacterCode))),
        }
    }

    /// Refuses a term that reading could never give.
    fn expect_readable(self, m: &mut Machine, term: Cell) -> Result<()> {
        match self {
            _ if m.terms().is_var(term)
                || term == self.term(None)
                || self.item(m, term).is_some() =>
            {
                Ok(())
            }
            Char => Err(m.type_error(Type::InCharacter, term)),
            Byte => Err(m.type_error(Type::InByte, term)),
            Code => m
                .expect_int(term)
                .and_then(|_| Err(m.representation_error(Representation::InCharacterCode))),
        }
    }
}

/// The stream, if it is given before the last `N` arguments, and those.
pub fn stream_and<const N: usize>(args: &[Cell]) -> (Option<Cell>, [Cell; N]) {
    let first = args.len() - N;
    (
        args[..first].first().copied(),
        std::array::from_fn(|index| args[first + index]),
    )
}

/// The stream, the next item, and the argument to unify with it.
fn look(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<(Reading, Option<char>, Cell)> {
    let (stream, [result]) = stream_and(args);
    if !stream.is_some_and(|stream| m.terms().is_var(stream)) {
        unit.expect_readable(m, result)?;
    }
    let reading = Reading::new(m, stream, unit.content())?;
    reading.wait_for(m, |unread, _| unread.chars().next().map(char::len_utf8))?;
    Ok((
        reading,
        reading.with(m, |input| input.unread().chars().next())?,
        result,
    ))
}

fn get(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    let (reading, item, result) = look(m, args, unit)?;
    reading.take(m, item.map_or(0, char::len_utf8))?;
    Ok(m.unify(result, unit.term(item)))
}

fn peek(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    let (_, item, result) = look(m, args, unit)?;
    Ok(m.unify(result, unit.term(item)))
}

fn put(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    let (stream, [item]) = stream_and(args);
    let writing = Writing::new(m, stream, unit.content())?;
    let item = unit.expect_item(m, item)?;
    writing
        .write(m, item.encode_utf8(&mut [0; 4]))
        .and(Ok(true))
}

fn new_line(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Writing::text(m, args.first().copied())?
        .write(m, "\n")
        .and(Ok(true))
}

fn spaces(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, [count]) = stream_and(args);
    let writing = Writing::text(m, stream)?;
    let value = m.evaluate(count)?;
    let value = m.new_number(&value);
    let count = m.expect_int(value)?.max(0) as usize;
    within_memory(m, count)?;
    writing.write(m, &" ".repeat(count)).and(Ok(true))
}

fn read_line(m: &mut Machine, stream: Cell) -> Result<Option<String>> {
    let reading = Reading::new(m, Some(stream), Some(Content::Text))?;
    let length = reading.wait_for(m, |unread, seen| {
        Some(seen + unread[seen..].find('\n')? + 1)
    })?;
    let line = reading.take(m, length)?;
    Ok((length > 0).then(|| line.trim_end_matches('\n').into()))
}
