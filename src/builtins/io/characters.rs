//! Reading and writing a character, a code, a byte or a line at a time.

use super::access::{Reading, Writing, plain_input};
use super::stream::{Content, Input};
use crate::builtins::unit::Unit::{self, Byte, Char, Code};
use crate::machine::{Builtin, Cell, Machine, Result, builtins};
use crate::term::atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Reads a character, or end_of_file.
    "get_char(?Char) is changes det iso" => |m, a| get(m, a, Char);
    /// Reads a character, or end_of_file, from Stream.
    "get_char(+Stream, ?Char) is changes det iso" => |m, a| get(m, a, Char);
    /// Reads a character's code, or -1.
    "get_code(?Code) is changes det iso" => |m, a| get(m, a, Code);
    /// Reads a character's code, or -1, from Stream.
    "get_code(+Stream, ?Code) is changes det iso" => |m, a| get(m, a, Code);
    /// Reads a byte, or -1.
    "get_byte(?Byte) is changes det iso" => |m, a| get(m, a, Byte);
    /// Reads a byte, or -1, from a binary Stream.
    "get_byte(+Stream, ?Byte) is changes det iso" => |m, a| get(m, a, Byte);
    /// As get_char/1, but leaves the character unread.
    "peek_char(?Char) is reads det iso" => |m, a| peek(m, a, Char);
    /// As get_char/2, but leaves the character unread.
    "peek_char(+Stream, ?Char) is reads det iso" => |m, a| peek(m, a, Char);
    /// As get_code/1, but leaves the character unread.
    "peek_code(?Code) is reads det iso" => |m, a| peek(m, a, Code);
    /// As get_code/2, but leaves the character unread.
    "peek_code(+Stream, ?Code) is reads det iso" => |m, a| peek(m, a, Code);
    /// As get_byte/1, but leaves the byte unread.
    "peek_byte(?Byte) is reads det iso" => |m, a| peek(m, a, Byte);
    /// As get_byte/2, but leaves the byte unread.
    "peek_byte(+Stream, ?Byte) is reads det iso" => |m, a| peek(m, a, Byte);
    /// Writes a character.
    "put_char(+Char) is output passes moded iso" => |m, a| put(m, a, Char);
    /// Writes a character to Stream.
    "put_char(+Stream, +Char) is output passes moded iso" => |m, a| put(m, a, Char);
    /// Writes the character with this code.
    "put_code(+Code) is output passes moded iso" => |m, a| put(m, a, Code);
    /// Writes the character with this code to Stream.
    "put_code(+Stream, +Code) is output passes moded iso" => |m, a| put(m, a, Code);
    /// Writes a byte.
    "put_byte(+Byte) is output passes moded iso" => |m, a| put(m, a, Byte);
    /// Writes a byte to a binary Stream.
    "put_byte(+Stream, +Byte) is output passes moded iso" => |m, a| put(m, a, Byte);
    /// Ends the line.
    "nl is output passes errorless iso" => new_line;
    /// Ends the line on Stream.
    "nl(+Stream) is output passes moded iso" => new_line;
    /// Writes Count spaces. Count may be an expression.
    "tab(+Count) is output passes moded evaluates" => spaces;
    /// Writes Count spaces to Stream.
    "tab(+Stream, +Count) is output passes moded evaluates" => spaces;
    /// Reads a line without its end, or end_of_file.
    "read_line_to_codes(+Stream, -Codes) is changes det" => |m, a| {
        let line = match read_line(m, a[0])? {
            Some(line) => Code.list(m, &line, Cell::NIL)?,
            None => atom!("end_of_file").into(),
        };
        Ok(m.unify(a[1], line))
    };
    /// Reads a line as a string, without its end, or end_of_file.
    "read_line_to_string(+Stream, -Line) is changes det" => |m, a| {
        let line = read_line(m, a[0])?.map_or(Ok(Char.term(None)), |line| m.new_text(&line))?;
        Ok(m.unify(a[1], line))
    };
    /// Text is the next Length characters of Stream, or as many as there are. They stay unread.
    "peek_string(+Stream, +Length, -Text) is reads det" => |m, a| {
        let (reading, count) = (Reading::new(m, Some(a[0]), None)?, m.expect_count(a[1])?);
        let ends = |unread: &str| unread.char_indices().map(|it| it.0).chain([unread.len()]).nth(count);
        let length = reading.wait_for(m, |unread, _| ends(unread))?;
        let text = reading.with(m, |input| input.unread()[..length].to_owned())?;
        m.unify_string(a[2], &text)
    };
};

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
