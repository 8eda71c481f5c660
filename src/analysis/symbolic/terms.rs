//! The checkers' terms, in which a parameter stands for many terms at once.
//!
//! Throughout the checkers, `None` means that a question has no single answer for all of those
//! terms, or that the fuel ran out. Either way the proof is rejected.

use std::cmp::Ordering;

use super::arithmetic::Value;
use crate::analysis::fuel::Fuel;
use crate::term::{Atom, FlatTerm, Symbol, Term};

pub type Id = usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Unbound,
    Bound(Id),
    Constant(Symbol),
    Compound(Atom, Vec<Id>),
    /// The unknown term that this variable of the pattern, or this input, stands for.
    Parameter(usize),
    /// This free variable of the pattern, where it must stay unbound.
    Rigid(usize),
    /// An integer that depends on the round of the loop.
    Varying(Value),
}

impl Node {
    /// `None` too if the name is no type test.
    pub fn has_type(&self, test: &str) -> Option<bool> {
        let passed: &[&str] = match self {
            Node::Unbound => &["var"],
            Node::Compound(..) => &["nonvar", "compound"],
            Node::Constant(Symbol::Atom(_)) => &["nonvar", "atomic", "atom"],
            Node::Constant(Symbol::Float(_)) => &["nonvar", "atomic", "number"],
            Node::Constant(Symbol::Int(_) | Symbol::Big(_)) | Node::Varying(_) => {
                &["nonvar", "atomic", "number", "integer"]
            }
            Node::Constant(_) => &["nonvar", "atomic"],
            _ if matches!(test, "var" | "nonvar") => &["nonvar"],
            _ => return None,
        };
        let known = [
            "var", "nonvar", "compound", "atomic", "atom", "number", "integer",
        ];
        known.contains(&test).then(|| passed.contains(&test))
    }
}

#[derive(Clone, Copy)]
pub struct Mark {
    nodes: usize,
    trail: usize,
}

pub struct Terms<'a> {
    nodes: Vec<Node>,
    trail: Vec<Id>,
    pub fuel: &'a Fuel<'a>,
}

impl<'a> Terms<'a> {
    pub fn new(fuel: &'a Fuel<'a>) -> Terms<'a> {
        let (nodes, trail) = (Vec::new(), Vec::new());
        Terms { nodes, trail, fuel }
    }

    pub fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// An atom, if there are no arguments.
    pub fn compound(&mut self, name: Atom, args: Vec<Id>) -> Id {
        self.add(match args.is_empty() {
            true => Node::Constant(Symbol::Atom(name)),
            false => Node::Compound(name, args),
        })
    }

    pub fn variables(&mut self, count: u32) -> Vec<Id> {
        (0..count).map(|_| self.add(Node::Unbound)).collect()
    }

    pub fn import(&mut self, term: Term, variables: &[Id]) -> Option<Id> {
        self.fuel.spend(term.size())?;
        let mut done = Vec::new();
        for symbol in term.symbols().iter().rev() {
            let id = match *symbol {
                Symbol::Var(var) => *variables.get(var as usize)?,
                Symbol::Struct { name, arity, .. } => {
                    let args = done.drain(done.len() - arity as usize..).rev().collect();
                    self.add(Node::Compound(name, args))
                }
                Symbol::Back(_) => return None,
                _ => self.add(Node::Constant(symbol.clone())),
            };
            done.push(id);
        }
        done.pop()
    }

    /// Each with variables of its own.
    pub fn import_all(&mut self, terms: &[FlatTerm]) -> Option<Vec<Id>> {
        let import = |term: &FlatTerm| {
            let variables = self.variables(term.view().var_bound());
            self.import(term.view(), &variables)
        };
        terms.iter().map(import).collect()
    }

    pub fn resolve(&self, mut id: Id) -> Id {
        while let Node::Bound(next) = self.nodes[id] {
            id = next;
        }
        id
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[self.resolve(id)]
    }

    pub fn callable(&self, goal: Id) -> Option<(Atom, Vec<Id>)> {
        match self.node(goal) {
            Node::Constant(Symbol::Atom(name)) => Some((*name, Vec::new())),
            Node::Compound(name, args) => Some((*name, args.clone())),
            _ => None,
        }
    }

    /// Every part of a term that is not compound.
    pub fn leaves(&self, id: Id) -> Option<Vec<Id>> {
        let (mut leaves, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            self.fuel.spend(1)?;
            match self.node(id) {
                Node::Compound(_, args) => pending.extend(args),
                _ => leaves.push(self.resolve(id)),
            }
        }
        Some(leaves)
    }

    pub fn is_ground(&self, id: Id) -> Option<bool> {
        let mut leaves = self.leaves(id)?.into_iter();
        Some(leaves.all(|leaf| self.nodes[leaf] != Node::Unbound))
    }

    pub fn mark(&self) -> Mark {
        let (nodes, trail) = (self.nodes.len(), self.trail.len());
        Mark { nodes, trail }
    }

    pub fn undo(&mut self, mark: Mark) {
        for var in self.trail.drain(mark.trail..) {
            self.nodes[var] = Node::Unbound;
        }
        self.nodes.truncate(mark.nodes);
    }

    /// Whether the terms unify. Where only the occurs check stands in the way the answer is `None`,
    /// so that a proof holds with or without it.
    pub fn unify(&mut self, left: Id, right: Id) -> Option<bool> {
        let (mut pending, mut certain) = (vec![(left, right)], true);
        while let Some((left, right)) = pending.pop() {
            self.fuel.spend(1)?;
            let (left, right) = (self.resolve(left), self.resolve(right));
            let equal = match (&self.nodes[left], &self.nodes[right]) {
                _ if left == right => Some(true),
                (Node::Unbound, _) => self.bind(left, right).filter(|&it| it),
                (_, Node::Unbound) => self.bind(right, left).filter(|&it| it),
                (Node::Compound(name, args), Node::Compound(other, others)) => {
                    pending.extend(args.iter().copied().zip(others.iter().copied()));
                    Some(name == other && args.len() == others.len())
                }
                (left, right) => same_leaf(left, right),
            };
            match equal {
                Some(true) => {}
                Some(false) => return Some(false),
                None => certain = false,
            }
        }
        certain.then_some(true)
    }

    /// Unifies the terms if that is sure to succeed, and otherwise binds nothing.
    pub fn surely_unify(&mut self, left: Id, right: Id) -> bool {
        let mark = self.mark();
        let unified = self.unify(left, right) == Some(true);
        if !unified {
            self.undo(mark);
        }
        unified
    }

    /// Whether `==` holds.
    pub fn identical(&mut self, left: Id, right: Id) -> Option<bool> {
        let mark = self.mark();
        let unified = self.unify(left, right);
        let bound_nothing = self.trail.len() == mark.trail;
        self.undo(mark);
        Some(unified? && bound_nothing)
    }

    /// Binds a variable, unless it occurs in the value.
    pub fn bind(&mut self, var: Id, value: Id) -> Option<bool> {
        if self.leaves(value)?.contains(&var) {
            return Some(false);
        }
        self.nodes[var] = Node::Bound(value);
        self.trail.push(var);
        Some(true)
    }
}

/// Compares two distinct nodes that are no variables, and are not both compound.
fn same_leaf(left: &Node, right: &Node) -> Option<bool> {
    match (left, right) {
        (Node::Parameter(_) | Node::Rigid(_), _) | (_, Node::Parameter(_) | Node::Rigid(_)) => None,
        (Node::Varying(_), Node::Constant(Symbol::Big(_)))
        | (Node::Constant(Symbol::Big(_)), Node::Varying(_)) => None,
        _ => match (Value::of(left), Value::of(right)) {
            (Some(left), Some(right)) => left.compare(right, Ordering::is_eq),
            _ => Some(left == right),
        },
    }
}
