//! The next step that fits the evidence.

use super::recursion::Recursion;
use crate::loops::{Hint, Likeness, Link, Symptom};
use crate::machine::Machine;
use crate::term::{Indicator, Symbol, Term};

/// The step that the most specific symptom calls for.
pub fn hint(
    machine: &Machine,
    predicate: Indicator,
    symptoms: &[Symptom],
    chain: &[Link],
) -> Option<Hint> {
    let (recursion, last) = (Recursion::new(machine, predicate, chain)?, chain.last()?);
    let is_foreign = last.library || recursion.is_negated();
    // A mistake in the clause explains whatever else its arguments do.
    let slip = (recursion.wrong_argument())
        .or_else(|| recursion.zero_step())
        .or_else(|| recursion.catch_all(machine))
        .or_else(|| recursion.stuck_argument());
    let count = |argument: usize, falls: bool| {
        (recursion.both_apply(machine, argument - 1, falls))
            .or_else(|| recursion.lacks_base().then_some(Hint::NoBaseCase))
            .or_else(|| recursion.missing_bound(argument - 1))
            .unwrap_or_else(|| Hint::Guard {
                argument: recursion.name(argument - 1),
            })
    };
    let late = || recursion.late_constraint(machine);
    let ranked = symptoms.iter().filter_map(|symptom| {
        use Symptom::*;
        Some(match *symptom {
            CyclicTerm { .. } if machine.flags.occurs_check => (0, Some(Hint::BoundCyclic)),
            CyclicTerm { .. } => (0, Some(Hint::OccursCheck)),
            Rejected {
                by: Some(ref at), ..
            } if recursion.holds(at) => (0, late().or(Some(Hint::TestEarlier))),
            TableGrows { .. } => (0, Some(Hint::BoundAnswers)),
            Falls { .. }
            | Rises { .. }
            | Circles { .. }
            | Grows { .. }
            | Repeats(Likeness::Variant | Likeness::Identical)
                if slip.is_some() =>
            {
                (1, slip.clone())
            }
            Falls { argument, .. } => (1, Some(count(argument, true))),
            Circles { .. } => (2, Some(recursion.failed_visit().unwrap_or(Hint::Visited))),
            RepeatedAnswers { .. } => (3, None),
            EndlessAnswers | Collected { .. } => (4, Some(Hint::LimitSolutions)),
            Rejected { .. } if predicate.parts() == ("repeat", 0) => (4, Some(Hint::EndRepeat)),
            Rejected { .. } => (4, Some(Hint::BoundGenerator)),
            StateChanges => (5, Some(Hint::StateNeverSettles)),
            Repeats(_) | Grows { .. } if let Some(hint) = recursion.same_variable() => {
                (6, Some(hint))
            }
            _ if is_foreign => return None,
            Grows { argument, .. } => (
                6,
                Some(match argument - 1 {
                    index if last.goal.view().args().nth(index).is_some_and(is_sum) => {
                        Hint::Evaluate {
                            argument: recursion.name(index),
                        }
                    }
                    _ if recursion.lacks_base() => Hint::NoBaseCase,
                    index if recursion.is_agenda(index) => Hint::MayCircle,
                    _ => Hint::NoProgress,
                }),
            ),
            Rises { argument, .. } => (7, Some(count(argument, false))),
            Repeats(Likeness::Variant | Likeness::Identical) => (
                8,
                Some(match () {
                    () if let Some(hint) = late() => hint,
                    () if recursion.is_leftmost() => Hint::LeftRecursion,
                    () if recursion.hides_base() => Hint::BaseCaseFirst,
                    () if recursion.lacks_base() => Hint::NoBaseCase,
                    () if recursion.only_constrains(machine) => Hint::OnlyConstraints,
                    () => Hint::NoProgress,
                }),
            ),
            Deepens { .. } => (9, Some(late().or_else(|| recursion.open_counter())?)),
            _ => return None,
        })
    });
    ranked.min_by_key(|&(rank, _)| rank)?.1
}

/// Whether a term is nothing but arithmetic on numbers, some of which may be left out.
fn is_sum(term: Term) -> bool {
    let is_arithmetic = |symbol: &Symbol| match symbol.indicator().map(Indicator::parts) {
        Some(functor) => matches!(functor, ("+" | "-" | "*" | "/" | "//", 2) | ("...", 0)),
        None => symbol.number().is_some(),
    };
    term.symbols().iter().all(is_arithmetic) && term.size() > 1
}
