//! Keeping the program tabled or transformed as the settings ask, across changes to either.

use super::safe::Safe;
use super::settings;
use crate::machine::{Declaration, Machine};
use crate::program::Diagnostic;
use crate::term::Indicator;
use crate::transform::auto_tabled;

#[derive(Clone, PartialEq)]
struct Wishes {
    tabled: Vec<Indicator>,
    table_auto: bool,
    safe: bool,
}

#[derive(Default)]
struct Applied {
    /// The settings that are in force.
    wishes: Option<Wishes>,
    /// How many clauses each dynamic predicate had then, if the cures depend on the program.
    dynamic: Vec<(Indicator, usize)>,
    /// The predicates that are tabled only because of them.
    tabled: Vec<Indicator>,
    safe: Safe,
}

/// Brings the program in line with the settings. No query may be running.
pub fn apply(machine: &mut Machine) {
    let settings = settings(machine);
    let wishes = Wishes {
        tabled: settings.tabled.clone(),
        table_auto: settings.table_auto,
        safe: settings.safe,
    };
    let dynamic = if wishes.safe || wishes.table_auto {
        dynamic_sizes(machine)
    } else {
        Vec::new()
    };
    let applied = machine.state::<Applied>();
    let is_news = applied.wishes.as_ref() != Some(&wishes);
    if !is_news && applied.dynamic == dynamic {
        return;
    }
    withdraw(machine);
    let (safe, mut warnings) = if wishes.safe {
        Safe::apply(machine)
    } else {
        Default::default()
    };
    let automatic = if wishes.table_auto {
        auto_tabled(&machine.program())
    } else {
        Vec::new()
    };
    let mut tabled = Vec::new();
    for &predicate in wishes.tabled.iter().chain(&automatic).chain(&safe.tabled) {
        match machine.find_own(predicate) {
            Some(id) if machine.procedure(id).tabled => {}
            Some(_) => tabled.extend(
                machine
                    .declare(predicate, Declaration::Tabled(true))
                    .ok()
                    .map(|()| predicate),
            ),
            None => warnings.push(Diagnostic::warning(
                "table",
                format!("{predicate} cannot be tabled: the program does not define it"),
            )),
        }
    }
    if is_news {
        warnings.into_iter().for_each(|it| machine.warn(it));
    }
    *machine.state() = Applied {
        wishes: Some(wishes),
        dynamic,
        tabled,
        safe,
    };
}

/// The predicates that run under goal termination.
pub fn pruned(machine: &mut Machine) -> Vec<Indicator> {
    let applied = machine.state::<Applied>();
    let untabled = applied
        .safe
        .pruned
        .iter()
        .filter(|it| !applied.tabled.contains(it));
    untabled.copied().collect()
}

/// Gives the user's own program back until the next query, so that a file can be loaded into it.
pub fn withdraw(machine: &mut Machine) {
    let applied = std::mem::take(machine.state::<Applied>());
    for predicate in applied.tabled {
        if machine.find_own(predicate).is_some() {
            let _ = machine.declare(predicate, Declaration::Tabled(false));
        }
    }
    applied.safe.restore(machine);
}

fn dynamic_sizes(machine: &Machine) -> Vec<(Indicator, usize)> {
    let procedures = machine.user_procedures().map(|id| machine.procedure(id));
    procedures
        .filter(|it| it.dynamic)
        .map(|it| (it.indicator, it.clause_count()))
        .collect()
}
