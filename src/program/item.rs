//! What a term in a source file means: a clause or a directive.

use std::sync::Arc;

use super::rewrite::Rewrite;
use super::{BodyError, Clause, Diagnostic, calls, grammar, matching_rule};
use crate::syntax::{Location, ReadTerm, Source};
use crate::term::{Atom, FlatTerm, Symbol, Term, atom};

#[derive(Clone, Debug)]
pub struct Directive {
    pub goal: FlatTerm,
    pub location: Option<Location>,
}

impl Directive {
    /// A goal as it is run: for all its answers, or only up to the first.
    pub fn running(goal: Term, is_once: bool, location: Option<Location>) -> Directive {
        let end = FlatTerm::atom(if is_once { Atom::CUT } else { Atom::TRUE });
        let goal = FlatTerm::compound(Atom::COMMA, &[goal, end.view()]);
        Directive { goal, location }
    }
}

#[derive(Clone, Debug)]
pub enum Item {
    Clause(Clause),
    Directive(Directive),
}

impl Item {
    pub fn new(read: ReadTerm, source: &Arc<Source>) -> Result<Item, Diagnostic> {
        let location = Some(Location {
            source: source.clone(),
            span: read.span,
        });
        Item::from_term(Clause {
            term: read.term,
            var_names: read.var_names,
            location,
            spans: read.spans,
        })
    }

    /// The same for any term, such as a result of term expansion, with whatever is known of its place.
    pub fn from_term(written: Clause) -> Result<Item, Diagnostic> {
        let term = written.term.view();
        if let Some([goal]) = term.split(Atom::NECK).or_else(|| term.split(atom!("?-"))) {
            return Ok(Item::Directive(Directive {
                goal: goal.to_flat(),
                location: written.location,
            }));
        }
        let mut clause = without_module(&written).unwrap_or(written);
        if clause.term.view().split::<2>(Atom::GRAMMAR_NECK).is_some() {
            let translated = grammar::translate_rule(&clause);
            clause = translated.map_err(|error| {
                Diagnostic::error("clause", error.to_string()).at(clause.location)
            })?;
        }
        let clause = matching_rule::translate(&clause).unwrap_or(clause);
        check_head(&clause)?;
        check_body(&clause)?;
        Ok(Item::Clause(clause))
    }
}

/// The neck, the head and the body of any kind of rule.
fn rule(term: Term) -> Option<(Atom, [Term; 2])> {
    let necks = [Atom::NECK, Atom::GRAMMAR_NECK, atom!("=>")];
    (necks.into_iter()).find_map(|neck| Some((neck, term.split(neck)?)))
}

/// The module before a clause or before its head, if there is one.
pub fn qualifier(clause: Term) -> Option<Atom> {
    let innermost = |term: Term| {
        let (modules, _) = term.spine(Atom::COLON);
        modules.into_iter().map_while(Term::as_atom).last()
    };
    let head = rule(unqualified(clause)).map(|(_, [head, _])| head);
    head.and_then(innermost).or_else(|| innermost(clause))
}

/// The clause without that module.
fn without_module(clause: &Clause) -> Option<Clause> {
    qualifier(clause.term.view())?;
    let whole = unqualified(clause.term.view());
    let rule = rule(whole);
    let head = rule.map_or(whole, |(_, [head, _])| head);
    let mut rewrite = Rewrite::new(clause);
    if let Some((neck, [_, body])) = rule {
        rewrite.open(neck, 2, whole);
        rewrite.copy(unqualified(head));
        rewrite.copy(body);
    } else {
        rewrite.copy(whole);
    }
    Some(rewrite.finish(|var| clause.var_name(var)))
}

/// A term without the module names before it.
pub(super) fn unqualified(mut term: Term) -> Term {
    while let Some([module, inner]) = term.split(Atom::COLON)
        && module.as_atom().is_some()
    {
        term = inner;
    }
    term
}

fn check_head(clause: &Clause) -> Result<(), Diagnostic> {
    let head = clause.head();
    let error = |message| Diagnostic::error("clause", message).at(clause.locate(head));
    match head.root() {
        Symbol::Struct {
            name: Atom::COMMA,
            arity: 2,
            ..
        } => Err(error("the head of a clause cannot be a conjunction")
            .with_help("look for a dot that should be a comma, or a comma that should be a dot")),
        Symbol::Atom(_) | Symbol::Struct { .. } => Ok(()),
        Symbol::Var(_) => Err(error("the head of a clause cannot be a variable")
            .with_help("the name of a predicate begins with a small letter")),
        _ => Err(error(
            "the head of a clause is not callable: it must be an atom or a compound term",
        )),
    }
}

fn check_body(clause: &Clause) -> Result<(), Diagnostic> {
    let Err(error) = clause.body() else {
        return Ok(());
    };
    let mut goals = calls(clause.body_term()).into_iter().map(|call| call.goal);
    let culprit =
        goals.find(|goal| error == BodyError::NotCallable && goal.root().number().is_some());
    Err(Diagnostic::error("clause", error.to_string())
        .at(clause.locate(culprit.unwrap_or(clause.body_term()))))
}

/// A warning about the variables that occur once, but for those whose names begin with `_`.
pub fn singleton_warning(read: &ReadTerm, source: &Arc<Source>) -> Option<Diagnostic> {
    let named = read
        .singletons
        .iter()
        .filter_map(|&var| Some((var, read.var_names[var as usize]?.as_str())));
    let (vars, names): (Vec<u32>, Vec<&str>) =
        named.filter(|(_, name)| !name.starts_with('_')).unzip();
    let first = Symbol::Var(*vars.first()?);
    let span = read.spans[read
        .term
        .symbols()
        .iter()
        .position(|symbol| *symbol == first)?];
    let plural = if names.len() > 1 { "s" } else { "" };
    let warning = Diagnostic::warning(
        "singleton",
        format!("singleton variable{plural} {}", names.join(", ")),
    );
    let help = format!(
        "check the spelling, or write `_{}` if it is meant to occur once",
        names[0]
    );
    Some(
        warning
            .at(Location {
                source: source.clone(),
                span,
            })
            .with_help(help),
    )
}
