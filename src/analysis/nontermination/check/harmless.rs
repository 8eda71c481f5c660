//! The procedures that cannot end a query: they raise no error, do not halt and change no clause.
//! A call of one either comes back, by success or failure, or runs for ever.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::builtins::comparison;
use crate::analysis::constraints::plain_name;
use crate::analysis::fuel::Fuel;
use crate::analysis::nontermination::meaning::{Meaning, Procedure, meaning};
use crate::analysis::{Problem, Scope};
use crate::program::{Body, Clause, Record};
use crate::term::{Atom, Indicator, Symbol, Term};

/// What is known of each procedure that a query can reach.
pub struct Harmless<'a> {
    problem: &'a Problem,
    /// The procedures of the queries come first, and are this many.
    pub queries: usize,
    pub reached: Vec<(Procedure, &'a [Arc<Clause>])>,
    facts: FxHashMap<Procedure, Facts>,
}

#[derive(Clone, PartialEq)]
struct Facts {
    harmless: bool,
    /// The arguments that are integers in every answer, so that arithmetic on them is safe.
    integers: Vec<bool>,
}

impl<'a> Harmless<'a> {
    pub fn new(problem: &'a Problem, query: Indicator, fuel: &Fuel) -> Option<Harmless<'a>> {
        Harmless::of_all(problem, &[query], fuel).filter(|it| it.queries == 1)
    }

    /// Assumes the best of every procedure, and withdraws what its clauses do not bear out.
    pub fn of_all(
        problem: &'a Problem,
        queries: &[Indicator],
        fuel: &Fuel,
    ) -> Option<Harmless<'a>> {
        let mut known = Harmless {
            problem,
            queries: 0,
            reached: Vec::new(),
            facts: FxHashMap::default(),
        };
        for &query in queries {
            known.callee(query, Scope::User);
        }
        known.queries = known.reached.len();
        let mut next = 0;
        while let Some(&((_, scope), clauses)) = known.reached.get(next) {
            for body in clauses.iter().flat_map(|clause| clause.body()) {
                for called in body.goals().into_iter().filter_map(Term::indicator) {
                    fuel.spend(1)?;
                    known.callee(called, scope);
                }
            }
            next += 1;
        }
        loop {
            let mut changed = false;
            for &(procedure, clauses) in known.reached.iter().rev() {
                let mut facts = known.facts[&procedure].clone();
                for clause in clauses {
                    fuel.spend(clause.term.symbols().len())?;
                    known.weaken(&mut facts, clause, procedure.1);
                }
                changed |= known.facts.insert(procedure, facts.clone()) != Some(facts);
            }
            if !changed {
                return Some(known);
            }
        }
    }

    pub fn contains(&self, procedure: Procedure) -> bool {
        self.facts.get(&procedure).is_some_and(|it| it.harmless)
    }

    /// Whether the body is harmless whatever its variables hold.
    pub fn allows(&self, body: &Body, scope: Scope) -> bool {
        self.body(body, scope, &mut FxHashSet::default())
    }

    fn callee(&mut self, called: Indicator, scope: Scope) -> Option<()> {
        let Meaning::Clauses(procedure, clauses) = meaning(self.problem, called, scope) else {
            return None;
        };
        self.facts.entry(procedure).or_insert_with(|| {
            self.reached.push((procedure, clauses));
            Facts {
                harmless: true,
                integers: vec![true; called.arity as usize],
            }
        });
        Some(())
    }

    fn weaken(&self, facts: &mut Facts, clause: &Clause, scope: Scope) {
        let mut integers = FxHashSet::default();
        let body = clause.body();
        facts.harmless &= body.is_ok_and(|body| self.body(&body, scope, &mut integers));
        for (known, arg) in facts.integers.iter_mut().zip(clause.head().args()) {
            *known &= arg.size() == 1 && is_safe_expression(arg, &integers);
        }
    }

    /// Whether the body is harmless. Adds the variables that are integers once it has succeeded.
    fn body(&self, body: &Body, scope: Scope, integers: &mut FxHashSet<u32>) -> bool {
        let in_turn = |parts: &[&Body], integers: &mut FxHashSet<u32>| {
            let harmful = parts.iter().filter(|it| !self.body(it, scope, integers));
            harmful.count() == 0
        };
        let parts = body.parts();
        let (first, second) = match body {
            Body::Goal(goal) => return self.goal(*goal, scope, integers),
            Body::Cut(_) | Body::And(_) => return in_turn(&parts, integers),
            Body::Or(..) | Body::Not(..) => parts.split_at(1),
            Body::If { .. } => parts.split_at(2),
        };
        let mut other = integers.clone();
        let harmless = in_turn(first, integers) & in_turn(second, &mut other);
        integers.retain(|var| other.contains(var));
        harmless
    }

    fn goal(&self, goal: Term, scope: Scope, integers: &mut FxHashSet<u32>) -> bool {
        let Some(called) = goal.indicator() else {
            return false;
        };
        match meaning(self.problem, called, scope) {
            Meaning::Clauses(procedure, _) => self.facts.get(&procedure).is_some_and(|facts| {
                let typed = goal.args().zip(&facts.integers).filter(|it| *it.1);
                integers.extend(typed.filter_map(|(arg, _)| arg.as_var()));
                facts.harmless
            }),
            Meaning::Builtin => builtin(goal, called, integers),
            Meaning::Unknown => false,
        }
    }
}

fn builtin(goal: Term, called: Indicator, integers: &mut FxHashSet<u32>) -> bool {
    if let Some([result, expression]) = goal.split(Atom::IS) {
        let safe = is_safe_expression(expression, integers);
        integers.extend(result.as_var().filter(|_| safe));
        return safe;
    }
    match called.parts() {
        ("dif", 2) => true,
        (name, 2) if comparison(plain_name(name).unwrap_or(name)).is_some() => {
            goal.args().all(|side| is_safe_expression(side, integers))
        }
        ("integer", 1) => {
            integers.extend(goal.args().filter_map(Term::as_var));
            true
        }
        _ => Record::of(called).is_some_and(|it| it.traits.errorless && it.is_test()),
    }
}

fn is_safe_expression(expression: Term, integers: &FxHashSet<u32>) -> bool {
    expression.symbols().iter().all(|symbol| match symbol {
        Symbol::Int(_) | Symbol::Big(_) => true,
        Symbol::Var(var) => integers.contains(var),
        _ => matches!(
            symbol.indicator().map(Indicator::parts),
            Some(("+" | "-" | "*" | "min" | "max", 2) | ("-" | "abs", 1))
        ),
    })
}
