//! Running the goals of a test or a unit. Each is a query that stays open while those after it run,
//! so they see its bindings.

use std::fmt;
use std::time::{Duration, Instant};

use crate::arrange::Arrange;
use crate::interpreter::host::host;
use crate::interpreter::{Outcome, Run, Summary, settings};
use crate::loops::Plan;
use crate::machine::{Abort, Cell, Machine};
use crate::program::{Clause, Diagnostic, Rewrite};
use crate::syntax::{WriteOptions, write_term};
use crate::term::{Atom, Term, atom};

/// All the cases of `forall` together may take this many times the limit of one.
const CASES: u32 = 10;
/// The most that is shown of a term.
const SHOWN_SYMBOLS: usize = 80;

/// Only Ctrl-C ends the run of the tests.
pub type Ran<T = ()> = Result<T, Abort>;

#[derive(Default)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    blocked: usize,
    skipped: usize,
    to_fix: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} passed", self.passed)?;
        let others = [
            (self.failed, "failed"),
            (self.blocked, "blocked"),
            (self.skipped, "skipped"),
            (self.to_fix, "to fix"),
        ];
        let mut counted = others.iter().filter(|it| it.0 > 0);
        counted.try_for_each(|(count, word)| write!(f, ", {count} {word}"))
    }
}

/// The limit that an option `timeout(Seconds)` sets, which may be none.
pub fn time_limit(options: &[Term]) -> Option<Option<Duration>> {
    let [seconds] = options.iter().find_map(|it| it.split(atom!("timeout")))?;
    let seconds = seconds.root().number().map(|it| it.to_f64());
    Some(
        seconds
            .filter(|&it| it > 0.0 && it < 1e8)
            .map(Duration::from_secs_f64),
    )
}

pub struct Attempt<'a> {
    pub machine: &'a mut Machine,
    /// Its head's second argument has the options.
    pub clause: &'a Clause,
    pub options: Vec<Term<'a>>,
    pub limit: Option<Duration>,
    pub tally: &'a mut Tally,
    pub title: String,
    /// How many tests it stands for.
    weight: usize,
    variables: Vec<Option<Cell>>,
}

impl<'a> Attempt<'a> {
    pub fn new(
        machine: &'a mut Machine,
        clause: &'a Clause,
        title: String,
        limit: Option<Duration>,
        weight: usize,
        tally: &'a mut Tally,
    ) -> Attempt<'a> {
        let mut options = Vec::new();
        if let Some((listed, tail)) = clause.head().args().nth(1).map(Term::list) {
            options.extend(
                listed
                    .into_iter()
                    .chain((tail.as_atom() != Some(Atom::NIL)).then_some(tail)),
            );
        }
        Attempt {
            variables: (0..clause.term.view().var_bound())
                .map(|_| Some(machine.new_var()))
                .collect(),
            limit: time_limit(&options).unwrap_or(limit),
            machine,
            clause,
            options,
            tally,
            title,
            weight,
        }
    }

    /// The argument of an option.
    pub fn option(&self, name: Atom) -> Option<Term<'a>> {
        self.options
            .iter()
            .find_map(|it| it.split(name))
            .map(|[value]| value)
    }

    pub fn test(&mut self) -> Ran {
        let Some(generator) = self
            .option(atom!("forall"))
            .filter(|_| self.option(atom!("blocked")).is_none())
        else {
            return self.within_options(Attempt::judge);
        };
        let (title, started, mut run) =
            (self.title.clone(), Instant::now(), self.begin(&[generator]));
        let mut ran = Ok(());
        while ran.is_ok() && run.advance(self.machine) {
            self.title = format!("{title}, for {},", self.bindings(generator));
            ran = self.within_options(Attempt::judge);
            if self
                .limit
                .is_some_and(|limit| started.elapsed() > limit * CASES)
                && !run.is_exhausted()
            {
                run.stop(Outcome::Timeout);
            }
        }
        self.title = title;
        self.finish(run, "its generator").and(ran)
    }

    /// Runs something after the condition and the setup, and before the cleanup.
    pub fn within_options(&mut self, inner: impl FnOnce(&mut Self) -> Ran) -> Ran {
        if self.option(atom!("blocked")).is_some() {
            self.tally.blocked += self.weight;
            return Ok(());
        }
        let set_up = |this: &mut Self| {
            let is_set_up = this.after(atom!("setup"), |this| {
                let ran = inner(this);
                ran.and(this.after(atom!("cleanup"), |_| Ok(())).map(drop))
            })?;
            if is_set_up == Some(false) {
                this.fail("its setup has no solution", None, None);
            }
            Ok(())
        };
        if self.after(atom!("condition"), set_up)? == Some(false) {
            self.tally.skipped += self.weight;
        }
        Ok(())
    }

    /// Runs something under the first solution of an option's goal, and tells whether there is one.
    /// If the goal ends badly, that is reported and nothing is told.
    fn after(&mut self, option: Atom, inner: impl FnOnce(&mut Self) -> Ran) -> Ran<Option<bool>> {
        let Some(goal) = self.option(option) else {
            return inner(self).map(|()| Some(true));
        };
        let mut run = self.begin(&[goal]);
        let ran = run.advance(self.machine).then(|| inner(self));
        let is_fine = self.finish(run, &format!("its {option}"))?;
        Ok(Some(ran.transpose()?.is_some()).filter(|_| is_fine))
    }

    /// Starts a conjunction of parts of the clause, under the bindings so far.
    pub fn begin(&mut self, goals: &[Term]) -> Run {
        // Linking numbers the variables afresh, so they are all put first.
        let (mut out, whole) = (Rewrite::new(self.clause), self.clause.term.view());
        out.open(Atom::COMMA, 2, whole);
        out.open(atom!("$variables"), self.variables.len() as u32, whole);
        (0..self.variables.len()).for_each(|var| out.var(var as u32, whole));
        for (index, &goal) in goals.iter().enumerate() {
            if index + 1 < goals.len() {
                out.open(Atom::COMMA, 2, goal);
            }
            out.copy(goal);
        }
        let pair = out.finish(|var| self.clause.var_name(var));
        let pair = self.machine.linked_goal(&pair).unwrap_or(pair);
        let query = pair.part(pair.term.view().at(self.variables.len() + 2));
        let plan = Plan {
            // A suspicion is shown with the failure, and not while the test may still pass.
            listener: Box::new(()),
            max_answers: Some(settings(self.machine).max_answers.unwrap_or(1_000_000))
                .filter(|&it| it > 0),
            ..Run::plan_as_cured(self.machine)
        };
        let usual = std::mem::replace(&mut settings(self.machine).timeout, self.limit);
        let run = Run::begin(self.machine, &query, plan);
        settings(self.machine).timeout = usual;
        for (&fresh, &known) in run.variables().iter().zip(self.variables.iter().flatten()) {
            self.machine.unify(fresh, known);
        }
        run
    }

    /// Ends a query, and tells whether it went well. If not, the test has failed.
    pub fn finish(&mut self, run: Run, what: &str) -> Ran<bool> {
        let summary = run.end(self.machine);
        self.review(&summary, what)
    }

    pub fn review(&mut self, summary: &Summary, what: &str) -> Ran<bool> {
        let seconds = self.limit.unwrap_or_default().as_secs_f64();
        let (reason, help) = match summary.outcome {
            Outcome::Exhausted | Outcome::Enough => return Ok(true),
            Outcome::Interrupted => return Err(Abort::Interrupted),
            Outcome::Loop => ("loops", None),
            Outcome::Timeout => (
                "did not end in time",
                Some(format!(
                    "the limit is {seconds} s; `--timeout` or the option `timeout(Seconds)` sets another"
                )),
            ),
            Outcome::Memory => ("ran out of memory", None),
            Outcome::Limit => ("has too many answers", None),
            Outcome::Halt(_) => ("called halt", None),
            Outcome::Error { .. } => ("raised an exception", None),
        };
        self.fail(&format!("{what} {reason}"), help, Some(summary));
        Ok(false)
    }

    pub fn fail(&mut self, reason: &str, help: Option<String>, summary: Option<&Summary>) {
        self.fail_at(self.clause.head(), reason, help, summary);
    }

    pub fn fail_at(
        &mut self,
        part: Term,
        reason: &str,
        help: Option<String>,
        summary: Option<&Summary>,
    ) {
        if self.option(atom!("fixme")).is_some() {
            self.tally.to_fix += 1;
            return;
        }
        self.tally.failed += self.weight.max(1);
        let failure = Diagnostic::error("test", format!("{} failed: {reason}", self.title));
        let failure = Diagnostic {
            help,
            ..failure.at(self.clause.locate(part))
        };
        host(self.machine).test_failed(self.machine, failure, summary);
    }

    /// A part of the clause on the heap, under the bindings so far.
    pub fn instance(&mut self, part: Term) -> Cell {
        self.machine.new_term_with(part, &mut self.variables)
    }

    pub fn show(&self, term: Cell) -> String {
        let snapshot = self.machine.terms().snapshot(term, 100 * SHOWN_SYMBOLS);
        let name = |var: u32| {
            let is_it = |own: &Option<Cell>| {
                own.map(|it| self.machine.deref(it)) == Some(snapshot.vars[var as usize])
            };
            let name = self
                .variables
                .iter()
                .position(is_it)
                .and_then(|it| self.clause.var_name(it as u32));
            name.map_or("_".into(), |name| name.to_string())
        };
        let options = WriteOptions {
            max_length: Some(SHOWN_SYMBOLS),
            var_name: Some(&name),
            ..WriteOptions::SPACED
        };
        write_term(snapshot.term.view(), &self.machine.operators, &options)
    }

    /// The values of the variables of a goal.
    fn bindings(&self, goal: Term) -> String {
        let mut vars: Vec<_> = goal.vars().collect();
        vars.arrange();
        vars.dedup();
        let equation = |var: u32| {
            Some(format!(
                "{} = {}",
                self.clause.var_name(var)?,
                self.show(self.variables[var as usize]?)
            ))
        };
        vars.into_iter()
            .filter_map(equation)
            .collect::<Vec<_>>()
            .join(", ")
    }
}
