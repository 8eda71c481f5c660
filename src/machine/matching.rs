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
            self.heap.extend_from_slice(&parts);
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
    pub(super) fn get_struct(&mut self, reg: Reg, functor: Cell, args: Args<FIRST_ARGS>) -> bool {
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

    #[inline(always)]
    pub(super) fn get_more(
        &mut self,
        reg: Reg,
        offset: u32,
        count: u8,
        args: Args<MORE_ARGS>,
    ) -> bool {
        let first = self.deref(self.reg(reg)).address() + offset as usize;
        self.match_args(first, count as usize, args)
    }

    /// Begins a structure with its first arguments.
    #[inline(always)]
    pub(super) fn put_struct(&mut self, functor: Cell, args: Args<FIRST_ARGS>) -> Cell {
        let structure = Cell::pointer(Tag::Struct, self.heap.len());
        self.heap.push(functor);
        self.put_args(functor.arity(), args);
        structure
    }

    #[inline(always)]
    pub(super) fn put_args<const N: usize>(&mut self, count: usize, args: Args<N>) {
        for index in 0..N {
            if args.fresh >> index & 1 != 0 {
                let var = self.new_var();
                self.set(args.regs[index], var);
            } else {
                let value = self.reg(args.regs[index]);
                self.heap.push(value);
            }
            if index + 1 == count {
                break;
            }
        }
    }

    #[inline(always)]
    fn match_args<const N: usize>(&mut self, first: usize, count: usize, args: Args<N>) -> bool {
        for index in 0..N {
            let (part, reg) = (self.heap[first + index], args.regs[index]);
            if args.fresh >> index & 1 != 0 {
                self.set(reg, part);
            } else if part != self.reg(reg) && !self.unify_outline(part, self.reg(reg)) {
                return false;
            }
            if index + 1 == count {
                break;
            }
        }
        true
    }

    #[inline(never)]
    fn unify_outline(&mut self, a: Cell, b: Cell) -> bool {
        self.unify_inline(a, b)
    }

    #[inline(always)]
    fn would_cycle(&self, var: Cell, term: Cell) -> bool {
        self.flags.occurs_check && self.occurs_in(var, term)
    }
}
