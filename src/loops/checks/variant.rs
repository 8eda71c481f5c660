//! Goal termination (Wong and Bic, Algorithms B and C), with the histories of their section 5.1.
//!
//! The paper records only recursive goals, and assumes that every rule begins with a base literal.
//! Here every goal is recorded, and any other rule keeps the list itself.

use rustc_hash::FxHashMap;

use super::lists::Lists;
use super::{Check, CheckInfo, Flag, Needs, Notes, Scene};
use crate::loops::{Action, History, Likeness};
use crate::machine::{Application, CallId, Machine, ProcedureId, Scope};
use crate::term::Atom;

pub const VARIANT: CheckInfo = CheckInfo {
    name: "variant",
    catches: "a goal that equals an ancestor but for the names of variables",
    may_lose: "answers that are built from the repeated goal's own, as in left recursion",
    costs: "a measure of each recursive goal, and one look-up in the history",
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

struct Hashed;

impl Check for Hashed {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let twin = scene.twin(scene.id);
        scene.find(Likeness::Variant, twin, |_, _| true)
    }

    /// The histories are compared by their counts.
    fn may_rest(&self) -> bool {
        false
    }
}

struct Listed;

impl Check for Listed {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (goal, twin) = (scene.id, scene.twin(scene.id));
        let ancestry = scene.machine.ancestry();
        let seen = (ancestry.lineage(goal).skip(1)).take_while(|&id| ancestry[goal].sees(id));
        let found = seen
            .inspect(|_| scene.comparisons += 1)
            .find(|&id| Some(id) == twin)?;
        Some(Flag::of(Likeness::Variant, found, goal))
    }

    fn sees_every_goal(&self) -> bool {
        true
    }
}

#[derive(Default)]
struct Spread {
    over_facts: bool,
    lists: Lists,
    /// The goal whose rule has just been applied, if that begins with a base literal.
    waiting: Option<CallId>,
    /// For each such literal, that goal.
    callers: Notes<Option<CallId>>,
    /// Whether a predicate had only facts, and when it last changed.
    bases: FxHashMap<ProcedureId, (bool, u64)>,
}

impl Check for Spread {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let caller = self
            .waiting
            .take()
            .filter(|&waiting| scene.call(scene.id).parent == Some(waiting));
        if caller.is_some() {
            self.callers.set(scene.machine, scene.id, caller);
        }
        let procedure = scene.machine.procedure(scene.call(scene.id).procedure);
        if caller.is_some() || procedure.has_had_rules() {
            scene.machine.watch_clauses();
        }
        None
    }

    fn clause(&mut self, scene: &mut Scene, clause: &Application) -> Option<Flag> {
        self.waiting =
            (self.over_facts && !clause.is_fact && self.begins_with_base(scene.machine, clause))
                .then_some(scene.id);
        let id = match clause.is_fact {
            true => (*self.callers.get(scene.machine, scene.id)?)?,
            false if self.waiting.is_some() => return None,
            false => scene.id,
        };
        self.lists.file(scene.ancestry(), id, clause.id, None);
        let ancestor = (self.lists).find_ancestor(scene, |scene, it| scene.are_variants(id, it))?;
        Some(Flag::of(Likeness::Variant, ancestor, id))
    }

    fn sees_every_goal(&self) -> bool {
        true
    }

    fn bytes(&self) -> usize {
        self.lists.bytes() + self.callers.bytes()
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
        procedure.is_some_and(|it| machine.ancestry().covers(it) && self.is_base(machine, it))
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
