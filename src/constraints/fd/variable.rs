//! A variable's bounds, the propagators that watch it, and its tie to a Prolog variable.
//!
//! A variable is *small* if both bounds fit in a cell. It stays so, and then the methods that take
//! and give words may be used. Those with an [`Int`] serve every variable.

use super::int::{Int, Span};
use super::store::{Failed, Propagator, Step, Store, attribute, require};
use crate::machine::{Block, Cell, Machine, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub Block);

// Its fields. An integer has only the first three. Once fixed, both bounds are the same cell.
const MIN: usize = 0;
const MAX: usize = 1;
pub const HOLES: usize = 2;
/// The Prolog variable, or `[]` while one that stands for a subexpression has needed none.
const TERM: usize = 3;
/// How many more may watch before the dead ones are swept out.
const CREDIT: usize = 4;
/// A propagation's number times [`PATIENCE`], plus what it has spent: see [`Store::may_wake`].
const SPENT: usize = 5;

/// What a propagator waits for. Each is a field with a chain of blocks `(propagator, next)`.
#[derive(Clone, Copy)]
pub enum Event {
    Fix = 6,
    Min,
    Max,
    Bounds,
    Domain,
}

const EVENTS: [Event; 5] = [
    Event::Fix,
    Event::Min,
    Event::Max,
    Event::Bounds,
    Event::Domain,
];

const PATIENCE: i64 = 64;
const FIRST_CREDIT: i64 = 64;

impl Var {
    #[inline(always)]
    pub fn of(cell: Cell) -> Var {
        Var(Block::of(cell))
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        self.0.cell()
    }
}

pub struct Watchers(Cell);

impl Watchers {
    #[inline(always)]
    pub fn next(&mut self, m: &Machine) -> Option<Propagator> {
        let link = Block::linked(self.0)?;
        self.0 = m.field(link, 1);
        Some(Propagator(Block::of(m.field(link, 0))))
    }
}

impl Store<'_> {
    /// A variable that no Prolog variable stands for. The span has at least two members.
    pub fn auxiliary(&mut self, span: &Span) -> Var {
        let mut fields = [Cell::NIL; Event::Domain as usize + 1];
        (fields[MIN], fields[MAX]) = (span.low.cell(self.m), span.high.cell(self.m));
        (fields[CREDIT], fields[SPENT]) = (Cell::small(FIRST_CREDIT), Cell::small(0));
        Var(self.m.new_block(&fields))
    }

    pub fn constant(&mut self, value: &Int) -> Var {
        let value = value.cell(self.m);
        Var(self.m.new_block(&[value, value, Cell::NIL]))
    }

    #[inline]
    pub fn existing(&self, term: Cell) -> Option<Var> {
        self.m.attribute(term, attribute()).map(Var::of)
    }

    /// What stands for a term, which must be a variable or an integer.
    #[inline]
    pub fn variable(&mut self, term: Cell) -> Step<Var> {
        match self.existing(term) {
            Some(x) => Ok(x),
            None => self.new_variable(term, &Span::ALL),
        }
    }

    /// The same for a term that has none yet. A variable gets these bounds.
    pub fn new_variable(&mut self, term: Cell, span: &Span) -> Step<Var> {
        let term = self.m.deref(term);
        if self.m.terms().is_var(term) {
            let x = self.auxiliary(span);
            self.attach(x, term);
            return Ok(x);
        }
        match Int::of(self.m, term) {
            Some(value) => Ok(self.constant(&value)),
            None => Err(self.raise(|m| m.type_error(Type::Integer, term))),
        }
    }

    pub fn variables(&mut self, list: Cell) -> Step<Vec<Var>> {
        let items = self.list(list)?;
        items.into_iter().map(|it| self.variable(it)).collect()
    }

    pub fn attach(&mut self, x: Var, term: Cell) {
        self.m.set_attribute(term, attribute(), Some(x.cell()));
        self.m.set_field(x.0, TERM, self.m.deref(term));
    }

    pub fn has_term(&self, x: Var) -> bool {
        self.is_fixed(x) || self.m.field(x.0, TERM) != Cell::NIL
    }

    /// Its value, or else its Prolog variable.
    pub fn term(&mut self, x: Var) -> Cell {
        if !self.has_term(x) {
            let term = self.m.new_var();
            self.attach(x, term);
        }
        self.m.field(x.0, if self.is_fixed(x) { MIN } else { TERM })
    }

    pub fn terms(&mut self, vars: &[Var]) -> Cell {
        let terms: Vec<_> = vars.iter().map(|&x| self.term(x)).collect();
        self.m.new_list(terms)
    }

    /// Gives a fixed variable's value to Prolog. If a unification was first, its hook compares the two.
    #[inline]
    pub fn bind(&mut self, x: Var) {
        let term = self.m.field(x.0, TERM);
        if self.m.deref(term) == term && self.existing(term) == Some(x) {
            self.m.settle(term, attribute(), self.m.field(x.0, MIN));
        }
    }

    #[inline(always)]
    pub fn is_small(&self, x: Var) -> bool {
        self.m.field(x.0, MIN).are_small(self.m.field(x.0, MAX))
    }

    #[inline(always)]
    pub fn is_fixed(&self, x: Var) -> bool {
        self.m.field(x.0, MIN) == self.m.field(x.0, MAX)
    }

    #[inline(always)]
    pub fn min(&self, x: Var) -> i64 {
        debug_assert!(self.is_small(x));
        self.m.field(x.0, MIN).value()
    }

    #[inline(always)]
    pub fn max(&self, x: Var) -> i64 {
        debug_assert!(self.is_small(x));
        self.m.field(x.0, MAX).value()
    }

    #[inline]
    pub fn low(&self, x: Var) -> Int {
        Int::stored(self.m, self.m.field(x.0, MIN))
    }

    #[inline]
    pub fn high(&self, x: Var) -> Int {
        Int::stored(self.m, self.m.field(x.0, MAX))
    }

    #[inline]
    pub fn bounds(&self, x: Var) -> Span {
        Span::new(self.low(x), self.high(x))
    }

    #[inline]
    pub fn value(&self, x: Var) -> Option<Int> {
        self.is_fixed(x).then(|| self.low(x))
    }

    /// The value of a variable in `0..1`.
    #[inline(always)]
    pub fn truth(&self, x: Var) -> Option<bool> {
        self.is_fixed(x).then(|| self.min(x) == 1)
    }

    #[inline(always)]
    pub fn set_min(&mut self, x: Var, min: i64) -> Step {
        match min > self.min(x) {
            true => self.raise_min(x, min),
            false => Ok(()),
        }
    }

    #[inline(always)]
    pub fn set_max(&mut self, x: Var, max: i64) -> Step {
        match max < self.max(x) {
            true => self.lower_max(x, max),
            false => Ok(()),
        }
    }

    fn raise_min(&mut self, x: Var, min: i64) -> Step {
        require(min <= self.max(x))?;
        self.m.set_field(x.0, MIN, Cell::small(self.next(x, min)));
        self.moved(x, Event::Min);
        Ok(())
    }

    fn lower_max(&mut self, x: Var, max: i64) -> Step {
        require(max >= self.min(x))?;
        (self.m).set_field(x.0, MAX, Cell::small(self.previous(x, max)));
        self.moved(x, Event::Max);
        Ok(())
    }

    #[inline(always)]
    pub fn set_bounds(&mut self, x: Var, min: i64, max: i64) -> Step {
        self.set_min(x, min)?;
        self.set_max(x, max)
    }

    #[inline]
    pub fn decide(&mut self, x: Var, truth: bool) -> Step {
        match truth {
            true => self.set_min(x, 1),
            false => self.set_max(x, 0),
        }
    }

    #[inline]
    pub fn narrow(&mut self, x: Var, span: Span) -> Step {
        match self.is_small(x) {
            true => self.set_bounds(x, span.low.clamped(), span.high.clamped()),
            false => self.narrow_wide(x, span),
        }
    }

    #[inline]
    pub fn fix(&mut self, x: Var, value: Int) -> Step {
        self.narrow(x, Span::point(value))
    }

    fn narrow_wide(&mut self, x: Var, span: Span) -> Step {
        let old = self.bounds(x);
        if span.low <= old.low && span.high >= old.high {
            return Ok(());
        }
        let Span { low, high } = span.meet(old);
        let new = Span::new(self.skip_up(x, low), self.skip_down(x, high));
        if new.is_empty() {
            return Err(Failed);
        }
        self.store_bounds(x, &new);
        Ok(())
    }

    /// Follows any change of a domain, which now has these bounds.
    pub fn store_bounds(&mut self, x: Var, Span { low, high }: &Span) {
        let min = low.cell(self.m);
        let max = if low == high { min } else { high.cell(self.m) };
        self.m.set_field(x.0, MIN, min);
        self.m.set_field(x.0, MAX, max);
        if low.is_finite() && high.is_finite() || self.may_wake(x, !min.is_constant(), max) {
            self.wake(x, Event::Min);
            self.moved(x, Event::Max);
        }
    }

    /// An infinite domain can shrink for ever, so in one propagation it is heard only so often, and
    /// less if a bound is big. That loses no failure for good: all hear when it becomes finite.
    fn may_wake(&mut self, x: Var, is_big: bool, max: Cell) -> bool {
        let first = self.agenda.round * PATIENCE;
        let spent = self.m.field(x.0, SPENT).value() - first;
        let cost = if is_big || !max.is_constant() { 16 } else { 1 };
        let spent = cost
            + if (0..PATIENCE).contains(&spent) {
                spent
            } else {
                0
            };
        (self.m).overwrite_field(x.0, SPENT, Cell::small(first + spent.min(PATIENCE - 1)));
        // Where it stops depends on more than what the constraints say.
        if spent >= PATIENCE {
            self.m.touch_outside_state();
        }
        spent < PATIENCE
    }

    #[inline(always)]
    fn moved(&mut self, x: Var, bound: Event) {
        if self.is_fixed(x) {
            self.agenda.fixed.push(x);
        }
        self.wake(x, bound);
        self.wake(x, Event::Bounds);
        self.punched(x);
    }

    #[inline(always)]
    pub fn punched(&mut self, x: Var) {
        self.agenda.changes += 1;
        self.wake(x, Event::Domain);
    }

    #[inline(always)]
    fn wake(&mut self, x: Var, event: Event) {
        let mut watchers = self.watchers(x, event);
        while let Some(p) = watchers.next(self.m) {
            self.enqueue(p);
        }
    }

    #[inline(always)]
    pub fn watchers(&self, x: Var, event: Event) -> Watchers {
        Watchers(self.m.field(x.0, event as usize))
    }

    #[inline]
    pub fn watch(&mut self, x: Var, event: Event, p: Propagator) {
        if self.is_fixed(x) {
            return;
        }
        let others = self.m.field(x.0, event as usize);
        let link = self.m.new_block(&[p.0.cell(), others]);
        self.m.set_field(x.0, event as usize, link.cell());
        let credit = match self.m.field(x.0, CREDIT).value() {
            0 => FIRST_CREDIT + 2 * self.sweep(x),
            credit => credit - 1,
        };
        self.m.overwrite_field(x.0, CREDIT, Cell::small(credit));
    }

    /// Unlinks the dead watchers, so that they can be collected, and counts the others.
    fn sweep(&mut self, x: Var) -> i64 {
        let mut alive = 0;
        for event in EVENTS {
            let (mut holder, mut field) = (x.0, event as usize);
            while let Some(link) = Block::linked(self.m.field(holder, field)) {
                match self.is_dead(Propagator(Block::of(self.m.field(link, 0)))) {
                    true => self.m.set_field(holder, field, self.m.field(link, 1)),
                    false => (holder, field, alive) = (link, 1, alive + 1),
                }
            }
        }
        alive
    }

    /// The live propagators of a variable that is not fixed. One may come twice.
    pub fn watching(&self, x: Var) -> impl Iterator<Item = Propagator> {
        let chain = move |event| {
            let mut watchers = self.watchers(x, event);
            std::iter::from_fn(move || watchers.next(self.m))
        };
        (EVENTS.into_iter().flat_map(chain)).filter(|&p| !self.is_dead(p))
    }

    /// The same, each once and the oldest first.
    pub fn propagators(&self, x: Var) -> Vec<Propagator> {
        let mut all: Vec<_> = self.watching(x).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}
