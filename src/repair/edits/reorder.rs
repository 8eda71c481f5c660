//! Another order of the goals of a clause or the query, and a unification moved into the head.

use super::{Proposals, listed};
use crate::program::Effect;
use crate::repair::case::Case;
use crate::repair::layout::{Replacement, rearranged};
use crate::repair::written::{Rule, Sequence, Site};
use crate::syntax::Span;
use crate::term::{Atom, Term};

/// In a longer sequence, only the goal that loops is moved or passed.
const SHORT: usize = 7;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in &case.rules {
        for sequence in &rule.sequences {
            reorder(case, rule, sequence, proposals);
        }
        for site in rule.body() {
            into_head(case, site, proposals);
        }
    }
}

fn reorder<'a>(case: &Case, rule: &'a Rule, sequence: &'a Sequence, proposals: &mut Proposals<'a>) {
    let sites: Vec<_> = sequence.sites(rule).collect();
    let spans: Vec<_> = sites.iter().map(|it| it.span()).collect();
    let conducts: Vec<_> = sites.iter().map(|&it| case.conduct(it)).collect();
    let (count, stuck) = (sites.len(), sites.iter().rposition(|it| it.is_sliced()));
    // What the goals give first decides what a later cut or a condition keeps.
    let is_committed = sequence.is_observed || rule.has_cut();
    let mut add = |order: Vec<usize>, extra: u32, title: String, early: Site, late: Site| {
        if evaluates_too_early(&sites, &order) {
            return;
        }
        let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
        let crossings: Vec<_> = pairs
            .map(|(a, b)| (order[a], order[b]))
            .filter(|(a, b)| a > b)
            .collect();
        let crossed = || {
            crossings
                .iter()
                .flat_map(|&(a, b)| [conducts[a], conducts[b]])
        };
        let is_kept = !is_committed && crossed().all(|it| it.is_pure());
        let risk = match () {
            _ if is_kept => 0,
            _ if crossings
                .iter()
                .any(|&(a, b)| sites[a].is_cut() || sites[b].is_cut()) =>
            {
                16
            }
            _ if crossed().any(|it| it.effect > Effect::None) => 14,
            _ => 11,
        };
        let cost = 10 + risk + extra + (crossings.len() as u32).min(3);
        let replacements = rearranged(&rule.source().text, &spans, &order, 0, None);
        proposals
            .add(rule, cost, title, reason(early, late), replacements)
            .keeps_meaning = is_kept;
    };
    let unchanged: Vec<_> = (0..count).collect();
    for first in 0..=stuck.unwrap_or(count) {
        for last in first + 1..count {
            if count > SHORT && Some(first) != stuck && Some(last) != stuck {
                continue;
            }
            let (late, early) = (sites[first], sites[last]);
            let changed = |change: fn(&mut [usize])| {
                let mut order = unchanged.clone();
                change(&mut order[first..=last]);
                order
            };
            let title = match first {
                0 => format!("Put {} first", early.label()),
                _ => format!("Put {} before {}", early.label(), late.label()),
            };
            add(changed(|it| it.rotate_right(1)), 0, title, early, late);
            if last > first + 1 {
                let title = format!("Put {} after {}", late.label(), early.label());
                add(changed(|it| it.rotate_left(1)), 0, title, early, late);
                let title = format!("Exchange {} and {}", late.label(), early.label());
                add(
                    changed(|it| it.swap(0, it.len() - 1)),
                    0,
                    title,
                    early,
                    late,
                );
            }
            if last > first + 2 && count <= SHORT {
                let title = format!(
                    "Put {} and {} before {}",
                    sites[last - 1].label(),
                    early.label(),
                    late.label()
                );
                add(changed(|it| it.rotate_right(2)), 3, title, early, late);
                let title = format!("Reverse the goals from {} on", late.label());
                add(changed(|it| it.reverse()), 5, title, early, late);
            }
        }
    }
}

/// Why it helps that one goal now comes before another.
fn reason(early: Site, late: Site) -> String {
    let rule = early.rule;
    let is_free = |&var: &u32| !late.moment().values(var).iter().all(|it| it.is_ground());
    let shared = rule
        .variables()
        .filter(|&it| early.mentions(it) && late.mentions(it));
    let free: Vec<_> = shared.filter(is_free).map(|it| rule.name(it)).collect();
    match () {
        _ if early.parts().0.starts_with('#') || early.parts() == ("dif", 2) => {
            format!("the constraint then prunes the search of {}", late.label())
        }
        _ if !free.is_empty() => format!(
            "{} is then called with {} known",
            late.label(),
            listed(&free)
        ),
        _ if early.sequence.is_grammar => {
            format!("some input is then taken before {}", late.label())
        }
        _ => format!("it can then stop the clause before {} runs", late.label()),
    }
}

/// Whether some arithmetic would meet a variable that nothing has mentioned yet.
fn evaluates_too_early(sites: &[Site], order: &[usize]) -> bool {
    let rule = sites[0].rule;
    let before = rule.whole().position_of(sites[0].term()).unwrap_or(0);
    let known = rule.whole().symbols()[..before]
        .iter()
        .filter(|it| it.extent() == 1);
    let mut known: Vec<_> = known
        .flat_map(|it| Term::starting(std::slice::from_ref(it)).vars())
        .collect();
    order.iter().map(|&index| sites[index]).any(|site| {
        let skipped = match site.parts() {
            ("is", 2) => 1,
            ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2) => 0,
            _ => usize::MAX,
        };
        let is_early = site
            .goal()
            .args()
            .skip(skipped)
            .flat_map(Term::vars)
            .any(|it| !known.contains(&it));
        known.extend(site.term().vars());
        is_early
    })
}

/// `p(X, Ys) :- ..., Ys = [Y|Rest]` becomes `p(X, [Y|Rest]) :- ...`.
fn into_head<'a>(case: &Case, site: Site<'a>, proposals: &mut Proposals<'a>) -> Option<()> {
    let (rule, previous) = (site.rule, site.earlier().next_back()?);
    let [left, value] = site
        .goal()
        .split(Atom::EQUALS)
        .filter(|_| case.is_provided(site, ("=", 2)))?;
    let var = left.as_var().filter(|&it| rule.uses(it) == 2)?;
    let argument = rule.head().args().find(|it| it.as_var() == Some(var))?;
    let gap = Span {
        start: previous.span().end,
        end: site.span().start,
    };
    let is_plain = value.size() == 1 || value.split::<2>(Atom::COMMA).is_none();
    if !is_plain
        || rule.source().text[gap.range()].trim() != ","
        || !site.earlier().all(|it| case.conduct(it).is_pure())
    {
        return None;
    }
    // Beside an operator in the head, the value could be read in another way.
    rule.rename(rule.head(), "", None)?;
    let removal = Replacement::new(gap.to(site.span()), "");
    let title = format!("Move {} into the head", site.label());
    let reason = format!(
        "{} is then taken apart before any goal runs",
        rule.name(var)
    );
    proposals
        .add(
            rule,
            10,
            title,
            reason,
            vec![rule.replace(argument, rule.spell(value)), removal],
        )
        .keeps_meaning = true;
    Some(())
}
