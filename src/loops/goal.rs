//! A goal as it was when selected.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::constraints::Constraints;
use crate::machine::{CallId, Cell, Machine, ProcedureId, Snapshot};
use crate::term::{Atom, Builder, FlatTerm, Symbol};

/// The symbols in a sketch of a goal, and in that of each argument if the goal does not fit.
const SKETCH: usize = 48;
const ARGUMENT_SKETCH: usize = 20;
/// The query's names are looked for among this many variables.
const NAMED: usize = 32;
/// They are looked for in goals up to this depth.
const NAMED_DEPTH: u32 = 32;

pub struct Goal {
    pub term: FlatTerm,
    /// Whether the term says all: no part was left out, and no variable had constraints.
    pub whole: bool,
    pub has_all_parts: bool,
    /// Whether one of its variables had constraints.
    pub is_constrained: bool,
    /// Those constraints, if they were looked at.
    pub constraints: Option<Box<Constraints>>,
    pub hash: u64,
    /// Its size, with big integers counted as the symbols that would take as much room.
    pub weight: usize,
}

/// A goal, and the cell of each of its variables.
pub struct Selected {
    pub goal: Goal,
    vars: Vec<Cell>,
}

impl Selected {
    /// The selected goal in about `limit` symbols at most.
    pub fn new(machine: &Machine, procedure: ProcedureId, limit: usize) -> Selected {
        let name = machine.procedure(procedure).indicator.name;
        let snapshot = machine
            .terms()
            .snapshot_of(name, machine.arguments(procedure), limit);
        Selected::of(machine, procedure, snapshot)
    }

    /// The same for a goal that [`Machine::revisit`] shows.
    pub fn recorded(machine: &Machine, id: CallId, limit: usize) -> Selected {
        let procedure = machine.ancestry()[id].procedure;
        Selected::of(machine, procedure, machine.snapshot_call(id, limit))
    }

    /// The selected goal at a small fixed cost, with something of every argument.
    pub fn sketch(machine: &Machine, procedure: ProcedureId) -> Selected {
        let name = machine.procedure(procedure).indicator.name;
        let (terms, args) = (machine.terms(), machine.arguments(procedure));
        let snapshot = terms.snapshot_of(name, args, SKETCH);
        if snapshot.whole {
            return Selected::of(machine, procedure, snapshot);
        }
        let (mut builder, mut vars) = (Builder::new(), Vec::new());
        builder.open(name, args.len() as u32);
        for &arg in args {
            let part = terms.snapshot(arg, ARGUMENT_SKETCH);
            let renamed = part.term.view().rename(|var| {
                let cell = part.vars[var as usize];
                vars.iter()
                    .position(|&known| known == cell)
                    .unwrap_or_else(|| {
                        vars.push(cell);
                        vars.len() - 1
                    }) as u32
            });
            builder.term(renamed.view());
        }
        Selected::of(
            machine,
            procedure,
            Snapshot {
                term: builder.finish(),
                vars,
                whole: false,
            },
        )
    }

    fn of(
        machine: &Machine,
        procedure: ProcedureId,
        Snapshot { term, vars, whole }: Snapshot,
    ) -> Selected {
        let is_constrained = vars.iter().any(|&var| machine.is_attributed(var));
        let hash = FxBuildHasher.hash_one((procedure, &term));
        let weight = |symbol: &Symbol| match symbol {
            Symbol::Big(value) => 1 + size_of_val(value.as_sign_words().1) / size_of::<Symbol>(),
            _ => 1,
        };
        let weight = term.symbols().iter().map(weight).sum();
        Selected {
            goal: Goal {
                term,
                whole: whole && !is_constrained,
                has_all_parts: whole,
                is_constrained,
                constraints: None,
                hash,
                weight,
            },
            vars,
        }
    }

    /// Notes the constraints of a goal that has just been selected, if they are about `most` at most.
    /// Returns how many it has looked at.
    pub fn constrain(&mut self, machine: &mut Machine, most: usize) -> usize {
        let goal = &mut self.goal;
        if !goal.is_constrained {
            return 0;
        }
        let (mut constraints, count) = Constraints::of(machine, &self.vars, most);
        constraints.is_exact &= goal.has_all_parts;
        if constraints.is_exact {
            goal.hash = FxBuildHasher.hash_one((goal.hash, &constraints));
        }
        goal.constraints = Some(Box::new(constraints));
        count + 1
    }

    /// Which of its variables are the query's, and their names.
    pub fn names(
        &self,
        machine: &Machine,
        depth: u32,
        query: &[(Atom, Cell)],
    ) -> Box<[(u32, Atom)]> {
        let query = if depth < NAMED_DEPTH { query } else { &[] };
        let vars = &self.vars[..self.vars.len().min(NAMED)];
        let named = query.iter().take(NAMED).filter_map(|&(name, cell)| {
            let cell = machine.deref(cell);
            Some((vars.iter().position(|&var| var == cell)? as u32, name))
        });
        named.collect()
    }
}

impl Goal {
    /// Whether all is known that its run depends on. Any other goal is a variant of nothing.
    pub fn is_exact(&self) -> bool {
        self.whole || self.constraints.as_ref().is_some_and(|it| it.is_exact)
    }

    pub fn told_constraints(&self) -> Vec<FlatTerm> {
        (self.constraints.as_ref()).map_or(Vec::new(), |it| it.on(self.term.view()))
    }

    pub fn size(&self) -> usize {
        self.term.symbols().len()
    }

    pub fn bytes(&self) -> usize {
        self.weight * size_of::<Symbol>()
    }

    pub fn is_ground(&self) -> bool {
        self.whole && self.term.view().is_ground()
    }
}
