//! The comparisons of `library(clpfd)`, where they leave nothing waiting.

use super::interpreter::Interpreter;
use super::terms::{Id, Node, Step, Stuck, Terms};
use crate::analysis::constraints::{Decided, Part};

impl Interpreter<'_, '_> {
    /// The name and the arguments of the plain goal that does the same.
    pub fn as_arithmetic(&mut self, name: &str, sides: [Id; 2]) -> Step<(&'static str, [Id; 2])> {
        let terms = &mut self.terms;
        terms.spend(20)?;
        let decided = Decided::read(name, sides, |id| terms.operand(id)).ok_or(Stuck::Unknown)?;
        Ok(decided.as_arithmetic(|name, args| terms.compound(name, args)))
    }
}

impl Terms<'_> {
    /// Only integers count, and the functions that mean the same in a constraint as in `is/2`.
    fn operand(&self, id: Id) -> Part<Id> {
        let id = self.peek(id);
        match self.node(id) {
            Node::Free => Part::Unbound,
            Node::Unknown(kind) if kind.is_integer() => Part::Known,
            Node::Compound(name, args) => match (name.as_str(), args.len()) {
                ("+" | "-" | "*" | "//" | "div" | "mod" | "rem" | "min" | "max", 2)
                | ("-" | "abs", 1) => Part::Function(*name, args.to_vec()),
                _ => Part::Other,
            },
            _ => self.integer(id).map_or(Part::Other, |_| Part::Known),
        }
    }
}
