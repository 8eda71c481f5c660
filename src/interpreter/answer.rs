//! One answer to a query.

use std::fmt;

use crate::constraints::waiting_goals;
use crate::machine::{Cell, Machine};
use crate::syntax::{Operators, WriteOptions, letter_name, write_term};
use crate::tabling::answer_is_undefined;
use crate::term::{Atom, FlatTerm, Symbol, Term, atom};

/// The symbols kept of an answer that is too large to spell out.
const CUT_SIZE: usize = 10_000;

/// The values of a query's variables, apart from those whose names begin with `_`.
#[derive(Clone, Debug)]
pub struct Answer {
    names: Vec<Atom>,
    /// Has the values as its arguments, and then the goals that still wait.
    values: FlatTerm,
    operators: std::sync::Arc<Operators>,
    undefined: bool,
    whole: bool,
}

impl Answer {
    pub(super) fn new(
        machine: &mut Machine,
        variables: &[(Atom, Cell)],
        operators: std::sync::Arc<Operators>,
    ) -> Answer {
        let (names, cells): (Vec<_>, Vec<_>) = variables.iter().copied().unzip();
        let snapshot = machine.apart(|machine| {
            // An answer must not pass for a plain one because its goals could not be told.
            let waiting = waiting_goals(machine).unwrap_or_else(|_| vec![atom!("...").into()]);
            let values = machine.new_compound(atom!("answer"), &[cells, waiting].concat());
            machine
                .snapshot(values)
                .unwrap_or_else(|_| machine.terms().snapshot(values, CUT_SIZE))
        });
        Answer {
            names,
            values: snapshot.term,
            operators,
            undefined: answer_is_undefined(machine),
            whole: snapshot.whole,
        }
    }

    /// The value of a variable, as `writeq/1` prints it.
    pub fn get(&self, variable: &str) -> Option<String> {
        self.bindings()
            .find_map(|(name, value)| (name == variable).then_some(value))
    }

    /// Each variable with its value, in the order of the query.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, String)> {
        let names = self.names.iter().map(|name| name.as_str());
        names.zip(self.values.view().args()).map(|(name, value)| {
            let var_name = |var: u32| format!("_{}", letter_name(var.into()));
            (
                name,
                self.write(name, value, WriteOptions::QUOTED, &var_name),
            )
        })
    }

    /// The value of a variable, to take apart.
    pub fn term(&self, variable: &str) -> Option<super::Term<'_>> {
        self.terms()
            .find_map(|(name, value)| (name == variable).then_some(value))
    }

    /// Each variable with its value to take apart, in the order of the query.
    pub fn terms(&self) -> impl Iterator<Item = (&str, super::Term<'_>)> {
        let whole = self.values.view();
        let values =
            (whole.args()).map(move |value| super::Term::new(whole, value, &self.operators));
        self.names.iter().map(|name| name.as_str()).zip(values)
    }

    /// The goals that still wait, as `writeq/1` prints them. The answer holds only if they do.
    pub fn residual(&self) -> impl Iterator<Item = String> {
        let var_name = |var: u32| format!("_{}", letter_name(var.into()));
        (self.waiting()).map(move |goal| self.write("_", goal, WriteOptions::QUOTED, &var_name))
    }

    fn waiting(&self) -> impl Iterator<Item = Term<'_>> {
        self.values.view().args().skip(self.names.len())
    }

    /// False if the values would pass the stack limit when spelled out. The atom `...` then stands for
    /// the parts left out.
    pub fn is_whole(&self) -> bool {
        self.whole
    }

    /// Whether it is neither true nor false under the well-founded semantics of tabling.
    pub fn is_undefined(&self) -> bool {
        self.undefined
    }

    /// Equations such as `X = f(Y)`, and then the goals that wait, which have no name. Each term has
    /// about `length` symbols at most. A free variable has an equation only if it is the same as another.
    pub(crate) fn equations(&self, length: Option<usize>) -> Vec<(Option<&'static str>, String)> {
        let whole = self.values.view();
        let bindings: Vec<_> = self
            .names
            .iter()
            .map(|name| name.as_str())
            .zip(whole.args())
            .collect();
        let mut names = vec![None; whole.var_bound() as usize];
        let mut counts = vec![0_u32; names.len()];
        whole.vars().for_each(|var| counts[var as usize] += 1);
        for &(name, value) in &bindings {
            value
                .as_var()
                .inspect(|&var| names[var as usize] = Some(name.to_owned()));
        }
        let unnamed = names
            .iter_mut()
            .zip(counts)
            .filter(|(name, count)| name.is_none() && *count > 1);
        unnamed
            .zip(0..)
            .for_each(|((name, _), number)| *name = Some(format!("_{}", letter_name(number))));
        let var_name = |var: u32| names[var as usize].clone().unwrap_or_else(|| "_".into());
        let options = WriteOptions {
            priority: 699,
            max_length: length,
            ..WriteOptions::SPACED
        };
        let equations = bindings.iter().map(|&(name, value)| match value.as_atom() {
            // An operator needs no brackets where it is the whole value.
            Some(_) => (
                name,
                self.write(name, value, WriteOptions::QUOTED, &var_name),
            ),
            None => (name, self.write(name, value, options, &var_name)),
        });
        let options = WriteOptions {
            priority: 999,
            ..options
        };
        let waiting = self
            .waiting()
            .map(|goal| (None, self.write("_", goal, options, &var_name)));
        let equations = equations.filter(|(name, value)| name != value);
        (equations
            .map(|(name, value)| (Some(name), value))
            .chain(waiting))
        .collect()
    }

    /// Writes a value. Where it contains itself, the variable's name stands for it.
    fn write(
        &self,
        name: &str,
        value: Term,
        options: WriteOptions,
        var_name: &dyn Fn(u32) -> String,
    ) -> String {
        const ITSELF: u32 = u32::MAX;
        let named = value.is_cyclic().then(|| {
            let symbols = (0..)
                .zip(value.symbols())
                .map(|(position, symbol)| match *symbol {
                    Symbol::Back(distance) if distance == position => Symbol::Var(ITSELF),
                    _ => symbol.clone(),
                });
            FlatTerm::from_symbols(symbols.collect())
        });
        let var_name = |var| {
            if var == ITSELF {
                name.into()
            } else {
                var_name(var)
            }
        };
        let options = WriteOptions {
            var_name: Some(&var_name),
            ..options
        };
        write_term(
            named.as_ref().map_or(value, FlatTerm::view),
            &self.operators,
            &options,
        )
    }
}

/// As the toplevel shows it: `X = a, Y = f(Z)`, or `true`.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let equations = self
            .equations(None)
            .into_iter()
            .map(|(name, value)| name.map_or(value.clone(), |name| format!("{name} = {value}")));
        let parts: Vec<_> = equations
            .chain(self.undefined.then(|| "undefined".into()))
            .collect();
        f.write_str(&if parts.is_empty() {
            "true".into()
        } else {
            parts.join(", ")
        })
    }
}
