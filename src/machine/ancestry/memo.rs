//! Remembers the measure of each compound term on the heap, so that a walk down a list measures it once.
//!
//! A measure goes out of date in four ways. One of its variables is bound, which the trail shows,
//! and edges lead from there to all the terms around. A binding in it is undone, so it names its latest.
//! Its cells are freed or moved, and their slots go with them. Or an argument is replaced, and then
//! all measures are forgotten.

use super::measure::{Measure, WIDE};
use crate::machine::Cell;
use crate::machine::cell::Tag;
use crate::machine::database::LIST_KEY;
use crate::term::Atom;

/// The terms that are entered when looking into the past, where sharing saves nothing.
const MOST_PAST_TERMS: usize = 1 << 22;
/// Forgotten nodes and edges are tolerated up to this many, and two for each cell of the heap.
const SLACK: usize = 1 << 11;

/// What is known of a cell of the heap.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// The compound term that begins here.
    node: u32,
    /// The first edge to a term that holds it as an unbound variable.
    holders: u32,
    /// The length of the trail just after its latest change.
    changed: u32,
    /// Whether it was read as a part of an array, and of any other term.
    is_in_array: bool,
    is_in_term: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Known,
    Outdated,
}

#[derive(Clone, Copy)]
struct Node {
    measure: Measure,
    /// The latest change among its cells.
    changed: u32,
    /// The first edge to a term that holds it. A ground term needs none.
    holders: u32,
    /// For an array, at most as many as its arguments that are unbound.
    unbound: u32,
    state: State,
}

#[derive(Clone, Copy)]
struct Edge {
    node: u32,
    next: u32,
}

/// What a word of the trail did to the slots.
#[derive(Clone, Copy)]
struct Change {
    address: u32,
    changed_before: u32,
    /// No node with a lower number has seen it.
    next_node: u32,
}

/// A compound term whose parts are being measured.
#[derive(Clone, Copy)]
struct Open {
    node: u32,
    parts: (u32, u32),
    is_array: bool,
}

/// Items numbered from 1, whose numbers are not used again when they are all forgotten.
struct Numbered<T> {
    items: Vec<T>,
    first: u32,
}

impl<T> Default for Numbered<T> {
    fn default() -> Numbered<T> {
        let items = Vec::new();
        Numbered { items, first: 1 }
    }
}

impl<T> Numbered<T> {
    #[inline]
    fn next(&self) -> u32 {
        self.first + self.items.len() as u32
    }

    #[inline]
    fn push(&mut self, item: T) -> u32 {
        self.items.push(item);
        self.next() - 1
    }

    #[inline]
    fn get(&mut self, number: u32) -> Option<&mut T> {
        self.items.get_mut(number.wrapping_sub(self.first) as usize)
    }

    #[inline]
    fn at(&mut self, number: u32) -> &mut T {
        &mut self.items[(number - self.first) as usize]
    }

    fn forget(&mut self) {
        self.first = self.next();
        self.items.clear();
    }
}

#[derive(Default)]
pub(super) struct Memo {
    slots: Vec<Slot>,
    changes: Vec<Change>,
    /// The least lengths of heap and trail since the last update, if backtracking came between.
    lowest: Option<(u32, u32)>,
    nodes: Numbered<Node>,
    edges: Numbered<Edge>,
    /// Room for the walks.
    open: Vec<Open>,
    pending: Vec<u32>,
}

/// Whether a value counts in an array as a variable does, but for being ground.
fn is_filler(cell: Cell) -> bool {
    cell.is_constant() && cell != Cell::NIL
}

impl Memo {
    #[inline]
    pub fn go_back(&mut self, heap: u32, trail: u32) {
        let lowest = self.lowest.unwrap_or((heap, trail));
        self.lowest = Some((lowest.0.min(heap), lowest.1.min(trail)));
    }

    /// Starts afresh, when cells have moved.
    pub fn clear(&mut self) {
        self.slots.clear();
        self.changes.clear();
        self.forget();
    }

    #[inline(never)]
    fn forget(&mut self) {
        self.nodes.forget();
        self.edges.forget();
        // Before the numbers run out, they begin again.
        if self.nodes.first.max(self.edges.first) > 1 << 31 {
            (self.nodes.first, self.edges.first) = (1, 1);
            (self.slots.iter_mut()).for_each(|slot| (slot.node, slot.holders) = (0, 0));
            self.changes.iter_mut().for_each(|it| it.next_node = 0);
        }
    }

    /// Takes in all that has happened since the last update.
    #[inline]
    pub fn update(&mut self, heap: &[Cell], trail: &[Cell]) {
        if let Some((heap, trail)) = self.lowest.take() {
            while self.changes.len() > trail as usize {
                let Some(change) = self.changes.pop() else {
                    break;
                };
                if let Some(slot) = self.slots.get_mut(change.address as usize) {
                    slot.changed = change.changed_before;
                }
            }
            self.slots.truncate(heap as usize);
        }
        if self.nodes.items.len() + self.edges.items.len() > SLACK + 2 * heap.len() {
            self.forget();
        }
        self.slots.resize(heap.len(), Slot::default());
        while let Some(&old) = trail.get(self.changes.len()) {
            let mut change = Change {
                address: 0,
                changed_before: 0,
                next_node: self.nodes.next(),
            };
            let mut address = old.address();
            if let Some(entry) =
                (trail.get(self.changes.len() + 1)).filter(|it| it.is(Tag::Control))
            {
                self.changes.push(change);
                address = entry.address();
            }
            let now = self.changes.len() as u32 + 1;
            if let Some(slot) = self.slots.get_mut(address) {
                change.address = address as u32;
                change.changed_before = std::mem::replace(&mut slot.changed, now);
                if slot.is_in_term || slot.is_in_array {
                    self.replace(address, old, heap[address]);
                    change.next_node = self.nodes.next();
                }
            }
            self.changes.push(change);
        }
    }

    /// Whether a cell has been read as a part of any term.
    pub fn has_read(&self, address: usize) -> bool {
        self.slots[address].is_in_term || self.slots[address].is_in_array
    }

    pub fn note_read(&mut self, address: usize) {
        self.slots[address].is_in_term = true;
    }

    /// Outdates the measures that a cell's new value makes wrong.
    pub fn replace(&mut self, address: usize, old: Cell, new: Cell) {
        let slot = self.slots[address];
        if old != Cell::reference(address) {
            if slot.is_in_term || !is_filler(old) || !is_filler(new) {
                self.forget();
            }
            return;
        }
        if !slot.is_in_term && is_filler(new) {
            let mut edge = slot.holders;
            while let Some(&mut Edge { node, next }) = self.edges.get(edge) {
                let array = self.nodes.at(node);
                array.unbound = array.unbound.saturating_sub(1);
                if array.unbound == 0 {
                    self.outdate(node);
                }
                edge = next;
            }
        } else {
            self.pending
                .push(std::mem::take(&mut self.slots[address].holders));
        }
        while let Some(mut edge) = self.pending.pop() {
            while let Some(&mut Edge { node, next }) = self.edges.get(edge) {
                self.outdate(node);
                edge = next;
            }
        }
    }

    #[inline]
    fn outdate(&mut self, node: u32) {
        let node = self.nodes.at(node);
        if std::mem::replace(&mut node.state, State::Outdated) == State::Known {
            self.pending.push(node.holders);
        }
    }

    /// The node of a compound term, unless that is out of date or was changed after a time.
    #[inline]
    fn look_up(&mut self, term: Cell, time: u32) -> Option<u32> {
        let number = self.slots[term.address()].node;
        let node = self.nodes.get(number)?;
        let stands = |at: usize| (self.changes.get(at)).is_some_and(|it| it.next_node <= number);
        let is_known = node.state == State::Known
            && node.changed <= time
            && (node.changed as usize).checked_sub(1).is_none_or(stands);
        (is_known || node.state == State::Open).then_some(number)
    }

    /// The measure of a term that has been ground since a time, if that shows with no update.
    #[inline]
    pub fn ground(&mut self, term: Cell, time: u32) -> Option<Measure> {
        let (heap, trail) = self.lowest.unwrap_or((u32::MAX, u32::MAX));
        (term.address() < self.slots.len().min(heap as usize)).then_some(())?;
        let number = self.look_up(term, time.min(trail))?;
        Some(self.nodes.at(number).measure).filter(|it| it.is_ground && it.is_regular())
    }

    /// The measure of a dereferenced term that has parts, and its latest change. The heap has been
    /// rewound to a time, or that is `u32::MAX`.
    #[inline]
    pub fn measure(&mut self, heap: &[Cell], term: Cell, time: u32) -> (Measure, u32) {
        let (measure, changed) = match self.look_up(term, time) {
            Some(number) => {
                let node = self.nodes.at(number);
                (node.measure, node.changed)
            }
            None => self.walk(heap, term, time),
        };
        match measure.is_regular() {
            true => (measure, changed),
            false => (Measure::IRREGULAR, changed),
        }
    }

    /// Follows bindings and the interpreter's wrappers from a cell.
    #[inline(always)]
    fn follow(&mut self, heap: &[Cell], mut cell: Cell, is_array: bool, changed: &mut u32) -> Cell {
        let mut is_unwrapped = false;
        loop {
            if cell.is(Tag::Struct)
                && heap[cell.address()] == Cell::functor(Atom::AT_SITE, 3)
                && !std::mem::replace(&mut is_unwrapped, true)
            {
                cell = Cell::reference(cell.address() + 1);
            }
            if !cell.is(Tag::Ref) {
                return cell;
            }
            let slot = &mut self.slots[cell.address()];
            (slot.is_in_array, slot.is_in_term) =
                (slot.is_in_array | is_array, slot.is_in_term | !is_array);
            *changed = slot.changed.max(*changed);
            if heap[cell.address()] == cell {
                return cell;
            }
            cell = heap[cell.address()];
        }
    }

    #[inline(always)]
    fn begin(&mut self, heap: &[Cell], term: Cell) -> Open {
        let address = term.address();
        let (functor, first) = match term.is(Tag::List) {
            true => (LIST_KEY, address),
            false => (heap[address], address + 1),
        };
        let node = self.nodes.push(Node {
            measure: Measure::symbol(functor),
            changed: 0,
            holders: 0,
            unbound: 0,
            state: State::Open,
        });
        self.slots[address].node = node;
        Open {
            node,
            parts: (first as u32, (first + functor.arity()) as u32),
            is_array: functor.arity() > WIDE,
        }
    }

    /// Adds the measure of a term to that of the one around it.
    #[inline(always)]
    fn add(&mut self, inner: u32, outer: u32) {
        let node = self.nodes.at(inner);
        let (measure, changed) = (node.measure, node.changed);
        if !measure.is_ground {
            let (node, next) = (outer, &mut node.holders);
            *next = self.edges.push(Edge { node, next: *next });
        }
        let outer = self.nodes.at(outer);
        outer.measure.append(&measure);
        outer.changed = outer.changed.max(changed);
    }

    #[inline(never)]
    fn walk(&mut self, heap: &[Cell], term: Cell, time: u32) -> (Measure, u32) {
        let boxed =
            |cell: Cell| Measure::boxed(&heap[cell.address()..][..=heap[cell.address()].arity()]);
        let mut changed = 0;
        let term = self.follow(heap, term, false, &mut changed);
        match Measure::of_leaf(term) {
            Some(leaf) => return (leaf, changed),
            None if term.is(Tag::Boxed) => return (boxed(term), changed),
            None => {}
        }
        let most = match time {
            u32::MAX => usize::MAX,
            _ => self.nodes.items.len() + MOST_PAST_TERMS,
        };
        let mut open = self.begin(heap, term);
        loop {
            if open.parts.0 == open.parts.1 {
                let node = self.nodes.at(open.node);
                if open.is_array {
                    node.measure = node.measure.as_array();
                }
                node.state = match node.changed <= time {
                    true => State::Known,
                    false => State::Outdated,
                };
                let Some(outer) = self.open.pop() else {
                    return (node.measure, node.changed.max(changed));
                };
                self.add(open.node, outer.node);
                open = outer;
                continue;
            }
            let (part, mut changed) = (Cell::reference(open.parts.0 as usize), 0);
            let part = self.follow(heap, part, open.is_array, &mut changed);
            open.parts.0 += 1;
            let node = self.nodes.at(open.node);
            node.changed = node.changed.max(changed);
            match part.tag() {
                Tag::Ref => {
                    node.measure.append(&Measure::VARIABLE);
                    node.unbound += 1;
                    let (node, next) = (open.node, &mut self.slots[part.address()].holders);
                    *next = self.edges.push(Edge { node, next: *next });
                }
                Tag::Boxed => node.measure.append(&boxed(part)),
                Tag::Struct | Tag::List => match self.look_up(part, time) {
                    Some(inner) if self.nodes.at(inner).state == State::Known => {
                        self.add(inner, open.node)
                    }
                    None if self.nodes.items.len() < most => {
                        self.open.push(open);
                        open = self.begin(heap, part);
                    }
                    _ => return self.give_up(open),
                },
                _ => node.measure.append(&Measure::symbol(part)),
            }
        }
    }

    #[cold]
    fn give_up(&mut self, innermost: Open) -> (Measure, u32) {
        for open in self.open.drain(..).chain([innermost]) {
            self.nodes.at(open.node).state = State::Outdated;
        }
        (Measure::IRREGULAR, self.changes.len() as u32)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
            + size_of_val(&self.changes[..])
            + size_of_val(&self.nodes.items[..])
            + size_of_val(&self.edges.items[..])
    }
}
