//! Reading the arguments of declarations.

use super::ArgMode;
use super::item::unqualified;
use crate::syntax::{Operators, WriteOptions, write_term, writeq};
use crate::term::{Atom, FlatTerm, Indicator, Term, atom};

/// A part of a declaration that is not what it should be.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is not {expected}", writeq(.culprit.view()))]
pub struct DeclarationError {
    pub expected: &'static str,
    pub culprit: FlatTerm,
}

type Parsed<T> = Result<Vec<T>, DeclarationError>;

fn expected(expected: &'static str, culprit: Term) -> DeclarationError {
    DeclarationError {
        expected,
        culprit: culprit.to_flat(),
    }
}

/// The members of nested lists and conjunctions, without their modules and their `as` options.
pub fn members(term: Term) -> Vec<Term> {
    let (mut members, mut pending) = (Vec::new(), vec![term]);
    while let Some(next) = pending.pop().map(unqualified) {
        if let Some([first, rest]) = next.split(Atom::COMMA).or(next.split(Atom::DOT)) {
            pending.extend([rest, first]);
        } else if let Some([subject, _]) = next.split(atom!("as")) {
            pending.push(subject);
        } else if next.as_atom() != Some(Atom::NIL) {
            members.push(next);
        }
    }
    members
}

/// The predicates that `dynamic`, `discontiguous` or `table` names, as `Name/Arity` or `Name//Arity`.
pub fn indicators(argument: Term) -> Parsed<Indicator> {
    let parse =
        |member| indicator(member).ok_or_else(|| expected("of the form Name/Arity", member));
    members(argument).into_iter().map(parse).collect()
}

pub fn indicator(term: Term) -> Option<Indicator> {
    let predicate = term.split(Atom::SLASH).map(|parts| (parts, 0));
    let ([name, arity], hidden) = predicate.or_else(|| Some((term.split(atom!("//"))?, 2)))?;
    let arity = u32::try_from(arity.as_int()?).ok()?.checked_add(hidden)?;
    Some(Indicator::new(unqualified(name).as_atom()?, arity))
}

/// The argument of `mode`, such as `append(+, +, -)` or `append(+Front, +Back, -Whole)`.
pub fn modes(argument: Term) -> Parsed<(Indicator, Vec<ArgMode>)> {
    let parse = |member: Term| {
        let indicator = member
            .indicator()
            .ok_or_else(|| expected("a mode such as p(+, -)", member))?;
        Ok((
            indicator,
            member.args().map(arg_mode).collect::<Result<_, _>>()?,
        ))
    };
    members(argument).into_iter().map(parse).collect()
}

fn arg_mode(arg: Term) -> Result<ArgMode, DeclarationError> {
    match arg.indicator().map(Indicator::parts) {
        Some(("+" | "++", 0 | 1) | ("i" | "in" | "g" | "b", 0)) => Ok(ArgMode::Input),
        Some(("-" | "--" | "?" | "@" | "*", 0 | 1) | ("o" | "out" | "f", 0)) => Ok(ArgMode::Output),
        _ => Err(expected("an argument mode: +, - or ?", arg)),
    }
}

/// The modes of a table as they are written in its declaration.
pub fn table_modes(modes: Term) -> String {
    let options = WriteOptions {
        var_name: Some(&|_| "_".into()),
        ..WriteOptions::SPACED
    };
    write_term(modes, Operators::standard(), &options)
}

/// The goal that an `initialization` directive puts off until its file is loaded.
pub fn deferred_goal(directive: Term) -> Option<Term> {
    match directive.split(atom!("initialization")) {
        Some([goal, when]) => (when.as_atom() != Some(atom!("now"))).then_some(goal),
        None => directive.split(atom!("initialization")).map(|[goal]| goal),
    }
}
