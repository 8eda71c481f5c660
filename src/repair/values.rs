//! What the variables of a clause were in the run that looped.

use std::cmp::Ordering;

use super::points::{Part, Points};
use super::written::{Rule, Site};
use crate::interpreter::Probe;
use crate::term::{Atom, FlatTerm, Symbol, Term};

#[derive(Default)]
pub struct Samples {
    /// For each point, where its goal is written and the values at some visits.
    moments: Vec<(u32, Vec<Vec<FlatTerm>>)>,
    /// The loaded clause's number for each written variable.
    numbers: Vec<Option<usize>>,
    pub was_entered: bool,
    pub has_succeeded: bool,
}

impl Samples {
    pub fn new(rule: &Rule, part: &Part, points: &Points, probe: &Probe) -> Samples {
        let moment = |point: usize| {
            let samples = probe.visits.get(point).map(|it| it.samples.clone());
            let offset = points.span(part, point).map_or(u32::MAX, |it| it.start);
            (offset, samples.unwrap_or_default())
        };
        let number = |(var, name): (usize, &Option<Atom>)| match name {
            None => Some(var).filter(|_| !rule.is_grammar),
            name => part.clause.var_names.iter().position(|it| it == name),
        };
        let mut passed = part.points.clone().map(|point| probe.passed(point) > 0);
        Samples {
            moments: part.points.clone().map(moment).collect(),
            numbers: rule
                .clause
                .var_names
                .iter()
                .enumerate()
                .map(number)
                .collect(),
            was_entered: passed.clone().any(|it| it),
            has_succeeded: passed.next_back() == Some(true),
        }
    }
}

/// What kind of value a variable had.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Unknown,
    Unbound,
    Number,
    List,
    Other,
}

impl Sort {
    fn of(value: Term) -> Sort {
        match value.root() {
            Symbol::Var(_) => Sort::Unbound,
            Symbol::Int(_) | Symbol::Big(_) | Symbol::Float(_) => Sort::Number,
            Symbol::Atom(Atom::NIL)
            | Symbol::Struct {
                name: Atom::DOT, ..
            } => Sort::List,
            _ => Sort::Other,
        }
    }

    pub fn is_bound(self) -> bool {
        !matches!(self, Sort::Unknown | Sort::Unbound)
    }
}

/// The moment just before a goal, or at which a clause's head has unified.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    rule: &'a Rule,
    offset: u32,
}

impl Rule {
    pub fn entry(&self) -> Moment<'_> {
        Moment {
            rule: self,
            offset: 0,
        }
    }
}

impl<'a> Site<'a> {
    pub fn moment(self) -> Moment<'a> {
        Moment {
            rule: self.rule,
            offset: self.span().start,
        }
    }

    /// The first goal of its sequence, up to itself, before which these variables were bound.
    pub fn first_with(self, vars: &[u32]) -> Site<'a> {
        let is_known = |site: &Site, var: u32| match site.moment().sort(var) {
            Sort::Unknown => self.rule.head().vars().any(|it| it == var),
            sort => sort.is_bound(),
        };
        let mut earlier = self.earlier();
        earlier
            .find(|site| vars.iter().all(|&var| is_known(site, var)))
            .unwrap_or(self)
    }
}

impl<'a> Moment<'a> {
    /// From early and from late in the run.
    pub fn values(self, var: u32) -> Vec<Term<'a>> {
        let Samples {
            moments, numbers, ..
        } = &self.rule.samples;
        let samples = moments
            .iter()
            .find(|it| it.0 >= self.offset)
            .map_or(&[][..], |it| &it.1);
        let number = numbers.get(var as usize).copied().flatten();
        let values = samples.iter().filter_map(|sample| sample.get(number?));
        values.map(FlatTerm::view).collect()
    }

    pub fn integers(self, var: u32) -> Vec<i64> {
        self.values(var)
            .into_iter()
            .filter_map(Term::as_int)
            .collect()
    }

    pub fn sort(self, var: u32) -> Sort {
        self.values(var)
            .first()
            .map_or(Sort::Unknown, |&it| Sort::of(it))
    }

    /// That of a written term.
    pub fn sort_of(self, term: Term) -> Sort {
        term.as_var().map_or(Sort::of(term), |var| self.sort(var))
    }

    /// Whether a written term had no unbound variable the first time.
    pub fn is_ground(self, term: Term) -> bool {
        term.vars()
            .all(|var| self.values(var).first().is_some_and(|it| it.is_ground()))
    }

    /// The named variables that were numbers.
    pub fn numbers(self) -> impl Iterator<Item = u32> {
        self.rule
            .variables()
            .filter(move |&var| self.sort(var) == Sort::Number)
    }

    /// The value that a variable kept having at the end.
    pub fn stuck_at(self, var: u32) -> Option<Term<'a>> {
        let values = self.values(var);
        let [a, b, c] = *values.last_chunk()?;
        (a == b && b == c && a.is_ground()).then_some(a)
    }
}

/// A variable of a head, and what a recursive call passes in its place.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub argument: usize,
    pub own: Term<'a>,
    pub var: u32,
    pub passed: Term<'a>,
    /// How the passed number mostly compares with the head's, if both are known.
    pub trend: Option<Ordering>,
}

impl<'a> Site<'a> {
    /// The steps of a recursive call that this goal holds.
    pub fn steps(self, call: Term<'a>) -> Vec<Step<'a>> {
        let (moment, mut steps) = (self.moment(), Vec::new());
        for (argument, (own, passed)) in self.rule.head().args().zip(call.args()).enumerate() {
            for (own, passed) in counterparts(own, passed) {
                let Some(var) = own.as_var() else { continue };
                let after = passed.as_var().map_or(Vec::new(), |it| moment.integers(it));
                let orders: Vec<_> = after
                    .iter()
                    .zip(moment.integers(var))
                    .map(|(a, b)| a.cmp(&b) as i32)
                    .collect();
                let trend = (!orders.is_empty()).then(|| orders.iter().sum::<i32>().cmp(&0));
                steps.push(Step {
                    argument,
                    own,
                    var,
                    passed,
                    trend,
                });
            }
        }
        steps
    }
}

/// The parts of two terms that stand in the same place, as deep as both have the same shape.
pub fn counterparts<'a, 'b>(left: Term<'a>, right: Term<'b>) -> Vec<(Term<'a>, Term<'b>)> {
    let (mut pairs, mut pending) = (Vec::new(), vec![(left, right)]);
    while let Some((left, right)) = pending.pop() {
        if left.size() > 1 && left.root().same_label(right.root()) {
            let first = pending.len();
            pending.extend(left.args().zip(right.args()));
            pending[first..].reverse();
        } else {
            pairs.push((left, right));
        }
    }
    pairs
}
