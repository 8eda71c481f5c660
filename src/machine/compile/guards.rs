//! What can be known about a clause before it is entered: whether its head and the test with which
//! its body begins are sure to fail, or sure to reach a cut.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::operands::immediate;
use crate::arrange::Arrange;
use crate::machine::Cell;
use crate::machine::cell::Tag;
use crate::machine::database::LIST_KEY;
use crate::machine::instr::{Kinds, Outcomes};
use crate::program::Clause;
use crate::syntax::Dialect;
use crate::term::{Atom, Indicator, Term};

/// The arguments that may be switched on.
pub(super) const SWITCHED: usize = 8;

/// What a switch has found in an argument.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Found {
    #[default]
    Untested,
    Unbound,
    Key(Cell),
    /// A term whose key no clause has, perhaps with a known tag.
    Other(Option<Tag>),
}

/// What the code so far has found out about a call.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    pub args: [Found; SWITCHED],
    /// Two operands that are small integers, and their order.
    pub order: Option<([Source; 2], Ordering)>,
}

/// Where a comparison finds an operand when the predicate is called.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Arg(usize),
    /// An argument of an argument.
    Part(usize, usize),
    Constant(i16),
}

#[derive(Clone, Copy)]
enum Test {
    /// The operands are in increasing order, so that equal pairs are found equal.
    Compare([Source; 2], Outcomes),
    Type(usize, Kinds),
}

pub(super) struct Guard {
    pub keys: Vec<Option<Cell>>,
    test: Option<Test>,
    /// Whether a cut comes next, and the head matches any call that has its keys.
    commits: bool,
}

/// The tag of the terms that have a key.
pub(super) fn tag_of(key: Cell) -> Tag {
    match key.tag() {
        Tag::Functor if key == LIST_KEY => Tag::List,
        Tag::Functor if key.begins_box() => Tag::Boxed,
        Tag::Functor => Tag::Struct,
        tag => tag,
    }
}

impl Found {
    /// What a bound argument may be. Unifying the head can make an unbound one anything.
    fn kinds(self) -> Option<Kinds> {
        let tag = match self {
            Found::Untested | Found::Unbound => return None,
            Found::Other(None) => return Kinds::of("nonvar"),
            Found::Other(Some(tag)) => tag,
            Found::Key(key) => tag_of(key),
        };
        if tag == Tag::Boxed {
            Some(Kinds::new(&[Tag::Boxed, Tag::Int, Tag::STRING]))
        } else {
            Some(Kinds::new(&[tag]))
        }
    }
}

impl Guard {
    /// A program may define the constraints for itself, but has not defined those that are `inlined`.
    pub fn new(
        keys: Vec<Option<Cell>>,
        clause: Option<&Clause>,
        inlined: &FxHashSet<Indicator>,
        dialect: Dialect,
    ) -> Guard {
        let Some(clause) = clause else {
            return Guard {
                keys,
                test: None,
                commits: false,
            };
        };
        let (head, (mut goals, last)) = (clause.head(), clause.body_term().spine(Atom::COMMA));
        goals.push(last);
        let test = test(head, goals[0], inlined, dialect);
        let mut vars: Vec<_> = head.vars().collect();
        vars.arrange();
        let is_general = |(index, arg): (usize, Term)| {
            arg.as_var().is_some()
                || index < keys.len()
                    && (immediate(arg).is_some()
                        || arg.size() > 1 && arg.args().all(|part| part.as_var().is_some()))
        };
        let cuts = goals
            .get(usize::from(test.is_some()))
            .and_then(|goal| goal.as_atom())
            == Some(Atom::CUT);
        let commits = cuts
            && vars.windows(2).all(|pair| pair[0] != pair[1])
            && head.args().enumerate().all(is_general);
        Guard {
            keys,
            test,
            commits,
        }
    }

    /// Whether it begins with a test of the type of this argument.
    pub fn tests_type(&self, arg: usize) -> bool {
        matches!(self.test, Some(Test::Type(tested, _)) if tested == arg)
    }

    /// The operands of its comparison, if they can be fetched without a further test.
    pub fn operands(&self, known: &Known) -> Option<[Source; 2]> {
        let Some(Test::Compare(operands, _)) = self.test else {
            return None;
        };
        let is_reachable = |source: &Source| match *source {
            Source::Part(arg, _) => self
                .keys
                .get(arg)
                .is_some_and(|key| key.map(Found::Key) == Some(known.args[arg])),
            _ => true,
        };
        operands.iter().all(is_reachable).then_some(operands)
    }

    pub fn may_succeed(&self, known: &Known) -> bool {
        let matches = |(key, found): (&Option<Cell>, Found)| match (key, found) {
            (Some(own), Found::Key(key)) => *own == key,
            (Some(_), Found::Other(_)) => false,
            _ => true,
        };
        self.keys.iter().zip(known.args).all(matches) && self.verdict(known) != Some(false)
    }

    /// Whether no later clause can be tried.
    pub fn is_final(&self, known: &Known) -> bool {
        let is_found =
            |(key, found): (&Option<Cell>, Found)| key.is_none_or(|key| found == Found::Key(key));
        self.commits
            && self.keys.iter().zip(known.args).all(is_found)
            && self.verdict(known) == Some(true)
    }

    /// The result of the test, if it is known.
    fn verdict(&self, known: &Known) -> Option<bool> {
        match self.test {
            None => Some(true),
            Some(Test::Type(arg, wanted)) => {
                let kinds = known.args.get(arg)?.kinds()?;
                (wanted.includes(kinds) || !wanted.meets(kinds)).then(|| wanted.meets(kinds))
            }
            Some(Test::Compare(_, outcomes)) => {
                let (operands, order) = known.order?;
                (self.operands(known)? == operands).then(|| outcomes.contains(order))
            }
        }
    }
}

fn test(head: Term, goal: Term, inlined: &FxHashSet<Indicator>, dialect: Dialect) -> Option<Test> {
    let name = goal.indicator()?.name;
    if let Some([operand]) = goal.split(name) {
        let Source::Arg(arg) = source(head, operand)? else {
            return None;
        };
        return Some(Test::Type(arg, Kinds::tested(name.as_str(), dialect)?));
    }
    let constraint =
        Outcomes::of_constraint(name).filter(|_| inlined.contains(&Indicator::new(name, 2)));
    let (outcomes, [a, b]) = (
        Outcomes::of(name.as_str()).or(constraint)?,
        goal.split(name)?,
    );
    match (source(head, a)?, source(head, b)?) {
        (Source::Constant(_), Source::Constant(_)) => None,
        (a, b) if a > b => Some(Test::Compare([b, a], outcomes.mirrored())),
        (a, b) => Some(Test::Compare([a, b], outcomes)),
    }
}

fn source(head: Term, operand: Term) -> Option<Source> {
    if let Some(value) = operand.as_int() {
        return i16::try_from(value).ok().map(Source::Constant);
    }
    operand.as_var()?;
    let whole = head.args().position(|arg| arg == operand).map(Source::Arg);
    whole.or_else(|| {
        let mut args = head.args().enumerate();
        args.find_map(|(arg, term)| {
            Some(Source::Part(
                arg,
                term.args().position(|part| part == operand)?,
            ))
        })
    })
}
