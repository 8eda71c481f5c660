//! A symmetric or transitive rule is made to call the facts, under a name of their own.

use super::Proposals;
use crate::repair::case::Case;
use crate::repair::layout::call_text;
use crate::repair::written::Rule;
use crate::syntax::quote_atom;
use crate::term::Term;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in case.recursions() {
        split(case, rule, proposals);
    }
}

/// The arguments, if they are all different variables.
fn variables(goal: Term) -> Option<Vec<u32>> {
    let vars: Vec<_> = goal.args().map(Term::as_var).collect::<Option<_>>()?;
    (1..vars.len())
        .all(|at| !vars[..at].contains(&vars[at]))
        .then_some(vars)
}

/// Why one step from the facts is all that the rule's first call needs, if that is so.
fn law(rule: &Rule) -> Option<&'static str> {
    let body = rule.body();
    let is_own = |goal: Term| goal.indicator() == rule.head().indicator();
    let calls = body
        .iter()
        .map(|it| variables(it.term()).filter(|_| is_own(it.term())));
    let (head, calls) = (variables(rule.head())?, calls.collect::<Option<Vec<_>>>()?);
    match (&head[..], &calls[..]) {
        (_, [call]) => {
            let from = |at: usize| head.iter().position(|&it| it == call[at]);
            let is_exchange = (0..head.len()).all(|at| from(at).and_then(from) == Some(at));
            is_exchange.then_some("the rule then turns a fact round once, and not again and again")
        }
        (&[x, z], [first, second]) => {
            let links = |a: &[u32], b: &[u32]| {
                a[0] == x && a[1] == b[0] && b[1] == z && !head.contains(&a[1])
            };
            (links(first, second) || links(second, first))
                .then_some("each round then takes one step through the facts first")
        }
        _ => None,
    }
}

fn split<'a>(case: &'a Case, rule: &'a Rule, proposals: &mut Proposals<'a>) -> Option<()> {
    let (reason, call) = (
        law(rule).filter(|_| !rule.is_grammar)?,
        rule.body().first()?.term(),
    );
    let mut others = case.definition(rule)?;
    let place = others.iter().position(|&it| std::ptr::eq(it, rule))?;
    others.remove(place);
    if others.iter().any(|it| it.is_recursive())
        || !case.outline.of_predicate(rule.predicate?).is_pure()
    {
        return None;
    }
    if let [base] = others[..]
        && let [only] = base.body()[..]
        && variables(base.head()).is_some_and(|it| Some(it) == variables(only.term()))
        && let Some(renamed) = rule.rename(call, &quote_atom(only.term().indicator()?.name), None)
    {
        let title = format!(
            "Call {}/{} in place of the first recursive call",
            only.parts().0,
            only.parts().1
        );
        proposals
            .add(rule, 12, title, reason, renamed)
            .keeps_meaning = true;
        return None;
    }
    let (own, arity) = rule
        .head()
        .indicator()
        .filter(|_| place == 0 || place == others.len())?
        .parts();
    let name = case.free_name(&["directly", "fact"].map(|it| format!("{own}_{it}")), arity)?;
    let arguments: Vec<_> = rule.head().args().map(|it| rule.spell(it)).collect();
    let bridge = format!(
        "{} :- {}.",
        rule.spell(rule.head()),
        call_text(&name, &arguments)
    );
    let mut replacements = rule.rename(call, &name, None)?;
    replacements.push(rule.put_clause_before(&bridge));
    for other in &others {
        replacements.extend(other.rename(other.head(), &name, None)?);
    }
    let title = format!("Give the facts a name of their own, {name}/{arity}");
    let cost = if others.len() <= 8 { 18 } else { 22 };
    proposals
        .add(rule, cost, title, reason, replacements)
        .keeps_meaning = !others.is_empty();
    Some(())
}
