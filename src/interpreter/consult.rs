//! Loading a source: its clauses go to the database and its directives run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::conditional::Conditionals;
use super::files::Files;
use super::host::host;
use super::{Notice, Outcome, Run, Summary, cures};
use crate::analysis::stability_warnings;
use crate::loops::Plan;
use crate::machine::{Abort, Machine, Uncaught};
use crate::program::{
    Clause, Diagnostic, Directive, Item, read_source, resolve_file, singleton_warning,
};
use crate::syntax::{Location, ReadFlags, Reader, Source, Span};
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term, atom};

/// The errors, and the warnings, that are shown for one file.
const SHOWN: usize = 25;
const DEEPEST_INCLUDE: usize = 64;

/// Loading goes on after an error. Only `halt` and Ctrl-C end it.
type Loaded<T = ()> = Result<T, Abort>;

/// Loads a file, in place of whatever came from it before. The inner error is for a file that cannot be read.
pub fn consult_file(machine: &mut Machine, name: &Path) -> Loaded<Result<(), Diagnostic>> {
    let path = resolve_file(name, machine.state::<Files>().current());
    if machine.state::<Files>().is_open(&path) {
        machine.warn(Diagnostic::warning(
            "load",
            format!("{} loads itself; it is loaded only once", path.display()),
        ));
        return Ok(Ok(()));
    }
    let source = match read(machine, &path) {
        Ok(source) => source,
        Err(error) => return Ok(Err(error)),
    };
    cures::withdraw(machine);
    machine
        .state::<Files>()
        .forget(&path)
        .iter()
        .for_each(|part| machine.unload(part));
    consult_source(machine, source).map(Ok)
}

/// Loads again each file that has changed, and returns their names.
pub fn reload(machine: &mut Machine) -> Loaded<Vec<PathBuf>> {
    let mut reloaded = Vec::new();
    for path in machine.state::<Files>().changed() {
        match consult_file(machine, &path)? {
            Ok(()) => reloaded.push(path),
            Err(error) => machine.warn(error),
        }
    }
    Ok(reloaded)
}

pub fn consult_source(machine: &mut Machine, source: Arc<Source>) -> Loaded {
    cures::withdraw(machine);
    let mut load = Load {
        machine,
        sources: Vec::new(),
        depth: 0,
        previous: None,
        scattered: FxHashMap::default(),
        conditionals: Conditionals::default(),
        initializations: Vec::new(),
        has_modes: false,
        errors: 0,
        warnings: 0,
    };
    load.source(source.clone())?;
    load.conclude(&source)
}

fn read(machine: &mut Machine, path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let (source, warning) = read_source(path).map_err(|error| {
        let message = match error.kind() {
            std::io::ErrorKind::NotFound => format!("the file {} does not exist", path.display()),
            _ => format!("cannot read {}: {error}", path.display()),
        };
        Diagnostic::error("file", message)
    })?;
    warning
        .into_iter()
        .for_each(|warning| machine.warn(warning));
    Ok(source)
}

struct Load<'a> {
    machine: &'a mut Machine,
    /// The source and those that it has included.
    sources: Vec<Arc<Source>>,
    depth: usize,
    /// The predicate of the last clause.
    previous: Option<Indicator>,
    /// For each predicate met, whether there was a warning that its clauses are apart.
    scattered: FxHashMap<Indicator, bool>,
    conditionals: Conditionals,
    /// Each goal, and whether it is the program's main goal.
    initializations: Vec<(Clause, bool)>,
    has_modes: bool,
    errors: usize,
    warnings: usize,
}

impl Load<'_> {
    fn source(&mut self, source: Arc<Source>) -> Loaded {
        self.sources.push(source.clone());
        let Some(path) = &source.path else {
            return self.terms(&source);
        };
        self.machine
            .state::<Files>()
            .open(self.sources[0].path.as_deref(), path);
        self.depth += 1;
        let result = self.terms(&source);
        self.depth -= 1;
        self.machine.state::<Files>().close();
        result
    }

    fn terms(&mut self, source: &Arc<Source>) -> Loaded {
        let (mut reader, mut flags) = (
            Reader::new(source.clone()),
            self.machine.state::<ReadFlags>().clone(),
        );
        while let Some(read) = reader.read(&self.machine.operators, &flags) {
            if self
                .machine
                .limits
                .interrupt
                .load(std::sync::atomic::Ordering::Relaxed)
            {
                return Err(Abort::Interrupted);
            }
            let read = match read {
                Ok(read) if read.term.view().as_atom() == Some(atom!("end_of_file")) => break,
                Ok(read) => read,
                Err(_) if self.conditionals.is_skipping() => continue,
                Err(error) => {
                    self.report(Diagnostic::syntax(error, source));
                    continue;
                }
            };
            let is_directive = read.term.view().split::<1>(Atom::NECK).is_some()
                || read.term.view().split::<1>(atom!("?-")).is_some();
            let singletons = singleton_warning(&read, source).filter(|_| !is_directive);
            let location = Some(Location {
                source: source.clone(),
                span: read.span,
            });
            let written = Clause {
                term: read.term,
                var_names: read.var_names,
                location,
                spans: read.spans,
            };
            if is_directive && self.conditional(&written)? || self.conditionals.is_skipping() {
                continue;
            }
            singletons
                .into_iter()
                .for_each(|warning| self.report(warning));
            let inferences = self.machine.inferences();
            match self.expansion(&written)? {
                Some(terms) => terms.into_iter().try_for_each(|term| self.item(term))?,
                None => self.item(written)?,
            }
            if is_directive || inferences != self.machine.inferences() {
                flags.clone_from(self.machine.state());
            }
        }
        Ok(())
    }

    /// Obeys a directive of conditional compilation. False for any other.
    fn conditional(&mut self, written: &Clause) -> Loaded<bool> {
        let Some(goal) = written.term.view().args().next() else {
            return Ok(false);
        };
        let Some((name @ ("if" | "elif"), 1) | (name @ ("else" | "endif"), 0)) =
            goal.indicator().map(Indicator::parts)
        else {
            return Ok(false);
        };
        let holds = match goal.args().next() {
            Some(test) => {
                self.conditionals.needs_test(name)
                    && self.prove(&part(written, test), true)?.answers > 0
            }
            None => true,
        };
        if !self.conditionals.obey(name, holds) {
            self.report(
                Diagnostic::error("directive", format!("`:- {name}` has no `:- if` before it"))
                    .at(written.location.clone()),
            );
        }
        Ok(true)
    }

    /// What the user's `term_expansion/2` makes of a term, if it applies.
    fn expansion(&mut self, written: &Clause) -> Loaded<Option<Vec<Clause>>> {
        let hook = Indicator::new(atom!("term_expansion"), 2);
        if self.machine.find_own(hook).is_none() {
            return Ok(None);
        }
        let result = written.term.view().var_bound();
        let goal = FlatTerm::compound(
            hook.name,
            &[
                written.term.view(),
                FlatTerm::leaf(Symbol::Var(result)).view(),
            ],
        );
        let plan = self.plan(true);
        let mut run = Run::begin(self.machine, &Clause::bare(goal), plan);
        let expanded = run
            .advance(self.machine)
            .then(|| self.machine.snapshot(run.variables()[result as usize]).ok());
        let summary = run.end(self.machine);
        self.review(&summary, written.location.as_ref())?;
        Ok(expanded.flatten().map(|expanded| {
            let (mut terms, tail) = expanded.term.view().list();
            terms.extend(Some(tail).filter(|tail| tail.as_atom() != Some(Atom::NIL)));
            let placed = |term: Term| Clause {
                location: written.location.clone(),
                ..Clause::bare(term.canonical())
            };
            terms.into_iter().map(placed).collect()
        }))
    }

    fn item(&mut self, written: Clause) -> Loaded {
        let spans = written
            .term
            .view()
            .split::<1>(Atom::NECK)
            .map(|_| (written.spans.clone(), written.var_names.clone()));
        match Item::from_term(written) {
            Ok(Item::Clause(clause)) => self.clause(clause),
            Ok(Item::Directive(Directive { goal, location })) => {
                let (spans, var_names) = spans.unwrap_or_default();
                let spans = spans.get(1..).unwrap_or_default().into();
                return self.directive(&Clause {
                    term: goal,
                    var_names,
                    location,
                    spans,
                });
            }
            Err(error) => self.report(error),
        }
        Ok(())
    }

    fn clause(&mut self, clause: Clause) {
        let predicate = clause.indicator();
        if self.previous.replace(predicate) != Some(predicate) {
            self.change_predicate(predicate, clause.locate(clause.head()));
        }
        if let Err(Uncaught::Ball { ball, location }) = self.machine.consult_clause(clause) {
            let is_protected = ball
                .symbols()
                .iter()
                .any(|symbol| *symbol == Symbol::Atom(atom!("static_procedure")));
            let message = match is_protected {
                true => {
                    format!("{predicate} is a built-in of standard Prolog, and cannot be redefined")
                }
                false => {
                    format!("{predicate} has too many arguments, or a goal that cannot be called")
                }
            };
            self.report(Diagnostic::error("clause", message).at(location));
        }
    }

    /// Looks at the first of a run of clauses.
    fn change_predicate(&mut self, predicate: Indicator, location: Option<Location>) {
        let known = self.scattered.get(&predicate).copied();
        self.scattered.entry(predicate).or_default();
        let Some(procedure) = self
            .machine
            .find_own(predicate)
            .map(|id| self.machine.procedure(id))
        else {
            return;
        };
        let (Some(first), false) = (
            procedure.first_location(),
            procedure.multifile || procedure.dynamic,
        ) else {
            return;
        };
        match known {
            Some(false) if !procedure.discontiguous => {
                self.scattered.insert(predicate, true);
                let warning = Diagnostic::warning(
                    "discontiguous",
                    format!("the clauses of {predicate} are not together"),
                );
                let help = format!(
                    "the first is at {first}; move them together, or declare `:- discontiguous {predicate}.`"
                );
                self.report(warning.at(location).with_help(help));
            }
            None if first.source.path.is_some() || first.source.name != self.sources[0].name => {
                let tabled = procedure.tabled;
                self.machine.redefine(predicate, &[]);
                if tabled {
                    let _ = self
                        .machine
                        .declare(predicate, crate::machine::Declaration::Tabled(true));
                }
                let warning = Diagnostic::warning(
                    "redefined",
                    format!("this replaces the definition of {predicate} at {first}"),
                );
                self.report(
                    warning
                        .at(location)
                        .with_help(format!("to keep both, declare `:- multifile {predicate}.`")),
                );
            }
            _ => {}
        }
    }

    fn directive(&mut self, goal: &Clause) -> Loaded {
        let args: Vec<_> = goal.term.view().args().collect();
        let word = |term: Term| term.as_atom().map(Atom::as_str);
        match goal.term.view().indicator().map(Indicator::parts) {
            Some(("include", 1)) => return self.include(word(args[0]), goal.location.clone()),
            Some(("initialization", 1 | 2))
                if args.get(1).and_then(|&when| word(when)) != Some("now") =>
            {
                let is_main = args.get(1).and_then(|&when| word(when)) == Some("main");
                self.initializations.push((part(goal, args[0]), is_main));
                return Ok(());
            }
            Some(("mode", 1)) => self.has_modes = true,
            _ => {}
        }
        self.require(goal, true).map(drop)
    }

    fn include(&mut self, name: Option<&str>, location: Option<Location>) -> Loaded {
        let files = self.machine.state::<Files>();
        let refusal = |message: String| Err(Diagnostic::error("file", message));
        let source = match name.map(|name| resolve_file(name, files.current())) {
            None => refusal("include/1 takes the name of a file".into()),
            Some(path) if files.is_open(&path) => {
                refusal(format!("{} includes itself", path.display()))
            }
            Some(_) if self.depth > DEEPEST_INCLUDE => {
                refusal("files are included too deeply".into())
            }
            Some(path) => read(self.machine, &path),
        };
        match source {
            Ok(source) => self.source(source)?,
            Err(error) => self.report(error.at(location)),
        }
        Ok(())
    }

    fn conclude(&mut self, source: &Arc<Source>) -> Loaded {
        if self.conditionals.is_open() {
            let end = source.text.trim_end().len() as u32;
            let location = Location {
                source: source.clone(),
                span: Span {
                    start: end.saturating_sub(1),
                    end,
                },
            };
            self.report(
                Diagnostic::error("directive", "an `:- if` has no `:- endif`").at(location),
            );
        }
        let mut unstable = if self.has_modes {
            stability_warnings(&self.machine.program())
        } else {
            Vec::new()
        };
        let is_own = |at: &Location| {
            self.sources
                .iter()
                .any(|source| Arc::ptr_eq(source, &at.source))
        };
        unstable.retain(|warning| warning.location.as_ref().is_some_and(is_own));
        unstable
            .into_iter()
            .for_each(|warning| self.report(warning));
        for (count, what) in [(self.errors, "errors"), (self.warnings, "warnings")] {
            if count > SHOWN {
                self.machine.warn(Diagnostic::warning(
                    "omitted",
                    format!(
                        "{} more {what} in {} are not shown",
                        count - SHOWN,
                        source.name
                    ),
                ));
            }
        }
        for (goal, is_main) in std::mem::take(&mut self.initializations) {
            let summary = self.require(&goal, false)?;
            if is_main {
                return Err(Abort::Halt(summary.exit_status(false).into()));
            }
        }
        Ok(())
    }

    /// Runs a goal that ought to succeed.
    fn require(&mut self, goal: &Clause, is_directive: bool) -> Loaded<Summary> {
        let summary = self.prove(goal, is_directive)?;
        if summary.answers == 0 && matches!(summary.outcome, Outcome::Exhausted) {
            self.report(
                Diagnostic::warning("directive", "this directive failed").at(goal.location.clone()),
            );
        }
        Ok(summary)
    }

    fn prove(&mut self, goal: &Clause, is_directive: bool) -> Loaded<Summary> {
        let plan = self.plan(is_directive);
        let summary = Run::once(self.machine, goal, plan);
        self.review(&summary, goal.location.as_ref())
            .map(|()| summary)
    }

    fn plan(&mut self, directive: bool) -> Plan {
        match directive
            || self.machine.is_running()
            || self.machine.state::<Files>().current().is_some()
        {
            true => Plan {
                directive,
                ..Run::directive_plan(self.machine)
            },
            false => Run::plan(self.machine),
        }
    }

    /// Tells the user if a goal went wrong.
    fn review(&mut self, summary: &Summary, location: Option<&Location>) -> Loaded {
        let is_fine = match summary.outcome {
            Outcome::Halt(status) => return Err(Abort::Halt(status)),
            Outcome::Exhausted | Outcome::Enough => true,
            _ => false,
        };
        self.errors += usize::from(!is_fine);
        if (!is_fine || !summary.findings.loops.is_empty()) && self.errors <= SHOWN {
            host(self.machine).notice(self.machine, Notice::Directive(summary, location));
        }
        match summary.outcome {
            Outcome::Interrupted => Err(Abort::Interrupted),
            _ => Ok(()),
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let count = if diagnostic.is_error() {
            &mut self.errors
        } else {
            &mut self.warnings
        };
        *count += 1;
        if *count <= SHOWN {
            self.machine.warn(diagnostic);
        }
    }
}

/// A goal inside another, with its own places.
fn part(whole: &Clause, goal: Term) -> Clause {
    let start = whole.term.view().position_of(goal).unwrap_or(0);
    let spans = whole
        .spans
        .get(start..start + goal.size())
        .unwrap_or_default()
        .into();
    Clause {
        term: goal.to_flat(),
        spans,
        ..whole.clone()
    }
}
