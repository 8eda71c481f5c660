//! Telling the user that a query rests on a predicate that lost a clause to an error.

use rustc_hash::FxHashSet;

use super::files::Files;
use crate::machine::Machine;
use crate::program::{Diagnostic, calls};
use crate::term::Term;

/// A warning about the first such predicate that the goal can reach.
pub fn warning(machine: &mut Machine, goal: Term) -> Option<Diagnostic> {
    let lost = machine.state::<Files>().lost.clone();
    lost.first()?;
    let callees =
        |body: Term| Vec::from_iter(calls(body).iter().rev().filter_map(|it| it.indicator));
    let (mut pending, mut seen) = (callees(goal), FxHashSet::default());
    while let Some(called) = pending.pop() {
        if let Some((_, location)) = lost.iter().find(|it| it.0 == called.name) {
            let message =
                format!("{called} is incomplete: the clause at {location} was not loaded");
            return Some(
                Diagnostic::warning("incomplete", message)
                    .with_help("mend the error there, and load the file again"),
            );
        }
        if let Some(own) = machine.find_own(called).filter(|_| seen.insert(called)) {
            pending.extend(
                machine
                    .rules(own)
                    .iter()
                    .flat_map(|it| callees(it.body_term())),
            );
        }
    }
    None
}
