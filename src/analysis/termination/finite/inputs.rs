//! Terms whose inputs have the shapes that the case gives them.

use rustc_hash::FxHashMap;

use super::case::{Input, Shape};
use super::run::Run;
use crate::analysis::symbolic::{Id, Node};
use crate::program::Clause;
use crate::term::{Builder, FlatTerm, Symbol};

/// The most symbols in a copy. Sharing can hide exponentially many.
const MAX_SYMBOLS: usize = 200_000;

/// A term, and what each of its variables is: an input with no shape, or a cell that is unbound.
pub struct Snapshot {
    pub term: FlatTerm,
    pub leaves: Vec<(Id, Option<Input>)>,
}

impl Snapshot {
    pub fn cells(&self) -> Vec<Id> {
        self.leaves.iter().map(|it| it.0).collect()
    }

    pub fn unbound(&self) -> impl Iterator<Item = Id> {
        self.leaves
            .iter()
            .filter(|it| it.1.is_none())
            .map(|it| it.0)
    }
}

impl Run<'_> {
    pub fn new_input(&mut self) -> Id {
        let input = self.case.new_inputs(1).start;
        self.terms.add(Node::Parameter(input))
    }

    /// The term, with its shape in place of an input that has one.
    pub fn open(&mut self, mut id: Id) -> Id {
        while let Node::Parameter(input) = self.terms.node(id)
            && let Some(shape) = self.case.shapes.get(input)
        {
            let node = match shape.clone() {
                Shape::Equal(other) => Node::Parameter(other),
                Shape::Constant(constant) => Node::Constant(constant),
                Shape::Compound(name, parts) => {
                    let parts = parts.map(|it| self.terms.add(Node::Parameter(it)));
                    Node::Compound(name, parts.collect())
                }
            };
            id = self.terms.add(node);
        }
        self.terms.resolve(id)
    }

    /// With the occurs check. If it may not bind, this is `==`.
    pub fn unify(&mut self, left: Id, right: Id, may_bind: bool) -> Option<bool> {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            self.terms.fuel.spend(1)?;
            let (left, right) = (self.open(left), self.open(right));
            let agree = match (self.terms.node(left), self.terms.node(right)) {
                _ if left == right => true,
                (Node::Unbound, _) => may_bind && self.terms.bind(left, right)?,
                (_, Node::Unbound) => may_bind && self.terms.bind(right, left)?,
                (Node::Compound(name, args), Node::Compound(other, others)) => {
                    pending.extend(args.iter().copied().zip(others.iter().copied()).rev());
                    name == other && args.len() == others.len()
                }
                (left, right) if left == right => true,
                (&Node::Parameter(input), _) => {
                    pending.push((left, right));
                    self.shape_after(input, right)?
                }
                (_, &Node::Parameter(input)) => {
                    pending.push((left, right));
                    self.shape_after(input, left)?
                }
                _ => false,
            };
            if !agree {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Asks whether the input begins as the term does.
    fn shape_after(&mut self, input: Input, term: Id) -> Option<bool> {
        if self
            .snapshot(term)?
            .leaves
            .iter()
            .any(|it| it.1 == Some(input))
        {
            return Some(false);
        }
        let shape = match self.terms.node(term) {
            Node::Parameter(other) => Shape::Equal(*other),
            Node::Constant(constant) => Shape::Constant(constant.clone()),
            Node::Compound(name, args) => Shape::Compound(*name, self.case.new_inputs(args.len())),
            _ => return None,
        };
        self.case
            .has(input, shape, self.choices.len(), self.terms.fuel)
    }

    pub fn snapshot(&mut self, term: Id) -> Option<Snapshot> {
        let (mut builder, mut pending) = (Builder::new(), vec![term]);
        let (mut leaves, mut numbers) = (Vec::new(), FxHashMap::default());
        while let Some(id) = pending.pop() {
            self.terms
                .fuel
                .spend(1)
                .filter(|()| builder.position() < MAX_SYMBOLS)?;
            let id = self.open(id);
            let mut variable = |input: Option<Input>| {
                Symbol::Var(*numbers.entry(input.ok_or(id)).or_insert_with(|| {
                    leaves.push((id, input));
                    leaves.len() as u32 - 1
                }))
            };
            match self.terms.node(id) {
                Node::Compound(name, args) => {
                    builder.open(*name, args.len() as u32);
                    pending.extend(args.iter().rev());
                }
                Node::Constant(constant) => builder.leaf(constant.clone()),
                Node::Parameter(input) => builder.leaf(variable(Some(*input))),
                _ => builder.leaf(variable(None)),
            }
        }
        let term = builder.finish();
        Some(Snapshot { term, leaves })
    }

    /// The term with the same inputs and new variables.
    pub fn copy(&mut self, Snapshot { term, leaves }: &Snapshot) -> Option<Id> {
        let node = |leaf: &(Id, Option<Input>)| leaf.1.map_or(Node::Unbound, Node::Parameter);
        let cells: Vec<_> = leaves.iter().map(|it| self.terms.add(node(it))).collect();
        self.terms.import(term.view(), &cells)
    }

    /// Unifies a clause's head with a goal, and gives the clause's variables if that succeeds. Where
    /// a variable first meets a part of the goal, it needs no occurs check.
    pub fn unify_head(&mut self, clause: &Clause, goal: Id) -> Option<Option<Vec<Id>>> {
        let mut values = vec![Node::Unbound; clause.term.view().var_bound() as usize];
        let (mut pending, mut left_over) = (vec![(clause.head(), goal)], Vec::new());
        while let Some((part, id)) = pending.pop() {
            self.terms.fuel.spend(1)?;
            match (part.root(), self.terms.node(id)) {
                (&Symbol::Var(var), _) if values[var as usize] == Node::Unbound => {
                    values[var as usize] = Node::Bound(id);
                }
                (Symbol::Var(_), _) | (_, Node::Unbound | Node::Parameter(_)) => {
                    left_over.push((part, id))
                }
                (&Symbol::Struct { name, arity, .. }, Node::Compound(other, args))
                    if (name, arity as usize) == (*other, args.len()) =>
                {
                    pending.extend(part.args().zip(args.iter().copied()));
                }
                (symbol, Node::Constant(constant)) if symbol == constant => {}
                _ => return Some(None),
            }
        }
        let cells: Vec<_> = values.into_iter().map(|it| self.terms.add(it)).collect();
        for (part, id) in left_over {
            let part = self.terms.import(part, &cells)?;
            if !self.unify(part, id, true)? {
                return Some(None);
            }
        }
        Some(Some(cells))
    }
}
