//! A failure slice: the clauses that a loop runs through, with what cannot matter dimmed.

use serde_json::{Value, json};

use super::excerpt::harmless;
use super::{Paint, plural, visible};
use crate::loops::LoopReport;
use crate::repair::{Slice, SlicedClause};
use crate::syntax::{Location, Span};

/// The dimmed clauses shown of each predicate, and the clauses that are left.
const BYSTANDERS: usize = 6;
const SHOWN: usize = 40;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Left,
    /// The call that the report points at.
    Blamed,
    /// The `false` that is put in.
    Added,
    Idle,
}

pub fn json(slice: &Slice) -> Value {
    let place = |at: Location| {
        let (line, column) = at.source.line_and_column(at.span.start);
        json!({"file": at.source.name, "line": line, "column": column})
    };
    slice.goals().map(place).collect()
}

pub fn text(slice: &Slice, report: &LoopReport, paint: Paint) -> String {
    let predicates = slice.clauses.chunk_by(|a, b| a.predicate == b.predicate);
    let text: String = predicates.map(|it| predicate(it, report, paint)).collect();
    if text.is_empty() {
        return format!(
            "The loop in {} runs through no clause of a consulted file.\n",
            visible(&report.predicate.to_string())
        );
    }
    let idle = match paint.is_coloured() {
        true => "what is dimmed",
        false => "what is marked ~ or is on a line without >",
    };
    text + &match slice.was_run {
        true => format!(
            "With `false` put in as shown, the query still runs on, so a fix has to change what is left.\n\
             Changing {idle} cannot end it, except by a cut.\n"
        ),
        false => "These clauses lead to the call marked ^. No smaller slice was run.\n".into(),
    }
}

fn predicate(clauses: &[SlicedClause], report: &LoopReport, paint: Paint) -> String {
    let title = match clauses[0].predicate {
        Some(predicate) => format!("{predicate} in {}", clauses[0].location.source.name),
        None => "the query".into(),
    };
    let (mut text, mut counts, mut hidden) = (paint.bold(&visible(&title)) + "\n", [0, 0], 0);
    for clause in clauses {
        let count = &mut counts[usize::from(clause.is_left())];
        *count += 1;
        match *count <= if clause.is_left() { SHOWN } else { BYSTANDERS }
            || !clause.goals.is_empty()
        {
            true => text += &lines(clause, report.location.as_ref(), paint),
            false => hidden += 1,
        }
    }
    if hidden > 0 {
        text += &paint.dim(&format!(
            "       ... and {}\n",
            plural(hidden, "more clause")
        ));
    }
    text
}

/// Each character of a clause with its role, and `false` where the slice has it.
fn characters(clause: &SlicedClause, blamed: Option<&Location>) -> Vec<(Role, char)> {
    let place = &clause.location;
    // The query may have been read again since its report was made.
    let is_here = |at: &&Location| match clause.predicate {
        Some(_) => place.encloses(at),
        None => at.source.path.is_none() && at.source.text == place.source.text,
    };
    let (blamed, last) = (blamed.filter(is_here), clause.goals.last());
    let (text, mut characters) = (harmless(place.text()).replace('\t', " "), Vec::new());
    let is_grammar = clause.predicate.is_some() && text.contains("-->");
    for (at, character) in text.char_indices() {
        let offset = place.span.start + at as u32;
        let holds = |span: Span| (span.start..span.end).contains(&offset);
        let role = match clause.goals.iter().any(|it| holds(it.0)) {
            true if blamed.is_some_and(|it| holds(it.span)) => Role::Blamed,
            true => Role::Left,
            _ if clause.dropped.iter().copied().any(holds) => Role::Idle,
            _ if clause.is_whole || last.is_some_and(|it| offset < it.0.end) => Role::Left,
            _ => Role::Idle,
        };
        characters.push((role, character));
        let end = at + character.len_utf8();
        if (clause.goals.iter())
            .any(|&(span, fails)| fails && span.end == place.span.start + end as u32)
        {
            let is_plain = !is_grammar || text[..end].rfind('{') > text[..end].rfind('}');
            let added = if is_plain { ", false" } else { ", {false}" };
            characters.extend(added.chars().map(|it| (Role::Added, it)));
        }
    }
    characters
}

fn lines(clause: &SlicedClause, blamed: Option<&Location>, paint: Paint) -> String {
    let (characters, mut text) = (characters(clause, blamed), String::new());
    for (number, line) in (clause.location.line()..).zip(characters.split(|it| it.1 == '\n')) {
        let (mut painted, mut marks) = (String::new(), String::new());
        for run in line.chunk_by(|a, b| a.0 == b.0) {
            let piece: String = run.iter().map(|&(_, character)| character).collect();
            let is_struck =
                !paint.is_coloured() && !piece.trim_matches([',', '.', ' ', '}', ')']).is_empty();
            let (piece, mark) = match run[0].0 {
                Role::Left => (piece, " "),
                Role::Blamed => (paint.alarm(&piece), "^"),
                Role::Added => (paint.bold(&piece), " "),
                Role::Idle => (paint.dim(&piece), if is_struck { "~" } else { " " }),
            };
            painted += &piece;
            marks += &mark.repeat(run.len());
        }
        let matters = line
            .iter()
            .any(|&(role, it)| role != Role::Idle && it != ' ');
        let number = clause
            .predicate
            .map_or(String::new(), |_| number.to_string());
        let sign = if matters { ">" } else { " " };
        text += &format!("{} {sign} {painted}\n", paint.dim(&format!("{number:>4}")));
        if matters && !marks.trim().is_empty() {
            text += &format!("       {}\n", paint.alarm(marks.trim_end()));
        }
    }
    text
}
