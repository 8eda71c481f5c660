//! Running clauses and calling predicates on symbolic states.

use std::iter::repeat_n;
use std::sync::Arc;

use super::exclusion::Exclusion;
use super::pattern::bindings;
use super::state::{Ref, State, Unified};
use super::{
    Blocked, Call, Claim, Gap, Implication, Kind, Obstacle, Outcome, Pattern, ROOT, Relation, Table,
};
use crate::analysis::{Budget, Definition, Problem, Scope};
use crate::program::Clause;
use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Indicator, Symbol, Term};

/// How many unfolded calls may enclose one another.
const MAX_UNFOLDING: u8 = 3;
const MAX_WORK: usize = 2_000_000;
const FUEL_PER_STEP: usize = 8;

/// The states in which a goal may succeed.
pub type Successes<'a> = Result<Vec<State<'a>>, Obstacle>;

/// Where a goal stands.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub scope: Scope,
    pub clause: Option<&'a Clause>,
    pub depth: usize,
    unfolding: u8,
}

#[derive(Clone)]
pub struct Goal<'a> {
    pub predicate: Indicator,
    pub args: Vec<Ref<'a>>,
}

impl<'a> Goal<'a> {
    /// The goal that a dereferenced term names, with more arguments.
    pub fn new(term: Ref<'a>, extra: &[Ref<'a>]) -> Option<Goal<'a>> {
        let name = term.term.indicator()?.name;
        let args: Vec<_> = term.args().chain(extra.iter().copied()).collect();
        let predicate = Indicator::new(name, args.len() as u32);
        Some(Goal { predicate, args })
    }
}

/// The clauses that a call resolves with.
#[derive(Clone, Copy)]
pub struct Procedure<'a> {
    pub clauses: &'a [Arc<Clause>],
    pub scope: Scope,
    /// Whether exactly these clauses are tried, in this order.
    pub is_fixed: bool,
}

pub struct Executor<'a> {
    pub problem: &'a Problem,
    pub table: &'a Table,
    budget: &'a Budget,
    node: usize,
    /// The variables of the node's pattern.
    head: Vec<Ref<'a>>,
    /// The latest goal that was started, and its clause.
    pub site: Option<(&'a Clause, Term<'a>)>,
    pub outcome: Outcome,
}

/// Follows every path of one node of the table.
pub fn execute(
    problem: &Problem,
    table: &Table,
    node: usize,
    budget: &Budget,
) -> Result<Outcome, Blocked> {
    let pattern = &table.nodes[node].call.pattern;
    let mut state = State::new(&table.skeleton);
    let goal = state.rename(pattern.term.view(), pattern.kinds.iter().copied());
    let mut executor = Executor {
        problem,
        table,
        budget,
        node,
        head: variables(goal),
        site: None,
        outcome: Outcome::default(),
    };
    match executor.run(goal, state) {
        Ok(()) => Ok(executor.outcome),
        Err(obstacle) => Err(Blocked {
            obstacle,
            location: executor.location(),
        }),
    }
}

impl<'a> Executor<'a> {
    fn run(&mut self, goal: Ref<'a>, state: State<'a>) -> Result<(), Obstacle> {
        let scope = self.table.nodes[self.node].call.scope;
        let context = Context {
            scope,
            clause: None,
            depth: 0,
            unfolding: 0,
        };
        if self.node == ROOT {
            return self.solve(goal, context, state).map(drop);
        }
        let goal = Goal::new(goal, &[]).ok_or(Obstacle::UnknownGoal)?;
        let procedure = self.procedure(goal.predicate, scope);
        let procedure = procedure.ok_or(Obstacle::Unmodelled(goal.predicate))?;
        let exits = self.resolve(&goal, procedure, context, state)?;
        exits.iter().try_for_each(|state| self.exit(state))
    }

    pub fn procedure(&self, predicate: Indicator, scope: Scope) -> Option<Procedure<'a>> {
        let is_fixed = !self.may_change(predicate);
        match self.problem.definition(predicate, scope) {
            Definition::User(own) => Some(Procedure {
                clauses: &own.clauses,
                scope: Scope::User,
                is_fixed: is_fixed && !own.tabled,
            }),
            Definition::Library(clauses) => Some(Procedure {
                clauses,
                scope: Scope::Library,
                is_fixed,
            }),
            _ => None,
        }
    }

    /// A dynamic predicate may hold any facts, whether or not this query adds them.
    pub fn may_change(&self, predicate: Indicator) -> bool {
        self.table.changed.contains(&predicate)
            || self
                .problem
                .program
                .get(predicate)
                .is_some_and(|own| own.dynamic)
    }

    /// Calls a predicate that has clauses: in place, or by the table's answers.
    pub fn call(
        &mut self,
        goal: &Goal<'a>,
        procedure: Procedure<'a>,
        context: Context<'a>,
        state: State<'a>,
    ) -> Successes<'a> {
        if self.table.unfolded.contains(&goal.predicate) && context.unfolding < MAX_UNFOLDING {
            let unfolding = context.unfolding + 1;
            return self.resolve(
                goal,
                procedure,
                Context {
                    unfolding,
                    ..context
                },
                state,
            );
        }
        let term = state.compound(goal.predicate.name, &goal.args)?;
        let call = Call {
            scope: procedure.scope,
            pattern: state.pattern(term.view()),
        };
        let table = self.table;
        let covers = |node: &usize| {
            let known = table.nodes.get(*node).map(|node| &node.call);
            known.is_some_and(|it| {
                it.scope == call.scope && it.pattern.covers(&call.pattern, &table.skeleton)
            })
        };
        let route = table
            .routes
            .get(&call)
            .copied()
            .filter(|&node| node != ROOT);
        let Some(node) = route.filter(covers) else {
            self.outcome.gaps.push(Gap::Call(call));
            return Ok(Vec::new());
        };
        self.conclude(
            Relation::calls(node),
            &table.nodes[node].call.pattern.term,
            &term,
            &state,
        )?;
        self.answers(node, goal, &state)
    }

    fn answers(&mut self, node: usize, goal: &Goal<'a>, state: &State<'a>) -> Successes<'a> {
        let entry = &self.table.nodes[node];
        let mut state = state.clone();
        // The pattern covers the goal, so this binds none but the pattern's own variables.
        let width = entry.call.pattern.kinds.len();
        let pattern = state.rename(entry.call.pattern.term.view(), repeat_n(Kind::Fresh, width));
        self.unify(&mut state, &goal.args, &pattern.args().collect::<Vec<_>>())?;
        let (parts, mut successes) = (variables(pattern), Vec::new());
        for (index, answer) in entry.answers.iter().enumerate() {
            let mut state = self.fork(&state)?;
            let tuple = state.rename(answer.term.view(), answer.kinds.iter().copied());
            if self.unify(&mut state, &parts, &tuple.args().collect::<Vec<_>>())? {
                let (relation, vars) = (Relation::answer(node, index), variables(tuple));
                state.record(Claim::Answer(relation), &vars)?;
                let dependencies = self.table.dependencies.get(&relation).into_iter().flatten();
                state
                    .dependencies
                    .extend(dependencies.map(|it| it.on(&vars)));
                successes.push(state);
            }
        }
        Ok(successes)
    }

    /// Tries each clause. A cut removes no path, but a later clause knows that it was not reached.
    fn resolve(
        &mut self,
        goal: &Goal<'a>,
        procedure: Procedure<'a>,
        context: Context<'a>,
        mut state: State<'a>,
    ) -> Successes<'a> {
        let mut successes = Vec::new();
        for (index, clause) in procedure.clauses.iter().enumerate() {
            let context = Context {
                scope: procedure.scope,
                clause: Some(clause),
                ..context
            };
            let Some((body, mut entered)) = self.enter(goal, clause, &state)? else {
                continue;
            };
            if !entered.apply_exclusions()? {
                continue;
            }
            let goals = conjuncts(body);
            if let Some(cut) = first_cut(&goals)
                .filter(|_| procedure.is_fixed && index + 1 < procedure.clauses.len())
            {
                let exclusions =
                    self.exclusions(&goal.args, &state, &goals[..cut], context.scope, &entered)?;
                Exclusion::add(exclusions, &mut state);
            }
            successes.extend(self.solve(body, context, entered)?);
        }
        Ok(successes)
    }

    /// The clause's body, and the state once its head has unified with the goal.
    pub fn enter(
        &mut self,
        goal: &Goal<'a>,
        clause: &'a Clause,
        state: &State<'a>,
    ) -> Result<Option<(Ref<'a>, State<'a>)>, Obstacle> {
        let mut state = self.fork(state)?;
        let whole = clause.term.view();
        let renamed = state.rename(whole, repeat_n(Kind::Fresh, whole.var_bound() as usize));
        let head: Vec<_> = renamed.part(clause.head()).args().collect();
        let unifies = self.unify(&mut state, &goal.args, &head)?;
        Ok(unifies.then(|| (renamed.part(clause.body_term()), state)))
    }

    fn exit(&mut self, state: &State<'a>) -> Result<(), Obstacle> {
        let tuple = state.compound(Atom::COMMA, &self.head)?;
        let pattern = state.pattern(tuple.view());
        let (node, table) = (self.node, self.table);
        let answers = &table.nodes[node].answers;
        let covers = |answer: &Pattern| answer.covers(&pattern, &table.skeleton);
        let Some(index) = answers.iter().position(covers) else {
            self.outcome.gaps.push(Gap::Answer(pattern));
            return Ok(());
        };
        let relation = Relation::answer(node, index);
        let args = self.conclude(relation, &answers[index].term, &tuple, state)?;
        let args: Vec<_> = args.into_iter().map(Ref::new).collect();
        for dependency in table.dependencies.get(&relation).into_iter().flatten() {
            self.spend(state.weight() + 4)?;
            if !state.implies(&dependency.on(&args))? {
                self.outcome
                    .gaps
                    .push(Gap::Dependency(relation, dependency.clone()));
            }
        }
        Ok(())
    }

    /// Ends a path at a term that the relation's pattern covers, and gives its arguments.
    fn conclude<'t>(
        &mut self,
        conclusion: Relation,
        pattern: &FlatTerm,
        term: &'t FlatTerm,
        state: &State<'a>,
    ) -> Result<Vec<Term<'t>>, Obstacle> {
        let args = bindings(pattern.view(), term.view()).ok_or(Obstacle::UnknownGoal)?;
        let rule = Implication {
            node: self.node,
            head: self
                .head
                .iter()
                .map(|&var| state.resolve(var))
                .collect::<Result<_, _>>()?,
            facts: state
                .facts
                .iter()
                .map(|fact| state.restate(fact))
                .collect::<Result<_, _>>()?,
            conclusion,
            args: args.iter().map(|arg| arg.to_flat()).collect(),
            location: self.location(),
        };
        let terms = rule
            .facts
            .iter()
            .flat_map(|fact| &fact.terms)
            .chain(&rule.args);
        self.spend(terms.map(|term| term.view().size() + 4).sum())?;
        self.outcome.rules.push(rule);
        Ok(args)
    }

    pub fn unify(
        &mut self,
        state: &mut State<'a>,
        left: &[Ref<'a>],
        right: &[Ref<'a>],
    ) -> Result<bool, Obstacle> {
        let result = state.unify(left, right)?;
        self.outcome.failed_occurs_check |= result == Unified::Cyclic;
        Ok(result == Unified::Yes)
    }

    pub fn fork(&mut self, state: &State<'a>) -> Result<State<'a>, Obstacle> {
        self.spend(state.weight() + 4)?;
        Ok(state.clone())
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Obstacle> {
        self.outcome.work += work;
        if !self.budget.charge(FUEL_PER_STEP * work) || self.budget.is_late() {
            return Err(Obstacle::OutOfTime);
        }
        (self.outcome.work <= MAX_WORK)
            .then_some(())
            .ok_or(Obstacle::TooManyPaths)
    }

    pub fn location(&self) -> Option<Location> {
        self.site.and_then(|(clause, goal)| clause.locate(goal))
    }
}

/// The variables of a term in which they are numbered by first occurrence.
fn variables(term: Ref) -> Vec<Ref> {
    let mut found = Vec::new();
    for (position, symbol) in term.term.symbols().iter().enumerate() {
        if *symbol == Symbol::Var(found.len() as u32) {
            found.push(term.part(term.term.at(position)));
        }
    }
    found
}

pub fn first_cut(goals: &[Ref]) -> Option<usize> {
    goals
        .iter()
        .position(|goal| goal.term.as_atom() == Some(Atom::CUT))
}

/// The goals of a conjunction, however it is bracketed.
pub fn conjuncts(body: Ref) -> Vec<Ref> {
    let (mut goals, mut pending) = (Vec::new(), vec![body.term]);
    while let Some(next) = pending.pop() {
        match next.split(Atom::COMMA) {
            Some([left, right]) => pending.extend([right, left]),
            None => goals.push(body.part(next)),
        }
    }
    goals
}
