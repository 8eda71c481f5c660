//! The words for what a loop does, and for what to try.

use super::{grouped, plural};
use crate::loops::{Hint, Likeness, Obstacle, Symptom};
use crate::syntax::{Operators, WriteOptions, write_term, writeq};
use crate::term::{FlatTerm, Indicator};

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

fn goal(goal: &FlatTerm, operators: &Operators) -> String {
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

pub fn hint(hint: &Hint) -> String {
    let table = |predicates: &[Indicator]| {
        let names: Vec<_> = predicates
            .iter()
            .map(|&it| writeq(FlatTerm::from(it).view()))
            .collect();
        format!("`:table {}`", names.join(", "))
    };
    match hint {
        Hint::Table(predicates) => return format!("{} ends this recursion and keeps every answer", table(predicates)),
        Hint::TableNegation(predicates) => return format!("it depends on its own negation: {} gives such goals the value undefined", table(predicates)),
        Hint::Stalls { argument } => return format!("for this value the step leaves argument {argument} as it was, so no base case is ever reached: add one for it"),
        Hint::Guard { argument } => return format!("test argument {argument} before the recursive call, so that it cannot run past the base case"),
        Hint::Unchanged { argument } => return format!("argument {argument} is passed on unchanged, so no base case is ever reached: is it the wrong variable?"),
        Hint::Evaluate { argument } => return format!("argument {argument} is an expression that is never evaluated: compute it with is/2 before the call"),
        Hint::BaseCaseFirst => "the base case comes after this clause, so it is never tried: put it first",
        Hint::BoundAnswers => "a table keeps every different answer: bound what grows in them, or leave it out of the tabled predicate",
        Hint::EndRepeat => "check that the test after repeat/0 can succeed, and that a cut follows it",
        Hint::TestEnd => "the input has ended, and every further read gives end_of_file: test for that",
        Hint::MayEnd => "nothing shows that it is endless: it may only need a higher limit",
        Hint::LeftRecursion => "the rule calls itself before it does anything else: begin it with a goal that makes progress",
        Hint::NoProgress => "no argument gets smaller: is a base case missing, or the wrong variable passed on?",
        Hint::TestEarlier => "the goals after the recursive call cannot stop it: test before the call, or pass it a bound that counts down",
        Hint::BoundGenerator => "give the generator a bound, bind its arguments first, or cut after the answer that you want",
        Hint::Visited => "if the data has a cycle, keep a list of what was visited and test it; if not, check the base case",
        Hint::OccursCheck => "`set_prolog_flag(occurs_check, true)` makes the unification that builds the term fail",
        Hint::LimitSolutions => "take only some of the solutions, with limit/2",
        Hint::EnumerateBySize => "enumerate by size: fix a size first, as with length/2, and let the recursion use it up",
        Hint::StateNeverSettles => "check that each round changes something that the next one tests",
    }
    .into()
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
