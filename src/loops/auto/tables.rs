//! The suspect when a tabled evaluation has ever more answers or calls.

use super::review::{Grade, Suspect};
use crate::loops::describe::lone_link;
use crate::loops::{Link, Symptom};
use crate::machine::Machine;
use crate::program::calls;
use crate::syntax::Location;
use crate::tabling;
use crate::term::{Atom, FlatTerm, Indicator, Term};

/// A table with fewer answers or calls is not what keeps a query busy.
const LARGE_TABLE: usize = 100;

pub fn growing_table(machine: &mut Machine) -> Option<Suspect> {
    let growth = tabling::growth(machine).filter(|growth| growth.count >= LARGE_TABLE)?;
    let (count, predicate) = (growth.count as u64, growth.predicate);
    let trend = (0..predicate.arity as usize).find_map(|index| trend(&growth.samples, index));
    let size = match growth.answers {
        true => Symptom::TableGrows { answers: count },
        false => Symptom::Deepens { depth: count },
    };
    let call = recursive_call(machine, predicate);
    let link = |(depth, goal)| Link {
        depth,
        call: call.clone(),
        ..lone_link(goal, false, None)
    };
    Some(Suspect {
        predicate,
        grade: match &trend {
            Some(Symptom::Falls { values, .. }) if stays_positive(values, count) => Grade::Bounded,
            Some(_) => Grade::Strong,
            None => Grade::Faint,
        },
        consumer: None,
        symptoms: [size].into_iter().chain(trend).collect(),
        chain: growth.samples.into_iter().enumerate().map(link).collect(),
        trail: None,
    })
}

/// Whether a countdown that begins with these values is still above zero after so many steps.
fn stays_positive(values: &[FlatTerm], steps: u64) -> bool {
    let mut values = values.iter().filter_map(|value| value.view().as_int());
    (values.next().zip(values.next())).is_some_and(|(first, second)| {
        i128::from(first) > i128::from(first.abs_diff(second)) * i128::from(steps)
    })
}

/// How an argument moves from each sample to the next, if it always does.
fn trend(samples: &[FlatTerm], index: usize) -> Option<Symptom> {
    let terms: Vec<Term> = samples
        .iter()
        .filter_map(|goal| goal.view().args().nth(index))
        .collect();
    let argument = index + 1;
    if terms.is_sorted_by(|a, b| a.size() < b.size()) {
        let list = terms.last()?.split::<2>(Atom::DOT).is_some();
        return Some(Symptom::Grows { argument, list });
    }
    let numbers: Vec<_> = terms
        .iter()
        .map(|term| Some(term.root().number()?.to_f64()))
        .collect::<Option<_>>()?;
    let values = terms.iter().map(|term| term.to_flat()).collect();
    match () {
        () if numbers.is_sorted_by(|a, b| a < b) => Some(Symptom::Rises { argument, values }),
        () if numbers.is_sorted_by(|a, b| a > b) => Some(Symptom::Falls { argument, values }),
        () => None,
    }
}

/// The predicate's first call of itself, or else of another tabled one.
fn recursive_call(machine: &Machine, predicate: Indicator) -> Option<Location> {
    let rules = machine.rules(machine.find_own(predicate)?);
    let tabled = rules.iter().flat_map(|rule| {
        calls(rule.body_term()).into_iter().filter_map(|call| {
            let callee = machine.procedure(machine.find_own(call.indicator?)?);
            callee
                .tabled
                .then_some((callee.indicator != predicate, rule.locate(call.goal)?))
        })
    });
    Some(tabled.min_by_key(|&(is_other, _)| is_other)?.1)
}
