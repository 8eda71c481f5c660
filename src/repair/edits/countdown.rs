//! A count that is added up after the recursion is taken apart before it, so that a given total
//! bounds the search.

use super::{Proposals, listed};
use crate::repair::case::Case;
use crate::repair::values::Sort;
use crate::repair::written::{Rule, Site};
use crate::term::{Atom, Term, atom};

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in &case.rules {
        for argument in 0..rule.head().args().count() {
            if let Some(sum) = Sum::of(rule, argument) {
                let least = least(case, rule, argument);
                let is_kept =
                    least.is_some() && rule.body().iter().all(|&it| case.conduct(it).is_pure());
                sum.propose(case, least.unwrap_or(0), is_kept, proposals);
            }
        }
    }
}

/// `Total is Expression` or `Total #= Expression`, where the total is an argument of the head.
struct Sum<'a> {
    site: Site<'a>,
    total: u32,
    expression: Term<'a>,
    /// The variables of the expression that recursive calls have as that argument, with those calls.
    parts: Vec<(u32, Site<'a>)>,
}

impl<'a> Sum<'a> {
    fn of(rule: &'a Rule, argument: usize) -> Option<Sum<'a>> {
        let total = rule.head().args().nth(argument)?.as_var()?;
        rule.body().into_iter().find_map(|site| {
            let [left, expression] = site
                .goal()
                .split(Atom::IS)
                .or(site.goal().split(atom!("#=")))?;
            let calls = rule
                .self_calls()
                .filter(|(call, site)| site.sequence.is_body && site.term() == *call);
            let parts =
                calls.filter_map(|(call, site)| Some((call.args().nth(argument)?.as_var()?, site)));
            let parts: Vec<_> = parts
                .filter(|part| expression.vars().any(|it| it == part.0))
                .collect();
            (left.as_var() == Some(total) && !parts.is_empty() && expression.size() < 32).then_some(
                Sum {
                    site,
                    total,
                    expression,
                    parts,
                },
            )
        })
    }

    /// The least value of a part of the expression when each count is at least `least`, which is not
    /// negative. The count `apart` is taken as zero.
    fn floor(&self, term: Term, least: i64, apart: Option<u32>) -> Option<i64> {
        let floor = |it| self.floor(it, least, apart);
        let holds = |it: Term| it.vars().any(|var| Some(var) == apart);
        match (
            term.as_var(),
            term.split(Atom::PLUS),
            term.split(atom!("max")),
        ) {
            (Some(var), ..) if Some(var) == apart => Some(0),
            (Some(var), ..) => self.parts.iter().any(|it| it.0 == var).then_some(least),
            (_, Some([a, b]), _) => floor(a)?.checked_add(floor(b)?),
            (_, _, Some([a, b])) if holds(a) || holds(b) => floor(if holds(a) { a } else { b }),
            (_, _, Some([a, b])) => Some(floor(a)?.max(floor(b)?)),
            _ => term.as_int().filter(|it| (0..1 << 32).contains(it)),
        }
    }

    fn propose(
        &self,
        case: &Case,
        least: i64,
        is_kept: bool,
        proposals: &mut Proposals<'a>,
    ) -> Option<()> {
        let (site, rule, first) = (self.site, self.site.rule, self.parts[0].1);
        let (total, names) = (
            rule.name(self.total),
            Vec::from_iter(self.parts.iter().map(|it| rule.name(it.0))),
        );
        let cost = if is_kept { 14 } else { 26 };
        if site.parts().0 == "#=" {
            let bounds: Vec<_> = names
                .iter()
                .map(|name| format!("{name} #>= {least}"))
                .collect();
            let mut goals: Vec<_> = bounds.iter().map(String::as_str).collect();
            let title = format!("Add `{}`", goals.join(", "));
            let replacements = if site.index < first.index {
                vec![site.put_after(&goals)]
            } else {
                let own = rule.spell(site.goal());
                goals.insert(0, &own);
                site.moved_before(first, &site.spelled(&goals))
            };
            let reason =
                format!("{total} then cannot be spread over more calls than it has room for");
            proposals
                .add(rule, cost, title, reason, replacements)
                .keeps_meaning = is_kept;
            return None;
        }
        (site.index > self.parts.last()?.1.index && rule.entry().sort(self.total) == Sort::Number)
            .then_some(())?;
        let reason = format!("each call then gets a smaller count; {total} must now be given");
        let step = self
            .expression
            .split(Atom::PLUS)
            .filter(|_| self.parts.len() == 1)
            .and_then(|[a, b]| {
                let is_count = |it: Term| it.as_var() == Some(self.parts[0].0);
                [(a, b), (b, a)]
                    .into_iter()
                    .find(|&(count, step)| is_count(count) && step.size() == 1)
                    .map(|it| it.1)
            });
        let (goals, place) = match step.map(|step| (step.as_int(), rule.spell(step))) {
            Some((Some(1), _)) => (
                vec![
                    format!("{total} > {least}"),
                    format!("{} is {total} - 1", names[0]),
                ],
                first.first_with(&[self.total]),
            ),
            Some((_, step)) => (
                vec![
                    format!("{} is {total} - {step}", names[0]),
                    format!("{} >= {least}", names[0]),
                ],
                first,
            ),
            None => {
                let gains = self
                    .parts
                    .iter()
                    .map(|part| self.floor(self.expression, least, Some(part.0)));
                let (gain, most) = (
                    gains.min()?.filter(|_| case.provides("between", 3))?,
                    rule.fresh("Most"),
                );
                let choices = names
                    .iter()
                    .map(|name| format!("between({least}, {most}, {name})"));
                let goals = [format!("{most} is {total} - {gain}")]
                    .into_iter()
                    .chain(choices);
                (goals.chain([rule.spell(site.goal())]).collect(), first)
            }
        };
        let title = match step {
            Some(_) => format!("Count {total} down before the recursion"),
            None => format!("Share {total} out between {} first", listed(&names)),
        };
        let text = site.spelled(&Vec::from_iter(goals.iter().map(String::as_str)));
        proposals
            .add(rule, cost, title, reason, site.moved_before(place, &text))
            .keeps_meaning = is_kept;
        Some(())
    }
}

/// A natural number below which an argument is in no answer, by induction over the clauses. The
/// argument is then always an integer.
fn least(case: &Case, rule: &Rule, argument: usize) -> Option<i64> {
    let rules = case.definition(rule)?;
    let given = |rule: &Rule| rule.head().args().nth(argument)?.as_int();
    let least = rules
        .iter()
        .filter_map(|it| given(it))
        .min()
        .filter(|it| (0..1 << 32).contains(it))?;
    let holds = |rule: &&Rule| {
        let floor = Sum::of(rule, argument).and_then(|sum| sum.floor(sum.expression, least, None));
        given(rule).or(floor).is_some_and(|it| it >= least)
    };
    rules.iter().all(holds).then_some(least)
}
