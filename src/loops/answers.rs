//! Which ancestors have given an answer with a variable in it. That bears on what pruning may lose.
//!
//! The goals of a run exit together. Neighbours that differ only in constants are a *group*, whose
//! answers are open or not alike, and a goal that has had an open answer is not looked at again. So a
//! generator's answer costs little however deep it lies.

use super::checks::Notes;
use crate::machine::{Ancestry, CallId, Machine, Measure};

/// A larger answer counts as open.
const LARGEST_ANSWER: usize = 512;

#[derive(Clone, Copy, Default)]
struct Member {
    leader: Option<CallId>,
    /// For the leader: the innermost member that has had an open answer, by its birth.
    opened: u64,
    /// For the leader: the nearest goal above it that may not have had one.
    above: Option<CallId>,
}

#[derive(Default)]
pub struct OpenAnswers(Notes<Member>);

impl OpenAnswers {
    /// Whether a goal has exited with an answer that has a variable or is large.
    pub fn has_any(&self, machine: &Machine, id: CallId) -> bool {
        let leader = self.0.get(machine, id).and_then(|member| member.leader);
        leader.is_some_and(|it| self.member(machine, it).opened >= machine.ancestry()[id].born)
    }

    /// Looks at the answer with which a goal and its run above it are about to exit.
    pub fn note(&mut self, machine: &mut Machine, innermost: CallId) {
        self.form_groups(machine, innermost);
        let (mut next, mut below) = (Some(innermost), None);
        while let Some(id) = next {
            let leader = self.member(machine, id).leader.unwrap_or(id);
            let (mut group, born) = (self.member(machine, leader), machine.ancestry()[id].born);
            if group.opened < born && is_open(machine, id) {
                group.opened = born;
                self.0.set(machine, leader, group);
            }
            next = group.above;
            match below.filter(|_| group.opened >= born) {
                Some(below) => {
                    let (above, member) = (next, self.member(machine, below));
                    self.0.set(machine, below, Member { above, ..member });
                }
                None => below = Some(leader),
            }
        }
    }

    fn member(&self, machine: &Machine, id: CallId) -> Member {
        self.0.get(machine, id).copied().unwrap_or_default()
    }

    fn form_groups(&mut self, machine: &Machine, innermost: CallId) {
        let ancestry = machine.ancestry();
        let in_run = |all: &Ancestry, id| all[id].parent.filter(|_| all[id].run != id);
        for &id in self.0.lacking(machine, innermost, in_run).iter().rev() {
            let above = in_run(ancestry, id);
            let is_like = |&other: &CallId| {
                let mut pairs = ancestry.arguments(id).iter().zip(ancestry.arguments(other));
                ancestry[id].procedure == ancestry[other].procedure
                    && pairs.all(|(a, b)| a == b || a.is_constant() && b.is_constant())
            };
            let joined = (above.filter(is_like)).and_then(|it| self.member(machine, it).leader);
            let (leader, opened) = (joined.or(Some(id)), 0);
            let member = Member {
                leader,
                opened,
                above,
            };
            self.0.set(machine, id, member);
        }
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

fn is_open(machine: &mut Machine, id: CallId) -> bool {
    let procedure = machine.ancestry()[id].procedure;
    let mut all = Measure::of_procedure(procedure);
    for index in 0..machine.ancestry().arguments(id).len() {
        all.append(&machine.measure(machine.ancestry().arguments(id)[index]));
    }
    if all.is_regular() {
        return !all.is_ground || all.size as usize > LARGEST_ANSWER;
    }
    let (name, arguments) = (
        machine.procedure(procedure).indicator.name,
        machine.ancestry().arguments(id),
    );
    let answer = machine.terms().snapshot_of(name, arguments, LARGEST_ANSWER);
    !answer.whole || !answer.vars.is_empty()
}
