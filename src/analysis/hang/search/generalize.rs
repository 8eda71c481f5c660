//! A pattern that holds a term and all of an older pattern.
//!
//! This is anti-unification, but where one term nests a functor more deeply than the other, both
//! become a run, and integers that differ are left to `integers`.

use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::integers;
use crate::analysis::hang::semantics::{
    Axis, Id, Kind, Linear, Link, Node, Part, Pattern, Step, Stuck, Terms,
};
use crate::term::Atom;

/// The links at the start and at the end of a run that are kept, if they are alike in both terms.
const PREFIX: u8 = 2;
const SUFFIX: usize = 3;
/// The distance of terms that are different states, and not one state at different times.
pub const CLASH: usize = 1000;

/// With `widens`, a bound that the new term breaks is given up. Runs get limits if it `limits`.
pub fn generalize(
    terms: &mut Terms,
    old: Option<&Pattern>,
    new: Id,
    widens: bool,
    limits: bool,
) -> Step<Pattern> {
    beside(terms, old, new, |pair, old| {
        pair.limits = limits;
        let mut pending = vec![Place::new(old, new)];
        while let Some(place) = pending.pop() {
            pair.terms.spend(4)?;
            let part = pair.part(place, &mut pending)?;
            pair.pattern.parts.push(part);
        }
        pair.lose_shared_variables();
        integers::relate(
            pair.terms,
            &mut pair.pattern,
            &pair.integers,
            &pair.constants,
            widens,
        )?;
        Ok(std::mem::take(&mut pair.pattern))
    })
}

/// How much would be lost by generalizing the two.
pub fn distance(terms: &mut Terms, old: &Pattern, new: Id) -> Step<usize> {
    beside(terms, Some(old), new, |pair, old| {
        let (terms, mut distance, mut pending) = (pair.terms, 0, vec![Place::new(old, new)]);
        while let Some(place) = pending.pop() {
            terms.spend(2)?;
            let [a, b] = place.terms.map(|it| terms.peek(it));
            if let Some((a, b)) = terms.integer(a).zip(terms.integer(b)) {
                distance += 3 * usize::from(a.as_constant().is_some() && a != b);
                continue;
            }
            let growth = pair.growth([a, b], place.even)?;
            distance += match (terms.node(a), terms.node(b)) {
                (Node::Compound(name, own), Node::Compound(same, others))
                    if (name, own.len()) == (same, others.len()) =>
                {
                    let inner = place.inner(*name, own, others, growth);
                    let is_beside =
                        |it: &(usize, Place)| growth.is_none_or(|axis| axis.hole != it.0);
                    pending.extend(
                        inner
                            .into_iter()
                            .enumerate()
                            .filter(is_beside)
                            .map(|it| it.1),
                    );
                    2 * usize::from(growth.is_some())
                }
                _ if growth.is_some() => 2,
                (Node::Constant(own), Node::Constant(other)) if own == other => 0,
                (Node::Free, Node::Free) | (Node::Unknown(_), _) => 0,
                (Node::Cycle(own, here), Node::Cycle(other, there))
                    if (own, here) == (other, there) =>
                {
                    0
                }
                (Node::Constant(own), Node::Constant(other))
                    if own.number().and(other.number()).is_some() =>
                {
                    3
                }
                (_, Node::Unknown(_)) => 5,
                _ => CLASH,
            };
        }
        Ok(distance)
    })
}

/// Runs a job on the most general term of a pattern, or else on the new term alone.
fn beside<T>(
    terms: &mut Terms,
    old: Option<&Pattern>,
    new: Id,
    job: impl FnOnce(&mut Pair, Id) -> Step<T>,
) -> Step<T> {
    let world = terms.world.clone();
    let old = old.map_or(Ok(new), |it| it.instantiate(terms).map(|it| it.root));
    let mut pair = Pair {
        terms,
        pattern: Pattern::default(),
        variables: FxHashMap::default(),
        lost: Vec::new(),
        integers: Vec::new(),
        constants: Vec::new(),
        limits: false,
    };
    let result = old.and_then(|old| job(&mut pair, old));
    terms.world = world;
    result
}

struct Pair<'a, 'b> {
    terms: &'b Terms<'a>,
    pattern: Pattern,
    /// The variable of the pattern that stands for two parts.
    variables: FxHashMap<[Id; 2], usize>,
    /// The free variables in the parts that the pattern does not spell out.
    lost: Vec<Id>,
    /// Each integer of the pattern in turn, by its value in the two terms.
    integers: Vec<[Linear; 2]>,
    constants: Vec<IBig>,
    limits: bool,
}

/// The same place in the two terms.
#[derive(Clone, Copy)]
struct Place {
    terms: [Id; 2],
    /// How many more links may be kept before a run.
    prefix: u8,
    /// An axis along which both are known to be equally long.
    even: Option<Axis>,
}

impl Place {
    fn new(old: Id, new: Id) -> Place {
        Place {
            terms: [old, new],
            prefix: PREFIX,
            even: None,
        }
    }

    fn inner(self, name: Atom, own: &[Id], others: &[Id], growth: Option<Axis>) -> Vec<Place> {
        let place = |hole: usize| {
            let axis = Axis {
                name,
                arity: own.len(),
                hole,
            };
            Place {
                terms: [own[hole], others[hole]],
                prefix: if growth == Some(axis) {
                    self.prefix.saturating_sub(1)
                } else {
                    PREFIX
                },
                even: growth.is_none().then_some(axis),
            }
        };
        (0..own.len()).map(place).collect()
    }
}

impl Pair<'_, '_> {
    fn part(&mut self, place: Place, pending: &mut Vec<Place>) -> Step<Part> {
        let (terms, pair) = (self.terms, place.terms.map(|it| self.terms.peek(it)));
        if let Some((a, b)) = terms.integer(pair[0]).zip(terms.integer(pair[1])) {
            if let Some(constant) = a.as_constant().filter(|_| a == b) {
                self.constants.push(constant.clone());
                return Ok(Part::Constant(
                    crate::term::Number::from(constant.clone()).into(),
                ));
            }
            self.integers.push([a, b]);
            return Ok(Part::Integer(Linear::default()));
        }
        let growth = self.growth(pair, place.even)?;
        let is_kept = |axis: Axis| place.prefix > 0 && self.are_alike(pair, axis);
        if let Some(axis) = growth.filter(|&it| !is_kept(it)) {
            return self.run(pair, axis, pending);
        }
        Ok(match (terms.node(pair[0]), terms.node(pair[1])) {
            (Node::Constant(own), Node::Constant(other)) if own == other => {
                Part::Constant(own.clone())
            }
            (Node::Cycle(own, here), Node::Cycle(other, there))
                if (own, here) == (other, there) =>
            {
                Part::Cycle(own.clone(), *here)
            }
            (Node::Compound(name, own), Node::Compound(same, others))
                if (name, own.len()) == (same, others.len()) =>
            {
                pending.extend(place.inner(*name, own, others, growth).into_iter().rev());
                Part::Compound(*name, own.len())
            }
            _ => Part::Variable(self.variable(pair)?),
        })
    }

    fn variable(&mut self, pair: [Id; 2]) -> Step<usize> {
        if let Some(&known) = self.variables.get(&pair) {
            return Ok(known);
        }
        let (terms, mut lost) = (self.terms, Vec::new());
        let kind = match pair.map(|it| terms.node(it)) {
            [Node::Free, Node::Free] => Kind::Free,
            _ => terms
                .kind(pair[0], &mut lost)?
                .union(&terms.kind(pair[1], &mut lost)?),
        };
        self.lost
            .extend(lost.into_iter().filter(|_| kind != Kind::Hidden));
        self.variables.insert(pair, self.pattern.kinds.len());
        self.pattern.kinds.push(kind);
        Ok(self.pattern.kinds.len() - 1)
    }

    /// A variable is free only if it occurs in the same places of both terms, and in no others.
    fn lose_shared_variables(&mut self) {
        let (mut lost, mut seen) = (
            FxHashSet::from_iter(self.lost.drain(..)),
            FxHashSet::default(),
        );
        let kinds = &mut self.pattern.kinds;
        for (pair, _) in self
            .variables
            .iter()
            .filter(|it| kinds[*it.1] == Kind::Free)
        {
            lost.extend(
                (0..2)
                    .filter(|&side| !seen.insert((side, pair[side])))
                    .map(|side| pair[side]),
            );
        }
        for (pair, &number) in &self.variables {
            if kinds[number] == Kind::Free && pair.iter().any(|it| lost.contains(it)) {
                kinds[number] = Kind::Any;
            }
        }
    }

    /// The axis along which the two differ most in length, or have a run.
    fn growth(&self, pair: [Id; 2], even: Option<Axis>) -> Step<Option<Axis>> {
        let (terms, mut axes, mut best) = (self.terms, Vec::new(), None);
        for id in pair {
            match terms.node(id) {
                Node::Run(link, ..) => axes.push(link.axis),
                Node::Compound(Atom::DOT, args) if args.len() == 2 => axes.push(Axis::LIST),
                // A tuple of the prover's own.
                Node::Compound(Atom::NIL, _) => {}
                &Node::Compound(name, ref args) => {
                    let arity = args.len();
                    let holes = (0..arity).map(|hole| Axis { name, arity, hole });
                    axes.extend(holes.filter(|it| !axes.contains(it)).collect::<Vec<_>>());
                }
                _ => {}
            }
        }
        for axis in axes.into_iter().filter(|&it| Some(it) != even) {
            let ((own, end), (others, other)) =
                (terms.spine(pair[0], axis)?, terms.spine(pair[1], axis)?);
            let has_run = own
                .iter()
                .chain(&others)
                .any(|&it| matches!(terms.node(it), Node::Run(..)));
            let score = (has_run, own.len().abs_diff(others.len()));
            let is_shared = !own.is_empty() && !others.is_empty();
            if score > (false, 0)
                && (is_shared || self.resemble([end, other]))
                && best.is_none_or(|(old, _)| score >= old)
            {
                best = Some((score, axis));
            }
        }
        Ok(best.map(|it| it.1))
    }

    /// Whether two terms may be the ends of one kind of run.
    fn resemble(&self, pair: [Id; 2]) -> bool {
        let is_atomic = |node: &Node| {
            matches!(
                node,
                Node::Constant(_) | Node::Integer(_) | Node::Unknown(Kind::OneOf(_))
            )
        };
        match pair.map(|it| self.terms.node(it)) {
            [Node::Free, Node::Free] => true,
            [Node::Compound(name, own), Node::Compound(same, others)] => {
                (name, own.len()) == (same, others.len())
            }
            [a, b] => is_atomic(a) && is_atomic(b) || self.variables.contains_key(&pair),
        }
    }

    /// Whether two links have other arguments, and a pattern would lose nothing of them.
    fn are_alike(&self, links: [Id; 2], axis: Axis) -> bool {
        const MOST_PARTS: usize = 24;
        let terms = self.terms;
        let [Node::Compound(name, own), Node::Compound(same, others)] =
            links.map(|it| terms.node(it))
        else {
            return false;
        };
        // Limits are on the whole of a spine.
        if self.limits
            || axis.arity < 2
            || [(name, own.len()), (same, others.len())] != [(&axis.name, axis.arity); 2]
        {
            return false;
        }
        let holes = (0..axis.arity).filter(|&it| it != axis.hole);
        let mut pending: Vec<_> = holes.map(|it| [own[it], others[it]]).collect();
        for _ in 0..MOST_PARTS {
            let Some(pair) = pending.pop().map(|it| it.map(|id| terms.peek(id))) else {
                return true;
            };
            let is_known = |(a, b)| a == b || self.integers.contains(&[a, b]);
            match pair.map(|it| terms.node(it)) {
                _ if pair[0] == pair[1] || self.variables.contains_key(&pair) => {}
                _ if terms
                    .integer(pair[0])
                    .zip(terms.integer(pair[1]))
                    .is_some_and(is_known) => {}
                [Node::Constant(own), Node::Constant(other)] if own == other => {}
                [Node::Compound(name, own), Node::Compound(same, others)]
                    if (name, own.len()) == (same, others.len()) =>
                {
                    pending.extend(own.iter().zip(&**others).map(|(&a, &b)| [a, b]));
                }
                _ => return false,
            }
        }
        false
    }

    fn run(&mut self, pair: [Id; 2], axis: Axis, pending: &mut Vec<Place>) -> Step<Part> {
        let terms = self.terms;
        let (mut own, mut others) = (terms.spine(pair[0], axis)?, terms.spine(pair[1], axis)?);
        let mut leaves = 0;
        while let (Some(&a), Some(&b), ..SUFFIX) = (own.0.last(), others.0.last(), leaves)
            && self.are_alike([a, b], axis)
        {
            (own.1, others.1, leaves) = (a, b, leaves + 1);
            _ = (own.0.pop(), others.0.pop());
        }
        let mut kinds: Option<Rc<[Kind]>> = None;
        for &link in own.0.iter().chain(&others.0) {
            let new = terms.others(link, axis, &mut self.lost)?;
            kinds = Some(kinds.map_or(new.clone(), |old| Kind::unions(&old, &new)));
        }
        let mut kinds = kinds.ok_or(Stuck::Unknown)?;
        if self.limits {
            kinds = kinds.iter().map(with_integers).collect();
        }
        self.integers
            .push([terms.length(&own.0), terms.length(&others.0)]);

        let [old, new] = [&own.0, &others.0]
            .map(|it| terms.limits(if self.limits { it } else { &[] }, axis, &kinds));
        let limits = old.into_iter().zip(new).map(|(a, b)| {
            self.integers.push([a?, b?]);
            Some(Linear::default())
        });
        let limits = limits.collect();
        pending.push(Place {
            even: Some(axis),
            ..Place::new(own.1, others.1)
        });
        Ok(Part::Run {
            link: Link {
                axis,
                others: kinds,
                limits,
            },
            count: Linear::default(),
            leaves,
        })
    }
}

/// The same kind with any integer in the place of one of several.
fn with_integers(kind: &Kind) -> Kind {
    match kind {
        Kind::OneOf(all) if all.len() > 1 && kind.is_integer() => Kind::Integer,
        Kind::Shape(name, parts) => Kind::Shape(*name, parts.iter().map(with_integers).collect()),
        _ => kind.clone(),
    }
}
