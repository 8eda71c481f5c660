//! Poole and Goebel's rule: a goal that is identical to an ancestor, under the current bindings, is
//! never needed for a proof.
//!
//! An ancestor that was ground is found as a variant. Any other may have gained bindings, but not in
//! the arguments that were ground, so it is filed under those.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::notes::Notes;
use super::table::Table;
use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::{Action, Likeness};
use crate::machine::{CallId, Measure, ProcedureId};

pub const IDENTICAL: CheckInfo = CheckInfo {
    name: "identical",
    catches: "a goal that is == to an ancestor under the current bindings",
    may_lose: "nothing, if the program is pure",
    costs: "a comparison with each ancestor that agrees in its ground arguments",
    needs: Needs::Ancestors,
    default_action: Action::Prune,
    make: Some(|_| Box::new(Identical::default())),
};

/// A set of the first arguments, with a bit for each.
type Arguments = u32;

#[derive(Default)]
struct Identical {
    open: Table,
    seen: Notes<()>,
    /// For each predicate, the sets of arguments under which goals have been filed.
    patterns: FxHashMap<ProcedureId, SmallVec<[Arguments; 4]>>,
    /// Whether only constants are sure to stay as they are.
    is_wary: bool,
}

impl Check for Identical {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (goal, kin) = (scene.id, scene.call(scene.id).kin?);
        if scene.ancestry().has_overwritten() && !self.is_wary {
            *self = Identical {
                is_wary: true,
                ..Identical::default()
            };
        }
        // Of two variables the younger is bound, unless attributes or `setarg/3` decide otherwise.
        let is_orderly = !self.is_wary && !scene.machine.has_attributes();
        let youngest = scene
            .ancestry()
            .youngest_variable(goal)
            .filter(|_| is_orderly);
        let is_too_old = |scene: &Scene, id| youngest.is_some_and(|it| scene.call(id).precedes(it));
        if is_too_old(scene, kin) {
            return None;
        }
        // Bindings only make an ancestor larger, and a compound term never becomes a constant.
        let is_fixed = |scene: &Scene, index: usize| {
            !self.is_wary || scene.ancestry().arguments(goal)[index].is_constant()
        };
        if scene
            .descent(goal)
            .is_some_and(|index| is_fixed(scene, index))
        {
            return None;
        }
        self.look_up(scene, is_too_old)
    }

    fn bytes(&self) -> usize {
        self.open.bytes() + self.seen.bytes()
    }
}

impl Identical {
    #[inline(never)]
    fn look_up(
        &mut self,
        scene: &mut Scene,
        is_too_old: impl Fn(&Scene, CallId) -> bool,
    ) -> Option<Flag> {
        let goal = scene.id;
        if scene.is_ground(goal)
            && let Some(twin) = scene.twin(goal)
            && scene.compare(|scene| scene.are_identical(twin, goal))
        {
            return Some(Flag::of(Likeness::Identical, twin, goal));
        }
        let (procedure, kin) = (scene.call(goal).procedure, scene.call(goal).kin?);
        let patterns = self.patterns.entry(procedure).or_default();
        let unseen = self.seen.lacking(scene.machine, kin, |it, id| it[id].kin);
        for &id in unseen.iter().rev() {
            self.seen.set(scene.machine, id, ());
            if !scene.is_ground(id) {
                let fixed = fixed_arguments(scene, id, self.is_wary);
                let key = key(scene, id, fixed);
                self.open.file(scene.ancestry(), id, key);
                if !patterns.contains(&fixed) {
                    patterns.push(fixed);
                }
            }
        }
        let (fixed, mut nearest) = (fixed_arguments(scene, goal, self.is_wary), None);
        for &pattern in patterns.iter().filter(|&&pattern| pattern & !fixed == 0) {
            let key = key(scene, goal, pattern);
            let mut from = self.open.latest(key);
            while let Some((id, rest)) = self.open.find(scene.ancestry(), goal, key, from)
                && Some(id) > nearest
                && !is_too_old(scene, id)
            {
                from = rest;
                if scene.compare(|scene| scene.are_identical(id, goal)) {
                    nearest = Some(id);
                }
            }
        }
        Some(Flag::of(Likeness::Identical, nearest?, goal))
    }
}

/// The arguments that no binding can change.
fn fixed_arguments(scene: &mut Scene, id: CallId, is_wary: bool) -> Arguments {
    let first = 0..scene.arity(id).min(Arguments::BITS as usize);
    let is_fixed = |&index: &usize| match is_wary {
        true => scene.ancestry().arguments(id)[index].is_constant(),
        false => scene.argument(id, index).1.is_ground,
    };
    first.filter(is_fixed).map(|index| 1 << index).sum()
}

fn key(scene: &mut Scene, id: CallId, fixed: Arguments) -> u64 {
    let start = Measure::mix(scene.call(id).procedure.index() as u64, fixed.into());
    let chosen =
        (0..Arguments::BITS - fixed.leading_zeros()).filter(|index| fixed >> index & 1 == 1);
    chosen.fold(start, |hash, index| {
        Measure::mix(hash, scene.argument(id, index as usize).1.hash)
    })
}
