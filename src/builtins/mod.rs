//! Built-in predicates, a file to a topic.

mod arithmetic;
mod control;
mod database;
pub mod io;
mod spelled;

use crate::machine::{Builtin, Machine};

const TOPICS: &[(&str, &[Builtin])] = &[
    ("control", control::BUILTINS),
    ("database", database::BUILTINS),
    ("arithmetic", arithmetic::BUILTINS),
];

/// Gives a machine every built-in predicate.
pub fn install(machine: &mut Machine) {
    TOPICS
        .iter()
        .chain(io::TOPICS)
        .flat_map(|(_, builtins)| *builtins)
        .for_each(|builtin| machine.define(builtin));
}
