//! The searches' terms, unified with the occurs check. No checker uses them.
//!
//! A binding remembers the step that made it, so a goal can be read as it once was.

use rustc_hash::FxHashMap;

use super::fuel::Fuel;
use crate::term::{Atom, Builder, FlatTerm, Indicator, Symbol, Term};

pub type Id = usize;

/// A step later than any other.
pub const NOW: u32 = u32::MAX;

/// A term is cyclic, or has more symbols than the store allows. Sharing can hide exponentially many.
#[derive(Debug)]
pub struct TooLarge;

#[derive(Clone)]
pub enum Cell {
    Free,
    Input(Input),
    /// Equal to nothing but itself.
    Rigid,
    /// A value, and the step that gave it.
    Bound(Id, u32),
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

/// What is known of an input that has been used as a number.
#[derive(Clone, Copy, Default)]
pub struct Quantity {
    /// The latest step at which it was on the high side of a comparison, and on the low side.
    pub tested: [u32; 2],
    /// The expression that `is` made it from.
    pub source: Option<u32>,
    /// A hash of all the operations that made it.
    pub recipe: u32,
}

impl Input {
    pub fn source(self) -> Option<Id> {
        Some(self.quantity?.source? as Id)
    }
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

pub struct Store<'a> {
    cells: Vec<Cell>,
    trail: Vec<(Id, Cell)>,
    /// Room for the walks, kept to save allocations.
    pending: Vec<Id>,
    places: Vec<Id>,
    pairs: Vec<(Id, Id)>,
    pub fuel: &'a Fuel<'a>,
    /// The most symbols that one walk over a term may meet.
    max_symbols: usize,
    /// How often an input variable has been bound.
    pub narrowings: usize,
    pub occurs_check_failed: bool,
}

impl<'a> Store<'a> {
    pub fn new(fuel: &'a Fuel<'a>, max_symbols: usize) -> Store<'a> {
        Store {
            cells: Vec::new(),
            trail: Vec::new(),
            pending: Vec::new(),
            places: Vec::new(),
            pairs: Vec::new(),
            fuel,
            max_symbols,
            narrowings: 0,
            occurs_check_failed: false,
        }
    }

    pub fn add(&mut self, cell: Cell) -> Id {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    /// The first of some new free variables.
    pub fn variables(&mut self, count: u32) -> Id {
        let first = self.cells.len();
        self.cells.resize(first + count as usize, Cell::Free);
        first
    }

    /// A term whose variables are the cells from `variables` on.
    pub fn build(&mut self, term: Term, variables: Id) -> Result<Id, TooLarge> {
        self.fuel.spend(term.size());
        let root = self.add(Cell::Free);
        self.pending.clear();
        let mut hole = root;
        for symbol in term.symbols() {
            self.cells[hole] = match *symbol {
                Symbol::Var(var) => Cell::Bound(variables + var as usize, 0),
                Symbol::Struct { name, arity, .. } => {
                    let functor = self.add(Cell::Functor(Indicator::new(name, arity)));
                    let first = self.variables(arity);
                    self.pending.extend((first..self.cells.len()).rev());
                    Cell::Bound(functor, 0)
                }
                Symbol::Back(_) => return Err(TooLarge),
                _ => Cell::Constant(symbol.clone()),
            };
            hole = self.pending.pop().unwrap_or(root);
        }
        Ok(root)
    }

    /// A term whose first variables are these cells, where one is given. The others are new.
    pub fn import(&mut self, term: Term, cells: &[Option<Id>]) -> Result<Id, TooLarge> {
        let variables = self.variables(term.var_bound());
        for (variable, cell) in self.cells[variables..].iter_mut().zip(cells) {
            *variable = cell.map_or(Cell::Free, |it| Cell::Bound(it, 0));
        }
        self.build(term, variables)
    }

    pub fn compound(&mut self, name: Atom, args: &[Id]) -> Id {
        if args.is_empty() {
            return self.add(Cell::Constant(Symbol::Atom(name)));
        }
        let functor = self.add(Cell::Functor(Indicator::new(name, args.len() as u32)));
        self.cells.extend(args.iter().map(|&it| Cell::Bound(it, 0)));
        functor
    }

    pub fn get(&self, id: Id) -> (Id, &Cell) {
        self.at(id, NOW)
    }

    /// What a term was once so many steps had been taken.
    pub fn at(&self, mut id: Id, steps: u32) -> (Id, &Cell) {
        loop {
            match self.cells[id] {
                Cell::Bound(value, step) if step <= steps => id = value,
                Cell::Bound(..) => return (id, &Cell::Free),
                ref cell => return (id, cell),
            }
        }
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
    pub fn walk(&mut self, term: Id, visit: impl FnMut(&mut Store, Id)) -> Result<(), TooLarge> {
        self.walk_within(self.max_symbols, term, visit)
    }

    /// The same, but it gives up after so many symbols.
    pub fn walk_within(
        &mut self,
        symbols: usize,
        term: Id,
        mut visit: impl FnMut(&mut Store, Id),
    ) -> Result<(), TooLarge> {
        let (mut pending, mut met) = (std::mem::take(&mut self.pending), 0);
        pending.clear();
        pending.push(term);
        while met < symbols
            && let Some(id) = pending.pop()
        {
            let (id, cell) = self.get(id);
            if let Cell::Functor(functor) = cell {
                pending.extend((id + 1..id + 1 + functor.arity as usize).rev());
            }
            visit(self, id);
            met += 1;
        }
        self.fuel.spend(met);
        self.pending = pending;
        self.pending.is_empty().then_some(()).ok_or(TooLarge)
    }

    /// A term with its variables numbered by first occurrence, and the cell of each.
    pub fn export(&mut self, term: Id) -> Result<(FlatTerm, Vec<Id>), TooLarge> {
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

    pub fn detach(&mut self, term: Id) -> Result<Detached, TooLarge> {
        let (term, cells) = self.export(term)?;
        let input = |cell: Id| matches!(self.cells[cell], Cell::Input(_)).then_some(cell);
        let inputs = cells.into_iter().map(input).collect();
        Ok(Detached { term, inputs })
    }

    /// Whether some argument's first symbol already rules the head out.
    pub fn clashes(&self, goal: Id, head: Term) -> bool {
        let mut args = head.args().zip(self.get(goal).0 + 1..);
        args.any(|(written, arg)| match self.get(arg).1 {
            _ if written.as_var().is_some() => false,
            Cell::Constant(constant) => constant != written.root(),
            Cell::Functor(functor) => written.indicator() != Some(*functor),
            _ => false,
        })
    }

    /// Unifies a clause's head, whose variables are new, with a goal. It builds only what the goal
    /// lacks, and a variable needs no occurs check where it first occurs.
    pub fn unify_head(
        &mut self,
        head: Term,
        variables: Id,
        goal: Id,
        step: u32,
    ) -> Result<bool, TooLarge> {
        let (mut position, mut unseen) = (0, 0);
        self.places.clear();
        self.places.push(goal);
        while let Some(place) = self.places.pop() {
            self.fuel.spend(1);
            let part = head.at(position);
            match (part.root(), self.get(place)) {
                (&Symbol::Var(var), (place, _)) if var >= unseen => {
                    self.cells[variables + var as usize] = Cell::Bound(place, 0);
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
    pub fn unify(&mut self, left: Id, right: Id, step: u32) -> Result<bool, TooLarge> {
        let reserve = self.fuel.left().saturating_sub(10 * self.max_symbols);
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            self.fuel.spend(1);
            let agree = match (self.get(left), self.get(right)) {
                _ if self.fuel.left() <= reserve => return Err(TooLarge),
                ((left, _), (right, _)) if left == right => true,
                ((var, Cell::Free), (value, _)) | ((value, _), (var, Cell::Free)) => {
                    self.bind(var, value, step)?
                }
                ((left, Cell::Input(_)), (right, Cell::Input(_))) => {
                    self.bind(left.max(right), left.min(right), step)?
                }
                ((var, Cell::Input(_)), (value, _)) | ((value, _), (var, Cell::Input(_))) => {
                    self.bind(var, value, step)?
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

    /// Binding an input stamps the variables that turn out to be its parts.
    fn bind(&mut self, var: Id, value: Id, step: u32) -> Result<bool, TooLarge> {
        let stamp = matches!(self.cells[var], Cell::Input(_)).then_some(step);
        let mut occurs = false;
        if let Cell::Functor(_) = self.cells[value] {
            self.walk(value, |store, id| {
                occurs |= id == var;
                match (stamp, &store.cells[id]) {
                    (Some(stamp), Cell::Free) => {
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
            self.set(var, Cell::Bound(value, step));
        }
        Ok(!occurs)
    }
}
