//! The propagators, a file to each. A new one is a [`Rule`] and a line in the list of kinds.
//!
//! A variable may stand in several of a propagator's places. A propagator must fail once its
//! variables are fixed to values that break it, however large they are.

pub mod absolute;
pub mod cardinality;
pub mod circuit;
pub mod cumulative;
pub mod distinct;
mod division;
pub mod element;
mod extremum;
pub mod function;
pub mod gate;
mod graph;
pub mod linear;
mod matching;
pub mod member;
pub mod offset;
pub mod order;
mod power;
mod product;
pub mod spacing;
mod support;
pub mod table;
pub mod unequal;

use super::store::{Priority, Propagator, Status, Step, Store};
use super::variable::Var;
use crate::machine::Cell;

pub struct Rule {
    pub priority: Priority,
    pub run: fn(&mut Store, Propagator) -> Step<Status>,
    /// The goal that would post it again. None if the domains, or another's goal, say it all.
    pub goal: fn(&mut Store, Propagator) -> Option<Cell>,
}

macro_rules! kinds {
    ($($kind:ident $rule:path,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Kind { $($kind),* }

        impl Kind {
            pub const ALL: &[Kind] = &[$(Kind::$kind),*];

            #[inline(always)]
            pub fn rule(self) -> &'static Rule {
                const RULES: &[Rule] = &[$($rule),*];
                &RULES[self as usize]
            }
        }
    };
}

kinds! {
    Cardinality cardinality::RULE,
    Circuit circuit::RULE,
    Cumulative cumulative::RULE,
    Different distinct::BY_VALUE,
    Distinct distinct::BY_MATCHING,
    Element element::RULE,
    Function function::RULE,
    Gate gate::RULE,
    InSet member::SET,
    IsValue member::VALUE,
    LongLinear linear::LONG,
    Offset offset::RULE,
    Order order::RULE,
    ShortLinear linear::SHORT,
    Spacing spacing::RULE,
    Table table::RULE,
    Unequal unequal::RULE,
}

/// Buffers that are kept from run to run, so that propagation allocates nothing.
#[derive(Default)]
pub struct Scratch {
    vars: Vec<Var>,
    values: Vec<i64>,
    pairs: Vec<(i64, i64)>,
    graph: graph::Graph,
    matching: matching::Matching,
    support: support::Support,
}

impl Store<'_> {
    #[inline]
    fn with_scratch<T>(&mut self, user: impl FnOnce(&mut Store, &mut Scratch) -> T) -> T {
        let mut scratch = self.agenda.scratch.take().unwrap_or_default();
        scratch.vars.clear();
        scratch.values.clear();
        scratch.pairs.clear();
        let result = user(self, &mut scratch);
        self.agenda.scratch = Some(scratch);
        result
    }

    /// The variables in a propagator's fields from this one on.
    #[inline]
    fn each_var(&self, p: Propagator, first: usize) -> impl Iterator<Item = Var> {
        self.rest(p, first).iter().map(|&x| Var::of(x))
    }

    fn terms_from(&mut self, p: Propagator, first: usize) -> Cell {
        let vars: Vec<_> = self.each_var(p, first).collect();
        self.terms(&vars)
    }

    /// `Formula #<==> Truth`
    fn reified(&mut self, formula: Cell, truth: Var) -> Cell {
        let truth = self.term(truth);
        self.compound("#<==>", &[formula, truth])
    }
}
