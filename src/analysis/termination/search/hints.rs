//! Guesses from the program's text. A bad guess can lose a proof, but never makes a false one.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Model;
use crate::analysis::termination::graph;
use crate::analysis::termination::semantics::{CONS, Comparison, Skeleton};
use crate::analysis::{Definition, Problem, Query, Scope};
use crate::program::{Call, CallGraph, Clause, Predicate, Program, calls};
use crate::term::{Indicator, Symbol, Term};

/// A predicate with more clauses is not unfolded.
const MAX_UNFOLDED_CLAUSES: usize = 4;
/// How many predicates a goal is followed through, on its way to being called.
const MAX_HANDOVERS: usize = 8;

pub struct Hints {
    pub(super) skeleton: Skeleton,
    pub(super) goals: GoalArguments,
    pub(super) counts: bool,
    expects_floats: bool,
    tests: OnceLock<FxHashSet<Indicator>>,
}

impl Hints {
    /// For this goal, and for any call of one of the program's predicates.
    pub fn new(problem: &Problem, goal: Term) -> Hints {
        let counts = counts(&problem.program, goal);
        Hints {
            skeleton: skeleton(&problem.program),
            goals: goal_arguments(problem, goal),
            counts,
            expects_floats: counts && expects_floats(&problem.program),
            tests: OnceLock::new(),
        }
    }

    /// Whether to look for a proof that takes the query's inputs for integers.
    pub fn assumes_integers(&self, query: &Query) -> bool {
        let has_inputs = query.goal.view().vars().any(|var| query.is_input(var));
        self.counts && has_inputs && !self.expects_floats
    }

    pub(super) fn tests(&self, program: &Program) -> &FxHashSet<Indicator> {
        self.tests.get_or_init(|| tests(program))
    }
}

/// The predicates that are not declared, and whose facts the program adds or removes.
pub fn asserted(program: &Program) -> FxHashSet<Indicator> {
    let rules = clauses(program).filter(|clause| !clause.is_fact());
    let changes = rules
        .flat_map(|rule| calls(rule.body_term()))
        .filter(|call| {
            matches!(
                call.indicator.map(Indicator::parts),
                Some((
                    "assert" | "asserta" | "assertz" | "retract" | "retractall",
                    1
                ))
            )
        });
    let changed = changes.filter_map(|call| call.goal.args().next()?.indicator());
    changed.filter(|&it| program.get(it).is_none()).collect()
}

/// An argument of a functor counts as recursive if a clause recurses on what its head has there.
fn skeleton(program: &Program) -> Skeleton {
    let mut recursive = FxHashSet::default();
    for clause in clauses(program).filter(|clause| !clause.is_fact()) {
        let own = calls(clause.body_term())
            .into_iter()
            .filter(|call| call.indicator == Some(clause.indicator()));
        for (pattern, passed) in own.flat_map(|call| clause.head().args().zip(call.goal.args())) {
            let Some(functor) = pattern.indicator().filter(|&functor| functor != CONS) else {
                continue;
            };
            let holds = |part: Term| {
                passed
                    .as_var()
                    .is_some_and(|var| part.vars().any(|it| it == var))
            };
            recursive.extend(pattern.args().position(holds).map(|index| (functor, index)));
            let repeats = pattern
                .args()
                .enumerate()
                .filter(|&(_, part)| part == passed);
            recursive.extend(repeats.map(|(index, _)| (functor, index)));
        }
    }
    Skeleton { recursive }
}

/// Small tests whose failure says something, such as a negation written with a cut. An answer
/// pattern cannot carry that to the caller, so they are unfolded.
fn tests(program: &Program) -> FxHashSet<Indicator> {
    let is_test = |predicate: &&Predicate| {
        let bodies = || {
            predicate
                .clauses
                .iter()
                .flat_map(|clause| functors(clause.body_term()))
        };
        predicate.clauses.len() <= MAX_UNFOLDED_CLAUSES
            && bodies().any(|it| {
                matches!(
                    it.parts(),
                    ("!", 0) | ("\\+" | "not", 1) | ("\\=" | "\\==", 2)
                )
            })
    };
    let graph = CallGraph::new(program);
    let tests = program
        .predicates()
        .iter()
        .filter(is_test)
        .map(|predicate| predicate.indicator);
    tests.filter(|&test| !graph.is_recursive(test)).collect()
}

/// For each predicate, the positions of the arguments that it may call as goals.
pub type GoalArguments = FxHashMap<Indicator, Vec<usize>>;

fn goal_arguments(problem: &Problem, query: Term) -> GoalArguments {
    let rules = clauses(&problem.program).filter(|clause| !clause.is_fact());
    let mut bodies: Vec<_> = rules
        .map(|rule| (rule.head(), calls(rule.body_term())))
        .collect();
    bodies.push((query, calls(query)));
    let (mut seen, mut next, own) = (FxHashSet::default(), 0, bodies.len());
    while let Some((_, made)) = bodies.get(next) {
        let scope = if next < own {
            Scope::User
        } else {
            Scope::Library
        };
        let called: Vec<_> = made.iter().filter_map(|call| call.indicator).collect();
        for predicate in called.into_iter().filter(|&it| seen.insert((it, scope))) {
            if let Definition::Library(clauses) = problem.definition(predicate, scope) {
                bodies.extend(clauses.iter().map(|it| (it.head(), calls(it.body_term()))));
            }
        }
        next += 1;
    }
    let mut goals = GoalArguments::default();
    for _ in 0..MAX_HANDOVERS {
        let mut has_grown = false;
        for (head, made) in &bodies {
            let called: Vec<_> = made
                .iter()
                .flat_map(|call| called_vars(call, &goals))
                .collect();
            let args = head.args().enumerate();
            for (position, _) in
                args.filter(|(_, arg)| arg.as_var().is_some_and(|it| called.contains(&it)))
            {
                let known = head.indicator().map(|it| goals.entry(it).or_default());
                if let Some(known) = known.filter(|known| !known.contains(&position)) {
                    known.push(position);
                    has_grown = true;
                }
            }
        }
        if !has_grown {
            break;
        }
    }
    goals
}

/// The variables that a call runs as goals, or hands on to be run.
fn called_vars(call: &Call, goals: &GoalArguments) -> Vec<u32> {
    let positions = call.indicator.and_then(|it| goals.get(&it));
    let handed = positions
        .into_iter()
        .flatten()
        .filter_map(|&at| call.goal.args().nth(at));
    let own = call.goal.as_var();
    own.into_iter().chain(handed.flat_map(Term::vars)).collect()
}

/// Orders the constants so that facts such as `parent(ann, bob)` lead from higher to lower ones,
/// except where they form a cycle.
pub fn positions(model: &Model) -> FxHashMap<Symbol, [usize; 2]> {
    let (mut numbers, mut edges) = (FxHashMap::default(), Vec::new());
    for fact in model
        .rules()
        .filter(|rule| rule.callee().is_none() && rule.facts.is_empty())
    {
        let constants = fact
            .args
            .iter()
            .map(|arg| arg.view())
            .filter(|arg| arg.size() == 1 && arg.is_ground());
        let mut number = |constant: Term| {
            let next = numbers.len();
            *numbers.entry(constant.root().clone()).or_insert(next)
        };
        let row: Vec<_> = constants.map(&mut number).collect();
        edges.extend(
            row.windows(2)
                .map(|pair| (pair[0], pair[1]))
                .filter(|(from, to)| from != to),
        );
    }
    let groups = graph::components(edges.into_iter());
    let group_of = graph::positions(&groups);
    let both_ways = |(constant, number)| {
        group_of
            .get(&number)
            .map(|&group| (constant, [group, groups.len() - group]))
    };
    numbers.into_iter().filter_map(both_ways).collect()
}

/// Whether it could help to know that the inputs are integers.
fn counts(program: &Program, query: Term) -> bool {
    let bodies = clauses(program).map(Clause::body_term).chain([query]);
    bodies.flat_map(functors).any(|functor| {
        Comparison::of(functor).is_some()
            || matches!(
                functor.parts(),
                ("is" | "succ", 2) | ("between" | "numlist", 3)
            )
    })
}

/// Whether it tests for floats, so that a proof for integers alone would miss the point.
fn expects_floats(program: &Program) -> bool {
    let is_test = |goal: &Term| {
        goal.indicator()
            .is_some_and(|it| it.parts() == ("float", 1))
    };
    let mut bodies = clauses(program).flat_map(Clause::body);
    bodies.any(|body| body.goals().iter().any(is_test))
}

fn clauses(program: &Program) -> impl Iterator<Item = &Clause> {
    program
        .predicates()
        .iter()
        .flat_map(|predicate| &predicate.clauses)
        .map(|clause| &**clause)
}

fn functors(term: Term<'_>) -> impl Iterator<Item = Indicator> {
    term.symbols()
        .iter()
        .filter_map(|symbol| symbol.indicator())
}
