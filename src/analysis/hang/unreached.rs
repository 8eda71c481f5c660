//! A true answer that an endless query never comes to.
//!
//! Answers are found by iterative deepening, which is sound where nothing commits. For each, the
//! prover is asked whether the query, followed by a test for that answer, hangs.

use super::check::check;
use super::claim::{Application, Promise};
use super::search::search;
use super::semantics::{Callee, Database, Id, Lemmas, Terms, explore_stage};
use super::stage::Stages;
use crate::loops::Evidence;
use crate::machine::Scope;
use crate::term::{Atom, FlatTerm, Term, atom};

const MAX_DEPTH: u32 = 6;
const MAX_CANDIDATES: usize = 24;

/// Fails each call that is too deep, and keeps the distinct answers.
#[derive(Default)]
struct Deepening {
    answers: Vec<FlatTerm>,
}

impl Lemmas for Deepening {
    fn cover(&mut self, _: &mut Terms, _: Callee, call: Id) -> Option<Application> {
        Some(Application {
            promise: Promise::Nothing,
            outputs: call,
            answers: Vec::new(),
            lost: Vec::new(),
        })
    }

    fn answer(&mut self, terms: &mut Terms, outputs: Id) -> Option<()> {
        let (answer, _) = terms.export(terms.callable(outputs)?.1[0]).ok()??;
        if !self.answers.contains(&answer) {
            self.answers.push(answer);
        }
        (self.answers.len() < MAX_CANDIDATES).then_some(())
    }
}

pub fn unreached(database: &mut Database, query: Term) -> Option<FlatTerm> {
    let stage =
        Stages::new(database, &Evidence::of_goal(query, Scope::User, false))?.peek(1, &[query])?;
    let mut found = Deepening::default();
    for depth in 0..MAX_DEPTH {
        database.unfoldings = depth;
        let known = found.answers.len();
        database.is_exact = true;
        let has_more = explore_stage(database, &mut found, &stage, None).is_some();
        database.is_exact.then_some(())?;
        for answer in &found.answers[known..] {
            let apart = answer.view().rename(|var| var + query.var_bound());
            let test = FlatTerm::compound(atom!("="), &[query, apart.view()]);
            let goal = FlatTerm::compound(Atom::COMMA, &[query, test.view()]);
            let evidence = Evidence::of_goal(goal.view(), Scope::User, false);
            if search(database, &evidence)
                .is_some_and(|it| check(database, &evidence, &it.0).is_some())
            {
                return Some(answer.clone());
            }
        }
        has_more.then_some(())?;
    }
    None
}
