//! The relations that the sizes in some samples suggest, the simplest first.

use dashu_int::IBig;
use dashu_int::ops::Gcd;
use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::shapes::Variable;
use crate::analysis::nontermination::induction::lemma::Relation;
use crate::analysis::nontermination::induction::polynomial::{Monomial, Polynomial};

/// With more sizes, no relation has three of them. With twice as many, none has two.
const FEW: usize = 5;
/// The most samples that equations are fitted to.
const MAX_ROWS: usize = 40;
/// A bound that does not hold gives way to the next lower of these.
const THRESHOLDS: [i64; 4] = [2, 1, 0, -1];
const MODULI: [u32; 3] = [2, 3, 5];

/// The first so many variables are given by the call, and the others by its answer.
pub fn candidates(variables: &[Variable], given: usize) -> Vec<Relation> {
    let sized: Vec<u32> = (0..)
        .zip(variables)
        .filter(|it| it.1.sizes.is_some())
        .map(|it| it.0)
        .collect();
    let point = |sample: usize| {
        let sizes = variables
            .iter()
            .map(|it| it.sizes.as_ref().map_or(Some(0), |sizes| sizes[sample]));
        sizes.collect::<Option<Vec<i64>>>()
    };
    let (samples, mut seen) = (
        variables.first().map_or(0, |it| it.column.len()),
        FxHashSet::default(),
    );
    let points: Vec<_> = (0..samples)
        .filter_map(point)
        .filter(|it| seen.insert(it.clone()))
        .collect();
    if points.is_empty() {
        return Vec::new();
    }
    let (mut relations, mut congruences) = (equations(&points, &sized, given as u32), Vec::new());
    for sum in sums(&sized) {
        let value = |point: &Vec<i64>| {
            sum.iter()
                .map(|&(var, factor)| factor * point[var as usize])
                .sum()
        };
        let values: Vec<i64> = points.iter().map(value).collect();
        let (place, &least) = values
            .iter()
            .enumerate()
            .min_by_key(|it| it.1)
            .unwrap_or((0, &0));
        let above = Polynomial::new(
            sum.iter()
                .map(|&(var, factor)| (smallvec![var], factor.into())),
        )
        .plus(-least);
        if let [(_, 1)] | [(_, 1), (_, -1)] = sum[..] {
            let divides = |&modulus: &u32| {
                values
                    .iter()
                    .all(|it| (it - least) % i64::from(modulus) == 0)
            };
            congruences.extend(
                MODULI
                    .into_iter()
                    .filter(divides)
                    .map(|it| Relation::Multiple(above.clone(), it)),
            );
        }
        // A sum whose least value comes late is likely to go on falling.
        if place <= points.len() / 2 || least >= -1 {
            relations.push(Relation::AtLeastZero(above));
        }
    }
    [relations, congruences].concat()
}

pub fn weaker(relation: &Relation) -> Option<Relation> {
    let Relation::AtLeastZero(bound) = relation else {
        return None;
    };
    let least = -bound.offset();
    let lower = THRESHOLDS
        .into_iter()
        .map(IBig::from)
        .find(|it| *it < least)?;
    Some(Relation::AtLeastZero(bound.plus(least - lower)))
}

/// The sums that may have a bound, by their variables and factors.
fn sums(sized: &[u32]) -> Vec<Vec<(u32, i64)>> {
    let mut sums: Vec<Vec<_>> = sized.iter().map(|&x| vec![(x, 1)]).collect();
    let pairs = sized
        .iter()
        .flat_map(|&x| sized.iter().map(move |&y| (x, y)));
    let pairs: Vec<_> = pairs
        .filter(|(x, y)| x < y && sized.len() <= 2 * FEW)
        .collect();
    for (a, b) in [(1, -1), (1, 1), (1, -2), (2, -1)] {
        sums.extend(pairs.iter().map(|&(x, y)| vec![(x, a), (y, b)]));
    }
    for &(x, y) in pairs.iter().filter(|_| sized.len() <= FEW) {
        let others = sized.iter().filter(|&&z| z != x && z != y);
        sums.extend(others.map(|&z| vec![(x, 1), (y, 1), (z, -1)]));
    }
    let negated = |sum: &Vec<(u32, i64)>| sum.iter().map(|&(var, factor)| (var, -factor)).collect();
    sums.into_iter()
        .flat_map(|sum| [negated(&sum), sum])
        .collect()
}

/// Linear equations, and for an answer's size that has none, one with products of the given sizes.
fn equations(points: &[Vec<i64>], sized: &[u32], given: u32) -> Vec<Relation> {
    let rows: Vec<_> = points
        .iter()
        .step_by(points.len().div_ceil(MAX_ROWS))
        .collect();
    let (inputs, outputs) = sized.split_at(sized.partition_point(|&it| it < given));
    let (mut linear, mut found) = (
        Span {
            rows: &rows,
            basis: Vec::new(),
        },
        Vec::new(),
    );
    linear.add(Monomial::new());
    found.extend(inputs.iter().filter_map(|&it| linear.add(smallvec![it])));
    let mut quadratic = linear.clone();
    if !outputs.is_empty() && inputs.len() <= FEW {
        // Squares come last, since few samples often make one look linear.
        for gap in (0..inputs.len()).rev() {
            for (&x, &y) in inputs.iter().zip(&inputs[gap..]) {
                quadratic.add(smallvec![x, y]);
            }
        }
    }
    for &output in outputs {
        let has_room = quadratic.basis.len() < rows.len();
        let curve = || {
            quadratic
                .clone()
                .add(smallvec![output])
                .filter(|_| has_room)
        };
        found.extend(linear.add(smallvec![output]).or_else(curve));
    }
    found.into_iter().map(Relation::Zero).collect()
}

/// Polynomials whose values in the samples are independent, each with those values.
#[derive(Clone)]
struct Span<'a> {
    rows: &'a [&'a Vec<i64>],
    basis: Vec<(Polynomial, Vec<IBig>)>,
}

impl Span<'_> {
    /// Adds the monomial, or gives the polynomial that shows it to depend on the others.
    fn add(&mut self, monomial: Monomial) -> Option<Polynomial> {
        let value = |row: &&Vec<i64>| {
            monomial
                .iter()
                .map(|&it| IBig::from(row[it as usize]))
                .product()
        };
        let mut values: Vec<IBig> = self.rows.iter().map(value).collect();
        let mut polynomial = Polynomial::new([(monomial, IBig::ONE)]);
        for (other, others) in &self.basis {
            let pivot = others.iter().position(|it| !it.is_zero())?;
            let divisor = IBig::from((&others[pivot]).gcd(&values[pivot]));
            let (own, theirs) = (&others[pivot] / &divisor, -&values[pivot] / &divisor);
            values
                .iter_mut()
                .zip(others)
                .for_each(|(it, other)| *it = &*it * &own + other * &theirs);
            polynomial = polynomial.scaled(own).plus_times(theirs, other);
        }
        if values.iter().all(IBig::is_zero) {
            return Some(polynomial.tightened());
        }
        self.basis.push((polynomial, values));
        None
    }
}
