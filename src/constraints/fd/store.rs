//! Running propagators until none can narrow a domain.
//!
//! After Schulte and Stuckey, *Efficient constraint propagation engines* (2008): propagators wait
//! for kinds of event, run in order of cost, and say whether they have reached their own fixpoint.

use std::collections::VecDeque;

use super::int::Int;
use super::propagators::{Kind, Scratch};
use super::variable::{Event, Var};
use crate::machine::{Block, Cell, Exception, Machine, Result, Type};
use crate::term::atom;

/// The constraints cannot hold, or else [`Store::check`] has kept an exception.
pub struct Failed;

pub type Step<T = ()> = std::result::Result<T, Failed>;

#[inline]
pub fn require(holds: bool) -> Step {
    if holds { Ok(()) } else { Err(Failed) }
}

/// What a propagator says after a run.
#[derive(PartialEq)]
pub enum Status {
    /// It holds whatever values are taken, or another has taken its place.
    Entailed,
    /// Another run would change nothing.
    Stable,
    /// If this run changed something, so might another.
    Unstable,
}

/// When a propagator runs.
#[derive(Clone, Copy)]
pub enum Priority {
    Cheap,
    Linear,
    Costly,
    /// For each of its variables that is fixed, before all others and without a queue.
    Immediate,
}

/// A block with a state, a [`Kind`], and then the kind's own fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Propagator(pub Block);

/// Holds the priority of an idle propagator.
const STATE: usize = 0;
const KIND: usize = 1;
const OWN: usize = 2;
const QUEUED: Cell = Cell::small(-1);
const DEAD: Cell = Cell::small(-2);
const IMMEDIATE: Cell = Cell::small(Priority::Immediate as i64);

/// After this many runs the machine gets a turn, to collect garbage and to poll the loop watch.
const LONGEST_RUN: usize = 1 << 16;
const BATCH: usize = 32;

/// What is kept off the heap. Between two built-ins it holds no cell.
#[derive(Default)]
pub struct Agenda {
    queues: [VecDeque<Propagator>; 3],
    /// The variables fixed in this propagation, and how many of them have been announced.
    pub fixed: Vec<Var>,
    heard: usize,
    pub changes: u64,
    /// The number of this propagation, and the highest so far.
    pub round: i64,
    rounds: i64,
    error: Option<Exception>,
    pub scratch: Option<Box<Scratch>>,
}

pub struct Store<'m> {
    pub m: &'m mut Machine,
    pub agenda: Box<Agenda>,
    /// The variable for which an immediate propagator runs.
    pub trigger: Option<Var>,
    pub is_labeling: bool,
}

/// Does something to the store, and then propagates.
#[inline]
pub fn solve(m: &mut Machine, action: impl FnOnce(&mut Store) -> Step) -> Result<bool> {
    let mut store = Store::open(m);
    let result = action(&mut store);
    store.close(result)
}

impl<'m> Store<'m> {
    fn open(m: &'m mut Machine) -> Store<'m> {
        let mut agenda = m.state::<Option<Box<Agenda>>>().take().unwrap_or_default();
        agenda.rounds += 1;
        agenda.round = agenda.rounds;
        Store {
            m,
            agenda,
            trigger: None,
            is_labeling: false,
        }
    }

    fn close(mut self, result: Step) -> Result<bool> {
        let holds = result.and_then(|()| self.propagate()).is_ok();
        while self.dequeue().is_some() {}
        self.agenda.fixed.clear();
        self.agenda.heard = 0;
        let error = self.agenda.error.take();
        *self.m.state() = Some(self.agenda);
        error.map_or(Ok(holds), Err)
    }

    #[inline]
    pub fn check<T>(&mut self, result: Result<T>) -> Step<T> {
        result.map_err(|exception| self.raise(|_| exception))
    }

    #[cold]
    pub fn raise(&mut self, error: impl FnOnce(&mut Machine) -> Exception) -> Failed {
        self.agenda.error = Some(error(self.m));
        Failed
    }

    pub fn list(&mut self, list: Cell) -> Step<Vec<Cell>> {
        let items = self.m.expect_list(list);
        self.check(items)
    }

    pub fn integer(&mut self, term: Cell) -> Step<Int> {
        let value = Int::of(self.m, self.m.deref(term));
        value.ok_or_else(|| self.raise(|m| m.expected(Type::Integer, term)))
    }

    pub fn work(&mut self, amount: usize) -> Step {
        let result = self.m.work(amount);
        self.check(result)
    }

    /// Makes a propagator that watches nothing yet.
    #[inline]
    pub fn spawn(&mut self, kind: Kind, fields: impl IntoIterator<Item = Cell>) -> Propagator {
        let head = [kind.rule().priority as i64, kind as i64].map(Cell::small);
        Propagator(self.m.collect_block(head.into_iter().chain(fields)))
    }

    /// Makes a propagator whose last fields are the variables that it watches, and starts it.
    #[inline]
    pub fn post(&mut self, kind: Kind, fields: &[Cell], vars: &[Var], event: Event) -> Step {
        let cells = vars.iter().map(|x| x.cell());
        let p = self.spawn(kind, fields.iter().copied().chain(cells));
        vars.iter().for_each(|&x| self.watch(x, event, p));
        self.start(p)
    }

    /// Gives a propagator its first run.
    #[inline]
    pub fn start(&mut self, p: Propagator) -> Step {
        if self.m.field(p.0, STATE) == IMMEDIATE {
            return self.run_at_once(p);
        }
        self.enqueue(p);
        Ok(())
    }

    #[inline(always)]
    pub fn get(&self, p: Propagator, field: usize) -> Cell {
        self.m.field(p.0, OWN + field)
    }

    /// Its fields from this one on.
    #[inline(always)]
    pub fn rest(&self, p: Propagator, field: usize) -> &[Cell] {
        &self.m.fields(p.0)[OWN + field..]
    }

    #[inline(always)]
    pub fn word(&self, p: Propagator, field: usize) -> i64 {
        self.get(p, field).value()
    }

    #[inline]
    pub fn int(&self, p: Propagator, field: usize) -> Int {
        Int::stored(self.m, self.get(p, field))
    }

    #[inline(always)]
    pub fn var(&self, p: Propagator, field: usize) -> Var {
        Var::of(self.get(p, field))
    }

    #[inline(always)]
    pub fn vars<const N: usize>(&self, p: Propagator, first: usize) -> [Var; N] {
        std::array::from_fn(|index| self.var(p, first + index))
    }

    #[inline(always)]
    pub fn set(&mut self, p: Propagator, field: usize, value: Cell) {
        self.m.set_field(p.0, OWN + field, value);
    }

    /// Backtracking leaves the two exchanged.
    #[inline(always)]
    pub fn swap(&mut self, p: Propagator, a: usize, b: usize) {
        let (first, second) = (self.get(p, a), self.get(p, b));
        self.m.overwrite_field(p.0, OWN + a, second);
        self.m.overwrite_field(p.0, OWN + b, first);
    }

    #[inline(always)]
    pub fn kind(&self, p: Propagator) -> Kind {
        Kind::ALL[self.m.field(p.0, KIND).value() as usize]
    }

    #[inline(always)]
    pub fn is_dead(&self, p: Propagator) -> bool {
        self.m.field(p.0, STATE) == DEAD
    }

    /// Ends an idle propagator.
    #[inline(always)]
    pub fn kill(&mut self, p: Propagator) {
        self.m.set_field(p.0, STATE, DEAD);
    }

    #[inline(always)]
    pub fn enqueue(&mut self, p: Propagator) {
        let state = self.m.field(p.0, STATE).value();
        if let Some(queue) = self.agenda.queues.get_mut(state as usize) {
            queue.push_back(p);
            self.m.overwrite_field(p.0, STATE, QUEUED);
        }
    }

    /// The next to run, which still counts as queued, and its priority.
    #[inline(always)]
    fn take_next(&mut self) -> Option<(Propagator, Cell)> {
        let mut queues = self.agenda.queues.iter_mut().zip(0..);
        queues.find_map(|(queue, priority)| Some((queue.pop_front()?, Cell::small(priority))))
    }

    fn dequeue(&mut self) -> Option<Propagator> {
        let (p, priority) = self.take_next()?;
        self.m.overwrite_field(p.0, STATE, priority);
        Some(p)
    }

    #[inline(always)]
    fn run_at_once(&mut self, p: Propagator) -> Step {
        if (self.kind(p).rule().run)(self, p)? == Status::Entailed {
            self.kill(p);
        }
        Ok(())
    }

    /// Runs what is queued, and then binds the variables that have one value left.
    pub fn propagate(&mut self) -> Step {
        for runs in 1.. {
            while let Some(&x) = self.agenda.fixed.get(self.agenda.heard) {
                self.agenda.heard += 1;
                self.announce(x)?;
            }
            if runs == LONGEST_RUN {
                self.suspend();
            }
            let Some((p, priority)) = self.take_next() else {
                self.m.charge(runs % BATCH);
                break;
            };
            let changes = self.agenda.changes;
            let status = (self.kind(p).rule().run)(self, p);
            self.m.overwrite_field(p.0, STATE, priority);
            match status? {
                Status::Entailed => self.kill(p),
                Status::Unstable if changes != self.agenda.changes => self.enqueue(p),
                Status::Unstable | Status::Stable => {}
            }
            if runs % BATCH == 0 {
                self.work(BATCH)?;
            }
        }
        for index in 0..std::mem::take(&mut self.agenda.heard) {
            self.bind(self.agenda.fixed[index]);
        }
        self.agenda.fixed.clear();
        Ok(())
    }

    #[inline]
    fn announce(&mut self, x: Var) -> Step {
        self.trigger = Some(x);
        let mut watchers = self.watchers(x, Event::Fix);
        while let Some(p) = watchers.next(self.m) {
            match self.m.field(p.0, STATE) == IMMEDIATE {
                true => self.run_at_once(p)?,
                false => self.enqueue(p),
            }
        }
        Ok(())
    }

    /// Leaves the queue to a goal that runs straight after this built-in.
    #[cold]
    fn suspend(&mut self) {
        let mut fields = vec![Cell::small(self.agenda.round)];
        fields.extend(std::iter::from_fn(|| Some(self.dequeue()?.0.cell())));
        let queue = self.m.new_block(&fields).cell();
        self.call_later("$propagate", &[queue]);
    }

    /// Goes on from [`Store::suspend`].
    pub fn resume(&mut self, queue: Cell) -> Step {
        let fields = self.m.fields(Block::of(queue)).to_vec();
        self.agenda.round = fields[0].value();
        (fields[1..].iter()).for_each(|&p| self.enqueue(Propagator(Block::of(p))));
        Ok(())
    }

    /// Has one of the library's predicates run straight after this built-in.
    pub fn call_later(&mut self, name: &str, args: &[Cell]) {
        let goal = self.compound(name, args);
        let goal = self.m.in_library(goal);
        self.m.schedule(goal);
    }

    pub fn compound(&mut self, name: &str, args: &[Cell]) -> Cell {
        self.m.new_compound(crate::term::Atom::new(name), args)
    }
}

/// Keeps a walk over a user's term interruptible, and ends it if the term is cyclic.
pub struct Walk {
    whole: Cell,
    steps: usize,
}

impl Walk {
    pub fn of(whole: Cell) -> Walk {
        Walk { whole, steps: 0 }
    }

    #[inline]
    pub fn step(&mut self, m: &mut Machine) -> Result<()> {
        self.steps += 1;
        match self.steps.is_multiple_of(1 << 10) {
            true => self.pause(m),
            false => Ok(()),
        }
    }

    #[cold]
    fn pause(&self, m: &mut Machine) -> Result<()> {
        if self.steps == 1 << 12 && m.is_cyclic(self.whole) {
            return Err(m.type_error(Type::AcyclicTerm, self.whole));
        }
        // Shared subterms can make a small term stand for a vast one.
        m.reserve(2 * self.steps)?;
        m.work(1 << 10)
    }
}

pub fn attribute() -> crate::term::Atom {
    atom!("clpfd")
}
