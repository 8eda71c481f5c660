//! Terms whose bindings remember the step that made them, so a goal can be read as it once was.

use crate::analysis::fuel::Fuel;
use crate::term::{Atom, Symbol, Term};

pub type Id = usize;

/// A derivation is given up when it binds a larger term. Sharing lets terms double at each step.
const MAX_SYMBOLS: usize = 10_000;

/// A step later than any other.
pub const NOW: usize = usize::MAX;

#[derive(Clone)]
pub enum Cell {
    Free,
    /// A value, and the step that gave it.
    Bound(Id, usize),
    /// Equal to nothing but itself.
    Rigid,
    Constant(Symbol),
    /// A name and an arity. The arguments are the cells that follow.
    Functor(Atom, usize),
}

#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

pub struct Store<'a> {
    cells: Vec<Cell>,
    trail: Vec<Id>,
    pub fuel: &'a Fuel<'a>,
}

impl<'a> Store<'a> {
    pub fn new(fuel: &'a Fuel<'a>) -> Store<'a> {
        let (cells, trail) = (Vec::new(), Vec::new());
        Store { cells, trail, fuel }
    }

    pub fn add(&mut self, cell: Cell) -> Id {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    pub fn variables(&mut self, count: u32) -> Vec<Id> {
        (0..count).map(|_| self.add(Cell::Free)).collect()
    }

    pub fn build(&mut self, term: Term, variables: &[Id]) -> Id {
        self.fuel.spend(term.size());
        let root = self.add(Cell::Free);
        let mut holes = vec![root];
        for symbol in term.symbols() {
            let Some(hole) = holes.pop() else { break };
            self.cells[hole] = match *symbol {
                Symbol::Var(var) => Cell::Bound(variables[var as usize], 0),
                Symbol::Struct { name, arity, .. } => {
                    let functor = self.add(Cell::Functor(name, arity as usize));
                    self.cells.resize(functor + 1 + arity as usize, Cell::Free);
                    holes.extend((functor + 1..self.cells.len()).rev());
                    Cell::Bound(functor, 0)
                }
                Symbol::Back(_) => Cell::Rigid,
                _ => Cell::Constant(symbol.clone()),
            };
        }
        root
    }

    /// What a term was once `steps` steps had been taken.
    pub fn at(&self, mut id: Id, steps: usize) -> (Id, &Cell) {
        loop {
            match self.cells[id] {
                Cell::Bound(value, step) if step <= steps => id = value,
                Cell::Bound(..) => return (id, &Cell::Free),
                ref cell => return (id, cell),
            }
        }
    }

    /// Each occurrence of a variable in a term, as it was after that many steps.
    pub fn variables_at(&self, term: Id, steps: usize) -> Option<Vec<Id>> {
        let (mut found, mut pending) = (Vec::new(), vec![term]);
        for _ in 0..MAX_SYMBOLS {
            let Some(id) = pending.pop() else {
                return Some(found);
            };
            self.fuel.spend(1)?;
            match self.at(id, steps) {
                (var, Cell::Free) => found.push(var),
                (functor, Cell::Functor(_, arity)) => pending.extend(functor + 1..=functor + arity),
                _ => {}
            }
        }
        None
    }

    pub fn mark(&self) -> Mark {
        Mark(self.cells.len(), self.trail.len())
    }

    pub fn undo(&mut self, Mark(cells, trail): Mark) {
        for var in self.trail.drain(trail..) {
            self.cells[var] = Cell::Free;
        }
        self.cells.truncate(cells);
    }

    /// Unifies with the occurs check, as step `step` (counted from 1). Failure binds nothing.
    pub fn unify(&mut self, left: Id, right: Id, step: usize) -> bool {
        let (mark, mut pending) = (self.mark(), vec![(left, right)]);
        while let Some((left, right)) = pending.pop() {
            let agree = match (self.at(left, NOW), self.at(right, NOW)) {
                ((left, _), (right, _)) if left == right => true,
                ((var, Cell::Free), (value, _)) | ((value, _), (var, Cell::Free)) => {
                    self.bind(var, value, step)
                }
                ((left, Cell::Functor(name, arity)), (right, Cell::Functor(other, count))) => {
                    pending.extend((1..=*arity).map(|arg| (left + arg, right + arg)));
                    (name, arity) == (other, count)
                }
                ((_, Cell::Constant(left)), (_, Cell::Constant(right))) => left == right,
                _ => false,
            };
            if !agree || self.fuel.spend(1).is_none() {
                self.undo(mark);
                return false;
            }
        }
        true
    }

    fn bind(&mut self, var: Id, value: Id, step: usize) -> bool {
        let finite = self
            .variables_at(value, NOW)
            .is_some_and(|it| !it.contains(&var));
        if finite {
            self.cells[var] = Cell::Bound(value, step);
            self.trail.push(var);
        }
        finite
    }
}
