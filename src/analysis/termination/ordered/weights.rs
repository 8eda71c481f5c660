//! Solving for weights under which each recursive call has smaller inputs than its clause's head.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Refusal;
use super::check::{Weights, label};
use super::moded::{Moded, Modes, Name};
use super::stability::arguments;
use super::words::{term_text, var_text};
use crate::analysis::termination::solver::{Row, System};
use crate::analysis::{Budget, Problem};
use crate::program::{ArgMode, Clause};
use crate::term::{Symbol, Term};

/// How many linear systems the choice among inequalities may cost.
const MAX_SOLVES: usize = 300;

/// An input of a recursive call, which must weigh less than one of the candidates.
struct Obligation<'a> {
    clause: &'a Clause,
    input: Term<'a>,
    candidates: Vec<Term<'a>>,
}

pub fn solve(
    program: &[Moded],
    modes: &Modes,
    levels: &BTreeMap<Name, usize>,
    problem: &Problem,
    budget: &Budget,
) -> Result<Weights, Refusal> {
    let mut all = Vec::new();
    for moded in program {
        let Some(owner) = moded.owner else { continue };
        for (literal, name) in moded
            .calls(problem)
            .filter(|(_, name)| levels[name] == levels[&owner])
        {
            let refusal = |reason| Refusal {
                reason,
                location: moded.clause.locate(literal.goal),
            };
            if literal.is_negated {
                return Err(refusal(format!(
                    "{} depends on its own negation, so no levels order it",
                    owner.1
                )));
            }
            let inputs = |goal, name| arguments(goal, &modes[name], ArgMode::Input).collect();
            let (call, head) = (
                inputs(literal.goal, &name),
                inputs(moded.clause.head(), &owner),
            );
            all.extend(obligations(call, head, moded.clause, problem).map_err(refusal)?);
        }
    }
    choose(&all, problem, budget)
}

/// Conditions 2 and 3 of Definition 6 for one call, as far as they do not depend on weights.
fn obligations<'a>(
    mut call: Vec<Term<'a>>,
    mut head: Vec<Term<'a>>,
    clause: &'a Clause,
    problem: &Problem,
) -> Result<Vec<Obligation<'a>>, String> {
    if let Some(var) = surplus(&call, &head) {
        let is_local = head
            .iter()
            .all(|input| input.vars().all(|other| other != var));
        let place = if is_local {
            "but not in an input of the head"
        } else {
            "more often than in those of the head"
        };
        return Err(format!(
            "{} occurs in the inputs of this recursive call {place}",
            var_text(clause, var)
        ));
    }
    call.retain(|input| {
        head.iter()
            .position(|it| it == input)
            .map(|same| head.remove(same))
            .is_none()
    });
    if head.is_empty() && call.is_empty() {
        return Err("this recursive call has the same inputs as the head".into());
    }
    let obligation = |input: Term<'a>| {
        let candidates: Vec<_> = head
            .iter()
            .copied()
            .filter(|&it| surplus(&[input], &[it]).is_none())
            .collect();
        if candidates.is_empty() {
            let input = term_text(clause, input, &problem.operators);
            return Err(format!(
                "no input of the head is larger than {input}, whatever the weights"
            ));
        }
        Ok(Obligation {
            clause,
            input,
            candidates,
        })
    };
    call.into_iter().map(obligation).collect()
}

/// A variable that occurs more often in `terms` than in `bound`.
fn surplus(terms: &[Term], bound: &[Term]) -> Option<u32> {
    let mut left = FxHashMap::<u32, i64>::default();
    bound
        .iter()
        .flat_map(|term| term.vars())
        .for_each(|var| *left.entry(var).or_default() += 1);
    terms.iter().flat_map(|term| term.vars()).find(|&var| {
        let count = left.entry(var).or_default();
        *count -= 1;
        *count < 0
    })
}

/// Backtracks for one candidate to each obligation, such that the inequalities have a solution.
fn choose(
    obligations: &[Obligation],
    problem: &Problem,
    budget: &Budget,
) -> Result<Weights, Refusal> {
    let (mut base, mut unknowns) = (System::default(), FxHashMap::<Symbol, usize>::default());
    let mut row = |larger: Term, smaller: Term| {
        let mut row = Row::new();
        for (term, sign) in [(larger, 1), (smaller, -1)] {
            for symbol in term.symbols().iter().filter_map(label) {
                *row.entry(*unknowns.entry(symbol).or_insert_with(|| base.positive()))
                    .or_default() += sign;
            }
        }
        row.retain(|_, factor| *factor != 0);
        row
    };
    let rows = obligations.iter().map(|it| {
        (
            it,
            it.candidates
                .iter()
                .map(|&larger| row(larger, it.input))
                .collect(),
        )
    });
    let always_holds = |row: &Row| !row.is_empty() && row.values().all(|&factor| factor > 0);
    let open: Vec<(_, Vec<Row>)> = rows
        .filter(|(_, rows): &(_, Vec<_>)| !rows.iter().any(always_holds))
        .collect();

    // Each entry is a system that has a solution, and how many obligations it has met.
    let (mut pending, mut furthest) = (vec![(base, vec![1_i64; unknowns.len()], 0)], 0);
    for _ in (0..MAX_SOLVES).take_while(|_| !budget.is_spent()) {
        let Some((system, values, met)) = pending.pop() else {
            break;
        };
        let Some((_, rows)) = open.get(met) else {
            let weight =
                |(symbol, unknown): (Symbol, usize)| (symbol, values[unknown].unsigned_abs());
            return Ok(unknowns.into_iter().map(weight).collect());
        };
        furthest = furthest.max(met);
        for row in rows {
            let mut system = system.clone();
            system.require(row.clone(), false, 1);
            pending.extend(system.solve(budget).map(|values| (system, values, met + 1)));
        }
    }
    let unmet = open.get(furthest).filter(|_| !budget.is_spent());
    Err(unmet.map_or_else(Refusal::out_of_time, |(it, _)| {
        it.refusal(furthest > 0, problem)
    }))
}

impl Obligation<'_> {
    fn refusal(&self, has_rivals: bool, problem: &Problem) -> Refusal {
        let text = |term| term_text(self.clause, term, &problem.operators);
        let larger: Vec<_> = self.candidates.iter().copied().map(text).collect();
        let rivals = if has_rivals {
            " and the other recursive calls smaller too"
        } else {
            ""
        };
        Refusal {
            reason: format!(
                "found no weights that make {} lighter than {}{rivals}",
                text(self.input),
                larger.join(" or ")
            ),
            location: self.clause.locate(self.input),
        }
    }
}
