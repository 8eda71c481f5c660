//! `:why`, `:tree`, `--tree` and `:compare`.

use std::path::Path;

use super::commands::{Failure, Reply, chosen_loop};
use super::session::Session;
use crate::interpreter::{Outcome, Workbench, compare as trials, read_query, tree as record};
use crate::loops::LoopReport;
use crate::loops::tree::{FILE_KINDS, is_file_name};
use crate::program::{Clause, Diagnostic};
use crate::repair::Slice;
use crate::report::{compare as table, outcome, plural, tree as drawing, why as slices};

/// The nodes of a tree on the terminal, and in a file.
const SHOWN_NODES: usize = 80;
const SAVED_NODES: usize = 500;

/// The query in a text, or else the last one.
pub fn goal(session: &mut Session, text: &str) -> Result<Clause, Failure> {
    let text = match (text.trim(), &session.last) {
        ("", Some((last, _))) => last.clone(),
        ("", None) => return Err("there has been no query yet".to_owned().into()),
        (text, _) => text.to_owned(),
    };
    read_query(&mut session.machine, &text).map_err(Failure::Wrong)
}

pub fn why(session: &mut Session, number: &str) -> Reply {
    let (report, goal) = (chosen_loop(session, number)?, goal(session, "")?);
    let count = session.last.as_ref().map(|it| it.1.findings.loops.len());
    let is_last = number.is_empty() || number.parse().ok() == count;
    let slice = slice(session, &goal, &report, is_last);
    Ok(slices::text(&slice, &report, session.console.paint))
}

/// A plain run of the query stays in one loop, so only the last that was reported is sliced by running.
pub fn slice(session: &mut Session, goal: &Clause, report: &LoopReport, is_last: bool) -> Slice {
    if !is_last {
        return Slice::of_chain(&session.machine, goal, report);
    }
    let bench = &mut Workbench::new(&mut session.machine, session.earlier.as_ref());
    Slice::of_query(bench, goal, report)
}

pub fn compare(session: &mut Session, query: &str) -> Reply {
    let goal = goal(session, query)?;
    let trials = trials(&mut session.machine, &goal);
    let failed = trials
        .iter()
        .map(|trial| &trial.summary)
        .find(|summary| matches!(summary.outcome, Outcome::Error { .. }));
    session
        .console
        .print(&table::text(&trials, session.console.paint));
    failed
        .and_then(|summary| outcome::reason(summary, &session.machine))
        .map_or(Ok(String::new()), |error| Err(Failure::Wrong(error)))
}

pub fn tree(session: &mut Session, argument: &str) -> Reply {
    if let Some((query, file)) = argument
        .rsplit_once('>')
        .filter(|(_, file)| is_file_name(file.trim()))
    {
        let goal = goal(session, query)?;
        return save_tree(session, &goal, Path::new(file.trim())).map_err(Failure::Wrong);
    }
    let goal = goal(session, argument).map_err(|failure| match failure {
        Failure::Wrong(error) if argument.contains('>') => Failure::Wrong(error.with_help(
            format!("the name of a file after `>` must end in {FILE_KINDS}"),
        )),
        other => other,
    })?;
    let (tree, summary) = record(&mut session.machine, &goal, SHOWN_NODES);
    session
        .console
        .print(&drawing::text(&tree, session.console.paint));
    match outcome::reason(&summary, &session.machine).filter(|_| !tree.is_cut) {
        Some(reason) => Err(Failure::Wrong(reason)),
        None => Ok(String::new()),
    }
}

/// Writes the tree of a query, and returns a line that says so.
pub fn save_tree(session: &mut Session, goal: &Clause, file: &Path) -> Result<String, Diagnostic> {
    let (tree, _) = record(&mut session.machine, goal, SAVED_NODES);
    let written = std::fs::write(file, drawing::render(&tree, file));
    written.map_err(|error| {
        Diagnostic::error("file", format!("cannot write {}: {error}", file.display()))
    })?;
    let cut = if tree.is_cut {
        ", where the tree is cut"
    } else {
        ""
    };
    Ok(format!(
        "Wrote {} to {}{cut}.\n",
        plural(tree.nodes.len() as u64, "node"),
        file.display()
    ))
}
