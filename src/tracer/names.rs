//! Names for variables: the query's, and then those of the clauses in which they first appear.
//!
//! The names given so far are a list in the machine's notes, newest first, so backtracking forgets
//! them and the collector keeps them up to date.

use std::fmt;
use std::iter::successors;

use crate::machine::{Cell, Machine, Snapshot, View};
use crate::program::Clause;
use crate::syntax::{Operators, WriteOptions, write_term};
use crate::term::{Atom, FlatTerm, Term, atom};

/// A variable keeps its name until this many newer ones have names.
const REMEMBERED: usize = 400;
/// The priority of an argument.
const GOAL: u16 = 999;
/// Of a term that is not written whole, so that one long list leaves room for the other arguments.
const DEEPEST: usize = 20;

/// `X`, then `X_2` for another that is unbound at the same time; `_1` for one that has no name.
#[derive(Clone, Copy)]
struct Name {
    stem: Atom,
    number: i64,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.stem.as_str(), self.number) {
            ("_", number) => write!(f, "_{number}"),
            (stem, 1) => f.write_str(stem),
            (stem, number) => write!(f, "{stem}_{number}"),
        }
    }
}

/// A copy of a term, with a name for each variable.
pub struct Named {
    pub term: FlatTerm,
    /// False if parts or constraints were left out.
    pub is_exact: bool,
    names: Vec<Name>,
}

impl Named {
    /// The term in about `length` symbols at most.
    pub fn text(&self, operators: &Operators, length: Option<usize>) -> String {
        let var_name = |var: u32| self.names[var as usize].to_string();
        let options = WriteOptions {
            priority: GOAL,
            max_length: length,
            max_depth: length.map(|_| DEEPEST),
            tight: true,
            var_name: Some(&var_name),
            ..WriteOptions::SPACED
        };
        write_term(self.term.view(), operators, &options)
    }
}

/// A part of a clause, and what it has become.
pub struct Origin<'a> {
    pub clause: &'a Clause,
    pub written: Term<'a>,
    pub instance: Cell,
}

/// The query's variables, which the collector never moves.
pub struct Names(Vec<(Cell, Name)>);

impl Names {
    pub fn new(query: &Clause, variables: &[Cell]) -> Names {
        let named = variables.iter().zip(&query.var_names);
        let first = |stem| Name { stem, number: 1 };
        Names(Vec::from_iter(
            named.filter_map(|(&var, &stem)| Some((var, first(stem?)))),
        ))
    }

    /// Copies about `size` symbols of a term. A variable that has no name yet gets the one that is
    /// written in its place in an origin.
    pub fn copy(&self, machine: &mut Machine, term: Cell, size: usize, from: &[Origin]) -> Named {
        let Snapshot { term, vars, whole } = machine.terms().snapshot(term, size);
        let is_exact = whole && !vars.iter().any(|&var| machine.is_attributed(var));
        let mut names = Vec::new();
        if !vars.is_empty() {
            let (mut known, stems) = (self.known(machine), stems(machine, from));
            for var in vars {
                let name = known.iter().find(|it| it.0 == var).map(|it| it.1);
                names.push(name.unwrap_or_else(|| {
                    let stem = stems.iter().find(|it| it.0 == var);
                    give(machine, &mut known, var, stem.map_or(atom!("_"), |it| it.1))
                }));
            }
        }
        Named {
            term,
            is_exact,
            names,
        }
    }

    /// The names in use, oldest first.
    fn known(&self, machine: &Machine) -> Vec<(Cell, Name)> {
        let given = entries(machine).take(REMEMBERED);
        let unbound = given.filter(|&[var, ..]| machine.terms().is_var(var));
        let mut known: Vec<_> = unbound
            .filter_map(|[var, stem, number, _]| {
                let (stem, number) = (machine.terms().as_atom(stem)?, number.as_small()?);
                Some((var, Name { stem, number }))
            })
            .chain(self.0.iter().rev().copied())
            .map(|(var, name)| (machine.deref(var), name))
            .collect();
        known.reverse();
        known
    }
}

/// Each variable, stem and number, with the older entries.
fn entries(machine: &Machine) -> impl Iterator<Item = [Cell; 4]> {
    let entry = |cell| machine.terms().split::<4>(cell, atom!("$name"));
    successors(entry(machine.notes()), move |&[.., older]| entry(older))
}

fn give(machine: &mut Machine, known: &mut Vec<(Cell, Name)>, var: Cell, stem: Atom) -> Name {
    let namesakes = known.iter().filter(|it| it.1.stem == stem);
    let number = 1 + namesakes.map(|it| it.1.number).max().unwrap_or(0);
    // Only backtracking can unbind a variable, and that brings its entry back too.
    let bound = entries(machine).take_while(|&[var, ..]| !machine.terms().is_var(var));
    let older = bound.last().map_or(machine.notes(), |[.., older]| older);
    let fields = [var, stem.into(), Cell::small(number), older];
    let entry = machine.new_compound(atom!("$name"), &fields);
    machine.set_notes(entry);
    known.push((var, Name { stem, number }));
    Name { stem, number }
}

/// The unbound variables that stand where the origins have named ones.
fn stems(machine: &Machine, origins: &[Origin]) -> Vec<(Cell, Atom)> {
    let mut stems = Vec::new();
    for origin in origins {
        let mut pending = vec![(origin.written, origin.instance)];
        while let Some((written, instance)) = pending.pop() {
            match machine.view(instance) {
                View::Var(var) => {
                    let name = written.as_var().and_then(|it| origin.clause.var_name(it));
                    stems.extend(name.map(|name| (var, name)));
                }
                View::Compound(_, args)
                    if written.indicator() == machine.terms().indicator(instance) =>
                {
                    pending.extend(written.args().zip(args.iter().copied()));
                }
                // The further arguments of `call/N` are the last of its goal.
                View::Compound(_, args)
                    if written.indicator().is_some_and(|it| it.name == Atom::CALL) =>
                {
                    let further: Vec<_> = written.args().skip(1).collect();
                    pending.extend(further.into_iter().rev().zip(args.iter().rev().copied()));
                }
                _ => {}
            }
        }
    }
    stems
}
