//! The prompt: line editing, history, completion and highlighting.

use std::borrow::Cow;
use std::cell::Cell;
use std::path::PathBuf;

use colored::Colorize;
use etcetera::BaseStrategy;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::commands::COMMANDS;
use super::session::{Exit, Session};
use super::{input, termination};
use crate::arrange::Arrange;
use crate::builtins::io::Streams;
use crate::interpreter::{SETTINGS, Setting};
use crate::loops::CHECKS;
use crate::report::Paint;
use crate::report::exception::known_predicates;
use crate::syntax::{Span, TokenClass, highlight};
use crate::tracer;

const HISTORY_SIZE: usize = 5000;

/// Reads and obeys entries until the user leaves.
pub fn interact(session: &mut Session) -> Result<Exit, ReadlineError> {
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .max_history_size(HISTORY_SIZE)?
        .build();
    let mut editor = Editor::with_config(config)?;
    // The toplevel works without a history, so a failure to keep one is not worth a message.
    let history = history_file();
    history
        .iter()
        .for_each(|path| _ = editor.load_history(path));
    loop {
        let predicates = known_predicates(&session.machine)
            .iter()
            .map(|predicate| predicate.name.as_str())
            .collect();
        editor.set_helper(Some(Helper {
            predicates,
            paint: session.console.paint,
            earlier: String::new(),
            is_editing: true.into(),
        }));
        // A stream that cannot be written is reported when the session closes.
        let _ = session.machine.state::<Streams>().flush();
        let prompt =
            tracer::status(&mut session.machine).map_or("?- ".into(), |it| format!("[{it}] ?- "));
        let Some(text) = termination::while_idle(|| read_entry(&mut editor, &prompt))? else {
            return Ok(Exit(0));
        };
        if text.trim().is_empty() {
            continue;
        }
        editor.add_history_entry(text.trim())?;
        history
            .iter()
            .for_each(|path| _ = editor.append_history(path));
        if let Err(exit) = session.enter(&text) {
            return Ok(exit);
        }
        session.console.print("\n");
        session.console.flush();
    }
}

/// Reads lines until they end with a whole query or command. None if the user leaves.
fn read_entry(
    editor: &mut Editor<Helper, FileHistory>,
    prompt: &str,
) -> Result<Option<String>, ReadlineError> {
    let mut text = String::new();
    loop {
        match editor.readline(if text.is_empty() { prompt } else { "|  " }) {
            Ok(line) => text += &(line + "\n"),
            Err(ReadlineError::Eof) if text.is_empty() => return Ok(None),
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => {
                // The lines that are dropped can be called back, and edited together.
                editor.add_history_entry(text.trim())?;
                return Ok(Some(String::new()));
            }
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                continue;
            }
            Err(error) => return Err(error),
        }
        if input::is_complete(&text) {
            return Ok(Some(text));
        }
        if let Some(helper) = editor.helper_mut() {
            helper.earlier.clone_from(&text);
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    let folder = folders
        .state_dir()
        .unwrap_or_else(|| folders.data_dir())
        .join("lariat");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

struct Helper {
    predicates: Vec<&'static str>,
    paint: Paint,
    /// The lines of an unfinished query that come before the one being typed.
    earlier: String,
    /// False for the last drawing of a line, on which no bracket stays lit.
    is_editing: Cell<bool>,
}

impl rustyline::Helper for Helper {}

impl rustyline::validate::Validator for Helper {}

/// Words on an empty line, which no key inserts.
struct Reminder(&'static str);

impl Hint for Reminder {
    fn display(&self) -> &str {
        self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper {
    type Hint = Reminder;

    fn hint(&self, line: &str, _: usize, _: &Context) -> Option<Reminder> {
        let is_dot_enough = || input::is_complete(&format!("{}.\n", self.earlier));
        (line.is_empty() && !self.earlier.is_empty()).then(|| match is_dot_enough() {
            true => Reminder("end the query with a dot, or drop it with Ctrl-C"),
            false => Reminder("a quote or a comment is open; Ctrl-C drops the query"),
        })
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..position];
        let command = before
            .strip_prefix(':')
            .map(|rest| rest.split_once(' ').map(|(command, _)| command));
        let is_setting = command.flatten() == Some("set");
        let start = before
            .trim_end_matches(|letter: char| {
                letter.is_alphanumeric() || letter == '_' || is_setting && letter == '-'
            })
            .len();
        let (commands, checks) = (
            COMMANDS.iter().map(|command| command.name),
            CHECKS.iter().map(|check| check.name),
        );
        let mut names: Vec<&str> = match command {
            Some(None) => commands.collect(),
            Some(Some("load" | "l")) => {
                return FilenameCompleter::new().complete_path(line, position);
            }
            Some(Some("check")) => checks.chain(["off"]).collect(),
            Some(Some("set")) => match before[..start].split_whitespace().nth(1) {
                Some(name) => Setting::named(name).map(Setting::words).unwrap_or_default(),
                None => SETTINGS.iter().map(|setting| setting.name).collect(),
            },
            Some(Some("help")) => commands
                .chain(checks)
                .chain(self.predicates.iter().copied())
                .collect(),
            _ if before.matches('\'').count() % 2 == 1 || before.starts_with('[') => {
                let start = before
                    .rfind(['\'', '[', ',', ' '])
                    .map_or(0, |opening| opening + 1);
                let (offset, files) =
                    FilenameCompleter::new().complete_path(&before[start..], position - start)?;
                return Ok((start + offset, files));
            }
            _ if start == position => Vec::new(),
            _ => self.predicates.clone(),
        };
        names.retain(|name| name.starts_with(&before[start..]));
        names.arrange();
        names.dedup();
        Ok((
            start,
            names
                .into_iter()
                .map(|name| Pair {
                    display: name.into(),
                    replacement: name.into(),
                })
                .collect(),
        ))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        if let Some((input::Entry::Command(command), "")) =
            input::split(line).filter(|_| line.starts_with(':') && self.earlier.is_empty())
        {
            let (name, rest) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
            return if command.is_empty() {
                line.into()
            } else {
                (self.paint.bold(name) + rest).into()
            };
        }
        let (line, skipped) = (&(self.earlier.clone() + line), self.earlier.len());
        let tokens = highlight(line);
        let lit = self
            .is_editing
            .get()
            .then(|| partners(line, &tokens, skipped + position))
            .flatten();
        let (mut painted, mut end) = (String::new(), skipped);
        for (class, Span { start, end: next }) in tokens {
            let first = end.max(start as usize);
            painted += &line[end..first];
            end = end.max(next as usize);
            painted += &self.paint.style(&line[first..end], |text| match class {
                _ if lit.is_some_and(|pair| pair.contains(&start)) => text.bold().underline(),
                TokenClass::Variable => text.cyan(),
                TokenClass::Number => text.yellow(),
                TokenClass::Quoted => text.green(),
                TokenClass::Comment => text.dimmed(),
                TokenClass::Invalid => text.red(),
                _ => text.normal(),
            });
        }
        (painted + &line[end..]).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.paint.dim(hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_editing.set(kind != CmdKind::ForcedRefresh);
        self.paint.is_coloured()
    }
}

/// Where the bracket at or before the cursor and its partner are.
fn partners(line: &str, tokens: &[(TokenClass, Span)], cursor: usize) -> Option<[u32; 2]> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for &(_, Span { start, .. }) in tokens
        .iter()
        .filter(|(class, _)| *class == TokenClass::Punctuation)
    {
        match line.as_bytes()[start as usize] {
            b'(' | b'[' | b'{' => open.push(start),
            b')' | b']' | b'}' => pairs.extend(open.pop().map(|opening| [opening, start])),
            _ => {}
        }
    }
    let at = |offset: usize| {
        pairs
            .iter()
            .copied()
            .find(|pair| pair.contains(&(offset as u32)))
    };
    at(cursor).or_else(|| at(cursor.checked_sub(1)?))
}
