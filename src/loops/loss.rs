//! Whether pruning a goal may lose answers.
//!
//! Poole and Goebel, and Bol, Apt and Klop, show that an earlier, more general call finds whatever the
//! pruned goal would, or an answer that is more general. They speak of pure programs. A goal such as
//! `var/1` breaks the argument twice: the general call may take another way than the special one, and
//! what waits for the answer may refuse the general one and take its instance.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Likeness;
use super::answers::OpenAnswers;
use super::checks::{Flag, Scene};
use crate::machine::{CallId, Machine, ProcedureId, Scope, Waiting};
use crate::program::{Logic, Record, calls};
use crate::term::{Atom, Indicator, Term};

/// Remembers which of the user's predicates reach no goal whose outcome depends on what is bound.
#[derive(Default)]
pub struct Purity {
    known: FxHashMap<ProcedureId, bool>,
    /// When the program had last changed then.
    changed: u64,
}

impl Purity {
    /// The earlier goal that finds all that a flagged goal would, if there is one.
    pub fn stand_in(
        &mut self,
        scene: &mut Scene,
        flag: &Flag,
        answers: &OpenAnswers,
    ) -> Option<CallId> {
        let (goal, earlier) = (flag.goal(), &flag.calls[..flag.calls.len() - 1]);
        let ancestor = match flag.likeness {
            Likeness::SameGoals if !scene.ancestry().is_active(earlier[0]) => {
                return Some(earlier[0]);
            }
            Likeness::SameGoals => earlier[0],
            Likeness::MoreGoals
                if self.is_goal_pure(scene, goal) && self.is_continuation_pure(scene.machine) =>
            {
                return Some(earlier[0]);
            }
            _ => *(earlier.iter())
                .rfind(|&&it| scene.ancestry().is_active(it) && scene.are_identical(it, goal))?,
        };
        if scene.is_ground(ancestor) {
            return Some(ancestor);
        }
        let has_gained = has_gained_bindings(scene, ancestor);
        if has_gained && !self.is_goal_pure(scene, ancestor) {
            return None;
        }
        // All that Prolog would get from the goal are instances of the ancestor's answers so far.
        let is_last_call = scene.call(scene.id).run == scene.call(ancestor).run;
        let are_copies = flag.likeness == Likeness::SameGoals
            || !answers.has_any(scene.machine, ancestor)
            || !has_gained && is_last_call;
        (are_copies || self.is_continuation_pure(scene.machine)).then_some(ancestor)
    }

    fn is_goal_pure(&mut self, scene: &mut Scene, id: CallId) -> bool {
        let goal = scene.goal(id);
        self.is_pure(scene.machine, goal.term.view())
    }

    /// Whether all is pure that will see the selected goal's bindings. Nothing beyond a negation does.
    fn is_continuation_pure(&mut self, machine: &Machine) -> bool {
        // A binding may wake any goal.
        if machine.has_attributes() {
            return false;
        }
        let waiting = machine.continuation();
        let mut waiting = waiting.take_while(|it| !matches!(it, Waiting::Negation));
        waiting.all(|waiting| match waiting {
            Waiting::Goal(goals) => {
                let goals = machine.terms().snapshot(goals, machine.largest_goal());
                goals.whole && self.is_pure(machine, goals.term.view())
            }
            Waiting::Code(site) => {
                let site = machine.site(site);
                let whole = site.clause.term.view();
                let body = whole.split(Atom::NECK).map_or(whole, |[_, body]| body);
                site.scope == Scope::User && self.is_pure(machine, body)
            }
            Waiting::Condition { .. } | Waiting::Woken => false,
            Waiting::Exit(_) | Waiting::Negation | Waiting::Other => true,
        })
    }

    fn is_pure(&mut self, machine: &Machine, body: Term) -> bool {
        if std::mem::replace(&mut self.changed, machine.last_user_change()) != self.changed {
            self.known.clear();
        }
        let mut callees = Vec::new();
        is_pure_itself(machine, body, &mut callees)
            && callees.into_iter().all(|callee| {
                *(self.known.entry(callee)).or_insert_with(|| reaches_only_pure(machine, callee))
            })
    }
}

fn reaches_only_pure(machine: &Machine, start: ProcedureId) -> bool {
    let (mut pending, mut seen) = (vec![start], FxHashSet::default());
    while let Some(procedure) = pending.pop() {
        if seen.insert(procedure)
            && !(machine.rules(procedure).iter())
                .all(|rule| is_pure_itself(machine, rule.body_term(), &mut pending))
        {
            return false;
        }
    }
    true
}

/// Whether a body is pure if the user's predicates that it calls are. It adds those to `callees`.
fn is_pure_itself(machine: &Machine, body: Term, callees: &mut Vec<ProcedureId>) -> bool {
    let mut bodies = vec![body];
    while let Some(body) = bodies.pop() {
        let mut as_data = 0;
        for call in calls(body) {
            let Some(called) = call.indicator else {
                return false;
            };
            if let Some([goal, _, _]) = call.goal.split(Atom::AT_SITE) {
                bodies.push(goal);
            } else if let Some(own) = machine.find_own(called) {
                callees.push(own);
            } else {
                match Record::of(called).filter(|record| record.logic() <= Logic::Moded) {
                    None => return false,
                    Some(record) if record.goals.is_empty() => {}
                    Some(_) => continue,
                }
            }
            as_data += commitments(call.goal);
        }
        if commitments(body) != as_data {
            return false;
        }
    }
    true
}

/// How many cuts, negations and conditions are written in a term.
fn commitments(term: Term) -> usize {
    let written = term.symbols().iter().filter_map(|it| it.indicator());
    let commits = |&Indicator { name, arity }: &Indicator| {
        matches!(
            (name, arity),
            (Atom::CUT, 0) | (Atom::NOT, 1) | (Atom::ARROW | Atom::SOFT_ARROW, 2)
        )
    };
    written.filter(commits).count()
}

/// Whether a goal is no longer a variant of what was called, as far as can be told.
fn has_gained_bindings(scene: &mut Scene, id: CallId) -> bool {
    let (called, machine) = (scene.goal(id), &*scene.machine);
    let name = machine.procedure(scene.call(id).procedure).indicator.name;
    let arguments = scene.ancestry().arguments(id);
    let now = (machine.terms()).snapshot_of(name, arguments, machine.largest_goal());
    !now.whole || now.term != called.term
}
