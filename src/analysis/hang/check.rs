//! The checker. It runs the clauses of each lemma once, taking all the lemmas for granted, and then
//! the selected goal and the goals that wait for it.

use super::claim::{Application, Claim, Lemma, Promise};
use super::semantics::{
    Callee, Database, Id, Lemmas, Pattern, Terms, explore_lemma, explore_stage,
};
use super::stage::Stages;
use crate::loops::Evidence;

struct Granted<'a> {
    lemmas: &'a [Lemma],
    /// The answers that the present run may have.
    answers: Vec<&'a Pattern>,
}

impl Lemmas for Granted<'_> {
    fn cover(&mut self, terms: &mut Terms, callee: Callee, call: Id) -> Option<Application> {
        self.lemmas
            .iter()
            .find_map(|it| it.apply(terms, callee, call))
    }

    fn answer(&mut self, terms: &mut Terms, outputs: Id) -> Option<()> {
        self.answers
            .iter()
            .find_map(|it| it.matches(terms, outputs))
            .map(drop)
    }
}

/// `Some` if the claim holds, and meets the aim of the database.
pub fn check(database: &mut Database, evidence: &Evidence, claim: &Claim) -> Option<()> {
    database.set_keys(&claim.keys);
    database.unfoldings = claim.unfoldings;
    let lemmas = &claim.lemmas;
    for lemma in lemmas {
        let answers = lemma.answers.iter().map(|it| &**it).collect();
        let promise = explore_lemma(database, &mut Granted { lemmas, answers }, lemma)?;
        (promise >= lemma.promise).then_some(())?;
    }
    let mut stages = Stages::new(database, evidence)?;
    let mut inputs = vec![None];
    for answers in &claim.answers {
        let (stage, mut granted) = (
            stages.next()?,
            Granted {
                lemmas,
                answers: answers.iter().collect(),
            },
        );
        for input in inputs {
            let promise = explore_stage(database, &mut granted, &stage, input)?;
            (input.is_some() || promise == Promise::Endless).then_some(())?;
        }
        inputs = answers.iter().map(Some).collect();
    }
    (inputs.is_empty() || !claim.answers.is_empty() && stages.may_end()).then_some(())
}
