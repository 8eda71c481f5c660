//! What a prover is told of a running query, and what it tells back.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Reason;
use crate::machine::{Call, Cell, Machine, Scope, Waiting};
use crate::program::Clause;
use crate::term::{Atom, Builder, FlatTerm, Symbol, Term, atom};

/// However little room is left, a value gets this many symbols.
const LEAST_SYMBOLS: usize = 32;
/// A frame counts as so many symbols.
const FRAME: usize = 12;

/// What is to be proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// The query will never answer, write, raise an error or end.
    Silence,
    /// It may answer and write, but will never raise an error or end.
    Endlessness,
}

/// What a method spends is taken off its fuel, of which a unit is worth about one inference.
pub trait Prover {
    fn prove(
        &self,
        machine: &mut Machine,
        evidence: &Evidence,
        aim: Aim,
        fuel: &mut usize,
    ) -> Option<Reason>;

    /// An instance of an endless query that is true, and is never among its answers.
    fn unreached(&self, machine: &mut Machine, query: Term, fuel: &mut usize) -> Option<FlatTerm>;

    /// Whether every goal ends that is ground where this one is. It takes a moment at most.
    fn ends(&self, machine: &mut Machine, goal: Term) -> bool;
}

/// The selected goal and what waits for it. All terms share their variables. The atom `...` stands
/// for a part that was too large, and for a variable with an attribute.
pub struct Evidence {
    pub goal: FlatTerm,
    pub scope: Scope,
    /// The nearest first.
    pub waiting: Vec<Waiter>,
    /// Whether the query has an answer once all of those have succeeded.
    pub is_whole: bool,
    /// More than any variable's number.
    pub variables: u32,
}

pub enum Waiter {
    /// What follows the goal at a position of a clause. Variables without a value are new.
    Clause {
        clause: Arc<Clause>,
        position: usize,
        scope: Scope,
        values: Vec<(u32, FlatTerm)>,
    },
    Goals(FlatTerm, Scope),
}

impl Evidence {
    /// A goal for which nothing waits.
    pub fn of_goal(goal: Term, scope: Scope, is_whole: bool) -> Evidence {
        Evidence {
            goal: goal.to_flat(),
            scope,
            waiting: Vec::new(),
            is_whole,
            variables: goal.var_bound(),
        }
    }

    /// The evidence at a call, or at the retry of a generator, in about `room` symbols, which are
    /// taken off.
    pub fn gather(machine: &Machine, call: &Call, room: &mut usize) -> Option<Evidence> {
        let mut copier = Copier {
            machine,
            numbers: FxHashMap::default(),
            room,
        };
        let (goal, mut waiting, mut is_whole) = (copier.goal(call)?, Vec::new(), true);
        for frame in machine.pending() {
            *copier.room = copier
                .room
                .saturating_sub(frame.as_ref().map_or(1, |_| FRAME));
            let waiter = frame.map(|(waiting, values)| copier.waiter(waiting, values));
            is_whole = *copier.room > 0 && !matches!(waiter, Some(None));
            waiting.extend(waiter.flatten());
            if !is_whole {
                break;
            }
        }
        Some(Evidence {
            goal,
            scope: machine.procedure(call.procedure).scope,
            waiting,
            is_whole,
            variables: copier.numbers.len() as u32,
        })
    }
}

struct Copier<'a> {
    machine: &'a Machine,
    numbers: FxHashMap<Cell, u32>,
    room: &'a mut usize,
}

impl Copier<'_> {
    /// For a retry, a goal that has just the solutions which are left.
    fn goal(&mut self, call: &Call) -> Option<FlatTerm> {
        let machine = self.machine;
        let predicate = machine.procedure(call.procedure).indicator;
        let mut args = machine.arguments(call.procedure).to_vec();
        let mut least = None;
        match (call.state, predicate.parts()) {
            (None, _) | (_, ("repeat", 0)) => {}
            (Some(next), ("between", 3)) => args[0] = next,
            (Some(missing), ("length", 2)) => {
                let terms = machine.terms();
                least = Some(terms.skip_list(args[0]).0 as i64 + terms.as_int(missing)?);
            }
            _ => return None,
        }
        let args: Vec<_> = args.into_iter().map(|it| self.copy(it)).collect();
        let goal = FlatTerm::compound(
            predicate.name,
            &args.iter().map(FlatTerm::view).collect::<Vec<_>>(),
        );
        Some(least.map_or(goal.clone(), |least| {
            let least = FlatTerm::leaf(Symbol::Int(least));
            let test = FlatTerm::compound(atom!(">="), &[args[1].view(), least.view()]);
            FlatTerm::compound(Atom::COMMA, &[goal.view(), test.view()])
        }))
    }

    /// `None` for what cuts the selected goal, or cannot be told.
    fn waiter(&mut self, waiting: Waiting, values: Vec<(u32, Cell)>) -> Option<Waiter> {
        match waiting {
            Waiting::Code(site) => {
                let site = self.machine.site(site);
                Some(Waiter::Clause {
                    clause: site.clause.clone(),
                    position: site.clause.term.view().position_of(site.goal())?,
                    scope: site.scope,
                    values: values
                        .into_iter()
                        .map(|(var, cell)| (var, self.copy(cell)))
                        .collect(),
                })
            }
            Waiting::Goal(goals) => Some(Waiter::Goals(self.copy(goals), Scope::User)),
            _ => None,
        }
    }

    fn copy(&mut self, cell: Cell) -> FlatTerm {
        let snapshot = self
            .machine
            .terms()
            .snapshot(cell, LEAST_SYMBOLS.max(*self.room / 2));
        *self.room = self.room.saturating_sub(snapshot.term.symbols().len());
        let mut builder = Builder::new();
        for symbol in snapshot.term.symbols() {
            match *symbol {
                Symbol::Var(var) if self.machine.is_attributed(snapshot.vars[var as usize]) => {
                    builder.leaf(Symbol::Atom(atom!("...")));
                }
                Symbol::Var(var) => {
                    let next = self.numbers.len() as u32;
                    builder.leaf(Symbol::Var(
                        *self
                            .numbers
                            .entry(snapshot.vars[var as usize])
                            .or_insert(next),
                    ));
                }
                Symbol::Struct {
                    name,
                    arity: arity @ 1..,
                    ..
                } => builder.open(name, arity),
                _ => builder.leaf(symbol.clone()),
            }
        }
        builder.finish()
    }
}
