//! Built-ins on terms with unknown parts. On other terms the oracle computes any pure one.

use super::facts::Linear;
use super::interpreter::{Context, Interpreter, Next, Task, Tasks};
use super::kind::{Axis, Kind, Link};
use super::terms::{Id, Node, Step, Stuck};
use super::unify::Truth;
use crate::analysis::builtins::{comparison, is_nonterminal};
use crate::analysis::constraints::plain_name;
use crate::loops::Aim;
use crate::machine::Scope;
use crate::program::{Effect, Record};
use crate::term::{Atom, Indicator, Symbol, atom};

/// A longer list of new variables is a run.
const MAX_VARIABLES: usize = 32;

impl Interpreter<'_, '_> {
    pub fn builtin(
        &mut self,
        record: &Record,
        goal: Id,
        args: &[Id],
        context: Context,
        rest: Tasks,
    ) -> Step<Next> {
        let (mut name, mut args, sides) = (record.indicator.name.as_str(), args, &mut [0; 2]);
        if let (Some(_), &[left, right]) = (plain_name(name), args) {
            (name, *sides) = self.as_arithmetic(name, [left, right])?;
            args = &sides[..];
        }
        let terms = &mut self.terms;
        let truth = match (name, args) {
            ("true" | "otherwise", []) => Truth::Yes,
            ("fail" | "false", []) => Truth::No,
            ("call", [closure, extra @ ..]) => {
                return Ok(Next::Go(
                    Truth::Yes,
                    self.apply(*closure, extra, Scope::User, context, rest)?,
                ));
            }
            ("=", &[a, b]) => terms.unify(a, b)?,
            ("==", &[a, b]) => terms.identical(a, b)?,
            ("is", &[result, expression]) => {
                let value = self.evaluate(expression)?;
                let value = self.number(value);
                self.terms.unify(result, value)?
            }
            (_, &[a, b]) if let Some(holds) = comparison(name) => self.compare(a, b, holds)?,
            ("length", &[list, length]) => return self.length(list, length, context, rest),
            ("is_list", &[list]) => {
                let end = self.list_end(list)?;
                self.has_type(end, |it| {
                    matches!(it, Node::Constant(Symbol::Atom(Atom::NIL)))
                })?
            }
            (_, &[term]) if let Some(test) = type_test(name) => self.has_type(term, test)?,
            ("copy_term", &[term, copy]) => {
                let made = terms.copy(term)?;
                terms.unify(copy, made)?
            }
            _ if record.effect() == Effect::Output => self.output(record, args)?,
            _ if !record.is_pure() => return self.change(name, args, rest),
            _ => match self.compute(goal)? {
                Some((variables, answers)) => {
                    let answers = answers.into_iter().map(|it| Task::Unify(variables, it));
                    return Ok(Next::Choose(
                        answers.map(|it| self.before(it, rest)).collect(),
                    ));
                }
                None => self.on_unknowns(record, args)?,
            },
        };
        Ok(Next::Go(truth, rest))
    }

    pub fn primitive(
        &mut self,
        name: Atom,
        args: &[Id],
        context: Context,
        rest: Tasks,
    ) -> Step<Next> {
        let require = |holds: bool| holds.then_some(Truth::Yes).ok_or(Stuck::Unknown);
        let truth = match (name.as_str(), args) {
            ("$$in_library", &[goal]) => {
                return Ok(Next::Go(
                    Truth::Yes,
                    self.apply(goal, &[], Scope::Library, context, rest)?,
                ));
            }
            // A cut in a waiting goal would reach the run's own choice points.
            (name @ ("$$user" | "$$library"), &[goal]) => {
                let scope = if name == "$$user" {
                    Scope::User
                } else {
                    Scope::Library
                };
                let task = Task::Call(
                    goal,
                    Context {
                        scope,
                        cut: 0,
                        ..context
                    },
                );
                return Ok(Next::Go(Truth::Yes, self.before(task, rest)));
            }
            ("$$findall", &[template, goal, list]) => {
                self.database.is_exact = false;
                let (collect, goal) = (
                    Task::Collect(template),
                    self.terms.compound(Atom::CALL, &[goal]),
                );
                let search = self.sequence([Task::Call(goal, context), collect], rest);
                return Ok(Next::FindAll { search, list, rest });
            }
            ("$$partial_list", &[list]) => {
                let end = self.list_end(list)?;
                self.has_type(end, |it| {
                    matches!(it, Node::Free | Node::Constant(Symbol::Atom(Atom::NIL)))
                })?
            }
            // A cyclic list is an error for some built-ins.
            ("$$begins_list", &[list]) => require(match self.terms.node(self.terms.peek(list)) {
                Node::Cycle(..) => false,
                _ => {
                    Truth::Yes
                        == self.has_type(list, |it| match it {
                            Node::Compound(Atom::DOT, args) => args.len() == 2,
                            _ => matches!(it, Node::Free | Node::Constant(Symbol::Atom(Atom::NIL))),
                        })?
                }
            })?,
            ("$$nonterminal", &[body]) => {
                let body = self.terms.view(body)?;
                let (name, args) = self.terms.callable(body).ok_or(Stuck::Unknown)?;
                require(is_nonterminal(Indicator::new(name, args.len() as u32)))?
            }
            _ => require(false)?,
        };
        Ok(Next::Go(truth, rest))
    }

    fn has_type(&mut self, term: Id, test: fn(&Node) -> bool) -> Step<Truth> {
        let term = self.terms.view(term)?;
        Ok(match self.terms.node(term) {
            Node::Unknown(Kind::Float(..)) => test(&Node::Constant(Symbol::Float(0))).into(),
            Node::Unknown(_) => Truth::Maybe,
            Node::Integer(_) => test(&Node::Constant(Symbol::Int(0))).into(),
            node => test(node).into(),
        })
    }

    /// What follows the last item of a list.
    fn list_end(&mut self, list: Id) -> Step<Id> {
        let (_, end) = self.terms.spine(list, Axis::LIST)?;
        match self.terms.node(end) {
            Node::Cycle(..) | Node::Run(..) => Err(Stuck::Unknown),
            _ => self.terms.view(end),
        }
    }

    fn length(&mut self, list: Id, length: Id, context: Context, rest: Tasks) -> Step<Next> {
        let (end, terms) = (self.list_end(list)?, &mut self.terms);
        let known = terms.length(&terms.spine(list, Axis::LIST)?.0);
        let length = terms.view(length)?;
        let wanted = match terms.integer(length) {
            Some(wanted) if terms.decide(&wanted)? => Some(wanted),
            None if matches!(terms.node(length), Node::Free) && length != end => None,
            _ => return Err(Stuck::Unknown),
        };
        let count = terms.add_integer(known.clone());
        let truth = match (terms.node(end), wanted) {
            (Node::Constant(Symbol::Atom(Atom::NIL)), _) => terms.unify(length, count)?,
            (Node::Free, Some(wanted)) => match terms.decide(&wanted.minus(&known))? {
                true => {
                    let made = self.new_list(wanted.minus(&known));
                    self.terms.unify(end, made)?
                }
                false => Truth::No,
            },
            (Node::Free, None) => {
                let goal = terms.compound(atom!("$$lengths"), &[end, count, length]);
                return self.call(
                    goal,
                    Context {
                        scope: Scope::Library,
                        ..context
                    },
                    rest,
                );
            }
            _ => return Err(Stuck::Unknown),
        };
        Ok(Next::Go(truth, rest))
    }

    fn new_list(&mut self, length: Linear) -> Id {
        let terms = &mut self.terms;
        let nil = terms.compound(Atom::NIL, &[]);
        match length.as_constant().and_then(|it| usize::try_from(it).ok()) {
            Some(count @ ..=MAX_VARIABLES) => {
                let items: Vec<_> = (0..count).map(|_| terms.add(Node::Free)).collect();
                terms.list(&items, nil)
            }
            _ => terms.add(Node::Run(Link::list(Kind::Any), length, nil)),
        }
    }

    /// The variables of a goal that has no unknown part, and their values in each answer.
    fn compute(&mut self, goal: Id) -> Step<Option<(Id, Vec<Id>)>> {
        let Some((goal, variables)) = self.terms.export(goal)? else {
            return Ok(None);
        };
        let answers = self.database.compute(&goal).ok_or(Stuck::Unknown)?;
        let answers = answers.iter().map(|it| {
            self.terms
                .import(it.view(), &mut vec![None; it.view().var_bound() as usize])
        });
        let answers = answers.collect::<Step<_>>()?;
        Ok(Some((
            self.terms.compound(Atom::COMMA, &variables),
            answers,
        )))
    }

    /// What can be said of a pure built-in whose arguments are not all known.
    fn on_unknowns(&mut self, record: &Record, args: &[Id]) -> Step<Truth> {
        let (name, terms) = (record.indicator.name.as_str(), &mut self.terms);
        match (name, args) {
            ("@<" | "@>" | "@=<" | "@>=", &[a, b])
                if [a, b]
                    .iter()
                    .all(|&it| terms.integer(terms.peek(it)).is_some()) =>
            {
                self.compare(a, b, comparison(&name[1..]).ok_or(Stuck::Unknown)?)
            }
            ("ground", &[term]) => {
                let contents = terms.contents(term)?;
                Ok(
                    match contents
                        .open
                        .iter()
                        .any(|&it| matches!(terms.node(it), Node::Free))
                    {
                        true => Truth::No,
                        false => Truth::Maybe.max(contents.is_ground().into()),
                    },
                )
            }
            ("functor", &[term, name, arity]) => {
                let term = terms.view(term)?;
                let (own, parts) = terms.callable(term).ok_or(Stuck::Unknown)?;
                let own = [
                    terms.compound(own, &[]),
                    terms.add_integer(Linear::constant(parts.len())),
                ];
                Ok(terms.unify(name, own[0])?.min(terms.unify(arity, own[1])?))
            }
            ("arg", &[position, term, arg]) => {
                let (position, term) = (terms.view(position)?, terms.view(term)?);
                match (terms.node(position), terms.node(term)) {
                    (&Node::Constant(Symbol::Int(position @ 1..)), Node::Compound(_, parts)) => {
                        let part = parts.get(position as usize - 1).copied();
                        part.map_or(Ok(Truth::No), |part| terms.unify(arg, part))
                    }
                    _ => Err(Stuck::Unknown),
                }
            }
            ("sort" | "msort", &[list, sorted]) => self.sort(list, sorted, name == "msort"),
            _ if record.is_test() && record.traits.errorless => {
                // A test that unifies might wake a goal.
                let all = terms.tuple(args);
                (!terms.contents(all)?.has_hidden)
                    .then_some(Truth::Maybe)
                    .ok_or(Stuck::Unknown)
            }
            _ => Err(Stuck::Unknown),
        }
    }

    /// Gives some list of the same kind of items, which is no longer.
    fn sort(&mut self, list: Id, sorted: Id, keeps_all: bool) -> Step<Truth> {
        let (ends, terms) = (
            [self.list_end(list)?, self.list_end(sorted)?],
            &mut self.terms,
        );
        let is_nil = |end| matches!(terms.node(end), Node::Constant(Symbol::Atom(Atom::NIL)));
        if !is_nil(ends[0]) || !is_nil(ends[1]) && !matches!(terms.node(ends[1]), Node::Free) {
            return Err(Stuck::Unknown);
        }
        let (links, mut lost) = (terms.spine(list, Axis::LIST)?.0, Vec::new());
        let kinds = links
            .iter()
            .map(|&it| terms.others(it, Axis::LIST, &mut lost));
        let kinds = kinds.collect::<Step<Vec<_>>>()?.into_iter();
        let others = kinds.reduce(|a, b| Kind::unions(&a, &b));
        let Some(others) = others else {
            return terms.unify(sorted, ends[0]);
        };
        let mut count = terms.length(&links);
        if !keeps_all && terms.decide(&count.clone().plus(-2))? {
            let distinct = terms.some_integer();
            terms.world_mut().facts.insert(&count.minus(&distinct));
            terms.world_mut().facts.insert(&distinct.clone().plus(-1));
            count = distinct;
        }
        terms.blur(&lost);
        let made = terms.add(Node::Run(Link::list(others[0].clone()), count, ends[0]));
        // A result that must be looked into would be made anew in each case.
        terms.unify(sorted, made).map_err(|_| Stuck::Unknown)
    }

    /// Output is no end of a search, if it cannot go wrong.
    fn output(&mut self, record: &Record, args: &[Id]) -> Step<Truth> {
        let is_safe = match (record.indicator.name.as_str(), args) {
            _ if self.database.aim == Aim::Silence => false,
            ("format", &[text]) => self.formats(text, &[])?,
            ("format", &[text, list]) => {
                let (cells, end) = self.terms.spine(list, Axis::LIST)?;
                let items = cells.iter().map(|&it| Some(self.terms.callable(it)?.1[0]));
                let items = items.collect::<Option<Vec<_>>>().ok_or(Stuck::Unknown)?;
                matches!(
                    self.terms.node(end),
                    Node::Constant(Symbol::Atom(Atom::NIL))
                ) && self.formats(text, &items)?
            }
            _ => record.traits.errorless && record.traits.never_fails && record.goals.is_empty(),
        };
        is_safe.then_some(Truth::Yes).ok_or(Stuck::Unknown)
    }

    /// Whether a format has only the plainest directives, and these arguments fit them.
    fn formats(&mut self, text: Id, items: &[Id]) -> Step<bool> {
        let (text, _) = self.terms.export(text)?.ok_or(Stuck::Unknown)?;
        let (codes, end) = text.view().list();
        let code = |it: &crate::term::Term| char::from_u32(it.as_int()?.try_into().ok()?);
        let text = match end.as_atom() {
            Some(Atom::NIL) => codes.iter().map(code).collect::<Option<String>>(),
            name => name
                .filter(|_| codes.is_empty())
                .map(|it| it.as_str().into()),
        };
        let (text, mut items) = (text.ok_or(Stuck::Unknown)?, items.iter());
        for directive in text.split('~').skip(1).map(|it| it.chars().next()) {
            let test: fn(&Node) -> bool = match directive {
                Some('n') => continue,
                Some('w' | 'q') => |_| true,
                Some('a') => |it| matches!(it, Node::Constant(Symbol::Atom(_))),
                Some('d') => |it| matches!(it, Node::Constant(Symbol::Int(_))),
                _ => return Ok(false),
            };
            let &item = items.next().ok_or(Stuck::Unknown)?;
            if !test(&Node::Free) && self.has_type(item, test)? != Truth::Yes {
                return Ok(false);
            }
        }
        Ok(items.next().is_none())
    }
}

fn type_test(name: &str) -> Option<fn(&Node) -> bool> {
    use {Node::*, Symbol::*};
    Some(match name {
        "var" => |it| matches!(it, Free),
        "nonvar" => |it| !matches!(it, Free),
        "atom" => |it| matches!(it, Constant(Atom(_))),
        "number" => |it| matches!(it, Constant(Int(_) | Big(_) | Float(_))),
        "integer" => |it| matches!(it, Constant(Int(_) | Big(_))),
        "float" => |it| matches!(it, Constant(Float(_))),
        "atomic" => |it| matches!(it, Constant(_)),
        "compound" => |it| matches!(it, Compound(..)),
        "callable" => |it| matches!(it, Compound(..) | Constant(Atom(_))),
        _ => return None,
    })
}
