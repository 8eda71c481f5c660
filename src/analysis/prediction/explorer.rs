//! The depth-first walk of the moded tree: control constructs, calls and clauses.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ancestors::{Call, Check};
use super::branch::Branch;
use super::log::Log;
use super::memo::{Memo, begin_lemma};
use super::sketch::Sketch;
use super::stop::{Obstacle, Stop};
use super::task::{Goal, Task};
use crate::analysis::fuel::Fuel;
use crate::analysis::store::{Cell, Input, Store, TooLarge};
use crate::analysis::{Definition, Problem, Query, Scope};
use crate::loops::tree::Content;
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, Indicator};

/// The most memory that a branch may hold, in cells.
const MAX_BRANCH: usize = 2_000_000;

pub struct Explorer<'a> {
    pub query: &'a Query,
    pub branch: Branch<'a>,
    definitions: FxHashMap<(Indicator, Scope), Definition<'a>>,
    memo: Memo,
    /// The first predicate that was called and is not defined.
    pub undefined: Option<Indicator>,
    /// A clause, and how often it has been applied.
    pub counted: Option<(&'a Clause, usize)>,
    /// While one is kept, no subtree is saved.
    pub log: Option<Log>,
    pub nodes: u64,
}

impl<'a> Explorer<'a> {
    pub fn new(
        problem: &'a Problem,
        query: &'a Query,
        check: Option<Check>,
        fuel: &'a Fuel<'a>,
    ) -> Explorer<'a> {
        Explorer {
            query,
            branch: Branch::new(problem, check, fuel),
            definitions: FxHashMap::default(),
            memo: Memo::default(),
            undefined: None,
            counted: None,
            log: None,
            nodes: 0,
        }
    }

    pub fn walk(&mut self) -> Result<(), Stop> {
        let fuel = self.branch.store.fuel;
        self.walk_while_fuelled().map_err(|stop| match stop {
            Stop::Loop(_) if let Some((constraint, place)) = self.branch.bound.take() => {
                Stop::GiveUp(Obstacle::Waits(constraint), place)
            }
            Stop::GiveUp(..) if fuel.left() == 0 && fuel.is_out_of_time() => {
                Obstacle::OutOfTime.into()
            }
            Stop::GiveUp(..) if fuel.left() == 0 => Obstacle::OutOfFuel.into(),
            _ => stop,
        })
    }

    fn walk_while_fuelled(&mut self) -> Result<(), Stop> {
        let (written, store) = (self.query.goal.view(), &mut self.branch.store);
        let variables = store.variables(written.var_bound());
        for &input in &self.query.inputs {
            store.set(variables + input as usize, Cell::Input(Input::default()));
        }
        let mut task = Some(Task::Solve(Goal {
            term: store.build(written, variables)?,
            written,
            literal: true,
            parent: None,
            scope: Scope::User,
            cut: 0,
            negated: false,
        }));
        while let Some(current) = task {
            if self.branch.store.fuel.spend(1).is_none() || self.branch.size() > MAX_BRANCH {
                return Err(TooLarge.into());
            }
            task = match self.perform(current)? {
                true => self.branch.proceed(),
                false => self.branch.backtrack(),
            };
        }
        Ok(())
    }

    /// Counts a selected goal.
    fn visit(&mut self, goal: &Goal) -> Result<(), TooLarge> {
        self.nodes += 1;
        self.branch.draw_goal(goal.term)
    }

    /// Whether a clause whose head has unified is applied to the call.
    fn admit(
        &mut self,
        call: usize,
        clause: usize,
        source: &Option<Location>,
    ) -> Result<bool, Stop> {
        let branch = &mut self.branch;
        if let Some(sketch) = &mut branch.sketch {
            sketch.label(
                &mut branch.store,
                (clause, source),
                branch.calls[call].selected,
            )?;
        }
        let is_applied = branch
            .calls
            .admit(call, clause, &branch.store, &branch.guards)?;
        if !is_applied {
            branch.incomplete = true;
            branch.draw(Content::Pruned);
        }
        Ok(is_applied)
    }

    /// Whether the task succeeds.
    fn perform(&mut self, task: Task<'a>) -> Result<bool, Stop> {
        match task {
            Task::Solve(goal) => return self.solve(goal),
            Task::Try { call, clause } => return self.try_clauses(call, clause),
            Task::Cut(keep) => self.branch.cut(keep)?,
            Task::Guess(term) => self.branch.guess(term, 0, false)?,
            Task::Succeed => {}
            Task::Fail => return Ok(false),
            Task::Unify(left, right) => return Ok(self.branch.unify(left, right)?),
            Task::Exit {
                call,
                variables,
                doubts,
            } => self.memo.exit(&mut self.branch, call, variables, doubts)?,
            Task::Record(subtree) => {
                self.memo.record(&mut self.branch, subtree);
                return Ok(false);
            }
            Task::Log(place, answer) => {
                if let Some(log) = &mut self.log {
                    log.outcome(&mut self.branch, place, answer)?;
                }
                return Ok(answer.is_some());
            }
            Task::Gather(list) => return Ok(self.branch.gather(list)?),
            Task::Collect(template) => {
                self.branch.collect(template)?;
                return self.perform(Task::Discard);
            }
            Task::Discard => {
                self.branch.draw(Content::Success);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn solve(&mut self, mut goal: Goal<'a>) -> Result<bool, Stop> {
        if goal.literal && goal.written.as_var().is_some() {
            (goal.literal, goal.scope, goal.cut) = (false, Scope::User, self.branch.choices.len());
            self.branch.incomplete |= self.branch.is_delicate(goal.term, true);
        }
        let Some((called, _)) = self.branch.store.callable(goal.term) else {
            return self.branch.not_callable(&goal, goal.term);
        };
        match (called.name, called.arity) {
            (Atom::COMMA, 2) => {
                self.branch.push(Task::Solve(self.branch.part(&goal, 1)));
                self.branch.push(Task::Solve(self.branch.part(&goal, 0)));
            }
            (Atom::SEMICOLON | Atom::BAR, 2) => self.either(
                self.branch.part(&goal, 0),
                Task::Solve(self.branch.part(&goal, 1)),
            ),
            (Atom::ARROW | Atom::SOFT_ARROW, 2) => self.either(goal, Task::Fail),
            (Atom::CUT, 0) => self.branch.cut(goal.cut)?,
            (Atom::NOT, 1) => {
                self.visit(&goal)?;
                let negated = Goal {
                    negated: true,
                    ..self.branch.part(&goal, 0)
                };
                self.condition(negated, Task::Discard, Task::Succeed, false);
            }
            _ => return self.call(goal, called),
        }
        Ok(true)
    }

    /// The left side of a disjunction, which may be an if-then.
    fn either(&mut self, left: Goal<'a>, right: Task<'a>) {
        let is_written_out = !left.literal || left.written.as_var().is_none();
        match self
            .branch
            .store
            .callable(left.term)
            .map(|it| (it.0.name, it.0.arity))
        {
            Some((arrow @ (Atom::ARROW | Atom::SOFT_ARROW), 2)) if is_written_out => {
                let then = Task::Solve(self.branch.part(&left, 1));
                self.condition(
                    self.branch.part(&left, 0),
                    then,
                    right,
                    arrow == Atom::SOFT_ARROW,
                );
            }
            _ => {
                self.branch.offer(right, false);
                self.branch.push(Task::Solve(left));
            }
        }
    }

    /// A soft condition keeps both branches.
    fn condition(&mut self, test: Goal<'a>, then: Task<'a>, otherwise: Task<'a>, soft: bool) {
        let keep = self.branch.choices.len();
        self.branch.offer(otherwise, soft);
        self.branch.push(then);
        if let Task::Discard = then {
            self.branch.sketch.iter_mut().for_each(Sketch::descend);
        }
        if !soft {
            self.branch.push(Task::Cut(keep));
        }
        self.branch.enter(test);
    }

    fn call(&mut self, goal: Goal<'a>, called: Indicator) -> Result<bool, Stop> {
        self.visit(&goal)?;
        let problem = self.branch.problem;
        let definition = self
            .definitions
            .entry((called, goal.scope))
            .or_insert_with(|| problem.modelled(called, goal.scope));
        let (clauses, scope): (&[Arc<Clause>], _) = match *definition {
            Definition::User(own) if own.tabled => {
                return Err(Stop::GiveUp(
                    Obstacle::Tabled(called),
                    self.branch.location(&goal),
                ));
            }
            Definition::User(own) => (&own.clauses, Scope::User),
            Definition::Library(clauses) => (clauses, Scope::Library),
            Definition::Builtin(record) => return self.branch.builtin(goal, record),
            Definition::Undefined => {
                self.undefined.get_or_insert(called);
                return self.branch.raise();
            }
        };
        let lemma = match &mut self.log {
            Some(log) => log
                .call(&mut self.branch, &goal, (called, scope))
                .map(|()| None)?,
            None => self.memo.lemma_key(&mut self.branch, &goal),
        };
        if let Some((digest, variables)) = lemma
            && self
                .memo
                .recall(&mut self.branch, &goal, digest, variables)?
        {
            return Ok(false);
        }
        if self.memo.is_explored(&mut self.branch, &goal) {
            return Ok(false);
        }
        let call = self
            .branch
            .calls
            .select(&mut self.branch.store, goal, clauses, scope)?;
        if let Some((digest, variables)) = lemma {
            begin_lemma(&mut self.branch, digest, variables, call);
        }
        self.try_clauses(call, 0)
    }

    /// Applies the first clause from `first` on that fits and is not skipped.
    fn try_clauses(&mut self, call: usize, first: usize) -> Result<bool, Stop> {
        let Call {
            goal,
            clauses,
            scope,
            ..
        } = self.branch.calls[call];
        let mut fitting = (first..clauses.len())
            .filter(|&it| !self.branch.store.clashes(goal.term, clauses[it].head()));
        let (Some(index), later) = (fitting.next(), fitting.next()) else {
            self.branch.store.fuel.spend(clauses.len() - first);
            return Ok(false);
        };
        self.branch
            .store
            .fuel
            .spend(later.unwrap_or(clauses.len()) - first);
        let cut = self.branch.choices.len();
        if let Some(clause) = later {
            self.branch.offer(Task::Try { call, clause }, false);
        }
        let clause = &clauses[index];
        let variables = self.branch.store.variables(clause.term.view().var_bound());
        let unify =
            |store: &mut Store, step| store.unify_head(clause.head(), variables, goal.term, step);
        if !self.branch.narrow(unify)? || !self.admit(call, index, &clause.location)? {
            return Ok(false);
        }
        if let Some((counted, count)) = &mut self.counted {
            *count += usize::from(std::ptr::eq(*counted, &**clause));
        }
        if !clause.is_fact() {
            let (written, parent) = (clause.body_term(), Some(call));
            let term = self.branch.store.build(written, variables)?;
            let (literal, negated) = (true, false);
            self.branch.push(Task::Solve(Goal {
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
}
