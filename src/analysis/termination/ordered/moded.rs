//! The clauses that a query reaches, read under one mode for each predicate.

use std::collections::{BTreeMap, BTreeSet};

use super::Refusal;
use super::stability::{Flow, Literal, Mode, builtin_modes, input_vars};
use crate::analysis::{Budget, Definition, Problem, Query, Scope};
use crate::program::{ArgMode, Body, Clause};
use crate::term::{Indicator, Term};

/// A predicate of the program or of the library.
pub type Name = (Scope, Indicator);

/// The paper's I/O-specification.
pub type Modes = BTreeMap<Name, Mode>;

pub enum Callee {
    Defined(Name),
    Builtin(Vec<Mode>),
}

/// What a goal calls, if the test can handle it.
pub fn callee(problem: &Problem, goal: Term, scope: Scope) -> Option<Callee> {
    let predicate = goal.indicator()?;
    match problem.definition(predicate, scope) {
        Definition::User(_) => Some(Callee::Defined((Scope::User, predicate))),
        Definition::Library(_) => Some(Callee::Defined((Scope::Library, predicate))),
        Definition::Builtin(_) => builtin_modes(predicate).map(Callee::Builtin),
        Definition::Undefined => None,
    }
}

/// A clause, or the query as a clause without a predicate.
pub struct Moded<'a> {
    pub owner: Option<Name>,
    pub clause: &'a Clause,
    pub flow: Flow<'a>,
}

impl<'a> Moded<'a> {
    /// `holder` is a clause whose term is the query's goal.
    pub fn of_query(query: &Query, holder: &'a Clause, problem: &Problem) -> Option<Moded<'a>> {
        let goal = holder.term.view();
        let inputs = goal.vars().filter(|&var| query.is_input(var)).collect();
        let flow = Flow::new(&Body::new(goal).ok()?, inputs, &problem.program);
        Some(Moded {
            owner: None,
            clause: holder,
            flow,
        })
    }

    pub fn of_clause(
        owner: Name,
        clause: &'a Clause,
        mode: &Mode,
        problem: &Problem,
    ) -> Option<Moded<'a>> {
        let flow = Flow::new(
            &clause.body().ok()?,
            input_vars(clause.head(), mode),
            &problem.program,
        );
        Some(Moded {
            owner: Some(owner),
            clause,
            flow,
        })
    }

    pub fn scope(&self) -> Scope {
        self.owner.map_or(Scope::User, |owner| owner.0)
    }

    /// Its calls of predicates that have clauses.
    pub fn calls(&self, problem: &Problem) -> impl Iterator<Item = (&Literal<'a>, Name)> {
        self.flow.literals.iter().filter_map(|literal| {
            match callee(problem, literal.goal, self.scope())? {
                Callee::Defined(name) => Some((literal, name)),
                Callee::Builtin(_) => None,
            }
        })
    }

    /// Why it is not stable, if it is not. Every predicate that it calls has a mode.
    pub fn instability(&self, modes: &Modes, problem: &Problem) -> Option<Refusal> {
        let head = self
            .owner
            .map(|owner| (self.clause.head(), &modes[&owner][..]));
        let fault = self
            .flow
            .fault(head, |goal| match callee(problem, goal, self.scope()) {
                Some(Callee::Defined(name)) => vec![modes[&name].clone()],
                Some(Callee::Builtin(modes)) => modes,
                None => Vec::new(),
            })?;
        Some(Refusal {
            reason: fault.message(self.clause),
            location: self.clause.locate(fault.goal),
        })
    }
}

/// Takes declared modes as they are, and makes any other argument an input if every call finds it
/// ground. Gives the modes, and the query followed by each clause that it reaches.
pub fn infer<'a>(
    query: Moded<'a>,
    problem: &'a Problem,
    budget: &Budget,
) -> Result<(Modes, Vec<Moded<'a>>), Refusal> {
    let (mut modes, mut stale) = (Modes::new(), BTreeSet::new());
    let mut read = BTreeMap::from([(None, vec![query])]);
    let mut next = Some(None);
    while let Some(owner) = next {
        for moded in &read[&owner] {
            if budget.is_spent() {
                return Err(Refusal::out_of_time());
            }
            for literal in &moded.flow.literals {
                match callee(problem, literal.goal, moded.scope()) {
                    Some(Callee::Defined(name)) => {
                        let mode = fitting_mode(literal, name, modes.get(&name), problem);
                        if modes.insert(name, mode.clone()) != Some(mode) {
                            stale.insert(name);
                        }
                    }
                    Some(Callee::Builtin(_)) => {}
                    None => return Err(outside_the_test(literal.goal, moded.clause)),
                }
            }
        }
        next = stale.pop_first().map(Some);
        if let Some(Some(name)) = next {
            let clauses = clauses_of(name, &modes[&name], problem);
            read.insert(
                Some(name),
                clauses.ok_or_else(|| Refusal::new("a clause's body is not callable"))?,
            );
        }
    }
    Ok((modes, read.into_values().flatten().collect()))
}

/// The predicate's clauses under a mode.
pub fn clauses_of<'a>(name: Name, mode: &Mode, problem: &'a Problem) -> Option<Vec<Moded<'a>>> {
    let clauses = match problem.definition(name.1, name.0) {
        Definition::User(own) => &own.clauses[..],
        Definition::Library(clauses) => clauses,
        _ => return None,
    };
    clauses
        .iter()
        .map(|clause| Moded::of_clause(name, clause, mode, problem))
        .collect()
}

fn fitting_mode(literal: &Literal, name: Name, present: Option<&Mode>, problem: &Problem) -> Mode {
    let own = problem
        .program
        .get(name.1)
        .filter(|_| name.0 == Scope::User);
    let declared = own.map_or(&[][..], |own| &own.modes);
    if let Some(first) = declared.first() {
        let fitting = declared
            .iter()
            .find(|mode| literal.unbound_input(mode).is_none());
        return present.or(fitting).unwrap_or(first).clone();
    }
    let direction = |(index, arg): (usize, Term)| {
        let was_input = present.is_none_or(|mode| mode[index] == ArgMode::Input);
        match was_input && arg.vars().all(|var| literal.ground.contains(&var)) {
            true => ArgMode::Input,
            false => ArgMode::Output,
        }
    };
    literal.goal.args().enumerate().map(direction).collect()
}

fn outside_the_test(goal: Term, clause: &Clause) -> Refusal {
    let what = goal
        .indicator()
        .map_or("a variable goal".into(), |it| it.to_string());
    Refusal {
        reason: format!(
            "the test covers defined predicates and simple built-ins, and {what} is neither"
        ),
        location: clause.locate(goal),
    }
}
