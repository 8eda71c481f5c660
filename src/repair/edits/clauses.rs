//! Another order of clauses. That ends a search only if a cut then comes in time.

use super::Proposals;
use crate::repair::case::Case;
use crate::repair::layout::rearranged;

const MOST_CLAUSES: usize = 12;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in case.recursions() {
        let Some(rules) = case.definition(rule).filter(|it| it.len() <= MOST_CLAUSES) else {
            continue;
        };
        let spans: Vec<_> = rules.iter().map(|it| it.place.span).collect();
        let looping = spans
            .iter()
            .position(|&it| it == rule.place.span)
            .unwrap_or(0);
        let is_kept = rule
            .predicate
            .is_some_and(|it| case.outline.of_predicate(it).is_pure());
        let mut add = |order: Vec<usize>, cost, title| {
            let replacements = rearranged(&rule.source().text, &spans, &order, 1, None);
            let reason = "it is then tried before the recursion goes on";
            proposals
                .add(rule, cost, title, reason, replacements)
                .keeps_meaning = is_kept;
        };
        for later in looping + 1..rules.len() {
            let mut order: Vec<_> = (0..rules.len()).collect();
            order[looping..=later].rotate_right(1);
            let title = format!(
                "Put the clause at line {} before the one at line {}",
                rules[later].place.line(),
                rule.place.line()
            );
            let guess = if rules[later].has_cut() { 19 } else { 34 };
            add(order, if is_kept { 15 } else { guess }, title);
        }
        if looping + 2 < rules.len() {
            let mut order: Vec<_> = (0..rules.len()).collect();
            order[looping..].rotate_left(1);
            add(
                order,
                if is_kept { 16 } else { 26 },
                format!("Put the other clauses of {} first", rule.indicator()),
            );
        }
    }
}
