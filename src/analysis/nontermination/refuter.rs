//! Witnesses for many queries of one program. The program is read once, a derivation that was found
//! for one mode is tried on others, and a caller's may end at a witness of its callee.

use super::check::{Definite, Diverges, Harmless};
use super::search::{Derived, Lemmas};
use super::{AMPLE, execution, fractions, induction, recurrence, search};
use crate::analysis::fuel::Fuel;
use crate::analysis::{Attempt, Budget, Problem, Query, Technique};
use crate::syntax::writeq;
use crate::term::{FlatTerm, Indicator};

/// The fuel for following a known derivation in another mode.
const REPLAY: usize = 20_000;
/// An induction is looked for only if reading all that the query reaches takes no more fuel.
const SMALL: usize = 1_500;

pub struct Refuter<'a> {
    problem: &'a Problem,
    harmless: Harmless<'a>,
    program: Definite<'a>,
}

impl<'a> Refuter<'a> {
    /// For the queries of these predicates. It is quickest with callees first.
    pub fn new(problem: &'a Problem, predicates: &[Indicator]) -> Option<Refuter<'a>> {
        let budget = Budget::default();
        let callers_first = Vec::from_iter(predicates.iter().rev().copied());
        let harmless = Harmless::of_all(problem, &callers_first, &Fuel::new(usize::MAX, &budget))?;
        Some(Refuter {
            problem,
            program: Definite::of_all(problem, &harmless),
            harmless,
        })
    }

    pub fn derive<'k>(
        &self,
        query: &Query,
        lemmas: Lemmas<'_, 'k>,
        budget: &Budget,
    ) -> Option<Derived<'k>> {
        search::derive(&self.program, query, lemmas, &Fuel::new(AMPLE, budget))
    }

    /// The same derivation for another mode, if it shows a loop there too.
    pub fn repeat<'k>(
        &self,
        found: &Derived,
        query: &Query,
        lemmas: Lemmas<'_, 'k>,
    ) -> Option<Derived<'k>> {
        let budget = Budget::default();
        search::repeat(
            &self.program,
            query,
            found,
            lemmas,
            &Fuel::new(REPLAY, &budget),
        )
    }

    /// What the checker makes of it.
    pub fn conclude(&self, found: &Derived, query: &Query) -> Option<(Attempt, Diverges)> {
        let budget = Budget::default();
        let (program, proof, fuel) = (&self.program, &found.proof, Fuel::new(AMPLE, &budget));
        let lemma = Diverges::new(program, query, proof, found.lemma, &fuel)?;
        let mut attempt = recurrence(self.problem, program, proof.clone(), &fuel);
        if let (
            Some(called),
            Attempt::NonTerminating {
                method,
                explanation,
                ..
            },
        ) = (found.lemma, &mut attempt)
        {
            let called = writeq(called.goal().view());
            *method = "descent";
            *explanation = vec![format!(
                "it leads to a goal at least as general as {called}, which does not end"
            )];
        }
        Some((attempt, lemma))
    }

    /// Runs small queries, with inputs that the clauses of the `near` predicates suggest.
    pub fn run(&self, query: &Query, near: &[Indicator], budget: &Budget) -> Option<Attempt> {
        let own = near.iter().filter_map(|&it| self.problem.program.get(it));
        let values = search::likely_values(own.map(|it| &it.clauses[..]));
        execution(
            self.problem,
            &self.harmless,
            query,
            &values,
            &Fuel::new(AMPLE, budget),
        )
    }

    pub fn fractions(&self, query: &Query, budget: &Budget) -> Option<FlatTerm> {
        fractions(self.problem, &self.harmless, query, budget)
    }
}

/// The dearer searches: for a set of goals that grow, and for an induction.
impl Technique for Refuter<'_> {
    fn attempt(&self, problem: &Problem, query: &Query, budget: &Budget) -> Attempt {
        let (share, unlimited) = (budget.share(0.5), Budget::default());
        if let Some(proof) =
            search::find_tower_loop(&self.program, query, &Fuel::new(AMPLE, &share))
        {
            return recurrence(problem, &self.program, proof, &Fuel::new(AMPLE, &unlimited));
        }
        let harmless = Harmless::new(problem, query.predicate(), &Fuel::new(SMALL, budget));
        let found = harmless.and_then(|it| induction::refute(problem, &it, query, AMPLE, budget));
        found.unwrap_or_else(Attempt::nothing)
    }
}
