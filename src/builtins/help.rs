//! The help for every predicate: the one source of `:help` and of the reference page.

use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::program::library;
use crate::term::Indicator;

#[derive(Clone, Debug)]
pub struct HelpEntry {
    pub indicator: Indicator,
    pub signature: &'static str,
    pub help: String,
    pub topic: &'static str,
}

/// The signature of a built-in or library predicate, in which `:` marks a goal.
pub fn signature(machine: &Machine, predicate: Indicator) -> Option<&'static str> {
    let Some(section) = library::find(predicate) else {
        return machine.builtin(predicate).map(|builtin| builtin.signature);
    };
    let mut entries = section.entries.iter();
    Some(
        entries
            .find(|entry| entry.indicator == predicate)?
            .signature,
    )
}

/// The built-ins that the machine has been given, then the predicates of the library.
pub fn entries(machine: &Machine) -> Vec<HelpEntry> {
    let topics: FxHashMap<_, _> = super::all()
        .map(|(topic, builtin)| (builtin.signature, topic))
        .collect();
    let built_in = machine.builtins().map(|builtin| HelpEntry {
        indicator: builtin.indicator(),
        signature: builtin.signature,
        help: builtin.help.into(),
        // Higher modules add a few, for loading programs and for tables.
        topic: topics.get(builtin.signature).unwrap_or(&"programs"),
    });
    let written = library::entries().map(|entry| HelpEntry {
        indicator: entry.indicator,
        signature: entry.signature,
        help: entry.help(),
        topic: entry.topic,
    });
    built_in
        .chain(written)
        .filter(|entry| !entry.indicator.name.as_str().starts_with('$'))
        .collect()
}
