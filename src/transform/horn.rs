//! The class that the transformation applies to: function-free Horn clauses.

use std::fmt;

use rustc_hash::FxHashMap;

use super::rule::{Definitions, HornRule, Literal};
use crate::program::{Body, CallGraph, Clause, Effect, Logic, Predicate, Program, Record};
use crate::syntax::Location;
use crate::term::{Atom, Indicator, Term};

/// The disjunctions of one clause may stand for this many rules.
const MAX_ALTERNATIVES: usize = 256;

/// The clause that puts a predicate outside the class. It may belong to one that it calls.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub predicate: Indicator,
    /// Counted from 1.
    pub clause: usize,
    pub location: Option<Location>,
    pub fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("has a cut")]
    Cut,
    #[error("has an if-then-else")]
    Condition,
    #[error("has a negation")]
    Negation,
    #[error("has a compound term as an argument")]
    Compound,
    #[error("has a goal that is not known until it runs")]
    UnknownGoal,
    #[error("has too many disjunctions")]
    TooManyAlternatives,
    #[error("calls {0}, which has a side effect")]
    SideEffect(Indicator),
    #[error("calls {0}, which depends on the order of goals")]
    OrderSensitive(Indicator),
    #[error("calls {0}, which is not one of the program's predicates")]
    Foreign(Indicator),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (clause, predicate) = (self.clause, self.predicate);
        write!(f, "clause {clause} of {predicate} {}", self.fault)
    }
}

/// The rules of the predicates in the class, and a refusal for each of the others.
pub fn classify(
    program: &Program,
    graph: &CallGraph,
) -> (Definitions, FxHashMap<Indicator, Refusal>) {
    let (mut definitions, mut refusals) = (Definitions::default(), FxHashMap::default());
    for component in graph.components() {
        for predicate in component.iter().filter_map(|&member| program.get(member)) {
            match rules_of(program, predicate) {
                Ok(rules) => drop(definitions.insert(predicate.indicator, rules)),
                Err(refusal) => drop(refusals.insert(predicate.indicator, refusal)),
            }
        }
        let callees = component.iter().flat_map(|&member| graph.callees(member));
        let mut reached = component.iter().chain(callees);
        if let Some(refusal) = reached.find_map(|it| refusals.get(it)).cloned() {
            for &member in component {
                definitions.remove(&member);
                refusals.entry(member).or_insert_with(|| refusal.clone());
            }
        }
    }
    (definitions, refusals)
}

fn rules_of(program: &Program, predicate: &Predicate) -> Result<Vec<HornRule>, Refusal> {
    let mut rules = Vec::new();
    for (index, clause) in predicate.clauses.iter().enumerate() {
        let refusal = |(fault, part)| Refusal {
            predicate: predicate.indicator,
            clause: index + 1,
            location: clause.locate(part),
            fault,
        };
        rules.extend(clause_rules(program, clause).map_err(refusal)?);
    }
    Ok(rules)
}

/// A fault comes with the part of the clause that shows it.
type Checked<'a, T> = Result<T, (Fault, Term<'a>)>;

/// One rule for each way through the clause's disjunctions, with its unifications carried out.
fn clause_rules<'a>(program: &Program, clause: &'a Clause) -> Checked<'a, Vec<HornRule>> {
    let unknown = |_| (Fault::UnknownGoal, clause.body_term());
    let ways = alternatives(program, clause, &clause.body().map_err(unknown)?)?;
    let head = literal(clause.head())?;
    let variables = 0..clause.term.view().var_bound();
    let names: Vec<_> = variables.map(|var| clause.var_name(var)).collect();
    let rule = |goals: Vec<Literal>| {
        let (body, logical): (Vec<_>, Vec<_>) = goals
            .into_iter()
            .partition(|goal| program.get(goal.predicate()).is_some());
        let fails = |goal: &Literal| matches!(goal.name, Atom::FAIL | Atom::FALSE);
        if logical.iter().any(fails) {
            return None;
        }
        let rule = HornRule {
            head: head.clone(),
            body,
            names: names.clone(),
            location: clause.location.clone(),
        };
        let equations = logical.iter().filter(|goal| goal.name == Atom::EQUALS);
        rule.unified(equations.map(|goal| (&goal.args[0], &goal.args[1])))
    };
    Ok(ways.into_iter().filter_map(rule).collect())
}

fn alternatives<'a>(
    program: &Program,
    clause: &'a Clause,
    body: &Body<'a>,
) -> Checked<'a, Vec<Vec<Literal>>> {
    let bounded = |count| match count {
        0..=MAX_ALTERNATIVES => Ok(()),
        _ => Err((Fault::TooManyAlternatives, clause.body_term())),
    };
    match body {
        Body::Goal(goal) => {
            admit(program, *goal).map_err(|fault| (fault, *goal))?;
            Ok(vec![vec![literal(*goal)?]])
        }
        Body::Cut(cut) => Err((Fault::Cut, *cut)),
        Body::Not(negation, _) => Err((Fault::Negation, *negation)),
        Body::If { condition, .. } => Err((Fault::Condition, condition.goals()[0])),
        Body::Or(left, right) => {
            let mut ways = alternatives(program, clause, left)?;
            ways.extend(alternatives(program, clause, right)?);
            bounded(ways.len()).map(|()| ways)
        }
        Body::And(parts) => parts.iter().try_fold(vec![Vec::new()], |ways, part| {
            let endings = alternatives(program, clause, part)?;
            bounded(ways.len() * endings.len())?;
            let extend = |way: Vec<Literal>| {
                let copies = std::iter::repeat_n(way, endings.len()).zip(&endings);
                copies.map(|(mut way, ending)| {
                    way.extend_from_slice(ending);
                    way
                })
            };
            Ok(ways.into_iter().flat_map(extend).collect())
        }),
    }
}

fn admit(program: &Program, goal: Term) -> Result<(), Fault> {
    let callee = goal.indicator().ok_or(Fault::UnknownGoal)?;
    if program.get(callee).is_some() {
        return Ok(());
    }
    Err(match (callee.parts(), Record::of(callee)) {
        (("true" | "fail" | "false", 0) | ("=", 2), _) => return Ok(()),
        (("not" | "tnot", 1), _) => Fault::Negation,
        (_, Some(it)) if it.effect() > Effect::None => Fault::SideEffect(callee),
        (_, Some(it)) if it.logic() > Logic::Logical => Fault::OrderSensitive(callee),
        _ => Fault::Foreign(callee),
    })
}

fn literal(goal: Term<'_>) -> Checked<'_, Literal> {
    match goal.args().find(|arg| arg.size() > 1 || arg.is_cyclic()) {
        Some(compound) => Err((Fault::Compound, compound)),
        None => Ok(Literal::new(goal)),
    }
}
