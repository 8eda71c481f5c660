//! A node of the derivation as one term: the query's instance, and the goals still to be proved.

use super::Scene;
use crate::loops::branch::StepId;
use crate::loops::goal::largest;
use crate::machine::{Cell, Waiting};
use crate::term::{Atom, FlatTerm, Term, atom};

/// `'$node'(Instance, Goal...)`, unless it is too large or partly out of sight.
///
/// Beyond a negation or a condition the goals are no plain conjunction. They join the query's
/// instance, since only nodes that agree on all of them are comparable.
pub fn resultant(scene: &mut Scene) -> Option<FlatTerm> {
    let (mut goals, mut instance) = (Vec::new(), scene.query.to_vec());
    let (mut enclosed, mut in_library) = (false, false);
    for waiting in scene.machine.continuation() {
        match waiting {
            Waiting::Goal(rest) if enclosed => instance.push(rest),
            Waiting::Goal(rest) => goals.push(rest),
            Waiting::Condition { then } => instance.extend([Atom::ARROW.into(), then]),
            Waiting::Negation => instance.push(Atom::NOT.into()),
            Waiting::Woken => return None,
            Waiting::Code(_) => in_library = true,
            // Compiled library code holds nothing that its caller's arguments do not.
            Waiting::Exit(caller) if in_library => {
                instance.push(Cell::small(caller.into()));
                instance.extend(scene.branch.arguments(StepId(caller)));
                in_library = false;
            }
            Waiting::Exit(_) | Waiting::Other => {}
        }
        enclosed |= !matches!(
            waiting,
            Waiting::Goal(_) | Waiting::Exit(_) | Waiting::Other
        );
    }
    let machine = &mut *scene.machine;
    let name = machine
        .procedure(scene.branch[scene.id].procedure)
        .indicator
        .name;
    let selected = machine.new_compound(name, scene.branch.arguments(scene.id));
    goals.splice(0..0, [machine.new_list(instance), selected]);
    let node = machine
        .terms()
        .snapshot_of(atom!("$node"), &goals, largest(machine));
    machine.charge(node.term.symbols().len());
    let is_plain = !node.vars.iter().any(|&var| machine.is_attributed(var));
    (node.whole && is_plain && !in_library).then(|| without_conjunctions(node.term))
}

fn without_conjunctions(node: FlatTerm) -> FlatTerm {
    // A cycle could lead back to a conjunction.
    if node.view().is_cyclic() {
        return node;
    }
    let (mut pending, mut parts): (Vec<Term>, _) = (node.view().args().collect(), Vec::new());
    while let Some(part) = pending.pop() {
        match part.split::<2>(Atom::COMMA) {
            Some(both) => pending.extend(both),
            None if part.as_atom() == Some(Atom::TRUE) => {}
            None => parts.push(part),
        }
    }
    parts.reverse();
    FlatTerm::compound(atom!("$node"), &parts)
}
