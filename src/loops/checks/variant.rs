//! Goal termination (Wong and Bic, Algorithms B and C), with the histories of their section 5.1.
//!
//! The paper records only recursive goals, and assumes that every rule begins with a base literal.
//! Here every goal is recorded, and any other rule keeps the list itself.

use rustc_hash::FxHashMap;

use super::lists::Lists;
use super::{Check, CheckInfo, Flag, Needs, Notes, Scene};
use crate::loops::branch::StepId;
use crate::loops::{Action, History, Likeness};
use crate::machine::{Application, Machine, ProcedureId, Scope};
use crate::term::Atom;

pub const VARIANT: CheckInfo = CheckInfo {
    name: "variant",
    catches: "a goal that equals an ancestor but for the names of variables",
    may_lose: "answers that are built from the repeated goal's own, as in left recursion",
    costs: "a copy of each goal, and one look-up in the history",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: Some(|settings| match settings.history {
        History::Hash => Box::new(Hashed),
        History::List => Box::new(Listed),
        history => Box::new(Spread {
            over_facts: history == History::Facts,
            ..Spread::default()
        }),
    }),
};

/// The branch keeps the hash table.
struct Hashed;

impl Check for Hashed {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        scene.find(Likeness::Variant, scene.step().twin, |_, _| true)
    }
}

struct Listed;

impl Check for Listed {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (branch, step) = (scene.branch, scene.step());
        let ancestors = branch
            .lineage(scene.id)
            .skip(1)
            .take_while(|&id| step.sees(id));
        scene.find(Likeness::Variant, ancestors, |_, id| {
            step.is_variant_of(&branch[id])
        })
    }
}

#[derive(Default)]
struct Spread {
    over_facts: bool,
    lists: Lists,
    /// The goal whose rule has just been applied, if that begins with a base literal.
    waiting: Option<StepId>,
    /// For each such literal, that goal.
    callers: Notes<Option<StepId>>,
    /// Whether a predicate had only facts, and when it last changed.
    bases: FxHashMap<ProcedureId, (bool, u64)>,
}

impl Check for Spread {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let caller = self
            .waiting
            .take()
            .filter(|&waiting| scene.step().parent == Some(waiting));
        self.callers.set(scene.id, caller);
        None
    }

    fn clause(&mut self, scene: &mut Scene, clause: &Application) -> Option<Flag> {
        let branch = scene.branch;
        self.waiting =
            (self.over_facts && !clause.is_fact && self.begins_with_base(scene.machine, clause))
                .then_some(scene.id);
        let id = match clause.is_fact {
            true => (*self.callers.get(scene.id))?,
            false if self.waiting.is_some() => return None,
            false => scene.id,
        };
        self.lists.file(branch, id, clause.id, None);
        let ancestors = self.lists.ancestors(branch);
        let mut flag = scene.find(Likeness::Variant, ancestors, |_, other| {
            branch[id].is_variant_of(&branch[other])
        })?;
        flag.steps[1] = id;
        Some(flag)
    }

    fn bytes(&self) -> usize {
        self.lists.bytes()
    }
}

impl Spread {
    fn begins_with_base(&mut self, machine: &mut Machine, rule: &Application) -> bool {
        let terms = machine.terms();
        let first = terms
            .split(rule.body, Atom::COMMA)
            .map_or(rule.body, |[first, _]| first);
        let procedure = terms
            .indicator(first)
            .and_then(|indicator| machine.find(indicator));
        procedure.is_some_and(|procedure| self.is_base(machine, procedure))
    }

    fn is_base(&mut self, machine: &Machine, id: ProcedureId) -> bool {
        let procedure = machine.procedure(id);
        match self.bases.get(&id) {
            Some(&(base, changed)) if changed == procedure.changed => base,
            // To look through a predicate after each change would take quadratic time.
            Some(_) => false,
            None => {
                let base = procedure.scope == Scope::User
                    && !procedure.tabled
                    && machine.rules(id).is_empty();
                self.bases.insert(id, (base, procedure.changed));
                base
            }
        }
    }
}
