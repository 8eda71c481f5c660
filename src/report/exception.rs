//! An uncaught exception in plain words.

use crate::machine::Machine;
use crate::program::{Absent, Diagnostic, Record, declarations, nearest};
use crate::syntax::{Location, WriteOptions, write_term};
use crate::term::{Atom, Indicator, Term, atom};

const CULPRIT_SYMBOLS: usize = 40;

pub fn diagnostic(ball: Term, location: Option<Location>, machine: &Machine) -> Diagnostic {
    let options = WriteOptions {
        max_length: Some(CULPRIT_SYMBOLS),
        var_name: Some(&|_| "_".into()),
        ..WriteOptions::SPACED
    };
    let show = |term: Term| write_term(term, &machine.operators, &options);
    let error = |message: String| Diagnostic::error("exception", message).at(location.clone());
    let Some([formal, context]) = ball.split(Atom::ERROR) else {
        if ball.as_atom() == Some(atom!("$aborted")) {
            return error("the query was aborted".into());
        }
        return error(format!("nothing caught the exception {}", show(ball)));
    };
    let args: Vec<_> = formal.args().collect();
    let words = |index: usize| {
        args[index]
            .as_atom()
            .map_or_else(|| show(args[index]), |word| word.as_str().replace('_', " "))
    };
    let article = |noun: String| {
        format!(
            "{} {noun}",
            if noun.starts_with(['a', 'e', 'i', 'o']) {
                "an"
            } else {
                "a"
            }
        )
    };
    let message = match (
        formal.indicator().map_or(("", 0), Indicator::parts),
        args.first()
            .and_then(|word| word.as_atom())
            .map(Atom::as_str),
    ) {
        (("existence_error", 2), Some("procedure")) => {
            let predicate = declarations::indicators(args[1])
                .ok()
                .and_then(|named| named.first().copied());
            let help = predicate.and_then(|predicate| suggestion(predicate, machine));
            let name = predicate.map_or_else(|| show(args[1]), |predicate| predicate.to_string());
            return Diagnostic {
                help,
                ..error(format!("unknown predicate {name}"))
            };
        }
        (("existence_error", 2), Some("source_sink")) => {
            format!("the file {} does not exist", show(args[1]))
        }
        (("existence_error", 2), _) => format!("the {} {} does not exist", words(0), show(args[1])),
        (("instantiation_error", 0), _) => {
            "instantiation error: an argument is not sufficiently bound".into()
        }
        (("uninstantiation_error", 1), _) => {
            format!("an unbound argument was expected, not {}", show(args[0]))
        }
        (("type_error", 2), Some("free_of_attvar")) => {
            "a table cannot hold a variable that has a constraint: post it after the tabled call"
                .into()
        }
        (("domain_error", 2), Some("clpfd_expression")) => format!(
            "domain error: a constraint takes integers, variables and integer functions, not {}",
            show(args[1])
        ),
        (("domain_error", 2), Some("clpfd_domain")) => format!(
            "domain error: expected a domain such as 1..9 or inf..0 \\/ 5, found {}",
            show(args[1])
        ),
        (("domain_error", 2), Some("clpfd_reifiable_expression")) => format!(
            "domain error: expected a comparison, in/2, a connective, 0 or 1, found {}",
            show(args[1])
        ),
        (("type_error", 2), Some("evaluable")) => format!(
            "type error: {} is not an arithmetic function or constant",
            show(args[1])
        ),
        (("type_error", 2), Some("callable" | "atomic" | "compound")) => format!(
            "type error: expected {} term, found {}",
            article(words(0)),
            show(args[1])
        ),
        (("type_error" | "domain_error", 2), Some("not_less_than_zero")) => format!(
            "expected an integer not less than zero, found {}",
            show(args[1])
        ),
        (("type_error", 2), _) => format!(
            "type error: expected {}, found {}",
            article(words(0)),
            show(args[1])
        ),
        (("domain_error", 2), _) => format!(
            "domain error: expected {}, found {}",
            article(words(0)),
            show(args[1])
        ),
        (("permission_error", 3), Some("observe")) => {
            let message = format!(
                "a condition, a negation or an all-solutions call depends on {}, whose table is not complete",
                show(args[2])
            );
            return error(message).with_help(
                "inside the recursion of a tabled predicate, only tnot/1 can test for failure",
            );
        }
        (("permission_error", 3), _) => format!(
            "permission error: cannot {} {} {}",
            words(0),
            words(1),
            show(args[2])
        ),
        (("evaluation_error", 1), Some("zero_divisor")) => {
            "arithmetic error: division by zero".into()
        }
        (("evaluation_error", 1), Some("undefined")) => {
            "arithmetic error: the result is undefined".into()
        }
        (("evaluation_error", 1), _) => format!("arithmetic error: {}", words(0)),
        (("representation_error", 1), _) => {
            format!("representation error: beyond the limit on {}", words(0))
        }
        (("resource_error", 1), _) => format!("resource error: too much {}", words(0)),
        (("assertion_failed", 1), _) => format!("this assertion is false: {}", show(args[0])),
        (("floundering", 1), _) => {
            "this negation flounders: it runs with an unbound variable that a later goal uses"
                .into()
        }
        ((class @ ("syntax_error" | "system_error" | "format"), 1), _) => {
            format!("{} error: {}", class.trim_end_matches("_error"), words(0))
        }
        _ => format!("nothing caught the exception {}", show(ball)),
    };
    let culprit = context
        .split(atom!("context"))
        .and_then(|[culprit, _]| declarations::indicators(culprit).ok()?.pop());
    let is_static = formal.symbols().iter().any(|symbol| {
        symbol
            .indicator()
            .is_some_and(|name| name.parts() == ("static_procedure", 0))
    });
    let help = match culprit.map(Indicator::parts) {
        _ if is_static => {
            Some("only a predicate that is declared `:- dynamic` can be changed at run time".into())
        }
        Some(("tnot", 1)) => Some("tnot/1 negates only a ground call of a tabled predicate".into()),
        Some(("table", 1)) if formal.indicator().is_some_and(|it| it.arity == 2) => {
            Some("write Name/Arity, or a head whose arguments are _, min, max, first, last, sum, lattice(Name/3) or po(Name/2)".into())
        }
        _ if formal.as_atom() != Some(atom!("instantiation_error")) => None,
        Some(("label" | "indomain", 1) | ("labeling", 2)) => Some(
            "each variable needs a finite domain, as in X in 1..9, and must fix any expression to be optimised".into(),
        ),
        Some(("arg", 3)) => Some(
            "to visit every argument, write functor(T, _, N), between(1, N, I), arg(I, T, A)"
                .into(),
        ),
        _ => None,
    };
    Diagnostic {
        help,
        ..error(culprit.map_or(message.clone(), |culprit| format!("{culprit}: {message}")))
    }
}

/// What an unknown predicate may have meant.
pub fn suggestion(unknown: Indicator, machine: &Machine) -> Option<String> {
    if matches!(unknown.parts(), (":-" | "-->", 2)) {
        return Some(
            "this is a clause, not a query: put it in a file, or add it with assertz/1".into(),
        );
    }
    match unknown.parts() {
        ("help", 0 | 1) => {
            return Some(
                "`:help` lists the commands, and `:help NAME` explains a predicate".into(),
            );
        }
        ("exit" | "quit", 0) => return Some("`:quit`, `halt.` or Ctrl-D leaves".into()),
        _ => {}
    }
    let absent = Absent::with_predicate(unknown.name);
    let lack = absent.map(|it| format!("if it is one of SWI-Prolog's: Lariat has no {}", it.name));
    lack.or_else(|| nearest_predicate(unknown, machine))
}

fn nearest_predicate(unknown: Indicator, machine: &Machine) -> Option<String> {
    let known = known_predicates(machine);
    let name = nearest(
        unknown.name.as_str(),
        known.iter().map(|predicate| predicate.name.as_str()),
    )?;
    let alike: Vec<_> = known
        .iter()
        .filter(|predicate| predicate.name.as_str() == name)
        .collect();
    let same_arity = alike
        .iter()
        .find(|predicate| predicate.arity == unknown.arity);
    let names: Vec<_> = same_arity
        .map_or(&alike[..], std::slice::from_ref)
        .iter()
        .take(4)
        .map(ToString::to_string)
        .collect();
    Some(format!("did you mean {}?", names.join(" or ")))
}

/// The user's predicates, then the built-in ones.
pub fn known_predicates(machine: &Machine) -> Vec<Indicator> {
    let own = machine
        .user_procedures()
        .map(|id| machine.procedure(id).indicator);
    let provided = Record::public().map(|entry| entry.indicator);
    own.chain(provided.filter(|&predicate| machine.find_own(predicate).is_none()))
        .collect()
}
