//! Terms with input variables, unified with the occurs check.

use rustc_hash::FxHashMap;

use super::Obstacle;
use super::arithmetic::Quantity;
use crate::term::{Atom, Builder, FlatTerm, Indicator, Symbol, Term};

pub type Id = usize;

/// The most symbols that one walk over a term may meet. Sharing can hide exponentially many.
const MAX_SYMBOLS: usize = 200_000;

#[derive(Clone)]
pub enum Cell {
    Ordinary,
    Input(Input),
    Bound(Id),
    Constant(Symbol),
    /// The arguments are the cells that follow.
    Functor(Indicator),
}

/// An unknown ground term. A step is the number of calls on the branch, so 0 is never.
#[derive(Clone, Copy, Default)]
pub struct Input {
    /// The step at which it was last found to be a part of another input.
    pub stamp: u32,
    pub quantity: Option<Quantity>,
}

#[derive(Clone, Copy)]
pub struct Mark {
    pub cells: usize,
    trail: usize,
}

/// A copy of a term that outlives backtracking, as long as its inputs do.
pub struct Detached {
    pub term: FlatTerm,
    /// For each variable, the input that it is.
    pub inputs: Vec<Option<Id>>,
}

#[derive(Default)]
pub struct Store {
    cells: Vec<Cell>,
    trail: Vec<(Id, Cell)>,
    /// Room for the walks, kept to save allocations.
    pending: Vec<Id>,
    places: Vec<Id>,
    pairs: Vec<(Id, Id)>,
    /// About one for each symbol touched.
    pub work: usize,
    /// How often an input variable has been bound.
    pub narrowings: usize,
    pub occurs_check_failed: bool,
}

impl Store {
    pub fn add(&mut self, cell: Cell) -> Id {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    /// The first of some new ordinary variables.
    pub fn variables(&mut self, count: u32) -> Id {
        let first = self.cells.len();
        self.cells.resize(first + count as usize, Cell::Ordinary);
        first
    }

    /// A term whose variables are the cells from `variables` on.
    pub fn build(&mut self, term: Term, variables: Id) -> Result<Id, Obstacle> {
        self.work += term.size();
        let root = self.add(Cell::Ordinary);
        self.pending.clear();
        let mut hole = root;
        for symbol in term.symbols() {
            self.cells[hole] = match *symbol {
                Symbol::Var(var) => Cell::Bound(variables + var as usize),
                Symbol::Struct { name, arity, .. } => {
                    let functor = self.add(Cell::Functor(Indicator::new(name, arity)));
                    let first = self.variables(arity);
                    self.pending.extend((first..self.cells.len()).rev());
                    Cell::Bound(functor)
                }
                Symbol::Back(_) => return Err(Obstacle::TooLarge),
                _ => Cell::Constant(symbol.clone()),
            };
            hole = self.pending.pop().unwrap_or(root);
        }
        Ok(root)
    }

    /// A term whose first variables are these cells, where one is given. The others are new.
    pub fn import(&mut self, term: Term, cells: &[Option<Id>]) -> Result<Id, Obstacle> {
        let variables = self.variables(term.var_bound());
        for (variable, cell) in self.cells[variables..].iter_mut().zip(cells) {
            *variable = cell.map_or(Cell::Ordinary, Cell::Bound);
        }
        self.build(term, variables)
    }

    pub fn compound(&mut self, name: Atom, args: &[Id]) -> Id {
        if args.is_empty() {
            return self.add(Cell::Constant(Symbol::Atom(name)));
        }
        let functor = self.add(Cell::Functor(Indicator::new(name, args.len() as u32)));
        self.cells.extend(args.iter().copied().map(Cell::Bound));
        functor
    }

    pub fn get(&self, mut id: Id) -> (Id, &Cell) {
        while let Cell::Bound(next) = self.cells[id] {
            id = next;
        }
        (id, &self.cells[id])
    }

    /// The name and arity of an atom or a compound term, and its arguments.
    pub fn callable(&self, id: Id) -> Option<(Indicator, std::ops::Range<Id>)> {
        match self.get(id) {
            (id, &Cell::Functor(it)) => Some((it, id + 1..id + 1 + it.arity as usize)),
            (_, Cell::Constant(constant)) => Some((constant.indicator()?, 0..0)),
            _ => None,
        }
    }

    pub fn set(&mut self, id: Id, cell: Cell) {
        let old = std::mem::replace(&mut self.cells[id], cell);
        self.trail.push((id, old));
    }

    pub fn mark(&self) -> Mark {
        let (cells, trail) = (self.cells.len(), self.trail.len());
        Mark { cells, trail }
    }

    /// Each cell that has been set since the mark with what it held before, the earliest first.
    pub fn changes(&self, mark: Mark) -> &[(Id, Cell)] {
        &self.trail[mark.trail..]
    }

    pub fn undo(&mut self, mark: Mark) {
        for (id, old) in self.trail.drain(mark.trail..).rev() {
            self.cells[id] = old;
        }
        self.cells.truncate(mark.cells);
    }

    /// Visits a term's symbols from left to right.
    pub fn walk(&mut self, term: Id, visit: impl FnMut(&mut Store, Id)) -> Result<(), Obstacle> {
        self.walk_within(MAX_SYMBOLS, term, visit)
    }

    /// The same, but it gives up after so many symbols.
    pub fn walk_within(
        &mut self,
        symbols: usize,
        term: Id,
        mut visit: impl FnMut(&mut Store, Id),
    ) -> Result<(), Obstacle> {
        let (mut pending, limit) = (std::mem::take(&mut self.pending), self.work + symbols);
        pending.clear();
        pending.push(term);
        while self.work < limit
            && let Some(id) = pending.pop()
        {
            let (id, cell) = self.get(id);
            if let Cell::Functor(functor) = cell {
                pending.extend((id + 1..id + 1 + functor.arity as usize).rev());
            }
            visit(self, id);
            self.work += 1;
        }
        self.pending = pending;
        self.pending
            .is_empty()
            .then_some(())
            .ok_or(Obstacle::TooLarge)
    }

    /// A term with its variables numbered by first occurrence, and the cell of each.
    pub fn export(&mut self, term: Id) -> Result<(FlatTerm, Vec<Id>), Obstacle> {
        let (mut builder, mut numbers, mut cells) =
            (Builder::new(), FxHashMap::default(), Vec::new());
        self.walk(term, |store, id| match store.get(id).1 {
            Cell::Functor(functor) => builder.open(functor.name, functor.arity),
            Cell::Constant(constant) => builder.leaf(constant.clone()),
            _ => builder.leaf(Symbol::Var(*numbers.entry(id).or_insert_with(|| {
                cells.push(id);
                cells.len() as u32 - 1
            }))),
        })?;
        Ok((builder.finish(), cells))
    }

    pub fn detach(&mut self, term: Id) -> Result<Detached, Obstacle> {
        let (term, cells) = self.export(term)?;
        let input = |cell: Id| matches!(self.cells[cell], Cell::Input(_)).then_some(cell);
        let inputs = cells.into_iter().map(input).collect();
        Ok(Detached { term, inputs })
    }

    /// Unifies a clause's head, whose variables are new, with a goal. It builds only what the goal
    /// lacks, and a variable needs no occurs check where it first occurs.
    pub fn unify_head(
        &mut self,
        head: Term,
        variables: Id,
        goal: Id,
        step: u32,
    ) -> Result<bool, Obstacle> {
        let (mut position, mut unseen) = (0, 0);
        self.places.clear();
        self.places.push(goal);
        while let Some(place) = self.places.pop() {
            self.work += 1;
            let part = head.at(position);
            match (part.root(), self.get(place)) {
                (&Symbol::Var(var), (place, _)) if var >= unseen => {
                    self.cells[variables + var as usize] = Cell::Bound(place);
                }
                (&Symbol::Struct { name, arity, .. }, (place, &Cell::Functor(functor))) => {
                    if functor != Indicator::new(name, arity) {
                        return Ok(false);
                    }
                    self.places
                        .extend((place + 1..place + 1 + arity as usize).rev());
                    position += 1;
                    continue;
                }
                _ => {
                    let built = self.build(part, variables)?;
                    if !self.unify(built, place, step)? {
                        return Ok(false);
                    }
                }
            }
            (position, unseen) = (position + part.size(), unseen.max(part.var_bound()));
        }
        Ok(true)
    }

    /// A failure may leave bindings behind.
    pub fn unify(&mut self, left: Id, right: Id, step: u32) -> Result<bool, Obstacle> {
        let limit = self.work + 10 * MAX_SYMBOLS;
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            self.work += 1;
            let agree = match (self.get(left), self.get(right)) {
                _ if self.work > limit => return Err(Obstacle::TooLarge),
                ((left, _), (right, _)) if left == right => true,
                ((var, Cell::Ordinary), (value, _)) | ((value, _), (var, Cell::Ordinary)) => {
                    self.bind(var, value, None)?
                }
                ((left, Cell::Input(_)), (right, Cell::Input(_))) => {
                    self.bind(left.max(right), left.min(right), Some(step))?
                }
                ((var, Cell::Input(_)), (value, _)) | ((value, _), (var, Cell::Input(_))) => {
                    self.bind(var, value, Some(step))?
                }
                ((left, &Cell::Functor(functor)), (right, &Cell::Functor(other))) => {
                    let args = (1..=functor.arity as usize).rev();
                    self.pairs.extend(args.map(|arg| (left + arg, right + arg)));
                    functor == other
                }
                ((_, Cell::Constant(left)), (_, Cell::Constant(right))) => left == right,
                _ => false,
            };
            if !agree {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Binding an input comes with a stamp for the variables that turn out to be its parts.
    fn bind(&mut self, var: Id, value: Id, stamp: Option<u32>) -> Result<bool, Obstacle> {
        let mut occurs = false;
        if let Cell::Functor(_) = self.cells[value] {
            self.walk(value, |store, id| {
                occurs |= id == var;
                match (stamp, &store.cells[id]) {
                    (Some(stamp), Cell::Ordinary) => {
                        store.set(
                            id,
                            Cell::Input(Input {
                                stamp,
                                quantity: None,
                            }),
                        );
                    }
                    (Some(stamp), &Cell::Input(input)) => {
                        store.set(id, Cell::Input(Input { stamp, ..input }));
                    }
                    _ => {}
                }
            })?;
        }
        self.occurs_check_failed |= occurs && stamp.is_none();
        if !occurs {
            self.narrowings += usize::from(stamp.is_some());
            self.set(var, Cell::Bound(value));
        }
        Ok(!occurs)
    }
}
