//! Replacements of source text that follow the author's layout and carry comments along.

use super::written::{Rule, Site};
use crate::arrange::Arrange;
use crate::syntax::{Span, quote_atom};
use crate::term::Term;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Replacement {
    pub span: Span,
    pub text: String,
}

impl Replacement {
    pub fn new(span: Span, text: impl Into<String>) -> Replacement {
        let text = text.into();
        Replacement { span, text }
    }

    pub fn insertion(at: u32, text: impl Into<String>) -> Replacement {
        Replacement::new(Span { start: at, end: at }, text)
    }
}

/// Puts replacements in the order of the text. False if two overlap.
pub fn arrange(replacements: &mut [Replacement]) -> bool {
    replacements.arrange_by_key(|it| (it.span.start, it.span.end));
    replacements
        .windows(2)
        .all(|pair| pair[0].span.end <= pair[1].span.start)
}

/// A part of a text after those of the arranged replacements that lie in it.
pub fn replaced(text: &str, part: Span, replacements: &[Replacement]) -> String {
    let (mut result, mut done) = (String::new(), part.start as usize);
    let inside = |it: &&Replacement| part.start <= it.span.start && it.span.end <= part.end;
    for replacement in replacements.iter().filter(inside) {
        result += &text[done..replacement.span.start as usize];
        result += &replacement.text;
        done = replacement.span.end as usize;
    }
    result + &text[done..part.end as usize]
}

/// The blanks before a place, if nothing else is before it on its line.
pub fn indent(text: &str, at: u32) -> Option<&str> {
    let before = text[..at as usize].rsplit('\n').next()?;
    before.trim().is_empty().then_some(before)
}

/// Where the lines of comment begin that stand right above a place.
pub fn with_comments(text: &str, mut at: u32) -> u32 {
    while let Some(blanks) = indent(text, at)
        && let Some(above) = text[..at as usize - blanks.len()].strip_suffix('\n')
        && let line = above.rsplit('\n').next().unwrap_or_default().trim_start()
        && line.starts_with('%')
        && !line.contains("*/")
    {
        at = (above.len() - line.len()) as u32;
    }
    at
}

/// What follows an item and its comma or dot on the line, unless that is more than a comment.
fn remark(text: &str, item: Span) -> Option<Span> {
    let rest = text[item.end as usize..].split('\n').next()?;
    let remark = rest.trim_start().strip_prefix([',', '.']).unwrap_or(rest);
    let end = item.end as usize + rest.len();
    (remark.trim().is_empty() || remark.trim_start().starts_with('%'))
        .then(|| (end - remark.len()..end).into())
}

/// Puts goals or clauses in another order: `order` has the old index for each place. An item may be
/// given a new text. The comments above the first `settled` items stay where they are.
pub fn rearranged(
    text: &str,
    items: &[Span],
    order: &[usize],
    settled: usize,
    rewritten: Option<(usize, &str)>,
) -> Vec<Replacement> {
    let is_changed =
        |&place: &usize| order[place] != place || rewritten.is_some_and(|it| it.0 == place);
    let changed: Vec<_> = (0..items.len()).filter(is_changed).collect();
    let are_lines = changed
        .iter()
        .all(|&it| indent(text, items[it].start).is_some());
    let start = |index: usize| match are_lines && index >= settled {
        true => with_comments(text, items[index].start),
        false => items[index].start,
    };
    let have_remarks = changed.iter().all(|&it| remark(text, items[it]).is_some());
    let mut replacements = Vec::new();
    for place in changed {
        let (old, item) = (order[place], items[order[place]]);
        let own = rewritten
            .filter(|it| it.0 == old)
            .map_or(&text[item.range()], |it| it.1);
        let slot = Span {
            start: start(place),
            ..items[place]
        };
        replacements.push(Replacement::new(
            slot,
            text[start(old) as usize..item.start as usize].to_owned() + own,
        ));
        if let (true, Some(slot), Some(own)) =
            (have_remarks, remark(text, items[place]), remark(text, item))
            && text[slot.range()] != text[own.range()]
        {
            replacements.push(Replacement::new(slot, &text[own.range()]));
        }
    }
    replacements
}

impl Site<'_> {
    /// What stands between two goals here.
    pub fn comma(self) -> String {
        let blanks = indent(&self.rule.source().text, self.span().start);
        match blanks.filter(|_| self.rule.predicate.is_some()) {
            Some(blanks) => format!(",\n{blanks}"),
            None => ", ".into(),
        }
    }

    /// Plain goals as they are written here.
    pub fn spelled(self, goals: &[&str]) -> String {
        match self.sequence.is_grammar && goals != ["!"] {
            true => format!("{{ {} }}", goals.join(", ")),
            false => goals.join(&self.comma()),
        }
    }

    pub fn put_before(self, goals: &[&str]) -> Replacement {
        let at = with_comments(&self.rule.source().text, self.span().start);
        Replacement::insertion(at, self.spelled(goals) + &self.comma())
    }

    pub fn put_after(self, goals: &[&str]) -> Replacement {
        match self.later().next() {
            Some(next) => next.put_before(goals),
            None => Replacement::insertion(self.span().end, self.comma() + &self.spelled(goals)),
        }
    }

    /// Moves it before an earlier goal, under a new text.
    pub fn moved_before(self, other: Site, text: &str) -> Vec<Replacement> {
        let spans: Vec<_> = self.sequence.goals.iter().map(|it| it.1).collect();
        let mut order: Vec<_> = (0..spans.len()).collect();
        order[other.index..=self.index].rotate_right(1);
        rearranged(
            &self.rule.source().text,
            &spans,
            &order,
            0,
            Some((self.index, text)),
        )
    }
}

impl Rule {
    pub fn replace(&self, part: Term, text: impl Into<String>) -> Replacement {
        Replacement::new(self.span(part), text)
    }

    /// Puts goals at the start of its body.
    pub fn put_first(&self, goals: &[&str]) -> Option<Replacement> {
        match self.body().first() {
            Some(first) => Some(first.put_before(goals)),
            None => self.is_fact().then(|| {
                Replacement::insertion(
                    self.span(self.whole()).end,
                    format!(" :- {}", goals.join(", ")),
                )
            }),
        }
    }

    /// Puts a clause right before it.
    pub fn put_clause_before(&self, clause: &str) -> Replacement {
        let at = self.place.span.start;
        let gap =
            indent(&self.source().text, at).map_or(" ".into(), |blanks| format!("\n{blanks}"));
        Replacement::insertion(at, format!("{clause}{gap}"))
    }

    /// `:-`, or `-->` for a grammar rule.
    pub fn neck(&self) -> &'static str {
        if self.is_grammar { "-->" } else { ":-" }
    }

    /// Gives a head or a call another name and perhaps one more argument, unless it is an operator.
    pub fn rename(&self, goal: Term, name: &str, extra: Option<&str>) -> Option<Vec<Replacement>> {
        let (span, old) = (self.span(goal), quote_atom(goal.indicator()?.name));
        let rest = self.source().text[span.range()].strip_prefix(&*old)?;
        let name_span = Span {
            end: span.start + old.len() as u32,
            ..span
        };
        let added = match (extra, rest.chars().next()) {
            (_, Some(other)) if other != '(' => return None,
            (Some(extra), Some(_)) => {
                Some(Replacement::insertion(span.end - 1, format!(", {extra}")))
            }
            (Some(extra), None) => Some(Replacement::insertion(span.end, format!("({extra})"))),
            (None, _) => None,
        };
        Some(
            [Replacement::new(name_span, name)]
                .into_iter()
                .chain(added)
                .collect(),
        )
    }
}

/// `name(a, b)`, or the bare name.
pub fn call_text(name: &str, arguments: &[String]) -> String {
    match arguments {
        [] => name.into(),
        _ => format!("{name}({})", arguments.join(", ")),
    }
}
