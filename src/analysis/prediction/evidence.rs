//! What a walk has shown, for the user.

use rustc_hash::FxHashMap;

use super::explorer::Explorer;
use super::sketch::Sketch;
use super::stop::Stop;
use crate::analysis::Query;
use crate::analysis::example::{fill_inputs, link};
use crate::analysis::store::{Cell, Detached, Id, TooLarge};
use crate::analysis::termination::FiniteTree;
use crate::loops::Link;
use crate::loops::tree::Tree;
use crate::term::{Atom, FlatTerm, Symbol};

impl Explorer<'_> {
    /// Walks the tree, and draws it.
    pub fn tree(mut self) -> Tree {
        self.branch.sketch = Some(Sketch::new(&self.branch.problem.operators));
        let (stop, Some(mut sketch)) = (self.walk(), self.branch.sketch) else {
            return Tree::default();
        };
        if let Err(Stop::Loop(calls)) = &stop {
            sketch.mark_loop(calls);
        }
        sketch.finish(matches!(stop, Err(Stop::GiveUp(..))))
    }

    /// What the walk claims, if it has come to its end and left nothing out.
    pub fn finite_tree(&self) -> FiniteTree {
        let depth = self.branch.calls.depth;
        FiniteTree { depth }
    }

    /// What a finite tree takes for granted.
    pub fn caveats(&self) -> impl Iterator<Item = String> {
        let undefined = self.undefined.map(|it| {
            format!("this assumes that calling {it}, which is not defined, raises an error")
        });
        let cyclic = "this assumes the occurs check, which failed on the way: without it a cyclic term is built";
        let cyclic = self.branch.store.occurs_check_failed.then(|| cyclic.into());
        undefined.into_iter().chain(cyclic)
    }

    /// The queries of the mode whose inputs have the shapes that this branch assumes, and one of them.
    pub fn example(&mut self) -> Result<(Query, FlatTerm), TooLarge> {
        let goal = self.query.goal.view();
        // The query's variables are the first cells.
        let kept = |var| self.query.is_input(var).then_some(var as Id);
        let kept: Vec<_> = (0..goal.var_bound()).map(kept).collect();
        let term = self.branch.store.import(goal, &kept)?;
        let (goal, cells) = self.branch.store.export(term)?;
        let input = |var: u32| match self.branch.store.get(cells[var as usize]).1 {
            Cell::Input(input) => Some(input),
            _ => None,
        };
        let number = |symbol: &Symbol| match *symbol {
            Symbol::Var(var) if let Some(it) = input(var).and_then(|it| it.quantity) => {
                // A small number that may well pass its tests.
                Symbol::Int(i64::from(it.tested[0] > 0) - i64::from(it.tested[1] > 0))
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
    pub fn chain(&mut self, repeating: &[usize]) -> Result<Vec<Link>, TooLarge> {
        let newest = self.branch.calls.len().checked_sub(1);
        let places: Vec<_> = self.branch.calls.ancestors(newest).collect();
        let mut goals = Vec::new();
        for &place in &places {
            self.branch.store.undo(self.branch.calls[place].selected);
            goals.push((
                place,
                self.branch
                    .store
                    .detach(self.branch.calls[place].goal.term)?,
            ));
        }
        let mut numbers = FxHashMap::default();
        let mut name = |input: Id| {
            let next = numbers.len() + 1;
            Atom::new(&format!("I{}", numbers.entry(input).or_insert(next)))
        };
        let mut chain = Vec::new();
        for (place, Detached { term, inputs }) in goals.into_iter().rev() {
            let call = &self.branch.calls[place];
            let clause = call.applied().map(|clause| (call.clause + 1, clause));
            chain.push(Link {
                var_names: inputs.into_iter().map(|it| it.map(&mut name)).collect(),
                repeats: repeating.contains(&place),
                negated: call.goal.negated,
                ..link(chain.len(), term, self.branch.location(&call.goal), clause)
            });
        }
        Ok(chain)
    }
}
