//! Whether pruning a goal may lose answers.
//!
//! Poole and Goebel, and Bol, Apt and Klop, show that an earlier, more general call finds whatever the
//! pruned goal would, or an answer that is more general. They speak of pure programs. A goal such as
//! `var/1` breaks the argument twice: the general call may take another way than the special one, and
//! what waits for the answer may refuse the general one and take its instance.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Likeness;
use super::branch::StepId;
use super::checks::Flag;
use super::enforcer::Case;
use super::goal::largest;
use crate::machine::{Machine, ProcedureId, Scope, Waiting};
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
    /// The earlier step that finds all that a flagged goal would, if there is one.
    pub fn stand_in(&mut self, machine: &Machine, case: Case, flag: &Flag) -> Option<StepId> {
        let (branch, goal) = (case.branch, flag.goal());
        let earlier = &flag.steps[..flag.steps.len() - 1];
        let ancestor = match flag.likeness {
            Likeness::SameGoals if !branch[earlier[0]].active => return Some(earlier[0]),
            Likeness::SameGoals => earlier[0],
            Likeness::MoreGoals
                if self.is_pure(machine, branch[goal].goal().term.view())
                    && self.is_continuation_pure(machine) =>
            {
                return Some(earlier[0]);
            }
            _ => *(earlier.iter())
                .rfind(|&&it| branch[it].active && branch.are_identical(machine, it, goal))?,
        };
        let has_gained = branch.has_gained_bindings(machine, ancestor);
        if has_gained && !self.is_pure(machine, branch[ancestor].goal().term.view()) {
            return None;
        }
        // All that Prolog would get from the goal are instances of the ancestor's answers so far.
        let are_copies = flag.likeness == Likeness::SameGoals
            || !branch[ancestor].has_open_answer
            || !has_gained && is_last_call(machine, ancestor);
        (are_copies || self.is_continuation_pure(machine)).then_some(ancestor)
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
                let goals = machine.terms().snapshot(goals, largest(machine));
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

/// Whether each answer of the selected goal is at once an answer of its ancestor.
fn is_last_call(machine: &Machine, ancestor: StepId) -> bool {
    let is_inner_exit = |it: &Waiting| matches!(*it, Waiting::Exit(id) if id != ancestor.0);
    let next = machine.continuation().find(|it| !is_inner_exit(it));
    matches!(next, Some(Waiting::Exit(_)))
}
