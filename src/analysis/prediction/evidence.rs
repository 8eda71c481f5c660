//! What a walk has shown, for the user.

use rustc_hash::FxHashMap;

use super::Obstacle;
use super::explorer::Explorer;
use super::store::{Cell, Detached, Id};
use crate::analysis::Query;
use crate::analysis::example::{fill_inputs, link};
use crate::loops::Link;
use crate::term::{Atom, FlatTerm, Symbol};

impl Explorer<'_> {
    /// What a finite tree takes for granted.
    pub(super) fn caveats(&self) -> impl Iterator<Item = String> {
        let undefined = self.undefined.map(|it| {
            format!("this assumes that calling {it}, which is not defined, raises an error")
        });
        let cyclic = "this assumes the occurs check, which failed on the way: without it a cyclic term is built";
        let cyclic = self.store.occurs_check_failed.then(|| cyclic.into());
        undefined.into_iter().chain(cyclic)
    }

    /// The queries of the mode whose inputs have the shapes that this branch assumes, and one of them.
    pub(super) fn example(&mut self) -> Result<(Query, FlatTerm), Obstacle> {
        let goal = self.query.goal.view();
        // The query's variables are the first cells.
        let kept = |var| self.query.is_input(var).then_some(var as Id);
        let kept: Vec<_> = (0..goal.var_bound()).map(kept).collect();
        let term = self.store.import(goal, &kept)?;
        let (goal, cells) = self.store.export(term)?;
        let input = |var: u32| match self.store.get(cells[var as usize]).1 {
            Cell::Input(input) => Some(input),
            _ => None,
        };
        let number = |symbol: &Symbol| match *symbol {
            Symbol::Var(var) if let Some(it) = input(var).and_then(|it| it.quantity) => {
                Symbol::Int(it.example())
            }
            _ => symbol.clone(),
        };
        let example = FlatTerm::from_symbols(goal.symbols().iter().map(number).collect());
        let example = fill_inputs(example.view(), |var| input(var).is_some());
        let inputs = (0..cells.len() as u32)
            .filter(|&var| input(var).is_some())
            .collect();
        Ok((Query { goal, inputs }, example))
    }

    /// The newest call and its ancestors as they were when selected. This undoes the branch.
    pub(super) fn chain(&mut self, repeating: &[usize]) -> Result<Vec<Link>, Obstacle> {
        let newest = self.calls.len().checked_sub(1);
        let places: Vec<_> = self.ancestors(newest).collect();
        let mut goals = Vec::new();
        for &place in &places {
            self.store.undo(self.calls[place].selected);
            goals.push((place, self.store.detach(self.calls[place].goal.term)?));
        }
        let mut numbers = FxHashMap::default();
        let mut name = |input: Id| {
            let next = numbers.len() + 1;
            Atom::new(&format!("I{}", numbers.entry(input).or_insert(next)))
        };
        let mut chain = Vec::new();
        for (place, Detached { term, inputs }) in goals.into_iter().rev() {
            let call = &self.calls[place];
            let clause = call.applied().map(|clause| (call.clause + 1, clause));
            chain.push(Link {
                var_names: inputs.into_iter().map(|it| it.map(&mut name)).collect(),
                repeats: repeating.contains(&place),
                negated: call.goal.negated,
                ..link(chain.len(), term, self.location(&call.goal), clause)
            });
        }
        Ok(chain)
    }
}
