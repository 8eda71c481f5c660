//! A slow and plain Prolog, to check the machine and the analyses against.
//!
//! It knows the control constructs, `call/1`, `once/1`, `findall/3`, unification, identity, a few
//! type tests and small-integer arithmetic. It always applies the occurs check.

use std::rc::Rc;

use crate::program::Program;
use crate::term::{Atom, Builder, FlatTerm, Indicator, Symbol, Term};

/// Terms deeper or larger than this end the run, so that recursion over them is safe.
const LARGEST: usize = 1500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Exhausted,
    OutOfSteps,
    /// A term grew too large to follow.
    TooLarge,
    /// An unknown predicate, or a wrong argument of a built-in.
    Error,
}

#[derive(Debug)]
pub struct Run {
    /// The instances of the query, with variables numbered by first occurrence.
    pub answers: Vec<FlatTerm>,
    pub end: End,
    /// Whether the occurs check ever made a unification fail.
    pub occurs_check_failed: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Var(usize),
    Int(i64),
    Compound(Atom, Rc<[Value]>),
}

#[derive(Clone)]
enum Task {
    /// A goal, and the number of choices that its cut keeps.
    Prove(Value, usize),
    CutTo(usize),
    Disarm(usize),
    /// Puts a copy in the newest bag, and fails.
    Collect(Value),
    /// Unifies with the newest bag.
    Deliver(Value),
    Clause(Value, usize),
}

/// A list of tasks: its first link in `Solver::links`, or none.
type Agenda = Option<usize>;

struct Solver<'a> {
    program: &'a Program,
    bindings: Vec<Option<Value>>,
    trail: Vec<usize>,
    links: Vec<(Task, Agenda)>,
    /// What to do instead, unless it is disarmed, and the trail's length.
    choices: Vec<(Option<Agenda>, usize)>,
    bags: Vec<Vec<FlatTerm>>,
    occurs_check_failed: bool,
}

/// Runs a query for at most `steps` steps.
pub fn solve(program: &Program, query: Term, steps: usize) -> Run {
    let mut solver = Solver {
        program,
        bindings: Vec::new(),
        trail: Vec::new(),
        links: Vec::new(),
        choices: Vec::new(),
        bags: Vec::new(),
        occurs_check_failed: false,
    };
    let mut answers = Vec::new();
    let end = solver
        .search(query, steps, &mut answers)
        .unwrap_or_else(|end| end);
    Run {
        answers,
        end,
        occurs_check_failed: solver.occurs_check_failed,
    }
}

fn constant(name: Atom) -> Value {
    Value::Compound(name, Rc::new([]))
}

impl Solver<'_> {
    fn search(
        &mut self,
        query: Term,
        steps: usize,
        answers: &mut Vec<FlatTerm>,
    ) -> Result<End, End> {
        let query = self.fresh(query);
        let mut agenda = self.then([Task::Prove(query.clone(), 0)], None);
        for _ in 0..steps {
            let mut next = match agenda {
                Some(link) => self.step(self.links[link].0.clone(), self.links[link].1)?,
                None => {
                    answers.push(self.flatten(&query)?);
                    None
                }
            };
            while next.is_none() {
                let Some((instead, trail)) = self.choices.pop() else {
                    return Ok(End::Exhausted);
                };
                self.trail
                    .drain(trail..)
                    .for_each(|var| self.bindings[var] = None);
                next = instead;
            }
            agenda = next.flatten();
        }
        Ok(End::OutOfSteps)
    }

    fn then<const N: usize>(&mut self, tasks: [Task; N], rest: Agenda) -> Agenda {
        tasks.into_iter().rev().fold(rest, |rest, task| {
            self.links.push((task, rest));
            Some(self.links.len() - 1)
        })
    }

    fn or_else(&mut self, task: Task, rest: Agenda) {
        let instead = self.then([task], rest);
        self.choices.push((Some(instead), self.trail.len()));
    }

    /// What is left to do after a task, or none if it fails.
    fn step(&mut self, task: Task, rest: Agenda) -> Result<Option<Agenda>, End> {
        match task {
            Task::Prove(goal, cut) => return self.prove(goal, cut, rest),
            Task::CutTo(count) => self.choices.truncate(count),
            Task::Disarm(choice) => self.choices[choice].0 = None,
            Task::Collect(template) => {
                let copy = self.flatten(&template)?;
                self.bags.last_mut().unwrap().push(copy);
                return Ok(None);
            }
            Task::Deliver(result) => {
                let items: Vec<_> = self
                    .bags
                    .pop()
                    .unwrap()
                    .iter()
                    .map(|item| self.fresh(item.view()))
                    .collect();
                let cons = |tail, item| Value::Compound(Atom::DOT, Rc::new([item, tail]));
                let list = (items.len() < LARGEST)
                    .then(|| items.into_iter().rev().fold(constant(Atom::NIL), cons));
                return Ok(self
                    .unify(&result, &list.ok_or(End::TooLarge)?)?
                    .then_some(rest));
            }
            Task::Clause(goal, number) => {
                let Value::Compound(name, args) = &goal else {
                    unreachable!()
                };
                let predicate = self
                    .program
                    .get(Indicator::new(*name, args.len() as u32))
                    .ok_or(End::Error)?;
                let Some(clause) = predicate.clauses.get(number) else {
                    return Ok(None);
                };
                let cut = self.choices.len();
                self.or_else(Task::Clause(goal.clone(), number + 1), rest);
                let base = self.new_vars(clause.term.view());
                let body = Task::Prove(instance(clause.body_term(), base), cut);
                return Ok(self
                    .unify(&goal, &instance(clause.head(), base))?
                    .then(|| self.then([body], rest)));
            }
        }
        Ok(Some(rest))
    }

    fn prove(&mut self, goal: Value, cut: usize, rest: Agenda) -> Result<Option<Agenda>, End> {
        let goal = self.resolve(&goal);
        let Value::Compound(name, args) = &goal else {
            return Err(End::Error);
        };
        let (level, yes, no) = (
            self.choices.len(),
            constant(Atom::TRUE),
            constant(Atom::FAIL),
        );
        let prove = |goal: &Value| Task::Prove(goal.clone(), cut);
        let mut condition = |arrow: Atom, test: &Value, then: &Value, otherwise: &Value| {
            self.or_else(prove(otherwise), rest);
            let commit = if arrow == Atom::ARROW {
                Task::CutTo(level)
            } else {
                Task::Disarm(level)
            };
            self.then(
                [Task::Prove(test.clone(), level + 1), commit, prove(then)],
                rest,
            )
        };
        Ok(Some(match (name.as_str(), &args[..]) {
            (
                ";",
                [
                    Value::Compound(arrow @ (Atom::ARROW | Atom::SOFT_ARROW), parts),
                    otherwise,
                ],
            ) => condition(*arrow, &parts[0], &parts[1], otherwise),
            ("->" | "*->", [test, then]) => condition(*name, test, then, &no),
            ("\\+" | "not", [test]) => condition(Atom::ARROW, test, &no, &yes),
            ("once", [test]) => condition(Atom::ARROW, test, &yes, &no),
            (",", [first, second]) => self.then([prove(first), prove(second)], rest),
            (";", [first, second]) => {
                self.or_else(prove(second), rest);
                self.then([prove(first)], rest)
            }
            ("!", []) => self.then([Task::CutTo(cut)], rest),
            ("call", [inner]) => self.then([Task::Prove(inner.clone(), level)], rest),
            ("findall", [template, inner, result]) => {
                self.bags.push(Vec::new());
                self.or_else(Task::Deliver(result.clone()), rest);
                self.then(
                    [
                        Task::Prove(inner.clone(), level + 1),
                        Task::Collect(template.clone()),
                    ],
                    None,
                )
            }
            (name, args) => match self.builtin(name, args)? {
                Some(holds) => return Ok(holds.then_some(rest)),
                None => self.then([Task::Clause(goal.clone(), 0)], rest),
            },
        }))
    }

    fn builtin(&mut self, name: &str, args: &[Value]) -> Result<Option<bool>, End> {
        Ok(Some(match (name, args) {
            ("true", []) => true,
            ("fail" | "false", []) => false,
            ("=", [a, b]) => self.unify(a, b)?,
            ("\\=", [a, b]) => {
                let trail = self.trail.len();
                let unifies = self.unify(a, b)?;
                self.trail
                    .drain(trail..)
                    .for_each(|var| self.bindings[var] = None);
                !unifies
            }
            ("==" | "\\==", [a, b]) => {
                (self.expand(a, &mut 0)? == self.expand(b, &mut 0)?) == (name == "==")
            }
            ("var" | "nonvar", [a]) => matches!(self.resolve(a), Value::Var(_)) == (name == "var"),
            ("integer", [a]) => matches!(self.resolve(a), Value::Int(_)),
            ("atom", [a]) => matches!(self.resolve(a), Value::Compound(_, args) if args.is_empty()),
            ("is", [a, b]) => self.unify(a, &Value::Int(self.evaluate(b)?))?,
            ("<", [a, b]) => self.evaluate(a)? < self.evaluate(b)?,
            ("=<", [a, b]) => self.evaluate(a)? <= self.evaluate(b)?,
            (">", [a, b]) => self.evaluate(a)? > self.evaluate(b)?,
            (">=", [a, b]) => self.evaluate(a)? >= self.evaluate(b)?,
            ("=:=" | "=\\=", [a, b]) => (self.evaluate(a)? == self.evaluate(b)?) == (name == "=:="),
            _ => return Ok(None),
        }))
    }

    fn evaluate(&self, expression: &Value) -> Result<i64, End> {
        let (name, args) = match self.expand(expression, &mut 0)? {
            Value::Int(value) => return Ok(value),
            Value::Var(_) => return Err(End::Error),
            Value::Compound(name, args) => (name, args),
        };
        let values: Vec<_> = args
            .iter()
            .map(|arg| self.evaluate(arg))
            .collect::<Result<_, _>>()?;
        let result = match (name.as_str(), &values[..]) {
            ("+", &[a, b]) => a.checked_add(b),
            ("-", &[a, b]) => a.checked_sub(b),
            ("*", &[a, b]) => a.checked_mul(b),
            ("//", &[a, b]) if b != 0 => a.checked_div(b),
            ("mod", &[a, b]) if b > 0 => Some(a.rem_euclid(b)),
            ("-", &[a]) => a.checked_neg(),
            _ => return Err(End::Error),
        };
        result.ok_or(End::TooLarge)
    }

    fn unify(&mut self, a: &Value, b: &Value) -> Result<bool, End> {
        let (mut pairs, mut size) = (vec![(a.clone(), b.clone())], 0);
        while let Some((a, b)) = pairs.pop() {
            match (self.resolve(&a), self.resolve(&b)) {
                (Value::Var(a), Value::Var(b)) if a == b => {}
                (Value::Var(var), value) | (value, Value::Var(var)) => {
                    if occurs(var, &self.expand(&value, &mut 0)?) {
                        self.occurs_check_failed = true;
                        return Ok(false);
                    }
                    self.bindings[var] = Some(value);
                    self.trail.push(var);
                }
                (Value::Compound(f, xs), Value::Compound(g, ys))
                    if f == g && xs.len() == ys.len() =>
                {
                    size += 1;
                    pairs.extend(xs.iter().cloned().zip(ys.iter().cloned()));
                }
                (Value::Int(a), Value::Int(b)) if a == b => {}
                _ => return Ok(false),
            }
            if size > LARGEST {
                return Err(End::TooLarge);
            }
        }
        Ok(true)
    }

    fn resolve(&self, value: &Value) -> Value {
        let mut value = value;
        while let Value::Var(var) = value
            && let Some(bound) = &self.bindings[*var]
        {
            value = bound;
        }
        value.clone()
    }

    /// A value with all bindings applied.
    fn expand(&self, value: &Value, size: &mut usize) -> Result<Value, End> {
        *size += 1;
        match self.resolve(value) {
            _ if *size > LARGEST => Err(End::TooLarge),
            Value::Compound(name, args) => Ok(Value::Compound(
                name,
                args.iter()
                    .map(|arg| self.expand(arg, size))
                    .collect::<Result<_, _>>()?,
            )),
            leaf => Ok(leaf),
        }
    }

    fn flatten(&self, value: &Value) -> Result<FlatTerm, End> {
        let (mut builder, mut pending) = (Builder::new(), vec![self.expand(value, &mut 0)?]);
        while let Some(value) = pending.pop() {
            match value {
                Value::Var(var) => builder.leaf(Symbol::Var(var as u32)),
                Value::Int(value) => builder.leaf(Symbol::Int(value)),
                Value::Compound(name, args) => {
                    builder.open(name, args.len() as u32);
                    pending.extend(args.iter().rev().cloned());
                }
            }
        }
        Ok(builder.finish().view().canonical())
    }

    /// Makes room for the variables of a term, and returns the number of the first.
    fn new_vars(&mut self, term: Term) -> usize {
        let base = self.bindings.len();
        self.bindings.resize(base + term.var_bound() as usize, None);
        base
    }

    fn fresh(&mut self, term: Term) -> Value {
        instance(term, self.new_vars(term))
    }
}

fn instance(term: Term, base: usize) -> Value {
    match (term.root(), term.indicator()) {
        (Symbol::Var(var), _) => Value::Var(base + *var as usize),
        (_, Some(functor)) => Value::Compound(
            functor.name,
            term.args().map(|arg| instance(arg, base)).collect(),
        ),
        _ => Value::Int(term.as_int().expect("only small integers are supported")),
    }
}

fn occurs(var: usize, value: &Value) -> bool {
    match value {
        Value::Compound(_, args) => args.iter().any(|arg| occurs(var, arg)),
        other => *other == Value::Var(var),
    }
}
