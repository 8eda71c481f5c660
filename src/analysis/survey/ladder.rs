//! What is tried on one mode of a whole program, on little fuel. A prediction comes early, and says
//! which kind of proof is worth the rest.

use std::time::Duration;

use super::{Extent, Survey};
use crate::analysis::nontermination::Diverges;
use crate::analysis::prediction::{EXHAUSTION, by_samples, predict};
use crate::analysis::strategy::{accept, prove, vetted};
use crate::analysis::summary::SMALL_ARITY;
use crate::analysis::termination::{Doubt, Ledger, Tabled};
use crate::analysis::{Budget, Outcome, Query, Strategy, Technique, Verdict, analyze};
use crate::program::library;
use crate::syntax::Location;
use crate::term::Indicator;

/// How long a mode may take when one predicate or one method was asked for.
const TIME_PER_MODE: Duration = Duration::from_millis(500);
/// The fuel for trying fractions on a proof that assumes integers.
const FRACTIONS: usize = 20_000;
/// The clauses of so many predicates suggest values for the inputs.
const NEAR: usize = 8;

impl Survey<'_> {
    pub(super) fn is_thorough(&self) -> bool {
        matches!(self.plan.extent, Extent::Predicate(_))
            || self.plan.strategy != Strategy::default()
    }

    /// As for a single query.
    pub(super) fn analyze(&self, query: &Query, budget: &Budget) -> Verdict {
        let budget = budget.at_most(TIME_PER_MODE);
        located(analyze(self.problem, query, self.plan.strategy, &budget))
    }

    /// The ledger's proof for the query, with any terms for its `open` variables.
    pub(super) fn confirm(
        &self,
        query: &Query,
        open: &[u32],
        ledger: &mut Ledger,
        budget: &Budget,
    ) -> Verdict {
        vetted(&self.outline.reach(query), query, |verdict| {
            let fractions = || self.refuter()?.fractions(query, &budget.working(FRACTIONS));
            if let Some(attempt) = ledger.prove(query, open) {
                accept(attempt, fractions, verdict);
            }
        })
    }

    /// A loop among definite clauses. With a `caller`, whose query it is, it may build on the witnesses
    /// of earlier predicates, and is for the mode with as many more inputs as the loop allows.
    pub(super) fn derive(
        &self,
        query: &Query,
        caller: Option<Indicator>,
        budget: &Budget,
    ) -> Option<(Verdict, Diverges)> {
        let (refuter, earlier) = (self.refuter()?, |callee| self.earlier(caller?, callee));
        let lemmas = |callee| earlier(callee).map_or(&[][..], |it| &it.lemmas);
        let mut found = refuter.derive(query, &lemmas, &budget.share(0.3))?;
        let mut query = query.clone();
        for var in (0..query.predicate().arity).filter(|_| caller.is_some()) {
            let more = Query::of(query.predicate(), |it| it == var || query.is_input(it));
            if more != query
                && let Some(again) = refuter.repeat(&found, &more, &lemmas)
            {
                (query, found) = (more, again);
            }
        }
        let (attempt, lemma) = refuter.conclude(&found, &query)?;
        let mut verdict = located(vetted(&self.outline.reach(&query), &query, |verdict| {
            accept(attempt, || None, verdict);
        }));
        if let Some(called) = found.lemma.filter(|_| verdict.outcome.loops()) {
            let findings = &earlier(called.goal().view().indicator()?)?.findings;
            let source = findings
                .iter()
                .find(|it| it.verdict.witness.as_ref() == Some(called.goal()));
            verdict.location = source.and_then(|it| it.verdict.location.clone());
        }
        Some((verdict, lemma))
    }

    /// A verdict for a query that the ledger has not proved, and for which no loop was derived.
    pub(super) fn examine(
        &self,
        query: &Query,
        caller: Option<Indicator>,
        ledger: &mut Ledger,
        budget: &Budget,
    ) -> Verdict {
        let reach = self.outline.reach(query);
        located(vetted(&reach, query, |verdict| {
            let (problem, predicate) = (self.problem, query.predicate());
            let near = self.outline.graph.nearest(predicate, NEAR);
            if let Some(refuter) = self.refuter().filter(|_| !self.outline.is_pure(predicate))
                && let Some(attempt) = refuter.run(query, &near, &budget.share(0.15))
            {
                accept(attempt, || None, verdict);
                return;
            }
            let tree = |repetitions, budget: &Budget| {
                let repetitions = Some(repetitions);
                predict(
                    problem,
                    query,
                    Strategy {
                        repetitions,
                        ..self.plan.strategy
                    },
                    budget,
                )
            };
            let first_share = budget.share(0.4);
            *verdict = tree(2, &first_share);
            let is_too_large = first_share.work_left() == Some(0);
            let is_tabled = near
                .iter()
                .any(|&it| problem.program.get(it).is_some_and(|it| it.tabled));
            let mut steps: Vec<(&dyn Technique, f64)> = Vec::new();
            match verdict.outcome {
                _ if reach.is_unsettled() => steps.push((&self.hints, 0.7)),
                Outcome::Terminating => return,
                outcome if outcome.loops() && predicate.arity > SMALL_ARITY => return,
                outcome if outcome.loops() => {
                    steps.extend(self.refuter().map(|it| (it as &dyn Technique, 0.4)));
                    steps.push((&self.hints, 0.6));
                }
                _ if is_tabled => {
                    steps.extend([(&Tabled as &dyn Technique, 0.5), (&self.hints, 0.7)])
                }
                _ => steps.extend([(&self.hints as &dyn Technique, 0.6), (&EXHAUSTION, 0.4)]),
            }
            let mut proved = Verdict::unknown(query);
            if prove(problem, &steps, budget, &mut proved) {
                *verdict = proved;
            } else if verdict.outcome.loops() {
                let second = tree(3, budget);
                if second.outcome.ends() {
                    *verdict = second;
                }
            } else if verdict.outcome == Outcome::Unknown {
                let sampled = || is_too_large.then(|| by_samples(problem, verdict, budget))?;
                let guess = self.by_callees(query, caller, ledger).or_else(sampled);
                guess.into_iter().for_each(|it| *verdict = it);
            }
        }))
    }

    /// A prediction from the verdicts on the calls that kept the ledger from a proof.
    fn by_callees(
        &self,
        query: &Query,
        caller: Option<Indicator>,
        ledger: &mut Ledger,
    ) -> Option<Verdict> {
        let (caller, own) = (caller?, ledger.doubts(query).pop()?);
        let verdict_on = |doubt: &Doubt| {
            let args = doubt.query.goal.view().args();
            let mode = args.map(|it| it.as_var().is_none_or(|var| doubt.query.is_input(var)));
            let summary = self.earlier(caller, doubt.query.predicate())?;
            Some(summary.verdict(&mode.collect(), &self.problem.operators))
        };
        let doubts = ledger.doubts_of(own.node);
        let verdicts: Vec<_> = doubts.iter().map(verdict_on).collect();
        let name = |it: &Verdict| it.query.text(&self.problem.operators);
        let passed = doubts.iter().zip(&verdicts).filter(|it| it.0.passes_inputs);
        let mut verdict = Verdict::unknown(query);
        if let Some(looping) = passed
            .filter_map(|it| it.1.as_ref())
            .find(|it| it.outcome.loops())
        {
            (verdict.outcome, verdict.location) =
                (Outcome::PredictedNonTerminating, looping.location.clone());
            verdict
                .explanation
                .push(format!("it may call {}, which can loop", name(looping)));
        } else {
            let ending = verdicts
                .iter()
                .map(|it| it.as_ref().filter(|it| it.outcome.ends()).map(name));
            let names = ending
                .collect::<Option<Vec<_>>>()
                .filter(|it| !own.is_source && !it.is_empty())?;
            verdict.outcome = Outcome::PredictedTerminating;
            verdict.explanation.push(format!(
                "it ends if these calls do, as they seem to: {}",
                names.join(", ")
            ));
        }
        verdict.method = Some("callees");
        Some(verdict)
    }
}

/// Gives a loop the place of the last call in its chain that the user wrote.
fn located(mut verdict: Verdict) -> Verdict {
    let places = verdict.chain.iter().rev().flat_map(|link| {
        let clause = link.clause.as_ref().and_then(|it| it.location.as_ref());
        [link.call.as_ref(), clause]
    });
    let is_own = |place: &&Location| !library::is_library(&place.source);
    let place = places.flatten().find(is_own).cloned();
    verdict.location = verdict.location.or(place);
    verdict
}
