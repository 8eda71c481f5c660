//! `lariat transform`: print a program with safe loops.

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use crate::program::{Diagnostic, load, read_source};
use crate::report::transformed;
use crate::transform::plan;

const ERROR: u8 = 2;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The program to transform
    file: PathBuf,
}

pub fn run(args: &Args) -> ExitCode {
    let (source, warning) = match read_source(&args.file) {
        Ok(read) => read,
        Err(error) => {
            eprintln!("error: cannot read {}: {error}", args.file.display());
            return ExitCode::from(ERROR);
        }
    };
    let (program, operators, diagnostics) = load(source);
    warning.iter().chain(&diagnostics).for_each(show);
    // A program that has lost a clause would be printed as if it were whole.
    if diagnostics.iter().any(Diagnostic::is_error) {
        return ExitCode::from(ERROR);
    }
    let plan = plan(&program);
    plan.warnings().iter().for_each(show);
    match io::stdout().write_all(transformed::text(&plan, &operators, None).as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("error: cannot write the program: {error}");
            ExitCode::from(ERROR)
        }
        _ => ExitCode::SUCCESS,
    }
}

fn show(diagnostic: &Diagnostic) {
    let severity = if diagnostic.is_error() {
        "error"
    } else {
        "warning"
    };
    eprintln!("{severity}: {diagnostic}");
}
