//! The words for what a loop does.

use super::{grouped, plural};
use crate::loops::{Likeness, Obstacle, Symptom};
use crate::syntax::{Operators, WriteOptions, write_term};
use crate::term::FlatTerm;

/// A sentence about the predicate that is the `subject`.
pub fn symptom(symptom: &Symptom, subject: &str, operators: &Operators) -> String {
    let series = |values: &[FlatTerm]| {
        let options = WriteOptions {
            max_length: Some(8),
            priority: 999,
            var_name: Some(&|_| "_".into()),
            ..WriteOptions::SPACED
        };
        values
            .iter()
            .map(|value| write_term(value.view(), operators, &options) + ", ")
            .collect::<String>()
            + "..."
    };
    let of = |argument: usize| {
        if subject == "it" {
            format!("argument {argument}")
        } else {
            format!("argument {argument} of {subject}")
        }
    };
    match symptom {
        Symptom::Repeats(likeness) => format!("{subject} {}", repetition(*likeness).0),
        Symptom::Falls { argument, values } => {
            format!("{} keeps falling: {}", of(*argument), series(values))
        }
        Symptom::Rises { argument, values } => {
            format!("{} keeps rising: {}", of(*argument), series(values))
        }
        Symptom::Grows { argument, list } => format!(
            "the {} in {} keeps growing",
            if *list { "list" } else { "term" },
            of(*argument)
        ),
        Symptom::Circles { argument, values } => format!(
            "{} goes round in a circle: {}",
            of(*argument),
            series(values)
        ),
        Symptom::CyclicTerm { argument } => format!("{} is a cyclic term", of(*argument)),
        Symptom::Unbound { argument } => format!("{} is unbound at every call", of(*argument)),
        Symptom::StateChanges => format!(
            "{subject} comes back to the same call while the database or other state changes"
        ),
        Symptom::Rejected { candidates, by } => {
            let judge = match by {
                Some(location) if location.source.path.is_some() => {
                    format!("line {}", location.line())
                }
                _ => "the goals after it".into(),
            };
            match candidates {
                ..2 => format!("{subject} keeps offering candidates and {judge} rejected them all"),
                _ => format!(
                    "{subject} has offered at least {} candidates and {judge} rejected them all",
                    grouped(*candidates)
                ),
            }
        }
        Symptom::Collected { solutions, by } => format!(
            "{by} waits for all the solutions of {subject}, and has at least {} so far",
            grouped(*solutions)
        ),
        Symptom::RepeatedAnswers { distinct: 1 } => {
            format!("{subject} gives one answer that repeats for ever")
        }
        Symptom::RepeatedAnswers { distinct } => format!(
            "{subject} gives {} that repeat for ever",
            plural(*distinct, "answer")
        ),
        Symptom::Unreached { answer } => {
            format!("{} is true, but is never reached", goal(answer, operators))
        }
        Symptom::Recomputes { times, places } => {
            let mut lines: Vec<_> = places.iter().map(|it| it.line().to_string()).collect();
            lines.dedup();
            let noun = if lines.len() == 1 { "line" } else { "lines" };
            format!(
                "{subject} takes exponential time: its calls on {noun} {} solve the same goal again and again, at least {} times so far",
                lines.join(" and "),
                grouped(*times)
            )
        }
        Symptom::Labels { variables } => {
            format!("{subject} is still trying values for {variables} variables")
        }
        Symptom::Busy => format!("{subject} is still at work"),
        Symptom::EndlessAnswers => format!("{subject} keeps giving new answers"),
        Symptom::TableGrows { answers } => format!(
            "{subject} has a table that keeps growing, with {} so far",
            plural(*answers, "answer")
        ),
        Symptom::LeavesChoices { count } => format!(
            "{subject} has left at least {} open",
            plural(*count, "choice point")
        ),
        Symptom::Deepens { depth } => {
            format!("{subject} is at least {} deep", plural(*depth, "call"))
        }
    }
}

pub fn goal(goal: &FlatTerm, operators: &Operators) -> String {
    let options = WriteOptions {
        var_name: Some(&|_| "_".into()),
        ..WriteOptions::SPACED
    };
    write_term(goal.view(), operators, &options)
}

/// What a predicate does, and what its last goal is to the earlier ones.
pub fn repetition(likeness: Likeness) -> (&'static str, &'static str) {
    match likeness {
        Likeness::Identical => ("calls itself with the very same goal", "identical"),
        Likeness::Variant => ("calls itself with nothing changed", "a variant"),
        Likeness::Instance => (
            "calls itself with an instance of the same goal",
            "an instance",
        ),
        Likeness::MoreGeneral => ("calls itself with a more general goal", "more general"),
        Likeness::Unifiable => (
            "calls itself with a goal that unifies with the first",
            "unifies",
        ),
        Likeness::SameRule => (
            "applies the same clause again, with the same bindings",
            "the same clause instance",
        ),
        Likeness::SameGoals => (
            "comes back with the same goals still to solve",
            "the same pending goals",
        ),
        Likeness::MoreGoals => (
            "comes back with the same goals to solve, and more",
            "the same pending goals, and more",
        ),
        Likeness::NoSmaller => (
            "calls itself with arguments that are no smaller",
            "no smaller",
        ),
        Likeness::Expanded => (
            "calls itself with arguments that only grow",
            "contains its ancestor",
        ),
    }
}

pub fn obstacle(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Condition => {
            "it was not pruned, because a negation, a condition or an all-solutions call would take that for failure"
        }
        Obstacle::Cut => "it was not pruned, because a cut after it would then be missed",
        Obstacle::OutsideState => {
            "it was not pruned, because the database or other state was used since its ancestor"
        }
    }
}
