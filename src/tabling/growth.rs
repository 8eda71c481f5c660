//! What keeps a tabled evaluation from ending, for the loop watch.

use super::primitives::Shared;
use super::store::Table;
use crate::machine::Machine;
use crate::term::{FlatTerm, Indicator};

const SAMPLES: usize = 4;
/// The symbols of a sample.
const SAMPLE_SIZE: usize = 200;

/// The tabled predicate that has made the most of the evaluation under way.
pub struct Growth {
    pub predicate: Indicator,
    /// Whether it is its answers that are many, rather than its different calls.
    pub answers: bool,
    pub count: usize,
    /// The first few of those, each as an instance of the predicate.
    pub samples: Vec<FlatTerm>,
}

/// None if no table is being evaluated.
pub fn growth(machine: &mut Machine) -> Option<Growth> {
    let shared = machine.state::<Shared>().clone();
    let engine = shared.try_borrow().ok()?;
    let tables = || engine.incomplete.iter().map(|&id| &engine.store.tables[id]);
    let (fullest, newest) = (
        tables().max_by_key(|table| table.answers.count())?,
        tables().nth(engine.incomplete.len() / 2)?,
    );
    let calls = || tables().filter(|table| table.predicate == newest.predicate);
    let answers = fullest.answers.count() > calls().count();
    let mut sample = |table: &Table, answer: Option<usize>| {
        machine.tentatively(|m| {
            let mut call = m.restore(&table.call);
            let mut variables = m.term_variables(call);
            if table.best.is_some() {
                let [general, key, values, _] = super::modes::open(m, table.predicate, call);
                (call, variables) = (general, vec![key, values]);
            }
            let variables = m.new_compound(table.predicate.name, &variables);
            answer.map(|answer| m.unify_args_with_block(variables, table.answers.get(answer)));
            m.terms().snapshot(call, SAMPLE_SIZE).term
        })
    };
    let (predicate, count, samples) = match answers {
        true => {
            let count = fullest.answers.count();
            (
                fullest.predicate,
                count,
                (0..count.min(SAMPLES))
                    .map(|answer| sample(fullest, Some(answer)))
                    .collect(),
            )
        }
        false => (
            newest.predicate,
            calls().count(),
            calls()
                .take(SAMPLES)
                .map(|table| sample(table, None))
                .collect(),
        ),
    };
    Some(Growth {
        predicate,
        answers,
        count,
        samples,
    })
}
