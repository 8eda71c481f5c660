//! The values that are missing between a variable's bounds. What lies outside them is ignored, so
//! moving a bound never touches the holes.
//!
//! A *narrow* variable gets a block of bits at its first hole: the number of its first word, and then
//! 32 bits to a cell. Any other has a chain of gaps `(next, low, high)`, in order and never touching.

use super::int::{Int, ONE, Span};
use super::set::Set;
use super::store::{Failed, Step, Store};
use super::variable::{HOLES, Var};
use crate::machine::{Block, Cell};

/// The greatest distance between the bounds of a narrow variable.
const WIDEST: i64 = 1 << 13;
const FULL: Cell = Cell::small(u32::MAX as i64);

enum Holes {
    None,
    Bits(Bits),
    Gaps,
}

#[derive(Clone, Copy)]
struct Bits {
    block: Block,
    first: i64,
}

impl Bits {
    #[inline(always)]
    fn field(self, value: i64) -> usize {
        (1 + (value >> 5) - self.first) as usize
    }
}

/// Which of the 32 integers from `start` on lie between two others.
#[inline(always)]
fn between(start: i64, min: i64, max: i64) -> u32 {
    let first = |count: i64| ((1_u64 << count.clamp(0, 32)) - 1) as u32;
    first(max - start + 1) & !first(min - start)
}

impl Store<'_> {
    #[inline(always)]
    fn holes(&self, x: Var) -> Holes {
        let Some(block) = Block::linked(self.m.field(x.0, HOLES)) else {
            return Holes::None;
        };
        match self.m.field(block, 0).as_small() {
            Some(first) => Holes::Bits(Bits { block, first }),
            None => Holes::Gaps,
        }
    }

    #[inline(always)]
    pub fn may_have_holes(&self, x: Var) -> bool {
        self.m.field(x.0, HOLES) != Cell::NIL
    }

    #[inline(always)]
    pub fn is_narrow(&self, x: Var) -> bool {
        self.is_small(x) && self.max(x) - self.min(x) <= WIDEST
    }

    #[inline(always)]
    fn word_at(&self, bits: Bits, value: i64) -> u32 {
        self.m.field(bits.block, bits.field(value)).value() as u32
    }

    fn gap(&self, link: Block) -> Span {
        let [low, high] = [1, 2].map(|end| Int::stored(self.m, self.m.field(link, end)));
        Span::new(low, high)
    }

    /// Those of a variable that has no bits.
    fn gaps(&self, x: Var) -> impl Iterator<Item = Span> {
        let first = Block::linked(self.m.field(x.0, HOLES));
        let links = std::iter::successors(first, |&link| Block::linked(self.m.field(link, 0)));
        links.map(|link| self.gap(link))
    }

    fn gap_around(&self, x: Var, value: &Int) -> Option<Span> {
        let gap = self.gaps(x).find(|gap| gap.high >= *value)?;
        gap.contains(value).then_some(gap)
    }

    /// The first integer from `value` up that is in no gap.
    pub fn skip_up(&self, x: Var, value: Int) -> Int {
        (self.gap_around(x, &value)).map_or(value, |gap| &gap.high + &ONE)
    }

    pub fn skip_down(&self, x: Var, value: Int) -> Int {
        (self.gap_around(x, &value)).map_or(value, |gap| &gap.low - &ONE)
    }

    /// The least member from `value` up, which lies within the bounds.
    #[inline(always)]
    pub fn next(&self, x: Var, mut value: i64) -> i64 {
        match self.holes(x) {
            Holes::None => value,
            Holes::Bits(bits) => loop {
                match self.word_at(bits, value) >> (value & 31) {
                    0 => value = (value | 31) + 1,
                    rest => return value + i64::from(rest.trailing_zeros()),
                }
            },
            Holes::Gaps => self.skip_up(x, Int::Small(value)).clamped(),
        }
    }

    #[inline(always)]
    pub fn previous(&self, x: Var, mut value: i64) -> i64 {
        match self.holes(x) {
            Holes::None => value,
            Holes::Bits(bits) => loop {
                match self.word_at(bits, value) << (!value & 31) {
                    0 => value = (value & !31) - 1,
                    rest => return value - i64::from(rest.leading_zeros()),
                }
            },
            Holes::Gaps => self.skip_down(x, Int::Small(value)).clamped(),
        }
    }

    /// Whether a small variable may take a value.
    #[inline(always)]
    pub fn has(&self, x: Var, value: i64) -> bool {
        (self.min(x)..=self.max(x)).contains(&value)
            && match self.holes(x) {
                Holes::None => true,
                Holes::Bits(bits) => self.word_at(bits, value) >> (value & 31) & 1 == 1,
                Holes::Gaps => self.gap_around(x, &Int::Small(value)).is_none(),
            }
    }

    #[inline]
    pub fn contains(&self, x: Var, value: &Int) -> bool {
        match self.is_small(x) {
            true => self.has(x, value.clamped()),
            false => self.bounds(x).contains(value) && self.gap_around(x, value).is_none(),
        }
    }

    /// Which of the 32 integers from `start` on a small variable may take.
    #[inline]
    pub fn window(&self, x: Var, start: i64) -> u32 {
        let (min, max) = (self.min(x), self.max(x));
        let within = between(start, min, max);
        match self.holes(x) {
            Holes::Bits(bits) if within != 0 => {
                let [low, high] =
                    [start, start + 32].map(|at| self.word_at(bits, at.max(min).min(max)));
                within & ((u64::from(high) << 32 | u64::from(low)) >> (start & 31)) as u32
            }
            Holes::Gaps => self.gaps(x).fold(within, |left, gap| {
                let [low, high] =
                    [gap.low, gap.high].map(|it| it.clamped().clamp(min - 1, max + 1));
                left & !between(start, low, high)
            }),
            _ => within,
        }
    }

    /// Visits the values of a small variable in increasing order.
    #[inline]
    pub fn each_value(&self, x: Var, mut visit: impl FnMut(i64)) {
        let (mut start, max) = (self.min(x), self.max(x));
        while start <= max {
            start = self.next(x, start);
            let mut word = self.window(x, start);
            while word != 0 {
                visit(start + i64::from(word.trailing_zeros()));
                word &= word - 1;
            }
            start += 32;
        }
    }

    /// The number of its values, as far as a word can tell.
    #[inline]
    pub fn size(&self, x: Var) -> i64 {
        match self.holes(x) {
            Holes::None if self.is_small(x) => self.max(x) - self.min(x) + 1,
            Holes::Bits(bits) => {
                let (min, max) = (self.min(x), self.max(x));
                let starts = (min >> 5..(max >> 5) + 1).map(|word| word << 5);
                let words = starts.map(|at| self.word_at(bits, at) & between(at, min, max));
                words.map(|word| i64::from(word.count_ones())).sum()
            }
            _ => self.domain(x).size().clamped(),
        }
    }

    pub fn domain(&self, x: Var) -> Set {
        let Holes::Bits(_) = self.holes(x) else {
            let outside = Set::from_iter([self.bounds(x)]).complement();
            let missing = self.gaps(x).chain(outside.spans().iter().cloned());
            return missing.collect::<Set>().complement();
        };
        let mut runs: Vec<[i64; 2]> = Vec::new();
        self.each_value(x, |value| match runs.last_mut() {
            Some([_, last]) if *last + 1 == value => *last = value,
            _ => runs.push([value, value]),
        });
        let span = |[low, high]: [i64; 2]| Span::new(Int::Small(low), Int::Small(high));
        runs.into_iter().map(span).collect()
    }

    /// Those of a narrow variable, which are made if need be.
    #[inline(always)]
    fn bits(&mut self, x: Var) -> Bits {
        match self.holes(x) {
            Holes::Bits(bits) => bits,
            _ => self.make_bits(x),
        }
    }

    fn make_bits(&mut self, x: Var) -> Bits {
        let first = self.min(x) >> 5;
        let mut fields = smallvec::SmallVec::<[Cell; 16]>::from_slice(&[Cell::small(first)]);
        fields.extend(
            (first..=self.max(x) >> 5).map(|word| match self.may_have_holes(x) {
                true => Cell::small(self.window(x, word << 5).into()),
                false => FULL,
            }),
        );
        let block = self.m.new_block(&fields);
        self.m.set_field(x.0, HOLES, block.cell());
        Bits { block, first }
    }

    /// Takes a value from any variable.
    #[inline(always)]
    pub fn remove(&mut self, x: Var, value: i64) -> Step {
        if !self.is_small(x) {
            return self.make_gap(x, Span::point(Int::Small(value)));
        }
        match self.has(x, value) {
            true => self.remove_member(x, value),
            false => Ok(()),
        }
    }

    fn remove_member(&mut self, x: Var, value: i64) -> Step {
        if value == self.min(x) {
            return self.set_min(x, value + 1);
        } else if value == self.max(x) {
            return self.set_max(x, value - 1);
        } else if !self.is_narrow(x) {
            return self.make_gap(x, Span::point(Int::Small(value)));
        }
        let bits = self.bits(x);
        let word = self.word_at(bits, value) & !(1 << (value & 31));
        (self.m).set_field(bits.block, bits.field(value), Cell::small(word.into()));
        self.punched(x);
        Ok(())
    }

    #[inline]
    pub fn exclude_value(&mut self, x: Var, value: Int) -> Step {
        match value {
            Int::Small(value) => self.remove(x, value),
            _ => self.exclude(x, Span::point(value)),
        }
    }

    pub fn exclude(&mut self, x: Var, span: Span) -> Step {
        let span = span.meet(self.bounds(x));
        if span.is_empty() {
            return Ok(());
        } else if !self.is_narrow(x) {
            return self.make_gap(x, span);
        }
        match (span.low.clamped(), span.high.clamped()) {
            (low, high) if low == self.min(x) => self.set_min(x, high + 1),
            (low, high) if high == self.max(x) => self.set_max(x, low - 1),
            (low, high) => self.retain(x, |_, start| !between(start, low, high)),
        }
    }

    /// Takes a span that is not empty from a variable that has no bits.
    #[inline(never)]
    fn make_gap(&mut self, x: Var, mut span: Span) -> Step {
        let bounds = self.bounds(x);
        if span.low <= bounds.low {
            return self.narrow(x, Span::new(&span.high + &ONE, Int::Sup));
        } else if span.high >= bounds.high {
            return self.narrow(x, Span::new(Int::Inf, &span.low - &ONE));
        }
        let (mut holder, mut field) = (x.0, HOLES);
        let mut next = self.m.field(holder, field);
        while let Some(link) = Block::linked(next) {
            let gap = self.gap(link);
            if gap.contains(&span.low) && gap.contains(&span.high) {
                return Ok(());
            } else if gap.low > &span.high + &ONE {
                break;
            } else if &gap.high + &ONE >= span.low {
                span = span.hull(gap);
            } else if gap.high > bounds.low {
                (holder, field) = (link, 0);
            }
            next = self.m.field(link, 0);
            self.m.charge(1);
        }
        let fields = [next, span.low.cell(self.m), span.high.cell(self.m)];
        let link = self.m.new_block(&fields);
        self.m.set_field(holder, field, link.cell());
        self.store_bounds(x, &bounds);
        Ok(())
    }

    /// Keeps those values of a narrow variable that `keep` gives, as [`Store::window`] does.
    #[inline]
    pub fn retain(&mut self, x: Var, keep: impl Fn(&Store, i64) -> u32) -> Step {
        let (old_min, old_max) = (self.min(x), self.max(x));
        let (mut min, mut max, mut has_changed) = (i64::MAX, i64::MIN, false);
        for start in (old_min >> 5..(old_max >> 5) + 1).map(|word| word << 5) {
            let old = self.window(x, start);
            let new = old & keep(self, start);
            if new != 0 {
                min = min.min(start + i64::from(new.trailing_zeros()));
                max = start + i64::from(new.ilog2());
            }
            if new != old {
                if old_min == old_max {
                    return Err(Failed);
                }
                let bits = self.bits(x);
                (self.m).set_field(bits.block, bits.field(start), Cell::small(new.into()));
                has_changed = true;
            }
        }
        if min > max {
            return Err(Failed);
        } else if has_changed && (min, max) == (old_min, old_max) {
            self.punched(x);
        }
        self.set_bounds(x, min, max)
    }

    /// Keeps those values of a variable that are in a set.
    pub fn restrict(&mut self, x: Var, set: &Set) -> Step {
        self.narrow(x, set.bounds())?;
        if set.spans().len() == 1 {
            return Ok(());
        }
        self.m.charge(set.spans().len());
        let old = self.domain(x);
        let new = old.intersection(set);
        if new == old {
            return Ok(());
        }
        self.narrow(x, new.bounds())?;
        if self.is_narrow(x) {
            let spans = new.spans();
            return self.retain(x, |_, start| {
                let first = spans.partition_point(|span| span.high.clamped() < start);
                let ends = spans[first..]
                    .iter()
                    .map(|it| (it.low.clamped(), it.high.clamped()));
                let near = ends.take_while(|&(low, _)| low < start + 32);
                near.fold(0, |word, (low, high)| word | between(start, low, high))
            });
        }
        let chain = new.spans().windows(2).rfold(Cell::NIL, |next, pair| {
            let ends = [&pair[0].high + &ONE, &pair[1].low - &ONE].map(|it| it.cell(self.m));
            self.m.new_block(&[next, ends[0], ends[1]]).cell()
        });
        if !self.is_fixed(x) {
            self.m.set_field(x.0, HOLES, chain);
            self.store_bounds(x, &new.bounds());
        }
        Ok(())
    }
}
