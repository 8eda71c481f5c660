//! The lemmas that the log of one long run suggests.
//!
//! Calls share a lemma if they belong to one recursion, entered from one place, and have one skeleton.
//! So a test may have one lemma where it is used to succeed, and another where it is used to fail.

use std::collections::BTreeMap;

use super::relations::candidates;
use super::shapes::{Towers, Variable};
use crate::analysis::Problem;
use crate::analysis::nontermination::induction::lemma::{Form, Lemma, Part, Reach, Relation};
use crate::analysis::nontermination::meaning::{Meaning, Procedure, meaning};
use crate::analysis::prediction::Logged;
use crate::term::{Atom, FlatTerm, Symbol, Term};

const MAX_LEMMAS: usize = 40;
const MAX_ANSWERS: usize = 8;

/// How calls are sorted into lemmas.
#[derive(Clone, Copy)]
pub struct Grain {
    /// A helper that never nests deeper than this is unfolded, and has no lemma.
    pub nesting: usize,
    /// Ground terms count as alike below this depth.
    pub depth: usize,
    /// Whether each goal by which the loop goes round has a lemma of its own.
    pub by_goal: bool,
}

pub struct Conjecture {
    pub lemmas: Vec<Lemma>,
    /// The relations that may yet hold in each part of a lemma.
    pub candidates: BTreeMap<(usize, Part), Vec<Relation>>,
}

/// The calls that share each lemma, and the lemma of each call's nearest ancestor that has one.
#[derive(Clone, PartialEq)]
pub struct Classes {
    pub calls: Vec<Vec<usize>>,
    callers: Vec<usize>,
}

/// One recursion, as entered from a goal in another.
#[derive(PartialEq)]
struct Context<'a> {
    outer: usize,
    procedure: Procedure,
    site: Term<'a>,
}

pub fn classify(
    problem: &Problem,
    log: &[Logged],
    towers: &Towers,
    grain: Grain,
) -> Option<Classes> {
    let recursive = recursive(problem, log, grain.nesting);
    let first = || Context {
        outer: 0,
        procedure: log[0].procedure,
        site: log[0].site.view(),
    };
    // The witness has a lemma of its own, in the recursion that it may begin.
    let mut contexts = vec![first(), first()];
    let mut keys = vec![(1, None, None)];
    let mut classes = Classes {
        calls: vec![vec![0]],
        callers: vec![0],
    };
    let mut owners = vec![0];
    for (place, call) in log.iter().enumerate().skip(1) {
        let mut owner = owners[call.parent?];
        classes.callers.push(owner);
        if let Some(&(procedure, is_loop)) = recursive.iter().find(|it| it.0 == call.procedure) {
            let (outer, site) = (keys[owner].0, call.site.view());
            let enclosing = std::iter::successors(Some(outer), |&it| Some(contexts[it].outer));
            let own = enclosing
                .take_while(|&it| it > 0)
                .find(|&it| contexts[it].procedure == procedure);
            let context = own.unwrap_or_else(|| {
                number(
                    &mut contexts,
                    Context {
                        outer,
                        procedure,
                        site,
                    },
                )
            });
            let skeleton = Some(towers.skeleton(call.goal.view(), grain.depth));
            owner = number(
                &mut keys,
                (
                    context,
                    Some(site).filter(|_| grain.by_goal && is_loop),
                    skeleton,
                ),
            );
            classes.calls.resize(keys.len(), Vec::new());
            classes.calls[owner].push(place);
            (keys.len() <= MAX_LEMMAS).then_some(())?;
        }
        owners.push(owner);
    }
    Some(classes)
}

/// Enough procedures to cut each deep recursion, and whether each is one that the run never left.
fn recursive(problem: &Problem, log: &[Logged], nesting: usize) -> Vec<(Procedure, bool)> {
    let (mut seen, mut chosen) = (Vec::new(), Vec::<(Procedure, bool)>::new());
    for procedure @ (called, scope) in log.iter().map(|it| it.procedure) {
        if seen.len() > number(&mut seen, procedure)
            || !matches!(meaning(problem, called, scope), Meaning::Clauses(..))
        {
            continue;
        }
        let (mut depths, mut deepest) = (Vec::new(), [0, 0]);
        for call in log {
            let is_cut = chosen.iter().any(|it| it.0 == call.procedure);
            let above = call.parent.filter(|_| !is_cut).map_or(0, |it| depths[it]);
            depths.push(above + usize::from(call.procedure == procedure));
            if call.procedure == procedure {
                let is_open = call.answers.is_empty() && !call.is_exhausted;
                deepest[usize::from(is_open)] = deepest[usize::from(is_open)].max(above + 1);
            }
        }
        if deepest[0].max(deepest[1]) > nesting || deepest[1] > 2 {
            chosen.push((procedure, deepest[0] == 0));
        }
    }
    chosen
}

pub fn conjecture(
    log: &[Logged],
    towers: &Towers,
    classes: &Classes,
    grain: Grain,
) -> Option<Conjecture> {
    let mut found = Conjecture {
        lemmas: Vec::new(),
        candidates: BTreeMap::new(),
    };
    let nothing = FlatTerm::atom(Atom::COMMA);
    for (lemma, places) in classes.calls.iter().enumerate() {
        let (calls, mut inputs): (Vec<_>, _) =
            (places.iter().map(|&it| &log[it]).collect(), Vec::new());
        let goals = calls.iter().map(|it| it.goal.view()).collect();
        let goal = match lemma {
            0 => exactly(&log[0].goal, &mut inputs),
            _ => towers.generalize(goals, &mut inputs),
        };
        found
            .candidates
            .insert((lemma, Part::Goal), candidates(&inputs, inputs.len()));

        // The samples of each outcome, as the place of a call and what it gave.
        let (mut skeletons, mut answers) =
            (Vec::<Vec<Option<Symbol>>>::new(), Vec::<Vec<_>>::new());
        for (place, call) in calls.iter().enumerate() {
            for answer in &call.answers {
                let outcome = number(&mut skeletons, towers.skeleton(answer.view(), grain.depth));
                (outcome < MAX_ANSWERS).then_some(())?;
                answers.resize(skeletons.len(), Vec::new());
                answers[outcome].push((place, answer.view()));
            }
        }
        let failed = calls
            .iter()
            .enumerate()
            .filter(|it| it.1.is_exhausted && it.1.answers.is_empty());
        let failures: Vec<_> = failed.map(|it| (it.0, nothing.view())).collect();
        let mut outcome = |part, samples: &Vec<(usize, _)>| {
            let mut variables: Vec<_> = inputs.iter().map(|it| select(it, samples)).collect();
            let form = towers.generalize(samples.iter().map(|it| it.1).collect(), &mut variables);
            found
                .candidates
                .insert((lemma, part), candidates(&variables, inputs.len()));
            form
        };
        let forms = answers
            .iter()
            .enumerate()
            .map(|it| outcome(Part::Answer(it.0), it.1));
        let (answers, failure) = (
            forms.collect(),
            (!failures.is_empty()).then(|| outcome(Part::Failure, &failures)),
        );
        let reach = if lemma == 0 {
            Reach::Endless
        } else {
            Reach::FirstAnswer
        };
        let (procedure, uses) = (calls[0].procedure, Vec::new());
        found.lemmas.push(Lemma {
            procedure,
            goal,
            answers,
            failure,
            reach,
            uses,
        });
    }
    for (lemma, places) in classes.calls.iter().enumerate().skip(1) {
        for &place in places {
            number(
                &mut found.lemmas[classes.callers[place]].uses,
                (log[place].site.clone(), lemma),
            );
        }
    }
    Some(found)
}

/// The form that holds just the witness.
fn exactly<'a>(witness: &'a FlatTerm, variables: &mut Vec<Variable<'a>>) -> Form {
    let unbound = |_| Variable {
        column: vec![witness.view()],
        sort: None,
        sizes: None,
    };
    variables.extend((0..witness.view().var_bound()).map(unbound));
    Form {
        term: witness.clone(),
        sorts: vec![None; variables.len()],
        relations: Vec::new(),
    }
}

/// The variable in those calls that had an outcome.
fn select<'a>(variable: &Variable<'a>, samples: &[(usize, Term)]) -> Variable<'a> {
    Variable {
        column: samples.iter().map(|it| variable.column[it.0]).collect(),
        sort: variable.sort.clone(),
        sizes: variable
            .sizes
            .as_ref()
            .map(|sizes| samples.iter().map(|it| sizes[it.0]).collect()),
    }
}

/// The item's place among the known ones, which it joins if it is new.
fn number<T: PartialEq>(known: &mut Vec<T>, item: T) -> usize {
    known.iter().position(|it| *it == item).unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    })
}
