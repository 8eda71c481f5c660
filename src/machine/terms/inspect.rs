//! What `arg/3` and `functor/3` do, for the built-ins and for their instructions. Terms come dereferenced.

use crate::machine::cell::Tag;
use crate::machine::{Cell, Machine, Representation, Result, Type};
use crate::term::Indicator;

impl Machine {
    /// The index, from 0, of an argument that the term has.
    #[inline]
    pub fn argument_index(&mut self, position: Cell, term: Cell) -> Result<Option<usize>> {
        let (position, arity) = (self.expect_count(position)?, self.terms().args(term).len());
        if arity == 0 && !term.is(Tag::Struct) {
            return Err(self.expected(Type::Compound, term));
        }
        Ok(position.checked_sub(1).filter(|&index| index < arity))
    }

    pub fn argument(&mut self, position: Cell, term: Cell) -> Result<Option<Cell>> {
        let index = self.argument_index(position, term)?;
        Ok(index.map(|index| self.terms().args(term)[index]))
    }

    /// The same for a structure that has such an argument.
    #[inline(always)]
    pub(in crate::machine) fn plain_argument(&self, position: Cell, term: Cell) -> Option<Cell> {
        let index = position.as_small().filter(|_| term.is(Tag::Struct))? as usize;
        (index.wrapping_sub(1) < self.heap[term.address()].arity())
            .then(|| self.heap[term.address() + index])
    }

    /// None for a variable.
    #[inline(always)]
    pub fn name_and_arity(&self, term: Cell) -> Option<[Cell; 2]> {
        if term.is(Tag::Struct) {
            let functor = self.key(term);
            return Some([functor.name().into(), Cell::small(functor.arity() as i64)]);
        }
        if term.is(Tag::List) {
            return Some([self.list_name(), Cell::small(2)]);
        }
        (!term.is(Tag::Ref)).then_some([term, Cell::ZERO])
    }

    #[inline(never)]
    fn list_name(&self) -> Cell {
        self.flags.dialect.list_name().into()
    }

    /// The most general term with this name and arity.
    pub fn skeleton(&mut self, name: Cell, arity: Cell) -> Result<Cell> {
        if name.is(Tag::Ref) {
            return Err(self.instantiation_error());
        }
        match self.expect_count(arity)? {
            _ if name.is(Tag::Struct) || name.is(Tag::List) => {
                Err(self.type_error(Type::Atomic, name))
            }
            0 => Ok(name),
            count => {
                let name = self.expect_atom(name)?;
                let name = self.flags.dialect.functor_name(name, count);
                self.reserve_compound(count)?;
                Ok(self.new_skeleton(Indicator::new(name, count as u32)))
            }
        }
    }

    #[inline]
    pub fn reserve_compound(&mut self, arity: usize) -> Result<()> {
        match arity {
            ..64 => Ok(()),
            _ if arity > Cell::MAX_ARITY as usize => {
                Err(self.representation_error(Representation::MaxArity))
            }
            _ => self.reserve(arity),
        }
    }
}
