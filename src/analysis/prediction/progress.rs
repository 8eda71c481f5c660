//! Whether the numbers on a link of a chain move towards a bound that the link tests.
//!
//! A test such as `I < N` leaves a gap, `N - I`. The link makes progress if some gap is narrower for
//! the arguments of the later goal than for those of the earlier, so a bound that moves counts too.
//! The gaps are compared at sample values of the inputs, which is as much as a prediction needs.

use std::hash::Hasher;

use rustc_hash::FxHashMap;

use super::digest::Digest;
use crate::analysis::store::{Cell, Detached, Id, Mark, Store};
use crate::term::{Atom, Indicator, Symbol};

/// Expressions may nest this deep, so evaluation may recurse.
pub const MAX_DEPTH: usize = 200;
/// Two goals are compared this far.
const MAX_SYMBOLS: usize = 10_000;
const SAMPLES: usize = 64;
const LARGE: f64 = 1_000_003.0;
const VALUES: [f64; 8] = [0.0, 1.0, 2.0, 7.0, -1.0, -LARGE, LARGE, 3.0 * LARGE + 1.0];

/// A comparison that has succeeded on the branch.
pub struct Guard {
    pub step: u32,
    pub low: Id,
    pub high: Id,
    pub is_strict: bool,
}

/// The opposite of a guard, for the branch on which its comparison has failed.
pub struct Refuted {
    /// The sides, the new low one first.
    sides: Detached,
    is_strict: bool,
}

impl Guard {
    /// `None` if it reads an input that is newer than the mark.
    pub fn refute(&self, store: &mut Store, mark: Mark) -> Option<Refuted> {
        let sides = store.compound(Atom::COMMA, &[self.high, self.low]);
        let (sides, is_strict) = (store.detach(sides).ok()?, !self.is_strict);
        let is_old = sides.inputs.iter().flatten().all(|&it| it < mark.cells);
        is_old.then_some(Refuted { sides, is_strict })
    }

    fn admits(&self, gap: f64) -> bool {
        gap > 0.0 || gap == 0.0 && !self.is_strict
    }
}

impl Refuted {
    pub fn guard(self, store: &mut Store, step: u32) -> Option<Guard> {
        let Refuted { sides, is_strict } = self;
        let sides = store.import(sides.term.view(), &sides.inputs).ok()?;
        let low = store.get(sides).0 + 1;
        Some(Guard {
            step,
            low,
            high: low + 1,
            is_strict,
        })
    }
}

/// An operand is the place of an earlier operation.
enum Operation {
    Sample,
    Number(f64),
    /// A unary function has its operand twice.
    Apply(Indicator, usize, usize),
}

/// The arithmetic of a link, as operations on the inputs.
struct Circuit<'a> {
    store: &'a Store<'a>,
    /// The first cell that was made on the link.
    start: Id,
    /// What the later goal has in place of a part of the earlier one.
    successors: FxHashMap<Id, Id>,
    operations: Vec<Operation>,
    places: FxHashMap<(Id, bool), usize>,
}

/// For the link between two goals, with the guards that it passed and the first cell that it made.
pub fn nears_a_bound(store: &Store, goals: [Id; 2], guards: &[Guard], start: Id) -> bool {
    if guards.is_empty() {
        return false;
    }
    let mut circuit = Circuit {
        store,
        start,
        successors: FxHashMap::default(),
        operations: Vec::new(),
        places: FxHashMap::default(),
    };
    let size = circuit.align(goals);
    let gaps = |guard: &Guard| [false, true].map(|is_next| circuit.gap(guard, is_next));
    let gaps: Vec<_> = guards.iter().map(gaps).collect();

    // No input takes a link whose test fails for the values that it has been given since.
    let is_false = |(guard, &[gap, _]): (&Guard, &[usize; 2])| matches!(circuit.operations[gap], Operation::Number(gap) if gap.is_finite() && !guard.admits(gap));
    if guards.iter().zip(&gaps).any(is_false) {
        return true;
    }

    let (mut narrowing, mut random) = (gaps.clone(), Digest::default());
    for sample in 0..SAMPLES {
        // The first is large enough for most tests, and counts whether it passes them or not.
        let values = circuit.run(|| {
            random.write_u64(0);
            let number = (random.finish() >> 40) as usize;
            match sample {
                0 => LARGE + number as f64,
                _ => VALUES[number % VALUES.len()],
            }
        });
        let passes = |(guard, &[gap, _]): (&Guard, &[usize; 2])| guard.admits(values[gap]);
        if sample == 0 || guards.iter().zip(&gaps).all(passes) {
            narrowing.retain(|&[now, next]| values[next] < values[now]);
        }
        if narrowing.is_empty() {
            break;
        }
    }
    store.fuel.spend(size + SAMPLES * circuit.operations.len());
    !narrowing.is_empty()
}

impl Circuit<'_> {
    /// Finds the successors, and tells how many steps that took.
    fn align(&mut self, goals: [Id; 2]) -> usize {
        let (mut pending, mut steps) = (vec![goals], 0);
        while steps < MAX_SYMBOLS
            && let Some(pair) = pending.pop()
        {
            steps += 1;
            match pair.map(|it| self.store.get(it)) {
                [(old, _), (new, _)] if old == new => {}
                [(old, &Cell::Functor(functor)), (new, &Cell::Functor(other))]
                    if functor == other =>
                {
                    pending.extend((1..=functor.arity as usize).map(|arg| [old + arg, new + arg]));
                }
                // That was an output.
                [(old, Cell::Input(input)), _] if old >= self.start && input.source().is_some() => {
                }
                [(old, _), (new, _)] => drop(self.successors.insert(old, new)),
            }
        }
        steps
    }

    /// The guard's gap in this round, or in the next.
    fn gap(&mut self, guard: &Guard, is_next: bool) -> usize {
        let [high, low] = [guard.high, guard.low].map(|it| self.place(it, is_next, MAX_DEPTH));
        self.add(self.call(Indicator::new(Atom::MINUS, 2), high, low))
    }

    fn call(&self, function: Indicator, first: usize, last: usize) -> Operation {
        match [first, last].map(|it| &self.operations[it]) {
            [&Operation::Number(x), &Operation::Number(y)] => {
                Operation::Number(apply(function, x, y))
            }
            _ => Operation::Apply(function, first, last),
        }
    }

    fn add(&mut self, operation: Operation) -> usize {
        self.operations.push(operation);
        self.operations.len() - 1
    }

    fn place(&mut self, expression: Id, is_next: bool, depth: usize) -> usize {
        let (id, cell) = self.store.get(expression);
        if let Some(&place) = self.places.get(&(id, is_next)) {
            return place;
        }
        let operation = match *cell {
            _ if depth == 0 => Operation::Sample,
            _ if is_next && let Some(&next) = self.successors.get(&id) => {
                return self.place(next, false, depth - 1);
            }
            Cell::Input(input) if let Some(source) = input.source() => {
                return self.place(source, is_next && id >= self.start, depth - 1);
            }
            Cell::Constant(Symbol::Int(number)) => Operation::Number(number as f64),
            Cell::Constant(Symbol::Float(bits)) => Operation::Number(f64::from_bits(bits)),
            Cell::Functor(function) => {
                let [first, last] = [1, function.arity as usize]
                    .map(|arg| self.place(id + arg, is_next, depth - 1));
                self.call(function, first, last)
            }
            _ if is_next => return self.place(id, false, depth),
            _ => Operation::Sample,
        };
        let place = self.add(operation);
        self.places.insert((id, is_next), place);
        place
    }

    fn run(&self, mut sample: impl FnMut() -> f64) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            values.push(match *operation {
                Operation::Sample => sample(),
                Operation::Number(number) => number,
                Operation::Apply(function, x, y) => apply(function, values[x], values[y]),
            });
        }
        values
    }
}

/// Any other function gives no number, and so no progress.
fn apply(function: Indicator, x: f64, y: f64) -> f64 {
    match function.parts() {
        ("+", 2) => x + y,
        ("-", 2) => x - y,
        ("*", 2) => x * y,
        ("/", 2) => x / y,
        ("//", 2) => (x / y).trunc(),
        ("div", 2) => (x / y).floor(),
        ("rem", 2) => x % y,
        ("mod", 2) => x - y * (x / y).floor(),
        (">>", 2) => (x / y.exp2()).floor(),
        ("**" | "^", 2) => x.powf(y),
        ("min", 2) => x.min(y),
        ("max", 2) => x.max(y),
        ("-", 1) => -x,
        ("abs", 1) => x.abs(),
        _ => f64::NAN,
    }
}
