//! A table for the predicates of a recursion.

use std::sync::Arc;

use super::{Proposals, listed};
use crate::program::Effect;
use crate::repair::case::Case;
use crate::repair::layout::{Replacement, call_text, indent, with_comments};
use crate::repair::values::Sort;
use crate::repair::written::Rule;
use crate::term::{Atom, Term};

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in case.recursions() {
        table(case, rule, proposals);
    }
}

fn table<'a>(case: &'a Case, rule: &'a Rule, proposals: &mut Proposals<'a>) -> Option<()> {
    let (outline, predicate) = (&case.outline, rule.predicate?);
    let component = &outline.graph.components()[outline.graph.component_of(predicate)?];
    let is_member = |it: &&Rule| it.predicate.is_some_and(|it| component.contains(&it));
    let rules: Vec<_> = case
        .rules
        .iter()
        .filter(is_member)
        .filter(|it| Arc::ptr_eq(it.source(), rule.source()))
        .collect();
    let members: Vec<_> = rules
        .chunk_by(|a, b| a.predicate == b.predicate)
        .map(|it| it[0])
        .collect();
    let is_plain = |it| {
        outline
            .rules
            .get(it)
            .is_some_and(|it| !it.dynamic && !it.tabled)
    };
    if outline.of_predicate(predicate).effect > Effect::None
        || !component.iter().copied().all(is_plain)
    {
        return None;
    }
    let places = members
        .iter()
        .filter_map(|it| case.places.get(&it.predicate?)?.first());
    let (text, first) = (&rule.source().text, places.map(|it| it.start).min()?);
    let declare = |what: &str| {
        // The comment at the top of a file is about the file.
        let at = Some(with_comments(text, first))
            .filter(|&it| !text[..it as usize].trim().is_empty())
            .unwrap_or(first);
        let gap = indent(text, at).map_or(" ".into(), |blanks| format!("\n{blanks}"));
        Replacement::insertion(at, format!(":- table {what}.{gap}"))
    };
    let names: Vec<_> = members.iter().map(|it| it.indicator()).collect();
    let (title, declaration) = (
        format!("Table {}", listed(&names)),
        declare(&names.join(", ")),
    );
    let recursions = || rules.iter().flat_map(|it| it.recursions());
    let negated = recursions().filter(|(call, site)| {
        site.term().split(Atom::NOT) == Some([*call]) && !site.rule.is_grammar
    });
    let negations: Vec<_> = negated
        .map(|(call, site)| {
            site.rule
                .replace(site.term(), format!("tnot({})", site.rule.spell(call)))
        })
        .collect();
    if !negations.is_empty() {
        let reason = "a goal that depends on its own negation is then undefined";
        proposals.add(
            rule,
            30,
            title + ", and negate with tnot/1",
            reason,
            [vec![declaration], negations].concat(),
        );
        return None;
    }
    let read = rules.iter().filter(|it| !it.is_fact()).count();
    let all = component
        .iter()
        .filter_map(|&it| outline.rules.get(it))
        .map(|it| it.clauses.len());
    let is_kept = read >= all.sum()
        && rules.iter().all(|it| !it.has_cut())
        && recursions().all(|(call, site)| site.term() == call && !site.sequence.is_observed);
    let reason = "a call that comes again then takes its answers from the table";
    proposals
        .add(
            rule,
            if is_kept && !runs_away(rule) { 20 } else { 42 },
            title,
            reason,
            vec![declaration],
        )
        .keeps_meaning = is_kept;
    for (argument, name) in
        costs(rule).filter(|_| is_kept && members.len() == 1 && !rule.is_grammar)
    {
        let mode = |at| if at == argument { "min" } else { "_" }.to_owned();
        let modes: Vec<_> = (0..rule.head().args().count()).map(mode).collect();
        let modes = call_text(
            &crate::syntax::quote_atom(rule.head().indicator()?.name),
            &modes,
        );
        let title = format!("Keep only the least {name}, with `:- table {modes}`");
        let cost = if wants_least(case) { 24 } else { 31 };
        proposals
            .add(
                rule,
                cost,
                title,
                "a way round a cycle is then dropped, since it costs more",
                vec![declare(&modes)],
            )
            .is_classic = true;
    }
    Some(())
}

/// Whether a counter never had a value twice. A table then ends only a ground call that has an answer.
fn runs_away(rule: &Rule) -> bool {
    rule.sites().any(|site| {
        let new = site
            .goal()
            .split(Atom::IS)
            .and_then(|[new, _]| new.as_var());
        let after = new.zip(site.later().next());
        let values = after.map_or(Vec::new(), |(var, next)| next.moment().integers(var));
        values.len() > 20 && (1..values.len()).all(|at| !values[..at].contains(&values[at]))
    })
}

/// The arguments that a rule adds up from what its recursive call gives.
fn costs(rule: &Rule) -> impl Iterator<Item = (usize, &'static str)> {
    rule.head()
        .args()
        .enumerate()
        .filter_map(|(argument, own)| {
            let has_index = rule.head().args().count() > 1;
            let var = own
                .as_var()
                .filter(|&it| has_index && rule.entry().sort(it) == Sort::Unbound)?;
            let adds = |goal: Term| {
                goal.split(Atom::IS).is_some_and(|[left, right]| {
                    left == own && right.split::<2>(Atom::PLUS).is_some()
                })
            };
            rule.sites()
                .any(|it| adds(it.goal()))
                .then(|| (argument, rule.name(var)))
        })
}

/// Whether a caller seems to pick the least of all the answers.
fn wants_least(case: &Case) -> bool {
    let callers = case
        .rules
        .iter()
        .filter(|it| it.sliced.is_some() && !it.is_recursive());
    let mut names = callers
        .flat_map(|it| it.whole().symbols())
        .filter_map(|it| it.indicator());
    names.any(|it| {
        matches!(
            it.name.as_str(),
            "setof" | "min" | "min_list" | "min_member"
        )
    })
}
