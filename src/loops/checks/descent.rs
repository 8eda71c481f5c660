//! Tells by one comparison that a goal differs from all its ancestors: some argument has been getting
//! smaller all the way down.

use super::Scene;
use crate::machine::CallId;

/// The argument of which that holds for a goal, and its rank there.
#[derive(Clone, Copy, Default)]
pub struct Descent {
    index: usize,
    rank: u64,
}

impl Scene<'_> {
    /// Finds an argument that ranks lower in a goal than it did in each ancestor of its predicate.
    #[inline]
    pub fn descent(&mut self, goal: CallId) -> Option<usize> {
        let kin = self.call(goal).kin?;
        let descent = match self.known.descents.get(self.machine, kin) {
            Some(&above) => self.below(goal, above),
            None if self.call(kin).kin.is_some() => None,
            None => (0..self.arity(goal)).find_map(|index| {
                let rank = self.rank(kin, index).filter(|&rank| rank > 0)?;
                self.below(goal, Descent { index, rank })
            }),
        }?;
        self.known.descents.set(self.machine, goal, descent);
        Some(descent.index)
    }

    #[inline(always)]
    fn below(&mut self, goal: CallId, above: Descent) -> Option<Descent> {
        let rank = self.rank(goal, above.index)?;
        (rank < above.rank).then_some(Descent { rank, ..above })
    }

    #[inline(always)]
    fn rank(&mut self, id: CallId, index: usize) -> Option<u64> {
        let measure = self.machine.measure_argument(id, index);
        (measure.is_regular()).then(|| measure.rank(self.ancestry().arguments(id)[index]))
    }
}
