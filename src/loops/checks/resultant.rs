//! A node of the derivation as one term: the query's instance, and the goals still to be proved.

use super::Scene;
use crate::machine::{CallId, Cell, Waiting};
use crate::term::{Atom, FlatTerm, Term, atom};

/// `'$node'(Instance, Goal...)`, unless it is too large or partly out of sight.
///
/// Beyond a negation or a condition the goals are no plain conjunction. They join the query's
/// instance, since only nodes that agree on all of them are comparable.
pub fn resultant(scene: &mut Scene) -> Option<FlatTerm> {
    let (mut goals, mut instance) = (Vec::new(), scene.known.query.clone());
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
                instance.extend(scene.ancestry().arguments(CallId::at(caller as usize)));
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
        .procedure(machine.ancestry()[scene.id].procedure)
        .indicator
        .name;
    let arguments = machine.ancestry().arguments(scene.id).to_vec();
    let selected = machine.new_compound(name, &arguments);
    goals.splice(0..0, [machine.new_list(instance), selected]);
    let node = machine
        .terms()
        .snapshot_of(atom!("$node"), &goals, machine.largest_goal());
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
