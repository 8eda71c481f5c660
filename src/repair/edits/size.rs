//! A query that has no last answer is asked for those of a limited size, or for the first few.

use super::Proposals;
use super::visited::thread;
use crate::repair::case::Case;
use crate::repair::written::Site;
use crate::term::{Atom, Term};

const LONGEST: usize = 4;
const DEEPEST: usize = 3;
const FIRST: usize = 10;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    let query = case.query();
    if !case.has_outputs() || !case.is_flood && !case.seen.is_empty() {
        return;
    }
    let reason =
        "there are only so many of that size, so none is passed over; raise the number for more";
    let values = case.seen.last().into_iter().flat_map(|it| it.view().args());
    for (name, _) in case
        .shown()
        .into_iter()
        .zip(values)
        .filter(|it| it.1.split::<2>(Atom::DOT).is_some())
    {
        let length = query.fresh("_Length");
        let goals = [
            format!("between(0, {LONGEST}, {length})"),
            format!("length({name}, {length})"),
        ];
        let title = format!("Ask for {name} by length, up to {LONGEST}");
        if let Some(place) = query.put_first(&[&goals[0], &goals[1]]) {
            proposals.add(query, 52, title, reason, vec![place]);
        }
    }
    let round = |site: Site, _: Term, depth: &str| {
        let less = site.rule.fresh("Less");
        (
            vec![format!("{depth} > 0"), format!("{less} is {depth} - 1")],
            less,
        )
    };
    for rule in case.recursions().filter(|_| case.is_flood) {
        if let Some(replacements) = thread(case, rule, "Depth", &|_| DEEPEST.to_string(), &round) {
            proposals.add(
                rule,
                56,
                format!("Limit the depth of {} to {DEEPEST}", rule.indicator()),
                reason,
                replacements,
            );
        }
    }
    if case.is_flood && case.provides("limit", 2) {
        let inner = query.spell(query.whole());
        let inner = if query.body().len() == 1 {
            inner
        } else {
            format!("({inner})")
        };
        let replacement = query.replace(query.whole(), format!("limit({FIRST}, {inner})"));
        proposals.add(
            query,
            72,
            format!("Ask for the first {FIRST} answers only"),
            "there is no last answer",
            vec![replacement],
        );
    }
}
