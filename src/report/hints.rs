//! The words for what to try.

use super::symptoms::goal;
use crate::loops::Hint;
use crate::syntax::{Location, Operators, writeq};
use crate::term::{FlatTerm, Indicator};

#[rustfmt::skip]
pub fn hint(hint: &Hint, operators: &Operators) -> String {
    match hint {
        Hint::Table(predicates) => format!("{} ends this recursion and keeps every answer", table(predicates)),
        Hint::TableCall(predicates) => format!("{} ends this call, but look at the others: a table gives no answer until it is full, and then in another order", table(predicates)),
        Hint::TableNegation(predicates) => format!("it depends on its own negation: {} gives such goals the value undefined", table(predicates)),
        Hint::LeftRecursion => "the rule calls itself before it does anything else: begin it with a goal that makes progress".into(),
        Hint::NoProgress => "no argument gets smaller: is a base case missing, or the wrong variable passed on?".into(),
        Hint::NoBaseCase => "every clause calls the predicate again: add a base case, which does not".into(),
        Hint::BaseCaseFirst => "the base case comes after this clause, so it is never tried: put it first".into(),
        Hint::Unchanged { argument, instead: Some(other) } => format!("{argument} is passed on unchanged, and {other} is never used: pass {other} instead"),
        Hint::Unchanged { argument, instead: None } => format!("{argument} is passed on unchanged, so no base case is ever reached: is it the wrong variable?"),
        Hint::Stalls { argument } => format!("for this value the step leaves {argument} as it was, so no base case is ever reached: add one for it"),
        Hint::ZeroStep { step, argument } => format!("{step} is 0 here, so the step leaves {argument} as it was: test that {step} is not 0"),
        Hint::SameVariable { name } => format!("{name} stands in two arguments of the call, and a variable has only one value: use a new one for the result"),
        Hint::BothApply { goal: called, clauses: [base, other], test, is_last } => {
            let test = test.as_ref().map_or(String::new(), |test| format!(", such as {test}"));
            let cut = if *is_last { format!(", or end clause {base} with a cut") } else { String::new() };
            format!("clauses {base} and {other} both apply to {}, and the second goes on for ever: begin it with a test{test}{cut}", goal(called, operators))
        }
        Hint::CatchAll { helper, clause } => format!("clause {clause} of {helper} gives back what it was given, and applies even where an earlier clause does too: give it a test, and stop when nothing changes"),
        Hint::Evaluate { argument } => format!("{argument} is an expression that is never evaluated: compute it with is/2 before the call"),
        Hint::Guard { argument } => format!("test {argument} before the recursive call, so that it cannot run past the base case"),
        Hint::TestEarlier => "the goals after the recursive call cannot stop it: test before the call, or pass it a bound that counts down".into(),
        Hint::PostEarlier { constraint, bound } => {
            let bound = bound.as_ref().map_or(String::new(), |bound| format!(", and add {bound}"));
            format!("{} comes after the recursive call, so it cannot stop it: post it before the call{bound}", quoted(constraint))
        }
        Hint::AddBound { bound } => format!("add {bound} before the recursive call, so that it cannot run past the base case"),
        Hint::GiveDomain { argument } => format!("{argument} is unbound and may be ever further from the base case, so its constraints never stop the recursion: give it a finite domain first"),
        Hint::OnlyConstraints => "only constraints come before the recursive call, and they rule out nothing new: begin the rule with a goal that makes progress".into(),
        Hint::PostBeforeLabeling { goal, is_plain } => {
            let cure = if *is_plain { "write it as a constraint, with #= or its kin, and post it" } else { "post it" };
            format!("{} comes after the labeling, so it only tests each assignment: {cure} before the labeling", quoted(goal))
        }
        Hint::PruneSooner => "a labeling always ends. To shorten it, try another order such as labeling([ff], ...), or constraints that rule out more, as all_distinct/1 does".into(),
        Hint::BoundGenerator => "bind its arguments first, or give the generator a bound".into(),
        Hint::BoundAnswers => "a table keeps every different answer: bound what grows in them, or leave it out of the tabled predicate".into(),
        Hint::LimitSolutions => "take only some of the solutions, with limit/2".into(),
        Hint::EnumerateBySize => "enumerate by size: fix a size first, as with length/2, and let the recursion use it up".into(),
        Hint::Visited => "the search goes round a cycle: keep a list of what was visited, and test each step against it".into(),
        Hint::MayCircle => "if the data has a cycle, keep a list of what was visited and test it; if not, check the base case".into(),
        Hint::VisitedFails { line } => format!("the search goes round a cycle, and the test on line {line} lets it: does that list hold all that was visited?"),
        Hint::OccursCheck => "`set_prolog_flag(occurs_check, true)` makes the unification that builds the term fail".into(),
        Hint::BoundCyclic => "a cyclic term has no end for the recursion to reach: give it a count that runs out".into(),
        Hint::EndRepeat => "check that the test after repeat/0 can succeed".into(),
        Hint::CutRepeat => "after the answer, backtracking runs repeat/0 again: put a cut after the last test".into(),
        Hint::TestEnd => "the input has ended, and every further read gives end_of_file: test for that".into(),
        Hint::StateNeverSettles => "check that each round changes something that the next one tests".into(),
        Hint::MayEnd => "nothing shows that it is endless: it may only need a higher limit".into(),
        Hint::Exponential { ends } => {
            let end = if *ends { "it ends, but" } else { "it is not stuck, but" };
            format!("{end} each further step multiplies the time: solve the goal once and use its answer twice, or table the predicate")
        }
    }
}

fn table(predicates: &[Indicator]) -> String {
    let names: Vec<_> = predicates
        .iter()
        .map(|&it| writeq(FlatTerm::from(it).view()))
        .collect();
    format!("`:table {}`", names.join(", "))
}

/// A goal as it is written, on one line and with its place.
fn quoted(goal: &Location) -> String {
    const WIDEST: usize = 48;
    let mut text = goal.text().split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((end, _)) = text.char_indices().nth(WIDEST) {
        text.replace_range(end.., "...");
    }
    match goal.source.path {
        Some(_) => format!("`{}` on line {}", super::visible(&text), goal.line()),
        None => format!("`{}`", super::visible(&text)),
    }
}
