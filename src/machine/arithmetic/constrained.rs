//! The slow paths of the arithmetic instructions where they stand for `#=` and its kin.
//!
//! On small integers these instructions are those of `is/2`. On anything else they build the term
//! that they could not compute, and hand what is left of the goal to the solver.

use super::{Binary, Unary};
use crate::machine::builtin::Action;
use crate::machine::cell::Tag;
use crate::machine::instr::{Outcomes, Sense};
use crate::machine::{Cell, Machine, Result, Scope};
use crate::term::{Atom, Indicator, atom};

impl Binary {
    /// Its name in a constraint, if it means the same there wherever it gives an integer.
    pub fn in_constraint(self) -> Option<Atom> {
        Some(match self {
            Binary::Add => atom!("+"),
            Binary::Subtract => atom!("-"),
            Binary::Multiply => atom!("*"),
            Binary::Quotient => atom!("//"),
            Binary::FloorQuotient => atom!("div"),
            Binary::Mod => atom!("mod"),
            Binary::Rem => atom!("rem"),
            Binary::Min => atom!("min"),
            Binary::Max => atom!("max"),
            Binary::ShiftLeft => atom!("<<"),
            Binary::ShiftRight => atom!(">>"),
            Binary::And => atom!("/\\"),
            Binary::Or => atom!("\\/"),
            Binary::Xor => atom!("xor"),
            Binary::Power => atom!("^"),
            _ => return None,
        })
    }
}

impl Unary {
    pub fn in_constraint(self) -> Option<Atom> {
        Some(match self {
            Unary::Plus => atom!("#"),
            Unary::Negate => atom!("-"),
            Unary::Abs => atom!("abs"),
            Unary::Complement => atom!("\\"),
            _ => return None,
        })
    }
}

/// The operands come dereferenced. A result of none is a failure.
impl Machine {
    #[inline(never)]
    pub(in crate::machine) fn constrained_binary(
        &mut self,
        function: Binary,
        a: Cell,
        b: Cell,
        sense: Sense,
    ) -> Result<Option<Cell>> {
        let has_value = match function {
            Binary::Quotient | Binary::FloorQuotient | Binary::Mod | Binary::Rem => b != Cell::ZERO,
            Binary::Power => b.as_small().is_some_and(|exponent| exponent >= 0),
            _ => true,
        };
        if has_value && self.kind(a) == Tag::Int && self.kind(b) == Tag::Int {
            return self.binary_cell(function, a, b).map(Some);
        }
        self.leave_open(function.in_constraint(), &[a, b], sense)
    }

    #[inline(never)]
    pub(in crate::machine) fn constrained_unary(
        &mut self,
        function: Unary,
        a: Cell,
        sense: Sense,
    ) -> Result<Option<Cell>> {
        match self.kind(a) {
            Tag::Int | Tag::Ref if function == Unary::Plus && sense == Sense::Part => Ok(Some(a)),
            Tag::Int => self.unary_cell(function, a).map(Some),
            _ => self.leave_open(function.in_constraint(), &[a], sense),
        }
    }

    fn leave_open(
        &mut self,
        name: Option<Atom>,
        args: &[Cell],
        sense: Sense,
    ) -> Result<Option<Cell>> {
        let term = self.new_compound(name.unwrap_or(Atom::NIL), args);
        if sense == Sense::Part {
            return Ok(Some(term));
        }
        let result = self.new_var();
        Ok(self
            .constrain(Outcomes::EQUAL, result, term)?
            .then_some(result))
    }

    #[inline(never)]
    pub(in crate::machine) fn constrain(
        &mut self,
        outcomes: Outcomes,
        a: Cell,
        b: Cell,
    ) -> Result<bool> {
        match (self.kind(a), self.kind(b)) {
            (Tag::Int, Tag::Int) => return Ok(outcomes.admits(self.compare_values(a, b)?)),
            (Tag::Ref, Tag::Int) | (Tag::Int, Tag::Ref) if outcomes == Outcomes::EQUAL => {
                return Ok(self.unify(a, b));
            }
            _ => {}
        }
        let procedure = self.link(Indicator::new(outcomes.constraint(), 2), Scope::Library);
        let builtin = self.procedure(procedure).builtin;
        let holds = match builtin.map(|builtin| builtin.action) {
            Some(Action::Deterministic(run)) => run(self, &[a, b])?,
            _ => false,
        };
        if self.has_pending() {
            self.code.arm_dormant();
        }
        Ok(holds)
    }
}
