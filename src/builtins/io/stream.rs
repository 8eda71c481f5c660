//! One open stream.

use std::fs::File;
use std::io::{self, BufRead, BufWriter, Read, Seek, SeekFrom, Write};

use crate::syntax::decode_text;
use crate::term::Atom;

/// The most that is taken from a device at once, even if no line ends.
const LONGEST_LINE: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    /// Each byte is handled as the character with that code.
    Binary,
}

pub struct Stream {
    pub channel: Channel,
    pub content: Content,
    /// How its bytes stand for characters: in Latin-1, a text is coded like a binary stream.
    pub coding: Content,
    pub file_name: Option<Atom>,
    pub aliases: Vec<Atom>,
    pub appends: bool,
    pub reposition: bool,
    pub eof_action: EofAction,
}

pub enum Channel {
    Input(Input),
    Output(Output),
}

/// What a read does after the end has been read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EofAction {
    Error,
    EofCode,
    Reset,
}

impl EofAction {
    pub const NAMES: [(&str, EofAction); 3] = [
        ("error", EofAction::Error),
        ("eof_code", EofAction::EofCode),
        ("reset", EofAction::Reset),
    ];
}

impl Stream {
    pub fn new(channel: Channel) -> Stream {
        Stream {
            channel,
            content: Content::Text,
            coding: Content::Text,
            file_name: None,
            aliases: Vec::new(),
            appends: false,
            reposition: false,
            eof_action: EofAction::Reset,
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.channel {
            Channel::Output(Output {
                sink: Sink::Device(device),
                ..
            }) => device.flush(),
            Channel::Output(Output {
                sink: Sink::File(file),
                ..
            }) => file.flush(),
            _ => Ok(()),
        }
    }

    pub fn position(&self) -> u64 {
        match &self.channel {
            Channel::Input(input) => input.consumed as u64,
            Channel::Output(output) => output.position,
        }
    }

    /// The line, from 1, the column, and the characters so far. Output counts bytes, and a device
    /// remembers only its latest line.
    pub fn place(&self) -> [usize; 3] {
        match &self.channel {
            Channel::Input(input) => {
                let read = &input.text[..input.consumed];
                [
                    read.matches('\n').count() + 1,
                    column_after(0, read),
                    read.chars().count(),
                ]
            }
            Channel::Output(output) => [output.lines + 1, output.column, output.position as usize],
        }
    }

    pub fn seek(&mut self, target: u64) -> io::Result<()> {
        match &mut self.channel {
            Channel::Input(input) if input.text.is_char_boundary(target as usize) => {
                (input.consumed, input.is_past_end) = (target as usize, false);
            }
            Channel::Output(Output {
                sink: Sink::File(file),
                position,
                ..
            }) => {
                *position = file.seek(SeekFrom::Start(target))?;
            }
            _ => return Err(io::ErrorKind::InvalidInput.into()),
        }
        Ok(())
    }
}

/// A file is read whole when it is opened; a device, a line at a time.
#[derive(Default)]
pub struct Input {
    text: String,
    consumed: usize,
    device: Option<Box<dyn BufRead>>,
    pub is_past_end: bool,
}

impl Input {
    pub fn from_bytes(bytes: Vec<u8>, content: Content) -> Input {
        Input {
            text: characters(bytes, content),
            ..Input::default()
        }
    }

    pub fn from_device(device: Box<dyn BufRead>) -> Input {
        Input {
            device: Some(device),
            ..Input::default()
        }
    }

    pub fn is_device(&self) -> bool {
        self.device.is_some()
    }

    /// What has arrived and is not yet read.
    pub fn unread(&self) -> &str {
        &self.text[self.consumed..]
    }

    /// Reading nothing passes the end.
    pub fn consume(&mut self, bytes: usize) {
        self.consumed += bytes;
        self.is_past_end = bytes == 0;
    }

    /// Waits for another line. False if there is none.
    pub fn fetch(&mut self, content: Content) -> io::Result<bool> {
        let Some(device) = &mut self.device else {
            return Ok(false);
        };
        let mut line = Vec::new();
        let length = device.take(LONGEST_LINE).read_until(b'\n', &mut line)?;
        self.text.drain(..std::mem::take(&mut self.consumed));
        self.text += &characters(line, content);
        self.is_past_end &= length == 0;
        Ok(length > 0)
    }
}

fn characters(bytes: Vec<u8>, content: Content) -> String {
    match content {
        Content::Text => decode_text(bytes).0,
        Content::Binary => bytes.into_iter().map(char::from).collect(),
    }
}

pub struct Output {
    pub sink: Sink,
    pub column: usize,
    lines: usize,
    position: u64,
}

pub enum Sink {
    Device(Box<dyn Write>),
    File(BufWriter<File>),
    /// Collects the text, for `with_output_to/2`.
    Memory(String),
}

impl Output {
    /// The sink already holds `position` bytes.
    pub fn new(sink: Sink, position: u64) -> Output {
        Output {
            sink,
            column: 0,
            lines: 0,
            position,
        }
    }

    pub fn write(&mut self, text: &str, content: Content) -> io::Result<()> {
        self.column = column_after(self.column, text);
        self.lines += text.bytes().filter(|&byte| byte == b'\n').count();
        let narrowed: Vec<u8>;
        let bytes = match content {
            Content::Text => text.as_bytes(),
            Content::Binary => {
                narrowed = text.chars().map(|character| character as u8).collect();
                &narrowed
            }
        };
        self.position += bytes.len() as u64;
        match &mut self.sink {
            Sink::Device(device) => device.write_all(bytes),
            Sink::File(file) => file.write_all(bytes),
            Sink::Memory(collected) => {
                collected.push_str(text);
                Ok(())
            }
        }
    }
}

/// The column, from 0, that writing a text leads to.
pub fn column_after(column: usize, text: &str) -> usize {
    text.chars()
        .fold(column, |column, character| match character {
            '\n' | '\r' => 0,
            '\t' => (column | 7) + 1,
            _ => column + 1,
        })
}
