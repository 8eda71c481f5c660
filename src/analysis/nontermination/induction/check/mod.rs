//! The checker of lemmas. It uses nothing from the search.
//!
//! It runs each lemma's goal in Prolog's own order, in every case of the sizes. For a call that has
//! a lemma's form, it goes through that lemma's outcomes in place of the clauses. The induction is on
//! the length of the real run: any beginning of a call's run is shorter than its caller's, so none is
//! the first to break its lemma. A helper therefore needs no proof of termination. Were it to run for
//! ever, so would the witness.
//!
//! One answer stands for all of a call's answers. That is sound because those before the last leave
//! no trace, and for that reason `findall/3` is not followed.

mod builtins;
mod case;
mod facts;
mod terms;

use super::lemma::{Form, Lemma, Part, Reach};
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::check::has_mode;
use crate::analysis::nontermination::meaning::{Meaning, meaning};
use crate::analysis::symbolic::{Checker, Goal, Id, Run, Task, Terms};
use crate::analysis::{Problem, Query, Scope};
use crate::program::{Effect, Record};
use crate::term::{Atom, Indicator};
use case::Case;
use terms::Values;

pub use case::Objection;
pub use facts::Facts;

/// The most cases of a lemma, and the most steps in each.
const MAX_CASES: usize = 150;
const MAX_STEPS: usize = 3000;

#[derive(Default)]
pub struct Review<'a> {
    pub objections: Vec<Objection<'a>>,
    pub may_write: bool,
}

/// Whether the lemmas hold, and the first says that a query of the mode never ends.
pub fn check_induction(problem: &Problem, query: &Query, lemmas: &[Lemma], fuel: &Fuel) -> bool {
    let is_witness = |lemma: &Lemma| {
        let (
            mut terms,
            Form {
                term,
                sorts,
                relations,
            },
        ) = (Terms::new(fuel), &lemma.goal);
        let variables = terms.variables(term.view().var_bound());
        let goal = terms.import(term.view(), &variables);
        goal.is_some_and(|it| has_mode(&mut terms, it, query))
            && sorts.iter().all(Option::is_none)
            && relations.is_empty()
            && lemma.reach == Reach::Endless
            && matches!(meaning(problem, query.predicate(), Scope::User), Meaning::Clauses(it, _) if it == lemma.procedure)
    };
    lemmas.first().is_some_and(is_witness)
        && review(problem, lemmas, fuel).is_some_and(|it| it.objections.is_empty())
}

/// What stands in the way of the lemmas. `None` if no change of their relations or reach could help.
pub fn review<'a>(
    problem: &'a Problem,
    lemmas: &'a [Lemma],
    fuel: &'a Fuel<'a>,
) -> Option<Review<'a>> {
    let mut review = Review::default();
    for (number, lemma) in lemmas.iter().enumerate() {
        let (mut paths, mut cases) = (vec![Vec::new()], 0..MAX_CASES);
        while let Some(path) = paths.pop() {
            cases.next()?;
            let mut run = Run::new(
                problem,
                Terms::new(fuel),
                Case::new(lemmas, lemma, path, fuel),
            );
            run.verify(number);
            run.own.is_closed.then_some(())?;
            paths.append(&mut run.own.others);
            review.objections.append(&mut run.own.objections);
            review.may_write |= run.own.writes;
        }
    }
    Some(review)
}

impl<'a> Run<'a, Case<'a>> {
    /// Runs until the case is closed or the proof is rejected.
    fn verify(&mut self, number: usize) -> Option<()> {
        let (lemma, mut values) = (self.own.lemma, Values::default());
        let (called, scope) = lemma.procedure;
        let Meaning::Clauses(procedure, clauses) = meaning(self.problem, called, scope) else {
            return None;
        };
        let is_unbound = |var: u32| lemma.goal.sorts.get(var as usize) == Some(&None);
        let is_well_formed = procedure == lemma.procedure
            && lemma.goal.term.view().indicator() == Some(called)
            && !lemma
                .answers
                .iter()
                .any(|it| it.term.view().vars().any(is_unbound))
            && lemma.failure.iter().all(|it| it.sorts.is_empty());
        is_well_formed.then_some(())?;

        let goal = self.instantiate(&lemma.goal, &mut values)?;
        let outputs = self.outputs(lemma, &values);
        self.push(Task::Try(Goal::first(goal, scope), clauses, 0, 0));
        for _ in 0..MAX_STEPS {
            if self.waiting().next().is_none() {
                self.answer(number, outputs, values.clone())?;
            }
            if !self.step()? {
                if lemma.reach == Reach::Endless {
                    self.own.objections.push(Objection::Exhausted(number));
                } else if !self.has_exited {
                    let relations = &lemma.failure.as_ref()?.relations;
                    self.own
                        .require((number, Part::Failure), relations, &values.sizes);
                }
                return self.own.close();
            }
        }
        None
    }

    /// The tuple of the variables that are unbound when the lemma's goal is called.
    fn outputs(&mut self, lemma: &Lemma, values: &Values) -> Id {
        let cells = lemma.goal.sorts.iter().zip(&values.cells);
        let unbound = cells.filter(|it| it.0.is_none()).map(|it| *it.1);
        self.terms.compound(Atom::COMMA, unbound.collect())
    }

    fn answer(&mut self, number: usize, outputs: Id, mut values: Values) -> Option<()> {
        let lemma = self.own.lemma;
        for (place, form) in lemma.answers.iter().enumerate() {
            if self.fit(form, outputs, &mut values)? {
                self.own.require(
                    (number, Part::Answer(place)),
                    &form.relations,
                    &values.sizes,
                );
                return match lemma.reach {
                    Reach::FirstAnswer => self.own.close(),
                    Reach::Endless | Reach::Whole => Some(()),
                };
            }
        }
        None
    }

    /// The lemma whose form the goal has, by its number.
    fn lemma_for(&mut self, goal: Goal, called: Indicator) -> Option<Option<(usize, Values)>> {
        let (lemmas, written) = (self.own.lemmas, goal.origin.map(|it| it.written));
        let advised = self
            .own
            .lemma
            .uses
            .iter()
            .filter(|it| Some(it.0.view()) == written);
        for number in advised.map(|it| it.1).chain(1..lemmas.len()) {
            let (lemma, mut values) = (lemmas.get(number)?, Values::default());
            if lemma.procedure == (called, goal.scope)
                && self.fit(&lemma.goal, goal.term, &mut values)?
            {
                return Some(Some((number, values)));
            }
        }
        Some(None)
    }

    /// Takes one of the lemma's outcomes.
    fn apply(&mut self, number: usize, mut values: Values) -> Option<bool> {
        let lemma = &self.own.lemmas[number];
        self.own
            .require((number, Part::Goal), &lemma.goal.relations, &values.sizes);
        let count = lemma.answers.len() + usize::from(lemma.failure.is_some());
        let outcome = self.own.choose(|_| (0..count).collect())?;
        let Some(form) = lemma.answers.get(outcome) else {
            self.own
                .assume(&lemma.failure.as_ref()?.relations, &values.sizes)?;
            return Some(false);
        };
        self.offer(Task::Resume(number));
        let outputs = self.outputs(lemma, &values);
        let answer = self.instantiate(form, &mut values)?;
        self.unify(outputs, answer)
    }
}

impl<'a> Checker<'a> for Run<'a, Case<'a>> {
    fn call(&mut self, mut goal: Goal<'a>, called: Indicator, args: &[Id]) -> Option<bool> {
        match (
            meaning(self.problem, called, goal.scope),
            called.name.as_str(),
            args,
        ) {
            (Meaning::Clauses((_, scope), clauses), ..) => {
                goal.scope = scope;
                self.own.writes |= scope == Scope::Library
                    && Record::of(called)
                        .is_some_and(|it| it.is_native && it.effect() != Effect::None);
                if let Some((number, values)) = self.lemma_for(goal, called)? {
                    return self.apply(number, values);
                }
                self.push(Task::Try(goal, clauses, 0, 0));
                Some(true)
            }
            (Meaning::Unknown, ..) => None,
            (_, "call", [closure, extra @ ..]) => self.enter(goal, *closure, extra),
            (_, "phrase", [body, lists @ ..]) => {
                let lists: Option<Vec<_>> = lists.iter().map(|&it| self.expose(it)).collect();
                self.call_nonterminal(goal, &[&[*body], &lists?[..]].concat())
            }
            (_, name, _) => self.builtin(name, args).or_else(|| {
                let call = self.snapshot(goal.term)?;
                self.compute(&call, called)
            }),
        }
    }

    fn unify(&mut self, left: Id, right: Id) -> Option<bool> {
        self.equate(left, right, true)?
    }

    fn resume(&mut self, number: usize) -> Option<bool> {
        match self.own.lemmas[number].reach {
            Reach::Whole => return Some(false),
            Reach::Endless => {}
            Reach::FirstAnswer => self.own.objections.push(Objection::Resumed(number)),
        }
        self.own.close()
    }
}
