//! Writing clauses and whole predicates, so that they can be loaded again.

use super::access::Writing;
use super::characters::stream_and;
use crate::machine::{Builtin, Cell, Machine, ProcedureId, Result, builtins};
use crate::program::Diagnostic;
use crate::program::declarations::table_modes;
use crate::syntax::{WriteOptions, portray_clause, write_term};
use crate::term::{FlatTerm, Indicator};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Writes Clause as it would stand in a source file.
    "portray_clause(@Clause) is output passes moded" => portray;
    /// As portray_clause/1, to Stream.
    "portray_clause(+Stream, @Clause) is output passes moded" => portray;
    /// Writes every predicate of the program.
    "listing is reads det" => |m, _| {
        let all: Vec<_> = m.user_procedures().collect();
        list(m, &all)
    };
    /// Writes the predicates that Name, Name/Arity or a list of these stands for.
    "listing(+What) is reads det names" => |m, a| {
        let plain = m.strip_module(a[0]).0;
        let wanted = match m.terms().skip_list(plain) {
            (_, Cell::NIL) => m.expect_list(plain)?,
            _ => vec![a[0]],
        };
        for what in wanted {
            let procedures = matching(m, what)?;
            list(m, &procedures)?;
        }
        Ok(true)
    };
};

fn portray(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, [clause]) = stream_and(args);
    let writing = Writing::text(m, stream)?;
    let text = portray_clause(m.snapshot(clause)?.term.view(), &m.operators, &[]);
    writing.write(m, &text).and(Ok(true))
}

fn matching(m: &mut Machine, what: Cell) -> Result<Vec<ProcedureId>> {
    let (procedures, description): (Vec<_>, _) = match m.terms().as_atom(m.strip_module(what).0) {
        Some(name) => {
            let named = m
                .user_procedures()
                .filter(|&id| m.modules().written(m.procedure(id).indicator).name == name);
            (named.collect(), name.to_string())
        }
        None => {
            let indicator = m.expect_indicator(what)?;
            (
                m.find(indicator).into_iter().collect(),
                indicator.to_string(),
            )
        }
    };
    if procedures.is_empty() {
        m.warn(Diagnostic::warning(
            "listing",
            format!("the program has no predicate {description}"),
        ));
    }
    Ok(procedures)
}

fn list(m: &mut Machine, procedures: &[ProcedureId]) -> Result<bool> {
    let writing = Writing::text(m, None)?;
    for &id in procedures {
        let heading = heading(m, id);
        writing.write(m, &heading)?;
        for clause in m.clauses(id) {
            let text = portray_clause(clause.term.view(), &m.operators, &clause.var_names);
            writing.write(m, &text)?;
            m.keep_going()?;
        }
        writing.write(m, "\n")?;
    }
    Ok(true)
}

fn heading(m: &Machine, id: ProcedureId) -> String {
    let procedure = m.procedure(id);
    let indicator: Indicator = procedure.indicator;
    let name = write_term(
        FlatTerm::from(indicator).view(),
        &m.operators,
        &WriteOptions::QUOTED,
    );
    if procedure.builtin().is_some() {
        return format!("% {name} is built in.\n");
    }
    let modes = procedure
        .aggregation
        .as_ref()
        .map(|it| table_modes(it.view()));
    let declarations = [
        ("dynamic", procedure.dynamic, &name),
        ("table", procedure.tabled, modes.as_ref().unwrap_or(&name)),
    ];
    let held = declarations.into_iter().filter(|&(_, holds, _)| holds);
    let lines: String = held
        .map(|(word, _, what)| format!(":- {word} {what}.\n"))
        .collect();
    if lines.is_empty() {
        lines
    } else {
        lines + "\n"
    }
}
