//! Polynomials over the integers, in exact arithmetic.

use crate::arrange::Arrange;
use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, Gcd};
use smallvec::{SmallVec, smallvec};

/// A product of unknowns, in their order. The empty one is 1.
pub type Monomial = SmallVec<[u32; 4]>;

/// The monomials are in order, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<(Monomial, IBig)>);

impl Polynomial {
    pub fn new(terms: impl IntoIterator<Item = (Monomial, IBig)>) -> Polynomial {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.arrange_by(|left, right| left.0.cmp(&right.0));
        terms.dedup_by(|later, earlier| {
            let is_alike = later.0 == earlier.0;
            if is_alike {
                earlier.1 += &later.1;
            }
            is_alike
        });
        terms.retain(|it| !it.1.is_zero());
        Polynomial(terms)
    }

    pub fn constant(value: impl Into<IBig>) -> Polynomial {
        Polynomial::new([(Monomial::new(), value.into())])
    }

    pub fn unknown(unknown: u32) -> Polynomial {
        Polynomial(vec![(smallvec![unknown], IBig::ONE)])
    }

    /// All but the constant term.
    pub fn slope(&self) -> &[(Monomial, IBig)] {
        let has_offset = self.0.first().is_some_and(|it| it.0.is_empty());
        &self.0[usize::from(has_offset)..]
    }

    pub fn coefficient(&self, monomial: &[u32]) -> &IBig {
        static ZERO: IBig = IBig::ZERO;
        let term = self.0.iter().find(|it| *it.0 == *monomial);
        term.map_or(&ZERO, |it| &it.1)
    }

    pub fn offset(&self) -> &IBig {
        self.coefficient(&[])
    }

    pub fn as_constant(&self) -> Option<&IBig> {
        self.slope().is_empty().then(|| self.offset())
    }

    pub fn degree(&self) -> usize {
        self.0.iter().map(|it| it.0.len()).max().unwrap_or(0)
    }

    /// Whether it is cheap to compute with.
    pub fn is_small(&self) -> bool {
        self.degree() <= 4 && self.0.len() <= 16
    }

    pub fn mentions(&self, unknown: u32) -> bool {
        self.0.iter().any(|it| it.0.contains(&unknown))
    }

    /// `self + factor * other`
    pub fn plus_times(&self, factor: impl Into<IBig>, other: &Polynomial) -> Polynomial {
        let factor = factor.into();
        let scaled = other.0.iter().map(|it| (it.0.clone(), &it.1 * &factor));
        Polynomial::new(self.0.iter().cloned().chain(scaled))
    }

    pub fn plus(&self, value: impl Into<IBig>) -> Polynomial {
        Polynomial::new(
            self.0
                .iter()
                .cloned()
                .chain([(Monomial::new(), value.into())]),
        )
    }

    pub fn minus(&self, other: &Polynomial) -> Polynomial {
        self.plus_times(-1, other)
    }

    pub fn scaled(&self, factor: impl Into<IBig>) -> Polynomial {
        Polynomial::default().plus_times(factor, self)
    }

    /// What is at least zero exactly when this is not.
    pub fn complement(&self) -> Polynomial {
        Polynomial::constant(-1).minus(self)
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        Polynomial::new(self.0.iter().flat_map(|(left, factor)| {
            other.0.iter().map(move |(right, coefficient)| {
                let mut product: Monomial = left.iter().chain(right).copied().collect();
                product.arrange();
                (product, factor * coefficient)
            })
        }))
    }

    pub fn substitute(&self, value: &dyn Fn(u32) -> Polynomial) -> Polynomial {
        Polynomial::new(self.0.iter().flat_map(|(monomial, coefficient)| {
            let factors = monomial.iter().map(|&it| value(it));
            let product = factors.reduce(|product, factor| product.times(&factor));
            let terms = product.unwrap_or_else(|| Polynomial::constant(1)).0;
            terms.into_iter().map(move |it| (it.0, it.1 * coefficient))
        }))
    }

    /// One with no common factor that is at least zero for the same integers: `2x - 1` gives `x - 1`.
    pub fn tightened(mut self) -> Polynomial {
        let coefficients = self.slope().iter().map(|it| &it.1);
        let divisor = coefficients.fold(IBig::ZERO, |divisor, next| divisor.gcd(next).into());
        if divisor > IBig::ONE {
            self.0
                .iter_mut()
                .for_each(|it| it.1 = (&it.1).div_euclid(&divisor));
            self.0.retain(|it| !it.1.is_zero());
        }
        self
    }

    /// The last unknown that the equation `self = 0` defines as an integer, and its value.
    pub fn solved(&self) -> Option<(u32, Polynomial)> {
        self.slope()
            .iter()
            .rev()
            .find_map(|(monomial, coefficient)| {
                let &[unknown] = &monomial[..] else {
                    return None;
                };
                let value = Polynomial::unknown(unknown).plus_times(-coefficient, self);
                (!value.mentions(unknown)).then_some((unknown, value))
            })
    }
}
