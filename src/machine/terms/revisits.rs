//! Ending walks over cyclic terms and terms with much sharing.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// Short walks, which are nearly all, pay only for a counter.
const FREE_STEPS: usize = 4096;
const SAMPLE: usize = 32;

/// Remembers a sample of the nodes that a depth-first walk enters. Since every `SAMPLE`th step
/// adds a node, a walk that skips the remembered ones is linear in the number of distinct nodes.
pub(super) struct Revisits<K> {
    steps: usize,
    seen: FxHashSet<K>,
}

impl<K: Hash + Eq> Revisits<K> {
    #[inline]
    pub fn new() -> Revisits<K> {
        let seen = FxHashSet::default();
        Revisits { steps: 0, seen }
    }

    /// Whether the walk should go into this node.
    #[inline]
    pub fn enter(&mut self, node: K) -> bool {
        if self.steps >= FREE_STEPS {
            if self.seen.contains(&node) {
                return false;
            }
            if self.steps.is_multiple_of(SAMPLE) {
                self.seen.insert(node);
            }
        }
        self.steps += 1;
        true
    }

    pub fn steps(&self) -> usize {
        self.steps
    }
}
