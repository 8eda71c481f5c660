//! Goals as they were when selected, and what must be done so that they stay in reach.

use super::{Ancestry, CallId, Measure};
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine, Observer, ROOTS, Snapshot};
use crate::term::Symbol;

/// How far the heap has been taken back, and what it held.
pub(super) struct Rewound {
    time: usize,
    values: Vec<(usize, Cell)>,
}

/// Copies of the first goals, made because a term was about to be changed with no trail entry.
#[derive(Default)]
pub(super) struct Kept {
    goals: Vec<(Snapshot, Box<[Measure]>)>,
    symbols: usize,
    /// The memo has read all the cells of so many goals.
    read: usize,
}

impl Kept {
    #[inline]
    pub fn measure(&self, id: CallId, index: usize) -> Option<Measure> {
        Some(self.goals.get(id.index())?.1[index])
    }

    #[inline]
    pub fn truncate(&mut self, count: usize) {
        self.read = self.read.min(count);
        while self.goals.len() > count {
            let dropped = self.goals.pop();
            self.symbols -= dropped.map_or(0, |(goal, _)| goal.term.symbols().len());
        }
    }

    pub fn bytes(&self) -> usize {
        self.symbols * size_of::<Symbol>() + size_of_val(&self.goals[..])
    }
}

impl Machine {
    /// Shows each of some calls, the newest first, with the heap as it was when that was selected.
    pub fn revisit(
        &mut self,
        calls: impl IntoIterator<Item = CallId>,
        mut look: impl FnMut(&Machine, CallId),
    ) {
        let mut rewound = self.rewound();
        for id in calls {
            self.rewind(&mut rewound, self.ancestry[id].trail);
            look(self, id);
        }
        self.wind_forward(rewound);
    }

    /// A copy of a goal that [`Machine::revisit`] shows, in about `limit` symbols at most.
    pub fn snapshot_call(&self, id: CallId, limit: usize) -> Snapshot {
        if let Some((goal, _)) = self.ancestry.kept.goals.get(id.index()) {
            return goal.clone();
        }
        let name = self.procedure(self.ancestry[id].procedure).indicator.name;
        (self.terms()).snapshot_of(name, self.ancestry.arguments(id), limit)
    }

    /// What would notice the failure of a running goal short of its parent, and whether a negation
    /// lies between the two.
    pub fn surroundings(&self, id: CallId) -> (Observer, bool) {
        match self.ancestry[id].run == id {
            true => self.under_marker(self.ancestry[id].marker as usize),
            false => (Observer::Nothing, false),
        }
    }

    pub(super) fn rewound(&self) -> Rewound {
        let (time, values) = (self.trail.len(), Vec::new());
        Rewound { time, values }
    }

    pub(super) fn rewind(&mut self, rewound: &mut Rewound, time: u32) {
        self.charge(rewound.time.saturating_sub(time as usize) / 8);
        while rewound.time > time as usize {
            let entry = self.trail[rewound.time - 1];
            rewound.time -= if entry.is(Tag::Ref) { 1 } else { 2 };
            if (ROOTS.len()..self.heap.len()).contains(&entry.address()) {
                let (cell, old) = (&mut self.heap[entry.address()], self.trail[rewound.time]);
                (rewound.values).push((entry.address(), std::mem::replace(cell, old)));
            }
        }
    }

    pub(super) fn wind_forward(&mut self, rewound: Rewound) {
        for (address, value) in rewound.values.into_iter().rev() {
            self.heap[address] = value;
        }
    }

    /// Notes that the heap and the trail were cut back to these lengths with no choice point.
    pub(in crate::machine) fn note_undoing(&mut self, heap: usize, trail: usize) {
        self.ancestry.memo.go_back(heap as u32, trail as u32);
        self.trail_everything();
    }

    /// Changes a cell with no trail entry. If a recorded goal may hold it, they are all copied first.
    #[inline]
    pub(in crate::machine) fn overwrite(&mut self, address: usize, value: Cell) {
        match self.ancestry.is_on {
            true => self.overwrite_recorded(address, value),
            false => self.assign_for_good(address, value),
        }
    }

    #[inline(never)]
    fn overwrite_recorded(&mut self, address: usize, value: Cell) {
        self.catch_up();
        self.ancestry.release(self.choices.len());
        self.update_memo();
        let (kept, count) = (&self.ancestry.kept, self.ancestry.calls.len());
        let (copied, mut are_read) = (kept.goals.len(), true);
        for id in (kept.read.max(copied)..count).map(CallId::at) {
            for index in 0..self.ancestry.arguments(id).len() {
                are_read &= self.measure_argument(id, index).is_regular();
                let argument = self.ancestry.arguments(id)[index];
                if argument.is(Tag::Ref) {
                    self.ancestry.memo.note_read(argument.address());
                }
            }
        }
        self.ancestry.kept.read = count;
        if !are_read || self.ancestry.memo.has_read(address) {
            self.keep_goals(copied..count);
            self.ancestry
                .memo
                .replace(address, self.heap[address], value);
            self.ancestry.has_overwritten = true;
        }
        // An ancestor's variable may lead here, and would then stand for a younger one.
        self.ancestry.has_overwritten |= value.is(Tag::Ref);
        self.assign_for_good(address, value);
        let marks = self.ancestry.marks.iter_mut().zip(self.choices.iter());
        for (mark, choice) in marks.rev() {
            if std::mem::replace(&mut mark.heap, choice.heap) == choice.heap {
                break;
            }
        }
    }

    fn keep_goals(&mut self, places: std::ops::Range<usize>) {
        let (calls, mut goals) = (places.map(CallId::at), Vec::new());
        let mut room =
            (self.memory_limit() / size_of::<Symbol>()).saturating_sub(self.ancestry.kept.symbols);
        self.revisit(calls.clone().rev(), |machine, id| {
            let goal = machine.snapshot_call(id, room.min(machine.largest_goal()));
            room = room.saturating_sub(goal.term.symbols().len());
            goals.push(goal);
        });
        for (id, goal) in calls.zip(goals.into_iter().rev()) {
            let arguments = 0..self.ancestry.arguments(id).len();
            let measures = arguments.map(|index| self.measure_argument(id, index));
            let (measures, size) = (measures.collect(), goal.term.symbols().len());
            self.ancestry.kept.symbols += size;
            self.ancestry.kept.goals.push((goal, measures));
            self.charge(size);
        }
    }

    /// The most symbols in a copy of a goal that is compared with another.
    #[inline]
    pub fn largest_goal(&self) -> usize {
        (self.limits.memory / size_of::<Symbol>()).min(1 << 21)
    }

    /// Runs a collection, during which the record must be up to date.
    pub(in crate::machine) fn keeping_ancestry(&mut self, collect: impl FnOnce(&mut Machine)) {
        if !self.ancestry.is_on {
            return collect(self);
        }
        self.catch_up();
        self.ancestry.release(self.choices.len());
        collect(self);
        let ancestry = &mut self.ancestry;
        for (mark, choice) in ancestry.marks.iter_mut().zip(self.choices.iter()) {
            (mark.heap, mark.trail) = (choice.heap, choice.trail);
        }
        (ancestry.marked, ancestry.kept.read) = (self.trail.len() as u32, 0);
        ancestry.memo.clear();
    }
}

/// For the collector.
impl Ancestry {
    /// About the cells that a collection must look at.
    pub(in crate::machine) fn cells(&self) -> usize {
        self.arguments.len() + 4 * self.calls.len()
    }

    pub(in crate::machine) fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell)) {
        let kept = self.kept.goals.iter_mut().flat_map(|it| &mut it.0.vars);
        self.arguments.iter_mut().chain(kept).for_each(visit);
    }

    pub(in crate::machine) fn relocate(&mut self, moved: impl Fn(usize) -> usize) {
        (self.calls.iter_mut()).for_each(|call| call.heap = moved(call.heap as usize) as u32);
    }

    /// The number of calls that came before a position of the trail.
    pub(in crate::machine) fn calls_before(&self, position: usize) -> usize {
        (self.calls).partition_point(|call| (call.trail as usize) < position)
    }

    /// Follows a compaction of the trail that moves the entry at `position` to `kept`, and has passed
    /// some calls. Returns the length of the heap at the latest call before that entry.
    #[inline]
    pub(in crate::machine) fn pass(
        &mut self,
        passed: &mut usize,
        position: usize,
        kept: usize,
    ) -> usize {
        while let Some(call) =
            (self.calls.get_mut(*passed)).filter(|it| it.trail as usize <= position)
        {
            (call.trail, *passed) = (kept as u32, *passed + 1);
        }
        (self.calls[..*passed].last()).map_or(0, |call| call.heap as usize)
    }
}
