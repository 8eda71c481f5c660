//! `lariat analyze` and `:analyze`.

mod job;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use indicatif::ProgressBar;

use super::commands::Reply;
use super::console::{complain, paint};
use super::session::Session;
use super::{ERROR, INTERRUPTED, interrupt};
use crate::analysis::{Method, Problem, Pruning, Strategy};
use crate::interpreter::{settings, tabled_program};
use crate::program::Diagnostic;
use crate::report::visible;
use job::{Format, Job, Output, Status};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const EXTENSIONS: [&str; 3] = ["pl", "pro", "prolog"];
const WORKER_STACK: usize = 16 << 20;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// Programs, or folders to search for them
    #[arg(required = true, value_name = "FILE|DIR")]
    paths: Vec<PathBuf>,
    /// A mode such as 'p(i,o)': i is any ground term, o a fresh variable (repeatable)
    #[arg(long = "mode", value_name = "MODE", allow_hyphen_values = true)]
    modes: Vec<String>,
    /// How to reach a verdict
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// The repetition number of a prediction [default: climb from 2 to 4]
    #[arg(short, long, value_name = "R", value_parser = clap::value_parser!(u32).range(2..))]
    repetitions: Option<u32>,
    /// At which ancestors a prediction skips a clause that it has already applied
    #[arg(long, value_enum, default_value_t)]
    prune: Pruning,
    /// Seconds for each query [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Write the moded tree of the query as .txt, .dot or .svg
    #[arg(long, value_name = "FILE")]
    tree: Option<PathBuf>,
    /// How to print verdicts
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: &Args) -> ExitCode {
    let job = Job {
        modes: &args.modes,
        strategy: Strategy {
            method: args.method,
            repetitions: args.repetitions.map(|it| it as usize),
            pruning: args.prune,
        },
        timeout: args.timeout.unwrap_or(DEFAULT_TIMEOUT),
        format: args.format,
        tree: args.tree.as_deref(),
        paint: paint(&io::stdout()),
        interrupt: interrupt::flag(),
    };
    let (mut files, mut status) = (Vec::new(), Status::Terminates);
    for path in &args.paths {
        if let Err(error) = collect(path, &mut files) {
            refuse(&format!("cannot read {}: {error}", path.display()));
            status = Status::Error;
        }
    }
    if args.tree.is_some() && (files.len() > 1 || args.modes.len() > 1) {
        refuse("--tree draws one query of one file");
        return ExitCode::from(ERROR);
    }
    let progress = match files.len() {
        0 | 1 => ProgressBar::hidden(),
        count => ProgressBar::new(count as u64),
    };
    in_order(&files, &job, |file, output| {
        status = status.max(output.status);
        progress.inc(1);
        progress.suspend(|| {
            print(
                output,
                (files.len() > 1 && args.format == Format::Text).then_some(file),
            )
        })
    });
    progress.finish_and_clear();
    ExitCode::from(if job.is_interrupted() {
        INTERRUPTED
    } else {
        status.code()
    })
}

/// `:analyze`, with a mode, `name/arity`, or nothing for the whole program.
pub fn live(session: &mut Session, request: &str) -> Reply {
    let program = tabled_program(&mut session.machine);
    let request = Some(request.trim().to_owned()).filter(|it| !it.is_empty());
    let job = Job {
        modes: request.as_slice(),
        strategy: Strategy::default(),
        timeout: DEFAULT_TIMEOUT,
        format: Format::Text,
        tree: None,
        paint: session.console.paint,
        interrupt: interrupt::flag(),
    };
    let problem = Problem {
        program,
        operators: session.machine.operators.clone(),
    };
    let output = job.program("user", &problem, None);
    interrupt::clear();
    session.console.print(&output.text);
    if settings(&mut session.machine).safe && !output.text.is_empty() {
        let note = "This is the program as written: `:safe on` is not taken into account.";
        session.console.print(&(job.paint.dim(note) + "\n"));
    }
    output
        .errors
        .into_iter()
        .next()
        .map_or(Ok(String::new()), |error| Err(error.into()))
}

/// Analyses the files in parallel, and hands the results to `show` in order while it wants more.
fn in_order(files: &[PathBuf], job: &Job, mut show: impl FnMut(&Path, Output) -> io::Result<()>) {
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    let workers = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, workers.min(files.len())) {
            let next = &next;
            let work = move || {
                let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let mut places =
                    places.take_while(|&place| place < files.len() && !job.is_interrupted());
                places.try_for_each(|place| sender.send((place, job.file(&files[place]))).ok())
            };
            if let Err(error) = thread::Builder::new()
                .stack_size(WORKER_STACK)
                .spawn_scoped(scope, work)
            {
                refuse(&format!("cannot start a thread: {error}"));
            }
        }
        let (mut early, mut shown) = (BTreeMap::new(), 0);
        for (place, output) in receiver {
            early.insert(place, output);
            while let Some(output) = early.remove(&shown) {
                if show(&files[shown], output).is_err() {
                    return;
                }
                shown += 1;
            }
        }
    });
}

fn refuse(message: &str) {
    complain(&Diagnostic::error("analyze", message));
}

fn print(output: Output, heading: Option<&Path>) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    if let Some(file) = heading {
        writeln!(stdout, "% {}", visible(&file.display().to_string()))?;
    }
    output.errors.iter().for_each(|error| refuse(error));
    stdout.write_all(output.text.as_bytes())
}

/// Adds a file, or the programs in a folder by name. Links to folders are not followed.
fn collect(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    let (mut folders, mut found) = (vec![path.to_path_buf()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir()? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_type()?.is_dir() {
                folders.push(path);
            } else if path
                .extension()
                .is_some_and(|it| EXTENSIONS.iter().any(|&known| it == known))
            {
                found.push(path);
            }
        }
    }
    if found.is_empty() {
        return Err(io::Error::other("it holds no Prolog files"));
    }
    found.sort();
    files.extend(found);
    Ok(())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("expected a positive number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
