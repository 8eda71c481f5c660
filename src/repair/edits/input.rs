//! A loop that reads gets a test for the end of its input.

use super::Proposals;
use crate::repair::case::Case;
use crate::repair::layout::{Replacement, indent};
use crate::repair::written::Site;
use crate::syntax::{Span, TokenClass, highlight};
use crate::term::Atom;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for site in case.rules.iter().flat_map(|it| it.sites()) {
        if case.is_provided(site, site.parts()) && !site.rule.is_grammar {
            test_end(site, proposals);
        }
    }
}

fn test_end<'a>(site: Site<'a>, proposals: &mut Proposals<'a>) -> Option<()> {
    let (rule, args) = (site.rule, Vec::from_iter(site.goal().args()));
    let (read, end) = match site.parts() {
        ("read" | "get_char", 1 | 2) | ("read_line_to_codes" | "read_line_to_string", 2) => {
            (args.last()?, "end_of_file")
        }
        ("read_term", 2 | 3) => (&args[args.len() - 2], "end_of_file"),
        ("get_code" | "get_byte" | "get0" | "get", 1 | 2) => (args.last()?, "-1"),
        _ => return None,
    };
    let name = Some(rule.name(read.as_var()?)).filter(|&it| it != "_")?;
    let (test, next, last) = (
        format!("{name} == {end}"),
        site.later().next()?,
        site.later().next_back()?,
    );
    let mut at_end = if site.earlier().any(|it| it.parts() == ("repeat", 0)) {
        "!".to_owned()
    } else {
        "true".into()
    };
    let (mut replacements, mut otherwise) = (Vec::new(), String::new());
    let text = &rule.source().text;
    let blanks = indent(text, next.span().start);
    // A list that the head builds ends here.
    if let Some(list) = rule
        .head()
        .args()
        .find(|it| it.split::<2>(Atom::DOT).is_some() && !rule.entry().is_ground(*it))
    {
        let items = rule.fresh("Items");
        let comma = blanks.map_or(", ".into(), |blanks| format!(",\n{blanks}    "));
        (at_end, otherwise) = (
            format!("{items} = []"),
            format!("{items} = {}{comma}", rule.spell(list)),
        );
        replacements.push(rule.replace(list, items));
    }
    let rest = next.span().to(last.span());
    let (open, close) = match blanks {
        Some(blanks) => {
            replacements
                .extend(line_starts(text, rest).map(|at| Replacement::insertion(at, "    ")));
            (
                format!("(   {test}\n{blanks}->  {at_end}\n{blanks};   {otherwise}"),
                format!("\n{blanks})"),
            )
        }
        None => (format!("( {test} -> {at_end} ; {otherwise}"), " )".into()),
    };
    replacements.extend([
        Replacement::insertion(rest.start, open),
        Replacement::insertion(rest.end, close),
    ]);
    let reason = format!("past the end, {} gives {end} again and again", site.label());
    proposals.add(
        rule,
        18,
        format!("Stop when `{test}`"),
        reason,
        replacements,
    );
    Some(())
}

/// Where lines begin inside a span, but not inside a quotation.
fn line_starts(text: &str, span: Span) -> impl Iterator<Item = u32> {
    let (part, tokens) = (&text[span.range()], highlight(&text[span.range()]));
    let is_quoted = move |at: usize| {
        tokens
            .iter()
            .any(|it| it.0 == TokenClass::Quoted && it.1.range().contains(&at))
    };
    let breaks = part
        .match_indices('\n')
        .map(|it| it.0)
        .filter(move |&at| !is_quoted(at));
    breaks.map(move |at| span.start + at as u32 + 1)
}
