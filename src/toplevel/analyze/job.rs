//! The analysis of one program: which queries, and what to print for them.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::analysis::{
    Budget, Extent, Memory, ModeError, Outcome, Problem, Query, Strategy, analyze, moded_tree,
};
use crate::interpreter::read_program;
use crate::program::{Diagnostic, declarations, read_source};
use crate::report::{Paint, outcome, tree, verdict};
use crate::syntax::Source;
use crate::term::Atom;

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

    pub fn of(outcome: Outcome) -> Status {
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
    /// How many predicates are done, and how many there are.
    pub progress: Option<(usize, usize)>,
}

/// Takes each piece of output as it comes, and tells whether more is wanted.
pub type Emit<'a> = &'a mut dyn FnMut(Output) -> bool;

pub struct Job<'a> {
    pub modes: &'a [String],
    /// Whether only the calls that the program makes are wanted.
    pub called: bool,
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
    Many(Extent),
}

impl Job<'_> {
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub fn file(&self, path: &Path, emit: Emit) {
        let name = path.display().to_string();
        let source = match read_source(path) {
            Ok((source, _)) => source,
            Err(error) => {
                emit(self.refusal(&name, None, format!("cannot read {name}: {error}")));
                return;
            }
        };
        let (program, operators, diagnostics) = read_program(source.clone(), outcome::reason);
        let Some(fault) = diagnostics.iter().find(|it| hides_clauses(it)) else {
            let problem = Problem { program, operators };
            return self.program(&name, &problem, Some(&source), &mut Memory::default(), emit);
        };
        let text = match self.format {
            Format::Json => format!(
                "{}\n",
                verdict::json_failure(&name, None, &fault.to_string())
            ),
            Format::Termcomp => format!("MAYBE\n{fault}\n"),
            Format::Text => format!("unknown: {fault}\n"),
        };
        emit(Output {
            text,
            status: Status::Unknown,
            ..Output::default()
        });
    }

    /// The memory serves a survey of the whole program.
    pub fn program(
        &self,
        name: &str,
        problem: &Problem,
        source: Option<&Source>,
        memory: &mut Memory,
        emit: Emit,
    ) {
        let requests = self.requests(problem, source);
        if self.tree.is_some() && !matches!(requests[..], [Ok(Request::One(_)) | Err(_)]) {
            emit(self.refusal(
                name,
                None,
                "--tree draws one query: name it with --mode".into(),
            ));
            return;
        }
        if requests.is_empty() {
            let note = "no predicate is defined, so there is nothing to analyse";
            let text = match self.format {
                Format::Text => format!("{note}\n"),
                Format::Termcomp => format!("MAYBE\n{note}\n"),
                Format::Json => String::new(),
            };
            emit(Output {
                text,
                ..Output::default()
            });
        }
        for (index, request) in requests.into_iter().enumerate() {
            let output = match request.and_then(|request| request.checked(problem)) {
                Ok(Request::One(query)) => self.one(name, problem, &query),
                Ok(Request::Many(extent)) => {
                    let mut apart = Memory::default();
                    let memory = if self.modes.is_empty() {
                        &mut *memory
                    } else {
                        &mut apart
                    };
                    self.survey(name, problem, extent, memory, emit);
                    Output::default()
                }
                Err(error) => {
                    let mode = self.modes.get(index).map(String::as_str);
                    self.refusal(name, mode, error.to_string())
                }
            };
            if !emit(output) || self.is_interrupted() {
                break;
            }
        }
    }

    fn requests(
        &self,
        problem: &Problem,
        source: Option<&Source>,
    ) -> Vec<Result<Request, ModeError>> {
        let Problem { program, operators } = problem;
        if self.called {
            return vec![Ok(Request::Many(Extent::Called))];
        }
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
        let has_clauses = program.predicates().iter().any(|it| !it.clauses.is_empty());
        let extent = if self.format == Format::Text {
            Extent::Both
        } else {
            Extent::Modes
        };
        Vec::from_iter(has_clauses.then_some(Ok(Request::Many(extent))))
    }

    fn one(&self, name: &str, problem: &Problem, query: &Query) -> Output {
        let (budget, mut output) = (
            Budget::new(self.timeout, self.interrupt.clone()),
            Output::default(),
        );
        let found = analyze(problem, query, self.strategy, &budget);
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
        output
    }

    fn refusal(&self, name: &str, mode: Option<&str>, error: String) -> Output {
        let text = match self.format {
            Format::Json => format!("{}\n", verdict::json_failure(name, mode, &error)),
            Format::Termcomp => "MAYBE\n".into(),
            Format::Text => String::new(),
        };
        Output {
            text,
            errors: vec![error],
            status: Status::Error,
            progress: None,
        }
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
            Ok(&[predicate]) if is_indicator => Request::Many(Extent::Predicate(predicate)),
            _ => Request::One(query),
        }
    }

    fn checked(self, problem: &Problem) -> Result<Request, ModeError> {
        problem.require(match &self {
            Request::One(query) => query.predicate(),
            Request::Many(Extent::Predicate(predicate)) => *predicate,
            Request::Many(_) => return Ok(self),
        })?;
        Ok(self)
    }
}
