//! A labeling that takes long, and the constraint that comes too late to shorten it.

use rustc_hash::FxHashSet;

use super::bounds::is_constraint;
use super::{Written, lone_link};
use crate::loops::{Hint, LoopReport, Symptom};
use crate::machine::{Cell, Machine, Waiting};
use crate::program::{Effect, Logic, Record, Solutions, calls};
use crate::syntax::Location;
use crate::term::{Atom, Indicator, Term, atom};

/// The changes that are taken back to see where it began, and the frames and predicates looked at.
const MOST_CHANGES: usize = 1 << 22;
const FARTHEST: usize = 1 << 10;

fn is_labeling(machine: &Machine, predicate: Indicator) -> bool {
    let labels = |it: &Record| it.traits.constrains && it.solutions() == Solutions::Finite;
    machine.find_own(predicate).is_none() && Record::of(predicate).is_some_and(labels)
}

/// Makes a report about a labeling say that it is a finite search, and what would shorten it.
pub fn explain_labeling(machine: &mut Machine, report: &mut LoopReport) -> Option<()> {
    // The time may also go into a goal such as `maplist(indomain, Variables)`.
    let busy = (report.chain.last()).filter(|_| matches!(report.symptoms[..], [Symptom::Busy]));
    let called = busy.into_iter().flat_map(|it| calls(it.goal.view()));
    let called: Vec<_> = called
        .filter_map(|it| it.indicator)
        .chain([report.predicate])
        .collect();
    called.into_iter().find(|&it| is_labeling(machine, it))?;
    report.hint = Some(Hint::MayEnd);
    let levels = machine.choice_count() - machine.choice_points().len()..machine.choice_count();
    let mut own = levels.filter_map(|level| {
        let choice = machine.choice_point(level);
        is_labeling(machine, machine.procedure(choice.procedure?).indicator)
            .then_some((level, choice.site))
    });
    let (newest, site) = own.next_back()?;
    let oldest = own.find(|it| it.1 == site).map_or(newest, |it| it.0);
    let (variables, late) = machine.as_at_choice(oldest, MOST_CHANGES, |machine, call| {
        let list = machine.arguments(call.procedure).last();
        let variables = list.map_or(0, |&it| machine.terms().list(it).0.len());
        (variables, late_goal(machine))
    })?;
    if let Some(written) = site.and_then(|site| Written::at(machine, site)) {
        report.chain = vec![lone_link(written.goal().canonical(), true, Some(&written))];
    } else if report.predicate.parts() == ("labeling", 2) {
        // The library's branch and bound has made this call.
        report.chain.clear();
        report.location = only_optimization(machine).or(report.location.take());
    }
    if variables > 1
        && matches!(
            report.symptoms[0],
            Symptom::Rejected { .. } | Symptom::Deepens { .. }
        )
    {
        report.symptoms = vec![Symptom::Labels { variables }];
    }
    report.hint = late.or(Some(Hint::PruneSooner));
    Some(())
}

/// The place of the program's labeling with `min` or `max`, if it has just one.
fn only_optimization(machine: &Machine) -> Option<Location> {
    let is_objective = |it: Indicator| matches!(it.parts(), ("min" | "max", 1));
    let optimizes = |goal: &Term| {
        let mut names = goal.symbols().iter().filter_map(|it| it.indicator());
        goal.split::<2>(atom!("labeling")).is_some() && names.any(is_objective)
    };
    let mut places = Vec::new();
    for rule in machine.user_procedures().flat_map(|id| machine.rules(id)) {
        let goals = calls(rule.body_term()).into_iter().map(|it| it.goal);
        places.extend(goals.filter(optimizes).map(|goal| rule.locate(goal)));
    }
    places.pop().filter(|_| places.is_empty())?
}

/// The first goal that waits for the selected one, and only tests what that leaves open.
fn late_goal(machine: &Machine) -> Option<Hint> {
    for (waiting, values) in machine.pending().take(FARTHEST).flatten() {
        let Waiting::Code(site) = waiting else {
            continue;
        };
        let Some(written) = Written::at(machine, site) else {
            continue;
        };
        let (later, is_enclosed) = written.later_goals();
        let open = open_variables(machine, &written, &values);
        let is_tied = |goal: &Term| goal.vars().any(|var| open.contains(&var));
        let hint = later.into_iter().filter(is_tied).find_map(|goal| {
            Some(Hint::PostBeforeLabeling {
                is_plain: is_plain_test(machine, goal)?,
                goal: written.clause.locate(goal)?,
            })
        });
        if hint.is_some() || is_enclosed {
            return hint;
        }
    }
    None
}

/// The variables of a goal that are not ground yet, with those that earlier goals have tied to them.
fn open_variables(machine: &Machine, written: &Written, values: &[(u32, Cell)]) -> FxHashSet<u32> {
    let whole = written.clause.term.view();
    let mut tied: FxHashSet<_> = written.goal().vars().collect();
    let is_ground =
        |var| (values.iter()).any(|it| it.0 == var && machine.first_variable(it.1).is_none());
    tied.retain(|&var| !is_ground(var));
    let earlier = (0..whole.position_of(written.goal()).unwrap_or(0)).map(|it| whole.at(it));
    let ties: Vec<_> = earlier
        .filter(|&goal| goal.split::<2>(Atom::EQUALS).is_some() || is_constraint(machine, goal))
        .collect();
    loop {
        let before = tied.len();
        for goal in &ties {
            if goal.vars().any(|var| tied.contains(&var)) {
                tied.extend(goal.vars().filter(|&var| !is_ground(var)));
            }
        }
        if tied.len() == before {
            return tied;
        }
    }
}

/// True for plain arithmetic, and false for a goal that only posts constraints.
fn is_plain_test(machine: &Machine, goal: Term) -> Option<bool> {
    let called = goal.indicator()?;
    if let ("=:=" | "=\\=" | "<" | "=<" | ">" | ">=" | "is", 2) = called.parts() {
        return Some(true);
    }
    let (mut posts, mut seen) = (false, FxHashSet::default());
    let mut pending: Vec<_> = calls(goal).into_iter().map(|it| it.indicator).collect();
    while let Some(called) = pending.pop() {
        let called = called.filter(|_| seen.len() < FARTHEST)?;
        match machine.find_own(called) {
            _ if !seen.insert(called) => {}
            Some(own) => {
                for rule in machine.rules(own) {
                    pending.extend(calls(rule.body_term()).into_iter().map(|it| it.indicator));
                }
            }
            None => {
                let record = Record::of(called).filter(|_| !is_labeling(machine, called))?;
                (record.effect() == Effect::None && record.logic() <= Logic::Moded).then_some(())?;
                posts |= record.is_constraint();
            }
        }
    }
    posts.then_some(false)
}

impl Written {
    /// The goals that run once this one has succeeded, the next first, and whether they end in a
    /// negation or another goal that keeps their bindings to itself.
    fn later_goals(&self) -> (Vec<Term<'_>>, bool) {
        let whole = self.clause.term.view();
        let (mine, mut term) = (whole.position_of(self.goal()), whole);
        let holds = |part: &Term| {
            let start = whole.position_of(*part);
            start <= mine && mine < start.map(|it| it + part.size())
        };
        let (mut later, mut is_enclosed) = (Vec::new(), false);
        while let Some((index, part)) = term.args().enumerate().find(|it| holds(&it.1)) {
            match (term.indicator().map(Indicator::parts), term.args().nth(1)) {
                (Some((",", 2)), Some(rest)) if index == 0 => {
                    let (goals, last) = rest.spine(Atom::COMMA);
                    later.splice(0..0, goals.into_iter().chain([last]));
                }
                (Some(("," | ";" | ":-", 2)), _) => {}
                (Some(("->", 2)), _) if index == 1 => {}
                _ => (later, is_enclosed) = (Vec::new(), true),
            }
            term = part;
        }
        (later, is_enclosed)
    }
}
