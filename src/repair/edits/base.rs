//! A base case that is missing, or that the recursion steps over.

use std::cmp::Ordering;

use super::Proposals;
use crate::arrange::Arrange;
use crate::repair::case::Case;
use crate::repair::layout::call_text;
use crate::repair::values::{Sort, Step};
use crate::repair::written::{Rule, Site};
use crate::syntax::{quote_atom, writeq};
use crate::term::{Atom, Term};

/// The heads that are tried for one way to stop.
const MOST_HEADS: usize = 8;

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in case.rules.iter().filter(|it| it.sliced.is_some()) {
        for (call, site) in rule.self_calls() {
            let recursion = Recursion {
                case,
                rule,
                site,
                call,
                steps: site.steps(call),
            };
            // A query that has answered through a base case is not short of one.
            if case.seen.is_empty() || !recursion.has_base() {
                recursion
                    .stops()
                    .iter()
                    .for_each(|it| _ = recursion.add_clause(it, proposals));
            }
            recursion
                .steps
                .iter()
                .for_each(|&step| _ = recursion.widen(step, proposals));
        }
    }
}

struct Recursion<'a> {
    case: &'a Case,
    rule: &'a Rule,
    site: Site<'a>,
    call: Term<'a>,
    steps: Vec<Step<'a>>,
}

/// Where the recursion should end.
struct Stop {
    /// Some arguments of the head. The first is the one that moves.
    arguments: Vec<(usize, String)>,
    test: Option<String>,
    cost: u32,
}

impl<'a> Recursion<'a> {
    fn stops(&self) -> Vec<Stop> {
        let (rule, moment, mut stops) = (self.rule, self.site.moment(), Vec::new());
        let mut add = |arguments, test, cost| {
            stops.push(Stop {
                arguments,
                test,
                cost,
            })
        };
        let falls = self
            .steps
            .iter()
            .any(|it| it.trend == Some(Ordering::Less) && moment.stuck_at(it.var).is_none());
        for (at, (own, passed)) in rule.head().args().zip(self.call.args()).enumerate() {
            let stuck = |it: Term| moment.stuck_at(it.as_var()?);
            let Some(value) =
                stuck(passed).filter(|&it| own.as_var().is_none() || stuck(own) == Some(it))
            else {
                continue;
            };
            let text = match (value.list(), value.as_int()) {
                (_, Some(1)) => "1".into(),
                _ if own == passed => continue,
                ((items, end), _) if items.len() == 1 && end.as_atom() == Some(Atom::NIL) => {
                    "[X]".into()
                }
                (_, Some(0) | None) if value.size() == 1 => writeq(value),
                _ => continue,
            };
            // What stands still beside a counter is only carried along.
            add(vec![(at, text)], None, if falls { 9 } else { 0 });
        }
        let whole = self
            .steps
            .iter()
            .filter(|it| rule.head().args().nth(it.argument) == Some(it.own));
        let numbers: Vec<_> = whole
            .filter(|it| moment.sort(it.var) == Sort::Number)
            .collect();
        for step in numbers.iter().filter(|it| it.own != it.passed) {
            let (at, name, values) = (
                step.argument,
                rule.name(step.var),
                moment.integers(step.var),
            );
            // A counter that merely misses the base case of a test is better failed than given another.
            let is_test = !self.case.has_outputs() && self.has_base();
            let late = &values[values.len() / 2..];
            // A cycle through 1 ends there.
            if late.iter().min() == Some(&1) && late.iter().filter(|&&it| it == 1).count() > 1 {
                add(vec![(at, "1".into())], None, 1);
            }
            if step.trend != Some(Ordering::Greater) && !is_test {
                add(vec![(at, "0".into())], None, 2);
                add(vec![(at, "1".into())], None, 5);
            }
            for other in numbers.iter().filter(|it| it.argument != at && !is_test) {
                let (is_limit, limit) = (other.own == other.passed, rule.name(other.var));
                let rises = step.trend == Some(Ordering::Greater);
                add(
                    vec![(at, limit.into()), (other.argument, limit.into())],
                    None,
                    if is_limit && rises { 4 } else { 8 },
                );
                if is_limit && rises {
                    add(
                        vec![(at, name.into()), (other.argument, limit.into())],
                        Some(format!("{name} > {limit}")),
                        3,
                    );
                }
            }
        }
        stops
    }

    fn has_base(&self) -> bool {
        self.case.siblings(self.rule).any(|it| !it.is_recursive())
    }

    /// The likely values of a result when the recursion stops, each with its cost. A value may be
    /// that of an input, which is then named too.
    fn results(&self, at: usize, own: Term, stop: &Stop) -> Vec<(String, Option<usize>, u32)> {
        let (rule, (moving, end)) = (self.rule, &stop.arguments[0]);
        let bases = self.case.siblings(rule).filter(|it| !it.is_recursive());
        let others = bases.filter_map(|base| {
            Some(base.spell(base.head().args().nth(at).filter(|it| it.is_ground())?))
        });
        let mut values: Vec<_> = others.take(2).map(|text| (text, None, 2)).collect();
        let mut add = |text: &str, cost| values.push((text.into(), None, cost));
        let computed = self
            .site
            .later()
            .filter_map(|it| it.goal().split(Atom::IS))
            .find(|it| it[0] == own);
        let mut heads = self
            .case
            .siblings(rule)
            .filter_map(|it| it.head().args().nth(at));
        let is_list = heads.any(|it| it.split::<2>(Atom::DOT).is_some());
        match (own.split(Atom::DOT), computed) {
            (Some([item, _]), _) => {
                let holds_end =
                    rule.head().args().nth(*moving) == Some(item) && stop.test.is_none();
                add("[]", if holds_end && end != "0" { 3 } else { 0 });
                add(&format!("[{end}]"), if holds_end { 1 } else { 8 });
            }
            _ if is_list && end != "[X]" => add("[]", 0),
            _ if own.as_var().is_none() => ["0", "nil"]
                .into_iter()
                .zip([1, 4])
                .for_each(|(text, cost)| add(text, cost)),
            (_, Some([_, right])) => {
                let is_sum =
                    right.split::<2>(Atom::PLUS).is_some() && rule.self_calls().count() == 1;
                add("0", if is_sum { 0 } else { 4 });
                add("1", if is_sum { 3 } else { 0 });
                add(end, 5);
            }
            _ if self.call.args().nth(at) == Some(own) => {
                add(end, 5);
                let inputs = self.steps.iter().filter(|it| {
                    it.argument != *moving && self.site.moment().sort(it.var).is_bound()
                });
                for input in inputs.filter(|it| rule.head().args().nth(it.argument) == Some(it.own))
                {
                    values.push((
                        rule.name(input.var).into(),
                        Some(input.argument),
                        4 * u32::from(input.own == input.passed),
                    ));
                }
            }
            _ => {
                add(end, if end == "[X]" { 0 } else { 6 });
                add("[]", 1);
            }
        }
        values
    }

    fn add_clause(&self, stop: &Stop, proposals: &mut Proposals<'a>) -> Option<()> {
        let (rule, head) = (self.rule, self.rule.head());
        let mut blank = vec![String::from("_"); head.args().count()];
        stop.arguments
            .iter()
            .for_each(|(at, text)| blank[*at].clone_from(text));
        let mut heads = vec![(blank, stop.cost + if self.has_base() { 37 } else { 25 })];
        let is_result = |&(at, own): &(usize, Term)| {
            stop.arguments.iter().all(|it| it.0 != at)
                && own.vars().any(|it| rule.entry().sort(it) == Sort::Unbound)
        };
        for (at, own) in head.args().enumerate().filter(is_result) {
            let mut fuller = Vec::new();
            for (text, input, extra) in self.results(at, own, stop) {
                for (mut arguments, cost) in heads.clone() {
                    if let Some(input) = input.filter(|&it| arguments[it] == "_") {
                        arguments[input].clone_from(&text);
                    }
                    arguments[at] = input.map_or(text.clone(), |it| arguments[it].clone());
                    fuller.push((arguments, cost + extra));
                }
            }
            fuller.arrange_by_key(|it| it.1);
            heads = fuller.into_iter().take(MOST_HEADS).collect();
        }
        let (first, name) = (
            self.case.siblings(rule).next()?,
            quote_atom(head.indicator()?.name),
        );
        for (mut arguments, cost) in heads {
            if arguments.iter().filter(|it| it.contains("[X]")).count() == 1 {
                arguments
                    .iter_mut()
                    .for_each(|it| *it = it.replace("[X]", "[_]"));
            }
            let test = stop
                .test
                .as_ref()
                .map_or(String::new(), |test| match rule.is_grammar {
                    true => format!("{{ {test} }}, "),
                    false => format!("{test}, "),
                });
            let clause = format!("{} {} {test}!.", call_text(&name, &arguments), rule.neck());
            let title = format!("Add the base case `{clause}`");
            proposals.add(
                rule,
                cost,
                title,
                "no clause stops the recursion there; check what it gives",
                vec![first.put_clause_before(&clause)],
            );
        }
        Some(())
    }

    /// A base case at a number that the counter steps over takes all that lies beyond it.
    fn widen(&self, step: Step<'a>, proposals: &mut Proposals<'a>) -> Option<()> {
        let (rule, name) = (self.rule, self.rule.name(step.var));
        let (beyond, before) = match step.trend? {
            Ordering::Less => ("=<", ">"),
            Ordering::Greater => (">=", "<"),
            Ordering::Equal => return None,
        };
        let mut bases = self.case.siblings(rule).filter(|it| !it.is_recursive());
        let base = bases
            .next()
            .filter(|it| !it.samples.has_succeeded && bases.next().is_none())?;
        let end = base.head().args().nth(step.argument)?;
        let (own, number) = (base.fresh(name), end.as_int()?);
        let test = format!("{own} {beyond} {number}");
        let mut replacements = vec![base.replace(end, &own), base.put_first(&[&test])?];
        if !base.has_cut() || base.place.span.start > rule.place.span.start {
            replacements.push(
                self.site
                    .first_with(&[step.var])
                    .put_before(&[&format!("{name} {before} {number}")]),
            );
        }
        let (cost, title) = (
            if self.case.has_outputs() { 30 } else { 58 },
            format!("Let the base case take every `{test}`"),
        );
        proposals.add(
            rule,
            cost,
            title,
            format!("{name} steps over {number} without meeting it"),
            replacements,
        );
        Some(())
    }
}
