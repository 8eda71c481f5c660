//! Standard output and error, and the questions that a running query may put to the user.

use std::cell::{Cell, RefCell};
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::rc::Rc;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use super::terminal::{self, Window, columns, paint};
use super::{input, interrupt, termination};
use crate::builtins::io::Streams;
use crate::interpreter::{Host, Notice, Summary};
use crate::loops::{Action, LoopReport};
use crate::machine::Machine;
use crate::program::{Diagnostic, Severity};
use crate::report::{Paint, exception, excerpt, looping, outcome, visible};
use crate::syntax::Location;
use crate::term::Term;
use crate::transform::{tabling_cure, tabling_keeps_answers};

/// The program output that a JSON result holds at most.
const CAPTURED_BYTES: usize = 64 << 20;

/// What a JSON result will hold, in place of its being printed.
#[derive(Default)]
pub struct Captured {
    pub output: Vec<u8>,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Console {
    is_terminal: bool,
    /// Whether somebody is there to press a key.
    pub is_attended: bool,
    pub paint: Paint,
    error_paint: Paint,
    pub captured: RefCell<Option<Captured>>,
    /// The errors reported so far.
    pub errors: Cell<usize>,
    /// Whether the reader of standard output has gone.
    pub is_closed: Cell<bool>,
    /// Whether the suspicion that ends the query was shown when Ctrl-C came.
    pub has_diagnosed: Cell<bool>,
}

/// It is shared with the thread that hears of signals.
fn stdout() -> MutexGuard<'static, BufWriter<Stdout>> {
    static STDOUT: LazyLock<Mutex<BufWriter<Stdout>>> =
        LazyLock::new(|| BufWriter::with_capacity(1 << 16, io::stdout()).into());
    STDOUT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn flush_stdout() -> io::Result<()> {
    stdout().flush()
}

/// Writes to standard error, of whose failure nobody can be told.
pub fn complain(diagnostic: &Diagnostic) {
    let _ = io::stderr()
        .write_all(excerpt::diagnostic(diagnostic, paint(&Window::stderr())).as_bytes());
}

/// Makes tabling the hint of a report where that would end the loop.
pub fn offer_tabling(report: &mut LoopReport, machine: &Machine) {
    report.offer_tabling(|goal| tabling_cure(&machine.program(), goal));
    report.weigh_tabling(|query, goals, tabled| {
        tabling_keeps_answers(&machine.program(), query, goals, tabled)
    });
}

impl Console {
    /// Unless `is_script`, the streams that are terminals get colour.
    pub fn new(is_script: bool) -> Rc<Console> {
        let colours = |paint| if is_script { Paint::default() } else { paint };
        Rc::new(Console {
            is_terminal: io::stdout().is_terminal(),
            is_attended: terminal::is_attended(),
            paint: colours(paint(&Window::stdout())),
            error_paint: colours(paint(&Window::stderr())),
            captured: None.into(),
            errors: 0.into(),
            is_closed: false.into(),
            has_diagnosed: false.into(),
        })
    }

    pub fn streams(self: &Rc<Console>) -> Streams {
        Streams::new(
            Box::<input::Lines>::default(),
            Box::new(ProgramOutput(self.clone())),
            Box::new(io::stderr()),
        )
    }

    pub fn print(&self, text: &str) {
        let _ = self.write(text.as_bytes());
    }

    pub fn flush(&self) {
        let _ = self.noting(flush_stdout());
    }

    /// Writes to standard error, after what is waiting for standard output.
    pub fn report(&self, render: impl FnOnce(Paint) -> String) {
        let text = render(self.error_paint.within(columns(&Window::stderr())));
        if !text.is_empty() {
            self.flush();
            let _ = io::stderr().write_all(text.as_bytes());
        }
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let mut stdout = stdout();
        self.noting(stdout.write_all(bytes).and_then(|()| {
            if self.is_terminal {
                stdout.flush()
            } else {
                Ok(())
            }
        }))
    }

    fn noting(&self, result: io::Result<()>) -> io::Result<()> {
        result.inspect_err(|_| self.is_closed.set(true))
    }

    fn show_loop(&self, machine: &mut Machine, report: &LoopReport, whole: bool) {
        let mut report = report.clone();
        offer_tabling(&mut report, machine);
        self.fresh_line(machine);
        self.report(|paint| looping::text(&report, whole, &machine.operators, paint));
    }

    /// Keeps a report from beginning in the middle of the program's output.
    pub fn fresh_line(&self, machine: &mut Machine) {
        if self.is_terminal && self.captured.borrow().is_none() {
            let _ = machine.state::<Streams>().fresh_line();
        }
    }

    /// Asks until one of the options is chosen by its first letter. Ctrl-C chooses the first.
    /// `w` shows the whole chain of a report.
    fn choose<'a>(
        &self,
        options: &[&'a str],
        machine: &mut Machine,
        report: Option<&LoopReport>,
    ) -> &'a str {
        let chain = report.map(|_| "whole chain");
        let shown: Vec<_> = options
            .iter()
            .copied()
            .chain(chain)
            .map(|option| format!("({}){}", &option[..1], &option[1..]))
            .collect();
        let ask = || self.report(|paint| paint.bold(&format!("{}? ", shown.join(", "))));
        let mut key = terminal::key(ask);
        loop {
            let chosen = options
                .iter()
                .position(|option| option.starts_with(key))
                .or(matches!(key, '\x03' | '\x04').then_some(0));
            key = match (chosen, report) {
                (Some(chosen), _) => {
                    self.report(|_| format!("{}\n", options[chosen]));
                    return options[chosen];
                }
                (None, Some(report)) if key == 'w' => {
                    self.report(|_| "whole chain\n".into());
                    self.show_loop(machine, report, true);
                    terminal::key(ask)
                }
                _ => terminal::key(|| ()),
            };
        }
    }
}

impl Host for Console {
    fn diagnostic(&self, diagnostic: Diagnostic) {
        self.errors
            .update(|errors| errors + usize::from(diagnostic.is_error()));
        self.report(|paint| excerpt::diagnostic(&diagnostic, paint));
        if let Some(captured) = &mut *self.captured.borrow_mut() {
            captured.diagnostics.push(diagnostic);
        }
    }

    fn explain(&self, machine: &Machine, error: Term) -> String {
        exception::diagnostic(error, None, machine).message
    }

    fn notice(&self, machine: &mut Machine, notice: Notice) {
        match notice {
            Notice::Loop(report) => self.show_loop(machine, report, false),
            Notice::Directive(summary, location) => {
                let mut summary = summary.clone();
                summary
                    .findings
                    .loops
                    .last_mut()
                    .into_iter()
                    .for_each(|last| offer_tabling(last, machine));
                self.fresh_line(machine);
                self.report(|paint| outcome::text(&summary, location, machine, paint));
                if summary.exit_status(true) >= super::ERROR {
                    self.errors.update(|errors| errors + 1);
                    let reason = outcome::reason(&summary, machine)
                        .map_or("a loop stopped this directive".into(), |reason| {
                            reason.message
                        });
                    let mut captured = self.captured.borrow_mut();
                    captured.iter_mut().for_each(|captured| {
                        captured
                            .diagnostics
                            .push(Diagnostic::error("directive", &reason).at(location.cloned()))
                    });
                }
            }
        }
    }

    fn test_failed(&self, machine: &mut Machine, failure: Diagnostic, summary: Option<&Summary>) {
        self.fresh_line(machine);
        self.diagnostic(failure);
        if let Some(mut summary) = summary.cloned() {
            (summary.findings.loops.last_mut().into_iter())
                .for_each(|last| offer_tabling(last, machine));
            self.report(|paint| outcome::text(&summary, None, machine, paint));
        }
    }

    fn key(&self) -> Option<char> {
        self.is_attended.then(|| terminal::key(|| self.flush()))
    }

    fn ask(&self, machine: &mut Machine, report: &LoopReport) -> Action {
        if !self.is_attended {
            return Action::Stop;
        }
        self.show_loop(machine, report, false);
        let options: &[&str] = if report.obstacle.is_some() {
            &["stop", "continue"]
        } else {
            &["stop", "prune", "continue"]
        };
        let action = match self.choose(options, machine, Some(report)) {
            "prune" => Action::Prune,
            "continue" => Action::Warn,
            _ => Action::Stop,
        };
        self.has_diagnosed.set(action == Action::Stop);
        action
    }

    fn interrupted(
        &self,
        machine: &mut Machine,
        places: &[Location],
        suspicion: Option<&LoopReport>,
    ) -> bool {
        if !self.is_attended || interrupt::is_repeated() || termination::is_requested() {
            return true;
        }
        self.report(|_| "\n".into());
        let place = places
            .first()
            .filter(|_| suspicion.is_none())
            .map(|place| (place, "running"));
        let message = match (places.first(), suspicion) {
            (Some(place), Some(_)) => format!("the query is at {place}"),
            _ => "no loop is suspected".into(),
        };
        self.report(|paint| {
            excerpt::headline(Severity::Warning, "interrupted", &message, place, paint)
        });
        match suspicion {
            Some(suspicion) => self.show_loop(machine, suspicion, false),
            None => places.iter().skip(1).take(4).for_each(|caller| {
                let goal: String = caller
                    .text()
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .chars()
                    .take(60)
                    .collect();
                self.report(|paint| {
                    format!(
                        "  {} {} at {}\n",
                        paint.dim("called from"),
                        visible(&goal),
                        visible(&caller.to_string())
                    )
                });
            }),
        }
        let choice = self.choose(&["abort", "continue", "trace"], machine, suspicion);
        if choice == "trace" {
            crate::tracer::break_in(machine);
        }
        let aborts = choice == "abort";
        self.has_diagnosed.set(aborts);
        aborts
    }
}

struct ProgramOutput(Rc<Console>);

impl Write for ProgramOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut *self.0.captured.borrow_mut() {
            Some(captured) if captured.output.len() >= CAPTURED_BYTES => {}
            Some(captured) => captured.output.extend_from_slice(bytes),
            None => self.0.write(bytes)?,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.noting(flush_stdout())
    }
}
