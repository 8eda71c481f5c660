//! A transformed program as text that any Prolog can load.

use crate::arrange::Arrange;
use crate::program::declarations::table_modes;
use crate::syntax::{Operators, clause_source, quote_atom};
use crate::term::Indicator;
use crate::transform::{Ending, Entry, Plan};

/// The operators that every Prolog has.
const ISO_OPERATORS: &str = r":- --> ?- ; -> , \+ = \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >=
    + - /\ \/ * / // rem mod << >> ** ^ \";

/// The whole program, or one predicate with the new ones that serve it.
pub fn text(plan: &Plan, operators: &Operators, only: Option<Indicator>) -> String {
    let wanted = |entry: &&Entry| only.is_none_or(|predicate| entry.owner == predicate);
    let entries = plan.entries.iter().filter(wanted);
    let portable = portable(operators);
    let mut sections: Vec<String> = entries.map(|entry| section(entry, &portable)).collect();
    let declarations = operator_declarations(operators);
    if only.is_none() && !declarations.is_empty() {
        sections.insert(0, declarations);
    }
    sections.join("\n")
}

fn section(entry: &Entry, operators: &Operators) -> String {
    let predicate = &entry.predicate;
    let mut notes: Vec<String> = entry.steps.iter().map(ToString::to_string).collect();
    if notes.is_empty() {
        notes.push("unchanged".into());
    }
    notes.push(match &entry.ending {
        Ending::NotRecursive => "not recursive".into(),
        Ending::GoalTermination => "ends with all answers under goal termination (--safe)".into(),
        Ending::Tabling(doubt) => format!("tabled, because {doubt}"),
        Ending::Refused(refusal) => match &refusal.location {
            Some(location) => format!("refused, because {refusal} ({location})"),
            None => format!("refused, because {refusal}"),
        },
    });
    let mut text = match (&entry.ending, &entry.steps[..]) {
        (Ending::NotRecursive, []) => comment(&format!("{}: unchanged", predicate.indicator)),
        _ => comment(&format!(
            "{}:\n  {}",
            predicate.indicator,
            notes.join("\n  ")
        )),
    };
    let (name, arity) = (predicate.indicator.name, predicate.indicator.arity);
    // Brackets keep a name that is an operator, or is made of symbols, apart from the slash.
    let plain = name
        .as_str()
        .chars()
        .all(|c| c.is_alphanumeric() || c == '_')
        && operators.prefix(name).or(operators.infix(name)).is_none();
    let name = match plain {
        true => quote_atom(name).into_owned(),
        false => format!("({})", quote_atom(name)),
    };
    for (declared, word) in [(predicate.dynamic, "dynamic"), (predicate.tabled, "table")] {
        let modes = predicate.aggregation.as_ref().filter(|_| word == "table");
        let what = modes.map_or(format!("{name}/{arity}"), |it| table_modes(it.view()));
        if declared {
            text += &format!(":- {word}({what}).\n");
        }
    }
    for clause in &predicate.clauses {
        text += &clause_source(clause.term.view(), operators, &clause.var_names);
    }
    text
}

fn comment(text: &str) -> String {
    text.lines().map(|line| format!("% {line}\n")).collect()
}

/// The operators less those that only Lariat declares beforehand, such as `tnot`.
fn portable(operators: &Operators) -> Operators {
    let mut portable = operators.clone();
    for (name, operator) in Operators::standard().iter() {
        let is_iso = ISO_OPERATORS
            .split_whitespace()
            .any(|it| it == name.as_str());
        if !is_iso && operators.iter().any(|it| it == (name, operator)) {
            // One that cannot be removed is part of the standard's syntax.
            let _ = portable.define(0, operator.specifier, name);
        }
    }
    portable
}

/// The program's own operators, in a fixed order.
fn operator_declarations(operators: &Operators) -> String {
    let standard: Vec<_> = Operators::standard().iter().collect();
    let own = operators.iter().filter(|it| !standard.contains(it));
    let mut lines: Vec<String> = own
        .map(|(name, operator)| {
            let (priority, specifier) = (operator.priority, operator.specifier.name());
            format!(":- op({priority}, {specifier}, {}).\n", quote_atom(name))
        })
        .collect();
    lines.arrange();
    lines.concat()
}

#[cfg(test)]
mod tests {
    use crate::interpreter::read_program;
    use crate::syntax::Source;
    use crate::transform::plan;

    #[test]
    fn only_declared_and_standard_operators_are_used() {
        let text = ":- op(700, xfx, to). :- table w/1. w(X) :- X to Y, tnot w(Y). a to b.";
        let (program, operators, _) =
            read_program(Source::new("game", None, text.into()), |_, _| None);
        let printed = super::text(&plan(&program), &operators, None);
        for part in [
            ":- op(700, xfx, to).",
            ":- table(w/1).",
            "X to Y",
            "tnot(w(Y))",
            "has a negation",
        ] {
            assert!(printed.contains(part), "{part} in {printed}");
        }
    }

    #[test]
    fn a_numbered_variable_stays_data() {
        let (program, operators, _) =
            read_program(Source::new("data", None, "p('$VAR'(1)).".into()), |_, _| {
                None
            });
        assert!(super::text(&plan(&program), &operators, None).contains("p('$VAR'(1))."));
    }
}
