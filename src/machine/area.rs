//! A vector that is indexed without bounds checks. This and [`align_code`] are all the crate's unsafe code.
//!
//! **Invariant.** Every index is below the length. The machine alone makes indexes, and each was
//! in range when made: a heap address by allocation, a code address by the compiler, a stack
//! address after the stack was grown for its frame. An area shrinks only on backtracking, on
//! collection or between queries, which drop or move every index into the part removed. Debug
//! builds, and so all tests, check each access.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut, Index, IndexMut};

/// Starts the code that follows on a cache line, so that the speed of dispatch is not the linker's
/// choice: where its few bytes straddle two lines, programs run up to a quarter slower. A change to
/// the dispatch loop itself can still move them, which the benchmarks show.
#[inline(always)]
pub(super) fn align_code() {
    // SAFETY: it only pads with instructions that do nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!(".p2align 6", options(nomem, nostack, preserves_flags));
    }
}

#[derive(Clone)]
pub(super) struct Area<T>(Vec<T>);

impl<T> Default for Area<T> {
    fn default() -> Area<T> {
        Area(Vec::new())
    }
}

impl<T: Copy> Area<T> {
    /// The item that begins this many bytes in.
    #[inline(always)]
    pub fn at_byte(&self, offset: usize) -> &T {
        debug_assert!(
            offset.is_multiple_of(size_of::<T>()) && offset / size_of::<T>() < self.0.len()
        );
        // SAFETY: the module's invariant.
        unsafe { &*self.0.as_ptr().byte_add(offset) }
    }

    /// Appends the first `count` of `N` items, with one test for room. `item` gets each one's number.
    #[inline(always)]
    pub fn push_some<const N: usize>(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        let start = self.0.len();
        if self.0.capacity() - start < N {
            self.grow(N);
        }
        let (end, mut written) = (self.0.as_mut_ptr().wrapping_add(start), 0);
        while written < N {
            // SAFETY: there is room for `N` more.
            unsafe { end.add(written).write(item(written)) };
            written += 1;
            if written == count {
                break;
            }
        }
        // SAFETY: that many were written.
        unsafe { self.0.set_len(start + written) };
    }

    #[inline(always)]
    pub fn push_all<const N: usize>(&mut self, items: [T; N]) {
        self.push_some::<N>(N, |index| items[index]);
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, more: usize) {
        self.0.reserve(more);
    }
}

impl<T> Index<usize> for Area<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.0.len());
        // SAFETY: the module's invariant.
        unsafe { &*self.0.as_ptr().add(index) }
    }
}

impl<T> IndexMut<usize> for Area<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.0.len());
        // SAFETY: the module's invariant.
        unsafe { &mut *self.0.as_mut_ptr().add(index) }
    }
}

impl<T> Deref for Area<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Area<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
