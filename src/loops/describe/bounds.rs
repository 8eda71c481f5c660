//! Why the constraints of a recursive clause do not stop it.

use super::recursion::{Recursion, Round};
use crate::loops::Hint;
use crate::machine::Machine;
use crate::program::Record;
use crate::term::{Atom, Indicator, Symbol, Term, atom};

/// An argument that an equation such as `M #= N - 1` moves at each call.
struct Counter<'a> {
    index: usize,
    /// Its variable in the head, and in the call.
    variables: [Term<'a>; 2],
    falls: bool,
}

pub fn is_constraint(machine: &Machine, goal: Term) -> bool {
    let provided = goal
        .indicator()
        .filter(|&it| machine.find_own(it).is_none());
    provided
        .and_then(Record::of)
        .is_some_and(Record::is_constraint)
}

impl<'a> Recursion<'a> {
    /// A constraint after the recursive call, which ties that to something known of the first call.
    pub fn late_constraint(&self, machine: &Machine) -> Option<Hint> {
        let Round {
            clause,
            before,
            call,
        } = self.round()?;
        let head = clause.head();
        let first =
            (self.chain.iter()).find(|it| it.goal.view().indicator() == head.indicator())?;
        let is_known = |value: Term| {
            let mut constrained = first.constraints.iter().flat_map(|it| it.view().vars());
            value
                .as_var()
                .is_none_or(|var| constrained.any(|it| it == var))
        };
        let is_tied = |goal: Term| {
            let mut arguments = head.args().zip(first.goal.view().args());
            let is_new = |var| head.vars().all(|own| own != var);
            (goal.vars()).any(|var| is_new(var) && call.vars().any(|it| it == var))
                && arguments.any(|(own, value)| shares(goal, own) && is_known(value))
        };
        let mut later = clause
            .body()
            .ok()?
            .goals()
            .into_iter()
            .skip(before.len() + 1);
        let late = later.find(|&goal| is_constraint(machine, goal) && is_tied(goal))?;
        let counter = self
            .counters()
            .into_iter()
            .find(|it| shares(late, it.variables[0]));
        Some(Hint::PostEarlier {
            constraint: clause.locate(late)?,
            bound: counter.and_then(|it| self.bound(&it)),
        })
    }

    pub fn only_constrains(&self, machine: &Machine) -> bool {
        let before = self.round().map(|it| it.before).unwrap_or_default();
        !before.is_empty() && before.iter().all(|&goal| is_constraint(machine, goal))
    }

    /// Whether the clause counts with `#=` in this argument.
    pub fn counts(&self, index: usize) -> bool {
        self.counters().iter().any(|it| it.index == index)
    }

    /// The bound that such an argument lacks.
    pub fn missing_bound(&self, index: usize) -> Option<Hint> {
        let counter = self.counters().into_iter().find(|it| it.index == index)?;
        self.bound(&counter).map(|bound| Hint::AddBound { bound })
    }

    /// A counter that is unbound needs a bound on either side.
    pub fn open_counter(&self) -> Option<Hint> {
        let link = self.links.last()?;
        self.counters().into_iter().find_map(|counter| {
            let value = link.goal.view().args().nth(counter.index)?;
            let constraints = || link.constraints.iter().map(|it| it.view());
            (value.as_var().is_some() && constraints().any(|it| shares(it, value))).then_some(())?;
            let open = Symbol::Atom(if counter.falls {
                atom!("sup")
            } else {
                atom!("inf")
            });
            let has_start = (constraints().filter_map(|it| it.split::<2>(atom!("in"))))
                .any(|[own, domain]| own == value && !domain.symbols().contains(&open));
            match (has_start, self.is_guarded(&counter)) {
                (false, _) => Some(Hint::GiveDomain {
                    argument: self.name(counter.index),
                }),
                (true, false) => self.missing_bound(counter.index),
                (true, true) => Some(Hint::MayEnd),
            }
        })
    }

    fn counters(&self) -> Vec<Counter<'a>> {
        let Some(Round { clause, call, .. }) = self.round() else {
            return Vec::new();
        };
        let goals = clause.body().map(|it| it.goals()).unwrap_or_default();
        let counter = |(index, (own, passed)): (usize, (Term<'a>, Term<'a>))| {
            let step = goals.iter().find_map(|&goal| {
                let [left, right] = goal.split(atom!("#="))?;
                let ahead = |a, b| offset([left, right], a, b).or(offset([right, left], a, b));
                ahead(passed, own).or(ahead(own, passed).map(i64::saturating_neg))
            });
            Some(Counter {
                index,
                variables: [own, passed],
                falls: step.filter(|&it| it != 0)? < 0,
            })
        };
        let pairs = clause.head().args().zip(call.args()).enumerate();
        pairs.filter_map(counter).collect()
    }

    /// Whether an inequality or a domain before the call speaks of it.
    fn is_guarded(&self, counter: &Counter) -> bool {
        let is_bound = |goal: &Term| {
            let name = goal.indicator().map(Indicator::parts);
            matches!(name, Some(("#<" | "#=<" | "#>" | "#>=" | "in", 2)))
        };
        let before = self.round().map(|it| it.before).unwrap_or_default();
        let mut bounds = before.into_iter().filter(is_bound);
        bounds.any(|goal| counter.variables.iter().any(|&it| shares(goal, it)))
    }

    /// A test such as `N #> 0` that holds wherever a base case can still be reached.
    fn bound(&self, counter: &Counter) -> Option<String> {
        let name = self
            .round()?
            .clause
            .var_name(counter.variables[0].as_var()?)?;
        let ends = self
            .bases()
            .map(|it| it.1.head().args().nth(counter.index)?.as_int());
        let ends = ends.collect::<Option<Vec<_>>>()?.into_iter();
        match counter.falls {
            _ if self.is_guarded(counter) => None,
            true => Some(format!("{name} #> {}", ends.min()?)),
            false => Some(format!("{name} #< {}", ends.max()?)),
        }
    }
}

/// The constant by which the variable `result` exceeds `base`, if the two sides say that.
fn offset([left, right]: [Term; 2], result: Term, base: Term) -> Option<i64> {
    (left == result && result.as_var().and(base.as_var()).is_some()).then_some(())?;
    match (right.split::<2>(Atom::PLUS), right.split::<2>(Atom::MINUS)) {
        (Some([own, step]), _) if own == base => step.as_int(),
        (Some([step, own]), _) if own == base => step.as_int(),
        (_, Some([own, step])) if own == base => step.as_int()?.checked_neg(),
        _ => None,
    }
}

fn shares(one: Term, other: Term) -> bool {
    one.vars().any(|var| other.vars().any(|it| it == var))
}
