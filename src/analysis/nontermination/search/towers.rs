//! Endless derivations that never repeat, such as a counter that is run down and then set higher
//! (after the recurrent pairs of Payet, "Non-termination in term rewriting and logic programming",
//! 2024).
//!
//! The paper matches two rules against a fixed scheme. Here the set is guessed from the goals that
//! one rule was applied to: what they share is kept, and where they differ by one context wrapped
//! again and again around a base, all such terms are allowed. Then each case must lead back in.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derivation::Derivation;
use super::narrowing::narrow;
use crate::analysis::Query;
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::check::{Definite, case_closes};
use crate::analysis::nontermination::proof::{Kind, Pattern, Recurrence};
use crate::analysis::store::{Cell, Store};
use crate::arrange::Arrange;
use crate::term::{Builder, FlatTerm, Symbol, Term};

const MAX_SAMPLES: usize = 12;
/// The most fuel that one case may use, so that a wrong guess leaves some for the next.
const CASE_FUEL: usize = 40_000;
const MAX_TOWERS: usize = 4;
/// The most that the derivation for one case may cost.
const MAX_CASE_COST: usize = 14;

pub fn find_tower_loop(program: &Definite, query: &Query, fuel: &Fuel) -> Option<Recurrence> {
    let mut tried = FxHashSet::default();
    narrow(program, query, fuel, |narrowing| {
        let derivation = narrowing.derivation;
        let parent = &derivation.steps[derivation.ancestors().next()?];
        let procedure = parent.goal.written.callee?;
        let alike = |&step: &usize| std::ptr::eq(derivation.steps[step].rule, parent.rule);
        let samples = derivation.ancestors().filter(alike).take(MAX_SAMPLES);
        let (steps, goals): (Vec<_>, Vec<_>) = samples
            .filter_map(|step| Some((step, narrowing.goal(step)?)))
            .unzip();
        // The oldest goals may come from before the loop has settled.
        (goals.len().saturating_sub(2).max(2)..=goals.len()).find_map(|count| {
            let pattern = generalize(&goals[..count], fuel)?;
            let towers = pattern.towers();
            if !(1..=MAX_TOWERS).contains(&towers) || tried.contains(&(procedure, pattern.clone()))
            {
                return None;
            }
            let case = |case| {
                fuel.lend(CASE_FUEL, |fuel| {
                    way_back(program, (procedure, &pattern), case, fuel)
                })
            };
            let Some(cases) = (0..1 << towers).map(case).collect() else {
                tried.insert((procedure, pattern));
                return None;
            };
            narrowing.prove(steps[count - 1], pattern, cases)
        })
    })
}

/// A derivation from one case of the pattern back into the pattern.
fn way_back(
    program: &Definite,
    (procedure, pattern): (usize, &Pattern),
    case: usize,
    fuel: &Fuel,
) -> Option<Vec<usize>> {
    let mut wrapped = (0..).map(|tower| case >> tower & 1 == 1);
    let cell = |store: &mut Store, var: usize| match &pattern.kinds[var] {
        Kind::Free => None,
        Kind::Tower { context, base } => {
            let inside = store.add(Cell::Rigid);
            let term = if wrapped.next() == Some(true) {
                context
            } else {
                base
            };
            store.build(term.view(), inside).ok()
        }
        _ => Some(store.add(Cell::Rigid)),
    };
    let start = (procedure, pattern.goal.view());
    Derivation::new(program, start, fuel, cell)?.search(MAX_CASE_COST, |derivation| {
        derivation
            .selected()
            .filter(|goal| goal.written.callee == Some(procedure))?;
        let steps = derivation.choices();
        case_closes(program, (procedure, pattern), (case, &steps), fuel).then_some(steps)
    })
}

/// The most specific pattern of the goals.
fn generalize(goals: &[Pattern], fuel: &Fuel) -> Option<Pattern> {
    fuel.spend(goals.iter().map(|it| it.goal.symbols().len()).sum())?;
    let terms: Vec<Term> = goals.iter().map(|it| it.goal.view()).collect();
    let (goal, columns) = anti_unify(&terms);
    // One counter may move by two steps of another, so all are offered the smallest context.
    let mut contexts: Vec<FlatTerm> = columns.iter().flat_map(|column| contexts(column)).collect();
    contexts.arrange_by_key(|context| context.symbols().len());
    contexts.dedup();
    let kind = |column: &Vec<Term>| {
        let is_free = |(term, goal): (&Term, &Pattern)| {
            term.as_var()
                .is_some_and(|var| goal.kinds[var as usize] == Kind::Free)
        };
        match column.iter().zip(goals).all(is_free) {
            true => Kind::Free,
            false => tower(column, &contexts).unwrap_or(Kind::Any),
        }
    };
    let kinds = columns.iter().map(kind).collect();
    Some(Pattern { goal, kinds })
}

/// What the terms have in common, and for each of its variables the parts that it stands for.
pub fn anti_unify<'a>(terms: &[Term<'a>]) -> (FlatTerm, Vec<Vec<Term<'a>>>) {
    let (mut builder, mut columns) = (Builder::new(), Vec::new());
    let (mut numbers, mut positions) = (FxHashMap::default(), vec![0; terms.len()]);
    while positions[0] < terms[0].size() {
        let parts: Vec<Term> = terms
            .iter()
            .zip(&positions)
            .map(|(it, &at)| it.at(at))
            .collect();
        let first = parts[0].root();
        if parts[0].as_var().is_none() && parts.iter().all(|it| it.root().same_label(first)) {
            copy(first, &mut builder);
            positions.iter_mut().for_each(|at| *at += 1);
            continue;
        }
        positions
            .iter_mut()
            .zip(&parts)
            .for_each(|(at, it)| *at += it.size());
        builder.leaf(Symbol::Var(*numbers.entry(parts.clone()).or_insert_with(
            || {
                columns.push(parts);
                columns.len() as u32 - 1
            },
        )));
    }
    (builder.finish(), columns)
}

/// What each of the terms wraps around the next smaller one.
fn contexts(terms: &[Term]) -> Vec<FlatTerm> {
    let mut terms: Vec<Term> = terms.iter().copied().filter(|it| it.is_ground()).collect();
    terms.arrange_by_key(|term| term.size());
    terms.dedup();
    let punched = terms.windows(2).map(|pair| punch(pair[1], pair[0]));
    punched
        .filter(|context| !context.view().is_ground())
        .collect()
}

/// The tower that holds all the terms, with the first of the contexts that fits.
fn tower(terms: &[Term], contexts: &[FlatTerm]) -> Option<Kind> {
    let base = *terms
        .iter()
        .min_by_key(|term| term.size())
        .filter(|it| it.is_ground())?;
    let holds_all = |context: &&FlatTerm| {
        let layers = |term| std::iter::successors(Some(term), |&it| peel(it, context.view()));
        terms.iter().all(|&term| layers(term).any(|it| it == base))
    };
    Some(Kind::Tower {
        context: contexts.iter().find(holds_all)?.clone(),
        base: base.to_flat(),
    })
}

/// The term with a hole wherever `inner` occurs.
fn punch(term: Term, inner: Term) -> FlatTerm {
    let (mut builder, mut position) = (Builder::new(), 0);
    while position < term.size() {
        if term.at(position) == inner {
            builder.leaf(Symbol::Var(0));
            position += inner.size();
        } else {
            copy(term.at(position).root(), &mut builder);
            position += 1;
        }
    }
    builder.finish()
}

/// What fills the holes of the context in this term.
fn peel<'a>(term: Term<'a>, context: Term) -> Option<Term<'a>> {
    let (mut inner, mut position) = (None, 0);
    for symbol in context.symbols() {
        let part = term.at(position);
        let (agrees, size) = match symbol {
            Symbol::Var(_) => (*inner.get_or_insert(part) == part, part.size()),
            _ => (symbol.same_label(part.root()), 1),
        };
        position += agrees.then_some(size)?;
    }
    inner
}

fn copy(symbol: &Symbol, builder: &mut Builder) {
    match *symbol {
        Symbol::Struct { name, arity, .. } => builder.open(name, arity),
        _ => builder.leaf(symbol.clone()),
    }
}
