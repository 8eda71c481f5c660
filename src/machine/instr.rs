//! The instruction set.
//!
//! It follows Warren's abstract machine (1983), with these departures. Instructions work on
//! registers only: `Save` and `Load` move values to and from the frame. Every variable is on the
//! heap, so none is unsafe. One instruction matches or builds a whole structure, so there is no
//! mode flag. A call indexes on the tag of its first argument by itself.

use super::arithmetic::{Binary, Unary};
use super::cell::Tag;
use super::{Cell, ProcedureId, SiteId};
use crate::syntax::Dialect;
use crate::term::{Atom, atom};

pub(super) type Address = u32;
pub(super) type Reg = u8;

/// The arguments of a structure, `N` at a time. Where bit `i` of `fresh` is set, argument `i` goes
/// into `regs[i]`; elsewhere it comes from there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Args<const N: usize> {
    pub fresh: u8,
    pub regs: [Reg; N],
}

/// Copies that a call does first, in order: pairs of destination and source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moves {
    pub count: u8,
    pub pairs: [[Reg; 2]; 3],
}

pub(super) const FIRST_ARGS: usize = 5;
pub(super) const MORE_ARGS: usize = 8;

/// What an arithmetic instruction does with an operand that is no integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sense {
    /// Evaluates it, as `is/2` does.
    Strict,
    /// Leaves it to a constraint, of which this is a part.
    Part,
    /// Constrains a new variable to be the result.
    Whole,
}

/// A set of outcomes of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outcomes(u8);

impl Outcomes {
    pub const EQUAL: Outcomes = Outcomes(2);

    /// The comparison among the constraints that has these outcomes.
    pub fn constraint(self) -> Atom {
        match self.0 {
            1 => atom!("#<"),
            2 => atom!("#="),
            3 => atom!("#=<"),
            4 => atom!("#>"),
            5 => atom!("#\\="),
            _ => atom!("#>="),
        }
    }

    pub fn of_constraint(name: Atom) -> Option<Outcomes> {
        (1..=6).map(Outcomes).find(|it| it.constraint() == name)
    }

    pub fn of(operator: &str) -> Option<Outcomes> {
        let position = ["<", "=:=", "=<", ">", "=\\=", ">="]
            .iter()
            .position(|&o| o == operator);
        position.map(|position| Outcomes(position as u8 + 1))
    }

    #[inline(always)]
    pub fn contains(self, order: std::cmp::Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 != 0
    }

    /// Unordered values are only unequal.
    pub fn admits(self, order: Option<std::cmp::Ordering>) -> bool {
        order.map_or(self.0 == 0b101, |order| self.contains(order))
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(self) -> Outcomes {
        Outcomes(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2)
    }
}

/// A set of kinds of term, with a bit for each tag. A box is a float, an `Int` or a string.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kinds(u8);

impl Kinds {
    /// Those that pass a type test, if tags decide it. In the dialect `swi`, `[]` is no atom.
    pub fn tested(test: &str, dialect: Dialect) -> Option<Kinds> {
        Kinds::of(test).filter(|_| dialect != Dialect::Swi || !matches!(test, "atom" | "callable"))
    }

    pub fn of(test: &str) -> Option<Kinds> {
        use Tag::{Atom, Boxed, Int, List, Ref, Struct};
        let tags: &[Tag] = match test {
            "var" => &[Ref],
            "nonvar" => &[Struct, List, Boxed, Atom, Int, Tag::STRING],
            "atom" => &[Atom],
            "number" => &[Boxed, Int],
            "integer" => &[Int],
            "float" => &[Boxed],
            "atomic" => &[Boxed, Atom, Int, Tag::STRING],
            "compound" => &[Struct, List],
            "callable" => &[Struct, List, Atom],
            _ => return None,
        };
        Some(Kinds::new(tags))
    }

    pub fn new(tags: &[Tag]) -> Kinds {
        Kinds(tags.iter().map(|&tag| 1 << tag as u8).sum())
    }

    pub fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    pub fn includes(self, other: Kinds) -> bool {
        self.0 & other.0 == other.0
    }

    #[inline(always)]
    pub fn contains(self, tag: Tag) -> bool {
        self.0 >> tag as u8 & 1 != 0
    }
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Instr {
    // Unifying a register with a term. `Var` takes a part of a list cell; `Val` unifies with it.
    GetConst { reg: Reg, value: Cell },
    GetValue { reg: Reg, other: Reg },
    GetListVarVar { reg: Reg, head: Reg, tail: Reg },
    GetListValVar { reg: Reg, head: Reg, tail: Reg },
    GetListVarVal { reg: Reg, head: Reg, tail: Reg },
    GetListValVal { reg: Reg, head: Reg, tail: Reg },
    GetStruct { reg: Reg, args: Args<FIRST_ARGS>, functor: Cell },
    /// `GetStruct` with only new variables.
    TakeApart1 { reg: Reg, regs: [Reg; 1], functor: Cell },
    TakeApart2 { reg: Reg, regs: [Reg; 2], functor: Cell },
    TakeApart3 { reg: Reg, regs: [Reg; 3], functor: Cell },
    TakeApart4 { reg: Reg, regs: [Reg; 4], functor: Cell },
    GetMore { reg: Reg, count: u8, args: Args<MORE_ARGS>, offset: u32 },

    // Building a term in a register.
    PutVar { to: Reg },
    PutSavedVar { to: Reg, slot: u8 },
    PutConst { to: Reg, value: Cell },
    PutFloat { to: Reg, value: f64 },
    PutStored { to: Reg, constant: u32 },
    PutList { to: Reg, args: Args<2> },
    /// `PutList` with no new variable.
    PutPair { to: Reg, head: Reg, tail: Reg },
    PutStruct { to: Reg, args: Args<FIRST_ARGS>, functor: Cell },
    PutMore { count: u8, args: Args<MORE_ARGS> },

    // Copies, each a pair of destination and source, done in order.
    Move1([[u8; 2]; 1]), Move2([[u8; 2]; 2]), Move3([[u8; 2]; 3]), Move4([[u8; 2]; 4]),
    Load1([[u8; 2]; 1]), Load2([[u8; 2]; 2]), Load3([[u8; 2]; 3]), Load4([[u8; 2]; 4]),
    Save1([[u8; 2]; 1]), Save2([[u8; 2]; 2]), Save3([[u8; 2]; 3]), Save4([[u8; 2]; 4]),

    // Arithmetic. An operand may hold any expression.
    Add { to: Reg, a: Reg, b: Reg, sense: Sense },
    AddConst { to: Reg, a: Reg, sense: Sense, b: Cell },
    Subtract { to: Reg, a: Reg, b: Reg, sense: Sense },
    Multiply { to: Reg, a: Reg, b: Reg, sense: Sense },
    Binary { function: Binary, to: Reg, a: Reg, b: Reg, sense: Sense },
    BinaryConst { function: Binary, to: Reg, a: Reg, sense: Sense, b: Cell },
    Unary { function: Unary, to: Reg, a: Reg, sense: Sense },
    /// `#=` where `a` is a variable of the clause.
    Equate { a: Reg, b: Reg },

    // `arg/3`, and `functor/3` where its results are new variables.
    Arg { to: Reg, index: Reg, term: Reg },
    Functor { name: Reg, arity: Reg, term: Reg },
    Skeleton { to: Reg, name: Reg, arity: Reg },

    // Tests, which go to `otherwise` when they fail.
    Compare { outcomes: Outcomes, a: Reg, b: Reg, sense: Sense, otherwise: Address },
    CompareConst { outcomes: Outcomes, a: Reg, sense: Sense, otherwise: Address, b: Cell },
    TypeTest { kinds: Kinds, reg: Reg, otherwise: Address },
    Identical { expected: bool, a: Reg, b: Reg, otherwise: Address },
    Builtin { regs: [Reg; 8], index: u16, otherwise: Address },
    /// Warns if a variable that later goals use is unbound at a negation.
    Flounder { reg: Reg, site: SiteId },

    /// Makes a frame and saves the first `count` pairs in it.
    Allocate { size: u8, count: u8, saves: [[u8; 2]; 6] },
    Call { moves: Moves, procedure: ProcedureId, site: SiteId },
    /// A last call from a clause without a frame.
    Execute { moves: Moves, procedure: ProcedureId, site: SiteId },
    /// A last call that gives up the frame.
    Depart { moves: Moves, procedure: ProcedureId, site: SiteId },
    Proceed,
    /// Gives up the frame and proceeds.
    Return,
    Jump { target: Address },
    Fail,

    // Choosing among clauses.
    /// Looks a register's key up in a hash table, and goes to `unbound` for a variable.
    Switch { reg: Reg, shift: u8, table: u32, unbound: Address },
    /// Takes a cell from the compound term in a register.
    Peek { to: Reg, reg: Reg, offset: u32 },
    /// Branches three ways on two small integers, and goes on for anything else.
    Order { a: Reg, b: Reg, targets: [Address; 3] },
    OrderConst { a: Reg, b: i16, targets: [Address; 3] },
    Try { arity: u8, clause: Address },
    Retry { procedure: ProcedureId, clause: Address },
    Trust { procedure: ProcedureId, clause: Address },

    // Choice within a clause. A level is a number of choice points.
    TryElse { otherwise: Address },
    Else { site: SiteId },
    /// Gets the level at which the clause was entered.
    GetLevel { to: Reg },
    /// Gets the present level.
    Mark { to: Reg },
    /// Cuts before any call.
    NeckCut,
    Cut { level: Reg },
    SoftCut { level: Reg },

    /// Runs the woken goals, if there are any, and then the instruction that stood here.
    Wake { point: u32, displaced: Address },

    /// Enters a predicate that has no compiled selection code.
    Enter { procedure: ProcedureId },
    /// Tells the ancestry which clause is entered, and goes there.
    Note { clause: Address, id: u64 },
    /// Enters `call/N`, which adds `extra` arguments.
    Apply { extra: u8, procedure: ProcedureId },
    /// Runs a stored clause in the interpreter.
    Interpret { arity: u8, constant: u32 },
    Routine(Routine),
}

const _: () = assert!(size_of::<Instr>() == 16);

/// Declares the machine's own continuations and alternatives, which follow `Fail` in the code.
macro_rules! routines {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Routine { $($(#[$doc])* $name,)* }

        pub(super) const ROUTINES: &[Routine] = &[$(Routine::$name),*];
    };
}

routines! {
    /// A query has succeeded.
    Answer,
    /// A query has no more solutions.
    Exhausted,
    /// An exception has ended a query.
    Stop,
    /// Goes on with a conjunction. Frame: goal, cut level, context.
    Conjunction,
    /// A condition has succeeded. Frame: goal, cut level, context, level of the other branch.
    Then,
    SoftThen,
    /// A negated goal has succeeded. The frame is that of `Then`, with that goal.
    Refute,
    /// Frame: the variable that says whether the goal of `catch/3` has exited.
    CatchExit,
    /// A watched call exits. Frame: attachment and token, level, the birth of its run.
    Marker,
    /// Frame: a depth limit and the depth to go back to.
    DepthExit,
    /// Goals that woke inside a compiled clause have succeeded. Frame: its registers, level.
    Woken,
    /// They have failed. Saved: its registers.
    Unwoken,
    /// The other branch of a disjunction. Saved: goal, cut level, context.
    Otherwise,
    /// Saved: catcher, recovery, the variable of `CatchExit`, and the site.
    Catch,
    /// Saved: the goal to run when this choice point goes.
    Cleanup,
    /// A choice point that a soft cut has disarmed.
    Discard,
    /// A traced goal exits. Frame: the level of its box.
    BoxExit,
    /// A traced goal fails. Saved: the goal, the level of the box around it, its site and procedure.
    BoxFail,
    /// A traced goal of the library's is redone. Saved: the level of its box.
    BoxRedo,
    /// Saved: the arguments and a cursor.
    NextClause,
    /// Saved: the arguments, a generator's state, its procedure and its site.
    NextSolution,
}

pub(super) const FAIL: Address = 0;

impl Routine {
    pub const fn address(self) -> Address {
        self as Address + 1
    }

    /// The slots in the frame that this routine continues.
    pub fn frame_size(self) -> usize {
        match self {
            Routine::Then | Routine::SoftThen | Routine::Refute => 4,
            Routine::Conjunction | Routine::Marker => 3,
            Routine::DepthExit | Routine::Woken => 2,
            Routine::CatchExit | Routine::BoxExit => 1,
            _ => 0,
        }
    }
}
