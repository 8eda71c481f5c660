//! A connective of two truth values, with a third for its result.

use super::{Kind, Rule};
use crate::constraints::fd::store::{Priority, Propagator, Status, Step, Store, require};
use crate::constraints::fd::variable::{Event, Var};
use crate::machine::Cell;

pub const RULE: Rule = Rule {
    priority: Priority::Immediate,
    run,
    goal,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Xor,
    Equivalent,
    Implies,
    Follows,
    /// Its two operands are the same.
    Not,
}

/// The eight assignments are bits. These are the ones in which each of the three is true.
const ONES: [u8; 3] = [0b1111_0000, 0b1100_1100, 0b1010_1010];

/// For each connective its name, and the assignments in which its operands make it true.
const CONNECTIVES: [(Connective, &str, u8); 7] = {
    let [a, b, _] = ONES;
    [
        (Connective::And, "#/\\", a & b),
        (Connective::Or, "#\\/", a | b),
        (Connective::Xor, "#\\", a ^ b),
        (Connective::Equivalent, "#<==>", !(a ^ b)),
        (Connective::Implies, "#==>", !a | b),
        (Connective::Follows, "#<==", a | !b),
        (Connective::Not, "#\\", !a),
    ]
};

impl Connective {
    pub fn named(name: &str) -> Option<Connective> {
        Some(CONNECTIVES.iter().find(|row| row.1 == name)?.0)
    }
}

const CONNECTIVE: usize = 0;
/// The assignments that give a repeated variable one value.
const POSSIBLE: usize = 1;
const VARIABLES: usize = 2;

pub fn post(s: &mut Store, connective: Connective, vars: [Var; 3]) -> Step {
    let repeats = [(0, 1), (0, 2), (1, 2)]
        .into_iter()
        .filter(|&(a, b)| vars[a] == vars[b]);
    let possible = repeats.fold(u8::MAX, |rows, (a, b)| rows & !(ONES[a] ^ ONES[b]));
    let fields = [connective as i64, possible.into()].map(Cell::small);
    s.post(Kind::Gate, &fields, &vars, Event::Fix)
}

fn run(s: &mut Store, p: Propagator) -> Step<Status> {
    let (vars, mut possible) = (s.vars::<3>(p, VARIABLES), s.word(p, POSSIBLE) as u8);
    for (x, ones) in vars.into_iter().zip(ONES) {
        possible &= s
            .truth(x)
            .map_or(u8::MAX, |truth| if truth { ones } else { !ones });
    }
    let allowed = possible & !(CONNECTIVES[s.word(p, CONNECTIVE) as usize].2 ^ ONES[2]);
    require(allowed != 0)?;
    for (x, ones) in vars.into_iter().zip(ONES) {
        if allowed & ones == 0 || allowed & !ones == 0 {
            s.decide(x, allowed & ones != 0)?;
            possible &= if allowed & ones != 0 { ones } else { !ones };
        }
    }
    Ok(if allowed == possible {
        Status::Entailed
    } else {
        Status::Stable
    })
}

fn goal(s: &mut Store, p: Propagator) -> Option<Cell> {
    let (connective, name, _) = CONNECTIVES[s.word(p, CONNECTIVE) as usize];
    let [a, b, truth] = s.vars(p, VARIABLES);
    let operands = [s.term(a), s.term(b)];
    let formula = s.compound(
        name,
        &operands[usize::from(connective == Connective::Not)..],
    );
    Some(match s.truth(truth) {
        Some(true) => formula,
        _ => s.reified(formula, truth),
    })
}
