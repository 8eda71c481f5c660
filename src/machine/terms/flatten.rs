//! Turning cells into flat terms.

use rustc_hash::FxHashMap;

use super::{Stack, Terms, View};
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine, Resource, Result};
use crate::term::{Atom, Builder, FlatTerm, Symbol, atom};

/// A box counts against a limit as one more symbol for this many of its cells.
const CELLS_PER_SYMBOL: usize = 32;

/// A flat copy of a term, with its variables numbered by first occurrence.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub term: FlatTerm,
    /// The cell of each variable.
    pub vars: Vec<Cell>,
    /// False if the limit was reached. Each compound or box left out is then the atom `...`.
    pub whole: bool,
}

impl Terms<'_> {
    /// `name(args...)` in about `limit` symbols at most.
    pub fn snapshot_of(self, name: Atom, args: &[Cell], limit: usize) -> Snapshot {
        self.flatten(Some(name), args, limit)
    }

    /// A term in about `limit` symbols at most.
    pub fn snapshot(self, term: Cell, limit: usize) -> Snapshot {
        self.flatten(None, &[term], limit)
    }

    fn flatten(self, name: Option<Atom>, roots: &[Cell], limit: usize) -> Snapshot {
        let mut cycles = Cycles::Unseen([Cell::NIL; 64]);
        loop {
            match self.try_flatten(name, roots, limit, cycles) {
                Some(snapshot) => return snapshot,
                None => cycles = Cycles::Traced(FxHashMap::default()),
            }
        }
    }

    /// Gives up on finding a cycle that it was not prepared for.
    fn try_flatten(
        self,
        name: Option<Atom>,
        roots: &[Cell],
        mut limit: usize,
        mut cycles: Cycles,
    ) -> Option<Snapshot> {
        let mut builder = Builder::new();
        if let Some(name) = name {
            builder.open(name, roots.len() as u32);
        }
        let (mut vars, mut numbers, mut whole) = (Vec::new(), FxHashMap::default(), true);
        let (mut rest, mut depth, mut outer) = (roots, 1_usize, Stack::new());
        loop {
            if rest.is_empty() {
                let Some(next) = outer.pop() else { break };
                (rest, depth) = next;
            }
            let mut cell = self.deref(rest[0]);
            rest = &rest[1..];
            if let Some([goal, _, _]) = self.split(cell, Atom::AT_SITE) {
                cell = self.deref(goal);
            }
            if cell.is(Tag::Boxed) {
                let weight = self.parts(cell).len() / CELLS_PER_SYMBOL;
                match weight > limit.saturating_sub(builder.position()) {
                    true => (cell, whole) = (atom!("...").into(), false),
                    false => limit -= weight,
                }
            }
            let symbol = match self.view(cell) {
                View::Atom(name) => Symbol::Atom(name),
                View::Number(number) => number.into(),
                View::Str(text) => Symbol::Str(text.decode().into()),
                View::Compound(name, []) => {
                    builder.empty_compound(name);
                    continue;
                }
                View::Var(var) => Symbol::Var(*numbers.entry(var).or_insert_with(|| {
                    vars.push(var);
                    vars.len() as u32 - 1
                })),
                View::Compound(_, args) if builder.position() + args.len() > limit => {
                    whole = false;
                    Symbol::Atom(atom!("..."))
                }
                View::Compound(name, args) => match cycles.enter(cell, depth, &builder)? {
                    Some(back) => back,
                    None => {
                        builder.open(name, args.len() as u32);
                        if !rest.is_empty() {
                            outer.push((rest, depth));
                        }
                        (rest, depth) = (args, depth + 1);
                        continue;
                    }
                },
            };
            builder.leaf(symbol);
        }
        let term = builder.finish();
        Some(Snapshot { term, vars, whole })
    }
}

/// What is known of the compound terms that enclose the one being flattened.
#[allow(clippy::large_enum_variant)] // It lives on the stack for one walk.
enum Cycles {
    /// Those at depths that are powers of two, which is enough to notice a cycle (Brent).
    Unseen([Cell; 64]),
    /// The latest position of every one.
    Traced(FxHashMap<Cell, usize>),
}

impl Cycles {
    /// The back-reference that stands for this term, if it encloses itself.
    fn enter(&mut self, term: Cell, depth: usize, builder: &Builder) -> Option<Option<Symbol>> {
        match self {
            Cycles::Unseen(checkpoints) => {
                if depth > 1 && checkpoints[(depth - 1).ilog2() as usize] == term {
                    return None;
                }
                if depth.is_power_of_two() {
                    checkpoints[depth.ilog2() as usize] = term;
                }
            }
            Cycles::Traced(positions) => {
                let here = builder.position();
                let earlier = positions.entry(term).or_insert(here);
                if *earlier < here && builder.is_open(*earlier) {
                    return Some(Some(Symbol::Back((here - *earlier) as u32)));
                }
                *earlier = here;
            }
        }
        Some(None)
    }
}

impl Machine {
    /// A whole term, or a resource error if sharing makes it too large to spell out.
    pub fn snapshot(&mut self, term: Cell) -> Result<Snapshot> {
        // Sharing may blow a term up, but not without bound, nor past the memory limit.
        let spelled_out = (1 << 22) + 4 * self.heap.len();
        let limit = spelled_out.min(self.limits.memory / size_of::<Symbol>());
        let snapshot = self.terms().snapshot(term, limit);
        self.charge(snapshot.term.symbols().len());
        match snapshot.whole {
            true => Ok(snapshot),
            false => Err(self.resource_error(Resource::Memory)),
        }
    }

    /// The number that names a variable in output, as in `_G123`.
    pub fn var_number(&self, var: Cell) -> usize {
        self.deref(var).address()
    }
}
