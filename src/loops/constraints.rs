//! The constraints on a goal, in a form that is equal for two goals only if they must run alike.
//!
//! Two kinds of constraint are left out: the repeat of a relation, and a `dif/2` on a variable that
//! the goal cannot reach, which nothing under the goal can make fail. Whatever could tell that they
//! are there, as `copy_term/3` can, touches outside state.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arrange::Arrange;
use crate::machine::{Cell, Machine, Snapshot};
use crate::term::{Atom, FlatTerm, Indicator, Term, atom};

/// The symbols that are allowed for each constraint.
const SYMBOLS: usize = 16;
/// How many of them a report is given.
const TOLD: usize = 8;

#[derive(PartialEq, Eq, Hash)]
pub struct Constraints {
    /// The goal's variables keep their numbers.
    goals: Vec<FlatTerm>,
    /// The variables by age, each with its attributes in turn. That decides what is woken first.
    layout: Vec<(u32, Vec<Atom>)>,
    /// Whether this is all that matters.
    pub is_exact: bool,
}

impl Constraints {
    /// Those on the variables of a goal, and how many were looked at, which is about `most` at most.
    pub fn of(machine: &mut Machine, vars: &[Cell], most: usize) -> (Constraints, usize) {
        machine.apart(|machine| {
            let (goals, is_all) = machine.some_constraints(vars, most).unwrap_or_default();
            let (roots, limit) = ([vars, &goals].concat(), vars.len() + SYMBOLS * most);
            let snapshot = machine.terms().snapshot_of(Atom::COMMA, &roots, limit);
            let mut constraints = Constraints::among(machine, &snapshot, vars.len());
            constraints.is_exact &= is_all && snapshot.whole;
            (constraints, if is_all { goals.len() } else { most })
        })
    }

    /// The snapshot holds so many variables of the goal, and then the constraints.
    fn among(machine: &Machine, snapshot: &Snapshot, own: usize) -> Constraints {
        let mut numbers: FxHashMap<u32, u32> = (0..own as u32).map(|it| (it, it)).collect();
        let (mut goals, mut seen) = (Vec::new(), FxHashSet::default());
        for goal in within_reach(snapshot.term.view().args().skip(own).collect(), own) {
            let renamed = goal.rename(|var| {
                let next = numbers.len() as u32;
                *numbers.entry(var).or_insert(next)
            });
            if runs_a_goal(goal) || seen.insert(renamed.clone()) {
                goals.push(renamed);
            }
        }
        let cells = numbers.into_iter();
        let cells = cells.filter_map(|(old, new)| Some((*snapshot.vars.get(old as usize)?, new)));
        let mut cells: Vec<_> = cells.filter(|it| machine.is_attributed(it.0)).collect();
        cells.arrange_by_key(|it| machine.var_number(it.0));
        let names = |cell| {
            machine
                .each_attribute(machine.attributes(cell))
                .map(|it| it.0)
        };
        Constraints {
            is_exact: !goals.iter().any(|it| waits_on_several(it.view())),
            layout: (cells.into_iter().map(|it| (it.1, names(it.0).collect()))).collect(),
            goals,
        }
    }

    /// A few on the variables of the goal, first those that speak of no other.
    pub fn on(&self, goal: Term) -> Vec<FlatTerm> {
        let own = goal.var_bound();
        let mut goals: Vec<_> = self.goals.iter().collect();
        let says_nothing = |goal: Term| {
            let ends = goal.args().last().and_then(|it| it.split::<2>(atom!("..")));
            ends.is_some_and(|ends| ends.iter().all(|it| it.as_atom().is_some()))
        };
        goals.retain(|it| it.view().vars().any(|var| var < own) && !says_nothing(it.view()));
        goals.arrange_by_key(|it| it.view().var_bound() > own);
        goals.into_iter().take(TOLD).cloned().collect()
    }
}

/// The constraints that a goal with the first `own` variables can wake, or make fail.
fn within_reach(mut goals: Vec<Term>, own: usize) -> Vec<Term> {
    let is_dif = |goal: Term| goal.indicator().map(Indicator::parts) == Some(("dif", 2));
    let mut reached: FxHashSet<u32> = (0..own as u32).collect();
    loop {
        let before = reached.len();
        for goal in goals.iter().filter(|&&it| !is_dif(it)) {
            if goal.vars().any(|var| reached.contains(&var)) {
                reached.extend(goal.vars());
            }
        }
        if reached.len() == before {
            break;
        }
    }
    goals.retain(|goal| goal.vars().all(|var| reached.contains(&var)));
    goals
}

fn runs_a_goal(goal: Term) -> bool {
    let name = goal.indicator().map(Indicator::parts);
    matches!(name, Some(("freeze" | "when", 2) | ("put_attr", 3)))
}

/// Such a `when/2` is listed once, which hides its turn on the other variables.
fn waits_on_several(goal: Term) -> bool {
    let is_when = goal.indicator().map(Indicator::parts) == Some(("when", 2));
    let condition = goal.args().next().filter(|_| is_when);
    condition.is_some_and(|condition| {
        let mut names = condition.symbols().iter().filter_map(|it| it.indicator());
        names.any(|it| matches!(it.parts(), (";" | "?=", 2)))
    })
}
