//! A chain of ancestors, with the goals that repeat bracketed.

use std::collections::BTreeMap;

use super::{Paint, plural, visible};
use crate::loops::Link;
use crate::syntax::{Operators, WriteOptions, letter_name, write_term};
use crate::term::FlatTerm;

/// The links shown at each end of a long chain, and around its first repeating goal.
const SHOWN: usize = 4;
const GOAL_SYMBOLS: usize = 28;
const GOAL_COLUMN: usize = 56;
const CONSTRAINTS: usize = 2;

/// The goals of a chain as text, each with its first constraints. A variable without a name of the
/// user's is `_A`, `_B`, ...
pub fn goals(
    chain: &[Link],
    operators: &Operators,
    options: WriteOptions,
) -> Vec<(String, Vec<String>)> {
    let mut unnamed = 0;
    let write = |link: &Link| {
        let shown = &link.constraints[..link.constraints.len().min(CONSTRAINTS)];
        let mut names = BTreeMap::new();
        let others = shown.iter().flat_map(|it| it.view().vars());
        for var in (0..link.goal.view().var_bound()).chain(others) {
            names
                .entry(var)
                .or_insert_with(|| match link.var_names.get(var as usize) {
                    Some(Some(name)) => name.to_string(),
                    _ => {
                        unnamed += 1;
                        format!("_{}", letter_name(unnamed - 1))
                    }
                });
        }
        let var_name = |var: u32| names[&var].clone();
        let options = WriteOptions {
            var_name: Some(&var_name),
            ..options
        };
        let text = |term: &FlatTerm| write_term(term.view(), operators, &options);
        let more = (shown.len() < link.constraints.len()).then(|| "...".to_owned());
        (
            text(&link.goal),
            shown.iter().map(text).chain(more).collect(),
        )
    };
    chain.iter().map(write).collect()
}

/// The lines under `ancestors:`. `note` says how the last repeating goal stands to the others.
/// Unless it is `whole`, a long chain is folded and large terms are cut.
pub fn draw(
    chain: &[Link],
    note: &str,
    whole: bool,
    operators: &Operators,
    paint: Paint,
) -> String {
    let first = chain.iter().position(|link| link.repeats).unwrap_or(0);
    let is_near = |index: usize| {
        index < 2 || index + SHOWN >= chain.len() || (first..first + 2).contains(&index)
    };
    let is_shown = |index: usize| whole || chain.len() <= 2 * SHOWN + 2 || is_near(index);
    let links: Vec<Link> = (0..chain.len())
        .filter(|&index| is_shown(index))
        .map(|index| chain[index].clone())
        .collect();
    let options = WriteOptions {
        max_length: (!whole).then_some(GOAL_SYMBOLS),
        ..WriteOptions::SPACED
    };
    let goals = std::iter::zip(&links, goals(&links, operators, options));
    let goals: Vec<_> = goals
        .map(|(link, (mut goal, constraints))| {
            if !constraints.is_empty() {
                goal += &format!(" where {}", constraints.join(", "));
            }
            format!(
                "{}{}",
                if link.negated { "\\+ " } else { "" },
                visible(&goal)
            )
        })
        .collect();
    let clauses: Vec<_> = links.iter().map(clause).collect();

    let widest = |texts: &[String]| {
        texts
            .iter()
            .map(|text| text.chars().count())
            .max()
            .unwrap_or(0)
    };
    let (goal_width, clause_width) = (widest(&goals).min(GOAL_COLUMN), widest(&clauses));
    let depth_width = links.last().map_or(1, |link| link.depth.to_string().len());
    let (first, last) = (
        links.iter().position(|link| link.repeats),
        links.iter().rposition(|link| link.repeats),
    );
    let inside =
        |row: usize| first.is_some_and(|first| first < row) && last.is_some_and(|last| row <= last);
    let mut text = String::new();
    let mut line = |depth: &str, goal: String, width: usize, clause: &str, bracket: &str| {
        let gap = " ".repeat(goal_width.saturating_sub(width));
        let (depth, clause) = (
            paint.dim(&format!("{depth:>depth_width$}")),
            format!("{clause:clause_width$}"),
        );
        let rest = if bracket.is_empty() {
            paint.dim(clause.trim_end())
        } else {
            format!("{}   {}", paint.dim(&clause), paint.alarm(bracket))
        };
        text += format!("    {depth}  {goal}{gap}   {rest}").trim_end();
        text.push('\n');
    };
    for (row, link) in links.iter().enumerate() {
        let skipped = row
            .checked_sub(1)
            .map_or(0, |above| link.depth.saturating_sub(links[above].depth + 1));
        if skipped > 0 {
            let fold = format!("... {}", plural(skipped as u64, "more call"));
            line(
                "",
                paint.dim(&fold),
                fold.len(),
                "",
                if inside(row) { "  |" } else { "" },
            );
        }
        let bracket = match link.repeats {
            true if first == last => format!("<-- {note}"),
            true if Some(row) == last => format!("--+ {note}"),
            true => "<-+".into(),
            false if inside(row) => "  |".into(),
            false => String::new(),
        };
        let goal = if link.repeats {
            paint.bold(&goals[row])
        } else {
            goals[row].clone()
        };
        line(
            &link.depth.to_string(),
            goal,
            goals[row].chars().count(),
            &clauses[row],
            bracket.trim_end(),
        );
    }
    text
}

fn clause(link: &Link) -> String {
    let Some(clause) = &link.clause else {
        return String::new();
    };
    match &clause.location {
        Some(location) if link.library => {
            format!("clause {}, {}", clause.number, location.source.name)
        }
        Some(location) => {
            let file = location
                .source
                .path
                .as_deref()
                .and_then(std::path::Path::file_name);
            let file = file.map_or(location.source.name.as_str().into(), |file| {
                file.to_string_lossy()
            });
            format!(
                "clause {}, {}:{}",
                clause.number,
                visible(&file),
                location.line()
            )
        }
        None => format!("clause {}", clause.number),
    }
}
