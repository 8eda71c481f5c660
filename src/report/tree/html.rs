//! A tree as one page that needs nothing else.
//!
//! All that the user wrote passes through [`escaped`] into the text of an element, and never into an
//! attribute or the script. An only child is its parent's sibling, so a long derivation nests no deeper.

use super::{captions, clipped, cut_note, escaped};
use crate::arrange::Arrange;
use crate::loops::tree::{Content, Node, Tree};
use crate::syntax::Location;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
/// The lines shown of one clause.
const LINES: usize = 60;

struct Page<'a> {
    tree: &'a Tree,
    captions: Vec<(String, String)>,
    children: Vec<Vec<usize>>,
    /// The clauses that were used, in the order of their sources.
    clauses: Vec<&'a Location>,
}

pub fn draw(tree: &Tree) -> String {
    let mut clauses: Vec<_> = tree.nodes.iter().flat_map(|node| &node.source).collect();
    clauses.arrange_by_key(|it| (it.source.path.is_none(), &it.source.name, it.span.start));
    clauses.dedup();
    let page = Page {
        tree,
        captions: captions(tree),
        children: tree.children(),
        clauses,
    };
    let title = page
        .captions
        .first()
        .map_or(String::new(), |(_, query)| escaped(query));
    let note = cut_note(tree).unwrap_or_default();
    let (nodes, source) = (page.nodes(), page.source());
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{STYLE}</style>
<header>
<h1>?- {title}.</h1>
<p><button id="fold-all">Fold all</button> <button id="unfold-all">Unfold all</button>
Choose a node to see its bindings and its clause. {note}</p>
</header>
<main>
{nodes}</main>
<aside>
<section id="chosen" aria-live="polite"></section>
<section id="source">
{source}</section>
</aside>
<script>
{SCRIPT}</script>
</html>
"#
    )
}

impl Page<'_> {
    fn nodes(&self) -> String {
        let mut html = String::new();
        // A node, and whether it begins a branch. None ends one.
        let mut pending = Vec::from_iter((!self.tree.nodes.is_empty()).then_some(Some((0, false))));
        while let Some(next) = pending.pop() {
            let Some((id, forks)) = next else {
                html += "</div>\n";
                continue;
            };
            match self.tree.nodes[id].is_subsidiary {
                true => html += "<div class=\"branch subsidiary\">\n",
                false if forks => html += "<div class=\"branch\">\n",
                false => {}
            }
            if forks || self.tree.nodes[id].is_subsidiary {
                pending.push(None);
            }
            html += &self.node(id);
            let children = &self.children[id];
            pending.extend(
                children
                    .iter()
                    .rev()
                    .map(|&child| Some((child, children.len() > 1))),
            );
        }
        html
    }

    fn node(&self, id: usize) -> String {
        let (node, (number, caption)) = (&self.tree.nodes[id], &self.captions[id]);
        let (kind, line) = match &node.content {
            Content::Goals(selected, _) => {
                let (selected, rest) = caption.split_at(clipped(selected).len());
                let line = format!(
                    "<button class=\"fold\" aria-label=\"Fold\" aria-expanded=\"true\"></button>\
                     <span class=\"number\">{number}</span> <span class=\"goals\"><b>{}</b>{}</span>{}",
                    escaped(selected),
                    escaped(rest),
                    self.repetitions(id)
                );
                (if node.repeats { "repeats" } else { "" }, line)
            }
            leaf => {
                let kind = match leaf {
                    Content::Success => "success",
                    Content::Loop | Content::Pruned | Content::Exception => "stopped",
                    _ => "",
                };
                (kind, format!("<span class=\"goals leaf\">{caption}</span>"))
            }
        };
        let parent = node
            .parent
            .map_or(String::new(), |it| format!(" data-parent=\"n{it}\""));
        format!(
            "<div class=\"node {kind}\" id=\"n{id}\"{parent} tabindex=\"0\">{}<div class=\"line\">{line}</div></div>\n",
            self.edge(node)
        )
    }

    fn edge(&self, node: &Node) -> String {
        let place = self
            .clauses
            .iter()
            .position(|&it| Some(it) == node.source.as_ref());
        let mut html = match place {
            Some(place) => format!(
                "<a class=\"clause\" href=\"#c{place}\">{}</a> ",
                node.clause
            ),
            None if node.clause.is_empty() => String::new(),
            None => format!("<span class=\"clause\">{}</span> ", node.clause),
        };
        if !node.bindings.is_empty() {
            html += &format!(
                "<span class=\"bindings\">{}</span>",
                escaped(&clipped(&node.bindings))
            );
        }
        if html.is_empty() {
            html
        } else {
            format!("<div class=\"edge\">{html}</div>")
        }
    }

    /// Links to the goal that a node repeats, and to the first that repeats it.
    fn repetitions(&self, id: usize) -> String {
        let nodes = &self.tree.nodes;
        let later = nodes.iter().position(|it| it.repeated == Some(id));
        let link = |(words, other): (&str, Option<usize>)| {
            let other = other?;
            Some(format!(
                " <a class=\"repeat\" href=\"#n{other}\">{words} {}</a>",
                self.captions[other].0
            ))
        };
        let links = [
            ("&uarr; repeats", nodes[id].repeated),
            ("&darr; comes back at", later),
        ];
        links.into_iter().filter_map(link).collect()
    }

    fn source(&self) -> String {
        let (mut html, mut file) = (String::new(), None);
        for (place, clause) in self.clauses.iter().enumerate() {
            let name = &clause.source.name;
            if file.replace(name) != Some(name) {
                html += &format!("<h2>{}</h2>\n", escaped(&clipped(name)));
            }
            html += &format!("<div class=\"listing\" id=\"c{place}\">");
            for (index, line) in clause.text().lines().take(LINES + 1).enumerate() {
                let line = if index < LINES { line } else { "..." };
                let (number, text) = (clause.line() + index, clipped(&line.replace('\t', "    ")));
                html += &format!(
                    "<div><span class=\"number\">{number}</span>{}</div>",
                    escaped(&text)
                );
            }
            html += "</div>\n";
        }
        html
    }
}
