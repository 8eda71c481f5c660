//! Why a claim holds, in the user's terms.

use super::claim::Claim;
use super::search::Search;
use super::semantics::{Axis, Database, Id, Node, Pattern, Terms};
use super::stage::Stages;
use crate::loops::{Evidence, Measure, Reason, Waiter};
use crate::machine::Scope;
use crate::term::Atom;

pub fn reason(
    database: &mut Database,
    evidence: &Evidence,
    claim: &Claim,
    search: &mut Search,
) -> Reason {
    match &claim.answers[..] {
        [.., last] if !last.is_empty() => Reason::Answers,
        _ if !claim.keys.is_empty() => Reason::Rounds,
        [.., inputs, _] => rejection(database, evidence, claim.answers.len() - 1, inputs, search)
            .unwrap_or(Reason::Rejected {
                by: None,
                measure: None,
            }),
        _ => Reason::NoExit { from: None },
    }
}

/// What becomes of the answers in the last stage.
fn rejection(
    database: &mut Database,
    evidence: &Evidence,
    last: usize,
    inputs: &[Pattern],
    search: &mut Search,
) -> Option<Reason> {
    let mut stages = Stages::new(database, evidence)?;
    stages.nth(last - 1)?;
    let frame = &stages.frames[last];
    let mut answers =
        |goals, outputs: &[_]| search.stage(database, &stages.peek(goals, outputs)?, Some(inputs));
    let passed =
        (0..frame.goals.len()).find(|&it| answers(it + 1, &[]).is_some_and(|it| it.is_empty()))?;
    let ends_forall = frame
        .goals
        .get(passed + 1)
        .is_some_and(|it| it.0.view().as_atom() == Some(Atom::CUT) && it.1.is_none());
    if frame.collects && (frame.goals[passed].1.is_none() || ends_forall) {
        return Some(Reason::Collected);
    }
    let Waiter::Clause {
        clause,
        values,
        scope: Scope::User,
        ..
    } = &evidence.waiting[last - 1]
    else {
        return None;
    };
    let written = |index: usize| Some(clause.term.view().at(frame.goals[index].1?));
    // Those of the goal that rejects them come first.
    let variables = (0..=passed)
        .rev()
        .filter_map(written)
        .flat_map(|goal| goal.vars());
    let named = variables.filter_map(|var| {
        Some((
            clause.var_name(var)?,
            values.iter().find(|it| it.0 == var)?.1.view(),
        ))
    });
    let (names, values): (Vec<_>, Vec<_>) = named.unzip();
    let patterns = answers(0, &values).unwrap_or_default();
    let measure = names.into_iter().enumerate().find_map(|(index, name)| {
        let measures = patterns.iter().map(|pattern| {
            let mut terms = Terms::new(database.fuel);
            let root = pattern.instantiate(&mut terms).ok()?.root;
            measure(&terms, terms.callable(root)?.1[index])
        });
        Some((name, measures.reduce(|a, b| a?.weakest(b?))??))
    });
    Some(Reason::Rejected {
        by: written(passed).and_then(|goal| clause.locate(goal)),
        measure,
    })
}

/// A bound on a term that is not the same in all answers.
fn measure(terms: &Terms, term: Id) -> Option<Measure> {
    let small = |bound: Option<_>| bound.and_then(|it: dashu_int::IBig| i64::try_from(it).ok());
    let axis = match terms.node(term) {
        Node::Integer(value) => {
            let (least, most) = (small(terms.least(value)), small(terms.most(value)));
            return least
                .xor(most)
                .and(least.map(Measure::AtLeast).or(most.map(Measure::AtMost)));
        }
        Node::Run(link, ..) => link.axis,
        Node::Compound(name, args) => Axis {
            name: *name,
            arity: args.len(),
            hole: args.len() - 1,
        },
        _ => return None,
    };
    let (links, end) = terms.spine(term, axis).ok()?;
    let length = terms.length(&links);
    let is_fixed = length.as_constant().is_some() && matches!(terms.node(end), Node::Constant(_));
    let least = small(terms.least(&length)).filter(|&it| it > 1 && !is_fixed)?;
    Some(if axis == Axis::LIST {
        Measure::Items(least)
    } else {
        Measure::Levels(least)
    })
}
