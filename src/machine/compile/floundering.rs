//! Which negations could flounder: those with a variable that a later goal of the clause uses.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arrange::Arrange;
use crate::machine::Scope;
use crate::program::{Body, Clause};
use crate::term::{Atom, Term, atom};

/// Meta-calls are followed this deep.
const DEEPEST: usize = 8;

/// For each such negation, by its position in the clause, those variables.
pub(super) fn risks(clause: &Clause, body: &Body, scope: Scope) -> FxHashMap<usize, Vec<u32>> {
    let mut finder = Finder {
        clause,
        risks: FxHashMap::default(),
    };
    let mut symbols = clause
        .term
        .symbols()
        .iter()
        .filter_map(|symbol| symbol.indicator());
    if scope == Scope::User
        && symbols.any(|symbol| [Atom::NOT, atom!("not")].contains(&symbol.name))
    {
        finder.walk(body, &mut FxHashSet::default(), 0);
    }
    finder.risks
}

struct Finder<'a> {
    clause: &'a Clause,
    risks: FxHashMap<usize, Vec<u32>>,
}

fn negated(goal: Term) -> Option<Term> {
    goal.split(Atom::NOT)
        .or(goal.split(atom!("not")))
        .map(|[inner]| inner)
}

impl Finder<'_> {
    /// Goes from right to left, adding the variables that it passes to `later`.
    fn walk(&mut self, body: &Body, later: &mut FxHashSet<u32>, depth: usize) {
        match body {
            Body::Cut(_) => {}
            Body::And(goals) => goals
                .iter()
                .rev()
                .for_each(|goal| self.walk(goal, later, depth)),
            Body::Or(left, right) => self.branches(&[left], Some(right), later, depth),
            Body::If {
                condition,
                then,
                otherwise,
                ..
            } => self.branches(&[then, condition], otherwise.as_deref(), later, depth),
            Body::Goal(goal) | Body::Not(goal, _) => {
                let inner: Vec<Term> =
                    match (negated(*goal), goal.indicator().map(|goal| goal.parts())) {
                        (Some(inner), _) => {
                            vec![negated(inner).unwrap_or_else(|| self.note(*goal, inner, later))]
                        }
                        (_, Some(("findall" | "bagof" | "setof", 3))) => {
                            goal.args().skip(1).take(1).collect()
                        }
                        (_, Some(("once" | "ignore", 1) | ("forall", 2))) => goal.args().collect(),
                        _ => Vec::new(),
                    };
                let bodies = inner
                    .into_iter()
                    .filter(|_| depth < DEEPEST)
                    .flat_map(Body::new);
                bodies.for_each(|inner| self.walk(&inner, &mut FxHashSet::default(), depth + 1));
                later.extend(goal.vars());
            }
        }
    }

    fn branches(
        &mut self,
        first: &[&Body],
        second: Option<&Body>,
        later: &mut FxHashSet<u32>,
        depth: usize,
    ) {
        let mut other = later.clone();
        first.iter().for_each(|part| self.walk(part, later, depth));
        second
            .into_iter()
            .for_each(|part| self.walk(part, &mut other, depth));
        later.extend(other);
    }

    fn note<'t>(&mut self, negation: Term, inner: Term<'t>, later: &FxHashSet<u32>) -> Term<'t> {
        let mut shared: Vec<u32> = inner.vars().filter(|var| later.contains(var)).collect();
        shared.arrange();
        shared.dedup();
        self.risks.extend(
            self.clause
                .term
                .view()
                .position_of(negation)
                .map(|position| (position, shared)),
        );
        inner
    }
}
