//! Keeping the program tabled or transformed as the settings ask, across changes to either.

use super::safe::Safe;
use super::settings;
use crate::machine::{Declaration, Machine};
use crate::program::{Diagnostic, Program};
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
    /// When the program had last changed then.
    changed: u64,
    /// The predicates that are tabled only because of them.
    tabled: Vec<Indicator>,
    safe: Safe,
}

/// Brings the program in line with the settings, and warns of what cannot be done if they are new.
pub fn apply(machine: &mut Machine) {
    let warnings = renew(machine);
    warnings.into_iter().for_each(|it| machine.warn(it));
}

/// The same with no warnings, for a program that may not be whole yet.
pub fn apply_quietly(machine: &mut Machine) {
    renew(machine);
}

fn renew(machine: &mut Machine) -> Vec<Diagnostic> {
    let settings = settings(machine);
    let wishes = Wishes {
        tabled: settings.tabled.clone(),
        table_auto: settings.table_auto,
        safe: settings.safe,
    };
    let (changed, applied) = (machine.last_user_change(), machine.state::<Applied>());
    let is_news = applied.wishes.as_ref() != Some(&wishes);
    let is_outdated = (wishes.safe || wishes.table_auto) && applied.changed != changed;
    if !is_news && !is_outdated {
        return Vec::new();
    }
    withdraw(machine);
    let (mut safe, mut warnings) = if wishes.safe {
        Safe::apply(machine)
    } else {
        Default::default()
    };
    // The watch on a running query cannot take on more predicates.
    if machine.is_running() {
        safe.tabled.append(&mut safe.pruned);
    }
    let (automatic, mut impure) = if wishes.table_auto {
        auto_tabled(&machine.program())
    } else {
        Default::default()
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
    impure.retain(|&it| {
        machine
            .find_own(it)
            .is_some_and(|id| !machine.procedure(id).tabled)
    });
    warnings.extend(left_out(&impure));
    *machine.state() = Applied {
        wishes: Some(wishes),
        changed: machine.last_user_change(),
        tabled,
        safe,
    };
    if is_news { warnings } else { Vec::new() }
}

fn left_out(impure: &[Indicator]) -> Option<Diagnostic> {
    const NAMED: usize = 6;
    let names: Vec<_> = impure
        .iter()
        .take(NAMED)
        .map(Indicator::to_string)
        .collect();
    let more = if impure.len() > NAMED {
        " and more"
    } else {
        ""
    };
    let message = format!("`table auto` leaves out {}{more}", names.join(", "));
    let help = "it passes over what can reach a side effect, a cut, a negation or an undefined predicate; name one to table it all the same";
    (!impure.is_empty()).then(|| Diagnostic::warning("table", message).with_help(help))
}

/// The user's own program, tabled as the settings ask.
pub fn tabled_program(machine: &mut Machine) -> Program {
    withdraw(machine);
    let mut program = machine.program();
    program.goals = super::testing::test_goals(machine);
    let settings = settings(machine);
    let automatic = settings.table_auto.then(|| auto_tabled(&program).0);
    for &predicate in settings.tabled.iter().chain(automatic.iter().flatten()) {
        if program.get(predicate).is_some() {
            program.declare(predicate).tabled = true;
        }
    }
    program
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

/// Gives the user's own program back, so that clauses can be loaded into it.
pub fn withdraw(machine: &mut Machine) {
    if machine.state::<Applied>().wishes.is_none() {
        return;
    }
    let applied = std::mem::take(machine.state::<Applied>());
    for predicate in applied.tabled {
        if machine.find_own(predicate).is_some() {
            let _ = machine.declare(predicate, Declaration::Tabled(false));
        }
    }
    applied.safe.restore(machine);
}
