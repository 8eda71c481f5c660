//! A derivation tree as text, DOT, SVG or HTML.

mod html;
mod layout;
mod svg;

use std::path::Path;

use super::{Paint, plural, visible};
use crate::loops::tree::{Content, Node, Tree};

/// The tree in the format that a file's name asks for.
pub fn render(tree: &Tree, file: &Path) -> String {
    match file.extension().and_then(|extension| extension.to_str()) {
        Some("svg") => svg::draw(tree),
        Some("html") => html::draw(tree),
        Some("dot") => dot(tree),
        _ => text(tree, Paint::default()),
    }
}

/// What each node says. Goals are numbered as the papers do it: `N0`, `N1`, ...
fn captions(tree: &Tree) -> Vec<(String, String)> {
    let mut numbers = 0..;
    let caption = |node: &Node| {
        let word = match &node.content {
            Content::Goals(selected, rest) => {
                let goals: Vec<_> = [selected]
                    .into_iter()
                    .chain(rest)
                    .map(|goal| clipped(goal))
                    .collect();
                return (
                    format!("N{}", numbers.next().unwrap_or(0)),
                    goals.join(", "),
                );
            }
            Content::Success => "success",
            Content::Undefined => "undefined",
            Content::Failure => "failure",
            Content::Exception => "exception",
            Content::Suspended => "no answer yet",
            Content::Loop => "loop",
            Content::Pruned => "pruned",
            Content::Unexplored => "...",
        };
        (String::new(), word.into())
    };
    tree.nodes.iter().map(caption).collect()
}

/// The label of the edge into a node.
fn edge(node: &Node) -> String {
    let bindings = if node.bindings.is_empty() {
        String::new()
    } else {
        format!("{{{}}}", clipped(&node.bindings))
    };
    format!("{} {bindings}", node.clause).trim().into()
}

/// A user's text, made visible. One atom may be of any length, and Graphviz refuses a very long label.
fn clipped(text: &str) -> String {
    const BYTES: usize = 400;
    let text = visible(text);
    match text.len() > BYTES {
        true => format!("{}...", &text[..text.floor_char_boundary(BYTES)]),
        false => text,
    }
}

/// As the text of an element of XML or HTML.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn cut_note(tree: &Tree) -> Option<String> {
    let extent = match tree.cut_loop {
        Some((first, rounds)) => {
            format!(
                "{} of the loop at {}",
                plural(rounds as u64, "round"),
                captions(tree)[first].0
            )
        }
        None => format!("{} nodes", tree.nodes.len()),
    };
    tree.is_cut
        .then(|| format!("The tree is cut after {extent}."))
}

/// An only child stands straight under its parent, so a long derivation does not drift to the right.
pub fn text(tree: &Tree, paint: Paint) -> String {
    let (children, captions, mut text) = (tree.children(), captions(tree), String::new());
    let mut pending = Vec::from_iter((!tree.nodes.is_empty()).then(|| (0, String::new(), "")));
    while let Some((id, mut margin, fork)) = pending.pop() {
        let (node, (number, caption)) = (&tree.nodes[id], &captions[id]);
        let mut lead = format!("{margin}{fork}");
        margin += match fork.chars().next() {
            Some('├') => "│  ",
            Some('└') => "   ",
            _ => "",
        };
        if !edge(node).is_empty() {
            text += &format!(
                "{}{}\n",
                paint.dim(&(lead + if fork.is_empty() { "│ " } else { "" })),
                paint.dim(&edge(node))
            );
            lead = margin.clone();
        }
        let caption = match node.content {
            Content::Goals(..) if node.repeats => format!(
                "{}  {}  {}",
                paint.dim(number),
                paint.bold(caption),
                paint.alarm("<- repeats")
            ),
            Content::Goals(..) => format!("{}  {caption}", paint.dim(number)),
            Content::Success => paint.style(caption, |word| colored::Colorize::green(word)),
            Content::Loop | Content::Pruned => paint.alarm(caption),
            _ => paint.dim(caption),
        };
        text += &format!("{}{caption}\n", paint.dim(&lead));
        for (index, &child) in children[id].iter().enumerate().rev() {
            let fork = match (
                index + 1 == children[id].len(),
                tree.nodes[child].is_subsidiary,
            ) {
                (true, false) if index == 0 => "",
                (true, false) => "└─ ",
                (true, true) => "└┄ ",
                (false, false) => "├─ ",
                (false, true) => "├┄ ",
            };
            pending.push((child, margin.clone(), fork));
        }
    }
    text + &cut_note(tree).map(|note| note + "\n").unwrap_or_default()
}

fn dot(tree: &Tree) -> String {
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            text.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;")
        )
    };
    let mut lines = vec![
        "node [shape=box, style=rounded, fontname=monospace];".into(),
        "edge [fontname=monospace, fontsize=11];".into(),
    ];
    lines.extend(cut_note(tree).map(|note| format!("label={};", quoted(&note))));
    for (id, (node, (number, caption))) in tree.nodes.iter().zip(captions(tree)).enumerate() {
        let (label, style) = match node.content {
            Content::Goals(..) if node.repeats => {
                (format!("{number}: {caption}"), ", color=red, penwidth=2")
            }
            Content::Goals(..) => (format!("{number}: {caption}"), ""),
            Content::Success => (caption, ", shape=plaintext, fontcolor=darkgreen"),
            Content::Loop | Content::Pruned => (caption, ", shape=plaintext, fontcolor=red"),
            _ => (caption, ", shape=plaintext, fontcolor=gray40"),
        };
        lines.push(format!("n{id} [label={}{style}];", quoted(&label)));
        let style = if node.is_subsidiary {
            ", style=dotted"
        } else {
            ""
        };
        lines.extend(
            node.parent.map(|parent| {
                format!("n{parent} -> n{id} [label={}{style}];", quoted(&edge(node)))
            }),
        );
    }
    format!("digraph sldnf {{\n  {}\n}}\n", lines.join("\n  "))
}
