//! A query's whole search in one case of its inputs. `None` means that the proof is rejected.

use std::sync::Arc;

use super::case::Case;
use super::inputs::Snapshot;
use crate::analysis::fuel::Fuel;
use crate::analysis::models::modelled;
use crate::analysis::symbolic::{Id, Mark, Node, Terms};
use crate::analysis::{Definition, Problem, Query, Scope};
use crate::program::Clause;
use crate::term::{Atom, Indicator};

pub struct Run<'a> {
    problem: &'a Problem,
    max_depth: usize,
    pub case: Case,
    pub terms: Terms<'a>,
    /// Lists of tasks that share their tails: each task comes with the place of the next.
    tasks: Vec<(Task<'a>, Option<usize>)>,
    next: Option<usize>,
    /// The alternative of each is the task in this place, and those after it are newer.
    pub choices: Vec<(Mark, usize)>,
    /// The solutions of each `findall/3` under way.
    pub bags: Vec<Vec<Snapshot>>,
}

#[derive(Clone, Copy)]
pub struct Goal {
    pub term: Id,
    pub scope: Scope,
    /// How many choices a cut keeps.
    cut: usize,
    depth: usize,
}

#[derive(Clone, Copy)]
pub enum Task<'a> {
    Solve(Goal),
    Try(Goal, &'a [Arc<Clause>]),
    Unify(Id, Id),
    /// Keep only this many choices.
    Cut(usize),
    /// The end of a soft condition: this choice is to fail.
    Disable(usize),
    /// This is a solution for the `findall/3` that left this choice.
    Collect(Id, usize),
    Gather(Id),
    Succeed,
    Fail,
}

impl<'a> Run<'a> {
    pub fn new(problem: &'a Problem, case: Case, max_depth: usize, fuel: &'a Fuel<'a>) -> Run<'a> {
        Run {
            problem,
            max_depth,
            case,
            terms: Terms::new(fuel),
            tasks: Vec::new(),
            next: None,
            choices: Vec::new(),
            bags: Vec::new(),
        }
    }

    /// Asks for all answers, and gives the case back if that comes to an end.
    pub fn finish(mut self, query: &Query) -> Option<Case> {
        let cell = |var| match query.is_input(var) {
            true => self.new_input(),
            false => self.terms.add(Node::Unbound),
        };
        let cells: Vec<_> = (0..query.goal.view().var_bound()).map(cell).collect();
        let term = self.terms.import(query.goal.view(), &cells)?;
        self.push(Task::Fail);
        self.push(Task::Solve(Goal {
            term,
            scope: Scope::User,
            cut: 0,
            depth: 0,
        }));
        loop {
            self.terms.fuel.spend(4)?;
            let task;
            (task, self.next) = self.tasks[self.next?];
            if !self.perform(task)? {
                let Some((mark, alternative)) = self.choices.pop() else {
                    return Some(self.case);
                };
                self.case.retract(self.choices.len());
                self.terms.undo(mark);
                self.tasks.truncate(alternative + 1);
                self.next = Some(alternative);
            }
        }
    }

    pub fn push(&mut self, task: Task<'a>) {
        self.tasks.push((task, self.next));
        self.next = Some(self.tasks.len() - 1);
    }

    /// Leaves a choice that does the task and then what is now waiting.
    pub fn offer(&mut self, task: Task<'a>) {
        self.choices.push((self.terms.mark(), self.tasks.len()));
        self.tasks.push((task, self.next));
    }

    /// No `catch/3` is followed, so an error ends the query.
    pub fn raise(&mut self) -> Option<bool> {
        self.perform(Task::Cut(0)).map(|_| false)
    }

    /// Whether the task succeeds.
    fn perform(&mut self, task: Task<'a>) -> Option<bool> {
        match task {
            Task::Solve(goal) => return self.solve(goal),
            Task::Try(goal, clauses) => return self.try_clauses(goal, clauses),
            Task::Unify(left, right) => return self.unify(left, right, true),
            Task::Cut(keep) => {
                self.case.settle(keep);
                self.choices.truncate(keep);
            }
            Task::Disable(choice) => {
                self.case.settle(choice);
                self.tasks[self.choices[choice].1].0 = Task::Fail;
            }
            Task::Collect(template, choice) => {
                self.case.settle(choice);
                let solution = self.snapshot(template)?;
                self.bags.last_mut()?.push(solution);
                return Some(false);
            }
            Task::Gather(result) => {
                let mut list = self.terms.compound(Atom::NIL, Vec::new());
                for solution in self.bags.pop()?.iter().rev() {
                    let item = self.copy(solution)?;
                    list = self.terms.compound(Atom::DOT, vec![item, list]);
                }
                return self.unify(result, list, true);
            }
            Task::Succeed => {}
            Task::Fail => return Some(false),
        }
        Some(true)
    }

    fn solve(&mut self, goal: Goal) -> Option<bool> {
        if self.is_variable(goal.term) {
            return self.enter(goal, goal.term, &[]);
        }
        let (name, args) = self.terms.callable(goal.term)?;
        let part = |term| Task::Solve(Goal { term, ..goal });
        match (name, &args[..]) {
            (Atom::COMMA, &[left, right]) => {
                self.push(part(right));
                self.push(part(left));
            }
            (Atom::SEMICOLON | Atom::BAR, &[left, right]) => self.branch(goal, left, part(right)),
            (Atom::ARROW | Atom::SOFT_ARROW, [_, _]) => self.branch(goal, goal.term, Task::Fail),
            (Atom::CUT, []) => self.push(Task::Cut(goal.cut)),
            (Atom::NOT, &[negated]) => {
                let keep = self.choices.len();
                self.offer(Task::Succeed);
                self.push(Task::Fail);
                self.push(Task::Cut(keep));
                return self.enter(goal, negated, &[]);
            }
            _ => {
                let called = Indicator::new(name, args.len() as u32);
                let (clauses, scope) = match modelled(self.problem, called, goal.scope) {
                    Definition::User(own) if own.tabled => return None,
                    Definition::User(own) => (&own.clauses[..], Scope::User),
                    Definition::Library(clauses) => (clauses, Scope::Library),
                    Definition::Builtin(class) => return self.builtin(goal, called, &args, class),
                    Definition::Undefined => return self.raise(),
                };
                (goal.depth <= self.max_depth).then_some(())?;
                self.push(Task::Try(Goal { scope, ..goal }, clauses));
            }
        }
        Some(true)
    }

    /// The left side of a disjunction, which may be an if-then.
    fn branch(&mut self, mut goal: Goal, left: Id, right: Task<'a>) {
        let keep = self.choices.len();
        self.offer(right);
        goal.term = left;
        if !self.is_variable(left)
            && let Some((arrow @ (Atom::ARROW | Atom::SOFT_ARROW), args)) =
                self.terms.callable(left)
            && let [condition, term] = args[..]
        {
            self.push(Task::Solve(Goal { term, ..goal }));
            self.push(if arrow == Atom::ARROW {
                Task::Cut(keep)
            } else {
                Task::Disable(keep)
            });
            (goal.term, goal.cut) = (condition, keep + 1);
        }
        self.push(Task::Solve(goal));
    }

    fn try_clauses(&mut self, goal: Goal, clauses: &'a [Arc<Clause>]) -> Option<bool> {
        let Some((clause, later)) = clauses.split_first() else {
            return Some(false);
        };
        let cut = self.choices.len();
        if !later.is_empty() {
            self.offer(Task::Try(goal, later));
        }
        let Some(cells) = self.unify_head(clause, goal.term)? else {
            return Some(false);
        };
        if !clause.is_fact() {
            let (term, depth) = (
                self.terms.import(clause.body_term(), &cells)?,
                goal.depth + 1,
            );
            self.push(Task::Solve(Goal {
                term,
                cut,
                depth,
                ..goal
            }));
        }
        Some(true)
    }

    /// Calls an argument of the goal, with more arguments and with any cut in it kept to itself.
    pub fn enter(&mut self, mut goal: Goal, closure: Id, extra: &[Id]) -> Option<bool> {
        // A goal written out in the library means the library's predicate.
        if self.is_variable(closure) {
            goal.scope = Scope::User;
        }
        let closure = self.open(closure);
        if *self.terms.node(closure) == Node::Unbound {
            return self.raise();
        }
        let (name, args) = self.terms.callable(closure)?;
        (goal.term, goal.cut) = (
            self.terms.compound(name, [&args, extra].concat()),
            self.choices.len(),
        );
        // What its variables are bound to by now counts as written out.
        let controls = [
            Atom::COMMA,
            Atom::SEMICOLON,
            Atom::BAR,
            Atom::ARROW,
            Atom::SOFT_ARROW,
        ];
        if goal.scope == Scope::User && controls.contains(&name) {
            let body = self.snapshot(goal.term)?;
            goal.term = self.terms.import(body.term.view(), &body.cells())?;
        }
        self.push(Task::Solve(goal));
        Some(true)
    }

    /// Whether a goal was a variable when its body was made.
    fn is_variable(&self, goal: Id) -> bool {
        self.terms.resolve(goal) != goal
            || matches!(self.terms.node(goal), Node::Unbound | Node::Parameter(_))
    }
}
