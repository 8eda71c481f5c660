//! Reading an argument of a built-in, with the standard error if it is of the wrong kind.

use super::{Cell, Domain, Machine, Representation, Result, Type, View};
use crate::term::{Atom, Indicator, Number};

impl Machine {
    pub fn expect_atom(&mut self, cell: Cell) -> Result<Atom> {
        let atom = self.terms().as_atom(cell);
        atom.ok_or_else(|| self.expected(Type::Atom, cell))
    }

    /// An integer. One beyond 64 bits becomes the nearest that fits.
    #[inline]
    pub fn expect_int(&mut self, cell: Cell) -> Result<i64> {
        cell.as_small()
            .map_or_else(|| self.expect_any_int(cell), Ok)
    }

    fn expect_any_int(&mut self, cell: Cell) -> Result<i64> {
        match self.view(cell) {
            View::Number(Number::Int(value)) => Ok(value),
            View::Number(big @ Number::Big(_)) => Ok(big.to_f64() as i64),
            _ => Err(self.expected(Type::Integer, cell)),
        }
    }

    /// An integer that is not less than zero.
    #[inline]
    pub fn expect_count(&mut self, cell: Cell) -> Result<usize> {
        let value = self.expect_int(cell)?;
        usize::try_from(value).map_err(|_| self.domain_error(Domain::NotLessThanZero, cell))
    }

    /// The elements of a proper list, dereferenced.
    pub fn expect_list(&mut self, list: Cell) -> Result<Vec<Cell>> {
        let (items, tail) = self.terms().list(list);
        self.charge(items.len());
        match self.view(tail) {
            View::Atom(Atom::NIL) => Ok(items),
            View::Var(_) => Err(self.instantiation_error()),
            _ => Err(self.type_error(Type::List, list)),
        }
    }

    /// Refuses an output argument that could never be a list.
    pub fn expect_partial_list(&mut self, list: Cell) -> Result<()> {
        match self.view(self.terms().skip_list(list).1) {
            View::Atom(Atom::NIL) | View::Var(_) => Ok(()),
            _ => Err(self.type_error(Type::List, list)),
        }
    }

    #[inline]
    pub fn expect_callable(&mut self, goal: Cell) -> Result<Indicator> {
        let indicator = self.terms().indicator(goal);
        indicator.ok_or_else(|| self.expected(Type::Callable, goal))
    }

    /// `Name/Arity` or `Name//Arity`.
    pub fn expect_indicator(&mut self, cell: Cell) -> Result<Indicator> {
        let (module, name) = self.expect_written_indicator(cell)?;
        Ok(module.map_or(name, |module| self.modules().resolve(module, name)))
    }

    /// The same as it is written, with its module if it has one.
    pub fn expect_written_indicator(&mut self, cell: Cell) -> Result<(Option<Atom>, Indicator)> {
        let (cell, outer) = self.strip_module(cell);
        let (name, arity, extra) = match self.view(cell) {
            View::Compound(Atom::SLASH, &[name, arity]) => (name, arity, 0),
            View::Compound(slash, &[name, arity]) if slash.as_str() == "//" => (name, arity, 2),
            _ => return Err(self.expected(Type::PredicateIndicator, cell)),
        };
        if self.terms().is_var(arity) {
            return Err(self.instantiation_error());
        }
        let (name, module) = self.strip_module(name);
        let name = self.expect_atom(name)?;
        match self.expect_count(arity)? {
            arity if arity > Cell::MAX_ARITY as usize => {
                Err(self.representation_error(Representation::MaxArity))
            }
            arity => Ok((module.or(outer), Indicator::new(name, arity as u32 + extra))),
        }
    }
}
