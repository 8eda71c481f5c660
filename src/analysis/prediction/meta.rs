//! The built-ins that call a goal or read a clause.

use std::sync::Arc;

use super::branch::{Bag, Branch};
use super::sketch::Sketch;
use super::stop::{Obstacle, Stop};
use super::task::{Goal, Task};
use crate::analysis::store::{Cell, Id, TooLarge};
use crate::analysis::{Definition, Scope};
use crate::program::Clause;
use crate::program::grammar::translate_body;
use crate::term::{Atom, FlatTerm, Indicator, Symbol};

/// The most symbols in the solutions of an all-solutions call that are kept.
const MAX_BAG: usize = 50_000;

impl<'a> Branch<'a> {
    /// Whether the goal succeeds, if it is one of these built-ins.
    pub fn meta_call(
        &mut self,
        goal: Goal<'a>,
        name: &str,
        args: &[Id],
    ) -> Result<Option<bool>, Stop> {
        match (name, args) {
            ("call", [closure, extra @ ..]) => return self.apply(goal, *closure, extra).map(Some),
            ("phrase", &[body, list, ref rest @ ..]) => {
                let empty = self.store.compound(Atom::NIL, &[]);
                let rest = *rest.first().unwrap_or(&empty);
                return self.phrase(goal, [body, list, rest]).map(Some);
            }
            ("clause", &[head, body]) => return self.clause(goal, head, body).map(Some),
            ("^", [_, _]) => self.enter(self.part(&goal, 1)),
            (":", &[module, closure, ref extra @ ..]) => {
                let (Some((module, _)), Some((called, given))) =
                    (self.store.callable(module), self.store.callable(closure))
                else {
                    return Err(Stop::GiveUp(Obstacle::UnknownGoal, self.location(&goal)));
                };
                let args: Vec<Id> = given.chain(extra.iter().copied()).collect();
                let scope = self
                    .problem
                    .qualified(module.name, Indicator::new(called.name, args.len() as u32));
                let scope = scope
                    .ok_or_else(|| Stop::GiveUp(Obstacle::UnknownGoal, self.location(&goal)))?;
                let (term, literal) = (self.store.compound(called.name, &args), false);
                self.enter(Goal {
                    term,
                    scope,
                    literal,
                    ..self.part(&goal, 1)
                });
            }
            ("findall" | "bagof" | "setof", &[template, _, _, ..]) => {
                // The bindings of free variables, and of a tail, are not followed.
                let is_plain = name == "findall" && args.len() == 3;
                self.incomplete |= !is_plain;
                self.bags.push(Bag {
                    branch: (self.doubts, self.store.narrowings),
                    solutions: is_plain.then(Vec::new),
                    symbols: 0,
                });
                self.offer(Task::Gather(args[2]), false);
                self.push(Task::Collect(template));
                self.sketch.iter_mut().for_each(Sketch::descend);
                self.enter(self.part(&goal, 1));
            }
            ("catch", &[_, ball, _]) => {
                let waiting = self.next;
                self.enter(self.part(&goal, 2));
                self.offer(Task::Guess(ball), true);
                self.next = waiting;
                // Any built-in may raise an error unseen, so no cut may take the recovery away.
                self.doubts += 1;
                self.enter(self.part(&goal, 0));
            }
            _ => return Ok(None),
        }
        Ok(Some(true))
    }

    pub fn collect(&mut self, template: Id) -> Result<(), TooLarge> {
        let Some(bag) = self.bags.last_mut() else {
            return Ok(());
        };
        if bag.branch != (self.doubts, self.store.narrowings) || bag.symbols > MAX_BAG {
            bag.solutions = None;
        }
        if let Some(solutions) = &mut bag.solutions {
            let solution = self.store.detach(template)?;
            bag.symbols += solution.term.symbols().len();
            solutions.push(solution);
        }
        Ok(())
    }

    /// Ends an all-solutions call. If a clause was ever skipped, solutions may be missing.
    pub fn gather(&mut self, result: Id) -> Result<bool, TooLarge> {
        let solutions = self.bags.pop().and_then(|bag| bag.solutions);
        let Some(solutions) = solutions.filter(|_| !self.incomplete) else {
            return self.guess(result, 0, false).map(|()| true);
        };
        let mut list = self.store.compound(Atom::NIL, &[]);
        for solution in solutions.iter().rev() {
            let item = self.store.import(solution.term.view(), &solution.inputs)?;
            list = self.store.compound(Atom::DOT, &[item, list]);
        }
        self.unify(result, list)
    }

    fn apply(&mut self, goal: Goal<'a>, closure: Id, extra: &[Id]) -> Result<bool, Stop> {
        let Some((called, args)) = self.store.callable(closure) else {
            return self.not_callable(&goal, closure);
        };
        let args: Vec<Id> = args.chain(extra.iter().copied()).collect();
        let term = self.store.compound(called.name, &args);
        self.start(goal, term);
        Ok(true)
    }

    /// Calls a term that was made from the first argument of the goal.
    fn start(&mut self, mut goal: Goal<'a>, term: Id) {
        // A goal written out in the library means the library's predicate.
        if !goal.literal || self.part(&goal, 0).written.as_var().is_some() {
            goal.scope = Scope::User;
        }
        (goal.term, goal.literal) = (term, false);
        self.enter(goal);
    }

    fn phrase(&mut self, goal: Goal<'a>, args: [Id; 3]) -> Result<bool, Stop> {
        if self.store.callable(args[0]).is_none() {
            return self.not_callable(&goal, args[0]);
        }
        let (body, cells) = self.store.export(args[0])?;
        let lists = [0, 1].map(|it| Symbol::Var(cells.len() as u32 + it));
        let [before, after] = lists.map(FlatTerm::leaf);
        let Ok(translated) = translate_body(body.view(), before.view(), after.view()) else {
            return Err(Stop::GiveUp(Obstacle::UnknownGoal, self.location(&goal)));
        };
        let cells: Vec<_> = cells.iter().chain(&args[1..]).copied().map(Some).collect();
        let term = self.store.import(translated.view(), &cells)?;
        self.start(goal, term);
        Ok(true)
    }

    fn clause(&mut self, goal: Goal<'a>, head: Id, body: Id) -> Result<bool, Stop> {
        let Some((predicate, _)) = self.store.callable(head) else {
            return self.not_callable(&goal, head);
        };
        // The machine may have stored a body in another form, or may refuse to show it.
        self.incomplete = true;
        let Definition::User(own) = self.problem.definition(predicate, Scope::User) else {
            return Ok(false);
        };
        let rule = |it: &Arc<Clause>| FlatTerm::compound(Atom::NECK, &[it.head(), it.body_term()]);
        let answers: Vec<_> = own.clauses.iter().map(rule).collect();
        let wanted = self.store.compound(Atom::NECK, &[head, body]);
        self.offer_answers(wanted, &answers)?;
        Ok(false)
    }

    pub fn not_callable(&mut self, goal: &Goal, term: Id) -> Result<bool, Stop> {
        match self.store.get(term).1 {
            Cell::Input(_) => Err(Stop::GiveUp(Obstacle::UnknownGoal, self.location(goal))),
            _ => self.raise(),
        }
    }
}
