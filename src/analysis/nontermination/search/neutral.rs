//! Loops in which a goal leads to one at least as general, apart from parts that cannot affect the
//! clauses applied (Payet and Mesnard, "Non-termination inference of logic programs", 2006).
//!
//! The paper infers neutral argument positions from binary unfoldings. Here the stretch of a
//! derivation between a goal and its ancestor is the binary clause, and neutral parts are found by
//! trial: whatever differs after a round becomes a parameter, and the round is taken again.

use super::derivation::Derivation;
use super::narrowing::{Narrowing, narrow};
use crate::analysis::Query;
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::check::Definite;
use crate::analysis::nontermination::proof::{Kind, Pattern, Recurrence};
use crate::analysis::store::{Cell, Id, NOW, Store};
use crate::term::{Builder, Symbol};

/// A goal is compared with this many ancestors of its procedure.
const MAX_ANCESTORS: usize = 8;
const MAX_WIDENINGS: usize = 8;

pub fn find_neutral_loop(program: &Definite, query: &Query, fuel: &Fuel) -> Option<Recurrence> {
    narrow(program, query, fuel, close_any)
}

/// Tries to repeat for ever what was done since some ancestor of the selected goal.
pub fn close_any(narrowing: Narrowing) -> Option<Recurrence> {
    let derivation = narrowing.derivation;
    let procedure = derivation.selected()?.written.callee?;
    let alike = |&step: &usize| derivation.steps[step].goal.written.callee == Some(procedure);
    let mut ancestors = derivation.ancestors().filter(alike).take(MAX_ANCESTORS);
    ancestors.find_map(|step| close(narrowing, procedure, step))
}

/// Tries to repeat for ever what was done since a step.
fn close(narrowing: Narrowing, procedure: usize, step: usize) -> Option<Recurrence> {
    let Derivation { program, store, .. } = narrowing.derivation;
    let cycle = narrowing.derivation.choices().split_off(step);
    let mut pattern = narrowing.goal(step)?;
    for _ in 0..MAX_WIDENINGS {
        let start = (procedure, pattern.goal.view());
        let cell = |store: &mut Store, var: usize| {
            (pattern.kinds[var] != Kind::Free).then(|| store.add(Cell::Rigid))
        };
        let mut round = Derivation::new(program, start, store.fuel, cell)?;
        round.follow(&cycle)?;
        let next = round.selected()?.term;
        let wider = widen(&pattern, &mut round.store, next)?;
        if wider == pattern {
            return narrowing.prove(step, pattern, vec![cycle]);
        }
        pattern = wider;
    }
    None
}

/// The pattern, with a new parameter wherever the goal cannot be instantiated to fit it.
fn widen(pattern: &Pattern, store: &mut Store, goal: Id) -> Option<Pattern> {
    let variables = store.mark().cells;
    for kind in &pattern.kinds {
        store.add(if *kind == Kind::Free {
            Cell::Rigid
        } else {
            Cell::Free
        });
    }
    let (mut builder, mut kinds) = (Builder::new(), pattern.kinds.clone());
    let mut pending = vec![(pattern.goal.view(), goal)];
    while let Some((part, id)) = pending.pop() {
        if let (functor, &Cell::Functor(it)) = store.get(id)
            && part.indicator() == Some(it)
        {
            builder.open(it.name, it.arity);
            let first = pending.len();
            pending.extend(part.args().zip(functor + 1..));
            pending[first..].reverse();
            continue;
        }
        let (mark, wanted) = (store.mark(), store.build(part, variables).ok()?);
        if store.unify(wanted, id, NOW).ok()? {
            builder.term(part);
        } else {
            store.undo(mark);
            builder.leaf(Symbol::Var(kinds.len() as u32));
            kinds.push(Kind::Any);
        }
    }
    Some(Pattern::new(builder.finish().view(), &kinds))
}
