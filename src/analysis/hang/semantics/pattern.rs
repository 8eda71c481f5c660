//! A set of terms as data: the most general term in it, and the test for being in it.

use std::rc::Rc;

use super::facts::{Linear, quotient};
use super::kind::{Kind, Link};
use super::terms::{Id, Node, Step, Stuck, Terms};
use super::unify::Truth;
use crate::arrange::Arrange;
use crate::term::{Atom, FlatTerm, Symbol};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pattern {
    /// In pre-order.
    pub parts: Vec<Part>,
    /// Of each variable.
    pub kinds: Vec<Kind>,
    /// How many unknown integers it has. An expression brings in at most one, the next by number.
    pub integers: usize,
    /// None of these is negative.
    pub bounds: Vec<Linear>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Constant(Symbol),
    Cycle(Rc<FlatTerm>, usize),
    Compound(Atom, usize),
    Variable(usize),
    Integer(Linear),
    /// The last term follows it, and begins with `leaves` links of the same axis.
    Run {
        link: Link,
        count: Linear,
        leaves: usize,
    },
}

/// A term of a pattern, with the values of the pattern's unknowns.
#[derive(Default)]
pub struct Instance {
    pub root: Id,
    pub variables: Vec<Id>,
    pub integers: Vec<Linear>,
    /// The free variables in it that the pattern does not know to be free.
    pub lost: Vec<Id>,
}

impl Pattern {
    pub fn instantiate(&self, terms: &mut Terms) -> Step<Instance> {
        terms.spend(3 * self.parts.len() + 20 * (self.integers + self.bounds.len()))?;
        let variables: Vec<_> = self.kinds.iter().map(|it| terms.some(it)).collect();
        let integers: Vec<_> = (0..self.integers).map(|_| terms.some_integer()).collect();
        let value = |own| substituted(own, &integers).ok_or(Stuck::Unknown);
        for bound in &self.bounds {
            terms.world_mut().facts.insert(&value(bound)?);
        }
        let mut done = Vec::new();
        for part in self.parts.iter().rev() {
            let id = match part {
                Part::Constant(constant) => terms.add(Node::Constant(constant.clone())),
                Part::Cycle(term, position) => terms.add(Node::Cycle(term.clone(), *position)),
                Part::Compound(name, arity) => {
                    let args = done.drain(done.len() - arity..).rev().collect();
                    terms.add(Node::Compound(*name, args))
                }
                Part::Variable(number) => variables[*number],
                Part::Integer(own) => terms.add_integer(value(own)?),
                Part::Run { link, count, .. } => {
                    let (count, last) = (value(count)?, done.pop().ok_or(Stuck::Unknown)?);
                    terms.world_mut().facts.insert(&count);
                    let limits = link
                        .limits
                        .iter()
                        .map(|it| substituted(it.as_ref()?, &integers));
                    let link = Link {
                        limits: limits.collect(),
                        ..link.clone()
                    };
                    terms.add(Node::Run(link, count, last))
                }
            };
            done.push(id);
        }
        Ok(Instance {
            root: done.pop().ok_or(Stuck::Unknown)?,
            variables,
            integers,
            lost: Vec::new(),
        })
    }

    /// How a term is in the set, if it is so in every case.
    pub fn matches(&self, terms: &mut Terms, root: Id) -> Option<Instance> {
        let mut found = Instance {
            root,
            ..Instance::default()
        };
        let mut pending = vec![root];
        for part in &self.parts {
            terms.spend(2).ok()?;
            let id = terms.peek(pending.pop()?);
            self.match_part(terms, part, id, &mut found, &mut pending)?;
        }
        let is_free = |it: &(&Id, &Kind)| *it.1 == Kind::Free;
        let free = found.variables.iter().zip(&self.kinds).filter(is_free);
        let mut free: Vec<_> = free.map(|it| *it.0).collect();
        free.arrange();
        let is_apart = free.is_sorted_by(|a, b| a < b)
            && found.lost.iter().all(|it| free.binary_search(it).is_err());
        let holds =
            |bound| substituted(bound, &found.integers).is_some_and(|it| terms.entails(&it));
        let is_whole =
            (found.variables.len(), found.integers.len()) == (self.kinds.len(), self.integers);
        (is_apart && is_whole && self.bounds.iter().all(holds)).then_some(found)
    }

    fn match_part(
        &self,
        terms: &mut Terms,
        part: &Part,
        mut id: Id,
        found: &mut Instance,
        pending: &mut Vec<Id>,
    ) -> Option<()> {
        if let (Part::Compound(..), Node::Run(_, count, _)) = (part, terms.node(id))
            && terms.entails(&count.clone().plus(-1))
        {
            id = terms.open(id).ok()?;
        }
        let holds = match (part, terms.node(id)) {
            (Part::Constant(own), Node::Constant(other)) => own == other,
            (Part::Constant(own), Node::Integer(_)) => {
                terms.integer(id)?.as_constant() == Some(&own.number()?.to_big()?)
            }
            (Part::Cycle(own, here), Node::Cycle(other, there)) => (own, here) == (other, there),
            (Part::Compound(name, arity), Node::Compound(same, args)) => {
                pending.extend(args.iter().rev());
                (name, *arity) == (same, args.len())
            }
            (&Part::Variable(number), _) if number < found.variables.len() => {
                matches!(terms.identical(found.variables[number], id), Ok(Truth::Yes))
            }
            (&Part::Variable(number), node) if number == found.variables.len() => {
                found.variables.push(id);
                match self.kinds.get(number)? {
                    Kind::Free => matches!(node, Node::Free),
                    Kind::Hidden => true,
                    kind => kind.includes(&terms.kind(id, &mut found.lost).ok()?),
                }
            }
            (Part::Integer(own), _) => solve(terms, own, terms.integer(id)?, &mut found.integers)?,
            (
                Part::Run {
                    link,
                    count,
                    leaves,
                },
                _,
            ) => {
                let (links, last) = terms.spine(id, link.axis).ok()?;
                let (taken, left) = links.split_at(links.len().checked_sub(*leaves)?);
                pending.push(*left.first().unwrap_or(&last));
                let mut fits = |&it: &Id| {
                    let others = terms.others(it, link.axis, &mut found.lost);
                    others.is_ok_and(|others| Kind::include(&link.others, &others))
                };
                taken.iter().all(&mut fits)
                    && solve(terms, count, terms.length(taken), &mut found.integers)?
                    && are_within(terms, link, taken, &mut found.integers)?
            }
            _ => false,
        };
        holds.then_some(())
    }

    /// All that a success can tell of a term of the pattern: its integers, and then its variables.
    pub fn outputs(&self, terms: &mut Terms, instance: &Instance) -> Id {
        let integers = instance
            .integers
            .iter()
            .map(|it| terms.add_integer(it.clone()));
        let variables = instance.variables.iter().zip(&self.kinds);
        let visible = variables.filter(|it| !it.1.mentions(&Kind::Hidden));
        let all: Vec<_> = integers.chain(visible.map(|it| *it.0)).collect();
        terms.tuple(&all)
    }
}

fn substituted(own: &Linear, values: &[Linear]) -> Option<Linear> {
    own.terms().try_fold(
        Linear::constant(own.constant.clone()),
        |sum, (it, factor)| Some(sum.plus_times(factor.clone(), values.get(it.var as usize)?)),
    )
}

/// Whether some links are within the limits of a pattern's link.
fn are_within(terms: &Terms, link: &Link, links: &[Id], values: &mut Vec<Linear>) -> Option<bool> {
    if link.limits.is_empty() {
        return Some(true);
    }
    let mut found = terms.limits(links, link.axis, &link.others).into_iter();
    for limit in &link.limits {
        let (found, Some(limit)) = (found.next()?, limit) else {
            continue;
        };
        let holds = match substituted(limit, values) {
            Some(limit) => terms.entails(&found?.minus(&limit)),
            None => solve(terms, limit, found?, values)?,
        };
        holds.then_some(())?;
    }
    Some(true)
}

/// Whether an expression of a pattern equals a value, with a value chosen for its new unknown.
fn solve(terms: &Terms, own: &Linear, value: Linear, values: &mut Vec<Linear>) -> Option<bool> {
    terms.spend(15).ok()?;
    let new = own.terms().find(|it| it.0.var as usize == values.len());
    values.extend(new.map(|_| Linear::default()));
    let rest = value.minus(&substituted(own, values)?);
    let Some((_, factor)) = new else {
        return Some(terms.entails(&rest) && terms.entails(&rest.times(-1)));
    };
    *values.last_mut()? = quotient(&rest, factor)?;
    Some(true)
}
