//! The search for lemmas. It runs small queries until one does not end soon, reads the strongest
//! lemmas off that run, and weakens them for as long as the checker objects (as in Flanagan and
//! Leino's Houdini).

mod conjecture;
mod inputs;
mod relations;
mod shapes;

use std::collections::BTreeSet;

use super::check::{Facts, Objection, check_induction, review};
use super::lemma::{Lemma, Part, Reach, Relation, Sort};
use crate::analysis::example::link;
use crate::analysis::fuel::Fuel;
use crate::analysis::prediction::Logged;
use crate::analysis::{Problem, Query};
use crate::arrange::Arrange;
use crate::loops::Link;
use conjecture::{Classes, Conjecture, Grain, classify, conjecture};
use shapes::Towers;

pub use inputs::queries;

/// The fuel for weakening one conjecture.
const FUEL: usize = 3_000_000;

const USUAL: Grain = Grain {
    nesting: 5,
    depth: 3,
    by_goal: false,
};
const GRAINS: [Grain; 4] = [
    USUAL,
    Grain {
        nesting: 1,
        ..USUAL
    },
    Grain {
        by_goal: true,
        ..USUAL
    },
    Grain { depth: 0, ..USUAL },
];

/// Lemmas that the checker accepts, which say that the logged run never ends, or the query itself
/// if it has no input. With them come the run's ancestors as far as the second round of the loop.
pub fn find_lemmas(
    problem: &Problem,
    query: &Query,
    log: &[Logged],
    fuel: &Fuel,
) -> Option<(Vec<Lemma>, Vec<Link>)> {
    let (mut towers, mut tried, mut symbols) = (Towers::default(), Vec::new(), 0);
    for sample in log
        .iter()
        .flat_map(|it| it.answers.iter().chain([&it.goal]))
    {
        towers.learn(sample.view());
        symbols += sample.view().size();
    }
    GRAINS.into_iter().find_map(|grain| {
        fuel.spend(symbols / 4)?;
        let classes = classify(problem, log, &towers, grain).filter(|it| !tried.contains(it))?;
        tried.push(classes.clone());
        fuel.spend(symbols)?;
        let mut conjecture = conjecture(log, &towers, &classes, grain)?;
        if query.inputs.is_empty() {
            conjecture.lemmas[0].goal.term = query.goal.view().canonical();
        }
        let lemmas = fuel.lend(FUEL, |fuel| weaken(problem, conjecture, fuel))?;
        check_induction(problem, query, &lemmas, fuel).then_some(())?;
        let chain = chain(log, &classes).unwrap_or_default();
        Some((lemmas, chain))
    })
}

fn weaken(problem: &Problem, mut conjecture: Conjecture, fuel: &Fuel) -> Option<Vec<Lemma>> {
    let mut changed: BTreeSet<_> = conjecture.candidates.keys().copied().collect();
    loop {
        for (number, part) in std::mem::take(&mut changed) {
            let candidates = &conjecture.candidates[&(number, part)];
            let lemma = &mut conjecture.lemmas[number];
            lemma.form(part)?.relations = essential(lemma, part, candidates, fuel)?;
        }
        let mut reaches = Vec::new();
        for objection in review(problem, &conjecture.lemmas, fuel)?.objections {
            match objection {
                Objection::Exhausted(0) => return None,
                Objection::Exhausted(number) => reaches.push((number, Reach::Whole)),
                Objection::Resumed(number) => reaches.push((number, Reach::Endless)),
                Objection::Unproved(number, part, facts, sizes) => {
                    let candidates = conjecture.candidates.get_mut(&(number, part))?;
                    let holding = |candidate| {
                        let mut ladder = std::iter::successors(Some(candidate), relations::weaker);
                        ladder.find(|it| facts.entails(&it.at(&sizes)))
                    };
                    *candidates = candidates.drain(..).filter_map(holding).collect();
                    // What the outcomes must say depends on what the goal says.
                    let parts = conjecture.lemmas[number].parts().into_iter();
                    changed.extend(
                        parts
                            .filter(|&it| it == part || part == Part::Goal)
                            .map(|it| (number, it)),
                    );
                }
            }
        }
        if changed.is_empty() && reaches.is_empty() {
            return Some(conjecture.lemmas);
        }
        for (number, reach) in reaches {
            conjecture.lemmas[number].reach = reach;
        }
    }
}

/// The candidates that do not follow from earlier ones, or from the lemma's goal.
fn essential(
    lemma: &mut Lemma,
    part: Part,
    candidates: &[Relation],
    fuel: &Fuel,
) -> Option<Vec<Relation>> {
    let (mut sorts, mut facts) = (lemma.form(part)?.sorts.clone(), Facts::new(fuel));
    let mut given = &[][..];
    if part != Part::Goal {
        (sorts, given) = (
            [&lemma.goal.sorts[..], &sorts].concat(),
            &lemma.goal.relations,
        );
    }
    for sort in sorts {
        let size = facts.new_unknown();
        if let Some(Sort::Tower(_)) = sort {
            facts.assume(&Relation::AtLeastZero(size));
        }
    }
    given.iter().for_each(|it| facts.assume(it));
    let is_news = |candidate: &&Relation| {
        let is_news = !facts.entails(candidate);
        if is_news {
            facts.assume(candidate);
        }
        is_news
    };
    Some(candidates.iter().filter(is_news).cloned().collect())
}

/// Leaves out the relations that the proof can do without.
pub fn simplify(
    problem: &Problem,
    query: &Query,
    lemmas: &mut Vec<Lemma>,
    fuel: &Fuel,
) -> Option<()> {
    let parts =
        |(number, lemma): (usize, &Lemma)| lemma.parts().into_iter().map(move |it| (number, it));
    let mut parts: Vec<_> = lemmas.iter().enumerate().flat_map(parts).collect();
    // A goal's relations may be needed only for those of its outcomes.
    parts.arrange_by_key(|&(number, part)| (part == Part::Goal, std::cmp::Reverse(number)));
    for (number, part) in parts {
        for place in (0..lemmas[number].form(part)?.relations.len()).rev() {
            let mut fewer = lemmas.clone();
            fewer[number].form(part)?.relations.remove(place);
            if check_induction(problem, query, &fewer, fuel) {
                *lemmas = fewer;
            }
            fuel.spend(1)?;
        }
    }
    Some(())
}

fn chain(log: &[Logged], classes: &Classes) -> Option<Vec<Link>> {
    let mut ancestors: Vec<usize> =
        std::iter::successors(Some(log.len() - 1), |&it| log[it].parent).collect();
    ancestors.reverse();
    let has_lemma = |procedure| {
        classes.calls[1..]
            .iter()
            .any(|it| log[it[0]].procedure == procedure)
    };
    let procedures: Vec<_> = ancestors.iter().map(|&it| log[it].procedure).collect();
    let (first, second) = (1..ancestors.len()).find_map(|second| {
        let first = procedures[..second]
            .iter()
            .position(|&it| it == procedures[second])?;
        has_lemma(procedures[first]).then_some((first, second))
    })?;
    let link = |depth: usize| {
        let call = &log[ancestors[depth]];
        let applied = ancestors
            .get(depth + 1)
            .filter(|_| depth < second)
            .and_then(|&it| log[it].clause.as_ref());
        let clause = applied.map(|it| (it.0 + 1, &*it.1));
        Link {
            repeats: depth == first || depth == second,
            ..link(depth, call.goal.clone(), call.location.clone(), clause)
        }
    };
    Some((0..=second).map(link).collect())
}
