//! Choice points, and what a cut may do to them when the inputs are unknown.
//!
//! A cut removes a choice only if every input that came to the choice also comes to the cut. If
//! the way there only fixed the shape of some inputs, the choice stays for the other shapes. If it
//! passed a test that could have gone either way, the choice stays for all.

use rustc_hash::FxHashMap;

use super::Obstacle;
use super::explorer::{Explorer, Task};
use super::progress::Refuted;
use super::sketch::Sketch;
use super::store::{Cell, Id, Mark, Store};
use crate::term::{Atom, FlatTerm, Symbol};

pub struct Choice<'a> {
    pub alternative: Task<'a>,
    next: Option<usize>,
    mark: Mark,
    /// The lengths of the explorer's tasks, calls, exclusions and guards.
    lengths: [usize; 4],
    doubts: usize,
    narrowings: usize,
    /// Whether some inputs that came here never take the alternative.
    doubtful: bool,
    exclusions: Vec<Exclusion>,
    /// The one comparison that stood between it and a cut.
    refuted: Option<Refuted>,
    /// Its place in the drawing, if one is made.
    node: Option<usize>,
}

/// These inputs do not have these shapes all at once.
pub struct Exclusion {
    inputs: Vec<Id>,
    shapes: FlatTerm,
    /// For each variable of the shapes, the input that it must equal, or none if anything will do.
    fixed: Vec<Option<Id>>,
}

impl<'a> Explorer<'a> {
    /// Leaves a choice that does the alternative and then what is now waiting.
    pub(super) fn offer(&mut self, alternative: Task<'a>, doubtful: bool) {
        self.choices.push(Choice {
            alternative,
            next: self.next,
            mark: self.store.mark(),
            lengths: [
                self.tasks.len(),
                self.calls.len(),
                self.exclusions.len(),
                self.guards.len(),
            ],
            doubts: self.doubts,
            narrowings: self.store.narrowings,
            doubtful,
            exclusions: Vec::new(),
            refuted: None,
            node: self.sketch.as_ref().and_then(Sketch::position),
        });
    }

    /// Goes back to the newest choice, and gives its alternative.
    pub(super) fn backtrack(&mut self) -> Option<Task<'a>> {
        let choice = self.choices.pop()?;
        let [tasks, calls, exclusions, guards] = choice.lengths;
        self.store.undo(choice.mark);
        self.tasks.truncate(tasks);
        self.forget_calls(calls);
        self.exclusions.truncate(exclusions);
        self.exclusions.extend(choice.exclusions);
        self.guards.truncate(guards);
        let step = self.step();
        self.guards.extend(
            choice
                .refuted
                .and_then(|it| it.guard(&mut self.store, step)),
        );
        self.doubts = choice.doubts + usize::from(choice.doubtful);
        self.store.narrowings = choice.narrowings;
        self.next = choice.next;
        if let Some(sketch) = &mut self.sketch {
            sketch.return_to(choice.node);
        }
        Some(choice.alternative)
    }

    /// Cuts back to `keep` choices, as far as that is right for all inputs.
    pub(super) fn cut(&mut self, keep: usize) -> Result<(), Obstacle> {
        let now = (self.doubts, self.store.narrowings);
        let is_certain = |choice: &Choice| (choice.doubts, choice.narrowings) == now;
        while self.choices.len() > keep && self.choices.last().is_some_and(is_certain) {
            self.choices.pop();
        }
        for choice in self.choices.iter_mut().skip(keep) {
            self.store.work += 1;
            choice.doubtful = true;
            if choice.doubts == self.doubts {
                choice
                    .exclusions
                    .push(Exclusion::since(choice.mark, &mut self.store)?);
            } else if (choice.doubts + 1, choice.narrowings) == now
                && let [guard] = &self.guards[choice.lengths[3]..]
            {
                choice.refuted = guard.refute(&mut self.store, choice.mark);
            }
        }
        Ok(())
    }

    /// After an error, the inputs that raised it take none of the choices as they stand.
    pub(super) fn doubt_all_choices(&mut self) {
        self.store.work += self.choices.len();
        self.choices.iter_mut().for_each(|it| it.doubtful = true);
    }

    /// Leaves a choice for each answer, the first on top.
    pub(super) fn offer_answers(&mut self, goal: Id, answers: Vec<Id>) {
        for answer in answers.into_iter().rev() {
            self.offer(Task::Unify(answer, goal), false);
        }
    }

    pub(super) fn unify(&mut self, left: Id, right: Id) -> Result<bool, Obstacle> {
        self.narrow(|store, step| store.unify(left, right, step))
    }

    /// Does a unification, and fails if the inputs would get a shape that a cut has taken away.
    pub(super) fn narrow(
        &mut self,
        unify: impl FnOnce(&mut Store, u32) -> Result<bool, Obstacle>,
    ) -> Result<bool, Obstacle> {
        let (narrowings, step) = (self.store.narrowings, self.step());
        if !unify(&mut self.store, step)? {
            return Ok(false);
        }
        if self.store.narrowings > narrowings {
            for exclusion in &self.exclusions {
                if exclusion.is_violated(&mut self.store)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

impl Exclusion {
    /// Rules out what has been assumed since the mark.
    fn since(mark: Mark, store: &mut Store) -> Result<Exclusion, Obstacle> {
        let mut was_input = FxHashMap::default();
        store.work += store.changes(mark).len();
        for (id, old) in store.changes(mark) {
            was_input
                .entry(*id)
                .or_insert(matches!(old, Cell::Input(_)));
        }
        let is_old_input = |&id: &Id| id < mark.cells && was_input.get(&id).is_none_or(|&it| it);
        let changed = was_input.keys().copied().filter(is_old_input);
        let inputs: Vec<Id> = changed.filter(|&id| store.get(id).0 != id).collect();
        let tuple = store.compound(Atom::COMMA, &inputs);
        let (shapes, variables) = store.export(tuple)?;
        let fixed = variables
            .into_iter()
            .map(|id| Some(id).filter(is_old_input));
        Ok(Exclusion {
            inputs,
            shapes,
            fixed: fixed.collect(),
        })
    }

    fn is_violated(&self, store: &mut Store) -> Result<bool, Obstacle> {
        let mut values = self.fixed.clone();
        let mut pending: Vec<Id> = self.inputs.iter().rev().copied().collect();
        for symbol in &self.shapes.symbols()[1..] {
            let Some(id) = pending.pop() else { break };
            store.work += 1;
            let agrees = match (symbol, store.get(id)) {
                (&Symbol::Var(var), _) => match values[var as usize].replace(id) {
                    Some(earlier) => store.export(earlier)? == store.export(id)?,
                    None => true,
                },
                (_, (id, &Cell::Functor(functor))) => {
                    pending.extend((id + 1..id + 1 + functor.arity as usize).rev());
                    symbol.indicator() == Some(functor)
                }
                (_, (_, Cell::Constant(constant))) => symbol == constant,
                _ => false,
            };
            if !agrees {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
