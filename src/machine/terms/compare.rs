//! The standard order of terms.

use std::cmp::Ordering;

use super::Stack;
use super::revisits::Revisits;
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine};
use crate::term::Number;

impl Machine {
    /// The standard order. Ordering two variables counts as reading outside state.
    #[inline]
    pub fn compare(&self, a: Cell, b: Cell) -> Ordering {
        let (a, b) = (self.deref(a), self.deref(b));
        if a.are_small(b) {
            return a.rank().cmp(&b.rank());
        }
        let difference = match a.is_pointer() && b.is_pointer() {
            true => self.first_difference(a, b),
            false => Some((a, b)),
        };
        difference.map_or(Ordering::Equal, |(a, b)| self.compare_roots(a, b))
    }

    fn compare_roots(&self, a: Cell, b: Cell) -> Ordering {
        let terms = self.terms();
        let class = |term| class(self.kind(term));
        class(a).cmp(&class(b)).then_with(|| match a.tag() {
            Tag::Atom => a.name().alphabetical(b.name()),
            Tag::Struct | Tag::List => {
                let (a, b) = (self.key(a), self.key(b));
                (a.arity().cmp(&b.arity())).then_with(|| a.name().alphabetical(b.name()))
            }
            Tag::Ref => {
                self.touch_outside_state();
                a.rank().cmp(&b.rank())
            }
            _ if a.are_small(b) => a.rank().cmp(&b.rank()),
            _ => match (terms.as_string(a), terms.as_string(b)) {
                (Some(a), Some(b)) => a.bytes().cmp(b.bytes()),
                _ => order_numbers(&terms.number(a), &terms.number(b)),
            },
        })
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
        let (mut outer, mut revisits) = (Stack::new(), Revisits::new());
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

fn class(kind: Tag) -> u8 {
    match kind {
        Tag::Ref => 0,
        Tag::STRING => 2,
        Tag::Atom => 3,
        Tag::Struct | Tag::List => 4,
        _ => 1,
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
