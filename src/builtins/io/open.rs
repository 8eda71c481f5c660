//! Opening, choosing and closing streams.

use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, BufWriter};

use super::Streams;
use super::access::{Reading, Writing, as_stream, expect_stream, stream_term, with_stream};
use super::files::{expect_path, file_error};
use super::stream::{Channel, Content, EofAction, Input, Output, Sink, Stream};
use super::table::StreamId;
use crate::builtins::choices::Setting;
use crate::machine::{Builtin, Cell, Domain, Machine, Operation, Protected, Result, builtins};
use crate::program::Diagnostic;
use crate::syntax::is_broken_utf16;
use crate::term::{Atom, atom};

/// What an open stream counts against the memory limit.
const STREAM_BYTES: usize = 1 << 10;

pub const BUILTINS: &[Builtin] = builtins! {
    /// Opens File in the mode read, write or append.
    "open(+File, +Mode, -Stream) is changes det iso" => |m, a| open(m, a[0], a[1], a[2], Cell::NIL);
    /// As open/3, with the options type/1, alias/1, eof_action/1, reposition/1 and encoding/1.
    "open(+File, +Mode, -Stream, +Options) is changes det iso" => |m, a| open(m, a[0], a[1], a[2], a[3]);
    /// Opens a stream that reads Text.
    "open_string(+Text, -Stream) is changes det" => |m, a| {
        let input = Input::from_bytes(m.expect_string(a[0])?.as_bytes().into(), Content::Text);
        register(m, Stream::new(Channel::Input(input)), a[1])
    };
    /// Flushes and closes Stream.
    "close(+Stream) is changes det iso" => |m, a| close(m, a[0], Cell::NIL);
    /// As close/1. With force(true), a failure to flush is ignored.
    "close(+Stream, +Options) is changes det iso" => |m, a| close(m, a[0], a[1]);
    /// Stream is the current input.
    "current_input(?Stream) is reads det iso" => |m, a| {
        let id = m.state::<Streams>().current_input;
        unify_current(m, id, a[0])
    };
    /// Stream is the current output.
    "current_output(?Stream) is reads det iso" => |m, a| {
        let id = m.state::<Streams>().current_output;
        unify_current(m, id, a[0])
    };
    /// Makes Stream the current input.
    "set_input(+Stream) is changes det iso" => |m, a| {
        m.state::<Streams>().current_input = Reading::new(m, Some(a[0]), None)?.id();
        Ok(true)
    };
    /// Makes Stream the current output.
    "set_output(+Stream) is changes det iso" => |m, a| {
        m.state::<Streams>().current_output = Writing::new(m, Some(a[0]), None)?.id();
        Ok(true)
    };
    /// Sends on what has been written to the current output.
    "flush_output is output passes moded iso" => |m, _| flush(m, None);
    /// Sends on what has been written to Stream.
    "flush_output(+Stream) is output passes moded iso" => |m, a| flush(m, Some(a[0]));
    /// Opens a stream that drops what is written to it.
    "open_null_stream(-Stream) is changes det" => |m, a| {
        let output = Output::new(Sink::Device(Box::new(io::sink())), 0);
        register(m, Stream::new(Channel::Output(output)), a[0])
    };
    /// True if Term names an open stream.
    "is_stream(@Term) is reads det" => |m, a| Ok(expect_stream(m, a[0]).is_ok());
    /// Opens a stream that collects text.
    "'$open_memory'(-Stream) is changes det" => |m, a| register(m, memory_stream(), a[0]);
    /// Hands Sink the text that Stream has collected.
    "'$collected'(+Stream, +Sink) is changes det" => |m, a| {
        let id = expect_stream(m, a[0])?;
        let text = collected(m, id);
        super::format::deliver(m, &text, a[1])
    };
};

fn open(m: &mut Machine, file: Cell, mode: Cell, result: Cell, options: Cell) -> Result<bool> {
    if m.terms().is_var(file) {
        return Err(m.instantiation_error());
    }
    let mode_name = m.expect_atom(mode)?.as_str();
    let mut stream = configure(m, options)?;
    if !m.terms().is_var(result) {
        return Err(m.uninstantiation_error(result));
    }
    let path = expect_path(m, file)?;
    let metadata = path.metadata().ok();
    let is_device = metadata
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file());
    let size = metadata.map_or(0, |metadata| metadata.len());
    stream.appends = mode_name == "append";
    if stream.reposition && (stream.appends || is_device) {
        return refuse_option(m, atom!("reposition"), Cell::TRUE);
    }
    let channel = match mode_name {
        _ if !["read", "write", "append"].contains(&mode_name) => {
            return Err(m.domain_error(Domain::IoMode, mode));
        }
        _ if path.is_dir()
            || m.state::<Streams>().is_sandbox && (is_device || mode_name != "read") =>
        {
            Err(io::ErrorKind::PermissionDenied.into())
        }
        "read" if is_device => File::open(&path)
            .map(|file| Channel::Input(Input::from_device(Box::new(BufReader::new(file))))),
        "read" => {
            m.hold(size as usize)?;
            std::fs::read(&path).map(|bytes| {
                if stream.coding == Content::Text && is_broken_utf16(&bytes) {
                    let message = format!(
                        "{} is broken UTF-16, and is read with U+FFFD for what is no character",
                        path.display()
                    );
                    m.warn(Diagnostic::warning("encoding", message).at(m.user_location()));
                }
                Channel::Input(Input::from_bytes(bytes, stream.coding))
            })
        }
        _ => {
            let file = OpenOptions::new()
                .create(true)
                .write(true)
                .append(stream.appends)
                .truncate(!stream.appends)
                .open(&path);
            file.map(|file| {
                Channel::Output(Output::new(
                    Sink::File(BufWriter::new(file)),
                    if stream.appends { size } else { 0 },
                ))
            })
        }
    };
    stream.channel = channel.map_err(|error| file_error(m, &error, Operation::Open, file))?;
    stream.file_name = Some(Atom::new(&m.expect_text(file)?));
    stream.reposition |= m.is_swi() && !stream.appends && !is_device;
    register(m, stream, result)
}

/// A stream as the options of `open/4` describe it, not yet connected.
fn configure(m: &mut Machine, options: Cell) -> Result<Stream> {
    let mut stream = Stream {
        eof_action: if m.flags.iso {
            EofAction::Error
        } else {
            EofAction::EofCode
        },
        ..Stream::new(Channel::Input(Input::default()))
    };
    for option in Setting::list(m, options, Domain::StreamOption)? {
        match option.name {
            "type" => {
                stream.content =
                    option.choose(m, &[("text", Content::Text), ("binary", Content::Binary)])?
            }
            "reposition" => stream.reposition = option.boolean(m)?,
            "eof_action" => stream.eof_action = option.choose(m, &EofAction::NAMES)?,
            "encoding" => {
                stream.coding =
                    option.read(m, |m, value| match m.terms().as_atom(value)?.as_str() {
                        "utf8" | "utf-8" | "UTF-8" | "text" | "ascii" | "default" => {
                            Some(Content::Text)
                        }
                        "octet" | "iso_latin_1" => Some(Content::Binary),
                        _ => None,
                    })?
            }
            // A mark is always skipped, and never written.
            "bom" => drop(option.boolean(m)?),
            "alias" => {
                let alias = option.read(m, |m, value| m.terms().as_atom(value))?;
                if m.state::<Streams>().aliased(alias).is_some() {
                    return refuse_option(m, atom!("alias"), option.value);
                }
                stream.aliases.push(alias);
            }
            _ => option.unknown(m)?,
        }
    }
    if stream.content == Content::Binary {
        stream.coding = Content::Binary;
    }
    Ok(stream)
}

fn refuse_option<T>(m: &mut Machine, name: Atom, value: Cell) -> Result<T> {
    let culprit = m.new_compound(name, &[value]);
    Err(m.permission_error(Operation::Open, Protected::SourceSink, culprit))
}

fn register(m: &mut Machine, stream: Stream, result: Cell) -> Result<bool> {
    let open = m.state::<Streams>().open.len();
    m.hold(open * STREAM_BYTES)?;
    let id = m.state::<Streams>().add(stream);
    let term = stream_term(m, id);
    Ok(m.unify(result, term))
}

fn close(m: &mut Machine, stream: Cell, options: Cell) -> Result<bool> {
    let mut force = false;
    for option in Setting::list(m, options, Domain::CloseOption)? {
        force = if option.name == "force" {
            option.boolean(m)?
        } else {
            option.reject(m)?
        };
    }
    let id = expect_stream(m, stream)?;
    let flushed = with_stream(m, id, Stream::flush);
    m.state::<Streams>().remove(id);
    if force {
        Ok(true)
    } else {
        flushed.and(Ok(true))
    }
}

fn flush(m: &mut Machine, stream: Option<Cell>) -> Result<bool> {
    let id = Writing::new(m, stream, None)?.id();
    with_stream(m, id, Stream::flush).and(Ok(true))
}

fn unify_current(m: &mut Machine, current: StreamId, given: Cell) -> Result<bool> {
    if !m.terms().is_var(given) && as_stream(m, given).is_none() {
        return Err(m.domain_error(Domain::Stream, given));
    }
    let term = stream_term(m, current);
    Ok(m.unify(given, term))
}

fn memory_stream() -> Stream {
    Stream::new(Channel::Output(Output::new(Sink::Memory(String::new()), 0)))
}

fn collected(m: &mut Machine, id: StreamId) -> String {
    match m.state::<Streams>().output(id) {
        Some(Output {
            sink: Sink::Memory(text),
            ..
        }) => std::mem::take(text),
        _ => String::new(),
    }
}

/// What a goal writes on the way to its first solution, and whether it has one.
pub fn output_of(m: &mut Machine, goal: Cell) -> Result<(String, bool)> {
    let streams = m.state::<Streams>();
    let id = streams.add(memory_stream());
    let previous = std::mem::replace(&mut streams.current_output, id);
    let outcome = m.solve_once(goal);
    let text = collected(m, id);
    let streams = m.state::<Streams>();
    if streams.open.contains_key(&previous) {
        streams.current_output = previous;
    }
    streams.remove(id);
    Ok((text, outcome?))
}
