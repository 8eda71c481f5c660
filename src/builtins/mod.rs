//! Built-in predicates, a file to a topic. Each row of a table carries its help and its record.

mod arithmetic;
mod atoms;
mod character_types;
mod choices;
mod comparison;
mod control;
mod database;
mod environment;
mod flags;
mod globals;
mod grammar;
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

pub const TOPICS: &[(&str, &[Builtin])] = &[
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
    ("system", environment::BUILTINS),
];

/// Gives a machine every built-in predicate.
pub fn install(machine: &mut Machine) {
    let tables = TOPICS.iter().chain(io::TOPICS);
    tables.for_each(|(_, table)| machine.define(table));
    *machine.state() = system::Clocks::default();
}
