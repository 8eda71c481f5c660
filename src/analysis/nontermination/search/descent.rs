//! Derivations that end in a loop of their own, or at a goal that is known to have one.

use super::derivation::Derivation;
use super::narrowing::{Narrowing, narrow, start};
use super::neutral::close_any;
use crate::analysis::Query;
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::check::{Definite, Diverges};
use crate::analysis::nontermination::proof::{Kind, Pattern, Recurrence};
use crate::analysis::store::{Cell, NOW};
use crate::term::Indicator;

/// The goals of a predicate that are known to diverge.
pub type Lemmas<'f, 'k> = &'f dyn Fn(Indicator) -> &'k [Diverges];

pub struct Derived<'k> {
    /// With a lemma, its pattern is the lemma's goal, and has no way back.
    pub proof: Recurrence,
    pub lemma: Option<&'k Diverges>,
    choices: Vec<usize>,
}

pub fn derive<'k>(
    program: &Definite,
    query: &Query,
    lemmas: Lemmas<'_, 'k>,
    fuel: &Fuel,
) -> Option<Derived<'k>> {
    narrow(program, query, fuel, |narrowing| finish(narrowing, lemmas))
}

/// Takes the same steps from another query.
pub fn repeat<'k>(
    program: &Definite,
    query: &Query,
    found: &Derived,
    lemmas: Lemmas<'_, 'k>,
    fuel: &Fuel,
) -> Option<Derived<'k>> {
    let (mut derivation, inputs) = start(program, query, fuel)?;
    derivation.follow(&found.choices)?;
    let (derivation, inputs) = (&derivation, &inputs[..]);
    finish(
        Narrowing {
            derivation,
            query,
            inputs,
        },
        lemmas,
    )
}

fn finish<'k>(narrowing: Narrowing, lemmas: Lemmas<'_, 'k>) -> Option<Derived<'k>> {
    let Narrowing {
        derivation, query, ..
    } = narrowing;
    let (selected, store) = (derivation.selected()?, &derivation.store);
    let known = lemmas(selected.written.term.indicator()?).iter();
    let mut fitting = known.filter(|it| !store.clashes(selected.term, it.goal().view()));
    let (proof, lemma) = fitting
        .find_map(|lemma| Some((descend(derivation, query, lemma)?, Some(lemma))))
        .or_else(|| Some((close_any(narrowing)?, None)))?;
    let choices = derivation.choices();
    Some(Derived {
        proof,
        lemma,
        choices,
    })
}

/// Chooses the inputs so that the selected goal is at least as general as the lemma's.
fn descend(found: &Derivation, query: &Query, lemma: &Diverges) -> Option<Recurrence> {
    let (program, fuel, goal) = (found.program, found.store.fuel, lemma.goal());
    let ((mut derivation, inputs), stem) = (start(program, query, fuel)?, found.choices());
    derivation.follow(&stem)?;
    let (selected, store) = (derivation.selected()?.term, &mut derivation.store);
    let cells: Vec<_> = (0..goal.view().var_bound())
        .map(|_| Some(store.add(Cell::Rigid)))
        .collect();
    let wanted = store.import(goal.view(), &cells).ok()?;
    store.unify(wanted, selected, NOW).ok()?.then_some(())?;
    let (derivation, inputs) = (&derivation, &inputs[..]);
    let proof = Recurrence {
        witness: Narrowing {
            derivation,
            query,
            inputs,
        }
        .witness()?,
        stem,
        pattern: Pattern::new(goal.view(), &vec![Kind::Free; cells.len()]),
        cases: vec![Vec::new()],
    };
    Diverges::new(program, query, &proof, Some(lemma), fuel).map(|_| proof)
}
