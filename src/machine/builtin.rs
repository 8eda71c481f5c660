//! How a built-in predicate is described to the machine.

use super::{Cell, Machine, Purpose, Result};
use crate::term::{Atom, Indicator};

/// Succeeds or fails once. The arguments arrive dereferenced.
pub type Deterministic = fn(&mut Machine, &[Cell]) -> Result<bool>;

/// May succeed again. It gets `None` at first, and on backtracking the state that it gave to
/// [`Machine::retry_with`].
pub type Generator = fn(&mut Machine, &[Cell], Option<Cell>) -> Result<bool>;

/// Decides what the machine does next.
pub type Control = fn(&mut Machine, &[Cell]) -> Result<Next>;

/// Where a control built-in sends the machine.
pub enum Next {
    Succeed,
    Fail,
    /// Calls a goal, as `call/1` does.
    Call(Cell),
    /// Runs the clauses for a goal although its predicate is tabled.
    Clauses(Cell),
    /// Goes on with a continuation that [`Machine::capture`] made, then with the current one.
    Resume(Cell),
    /// Unifies a head and a body with each clause of a user's predicate in turn.
    Match {
        head: Cell,
        body: Cell,
        purpose: Purpose,
    },
}

impl From<bool> for Next {
    fn from(success: bool) -> Next {
        if success { Next::Succeed } else { Next::Fail }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Deterministic(Deterministic),
    Generator(Generator),
    Control(Control),
}

/// A row of a table of built-ins.
#[derive(Clone, Copy)]
pub struct Builtin {
    /// The head in functional notation, as in `atom_length(+Atom, ?Length)`. It gives the name and
    /// the arity, which is at most 8. A name that begins with `$` is internal.
    pub signature: &'static str,
    pub help: &'static str,
    /// Whether it neither reads nor changes outside state. Plain output is not such state.
    pub stateless: bool,
    pub(super) action: Action,
}

pub(super) const MAX_BUILTIN_ARITY: usize = 8;

impl Builtin {
    pub const fn new(signature: &'static str, help: &'static str, run: Deterministic) -> Builtin {
        Builtin::with(signature, help, Action::Deterministic(run))
    }

    pub const fn generator(signature: &'static str, help: &'static str, run: Generator) -> Builtin {
        Builtin::with(signature, help, Action::Generator(run))
    }

    pub const fn control(signature: &'static str, help: &'static str, run: Control) -> Builtin {
        Builtin::with(signature, help, Action::Control(run))
    }

    /// Declares that variant calls always behave alike. If in doubt, leave it out, and call
    /// [`Machine::touch_outside_state`] where only some calls depend on such state.
    pub const fn stateless(mut self) -> Builtin {
        self.stateless = true;
        self
    }

    pub fn indicator(&self) -> Indicator {
        let (name, arity) = match self.signature.split_once('(') {
            Some((name, args)) => (name, args.split(',').count()),
            None => (self.signature, 0),
        };
        Indicator::new(Atom::new(name.trim_matches('\'')), arity as u32)
    }

    const fn with(signature: &'static str, help: &'static str, action: Action) -> Builtin {
        Builtin {
            signature,
            help,
            stateless: false,
            action,
        }
    }
}
