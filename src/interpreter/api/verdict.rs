//! The analysis of termination, for an embedding program.

use std::time::Duration;

use super::{Error, Interpreter};
use crate::analysis::{self, Budget, Outcome, Problem, Query, Strategy};
use crate::interpreter::{settings, tabled_program};
use crate::syntax::{WriteOptions, letter_name, write_term};

/// The time for the analysis of one mode, unless the user has chosen another.
pub const ANALYSIS_TIME: Duration = Duration::from_secs(10);

/// Whether every query of a mode ends, after all its answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// It is proved that they all do.
    Terminating,
    /// It is proved that one does not.
    NonTerminating,
    /// They seem to, which may be wrong.
    PredictedTerminating,
    /// One seems not to, which may be wrong.
    PredictedNonTerminating,
    /// [`Verdict::reason`] says why nothing is known.
    Unknown,
}

/// What [`Interpreter::analyze`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The verdict itself.
    pub termination: Termination,
    /// The name of the method that gave it.
    pub method: Option<&'static str>,
    /// Its grounds, in sentences.
    pub explanation: Vec<String>,
    /// All that it takes for granted, in sentences.
    pub assumes: Vec<String>,
    /// A query of the mode that does not end, or after a prediction one to try.
    pub witness: Option<String>,
    /// Why nothing is known.
    pub reason: Option<String>,
    /// The place that the reason is about, as `file:line:column`.
    pub location: Option<String>,
}

impl Interpreter {
    /// Tells whether the queries of a mode terminate, for the program as it is now. In a mode, `i` is
    /// any ground term and `o` a fresh variable. It takes the setting `timeout`, or else ten seconds, at most.
    ///
    /// ```
    /// use lariat::{Interpreter, Termination};
    ///
    /// let mut prolog = Interpreter::new();
    /// prolog.consult_text("even(0). even(s(s(N))) :- even(N).")?;
    /// assert_eq!(prolog.analyze("even(i)")?.termination, Termination::Terminating);
    ///
    /// let verdict = prolog.analyze("even(o)")?;
    /// assert_eq!(verdict.termination, Termination::NonTerminating);
    /// assert_eq!(verdict.witness.unwrap(), "even(A)");
    /// assert!(prolog.analyze("odd(i)").is_err());
    /// # Ok::<(), lariat::Error>(())
    /// ```
    pub fn analyze(&mut self, mode: &str) -> Result<Verdict, Error> {
        self.forget_interrupt();
        let machine = &mut self.machine;
        let problem = Problem {
            program: tabled_program(machine),
            operators: machine.operators.clone(),
        };
        let query = Query::parse(mode, &problem.operators)
            .and_then(|query| problem.require(query.predicate()).map(|()| query))
            .map_err(|error| Error::Source(vec![error.to_string()]))?;
        let time = settings(machine).timeout.unwrap_or(ANALYSIS_TIME);
        let budget = Budget::new(time, machine.limits.interrupt.clone());
        let found = analysis::analyze(&problem, &query, Strategy::default(), &budget);
        if budget.is_interrupted() {
            return Err(Error::Interrupted(None));
        }
        let options = WriteOptions {
            var_name: Some(&|var| letter_name(var.into())),
            numbervars: false,
            ..WriteOptions::QUOTED
        };
        Ok(Verdict {
            termination: match found.outcome {
                Outcome::Terminating => Termination::Terminating,
                Outcome::NonTerminating => Termination::NonTerminating,
                Outcome::PredictedTerminating => Termination::PredictedTerminating,
                Outcome::PredictedNonTerminating => Termination::PredictedNonTerminating,
                Outcome::Unknown => Termination::Unknown,
            },
            method: found.method,
            explanation: found.explanation,
            assumes: found.assumes,
            witness: (found.witness).map(|it| write_term(it.view(), &problem.operators, &options)),
            reason: found.reason,
            location: found.location.map(|it| it.to_string()),
        })
    }
}
