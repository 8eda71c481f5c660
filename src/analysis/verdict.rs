//! What an analysis found, as data.

use std::time::Duration;

use super::Query;
use crate::loops::Link;
use crate::syntax::Location;
use crate::term::FlatTerm;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Terminating,
    NonTerminating,
    PredictedTerminating,
    PredictedNonTerminating,
    Unknown,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Outcome::Terminating => "terminating",
            Outcome::NonTerminating => "non-terminating",
            Outcome::PredictedTerminating => "predicted-terminating",
            Outcome::PredictedNonTerminating => "predicted-non-terminating",
            Outcome::Unknown => "unknown",
        }
    }

    pub fn is_proved(self) -> bool {
        matches!(self, Outcome::Terminating | Outcome::NonTerminating)
    }

    /// The same claim, without a proof.
    pub fn as_prediction(self) -> Outcome {
        match self {
            Outcome::Terminating => Outcome::PredictedTerminating,
            Outcome::NonTerminating => Outcome::PredictedNonTerminating,
            outcome => outcome,
        }
    }

    /// Whether it is proved or predicted to terminate.
    pub fn ends(self) -> bool {
        matches!(self, Outcome::Terminating | Outcome::PredictedTerminating)
    }

    /// Whether it is proved or predicted not to terminate.
    pub fn loops(self) -> bool {
        matches!(
            self,
            Outcome::NonTerminating | Outcome::PredictedNonTerminating
        )
    }
}

/// A method leaves empty what it does not find out.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub query: Query,
    pub outcome: Outcome,
    pub method: Option<&'static str>,
    pub explanation: Vec<String>,
    /// All that it takes for granted, in sentences.
    pub assumes: Vec<String>,
    /// A query of the mode that does not end, or after a prediction one to try.
    pub witness: Option<FlatTerm>,
    pub chain: Vec<Link>,
    pub repetitions: Option<usize>,
    /// The goals selected in the moded tree.
    pub nodes: Option<u64>,
    pub stable: Option<bool>,
    pub ordered: Option<bool>,
    /// Why nothing is known.
    pub reason: Option<String>,
    /// The place of that reason, or in a survey that of the loop.
    pub location: Option<Location>,
    pub time: Duration,
}

/// How an explanation says that a query ends by an error.
pub const RAISES: &str = "every such query raises an error or halts";
pub const UNBOUND: &str = "ends with an error when a variable in it is unbound";

impl Verdict {
    /// Whether an error is among the reasons why it ends.
    pub fn raises(&self) -> bool {
        self.explanation
            .iter()
            .any(|it| it.contains(RAISES) || it.contains(UNBOUND))
    }

    pub fn unknown(query: &Query) -> Verdict {
        Verdict {
            query: query.clone(),
            outcome: Outcome::Unknown,
            method: None,
            explanation: Vec::new(),
            assumes: Vec::new(),
            witness: None,
            chain: Vec::new(),
            repetitions: None,
            nodes: None,
            stable: None,
            ordered: None,
            reason: None,
            location: None,
            time: Duration::ZERO,
        }
    }
}
