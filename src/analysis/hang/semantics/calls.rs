//! Control constructs, and calls of predicates that have clauses.

use std::rc::Rc;

use super::database::{Callee, Definition, Meaning, Rule, is_connective};
use super::interpreter::{Context, Interpreter, Next, Task, Tasks};
use super::terms::{Id, Node, Step, Stuck};
use super::unify::Truth;
use crate::machine::{Floundering, Scope};
use crate::term::{Atom, Indicator, Symbol, Term};

/// A recursion on terms that get smaller is followed this deep.
const MAX_LEVELS: u32 = 24;
/// All larger arguments count as equally large.
const MAX_SIZE: usize = 64;

/// A call whose clauses are being followed.
pub struct Caller {
    callee: Callee,
    parent: Option<usize>,
    sizes: Vec<usize>,
    /// How many of its ancestors are of its predicate, and how many of those calls got no smaller.
    levels: (u32, u32),
}

impl Interpreter<'_, '_> {
    pub fn call(&mut self, goal: Id, context: Context, rest: Tasks) -> Step<Next> {
        let goal = self.terms.view(goal)?;
        let (name, args) = self.terms.callable(goal).ok_or(Stuck::Unknown)?;
        let (call, fail) = (|goal| Task::Call(goal, context), Task::Test(Truth::No));
        let next = match (name, &*args) {
            (Atom::COMMA, &[first, second]) => self.sequence([call(first), call(second)], rest),
            (Atom::CUT, []) => {
                self.database.is_exact = false;
                self.before(Task::Cut(context.cut), rest)
            }
            (Atom::SEMICOLON | Atom::BAR, &[first, second]) => {
                let first = self.terms.view(first)?;
                return Ok(match self.terms.callable(first) {
                    Some((Atom::ARROW, parts)) if parts.len() == 2 => {
                        self.condition(parts[0], [call(parts[1]), call(second)], context, rest)
                    }
                    Some((Atom::SOFT_ARROW, _)) => return Err(Stuck::Unknown),
                    _ => Next::Choose([first, second].map(|it| self.before(call(it), rest)).into()),
                });
            }
            (Atom::ARROW, &[test, then]) => {
                return Ok(self.condition(test, [call(then), fail], context, rest));
            }
            (Atom::NOT, &[test]) => {
                if !matches!(
                    self.database.machine.flags.floundering,
                    Floundering::Warn | Floundering::Allow
                ) {
                    return Err(Stuck::Unknown);
                }
                self.check_body(test)?;
                return Ok(self.condition(test, [fail, Task::Test(Truth::Yes)], context, rest));
            }
            _ => return self.predicate(goal, name, &args, context, rest),
        };
        Ok(Next::Go(Truth::Yes, next))
    }

    fn condition(
        &mut self,
        test: Id,
        [then, otherwise]: [Task; 2],
        context: Context,
        rest: Tasks,
    ) -> Next {
        self.database.is_exact = false;
        let (level, cut) = (self.choices, self.choices + 1);
        let first = [
            Task::Call(test, Context { cut, ..context }),
            Task::Cut(level),
            then,
        ];
        Next::Choose(vec![
            self.sequence(first, rest),
            self.before(otherwise, rest),
        ])
    }

    /// `call/N`, with the predicates of a scope.
    pub fn apply(
        &mut self,
        closure: Id,
        extra: &[Id],
        scope: Scope,
        context: Context,
        rest: Tasks,
    ) -> Step<Tasks> {
        let closure = self.terms.view(closure)?;
        let (name, args) = self.terms.callable(closure).ok_or(Stuck::Unknown)?;
        // A qualified closure takes its arguments inside.
        (name != Atom::COLON).then_some(()).ok_or(Stuck::Unknown)?;
        let goal = self.terms.compound(name, &[&args, extra].concat());
        self.check_body(goal)?;
        let cut = self.choices;
        Ok(self.before(
            Task::Call(
                goal,
                Context {
                    scope,
                    cut,
                    ..context
                },
            ),
            rest,
        ))
    }

    /// Makes sure that each goal of a term is known when the term is called.
    fn check_body(&mut self, body: Id) -> Step<()> {
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            self.terms.spend(1)?;
            let goal = self.terms.view(goal)?;
            let (name, args) = self.terms.callable(goal).ok_or(Stuck::Unknown)?;
            if is_connective(name, args.len()) {
                pending.extend(&*args);
            }
        }
        Ok(())
    }

    fn predicate(
        &mut self,
        goal: Id,
        name: Atom,
        args: &[Id],
        context: Context,
        rest: Tasks,
    ) -> Step<Next> {
        let called = Indicator::new(name, args.len() as u32);
        let meaning = self.database.meaning((called, context.scope));
        let definition = match meaning.ok_or(Stuck::Unknown)? {
            Meaning::Rules(definition) => definition,
            Meaning::Stored(key) => return self.stored_facts(key, goal, context, rest),
            Meaning::Builtin(record) => return self.builtin(record, goal, args, context, rest),
            Meaning::Primitive => return self.primitive(name, args, context, rest),
        };
        if definition.rules.iter().all(|it| it.body.is_none()) {
            return self
                .alternatives(goal, &definition, None, rest)
                .map(Next::Choose);
        }
        let caller = self.caller(goal, definition.callee, context.caller)?;
        if caller.levels.0 <= MAX_LEVELS && caller.levels.1 <= self.database.unfoldings {
            return self
                .alternatives(goal, &definition, Some(caller), rest)
                .map(Next::Choose);
        }
        let store = self.terms.world.store;
        let call = self.terms.tuple(&[goal, store]);
        let lemma = self.lemmas.cover(&mut self.terms, definition.callee, call);
        let lemma = lemma.ok_or(Stuck::Unknown)?;
        self.terms.blur(&lemma.lost);
        let answers = lemma
            .answers
            .into_iter()
            .map(|it| Task::Apply(lemma.outputs, it));
        Ok(Next::Trust(
            lemma.promise,
            answers.map(|it| self.before(it, rest)).collect(),
        ))
    }

    /// The first step of the goal of a lemma.
    pub fn rules(
        &mut self,
        goal: Id,
        definition: &Rc<Definition>,
        rest: Tasks,
    ) -> Step<Vec<Tasks>> {
        let name = self
            .terms
            .callable(goal)
            .map(|(name, args)| Indicator::new(name, args.len() as u32));
        (name == Some(definition.callee.0))
            .then_some(())
            .ok_or(Stuck::Unknown)?;
        let caller = self.caller(goal, definition.callee, None)?;
        self.alternatives(goal, definition, Some(caller), rest)
    }

    fn caller(&self, goal: Id, callee: Callee, parent: Option<usize>) -> Step<Caller> {
        let args = self.terms.callable(goal).ok_or(Stuck::Unknown)?.1;
        let sizes: Vec<_> = args.iter().map(|&it| self.size(it)).collect();
        self.terms.spend(sizes.iter().sum::<usize>() / 2)?;
        let ancestors = std::iter::successors(parent, |&it| self.callers[it].parent);
        let kin = ancestors
            .map(|it| &self.callers[it])
            .find(|it| it.callee == callee);
        let levels = kin.map_or((0, 0), |kin| {
            let shrinks = sizes
                .iter()
                .zip(&kin.sizes)
                .any(|(now, before)| now < before);
            (kin.levels.0 + 1, kin.levels.1 + u32::from(!shrinks))
        });
        Ok(Caller {
            callee,
            parent,
            sizes,
            levels,
        })
    }

    fn size(&self, term: Id) -> usize {
        let (mut size, mut pending) = (0, vec![term]);
        while let Some(id) = pending.pop().filter(|_| size < MAX_SIZE) {
            size += 1;
            if let Node::Compound(_, args) = self.terms.node(self.terms.peek(id)) {
                pending.extend(args.iter().take(MAX_SIZE));
            }
        }
        size
    }

    /// One for each clause that may match.
    fn alternatives(
        &mut self,
        goal: Id,
        definition: &Rc<Definition>,
        caller: Option<Caller>,
        rest: Tasks,
    ) -> Step<Vec<Tasks>> {
        self.terms.spend(definition.rules.len())?;
        let args = self.terms.callable(goal).ok_or(Stuck::Unknown)?.1;
        let args: Vec<_> = args.iter().map(|&it| self.terms.peek(it)).collect();
        self.callers.extend(caller);
        let context = Context {
            scope: definition.callee.1,
            cut: self.choices,
            caller: self.callers.len().checked_sub(1),
        };
        let mut alternatives = Vec::new();
        for (index, rule) in definition.rules.iter().enumerate() {
            let mut pairs = args.iter().zip(rule.head.view().args());
            if !pairs.any(|(&arg, own)| clash(self.terms.node(arg), own)) {
                let task = Task::Rule(goal, definition.clone(), index, context);
                alternatives.push(self.before(task, rest));
            }
        }
        Ok(alternatives)
    }

    pub fn rule(&mut self, goal: Id, rule: &Rule, context: Context, rest: Tasks) -> Step<Next> {
        let mut values = vec![None; rule.variables];
        let truth = self.terms.unify_head(goal, rule.head.view(), &mut values)?;
        let Some(body) = rule.body.as_ref().filter(|_| truth != Truth::No) else {
            return Ok(Next::Go(truth, rest));
        };
        let body = self.terms.import(body.view(), &mut values)?;
        Ok(Next::Go(
            truth,
            self.before(Task::Call(body, context), rest),
        ))
    }
}

/// Whether the roots alone show that the two do not unify.
fn clash(node: &Node, term: Term) -> bool {
    match (node, term.root()) {
        (_, Symbol::Var(_) | Symbol::Back(_)) => false,
        (Node::Constant(own), other) => own != other,
        (Node::Compound(name, args), other) => {
            other.indicator() != Some(Indicator::new(*name, args.len() as u32))
        }
        _ => false,
    }
}
