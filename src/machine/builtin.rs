//! How a built-in predicate is described to the machine.

use super::{Cell, Machine, Purpose, Result};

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
pub enum Action {
    Deterministic(Deterministic),
    Generator(Generator),
    Control(Control),
}

/// A row of a table of built-ins: see [`builtins`].
#[derive(Clone, Copy)]
pub struct Builtin {
    /// What its [`Record`](crate::program::Record) is read from. The arity is at most 8.
    pub header: &'static str,
    pub help: &'static str,
    pub action: Action,
}

pub(super) const MAX_BUILTIN_ARITY: usize = 8;

/// A table of built-ins. A row is its help, `generator` or `control` unless it is [`Deterministic`],
/// its header, and its function:
///
/// ```text
/// /// Value is an integer from Low to High.
/// generator "between(+Low, +High, ?Value) is pure moded endless(Value) grounds" => between;
/// ```
///
/// The proof of a loop rests on the effect that the header states. If in doubt, state none.
macro_rules! builtins {
    (@action $run:expr) => { $crate::machine::Action::Deterministic($run) };
    (@action $run:expr, generator) => { $crate::machine::Action::Generator($run) };
    (@action $run:expr, control) => { $crate::machine::Action::Control($run) };
    ($($(#[doc = $help:literal])* $($kind:ident)? $header:literal => $run:expr;)*) => {
        &[$($crate::machine::Builtin {
            header: $header,
            help: concat!($($help, "\n"),*),
            action: builtins!(@action $run $(, $kind)?),
        }),*]
    };
}
pub(crate) use builtins;
