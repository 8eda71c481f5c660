//! The predicates on which a predicate's tables rest, and whether they have changed.

use rustc_hash::FxHashSet;

use crate::machine::Machine;
use crate::program::{Effect, Record, calls};
use crate::term::Indicator;

pub struct Basis {
    /// The generation in which the first table was begun.
    since: u64,
    /// Each predicate reached and whether the user defined it, unless a goal could reach any.
    reached: Option<Vec<(Indicator, bool)>>,
}

impl Basis {
    pub fn of(machine: &Machine, predicate: Indicator) -> Basis {
        Basis {
            reached: reached(machine, predicate),
            since: machine.last_user_change(),
        }
    }

    pub fn has_changed(&self, machine: &Machine) -> bool {
        let changed = |&(predicate, defined): &(Indicator, bool)| match machine.find_own(predicate)
        {
            Some(id) => machine.procedure(id).changed > self.since,
            None => defined,
        };
        machine.last_user_change() > self.since
            && self
                .reached
                .as_ref()
                .is_none_or(|reached| reached.iter().any(changed))
    }
}

fn reached(machine: &Machine, predicate: Indicator) -> Option<Vec<(Indicator, bool)>> {
    let (mut seen, mut pending, mut reached) = (
        FxHashSet::from_iter([predicate]),
        vec![predicate],
        Vec::new(),
    );
    while let Some(predicate) = pending.pop() {
        let own = machine.find_own(predicate);
        let inspects = |record: &Record| record.effect() == Effect::Inspects;
        if own.is_none() && Record::of(predicate).is_some_and(inspects) {
            return None;
        }
        reached.push((predicate, own.is_some()));
        for rule in own.map(|id| machine.rules(id)).unwrap_or_default() {
            for call in calls(rule.body_term()) {
                pending.extend(Some(call.indicator?).filter(|&callee| seen.insert(callee)));
            }
        }
    }
    Some(reached)
}
