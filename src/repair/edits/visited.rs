//! A walk through cyclic data keeps a list of where it has been, in one more argument.

use super::Proposals;
use crate::repair::case::Case;
use crate::repair::layout::{Replacement, call_text};
use crate::repair::written::{Rule, Site};
use crate::term::Term;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in case.recursions() {
        let Some((call, site)) = rule.self_calls().find(|it| it.1.is_sliced()) else {
            continue;
        };
        let comes_back = |passed: Term| {
            let values: Vec<_> = passed.vars().map(|it| site.moment().values(it)).collect();
            let has_repeat =
                |all: &Vec<Term>| (1..all.len()).any(|at| all[..at].contains(&all[at]));
            site.moment().is_ground(passed) && values.iter().all(has_repeat)
        };
        let arguments = rule.head().args().zip(call.args()).enumerate();
        let state: Vec<_> = arguments
            .filter(|(_, (own, passed))| own != passed && comes_back(*passed))
            .map(|it| it.0)
            .collect();
        let spell = |parts: &[String]| match &state[..] {
            [only] => parts[*only].clone(),
            _ => call_text(
                "at",
                &Vec::from_iter(state.iter().map(|&it| parts[it].clone())),
            ),
        };
        let round = |site: Site, call: Term, seen: &str| {
            let next = spell(&Vec::from_iter(call.args().map(|it| site.rule.spell(it))));
            (
                vec![format!("\\+ memberchk({next}, {seen})")],
                format!("[{next}|{seen}]"),
            )
        };
        if !state.is_empty()
            && let Some(replacements) = thread(
                case,
                rule,
                "Visited",
                &|head| format!("[{}]", spell(head)),
                &round,
            )
        {
            let title = format!(
                "Let {} keep a list of what it has visited",
                rule.indicator()
            );
            proposals
                .add(
                    rule,
                    28,
                    title,
                    "it then never goes round a cycle",
                    replacements,
                )
                .is_classic = true;
        }
    }
}

/// The goals to put before a recursive call, and the argument to add to it, given the head's.
pub type Round<'a> = &'a dyn Fn(Site, Term, &str) -> (Vec<String>, String);

/// Gives the clauses of a predicate one more argument, and adds a clause that starts them off.
pub fn thread(
    case: &Case,
    rule: &Rule,
    wanted: &str,
    start: &dyn Fn(&[String]) -> String,
    round: Round,
) -> Option<Vec<Replacement>> {
    let (rules, (own, arity)) = (case.definition(rule)?, rule.head().indicator()?.parts());
    let name = case.free_name(
        &[own.into(), format!("{own}_from")],
        rule.predicate?.arity + 1,
    )?;
    let mut head: Vec<String> = Vec::new();
    for at in 0..arity as usize {
        let names = [rule]
            .into_iter()
            .chain(rules.iter().copied())
            .filter_map(|it| Some(it.name(it.head().args().nth(at)?.as_var()?)));
        let mut names = names
            .filter(|it| !it.starts_with('_'))
            .map(String::from)
            .chain(["Result".into(), format!("Result{at}")]);
        head.push(names.find(|it| !head.contains(it))?);
    }
    let inner = call_text(&name, &[head.clone(), vec![start(&head)]].concat());
    let outer = call_text(
        &crate::syntax::quote_atom(rule.head().indicator()?.name),
        &head,
    );
    let mut replacements =
        vec![rules[0].put_clause_before(&format!("{outer} {} {inner}.", rule.neck()))];
    for rule in rules.iter().filter(|it| it.is_grammar == rule.is_grammar) {
        let variable = if rule.is_recursive() {
            rule.fresh(wanted)
        } else {
            "_".into()
        };
        replacements.extend(rule.rename(rule.head(), &name, Some(&variable))?);
        let mut earlier = Vec::new();
        for (call, site) in rule.recursions() {
            (call.indicator() == rule.head().indicator()).then_some(())?;
            let (goals, argument) = round(site, call, &variable);
            let key = (goals.clone(), std::ptr::from_ref(site.sequence));
            if !earlier.contains(&key) {
                replacements
                    .push(site.put_before(&Vec::from_iter(goals.iter().map(String::as_str))));
                earlier.push(key);
            }
            replacements.extend(rule.rename(call, &name, Some(&argument))?);
        }
    }
    Some(replacements)
}
