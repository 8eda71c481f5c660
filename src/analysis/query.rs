//! Moded queries: goals in which some variables stand for any ground term.

use crate::program::{ArgMode, Program};
use crate::syntax::{Operators, ReadFlags, Source, WriteOptions, read_term, write_term};
use crate::term::{Atom, Builder, FlatTerm, Indicator, Symbol, Term};

/// `p(i, o, f(a))` is the goal `p(V0, V1, f(a))` with the input 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub goal: FlatTerm,
    pub inputs: Vec<u32>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum ModeError {
    #[error("cannot read the mode `{0}`: {1}")]
    Syntax(String, String),
    #[error("the mode `{0}` is not a goal such as p(i,o)")]
    NotCallable(String),
    #[error("{0} is not defined{hint}", hint = .1.map_or(String::new(), |it| format!("; did you mean {it}?")))]
    Undefined(Indicator, Option<Indicator>),
}

const INPUTS: [&str; 2] = ["i", "+"];
const OUTPUTS: [&str; 3] = ["o", "-", "?"];

impl Query {
    /// Reads `p(i,o)`. An argument that is no mode stands for itself.
    pub fn parse(text: &str, operators: &Operators) -> Result<Query, ModeError> {
        Query::read(text, operators, &INPUTS, &OUTPUTS)
    }

    /// The query of the first `%query:` comment, in the notation of the termination competition.
    pub fn in_comment(source: &Source, operators: &Operators) -> Option<Result<Query, ModeError>> {
        let text = source.text.lines().find_map(|line| {
            let comment = line.trim_start().strip_prefix('%')?;
            comment
                .trim_start_matches(['%', ' ', '\t'])
                .strip_prefix("query:")
        })?;
        let (inputs, outputs) = ([&INPUTS[..], &["g", "b"]], [&OUTPUTS[..], &["f"]]);
        Some(Query::read(
            text.trim(),
            operators,
            &inputs.concat(),
            &outputs.concat(),
        ))
    }

    /// The queries of the `:- mode` declarations.
    pub fn declared(program: &Program) -> Vec<Query> {
        let predicates = program.predicates().iter();
        let modes = predicates.flat_map(|it| it.modes.iter().map(|mode| (it.indicator, mode)));
        let query = |(predicate, mode): (_, &Vec<_>)| {
            Query::of(predicate, |position| {
                mode[position as usize] == ArgMode::Input
            })
        };
        modes.map(query).collect()
    }

    /// The most general query with inputs at the chosen positions, counted from 0.
    pub fn of(predicate: Indicator, is_input: impl Fn(u32) -> bool) -> Query {
        let mut builder = Builder::new();
        builder.open(predicate.name, predicate.arity);
        (0..predicate.arity).for_each(|var| builder.leaf(Symbol::Var(var)));
        Query {
            goal: builder.finish(),
            inputs: (0..predicate.arity).filter(|&var| is_input(var)).collect(),
        }
    }

    /// The goal itself, with no input.
    pub fn concrete(goal: Term) -> Query {
        Query {
            goal: goal.canonical(),
            inputs: Vec::new(),
        }
    }

    pub fn is_input(&self, var: u32) -> bool {
        self.inputs.contains(&var)
    }

    pub fn predicate(&self) -> Indicator {
        let indicator = self.goal.view().indicator();
        indicator.unwrap_or(Indicator::new(Atom::NIL, 0))
    }

    /// As in `p(i,o)`. A variable that is shared or lies inside an argument gets a letter.
    pub fn text(&self, operators: &Operators) -> String {
        let goal = self.goal.view();
        let is_mode = |var| {
            goal.args().any(|arg| arg.as_var() == Some(var))
                && goal.vars().filter(|&other| other == var).count() == 1
        };
        let name = |var| match is_mode(var) {
            true if self.is_input(var) => "i".into(),
            true => "o".into(),
            false => crate::syntax::letter_name(var.into()),
        };
        let options = WriteOptions {
            var_name: Some(&name),
            ..WriteOptions::QUOTED
        };
        write_term(goal, operators, &options)
    }

    fn read(
        text: &str,
        operators: &Operators,
        inputs: &[&str],
        outputs: &[&str],
    ) -> Result<Query, ModeError> {
        let read = read_term(text, operators, &ReadFlags::default());
        let written = read
            .map_err(|error| ModeError::Syntax(text.into(), error.message.to_string()))?
            .term;
        let written = written.view();
        let predicate = written
            .indicator()
            .ok_or_else(|| ModeError::NotCallable(text.into()))?;
        let is_among = |arg: Term, names: &[&str]| {
            arg.as_atom().is_some_and(|it| names.contains(&it.as_str()))
        };
        let names_predicate = matches!(predicate.parts(), ("/" | "//", 2))
            && written.args().last().and_then(Term::as_int).is_some();
        let mut builder = Builder::new();
        builder.open(predicate.name, predicate.arity);
        for (arg, fresh) in written.args().zip(written.var_bound()..) {
            match !names_predicate && (is_among(arg, inputs) || is_among(arg, outputs)) {
                true => builder.leaf(Symbol::Var(fresh)),
                false => builder.term(arg),
            }
        }
        let goal = builder.finish().view().canonical();
        let given = goal
            .view()
            .args()
            .zip(written.args())
            .filter(|it| is_among(it.1, inputs));
        let inputs = given.filter_map(|(arg, _)| arg.as_var()).collect();
        Ok(Query { goal, inputs })
    }
}
