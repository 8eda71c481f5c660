//! Built-in predicates, a file to a topic. Each row of a table carries its own help.

mod arithmetic;
mod atoms;
mod character_types;
mod choices;
mod comparison;
mod control;
mod database;
mod flags;
mod globals;
mod grammar;
pub mod help;
pub mod io;
mod lists;
mod records;
mod solutions;
mod sorting;
mod spelled;
mod strings;
mod subtext;
mod system;
mod terms;
mod types;
mod unit;

pub use flags::{Arguments, Flag, add_flags};
pub use globals::Globals;

use crate::machine::{Builtin, Machine};

const TOPICS: &[(&str, &[Builtin])] = &[
    ("control", control::BUILTINS),
    ("types", types::BUILTINS),
    ("comparison", comparison::BUILTINS),
    ("terms", terms::BUILTINS),
    ("arithmetic", arithmetic::BUILTINS),
    ("database", database::BUILTINS),
    ("solutions", solutions::BUILTINS),
    ("lists", lists::BUILTINS),
    ("sorting", sorting::BUILTINS),
    ("atoms", atoms::BUILTINS),
    ("atoms", subtext::BUILTINS),
    ("atoms", character_types::BUILTINS),
    ("strings", strings::BUILTINS),
    ("grammars", grammar::BUILTINS),
    ("globals", globals::BUILTINS),
    ("globals", records::BUILTINS),
    ("system", flags::BUILTINS),
    ("system", system::BUILTINS),
];

/// Every built-in of this module, with its topic.
fn all() -> impl Iterator<Item = (&'static str, &'static Builtin)> {
    let tables = TOPICS.iter().chain(io::TOPICS);
    tables.flat_map(|&(topic, rows)| rows.iter().map(move |row| (topic, row)))
}

/// Gives a machine every built-in predicate.
pub fn install(machine: &mut Machine) {
    all().for_each(|(_, builtin)| machine.define(builtin));
    *machine.state() = system::Clocks::default();
}
