//! The depth-first walk of the moded tree. It keeps only the current branch.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ancestors::Call;
use super::builtins::MODELS;
use super::choices::{Choice, Exclusion};
use super::sketch::Sketch;
use super::store::{Cell, Id, Input, Store};
use super::{Obstacle, Pruning, Stop};
use crate::analysis::{Budget, Definition, Outcome, Problem, Query, Scope, Verdict};
use crate::loops::tree::{Content, Tree};
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, Indicator, Term};

/// The budget is polled after this much work.
const POLL_INTERVAL: usize = 20_000;
/// The most cells and symbols that a branch may hold.
const MAX_BRANCH: usize = 8_000_000;

pub struct Explorer<'a> {
    problem: &'a Problem,
    pub(super) query: &'a Query,
    pub(super) repetitions: usize,
    pub(super) pruning: Pruning,
    budget: &'a Budget,
    definitions: FxHashMap<(Indicator, Scope), Definition<'a>>,
    pub(super) store: Store,
    /// Lists of tasks that share their tails: each task comes with the place of the next.
    pub(super) tasks: Vec<(Task<'a>, Option<usize>)>,
    pub(super) next: Option<usize>,
    pub(super) calls: Vec<Call<'a>>,
    /// The symbol strings of the calls, one after another.
    pub(super) strings: Vec<u64>,
    pub(super) choices: Vec<Choice<'a>>,
    pub(super) exclusions: Vec<Exclusion>,
    /// How many steps of the branch some inputs would not take, apart from narrowings.
    pub(super) doubts: usize,
    /// Whether a clause was skipped or a built-in approximated, so that the tree proves nothing.
    pub(super) incomplete: bool,
    pub(super) may_catch: bool,
    pub(super) nodes: u64,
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
    /// The end of a negation or an all-solutions call: the solution leads no further.
    Discard,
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
        repetitions: usize,
        pruning: Pruning,
        budget: &'a Budget,
    ) -> Explorer<'a> {
        Explorer {
            problem,
            query,
            repetitions,
            pruning,
            budget,
            definitions: FxHashMap::default(),
            store: Store::default(),
            tasks: Vec::new(),
            next: None,
            calls: Vec::new(),
            strings: Vec::new(),
            choices: Vec::new(),
            exclusions: Vec::new(),
            doubts: 0,
            incomplete: false,
            may_catch: false,
            nodes: 0,
            sketch: None,
        }
    }

    pub fn verdict(&mut self) -> Verdict {
        let mut verdict = Verdict::unknown(self.query);
        let repetitions = self.repetitions;
        let (outcome, explanation) = match self.walk() {
            Ok(()) | Err(Stop::Ends) if self.incomplete => (
                Outcome::PredictedTerminating,
                format!(
                    "wherever a goal recurs {repetitions} times, an input shrinks at each round"
                ),
            ),
            Ok(()) => (Outcome::Terminating, "the moded tree is finite".into()),
            Err(Stop::Ends) => (
                Outcome::Terminating,
                "every such query raises an error or halts".into(),
            ),
            Err(Stop::Loop(repeating)) => {
                verdict.witness = self.example().ok();
                verdict.chain = self.chain(&repeating).unwrap_or_default();
                let words = "goals in a chain apply the same clause, and no input shrinks from one to the next";
                (
                    Outcome::PredictedNonTerminating,
                    format!("{repetitions} {words}"),
                )
            }
            Err(Stop::GiveUp(obstacle, location)) => {
                (verdict.reason, verdict.location) = (Some(obstacle.to_string()), location);
                (Outcome::Unknown, String::new())
            }
        };
        verdict
            .explanation
            .extend(Some(explanation).filter(|it| !it.is_empty()));
        if self.store.occurs_check_failed {
            let note = "this assumes the occurs check, which failed on the way: without it a cyclic term is built";
            verdict.explanation.push(note.into());
        }
        Verdict {
            outcome,
            method: Some("predict"),
            repetitions: Some(repetitions),
            nodes: Some(self.nodes),
            ..verdict
        }
    }

    pub fn tree(mut self) -> Tree {
        self.sketch = Some(Sketch::new(&self.problem.operators));
        let (stop, Some(mut sketch)) = (self.walk(), self.sketch) else {
            return Tree::default();
        };
        if let Err(Stop::Loop(calls)) = &stop {
            sketch.mark_loop(calls);
        }
        sketch.finish(matches!(stop, Err(Stop::GiveUp(..))))
    }

    fn walk(&mut self) -> Result<(), Stop> {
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

    fn poll(&self) -> Result<(), Obstacle> {
        if self.budget.is_spent() {
            return Err(Obstacle::OutOfTime);
        }
        let size = self.store.mark().cells + self.strings.len();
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

    /// The goal, with any cut in it kept to itself.
    pub(super) fn opaque(&self, goal: Goal<'a>) -> Task<'a> {
        Task::Solve(Goal {
            cut: self.choices.len(),
            ..goal
        })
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
    pub(super) fn condition(
        &mut self,
        test: Goal<'a>,
        then: Task<'a>,
        otherwise: Task<'a>,
        soft: bool,
    ) {
        let keep = self.choices.len();
        self.offer(otherwise, soft);
        self.push(then);
        if let (Task::Discard, Some(sketch)) = (then, &mut self.sketch) {
            sketch.descend();
        }
        if !soft {
            self.push(Task::Cut(keep));
        }
        self.push(self.opaque(test));
    }

    fn call(&mut self, goal: Goal<'a>, called: Indicator) -> Result<bool, Stop> {
        self.visit(&goal)?;
        let problem = self.problem;
        let definition = self
            .definitions
            .entry((called, goal.scope))
            .or_insert_with(|| {
                match (problem.definition(called, goal.scope), MODELS.get(called)) {
                    (Definition::Builtin(_), Some(model)) => Definition::Library(&model.clauses),
                    (Definition::Undefined, Some(model)) if goal.scope == Scope::Library => {
                        Definition::Library(&model.clauses)
                    }
                    (definition, _) => definition,
                }
            });
        let (clauses, scope): (&[Arc<Clause>], _) = match *definition {
            Definition::User(own) if own.tabled => {
                return Err(Stop::GiveUp(Obstacle::Tabled(called), self.location(&goal)));
            }
            Definition::User(own) => (&own.clauses, Scope::User),
            Definition::Library(clauses) => (clauses, Scope::Library),
            Definition::Builtin(class) => return self.builtin(goal, called, class),
            Definition::Undefined => return self.raise(),
        };
        let call = self.select(goal, clauses, scope)?;
        self.try_clauses(call, 0)
    }

    /// Applies the first clause from `first` on that fits and is not skipped.
    fn try_clauses(&mut self, call: usize, first: usize) -> Result<bool, Stop> {
        let Call {
            goal,
            clauses,
            scope,
            ..
        } = self.calls[call];
        let mut fitting =
            (first..clauses.len()).filter(|&it| !self.clashes(goal.term, clauses[it].head()));
        let (Some(index), later) = (fitting.next(), fitting.next()) else {
            self.store.work += clauses.len() - first;
            return Ok(false);
        };
        self.store.work += later.unwrap_or(clauses.len()) - first;
        let cut = self.choices.len();
        if let Some(clause) = later {
            self.offer(Task::Try { call, clause }, false);
        }
        let clause = &clauses[index];
        let variables = self.store.variables(clause.term.view().var_bound());
        let head = self.store.build(clause.head(), variables)?;
        if !self.unify(head, goal.term)? || !self.admit(call, index)? {
            return Ok(false);
        }
        if !clause.is_fact() {
            let (written, parent) = (clause.body_term(), Some(call));
            let term = self.store.build(written, variables)?;
            let (literal, negated) = (true, false);
            self.push(Task::Solve(Goal {
                term,
                written,
                literal,
                parent,
                scope,
                cut,
                negated,
            }));
        }
        Ok(true)
    }

    /// Whether some argument's first symbol already rules the head out.
    fn clashes(&self, goal: Id, head: Term) -> bool {
        let mut args = head.args().zip(self.store.get(goal).0 + 1..);
        args.any(|(written, arg)| match self.store.get(arg).1 {
            _ if written.as_var().is_some() => false,
            Cell::Constant(constant) => constant != written.root(),
            Cell::Functor(functor) => written.indicator() != Some(*functor),
            _ => false,
        })
    }
}
