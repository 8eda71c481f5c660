//! The variables of a term, and whether it is cyclic.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Stack;
use super::revisits::Revisits;
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine};

impl Machine {
    /// The unbound variables, depth first and from left to right, each once.
    pub fn term_variables(&self, term: Cell) -> Vec<Cell> {
        // The first few are scanned, so that a small term needs no hash table.
        const SCANNED: usize = 8;
        let (mut vars, mut seen) = (Vec::new(), FxHashSet::default());
        let _ = self.visit_variables(term, |var| {
            let is_new = !vars.iter().take(SCANNED).any(|&known| known == var)
                && (vars.len() < SCANNED || seen.insert(var));
            if is_new {
                vars.push(var);
            }
            ControlFlow::Continue(())
        });
        vars
    }

    pub fn is_ground(&self, term: Cell) -> bool {
        self.first_variable(term).is_none()
    }

    pub fn first_variable(&self, term: Cell) -> Option<Cell> {
        let mut first = None;
        let _ = self.visit_variables(term, |var| {
            first = Some(var);
            ControlFlow::Break(())
        });
        first
    }

    /// Whether `var`, dereferenced, is a variable that occurs in `term`.
    #[inline(never)]
    pub(in crate::machine) fn occurs_in(&self, var: Cell, term: Cell) -> bool {
        let found = |other| match other == var {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        var.is(Tag::Ref) && self.visit_variables(term, found).is_break()
    }

    /// Whether a variable is among the first few cells of a term.
    pub(in crate::machine) fn shows_variable(&self, term: Cell, budget: &mut u32) -> bool {
        let term = self.deref(term);
        let mut args = self.terms().args(term).iter();
        term.is(Tag::Ref)
            || args.any(|&arg| {
                *budget = budget.saturating_sub(1);
                *budget > 0 && self.shows_variable(arg, budget)
            })
    }

    pub fn is_cyclic(&self, term: Cell) -> bool {
        // Maps each compound term entered to whether the walk is still inside it.
        let mut inside = FxHashMap::default();
        let mut pending = vec![(term, false)];
        while let Some((term, leaving)) = pending.pop() {
            let term = self.deref(term);
            let args = self.terms().args(term);
            if args.is_empty() {
                continue;
            }
            match inside.get(&term) {
                Some(true) if !leaving => return true,
                Some(_) => _ = inside.insert(term, false),
                None => {
                    inside.insert(term, true);
                    pending.push((term, true));
                    pending.extend(args.iter().map(|&arg| (arg, false)));
                }
            }
        }
        self.charge(inside.len());
        false
    }

    fn visit_variables(
        &self,
        term: Cell,
        mut visit: impl FnMut(Cell) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut rest = &[term][..];
        let (mut outer, mut revisits) = (Stack::new(), Revisits::new());
        while let Some((&first, others)) = rest
            .split_first()
            .or_else(|| <[Cell]>::split_first(outer.pop()?))
        {
            let term = self.deref(first);
            rest = others;
            match term.tag() {
                Tag::Ref => visit(term)?,
                Tag::Struct | Tag::List if revisits.enter(term) => {
                    if !rest.is_empty() {
                        outer.push(rest);
                    }
                    rest = self.terms().parts(term);
                    self.charge(1);
                }
                _ => {}
            }
        }
        ControlFlow::Continue(())
    }
}
