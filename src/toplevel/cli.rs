//! The command line.

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, CommandFactory, FromArgMatches, ValueHint};

use super::session::{Exit, Session};
use super::{ERROR, INTERRUPTED, analyze, editor, input, interrupt, transform};
use crate::builtins::Arguments;
use crate::builtins::io::Streams;
use crate::interpreter::{SETTINGS, Setting, Settings, change_setting};
use crate::machine::{Abort, Object, Uncaught};
use crate::program::Diagnostic;
use crate::syntax::is_blank;
use crate::term::Atom;

const EXAMPLES: &str = "\
Examples:
  lariat graph.pl                              consult a file, then ask queries
  lariat graph.pl --query 'path(a, Y)'         print the answers, or why they do not end
  lariat graph.pl --table path/2 -g main       cure the loop, and run a goal
  lariat analyze graph.pl --mode 'path(i,o)'   does it end for every ground first argument?";

/// A Prolog that tells you why a query does not end
#[derive(clap::Parser)]
#[command(name = "lariat", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
struct Cli {
    #[command(subcommand)]
    job: Option<Job>,
    /// Programs to consult
    #[arg(value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Print the answers of a query, and exit
    #[arg(short, long, allow_hyphen_values = true)]
    query: Option<String>,
    /// Run a goal once, silently, and exit (repeatable)
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Vec<String>,
    /// Stay in the toplevel after the goals
    #[arg(short, long)]
    interactive: bool,
    /// Words for the program, in the flag argv
    #[arg(last = true)]
    arguments: Vec<String>,
}

#[derive(clap::Subcommand)]
enum Job {
    /// Tell whether the queries of a mode terminate
    Analyze(analyze::Args),
    /// Print a program transformed into safe loops
    Transform(transform::Args),
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the `lariat` command with the arguments of the process.
pub fn command_line() -> ExitCode {
    let matches = command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match &cli.job {
        Some(Job::Analyze(args)) => analyze::run(args),
        Some(Job::Transform(args)) => transform::run(args),
        Some(Job::Completions { shell }) => {
            let mut script = Vec::new();
            let offer = |command: clap::Command, setting: &Setting| match setting.words() {
                words if words.is_empty() || setting.value.is_empty() => command,
                words => command.mut_arg(setting.name, |arg| arg.value_parser(words)),
            };
            let command = &mut SETTINGS.iter().fold(command(), offer);
            clap_complete::generate(*shell, command, "lariat", &mut script);
            // A reader that has gone wants no more.
            let _ = io::stdout().write_all(&script);
            ExitCode::SUCCESS
        }
        None => {
            let is_toplevel = cli.interactive || cli.query.is_none() && cli.goal.is_empty();
            let mut session = Session::new(is_toplevel && !io::stdin().is_terminal());
            let (Ok(exit) | Err(exit)) = run(&mut session, &cli, &matches, is_toplevel);
            session.close(exit).into()
        }
    }
}

fn command() -> clap::Command {
    Cli::command()
        .next_help_heading("Settings")
        .args(SETTINGS.iter().map(option))
}

fn option(setting: &'static Setting) -> Arg {
    let arg = Arg::new(setting.name)
        .long(setting.name)
        .short(setting.short)
        .action(ArgAction::Append);
    if setting.value.is_empty() {
        return arg
            .help(setting.help)
            .num_args(0)
            .default_missing_value("on");
    }
    let default = Some((setting.get)(&Settings::default()))
        .filter(|value| !["none", "unset"].contains(&value.as_str()));
    let check = move |value: &str| {
        (setting.set)(&mut Settings::default(), value).map(|()| value.to_owned())
    };
    let help = default.map_or(setting.help.into(), |value| {
        format!("{} [{value}]", setting.help)
    });
    arg.help(help)
        .value_name(setting.value)
        .allow_negative_numbers(true)
        .value_parser(check)
}

fn run(
    session: &mut Session,
    cli: &Cli,
    matches: &ArgMatches,
    is_toplevel: bool,
) -> Result<Exit, Exit> {
    let has_prompt = is_toplevel && io::stdin().is_terminal();
    session.is_interactive = has_prompt;
    session.machine.state::<Streams>().prompts = has_prompt;
    *session.machine.state() =
        Arguments(cli.arguments.iter().map(|word| Atom::new(word)).collect());
    apply_options(session, matches);
    if cli.query.is_some() {
        session.capture();
    }
    for file in &cli.files {
        let is_read = session.consult(file).inspect_err(|&Exit(status)| {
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
    }
    // The command line has the last word over a file's directives.
    apply_options(session, matches);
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
    for goal in &cli.goal {
        session.goal(goal)?;
        if session.status != 0 && !is_toplevel {
            return Ok(overall(session.status));
        }
    }
    if let Some(query) = &cli.query {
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

fn apply_options(session: &mut Session, matches: &ArgMatches) {
    for setting in SETTINGS {
        for value in matches
            .get_many::<String>(setting.name)
            .into_iter()
            .flatten()
        {
            change_setting(&mut session.machine, setting, value)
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
