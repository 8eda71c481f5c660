//! The facade: settings, consulting files, and queries as iterators of answers.
//!
//! All its state lives in the machine's extension store, so that built-ins such as `consult/1` and
//! `set_prolog_flag/2` reach the same code as the toplevel does.

mod answer;
mod api;

mod consult;
mod cures;
mod files;
mod host;
mod incomplete;
mod loading;
mod modules;
mod probe;
#[cfg(test)]
mod record_tests;
#[cfg(test)]
mod reference;
mod run;
mod safe;
mod settings;
mod testing;
mod tracing;
mod trial;

pub use answer::Answer;
pub(crate) use api::ANALYSIS_TIME;
pub use api::{
    Answers, Capture, Error, Interpreter, Interrupter, Loop, Shape, Term, Termination, Verdict,
};
#[cfg(test)]
pub(crate) use consult::load_text;
pub(crate) use consult::{consult_file, read_program, reload};
pub(crate) use cures::{tabled_program, withdraw as withdraw_cures};
pub(crate) use host::{Host, Notice};
pub(crate) use probe::{DynamicClauses, End, Probe, Workbench, clause_count, marker};
pub(crate) use run::{Outcome, Run, Summary, read_query};
pub(crate) use settings::{
    Format, SETTINGS, Setting, Settings, change_setting, indicators, settings,
};
pub(crate) use tracing::Rerun;
#[cfg(test)]
pub(crate) use trial::sandbox;
pub(crate) use trial::{TRIAL_ANSWERS, TRIAL_TIME, Trial, compare, tree};

use std::rc::Rc;

use crate::builtins::io::Streams;
use crate::machine::{Builtin, Machine};
use crate::{builtins, constraints, tabling, tracer};

pub(crate) const TOPICS: &[(&str, &[Builtin])] = &[
    ("programs", loading::BUILTINS),
    ("modules", modules::BUILTINS),
    ("programs", host::BUILTINS),
    ("testing", testing::BUILTINS),
    ("tracing", tracer::BUILTINS),
];

/// A machine with every built-in, which talks to the world through these streams and this host.
pub(crate) fn new_machine(streams: Streams, host: Rc<dyn Host>) -> Machine {
    let mut machine = Machine::new();
    builtins::install(&mut machine);
    constraints::install(&mut machine);
    tabling::install(&mut machine);
    TOPICS.iter().for_each(|(_, table)| machine.define(table));
    builtins::add_flags(&mut machine, settings::FLAGS);
    *machine.state() = streams;
    host::install(&mut machine, host);
    machine
}
