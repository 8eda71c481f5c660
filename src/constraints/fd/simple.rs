//! A short way to post the commonest comparisons, which models make by the thousand: those of at
//! most two variables that already have domains, one on each side, and of small integers.

use super::expression::Comparison;
use super::int::Int;
use super::propagators::unequal;
use super::store::{Step, Store};
use super::sum::Sum;
use super::variable::Var;
use crate::machine::Cell;
use crate::term::atom;

/// `plus - minus + constant`, of variables that are not fixed.
#[derive(Clone, Copy, Default)]
struct Difference {
    plus: Option<Var>,
    minus: Option<Var>,
    constant: i64,
}

const DEEPEST: u32 = 2;
/// So that no sum of the leaves needs more than a cell.
const LARGEST: i64 = 1 << 50;

/// None if it is not that simple.
#[inline]
pub fn compare(s: &mut Store, comparison: Comparison, left: Cell, right: Cell) -> Option<Step> {
    let mut difference = Difference::default();
    if comparison == Comparison::Unequal
        && let Some([inner]) = s.m.terms().split(left, atom!("abs"))
    {
        let distance = right.as_small().filter(|it| (0..LARGEST).contains(it))?;
        difference.add(s, inner, 1, DEEPEST)?;
        return Some([-distance, distance].into_iter().try_for_each(|offset| {
            let constant = difference.constant + offset;
            Difference {
                constant,
                ..difference
            }
            .post(s, comparison)
        }));
    }
    difference.add(s, left, 1, DEEPEST)?;
    difference.add(s, right, -1, DEEPEST)?;
    Some(difference.post(s, comparison))
}

impl Difference {
    fn add(&mut self, s: &Store, term: Cell, sign: i64, depth: u32) -> Option<()> {
        let term = s.m.deref(term);
        if let Some(value) = term.as_small() {
            return (value.abs() < LARGEST).then(|| self.constant += sign * value);
        }
        let &[a, b] = s.m.terms().args(term) else {
            let x = s.existing(term).filter(|&x| !s.is_fixed(x))?;
            let side = if sign > 0 {
                &mut self.plus
            } else {
                &mut self.minus
            };
            return side.replace(x).is_none().then_some(());
        };
        let second = match s.m.terms().indicator(term)?.name {
            name if name == atom!("+") => sign,
            name if name == atom!("-") => -sign,
            _ => return None,
        };
        self.add(s, a, sign, depth.checked_sub(1)?)?;
        self.add(s, b, second, depth - 1)
    }

    #[inline]
    fn post(self, s: &mut Store, comparison: Comparison) -> Step {
        let constant = Int::Small(self.constant);
        let sum = match (self.plus, self.minus, comparison == Comparison::Unequal) {
            (Some(x), Some(y), true) if x != y => return unequal::post(s, x, y, -self.constant),
            (Some(x), None, true) => return s.remove(x, -self.constant),
            (None, Some(y), true) => return s.remove(y, self.constant),
            (Some(x), Some(y), _) => Sum::new(&[(1, x), (-1, y)], constant),
            (Some(x), None, _) => Sum::new(&[(1, x)], constant),
            (None, Some(y), _) => Sum::new(&[(-1, y)], constant),
            (None, None, _) => Sum::new(&[], constant),
        };
        comparison.post(s, sum)
    }
}
