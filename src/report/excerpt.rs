//! A headline with the source text that it is about.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Paint, visible};
use crate::program::{Diagnostic, Severity};
use crate::syntax::Location;

/// The bytes shown on either side of a place, and of the place itself.
const MARGIN: usize = 400;

/// `kind: message`, then the lines at a place with `label` under them.
pub fn headline(
    severity: Severity,
    kind: &str,
    message: &str,
    place: Option<(&Location, &str)>,
    paint: Paint,
) -> String {
    let level = if severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut group = Group::with_title(level.with_name(kind).primary_title(visible(message)));
    let mut position = None;
    if let Some((location, label)) = place {
        let (text, start) = (&location.source.text, location.span.start as usize);
        let start = text.floor_char_boundary(start);
        let end = text
            .floor_char_boundary((location.span.end as usize).min(start + MARGIN))
            .max(start);
        let near = text.floor_char_boundary(start.saturating_sub(MARGIN))
            ..text.floor_char_boundary(end + MARGIN);
        let first = text[near.start..start]
            .rfind('\n')
            .map_or(near.start, |at| near.start + at + 1);
        let last = text[end..near.end]
            .find('\n')
            .map_or(near.end, |at| end + at);
        let (line, column) = location.source.line_and_column(start as u32);
        // In a very long line the renderer counts columns from where the excerpt was cut.
        let shown_column = text[first..start].chars().count() + 1;
        position = Some((
            format!(":{line}:{shown_column}\n"),
            format!(":{line}:{column}\n"),
        ));
        let annotation = AnnotationKind::Primary
            .span(start - first..end - first)
            .label((!label.is_empty()).then_some(label));
        let snippet = Snippet::source(harmless(&text[first..last]))
            .line_start(line)
            .path(visible(&location.source.name));
        group = group.element(snippet.annotation(annotation));
    }
    let renderer = if paint.is_coloured() {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let text = renderer
        .term_width(paint.columns().map_or(110, |columns| columns.max(40)))
        .render(&[group])
        + "\n";
    position.map_or(text.clone(), |(shown, real)| {
        text.replacen(&shown, &real, 1)
    })
}

pub fn diagnostic(diagnostic: &Diagnostic, paint: Paint) -> String {
    let kind = if diagnostic.is_error() {
        "error"
    } else {
        "warning"
    };
    let place = diagnostic.location.as_ref().map(|location| (location, ""));
    let help = diagnostic
        .help
        .as_deref()
        .map(|help| paint.footnote("help", help));
    headline(diagnostic.severity, kind, &diagnostic.message, place, paint)
        + &help.unwrap_or_default()
}

/// Source text with each control character replaced by a mark of as many bytes.
pub(super) fn harmless(text: &str) -> String {
    let mark = |character: char| match character {
        '\n' | '\t' => character,
        '\0'..='\x1f' | '\x7f' => '?',
        '\u{80}'..='\u{9f}' => '¿',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    };
    text.chars().map(mark).collect()
}
