//! What is known of some integers, and what follows from it.
//!
//! Equations are solved as they come. Bounds are refuted by Fourier-Motzkin elimination, in which a
//! product counts as an unknown of its own, helped by the products of the linear bounds (Handelman).
//! Forgetting a fact is always sound, and is how the work stays small.

use dashu_int::IBig;

use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::induction::lemma::Relation;
use crate::analysis::nontermination::induction::polynomial::{Monomial, Polynomial};

/// The most bounds that one elimination may make.
const MAX_BOUNDS: usize = 200;
/// The most bounds that are multiplied with each other.
const MAX_FACTORS: usize = 5;
/// The fuel for making one bound.
const WORK: usize = 20;

#[derive(Clone)]
pub struct Facts<'a> {
    fuel: &'a Fuel<'a>,
    unknowns: u32,
    /// No value mentions an unknown that was solved before it.
    solved: Vec<(u32, Polynomial)>,
    /// Each is at least zero. `None` once they contradict each other.
    bounds: Option<Vec<Polynomial>>,
}

impl<'a> Facts<'a> {
    pub fn new(fuel: &'a Fuel<'a>) -> Facts<'a> {
        Facts {
            fuel,
            unknowns: 0,
            solved: Vec::new(),
            bounds: Some(Vec::new()),
        }
    }

    pub fn new_unknown(&mut self) -> Polynomial {
        self.unknowns += 1;
        Polynomial::unknown(self.unknowns - 1)
    }

    pub fn assume(&mut self, relation: &Relation) {
        match relation {
            Relation::AtLeastZero(it) => self.bound(vec![it.clone()]),
            Relation::Zero(it) => self.bound(vec![it.clone(), it.scaled(-1)]),
            Relation::Multiple(it, modulus) => {
                let multiple = self.new_unknown().scaled(*modulus);
                self.assume(&Relation::Zero(it.minus(&multiple)));
            }
        }
    }

    pub fn entails(&self, relation: &Relation) -> bool {
        match relation {
            Relation::AtLeastZero(it) => self.entails_bound(it),
            Relation::Zero(it) => self.entails_bound(it) && self.entails_bound(&it.scaled(-1)),
            &Relation::Multiple(ref it, modulus) => {
                let excluded = |rest| self.refutes(&Relation::Multiple(it.plus(rest), modulus));
                modulus > 0 && (1..modulus).all(excluded)
            }
        }
    }

    fn entails_bound(&self, bound: &Polynomial) -> bool {
        let Some(bound) = self.reduced(bound.clone()) else {
            return false;
        };
        let implies =
            |it: &Polynomial| it.slope() == bound.slope() && it.offset() <= bound.offset();
        match bound.as_constant() {
            Some(value) => *value >= IBig::ZERO || self.bounds.is_none(),
            None => {
                self.bounds.iter().flatten().any(implies)
                    || self.refutes(&Relation::AtLeastZero(bound.complement()))
            }
        }
    }

    fn refutes(&self, relation: &Relation) -> bool {
        let mut facts = self.clone();
        facts.assume(relation);
        facts.is_contradictory()
    }

    /// True only if no integers satisfy them.
    pub fn is_contradictory(&self) -> bool {
        self.refute().is_none()
    }

    fn reduced(&self, mut polynomial: Polynomial) -> Option<Polynomial> {
        self.fuel.spend(WORK);
        for (unknown, value) in &self.solved {
            if polynomial.is_small() && polynomial.mentions(*unknown) {
                self.fuel.spend(WORK);
                polynomial = polynomial.substitute(&|it| match it == *unknown {
                    true => value.clone(),
                    false => Polynomial::unknown(it),
                });
            }
        }
        polynomial.is_small().then(|| polynomial.tightened())
    }

    fn bound(&mut self, mut pending: Vec<Polynomial>) {
        while let Some(next) = pending.pop() {
            let (Some(bound), Some(bounds)) = (self.reduced(next), &mut self.bounds) else {
                continue;
            };
            if bounds.contains(&bound.scaled(-1))
                && let Some((unknown, value)) = bound.solved()
            {
                pending.extend(bounds.extract_if(.., |it| it.mentions(unknown)));
                self.solved.push((unknown, value));
            } else if insert(bounds, bound).is_none() {
                self.bounds = None;
            }
        }
    }

    /// Here and below, `None` is a contradiction.
    fn refute(&self) -> Option<()> {
        let bounds = self.bounds.as_ref()?;
        self.eliminate(bounds.clone(), &[])?;
        let monomials = bounds.iter().flat_map(Polynomial::slope).map(|it| &it.0);
        let multiplied: Vec<u32> = monomials
            .filter(|it| it.len() > 1)
            .flatten()
            .copied()
            .collect();
        if multiplied.is_empty() {
            return Some(());
        }
        let mut factors = self.eliminate(bounds.clone(), &multiplied)?;
        for place in (0..factors.len()).rev() {
            let mut others = factors.clone();
            others[place] = others[place].complement();
            if self.eliminate(others, &[]).is_none() {
                factors.remove(place);
            }
        }
        factors.truncate(MAX_FACTORS);
        let (mut all, mut products) = (
            bounds.clone(),
            factors.iter().cloned().zip(0..).collect::<Vec<_>>(),
        );
        for _ in 1..bounds.iter().map(Polynomial::degree).max().unwrap_or(0) {
            let longer = products.iter().flat_map(|(product, last)| {
                (*last..factors.len()).map(|next| (product.times(&factors[next]), next))
            });
            products = longer.collect();
            self.fuel.spend(2 * WORK * products.len());
            all.extend(products.iter().map(|it| it.0.clone()));
        }
        self.eliminate(all, &[]).map(drop)
    }

    /// Linear consequences of the bounds that mention only the unknowns that are kept.
    fn eliminate(&self, mut bounds: Vec<Polynomial>, kept: &[u32]) -> Option<Vec<Polynomial>> {
        while let Some((pairs, monomial)) = cheapest(&bounds, kept) {
            let sign = |bound: &Polynomial| bound.coefficient(&monomial).signum();
            let lower: Vec<_> = bounds.extract_if(.., |it| sign(it) == IBig::ONE).collect();
            let upper: Vec<_> = bounds.extract_if(.., |it| sign(it) != IBig::ZERO).collect();
            let work = WORK * pairs.min(MAX_BOUNDS) + WORK + 2 * bounds.len();
            if self.fuel.spend(work).is_none() || pairs > MAX_BOUNDS {
                continue;
            }
            for low in &lower {
                for high in &upper {
                    let high_part = high.scaled(low.coefficient(&monomial).clone());
                    let sum = high_part.plus_times(-high.coefficient(&monomial), low);
                    insert(&mut bounds, sum.tightened())?;
                }
            }
        }
        Some(bounds)
    }
}

/// The monomial whose elimination makes the fewest bounds, after their number.
fn cheapest(bounds: &[Polynomial], kept: &[u32]) -> Option<(usize, Monomial)> {
    let mut signs: Vec<(&Monomial, [usize; 2])> = Vec::new();
    for (monomial, coefficient) in bounds.iter().flat_map(Polynomial::slope) {
        let place = signs
            .iter()
            .position(|it| it.0 == monomial)
            .unwrap_or_else(|| {
                signs.push((monomial, [0, 0]));
                signs.len() - 1
            });
        signs[place].1[usize::from(*coefficient > IBig::ZERO)] += 1;
    }
    let unwanted = signs
        .into_iter()
        .filter(|it| it.0.len() > 1 || !kept.contains(&it.0[0]));
    let (monomial, [down, up]) = unwanted.min_by_key(|(_, [down, up])| down * up)?;
    Some((down * up, monomial.clone()))
}

/// Keeps the stronger of two parallel bounds.
fn insert(bounds: &mut Vec<Polynomial>, bound: Polynomial) -> Option<()> {
    if let Some(value) = bound.as_constant() {
        return (*value >= IBig::ZERO).then_some(());
    }
    match bounds.iter_mut().find(|it| it.slope() == bound.slope()) {
        Some(known) if known.offset() > bound.offset() => *known = bound,
        Some(_) => {}
        None => bounds.push(bound),
    }
    Some(())
}
