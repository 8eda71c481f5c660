//! Attributed variables.
//!
//! Such a variable is the first argument of `'$attributed'(Variable, Attributes)`, a term that no
//! program can make or see. So it is an ordinary unbound cell, told apart by the cell before it.
//! All of them lie below `attributed_below`, and every binding below that is trailed, which keeps
//! the test off the path of a binding that needs no trail entry.

use rustc_hash::FxHashSet;

use super::cell::Tag;
use super::{Cell, Machine, Result, Root};
use crate::term::{Atom, atom};

const HEADER: Cell = Cell::functor(Atom::ATTRIBUTED, 2);

/// Gives an attribute its meaning in Rust, as `attr_unify_hook/2` and `attribute_goals//1` do in Prolog.
pub struct Solver {
    pub attribute: &'static str,
    /// A variable that had this value of the attribute has been bound to the other term.
    pub bound: fn(&mut Machine, value: Cell, other: Cell) -> Result<bool>,
    /// The goals, each once, that would put its constraints on these variables again. The variables
    /// that the goals mention are asked about next. It may stop once it has more than `most`.
    pub goals: fn(&mut Machine, &[Cell], most: usize) -> Result<Vec<Cell>>,
    /// Whether the values of its attribute are no terms to look into. Then `goals` must go on to the
    /// variables that it meets.
    pub is_opaque: bool,
}

/// When the list of all attributed variables is next rid of the bound ones.
#[derive(Default)]
pub(super) struct Weeding {
    made: usize,
    kept: usize,
}

impl Machine {
    pub fn add_solver(&mut self, solver: &'static Solver) {
        self.solvers.push((Atom::new(solver.attribute), solver));
    }

    pub fn solver(&self, attribute: Atom) -> Option<&'static Solver> {
        Some(self.solvers.iter().find(|own| own.0 == attribute)?.1)
    }

    /// False if no variable has had an attribute in this query.
    #[inline(always)]
    pub fn has_attributes(&self) -> bool {
        self.attributed_below > 0
    }

    /// Whether a dereferenced cell is a variable with an attribute.
    #[inline]
    pub fn is_attributed(&self, cell: Cell) -> bool {
        self.attributes(cell) != Cell::NIL
    }

    /// Those of a dereferenced cell, as `att(Name, Value, Others)` or `[]`.
    #[inline]
    pub fn attributes(&self, cell: Cell) -> Cell {
        match self.is_in_box(cell) {
            true => self.heap[cell.address() + 1],
            false => Cell::NIL,
        }
    }

    #[inline]
    fn is_in_box(&self, cell: Cell) -> bool {
        cell.is(Tag::Ref)
            && cell.address() < self.attributed_below
            && self.heap[cell.address() - 1] == HEADER
    }

    /// The names and values in what [`Machine::attributes`] gave.
    #[inline]
    pub fn each_attribute(&self, mut chain: Cell) -> impl Iterator<Item = (Atom, Cell)> {
        std::iter::from_fn(move || {
            let link = chain.is(Tag::Struct).then(|| chain.address())?;
            chain = self.heap[link + 3];
            Some((self.heap[link + 1].name(), self.heap[link + 2]))
        })
    }

    #[inline]
    pub fn attribute(&self, cell: Cell, name: Atom) -> Option<Cell> {
        let mut own = self.each_attribute(self.attributes(self.deref(cell)));
        Some(own.find(|attribute| attribute.0 == name)?.1)
    }

    /// Sets or removes an attribute of an unbound variable, until backtracking. The variable may
    /// move: dereference it again.
    pub fn set_attribute(&mut self, var: Cell, name: Atom, value: Option<Cell>) {
        let mut var = self.deref(var);
        debug_assert!(var.is(Tag::Ref));
        let mut all: smallvec::SmallVec<[_; 4]> =
            self.each_attribute(self.attributes(var)).collect();
        match (all.iter().position(|own| own.0 == name), value) {
            (Some(place), Some(value)) => all[place].1 = value,
            (Some(place), None) => _ = all.remove(place),
            (None, Some(value)) => all.push((name, value)),
            (None, None) => return,
        }
        if !self.is_in_box(var) {
            var = self.put_in_box(var);
        }
        let chain = all.into_iter().rfold(Cell::NIL, |others, (name, value)| {
            self.new_compound(atom!("att"), &[name.into(), value, others])
        });
        self.assign(var.address() + 1, chain);
    }

    fn put_in_box(&mut self, plain: Cell) -> Cell {
        self.code.arm();
        let header = self.heap.len();
        let var = Cell::reference(header + 1);
        self.heap.push_all([HEADER, var, Cell::NIL]);
        self.bind(plain, var);
        self.attributed_below = self.heap.len();
        self.trail_everything();
        self.weeding.made += 1;
        if self.weeding.made > 1024 + 2 * self.weeding.kept {
            self.weed();
        }
        self.prepend(Root::Attributed, Cell::pointer(Tag::Struct, header));
        var
    }

    /// The list keeps its members from the collector, which would starve a long chain of coroutines.
    fn weed(&mut self) {
        let (mut boxes, _) = self.terms().list(self.heap[Root::Attributed as usize]);
        let before = boxes.len();
        boxes.retain(|&boxed| self.unbound_in(boxed).is_some());
        let kept = boxes.len();
        self.weeding = Weeding { made: 0, kept };
        if kept < before {
            let list = self.new_list(boxes);
            self.assign(Root::Attributed as usize, list);
        }
    }

    fn unbound_in(&self, boxed: Cell) -> Option<Cell> {
        let var = Cell::reference(boxed.address() + 1);
        (self.heap[var.address()] == var).then_some(var)
    }

    pub(super) fn prepend(&mut self, root: Root, item: Cell) {
        let list = self.new_partial_list([item], self.heap[root as usize]);
        self.assign(root as usize, list);
    }

    /// Follows the binding of a variable that may have attributes.
    #[cold]
    #[inline(never)]
    pub(super) fn note_binding(&mut self, var: Cell) {
        if !self.is_attributed(var) {
            return;
        }
        let value = self.heap[var.address()];
        if value.is(Tag::Ref) && !self.is_attributed(value) {
            self.heap[var.address()] = var;
            return self.bind(value, var);
        }
        self.prepend(Root::Pending, Cell::pointer(Tag::Struct, var.address() - 1));
    }

    /// Binds an unbound variable for its own solver, which does not hear of it.
    #[inline]
    pub fn settle(&mut self, var: Cell, attribute: Atom, value: Cell) {
        let var = self.deref(var);
        debug_assert!(var.is(Tag::Ref));
        if self
            .each_attribute(self.attributes(var))
            .all(|own| own.0 == attribute)
        {
            self.heap[var.address()] = value;
            return self.trail.push_all([var]);
        }
        self.set_attribute(var, attribute, None);
        self.bind(var, value);
    }

    /// Runs `test` as [`Machine::tentatively`] does, with every variable taken for a plain one.
    pub fn without_attributes<T>(&mut self, test: impl FnOnce(&mut Machine) -> T) -> T {
        let below = std::mem::take(&mut self.attributed_below);
        let result = self.tentatively(test);
        self.attributed_below = below;
        result
    }

    /// Each variable that unifying the two would bind, with its value; none if they do not unify.
    pub fn unifier(&mut self, a: Cell, b: Cell) -> Option<Vec<[Cell; 2]>> {
        let start = self.trail.len();
        self.without_attributes(|machine| {
            machine.unify(a, b).then(|| {
                let bound = machine.trail.as_slice()[start..].iter();
                bound
                    .map(|&var| [var, machine.heap[var.address()]])
                    .collect()
            })
        })
    }

    /// Every attributed variable of the query, oldest first.
    pub fn all_attributed(&self) -> Vec<Cell> {
        let (boxes, _) = self.terms().list(self.heap[Root::Attributed as usize]);
        let unbound = boxes.into_iter().rev().filter_map(|it| self.unbound_in(it));
        unbound.filter(|&var| self.is_attributed(var)).collect()
    }

    /// Those whose attributes were set after a compound term was made.
    pub fn attributed_since(&self, mark: Cell) -> Vec<Cell> {
        let mut all = self.all_attributed();
        self.charge(all.len() / 8);
        all.retain(|&var| self.attributes(var).address() > self.deref(mark).address());
        all
    }

    /// Whether a term holds an attributed variable.
    #[inline]
    pub fn is_constrained(&self, term: Cell) -> bool {
        self.has_attributes()
            && (self.term_variables(term).into_iter()).any(|var| self.is_attributed(var))
    }

    /// The attributed variables in some terms, and those in their attributes.
    pub fn attributed_in(&self, terms: &[Cell]) -> Vec<Cell> {
        self.attributed_within(terms, usize::MAX)
            .unwrap_or_default()
    }

    /// The same, unless that means looking at more than so many terms.
    fn attributed_within(&self, terms: &[Cell], most: usize) -> Option<Vec<Cell>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut pending, mut next) = (terms.iter().rev().copied().collect::<Vec<_>>(), 0);
        while let Some(term) = pending.pop().filter(|_| self.has_attributes()) {
            let term = self.deref(term);
            if term.is_pointer() && seen.insert(term) {
                (seen.len() <= most).then_some(())?;
                found.extend(self.is_attributed(term).then_some(term));
                pending.extend(self.terms().args(term).iter().rev());
            }
            while pending.is_empty() && next < found.len() {
                let is_open = |name| self.solver(name).is_none_or(|solver| !solver.is_opaque);
                let own = self.each_attribute(self.attributes(found[next]));
                pending.extend(own.filter(|it| is_open(it.0)).map(|it| it.1));
                pending.reverse();
                next += 1;
            }
        }
        self.charge(seen.len());
        Some(found)
    }

    /// The library's goals that would give the variables in some terms their attributes again.
    pub fn constraints(&mut self, terms: &[Cell]) -> Result<Vec<Cell>> {
        Ok(self.some_constraints(terms, usize::MAX)?.0)
    }

    /// The same for about the work of `most` goals, and whether those are all.
    pub fn some_constraints(&mut self, terms: &[Cell], most: usize) -> Result<(Vec<Cell>, bool)> {
        let parts = most.saturating_mul(8).saturating_add(terms.len());
        let Some(mut vars) = self.attributed_within(terms, parts) else {
            return Ok((Vec::new(), false));
        };
        loop {
            let mut goals = Vec::new();
            for (_, solver) in self
                .solvers
                .clone()
                .into_iter()
                .filter(|_| !vars.is_empty())
            {
                goals.extend((solver.goals)(self, &vars, most)?);
            }
            for &var in &vars {
                let own: Vec<_> = self.each_attribute(self.attributes(var)).collect();
                for (name, value) in own {
                    if self.solver(name).is_none() {
                        goals
                            .push(self.new_compound(atom!("put_attr"), &[var, name.into(), value]));
                    }
                }
            }
            match self.attributed_within(&[&vars[..], &goals].concat(), parts) {
                Some(reached) if goals.len() <= most && reached.len() > vars.len() => {
                    vars = reached
                }
                reached => {
                    let is_all = reached.is_some() && goals.len() <= most;
                    return Ok((goals, is_all));
                }
            }
            self.work(goals.len())?;
        }
    }

    /// One goal that, copied along with the terms, constrains the copies as they are. It is `true`
    /// if they have no attributed variable.
    #[inline]
    pub fn constraining(&mut self, terms: &[Cell]) -> Result<Cell> {
        if !self.has_attributes() {
            return Ok(Cell::TRUE);
        }
        let goals = self.constraints(terms)?;
        Ok(match self.conjunction(goals) {
            Cell::TRUE => Cell::TRUE,
            goals => self.in_library(goals),
        })
    }

    /// A copy of a term whose variables have copies of the attributes.
    pub fn copy_with_attributes(&mut self, term: Cell) -> Result<Cell> {
        let goal = self.constraining(&[term])?;
        if goal == Cell::TRUE {
            return Ok(self.copy_term(term));
        }
        let [copy, goal] = self.with_copy(&[term, goal], |machine, cells| {
            let roots = machine.restore_block(cells);
            [roots[0], roots[1]]
        });
        self.solve_once(goal).map(|_| copy)
    }
}
