//! The terms of a clause: matching them and building them.

use super::clause::Compiler;
use super::registers::Operand::{Read, ReadLate, Write};
use super::registers::{Operand, Temp};
use crate::arrange::Arrange;
use crate::machine::instr::{Args, FIRST_ARGS, Instr, MORE_ARGS, Reg};
use crate::machine::{Cell, Stored};
use crate::term::{Atom, Indicator, Symbol, Term};

const LIST: Indicator = Indicator::new(Atom::DOT, 2);
/// From this size on, a constant term is copied as a block.
const BLOCK_SIZE: usize = 5;

/// The cell of an atom or a small integer.
pub(super) fn immediate(term: Term) -> Option<Cell> {
    term.as_atom().map(Cell::atom).or_else(|| small(term))
}

pub(super) fn small(term: Term) -> Option<Cell> {
    Cell::try_small(term.as_int()?)
}

/// The arguments of an instruction, from its operands.
fn pack<const N: usize>(operands: &[Operand]) -> impl Fn(&[Reg]) -> Args<N> + use<N> {
    let bits = operands
        .iter()
        .enumerate()
        .map(|(index, operand)| u8::from(matches!(operand, Write(_))) << index);
    let fresh = bits.sum();
    move |regs| Args {
        fresh,
        regs: padded(regs),
    }
}

pub(super) fn padded<const N: usize>(regs: &[Reg]) -> [Reg; N] {
    std::array::from_fn(|index| regs.get(index).copied().unwrap_or(0))
}

/// The arguments that each instruction for a structure takes.
fn batches<'t, 'a>(args: &'t [Term<'a>]) -> impl Iterator<Item = &'t [Term<'a>]> {
    let (first, rest) = args.split_at(args.len().min(FIRST_ARGS));
    [first].into_iter().chain(rest.chunks(MORE_ARGS))
}

impl Compiler<'_> {
    pub fn head(&mut self, head: Term) {
        // Variables come first: they cost nothing, and the structures can then read them.
        let (vars, others): (Vec<_>, Vec<_>) = head
            .args()
            .enumerate()
            .partition(|(_, arg)| arg.as_var().is_some());
        let mut repeated = Vec::new();
        for (register, arg) in vars {
            match self.unset(arg) {
                Some(var) if self.occurrences[var] == 1 => {}
                Some(var) => {
                    let temp = self.temp();
                    self.copy(temp, register);
                    self.state.temps[var] = Some(temp);
                }
                None => repeated.push((register, arg)),
            }
        }
        repeated.extend(others);
        repeated.arrange_by_key(|&(register, _)| register);
        repeated
            .into_iter()
            .for_each(|(register, arg)| self.unify(register, arg));
    }

    /// The number of a term that is a variable yet to occur.
    pub fn unset(&self, term: Term) -> Option<usize> {
        term.as_var()
            .filter(|&var| !self.is_set(var))
            .map(|var| var as usize)
    }

    /// Whether a term is best copied from a block: a box, `f()`, or large and with nothing to fill in.
    fn is_block(&self, term: Term) -> bool {
        match term.root() {
            Symbol::Var(_) => false,
            Symbol::Struct { arity: 0, .. } => true,
            Symbol::Struct { .. } => {
                term.size() >= BLOCK_SIZE
                    && term
                        .vars()
                        .all(|var| self.occurrences[var as usize] == 1 && !self.is_set(var))
            }
            _ => immediate(term).is_none(),
        }
    }

    /// Unifies a temporary with a term.
    pub fn unify(&mut self, temp: Temp, term: Term) {
        if let Some(var) = self.unset(term) {
            self.state.temps[var] = Some(temp);
            return;
        }
        self.state.has_bound = true;
        if let Some(value) = immediate(term) {
            return self.emit(&[Read(temp)], move |r| Instr::GetConst { reg: r[0], value });
        }
        let Some(functor) = term
            .indicator()
            .filter(|_| !self.is_block(term) || !term.is_ground())
        else {
            let other = self.build(term);
            return self.emit(&[Read(temp), Read(other)], |r| Instr::GetValue {
                reg: r[0],
                other: r[1],
            });
        };
        let (args, mut offset, mut nested) = (term.args().collect::<Vec<_>>(), 1, Vec::new());
        for batch in batches(&args) {
            let known: Vec<_> = batch
                .iter()
                .map(|arg| arg.as_var().filter(|&var| self.is_set(var)))
                .collect();
            let mut operands = vec![Read(temp)];
            for (&arg, known) in batch.iter().zip(known) {
                let operand = match known {
                    Some(var) if functor == LIST => Read(self.value(var)),
                    Some(var) => ReadLate(self.value(var)),
                    None => Write(self.temp()),
                };
                match (operand, self.unset(arg)) {
                    (Write(part), Some(var)) => self.state.temps[var] = Some(part),
                    (Write(part), None) => nested.push((part, arg)),
                    _ => {}
                }
                operands.push(operand);
            }
            self.get(functor, offset, &operands);
            offset += batch.len() as u32;
        }
        nested
            .into_iter()
            .for_each(|(part, arg)| self.unify(part, arg));
    }

    /// Emits the instruction that matches the arguments from `offset` on.
    fn get(&mut self, functor: Indicator, offset: u32, operands: &[Operand]) {
        if functor == LIST {
            let fresh = [1, 2].map(|part| matches!(operands[part], Write(_)));
            return self.emit(operands, move |r| {
                let (reg, head, tail) = (r[0], r[1], r[2]);
                match fresh {
                    [true, true] => Instr::GetListVarVar { reg, head, tail },
                    [false, true] => Instr::GetListValVar { reg, head, tail },
                    [true, false] => Instr::GetListVarVal { reg, head, tail },
                    [false, false] => Instr::GetListValVal { reg, head, tail },
                }
            });
        }
        if offset == 1 {
            let (args, functor) = (
                pack(&operands[1..]),
                Cell::functor(functor.name, functor.arity),
            );
            let all_new = operands[1..]
                .iter()
                .all(|operand| matches!(operand, Write(_)));
            return self.emit(operands, move |r| match *r {
                [reg, a] if all_new => Instr::TakeApart1 {
                    reg,
                    regs: [a],
                    functor,
                },
                [reg, a, b] if all_new => Instr::TakeApart2 {
                    reg,
                    regs: [a, b],
                    functor,
                },
                [reg, a, b, c] if all_new => Instr::TakeApart3 {
                    reg,
                    regs: [a, b, c],
                    functor,
                },
                [reg, a, b, c, d] if all_new => Instr::TakeApart4 {
                    reg,
                    regs: [a, b, c, d],
                    functor,
                },
                _ => Instr::GetStruct {
                    reg: r[0],
                    args: args(&r[1..]),
                    functor,
                },
            });
        }
        let (args, count) = (pack(&operands[1..]), operands.len() as u8 - 1);
        self.emit(operands, move |r| Instr::GetMore {
            reg: r[0],
            count,
            args: args(&r[1..]),
            offset,
        });
    }

    pub fn constant(&mut self, value: Cell) -> Temp {
        self.define(&[], move |r| Instr::PutConst { to: r[0], value })
    }

    /// A temporary that holds a term.
    pub fn build(&mut self, term: Term) -> Temp {
        if let Some(var) = term.as_var() {
            return self.value(var);
        }
        if let Some(value) = immediate(term) {
            return self.constant(value);
        }
        if let Symbol::Float(bits) = *term.root() {
            return self.define(&[], move |r| Instr::PutFloat {
                to: r[0],
                value: f64::from_bits(bits),
            });
        }
        let Some(functor) = term.indicator().filter(|_| !self.is_block(term)) else {
            let constant = self
                .machine
                .code
                .add_constant(Stored::from_terms([term.canonical().view()].into_iter()));
            return self.define(&[], move |r| Instr::PutStored { to: r[0], constant });
        };
        // The parts come first, the last of them before the others, so that a list holds few registers.
        let args: Vec<_> = term.args().collect();
        let repeats = |index: usize| {
            args[index + 1..].contains(&args[index]) || args[..index].contains(&args[index])
        };
        let mut parts = vec![None; args.len()];
        for index in (0..args.len())
            .rev()
            .filter(|&index| args[index].as_var().is_none() || repeats(index))
        {
            parts[index] = Some(self.build(args[index]));
        }
        let mut operands = Vec::new();
        for (&arg, part) in args.iter().zip(parts) {
            operands.push(match self.unset(arg) {
                Some(var) => {
                    let temp = self.temp();
                    self.state.temps[var] = Some(temp);
                    Write(temp)
                }
                None => Read(part.unwrap_or_else(|| self.build(arg))),
            });
        }
        if operands.iter().any(|operand| matches!(operand, Write(_))) {
            let late = |operand: &Operand| {
                if let Read(temp) = *operand {
                    ReadLate(temp)
                } else {
                    *operand
                }
            };
            operands = operands.iter().map(late).collect();
        }
        self.put(functor, &operands)
    }

    fn put(&mut self, functor: Indicator, operands: &[Operand]) -> Temp {
        if functor == LIST {
            let args = pack(operands);
            return self.define(operands, move |r| match args(&r[1..]) {
                Args {
                    fresh: 0,
                    regs: [head, tail],
                } => Instr::PutPair {
                    to: r[0],
                    head,
                    tail,
                },
                args => Instr::PutList { to: r[0], args },
            });
        }
        let (first, rest) = operands.split_at(operands.len().min(FIRST_ARGS));
        let (args, functor) = (pack(first), Cell::functor(functor.name, functor.arity));
        let structure = self.define(first, move |r| Instr::PutStruct {
            to: r[0],
            args: args(&r[1..]),
            functor,
        });
        for batch in rest.chunks(MORE_ARGS) {
            let (args, count) = (pack(batch), batch.len() as u8);
            self.emit(batch, move |r| Instr::PutMore {
                count,
                args: args(r),
            });
        }
        structure
    }
}
