//! The outside state that a loop changes, as one more term: a tuple with a list of ground facts for
//! each such predicate, and the ground value of each global variable or counter.

use super::database::Key;
use super::interpreter::{Context, Interpreter, Next, Task, Tasks};
use super::kind::{Axis, Kind};
use super::terms::{Id, Node, Step, Stuck};
use super::unify::Truth;
use crate::builtins::Globals;
use crate::machine::Scope;
use crate::term::{Atom, Builder, FlatTerm, Indicator, Symbol, atom};

/// What comes after so many facts is hidden.
const MAX_FACTS: usize = 40;
/// Of a fact or a value.
const MAX_SYMBOLS: usize = 200;

impl Interpreter<'_, '_> {
    pub fn initial_store(&mut self) -> Step<Id> {
        if self.database.store.is_none() {
            self.database.store = self.read_store();
        }
        let store = self.database.store.as_ref().ok_or(Stuck::Unknown)?;
        self.terms.import_snapshot(store.view())
    }

    fn read_store(&mut self) -> Option<FlatTerm> {
        let (keys, mut builder) = (self.database.keys().to_vec(), Builder::new());
        let machine = &mut *self.database.machine;
        builder.open(Atom::NIL, keys.len() as u32);
        for key in keys {
            let value = match key {
                Key::Facts(predicate) => {
                    let id = machine.find_own(predicate)?;
                    let count = machine.procedure(id).clause_count();
                    for clause in machine.first_clauses(id, MAX_FACTS, MAX_SYMBOLS)? {
                        builder.open(Atom::DOT, 2);
                        builder.term(clause.is_fact().then(|| clause.head())?);
                    }
                    builder.leaf(Symbol::Atom(if count > MAX_FACTS {
                        atom!("...")
                    } else {
                        Atom::NIL
                    }));
                    continue;
                }
                Key::Global(name) => Globals::value(machine, name)?,
                Key::Counter(name) => Globals::counter(machine, name)?,
            };
            let value = machine.terms().snapshot(value, MAX_SYMBOLS);
            builder.term(value.whole.then(|| value.term.view())?);
        }
        Some(builder.finish()).filter(|it| it.view().is_ground())
    }

    /// The position of a key in the store.
    fn position(&mut self, key: Key) -> Step<usize> {
        let position = self.database.keys().iter().position(|it| *it == key);
        if position.is_none() {
            self.database.missing = Some(key);
        }
        position.ok_or(Stuck::Unknown)
    }

    fn stored(&self, key: usize) -> Step<Id> {
        let (_, values) = self
            .terms
            .callable(self.terms.world.store)
            .ok_or(Stuck::Unknown)?;
        values.get(key).copied().ok_or(Stuck::Unknown)
    }

    fn set_stored(&mut self, key: usize, value: Id) -> Step<Truth> {
        let (_, values) = self
            .terms
            .callable(self.terms.world.store)
            .ok_or(Stuck::Unknown)?;
        let mut values = values.to_vec();
        *values.get_mut(key).ok_or(Stuck::Unknown)? = value;
        self.terms.world_mut().store = self.terms.tuple(&values);
        Ok(Truth::Yes)
    }

    pub fn stored_facts(
        &mut self,
        key: usize,
        goal: Id,
        context: Context,
        rest: Tasks,
    ) -> Step<Next> {
        let facts = self.stored(key)?;
        let goal = self.terms.compound(atom!("$$among"), &[facts, goal]);
        self.call(
            goal,
            Context {
                scope: Scope::Library,
                ..context
            },
            rest,
        )
    }

    /// A built-in that reads or changes outside state.
    pub fn change(&mut self, name: &str, args: &[Id], rest: Tasks) -> Step<Next> {
        let truth = match (name, args) {
            ("assert" | "asserta" | "assertz", &[fact]) => {
                let (key, fact) = (self.dynamic(fact)?, self.frozen(fact)?);
                let facts = self.stored(key)?;
                let (links, end) = self.terms.spine(facts, Axis::LIST)?;
                let facts = match self.terms.node(end) {
                    _ if name == "asserta" => self.terms.list(&[fact], facts),
                    Node::Unknown(Kind::Hidden) => {
                        let end = self.terms.some(&Kind::Hidden);
                        self.rebuilt(&links, end)
                    }
                    Node::Constant(Symbol::Atom(Atom::NIL)) => {
                        let end = self.terms.list(&[fact], end);
                        self.rebuilt(&links, end)
                    }
                    _ => return Err(Stuck::Unknown),
                };
                self.set_stored(key, facts)?
            }
            ("retract", &[clause]) => {
                let clause = self.terms.view(clause)?;
                let goal = match self.terms.callable(clause) {
                    // As `retractall/1` calls it.
                    Some((Atom::NECK, parts)) if parts.len() == 2 => {
                        let (body, fact) = (
                            self.terms.view(parts[1])?,
                            self.terms.compound(Atom::TRUE, &[]),
                        );
                        let is_fact = self.terms.unify(body, fact)? == Truth::Yes;
                        is_fact.then_some(parts[0]).ok_or(Stuck::Unknown)?
                    }
                    _ => clause,
                };
                let key = self.dynamic(goal)?;
                return self.retract(key, goal, self.stored(key)?, rest);
            }
            ("$make_dynamic", &[head]) => self.dynamic(head).map(|_| Truth::Yes)?,
            ("nb_getval" | "b_getval" | "nb_setval" | "get_flag" | "set_flag", &[key, value]) => {
                let key = self.terms.view(key)?;
                let &Node::Constant(Symbol::Atom(key)) = self.terms.node(key) else {
                    return Err(Stuck::Unknown);
                };
                let is_counter = name.ends_with("flag");
                let key = self.position(if is_counter {
                    Key::Counter(key)
                } else {
                    Key::Global(key)
                })?;
                if name.contains("set") {
                    let value = self.frozen(value)?;
                    self.set_stored(key, value)?
                } else {
                    self.terms.unify(value, self.stored(key)?)?
                }
            }
            _ => return Err(Stuck::Unknown),
        };
        Ok(Next::Go(truth, rest))
    }

    /// The position of the key of a fact's predicate, which must be dynamic already.
    fn dynamic(&mut self, fact: Id) -> Step<usize> {
        let fact = self.terms.view(fact)?;
        let (name, args) = self.terms.callable(fact).ok_or(Stuck::Unknown)?;
        let (predicate, machine) = (
            Indicator::new(name, args.len() as u32),
            &self.database.machine,
        );
        let procedure = machine.find_own(predicate).map(|id| machine.procedure(id));
        let is_plain = ![Atom::NECK, Atom::COLON].contains(&name);
        match procedure.is_some_and(|it| it.dynamic && !it.tabled) && is_plain {
            true => self.position(Key::Facts(predicate)),
            false => Err(Stuck::Unknown),
        }
    }

    fn frozen(&mut self, term: Id) -> Step<Id> {
        match self.terms.contents(term)?.is_ground() {
            true => self.terms.copy(term),
            false => Err(Stuck::Unknown),
        }
    }

    /// The same links of a list around another end.
    fn rebuilt(&mut self, links: &[Id], end: Id) -> Id {
        (links.iter()).rfold(end, |rest, &link| match self.terms.node(link).clone() {
            Node::Run(link, count, _) => self.terms.add(Node::Run(link, count, rest)),
            Node::Compound(_, args) => self.terms.list(&args[..1], rest),
            _ => rest,
        })
    }

    pub fn retract(&mut self, key: usize, goal: Id, facts: Id, rest: Tasks) -> Step<Next> {
        let (_, parts) = self
            .terms
            .callable(self.terms.peek(facts))
            .ok_or(Stuck::Unknown)?;
        let &[fact, facts] = &*parts else {
            return Ok(Next::Go(Truth::No, rest));
        };
        let first = self.sequence([Task::Unify(goal, fact), Task::Erase { key, fact }], rest);
        Ok(Next::Choose(vec![
            first,
            self.before(Task::Retract { key, goal, facts }, rest),
        ]))
    }

    /// A fact is known by its node. One that is gone already is retracted all the same.
    pub fn erase(&mut self, key: usize, fact: Id) -> Step<Truth> {
        let (mut links, end) = self.terms.spine(self.stored(key)?, Axis::LIST)?;
        let holds = |it: &Id| {
            self.terms
                .callable(*it)
                .is_some_and(|(_, parts)| parts[0] == fact)
        };
        // A variable of a pattern may stand for several equal facts.
        if links.iter().filter(|it| holds(it)).count() > 1 {
            return Err(Stuck::Unknown);
        }
        links.retain(|it| !holds(it));
        let facts = self.rebuilt(&links, end);
        self.set_stored(key, facts)
    }
}
