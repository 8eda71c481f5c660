//! What the command does with its arguments.

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;
use etcetera::BaseStrategy;

use super::options::{self, values};
use super::session::{Exit, Session};
use super::{ERROR, INTERRUPTED, analyze, editor, fix, input, interrupt, termination, transform};
use crate::builtins::Arguments;
use crate::builtins::io::Streams;
use crate::interpreter::{SETTINGS, change_setting};
use crate::machine::{Abort, Object, Uncaught};
use crate::program::Diagnostic;
use crate::syntax::is_blank;
use crate::term::Atom;

/// Runs the `lariat` command with the arguments of the process.
pub fn command_line() -> ExitCode {
    let matches = options::command().get_matches();
    match matches.subcommand() {
        Some(("analyze", matches)) => analyze::run(matches),
        Some(("fix", matches)) => fix::run(matches),
        Some(("transform", matches)) => transform::run(matches),
        Some((_, matches)) => {
            let shell = matches.get_one("shell").expect("it is required");
            // A reader that has gone wants no more.
            let _ = io::stdout().write_all(&options::completions(*shell));
            ExitCode::SUCCESS
        }
        None => {
            termination::hold_up();
            let has_work = matches.contains_id("query") || matches.contains_id("goal");
            let is_toplevel = matches.get_flag("interactive") || !has_work;
            let mut session = Session::new(is_toplevel && !io::stdin().is_terminal());
            let (Ok(exit) | Err(exit)) = run(&mut session, &matches, is_toplevel);
            let status = session.close(exit);
            termination::comply();
            status.into()
        }
    }
}

fn run(session: &mut Session, matches: &ArgMatches, is_toplevel: bool) -> Result<Exit, Exit> {
    let has_prompt = is_toplevel && io::stdin().is_terminal();
    (session.is_interactive, session.has_commands) = (has_prompt, is_toplevel);
    session.machine.state::<Streams>().prompts = has_prompt;
    let words = values::<String>(matches, "arguments");
    *session.machine.state() = Arguments(words.iter().map(|word| Atom::new(word)).collect());
    apply_options(session, matches);
    let query = matches.get_one::<String>("query");
    if query.is_some() {
        session.capture();
    }
    let init = init_file().filter(|_| !matches.get_flag("no-init"));
    for file in init.into_iter().chain(values(matches, "files")) {
        let is_read = session.consult(&file).inspect_err(|&Exit(status)| {
            session.give_up(Uncaught::Abort(Abort::Halt(status.into())))
        })?;
        if !is_read && !is_toplevel {
            let exception = session.machine.existence_error(
                Object::SourceSink,
                Atom::new(&file.to_string_lossy()).into(),
            );
            let uncaught = session.machine.uncaught(exception);
            session.give_up(uncaught);
            return Ok(Exit(ERROR));
        }
        // The command line has the last word over a file's directives.
        apply_options(session, matches);
    }
    let load_status = if session.console.errors.get() > 0 {
        ERROR
    } else {
        0
    };
    let overall = |status| {
        Exit(if status == INTERRUPTED || load_status == 0 {
            status
        } else {
            load_status
        })
    };
    for goal in values::<String>(matches, "goal") {
        session.goal(&goal)?;
        if session.status == INTERRUPTED {
            session.give_up(Uncaught::Abort(Abort::Interrupted));
        }
        if session.status != 0 && !is_toplevel {
            return Ok(overall(session.status));
        }
    }
    if let Some(query) = query {
        session.query(query)?;
    }
    if has_prompt {
        let banner = format!(
            "Lariat {}. End a query with a dot; :help lists the commands.\n\n",
            env!("CARGO_PKG_VERSION")
        );
        session.console.print(&session.console.paint.dim(&banner));
        session.console.flush();
        return editor::interact(session).map_err(|error| {
            session.refuse(Diagnostic::error(
                "terminal",
                format!("cannot read the terminal: {error}"),
            ));
            Exit(ERROR)
        });
    }
    if is_toplevel {
        script(session)?;
    }
    Ok(overall(session.status))
}

/// The user's own settings, if there are any.
pub fn init_file() -> Option<PathBuf> {
    let folder = etcetera::choose_base_strategy().ok()?.config_dir();
    Some(folder.join("lariat").join("init.pl")).filter(|file| file.is_file())
}

fn apply_options(session: &mut Session, matches: &ArgMatches) {
    for setting in SETTINGS {
        for value in values::<String>(matches, setting.name) {
            change_setting(&mut session.machine, setting, &value)
                .expect("the parser has tried each value");
        }
    }
}

/// Obeys the entries on standard input, as they come.
fn script(session: &mut Session) -> Result<(), Exit> {
    let (mut lines, mut pending) = (input::Lines::default(), String::new());
    loop {
        let mut line = Vec::new();
        match lines.read_until(b'\n', &mut line) {
            Ok(1..) => pending += String::from_utf8_lossy(&line).trim_start_matches('\u{feff}'),
            _ if interrupt::is_raised() => return Err(Exit(INTERRUPTED)),
            _ if is_blank(&pending) => return Ok(()),
            // The last query may lack its dot.
            _ => return session.query(&pending),
        }
        if line.contains(&b'.') || line.contains(&b':') {
            pending = session.enter(&pending)?.to_owned();
        }
    }
}
