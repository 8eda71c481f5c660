//! Reading and writing a character, a code, a byte or a line at a time.

use super::access::{Reading, Writing, plain_input};
use super::stream::{Content, Input};
use crate::builtins::unit::Unit::{self, Byte, Char, Code};
use crate::machine::{Builtin, Cell, Machine, Result};
use crate::term::{Atom, atom};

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
                Some(line) => Code.list(m, &line, Cell::NIL)?,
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

/// The stream, if it is given before the last `N` arguments, and those.
pub fn stream_and<const N: usize>(args: &[Cell]) -> (Option<Cell>, [Cell; N]) {
    let first = args.len() - N;
    (
        args[..first].first().copied(),
        std::array::from_fn(|index| args[first + index]),
    )
}

fn content(unit: Unit) -> Content {
    if unit == Byte {
        Content::Binary
    } else {
        Content::Text
    }
}

/// The stream, the next item, and the argument to unify with it.
fn look(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<(Reading, Option<char>, Cell)> {
    let (stream, [result]) = stream_and(args);
    if !stream.is_some_and(|stream| m.terms().is_var(stream)) {
        unit.expect_readable(m, result)?;
    }
    let reading = Reading::new(m, stream, Some(content(unit)))?;
    let next = |input: &mut Input| input.unread().chars().next();
    let mut item = reading.with(m, next)?;
    if item.is_none() {
        reading.wait_for(m, |unread, _| unread.chars().next().map(char::len_utf8))?;
        item = reading.with(m, next)?;
    }
    Ok((reading, item, result))
}

fn get(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    // The usual case has no error to raise and nothing to wait for.
    let (stream, [result]) = stream_and(args);
    if m.terms().is_var(result)
        && let Some(input) = plain_input(m, stream, content(unit))
        && let Some(item) = input.unread().chars().next()
    {
        input.consume(item.len_utf8());
        return Ok(m.unify(result, unit.term(Some(item))));
    }
    let (reading, item, result) = look(m, args, unit)?;
    reading.with(m, |input| input.consume(item.map_or(0, char::len_utf8)))?;
    Ok(m.unify(result, unit.term(item)))
}

fn peek(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    let (_, item, result) = look(m, args, unit)?;
    Ok(m.unify(result, unit.term(item)))
}

fn put(m: &mut Machine, args: &[Cell], unit: Unit) -> Result<bool> {
    let (stream, [item]) = stream_and(args);
    let writing = Writing::new(m, stream, Some(content(unit)))?;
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
    m.hold(count)?;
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
