//! What is known at one point of a clause body: bindings, kinds and facts.

use std::iter::repeat_n;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::exclusion::Exclusion;
use super::{Claim, Dependency, Fact, Kind, Obstacle, Pattern, Skeleton};
use crate::term::{Atom, Builder, FlatTerm, Symbol, Term};

/// Sharing can make a term exponentially large, so every walk gives up after this many symbols.
const MAX_SYMBOLS: usize = 50_000;

/// A term of the program, whose variable `n` is the state's variable `base + n`.
#[derive(Clone, Copy, Debug)]
pub struct Ref<'a> {
    pub term: Term<'a>,
    base: u32,
}

impl<'a> Ref<'a> {
    /// A term whose variables already have the state's numbers.
    pub fn new(term: Term<'a>) -> Ref<'a> {
        Ref { term, base: 0 }
    }

    /// Another term from the same renamed clause or pattern.
    pub fn part(self, term: Term<'a>) -> Ref<'a> {
        Ref { term, ..self }
    }

    pub fn args(self) -> impl Iterator<Item = Ref<'a>> {
        self.term.args().map(move |arg| self.part(arg))
    }

    pub fn var(self) -> Option<u32> {
        self.term.as_var().map(|var| self.base + var)
    }
}

#[derive(Clone, Copy)]
enum Slot<'a> {
    Free(Kind),
    Bound(Ref<'a>),
}

#[derive(Clone)]
pub struct State<'a> {
    skeleton: &'a Skeleton,
    slots: Vec<Slot<'a>>,
    /// These hold of every ground instance, so later bindings keep them true.
    pub facts: Vec<Rc<Fact>>,
    pub exclusions: Vec<Rc<Exclusion>>,
    pub dependencies: Vec<Dependency<Ref<'a>>>,
}

impl<'a> State<'a> {
    pub fn new(skeleton: &'a Skeleton) -> State<'a> {
        State {
            skeleton,
            slots: Vec::new(),
            facts: Vec::new(),
            exclusions: Vec::new(),
            dependencies: Vec::new(),
        }
    }

    /// The term, with new variables of these kinds.
    pub fn rename(&mut self, term: Term<'a>, kinds: impl Iterator<Item = Kind>) -> Ref<'a> {
        let base = self.slots.len() as u32;
        self.slots.extend(kinds.map(Slot::Free));
        Ref { term, base }
    }

    /// What `copy_term/2` makes of the terms together.
    pub fn copy<const N: usize>(&mut self, terms: [Ref<'a>; N]) -> Result<[Ref<'a>; N], Obstacle> {
        let originals = terms.map(|term| self.deref(term));
        let copies = originals
            .map(|it| self.rename(it.term, repeat_n(Kind::Any, it.term.var_bound() as usize)));
        let (mut unbound, mut hides_variables) = (FxHashMap::default(), false);
        for (original, copy) in originals.iter().zip(&copies) {
            for place in (0..original.term.size()).map(|position| original.term.at(position)) {
                let Some(var) = copy.part(place).var() else {
                    continue;
                };
                let value = self.deref(original.part(place));
                let kind = self.kind(value)?;
                let first = value
                    .var()
                    .map(|source| *unbound.entry(source).or_insert(copy.part(place)));
                hides_variables |= first.is_none() && kind < Kind::Ground;
                self.slots[var as usize] = match first {
                    _ if kind >= Kind::Ground => Slot::Bound(value),
                    Some(first) if first.var() != Some(var) => Slot::Bound(first),
                    _ => Slot::Free(kind),
                };
            }
        }
        // A structure that was copied as one variable may hold any of the others.
        for &copy in copies.iter().filter(|_| hides_variables) {
            self.impose(Kind::Any, copy)?;
        }
        Ok(copies)
    }

    pub fn deref<'t>(&self, mut term: Ref<'t>) -> Ref<'t>
    where
        'a: 't,
    {
        while let Some(Slot::Bound(value)) = term.var().map(|var| self.slots[var as usize]) {
            term = value;
        }
        term
    }

    /// The term under the current bindings, with the state's variable numbers.
    pub fn resolve(&self, term: Ref) -> Result<FlatTerm, Obstacle> {
        match self.deref(term).var() {
            Some(var) => Ok(FlatTerm::leaf(Symbol::Var(var))),
            None => self.write(Builder::new(), vec![term]),
        }
    }

    /// `name(args...)` under the current bindings.
    pub fn compound(&self, name: Atom, args: &[Ref]) -> Result<FlatTerm, Obstacle> {
        let mut builder = Builder::new();
        builder.open(name, args.len() as u32);
        self.write(builder, args.iter().rev().copied().collect())
    }

    fn write<'t>(&self, mut out: Builder, mut pending: Vec<Ref<'t>>) -> Result<FlatTerm, Obstacle>
    where
        'a: 't,
    {
        while let Some(next) = pending.pop() {
            let next = self.deref(next);
            match *next.term.root() {
                Symbol::Var(var) => out.leaf(Symbol::Var(next.base + var)),
                Symbol::Struct { name, arity, .. } => {
                    out.open(name, arity);
                    let start = pending.len();
                    pending.extend(next.args());
                    pending[start..].reverse();
                }
                Symbol::Back(_) => return Err(Obstacle::TooLarge),
                _ => out.term(next.term),
            }
            if out.position() > MAX_SYMBOLS {
                return Err(Obstacle::TooLarge);
            }
        }
        Ok(out.finish())
    }

    /// The kind of an unbound variable.
    pub fn var_kind(&self, var: u32) -> Kind {
        match self.slots[var as usize] {
            Slot::Free(kind) => kind,
            Slot::Bound(_) => Kind::Any,
        }
    }

    /// The kind of a term that is already resolved.
    pub fn resolved_kind(&self, term: Term) -> Kind {
        self.skeleton.kind_of(term, |var| self.var_kind(var))
    }

    pub fn kind(&self, term: Ref) -> Result<Kind, Obstacle> {
        match self.deref(term).var() {
            Some(var) => Ok(self.var_kind(var)),
            None => Ok(self.resolved_kind(self.resolve(term)?.view())),
        }
    }

    /// The pattern of a resolved term.
    pub fn pattern(&self, term: Term) -> Pattern {
        Pattern::new(term, |var| self.var_kind(var))
    }

    /// Notes that the term now has this kind, whatever was bound in it. False if it cannot.
    pub fn impose(&mut self, kind: Kind, term: Ref) -> Result<bool, Obstacle> {
        Ok(self.impose_resolved(kind, self.resolve(term)?.view()))
    }

    /// One state for all those in which a goal succeeds from this one. It keeps of them only the
    /// kinds that the goal's variables have in all.
    pub fn merged(mut self, goal: Ref, successes: &[State]) -> Result<State<'a>, Obstacle> {
        let goal = self.resolve(goal)?;
        let parts = (0..goal.view().size()).map(|at| Ref::new(goal.view().at(at)));
        for var in parts.filter(|it| it.var().is_some()) {
            let mut least = Kind::Integer;
            for success in successes {
                least = least.min(success.kind(var)?);
            }
            self.impose(least.max(Kind::Any), var)?;
        }
        Ok(self)
    }

    fn impose_resolved(&mut self, kind: Kind, term: Term) -> bool {
        if let Some(var) = term.as_var() {
            self.slots[var as usize] = Slot::Free(self.var_kind(var).max(kind));
        } else if kind == Kind::Integer {
            return matches!(term.root(), Symbol::Int(_) | Symbol::Big(_));
        } else if kind != Kind::Fresh {
            for (var, levels) in self.skeleton.occurrences(term) {
                self.slots[var as usize] = Slot::Free(self.var_kind(var).max(kind.part(levels)));
            }
        }
        true
    }

    /// Unifies the terms pairwise, as finite terms.
    pub fn unify(&mut self, left: &[Ref<'a>], right: &[Ref<'a>]) -> Result<Unified, Obstacle> {
        let mut pending: Vec<_> = left.iter().copied().zip(right.iter().copied()).collect();
        let mut visited = 0;
        while let Some((left, right)) = pending.pop() {
            visited += 1;
            if visited > 4 * MAX_SYMBOLS {
                return Err(Obstacle::TooLarge);
            }
            let (left, right) = (self.deref(left), self.deref(right));
            let (var, value) = match (left.var(), right.var()) {
                (Some(one), Some(other)) if one == other => continue,
                (_, Some(var)) => (var, left),
                (Some(var), _) => (var, right),
                _ if left.term.root().same_label(right.term.root()) => {
                    pending.extend(left.args().zip(right.args()));
                    continue;
                }
                _ => return Ok(Unified::No),
            };
            let resolved = self.resolve(value)?;
            visited += resolved.view().size();
            if resolved.view().vars().any(|inner| inner == var) {
                // A ground term is finite, so it fails to unify with or without the check.
                let is_ground = self.var_kind(var) >= Kind::Ground;
                return Ok(if is_ground {
                    Unified::No
                } else {
                    Unified::Cyclic
                });
            }
            if !self.impose_resolved(self.var_kind(var), resolved.view()) {
                return Ok(Unified::No);
            }
            self.slots[var as usize] = Slot::Bound(value);
        }
        Ok(Unified::Yes)
    }

    pub fn record(&mut self, claim: Claim, terms: &[Ref]) -> Result<(), Obstacle> {
        let terms = terms.iter().map(|&term| self.resolve(term));
        let terms = terms.collect::<Result<_, _>>()?;
        self.facts.push(Rc::new(Fact { claim, terms }));
        Ok(())
    }

    /// The fact under the current bindings.
    pub fn restate(&self, fact: &Fact) -> Result<Fact, Obstacle> {
        let terms = fact
            .terms
            .iter()
            .map(|term| self.resolve(Ref::new(term.view())));
        Ok(Fact {
            claim: fact.claim.clone(),
            terms: terms.collect::<Result<_, _>>()?,
        })
    }

    /// A measure of the work of copying it.
    pub fn weight(&self) -> usize {
        self.slots.len() / 8 + self.facts.len() + self.exclusions.len() + self.dependencies.len()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unified {
    Yes,
    No,
    /// Only the occurs check stood in the way.
    Cyclic,
}
