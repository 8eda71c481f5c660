//! Prolog's own order of search, on the checkers' terms: control constructs, clauses and meta-calls.
//! What a call, a unification or an error means where terms have unknown parts is up to a [`Checker`].

use std::sync::Arc;

use super::snapshot::Snapshot;
use super::terms::{Id, Mark, Node, Terms};
use crate::analysis::builtins::is_nonterminal;
use crate::analysis::oracle::{self, Computed};
use crate::analysis::{Problem, Scope};
use crate::program::{Body, Clause, Record};
use crate::term::{Atom, Indicator, Symbol, Term};

pub struct Run<'a, Own> {
    pub problem: &'a Problem,
    pub terms: Terms<'a>,
    /// What the checker keeps.
    pub own: Own,
    /// Whether the first goal has had an answer.
    pub has_exited: bool,
    /// Lists of tasks that share their tails: each task comes with the place of the next.
    tasks: Vec<(Task<'a>, Option<usize>)>,
    next: Option<usize>,
    /// The alternative of each is the task in this place, and those after it are newer.
    pub choices: Vec<(Mark, usize)>,
    /// The solutions of each `findall/3` under way.
    pub bags: Vec<Vec<Snapshot>>,
}

/// The first four tell whether the step succeeds.
pub trait Checker<'a> {
    /// Any goal but a control construct.
    fn call(&mut self, goal: Goal<'a>, called: Indicator, args: &[Id]) -> Option<bool>;

    fn unify(&mut self, left: Id, right: Id) -> Option<bool>;

    fn raise(&mut self) -> Option<bool> {
        None
    }

    /// Prolog backtracks to a choice that the checker left with this number.
    fn resume(&mut self, _number: usize) -> Option<bool> {
        None
    }

    /// The term, with what is known of it in place of a parameter.
    fn open(&mut self, id: Id) -> Id {
        id
    }

    /// What was done since there were this many choices leaves a trace, as when a cut follows.
    fn settle(&mut self, _choices: usize) {}

    /// Prolog backtracks, and has this many choices left.
    fn retract(&mut self, _choices: usize) {}
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub term: Id,
    pub scope: Scope,
    pub origin: Option<Origin<'a>>,
    /// How many choices a cut keeps.
    cut: usize,
}

/// Where in a clause a goal comes from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    /// The number that the checker gave to the call that the clause was applied to.
    pub call: usize,
    /// Counted from 0.
    pub clause: usize,
    /// The goal in that clause, or the variable or meta-call there that led to it.
    pub written: Term<'a>,
    is_literal: bool,
}

#[derive(Clone, Copy)]
pub enum Task<'a> {
    Solve(Goal<'a>),
    /// The clauses from the second number on, for the goal of the call with the first.
    Try(Goal<'a>, &'a [Arc<Clause>], usize, usize),
    Unify(Id, Id),
    /// Keep only this many choices.
    Cut(usize),
    /// The end of a soft condition: this choice is to fail.
    Disable(usize),
    /// This is a solution for the `findall/3` that left this choice.
    Collect(Id, usize),
    Gather(Id),
    Resume(usize),
    Succeed,
    Fail,
}

impl<'a> Goal<'a> {
    pub fn first(term: Id, scope: Scope) -> Goal<'a> {
        Goal {
            term,
            scope,
            origin: None,
            cut: 0,
        }
    }

    /// The argument of a control construct that is in this place.
    fn part(mut self, place: usize, args: &[Id]) -> Goal<'a> {
        if let Some(origin) = self.origin.as_mut().filter(|it| it.is_literal) {
            origin.written = origin.written.args().nth(place).unwrap_or(origin.written);
        }
        Goal {
            term: args[place],
            ..self
        }
    }
}

impl<'a, Own> Run<'a, Own>
where
    Self: Checker<'a>,
{
    pub fn new(problem: &'a Problem, terms: Terms<'a>, own: Own) -> Self {
        Run {
            problem,
            terms,
            own,
            has_exited: false,
            tasks: Vec::new(),
            next: None,
            choices: Vec::new(),
            bags: Vec::new(),
        }
    }

    /// Does one task, or backtracks from an answer. False once no choice is left.
    pub fn step(&mut self) -> Option<bool> {
        self.terms.fuel.spend(4)?;
        self.has_exited |= self.next.is_none();
        let task;
        (task, self.next) = self.next.map_or((Task::Fail, None), |it| self.tasks[it]);
        if !self.perform(task)? {
            let Some((mark, alternative)) = self.choices.pop() else {
                return Some(false);
            };
            self.retract(self.choices.len());
            self.terms.undo(mark);
            self.tasks.truncate(alternative + 1);
            self.next = Some(alternative);
        }
        Some(true)
    }

    /// The tasks to come, the next one first.
    pub fn waiting(&self) -> impl Iterator<Item = Task<'a>> {
        std::iter::successors(self.next, |&it| self.tasks[it].1).map(|it| self.tasks[it].0)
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

    pub fn cut(&mut self, keep: usize) {
        self.settle(keep);
        self.choices.truncate(keep);
    }

    /// Whether the task succeeds.
    fn perform(&mut self, task: Task<'a>) -> Option<bool> {
        match task {
            Task::Solve(goal) => return self.solve(goal),
            Task::Try(mut goal, clauses, call, clause) => {
                goal.cut = self.choices.len();
                if clause + 1 < clauses.len() {
                    self.offer(Task::Try(goal, clauses, call, clause + 1));
                }
                let Some(applied) = clauses.get(clause) else {
                    return Some(false);
                };
                let Some(cells) = self.unify_head(applied, goal.term)? else {
                    return Some(false);
                };
                if !applied.is_fact() {
                    let written = applied.body_term();
                    goal.term = self.terms.import(written, &cells)?;
                    goal.origin = Some(Origin {
                        call,
                        clause,
                        written,
                        is_literal: true,
                    });
                    self.push(Task::Solve(goal));
                }
            }
            Task::Unify(left, right) => return self.unify(left, right),
            Task::Cut(keep) => self.cut(keep),
            Task::Disable(choice) => {
                self.settle(choice);
                self.tasks[self.choices[choice].1].0 = Task::Fail;
            }
            Task::Collect(template, choice) => {
                self.settle(choice);
                let solution = self.snapshot(template)?;
                self.bags.last_mut()?.push(solution);
                return Some(false);
            }
            Task::Gather(result) => {
                let mut list = self.terms.compound(Atom::NIL, Vec::new());
                for solution in self.bags.pop()?.iter().rev() {
                    let item = solution.copy(&mut self.terms)?;
                    list = self.terms.compound(Atom::DOT, vec![item, list]);
                }
                return self.unify(result, list);
            }
            Task::Resume(number) => return self.resume(number),
            Task::Succeed => {}
            Task::Fail => return Some(false),
        }
        Some(true)
    }

    fn solve(&mut self, goal: Goal<'a>) -> Option<bool> {
        if self.is_variable(goal.term) {
            return self.enter(goal, goal.term, &[]);
        }
        let (name, args) = self.terms.callable(goal.term)?;
        let part = |place| goal.part(place, &args);
        match (name, args.len()) {
            (Atom::COMMA, 2) => {
                self.push(Task::Solve(part(1)));
                self.push(Task::Solve(part(0)));
            }
            (Atom::SEMICOLON | Atom::BAR, 2) => self.branch(part(0), Task::Solve(part(1))),
            (Atom::ARROW | Atom::SOFT_ARROW, 2) => self.branch(goal, Task::Fail),
            (Atom::CUT, 0) => self.cut(goal.cut),
            (Atom::NOT, 1) if self.hides_control(args[0]) => return None,
            (Atom::NOT, 1) => {
                let keep = self.choices.len();
                self.offer(Task::Succeed);
                self.push(Task::Fail);
                self.push(Task::Cut(keep));
                return self.begin(part(0), args[0], &[]);
            }
            (_, arity) => return self.call(goal, Indicator::new(name, arity as u32), &args),
        }
        Some(true)
    }

    /// The left side of a disjunction, which may be an if-then.
    fn branch(&mut self, mut left: Goal<'a>, right: Task<'a>) {
        let keep = self.choices.len();
        self.offer(right);
        if !self.is_variable(left.term)
            && let Some((arrow @ (Atom::ARROW | Atom::SOFT_ARROW), args)) =
                self.terms.callable(left.term)
            && args.len() == 2
        {
            self.push(Task::Solve(left.part(1, &args)));
            self.push(match arrow {
                Atom::ARROW => Task::Cut(keep),
                _ => Task::Disable(keep),
            });
            left = left.part(0, &args);
            left.cut = keep + 1;
        }
        self.push(Task::Solve(left));
    }

    /// Calls an argument of the goal, with more arguments and with any cut in it kept to itself.
    pub fn enter(&mut self, mut goal: Goal<'a>, closure: Id, extra: &[Id]) -> Option<bool> {
        goal.origin.iter_mut().for_each(|it| it.is_literal = false);
        self.begin(goal, closure, extra)
    }

    fn begin(&mut self, mut goal: Goal<'a>, closure: Id, extra: &[Id]) -> Option<bool> {
        // A goal written out in the library means the library's predicate.
        if self.is_variable(closure) {
            goal.scope = Scope::User;
        }
        let closure = self.open(self.terms.resolve(closure));
        if *self.terms.node(closure) == Node::Unbound {
            return self.raise();
        }
        let (name, args) = self.terms.callable(closure)?;
        goal.term = self.terms.compound(name, [&args, extra].concat());
        goal.cut = self.choices.len();
        if goal.scope == Scope::User && is_control(name) {
            // What its variables are bound to by now counts as written out. If that might be no
            // body, an error might come before its first goal.
            let body = self.snapshot(goal.term)?;
            let goals = Body::new(body.term.view()).ok()?.goals();
            let mut unknown = goals.into_iter().filter_map(Term::as_var);
            unknown
                .all(|var| body.leaves[var as usize].1 == Node::Unbound)
                .then_some(())?;
            goal.term = self.terms.import(body.term.view(), &body.cells())?;
        }
        self.push(Task::Solve(goal));
        Some(true)
    }

    /// Calls a nonterminal, if the lists are sure to pass for lists.
    pub fn call_nonterminal(&mut self, goal: Goal<'a>, args: &[Id]) -> Option<bool> {
        let (name, given) = self.terms.callable(args[0])?;
        let empty = self.terms.compound(Atom::NIL, Vec::new());
        let lists = [args[1], *args.get(2).unwrap_or(&empty)];
        let is_list = |&list: &Id| match self.terms.node(list) {
            Node::Compound(name, args) => (*name, args.len()) == (Atom::DOT, 2),
            node => *node == Node::Unbound || node == self.terms.node(empty),
        };
        let called = Indicator::new(name, given.len() as u32);
        (is_nonterminal(called) && lists.iter().all(is_list)).then_some(())?;
        self.enter(goal, args[0], &lists)
    }

    pub fn find_all(&mut self, goal: Goal<'a>, [template, inner, result]: [Id; 3]) -> Option<bool> {
        let choice = self.choices.len();
        self.bags.push(Vec::new());
        self.offer(Task::Gather(result));
        self.push(Task::Collect(template, choice));
        self.enter(goal, inner, &[])
    }

    /// Offers the machine's own answers to a goal that has no unknown part, and fails into the first.
    pub fn compute(&mut self, call: &Snapshot, called: Indicator) -> Option<bool> {
        let is_computable = Record::of(called).is_some_and(|it| it.is_native && it.is_pure());
        (is_computable && call.unbound().count() == call.leaves.len()).then_some(())?;
        let computed = oracle::compute(&call.term, &self.problem.program);
        self.terms.fuel.spend(oracle::work(&computed))?;
        let Computed::Answers(answers) = computed? else {
            return self.raise();
        };
        let tuple = self.terms.compound(Atom::COMMA, call.cells());
        for answer in self.terms.import_all(&answers)?.into_iter().rev() {
            self.offer(Task::Unify(answer, tuple));
        }
        Some(false)
    }

    pub fn snapshot(&mut self, term: Id) -> Option<Snapshot> {
        Snapshot::new(term, |id| {
            self.terms.fuel.spend(1)?;
            let id = self.open(self.terms.resolve(id));
            Some((id, self.terms.node(id).clone()))
        })
    }

    /// Whether a variable among a body's goals has become a cut or a control construct. Under a
    /// negation, what that means depends on whether the clause was compiled.
    fn hides_control(&self, body: Id) -> bool {
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            if let Some((name, args)) = self.terms.callable(goal)
                && (is_control(name) || name == Atom::CUT)
            {
                if goal != body && self.is_variable(goal) || self.terms.fuel.spend(1).is_none() {
                    return true;
                }
                pending.extend(args);
            }
        }
        false
    }

    /// Whether a goal was a variable when its body was made.
    fn is_variable(&self, goal: Id) -> bool {
        self.terms.resolve(goal) != goal
            || matches!(self.terms.node(goal), Node::Unbound | Node::Parameter(_))
    }

    /// Unifies a clause's head with a goal, and gives the clause's variables if that succeeds. Where
    /// a variable first meets a part of the goal, it needs no occurs check.
    fn unify_head(&mut self, clause: &Clause, goal: Id) -> Option<Option<Vec<Id>>> {
        let mut values = vec![Node::Unbound; clause.term.view().var_bound() as usize];
        let (mut pending, mut left_over) = (vec![(clause.head(), goal)], Vec::new());
        while let Some((part, id)) = pending.pop() {
            self.terms.fuel.spend(1)?;
            match (part.root(), self.terms.node(id)) {
                (&Symbol::Var(var), _) if values[var as usize] == Node::Unbound => {
                    values[var as usize] = Node::Bound(id);
                }
                (Symbol::Var(_), _)
                | (_, Node::Unbound | Node::Parameter(_) | Node::Varying(_)) => {
                    left_over.push((part, id))
                }
                (&Symbol::Struct { name, arity, .. }, Node::Compound(other, args))
                    if (name, arity as usize) == (*other, args.len()) =>
                {
                    pending.extend(part.args().zip(args.iter().copied()));
                }
                (symbol, Node::Constant(constant)) if symbol == constant => {}
                _ => return Some(None),
            }
        }
        let cells: Vec<_> = values.into_iter().map(|it| self.terms.add(it)).collect();
        // All at once, since one part that is sure to fail settles it.
        let parts = left_over.iter().map(|it| self.terms.import(it.0, &cells));
        let sides = [
            parts.collect::<Option<_>>()?,
            left_over.iter().map(|it| it.1).collect(),
        ];
        let [left, right] = sides.map(|it| self.terms.compound(Atom::COMMA, it));
        Some(self.unify(left, right)?.then_some(cells))
    }
}

fn is_control(name: Atom) -> bool {
    matches!(name.as_str(), "," | ";" | "|" | "->" | "*->")
}
