//! Reading a program without running any of it.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{
    deferred_goal, exported_operators, indicators, members, modes, operators,
};
use super::effects::{Unrun, hidden_change};
use super::{
    ArgMode, Clause, DEEPEST_FILE, Diagnostic, Directive, Item, Program, read_source, resolve_file,
    spelled_path,
};
use crate::syntax::{DoubleQuotes, Location, Operators, ReadFlags, Reader, Source, Specifier};
use crate::term::{Atom, Indicator, Term, atom};

/// The clauses and declarations of a source and of the files that it includes or loads.
/// Directives that are no declarations are passed over, and so is a clause with an error. After any
/// error but one of the kind `directive`, the clauses may not be those that consulting gives.
pub fn load(source: Arc<Source>) -> (Program, Operators, Vec<Diagnostic>) {
    let mut loader = Loader::default();
    loader.read(source, 0);
    loader.finish()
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
    has_set_flags: bool,
    diagnostics: Vec<Diagnostic>,
    /// Every file met so far, and those being read, the innermost last.
    files: Vec<PathBuf>,
    open: Vec<Option<PathBuf>>,
    /// The number of the loaded file that defines each predicate.
    owners: FxHashMap<Indicator, usize>,
    multifile: FxHashSet<Indicator>,
    /// A mode does not define its predicate, so these wait until the end.
    modes: Vec<(Indicator, Vec<ArgMode>)>,
    unrun: Vec<Unrun>,
}

/// Whether a goal was understood, and is sure to succeed.
type Outcome = Result<bool, Box<dyn Error>>;

impl Loader {
    /// Reads a source as part of the loaded file with the number `owner`.
    fn read(&mut self, source: Arc<Source>, owner: usize) {
        let file = source.path.as_deref().map(identity);
        self.files.extend(file.clone());
        self.open.push(file);
        let mut reader = Reader::new(source.clone());
        while let Some(read) = reader.read(&self.operators, &self.flags) {
            let item = match read {
                Ok(read) if read.term.view().as_atom() == Some(atom!("end_of_file")) => break,
                Ok(read) => Item::new(read, &source),
                Err(error) => Err(Diagnostic::syntax(error, &source)),
            };
            match item {
                Ok(Item::Clause(clause)) => self.clause(clause, owner),
                Ok(Item::Directive(directive)) => self.directive(&directive, owner),
                Err(diagnostic) => self.diagnostics.push(diagnostic),
            }
        }
        self.open.pop();
    }

    fn finish(mut self) -> (Program, Operators, Vec<Diagnostic>) {
        let expansion = self.program.get(Indicator::new(atom!("term_expansion"), 2));
        if let Some(clause) = expansion.and_then(|hook| hook.clauses.first()).cloned() {
            self.give_up(
                "what term_expansion/2 makes of the clauses cannot be known without running it",
                &clause.location,
            );
        }
        (self.diagnostics).extend(hidden_change(&self.program, &self.unrun));
        for (predicate, mode) in self.modes {
            if self.program.get(predicate).is_some() {
                self.program.declare(predicate).modes.push(mode);
            }
        }
        (self.program, self.operators, self.diagnostics)
    }

    fn give_up(&mut self, reason: impl Into<String>, location: &Option<Location>) {
        (self.diagnostics).push(Diagnostic::error("unfollowed", reason).at(location.clone()));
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
            self.give_up(message, &clause.location);
        }
        self.program.add(Arc::new(clause));
    }

    /// Obeys a directive's goals for as long as each is sure to be reached as it is written.
    fn directive(&mut self, directive: &Directive, owner: usize) {
        let (goals, last) = directive.goal.view().spine(Atom::COMMA);
        let mut is_reached = true;
        for goal in goals.into_iter().chain([last]) {
            match is_reached.then(|| self.obey(goal, &directive.location, owner)) {
                Some(Ok(true)) => continue,
                Some(Err(error)) => {
                    let error = Diagnostic::error("directive", error.to_string());
                    self.diagnostics.push(error.at(directive.location.clone()));
                }
                Some(Ok(false)) | None => self.unrun.push(Unrun {
                    goal: goal.to_flat(),
                    location: directive.location.clone(),
                    is_after_reading: self.open.len() == 1
                        && deferred_goal(directive.goal.view()).is_some(),
                }),
            }
            is_reached = false;
        }
    }

    fn obey(&mut self, goal: Term, location: &Option<Location>, owner: usize) -> Outcome {
        let args: Vec<Term> = goal.args().collect();
        match goal.indicator().map_or(("", 0), Indicator::parts) {
            ("op", 3) => self.define(operators(goal)?)?,
            ("module", 2) => self.define(exported_operators(args[1])?)?,
            ("set_prolog_flag", 2) => self.set_flag(args[0], args[1]),
            (property @ ("dynamic" | "table" | "untable" | "multifile" | "discontiguous"), 1) => {
                // As in a consult, the members before a faulty one are declared.
                for member in members(args[0]) {
                    (indicators(member)?.into_iter()).for_each(|it| self.declare(it, property));
                }
            }
            ("mode", 1) => self.modes.extend(modes(args[0])?),
            ("include", 1) => {
                let name = args[0]
                    .as_atom()
                    .ok_or("include/1 takes the name of a file")?;
                self.enter(&resolve_file(name.as_str(), beside(location)), owner)?;
            }
            ("ensure_loaded", 1) | ("use_module", 1 | 2) => {
                self.consult(args[0], location, false)?
            }
            ("consult" | "reconsult", 1) => self.consult(args[0], location, true)?,
            (".", 2) => self.consult(goal, location, true)?,
            ("if", 1) => self.give_up(
                "the clauses under `:- if` cannot be chosen without running the program",
                location,
            ),
            ("true" | "nl", 0) | ("write" | "writeln" | "style_check" | "meta_predicate", 1) => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn declare(&mut self, indicator: Indicator, property: &str) {
        if property == "untable" && self.program.get(indicator).is_none() {
            return;
        }
        let predicate = self.program.declare(indicator);
        match property {
            "dynamic" => predicate.dynamic = true,
            "multifile" => _ = self.multifile.insert(indicator),
            "discontiguous" => {}
            _ => predicate.tabled = property == "table",
        }
    }

    fn define(&mut self, definitions: Vec<(u16, Specifier, Atom)>) -> Result<(), Box<dyn Error>> {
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
            _ => return,
        }
        self.has_set_flags = true;
    }

    /// Reads those of the files that are new.
    fn consult(
        &mut self,
        names: Term,
        location: &Option<Location>,
        again: bool,
    ) -> Result<(), Box<dyn Error>> {
        for name in members(names).into_iter().filter_map(spelled_path) {
            let path = resolve_file(name, beside(location));
            if !self.files.contains(&identity(&path)) {
                self.enter(&path, self.files.len() + 1)?;
            } else if again && self.has_set_flags {
                self.give_up(
                    "a file that is consulted again may set flags again",
                    location,
                );
            }
        }
        Ok(())
    }

    fn enter(&mut self, path: &Path, owner: usize) -> Result<(), Box<dyn Error>> {
        if self.open.contains(&Some(identity(path))) {
            return Err(format!("{} includes itself", path.display()).into());
        }
        if self.open.len() > DEEPEST_FILE {
            self.give_up("files are loaded too deeply", &None);
            return Ok(());
        }
        let (source, warning) = read_source(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        self.diagnostics.extend(warning);
        self.read(source, owner);
        Ok(())
    }
}

/// The file in which a directive stands.
fn beside(location: &Option<Location>) -> Option<&Path> {
    location.as_ref()?.source.path.as_deref()
}

/// The same for every way of naming one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
