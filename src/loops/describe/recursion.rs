//! The mistakes that the clauses of a recursion show.

use std::sync::Arc;

use crate::loops::{Hint, Link};
use crate::machine::Machine;
use crate::program::{Clause, calls};
use crate::relation::are_unifiable;
use crate::syntax::Location;
use crate::term::{Atom, Indicator, Symbol, Term};

/// The clauses of a larger predicate are data, and are not searched for base cases.
const FEW_CLAUSES: usize = 32;
/// A longer argument is not quoted.
const QUOTED: usize = 24;

pub struct Recursion<'a> {
    predicate: Indicator,
    pub chain: &'a [Link],
    /// The links from the first that repeats.
    pub links: &'a [Link],
    /// The predicate's clauses, if it calls itself directly.
    clauses: Vec<Arc<Clause>>,
}

/// The clause that goes from the first repeating goal to the next.
pub struct Round<'a> {
    pub clause: &'a Clause,
    /// The goals before the recursive call.
    pub before: Vec<Term<'a>>,
    pub call: Term<'a>,
}

impl<'a> Recursion<'a> {
    pub fn new(
        machine: &Machine,
        predicate: Indicator,
        chain: &'a [Link],
    ) -> Option<Recursion<'a>> {
        let links = &chain[chain.iter().position(|link| link.repeats)?..];
        let is_direct = links
            .iter()
            .all(|link| link.goal.view().indicator() == Some(predicate));
        let clauses = if is_direct {
            few_clauses(machine, predicate)
        } else {
            Vec::new()
        };
        Some(Recursion {
            predicate,
            chain,
            links,
            clauses,
        })
    }

    /// The clauses that do not call the predicate, each with its number.
    pub fn bases(&self) -> impl Iterator<Item = (usize, &Clause)> {
        let recurs = |clause: &Clause| {
            calls(clause.body_term())
                .iter()
                .any(|call| call.indicator == Some(self.predicate))
        };
        (1..)
            .zip(self.clauses.iter().map(|it| &**it))
            .filter(move |it| !recurs(it.1))
    }

    fn first_clause(&self) -> Option<&'a Clause> {
        self.links[0].clause.as_ref()?.source.as_deref()
    }

    pub fn round(&self) -> Option<Round<'a>> {
        let (clause, place) = (self.first_clause()?, &self.links.get(1)?.call);
        let mut before = clause.body().ok()?.goals();
        before.truncate(
            1 + before
                .iter()
                .position(|&goal| clause.locate(goal) == *place)?,
        );
        let call = before
            .pop()
            .filter(|it| it.indicator() == Some(self.predicate) && !self.links[0].library)?;
        (clause.indicator() == self.predicate).then_some(Round {
            clause,
            before,
            call,
        })
    }

    /// An argument as the head of the recursive clause has it.
    pub fn name(&self, index: usize) -> String {
        let written = self
            .first_clause()
            .filter(|it| it.indicator() == self.predicate && !self.links[0].library);
        let written = written.and_then(|clause| {
            let argument = clause.head().args().nth(index)?;
            match argument.as_var() {
                Some(var) => Some(clause.var_name(var)?.as_str().to_owned())
                    .filter(|it| !it.starts_with('_')),
                None => Some(format!("`{}`", clause.locate(argument)?.text()))
                    .filter(|it| it.len() <= QUOTED),
            }
        });
        written.unwrap_or_else(|| format!("argument {}", index + 1))
    }

    /// Whether an argument is the same in all the calls.
    fn keeps(&self, index: usize) -> bool {
        let value = |link: &'a Link| link.goal.view().args().nth(index);
        self.links.len() > 1
            && self
                .links
                .iter()
                .all(|link| value(link) == value(&self.links[0]))
    }

    /// The head's argument is passed on, while a part of it or what is computed from it goes unused.
    pub fn wrong_argument(&self) -> Option<Hint> {
        let Round {
            clause,
            before,
            call,
        } = self.round()?;
        let count = |term: Term, var| term.vars().filter(|&it| it == var).count();
        let name = |var| {
            clause
                .var_name(var)
                .filter(|it| !it.as_str().starts_with('_'))
        };
        let pairs = clause.head().args().zip(call.args()).enumerate();
        pairs
            .filter(|(_, (own, passed))| own == passed)
            .find_map(|(index, (own, _))| {
                let all = clause.term.view();
                let parts = own
                    .vars()
                    .filter(|&var| own.size() > 1 && count(all, var) == 2 * count(own, var));
                let uses = before
                    .iter()
                    .filter(|goal| goal.vars().any(|var| count(own, var) > 0));
                let results = uses
                    .flat_map(|goal| goal.vars())
                    .filter(|&var| count(all, var) == 1);
                // The tail of a list is what a recursion goes on with.
                let is_tail =
                    |&var: &u32| own.list().1.as_var() == Some(var) || own.list().0.is_empty();
                let instead = parts.filter(is_tail).chain(results).find_map(name)?;
                Some(Hint::Unchanged {
                    argument: self.name(index),
                    instead: Some(instead),
                })
            })
    }

    /// `Left is Bill - Each` has left the counter as it was.
    pub fn zero_step(&self) -> Option<Hint> {
        let Round {
            clause,
            before,
            call,
        } = self.round()?;
        let pairs = clause.head().args().zip(call.args()).enumerate();
        pairs
            .filter(|it| self.keeps(it.0))
            .find_map(|(index, (own, passed))| {
                self.links[0]
                    .goal
                    .view()
                    .args()
                    .nth(index)?
                    .root()
                    .number()?;
                let [_, value] = before
                    .iter()
                    .filter_map(|it| it.split(Atom::IS))
                    .find(|[result, _]| *result == passed)?;
                let step = match (
                    value.indicator()?.parts(),
                    &value.args().collect::<Vec<_>>()[..],
                ) {
                    (("+" | "-", 2), &[counter, step]) if counter == own => step,
                    (("+", 2), &[step, counter]) if counter == own => step,
                    _ => return None,
                };
                Some(Hint::ZeroStep {
                    step: clause.var_name(step.as_var()?)?,
                    argument: self.name(index),
                })
            })
    }

    /// The next value comes from a helper whose last clause gives back what it was given, and which
    /// nothing keeps from being tried.
    pub fn catch_all(&self, machine: &Machine) -> Option<Hint> {
        let Round {
            clause,
            before,
            call,
        } = self.round()?;
        let pairs = clause.head().args().zip(call.args()).enumerate();
        let pairs = pairs.filter(|(index, (own, passed))| own != passed && self.keeps(*index));
        let steps = pairs.flat_map(|(_, pair)| before.iter().map(move |goal| (pair, goal)));
        steps.into_iter().find_map(|((own, passed), goal)| {
            let [from, to] = [own, passed].map(|it| goal.args().position(|arg| arg == it));
            let helper = few_clauses(machine, goal.indicator()?);
            let (last, earlier) = helper
                .split_last()
                .filter(|it| it.0.is_fact() && !it.1.is_empty())?;
            let [from, to] =
                [from?, to?].map(|it| last.head().args().nth(it).and_then(Term::as_var));
            let is_open = from.is_some() && from == to && !earlier.iter().any(|it| cuts(it));
            is_open.then(|| Hint::CatchAll {
                helper: last.indicator(),
                clause: helper.len(),
            })
        })
    }

    /// An argument never changes, and no base case's head accepts it.
    pub fn stuck_argument(&self) -> Option<Hint> {
        self.bases().next()?;
        let mut values = self.links[0].goal.view().args().enumerate();
        let index = values.position(|(index, value)| {
            let refuses = |(_, base): (_, &Clause)| {
                base.head()
                    .args()
                    .nth(index)
                    .is_some_and(|own| clash(own, value))
            };
            self.keeps(index) && self.bases().all(refuses)
        })?;
        let argument = self.name(index);
        Some(match self.computes(index) {
            true => Hint::Stalls { argument },
            false => Hint::Unchanged {
                argument,
                instead: None,
            },
        })
    }

    /// A base case has answered for a counter's value, and the recursive clause then took it too.
    pub fn both_apply(&self, machine: &Machine, index: usize, falls: bool) -> Option<Hint> {
        let deepest = self.chain.iter().rposition(|link| link.has_answered)?;
        let overlap = |link: &'a Link| {
            let (goal, own) = (link.goal.view(), link.clause.as_ref()?.number);
            let clauses = few_clauses(
                machine,
                goal.indicator().filter(|&it| it == self.predicate)?,
            );
            let apart = |clause: &Clause| clause.head().rename(|var| var + goal.var_bound());
            let applies = |clause: &&Arc<Clause>| {
                clause.is_fact() && are_unifiable(apart(clause).view(), goal)
            };
            let base = clauses.iter().take(own - 1).position(|it| applies(&it))?;
            Some((
                link,
                [base + 1, own],
                clauses[base].head().args().nth(index)?.as_int(),
            ))
        };
        let (last, ..) = overlap(&self.chain[deepest])?;
        let (link, clauses, value) = self.chain[..=deepest].iter().find_map(overlap)?;
        let name = Some(self.name(index)).filter(|it| it.starts_with(char::is_uppercase));
        let sign = if self.counts(index) { "#" } else { "" };
        Some(Hint::BothApply {
            goal: link.goal.clone(),
            clauses,
            test: name.zip(value).map(|(name, value)| {
                format!("{name} {sign}{} {value}", if falls { ">" } else { "<" })
            }),
            is_last: link.depth == last.depth,
        })
    }

    /// One unbound variable is in two arguments of every call, and the clause builds on both.
    pub fn same_variable(&self) -> Option<Hint> {
        let shared = |link: &Link| {
            let goal = link.goal.view();
            let places = |var: u32| {
                goal.args()
                    .enumerate()
                    .filter(move |it| it.1.vars().any(|own| own == var))
            };
            let var = goal.vars().find(|&var| places(var).count() > 1)?;
            Some((var, places(var).map(|it| it.0).collect::<Vec<_>>()))
        };
        let (head, (_, places)) = (self.first_clause()?.head(), shared(&self.links[0])?);
        let builds = places
            .iter()
            .all(|&it| head.args().nth(it).is_some_and(|own| own.size() > 1));
        let first = self
            .chain
            .iter()
            .find(|it| it.goal.view().indicator() == head.indicator())?;
        let name = first
            .var_names
            .get(shared(first)?.0 as usize)
            .copied()
            .flatten()?;
        (builds && self.links.iter().all(|it| shared(it).is_some()))
            .then_some(Hint::SameVariable { name })
    }

    /// The clause has a test against a list, and goes round all the same.
    pub fn failed_visit(&self) -> Option<Hint> {
        let Round { clause, call, .. } = self.round()?;
        let is_test = |goal: Term| {
            let inner = goal
                .args()
                .next()
                .and_then(Term::indicator)
                .map(Indicator::parts);
            matches!(
                (goal.indicator().map(Indicator::parts), inner),
                (Some(("\\+" | "not", 1)), Some(("member" | "memberchk", 2)))
            )
        };
        let whole = clause.term.view();
        let test = (0..whole.size())
            .map(|it| whole.at(it))
            .find(|&it| is_test(it))?;
        Some(match whole.position_of(test) < whole.position_of(call) {
            true => Hint::VisitedFails {
                line: clause.locate(test)?.line(),
            },
            false => Hint::TestEarlier,
        })
    }

    /// Whether the recursive call has, at this argument, a variable that is new in the body.
    fn computes(&self, index: usize) -> bool {
        let is_new = |round: Round| {
            let var = round.call.args().nth(index)?.as_var()?;
            Some(round.clause.head().vars().all(|own| own != var))
        };
        self.round().and_then(is_new) == Some(true)
    }

    /// Whether the clause takes the first item off this argument and computes the next list, as a
    /// search of a graph does.
    pub fn is_agenda(&self, index: usize) -> bool {
        let argument = self
            .first_clause()
            .and_then(|it| it.head().args().nth(index));
        argument.is_some_and(|list| list.split::<2>(Atom::DOT).is_some()) && self.computes(index)
    }

    /// Whether every clause calls the predicate, and none has a branch that may not.
    pub fn lacks_base(&self) -> bool {
        let branches = |clause: &Arc<Clause>| {
            let mut names = clause
                .body_term()
                .symbols()
                .iter()
                .filter_map(Symbol::indicator);
            names.any(|it| matches!(it.parts(), (";" | "|", 2) | ("\\+", 1)))
        };
        let is_plain = |clause: &Arc<Clause>| {
            let goals = clause.body().map(|it| it.goals()).unwrap_or_default();
            !branches(clause)
                && goals
                    .iter()
                    .any(|it| it.indicator() == Some(self.predicate))
        };
        !self.clauses.is_empty() && self.clauses.iter().all(is_plain)
    }

    /// Whether every base case comes after the clause that recurs, and one could match its goal.
    /// After a cut, their order is part of the meaning.
    pub fn hides_base(&self) -> bool {
        let first = &self.links[0];
        let is_later = |(number, _)| first.clause.as_ref().is_some_and(|own| own.number < number);
        let may_match = |(_, base): (_, &Clause)| {
            let mut pairs = base.head().args().zip(first.goal.view().args());
            base.is_fact() && !pairs.any(|(own, value)| clash(own, value))
        };
        !self.first_clause().is_some_and(cuts)
            && self.bases().all(is_later)
            && self.bases().any(may_match)
    }

    pub fn is_negated(&self) -> bool {
        self.links[1..].iter().any(|link| link.negated)
    }

    /// Whether a place lies in one of its clauses.
    pub fn holds(&self, part: &Location) -> bool {
        let clauses = self.links.iter().flat_map(|link| &link.clause);
        clauses
            .flat_map(|clause| &clause.location)
            .any(|whole| whole.encloses(part))
    }

    /// Whether each call is the first goal of its clause, and some are not the last.
    pub fn is_leftmost(&self) -> bool {
        let lengths = self.links.windows(2).map(|pair| {
            let clause = pair[0].clause.as_ref()?.source.as_ref()?;
            let goals = clause.body().ok()?.goals();
            (clause.locate(*goals.first()?) == pair[1].call).then_some(goals.len())
        });
        let lengths = lengths.collect::<Option<Vec<_>>>();
        lengths.is_some_and(|lengths| lengths.iter().any(|&goals| goals > 1))
    }
}

fn few_clauses(machine: &Machine, predicate: Indicator) -> Vec<Arc<Clause>> {
    let own = machine
        .find_own(predicate)
        .filter(|&id| machine.procedure(id).clause_count() <= FEW_CLAUSES);
    own.map_or(Vec::new(), |id| machine.clauses(id))
}

fn cuts(clause: &Clause) -> bool {
    clause.term.symbols().contains(&Symbol::Atom(Atom::CUT))
}

fn clash(a: Term, b: Term) -> bool {
    a.as_var().or(b.as_var()).is_none() && !a.root().same_label(b.root())
}
