//! The goals that need no call: unification, arithmetic, tests and deterministic built-ins.

use super::clause::Compiler;
use super::lower::{Inline, Place};
use super::operands::{padded, small};
use super::registers::Operand::{Read, Write};
use super::registers::{Action, Label, Temp};
use super::var_set::VarSet;
use crate::machine::Cell;
use crate::machine::arithmetic::{Binary, Unary};
use crate::machine::instr::{Instr, Outcomes, Reg, Sense};
use crate::term::{Term, atom};

/// The variable in `#X` or `?(X)`, which in a constraint may only be an integer.
fn marked(term: Term) -> Option<Term> {
    let [inner] = term.split(atom!("#")).or(term.split(atom!("?")))?;
    inner.as_var().map(|_| inner)
}

impl Compiler<'_> {
    /// Compiles an inline goal. A test that fails goes to `otherwise`.
    pub fn inline(
        &mut self,
        inline: Inline,
        args: &[Term],
        place: Place,
        otherwise: Option<Label>,
    ) {
        let site = self.site(place, VarSet::default());
        self.push(Action::Place(site), &[], None, true);
        match inline {
            Inline::Unify => {
                // A new variable takes the other side; else a term is matched against a known variable.
                let rank = |arg: Term| (self.unset(arg).is_some(), arg.as_var().is_none());
                let swap = rank(args[0]) > rank(args[1]);
                let value = self.build(args[usize::from(swap)]);
                self.unify(value, args[usize::from(!swap)]);
            }
            Inline::Is => {
                let value = self.operation(args[1], Sense::Strict).unwrap_or_else(|| {
                    let a = self.build(args[1]);
                    self.define(&[Read(a)], |r| Instr::Unary {
                        function: Unary::Plus,
                        to: r[0],
                        a: r[1],
                        sense: Sense::Strict,
                    })
                });
                self.unify(value, args[0]);
            }
            Inline::Compare(outcomes) => self.compare(outcomes, args, Sense::Strict, otherwise),
            Inline::Constrain(outcomes) => {
                match args
                    .iter()
                    .position(|&arg| marked(arg).unwrap_or(arg).as_var().is_some())
                {
                    Some(side) if outcomes == Outcomes::EQUAL && otherwise.is_none() => {
                        self.equate(args[side], args[1 - side])
                    }
                    _ => self.compare(outcomes, args, Sense::Part, otherwise),
                }
                // As a test it has only integers.
                self.state.has_posted |= otherwise.is_none();
            }
            Inline::Flounder(var) => {
                let value = self.value(var);
                self.emit(&[Read(value)], move |r| Instr::Flounder { reg: r[0], site });
            }
            Inline::Type(kinds) => {
                self.apply(args, otherwise, move |r, otherwise| Instr::TypeTest {
                    kinds,
                    reg: r[0],
                    otherwise,
                })
            }
            Inline::Identical(expected) => {
                self.apply(args, otherwise, move |r, otherwise| Instr::Identical {
                    expected,
                    a: r[0],
                    b: r[1],
                    otherwise,
                })
            }
            Inline::Arg => {
                let operands = [args[0], args[1]].map(|arg| Read(self.build(arg)));
                let argument = self.define(&operands, |r| Instr::Arg {
                    to: r[0],
                    index: r[1],
                    term: r[2],
                });
                self.unify(argument, args[2]);
            }
            Inline::Functor(_) if self.unset(args[0]).is_some() => {
                let operands = [args[1], args[2]].map(|arg| Read(self.build(arg)));
                let term = self.define(&operands, |r| Instr::Skeleton {
                    to: r[0],
                    name: r[1],
                    arity: r[2],
                });
                self.unify(term, args[0]);
            }
            Inline::Functor(_) if self.unset(args[1]).or(self.unset(args[2])).is_some() => {
                let (term, name, arity) = (self.build(args[0]), self.temp(), self.temp());
                self.emit(&[Write(name), Write(arity), Read(term)], |r| {
                    Instr::Functor {
                        name: r[0],
                        arity: r[1],
                        term: r[2],
                    }
                });
                self.unify(name, args[1]);
                self.unify(arity, args[2]);
            }
            Inline::Functor(index) | Inline::Builtin(index, _) => {
                self.state.has_bound = !matches!(inline, Inline::Builtin(_, true));
                self.apply(args, otherwise, move |r, otherwise| Instr::Builtin {
                    regs: padded(r),
                    index,
                    otherwise,
                })
            }
        }
    }

    fn compare(
        &mut self,
        outcomes: Outcomes,
        args: &[Term],
        sense: Sense,
        otherwise: Option<Label>,
    ) {
        let (outcomes, a, b) = match small(args[0]) {
            Some(_) => (outcomes.mirrored(), args[1], args[0]),
            None => (outcomes, args[0], args[1]),
        };
        let a = Read(self.expression(a, sense));
        if let Some(b) = small(b) {
            return self.emit_to(&[a], otherwise, move |r, otherwise| Instr::CompareConst {
                outcomes,
                a: r[0],
                sense,
                otherwise,
                b,
            });
        }
        let b = Read(self.expression(b, sense));
        self.emit_to(&[a, b], otherwise, move |r, otherwise| Instr::Compare {
            outcomes,
            a: r[0],
            b: r[1],
            sense,
            otherwise,
        });
    }

    /// `Variable #= Expression`
    fn equate(&mut self, side: Term, expression: Term) {
        let var = marked(side).unwrap_or(side);
        let is_new = |number| expression.vars().all(|other| other as usize != number);
        if self.unset(var).is_some_and(is_new)
            && let Some(value) = self.operation(expression, Sense::Whole)
        {
            return self.unify(value, var);
        }
        let operands = [side, expression].map(|it| Read(self.expression(it, Sense::Part)));
        self.emit(&operands, |r| Instr::Equate { a: r[0], b: r[1] });
        self.state.has_bound = true;
    }

    fn apply(
        &mut self,
        args: &[Term],
        otherwise: Option<Label>,
        make: impl Fn(&[Reg], u32) -> Instr + 'static,
    ) {
        let operands: Vec<_> = args.iter().map(|&arg| Read(self.build(arg))).collect();
        self.emit_to(&operands, otherwise, make);
    }

    /// A temporary that holds the value of an expression, or a term still to evaluate.
    fn expression(&mut self, term: Term, sense: Sense) -> Temp {
        self.operation(term, sense)
            .unwrap_or_else(|| self.build(term))
    }

    /// A temporary that holds the value of an expression, if that is an integer or applies a function.
    fn operation(&mut self, term: Term, sense: Sense) -> Option<Temp> {
        if let Some(value) = small(term) {
            return Some(self.constant(value));
        }
        let (name, args) = (term.indicator()?.name, term.args().collect::<Vec<_>>());
        let is_strict = sense == Sense::Strict;
        let inner = if is_strict { sense } else { Sense::Part };
        if let [a] = args[..] {
            let function = match is_strict {
                true => Unary::named(name)?,
                false if marked(term).is_some() => Unary::Plus,
                false => Unary::named(name).filter(|it| it.in_constraint() == Some(name))?,
            };
            let a = self.expression(a, inner);
            return Some(self.define(&[Read(a)], move |r| Instr::Unary {
                function,
                to: r[0],
                a: r[1],
                sense,
            }));
        }
        let (function, &[a, b]) = (Binary::named(name)?, &args[..]) else {
            return None;
        };
        if !is_strict && function.in_constraint().is_none() {
            return None;
        }
        let commutes = matches!(function, Binary::Add | Binary::Multiply);
        let (a, b) = if commutes && small(a).is_some() {
            (b, a)
        } else {
            (a, b)
        };
        let a = Read(self.expression(a, inner));
        if let Some(b) = small(b) {
            let addend = match function {
                Binary::Add => Some(b),
                Binary::Subtract => Cell::ZERO.subtract(b),
                _ => None,
            };
            return Some(self.define(&[a], move |r| match addend {
                Some(b) => Instr::AddConst {
                    to: r[0],
                    a: r[1],
                    sense,
                    b,
                },
                None => Instr::BinaryConst {
                    function,
                    to: r[0],
                    a: r[1],
                    sense,
                    b,
                },
            }));
        }
        let b = Read(self.expression(b, inner));
        Some(self.define(&[a, b], move |r| {
            let (to, a, b) = (r[0], r[1], r[2]);
            match function {
                Binary::Add => Instr::Add { to, a, b, sense },
                Binary::Subtract => Instr::Subtract { to, a, b, sense },
                Binary::Multiply => Instr::Multiply { to, a, b, sense },
                _ => Instr::Binary {
                    function,
                    to,
                    a,
                    b,
                    sense,
                },
            }
        }))
    }
}
