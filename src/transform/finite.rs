//! Which predicates to table so that a call ends.
//!
//! Every recursion that it reaches must pass a table, and there must be finitely many calls and
//! answers. That holds when no clause makes a new term: every argument is a variable, or a ground
//! part of the program or of the call.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::parses_finite_input;
use super::purity::repeatable;
use crate::program::{Body, CallGraph, Clause, Predicate, Program};
use crate::term::{Atom, Indicator, Term, atom};

/// The most visits to clauses before giving up.
const MAX_VISITS: usize = 500_000;

/// More predicates than this make no useful advice.
const MOST_TABLED: usize = 6;

/// The predicates to table, the goal's own first, if that is sure to end the goal.
pub fn tabling_cure(program: &Program, goal: Term) -> Option<Vec<Indicator>> {
    let predicate = program.get(goal.indicator()?)?;
    let graph = CallGraph::new(program);
    if predicate.tabled
        || !graph.is_recursive(predicate.indicator)
        || !has_finite_tables(program, &graph, goal)
    {
        return None;
    }
    let reached = graph.reachable(predicate.indicator).into_iter();
    let reached: Vec<_> = reached.filter_map(|it| program.get(it)).collect();
    let mut tabled = vec![predicate.indicator];
    for caller in &reached {
        for negated in recursive_negations(caller, &graph)? {
            for end in [caller.indicator, negated] {
                tabled.extend((!tabled.contains(&end) && !program.get(end)?.tabled).then_some(end));
            }
        }
    }
    while tabled.len() <= MOST_TABLED {
        match untabled_recursion(&reached, &tabled) {
            Some(next) => tabled.push(next),
            None => return Some(tabled),
        }
    }
    None
}

/// Whether a goal leads to only finitely many calls and answers.
pub(super) fn has_finite_tables(program: &Program, graph: &CallGraph, goal: Term) -> bool {
    let is_own = goal.indicator().is_some_and(|it| program.get(it).is_some());
    is_own && (makes_no_terms(program, goal).is_some() || parses_finite_input(program, graph, goal))
}

/// What a predicate negates in its own component. Tabling can negate only a single call there.
fn recursive_negations(caller: &Predicate, graph: &CallGraph) -> Option<Vec<Indicator>> {
    let own = graph.component_of(caller.indicator);
    let is_own = |goal: &Term| goal.indicator().and_then(|it| graph.component_of(it)) == own;
    let mut negated = Vec::new();
    for rule in caller.clauses.iter().filter(|clause| !clause.is_fact()) {
        let body = rule.body().ok()?;
        let mut pending = vec![&body];
        while let Some(part) = pending.pop() {
            match part {
                Body::Not(_, inner) if inner.goals().iter().any(is_own) => match **inner {
                    Body::Goal(goal) => negated.extend(goal.indicator()),
                    _ => return None,
                },
                _ => pending.extend(part.parts()),
            }
        }
    }
    Some(negated)
}

/// A predicate that can still reach itself without passing a table.
fn untabled_recursion(reached: &[&Predicate], tabled: &[Indicator]) -> Option<Indicator> {
    let mut rest = Program::default();
    for &other in reached {
        if !other.tabled && !tabled.contains(&other.indicator) {
            *rest.declare(other.indicator) = other.clone();
        }
    }
    let graph = CallGraph::new(&rest);
    let mut others = rest.predicates().iter().map(|other| other.indicator);
    others.find(|&other| graph.is_recursive(other))
}

/// A predicate, and which of its arguments are ground.
type Pattern = (Indicator, Vec<bool>);
/// The variables known to be ground.
type Ground = FxHashSet<u32>;

/// A groundness analysis that gives `None` wherever a term might be made.
struct Flow<'a> {
    program: &'a Program,
    /// For each call met, the arguments taken to be ground in its answers. They only get fewer.
    answers: FxHashMap<Pattern, Vec<bool>>,
}

fn makes_no_terms(program: &Program, goal: Term) -> Option<()> {
    let answers = FxHashMap::default();
    let mut flow = Flow { program, answers };
    flow.goal(goal, &mut Ground::default())?;
    let mut visits = MAX_VISITS;
    loop {
        let before = flow.answers.clone();
        for (pattern, mut ground) in before.clone() {
            for clause in &program.get(pattern.0)?.clauses {
                visits = visits.checked_sub(1)?;
                let found = flow.clause(clause, &pattern.1)?;
                ground
                    .iter_mut()
                    .zip(found)
                    .for_each(|(all, it)| *all &= it);
            }
            flow.answers.insert(pattern, ground);
        }
        if flow.answers == before {
            return Some(());
        }
    }
}

impl Flow<'_> {
    fn clause(&mut self, clause: &Clause, inputs: &[bool]) -> Option<Vec<bool>> {
        let args = clause.head().args().zip(inputs);
        let given = args.clone().filter(|(_, input)| **input);
        let mut ground: Ground = given.flat_map(|(arg, _)| arg.vars()).collect();
        self.body(&clause.body().ok()?, &mut ground)?;
        let answer = |(arg, &input): (Term, &bool)| {
            input.then_some(true).or_else(|| is_ground(arg, &ground))
        };
        args.map(answer).collect()
    }

    fn body(&mut self, body: &Body, ground: &mut Ground) -> Option<()> {
        match body {
            Body::Goal(goal) => self.goal(*goal, ground),
            Body::And(parts) => parts.iter().try_for_each(|part| self.body(part, ground)),
            Body::Or(left, right) => {
                let mut other = ground.clone();
                self.body(left, &mut other)?;
                self.body(right, ground)?;
                ground.retain(|var| other.contains(var));
                Some(())
            }
            Body::Not(whole, inner) if whole.vars().all(|var| ground.contains(&var)) => {
                self.body(inner, ground)
            }
            Body::Not(..) | Body::Cut(_) | Body::If { .. } => None,
        }
    }

    fn goal(&mut self, goal: Term, ground: &mut Ground) -> Option<()> {
        let callee = goal.indicator()?;
        if self.program.get(callee).is_none() {
            return builtin(goal, ground);
        }
        let inputs = goal.args().map(|arg| is_ground(arg, ground));
        let pattern = self.answers.entry((callee, inputs.collect::<Option<_>>()?));
        let answer = pattern.or_insert_with(|| vec![true; callee.arity as usize]);
        let bound = goal.args().zip(&*answer).filter(|(_, ground)| **ground);
        ground.extend(bound.flat_map(|(arg, _)| arg.vars()));
        Some(())
    }
}

fn builtin(goal: Term, ground: &mut Ground) -> Option<()> {
    if let Some(sides) = goal.split::<2>(Atom::EQUALS) {
        let sides = sides.map(|side| is_ground(side, ground));
        if sides.contains(&Some(true)) {
            ground.extend(goal.vars());
            return Some(());
        }
        return sides[0].and(sides[1]).map(drop);
    }
    if let Some([item, list]) = goal.split(atom!("member")) {
        is_ground(item, ground)?;
        return is_ground(list, ground)?.then(|| ground.extend(item.vars()));
    }
    repeatable(goal)?.is_test().then_some(())
}

/// `None` for a compound term with variables, which could be new.
fn is_ground(term: Term, ground: &Ground) -> Option<bool> {
    match term.as_var() {
        Some(var) => Some(ground.contains(&var)),
        None => term.is_ground().then_some(true),
    }
}
