//! The control flow of a clause: calls, cuts, and which variables wait in the frame.
//!
//! A variable lives in a temporary. Before anything that loses the registers it is saved in a slot
//! of its own, and it is loaded again when it is next needed.

use std::sync::Arc;

use super::assemble::assemble;
use super::lower::{Goal, Place, lower};
use super::registers::Operand::{Read, Write};
use super::registers::{Action, Label, Op, Operand, Temp, allocate};
use super::var_set::{Var, VarSet};
use crate::machine::instr::{Address, Instr, Reg};
use crate::machine::{Cell, Machine, Observer, ProcedureId, REGISTERS, Scope, Site, SiteId};
use crate::program::Clause;
use crate::term::Term;

/// What holds at a point in the clause.
#[derive(Clone)]
pub(super) struct State {
    pub temps: Vec<Option<Temp>>,
    pub saved: VarSet,
    pub has_frame: bool,
    /// Whether the machine still holds the level at which the clause was entered.
    at_neck: bool,
    /// Whether a variable may have been bound since woken goals last had their turn.
    pub has_bound: bool,
    /// The same for a comparison among the constraints.
    pub has_posted: bool,
}

pub(super) struct Compiler<'m> {
    pub machine: &'m mut Machine,
    pub clause: &'m Arc<Clause>,
    scope: Scope,
    pub state: State,
    /// How often each variable occurs in the clause.
    pub occurrences: Vec<u32>,
    /// The variable for the clause's own cut level.
    level: Var,
    /// The variable in each slot.
    slots: Vec<Var>,
    ops: Vec<Op>,
    /// The load at the start of the current run of straight code.
    load: usize,
    temps: usize,
    labels: usize,
    /// The most argument registers in use.
    width: usize,
}

/// Compiles a clause, unless it needs too many registers or slots.
pub(super) fn compile(
    machine: &mut Machine,
    clause: &Arc<Clause>,
    scope: Scope,
) -> Option<Address> {
    let (body, vars) = lower(machine, clause, scope)?;
    let mut occurrences = vec![0; vars as usize];
    clause
        .term
        .view()
        .vars()
        .for_each(|var| occurrences[var as usize] += 1);
    let first_site = machine.code.sites.len();
    let mut compiler = Compiler {
        machine,
        clause,
        scope,
        state: State {
            temps: vec![None; vars as usize],
            saved: VarSet::default(),
            has_frame: false,
            at_neck: true,
            has_bound: false,
            has_posted: false,
        },
        occurrences,
        level: clause.term.view().var_bound(),
        slots: Vec::new(),
        ops: Vec::new(),
        load: 0,
        temps: REGISTERS,
        labels: 0,
        width: clause.indicator().arity.max(1) as usize,
    };
    compiler.head(clause.head());
    compiler.goal(&body, VarSet::default(), true);
    let Compiler {
        mut ops,
        temps,
        labels,
        width,
        slots,
        ..
    } = compiler;
    let frame_size = u8::try_from(slots.len()).ok()?;
    let regs = allocate(&mut ops, temps, labels, width)?;
    machine.code.sites[first_site..]
        .iter_mut()
        .for_each(|site| site.frame.0 = frame_size);
    Some(assemble(&mut machine.code, &ops, &regs, labels, frame_size))
}

impl Compiler<'_> {
    /// Compiles a goal, after which the variables `later` are needed. A `last` goal ends the clause.
    pub fn goal(&mut self, goal: &Goal, later: VarSet, last: bool) {
        if !matches!(goal, Goal::And(_)) {
            self.wake_point(later | goal.vars());
        }
        match goal {
            Goal::Call(procedure, args, place) => {
                return self.call(*procedure, args, *place, later, last);
            }
            Goal::Or(_) | Goal::If { .. } => return self.branches(goal, later, last),
            Goal::And(goals) if !goals.is_empty() => {
                let mut needed = vec![later; goals.len()];
                for index in (1..goals.len()).rev() {
                    needed[index - 1] = needed[index] | goals[index].vars();
                }
                for (index, (part, later)) in goals.iter().zip(needed).enumerate() {
                    self.goal(part, later, last && index + 1 == goals.len());
                }
                return;
            }
            Goal::And(_) => {}
            Goal::Fail if last => return self.leave(&[], None, |_, _| Instr::Fail),
            Goal::Fail => self.emit(&[], |_| Instr::Fail),
            Goal::Inline(inline, args, place) => self.inline(*inline, args, *place, None),
            Goal::Cut(level) => self.cut(*level),
            Goal::Mark(level) => self.mark(*level),
        }
        if last {
            self.wake_point(later);
            let end = if self.state.has_frame {
                Instr::Return
            } else {
                Instr::Proceed
            };
            self.leave(&[], None, move |_, _| end);
        }
    }

    /// Gives woken goals their turn, if there can be any. The variables `later` are needed after it.
    pub fn wake_point(&mut self, later: VarSet) {
        let is_dormant = !std::mem::take(&mut self.state.has_bound);
        if std::mem::take(&mut self.state.has_posted) || !is_dormant {
            let clause = self.clause;
            let place = Place {
                goal: clause.body_term(),
                observer: Observer::Nothing,
                negated: false,
            };
            let frame = self.state.has_frame.then(|| self.site(place, later));
            self.push(Action::WakePoint { frame, is_dormant }, &[], None, true);
        }
    }

    fn call(
        &mut self,
        procedure: ProcedureId,
        args: &[Term],
        place: Place,
        later: VarSet,
        last: bool,
    ) {
        if !last {
            self.save(later);
        }
        let mut values = Vec::new();
        for &arg in args {
            values.push(self.build(arg));
            if !last {
                self.save(later);
            }
        }
        // A call looks at its first register even when it has no argument.
        if values.is_empty() {
            values.push(self.constant(Cell::NIL));
        }
        self.width = self.width.max(values.len());
        values
            .iter()
            .enumerate()
            .for_each(|(register, &value)| self.copy(register, value));
        let operands: Vec<_> = (0..values.len()).map(Read).collect();
        let (site, moves) = (self.site(place, later), Default::default());
        let instr = match (last, self.state.has_frame) {
            (false, _) => Instr::Call {
                moves,
                procedure,
                site,
            },
            (true, true) => Instr::Depart {
                moves,
                procedure,
                site,
            },
            (true, false) => Instr::Execute {
                moves,
                procedure,
                site,
            },
        };
        self.leave(&operands, None, move |_, _| instr);
        self.lose_registers();
    }

    fn cut(&mut self, level: Var) {
        if level == self.level && self.state.at_neck {
            return self.emit(&[], |_| Instr::NeckCut);
        }
        let level = self.value(level);
        self.emit(&[Read(level)], |r| Instr::Cut { level: r[0] });
    }

    pub fn mark(&mut self, level: Var) {
        self.state.temps[level as usize] = Some(self.define(&[], |r| Instr::Mark { to: r[0] }));
    }

    /// The temporary that holds a variable, which is loaded or made if need be.
    pub fn value(&mut self, var: Var) -> Temp {
        let temp = match self.state.temps[var as usize] {
            Some(temp) => temp,
            None if self.state.saved.contains(var) => {
                let (temp, slot) = (self.temp(), self.slot(var));
                if let Op {
                    action: Action::Load(slots),
                    operands,
                    ..
                } = &mut self.ops[self.load]
                {
                    slots.push(slot);
                    operands.push(Write(temp));
                }
                temp
            }
            None if var == self.level => self.define(&[], |r| Instr::GetLevel { to: r[0] }),
            None => self.define(&[], |r| Instr::PutVar { to: r[0] }),
        };
        self.state.temps[var as usize] = Some(temp);
        temp
    }

    /// Whether a variable has occurred on the way here.
    pub fn is_set(&self, var: Var) -> bool {
        self.state.is_set(var, self.level)
    }

    pub fn available(&self, state: &State) -> VarSet {
        (0..state.temps.len() as Var)
            .filter(|&var| state.is_set(var, self.level))
            .collect()
    }

    /// Makes sure of a frame that holds those of `vars` that are set.
    pub fn save(&mut self, vars: VarSet) {
        let unsaved: Vec<_> = vars
            .iter()
            .filter(|&var| self.is_set(var) && !self.state.saved.contains(var))
            .collect();
        let operands: Vec<_> = unsaved.iter().map(|&var| Read(self.value(var))).collect();
        if !std::mem::replace(&mut self.state.has_frame, true) {
            self.push(Action::Allocate, &[], None, true);
        }
        let slots = unsaved.iter().map(|&var| self.slot(var)).collect();
        self.state.saved = self.state.saved | unsaved.into_iter().collect();
        self.push(Action::Save(slots), &operands, None, true);
    }

    fn slot(&mut self, var: Var) -> u8 {
        let index = self
            .slots
            .iter()
            .position(|&other| other == var)
            .unwrap_or_else(|| {
                self.slots.push(var);
                self.slots.len() - 1
            });
        (index + 1) as u8
    }

    pub fn lose_registers(&mut self) {
        self.state.temps.fill(None);
        self.state.at_neck = false;
        self.begin_block();
    }

    pub fn begin_block(&mut self) {
        self.load = self.ops.len();
        self.push(Action::Load(Vec::new()), &[], None, true);
    }

    pub fn site(
        &mut self,
        Place {
            goal,
            observer,
            negated,
        }: Place,
        later: VarSet,
    ) -> SiteId {
        let live = (self.state.saved & later)
            .iter()
            .map(|var| self.slot(var))
            .collect();
        self.machine.code.add_site(Site {
            clause: self.clause.clone(),
            position: self.clause.term.view().position_of(goal).unwrap_or(0) as u32,
            scope: self.scope,
            observer,
            negated,
            frame: (0, live),
            variables: (self.state.saved & later).iter().collect(),
        })
    }

    pub fn temp(&mut self) -> Temp {
        self.temps += 1;
        self.temps - 1
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        self.labels - 1
    }

    pub fn place_label(&mut self, label: Label) {
        self.push(Action::Label(label), &[], None, true);
        self.begin_block();
    }

    pub fn copy(&mut self, to: Temp, from: Temp) {
        self.push(Action::Move, &[Write(to), Read(from)], None, true);
    }

    pub fn emit(&mut self, operands: &[Operand], make: impl Fn(&[Reg]) -> Instr + 'static) {
        self.emit_to(operands, None, move |regs, _| make(regs));
    }

    /// Emits an instruction that may jump to `target`, or fail if there is none.
    pub fn emit_to(
        &mut self,
        operands: &[Operand],
        target: Option<Label>,
        make: impl Fn(&[Reg], Address) -> Instr + 'static,
    ) {
        self.push(Action::Instr(Box::new(make)), operands, target, true);
    }

    /// Emits an instruction whose first operand is a new temporary, and returns that.
    pub fn define(&mut self, others: &[Operand], make: impl Fn(&[Reg]) -> Instr + 'static) -> Temp {
        let temp = self.temp();
        self.emit(&[&[Write(temp)], others].concat(), make);
        temp
    }

    /// Emits an instruction after which no register is needed, unless at `target`.
    pub fn leave(
        &mut self,
        operands: &[Operand],
        target: Option<Label>,
        make: impl Fn(&[Reg], Address) -> Instr + 'static,
    ) {
        self.push(Action::Instr(Box::new(make)), operands, target, false);
    }

    pub fn push(
        &mut self,
        action: Action,
        operands: &[Operand],
        target: Option<Label>,
        falls_through: bool,
    ) {
        self.ops.push(Op {
            action,
            operands: operands.to_vec(),
            target,
            falls_through,
        });
    }
}

impl State {
    fn is_set(&self, var: Var, level: Var) -> bool {
        self.temps[var as usize].is_some()
            || self.saved.contains(var)
            || var == level && self.at_neck
    }
}
