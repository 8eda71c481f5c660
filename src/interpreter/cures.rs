//! Keeping the program tabled as the settings ask, across changes to either.

use super::settings;
use crate::machine::{Declaration, Machine};
use crate::program::Diagnostic;
use crate::term::Indicator;
use crate::transform::auto_tabled;

#[derive(Default)]
struct Applied {
    /// The settings that are in force: the named predicates, and `auto`.
    wishes: Option<(Vec<Indicator>, bool)>,
    /// The predicates that are tabled only because of them.
    tabled: Vec<Indicator>,
}

/// Brings the program in line with the settings. No query may be running.
pub fn apply(machine: &mut Machine) {
    let settings = settings(machine);
    let wishes = (settings.tabled.clone(), settings.table_auto);
    if machine.state::<Applied>().wishes.as_ref() == Some(&wishes) {
        return;
    }
    withdraw(machine);
    let automatic = if wishes.1 {
        auto_tabled(&machine.program())
    } else {
        Vec::new()
    };
    let mut tabled = Vec::new();
    for &predicate in wishes.0.iter().chain(&automatic) {
        match machine.find_own(predicate) {
            Some(id) if machine.procedure(id).tabled => {}
            Some(_) => tabled.extend(
                machine
                    .declare(predicate, Declaration::Tabled(true))
                    .ok()
                    .map(|()| predicate),
            ),
            None => machine.warn(Diagnostic::warning(
                "table",
                format!("{predicate} cannot be tabled: the program does not define it"),
            )),
        }
    }
    *machine.state() = Applied {
        wishes: Some(wishes),
        tabled,
    };
}

/// Gives the user's own program back until the next query, so that a file can be loaded into it.
pub fn withdraw(machine: &mut Machine) {
    for predicate in std::mem::take(machine.state::<Applied>()).tabled {
        if machine.find_own(predicate).is_some() {
            let _ = machine.declare(predicate, Declaration::Tabled(false));
        }
    }
}
