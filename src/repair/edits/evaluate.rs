//! `p(N - 1)` becomes `N1 is N - 1, p(N1)`, and `M = N - 1` becomes `M is N - 1`.

use super::{Proposals, listed};
use crate::repair::case::Case;
use crate::repair::layout::Replacement;
use crate::repair::values::Sort;
use crate::repair::written::{Rule, Site};
use crate::syntax::Span;
use crate::term::{Atom, Term};

const REASON: &str = "as a term it only grows, and never matches a number";

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in &case.rules {
        let (mut each, mut names) = (Vec::new(), Vec::new());
        for site in rule.sites() {
            if let Some([left, right]) = site.goal().split(Atom::EQUALS)
                && is_arithmetic(site, right)
                && case.is_provided(site, ("=", 2))
            {
                let text = format!("{} is {}", rule.spell(left), rule.spell(right));
                each.push((right, vec![rule.replace(site.goal(), text)]));
            }
        }
        let uses = passed_expressions(case, rule);
        for (index, &(expression, site)) in uses.iter().enumerate() {
            if uses[..index].iter().all(|it| it.0 != expression) {
                let name = name(rule, expression, &names);
                let mut replacements =
                    vec![site.put_before(&[&format!("{name} is {}", rule.spell(expression))])];
                let is_reached =
                    |it: Site| std::ptr::eq(it.sequence, site.sequence) || site.sequence.is_body;
                let same = uses
                    .iter()
                    .filter(|it| it.0 == expression && is_reached(it.1));
                replacements.extend(same.map(|it| Replacement::new(span(rule, it.0), &name)));
                each.push((expression, replacements));
                names.push(name);
            }
        }
        // A pair such as `X-Y` is more often meant as data.
        let cost = |it: Term| {
            if it
                .split(Atom::MINUS)
                .is_some_and(|[a, b]| a.as_var().and(b.as_var()).is_some())
            {
                24
            } else {
                13
            }
        };
        let quoted = |it: Term| format!("`{}`", rule.spell(it));
        if let Some(cost) = each
            .iter()
            .map(|it| cost(it.0))
            .max()
            .filter(|_| each.len() > 1)
        {
            let title = format!(
                "Evaluate {} with is/2",
                listed(&Vec::from_iter(each.iter().map(|it| quoted(it.0))))
            );
            proposals.add(
                rule,
                cost - 1,
                title,
                REASON,
                each.iter().flat_map(|it| it.1.clone()).collect(),
            );
        }
        for (expression, replacements) in each {
            proposals.add(
                rule,
                cost(expression),
                format!("Evaluate {} with is/2", quoted(expression)),
                REASON,
                replacements,
            );
        }
    }
}

/// With the parentheses that an operand may have, which a variable does not need.
fn span(rule: &Rule, expression: Term) -> Span {
    let (span, text) = (rule.span(expression), &rule.source().text);
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    let is_bracket = |it: char| it.is_whitespace() || "([,|".contains(it);
    match before
        .strip_suffix('(')
        .is_some_and(|it| it.ends_with(is_bracket))
        && after.starts_with(')')
    {
        true => Span {
            start: span.start - 1,
            end: span.end + 1,
        },
        false => span,
    }
}

/// `N1` for an expression in `N`.
fn name(rule: &Rule, expression: Term, taken: &[String]) -> String {
    let stem = expression.vars().next().map_or("Value", |it| rule.name(it));
    let stem = stem.trim_end_matches(|it: char| it.is_ascii_digit());
    let mut names = (1..).map(|number| format!("{stem}{number}"));
    names
        .find(|it| rule.fresh(it) == *it && !taken.contains(it))
        .unwrap_or_default()
}

/// The largest expressions in the arguments of calls of the user's predicates.
fn passed_expressions<'a>(case: &Case, rule: &'a Rule) -> Vec<(Term<'a>, Site<'a>)> {
    let mut found = Vec::new();
    for call in rule
        .calls
        .iter()
        .filter(|it| case.outline.is_own(it.callee))
    {
        let (call, mut at) = (rule.whole().at(call.position), 1);
        while let Some(site) = rule.site_of(call).filter(|_| at < call.size()) {
            let is_found = is_arithmetic(site, call.at(at));
            found.extend(is_found.then(|| (call.at(at), site)));
            at += if is_found { call.at(at).size() } else { 1 };
        }
    }
    found
}

fn is_arithmetic(site: Site, term: Term) -> bool {
    let is_fit = |part: Term| match (part.as_var(), part.indicator()) {
        (Some(var), _) => {
            let was_number = site.rule.entry().sort(var) == Sort::Number;
            was_number || matches!(site.moment().sort(var), Sort::Number | Sort::Unknown)
        }
        (_, Some(function)) => {
            function.arity > 0
                && crate::machine::is_evaluable(function)
                && function.name != Atom::DOT
        }
        _ => part.root().number().is_some(),
    };
    term.size() > 1 && !term.is_ground() && (0..term.size()).all(|at| is_fit(term.at(at)))
}
