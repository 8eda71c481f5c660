//! Constraints and coroutines, on the machine's attributed variables.

mod attributes;
mod coroutines;
mod fd;

pub use attributes::waiting_goals;

use crate::machine::{Builtin, Machine};

pub const TOPICS: &[(&str, &[Builtin])] = &[
    ("constraints", coroutines::BUILTINS),
    ("constraints", attributes::BUILTINS),
    ("clpfd", fd::BUILTINS),
];

/// Gives a machine constraints.
pub fn install(machine: &mut Machine) {
    TOPICS.iter().for_each(|(_, table)| machine.define(table));
    machine.add_solver(&coroutines::SOLVER);
    machine.add_solver(&fd::SOLVER);
}
