//! The interpreter as a library.

mod handles;
mod term;
mod verdict;

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::consult::consult_source;
use super::{
    Answer, Host, Notice, Outcome, Run, Setting, Summary, change_setting, consult_file,
    new_machine, read_query,
};
use crate::builtins::io::Streams;
use crate::loops::{Certainty, LoopReport};
use crate::machine::{Abort, Machine};
use crate::program::Diagnostic;
use crate::syntax::{Source, writeq};
use crate::tracer;
pub use handles::{Capture, Interrupter};
pub use term::{Shape, Term};
pub use verdict::{ANALYSIS_TIME, Termination, Verdict};

/// A Prolog system with its own database.
pub struct Interpreter {
    pub(super) machine: Machine,
    log: Rc<Log>,
}

/// The answers of a query, found one at a time. An error is the last item.
pub struct Answers<'a> {
    machine: &'a mut Machine,
    run: Option<Run>,
}

/// Why loading or a query did not go through. The interpreter stays usable.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Mistakes in a program or a query, each with its place. The rest of a program is loaded.
    #[error("{}", .0.join("\n"))]
    Source(Vec<String>),
    /// A setting that does not exist, or a value that it does not take.
    #[error("{0}")]
    Setting(String),
    /// An exception that nothing caught, as `writeq/1` prints it.
    #[error("uncaught exception: {0}")]
    Exception(String),
    /// A loop check stopped the query.
    #[error("{} loops", .0.predicate)]
    Loop(Loop),
    /// The query reached its time limit, perhaps in a suspected loop.
    #[error("out of time")]
    Timeout(Option<Loop>),
    /// The query reached the stack limit, perhaps in a suspected loop.
    #[error("out of memory")]
    Memory(Option<Loop>),
    /// The program called `halt` with this status.
    #[error("halted with status {0}")]
    Halt(i32),
    /// An [`Interrupter`] stopped it, perhaps in a suspected loop.
    #[error("interrupted")]
    Interrupted(Option<Loop>),
}

/// What a loop check found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop {
    /// The predicate that loops, as `name/arity`.
    pub predicate: String,
    /// The name of the check.
    pub check: &'static str,
    /// Whether it is proved that no further answer can come.
    pub proved: bool,
    /// The goals from the oldest recorded ancestor to the flagged one.
    pub chain: Vec<String>,
    /// The looping call's place, as `file:line:column`.
    pub location: Option<String>,
}

#[derive(Default)]
struct Log(RefCell<Vec<Diagnostic>>);

impl Host for Log {
    fn diagnostic(&self, diagnostic: Diagnostic) {
        self.0.borrow_mut().push(diagnostic);
    }

    fn notice(&self, _: &mut Machine, notice: Notice) {
        match notice {
            Notice::Loop(report) => self.diagnostic(
                Diagnostic::warning("loop", format!("{} may loop", report.predicate))
                    .at(report.location.clone()),
            ),
            Notice::Directive(summary, location) => {
                if let Some(error) = error(summary) {
                    self.diagnostic(
                        Diagnostic::error("directive", error.to_string()).at(location.cloned()),
                    );
                }
            }
        }
    }
}

impl Default for Interpreter {
    fn default() -> Interpreter {
        Interpreter::new()
    }
}

impl Interpreter {
    /// An interpreter with an empty program and the default settings, on the process's standard streams.
    pub fn new() -> Interpreter {
        Interpreter::with_streams(BufReader::new(io::stdin()), io::stdout(), io::stderr())
    }

    /// The same with these as `user_input`, `user_output` and `user_error`. The two writers are flushed
    /// after each load and each query.
    ///
    /// ```
    /// use lariat::{Capture, Interpreter};
    ///
    /// let output = Capture::default();
    /// let mut prolog = Interpreter::with_streams(&b"world."[..], output.clone(), std::io::sink());
    /// prolog.query("read(Who), format('Hello, ~w!', [Who])")?.next();
    /// assert_eq!(output.take(), "Hello, world!");
    /// # Ok::<(), lariat::Error>(())
    /// ```
    pub fn with_streams(
        input: impl BufRead + 'static,
        output: impl Write + 'static,
        error: impl Write + 'static,
    ) -> Interpreter {
        let streams = Streams::new(Box::new(input), Box::new(output), Box::new(error));
        let log = Rc::new(Log::default());
        let mut machine = new_machine(streams, log.clone());
        tracer::install(&mut machine, Rc::new(tracer::ErrorStream));
        Interpreter { machine, log }
    }

    /// Loads a file, in place of whatever came from it before.
    pub fn consult_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.forget_interrupt();
        let loaded = consult_file(&mut self.machine, path.as_ref());
        let loaded = loaded.map(|read| read.unwrap_or_else(|error| self.log.diagnostic(error)));
        self.loaded(loaded)
    }

    /// Adds the clauses of a text to the program, and runs its directives.
    pub fn consult_text(&mut self, text: &str) -> Result<(), Error> {
        self.forget_interrupt();
        let loaded = consult_source(&mut self.machine, Source::new("text", None, text.into()));
        self.loaded(loaded)
    }

    /// Changes a setting, by the name and the value that the command line takes: `set("check", "variant")`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        Setting::named(name)
            .and_then(|setting| change_setting(&mut self.machine, setting, value))
            .map_err(Error::Setting)
    }

    /// Begins a query. Its final dot may be left out.
    pub fn query(&mut self, text: &str) -> Result<Answers<'_>, Error> {
        self.forget_interrupt();
        let machine = &mut self.machine;
        let goal =
            read_query(machine, text).map_err(|error| Error::Source(vec![error.to_string()]))?;
        let plan = Run::plan(machine);
        Ok(Answers {
            run: Some(Run::begin(machine, &goal, plan)),
            machine,
        })
    }

    /// Takes the warnings given since the last call, each with its place.
    pub fn warnings(&mut self) -> Vec<String> {
        self.log
            .0
            .take()
            .iter()
            .map(Diagnostic::to_string)
            .collect()
    }

    /// A handle with which any thread can stop what this interpreter is doing.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.machine.limits.interrupt.clone())
    }

    fn forget_interrupt(&self) {
        self.machine
            .limits
            .interrupt
            .store(false, Ordering::Relaxed);
    }

    fn loaded(&mut self, loaded: Result<(), Abort>) -> Result<(), Error> {
        flush(&mut self.machine);
        let errors: Vec<_> = self
            .log
            .0
            .borrow_mut()
            .extract_if(.., |logged| logged.is_error())
            .map(|error| error.to_string())
            .collect();
        match loaded {
            Err(Abort::Halt(status)) => Err(Error::Halt(status)),
            Err(Abort::Interrupted) => Err(Error::Interrupted(None)),
            _ if errors.is_empty() => Ok(()),
            _ => Err(Error::Source(errors)),
        }
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Result<Answer, Error>> {
        match self.run.as_mut()?.next(self.machine) {
            Some(answer) => Some(Ok(answer)),
            None => error(&self.run.take()?.end(self.machine)).map(Err),
        }
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        self.run.take().map(|run| run.end(self.machine));
        flush(self.machine);
    }
}

fn flush(machine: &mut Machine) {
    // A stream that cannot be written has already raised its error in the program.
    let _ = machine.state::<Streams>().flush();
}

fn error(summary: &Summary) -> Option<Error> {
    let found = summary.findings.loops.last().map(Loop::new);
    Some(match &summary.outcome {
        Outcome::Exhausted | Outcome::Enough | Outcome::Limit => return None,
        Outcome::Interrupted => Error::Interrupted(found),
        Outcome::Loop => found.map_or_else(
            || Error::Exception("error(resource_error(loop),_)".into()),
            Error::Loop,
        ),
        Outcome::Timeout => Error::Timeout(found),
        Outcome::Memory => Error::Memory(found),
        Outcome::Error { ball, .. } => Error::Exception(writeq(ball.view())),
        Outcome::Halt(status) => Error::Halt(*status),
    })
}

impl Loop {
    fn new(report: &LoopReport) -> Loop {
        Loop {
            predicate: report.predicate.to_string(),
            check: report.check,
            proved: report.certainty == Certainty::Proved,
            chain: report
                .chain
                .iter()
                .map(|link| writeq(link.goal.view()))
                .collect(),
            location: report.location.as_ref().map(ToString::to_string),
        }
    }
}
