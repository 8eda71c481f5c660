//! Operations on temporaries, and the choice of a register for each temporary by graph colouring.
//!
//! Jumps only go forward, so one backward pass finds what is live. A temporary that is copied to or
//! from an argument register gets that register if it can, and the copy disappears.

use crate::machine::instr::{Address, Instr, Reg};
use crate::machine::{REGISTERS, SiteId};

/// A value in a register. Those below `REGISTERS` are the argument registers themselves.
pub(super) type Temp = usize;
pub(super) type Label = usize;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operand {
    Read(Temp),
    /// Read after something may have been written.
    ReadLate(Temp),
    Write(Temp),
}

impl Operand {
    pub fn temp(self) -> Temp {
        let (Operand::Read(temp) | Operand::ReadLate(temp) | Operand::Write(temp)) = self;
        temp
    }
}

/// Makes an instruction from its operands' registers and its target.
pub(super) type Template = Box<dyn Fn(&[Reg], Address) -> Instr>;

pub(super) enum Action {
    Instr(Template),
    /// The operands are the destination and the source.
    Move,
    /// A slot for each operand.
    Load(Vec<u8>),
    Save(Vec<u8>),
    Allocate,
    Label(Label),
    /// The start of an inline goal.
    Place(SiteId),
    /// Woken goals may run here. The site tells what the frame holds, if there is one.
    WakePoint {
        frame: Option<SiteId>,
        is_dormant: bool,
    },
    /// No code: keeps alive what the target needs.
    Nothing,
}

pub(super) struct Op {
    pub action: Action,
    pub operands: Vec<Operand>,
    /// Where it may go other than to the next.
    pub target: Option<Label>,
    pub falls_through: bool,
}

/// A register for each temporary, unless there are too few. Those from `spare` up are no arguments.
/// What is live at a wake point becomes its operands.
pub(super) fn allocate(
    ops: &mut [Op],
    temps: usize,
    labels: usize,
    spare: usize,
) -> Option<Vec<Reg>> {
    let (mut conflicts, mut partners) = (vec![Vec::new(); temps], vec![Vec::new(); temps]);
    let (mut live, mut live_at): (Vec<Temp>, _) = (Vec::new(), vec![Vec::new(); labels]);
    let join = |graph: &mut [Vec<Temp>], a: Temp, b: Temp| {
        graph[a].push(b);
        graph[b].push(a);
    };
    for op in ops.iter_mut().rev() {
        if !op.falls_through {
            live.clear();
        }
        live.extend(op.target.iter().flat_map(|&label| &live_at[label]));
        let source = matches!(op.action, Action::Move).then(|| op.operands[1].temp());
        let written = || {
            op.operands
                .iter()
                .filter(|operand| matches!(operand, Operand::Write(_)))
                .map(|operand| operand.temp())
        };
        for temp in written() {
            let late = op
                .operands
                .iter()
                .filter(|operand| !matches!(operand, Operand::Read(_)));
            let others = live
                .iter()
                .copied()
                .chain(late.map(|operand| operand.temp()));
            others
                .filter(|&other| other != temp && Some(other) != source)
                .for_each(|other| join(&mut conflicts, temp, other));
            source
                .into_iter()
                .for_each(|source| join(&mut partners, temp, source));
        }
        live.retain(|&temp| written().all(|other| other != temp));
        live.extend(
            op.operands
                .iter()
                .filter(|operand| !matches!(operand, Operand::Write(_)))
                .map(|operand| operand.temp()),
        );
        live.sort_unstable();
        live.dedup();
        match op.action {
            Action::Label(label) => live_at[label].clone_from(&live),
            Action::WakePoint { .. } => {
                op.operands = live.iter().copied().map(Operand::Read).collect()
            }
            _ => {}
        }
    }

    let mut colours: Vec<Option<usize>> = (0..temps)
        .map(|temp| (temp < REGISTERS).then_some(temp))
        .collect();
    let mut order: Vec<Temp> = (REGISTERS..temps).collect();
    order.sort_by_key(|&temp| partners[temp].iter().all(|&partner| partner >= REGISTERS));
    for temp in order {
        let mut taken = [false; REGISTERS];
        conflicts[temp]
            .iter()
            .filter_map(|&other| colours[other])
            .for_each(|colour| taken[colour] = true);
        // Partners were met backwards: the last is the register that the value came from.
        let wanted = partners[temp]
            .iter()
            .rev()
            .filter_map(|&partner| colours[partner]);
        colours[temp] = Some(
            wanted
                .chain(spare..REGISTERS)
                .find(|&colour| !taken[colour])?,
        );
    }
    colours
        .into_iter()
        .map(|colour| Reg::try_from(colour?).ok())
        .collect()
}
