//! The next step that fits the evidence.

use std::sync::Arc;

use crate::loops::{Hint, Likeness, Link, Symptom};
use crate::machine::Machine;
use crate::program::{Clause, calls};
use crate::syntax::Location;
use crate::term::{Atom, Indicator, Symbol, Term};

/// The clauses of a larger predicate are data, and are not searched for base cases.
const FEW_CLAUSES: usize = 32;

/// The step that the most specific symptom calls for.
pub fn hint(
    machine: &Machine,
    predicate: Indicator,
    symptoms: &[Symptom],
    chain: &[Link],
) -> Option<Hint> {
    let (first, last) = (chain.iter().position(|link| link.repeats)?, chain.last()?);
    let recursion = Recursion {
        predicate,
        links: &chain[first..],
    };
    let is_foreign = last.library || recursion.links[1..].iter().any(|link| link.negated);
    let bases = recursion.base_cases(machine);
    let ranked = symptoms.iter().filter_map(|symptom| {
        Some(match *symptom {
            Symptom::CyclicTerm { .. } => (0, Some(Hint::OccursCheck)),
            Symptom::Rejected {
                by: Some(ref at), ..
            } if recursion.holds(at) => (0, Some(Hint::TestEarlier)),
            Symptom::TableGrows { .. } => (0, Some(Hint::BoundAnswers)),
            Symptom::Falls { .. } | Symptom::Rises { .. } | Symptom::Circles { .. }
                if let Some(index) = recursion.stuck_argument(&bases) =>
            {
                let argument = index + 1;
                match recursion.computes(index) {
                    true => (1, Some(Hint::Stalls { argument })),
                    false => (1, Some(Hint::Unchanged { argument })),
                }
            }
            Symptom::Falls { argument, .. } => (1, Some(Hint::Guard { argument })),
            Symptom::Circles { .. } => (2, Some(Hint::Visited)),
            Symptom::RepeatedAnswers { .. } => (3, None),
            Symptom::EndlessAnswers | Symptom::Collected { .. } => (4, Some(Hint::LimitSolutions)),
            Symptom::Rejected { .. } if predicate.parts() == ("repeat", 0) => {
                (4, Some(Hint::EndRepeat))
            }
            Symptom::Rejected { .. } => (4, Some(Hint::BoundGenerator)),
            Symptom::StateChanges => (5, Some(Hint::StateNeverSettles)),
            _ if is_foreign => return None,
            Symptom::Grows { argument, .. }
                if last
                    .goal
                    .view()
                    .args()
                    .nth(argument - 1)
                    .is_some_and(is_sum) =>
            {
                (6, Some(Hint::Evaluate { argument }))
            }
            Symptom::Grows { argument, .. } if recursion.is_agenda(argument - 1) => {
                (6, Some(Hint::Visited))
            }
            Symptom::Grows { .. } => (6, Some(Hint::NoProgress)),
            Symptom::Rises { argument, .. } => (7, Some(Hint::Guard { argument })),
            Symptom::Repeats(Likeness::Variant | Likeness::Identical) => match () {
                () if recursion.is_leftmost() => (8, Some(Hint::LeftRecursion)),
                () if recursion.hides(&bases) => (8, Some(Hint::BaseCaseFirst)),
                () => (8, Some(Hint::NoProgress)),
            },
            _ => return None,
        })
    });
    ranked.min_by_key(|&(rank, _)| rank)?.1
}

/// The links of a chain from the first that repeats.
struct Recursion<'a> {
    predicate: Indicator,
    links: &'a [Link],
}

/// A clause that does not call its own predicate, and its number.
type BaseCase = (usize, Arc<Clause>);

impl Recursion<'_> {
    /// None unless the predicate calls itself directly.
    fn base_cases(&self, machine: &Machine) -> Vec<BaseCase> {
        let is_own = |goal: Option<Indicator>| goal == Some(self.predicate);
        let is_direct = self
            .links
            .iter()
            .all(|link| is_own(link.goal.view().indicator()));
        let own = machine.find_own(self.predicate);
        let own =
            own.filter(|&id| is_direct && machine.procedure(id).clause_count() <= FEW_CLAUSES);
        let clauses = (1..).zip(own.into_iter().flat_map(|id| machine.clauses(id)));
        let recurs = |clause: &Clause| {
            calls(clause.body_term())
                .iter()
                .any(|call| is_own(call.indicator))
        };
        clauses.filter(|(_, clause)| !recurs(clause)).collect()
    }

    /// The index of an argument that never changes, and that no base case's head accepts.
    fn stuck_argument(&self, bases: &[BaseCase]) -> Option<usize> {
        let (first, later) = self.links.split_first().filter(|_| !bases.is_empty())?;
        let mut values = first.goal.view().args().enumerate();
        values.position(|(index, value)| {
            let refuses = |(_, base): &BaseCase| {
                base.head()
                    .args()
                    .nth(index)
                    .is_some_and(|own| clash(own, value))
            };
            let keeps = |link: &Link| link.goal.view().args().nth(index) == Some(value);
            !later.is_empty() && later.iter().all(keeps) && bases.iter().all(refuses)
        })
    }

    /// Whether the first recursive call has, at this argument, a variable that is new in the body.
    fn computes(&self, index: usize) -> bool {
        let is_new = |clause: &Clause| {
            let (call, mut goals) = (
                &self.links.get(1)?.call,
                clause.body().ok()?.goals().into_iter(),
            );
            let goal = goals.find(|&goal| clause.locate(goal) == *call)?;
            let var = goal.args().nth(index)?.as_var()?;
            Some(clause.head().vars().all(|own| own != var))
        };
        self.first_clause().and_then(is_new) == Some(true)
    }

    /// Whether the clause takes the first item off this argument and computes the next list, as a
    /// search of a graph does.
    fn is_agenda(&self, index: usize) -> bool {
        let argument = self
            .first_clause()
            .and_then(|it| it.head().args().nth(index));
        argument.is_some_and(|list| list.split::<2>(Atom::DOT).is_some()) && self.computes(index)
    }

    fn first_clause(&self) -> Option<&Clause> {
        self.links[0].clause.as_ref()?.source.as_deref()
    }

    /// Whether every base case comes after the clause that recurs, and one could match its goal.
    /// After a cut, their order is part of the meaning.
    fn hides(&self, bases: &[BaseCase]) -> bool {
        let first = &self.links[0];
        let is_later =
            |&(number, _): &BaseCase| first.clause.as_ref().is_some_and(|own| own.number < number);
        let may_match = |(_, base): &BaseCase| {
            let mut pairs = base.head().args().zip(first.goal.view().args());
            base.is_fact() && !pairs.any(|(own, value)| clash(own, value))
        };
        let cuts = |clause: &Clause| clause.term.symbols().contains(&Symbol::Atom(Atom::CUT));
        !self.first_clause().is_some_and(cuts)
            && bases.iter().all(is_later)
            && bases.iter().any(may_match)
    }

    /// Whether a place lies in one of its clauses.
    fn holds(&self, part: &Location) -> bool {
        let clauses = self.links.iter().flat_map(|link| &link.clause);
        clauses
            .flat_map(|clause| &clause.location)
            .any(|whole| whole.encloses(part))
    }

    /// Whether each call is the first goal of its clause, and some are not the last.
    fn is_leftmost(&self) -> bool {
        let lengths = self.links.windows(2).map(|pair| {
            let clause = pair[0].clause.as_ref()?.source.as_ref()?;
            let goals = clause.body().ok()?.goals();
            (clause.locate(*goals.first()?) == pair[1].call).then_some(goals.len())
        });
        let lengths = lengths.collect::<Option<Vec<_>>>();
        lengths.is_some_and(|lengths| lengths.iter().any(|&goals| goals > 1))
    }
}

fn clash(a: Term, b: Term) -> bool {
    a.as_var().or(b.as_var()).is_none() && !a.root().same_label(b.root())
}

/// Whether a term is nothing but arithmetic on numbers.
fn is_sum(term: Term) -> bool {
    let is_arithmetic = |symbol: &Symbol| match symbol.indicator().map(Indicator::parts) {
        Some(functor) => matches!(functor, ("+" | "-" | "*" | "/" | "//", 2)),
        None => symbol.number().is_some(),
    };
    term.symbols().iter().all(is_arithmetic)
}
