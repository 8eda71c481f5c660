//! Loops through cuts, negations and arithmetic: small queries are run, and where one does not end
//! soon, three of its ancestors suggest the pattern.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::towers::anti_unify;
use crate::analysis::example::{link, substitute};
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::check::{Harmless, Run, check_execution};
use crate::analysis::nontermination::proof::{Execution, Kind, Pattern};
use crate::analysis::{Problem, Query};
use crate::loops::Link;
use crate::program::Clause;
use crate::syntax::parse;
use crate::term::{Atom, FlatTerm, Symbol, Term};

const MAX_TRIALS: usize = 1500;
/// A trial that makes this many calls is suspected of looping.
const MAX_CALLS: usize = 300;
const MAX_SYMBOLS: usize = 300;
/// The most patterns checked for one trial.
const MAX_PATTERNS: usize = 12;
/// A round of a loop may call its procedure this many times.
const MAX_PERIOD: usize = 6;
const COMMON_VALUES: [&str; 12] = [
    "0", "1", "[]", "2", "-1", "[1]", "3", "a", "[2,1]", "[1,2]", "s(0)", "10",
];

pub fn find_endless_run(
    problem: &Problem,
    harmless: &Harmless,
    query: &Query,
    values: &[FlatTerm],
    fuel: &Fuel,
) -> Option<(Execution, Vec<Link>)> {
    let variables = 0..query.goal.view().var_bound();
    let inputs: Vec<u32> = variables.filter(|&var| query.is_input(var)).collect();
    let mut trials =
        tuples(vec![values.len(); inputs.len()]).take_while(|_| fuel.spend(1).is_some());
    trials.find_map(|tuple| {
        let value = |var| Some(values[tuple[inputs.binary_search(&var).ok()?]].view());
        let witness = substitute(query.goal.view(), value).view().canonical();
        let mut ancestors = ancestors_if_long(problem, &witness, fuel)?;
        let mut seen = FxHashSet::default();
        let new = patterns(&ancestors).filter(|it| seen.insert(it.0.clone()));
        let (proof, first, second) =
            new.take(MAX_PATTERNS)
                .find_map(|(pattern, first, second)| {
                    let proof = Execution {
                        witness: witness.clone(),
                        pattern,
                    };
                    check_execution(problem, harmless, query, &proof, fuel)
                        .then_some((proof, first, second))
                })?;
        ancestors.truncate(second + 1);
        ancestors[first].repeats = true;
        ancestors[second].repeats = true;
        ancestors[second].clause = None;
        Some((proof, ancestors))
    })
}

/// Values for inputs: common ones in turn with those that the program's own clauses suggest.
pub fn likely_values<'a>(own: impl Iterator<Item = &'a [Arc<Clause>]>) -> Vec<FlatTerm> {
    let clauses = own.flat_map(|it| it.iter().take(COMMON_VALUES.len()));
    let empty = FlatTerm::atom(Atom::NIL);
    let suggested = clauses.flat_map(|clause| {
        let shapes = clause.head().args().filter(|arg| arg.as_var().is_none());
        let numbers = clause
            .body_term()
            .symbols()
            .iter()
            .filter(|it| matches!(it, Symbol::Int(_)));
        let shapes = shapes.map(|shape| substitute(shape, |_| Some(empty.view())));
        shapes.chain(numbers.cloned().map(FlatTerm::leaf))
    });
    let common: Vec<FlatTerm> = COMMON_VALUES.into_iter().flat_map(parse).collect();
    let mut seen: FxHashSet<FlatTerm> = common.iter().cloned().collect();
    let mut suggested = suggested.filter(|value| seen.insert(value.clone()));
    let pairs = common
        .into_iter()
        .map(|value| [Some(value), suggested.next()]);
    pairs.flatten().flatten().collect()
}

/// Tuples of indices below their bounds, those with the smallest sum first.
pub fn tuples(bounds: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let mut queue = VecDeque::from_iter((!bounds.contains(&0)).then(|| vec![0; bounds.len()]));
    let next = move || {
        let tuple = queue.pop_front()?;
        // Raising only the last raised place, or a later one, reaches each tuple once.
        let last = tuple.iter().rposition(|&index| index > 0).unwrap_or(0);
        let places = (last..bounds.len()).filter(|&place| tuple[place] + 1 < bounds[place]);
        for place in places.take(MAX_TRIALS - queue.len()) {
            let mut raised = tuple.clone();
            raised[place] += 1;
            queue.push_back(raised);
        }
        Some(tuple)
    };
    std::iter::from_fn(next).take(MAX_TRIALS)
}

/// The oldest ancestors of the goal that a long run has come to, as they were when selected.
fn ancestors_if_long(problem: &Problem, query: &FlatTerm, fuel: &Fuel) -> Option<Vec<Link>> {
    let mut run = Run::of(problem, query, fuel)?;
    let mut goals = Vec::new();
    while let Some(goal) = run.snapshot(run.selected().goal)
        && goal.term.view().size() <= MAX_SYMBOLS
    {
        goals.push(goal.term);
        if goals.len() == MAX_CALLS {
            break;
        }
        run.advance()?;
    }
    let (mut chain, mut next) = (Vec::new(), goals.len().checked_sub(1).map(|call| (call, 0)));
    while let Some((call, clause)) = next {
        let (origin, applied) = (run.own[call].origin, run.own[call].clauses.get(clause));
        let site = origin.and_then(|it| run.own[it.call].clauses[it.clause].locate(it.written));
        chain.push(link(
            0,
            goals[call].clone(),
            site,
            applied.map(|it| (clause + 1, &**it)),
        ));
        next = origin.map(|it| (it.call, it.clause));
    }
    let numbered = chain.into_iter().rev().enumerate();
    Some(
        numbered
            .map(|(depth, link)| Link { depth, ..link })
            .collect(),
    )
}

/// Patterns of three evenly spaced ancestors of one predicate, with the places of the first two.
fn patterns(ancestors: &[Link]) -> impl Iterator<Item = (Pattern, usize, usize)> {
    let goal = |place: usize| ancestors[place].goal.view();
    // A loop may need a while to settle, so the start moves on ever faster.
    let starts = std::iter::successors(Some(0), |start| Some(start + 1 + start / 4));
    starts
        .take_while(|&start| start < ancestors.len())
        .flat_map(move |start| {
            let alike = |&place: &usize| goal(place).indicator() == goal(start).indicator();
            let places: Vec<usize> = (start..ancestors.len()).filter(alike).collect();
            let periods = 1..=MAX_PERIOD.min((places.len() - 1) / 2);
            periods.filter_map(move |period| {
                let samples = [0, period, 2 * period].map(|index| goal(places[index]));
                Some((generalize(&samples)?, start, places[period]))
            })
        })
}

fn generalize(samples: &[Term; 3]) -> Option<Pattern> {
    let (goal, columns) = anti_unify(samples);
    let kind = |column: &Vec<Term>| {
        let integers: Option<Vec<i64>> = column.iter().map(|part| part.as_int()).collect();
        if let Some(&[start, second, third]) = integers.as_deref() {
            let step = second
                .checked_sub(start)
                .filter(|&it| third.checked_sub(second) == Some(it));
            return Some(step.map_or(Kind::Integer, |step| Kind::Counter { start, step }));
        }
        if column.iter().all(|part| part.as_var().is_some()) {
            return Some(Kind::Free);
        }
        column
            .iter()
            .all(|part| part.is_ground())
            .then_some(Kind::Any)
    };
    let kinds = columns.iter().map(kind).collect::<Option<_>>()?;
    Some(Pattern { goal, kinds })
}
