//! One run of the toplevel: consulting, and showing the answers of queries.

use std::path::Path;
use std::rc::Rc;

use super::console::{Captured, Console, offer_tabling};
use super::input::{self, Entry};
use super::{ERROR, INTERRUPTED, commands, fix, interrupt, study, terminal, termination};
use crate::builtins::io::Streams;
use crate::interpreter::{
    Answer, DynamicClauses, Format, Host, Outcome, Run, Summary, consult_file, new_machine,
    read_query, settings,
};
use crate::loops::Plan;
use crate::machine::{Abort, Machine, Uncaught};
use crate::program::{Clause, Diagnostic};
use crate::repair::Slice;
use crate::report::json::{self, Results};
use crate::report::{looping, outcome, visible, why};

/// The symbols of a value that the prompt shows unless `w` is pressed.
const SHOWN_SYMBOLS: usize = 120;
const KEYS: &str = "; or space: next    a: all    . or Enter: stop    w: write it whole";

/// The status with which to leave.
pub struct Exit(pub u8);

pub struct Session {
    pub machine: Machine,
    pub console: Rc<Console>,
    /// Whether there is a prompt, at which answers come one at a time.
    pub is_interactive: bool,
    /// Whether commands are read, at a prompt or from a script.
    pub has_commands: bool,
    /// The last query and how it went.
    pub last: Option<(String, Summary)>,
    /// The database as the last query found it, if that query changed it.
    pub earlier: Option<DynamicClauses>,
    pub mending: fix::Mending,
    /// The exit status of the last query or command.
    pub status: u8,
}

impl Session {
    pub fn new(is_script: bool) -> Session {
        let console = Console::new(is_script);
        let mut machine = new_machine(console.streams(), console.clone());
        machine.limits.interrupt = interrupt::flag();
        crate::tracer::install(&mut machine, console.clone());
        Session {
            machine,
            console,
            is_interactive: false,
            last: None,
            earlier: None,
            has_commands: false,
            mending: Default::default(),
            status: 0,
        }
    }

    /// Reports an error of the toplevel's own.
    pub fn refuse(&mut self, error: Diagnostic) {
        self.console.diagnostic(error);
        self.status = ERROR;
    }

    /// Drops what is known of the last query's program, which is about to change.
    pub fn forget_study(&mut self) {
        (self.earlier, self.mending.offered) = (None, None);
    }

    /// Loads a file. False if it cannot be read.
    pub fn consult(&mut self, path: &Path) -> Result<bool, Exit> {
        self.forget_study();
        let loaded = consult_file(&mut self.machine, path);
        let read = self.survive(loaded)?.unwrap_or(Ok(()));
        Ok(read.map_err(|error| self.refuse(error)).is_ok())
    }

    /// Leaves on `halt`, and on Ctrl-C unless there is a prompt to return to.
    pub fn survive<T>(&mut self, result: Result<T, Abort>) -> Result<Option<T>, Exit> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Abort::Halt(status)) => Err(Exit(status as u8)),
            Err(_) if self.is_interactive => Ok(None),
            Err(_) => Err(Exit(INTERRUPTED)),
        }
    }

    /// Obeys the whole queries and commands of a text, and returns what follows them.
    pub fn enter<'a>(&mut self, mut text: &'a str) -> Result<&'a str, Exit> {
        while let Some((entry, rest)) = input::split(text) {
            text = rest;
            if self.is_interactive {
                interrupt::clear();
                self.machine.state::<Streams>().discard_input();
            }
            match entry {
                Entry::Command(command) => commands::obey(self, command)?,
                Entry::Query(query) => self.query(query)?,
            }
            self.console.flush();
            if self.console.is_closed.get() {
                return Err(Exit(0));
            }
            if termination::is_requested() {
                return Err(Exit(INTERRUPTED));
            }
            if self.status == INTERRUPTED {
                return self.survive::<()>(Err(Abort::Interrupted)).map(|_| "");
            }
        }
        Ok(text)
    }

    /// From now on, keeps output and warnings for the next JSON result, if that is the format.
    pub fn capture(&mut self) {
        if settings(&mut self.machine).format == Format::Json {
            self.console.captured.borrow_mut().get_or_insert_default();
        }
    }

    pub fn query(&mut self, text: &str) -> Result<(), Exit> {
        self.capture();
        let goal = match read_query(&mut self.machine, text) {
            Ok(goal) => goal,
            Err(error) => {
                let exception = self
                    .machine
                    .syntax_error(error.message.trim_start_matches("syntax error: "));
                let uncaught = self.machine.uncaught(exception);
                self.refuse(error);
                self.give_up(uncaught);
                return Ok(());
            }
        };
        let tree = self.save_tree(&goal);
        let is_json = self.console.captured.borrow().is_some();
        let asks = self.is_interactive && !is_json;
        let max_answers = settings(&mut self.machine).answer_limit().filter(|_| !asks);
        let plan = Plan {
            max_answers,
            ..Run::plan(&mut self.machine)
        };
        let changed = self.note_database();
        let (mut run, mut results) = (
            Run::begin(&mut self.machine, &goal, plan),
            Results::default(),
        );
        if is_json {
            while let Some(answer) = run.next(&mut self.machine) {
                if answer.is_whole() {
                    results.add(&answer)
                } else {
                    run.stop(Outcome::Memory)
                }
            }
        } else {
            self.list_answers(&mut run, asks);
        }
        let summary = run.end(&mut self.machine);
        self.conclude(&goal, changed, summary, Some(results))?;
        self.tell_of_tree(tree);
        Ok(())
    }

    /// Obeys `--tree`, before the goal has changed anything.
    fn save_tree(&mut self, goal: &Clause) -> Option<Result<String, Diagnostic>> {
        let file = settings(&mut self.machine).tree.clone()?;
        Some(study::save_tree(self, goal, &file))
    }

    fn tell_of_tree(&mut self, tree: Option<Result<String, Diagnostic>>) {
        match tree {
            Some(Ok(written)) => self.console.report(|_| written),
            Some(Err(error)) => self.refuse(error),
            None => {}
        }
    }

    /// Runs a goal once, and shows nothing unless it goes wrong.
    pub fn goal(&mut self, text: &str) -> Result<(), Exit> {
        let goal = read_query(&mut self.machine, text).map_err(|error| {
            self.refuse(error);
            Exit(ERROR)
        })?;
        let tree = self.save_tree(&goal);
        let plan = Run::plan(&mut self.machine);
        let changed = self.note_database();
        let summary = Run::once(&mut self.machine, &goal, plan);
        self.conclude(&goal, changed, summary, None)?;
        self.tell_of_tree(tree);
        if self.status == 1 {
            self.console.diagnostic(Diagnostic::warning(
                "goal",
                format!("the goal {} failed", text.trim()),
            ));
        }
        Ok(())
    }

    /// Prints the JSON result, if one is due, of a query that could not be started.
    pub fn give_up(&mut self, reason: Uncaught) {
        let summary = Summary {
            outcome: reason.into(),
            answers: 0,
            inferences: 0,
            time: Default::default(),
            findings: Default::default(),
        };
        self.print_json(Results::default(), &summary, &[]);
    }

    /// Keeps what a study of the coming query will need. Returns when the database last changed.
    fn note_database(&mut self) -> u64 {
        self.mending.offered = None;
        self.earlier = DynamicClauses::save(&self.machine);
        self.machine.last_user_change()
    }

    /// Obeys `--why`: a slice for each loop.
    fn slices(&mut self, goal: &Clause, summary: &Summary) -> Vec<Slice> {
        let wanted = settings(&mut self.machine).why;
        let loops = summary.findings.loops.iter().filter(|_| wanted);
        let numbered = (1..).zip(loops);
        let count = summary.findings.loops.len();
        (numbered.map(|(number, it)| study::slice(self, goal, it, number == count))).collect()
    }

    fn conclude(
        &mut self,
        goal: &Clause,
        changed: u64,
        mut summary: Summary,
        results: Option<Results>,
    ) -> Result<(), Exit> {
        summary
            .findings
            .loops
            .last_mut()
            .into_iter()
            .for_each(|last| offer_tabling(last, &self.machine));
        self.earlier
            .take_if(|_| self.machine.last_user_change() == changed);
        let slices = self.slices(goal, &summary);
        let is_json = results.is_some_and(|results| self.print_json(results, &summary, &slices));
        if !self.console.has_diagnosed.take() && !is_json {
            if self.is_interactive && matches!(summary.outcome, Outcome::Interrupted) {
                // The terminal has echoed ^C.
                self.console.print("\n");
            }
            self.console
                .report(|paint| outcome::text(&summary, None, &self.machine, paint));
            fix::help(self, goal, &summary);
        }
        if let Some((slice, report)) = slices.last().zip(summary.findings.loops.last())
            && !is_json
        {
            self.console.report(|paint| why::text(slice, report, paint));
        }
        self.status = summary.exit_status(settings(&mut self.machine).max_answers.is_some());
        let halts = matches!(summary.outcome, Outcome::Halt(_));
        let text = goal.location.as_ref().map(|it| it.source.text.clone());
        self.last = Some((text.unwrap_or_default(), summary));
        if halts {
            Err(Exit(self.status))
        } else {
            Ok(())
        }
    }

    fn print_json(&mut self, results: Results, summary: &Summary, slices: &[Slice]) -> bool {
        let Some(Captured {
            output,
            diagnostics,
        }) = self.console.captured.take()
        else {
            return false;
        };
        let mut result = json::query(
            results,
            &String::from_utf8_lossy(&output),
            &diagnostics,
            summary,
            &self.machine,
        );
        for (number, slice) in slices.iter().enumerate() {
            result["loops"][number]["slice"] = why::json(slice);
        }
        self.console.print(&format!("{result}\n"));
        true
    }

    fn list_answers(&mut self, run: &mut Run, mut asks: bool) {
        let length = self.is_interactive.then_some(SHOWN_SYMBOLS);
        while let Some(answer) = run.next(&mut self.machine) {
            self.fresh_line();
            if let Some(endless) = asks.then(|| run.repetition(&mut self.machine)).flatten() {
                self.console
                    .report(|paint| looping::repetition(&endless, &self.machine.operators, paint));
            }
            self.console.print(&self.answer_text(&answer, length));
            let key = match run.is_exhausted() {
                true => '.',
                false if asks => self.answer_key(&answer),
                false => ';',
            };
            self.console.print(if key == '.' { ".\n" } else { " ;\n" });
            if asks
                && run.is_exhausted()
                && answer.equations(length) != answer.equations(length.map(|it| 2 * it))
            {
                let advice = "To see it whole, end the query with `; fail` and press w.";
                self.console.print(&(self.console.paint.dim(advice) + "\n"));
            }
            if key == '.' || self.console.is_closed.get() {
                return;
            }
            if key == 'a' {
                asks = false;
                run.allow(settings(&mut self.machine).answer_limit());
            }
        }
        if !run.has_halted() {
            self.fresh_line();
        }
        if run.is_exhausted() {
            self.console
                .print(&format!("{}\n", self.console.paint.alarm("false.")));
        }
    }

    /// `;`, `a` or `.`
    fn answer_key(&mut self, answer: &Answer) -> char {
        loop {
            let again = match terminal::key(|| self.console.flush()) {
                ';' | ' ' | 'n' | 'r' | '\t' => return ';',
                'a' => return 'a',
                '.' | '\r' | '\n' | 'c' | 'q' | '\x03' | '\x04' => return '.',
                'w' => self.answer_text(answer, None),
                'h' | '?' => format!(
                    "{}\n{}",
                    self.console.paint.dim(KEYS),
                    self.answer_text(answer, Some(SHOWN_SYMBOLS))
                ),
                _ => continue,
            };
            self.console.print(&format!("\n{again}"));
        }
    }

    fn answer_text(&self, answer: &Answer, length: Option<usize>) -> String {
        let paint = self.console.paint;
        let equations = answer
            .equations(length)
            .into_iter()
            .map(|(name, value)| match name {
                Some(name) => format!("{} = {}", paint.bold(name), visible(&value)),
                None => visible(&value).to_string(),
            });
        let lines: Vec<_> = equations
            .chain(answer.is_undefined().then(|| paint.bold("undefined")))
            .collect();
        if lines.is_empty() {
            paint.bold("true")
        } else {
            lines.join(",\n")
        }
    }

    fn fresh_line(&mut self) {
        // The console has noted it if the output is closed.
        let _ = self.machine.state::<Streams>().fresh_line();
    }

    /// Writes out what is buffered, before the process ends. Returns the status to end with.
    pub fn close(mut self, Exit(mut status): Exit) -> u8 {
        if let Err(error) = self.machine.state::<Streams>().flush()
            && error.kind() != std::io::ErrorKind::BrokenPipe
        {
            self.refuse(Diagnostic::error(
                "output",
                format!("cannot write the output: {error}"),
            ));
            status = ERROR;
        }
        // Freeing a large database would only delay the exit.
        std::mem::forget(self);
        status
    }
}
