//! Ways to turn a ground term into an integer.

use dashu_int::IBig;

use super::Linear;
use crate::analysis::termination::semantics::{CONS, Kind, Skeleton, Table};
use crate::term::{Indicator, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Norm {
    /// The number of compound terms in it.
    Size,
    /// The number of compound terms reached along recursive arguments.
    Spine,
    /// How often the functor repeats from the root down one of its arguments.
    Chain(Indicator, usize),
    /// The number of occurrences of one functor. A sum of such counts is a weighted size.
    Count(Indicator),
    /// The size, with one argument of the functor counted twice. Rotating a tree can lower it.
    Leaning(Indicator, usize),
    /// A constant's first or second number in the table's `positions`; zero for any other term.
    Position(bool),
    /// The value of an integer expression. It alone can be negative.
    Value,
}

impl Norm {
    pub const LENGTH: Norm = Norm::Chain(CONS, 1);

    /// Whether no later binding can change the measure of a term of this kind.
    pub fn is_settled(self, kind: Kind, skeleton: &Skeleton) -> bool {
        let needed = match self {
            Norm::Spine => Kind::Spine,
            Norm::Chain(functor, index) if skeleton.is_recursive(functor, index) => Kind::Spine,
            Norm::Size
            | Norm::Chain(..)
            | Norm::Count(_)
            | Norm::Leaning(..)
            | Norm::Position(_) => Kind::Ground,
            Norm::Value => Kind::Exact,
        };
        kind >= needed
    }

    /// A term's measure in those of its variables, under any norm but `Value`.
    pub(super) fn count(self, term: Term, table: &Table) -> Linear {
        if let (Norm::Position(end), None) = (self, term.as_var()) {
            let position = table.positions.get(term.root());
            return Linear::constant(position.map_or(0, |it| it[usize::from(end)]));
        }
        let (mut sum, mut pending) = (Linear::default(), vec![(term, IBig::ONE)]);
        while let Some((term, factor)) = pending.pop() {
            if let Some(var) = term.as_var() {
                sum = sum.plus_times(factor.clone(), &Linear::unknown(self, var));
            }
            let Some(functor) = term.indicator() else {
                continue;
            };
            let counts = match self {
                Norm::Chain(counted, _) | Norm::Count(counted) => functor == counted,
                _ => functor.arity > 0,
            };
            if counts {
                sum = sum.plus(factor.clone());
            }
            let enters = |index| match self {
                Norm::Spine => table.skeleton.is_recursive(functor, index),
                Norm::Chain(_, along) => counts && index == along,
                _ => true,
            };
            for (index, arg) in term.args().enumerate().filter(|&(index, _)| enters(index)) {
                pending.push((
                    arg,
                    &factor << usize::from(self == Norm::Leaning(functor, index)),
                ));
            }
        }
        sum
    }
}
