//! Rebuilds, from the machine's record, the part of the branch that a report shows.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::AppliedClause;
use super::branch::{Branch, Entry, StepId};
use super::describe::KEPT;
use super::goal::Selected;
use crate::arrange::Arrange;
use crate::machine::{Call, CallId, Cell, Machine};
use crate::term::Atom;

/// The symbols in all the goals that did not match, beyond a few for each.
const MOST_SYMBOLS: usize = 1 << 21;
const FEW_SYMBOLS: usize = 48;

/// The branch down to the last of some running goals, and their steps. `names` are the query's.
pub fn replay(
    machine: &mut Machine,
    matched: &[CallId],
    names: &[(Atom, Cell)],
) -> (Branch, Vec<StepId>) {
    let calls = shown(machine, matched);
    let (mut entries, mut room) = (Vec::new(), MOST_SYMBOLS);
    machine.revisit(calls.iter().rev().copied(), |machine, id| {
        let limit = match matched.contains(&id) {
            true => machine.largest_goal(),
            false => (room / 2).clamp(FEW_SYMBOLS, machine.largest_goal().max(FEW_SYMBOLS)),
        };
        let (call, selected) = (
            &machine.ancestry()[id],
            Selected::recorded(machine, id, limit),
        );
        room = room.saturating_sub(if matched.contains(&id) {
            0
        } else {
            selected.goal.size()
        });
        entries.push(Entry {
            names: selected.names(machine, call.depth, names),
            goal: selected.goal,
            negated: machine.surroundings(id).1,
            born: call.born,
        });
    });
    let (mut branch, mut clauses) = (Branch::default(), FxHashMap::default());
    for (&id, entry) in calls.iter().zip(entries.into_iter().rev()) {
        let (own, arguments) = (&machine.ancestry()[id], machine.ancestry().arguments(id));
        let call = Call {
            procedure: own.procedure,
            site: own.site(),
            state: None,
        };
        let step = branch.call_at(machine, &call, arguments, own.depth, entry);
        branch.count_exits(step, machine.ancestry().has_answered(id).into());
        let clause = (clauses.entry(own.clause))
            .or_insert_with(|| machine.application(own.procedure, own.clause));
        if let Some(clause) = clause {
            branch.apply(step, AppliedClause::from(&*clause));
        }
    }
    let step = |id| StepId(calls.partition_point(|other| other < id) as u32);
    (branch, matched.iter().map(step).collect())
}

/// Both ends of the lineage, the matched goals, and the last goals of their predicate.
fn shown(machine: &Machine, matched: &[CallId]) -> Vec<CallId> {
    let (ancestry, goal) = (machine.ancestry(), matched[matched.len() - 1]);
    let mut calls: Vec<_> = ancestry.lineage(goal).collect();
    if calls.len() > 2 * KEPT {
        calls.drain(KEPT..calls.len() - KEPT);
    }
    let kin = successors(Some(goal), |&id| ancestry[id].kin);
    calls.extend(kin.take_while(|&id| id > matched[0]).take(KEPT));
    calls.extend(matched);
    calls.arrange();
    calls.dedup();
    calls
}
