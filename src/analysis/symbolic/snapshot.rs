//! A copy of a term that outlives backtracking.

use rustc_hash::FxHashMap;

use super::terms::{Id, Node, Terms};
use crate::term::{Builder, FlatTerm, Symbol};

/// The most symbols in a copy. Sharing can hide exponentially many.
const MAX_SYMBOLS: usize = 200_000;

/// A term, and what each of its variables is: an unknown part, or a cell that is unbound.
pub struct Snapshot {
    pub term: FlatTerm,
    pub leaves: Vec<(Id, Node)>,
}

impl Snapshot {
    /// `read` follows a term's bindings.
    pub fn new(term: Id, mut read: impl FnMut(Id) -> Option<(Id, Node)>) -> Option<Snapshot> {
        let (mut builder, mut pending) = (Builder::new(), vec![term]);
        let (mut leaves, mut numbers) = (Vec::new(), FxHashMap::default());
        while let Some(id) = pending.pop() {
            match read(id).filter(|_| builder.position() < MAX_SYMBOLS)? {
                (_, Node::Compound(name, args)) => {
                    builder.open(name, args.len() as u32);
                    pending.extend(args.iter().rev());
                }
                (_, Node::Constant(constant)) => builder.leaf(constant),
                (id, node) => {
                    let key = if let Node::Parameter(it) = node {
                        Ok(it)
                    } else {
                        Err(id)
                    };
                    builder.leaf(Symbol::Var(*numbers.entry(key).or_insert_with(|| {
                        leaves.push((id, node));
                        leaves.len() as u32 - 1
                    })));
                }
            }
        }
        let term = builder.finish();
        Some(Snapshot { term, leaves })
    }

    pub fn cells(&self) -> Vec<Id> {
        self.leaves.iter().map(|it| it.0).collect()
    }

    pub fn unbound(&self) -> impl Iterator<Item = Id> {
        let unbound = self.leaves.iter().filter(|it| it.1 == Node::Unbound);
        unbound.map(|it| it.0)
    }

    /// The term with the same unknown parts and new variables.
    pub fn copy(&self, terms: &mut Terms) -> Option<Id> {
        let cells: Vec<_> = self
            .leaves
            .iter()
            .map(|it| terms.add(it.1.clone()))
            .collect();
        terms.import(self.term.view(), &cells)
    }
}
