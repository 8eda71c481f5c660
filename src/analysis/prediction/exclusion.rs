//! The shapes that a cut has taken away from the inputs.

use rustc_hash::FxHashMap;

use crate::analysis::store::{Cell, Id, Mark, Store, TooLarge};
use crate::term::{Atom, FlatTerm, Symbol};

/// These inputs do not have these shapes all at once.
pub struct Exclusion {
    inputs: Vec<Id>,
    shapes: FlatTerm,
    /// For each variable of the shapes, the input that it must equal, or none if anything will do.
    fixed: Vec<Option<Id>>,
}

impl Exclusion {
    /// Rules out what has been assumed since the mark.
    pub fn since(mark: Mark, store: &mut Store) -> Result<Exclusion, TooLarge> {
        let mut was_input = FxHashMap::default();
        store.fuel.spend(store.changes(mark).len());
        for (id, old) in store.changes(mark) {
            was_input
                .entry(*id)
                .or_insert(matches!(old, Cell::Input(_)));
        }
        let is_old_input = |&id: &Id| id < mark.cells && was_input.get(&id).is_none_or(|&it| it);
        let changed = was_input.keys().copied().filter(is_old_input);
        let inputs: Vec<Id> = changed.filter(|&id| store.get(id).0 != id).collect();
        let tuple = store.compound(Atom::COMMA, &inputs);
        let (shapes, variables) = store.export(tuple)?;
        let fixed = variables
            .into_iter()
            .map(|id| Some(id).filter(is_old_input));
        Ok(Exclusion {
            inputs,
            shapes,
            fixed: fixed.collect(),
        })
    }

    pub fn is_violated(&self, store: &mut Store) -> Result<bool, TooLarge> {
        let mut values = self.fixed.clone();
        let mut pending: Vec<Id> = self.inputs.iter().rev().copied().collect();
        for symbol in &self.shapes.symbols()[1..] {
            let Some(id) = pending.pop() else { break };
            store.fuel.spend(1);
            let agrees = match (symbol, store.get(id)) {
                (&Symbol::Var(var), _) => match values[var as usize].replace(id) {
                    Some(earlier) => store.export(earlier)? == store.export(id)?,
                    None => true,
                },
                (_, (id, &Cell::Functor(functor))) => {
                    pending.extend((id + 1..id + 1 + functor.arity as usize).rev());
                    symbol.indicator() == Some(functor)
                }
                (_, (_, Cell::Constant(constant))) => symbol == constant,
                _ => false,
            };
            if !agrees {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
