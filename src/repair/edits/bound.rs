//! A bound for a generator, taken from the goals that wait for it.

use super::Proposals;
use crate::repair::case::Case;
use crate::repair::lengths::is_implied;
use crate::repair::values::Sort;
use crate::repair::written::{Rule, Site};
use crate::term::{Atom, Term};

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in &case.rules {
        same_length(case, rule, proposals);
        for site in rule.sites().filter(|_| case.provides("between", 3)) {
            let args: Vec<_> = site.goal().args().collect();
            match args[..] {
                [_, high, value]
                    if case.is_provided(site, ("between", 3)) && high.as_atom().is_some() =>
                {
                    finite_end(case, site, high, value, proposals)
                }
                _ if rule.sliced.is_some() && site.parts().0 != "is" => args
                    .iter()
                    .for_each(|&it| choose_first(case, site, it, proposals)),
                _ => {}
            }
        }
    }
}

/// The greatest value of a variable that a later test lets pass, and whether only pure goals lie
/// between the two.
fn limits(case: &Case, site: Site, value: Term) -> Vec<(String, bool)> {
    let limit = |test: Site| {
        let [left, right] = test.goal().split(test.goal().indicator()?.name)?;
        let (high, is_strict) = match test.parts().0 {
            name @ ("=<" | "<" | "=:=") if left == value => (right, name == "<"),
            name @ (">=" | ">" | "=:=") if right == value => (left, name == ">"),
            _ => return None,
        };
        let is_known = |var| {
            site.moment()
                .values(var)
                .first()
                .is_some_and(|it| it.as_int().is_some())
        };
        let text = match (high.as_int(), high.as_var()) {
            (Some(high), _) => high.checked_sub(is_strict.into())?.to_string(),
            (_, Some(var)) if is_known(var) => site.rule.name(var).into(),
            _ => return None,
        };
        Some((
            text,
            site.later()
                .take(test.index - site.index)
                .all(|it| case.conduct(it).is_pure()),
        ))
    };
    site.later().filter_map(limit).collect()
}

/// `between(1, inf, X)` gets an end.
fn finite_end<'a>(
    case: &Case,
    site: Site<'a>,
    high: Term,
    value: Term,
    proposals: &mut Proposals<'a>,
) {
    let rule = site.rule;
    let mut add = |end: String, cost, reason: &str, is_kept| {
        let title = format!("Let between/3 end at {end}");
        proposals
            .add(rule, cost, title, reason, vec![rule.replace(high, end)])
            .keeps_meaning = is_kept;
    };
    for (end, is_implied) in limits(case, site, value) {
        add(
            end,
            if is_implied { 12 } else { 20 },
            "the test after it rejects all that is greater",
            is_implied,
        );
    }
    let reason = "no greater value is likely to pass the goals after it";
    for var in site.moment().numbers().filter(|&var| !site.mentions(var)) {
        add(
            rule.name(var).into(),
            if site.later().any(|it| it.mentions(var)) {
                22
            } else {
                32
            },
            reason,
            false,
        );
    }
    let parts = site
        .later()
        .flat_map(|it| (0..it.term().size()).map(move |at| it.term().at(at)));
    if let Some(end) = parts.filter_map(Term::as_int).max().filter(|&it| it > 2) {
        add(end.to_string(), 25, reason, false);
    }
}

/// `length(L, N), N =< 2` gets `between(0, 2, N)` before it.
fn choose_first<'a>(case: &Case, site: Site<'a>, value: Term, proposals: &mut Proposals<'a>) {
    let rule = site.rule;
    let is_open = |&var: &u32| !site.moment().sort(var).is_bound();
    let Some(var) = value.as_var().filter(is_open) else {
        return;
    };
    let is_length =
        case.is_provided(site, ("length", 2)) && site.goal().args().last() == Some(value);
    let given = site
        .later()
        .next()
        .and_then(|it| it.moment().integers(var).into_iter().min());
    let (name, low) = (rule.name(var), given.filter(|_| !is_length).unwrap_or(0));
    for (high, is_implied) in limits(case, site, value) {
        let (goal, is_kept) = (
            format!("between({low}, {high}, {name})"),
            is_implied && is_length,
        );
        let reason = format!("the test after it rejects every greater {name}");
        let title = format!("Choose {name} first, with `{goal}`");
        proposals
            .add(
                rule,
                if is_kept { 12 } else { 27 },
                title,
                &reason,
                vec![site.put_before(&[&goal])],
            )
            .keeps_meaning = is_kept;
        if let Some(generator) = site
            .earlier()
            .rfind(|it| it.is_sliced())
            .filter(|_| is_length && !site.is_sliced())
        {
            let is_pure = site
                .earlier()
                .skip(generator.index)
                .all(|it| case.conduct(it).is_pure());
            let is_kept = is_kept && is_pure && !rule.has_cut() && !site.sequence.is_observed;
            let text = site.spelled(&[&goal, &rule.spell(site.goal())]);
            let title = format!(
                "Choose the length before {}, with `{goal}`",
                generator.label()
            );
            let replacements = site.moved_before(generator, &text);
            proposals
                .add(
                    rule,
                    if is_kept { 15 } else { 27 },
                    title,
                    &reason,
                    replacements,
                )
                .keeps_meaning = is_kept;
        }
        if site.parts().1 == 1 && !site.sequence.is_grammar {
            let title = format!("Call `{goal}` in place of {}", site.label());
            proposals.add(
                rule,
                30,
                title,
                reason,
                vec![rule.replace(site.goal(), goal)],
            );
        }
    }
}

/// A list that is asked for is made as long as one that is given.
fn same_length<'a>(case: &Case, rule: &'a Rule, proposals: &mut Proposals<'a>) {
    let outer = rule
        .sites()
        .filter(|it| it.is_sliced() && !rule.is_recursive() && !it.sequence.is_grammar);
    let own = rule
        .body()
        .into_iter()
        .take(1)
        .filter(|it| it.is_sliced() && rule.is_recursive());
    let places = outer
        .map(|site| (site.goal(), site))
        .chain(own.map(|site| (rule.head(), site)));
    for (call, site) in places.filter(|_| case.provides("same_length", 2)) {
        let moment = site.moment();
        let is_named = |it: &Term| it.vars().all(|var| rule.name(var) != "_");
        let is_open = |it: &Term| moment.sort_of(it.spine(Atom::DOT).1) == Sort::Unbound;
        let arguments = || call.args().enumerate().filter(|it| is_named(&it.1));
        for given in arguments().filter(|it| moment.sort_of(it.1) == Sort::List && !is_open(&it.1))
        {
            for wanted in arguments().filter(|it| is_open(&it.1)) {
                let goal = format!(
                    "same_length({}, {})",
                    rule.spell(wanted.1),
                    rule.spell(given.1)
                );
                let is_kept = is_implied(case, rule, call, [given.0, wanted.0]);
                let reason = format!(
                    "the length of {} is then known before the search",
                    rule.spell(wanted.1)
                );
                let cost = if is_kept { 16 } else { 34 };
                proposals
                    .add(
                        rule,
                        cost,
                        format!("Add `{goal}`"),
                        reason,
                        vec![site.put_before(&[&goal])],
                    )
                    .keeps_meaning = is_kept;
            }
        }
    }
}
