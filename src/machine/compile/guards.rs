//! What can be known about a clause before it is entered: its arguments' keys, and the comparison
//! with which its body begins.

use std::cmp::Ordering;

use super::operands::immediate;
use crate::machine::instr::Outcomes;
use crate::program::Clause;
use crate::term::{Atom, Term};

/// Where a comparison finds an operand when the predicate is called.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Arg(usize),
    /// An argument of an argument.
    Part(usize, usize),
    Constant(i16),
}

#[derive(Clone, Copy)]
pub(super) struct Guard {
    /// In increasing order, so that equal pairs are found equal.
    pub operands: [Source; 2],
    outcomes: Outcomes,
    /// Whether the clause is sure to reach a cut when the comparison holds.
    commits: bool,
}

impl Guard {
    pub fn of(clause: &Clause) -> Option<Guard> {
        let (head, body) = (clause.head(), clause.body_term());
        let (first, rest) = body
            .split(Atom::COMMA)
            .map_or((body, None), |[first, rest]| (first, Some(rest)));
        let name = first.indicator()?.name;
        let (outcomes, [a, b]) = (Outcomes::of(name.as_str())?, first.split(name)?);
        let (a, b) = (source(head, a)?, source(head, b)?);
        let next = rest.map(|rest| rest.split(Atom::COMMA).map_or(rest, |[next, _]| next));
        let mut vars: Vec<_> = head.args().map(Term::as_var).collect();
        vars.sort_unstable();
        let always_matches =
            !vars.contains(&None) && vars.windows(2).all(|pair| pair[0] != pair[1]);
        let commits = always_matches && next.and_then(Term::as_atom) == Some(Atom::CUT);
        match a.cmp(&b) {
            _ if matches!(a.min(b), Source::Constant(_)) => None,
            Ordering::Greater => Some(Guard {
                operands: [b, a],
                outcomes: outcomes.mirrored(),
                commits,
            }),
            _ => Some(Guard {
                operands: [a, b],
                outcomes,
                commits,
            }),
        }
    }

    /// Whether the comparison holds when its operands are in this order.
    pub fn holds(&self, order: Ordering) -> bool {
        self.outcomes.contains(order)
    }

    /// Whether no later clause is tried when its operands are in this order.
    pub fn decides(&self, order: Ordering) -> bool {
        self.commits && self.holds(order)
    }
}

fn source(head: Term, operand: Term) -> Option<Source> {
    if immediate(operand).is_some() {
        return i16::try_from(operand.as_int()?).ok().map(Source::Constant);
    }
    operand.as_var()?;
    let whole = head.args().position(|arg| arg == operand).map(Source::Arg);
    whole.or_else(|| {
        let mut args = head.args().enumerate();
        args.find_map(|(arg, term)| {
            Some(Source::Part(
                arg,
                term.args().position(|part| part == operand)?,
            ))
        })
    })
}
