//! Tabling under the well-founded semantics: SLG resolution (Chen and Warren, 1996).
//!
//! A call of an incomplete table is suspended by capturing its frames, as in Desouter, van Dooren and
//! Schrijvers (2015), and each answer is fed to it once. Scheduling is local: no answer leaves a
//! strongly connected component of calls before that is complete. Unlike in the paper, delayed
//! literals are not simplified as they become known, but all at once on completion. The driver is
//! `lib/tabling.pl`.

mod answers;
mod growth;
mod modes;
mod primitives;
mod schedule;
mod store;
#[cfg(test)]
mod tests;
mod validity;
mod well_founded;

pub use growth::growth;

use crate::machine::{Builtin, Cell, Machine};

pub const TOPICS: &[(&str, &[Builtin])] = &[
    ("programs", primitives::BUILTINS),
    ("programs", modes::BUILTINS),
];

/// Gives a machine tabling.
pub fn install(machine: &mut Machine) {
    TOPICS.iter().for_each(|(_, table)| machine.define(table));
    machine.on_unwind(primitives::unwind);
}

/// Whether the answer just found is neither true nor false in the well-founded model.
pub fn answer_is_undefined(machine: &Machine) -> bool {
    machine.deref(machine.delays()) != Cell::NIL
}

/// Whether some table is being filled.
pub fn is_evaluating(machine: &mut Machine) -> bool {
    !machine
        .state::<primitives::Shared>()
        .borrow()
        .incomplete
        .is_empty()
}
