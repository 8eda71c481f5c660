//! Fixes as text and as JSON.

use colored::Colorize;
use diffy::{DiffOptions, Line};
use serde_json::{Value, json};

use super::excerpt::harmless;
use super::{Paint, plural, visible, wrapped};
use crate::repair::{Change, Fix, Fixes};

/// The column at which a fix says what becomes of the meaning.
const COLUMN: usize = 60;
const SHOWN_LINES: usize = 24;

fn meaning(fix: &Fix) -> &'static str {
    if fix.keeps_meaning {
        "keeps the meaning"
    } else {
        "changes the meaning"
    }
}

/// The line of help after a report. `command` shows the fix.
pub fn help(fix: &Fix, command: &str, paint: Paint) -> String {
    paint.footnote(
        "help",
        &format!(
            "`{command}` has an edit that ends it and {}: {}",
            meaning(fix),
            fix.title
        ),
    )
}

pub fn text(fixes: &Fixes, paint: Paint) -> String {
    match fixes.fixes.is_empty() {
        true => nothing(fixes, paint),
        false => (1..)
            .zip(&fixes.fixes)
            .map(|(number, it)| fix(number, it, paint))
            .collect(),
    }
}

fn fix(number: usize, fix: &Fix, paint: Paint) -> String {
    let title = visible(&format!("{number}  {}", fix.title));
    let gap = " ".repeat(COLUMN.saturating_sub(title.chars().count()).max(3));
    let label = paint.style(meaning(fix), |it| {
        if fix.keeps_meaning {
            it.green()
        } else {
            it.yellow()
        }
    });
    let ends = fix
        .proved
        .as_ref()
        .map_or("this query was run".into(), |mode| {
            format!("proved for {mode}")
        });
    let mut result = match fix.answers {
        0 => format!("ends ({ends}), with no answer"),
        count => format!("ends ({ends}), with {}", plural(count, "answer")),
    };
    if let Some(first) = fix.first_answer.as_ref().filter(|_| !fix.keeps_meaning) {
        result += &format!(
            "{} {first}",
            if fix.answers == 1 { ":" } else { ", the first" }
        );
    }
    if fix.lost > 0 {
        result += "; some that the loop gave are gone";
    }
    let room = paint
        .columns()
        .map_or(usize::MAX, |columns| columns.saturating_sub(3));
    let lines = [&fix.reason, &result]
        .into_iter()
        .flat_map(|it| wrapped(&visible(it), room));
    let mut text = format!("{}{gap}{label}\n", paint.bold(&title));
    text.extend(lines.map(|line| format!("   {line}\n")));
    text.extend(fix.change.iter().map(|change| lines_changed(change, paint)));
    if fix.changes_query {
        text += &format!(
            "   ask {}\n",
            paint.style(&visible(&format!("{}.", fix.query)), |it| it.green())
        );
    }
    text
}

fn lines_changed(change: &Change, paint: Paint) -> String {
    let after = change.text();
    let patch = (DiffOptions::new().set_context_len(2)).create_patch(&change.source.text, &after);
    let mut lines = Vec::new();
    for hunk in patch.hunks() {
        let is_change = |it: &Line<str>| !matches!(it, Line::Context(_));
        let first = hunk.lines().iter().position(is_change).unwrap_or(0);
        let last = hunk.lines().iter().rposition(is_change).unwrap_or(0);
        let mut number = hunk.old_range().start() + first;
        lines.push(format!(
            "   {} {}:{number}",
            paint.dim("-->"),
            visible(&change.source.name)
        ));
        for line in &hunk.lines()[first..=last] {
            let marked = |sign: char, text: &str| {
                format!("{sign} {}", harmless(text).replace('\t', "    "))
                    .trim_end()
                    .to_owned()
            };
            let (is_old, text) = match *line {
                Line::Context(text) => (true, marked(' ', text)),
                Line::Delete(text) => (true, paint.style(&marked('-', text), |it| it.red())),
                Line::Insert(text) => (false, paint.style(&marked('+', text), |it| it.green())),
            };
            let shown = if is_old {
                number.to_string()
            } else {
                String::new()
            };
            lines.push(format!("{} {text}", paint.dim(&format!("{shown:>5}"))));
            number += usize::from(is_old);
        }
    }
    let more = lines.len().saturating_sub(SHOWN_LINES);
    lines.truncate(SHOWN_LINES);
    lines.extend((more > 0).then(|| {
        paint.dim(&format!(
            "      ... and {}",
            plural(more as u64, "more line")
        ))
    }));
    lines.into_iter().map(|line| line + "\n").collect()
}

/// What was tried in vain.
fn nothing(fixes: &Fixes, paint: Paint) -> String {
    if fixes.ends {
        return "No fix can be judged: on a copy, which has no input and writes no file, the query ends.\n".into();
    }
    if fixes.tried.is_empty() {
        return "No fix was found. No edit that Lariat knows fits this loop, or its clauses are in no file of yours.\n".into();
    }
    let tried = fixes
        .tried
        .iter()
        .map(|(_, description, count)| format!("{description} ({count})"));
    let pairs =
        (fixes.combinations > 0).then(|| format!("edits together ({})", fixes.combinations));
    let mut text = "No fix was found. With each edit the query still ran on, raised an error or lost its answers.\n".to_owned();
    text += &paint.footnote("tried", &Vec::from_iter(tried.chain(pairs)).join(", "));
    if !fixes.is_settled {
        text += &paint.footnote(
            "note",
            "the search reached its limit before it had tried everything",
        );
    }
    text
}

/// `report` is the loop's JSON, or null.
pub fn json(report: Value, fixes: &Fixes) -> Value {
    let fix = |fix: &Fix| {
        json!({
            "kind": fix.kind,
            "title": fix.title,
            "reason": fix.reason,
            "meaning": if fix.keeps_meaning { "kept" } else { "changed" },
            "ends": if fix.proved.is_some() { "proved" } else { "ran" },
            "mode": fix.proved,
            "answers": fix.answers,
            "query": fix.query,
            "file": fix.change.as_ref().map(|it| &it.source.name),
            "diff": fix.change.as_ref().map(unified_diff).unwrap_or_default(),
        })
    };
    let tried = fixes
        .tried
        .iter()
        .map(|&(name, _, count)| (name.to_owned(), count.into()));
    json!({
        "loop": report,
        "fixes": fixes.fixes.iter().map(fix).collect::<Value>(),
        "tried": tried.collect::<serde_json::Map<_, _>>(),
    })
}

fn unified_diff(change: &Change) -> String {
    let [before, after] = change.as_stored();
    let (name, mut options) = (&change.source.name, DiffOptions::new());
    options.set_original_filename(name.clone());
    options.set_modified_filename(name.clone());
    options.create_patch(&before, &after).to_string()
}
