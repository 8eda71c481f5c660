//! From a stream argument to reading or writing, with the standard errors on the way.

use std::io;

use super::Streams;
use super::stream::{Channel, Content, EofAction, Input, Sink, Stream};
use super::table::StreamId;
use crate::machine::{
    Abort, Cell, Domain, Exception, Machine, Object, Operation, Protected, Result,
};
use crate::term::atom;

/// `'$stream'(Number)`
pub fn stream_term(m: &mut Machine, id: StreamId) -> Cell {
    m.new_compound(atom!("$stream"), &[Cell::small(id.0)])
}

/// The stream that a stream term names, open or not.
pub fn as_stream(m: &Machine, term: Cell) -> Option<StreamId> {
    let [number] = m.terms().split(term, atom!("$stream"))?;
    m.terms().as_int(number).map(StreamId)
}

/// The open stream that a stream term or an alias names.
pub fn expect_stream(m: &mut Machine, term: Cell) -> Result<StreamId> {
    let id = match (m.terms().as_atom(term), as_stream(m, term)) {
        (Some(alias), _) => m.state::<Streams>().aliased(alias),
        (_, Some(id)) => m.state::<Streams>().open.contains_key(&id).then_some(id),
        _ if m.terms().is_var(term) => return Err(m.instantiation_error()),
        _ => return Err(m.domain_error(Domain::StreamOrAlias, term)),
    };
    id.ok_or_else(|| m.existence_error(Object::Stream, term))
}

/// Gives `action` a stream that was open when the built-in began.
pub fn with_stream<T>(
    m: &mut Machine,
    id: StreamId,
    action: impl FnOnce(&mut Stream) -> io::Result<T>,
) -> Result<T> {
    match m.state::<Streams>().open.get_mut(&id).map(action) {
        Some(outcome) => outcome.map_err(|error| failure(m, &error)),
        None => {
            let term = stream_term(m, id);
            Err(m.existence_error(Object::Stream, term))
        }
    }
}

/// When the reader of a pipe has gone, nobody is left to tell.
pub fn failure(m: &mut Machine, error: &io::Error) -> Exception {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Exception::Abort(Abort::Halt(0)),
        _ => m.system_error(&error.to_string()),
    }
}

/// A stream that is known to suit an operation.
#[derive(Clone, Copy)]
struct Checked {
    id: StreamId,
    /// What the program called it, unless it is the current one.
    named: Option<Cell>,
}

impl Checked {
    fn new(
        m: &mut Machine,
        named: Option<Cell>,
        operation: Operation,
        content: Option<Content>,
    ) -> Result<Checked> {
        let reads = operation == Operation::Input;
        let id = match named {
            Some(term) if m.deref(term) == atom!("user").into() && !m.flags.iso => {
                if reads {
                    StreamId::INPUT
                } else {
                    StreamId::OUTPUT
                }
            }
            Some(term) => expect_stream(m, term)?,
            None if reads => m.state::<Streams>().current_input,
            None => m.state::<Streams>().current_output,
        };
        let obstacle = with_stream(m, id, |stream| {
            Ok(match stream.content {
                _ if matches!(stream.channel, Channel::Input(_)) != reads => {
                    Some(Protected::Stream)
                }
                _ if content.is_none_or(|content| content == stream.content) => None,
                Content::Text => Some(Protected::TextStream),
                Content::Binary => Some(Protected::BinaryStream),
            })
        })?;
        let checked = Checked { id, named };
        obstacle.map_or(Ok(checked), |obstacle| {
            Err(checked.refusal(m, operation, obstacle))
        })
    }

    fn refusal(self, m: &mut Machine, operation: Operation, obstacle: Protected) -> Exception {
        let culprit = self.named.unwrap_or_else(|| stream_term(m, self.id));
        m.permission_error(operation, obstacle, culprit)
    }
}

/// An output stream.
#[derive(Clone, Copy)]
pub struct Writing(Checked);

impl Writing {
    /// The named stream, or the current output. With a `content`, it must be of that kind.
    pub fn new(m: &mut Machine, named: Option<Cell>, content: Option<Content>) -> Result<Writing> {
        Checked::new(m, named, Operation::Output, content).map(Writing)
    }

    pub fn text(m: &mut Machine, named: Option<Cell>) -> Result<Writing> {
        Writing::new(m, named, Some(Content::Text))
    }

    pub fn id(self) -> StreamId {
        self.0.id
    }

    pub fn column(self, m: &mut Machine) -> usize {
        m.state::<Streams>()
            .output(self.id())
            .map_or(0, |output| output.column)
    }

    pub fn write(self, m: &mut Machine, text: &str) -> Result<()> {
        let id = self.id();
        if id == StreamId::ERROR {
            flush_standard_output(m)?;
        } else if id != StreamId::OUTPUT {
            // The program can read this back.
            m.touch_outside_state();
        }
        m.charge(text.len() / 16);
        let held = with_stream(m, id, |stream| {
            let Channel::Output(output) = &mut stream.channel else {
                return Ok(0);
            };
            output.write(text, stream.coding)?;
            Ok(if let Sink::Memory(collected) = &output.sink {
                collected.len()
            } else {
                0
            })
        })?;
        if id == StreamId::ERROR {
            with_stream(m, id, Stream::flush)?;
        }
        m.hold(held)
    }
}

/// Writes a text on a line of its own to the current output.
pub fn write_line(m: &mut Machine, text: &str) -> Result<()> {
    let writing = Writing::text(m, None)?;
    let fresh = if writing.column(m) > 0 { "\n" } else { "" };
    writing.write(m, &format!("{fresh}{text}\n"))
}

pub fn flush_standard_output(m: &mut Machine) -> Result<()> {
    with_stream(m, StreamId::OUTPUT, Stream::flush)
}

/// The input of a stream term, or the current one, in a single look, if nothing stands in the way.
pub fn plain_input(m: &mut Machine, named: Option<Cell>, content: Content) -> Option<&mut Input> {
    let id = match named {
        Some(term) => Some(as_stream(m, term)?),
        None => None,
    };
    let streams = m.state::<Streams>();
    let stream = streams.open.get_mut(&id.unwrap_or(streams.current_input))?;
    match &mut stream.channel {
        Channel::Input(input) if stream.content == content => Some(input),
        _ => None,
    }
}

/// An input stream.
#[derive(Clone, Copy)]
pub struct Reading(Checked);

impl Reading {
    /// The named stream, or the current input. With a `content`, it must be of that kind.
    pub fn new(m: &mut Machine, named: Option<Cell>, content: Option<Content>) -> Result<Reading> {
        Checked::new(m, named, Operation::Input, content).map(Reading)
    }

    pub fn id(self) -> StreamId {
        self.0.id
    }

    /// Looks at the input without waiting for more.
    pub fn with<T>(self, m: &mut Machine, action: impl FnOnce(&mut Input) -> T) -> Result<T> {
        with_stream(m, self.id(), |stream| match &mut stream.channel {
            Channel::Input(input) => Ok(action(input)),
            Channel::Output(_) => Err(io::ErrorKind::Unsupported.into()),
        })
    }

    /// Waits until `length` finds a whole item in the unread text, or the input ends. `length` also
    /// gets the offset of the text that it has not seen. Gives the item's length, or all that is left.
    pub fn wait_for(
        self,
        m: &mut Machine,
        mut length: impl FnMut(&str, usize) -> Option<usize>,
    ) -> Result<usize> {
        let (action, was_past_end) = (
            with_stream(m, self.id(), |stream| Ok(stream.eof_action))?,
            self.with(m, |input| input.is_past_end)?,
        );
        m.state::<Streams>().reads_past_end += u64::from(was_past_end);
        match action {
            EofAction::Error if was_past_end => {
                return Err(self
                    .0
                    .refusal(m, Operation::Input, Protected::PastEndOfStream));
            }
            EofAction::EofCode if was_past_end => return Ok(0),
            _ => {}
        }
        let mut seen = 0;
        loop {
            let (found, unread) = self.with(m, |input| {
                (length(input.unread(), seen), input.unread().len())
            })?;
            if found.is_some() || !self.fetch(m)? {
                return Ok(found.unwrap_or(unread));
            }
            m.hold(unread)?;
            seen = unread;
        }
    }

    /// Reads an item that `wait_for` has measured.
    pub fn take(self, m: &mut Machine, length: usize) -> Result<String> {
        self.with(m, |input| {
            let item = input.unread()[..length].to_owned();
            input.consume(length);
            item
        })
    }

    fn fetch(self, m: &mut Machine) -> Result<bool> {
        if self.id() == StreamId::INPUT {
            flush_standard_output(m)?;
            m.state::<Streams>()
                .prompt()
                .map_err(|error| failure(m, &error))?;
        }
        let fetched = with_stream(m, self.id(), |stream| match &mut stream.channel {
            Channel::Input(input) => input.fetch(stream.coding),
            Channel::Output(_) => Ok(false),
        });
        m.keep_going().and(fetched)
    }
}
