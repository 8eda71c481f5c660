//! Binding, unification and the trail.
//!
//! A trail entry is a variable to reset, or an old value with its address above it as a control cell.

use super::revisits::Revisits;
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine};

/// How many compound terms deep unification goes before it takes care of depth, cycles and sharing.
const SHALLOW: u32 = 3;

impl Machine {
    /// Binds an unbound variable.
    #[inline(always)]
    pub(in crate::machine) fn bind(&mut self, var: Cell, value: Cell) {
        self.heap[var.address()] = value;
        if var.address() < self.heap_mark {
            self.trail.push_all([var]);
            if var.address() < self.attributed_below {
                self.note_binding(var);
            }
        }
    }

    /// Overwrites any heap cell until backtracking.
    pub(in crate::machine) fn assign(&mut self, address: usize, value: Cell) {
        if address < self.heap_mark {
            let entry = [self.heap[address], Cell::control(address)];
            self.trail.extend(entry);
        }
        self.heap[address] = value;
    }

    #[inline(always)]
    pub(in crate::machine) fn undo_trail(&mut self, length: usize) {
        let mut top = self.trail.len();
        while top > length {
            top -= 1;
            let entry = self.trail[top];
            if !entry.is(Tag::Ref) {
                std::hint::cold_path();
                top -= 1;
            }
            self.heap[entry.address()] = self.trail[top];
        }
        self.trail.truncate(length);
    }

    /// Unifies, obeying the `occurs_check` flag. A failure may leave bindings until backtracking.
    #[inline(never)]
    pub fn unify(&mut self, a: Cell, b: Cell) -> bool {
        self.unify_inline(a, b)
    }

    #[inline(always)]
    pub(in crate::machine) fn unify_inline(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        if a == b {
            return true;
        }
        if self.flags.occurs_check {
            std::hint::cold_path();
            return self.unify_with_occurs_check(a, b);
        }
        self.bind_either(a, b)
            || a.is_pointer() && a.is(b.tag()) && self.unify_shallow(a, b, SHALLOW)
    }

    #[inline(never)]
    pub fn unify_with_occurs_check(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.new_list([a]), self.new_list([b]));
        self.unify_parts::<true>(a, b)
    }

    /// Runs `test`, then takes back its bindings and the terms that it made.
    pub fn tentatively<T>(&mut self, test: impl FnOnce(&mut Machine) -> T) -> T {
        let (heap, trail) = (self.heap.len(), self.trail.len());
        let mark = std::mem::replace(&mut self.heap_mark, heap);
        let result = test(self);
        self.undo_trail(trail);
        self.heap.truncate(heap);
        self.heap_mark = mark;
        result
    }

    pub fn unifiable(&mut self, a: Cell, b: Cell) -> bool {
        self.tentatively(|machine| machine.unify(a, b))
    }

    /// Binds whichever of two different dereferenced cells is a variable; of two, the younger.
    #[inline(always)]
    fn bind_either(&mut self, a: Cell, b: Cell) -> bool {
        if b.is(Tag::Ref) && !(a.is(Tag::Ref) && a.rank() > b.rank()) {
            self.bind(b, a);
        } else if a.is(Tag::Ref) {
            self.bind(a, b);
        } else {
            return false;
        }
        true
    }

    /// Where the parts of two cells with the same pointer tag begin and how many there are,
    /// unless their functors differ.
    #[inline(always)]
    fn matching_parts(&self, a: Cell, b: Cell) -> Option<(usize, usize, usize)> {
        let (left, right) = (a.address(), b.address());
        if a.is(Tag::List) {
            return Some((left, right, 2));
        }
        let functor = self.heap[left];
        (functor == self.heap[right]).then_some((left + 1, right + 1, functor.arity()))
    }

    #[inline(never)]
    fn unify_shallow(&mut self, a: Cell, b: Cell, depth: u32) -> bool {
        let Some((left, right, count)) = self.matching_parts(a, b) else {
            return false;
        };
        if depth == 0 || count > 16 {
            return self.unify_parts::<false>(a, b);
        }
        for index in 0..count {
            let (a, b) = (
                self.deref(self.heap[left + index]),
                self.deref(self.heap[right + index]),
            );
            if !(a == b
                || self.bind_either(a, b)
                || a.is_pointer() && a.is(b.tag()) && self.unify_shallow(a, b, depth - 1))
            {
                return false;
            }
        }
        true
    }

    #[inline(never)]
    fn unify_parts<const OCCURS_CHECK: bool>(&mut self, a: Cell, b: Cell) -> bool {
        let Some((mut left, mut right, mut count)) = self.matching_parts(a, b) else {
            return false;
        };
        let mut revisits = Revisits::new();
        self.unify_stack.clear();
        loop {
            while count > 0 {
                let (a, b) = (self.deref(self.heap[left]), self.deref(self.heap[right]));
                (left, right, count) = (left + 1, right + 1, count - 1);
                if a == b {
                    continue;
                }
                if OCCURS_CHECK && (self.occurs_in(a, b) || self.occurs_in(b, a)) {
                    return false;
                }
                if self.bind_either(a, b) {
                    continue;
                }
                if !a.is_pointer() || !a.is(b.tag()) {
                    return false;
                }
                let Some(parts) = self.matching_parts(a, b) else {
                    return false;
                };
                if revisits.enter((a, b)) {
                    if count > 0 {
                        self.unify_stack.push((left, right, count));
                    }
                    (left, right, count) = parts;
                }
            }
            match self.unify_stack.pop() {
                Some(outer) => (left, right, count) = outer,
                None => break,
            }
        }
        self.charge(revisits.steps());
        true
    }

    /// Replaces argument `index` (from 0) of a compound term, until backtracking.
    pub fn set_arg(&mut self, compound: Cell, index: usize, value: Cell) {
        self.ancestry.has_overwritten = true;
        self.set_private_arg(compound, index, value);
    }

    /// The same for a term that is no part of any goal.
    pub fn set_private_arg(&mut self, compound: Cell, index: usize, value: Cell) {
        self.assign(self.arg_address(compound, index), self.deref(value));
    }

    /// Replaces an argument for good. `value` must be atomic or a new copy.
    pub fn set_arg_for_good(&mut self, compound: Cell, index: usize, value: Cell) {
        self.overwrite(self.arg_address(compound, index), self.deref(value));
    }

    pub(in crate::machine) fn assign_for_good(&mut self, address: usize, value: Cell) {
        if value.is_pointer() {
            // Backtracking must not free the copy.
            self.heap_mark = self.heap.len();
            for choice in self.choices.iter_mut().rev() {
                if choice.heap as usize <= address {
                    break;
                }
                choice.heap = self.heap_mark as u32;
            }
            self.reset_heap_mark();
            if address < self.floor() && !self.remembered.contains(&address) {
                self.remembered.push(address);
            }
        }
        self.heap[address] = value;
    }

    fn arg_address(&self, compound: Cell, index: usize) -> usize {
        assert!(index < self.terms().args(compound).len());
        let compound = self.deref(compound);
        compound.address() + index + usize::from(compound.is(Tag::Struct))
    }
}
