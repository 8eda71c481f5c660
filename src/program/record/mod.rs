//! The one description of each built-in and library predicate.
//!
//! A record is read from a header: a signature, and after `is` the words that [`header`] lists. The
//! header stands in a row of a table of built-ins, or in a `%!` comment of the library. What it does
//! not state is derived from the library's clauses, and for a built-in takes the cautious value.
//! A record speaks of the predicate apart from the goals that it is given.

mod derive;
mod goals;
mod header;

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

pub use goals::{GoalUse, formatted_goals};

use super::{Clause, library};
use crate::term::{Indicator, Symbol, Term};

/// The most that a call does beside binding its arguments. Each value allows those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    /// Writes to a stream.
    Output,
    /// Looks at the program's clauses.
    Inspects,
    /// Reads outside state: input, flags, global variables, a clock or a random number.
    Reads,
    /// Changes such state, but not what a call of the program's predicates means.
    Changes,
    /// May change the program, a flag, or a term in place.
    Edits,
}

/// What it could change to bind the arguments before the call and not after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Logic {
    /// Nothing: it is a relation.
    Logical,
    /// Whether there is an error. All spellings of a text, such as `1` and `'1'`, count as one.
    Moded,
    /// The outcome, as with `==`, `atom/1`, a sort, a negation or a cut.
    Sensitive,
    /// The outcome, by design: like `var/1`, it is there to look at what is unbound.
    Meta,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Solutions {
    None,
    AtMostOne,
    Finite,
    /// Each comes in a finite time, but there may be no last unless one of these is ground.
    Endless {
        unless: Arguments,
    },
    /// It may also search or wait for ever.
    Unknown,
}

/// A set of argument positions, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arguments(u32);

impl Arguments {
    pub fn contains(self, position: usize) -> bool {
        position < 32 && self.0 >> position & 1 == 1
    }
}

#[derive(Debug)]
pub struct Record {
    pub indicator: Indicator,
    /// Such as `last(?List, ?Last)`.
    pub signature: &'static str,
    pub topic: &'static str,
    comment: &'static str,
    /// Whether it is written in Rust.
    pub is_native: bool,
    /// The arguments that are called, by position from 0.
    pub goals: Vec<(usize, GoalUse)>,
    /// The arguments that are ground once it has succeeded.
    pub grounds: Arguments,
    pub traits: Traits,
    stated: Behaviour,
    derived: OnceLock<(Effect, Logic, Solutions)>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Behaviour {
    effect: Option<Effect>,
    logic: Option<Logic>,
    solutions: Option<Solutions>,
}

/// Each is false unless the header says so.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    pub binds_nothing: bool,
    /// It succeeds, unless it raises an error.
    pub never_fails: bool,
    /// It raises no error, short of running out of memory or losing its output.
    pub errorless: bool,
    /// It evaluates arithmetic, so it has the effect of the functions that it is given.
    pub evaluates: bool,
    /// It tells the machine of those calls that touch outside state.
    pub self_reporting: bool,
    /// It makes or looks at attributed variables. It touches no outside state, but a goal that it
    /// leaves waiting may run at any later binding.
    pub constrains: bool,
    /// Its first argument is a clause, a head or an indicator, which means what it does in the caller's module.
    pub names_predicates: bool,
    /// It belongs to ISO/IEC 13211-1, so a program may not redefine it.
    pub is_standard: bool,
    /// As a directive it is part of what the program is, and is obeyed even when nothing may run.
    pub declares: bool,
    /// The provers go by this record, and not by the library's clauses.
    pub is_opaque: bool,
}

static NATIVE: LazyLock<(Vec<Record>, FxHashMap<Indicator, usize>)> = LazyLock::new(|| {
    let rows = crate::builtin_tables().flat_map(|(topic, rows)| {
        (rows.iter()).map(move |row| Record::new(row.header, row.help, topic, true))
    });
    let records: Vec<Record> = rows.collect();
    let positions = records.iter().map(|it| it.indicator).zip(0..).collect();
    (records, positions)
});

impl Record {
    /// The record of a built-in, or of a library predicate that has a header.
    pub fn of(predicate: Indicator) -> Option<&'static Record> {
        let (records, positions) = &*NATIVE;
        match positions.get(&predicate) {
            Some(&position) => Some(&records[position]),
            None => library::find(predicate)?.record(predicate),
        }
    }

    /// The built-ins in the order of their tables, then the library.
    pub fn all() -> impl Iterator<Item = &'static Record> {
        let written = library::all().iter().flat_map(|it| &it.records);
        NATIVE.0.iter().chain(written)
    }

    /// Those that a program may call.
    pub fn public() -> impl Iterator<Item = &'static Record> {
        Record::all().filter(|it| it.is_public())
    }

    /// A name that begins with `$` is internal to the library.
    pub fn is_public(&self) -> bool {
        !self.indicator.name.as_str().starts_with('$')
    }

    /// As one paragraph.
    pub fn help(&self) -> String {
        let lines = self.comment.lines();
        let lines = lines.map(|line| line.trim_start_matches('%').trim());
        lines.collect::<Vec<_>>().join(" ")
    }

    pub fn effect(&self) -> Effect {
        self.stated.effect.unwrap_or_else(|| self.derived().0)
    }

    pub fn logic(&self) -> Logic {
        self.stated.logic.unwrap_or_else(|| self.derived().1)
    }

    pub fn solutions(&self) -> Solutions {
        self.stated.solutions.unwrap_or_else(|| self.derived().2)
    }

    fn derived(&self) -> &(Effect, Logic, Solutions) {
        self.derived.get_or_init(|| derive::from_clauses(self))
    }

    /// The effect of a goal as it is written: its arithmetic may read a clock or a random number.
    pub fn effect_of(&self, goal: Term) -> Effect {
        let is_unsteady = |function: Indicator| {
            let name = function.name.as_str();
            matches!(name, "random" | "random_float" | "cputime" | "realtime")
                || matches!(name, "random_variable" | "random_value")
        };
        let mut functions = goal.symbols().iter().filter_map(Symbol::indicator);
        match self.traits.evaluates && functions.any(is_unsteady) {
            true => self.effect().max(Effect::Reads),
            false => self.effect(),
        }
    }

    /// Whether it has no effect, and neither calls a goal nor leaves one waiting.
    pub fn is_pure(&self) -> bool {
        self.goals.is_empty() && !self.traits.constrains && self.effect() == Effect::None
    }

    /// Whether it is a relation that does nothing but wait until it is decided, as `dif/2` and `#=` do.
    pub fn is_constraint(&self) -> bool {
        self.traits.constrains
            && self.goals.is_empty()
            && self.effect() == Effect::None
            && self.logic() <= Logic::Moded
            && self.solutions() == Solutions::AtMostOne
    }

    /// Whether it is pure, binds nothing and succeeds at most once.
    pub fn is_test(&self) -> bool {
        self.traits.binds_nothing && self.is_pure() && self.solutions() <= Solutions::AtMostOne
    }

    /// Whether every call ends if its goals do, and leaves the program and all terms as they were.
    pub fn is_finite(&self) -> bool {
        self.solutions() <= Solutions::Finite && self.effect() < Effect::Edits
    }

    pub fn grounds_all(&self) -> bool {
        (0..self.indicator.arity as usize).all(|position| self.grounds.contains(position))
    }

    /// Whether it is pure, and computes numbers or text that leave all its arguments ground.
    pub fn makes_constants(&self) -> bool {
        self.is_pure() && self.grounds_all() && !self.traits.binds_nothing
    }

    /// Plain clauses that do just what it does, output aside.
    pub fn exact_model(&self) -> Option<&'static [Arc<Clause>]> {
        match self.solutions() {
            _ if !self.traits.errorless => None,
            Solutions::None => Some(&[]),
            _ => library::model(self.indicator),
        }
    }

    /// Whether a call can be no reason for two variant goals to run differently, unless it tells the
    /// machine so. Every change to the program is counted as one, so looking at it is not.
    pub fn is_stateless(&self) -> bool {
        self.traits.self_reporting || self.traits.constrains || self.effect() <= Effect::Inspects
    }
}
