//! What each call means, by the machine's own rule and with its clauses as they are now.

use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::analysis::fuel::Fuel;
use crate::analysis::oracle::{self, Computed};
use crate::loops::Aim;
use crate::machine::{Machine, Scope, Unknown};
use crate::program::{Clause, Record};
use crate::syntax::parse;
use crate::term::{Atom, Builder, FlatTerm, Indicator, Term, atom};

/// The fuel for fetching a clause.
const CLAUSE: usize = 30;

/// A predicate, and whose it is.
pub type Callee = (Indicator, Scope);

/// A piece of outside state that a loop changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Facts(Indicator),
    Global(Atom),
    Counter(Atom),
}

pub struct Rule {
    pub head: FlatTerm,
    pub body: Option<FlatTerm>,
    pub variables: usize,
}

pub struct Definition {
    pub callee: Callee,
    pub rules: Vec<Rule>,
}

#[derive(Clone)]
pub enum Meaning {
    Rules(Rc<Definition>),
    /// Facts that change, by the position of their key.
    Stored(usize),
    Builtin(&'static Record),
    /// One of the goals that only the models call.
    Primitive,
}

/// The program, and the terms on which it is run.
pub struct Database<'a> {
    pub machine: &'a mut Machine,
    pub fuel: &'a Fuel<'a>,
    pub aim: Aim,
    /// How many recursive calls that get no smaller are followed before a lemma is asked.
    pub unfoldings: u32,
    keys: Vec<Key>,
    /// A key for want of which a run gave up.
    pub missing: Option<Key>,
    /// A run clears it at a cut, a condition, an all-solutions call, or a test that may go either way.
    pub is_exact: bool,
    pub(super) store: Option<FlatTerm>,
    meanings: FxHashMap<Callee, Option<Meaning>>,
}

/// Each line is a clause. They are read when they are first needed.
static MODELS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let lines = include_str!("models.pl").lines();
    lines
        .filter_map(|line| line.strip_suffix('.'))
        .filter(|line| !line.starts_with('%'))
        .collect()
});

impl<'a> Database<'a> {
    pub fn new(machine: &'a mut Machine, aim: Aim, fuel: &'a Fuel<'a>) -> Database<'a> {
        Database {
            machine,
            fuel,
            aim,
            unfoldings: 0,
            keys: Vec::new(),
            missing: None,
            is_exact: true,
            store: None,
            meanings: FxHashMap::default(),
        }
    }

    /// What may change. A run gives up at a change to anything else.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    pub fn set_keys(&mut self, keys: &[Key]) {
        if keys != self.keys {
            (self.keys, self.store) = (keys.to_vec(), None);
            self.meanings.clear();
        }
    }

    /// The answers of a pure built-in, unless it raises an error. The oracle knows no flag `iso`.
    pub fn compute(&self, goal: &FlatTerm) -> Option<Vec<FlatTerm>> {
        let flags = Some(self.machine.program_of(Vec::new())).filter(|it| !it.iso)?;
        let computed = oracle::compute(goal, &flags);
        self.fuel.spend(oracle::work(&computed))?;
        match computed? {
            Computed::Answers(answers) => Some(answers),
            Computed::Error => None,
        }
    }

    /// `None` if the call is an error, or is tabled.
    pub fn meaning(&mut self, called: Callee) -> Option<Meaning> {
        if let Some(known) = self.meanings.get(&called) {
            return known.clone();
        }
        let meaning = self.look_up(called);
        self.meanings.insert(called, meaning.clone());
        meaning
    }

    /// Whether a built-in may do something else here than in the standard, which the semantics follows.
    fn is_changed_by_dialect(&self, called: Indicator) -> bool {
        let has_hook = || {
            self.machine
                .find_own(Indicator::new(atom!("portray"), 1))
                .is_some()
        };
        self.machine.is_swi()
            && match called.name.as_str() {
                "atom" | "callable" | "functor" => true,
                "print" | "format" | "write_term" => has_hook(),
                _ => false,
            }
    }

    fn look_up(&mut self, (called, scope): Callee) -> Option<Meaning> {
        let id = self.machine.resolve(called, scope);
        let procedure = id.map(|id| self.machine.procedure(id));
        let owner = procedure.map_or(scope, |it| it.scope);
        if owner == Scope::Library && self.is_changed_by_dialect(called) {
            return None;
        }
        let defined = |scope, rules| {
            Some(Meaning::Rules(Rc::new(Definition {
                callee: (called, scope),
                rules,
            })))
        };
        if scope == Scope::Library || owner == Scope::Library {
            // In the library these are compiled in place, and so see its own predicates.
            let is_inlined = matches!(
                called.name.as_str(),
                "findall" | "forall" | "once" | "ignore" | "not"
            );
            (scope == Scope::User || !is_inlined).then_some(())?;
            let model = model(called);
            if !model.is_empty() {
                return defined(Scope::Library, model);
            }
            if called.name.as_str().starts_with("$$") {
                return Some(Meaning::Primitive);
            }
        }
        let Some((id, procedure)) = id.zip(procedure) else {
            return defined(scope, Vec::new())
                .filter(|_| self.machine.flags.unknown == Unknown::Fail);
        };
        if let Some(record) = procedure.builtin() {
            return Some(Meaning::Builtin(record));
        }
        (!procedure.tabled).then_some(())?;
        let key = self.keys.iter().position(|it| *it == Key::Facts(called));
        if let (Some(key), Scope::User) = (key, owner) {
            return Some(Meaning::Stored(key));
        }
        self.fuel.spend(CLAUSE * procedure.clause_count())?;
        let clauses = self.machine.first_clauses(
            id,
            usize::MAX,
            self.fuel.left() / (1 + procedure.clause_count()),
        )?;
        self.fuel
            .spend(clauses.iter().map(|it| it.term.symbols().len()).sum())?;
        defined(owner, clauses.iter().map(|it| Rule::new(it)).collect())
    }
}

fn model(called: Indicator) -> Vec<Rule> {
    let name = called.name.as_str();
    let head = |line: &&&str| {
        line.split(['(', ' '])
            .next()
            .is_some_and(|it| it.trim_matches('\'') == name)
    };
    let clauses = MODELS
        .iter()
        .filter(head)
        .flat_map(|line| parse(line))
        .map(Clause::bare);
    clauses
        .filter(|it| it.indicator() == called)
        .map(|it| Rule::new(&it))
        .collect()
}

impl Rule {
    fn new(clause: &Clause) -> Rule {
        Rule {
            head: clause.head().to_flat(),
            body: (!clause.is_fact()).then(|| with_calls(clause.body_term())),
            variables: clause.term.view().var_bound() as usize,
        }
    }
}

pub fn is_connective(name: Atom, arity: usize) -> bool {
    arity == 2
        && [
            Atom::COMMA,
            Atom::SEMICOLON,
            Atom::BAR,
            Atom::ARROW,
            Atom::SOFT_ARROW,
        ]
        .contains(&name)
}

/// A body in which each variable that is a goal stands in `call/1`.
pub fn with_calls(body: Term) -> FlatTerm {
    let (mut builder, mut pending) = (Builder::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        match goal.indicator() {
            Some(Indicator { name, arity })
                if is_connective(name, arity as usize) || (name, arity) == (Atom::NOT, 1) =>
            {
                builder.open(name, arity);
                pending.extend(goal.args().collect::<Vec<_>>().into_iter().rev());
            }
            Some(_) => builder.term(goal),
            None => {
                builder.open(Atom::CALL, 1);
                builder.term(goal);
            }
        }
    }
    builder.finish()
}
