//! Follows every way in which a goal of a set can run, with Prolog's order, cuts and choice points.
//!
//! A run goes on from a goal until it backtracks out of it. The result is the ways in which it does
//! so: none, if it never comes back. Each way is a case of the unknowns, with the choice points that
//! no cut has taken. `None` means that there may be an error or an effect, or that the fuel is spent.

use std::rc::Rc;

use super::calls::Caller;
use super::database::{Callee, Database, Definition, Meaning};
use super::kind::{Kind, Link};
use super::pattern::Pattern;
use super::terms::{Id, Node, Step, Stuck, Terms, World};
use super::unify::Truth;
use crate::analysis::hang::claim::{Application, Lemma, Promise};
use crate::analysis::hang::stage::Stage;
use crate::machine::Scope;
use crate::term::Atom;

/// Choice points and cases may nest this deep, so the interpreter may recurse.
const MAX_DEPTH: usize = 300;
/// Of more ways back to one choice point than this, what tells them apart is forgotten.
const MAX_WAYS: usize = 12;
/// The choice points at the start. To cut the one stands for cutting the run's own.
const OUTSIDE: usize = 1;

/// Who vouches for recursive calls, and hears of answers.
pub trait Lemmas {
    /// `call` is a tuple of the goal and the store.
    fn cover(&mut self, terms: &mut Terms, callee: Callee, call: Id) -> Option<Application>;

    fn answer(&mut self, terms: &mut Terms, outputs: Id) -> Option<()>;
}

/// What a goal inherits from the body around it.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub scope: Scope,
    /// The choice points that a cut keeps.
    pub cut: usize,
    pub caller: Option<usize>,
}

#[derive(Clone)]
pub(super) enum Task {
    Call(Id, Context),
    Rule(Id, Rc<Definition>, usize, Context),
    Cut(usize),
    Test(Truth),
    Unify(Id, Id),
    /// Gives the outputs of a call the values of an answer of its lemma.
    Apply(Id, Rc<Pattern>),
    Assume(Id, Id),
    Blur(Id),
    /// Goes through what is left of the stored facts that it began with.
    Retract {
        key: usize,
        goal: Id,
        facts: Id,
    },
    Erase {
        key: usize,
        fact: Id,
    },
    Collect(Id),
    Answer(Id),
}

/// A place in the agenda: a task, and all that follow it.
pub(super) type Tasks = usize;

pub(super) enum Next {
    Go(Truth, Tasks),
    Choose(Vec<Tasks>),
    /// One alternative for each answer of a lemma.
    Trust(Promise, Vec<Tasks>),
    FindAll {
        search: Tasks,
        list: Id,
        rest: Tasks,
    },
    /// No run comes here.
    Impossible,
}

#[derive(Clone)]
struct Way {
    world: Rc<World>,
    choices: usize,
    has_answered: bool,
}

pub(super) struct Interpreter<'a, 'b> {
    pub terms: Terms<'a>,
    pub database: &'b mut Database<'a>,
    pub lemmas: &'b mut dyn Lemmas,
    pub callers: Vec<Caller>,
    pub choices: usize,
    agenda: Vec<(Task, Tasks)>,
    has_answered: bool,
    /// The store at the start.
    store: Id,
    /// The copies that the innermost `findall/3` has made, each with its kind.
    bag: Vec<(Id, Kind)>,
    /// How often a run could go more than one way.
    doubts: u64,
    depth: usize,
}

/// The most that the clauses can promise of the goals of a lemma, given all the lemmas.
pub fn explore_lemma(
    database: &mut Database,
    lemmas: &mut dyn Lemmas,
    lemma: &Lemma,
) -> Option<Promise> {
    let Meaning::Rules(definition) = database.meaning(lemma.callee)? else {
        return None;
    };
    let mut run = Interpreter::new(database, lemmas);
    let call = lemma.call.instantiate(&mut run.terms).ok()?;
    let &[goal, store] = &*run.terms.callable(call.root)?.1 else {
        return None;
    };
    let outputs = lemma.call.outputs(&mut run.terms, &call);
    let answer = run.before(Task::Answer(outputs), 0);
    let alternatives = run.rules(goal, &definition, answer).ok()?;
    run.promise(store, &alternatives)
}

/// The same for the goals of a stage, after the answers of the stage before that are in a pattern.
pub fn explore_stage(
    database: &mut Database,
    lemmas: &mut dyn Lemmas,
    stage: &Stage,
    input: Option<&Pattern>,
) -> Option<Promise> {
    let mut run = Interpreter::new(database, lemmas);
    let store = run.initial_store().ok()?;
    let whole = run.terms.import_snapshot(stage.term.view()).ok()?;
    let &[inputs, forgotten, goal, dropped, outputs] = &*run.terms.callable(whole)?.1 else {
        return None;
    };
    // What a snapshot left out may hold the variable that is bound to it.
    if run.database.machine.flags.occurs_check && run.terms.contents(whole).ok()?.has_hidden {
        return None;
    }
    let context = Context {
        scope: stage.scope,
        cut: OUTSIDE - 1,
        caller: None,
    };
    let tasks = [
        input.map_or(Task::Test(Truth::Yes), |it| {
            Task::Apply(inputs, Rc::new(it.clone()))
        }),
        Task::Blur(forgotten),
        Task::Call(goal, context),
        Task::Blur(dropped),
        Task::Answer(outputs),
    ];
    let start = run.sequence(tasks, 0);
    run.promise(store, &[start])
}

impl<'a, 'b> Interpreter<'a, 'b> {
    fn new(database: &'b mut Database<'a>, lemmas: &'b mut dyn Lemmas) -> Interpreter<'a, 'b> {
        database.fuel.spend(40);
        Interpreter {
            terms: Terms::new(database.fuel),
            database,
            lemmas,
            callers: Vec::new(),
            choices: OUTSIDE,
            agenda: vec![(Task::Test(Truth::No), 0)],
            has_answered: false,
            store: 0,
            bag: Vec::new(),
            doubts: 0,
            depth: 0,
        }
    }

    /// A run may change the store only on a way that has no answer and no end.
    fn promise(&mut self, store: Id, alternatives: &[Tasks]) -> Option<Promise> {
        (self.store, self.terms.world_mut().store) = (store, store);
        let ways = self.choose(alternatives)?;
        // A spent fuel may have passed for a test that failed.
        self.terms.fuel.spend(1)?;
        let promises = ways.iter().map(|way| {
            let promise = if way.has_answered {
                Promise::Answers
            } else {
                Promise::Nothing
            };
            (way.world.store == store).then_some(promise)
        });
        promises.min().unwrap_or(Some(Promise::Endless))
    }

    pub fn before(&mut self, task: Task, rest: Tasks) -> Tasks {
        self.agenda.push((task, rest));
        self.agenda.len() - 1
    }

    pub fn sequence<const N: usize>(&mut self, tasks: [Task; N], rest: Tasks) -> Tasks {
        tasks
            .into_iter()
            .rfold(rest, |rest, task| self.before(task, rest))
    }

    fn way(&self) -> Way {
        Way {
            world: self.terms.world.clone(),
            choices: self.choices,
            has_answered: self.has_answered,
        }
    }

    /// Runs some tasks from the state of a way, and undoes their bindings.
    fn follow(&mut self, way: Way, tasks: Tasks) -> Option<Vec<Way>> {
        (self.terms.world, self.choices, self.has_answered) =
            (way.world, way.choices, way.has_answered);
        (self.depth < MAX_DEPTH).then_some(())?;
        let mark = self.terms.mark();
        self.depth += 1;
        let ways = self.solve(tasks);
        self.depth -= 1;
        self.terms.undo(mark);
        ways
    }

    fn solve(&mut self, mut tasks: Tasks) -> Option<Vec<Way>> {
        loop {
            let (mark, (task, rest)) = (self.terms.mark(), self.agenda[tasks].clone());
            tasks = match self.step(task, rest) {
                Ok(Next::Go(Truth::Yes, next)) => next,
                Ok(Next::Go(Truth::No, _)) => return Some(vec![self.way()]),
                Ok(Next::Go(Truth::Maybe, next)) => return self.doubt(next),
                Ok(Next::Choose(only)) if only.len() == 1 => only[0],
                Ok(Next::Choose(alternatives)) => return self.choose(&alternatives),
                Ok(Next::Trust(promise, answers)) => return self.trust(promise, &answers),
                Ok(Next::FindAll { search, list, rest }) => match self.find_all(search)? {
                    Some(found) => self.before(Task::Unify(list, found), rest),
                    None => return Some(Vec::new()),
                },
                Ok(Next::Impossible) => return Some(Vec::new()),
                Err(Stuck::Cases(worlds)) => {
                    self.terms.undo(mark);
                    return self.cases(worlds, tasks);
                }
                Err(Stuck::Unknown) => return None,
            }
        }
    }

    fn step(&mut self, task: Task, rest: Tasks) -> Step<Next> {
        self.terms.spend(4)?;
        let truth = match task {
            Task::Call(goal, context) => return self.call(goal, context, rest),
            Task::Rule(goal, definition, index, context) => {
                return self.rule(goal, &definition.rules[index], context, rest);
            }
            Task::Cut(level) if level < OUTSIDE => return Err(Stuck::Unknown),
            Task::Cut(level) => {
                self.choices = level;
                Truth::Yes
            }
            Task::Test(truth) => truth,
            Task::Unify(a, b) => self.terms.unify(a, b)?,
            Task::Apply(outputs, answer) => {
                let answer = answer.instantiate(&mut self.terms)?.root;
                return Ok(Next::Go(
                    Truth::Yes,
                    self.before(Task::Assume(outputs, answer), rest),
                ));
            }
            Task::Assume(outputs, answer) => return self.assume(outputs, answer, rest),
            Task::Blur(term) => {
                let contents = self.terms.contents(term)?;
                self.terms.blur(&contents.open);
                (!contents.has_hidden)
                    .then_some(Truth::Yes)
                    .ok_or(Stuck::Unknown)?
            }
            Task::Retract { key, goal, facts } => return self.retract(key, goal, facts, rest),
            Task::Erase { key, fact } => self.erase(key, fact)?,
            Task::Collect(template) => {
                let kind = self.terms.kind(template, &mut Vec::new())?;
                self.bag.push((self.terms.copy(template)?, kind));
                Truth::No
            }
            Task::Answer(outputs) if self.terms.world.store == self.store => {
                self.lemmas
                    .answer(&mut self.terms, outputs)
                    .ok_or(Stuck::Unknown)?;
                self.has_answered = true;
                Truth::No
            }
            Task::Answer(_) => return Err(Stuck::Unknown),
        };
        Ok(Next::Go(truth, rest))
    }

    /// Goes on in the cases in which the outputs can have the values of an answer.
    fn assume(&mut self, outputs: Id, answer: Id, rest: Tasks) -> Step<Next> {
        let terms = &mut self.terms;
        let tuples = terms.callable(outputs).zip(terms.callable(answer));
        let ((_, outputs), (_, values)) = tuples.ok_or(Stuck::Unknown)?;
        for (&output, &value) in outputs.iter().zip(&*values) {
            let integers = terms.integer(terms.peek(output)).zip(terms.integer(value));
            let is_possible = match integers {
                Some((a, b)) => {
                    let fuel = terms.fuel;
                    terms
                        .world_mut()
                        .facts
                        .assume_zero(&a.minus(&b), fuel)
                        .is_some()
                }
                None => terms.unify(output, value)? != Truth::No,
            };
            if !is_possible {
                return Ok(Next::Impossible);
            }
        }
        Ok(Next::Go(Truth::Yes, rest))
    }

    /// Tries each alternative in every way in which the one before came back.
    fn choose(&mut self, alternatives: &[Tasks]) -> Option<Vec<Way>> {
        let entry = self.way();
        let (mut open, mut cut) = (vec![entry.clone()], Vec::new());
        for &alternative in alternatives {
            for way in std::mem::take(&mut open) {
                let choices = entry.choices + 1;
                for back in self.follow(Way { choices, ..way }, alternative)? {
                    match back.choices == choices {
                        true => open.push(Way {
                            choices: entry.choices,
                            ..back
                        }),
                        false => cut.push(back),
                    }
                }
            }
            if open.len() > MAX_WAYS {
                open = merged(open, &entry);
            }
        }
        cut.extend(open);
        Some(cut)
    }

    /// Goes on from a test that may have failed.
    fn doubt(&mut self, next: Tasks) -> Option<Vec<Way>> {
        let failed = self.way();
        (self.doubts, self.database.is_exact) = (self.doubts + 1, false);
        let mut ways = self.follow(failed.clone(), next)?;
        ways.retain(|it| (it.choices, it.world.store) != (failed.choices, failed.world.store));
        ways.push(failed);
        Some(ways)
    }

    /// Goes on from any number of answers, each of which is one of these.
    fn trust(&mut self, promise: Promise, answers: &[Tasks]) -> Option<Vec<Way>> {
        let (entry, mut open, mut cut) = (self.way(), Vec::new(), Vec::new());
        let choices = entry.choices + 1;
        self.doubts += 1;
        for &answer in answers {
            for back in self.follow(
                Way {
                    choices,
                    ..entry.clone()
                },
                answer,
            )? {
                match back.choices == choices {
                    // The lemma would go on in a state for which it was not proved.
                    true if back.world.store != entry.world.store => return None,
                    true => open.push(Way {
                        choices: entry.choices,
                        ..back
                    }),
                    false => cut.push(back),
                }
            }
        }
        cut.extend(match promise {
            Promise::Nothing => vec![entry],
            Promise::Answers => merged(open, &entry),
            Promise::Endless => Vec::new(),
        });
        Some(cut)
    }

    /// Follows each case. If they all come back alike, it no longer matters which it was.
    fn cases(&mut self, worlds: Vec<Rc<World>>, tasks: Tasks) -> Option<Vec<Way>> {
        let (entry, mut ways, mut is_even) = (self.way(), Vec::<Way>::new(), true);
        self.doubts += 1;
        for world in worlds {
            let splits = world.splits;
            let back = self.follow(
                Way {
                    world,
                    ..entry.clone()
                },
                tasks,
            )?;
            is_even &= matches!(&back[..], [only] if only.world.splits == splits);
            ways.extend(back);
        }
        let outcome = |way: &Way| (way.choices, way.has_answered, way.world.store);
        let alike = |first: &&Way| ways.iter().all(|it| outcome(it) == outcome(first));
        Some(match ways.first().filter(alike) {
            Some(first) if is_even && first.world.store == entry.world.store => {
                vec![Way {
                    world: entry.world,
                    ..first.clone()
                }]
            }
            _ => ways,
        })
    }

    /// The list of what a search collects, unless it never ends.
    fn find_all(&mut self, search: Tasks) -> Option<Option<Id>> {
        let (entry, doubts, outer) = (self.way(), self.doubts, std::mem::take(&mut self.bag));
        let mut ways = self.choose(&[search])?;
        let bag = std::mem::replace(&mut self.bag, outer);
        ways.iter()
            .all(|it| it.world.store == entry.world.store)
            .then_some(())?;
        let Some(only) = ways.pop() else {
            return Some(None);
        };
        let (terms, is_exact) = (&mut self.terms, doubts == self.doubts);
        (terms.world, self.choices) = (
            if is_exact { only.world } else { entry.world },
            entry.choices,
        );
        let nil = terms.compound(Atom::NIL, &[]);
        let (copies, kinds): (Vec<_>, Vec<_>) = bag.into_iter().unzip();
        Some(Some(match kinds.into_iter().reduce(|a, b| a.union(&b)) {
            Some(kind) if !is_exact => {
                let count = terms.some_integer();
                terms.world_mut().facts.insert(&count);
                terms.add(Node::Run(Link::list(kind), count, nil))
            }
            _ => terms.list(&copies, nil),
        }))
    }
}

/// The ways back to a choice point, with those that left the store alone as one.
fn merged(ways: Vec<Way>, entry: &Way) -> Vec<Way> {
    let (same, mut others): (Vec<_>, Vec<_>) = ways
        .into_iter()
        .partition(|it| it.world.store == entry.world.store);
    let has_answered = same.iter().map(|it| it.has_answered).min();
    others.extend(has_answered.map(|has_answered| Way {
        has_answered,
        ..entry.clone()
    }));
    others
}
