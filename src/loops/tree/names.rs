//! Names for the variables of a derivation: those of the query, and each clause's with a number.

use crate::machine::{Cell, Machine, View};
use crate::program::Clause;
use crate::syntax::{WriteOptions, write_term};
use crate::term::{Atom, Builder, FlatTerm, Symbol, Term, atom};

const TERM_SYMBOLS: usize = 24;
/// How many constraints are looked at in each step.
const CONSTRAINTS: usize = 32;

/// A stack, since backtracking frees variables and their cells are used again.
#[derive(Default)]
pub struct Names(pub Vec<(Cell, String)>);

impl Names {
    /// Names each variable of `instance` that has no name after the one written there in a clause.
    pub fn learn(
        &mut self,
        machine: &Machine,
        clause: &Clause,
        written: Term,
        instance: Cell,
        step: usize,
    ) {
        let mut pending = vec![(written, instance)];
        while let Some((written, instance)) = pending.pop() {
            match (
                machine.view(instance),
                written.as_var().and_then(|var| clause.var_name(var)),
            ) {
                (View::Var(var), Some(name)) => _ = self.name(var, name.as_str(), step),
                (View::Compound(_, args), _)
                    if written.indicator() == machine.terms().indicator(instance) =>
                {
                    pending.extend(written.args().zip(args.iter().copied()));
                }
                _ => {}
            }
        }
    }

    /// A variable moves when it gets its first constraint, and takes its name along.
    pub fn follow(&mut self, machine: &Machine) {
        for index in (0..self.0.len()).filter(|_| machine.has_attributes()) {
            let now = machine.deref(self.0[index].0);
            if machine.is_attributed(now) && !self.knows(now) {
                self.0.push((now, self.0[index].1.clone()));
            }
        }
    }

    fn knows(&self, var: Cell) -> bool {
        self.0.iter().any(|(known, _)| *known == var)
    }

    /// The constraints on some variables that speak only of named ones, each with whether it is a domain.
    pub fn constraints(&mut self, machine: &mut Machine, vars: &[Cell]) -> Vec<(bool, String)> {
        if !machine.has_attributes() {
            return Vec::new();
        }
        machine.apart(|machine| {
            let (mut goals, _) = machine
                .some_constraints(vars, CONSTRAINTS)
                .unwrap_or_default();
            goals.retain(|&goal| {
                machine
                    .term_variables(goal)
                    .into_iter()
                    .all(|var| self.knows(var))
            });
            let is_domain = |goal| machine.terms().split::<2>(goal, atom!("in")).is_some();
            let written = |goal| (is_domain(goal), self.write(machine, goal, 999));
            goals.into_iter().map(written).collect()
        })
    }

    /// The name of a variable. One that has none gets the first free one from `stem` and `number`.
    pub fn name(&mut self, var: Cell, stem: &str, number: usize) -> String {
        if let Some((_, name)) = self.0.iter().find(|(known, _)| *known == var) {
            return name.clone();
        }
        let separator = if stem.ends_with(|last: char| last.is_ascii_digit()) {
            "_"
        } else {
            ""
        };
        let mut names = (number..).map(|number| format!("{stem}{separator}{number}"));
        let name = names
            .find(|name| self.0.iter().all(|(_, taken)| taken != name))
            .unwrap_or_default();
        self.0.push((var, name.clone()));
        name
    }

    /// A term as the operand of an operator of this priority.
    pub fn write(&mut self, machine: &Machine, term: Cell, priority: u16) -> String {
        let snapshot = machine.terms().snapshot(term, 4 * TERM_SYMBOLS);
        let names: Vec<_> = snapshot
            .vars
            .iter()
            .map(|&var| self.name(var, "_", 1))
            .collect();
        let var_name = |var: u32| names[var as usize].clone();
        let options = WriteOptions {
            priority,
            max_length: Some(TERM_SYMBOLS),
            var_name: Some(&var_name),
            ..WriteOptions::SPACED
        };
        write_term(
            as_written(&snapshot.term).view(),
            &machine.operators,
            &options,
        )
    }
}

/// A goal with `\+` back in the place of what stands for it in a tabled predicate.
fn as_written(goal: &FlatTerm) -> FlatTerm {
    const WRAPPING: usize = 3;
    let (mut builder, mut at) = (Builder::new(), 0);
    while let Some(symbol) = goal.symbols().get(at) {
        let inner = goal
            .view()
            .at(at)
            .split(Atom::COLON)
            .map(|[_, inner]| inner);
        if inner.is_some_and(|inner| inner.split::<1>(atom!("$negate_in_sight")).is_some()) {
            builder.open(Atom::NOT, 1);
            at += WRAPPING;
            continue;
        }
        match *symbol {
            Symbol::Struct { name, arity, .. } => builder.open(name, arity),
            _ => builder.leaf(symbol.clone()),
        }
        at += 1;
    }
    builder.finish()
}
