//! Chains of ancestors, with the user's names for their variables.

use super::{Written, place};
use crate::arrange::Arrange;
use crate::loops::branch::{Branch, Step, StepId};
use crate::loops::{AppliedClause, Link};
use crate::machine::Machine;
use crate::term::{Atom, FlatTerm, Symbol, Term};

/// A chain keeps this many links at each end, and all that repeat.
pub const KEPT: usize = 2000;

/// The ancestors of the last of the `matched` steps, and those steps, which are in order.
pub fn chain(machine: &Machine, branch: &Branch, matched: &[StepId]) -> Vec<Link> {
    let mut ids: Vec<_> = matched
        .last()
        .into_iter()
        .flat_map(|&last| branch.lineage(last))
        .collect();
    if ids.len() > 2 * KEPT {
        ids.drain(KEPT..ids.len() - KEPT);
    }
    ids.extend(matched);
    ids.arrange();
    ids.dedup();
    let mut query_names = Vec::new();
    let links = ids.iter().enumerate().map(|(index, &id)| {
        let step = &branch[id];
        let applied = step.clause.clone();
        let next = ids.get(index + 1).map(|&next| &branch[next]);
        query_names.extend(step.entry.names.iter().map(|&(_, name)| name));
        Link {
            depth: step.depth as usize,
            goal: step.goal().term.clone(),
            var_names: names(machine, step, &query_names),
            constraints: step.goal().told_constraints(),
            repeats: matched.binary_search(&id).is_ok(),
            has_answered: step.exits > 0,
            negated: step.entry.negated,
            library: step.library,
            call: place(machine, step.site),
            clause: applied.or_else(|| calling_clause(machine, step, next?)),
        }
    });
    links.collect()
}

/// An outer watch does not hear of clauses, but the place of a child's call tells.
fn calling_clause(machine: &Machine, parent: &Step, child: &Step) -> Option<AppliedClause> {
    const MOST_CLAUSES: usize = 1000;
    let written = Written::at(machine, child.site?)?;
    let location = written.clause.location.clone()?;
    if machine.procedure(parent.procedure).clause_count() > MOST_CLAUSES {
        return None;
    }
    let clauses = machine.clauses(parent.procedure);
    let index = (clauses.iter()).position(|own| own.location.as_ref() == Some(&location))?;
    Some(AppliedClause {
        number: index + 1,
        location: Some(location),
        source: Some(written.clause),
    })
}

/// A chain of one goal whose ancestors were not recorded. `written` may say where it was called.
pub fn lone_link(goal: FlatTerm, library: bool, written: Option<&Written>) -> Link {
    let mut var_names = vec![None; goal.view().var_bound() as usize];
    if let Some(written) = written {
        name_as_written(goal.view(), written, &[], &mut var_names);
    }
    Link {
        depth: 0,
        goal,
        var_names,
        constraints: Vec::new(),
        repeats: true,
        has_answered: false,
        negated: false,
        library,
        call: written.and_then(|written| written.clause.locate(written.goal())),
        clause: None,
    }
}

/// The query's names, and else those of the clause in which the goal was written.
fn names(machine: &Machine, step: &Step, query_names: &[Atom]) -> Vec<Option<Atom>> {
    let goal = step.goal().term.view();
    let mut names = vec![None; goal.var_bound() as usize];
    for &(var, name) in &step.entry.names {
        names[var as usize].get_or_insert(name);
    }
    if let Some(written) = step.site.and_then(|site| Written::at(machine, site)) {
        name_as_written(goal, &written, query_names, &mut names);
    }
    names
}

/// Names each variable that stands where one was written, unless that name means another.
fn name_as_written(goal: Term, written: &Written, reserved: &[Atom], names: &mut [Option<Atom>]) {
    let mut pending = vec![(written.goal(), goal)];
    while let Some((pattern, term)) = pending.pop() {
        match (pattern.root(), term.root()) {
            (&Symbol::Var(theirs), &Symbol::Var(ours)) => {
                let name = written.clause.var_name(theirs);
                let is_free =
                    name.is_some_and(|name| !reserved.contains(&name)) && !names.contains(&name);
                if is_free && names[ours as usize].is_none() {
                    names[ours as usize] = name;
                }
            }
            (a, b) if a.same_label(b) => pending.extend(pattern.args().zip(term.args())),
            _ => {}
        }
    }
}
