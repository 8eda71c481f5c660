//! The bytecode machine: heap, compiler, dispatch, indexing, exceptions and garbage collection.
//!
//! Clauses compile to register code on first use (`compile`, `instr`, `dispatch`). Meta-calls, newly
//! asserted rules and closely monitored clauses run in an interpreter over the same stacks (`solve`).
//! One counter, tested at each call, leads to everything else (`poll`, `call`). Constraints rest on
//! `attributes`, `wake` and `block`.

mod ancestry;
mod area;
mod arithmetic;
mod attributes;
mod bag;
mod block;
mod builtin;
mod call;
mod cell;
mod code;
mod collector;
mod compile;
mod continuation;
mod counting;
mod database;
mod dispatch;
mod error;
mod expect;
mod instr;
mod matching;
mod memory;
mod monitor;
mod poll;
mod query;
mod site;
mod solve;
mod stacks;
mod stepper;
mod terms;
mod unwind;
mod wake;

use std::any::{Any, TypeId};

pub use crate::program::Scope;
pub use ancestry::{Ancestry, CallId, Invocation, Keeps, Measure, Recording};
pub use arithmetic::is_evaluable;
pub use attributes::Solver;
pub use block::Block;
pub(crate) use builtin::builtins;
pub use builtin::{Action, Builtin, Next};
pub use cell::Cell;
pub use continuation::{ChoicePoint, Waiting};
pub use database::{Declaration, Procedure, ProcedureId, Purpose};
pub use error::*;
pub use memory::Holder;
pub use monitor::{Admission, Application, Call, Detail, Limit, Monitor};
pub use poll::Limits;
pub use query::{Query, Uncaught};
pub use site::{Observer, Site, SiteId};
pub use stepper::{GoalBox, Port, Steer, Stepper, Tried};
pub use terms::{Snapshot, Stored, Terms, View};

use crate::program::Diagnostic;
use crate::syntax::{Dialect, Location, Operators};
use area::Area;
use instr::{Address, Routine};

const REGISTERS: usize = 256;

/// The first heap cells, which backtracking restores and the collector never moves.
#[derive(Clone, Copy)]
enum Root {
    /// The monitor's mark, with the attachment that set it.
    Mark,
    /// The level of a choice point to which backtracking has gone since the ancestry last looked.
    Undone,
    /// The list of `call_with_*_limit` limits in force.
    Limits,
    Globals,
    /// The literals that tabling has delayed.
    Delays,
    /// The list of all attributed variables, newest first.
    Attributed,
    /// Those just bound, and the goals that are scheduled, newest first.
    Pending,
    /// The level of the tracer's innermost running box.
    Box,
    /// Whatever else the tracer keeps.
    Notes,
    /// The one that backtracking leaves alone.
    Lasting,
}

const ROOTS: [Cell; Root::Lasting as usize + 1] = {
    let mut roots = [Cell::NIL; Root::Lasting as usize + 1];
    roots[Root::Mark as usize] = Cell::pair(0, 0);
    roots
};

/// What calling an undefined predicate does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unknown {
    #[default]
    Error,
    Warning,
    Fail,
}

/// What a floundering negation does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Floundering {
    #[default]
    Warn,
    Error,
    Allow,
    /// It waits until it is ground.
    Delay,
}

/// The Prolog flags that the machine itself obeys.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    pub unknown: Unknown,
    pub occurs_check: bool,
    pub floundering: Floundering,
    /// Whether `/` and `**` give floats for integers, as ISO has it, even when the result is whole.
    pub iso: bool,
    pub dialect: Dialect,
}

// With the registers first, their address is the machine's own, and dispatch need not keep another.
#[repr(C)]
pub struct Machine {
    x: [Cell; REGISTERS],
    /// The current frame's header in `stack`. Its slots lie below it.
    frame: usize,
    continuation: Address,
    /// The number of choice points when the current predicate was called.
    cut_level: usize,
    /// Changes below it are trailed. It is not below the heap's length at the newest choice point,
    /// nor below `trailed_below`.
    heap_mark: usize,
    /// Attributed variables and the terms of recorded goals lie below it.
    trailed_below: usize,
    /// No attributed variable lies above it. Zero until the query has made one.
    attributed_below: usize,
    /// Where the latest call was written.
    site: SiteId,
    /// The built-in that is running, for [`Machine::retry_with`].
    running: ProcedureId,
    /// The one that has asked for [`Machine::retry_counting`].
    counter: Option<ProcedureId>,
    meter: poll::Meter,

    heap: Area<Cell>,
    stack: Area<Cell>,
    trail: Area<Cell>,
    choices: Area<stacks::Choice>,
    /// The arguments that choice points have saved.
    saved: Area<Cell>,
    /// One more than the index of the newest cleanup choice point.
    cleanup_level: usize,
    bags: Vec<bag::Bag>,
    /// The running queries, outermost first.
    barriers: Vec<query::Barrier>,
    uncaught: Option<(Exception, Option<Location>)>,
    unwind_hook: fn(&mut Machine, usize),
    /// Takes the lasting term off the heap.
    keeper: Option<fn(&mut Machine)>,
    /// Cells below the innermost query's floor that were assigned without a trail entry.
    remembered: Vec<usize>,
    /// The size of heap and trail at which to collect next.
    collect_at: usize,
    /// Their size after the last collection.
    survivors: usize,
    collects: bool,
    unify_stack: Vec<(usize, usize, usize)>,
    scratch: terms::Scratch,

    code: code::Code,
    database: database::Database,
    /// The library predicates that user code has compiled inline.
    inlined: rustc_hash::FxHashSet<crate::term::Indicator>,
    monitor: Option<Box<dyn Monitor>>,
    attachment: call::Attachment,
    ancestry: Ancestry,
    outside_state: std::cell::Cell<u64>,
    cutoffs: u64,
    stepper: Option<&'static Stepper>,
    is_steered: bool,
    /// Memory held elsewhere that counts against the stack limit, for each [`Holder`].
    external_bytes: [usize; 1],
    solvers: Vec<(crate::term::Atom, &'static Solver)>,
    weeding: attributes::Weeding,
    random_state: u64,
    extensions: Vec<(TypeId, Box<dyn Any>)>,
    warning_sink: Box<dyn FnMut(Diagnostic)>,
    floundered: Vec<Location>,

    pub flags: Flags,
    pub operators: Operators,
    pub limits: Limits,
}

impl Machine {
    pub fn new() -> Machine {
        let mut machine = Machine {
            flags: Flags::default(),
            operators: Operators::default(),
            limits: Limits::default(),
            x: [Cell::NIL; REGISTERS],
            frame: 0,
            continuation: Routine::Answer.address(),
            cut_level: 0,
            heap_mark: 0,
            trailed_below: 0,
            attributed_below: 0,
            site: SiteId::NONE,
            running: ProcedureId(0),
            counter: None,
            meter: poll::Meter::default(),
            heap: Area::default(),
            stack: Area::default(),
            trail: Area::default(),
            choices: Area::default(),
            saved: Area::default(),
            cleanup_level: 0,
            bags: Vec::new(),
            barriers: Vec::new(),
            uncaught: None,
            unwind_hook: |_, _| {},
            keeper: None,
            remembered: Vec::new(),
            collect_at: collector::SMALLEST_HEAP,
            survivors: 0,
            collects: true,
            unify_stack: Vec::new(),
            scratch: terms::Scratch::default(),
            code: code::Code::new(0),
            database: database::Database::default(),
            inlined: Default::default(),
            monitor: None,
            attachment: call::Attachment::default(),
            ancestry: Ancestry::default(),
            outside_state: 0.into(),
            cutoffs: 0,
            stepper: None,
            is_steered: false,
            external_bytes: [0; 1],
            solvers: Vec::new(),
            weeding: Default::default(),
            random_state: std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ()),
            extensions: Vec::new(),
            warning_sink: Box::new(drop),
            floundered: Vec::new(),
        };
        machine.heap.extend(ROOTS);
        machine.stack.push(Cell::pair(0, machine.continuation));
        machine
            .choices
            .push(stacks::Choice::bottom(machine.heap.len()));
        machine.heap_mark = machine.heap.len();
        machine
    }

    /// The one value of type `T` that this machine keeps for code outside it.
    #[inline]
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        if self.extensions.first().map(|first| first.0) != Some(TypeId::of::<T>()) {
            self.bring_forward(TypeId::of::<T>(), || Box::new(T::default()));
        }
        (self.extensions[0].1.downcast_mut()).expect("it was chosen by its type")
    }

    /// The same if there is one already.
    fn peek<T: Any>(&self) -> Option<&T> {
        self.extensions.iter().find_map(|own| own.1.downcast_ref())
    }

    /// The value last asked for is likely to be asked for next.
    #[inline(never)]
    fn bring_forward(&mut self, kind: TypeId, make: fn() -> Box<dyn Any>) {
        let found = self.extensions.iter().position(|own| own.0 == kind);
        let position = found.unwrap_or_else(|| {
            self.extensions.push((kind, make()));
            self.extensions.len() - 1
        });
        self.extensions.swap(0, position);
    }

    /// A term, at first `[]`, whose changes backtracking undoes.
    pub fn globals(&self) -> Cell {
        self.heap[Root::Globals as usize]
    }

    pub fn set_globals(&mut self, term: Cell) {
        self.assign(Root::Globals as usize, term);
    }

    /// A term, at first `[]`, that backtracking leaves alone.
    pub fn lasting(&self) -> Cell {
        self.heap[Root::Lasting as usize]
    }

    /// `term` must be new. It goes when the outermost query ends, and `keeper` is called just before.
    pub fn set_lasting(&mut self, term: Cell, keeper: fn(&mut Machine)) {
        self.assign_for_good(Root::Lasting as usize, term);
        self.keeper = Some(keeper);
    }

    /// Like [`Machine::globals`], for tabling.
    pub fn delays(&self) -> Cell {
        self.heap[Root::Delays as usize]
    }

    pub fn set_delays(&mut self, term: Cell) {
        if term != self.delays() {
            self.assign(Root::Delays as usize, term);
        }
    }

    /// Notes that something was read or changed which could make two variant goals run differently.
    #[inline]
    pub fn touch_outside_state(&self) {
        self.outside_state.update(|count| count + 1);
    }

    /// A number that changes whenever outside state is touched.
    pub fn outside_state(&self) -> u64 {
        self.outside_state.get()
    }

    /// Notes that a goal is made to fail although it may have answers.
    pub fn note_cutoff(&mut self) {
        self.cutoffs += 1;
    }

    pub fn cutoffs(&self) -> u64 {
        self.cutoffs
    }

    pub fn on_warning(&mut self, sink: Box<dyn FnMut(Diagnostic)>) {
        self.warning_sink = sink;
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        (self.warning_sink)(warning);
    }

    /// The next number from SplitMix64.
    pub fn random(&mut self) -> u64 {
        self.touch_outside_state();
        self.random_state = self.random_state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mix = |bits: u64, shift: u32, factor: u64| (bits ^ bits >> shift).wrapping_mul(factor);
        let bits = mix(self.random_state, 30, 0xBF58_476D_1CE4_E5B9);
        mix(mix(bits, 27, 0x94D0_49BB_1331_11EB), 31, 1)
    }

    pub fn seed(&mut self, seed: u64) {
        self.random_state = seed;
    }
}
