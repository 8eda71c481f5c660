//! The result of a query as one JSON object.

use serde_json::{Map, Value, json};

use super::{chain, hints, looping, outcome};
use crate::interpreter::{Answer, Outcome, Summary};
use crate::loops::{Certainty, Link, LoopReport};
use crate::machine::Machine;
use crate::program::Diagnostic;
use crate::syntax::{Location, Operators, WriteOptions, write_term};

/// The answers of a query.
#[derive(Default)]
pub struct Results {
    answers: Vec<Value>,
    /// The goals that wait in each of those.
    residual: Vec<Value>,
    undefined: Vec<Value>,
}

impl Results {
    pub fn add(&mut self, answer: &Answer) {
        let bindings: Map<_, _> = answer
            .bindings()
            .map(|(name, value)| (name.into(), value.into()))
            .collect();
        let list = if answer.is_undefined() {
            &mut self.undefined
        } else {
            self.residual.push(answer.residual().collect());
            &mut self.answers
        };
        list.push(bindings.into());
    }
}

pub fn query(
    results: Results,
    output: &str,
    diagnostics: &[Diagnostic],
    summary: &Summary,
    machine: &Machine,
) -> Value {
    let operators = &machine.operators;
    let (error, halt) = match &summary.outcome {
        Outcome::Error { ball, .. } => (
            Some(write_term(ball.view(), operators, &WriteOptions::QUOTED)),
            None,
        ),
        Outcome::Halt(status) => (None, Some(status)),
        _ => (None, None),
    };
    let statistics = summary.findings.statistics;
    json!({
        "outcome": summary.outcome.name(),
        "complete": summary.is_complete(),
        "answers": results.answers,
        "residual": results.residual,
        "undefined": results.undefined,
        "output": output,
        "error": error,
        "message": outcome::reason(summary, machine).map(|reason| reason.to_string()),
        "halt": halt,
        "inferences": summary.inferences,
        "comparisons": statistics.comparisons,
        "warnings": diagnostics.iter().map(diagnostic).collect::<Value>(),
        "loops": summary.findings.loops.iter().map(|report| loop_report(report, operators)).collect::<Value>(),
    })
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let location = diagnostic.location.as_ref();
    json!({
        "kind": diagnostic.kind,
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "message": diagnostic.message,
        "file": location.map(|at| &at.source.name),
        "line": location.map(Location::line),
        "column": location.map(|at| at.source.line_and_column(at.span.start).1),
    })
}

pub fn loop_report(report: &LoopReport, operators: &Operators) -> Value {
    json!({
        "check": report.check,
        "certainty": looping::certainty(report),
        "endless": report.certainty != Certainty::Suspected,
        "predicate": report.predicate.to_string(),
        "action": report.action.name(),
        "message": looping::message(report, operators),
        "hint": report.hint.as_ref().map(|hint| hints::hint(hint, operators)),
        "file": report.location.as_ref().map(|at| &at.source.name),
        "line": report.location.as_ref().map(Location::line),
        "chain": chain(&report.chain, operators),
    })
}

/// Each goal with the place of its clause, or failing that of its call.
pub fn chain(links: &[Link], operators: &Operators) -> Value {
    let goals = chain::goals(links, operators, WriteOptions::QUOTED);
    let links = links.iter().zip(goals).map(|(link, (goal, constraints))| {
        let location = link
            .clause
            .as_ref()
            .and_then(|clause| clause.location.as_ref())
            .or(link.call.as_ref());
        let mut entry = json!({
            "depth": link.depth,
            "goal": goal,
            "repeats": link.repeats,
            "negated": link.negated,
            "file": location.map(|at| &at.source.name),
            "line": location.map(Location::line),
            "clause": link.clause.as_ref().map(|clause| clause.number),
        });
        if !constraints.is_empty() {
            entry["constraints"] = constraints.into();
        }
        entry
    });
    links.collect()
}
