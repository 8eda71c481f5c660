//! The depth-first walk of the moded tree. It keeps only the current branch.

use rustc_hash::FxHashMap;

use super::ancestors::Call;
use super::choices::{Choice, Exclusion};
use super::memo::{Memo, Subtree};
use super::meta::Bag;
use super::progress::Guard;
use super::sketch::Sketch;
use super::store::{Cell, Id, Input, Store};
use super::{Check, Obstacle, Stop};
use crate::analysis::termination::FiniteTree;
use crate::analysis::{Budget, Definition, Problem, Query, Scope};
use crate::loops::tree::Content;
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, Indicator, Term};

/// The budget is polled after this much work.
const POLL_INTERVAL: usize = 20_000;
/// The most memory that a branch may hold, in cells.
const MAX_BRANCH: usize = 2_000_000;
/// A goal made at run time is searched for cuts if it has no more parts than this.
const MAX_BODY: usize = 1000;

pub struct Explorer<'a> {
    pub(super) problem: &'a Problem,
    pub(super) query: &'a Query,
    /// With none, every branch is followed to its end.
    pub(super) check: Option<Check>,
    /// The most work that the walk may take.
    pub(super) fuel: usize,
    budget: Budget,
    pub(super) definitions: FxHashMap<(Indicator, Scope), Definition<'a>>,
    pub(super) store: Store,
    /// Lists of tasks that share their tails: each task comes with the place of the next.
    pub(super) tasks: Vec<(Task<'a>, Option<usize>)>,
    pub(super) next: Option<usize>,
    pub(super) calls: Vec<Call<'a>>,
    /// The symbol strings of the calls, one after another.
    pub(super) strings: Vec<u64>,
    pub(super) choices: Vec<Choice<'a>>,
    pub(super) exclusions: Vec<Exclusion>,
    pub(super) guards: Vec<Guard>,
    /// How many steps of the branch some inputs would not take, apart from narrowings.
    pub(super) doubts: usize,
    /// Whether a clause was skipped or a built-in approximated, so that the tree proves nothing.
    pub(super) incomplete: bool,
    pub(super) bags: Vec<Bag>,
    pub(super) memo: Memo,
    /// The first predicate that was called and is not defined.
    pub(super) undefined: Option<Indicator>,
    /// A clause, and how often it has been applied.
    pub(super) counted: Option<(&'a Clause, usize)>,
    pub(super) nodes: u64,
    /// No call so far has had more ancestors, in the subtrees that were saved either.
    pub(super) depth: usize,
    pub(super) sketch: Option<Sketch<'a>>,
}

#[derive(Clone, Copy)]
pub enum Task<'a> {
    Solve(Goal<'a>),
    /// The clauses of a call, from this one on.
    Try {
        call: usize,
        clause: usize,
    },
    /// Keep only this many choices.
    Cut(usize),
    /// Give this term an unknown value.
    Guess(Id),
    Succeed,
    Fail,
    Unify(Id, Id),
    /// The end of a negation: the solution leads no further.
    Discard,
    /// The end of an all-solutions call: this is a solution, and that the list for all of them.
    Collect(Id),
    Gather(Id),
    /// This call, which was made with so many doubts, has an answer for its lemma.
    Exit {
        call: usize,
        variables: Id,
        doubts: usize,
    },
    Record(Subtree),
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub term: Id,
    /// The goal in its clause, or the variable or meta-call there that it came from.
    pub written: Term<'a>,
    /// Whether `written` has the same structure as `term`.
    pub literal: bool,
    pub parent: Option<usize>,
    pub scope: Scope,
    /// How many choices a cut keeps.
    pub cut: usize,
    pub negated: bool,
}

impl<'a> Explorer<'a> {
    pub fn new(
        problem: &'a Problem,
        query: &'a Query,
        check: Option<Check>,
        budget: &Budget,
    ) -> Explorer<'a> {
        Explorer {
            problem,
            query,
            check,
            fuel: usize::MAX,
            budget: budget.clone(),
            definitions: FxHashMap::default(),
            store: Store::default(),
            tasks: Vec::new(),
            next: None,
            calls: Vec::new(),
            strings: Vec::new(),
            choices: Vec::new(),
            exclusions: Vec::new(),
            guards: Vec::new(),
            doubts: 0,
            incomplete: false,
            bags: Vec::new(),
            memo: Memo::default(),
            undefined: None,
            counted: None,
            nodes: 0,
            depth: 0,
            sketch: None,
        }
    }

    pub(super) fn walk(&mut self) -> Result<(), Stop> {
        let written = self.query.goal.view();
        let variables = self.store.variables(written.var_bound());
        for &input in &self.query.inputs {
            self.store
                .set(variables + input as usize, Cell::Input(Input::default()));
        }
        let mut task = Some(Task::Solve(Goal {
            term: self.store.build(written, variables)?,
            written,
            literal: true,
            parent: None,
            scope: Scope::User,
            cut: 0,
            negated: false,
        }));
        let mut next_poll = 0;
        while let Some(current) = task {
            self.store.work += 1;
            if self.store.work >= next_poll {
                next_poll = self.store.work + POLL_INTERVAL;
                self.poll()?;
            }
            task = match (self.perform(current)?, self.next) {
                (true, Some(place)) => {
                    self.next = self.tasks[place].1;
                    Some(self.tasks[place].0)
                }
                (true, None) => {
                    self.draw(Content::Success);
                    self.backtrack()
                }
                (false, _) => self.backtrack(),
            };
        }
        Ok(())
    }

    /// What the walk claims, if it has come to its end and left nothing out.
    pub(super) fn finite_tree(&self) -> FiniteTree {
        FiniteTree { depth: self.depth }
    }

    fn poll(&self) -> Result<(), Obstacle> {
        if self.budget.is_spent() {
            return Err(Obstacle::OutOfTime);
        }
        if self.store.work > self.fuel {
            return Err(Obstacle::OutOfFuel);
        }
        let records = 6 * self.calls.len() + 2 * self.tasks.len() + 6 * self.choices.len();
        let size = self.store.mark().cells + self.strings.len() / 4 + records;
        (size <= MAX_BRANCH).then_some(()).ok_or(Obstacle::TooLarge)
    }

    /// The stamp for what happens now: no less than any call's on the branch, and less than later ones.
    pub(super) fn step(&self) -> u32 {
        self.calls.len() as u32
    }

    pub(super) fn push(&mut self, task: Task<'a>) {
        self.tasks.push((task, self.next));
        self.next = Some(self.tasks.len() - 1);
    }

    pub(super) fn location(&self, goal: &Goal) -> Option<Location> {
        self.calls[goal.parent?].applied()?.locate(goal.written)
    }

    /// The goal's argument in this place, as a goal.
    pub(super) fn part(&self, goal: &Goal<'a>, place: usize) -> Goal<'a> {
        let written = goal.written.args().nth(place).filter(|_| goal.literal);
        Goal {
            term: self.store.get(goal.term).0 + 1 + place,
            written: written.unwrap_or(goal.written),
            ..*goal
        }
    }

    /// Starts the goal, with any cut in it kept to itself.
    pub(super) fn enter(&mut self, goal: Goal<'a>) {
        self.incomplete |= !goal.literal && self.is_delicate(goal.term, false);
        let cut = self.choices.len();
        self.push(Task::Solve(Goal { cut, ..goal }));
    }

    /// Whether what the goal means may depend on when it is turned into a body: a variable in it
    /// can still become a cut or a condition, or one that `was_variable` has become one.
    fn is_delicate(&self, goal: Id, was_variable: bool) -> bool {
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

    /// Whether the task succeeds.
    fn perform(&mut self, task: Task<'a>) -> Result<bool, Stop> {
        match task {
            Task::Solve(goal) => return self.solve(goal),
            Task::Try { call, clause } => return self.try_clauses(call, clause),
            Task::Cut(keep) => self.cut(keep)?,
            Task::Guess(term) => self.guess(term, 0, false)?,
            Task::Succeed => {}
            Task::Fail => return Ok(false),
            Task::Unify(left, right) => return Ok(self.unify(left, right)?),
            Task::Exit {
                call,
                variables,
                doubts,
            } => self.exit(call, variables, doubts)?,
            Task::Record(subtree) => {
                self.record(subtree);
                return Ok(false);
            }
            Task::Gather(list) => return Ok(self.gather(list)?),
            Task::Collect(template) => {
                self.collect(template)?;
                return self.perform(Task::Discard);
            }
            Task::Discard => {
                self.draw(Content::Success);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn solve(&mut self, mut goal: Goal<'a>) -> Result<bool, Stop> {
        if goal.literal && goal.written.as_var().is_some() {
            (goal.literal, goal.scope, goal.cut) = (false, Scope::User, self.choices.len());
            self.incomplete |= self.is_delicate(goal.term, true);
        }
        let Some((called, _)) = self.store.callable(goal.term) else {
            return self.not_callable(&goal, goal.term);
        };
        match (called.name, called.arity) {
            (Atom::COMMA, 2) => {
                self.push(Task::Solve(self.part(&goal, 1)));
                self.push(Task::Solve(self.part(&goal, 0)));
            }
            (Atom::SEMICOLON | Atom::BAR, 2) => {
                self.branch(self.part(&goal, 0), Task::Solve(self.part(&goal, 1)))
            }
            (Atom::ARROW | Atom::SOFT_ARROW, 2) => self.branch(goal, Task::Fail),
            (Atom::CUT, 0) => self.cut(goal.cut)?,
            (Atom::NOT, 1) => {
                self.visit(&goal)?;
                let negated = Goal {
                    negated: true,
                    ..self.part(&goal, 0)
                };
                self.condition(negated, Task::Discard, Task::Succeed, false);
            }
            _ => return self.call(goal, called),
        }
        Ok(true)
    }

    /// The left side of a disjunction, which may be an if-then.
    fn branch(&mut self, left: Goal<'a>, right: Task<'a>) {
        let is_written_out = !left.literal || left.written.as_var().is_none();
        match self
            .store
            .callable(left.term)
            .map(|it| (it.0.name, it.0.arity))
        {
            Some((arrow @ (Atom::ARROW | Atom::SOFT_ARROW), 2)) if is_written_out => {
                let then = Task::Solve(self.part(&left, 1));
                self.condition(self.part(&left, 0), then, right, arrow == Atom::SOFT_ARROW);
            }
            _ => {
                self.offer(right, false);
                self.push(Task::Solve(left));
            }
        }
    }

    /// A soft condition keeps both branches.
    fn condition(&mut self, test: Goal<'a>, then: Task<'a>, otherwise: Task<'a>, soft: bool) {
        let keep = self.choices.len();
        self.offer(otherwise, soft);
        self.push(then);
        if let Task::Discard = then {
            self.descend();
        }
        if !soft {
            self.push(Task::Cut(keep));
        }
        self.enter(test);
    }
}
