//! Making terms on the heap. Call [`Machine::reserve`] before one whose size the user chose.

use dashu_int::{IBig, Sign};

use super::strings::push_string;
use super::{Stack, limbs};
use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine};
use crate::term::{Atom, Indicator, Number, Symbol, Term};

/// The kinds of boxed number, which take the place of a functor's name.
pub(super) const FLOAT: u32 = u32::MAX;
pub(super) const NEGATIVE: u32 = u32::MAX - 1;
const POSITIVE: u32 = u32::MAX - 2;
/// No atom has so high a number.
pub(super) const FIRST_BOX: u32 = 1 << 31;

/// The cell for a number, whose box, if it needs one, goes at the end of `cells`.
#[inline]
fn boxed(cells: &mut Vec<Cell>, number: &Number) -> Cell {
    match number {
        Number::Int(value) => {
            Cell::try_small(*value).unwrap_or_else(|| push_big(cells, &IBig::from(*value)))
        }
        Number::Big(value) => push_big(cells, value),
        Number::Float(value) => {
            let boxed = Cell::pointer(Tag::Boxed, cells.len());
            cells.extend(float_box(*value));
            boxed
        }
    }
}

#[inline(always)]
fn float_box(value: f64) -> [Cell; 3] {
    let half = |bits: u64| Cell::small((bits as u32).into());
    [
        Cell::pair(FLOAT, 2),
        half(value.to_bits() >> 32),
        half(value.to_bits()),
    ]
}

#[inline(always)]
pub(super) fn unbox_float(high: Cell, low: Cell) -> f64 {
    f64::from_bits((high.value() as u64) << 32 | low.value() as u64)
}

impl Cell {
    /// Whether a functor cell begins a boxed number or a string.
    pub(in crate::machine) fn begins_box(self) -> bool {
        self.high() >= FIRST_BOX
    }
}

#[inline(always)]
pub(super) fn big_header(sign: Sign, limbs: usize) -> Cell {
    match sign {
        Sign::Positive => Cell::pair(POSITIVE, limbs as u32),
        Sign::Negative => Cell::pair(NEGATIVE, limbs as u32),
    }
}

#[inline(always)]
pub(super) fn push_big(cells: &mut Vec<Cell>, value: &IBig) -> Cell {
    let (boxed, (sign, words)) = (
        Cell::pointer(Tag::Boxed, cells.len()),
        value.as_sign_words(),
    );
    cells.push(big_header(sign, words.len() * limbs::PER_WORD));
    limbs::split(words, cells);
    boxed
}

/// Appends a compound term whose arguments are new variables. Returns it and its first argument's address.
fn push_compound(cells: &mut Vec<Cell>, name: Atom, arity: u32) -> (Cell, usize) {
    let is_list = name == Atom::DOT && arity == 2;
    let term = Cell::pointer(if is_list { Tag::List } else { Tag::Struct }, cells.len());
    if !is_list {
        cells.push(Cell::functor(name, arity));
    }
    let first = cells.len();
    cells.extend((first..first + arity as usize).map(Cell::reference));
    (term, first)
}

/// Appends `term` to `cells` and puts it in `cells[root]`. `vars` maps variable numbers to cells.
pub(super) fn lay_out(
    cells: &mut Vec<Cell>,
    root: usize,
    term: Term,
    vars: &mut Vec<Option<Cell>>,
) {
    // `next..end` are the argument places still to fill; `outer` holds those of enclosing terms.
    let (mut next, mut end, mut outer) = (root, root + 1, Stack::new());
    let cyclic = term.is_cyclic();
    let mut made = Vec::new();
    for (position, symbol) in term.symbols().iter().enumerate() {
        if next == end {
            (next, end) = outer.pop().unwrap_or_default();
        }
        let place = next;
        next += 1;
        let cell = match symbol {
            Symbol::Var(number) => {
                let number = *number as usize;
                if vars.len() <= number {
                    vars.resize(number + 1, None);
                }
                *vars[number].get_or_insert(Cell::reference(place))
            }
            Symbol::Atom(name) => Cell::atom(*name),
            Symbol::Str(text) => push_string(cells, text),
            Symbol::Struct { name, arity: 0, .. } => push_compound(cells, *name, 0).0,
            Symbol::Struct { name, arity, .. } => {
                if next < end {
                    outer.push((next, end));
                }
                let (compound, first) = push_compound(cells, *name, *arity);
                (next, end) = (first, first + *arity as usize);
                compound
            }
            Symbol::Back(distance) => position
                .checked_sub(*distance as usize)
                .map_or(Cell::reference(place), |target| made[target]),
            number => number.number().map_or(Cell::NIL, |n| boxed(cells, &n)),
        };
        cells[place] = cell;
        if cyclic {
            made.push(cell);
        }
    }
}

impl Machine {
    #[inline(always)]
    pub fn new_var(&mut self) -> Cell {
        let var = Cell::reference(self.heap.len());
        self.heap.push_all([var]);
        var
    }

    #[inline(always)]
    pub(in crate::machine) fn new_float(&mut self, value: f64) -> Cell {
        let float = Cell::pointer(Tag::Boxed, self.heap.len());
        self.heap.push_all(float_box(value));
        float
    }

    pub fn new_int(&mut self, value: i64) -> Cell {
        self.new_number(&Number::Int(value))
    }

    #[inline]
    pub fn new_number(&mut self, number: &Number) -> Cell {
        boxed(&mut self.heap, number)
    }

    /// `name(args...)`, or the atom if there are none.
    pub fn new_compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        let address = self.heap.len();
        let tag = match args.len() {
            0 => return Cell::atom(name),
            2 if name == Atom::DOT => Tag::List,
            arity => {
                self.heap.push(Cell::functor(name, arity as u32));
                Tag::Struct
            }
        };
        self.heap.extend_from_slice(args);
        Cell::pointer(tag, address)
    }

    /// `name()`
    pub fn new_empty_compound(&mut self, name: Atom) -> Cell {
        push_compound(&mut self.heap, name, 0).0
    }

    /// A term whose arguments are new variables.
    pub fn new_skeleton(&mut self, Indicator { name, arity }: Indicator) -> Cell {
        match arity {
            0 => Cell::atom(name),
            _ => push_compound(&mut self.heap, name, arity).0,
        }
    }

    pub fn new_list(&mut self, items: impl IntoIterator<Item = Cell>) -> Cell {
        self.new_partial_list(items, Cell::NIL)
    }

    pub fn new_partial_list(&mut self, items: impl IntoIterator<Item = Cell>, tail: Cell) -> Cell {
        let start = self.heap.len();
        for item in items {
            let next = Cell::pointer(Tag::List, self.heap.len() + 2);
            self.heap.push_all([item, next]);
        }
        let end = self.heap.len();
        if end == start {
            return tail;
        }
        self.heap[end - 1] = tail;
        Cell::pointer(Tag::List, start)
    }

    /// A list of `length` new variables.
    pub fn new_var_list(&mut self, length: usize) -> Cell {
        let start = self.heap.len();
        self.new_list((0..length).map(|index| Cell::reference(start + 2 * index)))
    }

    /// `Name/Arity`
    pub fn new_indicator(&mut self, Indicator { name, arity }: Indicator) -> Cell {
        self.new_compound(Atom::SLASH, &[name.into(), Cell::small(arity.into())])
    }

    /// A flat term with new variables.
    pub fn new_term(&mut self, term: Term) -> Cell {
        self.new_term_with(term, &mut Vec::new())
    }

    /// A flat term whose variable `n` is `vars[n]`. Those missing are made and recorded there.
    pub fn new_term_with(&mut self, term: Term, vars: &mut Vec<Option<Cell>>) -> Cell {
        let root = self.new_var().address();
        lay_out(&mut self.heap, root, term, vars);
        self.heap[root]
    }
}
