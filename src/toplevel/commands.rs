//! The commands, which begin with a colon.

use std::path::Path;

use super::session::{Exit, Session};
use super::{analyze, console, fix, help, study, tracing};
use crate::interpreter::{
    SETTINGS, Setting, Summary, change_setting, indicators, reload, settings,
};
use crate::loops::{CHECKS, Checks, LoopReport};
use crate::machine::Declaration;
use crate::program::{Diagnostic, nearest};
use crate::report::{exception, looping, outcome, plural, transformed};
use crate::term::Indicator;

pub enum Failure {
    Exit(Exit),
    Refused(String),
    Wrong(Diagnostic),
}

impl From<Exit> for Failure {
    fn from(exit: Exit) -> Failure {
        Failure::Exit(exit)
    }
}

impl From<String> for Failure {
    fn from(reason: String) -> Failure {
        Failure::Refused(reason)
    }
}

/// What a command prints.
pub type Reply = Result<String, Failure>;

pub struct Command {
    pub name: &'static str,
    /// In brackets, if they may be left out.
    pub arguments: &'static str,
    pub help: &'static str,
    run: fn(&mut Session, &str) -> Reply,
}

const fn command(
    name: &'static str,
    arguments: &'static str,
    help: &'static str,
    run: fn(&mut Session, &str) -> Reply,
) -> Command {
    Command {
        name,
        arguments,
        help,
        run,
    }
}

pub const COMMANDS: &[Command] = &[
    command(
        "help",
        "[TOPIC]",
        "this list, or a check, setting or predicate",
        help::topic,
    ),
    command("load", "FILE", "consult a file", load),
    command(
        "reload",
        "",
        "consult again the files that have changed",
        reload_changed,
    ),
    command(
        "check",
        "[[+|-]NAME...]",
        "show the loop checks, choose them, or switch one",
        check,
    ),
    command("set", "[NAME VALUE]", "show or change the settings", set),
    command("loops", "", "list the loops of the last query", loops),
    command(
        "loop",
        "[N]",
        "a loop with its whole chain of ancestors",
        |session, number| {
            Ok(looping::text(
                &chosen_loop(session, number)?,
                true,
                &session.machine.operators,
                session.console.paint,
            ))
        },
    ),
    command(
        "why",
        "[N]",
        "the failure slice: what a fix has to change",
        study::why,
    ),
    command(
        "fix",
        "[N]",
        "edits that end the last query; N applies one",
        fix::fix,
    ),
    command(
        "undo",
        "",
        "take back the last fix that was written",
        fix::undo,
    ),
    command(
        "tree",
        "[QUERY] [> FILE]",
        "the derivation tree, as .txt, .dot, .svg or .html",
        study::tree,
    ),
    command(
        "trace",
        "[QUERY]",
        "run to where the loop begins, and trace from there",
        tracing::trace,
    ),
    command(
        "compare",
        "[QUERY]",
        "the query under every strategy, side by side",
        study::compare,
    ),
    command(
        "analyze",
        "[MODE or NAME/ARITY]",
        "whether it terminates for a mode such as p(i,o)",
        analyze::live,
    ),
    command(
        "table",
        "SPEC",
        "table NAME/ARITY, or auto for all pure recursion",
        table,
    ),
    command(
        "untable",
        "SPEC",
        "stop tabling NAME/ARITY, or auto",
        untable,
    ),
    command(
        "safe",
        "on|off",
        "run the program transformed into safe loops",
        |session, value| set(session, &format!("safe {value}")),
    ),
    command(
        "transform",
        "[NAME/ARITY]",
        "print the program with safe loops",
        transform,
    ),
    command("stats", "", "the counts of the last query", |session, _| {
        Ok(outcome::statistics(last(session)?))
    }),
    command("quit", "", "leave; so does Ctrl-D", |_, _| {
        Err(Exit(0).into())
    }),
];

pub fn obey(session: &mut Session, line: &str) -> Result<(), Exit> {
    let line = line.strip_suffix('.').unwrap_or(line);
    let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    session.status = 0;
    let reply = find(name).and_then(|command| match argument.trim() {
        "" if !command.arguments.is_empty() && !command.arguments.starts_with('[') => {
            Err(format!("the command is `:{} {}`", command.name, command.arguments).into())
        }
        argument if !argument.is_empty() && command.arguments.is_empty() => {
            Err(format!("`:{}` takes no argument", command.name).into())
        }
        argument => (command.run)(session, argument),
    });
    match reply {
        Ok(text) => session.console.print(&text),
        Err(Failure::Exit(exit)) => return Err(exit),
        Err(Failure::Refused(reason)) => session.refuse(Diagnostic::error("command", reason)),
        Err(Failure::Wrong(error)) => session.refuse(error),
    }
    Ok(())
}

fn find(name: &str) -> Result<&'static Command, Failure> {
    let name = match name {
        "q" | "exit" => "quit",
        "h" | "?" | "" => "help",
        "l" => "load",
        "r" => "reload",
        name => name,
    };
    COMMANDS
        .iter()
        .find(|command| command.name == name)
        .ok_or_else(|| {
            let help = nearest(name, COMMANDS.iter().map(|command| command.name))
                .map_or("`:help` lists the commands".into(), |near| {
                    format!("did you mean `:{near}`?")
                });
            Failure::Wrong(
                Diagnostic::error("command", format!("unknown command `:{name}`")).with_help(help),
            )
        })
}

fn load(session: &mut Session, name: &str) -> Reply {
    let name = name.trim_matches(['\'', '"']).replace("\\ ", " ");
    let home = name
        .strip_prefix("~/")
        .and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    let errors = session.console.errors.get();
    let is_read = session.consult(home.as_deref().unwrap_or(Path::new(&name)))?;
    let note = if session.console.errors.get() > errors {
        ", apart from its errors"
    } else {
        ""
    };
    Ok(if is_read {
        format!("Loaded {name}{note}.\n")
    } else {
        String::new()
    })
}

pub fn reload_changed(session: &mut Session, _: &str) -> Reply {
    session.forget_study();
    let reloaded = reload(&mut session.machine);
    Ok(match session.survive(reloaded)? {
        Some(files) if files.is_empty() => "No file has changed.\n".into(),
        files => files
            .iter()
            .flatten()
            .map(|file| format!("Reloaded {}.\n", file.display()))
            .collect(),
    })
}

fn check(session: &mut Session, names: &str) -> Reply {
    let current = settings(&mut session.machine).loops.checks;
    if names.is_empty() {
        let row = |check: &crate::loops::CheckInfo| {
            let is_on = current.iter().any(|on| on.name == check.name);
            format!(
                "{} {:<12} {}\n",
                if is_on { "[x]" } else { "[ ]" },
                check.name,
                check.catches
            )
        };
        return Ok(CHECKS.iter().map(row).collect());
    }
    let words: Vec<_> = names
        .split([',', ' '])
        .filter(|word| !word.is_empty())
        .collect();
    let mut checks = if words.iter().all(|word| word.starts_with(['+', '-'])) {
        current
    } else {
        Checks::OFF
    };
    for word in words {
        let name = word.trim_start_matches(['+', '-']);
        // The setting refuses an unknown name with a suggestion.
        let Ok(named) = name.parse() else {
            return set(session, &format!("check {name}"));
        };
        checks = if word.starts_with('-') {
            checks.without(named)
        } else {
            checks.union(named)
        };
    }
    set(session, &format!("check {checks}"))
}

fn set(session: &mut Session, assignment: &str) -> Reply {
    let machine = &mut session.machine;
    if assignment.is_empty() {
        let row = |setting: &Setting| {
            format!(
                "{:<13} {:<9} {}\n",
                setting.name,
                (setting.get)(settings(machine)),
                session.console.paint.dim(setting.help)
            )
        };
        return Ok(SETTINGS.iter().map(row).collect());
    }
    let (name, value) = assignment
        .split_once([' ', '='])
        .unwrap_or((assignment, ""));
    let setting = Setting::named(name)?;
    if !value.is_empty() {
        change_setting(machine, setting, value.trim_start_matches([' ', '=']))?;
    }
    Ok(format!(
        "{} = {}\n",
        setting.name,
        (setting.get)(settings(machine))
    ))
}

fn last(session: &Session) -> Result<&Summary, String> {
    session
        .last
        .as_ref()
        .map(|(_, summary)| summary)
        .ok_or_else(|| "there has been no query yet".into())
}

fn loops(session: &mut Session, _: &str) -> Reply {
    let reports = &last(session)?.findings.loops;
    let row = |(number, report)| {
        format!(
            "{number}. {}\n",
            looping::summary(report, &session.machine.operators)
        )
    };
    Ok(if reports.is_empty() {
        "The last query had no loop.\n".into()
    } else {
        (1..).zip(reports).map(row).collect()
    })
}

/// A loop of the last query by its number, or else its last.
pub fn chosen_loop(session: &Session, number: &str) -> Result<LoopReport, String> {
    let reports = &last(session)?.findings.loops;
    let report = match number {
        _ if reports.is_empty() => return Err("the last query had no loop".into()),
        "" => reports.last(),
        _ => number
            .parse::<usize>()
            .ok()
            .and_then(|number| reports.get(number.checked_sub(1)?)),
    };
    let mut report = report
        .ok_or_else(|| {
            format!(
                "there is no loop `{number}`: the last query had {}",
                plural(reports.len() as u64, "loop")
            )
        })?
        .clone();
    console::offer_tabling(&mut report, &session.machine);
    Ok(report)
}

/// The predicates that a text names, all of which the user must have defined.
pub fn own_predicates(session: &Session, spec: &str) -> Result<Vec<Indicator>, Failure> {
    let predicates = indicators(spec)?;
    match predicates
        .iter()
        .find(|&&predicate| session.machine.find_own(predicate).is_none())
    {
        Some(&unknown) => {
            let error =
                Diagnostic::error("command", format!("the program does not define {unknown}"));
            let help = exception::suggestion(unknown, &session.machine)
                .filter(|help| !help.contains(&unknown.to_string()));
            Err(Failure::Wrong(Diagnostic { help, ..error }))
        }
        None => Ok(predicates),
    }
}

fn table(session: &mut Session, spec: &str) -> Reply {
    if spec != "auto" {
        own_predicates(session, spec)?;
    }
    set(session, &format!("table {spec}"))
}

fn untable(session: &mut Session, spec: &str) -> Reply {
    if spec == "auto" {
        settings(&mut session.machine).table_auto = false;
        return set(session, "table");
    }
    if settings(&mut session.machine).table_auto {
        let reason = "`:table auto` would table it again: first `:untable auto`, then table the predicates that you want";
        return Err(reason.to_owned().into());
    }
    for predicate in own_predicates(session, spec)? {
        settings(&mut session.machine)
            .tabled
            .retain(|&other| other != predicate);
        // A predicate of the user's can always be declared.
        let _ = session
            .machine
            .declare(predicate, Declaration::Tabled(false));
    }
    set(session, "table")
}

fn transform(session: &mut Session, spec: &str) -> Reply {
    crate::interpreter::withdraw_cures(&mut session.machine);
    let only = if spec.is_empty() {
        None
    } else {
        own_predicates(session, spec)?.pop()
    };
    Ok(transformed::text(
        &crate::transform::plan(&session.machine.program()),
        &session.machine.operators,
        only,
    ))
}
