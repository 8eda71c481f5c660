//! Built-in predicates on terms that hold unknown inputs.

use std::cmp::Ordering;
use std::sync::LazyLock;

use super::arithmetic::progress;
use super::explorer::{Explorer, Goal, Task};
use super::store::{Cell, Id, Input};
use super::{Obstacle, Stop};
use crate::analysis::{BuiltinClass, Scope};
use crate::program::{Program, load};
use crate::syntax::Source;
use crate::term::{Atom, Indicator, Symbol, atom};

/// Built-ins that behave as these clauses do.
pub static MODELS: LazyLock<Program> = LazyLock::new(|| {
    let text = r"
        X \= Y :- \+ X = Y.
        X \== Y :- \+ X == Y.
        repeat.
        repeat :- repeat.
        memberchk(X, [Y|Ys]) :- ( X = Y -> true ; memberchk(X, Ys) ).
        length(List, N) :- ( var(N) -> '$count'(List, N) ; '$sized'(List, N) ).
        '$count'([], 0).
        '$count'([_|Tail], N) :- '$count'(Tail, M), N is M + 1.
        '$sized'([], N) :- N =:= 0.
        '$sized'([_|Tail], N) :- N > 0, M is N - 1, '$sized'(Tail, M).
        '$from'(N, N).
        '$from'(Low, N) :- Next is Low + 1, '$from'(Next, N).
        ";
    load(Source::new("library(builtins)", None, text.into())).0
});

impl<'a> Explorer<'a> {
    pub(super) fn builtin(
        &mut self,
        goal: Goal<'a>,
        called: Indicator,
        class: BuiltinClass,
    ) -> Result<bool, Stop> {
        let args: Vec<Id> = self
            .store
            .callable(goal.term)
            .into_iter()
            .flat_map(|it| it.1)
            .collect();
        match (called.name.as_str(), &args[..]) {
            ("true" | "otherwise" | "nl", []) | ("write" | "writeq" | "writeln", [_]) => {}
            ("fail" | "false", []) => return Ok(false),
            ("throw", [_]) | ("halt", [] | [_]) => return self.raise(),
            ("=" | "unify_with_occurs_check", &[left, right]) => {
                return Ok(self.unify(left, right)?);
            }
            ("==", &[left, right]) => return Ok(self.identical(left, right)?),
            ("is", &[result, expression]) => return self.is(result, expression),
            (name, &[left, right]) if let Some(holds) = comparison(name) => {
                return self.compare(left, right, holds);
            }
            (name, &[term]) if let Some(holds) = self.has_type(name, term) => return Ok(holds),
            ("@<" | "@>" | "@=<" | "@>=", [_, _]) | ("ground" | "is_list", [_]) | ("tab", _) => {
                self.doubts += 1
            }
            // These can call goals, through `~@` and `portray/1`.
            ("format" | "print", _) => (self.doubts, self.incomplete) = (self.doubts + 1, true),
            (name, _) if name.starts_with("$must_be") || name == "must_be" => self.doubts += 1,
            ("call", [closure, extra @ ..]) => return self.apply(goal, *closure, extra),
            ("phrase", &[body, list, ref rest @ ..]) if self.is_non_terminal(body) => {
                let empty = self.store.compound(Atom::NIL, &[]);
                return self.apply(goal, body, &[list, *rest.first().unwrap_or(&empty)]);
            }
            ("^", [_, _]) => self.push(self.opaque(self.part(&goal, 1))),
            (":", &[module, _]) => {
                let is_system = self
                    .store
                    .callable(module)
                    .is_some_and(|it| it.0.name == Atom::SYSTEM);
                let scope = if is_system {
                    Scope::Library
                } else {
                    goal.scope
                };
                let inner = Goal {
                    scope,
                    literal: false,
                    ..self.part(&goal, 1)
                };
                self.push(self.opaque(inner));
            }
            ("findall" | "bagof" | "setof", &[_, _, list, ..]) => {
                self.condition(self.part(&goal, 1), Task::Discard, Task::Guess(list), true);
            }
            ("catch", &[_, ball, _]) => {
                self.may_catch = true;
                let waiting = self.next;
                self.push(self.opaque(self.part(&goal, 2)));
                self.offer(Task::Guess(ball), true);
                self.next = waiting;
                self.push(self.opaque(self.part(&goal, 0)));
            }
            ("between", &[low, high, value]) => self.between(goal, [low, high, value])?,
            ("=..", [_, _]) | ("arg", [_, _, _]) => self.guess(goal.term, self.step(), false)?,
            _ if class == BuiltinClass::Finite => {
                self.guess(goal.term, 0, grounds_arguments(called))?
            }
            _ => {
                return Err(Stop::GiveUp(
                    Obstacle::Unmodelled(called),
                    self.location(&goal),
                ));
            }
        }
        Ok(true)
    }

    /// An error ends the query for the inputs that come here. The others go on.
    pub(super) fn raise(&mut self) -> Result<bool, Stop> {
        if self.doubts == 0 && self.store.narrowings == 0 && !self.may_catch {
            return Err(Stop::Ends);
        }
        self.doubt_all_choices();
        Ok(false)
    }

    pub(super) fn not_callable(&mut self, goal: &Goal, term: Id) -> Result<bool, Stop> {
        match self.store.get(term).1 {
            Cell::Input(_) => Err(Stop::GiveUp(Obstacle::UnknownGoal, self.location(goal))),
            _ => self.raise(),
        }
    }

    /// Makes inputs of a term's variables, as new as the newest part that it already has.
    /// Unless they are sure to become ground, the tree no longer proves anything.
    pub(super) fn guess(
        &mut self,
        term: Id,
        mut stamp: u32,
        is_sure: bool,
    ) -> Result<(), Obstacle> {
        let mut unbound = Vec::new();
        self.store.walk(term, |store, id| match store.get(id).1 {
            Cell::Ordinary => unbound.push(id),
            _ => stamp = stamp.max(progress(store, id)),
        })?;
        self.doubts += 1;
        self.incomplete |= !is_sure && !unbound.is_empty();
        for var in unbound {
            self.store.set(
                var,
                Cell::Input(Input {
                    stamp,
                    quantity: None,
                }),
            );
        }
        Ok(())
    }

    fn apply(&mut self, goal: Goal<'a>, closure: Id, extra: &[Id]) -> Result<bool, Stop> {
        let Some((called, args)) = self.store.callable(closure) else {
            return self.not_callable(&goal, closure);
        };
        let args: Vec<Id> = args.chain(extra.iter().copied()).collect();
        let term = self.store.compound(called.name, &args);
        // A goal written out in the library means the library's predicate.
        let is_passed_in = !goal.literal || self.part(&goal, 0).written.as_var().is_some();
        let scope = if is_passed_in {
            Scope::User
        } else {
            goal.scope
        };
        self.push(self.opaque(Goal {
            term,
            scope,
            literal: false,
            ..goal
        }));
        Ok(true)
    }

    fn is_non_terminal(&self, body: Id) -> bool {
        let is_word = |name: Atom| name.as_str().starts_with(char::is_alphabetic);
        self.store
            .callable(body)
            .is_some_and(|it| is_word(it.0.name))
    }

    fn between(&mut self, goal: Goal<'a>, [low, high, value]: [Id; 3]) -> Result<(), Obstacle> {
        let is_open = matches!(self.store.get(value).1, Cell::Ordinary);
        match self.store.get(high).1 {
            Cell::Constant(Symbol::Atom(_)) if is_open => {
                let term = self.store.compound(atom!("$from"), &[low, value]);
                let (scope, literal) = (Scope::Library, false);
                self.push(Task::Solve(Goal {
                    term,
                    scope,
                    literal,
                    ..goal
                }));
                Ok(())
            }
            // An unknown limit might be `inf`.
            limit => self.guess(value, 0, matches!(limit, Cell::Constant(_))),
        }
    }

    /// An ordinary variable is identical to nothing else, but inputs may be.
    fn identical(&mut self, left: Id, right: Id) -> Result<bool, Obstacle> {
        let mark = self.store.mark();
        let unified = self.unify(left, right)?;
        let mut changes = self.store.changes(mark).iter();
        Ok(unified && changes.all(|(_, old)| matches!(old, Cell::Input(_))))
    }

    /// `None` if the name is no type test.
    fn has_type(&mut self, test: &str, term: Id) -> Option<bool> {
        let cell = self.store.get(term).1;
        let (is_atom, is_compound) = (
            matches!(cell, Cell::Constant(Symbol::Atom(_))),
            matches!(cell, Cell::Functor(_)),
        );
        let holds = match test {
            "var" => return Some(matches!(cell, Cell::Ordinary)),
            "nonvar" => return Some(!matches!(cell, Cell::Ordinary)),
            "atom" => is_atom,
            "compound" => is_compound,
            "callable" => is_atom || is_compound,
            "atomic" => matches!(cell, Cell::Constant(_)),
            "number" => matches!(cell, Cell::Constant(_)) && !is_atom,
            "integer" => matches!(cell, Cell::Constant(Symbol::Int(_) | Symbol::Big(_))),
            "float" => matches!(cell, Cell::Constant(Symbol::Float(_))),
            _ => return None,
        };
        let is_unknown = matches!(cell, Cell::Input(_));
        self.doubts += usize::from(is_unknown);
        Some(holds || is_unknown)
    }
}

fn comparison(name: &str) -> Option<fn(Ordering) -> bool> {
    Some(match name {
        "<" => Ordering::is_lt,
        ">" => Ordering::is_gt,
        "=<" => Ordering::is_le,
        ">=" => Ordering::is_ge,
        "=:=" => Ordering::is_eq,
        "=\\=" => Ordering::is_ne,
        _ => return None,
    })
}

/// Whether all the arguments are ground after any success.
fn grounds_arguments(called: Indicator) -> bool {
    matches!(
        called.name.as_str(),
        "succ"
            | "plus"
            | "atom_length"
            | "atom_chars"
            | "atom_codes"
            | "char_code"
            | "name"
            | "number_codes"
            | "number_chars"
            | "atom_number"
            | "atom_concat"
            | "sub_atom"
    )
}
