//! Frames and choice points.

use super::instr::{Address, Routine};
use super::{Cell, Machine, Result};

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub alternative: Address,
    pub continuation: Address,
    pub frame: u32,
    /// The highest frame that this or an older choice point needs.
    pub stack: u32,
    pub heap: u32,
    pub trail: u32,
    /// Where its saved cells begin and end.
    pub saved: (u32, u32),
}

impl Choice {
    /// The choice point under all queries, which is never tried.
    pub fn bottom(heap: usize) -> Choice {
        Choice {
            alternative: Routine::Exhausted.address(),
            continuation: Routine::Answer.address(),
            frame: 0,
            stack: 0,
            heap: heap as u32,
            trail: 0,
            saved: (0, 0),
        }
    }

    pub fn is(&self, routine: Routine) -> bool {
        self.alternative == routine.address()
    }
}

#[cold]
#[inline(never)]
fn grow(cells: &mut Vec<Cell>, needed: usize) {
    cells.resize(needed + needed.min(1 << 17) + 256, Cell::NIL);
}

/// Visits register numbers up to `count`, rounded up to four, which spares most choice points a loop.
#[inline(always)]
fn in_fours(count: usize, mut visit: impl FnMut(usize)) {
    if count == 0 {
        return;
    }
    (0..4).for_each(&mut visit);
    let mut done = 4;
    while done < count {
        (0..4).for_each(|index| visit((done & (super::REGISTERS - 4)) + index));
        done += 4;
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn newest_choice(&self) -> &Choice {
        &self.choices[self.choices.len() - 1]
    }

    #[inline(always)]
    pub(super) fn stack_top(&self) -> usize {
        self.frame.max(self.newest_choice().stack as usize)
    }

    /// Makes a frame whose slots are not yet set. Slots count from 1.
    #[inline(always)]
    pub(super) fn allocate(&mut self, size: usize) {
        let frame = self.stack_top() + size + 1;
        if frame >= self.stack.len() {
            grow(&mut self.stack, frame);
        }
        self.stack[frame] = Cell::pair(self.frame as u32, self.continuation);
        self.frame = frame;
    }

    #[inline(always)]
    pub(super) fn deallocate(&mut self) {
        (self.frame, self.continuation) = self.parent(self.frame);
    }

    /// The frame and the continuation to which a frame returns.
    #[inline(always)]
    pub(super) fn parent(&self, frame: usize) -> (usize, Address) {
        let header = self.stack[frame];
        (header.high() as usize, header.low())
    }

    /// Makes a frame that `routine` will continue.
    #[inline]
    pub(super) fn push_frame<const N: usize>(&mut self, routine: Routine, slots: [Cell; N]) {
        debug_assert_eq!(N, routine.frame_size());
        self.allocate(N);
        for (index, slot) in slots.into_iter().enumerate() {
            self.stack[self.frame - 1 - index] = slot;
        }
        self.continuation = routine.address();
    }

    #[inline]
    pub(super) fn pop_frame<const N: usize>(&mut self) -> [Cell; N] {
        let slots = std::array::from_fn(|index| self.stack[self.frame - 1 - index]);
        self.deallocate();
        slots
    }

    /// Makes a choice point that saves the first `count` registers.
    #[inline(always)]
    pub(super) fn push_choice(&mut self, alternative: Address, count: usize) {
        let start = self.newest_choice().saved.1 as usize;
        if start + count + 4 > self.saved.len() {
            grow(&mut self.saved, start + count);
        }
        in_fours(count, |index| self.saved[start + index] = self.x[index]);
        self.heap_mark = self.heap.len();
        let choice = Choice {
            alternative,
            continuation: self.continuation,
            frame: self.frame as u32,
            stack: self.stack_top() as u32,
            heap: self.heap_mark as u32,
            trail: self.trail.len() as u32,
            saved: (start as u32, (start + count) as u32),
        };
        self.choices.push_all([choice]);
    }

    /// Makes a choice point that saves these cells, and comes back with them in the registers.
    #[inline]
    pub(super) fn push_routine<const N: usize>(&mut self, routine: Routine, cells: [Cell; N]) {
        self.x[..N].copy_from_slice(&cells);
        self.push_choice(routine.address(), N);
    }

    pub(super) fn saved_by(&self, choice: &Choice) -> &[Cell] {
        &self.saved.as_slice()[choice.saved.0 as usize..choice.saved.1 as usize]
    }

    /// Goes back to the state of the newest choice point, and returns its alternative.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Address {
        let choice = *self.newest_choice();
        self.undo_trail(choice.trail as usize);
        self.heap.truncate(choice.heap as usize);
        (self.frame, self.continuation) = (choice.frame as usize, choice.continuation);
        let (start, end) = (choice.saved.0 as usize, choice.saved.1 as usize);
        // Registers past the saved ones are dead, unless none is saved: see `TryElse`.
        in_fours(end - start, |index| {
            self.x[index] = self.saved[start + index]
        });
        choice.alternative
    }

    #[inline(always)]
    pub(super) fn pop_choice(&mut self) {
        self.drop_choices(self.choices.len() - 1);
    }

    #[inline(always)]
    pub(super) fn drop_choices(&mut self, level: usize) {
        self.choices.truncate(level);
        self.reset_heap_mark();
    }

    #[inline(always)]
    pub(super) fn reset_heap_mark(&mut self) {
        self.heap_mark = (self.newest_choice().heap as usize).max(self.trailed_below);
    }

    /// Keeps `level` choice points, and runs the cleanup goals of the others.
    #[inline(always)]
    pub fn cut(&mut self, level: usize) -> Result<()> {
        if level < self.cleanup_level {
            return self.cut_with_cleanup(level);
        }
        self.drop_choices(level);
        Ok(())
    }

    /// Disarms the choice point at `level`, and keeps those above it.
    pub(super) fn soft_cut(&mut self, level: usize) {
        if level + 1 == self.choices.len() {
            self.pop_choice();
        } else if let Some(choice) = self.choices.get_mut(level) {
            choice.alternative = Routine::Discard.address();
        }
    }

    pub fn choice_count(&self) -> usize {
        self.choices.len()
    }
}
