//! The current branch of the moded tree, its choices, and what a cut may do to them when the inputs are unknown.
//!
//! A cut removes a choice only if every input that came to the choice also comes to the cut. If
//! the way there only fixed the shape of some inputs, the choice stays for the other shapes. If it
//! passed a test that could have gone either way, the choice stays for all.

use super::ancestors::{Calls, Check};
use super::exclusion::Exclusion;
use super::progress::{Guard, Refuted};
use super::sketch::Sketch;
use super::stop::Stop;
use super::task::{Goal, Task};
use crate::analysis::Problem;
use crate::analysis::fuel::Fuel;
use crate::analysis::oracle::{self, Computed};
use crate::analysis::store::{Cell, Detached, Id, Input, Mark, Store, TooLarge};
use crate::loops::tree::Content;
use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Indicator};

/// The most symbols in a term.
const MAX_SYMBOLS: usize = 200_000;
/// A goal made at run time is searched for cuts if it has no more parts than this.
const MAX_BODY: usize = 1000;

pub struct Branch<'a> {
    pub problem: &'a Problem,
    pub store: Store<'a>,
    /// Lists of tasks that share their tails: each task comes with the place of the next.
    tasks: Vec<(Task<'a>, Option<usize>)>,
    pub next: Option<usize>,
    pub calls: Calls<'a>,
    pub choices: Vec<Choice<'a>>,
    pub exclusions: Vec<Exclusion>,
    pub guards: Vec<Guard>,
    /// The sides of each `dif/2` that waits.
    differences: Vec<[Id; 2]>,
    /// The first constraint that was left waiting and may end a loop, and its place.
    pub bound: Option<(Indicator, Option<Location>)>,
    /// How many steps of the branch some inputs would not take, apart from narrowings.
    pub doubts: usize,
    /// Whether a clause was skipped or a built-in approximated, so that the tree proves nothing.
    pub incomplete: bool,
    pub bags: Vec<Bag>,
    pub sketch: Option<Sketch<'a>>,
}

/// An all-solutions call under way.
pub struct Bag {
    /// The doubts and narrowings at the call. A solution with no more is one for every input.
    pub branch: (usize, usize),
    /// `None` once they depend on the inputs.
    pub solutions: Option<Vec<Detached>>,
    pub symbols: usize,
}

pub struct Choice<'a> {
    pub alternative: Task<'a>,
    next: Option<usize>,
    mark: Mark,
    /// The lengths of the tasks, calls, exclusions, guards and differences.
    lengths: [usize; 5],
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

impl<'a> Branch<'a> {
    pub fn new(problem: &'a Problem, check: Option<Check>, fuel: &'a Fuel<'a>) -> Branch<'a> {
        let mut calls = Calls::default();
        calls.check = check;
        Branch {
            problem,
            store: Store::new(fuel, MAX_SYMBOLS),
            tasks: Vec::new(),
            next: None,
            calls,
            choices: Vec::new(),
            exclusions: Vec::new(),
            guards: Vec::new(),
            differences: Vec::new(),
            bound: None,
            doubts: 0,
            incomplete: false,
            bags: Vec::new(),
            sketch: None,
        }
    }

    /// The memory that it holds, in cells.
    pub fn size(&self) -> usize {
        let records = 6 * self.calls.len() + 2 * self.tasks.len() + 6 * self.choices.len();
        self.store.mark().cells + self.calls.strings.len() / 4 + records
    }

    pub fn waiting(&self) -> impl Iterator<Item = Task<'a>> {
        listed(&self.tasks, self.next)
    }

    /// Takes the first task that waits. With none the branch is an answer, and the walk backtracks.
    pub fn proceed(&mut self) -> Option<Task<'a>> {
        let Some(place) = self.next else {
            self.draw(Content::Success);
            return self.backtrack();
        };
        self.next = self.tasks[place].1;
        Some(self.tasks[place].0)
    }

    pub fn draw(&mut self, leaf: Content) {
        if let Some(sketch) = &mut self.sketch {
            sketch.add(leaf);
        }
    }

    pub fn draw_goal(&mut self, goal: Id) -> Result<(), TooLarge> {
        let (place, waiting) = (self.calls.len(), listed(&self.tasks, self.next));
        let sketch = self.sketch.as_mut();
        sketch.map_or(Ok(()), |it| {
            it.visit(&mut self.store, (goal, place), waiting)
        })
    }

    /// The stamp for what happens now: no less than any call's on the branch, and less than later ones.
    pub fn step(&self) -> u32 {
        self.calls.len() as u32
    }

    pub fn push(&mut self, task: Task<'a>) {
        self.tasks.push((task, self.next));
        self.next = Some(self.tasks.len() - 1);
    }

    pub fn location(&self, goal: &Goal) -> Option<Location> {
        self.calls[goal.parent?].applied()?.locate(goal.written)
    }

    /// The goal's argument in this place, as a goal.
    pub fn part(&self, goal: &Goal<'a>, place: usize) -> Goal<'a> {
        let written = goal.written.args().nth(place).filter(|_| goal.literal);
        Goal {
            term: self.store.get(goal.term).0 + 1 + place,
            written: written.unwrap_or(goal.written),
            ..*goal
        }
    }

    /// Starts the goal, with any cut in it kept to itself.
    pub fn enter(&mut self, goal: Goal<'a>) {
        self.incomplete |= !goal.literal && self.is_delicate(goal.term, false);
        let cut = self.choices.len();
        self.push(Task::Solve(Goal { cut, ..goal }));
    }

    /// Whether what the goal means may depend on when it is turned into a body: a variable in it
    /// can still become a cut or a condition, or one that `was_variable` has become one.
    pub fn is_delicate(&self, goal: Id, was_variable: bool) -> bool {
        let mut pending = vec![goal];
        for count in 0..MAX_BODY {
            let Some(part) = pending.pop() else {
                return false;
            };
            match self.store.callable(part).map(|it| (it.0.parts(), it.1)) {
                Some((("->" | "*->", 2), _)) if was_variable && count == 0 => return true,
                Some((("!", 0), _)) if was_variable => return true,
                Some((("," | ";" | "|" | "->" | "*->", 2), args)) => pending.extend(args),
                Some(_) => {}
                None => return count > 0,
            }
        }
        true
    }

    /// Leaves a choice that does the alternative and then what is now waiting.
    pub fn offer(&mut self, alternative: Task<'a>, doubtful: bool) {
        self.choices.push(Choice {
            alternative,
            next: self.next,
            mark: self.store.mark(),
            lengths: [
                self.tasks.len(),
                self.calls.len(),
                self.exclusions.len(),
                self.guards.len(),
                self.differences.len(),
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
    pub fn backtrack(&mut self) -> Option<Task<'a>> {
        let choice = self.choices.pop()?;
        let [tasks, calls, exclusions, guards, differences] = choice.lengths;
        self.differences.truncate(differences);
        self.store.undo(choice.mark);
        self.tasks.truncate(tasks);
        self.calls.truncate(calls);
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
    pub fn cut(&mut self, keep: usize) -> Result<(), TooLarge> {
        let now = (self.doubts, self.store.narrowings);
        let is_certain = |choice: &Choice| (choice.doubts, choice.narrowings) == now;
        while self.choices.len() > keep && self.choices.last().is_some_and(is_certain) {
            self.choices.pop();
        }
        for choice in self.choices.iter_mut().skip(keep) {
            self.store.fuel.spend(1);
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

    /// Leaves a choice for each answer, the first on top.
    pub fn offer_answers(&mut self, goal: Id, answers: &[FlatTerm]) -> Result<(), TooLarge> {
        for answer in answers.iter().rev() {
            let answer = self.store.import(answer.view(), &[])?;
            self.offer(Task::Unify(answer, goal), false);
        }
        Ok(())
    }

    /// Offers the exact answers of a built-in with no effects, and fails into the first.
    pub fn compute(&mut self, goal: Id) -> Result<Option<bool>, Stop> {
        let (term, cells) = self.store.export(goal)?;
        let is_input = |&cell: &Id| matches!(self.store.get(cell).1, Cell::Input(_));
        if cells.iter().any(is_input) {
            return Ok(None);
        }
        let computed = oracle::compute(&term, &self.problem.program);
        self.store.fuel.spend(oracle::work(&computed));
        match computed {
            None => Ok(None),
            Some(Computed::Error) => self.raise().map(Some),
            Some(Computed::Answers(answers)) => {
                let variables = self.store.compound(Atom::COMMA, &cells);
                self.offer_answers(variables, &answers)?;
                Ok(Some(false))
            }
        }
    }

    /// An error ends the query for the inputs that come here. The others go on.
    pub fn raise(&mut self) -> Result<bool, Stop> {
        if self.doubts == 0 && self.store.narrowings == 0 {
            return Err(Stop::Ends);
        }
        // The inputs that raised it take none of the choices as they stand.
        self.store.fuel.spend(self.choices.len());
        self.choices.iter_mut().for_each(|it| it.doubtful = true);
        Ok(false)
    }

    /// Makes inputs of a term's variables, as new as the newest part that it already has.
    /// Unless they are sure to become ground, the tree no longer proves anything.
    pub fn guess(&mut self, term: Id, mut stamp: u32, is_sure: bool) -> Result<(), TooLarge> {
        let mut unbound = Vec::new();
        self.store.walk(term, |store, id| match store.get(id).1 {
            Cell::Free => unbound.push(id),
            Cell::Input(input) => stamp = stamp.max(input.stamp),
            _ => {}
        })?;
        self.doubts += 1;
        self.incomplete |= !is_sure && !unbound.is_empty();
        for var in unbound {
            self.store.set(
                var,
                Cell::Input(Input {
                    stamp,
                    quantity: None,
                }),
            );
        }
        Ok(())
    }

    pub fn unify(&mut self, left: Id, right: Id) -> Result<bool, TooLarge> {
        self.narrow(|store, step| store.unify(left, right, step))
    }

    /// Does a unification, and fails if the inputs would get a shape that a cut has taken away.
    pub fn narrow(
        &mut self,
        unify: impl FnOnce(&mut Store, u32) -> Result<bool, TooLarge>,
    ) -> Result<bool, TooLarge> {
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
        // A constraint that is not followed may refuse any binding.
        self.doubts += usize::from(self.bound.is_some());
        for index in 0..self.differences.len() {
            if self.are_identical(self.differences[index])? == Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `dif/2`
    pub fn differ(&mut self, sides: [Id; 2]) -> Result<bool, TooLarge> {
        let identical = self.are_identical(sides)?;
        if identical.is_none() {
            self.doubts += 1;
            self.differences.push(sides);
        }
        Ok(identical != Some(true))
    }

    /// `None` if that depends on the inputs or on later bindings.
    fn are_identical(&mut self, [left, right]: [Id; 2]) -> Result<Option<bool>, TooLarge> {
        let (mark, narrowings, step) = (self.store.mark(), self.store.narrowings, self.step());
        let unifies = self.store.unify(left, right, step)?;
        let is_decided = !unifies || self.store.changes(mark).is_empty();
        self.store.undo(mark);
        self.store.narrowings = narrowings;
        Ok(is_decided.then_some(unifies))
    }
}

fn listed<'a>(
    tasks: &[(Task<'a>, Option<usize>)],
    first: Option<usize>,
) -> impl Iterator<Item = Task<'a>> {
    std::iter::successors(first, |&it| tasks[it].1).map(|it| tasks[it].0)
}
