//! Loading a source: its clauses go to the database and its directives run.
//!
//! This is the only loader. Every term passes [`Load::item`], and every clause [`Load::clause`].

mod conditional;
mod directives;
mod dry;
mod expansion;
mod foreign;
mod unrun;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use super::modules::import;
use super::{cures, testing};
use crate::analysis::stability_warnings;
use crate::machine::{Abort, Declaration, Machine, Uncaught};
use crate::program::{
    Absent, Clause, Diagnostic, Directive, Item, is_standard, matching_rule, qualifier,
    read_source, resolve_file, singleton_warning,
};
use crate::syntax::{Dialect, Location, ReadFlags, Reader, Source, Span};
use crate::term::{Atom, Indicator, atom};
use conditional::Conditionals;
#[cfg(test)]
pub use dry::load_text;
pub use dry::read_program;

/// The errors, and the warnings, that are shown for one file.
const SHOWN: usize = 25;

/// Loading goes on after an error. Only `halt` and Ctrl-C end it.
type Loaded<T = ()> = Result<T, Abort>;

/// The module that a source declares.
type Declared = Option<Atom>;

/// Loads a file and imports what it exports. The inner error is for a file that cannot be read.
pub fn consult_file(machine: &mut Machine, name: &Path) -> Loaded<Result<(), Diagnostic>> {
    Ok(load_file(machine, name)?.map(|declared| import_all(machine, declared)))
}

pub fn consult_source(machine: &mut Machine, source: Arc<Source>) -> Loaded {
    load_source(machine, source).map(|declared| import_all(machine, declared))
}

fn import_all(machine: &mut Machine, declared: Declared) {
    if let Some(module) = declared {
        import(machine, module, None, false);
    }
}

/// Loads a file in place of whatever came from it before.
pub fn load_file(machine: &mut Machine, name: &Path) -> Loaded<Result<Declared, Diagnostic>> {
    let path = resolve_file(name, machine.state::<Files>().current());
    if machine.state::<Files>().is_open(&path) {
        machine.warn(Diagnostic::warning(
            "load",
            format!("{} loads itself; it is loaded only once", path.display()),
        ));
        return Ok(Ok(None));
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
        .for_each(|part| {
            machine.unload(part);
            testing::unload(machine, part);
        });
    machine.settle_modules();
    load_source(machine, source).map(Ok)
}

/// Loads again each file that has changed, and returns their names.
pub fn reload(machine: &mut Machine) -> Loaded<Vec<PathBuf>> {
    let mut reloaded = Vec::new();
    for path in machine.state::<Files>().changed() {
        let into = machine.state::<Files>().modules(&path).map(|it| it.1);
        machine.modules_mut().loading.extend(into);
        let loaded = load_file(machine, &path);
        machine.modules_mut().loading.pop_if(|_| into.is_some());
        match loaded? {
            Ok(_) => reloaded.push(path),
            Err(error) => machine.warn(error),
        }
    }
    Ok(reloaded)
}

/// A source that declares no module belongs to the one that loads it.
pub fn load_source(machine: &mut Machine, source: Arc<Source>) -> Loaded<Declared> {
    cures::withdraw(machine);
    let into = machine.modules().current();
    machine.modules_mut().loading.push(into);
    let is_dry = machine.state::<Option<dry::Dry>>().is_some();
    let shown = if is_dry { usize::MAX } else { SHOWN };
    let mut load = Load {
        machine,
        sources: Vec::new(),
        depth: 0,
        into,
        declared: None,
        previous: None,
        matching: FxHashSet::default(),
        scattered: FxHashMap::default(),
        conditionals: Conditionals::default(),
        initializations: Vec::new(),
        has_modes: false,
        told: Vec::new(),
        shown,
        errors: 0,
        warnings: 0,
    };
    let loaded = load.whole(&source).map(|()| load.declared);
    machine.modules_mut().loading.pop();
    if machine.is_running() {
        cures::apply_quietly(machine);
    }
    loaded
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
    /// The module that loads it.
    into: Atom,
    declared: Declared,
    /// The module and the written name of the last clause's predicate, and its flat name.
    previous: Option<((Atom, Indicator), Indicator)>,
    /// The predicates that have `=>` rules.
    matching: FxHashSet<Indicator>,
    /// For each predicate met, whether there was a warning that its clauses are apart.
    scattered: FxHashMap<Indicator, bool>,
    conditionals: Conditionals,
    /// Each goal, and whether it is the program's main goal.
    initializations: Vec<(Clause, bool)>,
    has_modes: bool,
    /// What the user has been told that it lacks.
    told: Vec<&'static Absent>,
    /// How many errors, and how many warnings, are passed on.
    shown: usize,
    errors: usize,
    warnings: usize,
}

impl Load<'_> {
    fn whole(&mut self, source: &Arc<Source>) -> Loaded {
        self.note_module(source);
        let before = self.machine.state::<ReadFlags>().clone();
        self.source(source.clone())?;
        // In SWI-Prolog the meaning of double quotes belongs to a module.
        if self.declared.is_some() && before.dialect == Dialect::Swi {
            self.machine.state::<ReadFlags>().double_quotes = before.double_quotes;
        }
        self.expand_end()?;
        cures::withdraw(self.machine);
        self.machine.link_again();
        self.conclude(source)
    }

    /// Notes the module in which a source is being read, which a directive may have declared.
    fn note_module(&mut self, source: &Source) {
        let current = self.machine.modules().current();
        self.machine.modules_mut().place(&source.name, current);
        self.declared = self.declared.or((current != self.into).then_some(current));
        let path = self.sources.first().map_or(source, |it| it).path.as_ref();
        if let Some(modules) = path.and_then(|it| self.machine.state::<Files>().modules(it)) {
            *modules = (self.declared, self.into);
        }
    }

    fn source(&mut self, source: Arc<Source>) -> Loaded {
        let current = self.machine.modules().current();
        self.machine.modules_mut().place(&source.name, current);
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
                    let error = Diagnostic::syntax(error, source);
                    self.lose(reader.heads(&self.machine.operators), error);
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
            self.look_for_strings(&written, &flags);
            let (inferences, module) = (
                self.machine.inferences(),
                self.machine.modules().outside_regions(),
            );
            match self.expansion(&written)? {
                Some(terms) => terms.into_iter().try_for_each(|term| self.item(term))?,
                None => self.item(written)?,
            }
            if is_directive || inferences != self.machine.inferences() {
                flags.clone_from(self.machine.state());
            }
            if is_directive && self.machine.modules().outside_regions() != module {
                self.note_module(source);
            }
        }
        Ok(())
    }

    fn item(&mut self, written: Clause) -> Loaded {
        let spans = written
            .term
            .view()
            .split::<1>(Atom::NECK)
            .map(|_| (written.spans.clone(), written.var_names.clone()));
        let head = written
            .term
            .view()
            .split(Atom::GRAMMAR_NECK)
            .map_or(written.head(), |[head, _]| head);
        let name = head.indicator().map(|it| it.name);
        let module = qualifier(written.term.view()).unwrap_or(self.machine.modules().current());
        let is_matching = matching_rule::parts(written.term.view().spine(Atom::COLON).1).is_some();
        match Item::from_term(written) {
            Ok(Item::Clause(clause)) => {
                let clause = self.with_goals_expanded(clause)?;
                if let Some(clause) = testing::collect(self.machine, clause, module) {
                    self.clause(clause, module, is_matching)
                }
            }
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
            Err(error) => self.lose(name, error),
        }
        Ok(())
    }

    /// Reports an error that costs a clause of these predicates.
    fn lose(&mut self, names: impl IntoIterator<Item = Atom>, error: Diagnostic) {
        if let Some(location) = error
            .location
            .as_ref()
            .filter(|it| it.source.path.is_some())
        {
            let lost = names.into_iter().map(|name| (name, location.clone()));
            self.machine.state::<Files>().lost.extend(lost);
        }
        if !self.is_due_to_absent(&error) {
            self.report(error);
        }
    }

    fn clause(&mut self, clause: Clause, module: Atom, is_matching: bool) {
        cures::withdraw(self.machine);
        let written = (module, clause.indicator());
        if let Some(dry) = self.dry().filter(|_| is_standard(written.1)) {
            return dry.standard.push(Arc::new(clause));
        }
        let predicate = match self.previous {
            Some((previous, flat))
                if previous == written && !self.machine.modules().has_clashes() =>
            {
                flat
            }
            _ => self.machine.define_in(module, written.1),
        };
        if self.previous.replace((written, predicate)) != Some((written, predicate)) {
            self.change_predicate(predicate, clause.locate(clause.head()));
        }
        let clause = self.machine.linked(&clause, predicate).unwrap_or(clause);
        if !is_matching {
            return self.add(clause);
        }
        if !self.matching.insert(predicate) {
            self.machine.erase_newest(predicate);
        }
        let last_resort = matching_rule::last_resort(&clause);
        [clause, last_resort]
            .into_iter()
            .for_each(|it| self.add(it));
    }

    fn add(&mut self, clause: Clause) {
        let predicate = clause.indicator();
        if let Err(Uncaught::Ball { location, .. }) = self.machine.consult_clause(clause) {
            let message = match is_standard(predicate) {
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
                let tabling = (procedure.aggregation.clone().map(Declaration::Aggregated))
                    .or(procedure.tabled.then_some(Declaration::Tabled(true)));
                self.machine.redefine(predicate, &[]);
                if let Some(tabling) = tabling {
                    let _ = self.machine.declare(predicate, tabling);
                }
                let warning = Diagnostic::warning(
                    "redefined",
                    format!("this replaces the definition of {predicate} at {first}"),
                );
                self.report(
                    warning
                        .at(location)
                        .with_help(format!("rename one of them, put it in a module, or join them with `:- multifile {predicate}.`")),
                );
            }
            _ => {}
        }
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
            if count > self.shown {
                self.machine.warn(Diagnostic::warning(
                    "omitted",
                    format!(
                        "{} more {what} in {} are not shown",
                        count - self.shown,
                        source.name
                    ),
                ));
            }
        }
        for (goal, is_main) in std::mem::take(&mut self.initializations) {
            let goal = if is_main {
                self.with_arguments(goal)
            } else {
                goal
            };
            let summary = self.require(&goal, false)?;
            if is_main {
                return Err(Abort::Halt(summary.exit_status(false).into()));
            }
        }
        Ok(())
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let count = if diagnostic.is_error() {
            &mut self.errors
        } else {
            &mut self.warnings
        };
        *count += 1;
        if *count <= self.shown {
            self.machine.warn(diagnostic);
        }
    }
}
