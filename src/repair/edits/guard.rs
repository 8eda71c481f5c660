//! A test before the recursive call, made from what the other clauses take care of.

use std::cmp::Ordering;

use super::Proposals;
use crate::arrange::Arrange;
use crate::repair::case::Case;
use crate::repair::layout::{Replacement, arrange, replaced};
use crate::repair::values::{Sort, Step, counterparts};
use crate::repair::written::{Rule, Site};
use crate::term::{Atom, Term};

pub fn propose<'a>(case: &'a Case, proposals: &mut Proposals<'a>) {
    for rule in &case.rules {
        for (call, site) in rule.recursions() {
            let mut guards = Guards {
                case,
                rule,
                site,
                proposals,
            };
            let steps = site.steps(call);
            for &step in steps.iter().filter(|it| it.own != it.passed) {
                guards.at_base_case(step);
                guards.on_counter(step, &steps);
                guards.on_visited(step, &steps);
            }
            guards.on_standstill();
            case.siblings(rule)
                .filter(|&it| !std::ptr::eq(it, rule))
                .take(12)
                .for_each(|it| guards.beside(it));
        }
        if rule.sliced.is_some() && !rule.is_recursive() {
            on_order(rule, proposals);
        }
    }
}

struct Guards<'a, 'b> {
    case: &'a Case,
    rule: &'a Rule,
    /// The goal with the recursive call.
    site: Site<'a>,
    proposals: &'b mut Proposals<'a>,
}

impl<'a> Guards<'a, '_> {
    /// Adds a test as early as its variables are known.
    fn add(&mut self, test: String, vars: &[u32], cost: u32, reason: impl Into<String>) {
        let is_there = self.rule.sites().any(|it| it.text() == test);
        if !is_there && vars.iter().all(|&it| self.rule.name(it) != "_") {
            let place = self.site.first_with(vars).put_before(&[&test]);
            self.proposals
                .add(
                    self.rule,
                    cost,
                    format!("Test `{test}` before the recursion"),
                    reason,
                    vec![place],
                )
                .is_classic = cost < 20;
        }
    }

    /// The clauses that end the recursion, each with what it has in the place of a step's variable.
    fn base_cases(&self, step: Step<'a>) -> Vec<(&'a Rule, Term<'a>)> {
        let (graph, head) = (&self.case.outline.graph, self.rule.head());
        let component = |rule: &Rule| graph.component_of(rule.predicate?);
        let bases = self
            .case
            .rules
            .iter()
            .filter(|it| !it.is_recursive() && component(it) == component(self.rule));
        let counterpart = |base: &'a Rule| {
            let pairs = counterparts(
                head.args().nth(step.argument)?,
                base.head().args().nth(step.argument)?,
            );
            Some((base, pairs.into_iter().find(|it| it.0 == step.own)?.1))
        };
        let mut found: Vec<_> = bases.take(32).filter_map(counterpart).collect();
        // A clause that is recursive itself may still take over at a constant.
        let others = self
            .case
            .siblings(self.rule)
            .filter(|it| it.is_recursive())
            .filter_map(counterpart);
        found.extend(others.filter(|it| it.1.as_int().is_some()));
        found
    }

    /// A comparison in the arithmetic that the rule uses.
    fn comparison(&self, step: Step, operator: &str, other: &str) -> String {
        let is_constrained = self
            .rule
            .sites()
            .any(|it| it.parts().0.starts_with('#') && it.mentions(step.var));
        format!(
            "{} {}{operator} {other}",
            self.rule.name(step.var),
            if is_constrained { "#" } else { "" }
        )
    }

    fn at_base_case(&mut self, step: Step<'a>) {
        let (rule, name, moment) = (self.rule, self.rule.name(step.var), self.site.moment());
        let (bases, rises) = (self.base_cases(step), step.trend == Some(Ordering::Greater));
        let operator = if rises { "<" } else { ">" };
        let mut ends: Vec<_> = bases.iter().filter_map(|it| it.1.as_int()).collect();
        ends.arrange_by_key(|&end| if rises { end } else { end.saturating_neg() });
        let is_input =
            moment.sort(step.var) != Sort::Unbound || self.comparison(step, "", "").contains('#');
        for (end, cost) in ends.into_iter().filter(|_| is_input).zip([20, 27]) {
            let reason = format!("{name} then cannot run past the base case at {end}");
            self.add(
                self.comparison(step, operator, &end.to_string()),
                &[step.var],
                cost,
                reason,
            );
        }
        for (base, own) in bases.into_iter().filter(|_| is_input) {
            let reason = format!(
                "the clause at line {} takes care of that case",
                base.place.line()
            );
            if own.as_atom().is_some() && !base.is_data() {
                self.add(
                    format!("{name} \\== {}", base.spell(own)),
                    &[step.var],
                    25,
                    &reason,
                );
            }
            let meets = base
                .head()
                .args()
                .zip(rule.head().args())
                .filter(|it| own.as_var().is_some() && it.0 == own);
            for other in meets
                .filter_map(|it| it.1.as_var())
                .filter(|&it| it != step.var && moment.sort(it) != Sort::Unbound)
            {
                let (test, cost) = match moment.sort(other) {
                    Sort::Number | Sort::Unknown => {
                        (self.comparison(step, operator, rule.name(other)), 20)
                    }
                    _ => (format!("{name} \\== {}", rule.name(other)), 26),
                };
                self.add(test, &[step.var, other], cost, &reason);
            }
        }
    }

    /// Where no base case tells, a counter falls to zero or rises to another argument.
    fn on_counter(&mut self, step: Step<'a>, steps: &[Step<'a>]) {
        let (rule, name, moment) = (self.rule, self.rule.name(step.var), self.site.moment());
        if moment.sort(step.var) != Sort::Number {
            return;
        }
        let (operators, reason) = match step.trend {
            Some(Ordering::Greater) => (["<", "=<"], format!("{name} then cannot rise for ever")),
            _ => ([">", ">="], format!("{name} then cannot fall for ever")),
        };
        if operators[0] == ">" {
            self.add(self.comparison(step, ">", "0"), &[step.var], 24, &reason);
            self.add(self.comparison(step, ">", "1"), &[step.var], 32, &reason);
        }
        let limits = steps
            .iter()
            .filter(|it| it.own == it.passed && moment.sort(it.var) == Sort::Number);
        for limit in limits.map(|it| it.var) {
            for (operator, cost) in operators.into_iter().zip([27, 28]) {
                self.add(
                    self.comparison(step, operator, rule.name(limit)),
                    &[step.var, limit],
                    cost,
                    &reason,
                );
            }
        }
        for (new, amount) in self
            .site
            .earlier()
            .filter_map(|it| difference(it, step.own))
        {
            if let Some(amount) = amount.as_var().filter(|_| new == step.passed) {
                let reason = format!("{name} then never falls below zero");
                self.add(
                    self.comparison(step, ">=", rule.name(amount)),
                    &[step.var, amount],
                    21,
                    reason,
                );
            }
        }
    }

    /// A list that grows by each state is one of those visited.
    fn on_visited(&mut self, list: Step<'a>, steps: &[Step<'a>]) {
        let (rule, seen) = (self.rule, self.rule.name(list.var));
        let Some([added, _]) = list.passed.split(Atom::DOT).filter(|it| it[1] == list.own) else {
            return;
        };
        let states = steps.iter().filter(|it| {
            it.var != list.var && it.own != it.passed && self.site.moment().is_ground(it.passed)
        });
        let tested: Vec<_> = states
            .map(|it| (it.passed, if it.own == added { 21 } else { 28 }))
            .collect();
        for (state, cost) in [(added, 19)].into_iter().chain(tested) {
            let vars: Vec<_> = state.vars().chain([list.var]).collect();
            let test = format!("\\+ memberchk({}, {seen})", rule.spell(state));
            self.add(
                test,
                &vars,
                cost,
                format!("what is in {seen} is then not visited again"),
            );
        }
    }

    /// A round may take a step of zero, or an empty piece of a list.
    fn on_standstill(&mut self) {
        let (rule, site, moment) = (self.rule, self.site, self.site.moment());
        for var in rule
            .variables()
            .filter(|&var| site.earlier().any(|it| it.mentions(var)))
        {
            let (name, stuck) = (rule.name(var), moment.stuck_at(var));
            let reason = format!("a round then always gets somewhere, since {name} is not");
            let is_operand = |operators: &[&str]| {
                site.earlier()
                    .filter_map(|it| it.goal().split(Atom::IS))
                    .any(|[_, right]| {
                        right
                            .indicator()
                            .is_some_and(|it| operators.contains(&it.name.as_str()))
                            && right.vars().any(|it| it == var)
                    })
            };
            match stuck.map(|it| (it.as_int(), it.as_atom())) {
                Some((Some(0), _)) if is_operand(&["+", "-"]) => {
                    self.add(format!("{name} > 0"), &[var], 19, reason + " 0")
                }
                Some((Some(1), _)) if is_operand(&["*", "//", "/"]) => {
                    self.add(format!("{name} > 1"), &[var], 21, reason + " 1")
                }
                Some((_, Some(Atom::NIL))) => {
                    self.add(format!("{name} \\== []"), &[var], 24, reason + " empty")
                }
                _ => {}
            }
        }
    }

    /// The opposite of a test with which another clause begins, or the same.
    fn beside(&mut self, other: &'a Rule) {
        let pairs = counterparts(other.head(), self.rule.head());
        let body = other.body();
        let line = other.place.line();
        for (index, site) in body
            .iter()
            .enumerate()
            .take(2)
            .take_while(|it| !it.1.is_cut())
        {
            let goal = site.goal();
            let Some((text, vars)) = self
                .translated(other, goal, &pairs)
                .filter(|_| goal != site.term() || !other.is_grammar)
            else {
                continue;
            };
            let reason = format!("the clause at line {line} takes care of the other case");
            let sides: Option<Vec<_>> = goal
                .args()
                .map(|it| Some(self.translated(other, it, &pairs)?.0))
                .collect();
            match (opposite(site.parts()), sides.as_deref()) {
                (Some(operators), Some([left, right])) => {
                    for (operator, cost) in operators.iter().zip([19, 23]) {
                        self.add(format!("{left} {operator} {right}"), &vars, cost, &reason);
                    }
                }
                (_, Some([inner])) if site.parts().0 == "\\+" => {
                    self.add(inner.clone(), &vars, 27, reason)
                }
                _ if index == 0 => self.add(
                    format!("\\+ {text}"),
                    &vars,
                    if other.has_cut() { 25 } else { 35 },
                    reason,
                ),
                _ => {}
            }
            if other.recursions().all(|it| it.0 != goal) {
                let reason = format!(
                    "once that fails, the clause at line {line} is not likely to succeed again"
                );
                self.add(text, &vars, 26, reason);
            }
        }
    }

    /// A part of another clause in this one's variables, and those variables.
    fn translated(
        &self,
        other: &Rule,
        part: Term,
        pairs: &[(Term, Term)],
    ) -> Option<(String, Vec<u32>)> {
        let (mut replacements, mut vars) = (Vec::<Replacement>::new(), Vec::new());
        for var in (0..part.size())
            .map(|at| part.at(at))
            .filter(|it| it.as_var().is_some())
        {
            let own = pairs.iter().find(|it| it.0 == var)?.1;
            (own.size() == 1 || own.split::<2>(Atom::DOT).is_some()).then_some(())?;
            replacements.push(other.replace(var, self.rule.spell(own)));
            vars.extend(own.vars());
        }
        arrange(&mut replacements).then(|| {
            (
                replaced(&other.source().text, other.span(part), &replacements),
                vars,
            )
        })
    }
}

/// `New is Old - Amount`, as the new value and the amount.
fn difference<'a>(site: Site<'a>, old: Term) -> Option<(Term<'a>, Term<'a>)> {
    let [new, right] = site.goal().split(Atom::IS)?;
    let [left, amount] = right.split(Atom::MINUS)?;
    (left == old).then_some((new, amount))
}

/// The exact opposite of a comparison, and then a stricter one.
fn opposite(test: (&str, u32)) -> Option<&'static [&'static str]> {
    Some(match test {
        ("<", 2) => &[">=", ">"],
        (">", 2) => &["=<", "<"],
        ("=<", 2) => &[">"],
        (">=", 2) => &["<"],
        ("=:=", 2) => &["=\\="],
        ("=\\=", 2) => &["=:="],
        ("==", 2) => &["\\=="],
        ("\\==", 2) => &["=="],
        ("=", 2) => &["\\="],
        ("\\=", 2) => &["="],
        ("@<", 2) => &["@>=", "@>"],
        ("@>", 2) => &["@=<", "@<"],
        ("@=<", 2) => &["@>"],
        ("@>=", 2) => &["@<"],
        _ => return None,
    })
}

/// A step that moves two numbers about should be taken only if they are out of order.
fn on_order<'a>(rule: &'a Rule, proposals: &mut Proposals<'a>) -> Option<()> {
    let [a, b] = <[u32; 2]>::try_from(Vec::from_iter(rule.entry().numbers()))
        .ok()?
        .map(|it| rule.name(it));
    for (operator, cost) in [(">", 44), ("<", 46)] {
        let test = format!("{a} {operator} {b}");
        proposals.add(
            rule,
            cost,
            format!("Test `{test}`"),
            "the step then cannot be undone by the next",
            vec![rule.put_first(&[&test])?],
        );
    }
    Some(())
}
