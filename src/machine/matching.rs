//! The instructions that match and build structures.

use super::cell::Tag;
use super::instr::{Args, FIRST_ARGS, MORE_ARGS, Reg};
use super::{Cell, Machine};

impl Machine {
    #[inline(always)]
    pub(super) fn reg(&self, reg: Reg) -> Cell {
        self.x[reg as usize]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, reg: Reg, value: Cell) {
        self.x[reg as usize] = value;
    }

    #[inline(always)]
    pub(super) fn get_const(&mut self, term: Cell, constant: Cell) -> bool {
        let term = self.deref(term);
        if term.is(Tag::Ref) {
            self.bind(term, constant);
            return true;
        }
        term == constant
    }

    /// Unifies a register with a list cell, whose `FRESH` parts go into their registers.
    #[inline(always)]
    pub(super) fn get_list<const FRESH_HEAD: bool, const FRESH_TAIL: bool>(
        &mut self,
        reg: Reg,
        head: Reg,
        tail: Reg,
    ) -> bool {
        let (term, known) = (self.deref(self.reg(reg)), [self.reg(head), self.reg(tail)]);
        let parts;
        if term.is(Tag::List) {
            parts = [self.heap[term.address()], self.heap[term.address() + 1]];
            if !FRESH_HEAD && !self.unify_inline(parts[0], known[0])
                || !FRESH_TAIL && !self.unify_inline(parts[1], known[1])
            {
                return false;
            }
        } else if term.is(Tag::Ref) {
            let address = self.heap.len();
            parts = [
                if FRESH_HEAD {
                    Cell::reference(address)
                } else {
                    known[0]
                },
                if FRESH_TAIL {
                    Cell::reference(address + 1)
                } else {
                    known[1]
                },
            ];
            self.heap.push_all(parts);
            let list = Cell::pointer(Tag::List, address);
            if !(FRESH_HEAD && FRESH_TAIL) && self.would_cycle(term, list) {
                return false;
            }
            self.bind(term, list);
        } else {
            return false;
        }
        if FRESH_HEAD {
            self.set(head, parts[0]);
        }
        if FRESH_TAIL {
            self.set(tail, parts[1]);
        }
        true
    }

    #[inline(always)]
    pub(super) fn get_struct(&mut self, reg: Reg, functor: Cell, args: &Args<FIRST_ARGS>) -> bool {
        let term = self.deref(self.reg(reg));
        if term.is(Tag::Struct) {
            return self.heap[term.address()] == functor
                && self.match_args(term.address() + 1, functor.arity(), args);
        }
        if !term.is(Tag::Ref) {
            return false;
        }
        let structure = self.put_struct(functor, args);
        for _ in FIRST_ARGS..functor.arity() {
            self.new_var();
        }
        if self.would_cycle(term, structure) {
            return false;
        }
        self.bind(term, structure);
        true
    }

    /// Unifies a register with a structure of `N` new variables, which go into their registers.
    #[inline(always)]
    pub(super) fn take_apart<const N: usize>(
        &mut self,
        reg: Reg,
        functor: Cell,
        regs: [Reg; N],
    ) -> bool {
        let term = self.deref(self.reg(reg));
        let parts: [Cell; N] = if term.is(Tag::Struct) && self.heap[term.address()] == functor {
            std::array::from_fn(|index| self.heap[term.address() + 1 + index])
        } else if term.is(Tag::Ref) {
            let address = self.heap.len();
            let vars = std::array::from_fn(|index| Cell::reference(address + 1 + index));
            self.heap.push_all([functor]);
            self.heap.push_all(vars);
            self.bind(term, Cell::pointer(Tag::Struct, address));
            vars
        } else {
            return false;
        };
        (0..N).for_each(|index| self.set(regs[index], parts[index]));
        true
    }

    #[inline(always)]
    pub(super) fn get_more(
        &mut self,
        reg: Reg,
        offset: u32,
        count: u8,
        args: &Args<MORE_ARGS>,
    ) -> bool {
        let first = self.deref(self.reg(reg)).address() + offset as usize;
        self.match_args(first, count as usize, args)
    }

    #[inline(always)]
    pub(super) fn put_list(&mut self, args: &Args<2>) -> Cell {
        let list = Cell::pointer(Tag::List, self.heap.len());
        self.put_args(2, args);
        list
    }

    /// Begins a structure with its first arguments.
    #[inline(always)]
    pub(super) fn put_struct(&mut self, functor: Cell, args: &Args<FIRST_ARGS>) -> Cell {
        let structure = Cell::pointer(Tag::Struct, self.heap.len());
        self.heap.push_all([functor]);
        self.put_args(functor.arity(), args);
        structure
    }

    #[inline(always)]
    pub(super) fn put_args<const N: usize>(&mut self, count: usize, args: &Args<N>) {
        let (start, x) = (self.heap.len(), &mut self.x);
        self.heap.push_some::<N>(
            count,
            #[inline(always)]
            |index| {
                let reg = &mut x[args.regs[index] as usize];
                if args.fresh >> index & 1 != 0 {
                    *reg = Cell::reference(start + index);
                }
                *reg
            },
        );
    }

    #[inline(always)]
    fn match_args<const N: usize>(&mut self, first: usize, count: usize, args: &Args<N>) -> bool {
        for index in 0..N {
            let (part, reg) = (self.heap[first + index], args.regs[index]);
            if args.fresh >> index & 1 != 0 {
                self.set(reg, part);
            } else if part != self.reg(reg) && !self.unify(part, self.reg(reg)) {
                return false;
            }
            if index + 1 == count {
                break;
            }
        }
        true
    }

    #[inline(always)]
    fn would_cycle(&self, var: Cell, term: Cell) -> bool {
        self.flags.occurs_check && {
            std::hint::cold_path();
            self.occurs_in(var, term)
        }
    }
}
