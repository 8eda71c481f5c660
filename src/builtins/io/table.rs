//! The table of open streams.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};

use super::stream::{Channel, Content, Input, Output, Sink, Stream};
use crate::term::Atom;

/// Names a stream for good: no number is used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StreamId(pub(super) i64);

impl StreamId {
    pub(super) const INPUT: StreamId = StreamId(0);
    pub(super) const OUTPUT: StreamId = StreamId(1);
    pub(super) const ERROR: StreamId = StreamId(2);

    pub(super) fn is_standard(self) -> bool {
        self <= StreamId::ERROR
    }
}

pub struct Streams {
    /// How often a stream was read again after it had ended.
    pub reads_past_end: u64,
    pub(super) open: BTreeMap<StreamId, Stream>,
    pub(super) current_input: StreamId,
    pub(super) current_output: StreamId,
    /// Whether files may only be read, and no command may run.
    pub is_sandbox: bool,
    /// Whether a person types the input, and must be told when it is wanted.
    pub prompts: bool,
    opened: i64,
}

/// Standard streams that are connected to nothing.
impl Default for Streams {
    fn default() -> Streams {
        Streams::new(
            Box::new(io::empty()),
            Box::new(io::sink()),
            Box::new(io::sink()),
        )
    }
}

impl Streams {
    /// The two writers are used as they are, so any buffering is theirs.
    pub fn new(input: Box<dyn BufRead>, output: Box<dyn Write>, error: Box<dyn Write>) -> Streams {
        let mut streams = Streams {
            reads_past_end: 0,
            open: BTreeMap::new(),
            current_input: StreamId::INPUT,
            current_output: StreamId::OUTPUT,
            is_sandbox: false,
            prompts: false,
            opened: 0,
        };
        let writer = |device| Channel::Output(Output::new(Sink::Device(device), 0));
        let reader = Channel::Input(Input::from_device(input));
        for (alias, channel) in [
            ("user_input", reader),
            ("user_output", writer(output)),
            ("user_error", writer(error)),
        ] {
            streams.add(Stream {
                aliases: vec![Atom::new(alias)],
                appends: true,
                ..Stream::new(channel)
            });
        }
        streams
    }

    /// Streams that never wait for input, show no output and change no file.
    pub fn sandbox() -> Streams {
        Streams {
            is_sandbox: true,
            ..Streams::default()
        }
    }

    /// Flushes every stream, and gives the first failure.
    pub fn flush(&mut self) -> io::Result<()> {
        let outcomes: Vec<_> = self.open.values_mut().map(Stream::flush).collect();
        outcomes.into_iter().collect()
    }

    /// Ends the line on standard output, if one is begun.
    pub fn fresh_line(&mut self) -> io::Result<()> {
        match self.output(StreamId::OUTPUT) {
            Some(output) if output.column > 0 => output.write("\n", Content::Text),
            _ => Ok(()),
        }
    }

    /// Drops what is left of the line that was last read from standard input.
    pub fn discard_input(&mut self) {
        if let Some(Channel::Input(input)) = self
            .open
            .get_mut(&StreamId::INPUT)
            .map(|it| &mut it.channel)
        {
            input.consume(input.unread().len());
            input.is_past_end = false;
        }
    }

    /// Shows that a line is wanted, unless the program has begun one of its own. Typing it will end that.
    pub(super) fn prompt(&mut self) -> io::Result<()> {
        let prompts = self.prompts;
        let output = self.output(StreamId::OUTPUT).filter(|_| prompts);
        let is_fresh = output.is_some_and(|output| std::mem::take(&mut output.column) == 0);
        match self.output(StreamId::ERROR) {
            Some(error) if is_fresh => error.write("|: ", Content::Text),
            _ => Ok(()),
        }
    }

    /// Makes the standard streams current, and drops any output that was being collected.
    pub fn restore_standard(&mut self) {
        (self.current_input, self.current_output) = (StreamId::INPUT, StreamId::OUTPUT);
        self.open.retain(|_, stream| {
            !matches!(
                stream.channel,
                Channel::Output(Output {
                    sink: Sink::Memory(_),
                    ..
                })
            )
        });
    }

    pub(super) fn add(&mut self, stream: Stream) -> StreamId {
        let id = StreamId(self.opened);
        self.opened += 1;
        self.open.insert(id, stream);
        id
    }

    /// Takes a stream out of the table. The standard streams stay.
    pub(super) fn remove(&mut self, id: StreamId) -> Option<Stream> {
        if id.is_standard() {
            return None;
        }
        if self.current_input == id {
            self.current_input = StreamId::INPUT;
        }
        if self.current_output == id {
            self.current_output = StreamId::OUTPUT;
        }
        self.open.remove(&id)
    }

    pub(super) fn aliased(&self, alias: Atom) -> Option<StreamId> {
        self.open
            .iter()
            .find(|(_, stream)| stream.aliases.contains(&alias))
            .map(|(&id, _)| id)
    }

    pub(super) fn output(&mut self, id: StreamId) -> Option<&mut Output> {
        match &mut self.open.get_mut(&id)?.channel {
            Channel::Output(output) => Some(output),
            Channel::Input(_) => None,
        }
    }
}
