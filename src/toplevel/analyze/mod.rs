//! `lariat analyze` and `:analyze`.

mod arguments;
mod job;
mod whole;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use clap::ArgMatches;

use super::commands::Reply;
use super::console::complain;
use super::options::values;
use super::session::Session;
use super::terminal::{Window, can_redraw, paint};
use super::{ERROR, INTERRUPTED, interrupt};
use crate::analysis::{Memory, Problem, Strategy};
use crate::arrange::Arrange;
use crate::interpreter::{ANALYSIS_TIME, settings, tabled_program};
use crate::program::Diagnostic;
use crate::report::visible;
pub use arguments::command;
use job::{Format, Job, Output, Status};

const EXTENSIONS: [&str; 3] = ["pl", "pro", "prolog"];
const WORKER_STACK: usize = 16 << 20;
/// A shorter analysis shows no progress.
const PATIENCE: Duration = Duration::from_millis(200);

/// A line on the terminal that says how far the analysis has come.
struct Progress(Option<Window>, Instant);

impl Progress {
    fn new() -> Progress {
        Progress(Some(Window::stderr()).filter(can_redraw), Instant::now())
    }

    /// Replaces the line. It must be empty when anything else is printed.
    fn show(&self, text: &str) {
        if let Some(window) = self.0.as_ref().filter(|_| self.1.elapsed() > PATIENCE) {
            let _ = window.clear_line().and_then(|()| window.write_str(text));
        }
    }
}

fn predicates(progress: Option<(usize, usize)>) -> Option<String> {
    progress.map(|(done, total)| format!("{done} of {total} predicates"))
}

pub fn run(matches: &ArgMatches) -> ExitCode {
    let modes = values(matches, "mode");
    let job = Job {
        modes: &modes,
        called: matches.get_flag("called"),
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
    if job.called && job.format == Format::Termcomp {
        refuse("--called prints text or JSON");
        return ExitCode::from(ERROR);
    }
    let is_batch = files.len() > 1;
    let (progress, mut started) = (Progress::new(), 0);
    in_order(&files, &job, |place, output| {
        let is_first = std::mem::replace(&mut started, place + 1) == place;
        let of_files = is_batch.then(|| format!("file {started} of {}", files.len()));
        let counts = Vec::from_iter(of_files.into_iter().chain(predicates(output.progress)));
        status = status.max(output.status);
        progress.show("");
        print(
            output,
            (is_first && is_batch && job.format == Format::Text).then_some(&files[place]),
        )?;
        progress.show(&counts.join(", "));
        Ok(())
    });
    progress.show("");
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
        called: false,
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
    let (console, progress) = (&session.console, Progress::new());
    let (mut errors, mut has_printed) = (Vec::new(), false);
    let memory = session.machine.state::<Memory>();
    job.program("user", &problem, None, memory, &mut |output| {
        progress.show("");
        console.print(&output.text);
        console.flush();
        progress.show(&predicates(output.progress).unwrap_or_default());
        has_printed |= !output.text.is_empty();
        errors.extend(output.errors);
        true
    });
    interrupt::clear();
    if settings(&mut session.machine).safe && has_printed {
        let note = "This is the program as written: `:safe on` is not taken into account.";
        session.console.print(&(job.paint.dim(note) + "\n"));
    }
    let error = errors.into_iter().next();
    error.map_or(Ok(String::new()), |error| Err(error.into()))
}

/// Analyses the files in parallel, and hands each piece of output to `show`, with its file's place,
/// as soon as all before it have been shown and while it wants more.
fn in_order(files: &[PathBuf], job: &Job, mut show: impl FnMut(usize, Output) -> io::Result<()>) {
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    let workers = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, workers.min(files.len())) {
            let next = &next;
            let work = move || {
                let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                let mut places =
                    places.take_while(|&place| place < files.len() && !job.is_interrupted());
                places.try_for_each(|place| {
                    job.file(&files[place], &mut |it| {
                        sender.send((place, Some(it))).is_ok()
                    });
                    sender.send((place, None)).ok()
                })
            };
            if let Err(error) = thread::Builder::new()
                .stack_size(WORKER_STACK)
                .spawn_scoped(scope, work)
            {
                refuse(&format!("cannot start a thread: {error}"));
            }
        }
        let (mut early, mut current) = (BTreeMap::<_, Vec<_>>::new(), 0);
        for (place, piece) in receiver {
            early.entry(place).or_default().push(piece);
            while let Some(pieces) = early.remove(&current) {
                for piece in pieces {
                    match piece.map(|output| show(current, output)) {
                        Some(Ok(())) => {}
                        Some(Err(_)) => return,
                        None => current += 1,
                    }
                }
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
    found.arrange();
    files.extend(found);
    Ok(())
}
