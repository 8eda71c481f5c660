//! Terms whose inputs have the shapes that the case gives them.

use super::case::{Case, Input, Shape};
use crate::analysis::symbolic::{Id, Node, Run};

impl Run<'_, Case> {
    pub fn new_input(&mut self) -> Id {
        let input = self.own.new_inputs(1).start;
        self.terms.add(Node::Parameter(input))
    }

    /// The term, with its shape in place of an input that has one.
    pub fn shaped(&mut self, mut id: Id) -> Id {
        while let Node::Parameter(input) = self.terms.node(id)
            && let Some(shape) = self.own.shapes.get(input)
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
    pub fn equate(&mut self, left: Id, right: Id, may_bind: bool) -> Option<bool> {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            self.terms.fuel.spend(1)?;
            let (left, right) = (self.shaped(left), self.shaped(right));
            let agree = match (self.terms.node(left), self.terms.node(right)) {
                _ if left == right => true,
                (Node::Unbound, _) => may_bind && self.bind(left, right)?,
                (_, Node::Unbound) => may_bind && self.bind(right, left)?,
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

    fn bind(&mut self, var: Id, value: Id) -> Option<bool> {
        let is_bound = self.terms.bind(var, value)?;
        Some(is_bound && (!self.own.has_waiting || self.own.passes(self.choices.len())))
    }

    /// Asks whether the input begins as the term does.
    fn shape_after(&mut self, input: Input, term: Id) -> Option<bool> {
        let leaves = self.snapshot(term)?.leaves;
        if leaves.iter().any(|it| it.1 == Node::Parameter(input)) {
            return Some(false);
        }
        let shape = match self.terms.node(term) {
            Node::Parameter(other) => Shape::Equal(*other),
            Node::Constant(constant) => Shape::Constant(constant.clone()),
            Node::Compound(name, args) => Shape::Compound(*name, self.own.new_inputs(args.len())),
            _ => return None,
        };
        self.own
            .has(input, shape, self.choices.len(), self.terms.fuel)
    }
}
