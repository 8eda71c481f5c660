//! A proof in a few lines of English.

use super::proof::{Kind, Pattern};
use crate::syntax::{Operators, WriteOptions, letter_name, write_term};
use crate::term::Term;

/// Larger terms are cut short.
const MAX_SYMBOLS: usize = 40;

pub const UNBOUNDED: &str =
    "this assumes unbounded integers, as Lariat has: in another Prolog an overflow may end it";

pub fn recurrence(pattern: &Pattern, operators: &Operators) -> Vec<String> {
    let ending = "leads to one that is of that form again, or more general";
    lines(pattern, operators, ending, "any term")
}

pub fn execution(pattern: &Pattern, operators: &Operators) -> Vec<String> {
    let ending = "calls another of that form before a cut or an error can stop it";
    let mut lines = lines(pattern, operators, ending, "any ground term");
    lines.extend(pattern.counts().then(|| UNBOUNDED.into()));
    lines
}

fn lines(pattern: &Pattern, operators: &Operators, ending: &str, any: &str) -> Vec<String> {
    let write = |term: Term, name: &dyn Fn(u32) -> String| {
        let options = WriteOptions {
            var_name: Some(name),
            max_length: Some(MAX_SYMBOLS),
            ..WriteOptions::SPACED
        };
        write_term(term, operators, &options)
    };
    let name = |var: u32| letter_name(var.into());
    let goal = write(pattern.goal.view(), &name);
    let mut lines = vec![format!("every goal of the form {goal} {ending}")];
    let all = |wanted: Kind| {
        let vars = (0..).zip(&pattern.kinds).filter(|it| *it.1 == wanted);
        vars.map(|(var, _)| name(var))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let plain = [
        (Kind::Free, "unbound"),
        (Kind::Any, any),
        (Kind::Integer, "any integer"),
    ];
    let plain = plain.map(|(kind, meaning)| (all(kind), meaning));
    let used = plain.iter().filter(|(names, _)| !names.is_empty());
    lines.extend(used.map(|(names, meaning)| format!("{names}: {meaning}")));
    for (var, kind) in (0..).zip(&pattern.kinds) {
        let meaning = match kind {
            Kind::Tower { context, base } => {
                let (base, context) = (
                    write(base.view(), &name),
                    write(context.view(), &|_| name(var)),
                );
                format!("{base}, or {context} for a smaller such {}", name(var))
            }
            &Kind::Counter { start, step } => {
                let [a, b, c] = [0, 1, 2].map(|round| i128::from(start) + i128::from(step) * round);
                format!("{a}, {b}, {c} and so on, round by round")
            }
            Kind::Free | Kind::Any | Kind::Integer => continue,
        };
        lines.push(format!("{}: {meaning}", name(var)));
    }
    lines
}
