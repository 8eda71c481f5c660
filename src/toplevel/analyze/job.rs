//! The analysis of one program: which queries, and what to print for them.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::analysis::{
    Budget, ModeError, Outcome, Problem, Query, Strategy, analyze, moded_tree, summarize,
};
use crate::interpreter::read_program;
use crate::program::{Diagnostic, declarations, read_source};
use crate::report::{Paint, outcome, tree, verdict};
use crate::syntax::Source;
use crate::term::{Atom, Indicator};

/// The repetition number of a tree when no prediction was needed.
const DRAWN_REPETITIONS: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    Json,
    Termcomp,
}

/// The greatest one decides the exit status.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Terminates,
    Unknown,
    Loops,
    Error,
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Status::Terminates => 0,
            Status::Error => 2,
            Status::Loops => 3,
            Status::Unknown => 4,
        }
    }

    fn of(outcome: Outcome) -> Status {
        match outcome {
            _ if outcome.ends() => Status::Terminates,
            _ if outcome.loops() => Status::Loops,
            _ => Status::Unknown,
        }
    }
}

#[derive(Default)]
pub struct Output {
    pub text: String,
    pub errors: Vec<String>,
    pub status: Status,
}

pub struct Job<'a> {
    pub modes: &'a [String],
    pub strategy: Strategy,
    pub timeout: Duration,
    pub format: Format,
    /// Where to draw the moded tree.
    pub tree: Option<&'a Path>,
    pub paint: Paint,
    pub interrupt: Arc<AtomicBool>,
}

enum Request {
    One(Query),
    EveryMode(Indicator),
}

impl Job<'_> {
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub fn file(&self, path: &Path) -> Output {
        let (name, mut output) = (path.display().to_string(), Output::default());
        let source = match read_source(path) {
            Ok((source, _)) => source,
            Err(error) => {
                self.refuse(
                    &name,
                    None,
                    format!("cannot read {name}: {error}"),
                    &mut output,
                );
                return output;
            }
        };
        let (program, operators, diagnostics) = read_program(source.clone(), outcome::reason);
        let Some(fault) = diagnostics.iter().find(|it| hides_clauses(it)) else {
            return self.program(&name, &Problem { program, operators }, Some(&source));
        };
        output.status = Status::Unknown;
        output.text = match self.format {
            Format::Json => format!(
                "{}\n",
                verdict::json_failure(&name, None, &fault.to_string())
            ),
            Format::Termcomp => format!("MAYBE\n{fault}\n"),
            Format::Text => format!("unknown: {fault}\n"),
        };
        output
    }

    pub fn program(&self, name: &str, problem: &Problem, source: Option<&Source>) -> Output {
        let mut output = Output::default();
        let requests = self.requests(problem, source);
        if self.tree.is_some() && !matches!(requests[..], [Ok(Request::One(_)) | Err(_)]) {
            self.refuse(
                name,
                None,
                "--tree draws one query: name it with --mode".into(),
                &mut output,
            );
            return output;
        }
        if requests.is_empty() {
            let note = "no predicate is defined, so there is nothing to analyse";
            output.text = match self.format {
                Format::Text => format!("{note}\n"),
                Format::Termcomp => format!("MAYBE\n{note}\n"),
                Format::Json => String::new(),
            };
        }
        for (index, request) in requests.into_iter().enumerate() {
            if self.is_interrupted() && index > 0 {
                break;
            }
            let budget = Budget::new(self.timeout, self.interrupt.clone());
            match request.and_then(|request| request.checked(problem)) {
                Ok(Request::One(query)) => self.one(name, problem, &query, &budget, &mut output),
                Ok(Request::EveryMode(it)) => {
                    self.every_mode(name, problem, it, &budget, &mut output)
                }
                Err(error) => {
                    let mode = self.modes.get(index).map(String::as_str);
                    self.refuse(name, mode, error.to_string(), &mut output);
                }
            }
        }
        output
    }

    fn requests(
        &self,
        problem: &Problem,
        source: Option<&Source>,
    ) -> Vec<Result<Request, ModeError>> {
        let Problem { program, operators } = problem;
        if !self.modes.is_empty() {
            let request = |text: &String| Query::parse(text, operators).map(Request::of);
            return self.modes.iter().map(request).collect();
        }
        if let Some(query) = source.and_then(|source| Query::in_comment(source, operators)) {
            return vec![query.map(Request::One)];
        }
        let declared = Query::declared(program);
        if !declared.is_empty() {
            return declared.into_iter().map(Request::One).map(Ok).collect();
        }
        let defined = program
            .predicates()
            .iter()
            .filter(|it| !it.clauses.is_empty());
        defined
            .map(|it| Ok(Request::EveryMode(it.indicator)))
            .collect()
    }

    fn one(
        &self,
        name: &str,
        problem: &Problem,
        query: &Query,
        budget: &Budget,
        output: &mut Output,
    ) {
        let found = analyze(problem, query, self.strategy, budget);
        let text = || verdict::text(&found, &problem.operators, self.paint);
        if let Some(file) = self.tree {
            let repetitions = found
                .repetitions
                .or(self.strategy.repetitions)
                .unwrap_or(DRAWN_REPETITIONS);
            let budget = Budget::new(self.timeout, self.interrupt.clone());
            let drawn = moded_tree(problem, query, repetitions, self.strategy.pruning, &budget);
            if let Err(error) = std::fs::write(file, tree::render(&drawn, file)) {
                output
                    .errors
                    .push(format!("cannot write {}: {error}", file.display()));
                output.status = Status::Error;
            }
        }
        output.status = output.status.max(Status::of(found.outcome));
        output.text += &match self.format {
            Format::Text => text(),
            Format::Json => format!("{}\n", verdict::json(name, &found, &problem.operators)),
            Format::Termcomp => {
                format!("{}\n{}", verdict::competition_answer(found.outcome), text())
            }
        };
    }

    fn every_mode(
        &self,
        name: &str,
        problem: &Problem,
        predicate: Indicator,
        budget: &Budget,
        output: &mut Output,
    ) {
        let summary = summarize(problem, predicate, self.strategy, budget);
        let outcomes = || summary.verdicts.values().map(|it| it.outcome);
        output.status = outcomes().map(Status::of).fold(output.status, Status::max);
        if self.format == Format::Json {
            let line = |found| format!("{}\n", verdict::json(name, found, &problem.operators));
            return output
                .text
                .extend(summary.verdicts.values().rev().map(line));
        }
        if self.format == Format::Termcomp {
            let refuted = outcomes().find(|&it| it == Outcome::NonTerminating);
            let doubted = outcomes().find(|&it| it != Outcome::Terminating);
            let unsure = match summary.conditions(Outcome::ends) {
                Some(_) => Outcome::Terminating,
                None => Outcome::Unknown,
            };
            output.text += &format!(
                "{}\n",
                verdict::competition_answer(refuted.or(doubted).unwrap_or(unsure))
            );
        }
        output.text += &crate::report::summary::text(&summary, &problem.operators);
    }

    fn refuse(&self, name: &str, mode: Option<&str>, error: String, output: &mut Output) {
        output.text += &match self.format {
            Format::Json => format!("{}\n", verdict::json_failure(name, mode, &error)),
            Format::Termcomp => "MAYBE\n".into(),
            Format::Text => String::new(),
        };
        output.errors.push(error);
        output.status = Status::Error;
    }
}

/// Whether the clauses that were read may not be those that consulting gives. A faulty declaration loses none.
fn hides_clauses(fault: &Diagnostic) -> bool {
    fault.is_error() && fault.kind != "directive"
}

impl Request {
    /// `name/arity` and `name//arity` ask for every mode.
    fn of(query: Query) -> Request {
        let goal = query.goal.view();
        let is_indicator = goal
            .indicator()
            .is_some_and(|it| it.name == Atom::SLASH || it.name.as_str() == "//");
        match declarations::indicators(goal).as_deref() {
            Ok(&[predicate]) if is_indicator => Request::EveryMode(predicate),
            _ => Request::One(query),
        }
    }

    fn checked(self, problem: &Problem) -> Result<Request, ModeError> {
        problem.require(match &self {
            Request::One(query) => query.predicate(),
            Request::EveryMode(predicate) => *predicate,
        })?;
        Ok(self)
    }
}
