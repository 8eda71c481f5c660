//! A cut that keeps a later clause from applying too, or that stops a generator at its answer.

use super::Proposals;
use crate::program::{Effect, Record};
use crate::repair::case::Case;
use crate::repair::written::{Rule, Site};

const MOST_CLAUSES: usize = 16;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rules in case.rules[1..]
        .chunk_by(|a, b| a.predicate == b.predicate)
        .filter(|it| it.len() <= MOST_CLAUSES)
    {
        for rule in rules[..rules.len() - 1]
            .iter()
            .filter(|it| !it.has_cut() && !it.is_data())
        {
            commit(case, rule, proposals);
        }
    }
    for rule in case.rules.iter().filter(|it| it.sliced.is_some()) {
        stop_generator(rule, proposals);
    }
}

fn is_test(case: &Case, site: Site) -> bool {
    let record = site.goal().indicator().and_then(Record::of);
    record.is_some_and(Record::is_test)
        || matches!(site.parts().0, "member" | "memberchk" | "\\+" | "=")
            && case.conduct(site).effect == Effect::None
}

fn commit<'a>(case: &Case, rule: &'a Rule, proposals: &mut Proposals<'a>) {
    let (body, line) = (rule.body(), rule.place.line());
    let tests = body.iter().take_while(|&&it| is_test(case, it)).count();
    let recursion = body.iter().position(|site| {
        rule.recursions()
            .any(|it| site.term().position_of(it.0).is_some())
    });
    for count in 0..=recursion.unwrap_or(body.len()).min(6) {
        let (place, title) = match count.checked_sub(1).map(|it| body[it]) {
            Some(last) => (
                Some(last.put_after(&["!"])),
                format!("Cut after {} at line {}", last.label(), last.line()),
            ),
            None => (
                rule.put_first(&["!"]),
                format!("Cut in the clause at line {line}"),
            ),
        };
        let cost = match () {
            _ if count == tests && (count > 0 || recursion.is_none()) => 22,
            _ if count == tests || Some(count) == recursion => 27,
            _ => 33,
        };
        if let Some(place) = place {
            proposals.add(
                rule,
                cost,
                title,
                "the clauses after it are then not tried for the same call",
                vec![place],
            );
        }
    }
}

fn stop_generator<'a>(rule: &'a Rule, proposals: &mut Proposals<'a>) -> Option<()> {
    let body = rule.body();
    let last = body.last().filter(|it| !it.is_cut())?;
    let repeats = body.iter().any(|it| it.parts() == ("repeat", 0));
    let (cost, title, replacement) = match rule.predicate {
        None => {
            let inner = rule.spell(rule.whole());
            let goal = if body.len() == 1 {
                format!("once({inner})")
            } else {
                format!("once(({inner}))")
            };
            (
                48,
                "Ask for the first answer only".into(),
                rule.replace(rule.whole(), goal),
            )
        }
        Some(_) if rule.is_recursive() => return None,
        Some(_) => {
            let title = format!("Cut after {}", last.label());
            (if repeats { 17 } else { 38 }, title, last.put_after(&["!"]))
        }
    };
    proposals
        .add(
            rule,
            cost,
            title,
            "the search then stops at its first success",
            vec![replacement],
        )
        .must_keep_answers = true;
    Some(())
}
