//! `lariat analyze` and `:analyze`.

mod arguments;
mod job;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use clap::ArgMatches;

use super::commands::Reply;
use super::console::complain;
use super::options::values;
use super::session::Session;
use super::terminal::{Window, can_redraw, paint};
use super::{ERROR, INTERRUPTED, interrupt};
use crate::analysis::{Problem, Strategy};
use crate::interpreter::{ANALYSIS_TIME, settings, tabled_program};
use crate::program::Diagnostic;
use crate::report::visible;
pub use arguments::command;
use job::{Format, Job, Output, Status};

const EXTENSIONS: [&str; 3] = ["pl", "pro", "prolog"];
const WORKER_STACK: usize = 16 << 20;

pub fn run(matches: &ArgMatches) -> ExitCode {
    let modes = values(matches, "mode");
    let job = Job {
        modes: &modes,
        strategy: arguments::strategy(matches),
        timeout: *matches.get_one("timeout").unwrap_or(&ANALYSIS_TIME),
        format: matches.get_one("format").copied().unwrap_or_default(),
        tree: matches.get_one("tree").map(PathBuf::as_path),
        paint: paint(&Window::stdout()),
        interrupt: interrupt::flag(),
    };
    let (mut files, mut status) = (Vec::new(), Status::Terminates);
    for path in &values::<PathBuf>(matches, "paths") {
        if let Err(error) = collect(path, &mut files) {
            refuse(&format!("cannot read {}: {error}", path.display()));
            status = Status::Error;
        }
    }
    if job.tree.is_some() && (files.len() > 1 || modes.len() > 1) {
        refuse("--tree draws one query of one file");
        return ExitCode::from(ERROR);
    }
    let is_batch = files.len() > 1;
    let window = Some(Window::stderr()).filter(|window| is_batch && can_redraw(window));
    let tell = |progress: &str| {
        let window = window.as_ref();
        window.map(|it| it.clear_line().and_then(|()| it.write_str(progress)))
    };
    let mut done = 0;
    in_order(&files, &job, |file, output| {
        (status, done) = (status.max(output.status), done + 1);
        tell("");
        print(
            output,
            (is_batch && job.format == Format::Text).then_some(file),
        )?;
        tell(&format!("{done} of {} files", files.len()));
        Ok(())
    });
    tell("");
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
        timeout: ANALYSIS_TIME,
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
