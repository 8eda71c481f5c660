//! Proofs of non-termination, as data. Both kinds name a set of goals that the witness reaches and
//! that no goal in it can leave.

use crate::term::{FlatTerm, Term};

/// A set of goals: one term, and what each of its variables stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub goal: FlatTerm,
    pub kinds: Vec<Kind>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A variable that is unbound when the goal is called.
    Free,
    /// Any term: Payet and Mesnard's neutral position, at any depth. In an [`Execution`], any
    /// ground term.
    Any,
    /// `base`, `context(base)`, `context(context(base))` and so on. The variable 0 is the hole.
    Tower { context: FlatTerm, base: FlatTerm },
    /// The integer `start + step * n` in round `n` of the loop.
    Counter { start: i64, step: i64 },
    /// Any integer.
    Integer,
}

impl Pattern {
    /// Numbers the variables by first occurrence, and drops the kinds that are not used.
    pub fn new(goal: Term, kinds: &[Kind]) -> Pattern {
        let (mut numbers, mut used) = (vec![None; kinds.len()], Vec::new());
        let goal = goal.rename(|var| {
            *numbers[var as usize].get_or_insert_with(|| {
                used.push(kinds[var as usize].clone());
                used.len() as u32 - 1
            })
        });
        Pattern { goal, kinds: used }
    }

    /// Whether an integer changes from round to round.
    pub fn counts(&self) -> bool {
        self.kinds
            .iter()
            .any(|kind| matches!(kind, Kind::Counter { .. } | Kind::Integer))
    }

    pub fn towers(&self) -> usize {
        let is_tower = |kind: &&Kind| matches!(kind, Kind::Tower { .. });
        self.kinds.iter().filter(is_tower).count()
    }
}

/// An endless derivation in the program's definite part. A derivation is written as the rule
/// applied to the leftmost goal at each step, counted within its procedure.
#[derive(Clone, Debug)]
pub struct Recurrence {
    pub witness: FlatTerm,
    /// From the witness to a goal at least as general as one of the pattern's.
    pub stem: Vec<usize>,
    pub pattern: Pattern,
    /// From the pattern to such a goal again. In case `n`, tower `i` is its base if bit `i` of `n`
    /// is clear, and otherwise has at least one context around it.
    pub cases: Vec<Vec<usize>>,
}

/// Prolog, running the witness, calls a goal of the pattern; and running any such goal, another.
#[derive(Clone, Debug)]
pub struct Execution {
    pub witness: FlatTerm,
    pub pattern: Pattern,
}
