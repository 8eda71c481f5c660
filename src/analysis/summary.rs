//! Every mode of a predicate, with as few analyses as Theorem 4 of Shen et al. allows: a pure
//! predicate that terminates with some inputs also terminates with more.

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::{Budget, Definition, Outcome, Problem, Query, Scope, Strategy, Verdict, analyze};
use crate::program::Body;
use crate::term::{Builder, FlatTerm, Indicator, Symbol, Term};

/// Up to this arity every mode gets a verdict. Beyond it, only those that the search comes upon.
const MAX_COMPLETE_ARITY: u32 = 10;
/// Up to this arity a mode is analysed unless a proof settles it, and all are if Theorem 4 fails.
const SMALL_ARITY: u32 = 4;
/// One mode may take this long, unless its predicate has less time left.
const TIME_PER_MODE: Duration = Duration::from_millis(500);

/// For each argument, whether it is an input.
pub type Mode = Vec<bool>;

/// For each argument, whether it must be an input, must be an output, or may be either.
pub type Condition = Vec<Option<bool>>;

pub struct Summary {
    pub predicate: Indicator,
    /// Whether Theorem 4 holds for it.
    pure: bool,
    pub verdicts: BTreeMap<Mode, Verdict>,
}

impl Summary {
    /// The weakest conditions under which every mode has an accepted outcome. `None` if the modes
    /// that were analysed say nothing of the others.
    pub fn conditions(&self, accept: impl Fn(Outcome) -> bool) -> Option<Vec<Condition>> {
        let arity = self.predicate.arity;
        if arity > SMALL_ARITY {
            let at_least = |mode: &Mode| mode.iter().map(|&it| it.then_some(true)).collect();
            let weakest = self.extremes(accept, is_within).into_iter();
            return self.pure.then(|| weakest.map(at_least).collect());
        }
        let holds = |condition: &Condition| {
            let meets = |mode: &Mode| {
                let mut pairs = condition.iter().zip(mode);
                pairs.all(|(wanted, &given)| wanted.is_none_or(|it| it == given))
            };
            let mut met = self.verdicts.iter().filter(|it| meets(it.0));
            met.all(|it| accept(it.1.outcome))
        };
        let is_weakest = |condition: &Condition| {
            (0..condition.len()).all(|argument| {
                let mut weaker = condition.clone();
                weaker[argument].take().is_none() || !holds(&weaker)
            })
        };
        let numbered = |number: usize| -> Condition {
            let digit = |place| number / 3_usize.pow(place) % 3;
            let digits = (0..arity).rev().map(digit);
            digits
                .map(|it| [Some(true), Some(false), None][it])
                .collect()
        };
        let all = (0..3_usize.pow(arity)).map(numbered);
        Some(all.filter(holds).filter(is_weakest).collect())
    }

    /// Whether every mode has a verdict.
    pub fn is_complete(&self) -> bool {
        1_usize.checked_shl(self.predicate.arity) == Some(self.verdicts.len())
    }

    /// The modes whose outcome is accepted, but for those that a mode with more inputs speaks for.
    pub fn strongest(&self, accept: impl Fn(Outcome) -> bool) -> Vec<&Mode> {
        match self.pure {
            true => self.extremes(accept, |other, mode| is_within(mode, other)),
            false => self.extremes(accept, |_, _| false),
        }
    }

    fn extremes(
        &self,
        accept: impl Fn(Outcome) -> bool,
        covers: fn(&Mode, &Mode) -> bool,
    ) -> Vec<&Mode> {
        let accepted = self.verdicts.iter().rev().filter(|it| accept(it.1.outcome));
        let modes: Vec<&Mode> = accepted.map(|it| it.0).collect();
        let is_extreme = |mode: &&Mode| {
            !modes
                .iter()
                .any(|other| other != mode && covers(other, mode))
        };
        modes.iter().copied().filter(is_extreme).collect()
    }
}

pub fn summarize(
    problem: &Problem,
    predicate: Indicator,
    strategy: Strategy,
    budget: &Budget,
) -> Summary {
    let (arity, pure) = (predicate.arity as usize, is_pure(problem, predicate));
    let mut search = Search {
        problem,
        predicate,
        strategy,
        budget,
        pure,
        analysed: Vec::new(),
        verdicts: BTreeMap::new(),
    };
    let complete = predicate.arity
        <= if pure {
            MAX_COMPLETE_ARITY
        } else {
            SMALL_ARITY
        };
    let mut modes = vec![vec![true; arity], vec![false; arity]];
    if complete {
        modes
            .extend((0..1 << arity).map(|bits| (0..arity).map(|it| bits >> it & 1 == 1).collect()));
    } else if !pure {
        let single =
            |input| (0..arity).map(move |one| (0..arity).map(|it| (it == one) == input).collect());
        modes.extend(
            single(true)
                .chain(single(false))
                .take_while(|_| !budget.is_spent()),
        );
    }
    for mode in modes {
        search.settle(mode);
    }
    Summary {
        predicate,
        pure,
        verdicts: search.verdicts,
    }
}

struct Search<'a> {
    problem: &'a Problem,
    predicate: Indicator,
    strategy: Strategy,
    budget: &'a Budget,
    pure: bool,
    analysed: Vec<Mode>,
    verdicts: BTreeMap<Mode, Verdict>,
}

impl Search<'_> {
    /// If the mode is news, goes on to the border between modes that end and modes that do not,
    /// since a mode on the border settles the most others.
    fn settle(&mut self, mut mode: Mode) {
        let analyses = self.analysed.len();
        let ends = self.ends(&mode);
        if !self.pure || self.analysed.len() == analyses {
            return;
        }
        for argument in 0..mode.len() {
            if mode[argument] == ends && !self.budget.is_spent() {
                mode[argument] = !ends;
                mode[argument] ^= self.ends(&mode) != ends;
            }
        }
    }

    fn ends(&mut self, mode: &Mode) -> bool {
        if !self.verdicts.contains_key(mode) {
            let query = Query::of(self.predicate, |argument| mode[argument as usize]);
            let verdict = self.implied(mode, &query).unwrap_or_else(|| {
                self.analysed.push(mode.clone());
                analyze(
                    self.problem,
                    &query,
                    self.strategy,
                    &self.budget.at_most(TIME_PER_MODE),
                )
            });
            self.verdicts.insert(mode.clone(), verdict);
        }
        self.verdicts[mode].outcome.ends()
    }

    fn implied(&self, mode: &Mode, query: &Query) -> Option<Verdict> {
        let settles = |(known, verdict): &(&Mode, &Verdict)| match verdict.outcome {
            outcome if !outcome.is_proved() && self.predicate.arity <= SMALL_ARITY => false,
            outcome if outcome.ends() => is_within(known, mode),
            _ => is_within(mode, known),
        };
        let analysed = self
            .analysed
            .iter()
            .map(|known| (known, &self.verdicts[known]));
        let sources = analysed
            .filter(settles)
            .map(|it| it.1)
            .filter(|_| self.pure);
        let source =
            sources.max_by_key(|it| (it.outcome.is_proved(), it.outcome != Outcome::Unknown))?;
        Some(Verdict {
            outcome: source.outcome,
            method: Some("implied"),
            explanation: vec![format!(
                "it follows from {}",
                source.query.text(&self.problem.operators)
            )],
            witness: source
                .witness
                .as_ref()
                .map(|it| with_outputs_free(it.view(), mode)),
            reason: source.reason.clone(),
            assumes: source.assumes.clone(),
            ..Verdict::unknown(query)
        })
    }
}

fn is_within(fewer: &Mode, more: &Mode) -> bool {
    fewer.iter().zip(more).all(|(fewer, more)| fewer <= more)
}

fn with_outputs_free(witness: Term, mode: &Mode) -> FlatTerm {
    let mut builder = Builder::new();
    witness
        .indicator()
        .inspect(|it| builder.open(it.name, it.arity));
    for ((arg, &is_input), var) in witness.args().zip(mode).zip(0..) {
        match is_input {
            true => builder.term(arg),
            false => builder.leaf(Symbol::Var(var)),
        }
    }
    builder.finish().view().canonical()
}

/// Whether the predicate reaches nothing but definite clauses and unification.
fn is_pure(problem: &Problem, predicate: Indicator) -> bool {
    let (mut pending, mut seen) = (vec![(predicate, Scope::User)], FxHashSet::default());
    while let Some((called, scope)) = pending.pop() {
        let (clauses, scope) = match problem.definition(called, scope) {
            Definition::User(own) if !own.tabled => (&own.clauses[..], Scope::User),
            Definition::Library(clauses) => (clauses, Scope::Library),
            _ if matches!(called.parts(), ("=", 2) | ("true" | "fail" | "false", 0)) => continue,
            _ => return false,
        };
        for clause in clauses {
            let Some(body) = clause.body().ok().filter(is_definite) else {
                return false;
            };
            let callees = body.goals().into_iter().filter_map(Term::indicator);
            pending.extend(callees.map(|it| (it, scope)).filter(|&it| seen.insert(it)));
        }
    }
    true
}

fn is_definite(body: &Body) -> bool {
    match body {
        Body::Goal(goal) => goal.as_var().is_none(),
        Body::And(_) | Body::Or(..) => body.parts().into_iter().all(is_definite),
        Body::Cut(_) | Body::If { .. } | Body::Not(..) => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::load_text;
    use crate::term::atom;

    #[test]
    fn few_of_a_thousand_modes_are_analysed() {
        let text = "w(_, _, s(C), D, E, F, G, H, I, s(J)) :- w(a, b, C, D, E, F, G, H, I, J).";
        let (program, operators) = (load_text(text), Default::default());
        let problem = Problem { program, operators };
        let predicate = Indicator::new(atom!("w"), 10);
        let summary = summarize(&problem, predicate, Strategy::default(), &Budget::default());
        let verdicts = summary.verdicts.values();
        let analysed = verdicts.filter(|it| it.method != Some("implied"));
        assert!(summary.verdicts.len() == 1024 && analysed.count() < 40);
        let only = |input| (1..=10).map(|it| (it == input).then_some(true)).collect();
        assert_eq!(
            summary.conditions(Outcome::ends),
            Some(vec![only(3), only(10)])
        );
    }
}
