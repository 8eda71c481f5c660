//! The selected goal and the goals that wait for it, cut into stages that are followed one by one.
//!
//! A stage is what is left of one clause. It hands the next the variables that later stages need,
//! but only a few: the others are forgotten, and are then of kind `Any`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::semantics::{Database, with_calls};
use crate::arrange::Arrange;
use crate::loops::{Aim, Evidence, Waiter};
use crate::machine::Scope;
use crate::program::Clause;
use crate::term::{Atom, Builder, FlatTerm, Symbol, Term, atom};

/// The variables that a stage hands on, apart from those that the next one uses.
const CARRIED: usize = 4;
/// The waiting clauses that a round may go through.
const ROUND: usize = 8;

pub struct Stage {
    /// A tuple of what it is handed, what has been forgotten, its goal, what it forgets and what it
    /// hands on.
    pub term: FlatTerm,
    pub scope: Scope,
}

/// What is left of a clause.
pub struct Frame {
    /// Each with its position in the clause, if it was written there.
    pub goals: Vec<(FlatTerm, Option<usize>)>,
    pub scope: Scope,
    /// Whether it ends in an all-solutions call, which takes every answer and fails.
    pub collects: bool,
}

pub struct Stages {
    pub frames: Vec<Frame>,
    /// Whether an answer may come out of the last.
    is_open: bool,
    /// For each variable, the frames that have yet to use it, the nearest last.
    uses: FxHashMap<u32, Vec<usize>>,
    /// What the stage at `position` is handed, and what has been forgotten before it.
    carried: Vec<u32>,
    forgotten: FxHashSet<u32>,
    position: usize,
}

impl Stages {
    pub fn new(database: &Database, evidence: &Evidence) -> Option<Stages> {
        let goal = evidence.goal.view();
        let mut frames = vec![Frame::of(with_calls(goal), evidence.scope)];
        let mut variables = evidence.variables;
        for waiter in &evidence.waiting {
            frames.push(Frame::new(waiter, &mut variables));
            if frames.last()?.collects {
                break;
            }
        }
        let is_open = evidence.is_whole && database.aim == Aim::Endlessness;
        if !database.keys().is_empty() && evidence.scope == Scope::Library {
            frames = rounds(goal, &frames[1..], is_open).map_or(frames, |it| vec![it]);
        }
        let mut uses = FxHashMap::<_, Vec<_>>::default();
        for (position, frame) in frames.iter().enumerate().rev() {
            database.fuel.spend(
                60 + frame
                    .goals
                    .iter()
                    .map(|it| 2 * it.0.symbols().len())
                    .sum::<usize>(),
            )?;
            frame
                .variables()
                .into_iter()
                .for_each(|it| uses.entry(it).or_default().push(position));
        }
        Some(Stages {
            frames,
            is_open,
            uses,
            carried: Vec::new(),
            forgotten: FxHashSet::default(),
            position: 0,
        })
    }

    /// Whether all stages have been given out, and what comes out of them does no harm.
    pub fn may_end(&self) -> bool {
        self.is_open && self.position == self.frames.len()
    }

    /// The next stage with only its first goals, and with other outputs.
    pub fn peek(&self, goals: usize, outputs: &[Term]) -> Option<Stage> {
        let outputs = FlatTerm::compound(Atom::NIL, outputs);
        let ends = FlatTerm::compound(Atom::NIL, &[tuple(&[]).view(), outputs.view()]);
        self.stage(goals, &self.carried, ends.view())
    }

    fn stage(&self, goals: usize, inputs: &[u32], ends: Term) -> Option<Stage> {
        let frame = self.frames.get(self.position)?;
        let mut forgotten = frame.variables();
        forgotten.retain(|it| self.forgotten.contains(it));
        let mut builder = Builder::new();
        builder.open(Atom::NIL, 5);
        [inputs, &forgotten]
            .iter()
            .for_each(|it| builder.term(tuple(it).view()));
        frame.write(goals, &mut builder);
        ends.args().for_each(|it| builder.term(it));
        Some(Stage {
            term: builder.finish().view().canonical(),
            scope: frame.scope,
        })
    }
}

impl Iterator for Stages {
    type Item = Stage;

    fn next(&mut self) -> Option<Stage> {
        let (frame, inputs) = (self.frames.get(self.position)?, self.carried.clone());
        let (goals, own) = (frame.goals.len(), frame.variables());
        own.iter()
            .for_each(|it| _ = self.uses.get_mut(it).and_then(Vec::pop));
        let next_use = |var: u32| Some((*self.uses.get(&var)?.last()?, var));
        let mut needed: Vec<_> = inputs
            .iter()
            .chain(&own)
            .filter_map(|&it| next_use(it))
            .collect();
        needed.arrange();
        needed.dedup();
        let soon = needed.partition_point(|it| it.0 <= self.position + 1);
        let mut carried: Vec<_> = needed.into_iter().map(|it| it.1).collect();
        let dropped = carried.split_off(carried.len().min(soon + CARRIED));
        let ends = FlatTerm::compound(Atom::NIL, &[tuple(&dropped).view(), tuple(&carried).view()]);
        let stage = self.stage(goals, &inputs, ends.view());
        carried.iter().for_each(|it| _ = self.forgotten.remove(it));
        self.forgotten.extend(dropped);
        (self.carried, self.position) = (carried, self.position + 1);
        stage
    }
}

fn tuple(variables: &[u32]) -> FlatTerm {
    let mut builder = Builder::new();
    builder.open(Atom::NIL, variables.len() as u32);
    variables
        .iter()
        .for_each(|&it| builder.leaf(Symbol::Var(it)));
    builder.finish()
}

/// `repeat/0` or an endless `between/3` as one goal with those that wait for it.
fn rounds(goal: Term, waiting: &[Frame], is_open: bool) -> Option<Frame> {
    let mut builder = Builder::new();
    match (
        goal.indicator()?.parts(),
        &goal.args().collect::<Vec<_>>()[..],
    ) {
        (("repeat", 0), _) => builder.open(atom!("$$rounds"), 1),
        (("between", 3), &[low, high, value])
            if matches!(high.as_atom()?.as_str(), "inf" | "infinite")
                && value.as_var().is_some() =>
        {
            builder.open(atom!("$$rounds"), 3);
            low.as_int()
                .map(|_| [low, value].map(|it| builder.term(it)))?;
        }
        _ => return None,
    }
    for frame in waiting.iter().take(ROUND) {
        builder.open(Atom::COMMA, 2);
        builder.open(
            if frame.scope == Scope::User {
                atom!("$$user")
            } else {
                atom!("$$library")
            },
            1,
        );
        frame.write(frame.goals.len(), &mut builder);
    }
    builder.open(
        if is_open && waiting.len() <= ROUND {
            Atom::FAIL
        } else {
            atom!("$$unknown")
        },
        0,
    );
    Some(Frame::of(builder.finish(), Scope::Library))
}

impl Frame {
    fn of(goal: FlatTerm, scope: Scope) -> Frame {
        Frame {
            goals: vec![(goal, None)],
            scope,
            collects: false,
        }
    }

    /// The clause's variables that have no value yet are numbered from `variables` on.
    fn new(waiter: &Waiter, variables: &mut u32) -> Frame {
        let (clause, position, scope, values) = match waiter {
            Waiter::Goals(goals, scope) => return Frame::of(with_calls(goals.view()), *scope),
            Waiter::Clause {
                clause,
                position,
                scope,
                values,
            } => (clause, *position, *scope, values),
        };
        let (first, mut frame) = (*variables, Frame::after(clause, position, scope));
        *variables += clause.term.view().var_bound();
        for (goal, _) in &mut frame.goals {
            let mut builder = Builder::new();
            for symbol in goal.symbols() {
                match *symbol {
                    Symbol::Var(var) => match values.iter().find(|it| it.0 == var) {
                        Some((_, value)) => builder.term(value.view()),
                        None => builder.leaf(Symbol::Var(first + var)),
                    },
                    Symbol::Struct {
                        name,
                        arity: arity @ 1..,
                        ..
                    } => builder.open(name, arity),
                    _ => builder.leaf(symbol.clone()),
                }
            }
            *goal = builder.finish();
        }
        frame
    }

    /// What a clause does once the goal at a position has succeeded. The end of a condition or of a
    /// negated goal is a cut.
    fn after(clause: &Clause, position: usize, scope: Scope) -> Frame {
        let (whole, mut term) = (clause.term.view(), clause.body_term());
        let own = |name| (FlatTerm::atom(name), None);
        let (mut goals, mut collects) = (Vec::new(), false);
        // The totals of `aggregate_all/3` are its own affair.
        if let (name @ ("$total" | "$contenders"), Scope::Library) =
            (clause.indicator().name.as_str(), scope)
        {
            let summand = clause.head().args().next().filter(|_| name == "$total");
            let summand = summand.map(|it| (FlatTerm::compound(atom!("$$summand"), &[it]), None));
            let goals = summand.into_iter().chain([own(Atom::FAIL)]).collect();
            return Frame {
                goals,
                scope,
                collects: true,
            };
        }
        let holds = |part: &Term| {
            whole
                .position_of(*part)
                .is_some_and(|it| (it..it + part.size()).contains(&position))
        };
        // From the last goal to the next one.
        while let Some((index, part)) = term.args().enumerate().find(|it| holds(&it.1)) {
            let (construct, second) = (term.indicator().map(|it| it.parts()), term.args().nth(1));
            match (construct, index, second) {
                (Some((",", 2)), 0, Some(second)) => {
                    let (mut later, last) = second.spine(Atom::COMMA);
                    later.push(last);
                    goals.extend(
                        later
                            .into_iter()
                            .rev()
                            .map(|it| (with_calls(it), whole.position_of(it))),
                    );
                }
                (Some((";" | "|", 2)), ..) | (Some(("," | "->" | "*->", 2)), 1, _) => {}
                (Some(("findall", 3 | 4)), 1, _) => {
                    (goals, collects) = (vec![own(Atom::FAIL)], true)
                }
                (Some(("forall", 2)), 0, Some(action)) => {
                    let refuted = with_calls(FlatTerm::compound(Atom::NOT, &[action]).view());
                    (goals, collects) = (
                        vec![own(Atom::CUT), (refuted, whole.position_of(action))],
                        true,
                    );
                }
                _ => (goals, collects) = (vec![own(Atom::CUT)], false),
            }
            term = part;
        }
        goals.reverse();
        Frame {
            goals,
            scope,
            collects,
        }
    }

    fn variables(&self) -> Vec<u32> {
        let mut variables: Vec<_> = self
            .goals
            .iter()
            .flat_map(|it| it.0.view().vars())
            .collect();
        variables.arrange();
        variables.dedup();
        variables
    }

    /// Writes the conjunction of its first goals.
    fn write(&self, goals: usize, builder: &mut Builder) {
        for (goal, _) in self.goals.iter().take(goals) {
            builder.open(Atom::COMMA, 2);
            builder.term(goal.view());
        }
        builder.open(Atom::TRUE, 0);
    }
}
