//! The prompt: line editing, history, completion and highlighting.

use std::borrow::Cow;
use std::cell::Cell;
use std::path::PathBuf;

use colored::Colorize;
use etcetera::BaseStrategy;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor};

use super::commands::COMMANDS;
use super::input;
use super::session::{Exit, Session};
use crate::interpreter::{SETTINGS, Setting};
use crate::loops::CHECKS;
use crate::report::Paint;
use crate::report::exception::known_predicates;
use crate::syntax::{Span, TokenClass, highlight};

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
            is_editing: true.into(),
        }));
        let text = match editor.readline("?- ") {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Exit(0)),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                continue;
            }
            Err(error) => return Err(error),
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
    /// False for the last drawing of a line, on which no bracket stays lit.
    is_editing: Cell<bool>,
}

impl rustyline::Helper for Helper {}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if input::is_complete(context.input()) {
            ValidationResult::Valid(None)
        } else {
            ValidationResult::Incomplete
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
        names.sort_unstable();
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
            input::split(line).filter(|_| line.starts_with(':'))
        {
            let (name, rest) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
            return if command.is_empty() {
                line.into()
            } else {
                (self.paint.bold(name) + rest).into()
            };
        }
        let tokens = highlight(line);
        let lit = self
            .is_editing
            .get()
            .then(|| partners(line, &tokens, position))
            .flatten();
        let (mut painted, mut end) = (String::new(), 0);
        for (class, Span { start, end: next }) in tokens {
            painted += &line[end..start as usize];
            end = next as usize;
            painted += &self
                .paint
                .style(&line[start as usize..end], |text| match class {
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
