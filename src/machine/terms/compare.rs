//! The standard order of terms.

use std::cmp::Ordering;

use super::revisits::Revisits;
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine, View};
use crate::term::Number;

impl Machine {
    /// The standard order. Ordering two variables counts as reading outside state.
    #[inline]
    pub fn compare(&self, a: Cell, b: Cell) -> Ordering {
        let (a, b) = (self.deref(a), self.deref(b));
        if a.is(Tag::Int) && b.is(Tag::Int) {
            return a.rank().cmp(&b.rank());
        }
        let Some((a, b)) = self.first_difference(a, b) else {
            return Ordering::Equal;
        };
        match (self.view(a), self.view(b)) {
            (View::Var(a), View::Var(b)) => {
                self.touch_outside_state();
                a.rank().cmp(&b.rank())
            }
            (View::Number(a), View::Number(b)) => order_numbers(&a, &b),
            (View::Atom(a), View::Atom(b)) => a.as_str().cmp(b.as_str()),
            (View::Compound(a, left), View::Compound(b, right)) => {
                (left.len(), a.as_str()).cmp(&(right.len(), b.as_str()))
            }
            (a, b) => class(&a).cmp(&class(&b)),
        }
    }

    /// `==/2`
    #[inline]
    pub fn identical(&self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        a == b
            || a.is_pointer()
                && !a.is(Tag::Ref)
                && a.is(b.tag())
                && self.first_difference(a, b).is_none()
    }

    /// The leftmost pair of subterms whose roots differ.
    fn first_difference(&self, a: Cell, b: Cell) -> Option<(Cell, Cell)> {
        let terms = self.terms();
        let (mut left, mut right) = (&[a][..], &[b][..]);
        let (mut outer, mut revisits) = (Vec::new(), Revisits::new());
        loop {
            if left.is_empty() {
                (left, right) = outer.pop()?;
            }
            let (a, b) = (self.deref(left[0]), self.deref(right[0]));
            (left, right) = (&left[1..], &right[1..]);
            if a == b {
                continue;
            }
            let same_functor = || self.heap[a.address()] == self.heap[b.address()];
            match (a.tag(), b.tag()) {
                (Tag::Boxed, Tag::Boxed) if same_functor() && terms.parts(a) == terms.parts(b) => {
                    continue;
                }
                (Tag::Struct, Tag::Struct) if same_functor() => {}
                (Tag::List, Tag::List) => {}
                _ => return Some((a, b)),
            }
            if revisits.enter((a, b)) {
                if !left.is_empty() {
                    outer.push((left, right));
                }
                (left, right) = (terms.parts(a), terms.parts(b));
                self.charge(1);
            }
        }
    }
}

fn class(view: &View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Number(_) => 1,
        View::Atom(_) => 2,
        View::Compound(..) => 3,
    }
}

/// By value, and a float comes before the integer that it equals.
fn order_numbers(a: &Number, b: &Number) -> Ordering {
    let is_integer = |number: &Number| !matches!(number, Number::Float(_));
    match (a, b) {
        (Number::Float(a), Number::Float(b)) => a.total_cmp(b),
        _ => (a.compare(b).unwrap_or(Ordering::Equal)).then(is_integer(a).cmp(&is_integer(b))),
    }
}
