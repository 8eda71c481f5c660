//! The clauses on a loop, with what cannot matter dimmed: a failure slice (Neumerkel and Mesnard, 1999).

use std::sync::Arc;

use super::excerpt::harmless;
use super::{Paint, plural, visible};
use crate::loops::{LoopReport, Symptom};
use crate::machine::Machine;
use crate::program::Clause;
use crate::syntax::{Location, Span};

/// The dimmed clauses shown of each predicate.
const BYSTANDERS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It runs on the way to the looping call.
    Leads,
    Loops,
    Idle,
}

pub fn text(report: &LoopReport, machine: &Machine, paint: Paint) -> String {
    // A generator may be right in itself, so the call that starts it matters too.
    let is_generator = matches!(
        report.symptoms[..],
        [Symptom::Rejected { .. } | Symptom::Collected { .. }, ..]
    );
    let on_loop = report
        .chain
        .iter()
        .skip_while(|link| !link.repeats)
        .skip(usize::from(!is_generator));
    let calls: Vec<&Location> = on_loop
        .filter_map(|link| link.call.as_ref())
        .chain(&report.location)
        .collect();
    let mut text = String::new();
    for id in machine.user_procedures() {
        if machine
            .rules(id)
            .iter()
            .any(|rule| calls_in(rule, &calls).next().is_some())
        {
            text += &predicate(&machine.clauses(id), &calls, paint);
        }
    }
    if text.is_empty() {
        return format!(
            "The loop in {} runs through no clause of a consulted file.\n",
            visible(&report.predicate.to_string())
        );
    }
    if is_generator {
        return text
            + "The calls marked ^ never run out of solutions, so a fix has to bound them or cut them off.\n";
    }
    let idle = if paint.is_coloured() {
        "what is dimmed"
    } else {
        "what is marked ~ or is on a line without >"
    };
    text + &format!(
        "The loop runs from the head to the call marked ^, so a fix has to go there.\nChanging {idle} cannot end it, except by a cut.\n"
    )
}

fn calls_in<'a>(clause: &'a Clause, calls: &'a [&Location]) -> impl Iterator<Item = Span> + 'a {
    let inside = |call: &&&Location| {
        clause
            .location
            .as_ref()
            .is_some_and(|whole| whole.encloses(call))
    };
    calls.iter().filter(inside).map(|call| call.span)
}

fn predicate(clauses: &[Arc<Clause>], calls: &[&Location], paint: Paint) -> String {
    let (mut text, mut bystanders) = (String::new(), 0);
    for (clause, location) in clauses
        .iter()
        .filter_map(|clause| Some((clause, clause.location.as_ref()?)))
    {
        if text.is_empty() {
            text = paint.bold(&visible(&format!(
                "{} in {}",
                clause.indicator(),
                location.source.name
            ))) + "\n";
        }
        let looping: Vec<Span> = calls_in(clause, calls).collect();
        bystanders += usize::from(looping.is_empty());
        if !looping.is_empty() || bystanders <= BYSTANDERS {
            text += &lines(location, &looping, paint);
        }
    }
    if bystanders > BYSTANDERS {
        text += &paint.dim(&format!(
            "       ... and {}\n",
            plural((bystanders - BYSTANDERS) as u64, "more clause")
        ));
    }
    text
}

fn lines(clause: &Location, looping: &[Span], paint: Paint) -> String {
    let role = |offset: u32| match () {
        _ if looping
            .iter()
            .any(|call| (call.start..call.end).contains(&offset)) =>
        {
            Role::Loops
        }
        _ if looping.iter().any(|call| offset < call.start) => Role::Leads,
        _ => Role::Idle,
    };
    let (mut text, mut offset) = (String::new(), clause.span.start);
    for (number, line) in
        (clause.line()..).zip(harmless(clause.text()).replace('\t', " ").split('\n'))
    {
        let characters: Vec<_> = line
            .char_indices()
            .map(|(at, character)| (role(offset + at as u32), character))
            .collect();
        let (mut painted, mut marks) = (String::new(), String::new());
        for run in characters.chunk_by(|a, b| a.0 == b.0) {
            let piece: String = run.iter().map(|&(_, character)| character).collect();
            let (piece, mark) = match run[0].0 {
                Role::Leads => (piece, " "),
                Role::Loops => (paint.alarm(&piece), "^"),
                Role::Idle => (
                    paint.dim(&piece),
                    if paint.is_coloured() || piece == "." {
                        " "
                    } else {
                        "~"
                    },
                ),
            };
            painted += &piece;
            marks += &mark.repeat(run.len());
        }
        let matters = characters.iter().any(|&(role, _)| role != Role::Idle);
        text += &format!(
            "{} {} {painted}\n",
            paint.dim(&format!("{number:>4}")),
            if matters { ">" } else { " " }
        );
        if marks.contains('^') {
            text += &format!("       {}\n", paint.alarm(marks.trim_end()));
        }
        offset += line.len() as u32 + 1;
    }
    text
}
