//! The hook through which a loop check watches a query.
//!
//! A monitor is *installed* for a whole query and is polled every few thousand calls. It may
//! *attach* itself at any time to hear of every call. While attached, each call that it accepts
//! leaves an exit marker in its continuation. Markers and tokens of an earlier attachment are
//! never reported. Predicates whose names begin with `$` are never reported either.
//!
//! Apart from that, it may have the machine [record calls](Machine::record_calls), which is far
//! cheaper, and then hears only of those that it must judge.

use std::any::Any;
use std::sync::Arc;

use super::{CallId, Cell, Machine, ProcedureId, Result, SiteId};
use crate::program::Clause;
use crate::syntax::Location;

/// How much an attached monitor hears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// The calls and exits of the predicates given to [`Machine::choose`], but not their clauses.
    /// All others run at full speed.
    Chosen,
    /// As `Calls`, but not the clauses of untabled predicates. Clauses that are reported are tried one
    /// by one, which may leave a choice point where compiled guards leave none.
    BareCalls,
    /// Every call but those of deterministic built-ins, which stay inline in compiled clauses.
    Calls,
    /// Every goal. Bodies are interpreted, so [`Machine::continuation`] shows the pending goals.
    Goals,
}

/// A selected goal. Its arguments are [`Machine::arguments`].
pub struct Call {
    pub procedure: ProcedureId,
    /// Where the goal was written, or the goal that called it through `call/N` and the like.
    pub site: Option<SiteId>,
    /// On a retry, the state that the generator left for itself.
    pub state: Option<Cell>,
}

/// What becomes of a selected goal.
pub enum Admission {
    /// Run it, and report its clauses and exits with this token.
    Watch(u32),
    Ignore,
    Fail,
}

/// A clause whose head has unified with a watched goal.
pub struct Application {
    /// Unique among all clauses.
    pub id: u64,
    /// Its place in its predicate, from 1.
    pub number: usize,
    pub location: Option<Location>,
    /// The clause as written, unless it is a ground fact or was asserted.
    pub source: Option<Arc<Clause>>,
    pub is_fact: bool,
    /// The body under the head's bindings. Those are in force, and seen in [`Machine::arguments`],
    /// only during the hook; the head is then unified afresh.
    pub body: Cell,
}

/// A limit that the query has reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Interrupt,
    Time,
    Memory,
}

/// A hook may raise an exception: [`Machine::resource_error`] or an [`Abort`](super::Abort).
pub trait Monitor: Any {
    /// Runs before the first call, and then every few thousand calls.
    fn poll(&mut self, machine: &mut Machine) -> Result<()>;

    /// Whether to enforce a limit now. If not, the query goes on and the next poll asks again, so a
    /// monitor can watch a last window; only memory is enforced regardless, a little further on. To
    /// dismiss an interrupt, clear [`Limits::interrupt`](super::Limits). This may be asked in the
    /// middle of a long built-in.
    fn limit(&mut self, machine: &mut Machine, limit: Limit) -> bool;

    fn call(&mut self, machine: &mut Machine, call: &Call) -> Result<Admission>;

    /// Whether to go on with a clause. If not, the next is tried.
    fn apply(&mut self, machine: &mut Machine, token: u32, clause: &Application) -> Result<bool>;

    /// A watched goal has succeeded. If `last`, it left no choice point.
    fn exit(&mut self, machine: &mut Machine, token: u32, last: bool) -> Result<()>;

    /// Backtracking or an exception has restored an earlier value of [`Machine::set_mark`]: zero if
    /// it predates this attachment. It is reported just before the next other event.
    fn backtracked(&mut self, machine: &mut Machine, mark: u32) -> Result<()>;

    /// A built-in generator is retried, whether or not its call was watched.
    fn retry(&mut self, machine: &mut Machine, call: &Call) -> Result<()>;

    /// Whether to run a goal that has just been recorded. This comes before `call`.
    fn selected(&mut self, _machine: &mut Machine, _id: CallId) -> Result<bool> {
        Ok(true)
    }

    /// Whether to go on with a clause, after [`Machine::watch_clauses`]. This comes after `apply`.
    fn resolved(&mut self, _: &mut Machine, _id: CallId, _clause: &Application) -> Result<bool> {
        Ok(true)
    }

    /// A recorded goal that may be redone is about to exit, with all of its run above it.
    fn succeeded(&mut self, _machine: &mut Machine, _id: CallId) {}

    /// Shows the collector every cell that the monitor keeps between hooks, which it may do only
    /// while attached. Any pending `backtracked` comes first: drop the cells that it freed.
    fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell));

    /// The memory it holds, which counts against the stack limit.
    fn bytes(&self) -> usize;
}
