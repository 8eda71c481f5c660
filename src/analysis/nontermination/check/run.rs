//! Prolog's own order of search, with cut, negation and integer arithmetic, one call at a time.
//! It stops at anything that might raise an error, and at any built-in whose outcome is not sure.

use std::rc::Rc;
use std::sync::Arc;

use super::Harmless;
use super::definite::has_cut;
use crate::analysis::builtins::{comparison, is_computable, is_nonterminal};
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::meaning::{Meaning, Procedure, meaning};
use crate::analysis::oracle::{self, Computed};
use crate::analysis::symbolic::{Id, Mark, Node, Terms, evaluate};
use crate::analysis::{Problem, Scope};
use crate::program::{Body, Clause};
use crate::term::{Atom, FlatTerm, Indicator, Term};

/// The largest goal that is put to the oracle.
const MAX_SYMBOLS: usize = 1000;

pub struct Run<'a> {
    problem: &'a Problem,
    pub terms: Terms<'a>,
    /// Every call so far. The last is the selected one.
    pub calls: Vec<Call<'a>>,
    /// Whether the first call has exited.
    pub has_exited: bool,
    /// Lists of tasks that share their tails: each task comes with the place of the next.
    tasks: Vec<(Task<'a>, Option<usize>)>,
    next: Option<usize>,
    choices: Vec<(Mark, Option<usize>)>,
}

pub struct Call<'a> {
    pub goal: Id,
    pub procedure: Procedure,
    pub clauses: &'a [Arc<Clause>],
    /// The clause being tried, counted from 0.
    pub clause: usize,
    /// The call whose clause made this one, and the goal as that clause writes it.
    pub parent: Option<(usize, Term<'a>)>,
}

#[derive(Clone)]
enum Task<'a> {
    Try {
        call: usize,
        clause: usize,
    },
    Solve(Body<'a>, Frame),
    /// The end of a condition: keep only this many choices.
    Commit(usize),
    Unify(Id, Id),
    Fail,
}

/// One use of a clause.
#[derive(Clone)]
struct Frame {
    call: usize,
    variables: Rc<[Id]>,
    /// How many choices a cut keeps.
    cut: usize,
}

impl<'a> Run<'a> {
    /// A run of the user's query.
    pub fn of(problem: &'a Problem, query: &FlatTerm, fuel: &'a Fuel<'a>) -> Option<Run<'a>> {
        let mut terms = Terms::new(fuel);
        let variables = terms.variables(query.view().var_bound());
        let goal = terms.import(query.view(), &variables)?;
        Run::new(problem, terms, goal, Scope::User)
    }

    /// A run with the goal selected.
    pub(super) fn new(
        problem: &'a Problem,
        terms: Terms<'a>,
        goal: Id,
        scope: Scope,
    ) -> Option<Run<'a>> {
        let mut run = Run {
            problem,
            terms,
            calls: Vec::new(),
            has_exited: false,
            tasks: Vec::new(),
            next: None,
            choices: Vec::new(),
        };
        run.call(goal, scope, None)?;
        (!run.calls.is_empty()).then_some(run)
    }

    pub fn selected(&self) -> &Call<'a> {
        &self.calls[self.calls.len() - 1]
    }

    /// Runs on to the next call, through any answers. `None` if there is none, or none is sure.
    pub fn advance(&mut self) -> Option<()> {
        let calls = self.calls.len();
        while self.calls.len() == calls {
            self.terms.fuel.spend(4)?;
            self.has_exited |= self.next.is_none();
            let (task, next) = self
                .next
                .map_or((Task::Fail, None), |it| self.tasks[it].clone());
            self.next = next;
            if !self.perform(task)? {
                let (mark, alternative) = self.choices.pop()?;
                self.terms.undo(mark);
                self.next = alternative;
            }
        }
        Some(())
    }

    /// Whether nothing that waits for the selected goal can cut its choices away or end the query.
    pub fn is_sure_to_backtrack(&self, harmless: &Harmless) -> bool {
        let places = std::iter::successors(self.next, |&place| self.tasks[place].1);
        places.skip(1).all(|place| match &self.tasks[place].0 {
            Task::Solve(body, frame) => {
                let owner = self.calls[frame.call].procedure;
                !has_cut(body) && (harmless.contains(owner) || harmless.allows(body, owner.1))
            }
            _ => false,
        })
    }

    fn push(&mut self, task: Task<'a>) {
        self.tasks.push((task, self.next));
        self.next = Some(self.tasks.len() - 1);
    }

    /// Leaves a choice that does the task, if any, and then what is now waiting.
    fn offer(&mut self, task: Option<Task<'a>>) {
        let waiting = self.next;
        task.into_iter().for_each(|task| self.push(task));
        self.choices.push((self.terms.mark(), self.next));
        self.next = waiting;
    }

    /// Whether the task succeeds.
    fn perform(&mut self, task: Task<'a>) -> Option<bool> {
        match task {
            Task::Try { call, clause } => return self.try_clause(call, clause),
            Task::Solve(body, frame) => return self.solve(body, frame),
            Task::Commit(choices) => self.choices.truncate(choices),
            Task::Unify(left, right) => return self.terms.unify(left, right),
            Task::Fail => return Some(false),
        }
        Some(true)
    }

    fn try_clause(&mut self, call: usize, index: usize) -> Option<bool> {
        let Some(clause) = self.calls[call].clauses.get(index) else {
            return Some(false);
        };
        self.calls[call].clause = index;
        let cut = self.choices.len();
        self.offer(Some(Task::Try {
            call,
            clause: index + 1,
        }));
        let variables: Rc<[Id]> = self.terms.variables(clause.term.view().var_bound()).into();
        let head = self.terms.import(clause.head(), &variables)?;
        let unified = self.terms.unify(head, self.calls[call].goal)?;
        if unified && !clause.is_fact() {
            self.push(Task::Solve(
                clause.body().ok()?,
                Frame {
                    call,
                    variables,
                    cut,
                },
            ));
        }
        Some(unified)
    }

    fn solve(&mut self, body: Body<'a>, frame: Frame) -> Option<bool> {
        let task = |body| Task::Solve(body, frame.clone());
        let (condition, then, otherwise) = match body {
            Body::Goal(written) => {
                let goal = self.terms.import(written, &frame.variables)?;
                let scope = match written.as_var() {
                    Some(_) => Scope::User,
                    None => self.calls[frame.call].procedure.1,
                };
                return self.call(goal, scope, Some((frame.call, written)));
            }
            Body::Cut(_) => return self.perform(Task::Commit(frame.cut)),
            Body::And(parts) => {
                parts.into_iter().rev().for_each(|it| self.push(task(it)));
                return Some(true);
            }
            Body::Or(left, right) => {
                self.offer(Some(task(*right)));
                self.push(task(*left));
                return Some(true);
            }
            Body::If { soft: true, .. } => return None,
            Body::If {
                condition,
                then,
                otherwise,
                ..
            } => (
                condition,
                task(*then),
                Some(otherwise.map_or(Task::Fail, |it| task(*it))),
            ),
            Body::Not(_, goal) => (goal, Task::Fail, None),
        };
        let choices = self.choices.len();
        self.offer(otherwise);
        self.push(then);
        self.push(Task::Commit(choices));
        let cut = choices + 1;
        self.push(Task::Solve(*condition, Frame { cut, ..frame }));
        Some(true)
    }

    fn call(
        &mut self,
        mut goal: Id,
        mut scope: Scope,
        parent: Option<(usize, Term<'a>)>,
    ) -> Option<bool> {
        loop {
            let (name, args) = self.terms.callable(goal)?;
            let called = Indicator::new(name, args.len() as u32);
            match meaning(self.problem, called, scope) {
                Meaning::Clauses(procedure, clauses) => {
                    let (call, clause) = (self.calls.len(), 0);
                    self.push(Task::Try { call, clause });
                    self.calls.push(Call {
                        goal,
                        procedure,
                        clauses,
                        clause,
                        parent,
                    });
                    return Some(true);
                }
                Meaning::Builtin if name == Atom::CALL => {
                    let (name, given) = self.terms.callable(*args.first()?)?;
                    goal = self.terms.compound(name, [&given, &args[1..]].concat());
                    scope = Scope::User;
                }
                Meaning::Builtin if name.as_str() == "phrase" => {
                    (goal, scope) = (self.phrase(&args)?, Scope::User);
                }
                Meaning::Builtin => {
                    let decided = self.builtin(name.as_str(), &args);
                    return decided.or_else(|| self.compute(goal, called));
                }
                Meaning::Unknown => return None,
            }
        }
    }

    /// The call of a nonterminal, if the lists are sure to pass for lists.
    fn phrase(&mut self, args: &[Id]) -> Option<Id> {
        let (name, given) = self.terms.callable(args[0])?;
        let empty = self.terms.compound(Atom::NIL, Vec::new());
        let lists = [args[1], *args.get(2).unwrap_or(&empty)];
        let is_list = |&list: &Id| match self.terms.node(list) {
            Node::Compound(name, args) => (*name, args.len()) == (Atom::DOT, 2),
            node => *node == Node::Unbound || node == self.terms.node(empty),
        };
        (is_nonterminal(Indicator::new(name, given.len() as u32)) && lists.iter().all(is_list))
            .then(|| self.terms.compound(name, [&given[..], &lists].concat()))
    }

    /// Offers the machine's own answers to a goal that has no parameter, and fails into the first.
    fn compute(&mut self, goal: Id, called: Indicator) -> Option<bool> {
        is_computable(called).then_some(())?;
        let call = self.terms.export(goal, MAX_SYMBOLS)?;
        let computed = oracle::compute(&call);
        self.terms.fuel.spend(oracle::work(&computed))?;
        let Computed::Answers(answers) = computed? else {
            return None;
        };
        let variables = self.terms.variables(call.view().var_bound());
        let copy = self.terms.import(call.view(), &variables)?;
        self.terms.unify(copy, goal)?;
        let tuple = self.terms.compound(Atom::COMMA, variables);
        for answer in self.terms.import_all(&answers)?.into_iter().rev() {
            self.offer(Some(Task::Unify(answer, tuple)));
        }
        Some(false)
    }

    fn builtin(&mut self, name: &str, args: &[Id]) -> Option<bool> {
        let terms = &mut self.terms;
        match (name, args) {
            ("is", &[result, expression]) => {
                let value = terms.add(evaluate(terms, expression)?.node());
                terms.unify(result, value)
            }
            (_, &[left, right]) if let Some(holds) = comparison(name) => {
                evaluate(terms, left)?.compare(evaluate(terms, right)?, holds)
            }
            ("==", &[left, right]) => terms.identical(left, right),
            ("\\==", &[left, right]) => terms.identical(left, right).map(|same| !same),
            ("ground", &[term]) => terms.is_ground(term),
            (_, &[term]) => terms.node(term).has_type(name),
            _ => None,
        }
    }
}
