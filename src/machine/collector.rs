//! The garbage collector: marks the innermost query's heap in a bitmap, then slides it down.
//!
//! Sliding keeps the order of cells, on which choice points and the order of variables rely.

use std::sync::atomic::Ordering;

use rustc_hash::FxHashSet;

use super::cell::Tag;
use super::continuation::Resumer;
use super::instr::{Instr, Routine};
use super::{Cell, Machine};

/// The heap, in cells, below which collecting is not worth it.
pub(super) const SMALLEST_HEAP: usize = 1 << 18;

/// A set of addresses from `floor` up.
struct Bitmap {
    floor: usize,
    words: Vec<u64>,
}

impl Bitmap {
    fn new(floor: usize, end: usize) -> Bitmap {
        let words = vec![0; (end - floor) / 64 + 1];
        Bitmap { floor, words }
    }

    /// Adds an address. False if it was there, or is below the floor.
    #[inline]
    fn insert(&mut self, address: usize) -> bool {
        let Some(index) = address.checked_sub(self.floor) else {
            return false;
        };
        let (word, bit) = (&mut self.words[index / 64], 1 << (index % 64));
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    fn contains(&self, address: usize) -> bool {
        let index = address - self.floor;
        self.words[index / 64] >> (index % 64) & 1 != 0
    }

    #[inline]
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                visit(self.floor + 64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

/// Where each marked cell goes.
struct Relocation {
    marks: Bitmap,
    /// For each word of the bitmap, the marks before it.
    before: Vec<u32>,
}

impl Relocation {
    fn new(marks: Bitmap) -> Relocation {
        let counts = marks.words.iter().scan(0, |sum, word| {
            Some(std::mem::replace(sum, *sum + word.count_ones()))
        });
        let before = counts.collect();
        Relocation { marks, before }
    }

    #[inline]
    fn address(&self, old: usize) -> usize {
        let Some(index) = old.checked_sub(self.marks.floor) else {
            return old;
        };
        let earlier = match self.marks.words[index / 64] {
            // Old data is dense, and not every processor counts bits quickly.
            u64::MAX => index as u32 % 64,
            word => (word & ((1 << (index % 64)) - 1)).count_ones(),
        };
        self.marks.floor + (self.before[index / 64] + earlier) as usize
    }

    #[inline]
    fn update(&self, cell: &mut Cell) {
        if cell.is_pointer() {
            *cell = Cell::pointer(cell.tag(), self.address(cell.address()));
        }
    }
}

/// The places outside the collected heap that may point into it.
struct Roots {
    registers: usize,
    slots: Bitmap,
    /// Heap cells below the floor.
    old_cells: Vec<usize>,
}

impl Machine {
    /// Collects at a call that has `registers` live argument registers.
    pub(super) fn collect(&mut self, registers: usize) {
        self.keeping_ancestry(|machine| machine.mark_and_slide(registers));
    }

    fn mark_and_slide(&mut self, registers: usize) {
        let mut assigned = FxHashSet::default();
        // Entries that a cut made useless, and all but the first assignment to a cell.
        self.filter_trail(|stretch, heap, entry| {
            entry.address() < heap && (entry.is(Tag::Ref) || assigned.insert((stretch, *entry)))
        });
        if self.must_give_way() {
            return;
        }
        let Some(roots) = self.roots(registers).filter(|_| !self.must_give_way()) else {
            return;
        };
        let Some(marks) = self.mark(&roots).filter(|_| !self.must_give_way()) else {
            return;
        };
        let moves = Relocation::new(marks);
        // When nearly all is live, as in a runaway recursion, moving it gains nothing and will not soon.
        let size = self.heap.len();
        let is_futile = size - moves.address(size) < size / 16 && size > SMALLEST_HEAP;
        if !is_futile {
            self.slide(&roots, &moves);
        }
        self.survivors = self.heap.len() + self.trail.len();
        let scanned =
            self.survivors + self.stack_top() + 4 * self.choices.len() + self.ancestry.cells();
        self.collect_at =
            self.survivors + SMALLEST_HEAP.max(scanned * if is_futile { 3 } else { 2 });
    }

    fn slide(&mut self, roots: &Roots, moves: &Relocation) {
        let floor = self.floor();
        self.filter_trail(|_, _, entry| {
            let live = entry.address() < floor || moves.marks.contains(entry.address());
            if entry.is(Tag::Control) {
                *entry = Cell::control(moves.address(entry.address()));
            } else {
                moves.update(entry);
            }
            live
        });
        self.visit_roots(roots, &mut |cell| moves.update(cell));
        for choice in self
            .choices
            .iter_mut()
            .rev()
            .take_while(|choice| choice.heap as usize >= floor)
        {
            choice.heap = moves.address(choice.heap as usize) as u32;
        }
        self.attributed_below = moves.address(self.attributed_below.min(self.heap.len()));
        self.trailed_below = moves.address(self.trailed_below.min(self.heap.len()));
        self.ancestry.relocate(|address| moves.address(address));
        self.reset_heap_mark();
        let mut top = floor;
        moves.marks.for_each(|address| {
            let mut cell = self.heap[address];
            moves.update(&mut cell);
            self.heap[top] = cell;
            top += 1;
        });
        self.heap.truncate(top);
    }

    /// Keeps the innermost query's trail entries that `keep` approves. Choice points and recorded calls
    /// cut the trail into stretches. It gets a number for each entry's stretch and the size of the heap
    /// when that began, and may change the entry's address.
    fn filter_trail(&mut self, mut keep: impl FnMut(usize, usize, &mut Cell) -> bool) {
        let base = self.barrier_level();
        let mut kept = self.choices[base].trail as usize;
        let mut calls = self.ancestry.calls_before(kept);
        for index in base..self.choices.len() {
            let end = self
                .choices
                .get(index + 1)
                .map_or(self.trail.len(), |next| next.trail as usize);
            let mut position =
                std::mem::replace(&mut self.choices[index].trail, kept as u32) as usize;
            while position < end {
                let has_value = position + 1 < end && self.trail[position + 1].is(Tag::Control);
                let (value, mut entry) = (
                    self.trail[position],
                    self.trail[position + usize::from(has_value)],
                );
                let heap = self.ancestry.pass(&mut calls, position, kept);
                position += 1 + usize::from(has_value);
                if keep(
                    index + calls,
                    heap.max(self.choices[index].heap as usize),
                    &mut entry,
                ) {
                    self.trail[kept] = value;
                    kept += 1 + usize::from(has_value);
                    self.trail[kept - 1] = entry;
                }
            }
        }
        self.ancestry.pass(&mut calls, usize::MAX, kept);
        self.trail.truncate(kept);
    }

    /// Whether to stop for an interrupt. A small heap is collected all the same, since that takes no time.
    fn must_give_way(&self) -> bool {
        let is_large = self.heap.len() + self.choices.len() > 4 * SMALLEST_HEAP;
        is_large && self.limits.interrupt.load(Ordering::Relaxed)
    }

    /// Counts a step of a phase that can be given up with nothing changed, and looks for an interrupt.
    #[inline]
    fn is_interrupted(&self, steps: &mut usize) -> bool {
        *steps += 1;
        steps.is_multiple_of(1 << 18) && self.limits.interrupt.load(Ordering::Relaxed)
    }

    fn roots(&mut self, registers: usize) -> Option<Roots> {
        let (floor, base) = (self.floor(), self.barrier_level());
        let mut old_cells = self.remembered.clone();
        self.filter_trail(|_, _, entry| {
            old_cells.extend(Some(entry.address()).filter(|&address| address < floor));
            true
        });
        if self.must_give_way() {
            return None;
        }
        old_cells.sort_unstable();
        old_cells.dedup();

        let (bottom, top) = (self.choices[base].stack as usize, self.stack_top() + 1);
        let (mut slots, mut walked) = (Bitmap::new(bottom, top), Bitmap::new(bottom, top));
        let waiting = self.choices.iter().skip(base + 1).filter_map(|choice| {
            let resumer = match self.code.instrs[choice.alternative as usize] {
                Instr::Routine(Routine::Discard) => return None,
                Instr::Else { site } => Resumer::Code(site),
                _ => self.resumer(choice.continuation),
            };
            Some((choice.frame as usize, resumer))
        });
        let mut steps = 0;
        for (mut frame, mut resumer) in
            waiting.chain([(self.frame, self.resumer(self.continuation))])
        {
            loop {
                match resumer {
                    Resumer::Routine(Routine::Answer) => break,
                    Resumer::Routine(routine) => {
                        (1..=routine.frame_size()).for_each(|slot| _ = slots.insert(frame - slot))
                    }
                    Resumer::Code(site) => self
                        .site(site)
                        .frame
                        .1
                        .iter()
                        .for_each(|&slot| _ = slots.insert(frame - slot as usize)),
                }
                if self.is_interrupted(&mut steps) {
                    return None;
                }
                if !walked.insert(frame) {
                    break;
                }
                let (parent, continuation) = self.parent(frame);
                (frame, resumer) = (parent, self.resumer(continuation));
            }
        }
        Some(Roots {
            registers,
            slots,
            old_cells,
        })
    }

    /// Visits each root once.
    fn visit_roots(&mut self, roots: &Roots, visit: &mut dyn FnMut(&mut Cell)) {
        let base = self.choices[self.barrier_level()];
        self.x[..roots.registers].iter_mut().for_each(&mut *visit);
        roots.slots.for_each(|slot| visit(&mut self.stack[slot]));
        roots
            .old_cells
            .iter()
            .for_each(|&address| visit(&mut self.heap[address]));
        let saved = base.saved.1 as usize..self.newest_choice().saved.1 as usize;
        self.saved.as_mut_slice()[saved]
            .iter_mut()
            .for_each(&mut *visit);
        for position in base.trail as usize + 1..self.trail.len() {
            if self.trail[position].is(Tag::Control) {
                visit(&mut self.trail[position - 1]);
            }
        }
        self.ancestry.roots(visit);
        if let (Some(monitor), Some(_)) = (&mut self.monitor, self.attachment.detail) {
            monitor.roots(visit);
        }
    }

    /// The live cells.
    fn mark(&mut self, roots: &Roots) -> Option<Bitmap> {
        let mut marks = Bitmap::new(self.floor(), self.heap.len());
        let mut pending = Vec::new();
        self.visit_roots(roots, &mut |cell| {
            pending.extend(Some(*cell).filter(|cell| cell.is_pointer()))
        });
        let mut steps = 0;
        while let Some(cell) = pending.pop() {
            let address = cell.address();
            let parts = match cell.tag() {
                Tag::Ref => address..address + 1,
                Tag::List => address..address + 2,
                _ if marks.insert(address) => address + 1..address + 1 + self.heap[address].arity(),
                _ => continue,
            };
            for part in parts.rev() {
                if marks.insert(part) && self.heap[part].is_pointer() {
                    pending.push(self.heap[part]);
                }
            }
            if self.is_interrupted(&mut steps) {
                return None;
            }
        }
        Some(marks)
    }
}
