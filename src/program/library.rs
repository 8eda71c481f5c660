//! The Prolog library in `lib/`, embedded in the binary. It is indexed by its comments alone, and a
//! section is parsed when it is first called, so its size costs nothing at start-up.
//!
//! A section is one or more headers, its help, and its clauses, up to the next header:
//!
//! ```text
//! %! last(?List, ?Last)
//! %  Last is the last element of List.
//! last([X|Xs], Last) :- last_(Xs, X, Last).
//! ```
//!
//! A header makes a [`Record`], and may state after `is` what the clauses do not show. The predicates that
//! no header names are private to their section, and no two sections may define the same one. A
//! name that begins with `$` is a helper that sections share, and has no help.
//! Reports show a private predicate as the exported one above it, so it goes right after its caller.

mod imports;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

pub use imports::{import_operators, missing_import};

use super::{Clause, Diagnostic, Item, Program, Record};
use crate::syntax::{Operators, ReadFlags, Reader, Source};
use crate::term::{Atom, FlatTerm, Indicator, Symbol};

macro_rules! files {
    ($($topic:literal),* $(,)?) => {
        &[$(($topic, include_str!(concat!("../../lib/", $topic, ".pl")))),*]
    };
}

/// The topic and the text of each file.
const FILES: &[(&str, &str)] = files![
    "control",
    "tabling",
    "solutions",
    "lists",
    "apply",
    "pairs",
    "assoc",
    "ordsets",
    "heaps",
    "maps",
    "ugraphs",
    "terms",
    "atoms",
    "arithmetic",
    "random",
    "grammars",
    "constraints",
    "clpfd",
    "modules",
    "sources",
    "code",
    "record",
    "options",
    "errors",
    "messages",
    "streams",
    "files",
    "csv",
    "dates",
    "system",
    "old",
];

const HEADER: &str = "%! ";

#[derive(Debug)]
pub struct Section {
    pub topic: &'static str,
    pub records: Vec<Record>,
    file: &'static str,
    /// Where the clauses are in the file.
    range: Range<usize>,
    clauses: OnceLock<Vec<Arc<Clause>>>,
    /// The same by predicate.
    program: OnceLock<Program>,
}

impl Section {
    pub fn record(&self, indicator: Indicator) -> Option<&Record> {
        self.records.iter().find(|it| it.indicator == indicator)
    }

    pub fn clauses(&self) -> &[Arc<Clause>] {
        self.clauses
            .get_or_init(|| self.parse().into_iter().flatten().collect())
    }

    fn parse(&self) -> Vec<Result<Arc<Clause>, Diagnostic>> {
        // Blank lines stand for the sections before, so that places are those of the file.
        let earlier = "\n".repeat(self.file[..self.range.start].matches('\n').count());
        let source = Source::new(
            format!("library({})", self.topic),
            None,
            earlier + &self.file[self.range.clone()],
        );
        let (mut reader, flags) = (Reader::new(source.clone()), ReadFlags::default());
        let mut operators = Cow::Borrowed(Operators::standard());
        if imports::declares_operators(self.file) {
            import_operators(self.topic, operators.to_mut());
        }
        let terms = std::iter::from_fn(|| reader.read(&operators, &flags));
        let clause = |item| match item {
            Item::Clause(clause) => Ok(Arc::new(privileged(clause))),
            Item::Directive(directive) => Err(Diagnostic::error(
                "directive",
                "the library has no directives",
            )
            .at(directive.location)),
        };
        terms
            .map(|read| {
                clause(Item::new(
                    read.map_err(|error| Diagnostic::syntax(error, &source))?,
                    &source,
                )?)
            })
            .collect()
    }
}

/// Only the library's own `system:` reaches its internal predicates: it becomes an atom that no
/// program can spell.
fn privileged(clause: Clause) -> Clause {
    let mut symbols = clause.term.symbols().to_vec();
    for (before, symbol) in symbols[1..].iter_mut().enumerate() {
        if let Some([module, _]) = clause.term.view().at(before).split(Atom::COLON)
            && module.as_atom() == Some(Atom::SYSTEM)
        {
            *symbol = Symbol::Atom(Atom::LIBRARY);
        }
    }
    let term = FlatTerm::from_symbols(symbols);
    Clause { term, ..clause }
}

struct Index {
    sections: Vec<Section>,
    positions: FxHashMap<Indicator, usize>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let sections: Vec<Section> = FILES
        .iter()
        .flat_map(|&(topic, file)| sections(topic, file))
        .collect();
    let mut positions = FxHashMap::default();
    for (position, section) in sections.iter().enumerate() {
        positions.extend(
            section
                .records
                .iter()
                .map(|entry| (entry.indicator, position)),
        );
    }
    Index {
        sections,
        positions,
    }
});

/// The section with a header for this predicate.
pub fn find(indicator: Indicator) -> Option<&'static Section> {
    Some(&INDEX.sections[*INDEX.positions.get(&indicator)?])
}

pub fn all() -> &'static [Section] {
    &INDEX.sections
}

/// The clauses of any predicate of the library.
pub fn clauses(predicate: Indicator) -> Option<&'static [Arc<Clause>]> {
    let own = |section: &'static Section| {
        Some(
            &section
                .program
                .get_or_init(|| gather(section))
                .get(predicate)?
                .clauses[..],
        )
    };
    // Only a section that has been parsed can have led to a private predicate.
    let mut parsed = all().iter().filter(|it| it.clauses.get().is_some());
    find(predicate).map_or_else(|| parsed.find_map(own), own)
}

/// The clauses in `lib/models.pl` that stand for a predicate in an analysis.
pub fn model(predicate: Indicator) -> Option<&'static [Arc<Clause>]> {
    const FILE: &str = include_str!("../../lib/models.pl");
    static MODELS: LazyLock<Program> = LazyLock::new(|| {
        let (topic, records, clauses) = ("builtins", Vec::new(), OnceLock::new());
        gather(&Section {
            program: OnceLock::new(),
            topic,
            records,
            file: FILE,
            range: 0..FILE.len(),
            clauses,
        })
    });
    Some(&MODELS.get(predicate)?.clauses)
}

fn gather(section: &Section) -> Program {
    let mut program = Program::default();
    let clauses = section.clauses().iter();
    clauses.for_each(|clause| program.add(clause.clone()));
    program
}

pub fn is_library(source: &Source) -> bool {
    source.path.is_none() && source.name.starts_with("library(")
}

fn sections(topic: &'static str, file: &'static str) -> Vec<Section> {
    let mut sections = Vec::new();
    let mut rest = file;
    take_lines(&mut rest, |line| !line.starts_with(HEADER));
    while !rest.is_empty() {
        let headers = take_lines(&mut rest, |line| line.starts_with(HEADER));
        let comment = take_lines(&mut rest, |line| line.starts_with("%  "));
        let start = file.len() - rest.len();
        let range = start..start + take_lines(&mut rest, |line| !line.starts_with(HEADER)).len();
        let record =
            |line: &'static str| Record::new(line[HEADER.len()..].trim(), comment, topic, false);
        sections.push(Section {
            topic,
            records: headers.lines().map(record).collect(),
            file,
            range,
            clauses: OnceLock::new(),
            program: OnceLock::new(),
        });
    }
    sections
}

/// Splits off the leading lines that pass a test.
fn take_lines<'a>(text: &mut &'a str, test: impl Fn(&str) -> bool) -> &'a str {
    let lines = text.split_inclusive('\n').take_while(|line| test(line));
    let (taken, rest) = text.split_at(lines.map(str::len).sum());
    *text = rest;
    taken
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_give_names_and_arities() {
        let file = "% Title\n\n%! a(+X, :Y) is calls(2)\n%! '$b'\n%! >>(A, B)//\n%  One\n%  two.\na(_, _).\nc.\n%! d\nd.\n";
        let sections = sections("topic", file);
        let named: Vec<_> = sections[0]
            .records
            .iter()
            .map(|entry| entry.indicator.parts())
            .collect();
        assert_eq!(named, [("a", 2), ("$b", 0), (">>", 4)]);
        assert_eq!(sections[0].records[0].help(), "One two.");
        assert_eq!(sections[0].clauses().len(), 2);
        let location = sections[1].clauses()[0].location.clone().unwrap();
        assert_eq!(location.to_string(), "library(topic):11:1");
    }

    #[test]
    fn every_section_parses_and_defines_what_it_exports() {
        for (position, section) in INDEX.sections.iter().enumerate() {
            if let Some(error) = section.parse().into_iter().find_map(Result::err) {
                panic!("{error}");
            }
            for Record { indicator, .. } in &section.records {
                let is_defined = section
                    .clauses()
                    .iter()
                    .any(|clause| clause.indicator() == *indicator);
                assert!(is_defined, "{indicator} has no clauses");
                assert_eq!(
                    INDEX.positions[indicator], position,
                    "{indicator} has two headers"
                );
            }
        }
        let mut owners = FxHashMap::default();
        for (position, section) in INDEX.sections.iter().enumerate() {
            for indicator in section.clauses().iter().map(|clause| clause.indicator()) {
                let owner = *owners.entry(indicator).or_insert(position);
                assert_eq!(owner, position, "{indicator} is defined in two sections");
            }
        }
    }
}
