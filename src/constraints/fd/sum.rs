//! Linear sums as values: their normal form, the choice of a propagator for one, and how one is shown.

use smallvec::SmallVec;

use super::int::{Int, ONE, Span, ZERO};
use super::propagators::function::{self, Function};
use super::propagators::{linear, member, offset, unequal};
use super::store::{Step, Store, require};
use super::variable::Var;
use crate::machine::Cell;

/// How a sum compares with zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
}

impl Relation {
    pub const ALL: [Relation; 3] = [Relation::Equal, Relation::Unequal, Relation::AtMost];
}

#[derive(Clone)]
pub struct Sum {
    /// Each variable with its coefficient.
    pub terms: SmallVec<[(Int, Var); 4]>,
    pub constant: Int,
}

impl Sum {
    pub fn new(terms: &[(i64, Var)], constant: Int) -> Sum {
        let terms = terms.iter().map(|&(a, x)| (Int::Small(a), x)).collect();
        Sum { terms, constant }
    }

    pub fn negate(&mut self) {
        self.terms.iter_mut().for_each(|(a, _)| *a = -&*a);
        self.constant = -&self.constant;
    }

    pub fn subtract(&mut self, other: Sum) {
        self.terms.extend(other.terms.iter().map(|(a, x)| (-a, *x)));
        self.constant = &self.constant - &other.constant;
    }

    /// Leaves each variable once, unless it is fixed or cancels out.
    pub fn simplify(&mut self, s: &Store) {
        let (terms, mut firsts) = (&mut self.terms[..], rustc_hash::FxHashMap::default());
        for index in 0..terms.len() {
            let x = terms[index].1;
            let first = match terms.len() > 32 {
                true => *firsts.entry(x).or_insert(index),
                false => terms.iter().position(|term| term.1 == x).unwrap_or(index),
            };
            if let Some(value) = s.value(x) {
                let a = std::mem::replace(&mut terms[index].0, ZERO);
                self.constant = &self.constant + &(&a * &value);
            } else if first < index {
                let a = std::mem::replace(&mut terms[index].0, ZERO);
                terms[first].0 = &terms[first].0 + &a;
            }
        }
        self.terms.retain(|(a, _)| *a != ZERO);
    }

    /// Simplifies, and divides by the coefficients' common divisor. Gives the truth if that is then plain.
    pub fn reduce(&mut self, s: &Store, relation: Relation) -> Option<bool> {
        self.simplify(s);
        if self.terms.is_empty() {
            return Some(match relation {
                Relation::Equal => self.constant == ZERO,
                Relation::Unequal => self.constant != ZERO,
                Relation::AtMost => self.constant <= ZERO,
            });
        }
        if self.terms.iter().any(|(a, _)| a.is_unit()) {
            return None;
        }
        let divisor = (self.terms.iter()).fold(ZERO, |divisor, (a, _)| divisor.gcd(a));
        if relation != Relation::AtMost && self.constant.modulo(&divisor) != ZERO {
            return Some(relation == Relation::Unequal);
        }
        (self.terms.iter_mut()).for_each(|(a, _)| *a = a.div_floor(&divisor));
        self.constant = self.constant.div_ceil(&divisor);
        None
    }

    pub fn bounds(&self, s: &Store) -> Span {
        let start = Span::point(self.constant.clone());
        self.terms.iter().fold(start, |sum, (a, x)| {
            let term = s.bounds(*x).times(a);
            Span::new(&sum.low + &term.low, &sum.high + &term.high)
        })
    }

    /// A variable that equals it.
    pub fn into_variable(mut self, s: &mut Store) -> Step<Var> {
        self.simplify(s);
        match self.terms[..] {
            [] => Ok(s.constant(&self.constant)),
            [(Int::Small(1), x)] if self.constant == ZERO => Ok(x),
            _ => {
                let x = s.auxiliary(&self.bounds(s));
                self.terms.push((Int::Small(-1), x));
                self.post(s, Relation::Equal).map(|()| x)
            }
        }
    }

    pub fn post(mut self, s: &mut Store, relation: Relation) -> Step {
        if let Some(holds) = self.reduce(s, relation) {
            return require(holds);
        }
        match (&self.terms[..], relation) {
            (&[(ref a, x)], _) => {
                let value = -&(a * &self.constant);
                match relation {
                    Relation::Equal => s.fix(x, value),
                    Relation::Unequal => s.exclude_value(x, value),
                    Relation::AtMost if *a == ONE => s.narrow(x, Span::new(Int::Inf, value)),
                    Relation::AtMost => s.narrow(x, Span::new(value, Int::Sup)),
                }
            }
            (&[(Int::Small(a @ (1 | -1)), x), (Int::Small(b @ (1 | -1)), y)], Relation::Equal) => {
                offset::post(s, x, -a * b, y, &self.constant * &Int::Small(-a))
            }
            (&[(Int::Small(a @ (1 | -1)), x), (Int::Small(b), y)], Relation::Unequal)
                if b == -a
                    && let Some(offset) = (&self.constant * &Int::Small(b)).small() =>
            {
                unequal::post(s, x, y, offset)
            }
            (&[(ref a, x), (ref b, y)], Relation::Equal)
                if self.constant == ZERO && (a.is_unit() || b.is_unit()) =>
            {
                let (factor, [x, z]) = (
                    s.constant(&-&(a * b)),
                    if b.is_unit() { [x, y] } else { [y, x] },
                );
                function::post(s, Function::Scale, [factor, x, z])
            }
            _ => linear::post(s, &self, relation, None),
        }
    }

    /// Makes `truth` say whether the relation holds.
    pub fn reify(mut self, s: &mut Store, relation: Relation, truth: Var) -> Step {
        match (s.truth(truth), relation) {
            (Some(true), _) => return self.post(s, relation),
            (Some(false), Relation::Equal) => return self.post(s, Relation::Unequal),
            (Some(false), Relation::Unequal) => return self.post(s, Relation::Equal),
            (Some(false), Relation::AtMost) => {
                self.negate();
                self.constant = &self.constant + &ONE;
                return self.post(s, Relation::AtMost);
            }
            (None, _) => {}
        }
        if let Some(holds) = self.reduce(s, relation) {
            return s.decide(truth, holds);
        }
        match self.terms[..] {
            [(ref a, x)] if relation != Relation::AtMost => {
                let value = -&(a * &self.constant);
                member::post_value(s, x, &value, relation == Relation::Equal, truth)
            }
            _ => linear::post(s, &self, relation, Some(truth)),
        }
    }

    /// The comparison, with each part on the side where it is positive.
    pub fn goal(mut self, s: &mut Store, relation: Relation) -> Cell {
        let is_turned = self.terms.iter().all(|(a, _)| a.sign() < 0);
        if is_turned {
            self.negate();
        }
        let mut sides = [None, None];
        let mut append = |s: &mut Store, side: usize, part: Cell| {
            sides[side] = Some(sides[side].map_or(part, |left| s.compound("+", &[left, part])));
        };
        for (a, x) in &self.terms {
            let parts = [a.abs().cell(s.m), s.term(*x)];
            let part = if a.is_unit() {
                parts[1]
            } else {
                s.compound("*", &parts)
            };
            append(s, usize::from(a.sign() < 0), part);
        }
        let has_right = self.terms.iter().any(|(a, _)| a.sign() < 0);
        let is_strict = relation == Relation::AtMost && has_right && self.constant == ONE;
        if !has_right || self.constant.sign() < 0 {
            let constant = (-&self.constant).cell(s.m);
            append(s, 1, constant);
        } else if self.constant.sign() > 0 && !is_strict {
            let constant = self.constant.cell(s.m);
            append(s, 0, constant);
        }
        let name = match relation {
            Relation::Equal => "#=",
            Relation::Unequal => "#\\=",
            Relation::AtMost if is_strict => "#<",
            Relation::AtMost if is_turned => "#>=",
            Relation::AtMost => "#=<",
        };
        s.compound(name, &sides.map(|side| side.unwrap_or(Cell::small(0))))
    }
}
