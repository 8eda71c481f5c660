//! The proved grade.
//!
//! Let control enter a goal, by call or by redo. Let it be a variant of an ancestor that has exited
//! exactly as often, with no outside state touched since that ancestor was called. Both calls then
//! run the same deterministic sequence of steps and stand at the same exit in it. From there the
//! ancestor came here without another exit, so the goal will do likewise, and so on for ever.

use crate::loops::branch::{Branch, StepId};
use crate::machine::Machine;

/// The ancestor that a running goal must replay.
///
/// Only the nearest variant can be one: a later call cannot be further along the same sequence than
/// an earlier one, so if any variant has the goal's number of exits, all between have it too.
pub fn replayed(machine: &Machine, branch: &Branch, id: StepId) -> Option<StepId> {
    branch[id].twin.filter(|&twin| {
        let ancestor = &branch[twin];
        ancestor.exits == branch[id].exits
            && ancestor.outside == machine.outside_state()
            && !machine.is_limited()
    })
}
