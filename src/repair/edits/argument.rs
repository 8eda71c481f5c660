//! A call is given something else: the tail or the new counter for the old one, or a variable that
//! the clause makes and never uses.

use std::cmp::Ordering;

use super::Proposals;
use crate::repair::case::{Case, are_alike};
use crate::repair::layout::Replacement;
use crate::repair::values::{Sort, Step};
use crate::repair::written::{Call, Rule, Site};
use crate::syntax::Span;
use crate::term::{Atom, Term};

/// A larger clause has too many ways to be wrong.
const LARGEST: usize = 300;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in case
        .rules
        .iter()
        .filter(|it| it.predicate.is_some() && it.whole().size() <= LARGEST)
    {
        for call in &rule.calls {
            let goal = rule.whole().at(call.position);
            let Some(site) = rule.site_of(goal) else {
                continue;
            };
            // Where a counter keeps falling the recursion gets on, and is more likely to lack an end.
            let falls = |step: &Step| {
                let last = site.moment().integers(step.var).pop();
                step.trend == Some(Ordering::Less) && last.is_some_and(|it| it < 0)
            };
            let doubt = if call.is_recursive && site.steps(goal).iter().any(falls) {
                20
            } else {
                0
            };
            for (index, passed) in goal.args().enumerate() {
                let own = rule.head().args().nth(index).filter(|_| call.is_recursive);
                let is_whole = own.is_some_and(|own| are_alike(&rule.clause, own, passed));
                let mut slot = Slot {
                    site,
                    passed,
                    doubt,
                    proposals,
                };
                slot.misspelt();
                match is_whole {
                    true => slot.unchanged(),
                    false if call.is_recursive && rule.sliced.is_some() => slot.mistaken(),
                    false => {}
                }
            }
            if site.is_sliced() {
                slips(site, goal, call, proposals);
            }
        }
    }
}

/// An argument of a call.
struct Slot<'a, 'b> {
    site: Site<'a>,
    passed: Term<'a>,
    /// What every change to it costs more.
    doubt: u32,
    proposals: &'b mut Proposals<'a>,
}

impl<'a> Slot<'a, '_> {
    fn pass(&mut self, part: Term, text: &str, cost: u32, reason: String) {
        let rule = self.site.rule;
        let title = format!("Pass {text} in place of {}", rule.spell(part));
        self.proposals.add(
            rule,
            cost + self.doubt,
            title,
            reason,
            vec![rule.replace(part, text)],
        );
    }

    /// Whether a variable occurs just once outside this argument.
    fn is_unused(&self, var: u32) -> bool {
        self.site.rule.uses(var) == 1 + self.passed.vars().filter(|&it| it == var).count()
    }

    /// Whether two parts had values of different kinds.
    fn clashes(&self, part: Term, var: u32) -> bool {
        let (old, new) = (
            self.site.moment().sort_of(part),
            self.site.moment().sort(var),
        );
        old.is_bound() && new.is_bound() && old != new
    }

    fn variables(&self) -> impl Iterator<Item = (u32, &'static str)> + use<'a> {
        let (rule, own) = (self.site.rule, self.passed.as_var());
        rule.variables()
            .filter(move |&it| Some(it) != own)
            .map(|it| (it, rule.name(it)))
    }

    /// A singleton takes the place of a variable, or brackets are put right.
    fn misspelt(&mut self) {
        let (rule, passed, moment) = (self.site.rule, self.passed, self.site.moment());
        let is_single = |var| rule.uses(var) == 1 && !rule.name(var).starts_with('_');
        for part in (0..passed.size()).map(|at| passed.at(at)) {
            if let Some(old) = part.as_var() {
                for (_, name) in self.variables().filter(|it| it.0 != old && is_single(it.0)) {
                    let cost = if is_single(old) { 15 } else { 32 };
                    self.pass(part, name, cost, format!("{name} is not used otherwise"));
                }
                for (var, name) in self
                    .variables()
                    .filter(|it| is_single(old) && !is_single(it.0))
                {
                    let cost = 34
                        - 8 * u32::from(
                            strsim::levenshtein(name, rule.name(old)) <= 2 && name.len() > 2,
                        );
                    if !self.site.mentions(var) {
                        self.pass(
                            part,
                            name,
                            cost,
                            format!("{} occurs nowhere else", rule.name(old)),
                        );
                    }
                }
            }
        }
        let (items, end) = passed.list();
        if let (Some((last, others)), Some(Atom::NIL)) = (items.split_last(), end.as_atom())
            && last
                .as_var()
                .is_some_and(|it| moment.sort(it) == Sort::List)
        {
            let (tail, others) = (
                rule.spell(*last),
                Vec::from_iter(others.iter().map(|&it| rule.spell(it))),
            );
            let text = if others.is_empty() {
                tail.clone()
            } else {
                format!("[{}|{tail}]", others.join(", "))
            };
            self.pass(passed, &text, 19, format!("{tail} is a list already"));
        }
    }

    /// The recursive call has the head's own argument.
    fn unchanged(&mut self) {
        let (site, rule, passed) = (self.site, self.site.rule, self.passed);
        let (moment, old) = (site.moment(), rule.spell(passed));
        let progress = || format!("with {old} the call gets no nearer to a base case");
        let is_part = |var| passed.vars().any(|it| it == var);
        let before = || rule.sites().filter(|it| it.span().end <= site.span().start);
        let is_derived = |var| {
            !rule.head().vars().any(|it| it == var)
                && before().any(|it| it.mentions(var) && it.term().vars().any(is_part))
        };
        for (var, name) in self.variables() {
            let is_passed_too = rule
                .recursions()
                .any(|(call, _)| call.args().any(|it| it.as_var() == Some(var)));
            let cost = match () {
                _ if self.is_unused(var) && !name.starts_with('_') => {
                    14 + 4 * u32::from(self.clashes(passed, var))
                }
                _ if self.clashes(passed, var) && !is_part(var) => continue,
                _ if is_derived(var) => 22,
                _ if is_part(var) => {
                    22 + 4 * u32::from(is_passed_too) + 4 * u32::from(self.clashes(passed, var))
                }
                _ => 77,
            };
            self.pass(passed, name, cost, progress());
            for part in (1..passed.size()).map(|at| passed.at(at)) {
                if part.as_var().is_some() && is_derived(var) && !self.clashes(part, var) {
                    self.pass(
                        part,
                        name,
                        if self.is_unused(var) { 15 } else { 28 },
                        progress(),
                    );
                }
            }
        }
        for part in passed
            .args()
            .filter(|it| it.size() > 1 && it.root().same_label(passed.root()))
        {
            // Of `[X, Y|Rest]`, a clause that does not hand `Y` out has not finished with it.
            let is_handed_out = |var| {
                rule.head().vars().filter(|&it| it == var).count()
                    > passed.vars().filter(|&it| it == var).count()
            };
            let first = passed.args().next();
            let is_done = part
                .args()
                .next()
                .is_some_and(|it| Some(it) != first && it.vars().any(is_handed_out));
            self.pass(
                passed,
                &rule.spell(part),
                if is_done { 20 } else { 13 },
                progress(),
            );
        }
        match passed.as_var().map(|var| moment.sort(var)) {
            Some(Sort::List) => {
                for (var, name) in self.variables().filter(|it| moment.sort(it.0).is_bound()) {
                    let is_tested =
                        before().any(|it| it.mentions(var) && it.term().vars().any(is_part));
                    let cost = if is_tested { 20 } else { 33 }
                        + 6 * u32::from(moment.sort(var) == Sort::List);
                    self.pass(
                        passed,
                        &format!("[{name}|{old}]"),
                        cost,
                        format!("{old} then remembers {name}"),
                    );
                }
            }
            Some(Sort::Number)
                if !rule
                    .variables()
                    .any(|it| is_derived(it) && self.is_unused(it)) =>
            {
                let name = rule.fresh(&old);
                for (sign, way, cost) in [("-", "down", 27), ("+", "up", 28)] {
                    let replacements = vec![
                        site.put_before(&[&format!("{name} is {old} {sign} 1")]),
                        rule.replace(passed, &name),
                    ];
                    self.proposals.add(
                        rule,
                        cost,
                        format!("Count {old} {way} by one"),
                        progress(),
                        replacements,
                    );
                }
            }
            _ => {}
        }
    }

    /// The recursive call has something new, but perhaps not the right thing.
    fn mistaken(&mut self) {
        let passed = self.passed;
        for (var, name) in self.variables() {
            let is_unused = self.is_unused(var) && !name.starts_with('_');
            if !self.clashes(passed, var) && (is_unused || passed.as_var().is_some()) {
                let reason = "the recursion then reaches a base case".into();
                self.pass(passed, name, if is_unused { 33 } else { 81 }, reason);
            }
        }
    }
}

/// Two arguments the wrong way round, or the wrong sign or comparison.
fn slips<'a>(site: Site<'a>, goal: Term<'a>, call: &Call, proposals: &mut Proposals<'a>) {
    let (rule, args) = (site.rule, Vec::from_iter(goal.args()));
    for (at, &first) in args.iter().enumerate().filter(|_| call.is_recursive) {
        for &second in args[at + 1..].iter().filter(|&&it| it != first) {
            let (a, b) = (rule.spell(first), rule.spell(second));
            let replacements = vec![rule.replace(first, &b), rule.replace(second, &a)];
            proposals.add(
                rule,
                79,
                format!("Exchange the arguments {a} and {b}"),
                "the recursion then reaches a base case",
                replacements,
            );
        }
    }
    let operation = goal.split(Atom::IS).map_or(goal, |[_, right]| right);
    let others: &[_] = match operation.indicator().map(|it| it.parts()) {
        Some(("+", 2)) => &[("-", 36)],
        Some(("-", 2)) => &[("+", 36)],
        Some(("/", 2)) => &[("//", 24)],
        Some((">=", 2)) => &[(">", 19), ("=<", 75)],
        Some(("=<", 2)) => &[("<", 19), (">=", 75)],
        Some((">", 2)) => &[("<", 75)],
        Some(("<", 2)) => &[(">", 75)],
        Some(("=\\=" | "\\=" | "\\==", 2)) => &[(">", 25), ("<", 26)],
        _ => &[],
    };
    for &(other, cost) in others {
        if let Some(span) = operator(rule, operation) {
            let title = format!(
                "Write `{other}` for `{}` in {}",
                &rule.source().text[span.range()],
                site.label()
            );
            let replacements = vec![Replacement::new(span, other)];
            proposals.add(
                rule,
                cost,
                title,
                "the recursion then stops at its base case",
                replacements,
            );
        }
    }
}

/// Where the operator of an infix term is written.
fn operator(rule: &Rule, term: Term) -> Option<Span> {
    let name = term.indicator()?.name;
    let [left, right] = term.split(name)?.map(|it| rule.span(it));
    let between = rule
        .source()
        .text
        .get(left.end as usize..right.start as usize)?;
    let start = left.end as usize + between.find(name.as_str())?;
    Some((start..start + name.as_str().len()).into())
}
