//! Turning operations into instructions, with copies merged into as few as will hold them.

use super::registers::{Action, Op};
use crate::machine::SiteId;
use crate::machine::code::Code;
use crate::machine::instr::{Address, FAIL, Instr, Reg};
use crate::machine::wake::WakePoint;

#[derive(Clone, Copy, PartialEq)]
enum Copying {
    Move,
    Load,
    Save,
}

#[derive(Default)]
struct Assembly {
    instrs: Vec<Instr>,
    places: Vec<(Address, SiteId)>,
    wake_points: Vec<WakePoint>,
    /// Copies of one kind that are not yet written.
    pending: Vec<[u8; 2]>,
    copying: Option<Copying>,
    /// No instruction before this one may be changed: a jump comes here.
    fixed: usize,
}

/// Appends the code of a clause, and returns where it begins.
pub(super) fn assemble(
    code: &mut Code,
    ops: &[Op],
    regs: &[Reg],
    labels: usize,
    frame_size: u8,
) -> Address {
    let start = code.end();
    let mut addresses = vec![FAIL; labels];
    // The first pass finds the labels.
    let mut pass =
        || {
            let mut assembly = Assembly::default();
            for op in ops {
                let operands: Vec<Reg> = op
                    .operands
                    .iter()
                    .map(|operand| regs[operand.temp()])
                    .collect();
                let pairs = |slots: &[u8]| std::iter::zip(slots.to_vec(), operands.clone());
                match &op.action {
                    Action::Move if operands[0] == operands[1] => {}
                    Action::Move => assembly.copy(Copying::Move, [operands[0], operands[1]]),
                    Action::Load(slots) => pairs(slots)
                        .for_each(|(slot, reg)| assembly.copy(Copying::Load, [reg, slot])),
                    Action::Save(slots) => pairs(slots)
                        .for_each(|(slot, reg)| assembly.copy(Copying::Save, [slot, reg])),
                    Action::Allocate => assembly.push(Instr::Allocate {
                        size: frame_size,
                        count: 0,
                        saves: Default::default(),
                    }),
                    Action::Instr(template) => assembly.push(template(
                        &operands,
                        op.target.map_or(FAIL, |label| addresses[label]),
                    )),
                    Action::Label(label) => addresses[*label] = start + assembly.fix(),
                    &Action::WakePoint { frame, is_dormant } => {
                        let (address, registers) = (start + assembly.fix(), operands.into());
                        let twin = assembly.wake_points.pop_if(|last| last.address == address);
                        assembly.wake_points.push(WakePoint {
                            address,
                            registers,
                            frame,
                            is_dormant: is_dormant && twin.is_none_or(|it| it.is_dormant),
                        });
                    }
                    Action::Place(site) => assembly
                        .places
                        .push((start + assembly.instrs.len() as Address, *site)),
                    Action::Nothing => {}
                }
            }
            assembly
        };
    pass();
    let assembly = pass();
    code.instrs.extend(assembly.instrs);
    code.places.extend(assembly.places);
    code.add_wake_points(assembly.wake_points);
    start
}

impl Assembly {
    /// The place of the next instruction, which nothing will be merged across.
    fn fix(&mut self) -> Address {
        self.flush();
        self.fixed = self.instrs.len();
        self.fixed as Address
    }

    fn push(&mut self, mut instr: Instr) {
        if let Instr::Call { moves, .. }
        | Instr::Execute { moves, .. }
        | Instr::Depart { moves, .. } = &mut instr
            && self.copying == Some(Copying::Move)
            && self.pending.len() <= moves.pairs.len()
        {
            moves.count = self.pending.len() as u8;
            moves.pairs[..self.pending.len()].copy_from_slice(&self.pending);
            (self.copying, self.pending) = (None, Vec::new());
        }
        self.flush();
        self.instrs.push(instr);
    }

    fn copy(&mut self, kind: Copying, pair: [u8; 2]) {
        if self.copying != Some(kind) || self.pending.len() == 4 {
            self.flush();
        }
        let last = self.instrs[self.fixed..]
            .last_mut()
            .filter(|_| kind == Copying::Save && self.pending.is_empty());
        match last {
            Some(Instr::Allocate { count, saves, .. }) if (*count as usize) < saves.len() => {
                saves[*count as usize] = pair;
                *count += 1;
            }
            Some(instr @ &mut Instr::PutVar { to }) if to == pair[1] => {
                *instr = Instr::PutSavedVar { to, slot: pair[0] }
            }
            _ => {
                self.copying = Some(kind);
                self.pending.push(pair);
            }
        }
    }

    fn flush(&mut self) {
        let Some(kind) = self.copying.take() else {
            return;
        };
        self.instrs.push(match (kind, &self.pending[..]) {
            (Copying::Move, &[a]) => Instr::Move1([a]),
            (Copying::Move, &[a, b]) => Instr::Move2([a, b]),
            (Copying::Move, &[a, b, c]) => Instr::Move3([a, b, c]),
            (Copying::Move, all) => Instr::Move4([all[0], all[1], all[2], all[3]]),
            (Copying::Load, &[a]) => Instr::Load1([a]),
            (Copying::Load, &[a, b]) => Instr::Load2([a, b]),
            (Copying::Load, &[a, b, c]) => Instr::Load3([a, b, c]),
            (Copying::Load, all) => Instr::Load4([all[0], all[1], all[2], all[3]]),
            (Copying::Save, &[a]) => Instr::Save1([a]),
            (Copying::Save, &[a, b]) => Instr::Save2([a, b]),
            (Copying::Save, &[a, b, c]) => Instr::Save3([a, b, c]),
            (Copying::Save, all) => Instr::Save4([all[0], all[1], all[2], all[3]]),
        });
        self.pending.clear();
    }
}
