//! `lariat fix`, `:fix`, `:undo`, and the line of help that names a fix.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use serde_json::Value;

use super::commands::{Failure, Reply, reload_changed};
use super::console::{complain, offer_tabling};
use super::options::{self, values};
use super::session::Session;
use super::terminal::{Window, columns, paint};
use super::{ERROR, INTERRUPTED, cli, interrupt, study};
use crate::builtins::io::Streams;
use crate::interpreter::{
    Format, Host, Notice, Outcome, SETTINGS, Summary, Workbench, change_setting, clause_count,
    consult_file, new_machine, read_query, settings,
};
use crate::loops::{Action, Certainty, LoopReport};
use crate::machine::{Abort, Machine};
use crate::program::{Clause, Diagnostic};
use crate::repair::{Effort, Fix, Fixes, Undo, diagnose, find_fixes};
use crate::report::{fixes, json, looping, outcome, plural};

/// How long a query may run before it is taken for a loop, unless the setting `timeout` says.
const PATIENCE: Duration = Duration::from_millis(1200);
/// Copying a larger program takes more than a moment.
const MOST_CLAUSES: usize = 5000;
const NO_FIX: u8 = 3;
/// The settings that bear on `lariat fix`.
const OPTIONS: [&str; 4] = ["timeout", "stack-limit", "dialect", "format"];

/// What a session remembers of fixes.
#[derive(Default)]
pub struct Mending {
    /// Those last shown, until another query or a load.
    pub offered: Option<Vec<Fix>>,
    undos: Vec<Undo>,
}

pub fn command() -> Command {
    let write = Arg::new("write")
        .long("write")
        .value_name("N")
        .help("Apply the first fix to its file, or the Nth")
        .num_args(0..=1)
        .require_equals(true)
        .default_missing_value("1")
        .value_parser(value_parser!(u32).range(1..));
    let files = options::path("files", "FILES", "The program").value_hint(ValueHint::FilePath);
    let query = options::option("query", "QUERY", "The query that does not end");
    Command::new("fix")
        .about("Find edits that make a query end")
        .args([
            files.required(true).num_args(1..).action(ArgAction::Append),
            query.short('q').allow_hyphen_values(true).required(true),
            write,
            options::switch(
                "no-init",
                "Skip lariat/init.pl in your configuration folder",
            ),
        ])
        .args(
            SETTINGS
                .iter()
                .filter(|it| OPTIONS.contains(&it.name))
                .map(options::setting),
        )
}

/// Tells of what is wrong with the text of a program. A directive that loops may be what is to be mended.
#[derive(Default)]
struct Errors(Cell<usize>);

impl Host for Errors {
    fn diagnostic(&self, diagnostic: Diagnostic) {
        self.0
            .update(|count| count + usize::from(diagnostic.is_error()));
        complain(&diagnostic);
    }

    fn notice(&self, _: &mut Machine, _: Notice) {}
}

pub fn run(matches: &ArgMatches) -> ExitCode {
    let errors = Rc::new(Errors::default());
    let machine = &mut new_machine(Streams::sandbox(), errors.clone());
    machine.limits.interrupt = interrupt::flag();
    let (report, found, result) = match load(machine, matches, &errors)
        .and_then(|goal| mend(machine, &goal, None))
    {
        Ok((report, found)) => {
            let number = matches
                .get_one::<u32>("write")
                .filter(|_| !found.fixes.is_empty());
            let written = number.map(|&it| write(&found.fixes, it as usize).map(|undo| (it, undo)));
            (report, found, written.transpose())
        }
        Err(error) => (None, Fixes::default(), Err(error)),
    };
    let status = match &result {
        Err(_) if interrupt::is_raised() => INTERRUPTED,
        Err(_) => ERROR,
        Ok(_) if report.is_some() && found.fixes.is_empty() => NO_FIX,
        Ok(_) => 0,
    };
    let window = Window::stdout();
    let (paint, operators) = (
        paint(&window).within(columns(&window)),
        &machine.operators.clone(),
    );
    let text = match (settings(machine).format, &report, &result) {
        (Format::Json, ..) => {
            let mut object = fixes::json(
                report.map_or(Value::Null, |it| json::loop_report(&it, operators)),
                &found,
            );
            object["written"] = matches!(result, Ok(Some((_, Some(_))))).into();
            object["error"] = result.as_ref().err().map(|it| it.message.clone()).into();
            format!("{object}\n")
        }
        (_, None, Err(_)) => String::new(),
        (_, None, _) => "The query ends, so there is nothing to fix.\n".into(),
        (_, Some(report), _) => {
            let advice = match &result {
                Ok(Some((number, Some(undo)))) => {
                    format!("Wrote fix {number} to {}.\n", undo.path.display())
                }
                Ok(Some((number, None))) => {
                    format!("Fix {number} changes only the query, so nothing was written.\n")
                }
                Ok(None) if found.fixes.iter().any(|it| it.change.is_some()) => {
                    "`--write` applies the first fix, and `--write=N` another.\n".into()
                }
                _ => String::new(),
            };
            format!(
                "{}\n{}{advice}",
                looping::summary(report, operators),
                fixes::text(&found, paint)
            )
        }
    };
    // A reader that has gone wants no more.
    let _ = io::stdout().write_all(text.as_bytes());
    result.err().inspect(complain);
    status.into()
}

/// Loads the files with no effect on the world, and reads the query.
fn load(
    machine: &mut Machine,
    matches: &ArgMatches,
    errors: &Errors,
) -> Result<Clause, Diagnostic> {
    let obey_options = |machine: &mut Machine| {
        settings(machine).timeout = Some(PATIENCE);
        for setting in SETTINGS.iter().filter(|it| OPTIONS.contains(&it.name)) {
            for value in values::<String>(matches, setting.name) {
                change_setting(machine, setting, &value).expect("the parser has tried each value");
            }
        }
    };
    obey_options(machine);
    let init = cli::init_file().filter(|_| !matches.get_flag("no-init"));
    for file in init.into_iter().chain(values::<PathBuf>(matches, "files")) {
        match consult_file(machine, &file) {
            Ok(read) => read?,
            // A script halts when its main goal is done.
            Err(Abort::Halt(_)) => {}
            Err(_) => return Err(interrupted()),
        }
        obey_options(machine);
    }
    if errors.0.get() > 0 {
        return Err(Diagnostic::error(
            "load",
            "the program has errors, which must be put right first",
        ));
    }
    read_query(
        machine,
        matches.get_one::<String>("query").expect("it is required"),
    )
}

fn interrupted() -> Diagnostic {
    Diagnostic::warning("interrupted", "the search for a fix was interrupted")
}

/// The loop of a query, unless it ends, and its fixes. `bench` has the program if the machine does not.
fn mend(
    machine: &mut Machine,
    goal: &Clause,
    known: Option<(Workbench, Option<LoopReport>)>,
) -> Result<(Option<LoopReport>, Fixes), Diagnostic> {
    let (mut bench, known) = known.unwrap_or_else(|| (Workbench::new(machine, None), None));
    let mut report = match known {
        Some(report) => report,
        None => {
            let patience = settings(machine).timeout.unwrap_or(PATIENCE);
            let mut summary = diagnose(&mut bench, goal, patience, machine.limits.memory);
            match (summary.findings.loops.pop(), &summary.outcome) {
                (_, Outcome::Exhausted | Outcome::Halt(_)) => return Ok((None, Fixes::default())),
                (
                    Some(report),
                    Outcome::Loop | Outcome::Limit | Outcome::Timeout | Outcome::Memory,
                ) => report,
                _ => return Err(outcome::reason(&summary, machine).unwrap_or_else(interrupted)),
            }
        }
    };
    offer_tabling(&mut report, machine);
    let found = find_fixes(&mut bench, goal, &report, Effort::FULL);
    if interrupt::is_raised() {
        Err(interrupted())
    } else {
        Ok((Some(report), found))
    }
}

/// Applies a fix by its number. One that changes only the query leaves nothing to undo.
fn write(fixes: &[Fix], number: usize) -> Result<Option<Undo>, Diagnostic> {
    let fix = number
        .checked_sub(1)
        .and_then(|it| fixes.get(it))
        .ok_or_else(|| {
            let count = fixes.len() as u64;
            let found = if count > 1 {
                format!("{count} fixes were")
            } else {
                format!("{} was", plural(count, "fix"))
            };
            Diagnostic::error(
                "command",
                format!("there is no fix {number}: {found} found"),
            )
        })?;
    fix.change.as_ref().map(|it| it.write()).transpose()
}

/// `:fix` and `:fix N`
pub fn fix(session: &mut Session, argument: &str) -> Reply {
    let number = match argument {
        "" => None,
        _ => Some(
            argument
                .parse()
                .map_err(|_| format!("`{argument}` is not the number of a fix"))?,
        ),
    };
    // Nothing is written that the user has not been shown.
    let (Some(number), Some(offered)) = (number, session.mending.offered.take()) else {
        return offer(session);
    };
    let written = write(&offered, number);
    let query = offered
        .get(number.wrapping_sub(1))
        .map(|it| it.query.clone())
        .unwrap_or_default();
    session.mending.offered = Some(offered);
    let undo = written.map_err(Failure::Wrong)?;
    if let Some(earlier) = session.earlier.take() {
        earlier.restore(&mut session.machine);
        session
            .console
            .print("The database is as it was before the query that looped.\n");
    }
    if let Some(undo) = undo {
        session.console.print(&format!(
            "Edited {}; `:undo` takes that back.\n",
            undo.path.display()
        ));
        session.mending.undos.push(undo);
        reload_changed(session, "")?;
    }
    session.console.print(&format!(
        "{}\n",
        session.console.paint.dim(&format!("Asking {query}."))
    ));
    session.query(&query)?;
    Ok(String::new())
}

fn offer(session: &mut Session) -> Reply {
    let goal = study::goal(session, "")?;
    let last = session.last.as_ref().and_then(|it| ending_loop(&it.1));
    let known = last
        .filter(|it| it.certainty != Certainty::Suspected)
        .cloned();
    let bench = Workbench::new(&mut session.machine, session.earlier.as_ref());
    let (report, found) =
        mend(&mut session.machine, &goal, Some((bench, known))).map_err(Failure::Wrong)?;
    if report.is_none() {
        return Ok("The last query ends, so there is nothing to fix.\n".into());
    }
    let mut text = fixes::text(
        &found,
        session.console.paint.within(columns(&Window::stdout())),
    );
    match found.fixes.first().map(|it| it.change.is_some()) {
        Some(true) => text += "`:fix 1` edits the file and asks the query again.\n",
        Some(false) => text += "`:fix 1` asks that query.\n",
        None => session.status = NO_FIX,
    }
    session.mending.offered = Some(found.fixes).filter(|it| !it.is_empty());
    Ok(text)
}

pub fn undo(session: &mut Session, _: &str) -> Reply {
    let last = session
        .mending
        .undos
        .last()
        .ok_or("no fix has been written".to_owned())?;
    last.write().map_err(Failure::Wrong)?;
    let text = format!("{} is as it was before the fix.\n", last.path.display());
    session.mending.undos.pop();
    reload_changed(session, "")?;
    Ok(text)
}

/// The loop in which a query was when it was stopped.
fn ending_loop(summary: &Summary) -> Option<&LoopReport> {
    let has_ended = matches!(
        summary.outcome,
        Outcome::Exhausted | Outcome::Enough | Outcome::Error { .. } | Outcome::Halt(_)
    );
    summary
        .findings
        .loops
        .last()
        .filter(|it| !has_ended && it.action != Action::Prune)
}

/// Names the best fix after a report, if a moment is enough to find it.
pub fn help(session: &mut Session, goal: &Clause, summary: &Summary) -> Option<()> {
    let report = ending_loop(summary)
        .filter(|_| !interrupt::is_raised() && clause_count(&session.machine) <= MOST_CLAUSES)?;
    let bench = &mut Workbench::new(&mut session.machine, session.earlier.as_ref());
    let found = find_fixes(bench, goal, report, Effort::MOMENT);
    // What is only suspected may end after all.
    let is_sure = |it: &&Fix| {
        found.is_settled && (it.keeps_meaning || report.certainty != Certainty::Suspected)
    };
    let (best, command) = (
        found.fixes.first().filter(is_sure)?,
        if session.has_commands {
            ":fix"
        } else {
            "lariat fix"
        },
    );
    session
        .console
        .report(|paint| fixes::help(best, command, paint));
    Some(())
}
