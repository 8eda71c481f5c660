//! A loop over the database adds only what is new, or takes out what it has dealt with.

use super::Proposals;
use crate::repair::case::Case;
use crate::term::Atom;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in &case.rules {
        for site in rule.sites() {
            if let (("assert" | "asserta" | "assertz", 1), Some(fact)) =
                (site.parts(), site.goal().args().next())
                && fact.indicator().is_some_and(|it| it.name != Atom::NECK)
            {
                let (test, vars) = (
                    format!("\\+ {}", rule.spell(fact)),
                    Vec::from_iter(fact.vars()),
                );
                for (place, cost) in [(site.first_with(&vars), 18), (site, 22)] {
                    let title = format!("Test `{test}` before it is asserted");
                    proposals.add(
                        rule,
                        cost,
                        title,
                        "a round then counts only if it adds something new",
                        vec![place.put_before(&[&test])],
                    );
                }
            }
        }
        for call in rule.calls.iter().filter(|_| rule.is_recursive()) {
            let goal = rule.whole().at(call.position);
            let holds_facts = case
                .outline
                .rules
                .get(call.callee)
                .is_some_and(|it| it.dynamic && it.clauses.is_empty());
            if holds_facts
                && rule
                    .site_of(goal)
                    .is_some_and(|it| it.goal() == goal && it.is_sliced())
            {
                let text = format!("retract({})", rule.spell(goal));
                let title = format!("Take the fact out, with `{text}`");
                proposals.add(
                    rule,
                    31,
                    title,
                    "the next round then does not find it again",
                    vec![rule.replace(goal, text)],
                );
            }
        }
    }
}
