//! Reading a program without running any of it.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::declarations::{exported_operators, indicators, members, modes, operators};
use super::{Diagnostic, Directive, Item, Program, read_source, resolve_file};
use crate::syntax::{DoubleQuotes, Operators, ReadFlags, Reader, Source, Specifier};
use crate::term::{Atom, Indicator, Term, atom};

/// The clauses and declarations of a source and of the files that it includes or loads.
/// Directives that are no declarations are passed over, and so is a clause with an error.
pub fn load(source: Arc<Source>) -> (Program, Operators, Vec<Diagnostic>) {
    let mut loader = Loader::default();
    loader.files.extend(source.path.as_deref().map(identity));
    loader.readers.push(Reader::new(source));
    loader.run();
    let expansion = loader
        .program
        .get(Indicator::new(atom!("term_expansion"), 2));
    if let Some(clause) = expansion.and_then(|hook| hook.clauses.first()) {
        let message =
            "what term_expansion/2 makes of the clauses cannot be known without running it";
        loader
            .diagnostics
            .push(Diagnostic::error("directive", message).at(clause.location.clone()));
    }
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
    /// The sources being read, the innermost last.
    readers: Vec<Reader>,
    /// Every file met so far.
    files: Vec<PathBuf>,
}

type Outcome = Result<(), Box<dyn Error>>;

impl Loader {
    fn run(&mut self) {
        while let Some(reader) = self.readers.last_mut() {
            let Some(read) = reader.read(&self.operators, &self.flags) else {
                self.readers.pop();
                continue;
            };
            let read = read.map_err(|error| Diagnostic::syntax(error, reader.source()));
            match read.and_then(|read| Item::new(read, reader.source())) {
                Ok(Item::Clause(clause)) => self.program.add(Arc::new(clause)),
                Ok(Item::Directive(directive)) => self.directive(&directive),
                Err(diagnostic) => self.diagnostics.push(diagnostic),
            }
        }
    }

    fn directive(&mut self, Directive { goal, location }: &Directive) {
        let file = location
            .as_ref()
            .and_then(|location| location.source.path.as_deref());
        let (goals, last) = goal.view().spine(Atom::COMMA);
        for goal in goals.into_iter().chain([last]) {
            if let Err(error) = self.obey(goal, file) {
                self.diagnostics
                    .push(Diagnostic::error("directive", error.to_string()).at(location.clone()));
            }
        }
    }

    fn obey(&mut self, goal: Term, file: Option<&Path>) -> Outcome {
        let args: Vec<Term> = goal.args().collect();
        match goal.indicator().map_or(("", 0), Indicator::parts) {
            ("op", 3) => self.define(operators(goal)?)?,
            ("module", 2) => self.define(exported_operators(args[1])?)?,
            ("set_prolog_flag", 2) => self.set_flag(args[0], args[1]),
            ("dynamic", 1) => {
                for indicator in indicators(args[0])? {
                    self.program.declare(indicator).dynamic = true;
                }
            }
            ("table", 1) => {
                for indicator in indicators(args[0])? {
                    self.program.declare(indicator).tabled = true;
                }
            }
            ("mode", 1) => {
                for (indicator, mode) in modes(args[0])? {
                    self.program.declare(indicator).modes.push(mode);
                }
            }
            ("if", 1) => {
                Err("the clauses under `:- if` cannot be chosen without running the program")?
            }
            ("include", 1) => {
                let name = args[0]
                    .as_atom()
                    .ok_or("include/1 takes the name of a file")?;
                self.enter(&resolve_file(name.as_str(), file))?;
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
        let meaning = value
            .as_atom()
            .and_then(|value| DoubleQuotes::named(value.as_str()));
        if let Some(meaning) = meaning.filter(|_| flag.as_atom() == Some(atom!("double_quotes"))) {
            self.flags.double_quotes = meaning;
        }
    }

    /// Reads those of the files that exist and are new. What the others define stays unknown.
    fn load_once(&mut self, names: Term, beside: Option<&Path>) -> Outcome {
        for name in members(names).into_iter().rev().filter_map(Term::as_atom) {
            let path = resolve_file(name.as_str(), beside);
            if path.is_file() && !self.files.contains(&identity(&path)) {
                self.enter(&path)?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, path: &Path) -> Outcome {
        let file = identity(path);
        let mut open = self
            .readers
            .iter()
            .filter_map(|reader| reader.source().path.as_deref());
        if open.any(|open| identity(open) == file) {
            return Err(format!("{} includes itself", path.display()).into());
        }
        let (source, warning) = read_source(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        self.diagnostics.extend(warning);
        self.files.push(file);
        self.readers.push(Reader::new(source));
        Ok(())
    }
}

/// The same for every way of naming one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
