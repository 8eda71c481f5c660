//! Starting, resuming and ending queries, which may nest.

use std::sync::Arc;

use super::instr::{Address, FAIL, Routine};
use super::{
    Abort, Cell, Exception, Machine, ProcedureId, REGISTERS, ROOTS, Resource, Result, Root, SiteId,
};
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, Builder, FlatTerm, Symbol, atom};

/// Each nested query takes Rust stack.
const MAX_NESTING: usize = 100;
/// The items of each stack that stay allocated between queries.
const KEPT: usize = 1 << 16;

/// Why a query ended other than by running out of solutions.
#[derive(Clone, Debug)]
pub enum Uncaught {
    Ball {
        ball: FlatTerm,
        /// The innermost running goal that the user wrote.
        location: Option<Location>,
    },
    Abort(Abort),
}

/// A running query. Hand it to [`Machine::finish`].
pub struct Query {
    variables: Vec<Cell>,
    /// The goal, until it has been started.
    goal: Option<Arc<Clause>>,
    heap: usize,
    level: usize,
}

impl Query {
    /// The query's variables, by number.
    pub fn variables(&self) -> &[Cell] {
        &self.variables
    }
}

/// The base of a query, and what it interrupted.
pub(super) struct Barrier {
    /// The index of the choice point under the query.
    level: usize,
    /// The collector leaves the heap below this alone, so the interrupted code's cells stay valid.
    floor: usize,
    bags: usize,
    x: [Cell; REGISTERS],
    cut_level: usize,
    site: SiteId,
    running: ProcedureId,
}

impl Machine {
    /// Prepares a query. The clause's term is the goal itself.
    pub fn start(&mut self, goal: Clause) -> Query {
        if self.barriers.is_empty() && self.code.is_crowded() {
            self.discard_code();
        }
        let heap = self.heap.len();
        let count = goal.term.view().var_bound();
        let variables = (0..count).map(|_| self.new_var()).collect();
        self.open();
        Query {
            variables,
            goal: Some(Arc::new(as_clause(goal, count))),
            heap,
            level: self.barrier_level(),
        }
    }

    /// Looks for the next solution.
    pub fn next(&mut self, query: &mut Query) -> std::result::Result<bool, Uncaught> {
        let start = match query.goal.take() {
            Some(clause) => {
                self.x[0] = self.new_compound(atom!("$query"), &query.variables);
                self.cut_level = self.choices.len();
                self.query_code(&clause)
            }
            None => Ok(FAIL),
        };
        self.run_query(start).map_err(|(exception, location)| {
            let uncaught = self.uncaught_at(exception, location);
            self.abandon();
            uncaught
        })
    }

    /// Whether a query that has just answered left a choice point.
    pub fn may_have_more(&self, query: &Query) -> bool {
        self.choices.len() > query.level + 1
    }

    /// Ends the innermost query and undoes its bindings.
    pub fn finish(&mut self, query: Query) {
        debug_assert_eq!(query.level, self.barrier_level());
        self.abandon();
        self.close();
        let kept = self.newest_choice().heap as usize;
        self.heap.truncate(query.heap.max(kept));
        if self.barriers.is_empty() {
            (self.attributed_below, self.trailed_below) = (0, 0);
            self.reset_heap_mark();
            self.release_memory();
        }
    }

    /// The number of queries that are open, one inside the other.
    pub fn nesting(&self) -> usize {
        self.barriers.len()
    }

    /// Runs a goal to its first solution, from inside a built-in, and keeps its bindings.
    pub fn solve_once(&mut self, goal: Cell) -> Result<bool> {
        self.open();
        let start = self.call_term(goal);
        let result = match self.run_query(start) {
            Ok(true) => self.cut(self.barrier_level() + 1).map(|()| true),
            Ok(false) => Ok(false),
            Err((Exception::Ball(ball), _)) => {
                let ball = self.store(&[ball]);
                self.abandon();
                Err(Exception::Ball(self.restore(&ball)))
            }
            Err((exception, _)) => {
                self.abandon();
                Err(exception)
            }
        };
        self.close();
        result
    }

    fn run_query(
        &mut self,
        start: Result<Address>,
    ) -> std::result::Result<bool, (Exception, Option<Location>)> {
        let start = match self.barriers.len() > MAX_NESTING {
            true => Err(self.resource_error(Resource::Nesting)),
            false => start,
        };
        let start = start.unwrap_or_else(|exception| self.raise(exception));
        let mut end = self.run(start);
        // An answer may come straight after backtracking, which the monitor has yet to hear of.
        if end == Routine::Answer
            && let Err(exception) = self.notify(|_, _| Ok(()))
        {
            let start = self.raise(exception);
            end = self.run(start);
        }
        self.uncaught.take().map_or(Ok(end == Routine::Answer), Err)
    }

    fn open(&mut self) {
        self.barriers.push(Barrier {
            level: self.choices.len(),
            floor: self.heap.len(),
            bags: self.bags.len(),
            x: self.x,
            cut_level: self.cut_level,
            site: self.site,
            running: self.running,
        });
        self.push_choice(Routine::Exhausted.address(), 0);
        self.continuation = Routine::Answer.address();
    }

    /// Takes the innermost query back to its start, with nothing left to try.
    fn abandon(&mut self) {
        // There is nobody to tell of an error in a cleanup goal.
        let _ = self.cut(self.barrier_level() + 1);
        self.backtrack();
        (self.unwind_hook)(self, self.barrier_level());
    }

    fn close(&mut self) {
        let Some(barrier) = self.barriers.pop() else {
            return;
        };
        let choice = self.choices[barrier.level];
        (self.frame, self.continuation) = (choice.frame as usize, choice.continuation);
        self.drop_choices(barrier.level);
        self.bags.truncate(barrier.bags);
        (self.x, self.cut_level) = (barrier.x, barrier.cut_level);
        (self.site, self.running) = (barrier.site, barrier.running);
        let floor = self.floor();
        self.remembered.retain(|&address| address < floor);
        if let Some(keeper) = self.keeper.take_if(|_| self.barriers.is_empty()) {
            keeper(self);
            self.heap[Root::Lasting as usize] = Cell::NIL;
            (self.choices[0].heap, self.heap_mark) = (ROOTS.len() as u32, ROOTS.len());
        }
    }

    fn release_memory(&mut self) {
        for cells in [&mut self.stack, &mut self.saved] {
            cells.truncate(KEPT);
        }
        [
            &mut self.heap,
            &mut self.trail,
            &mut self.stack,
            &mut self.saved,
        ]
        .into_iter()
        .for_each(|cells| shrink(cells));
        shrink(&mut self.choices);
        (self.collect_at, self.survivors) = (super::collector::SMALLEST_HEAP, 0);
    }

    pub fn is_running(&self) -> bool {
        !self.barriers.is_empty()
    }

    pub(super) fn barrier_level(&self) -> usize {
        self.barriers.last().map_or(0, |barrier| barrier.level)
    }

    pub(super) fn floor(&self) -> usize {
        self.barriers.last().map_or(0, |barrier| barrier.floor)
    }
}

/// Giving back hundreds of megabytes takes longer than Ctrl-C may, so another thread does it.
fn shrink<T: Copy + Send + 'static>(items: &mut Vec<T>) {
    const LARGE: usize = 1 << 21;
    if items.capacity() < LARGE || items.len() > KEPT {
        return items.shrink_to(KEPT);
    }
    let large = std::mem::replace(items, items.clone());
    let _ = std::thread::Builder::new().spawn(move || drop(large));
}

/// `'$query'('$query'(Variables...)) :- Goal`
fn as_clause(goal: Clause, variables: u32) -> Clause {
    let mut builder = Builder::new();
    builder.open(Atom::NECK, 2);
    builder.open(atom!("$query"), 1);
    builder.open(atom!("$query"), variables);
    (0..variables).for_each(|var| builder.leaf(Symbol::Var(var)));
    let head = goal
        .spans
        .first()
        .map(|&span| vec![span; builder.position()]);
    builder.term(goal.term.view());
    Clause {
        term: builder.finish(),
        spans: head.into_iter().flatten().chain(goal.spans).collect(),
        ..goal
    }
}
