//! What the program's text tells of each predicate and all that it reaches, found in linear time.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::assumptions::{Reach, SIGNS};
use crate::analysis::{Definition, Problem, Query, Scope};
use crate::arrange::Arrange;
use crate::program::{Body, CallGraph, Predicate, is_standard};
use crate::term::{Atom, Indicator, Symbol, Term};

pub struct Outline<'a> {
    problem: &'a Problem,
    pub graph: CallGraph,
    /// The symbols in the largest predicate.
    pub largest: usize,
    /// For each name, those of the predicates whose clauses hold it, as a goal or as data.
    mentions: FxHashMap<Atom, FxHashSet<Atom>>,
    pure: FxHashSet<Indicator>,
    /// For each name, a few of the predicates that it reaches, which call for the same objections and
    /// assumptions as all of them do.
    deputies: FxHashMap<Atom, Vec<&'a Predicate>>,
}

impl<'a> Outline<'a> {
    pub fn new(problem: &'a Problem) -> Outline<'a> {
        let predicates = problem.program.predicates();
        let mut mentions: FxHashMap<_, FxHashSet<_>> = FxHashMap::default();
        mentions.extend(
            predicates
                .iter()
                .map(|it| (it.indicator.name, FxHashSet::default())),
        );
        for predicate in predicates {
            let symbols = predicate.clauses.iter().flat_map(|it| it.term.symbols());
            for functor in symbols.filter_map(Symbol::indicator) {
                if let Some(names) = mentions.get_mut(&functor.name) {
                    names.insert(predicate.indicator.name);
                }
            }
        }
        let mut outline = Outline {
            problem,
            graph: CallGraph::new(&problem.program),
            largest: predicates.iter().map(size).max().unwrap_or(0),
            mentions,
            pure: FxHashSet::default(),
            deputies: FxHashMap::default(),
        };
        outline.find_pure();
        outline.choose_deputies();
        outline
    }

    /// The predicates that have clauses, by their height in the call graph and then as they were written.
    pub fn bottom_up(&self) -> Vec<Indicator> {
        let mut heights: Vec<usize> = Vec::new();
        for members in self.graph.components() {
            let callees = members.iter().flat_map(|&it| self.graph.callees(it));
            let below = callees.filter_map(|&it| heights.get(self.graph.component_of(it)?));
            heights.push(below.max().map_or(0, |it| it + 1));
        }
        let defined = self
            .problem
            .program
            .predicates()
            .iter()
            .filter(|it| !it.clauses.is_empty());
        let mut order: Vec<_> = defined.map(|it| it.indicator).collect();
        order.arrange_by_key(|&it| self.graph.component_of(it).map(|it| heights[it]));
        order
    }

    /// The predicates that call one another with this one.
    pub fn component(&self, predicate: Indicator) -> &[Indicator] {
        let number = self.graph.component_of(predicate);
        number.map_or(&[], |it| &self.graph.components()[it])
    }

    /// Whether it reaches nothing but definite clauses and unification.
    pub fn is_pure(&self, predicate: Indicator) -> bool {
        self.pure.contains(&predicate) || self.reaches_only_pure(&[predicate])
    }

    /// What a query of one of the program's predicates may use, as far as that qualifies a verdict.
    pub fn reach<'q>(&'q self, query: &'q Query) -> Reach<'q> {
        let name = query.predicate().name;
        if !self.mentions.contains_key(&name)
            || query.goal.view().args().any(|it| it.as_var().is_none())
        {
            return Reach::new(self.problem, query);
        }
        let deputies = self.deputies.get(&name).cloned().unwrap_or_default();
        Reach::among(self.problem, query, deputies)
    }

    /// The name and those that reach it, but for any that were seen and all beyond them.
    pub fn dependents(&self, name: Atom, seen: &mut FxHashSet<Atom>) -> Vec<Atom> {
        let (mut found, mut next) = (Vec::from_iter(seen.insert(name).then_some(name)), 0);
        while let Some(name) = found.get(next) {
            let users = self.mentions.get(name).into_iter().flatten().copied();
            found.extend(users.filter(|&it| seen.insert(it)));
            next += 1;
        }
        found
    }

    fn choose_deputies(&mut self) {
        let mut predicates: Vec<_> = self.problem.program.predicates().iter().collect();
        predicates.sort_by_cached_key(|it| size(it));
        let nothing = Query::of(Indicator::new(Atom::TRUE, 0), |_| false);
        let mut served: [FxHashSet<Atom>; SIGNS] = Default::default();
        for predicate in predicates {
            let (name, mut names) = (predicate.indicator.name, Vec::new());
            let signs = Reach::among(self.problem, &nothing, vec![predicate]).signs();
            for (_, served) in signs.into_iter().zip(&mut served).filter(|it| it.0) {
                names.extend(self.dependents(name, served));
            }
            if predicate.dynamic || is_standard(predicate.indicator) {
                names = self.dependents(name, &mut FxHashSet::default());
            }
            for name in FxHashSet::from_iter(names) {
                self.deputies.entry(name).or_default().push(predicate);
            }
        }
    }

    fn find_pure(&mut self) {
        for members in self.graph.components() {
            if self.reaches_only_pure(members) {
                self.pure.extend(members);
            }
        }
    }

    /// Whether these are pure, given which of the program's others are.
    fn reaches_only_pure(&self, members: &[Indicator]) -> bool {
        let mut seen: FxHashSet<_> = members.iter().map(|&it| (it, Scope::User)).collect();
        let (mut pending, own) = (Vec::from_iter(seen.iter().copied()), seen.clone());
        while let Some((called, scope)) = pending.pop() {
            let (clauses, scope) = match self.problem.definition(called, scope) {
                Definition::User(_) if self.pure.contains(&called) => continue,
                Definition::User(it) if !it.tabled && own.contains(&(called, scope)) => {
                    (&it.clauses[..], Scope::User)
                }
                Definition::Library(clauses) => (clauses, Scope::Library),
                Definition::Builtin(_)
                    if matches!(called.parts(), ("=", 2) | ("true" | "fail" | "false", 0)) =>
                {
                    continue;
                }
                _ => return false,
            };
            for clause in clauses.iter().filter(|it| !it.is_fact()) {
                let Some(body) = clause.body().ok().filter(is_definite) else {
                    return false;
                };
                let callees = body.goals().into_iter().filter_map(Term::indicator);
                pending.extend(callees.map(|it| (it, scope)).filter(|&it| seen.insert(it)));
            }
        }
        true
    }
}

pub fn size(predicate: &Predicate) -> usize {
    predicate
        .clauses
        .iter()
        .map(|it| it.term.symbols().len())
        .sum()
}

fn is_definite(body: &Body) -> bool {
    match body {
        Body::Goal(goal) => goal.as_var().is_none(),
        Body::And(_) | Body::Or(..) => body.parts().into_iter().all(is_definite),
        Body::Cut(_) | Body::If { .. } | Body::Not(..) => false,
    }
}
