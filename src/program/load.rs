//! Reading a program without running any of it.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{exported_operators, indicators, members, modes, operators};
use super::effects::{hidden_change, shapes_program};
use super::{Clause, Diagnostic, Directive, Item, Program, read_source, resolve_file};
use crate::syntax::{DoubleQuotes, Operators, ReadFlags, ReadTerm, Reader, Source, Specifier};
use crate::term::{Atom, Indicator, Term, atom};

/// The clauses and declarations of a source and of the files that it includes or loads.
/// Directives that are no declarations are passed over, and so is a clause with an error. After any
/// error but one of the kind `directive`, the clauses may not be those that consulting gives.
pub fn load(source: Arc<Source>) -> (Program, Operators, Vec<Diagnostic>) {
    let mut loader = Loader::default();
    loader.files.extend(source.path.as_deref().map(identity));
    loader.readers.push((Reader::new(source), 0));
    loader.run();
    let expansion = loader
        .program
        .get(Indicator::new(atom!("term_expansion"), 2));
    if let Some(clause) = expansion.and_then(|hook| hook.clauses.first()) {
        let message =
            "what term_expansion/2 makes of the clauses cannot be known without running it";
        loader
            .diagnostics
            .push(Diagnostic::error("unfollowed", message).at(clause.location.clone()));
    }
    let doubt = hidden_change(&loader.program, &loader.unread);
    loader.diagnostics.extend(doubt);
    (loader.program, loader.operators, loader.diagnostics)
}

/// The program in a text that is known to be right.
#[cfg(test)]
pub fn load_text(text: &str) -> Program {
    let (program, _, diagnostics) = load(Source::new("text", None, text.into()));
    debug_assert!(diagnostics.is_empty(), "{}", diagnostics[0]);
    program
}

#[derive(Default)]
struct Loader {
    program: Program,
    operators: Operators,
    flags: ReadFlags,
    diagnostics: Vec<Diagnostic>,
    /// The sources being read, the innermost last, each with the number of the loaded file that it is part of.
    readers: Vec<(Reader, usize)>,
    /// The loaded file that defines each predicate.
    owners: FxHashMap<Indicator, usize>,
    multifile: FxHashSet<Indicator>,
    /// The goals of directives whose effect their text does not tell.
    unread: Vec<Directive>,
    /// Every file met so far.
    files: Vec<PathBuf>,
}

type Outcome = Result<(), Box<dyn Error>>;

impl Loader {
    fn run(&mut self) {
        while let Some(&mut (ref mut reader, owner)) = self.readers.last_mut() {
            let is_end = |read: &ReadTerm| read.term.view().as_atom() == Some(atom!("end_of_file"));
            let read = reader.read(&self.operators, &self.flags);
            let Some(read) = read.filter(|read| !read.as_ref().is_ok_and(is_end)) else {
                self.readers.pop();
                continue;
            };
            let read = read.map_err(|error| Diagnostic::syntax(error, reader.source()));
            match read.and_then(|read| Item::new(read, reader.source())) {
                Ok(Item::Clause(clause)) => self.clause(clause, owner),
                Ok(Item::Directive(directive)) => self.directive(&directive, owner),
                Err(diagnostic) => self.diagnostics.push(diagnostic),
            }
        }
    }

    fn clause(&mut self, clause: Clause, owner: usize) {
        let predicate = clause.indicator();
        let is_shared = || {
            self.multifile.contains(&predicate)
                || self.program.get(predicate).is_some_and(|it| it.dynamic)
        };
        if self
            .owners
            .insert(predicate, owner)
            .is_some_and(|other| other != owner)
            && !is_shared()
        {
            let message = format!("two files define {predicate}, and one replaces the other");
            self.diagnostics
                .push(Diagnostic::error("unfollowed", message).at(clause.location.clone()));
        }
        self.program.add(Arc::new(clause));
    }

    fn directive(&mut self, Directive { goal, location }: &Directive, owner: usize) {
        let file = location
            .as_ref()
            .and_then(|location| location.source.path.as_deref());
        let (goals, last) = goal.view().spine(Atom::COMMA);
        for (index, goal) in goals.into_iter().chain([last]).enumerate() {
            // An earlier goal may bind the variables of a declaration.
            if !shapes_program(goal) || index > 0 && !goal.is_ground() {
                let (goal, location) = (goal.to_flat(), location.clone());
                self.unread.push(Directive { goal, location });
            }
            if goal.split::<1>(atom!("if")).is_some() {
                let message =
                    "the clauses under `:- if` cannot be chosen without running the program";
                self.diagnostics
                    .push(Diagnostic::error("unfollowed", message).at(location.clone()));
            } else if let Err(error) = self.obey(goal, file, owner) {
                self.diagnostics
                    .push(Diagnostic::error("directive", error.to_string()).at(location.clone()));
            }
        }
    }

    fn obey(&mut self, goal: Term, file: Option<&Path>, owner: usize) -> Outcome {
        let args: Vec<Term> = goal.args().collect();
        match goal.indicator().map_or(("", 0), Indicator::parts) {
            ("op", 3) => self.define(operators(goal)?)?,
            ("module", 2) => self.define(exported_operators(args[1])?)?,
            ("set_prolog_flag", 2) => self.set_flag(args[0], args[1]),
            // As in a consult, the members before a faulty one are declared.
            (property @ ("dynamic" | "table" | "untable" | "multifile" | "discontiguous"), 1) => {
                for member in members(args[0]) {
                    for indicator in indicators(member)? {
                        let predicate = self.program.declare(indicator);
                        match property {
                            "dynamic" => predicate.dynamic = true,
                            "multifile" => _ = self.multifile.insert(indicator),
                            "discontiguous" => {}
                            _ => predicate.tabled = property == "table",
                        }
                    }
                }
            }
            ("mode", 1) => {
                for (indicator, mode) in modes(args[0])? {
                    self.program.declare(indicator).modes.push(mode);
                }
            }
            ("include", 1) => {
                let name = args[0]
                    .as_atom()
                    .ok_or("include/1 takes the name of a file")?;
                self.enter(&resolve_file(name.as_str(), file), owner)?;
            }
            ("ensure_loaded" | "consult" | "use_module", 1) | ("use_module", 2) => {
                self.load_once(args[0], file)?
            }
            (".", 2) => self.load_once(goal, file)?,
            _ => {}
        }
        Ok(())
    }

    fn define(&mut self, definitions: Vec<(u16, Specifier, Atom)>) -> Outcome {
        for (priority, specifier, name) in definitions {
            self.operators.define(priority, specifier, name)?;
        }
        Ok(())
    }

    fn set_flag(&mut self, flag: Term, value: Term) {
        match [flag, value].map(|word| word.as_atom().map_or("", Atom::as_str)) {
            ["double_quotes", meaning] => {
                self.flags.double_quotes =
                    DoubleQuotes::named(meaning).unwrap_or(self.flags.double_quotes)
            }
            ["iso", on @ ("true" | "false")] => {
                (self.flags.iso, self.program.iso) = (on == "true", on == "true")
            }
            ["unknown", action @ ("error" | "warning" | "fail")] => {
                self.program.unknown_fails = action != "error"
            }
            _ => {}
        }
    }

    /// Reads those of the files that exist and are new. What the others define stays unknown.
    fn load_once(&mut self, names: Term, beside: Option<&Path>) -> Outcome {
        for name in members(names).into_iter().rev().filter_map(Term::as_atom) {
            let path = resolve_file(name.as_str(), beside);
            if path.is_file() && !self.files.contains(&identity(&path)) {
                self.enter(&path, self.files.len() + 1)?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, path: &Path, owner: usize) -> Outcome {
        let file = identity(path);
        let mut open = self
            .readers
            .iter()
            .filter_map(|(reader, _)| reader.source().path.as_deref());
        if open.any(|open| identity(open) == file) {
            return Err(format!("{} includes itself", path.display()).into());
        }
        let (source, warning) = read_source(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        self.diagnostics.extend(warning);
        self.files.push(file);
        self.readers.push((Reader::new(source), owner));
        Ok(())
    }
}

/// The same for every way of naming one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
