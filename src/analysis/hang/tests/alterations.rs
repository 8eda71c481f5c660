//! The checker rejects claims that have been tampered with.

use std::rc::Rc;

use super::super::claim::{Claim, Promise};
use super::super::semantics::{Kind, Part, Pattern};
use super::*;

fn claim(machine: &mut Machine, case: &str) -> Claim {
    let found = on_fuel(machine, Aim::Silence, &mut { FUEL }, |it| {
        search::search(it, &evidence(case))
    });
    found.unwrap_or_else(|| panic!("{case} has no claim")).0
}

fn holds(machine: &mut Machine, case: &str, claim: &Claim) -> bool {
    on_fuel(machine, Aim::Silence, &mut { FUEL }, |it| {
        check::check(it, &evidence(case), claim)
    })
    .is_some()
}

/// The claims that say more than this one, each in one place.
fn bolder(claim: &Claim) -> Vec<Claim> {
    let mut all = Vec::new();
    let mut alter = |change: &dyn Fn(&mut Claim)| {
        all.push(claim.clone());
        all.last_mut().into_iter().for_each(change);
    };
    alter(&|it| it.lemmas.clear());
    alter(&|it| _ = it.answers.pop());
    for (index, lemma) in claim.lemmas.iter().enumerate() {
        if !lemma.answers.is_empty() {
            alter(&|it| it.lemmas[index].answers.clear());
        }
    }
    for index in 0..claim.answers.len() - 1 {
        alter(&|it| it.answers[index].clear());
    }
    if !claim.keys.is_empty() {
        alter(&|it| it.keys.clear());
    }
    all
}

/// The patterns that hold more than this one, or less.
fn neighbours(pattern: &Pattern) -> Vec<Pattern> {
    let mut all = vec![Pattern {
        bounds: Vec::new(),
        ..pattern.clone()
    }];
    let mut alter = |change: &dyn Fn(&mut Pattern)| {
        all.push(pattern.clone());
        all.last_mut().into_iter().for_each(change);
    };
    for shift in [-10_000_000, 10_000_000] {
        (0..pattern.bounds.len()).for_each(|index| alter(&|it| it.bounds[index].constant += shift));
    }
    for kind in [Kind::Free, Kind::Any, Kind::Hidden, Kind::Integer] {
        (0..pattern.kinds.len()).for_each(|index| alter(&|it| it.kinds[index] = kind.clone()));
    }
    for (index, part) in pattern.parts.iter().enumerate() {
        if let Part::Integer(value) = part {
            alter(&|it| it.parts[index] = Part::Integer(value.clone().plus(1)));
        }
        if let Part::Constant(_) = part {
            alter(&|it| it.parts[index] = Part::Constant(crate::term::Symbol::Int(1000001)));
        }
    }
    all
}

#[test]
fn a_claim_that_says_more_is_rejected() {
    let machine = &mut consult(PROGRAM);
    for case in cases("hangs ") {
        let claim = claim(machine, case);
        assert!(holds(machine, case, &claim), "{case}");
        assert!(
            !bolder(&claim).iter().any(|it| holds(machine, case, it)),
            "{case}"
        );
    }
}

#[test]
fn no_claim_holds_of_a_lookalike_that_ends() {
    let machine = &mut consult(PROGRAM);
    for (hanging, ending) in [
        ("floor(-4000001)", "floor(0)"),
        ("stride(1, 2, 1000000)", "stride(1, 2, 1000001)"),
        ("inverse(1)", "inverse(-1000000)"),
        ("scale(1.0, 1, 0.1)", "scale(1.0, 1, 1.0e300)"),
        ("wander(0, -1, [0])", "wander(0, -1, [0, 1000000])"),
        ("path(a, e, _)", "path(d, e, _)"),
        ("count(X) --> X < 0", "count(X) --> X > 1000000, !"),
        (
            "append(_, [a, b], List) --> List = [_]",
            "append(_, [a, b], List) --> List = [_, _, _, _], !",
        ),
        (
            "repeat --> bump(N), N < 0",
            "repeat --> bump(N), N > 1000000, !",
        ),
    ] {
        let claim = claim(machine, hanging);
        let mut all = bolder(&claim);
        for (index, lemma) in claim.lemmas.iter().enumerate() {
            let mut alter = |change: &dyn Fn(&mut super::super::claim::Lemma)| {
                all.push(claim.clone());
                all.last_mut()
                    .into_iter()
                    .for_each(|it| change(&mut it.lemmas[index]));
            };
            alter(&|it| it.promise = Promise::Endless);
            neighbours(&lemma.call)
                .iter()
                .for_each(|call| alter(&|it| it.call = Rc::new(call.clone())));
            for answer in lemma.answers.iter().flat_map(|it| neighbours(it)) {
                alter(&|it| it.answers = vec![Rc::new(answer.clone())]);
            }
        }
        assert!(
            !all.iter()
                .chain([&claim])
                .any(|it| holds(machine, ending, it)),
            "{ending}"
        );
    }
}
