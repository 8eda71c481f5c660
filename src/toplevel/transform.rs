//! `lariat transform`: print a program with safe loops.

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Command};

use super::console::complain;
use super::{ERROR, options};
use crate::interpreter::read_program;
use crate::program::{Diagnostic, read_source};
use crate::report::{outcome, transformed};
use crate::transform::plan;

pub fn command() -> Command {
    Command::new("transform")
        .about("Print a program transformed into safe loops")
        .arg(options::path("file", "FILE", "The program to transform").required(true))
}

pub fn run(matches: &ArgMatches) -> ExitCode {
    let file: &PathBuf = matches.get_one("file").expect("it is required");
    let (source, warning) = match read_source(file) {
        Ok(read) => read,
        Err(error) => {
            complain(&Diagnostic::error(
                "file",
                format!("cannot read {}: {error}", file.display()),
            ));
            return ExitCode::from(ERROR);
        }
    };
    let (program, operators, diagnostics) = read_program(source, outcome::reason);
    warning.iter().chain(&diagnostics).for_each(complain);
    // A program that has lost a clause would be printed as if it were whole.
    if diagnostics.iter().any(Diagnostic::is_error) {
        return ExitCode::from(ERROR);
    }
    let plan = plan(&program);
    plan.warnings().iter().for_each(complain);
    match io::stdout().write_all(transformed::text(&plan, &operators, None).as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            complain(&Diagnostic::error(
                "output",
                format!("cannot write the program: {error}"),
            ));
            ExitCode::from(ERROR)
        }
        _ => ExitCode::SUCCESS,
    }
}
