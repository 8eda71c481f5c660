//! The operators that importing a library brings. Its file declares them by `op/3` directives
//! before its first header, and is itself read with them.

use crate::program::declarations::members;
use crate::syntax::{Operators, ReadFlags, Reader, Source, Specifier};
use crate::term::{Atom, Term, atom};

/// Other names of libraries.
const ALIASES: &[(&str, &str)] = &[("clpz", "clpfd"), ("clp/clpfd", "clpfd")];

fn preamble(file: &str) -> &str {
    file.split(super::HEADER).next().unwrap_or_default()
}

pub(super) fn declares_operators(file: &str) -> bool {
    preamble(file).contains(":- op(")
}

fn declared(topic: &str) -> Vec<(u16, Specifier, Atom)> {
    let is_wanted = |file: &&(&str, &str)| file.0 == topic && declares_operators(file.1);
    let Some(&(_, file)) = super::FILES.iter().find(is_wanted) else {
        return Vec::new();
    };
    let mut reader = Reader::new(Source::new(topic, None, preamble(file).into()));
    let terms = std::iter::from_fn(|| reader.read(Operators::standard(), &ReadFlags::default()));
    let definitions = terms.filter_map(|read| {
        let read = read.ok()?;
        let [directive] = read.term.view().split(atom!(":-"))?;
        let [priority, specifier, names] = directive.split(atom!("op"))?;
        let priority = u16::try_from(priority.as_int()?).ok()?;
        let specifier = Specifier::named(specifier.as_atom()?.as_str())?;
        let define = |name: Term| Some((priority, specifier, name.as_atom()?));
        members(names)
            .into_iter()
            .map(define)
            .collect::<Option<Vec<_>>>()
    });
    definitions.flatten().collect()
}

/// Defines the operators of `library(name)`.
pub fn import_operators(name: &str, operators: &mut Operators) {
    let alias = ALIASES.iter().find(|alias| alias.0 == name);
    let definitions = declared(alias.map_or(name, |alias| alias.1));
    for &(priority, specifier, name) in &definitions {
        // It is refused only if the program has made the name a postfix operator.
        let _ = operators.define(priority, specifier, name);
    }
}

/// What to import, if a syntax error at an offset may be for want of a library's operator.
pub fn missing_import(text: &str, offset: usize) -> Option<String> {
    let (before, after) = text.split_at_checked(offset)?;
    let is_plain = |character: char| !"+-*/\\^<>=~:.?@#&$".contains(character);
    let tokens = [
        after.split(is_plain).next(),
        after
            .split(|it: char| !it.is_alphanumeric() && it != '_')
            .next(),
        // An unknown prefix operator is read as an atom, and the error comes after it.
        before.trim_end().rsplit(is_plain).next(),
    ];
    super::FILES.iter().find_map(|&(topic, _)| {
        let mut names = declared(topic).into_iter().map(|it| it.2.as_str());
        let name = names.find(|&name| tokens.contains(&Some(name)))?;
        Some(format!(
            "`{name}` is an operator only after `:- use_module(library({topic})).`"
        ))
    })
}
