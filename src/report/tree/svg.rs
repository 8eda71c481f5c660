//! A tree as a picture.

use super::{captions, cut_note, edge, escaped, layout};
use crate::loops::tree::{Content, Tree};

/// The width of a character in a goal, and in the label of an edge.
const CHARACTER: f64 = 7.9;
const SMALL_CHARACTER: f64 = 6.7;
const LEVEL: f64 = 72.0;
const BOX_HEIGHT: f64 = 26.0;
const MARGIN: f64 = 16.0;
/// Viewers refuse a much larger picture, so that is scaled down.
const LARGEST_SIDE: f64 = 16_000.0;

const INK: &str = "#1f2933";
const FAINT: &str = "#7b8794";
const RED: &str = "#c62828";

/// Characters beyond the alphabets mostly take two columns.
fn columns(text: &str) -> f64 {
    text.chars()
        .map(|character| if character < '\u{2e80}' { 1.0 } else { 2.0 })
        .sum()
}

pub fn draw(tree: &Tree) -> String {
    let captions = captions(tree);
    let boxes: Vec<_> = captions
        .iter()
        .map(|(number, caption)| (columns(number) + columns(caption) + 3.0) * CHARACTER)
        .collect();
    let labels: Vec<_> = tree.nodes.iter().map(edge).collect();
    let widths: Vec<_> = boxes
        .iter()
        .zip(&labels)
        .map(|(width, label)| width.max(columns(label) * SMALL_CHARACTER) + MARGIN)
        .collect();
    let centres = layout::centres(&tree.children(), &widths);
    let mut tops: Vec<f64> = Vec::new();
    tree.nodes
        .iter()
        .for_each(|node| tops.push(node.parent.map_or(MARGIN, |parent| tops[parent] + LEVEL)));

    let (mut lines, mut shapes) = (String::new(), String::new());
    for (id, node) in tree.nodes.iter().enumerate() {
        let (x, y, (number, caption)) = (centres[id] + MARGIN, tops[id], &captions[id]);
        if let Some(parent) = node.parent {
            let (from, start) = (centres[parent] + MARGIN, tops[parent] + BOX_HEIGHT);
            let dashes = if node.is_subsidiary {
                r#" stroke-dasharray="2 4""#
            } else {
                ""
            };
            lines += &format!(
                "<path d=\"M{from:.0} {start:.0}v11H{x:.0}V{y:.0}\" fill=\"none\" stroke=\"{FAINT}\"{dashes}/>\n"
            );
        }
        if !labels[id].is_empty() {
            let width = columns(&labels[id]) * SMALL_CHARACTER;
            shapes += &format!(
                "<rect x=\"{:.0}\" y=\"{:.0}\" width=\"{width:.0}\" height=\"15\" fill=\"white\"/>\n",
                x - width / 2.0,
                y - 25.0
            );
            shapes += &format!(
                "<text x=\"{x:.0}\" y=\"{:.0}\" font-size=\"11\" fill=\"#52606d\">{}</text>\n",
                y - 14.0,
                escaped(&labels[id])
            );
        }
        let (fill, stroke, ink) = match node.content {
            Content::Goals(..) if node.repeats => ("#fff0f0", RED, INK),
            Content::Goals(..) => ("#f5f7fa", "#9aa5b1", INK),
            Content::Success => ("#e6f4ea", "none", "#1b7a36"),
            Content::Loop | Content::Pruned => (RED, "none", "white"),
            _ => ("#eceff1", "none", FAINT),
        };
        let (left, width) = (x - boxes[id] / 2.0, boxes[id]);
        shapes += &format!(
            "<rect x=\"{left:.0}\" y=\"{y:.0}\" width=\"{width:.0}\" height=\"{BOX_HEIGHT}\" rx=\"6\" fill=\"{fill}\" stroke=\"{stroke}\"/>\n"
        );
        let number = if number.is_empty() {
            String::new()
        } else {
            format!("<tspan fill=\"{FAINT}\">{number} </tspan>")
        };
        shapes += &format!(
            "<text x=\"{x:.0}\" y=\"{:.0}\" fill=\"{ink}\">{number}{}</text>\n",
            y + 17.0,
            escaped(caption)
        );
    }

    let mut width = centres
        .iter()
        .zip(&widths)
        .map(|(centre, width)| centre + width / 2.0)
        .fold(0.0, f64::max)
        + 2.0 * MARGIN;
    let mut height = tops.iter().copied().fold(0.0, f64::max) + BOX_HEIGHT + MARGIN;
    if let Some(note) = cut_note(tree) {
        (width, height) = (
            width.max(columns(&note) * CHARACTER + 2.0 * MARGIN),
            height + BOX_HEIGHT,
        );
        shapes += &format!(
            "<text x=\"{:.0}\" y=\"{:.0}\" fill=\"{FAINT}\">{note}</text>\n",
            width / 2.0,
            height - MARGIN
        );
    }
    let scale = (LARGEST_SIDE / width.max(height)).min(1.0);
    let (shown_width, shown_height) = ((width * scale).max(1.0), (height * scale).max(1.0));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{shown_width:.0}\" height=\"{shown_height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\" text-anchor=\"middle\" xml:space=\"preserve\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{lines}{shapes}</svg>\n"
    )
}
