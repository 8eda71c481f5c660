//! Standard input, which the toplevel and the program share, and splitting it into queries and commands.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Read, Stdin};

use super::{interrupt, terminal};
use crate::syntax::{TokenClass, clause_end, highlight, is_blank};

thread_local! {
    /// Larger than the standard library's own buffer, which therefore stays empty.
    static INPUT: RefCell<BufReader<Stdin>> = RefCell::new(BufReader::with_capacity(1 << 16, io::stdin()));
}

/// Takes from standard input no more than the line that it is asked for. Ctrl-C ends a wait.
#[derive(Default)]
pub struct Lines {
    line: io::Cursor<Vec<u8>>,
}

impl BufRead for Lines {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.line.fill_buf()?.is_empty() {
            let line = INPUT.with_borrow_mut(|input| {
                if input.buffer().is_empty() {
                    wait_for_input()?;
                }
                let available = input.fill_buf()?;
                let line = available
                    .split_inclusive(|&byte| byte == b'\n')
                    .next()
                    .unwrap_or_default()
                    .to_vec();
                input.consume(line.len());
                io::Result::Ok(line)
            })?;
            self.line = io::Cursor::new(line);
        }
        self.line.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.line.consume(amount);
    }
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.line.read(buffer)
    }
}

fn wait_for_input() -> io::Result<()> {
    while !interrupt::is_raised() {
        if terminal::has_input() {
            return Ok(());
        }
    }
    Err(io::Error::other("interrupted"))
}

pub enum Entry<'a> {
    /// Without its colon.
    Command(&'a str),
    Query(&'a str),
}

/// The first whole entry of a text, and the text after it.
pub fn split(text: &str) -> Option<(Entry<'_>, &str)> {
    let text = &text[start(text)?..];
    if let Some(command) = text.strip_prefix(':').filter(|rest| !rest.starts_with('-')) {
        let (command, rest) = command.split_once('\n').unwrap_or((command, ""));
        return Some((Entry::Command(command.trim()), rest));
    }
    let (query, rest) = text.split_at(clause_end(text)?);
    Some((Entry::Query(query), rest))
}

/// Where the first entry begins, after any comments.
fn start(text: &str) -> Option<usize> {
    if !text.trim_start().starts_with(['%', '/']) {
        return Some(text.len() - text.trim_start().len());
    }
    let first = highlight(text)
        .into_iter()
        .find(|(class, _)| *class != TokenClass::Comment);
    first.map(|(_, span)| span.start as usize)
}

/// Whether a text ends with the end of an entry.
pub fn is_complete(mut text: &str) -> bool {
    while let Some((_, rest)) = split(text) {
        text = rest;
    }
    is_blank(text)
}
